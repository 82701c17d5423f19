//! USING formats. A field starts at `+ - $ < >` and runs to the start of the next one.

use crate::number::figures::Figures;
use crate::number::float::Float;

/// Where the systems differ.
#[derive(Debug)]
pub(crate) struct UsingRules {
    /// Whether a `$` starts a field, as `$-` does, whatever follows it.
    pub lone_dollar_is_field: bool,
    /// What may stand for the exponent.
    pub carets: &'static [char],
    pub refuses_second_point: bool,
    pub most_decimals: i32,
    /// Whether a number has a 0 before its point, and beside an exponent a place for its sign and a digit
    /// in all the others. Its precision then counts from the first digit shown, and text gives way to it.
    pub fills_every_place: bool,
    /// Whether an exponent below 10 has a leading 0.
    pub pads_exponent: bool,
    /// Whether a number that does not fit turns the text inside its field into stars too.
    pub stars_cover_text: bool,
}

/// Why a value cannot be put in its field.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Misfit {
    NoField,
    TextForNumber,
    NumberForText,
    Exponent,
    SecondPoint,
}

/// A value to be formatted.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Value<'a> {
    Text(&'a str),
    /// Digits beyond the first `precision` are shown as `?`.
    Number {
        negative: bool,
        figures: Figures,
        precision: i32,
    },
}

impl Value<'_> {
    pub(crate) fn number<N: Float>(value: N, precision: u32) -> Self {
        Self::Number { negative: value < N::default(), figures: value.figures(), precision: precision as i32 }
    }
}

/// A format and the place of its next field.
#[derive(Debug)]
pub(crate) struct Format {
    rules: &'static UsingRules,
    text: String,
    first_field: usize,
    next_field: usize,
    /// The field being filled. It is kept to spare an allocation for each value.
    cells: Vec<char>,
}

impl Format {
    pub(crate) fn new(rules: &'static UsingRules, text: &str) -> Self {
        let first_field = field_start(rules, text, 0);
        Self { rules, text: text.to_owned(), first_field, next_field: first_field, cells: Vec::new() }
    }

    /// The text before the first field.
    pub(crate) fn prefix(&self) -> &str {
        &self.text[..self.first_field]
    }

    /// Whether all the fields, of which there is at least one, have been filled.
    pub(crate) fn is_used_up(&self) -> bool {
        self.next_field == self.text.len() && self.first_field < self.text.len()
    }

    pub(crate) fn rewind(&mut self) {
        self.next_field = self.first_field;
    }

    /// Adds the next field, with `value` in it, to `output`.
    pub(crate) fn fill(&mut self, value: Value, output: &mut String) -> Result<(), Misfit> {
        let rest = &self.text[self.next_field..];
        let opening = match rest.as_bytes() {
            [] => return Err(Misfit::NoField),
            [b'$', b'+' | b'-', ..] => 2,
            _ => 1,
        };
        let field = &rest[..field_start(self.rules, rest, opening)];
        self.next_field += field.len();
        self.cells.clear();
        self.cells.extend(field.chars());
        match (value, field.starts_with(['<', '>'])) {
            (Value::Text(text), true) => fill_text(&mut self.cells, text),
            (Value::Text(_), false) => return Err(Misfit::TextForNumber),
            (Value::Number { .. }, true) => return Err(Misfit::NumberForText),
            (Value::Number { negative, figures, precision }, false) => {
                if self.rules.lone_dollar_is_field && opening == 1 && field.starts_with('$') {
                    self.cells.insert(1, '-');
                }
                NumericField::new(self.rules, &mut self.cells)?.fill(negative, figures, precision);
            }
        }
        output.extend(&self.cells);
        Ok(())
    }
}

fn field_start(rules: &'static UsingRules, text: &str, from: usize) -> usize {
    let starts = |&at: &usize| match text.as_bytes()[at..] {
        [b'+' | b'-' | b'<' | b'>', ..] | [b'$', b'#' | b'+' | b'-', ..] => true,
        [b'$', ..] => rules.lone_dollar_is_field,
        _ => false,
    };
    (from..text.len()).find(starts).unwrap_or(text.len())
}

fn fill_text(cells: &mut [char], text: &str) {
    let from_the_left = std::mem::replace(&mut cells[0], '#') == '<';
    let (places, mut characters) = (cells.iter_mut().filter(|cell| **cell == '#'), text.chars());
    if from_the_left {
        places.for_each(|place| *place = characters.next().unwrap_or(' '));
    } else {
        places.rev().for_each(|place| *place = characters.next_back().unwrap_or(' '));
    }
}

struct NumericField<'a> {
    rules: &'static UsingRules,
    cells: &'a mut [char],
    /// How many of `$ + -` it starts with.
    opening: usize,
    /// Where the integer part ends.
    point: usize,
    /// Where the five carets of the exponent start.
    carets: Option<usize>,
}

fn hashes(cells: &[char]) -> i32 {
    cells.iter().filter(|&&cell| cell == '#').count() as i32
}

impl<'a> NumericField<'a> {
    fn new(rules: &'static UsingRules, cells: &'a mut [char]) -> Result<Self, Misfit> {
        let is_caret = |cell: &char| rules.carets.contains(cell);
        let carets = cells.iter().position(is_caret);
        if let Some(start) = carets {
            let run = cells[start..].iter().take_while(|cell| is_caret(cell)).count();
            if run != 5 || cells[start + run..].iter().any(|cell| is_caret(cell) || *cell == '#') {
                return Err(Misfit::Exponent);
            }
        }
        if rules.refuses_second_point && cells.iter().filter(|&&cell| cell == '.').count() > 1 {
            return Err(Misfit::SecondPoint);
        }
        let opening = if matches!(cells, ['$', '+' | '-', ..]) { 2 } else { 1 };
        let point = cells.iter().position(|&cell| cell == '.').unwrap_or(cells.len());
        Ok(Self { rules, cells, opening, point, carets })
    }

    fn fill(mut self, negative: bool, figures: Figures, precision: i32) {
        let fills = self.rules.fills_every_place;
        let sign = match self.cells[self.opening - 1] {
            _ if negative => Some('-'),
            '+' => Some('+'),
            _ => (fills && self.carets.is_some()).then_some(' '),
        };
        let marks = [sign, (self.cells[0] == '$').then_some('$')];
        let decimals = hashes(&self.cells[self.point..]);
        let room =
            hashes(&self.cells[..self.point]) + self.opening as i32 - marks.iter().flatten().count() as i32;
        let (mut figures, mut exponent) = (figures, 0);
        if self.carets.is_none() {
            figures = figures.rounded(figures.exponent + 1 + decimals);
        } else if !figures.is_zero() {
            figures = figures.rounded((room + decimals).max(1));
            exponent = figures.exponent + 1 - room;
            figures.exponent = room - 1;
        }
        let needed = if figures.is_zero() { 0 } else { (figures.exponent + 1).max(0) };
        let least = i32::from(decimals == 0);
        if needed.max(least) > room || decimals > self.rules.most_decimals {
            return self.overflow();
        }
        let count = match self.carets {
            Some(_) if fills => room,
            None if fills => needed.max(room.min(1)),
            _ => needed.max(least),
        };

        // Where every place is filled, one digit fewer is shown beside an exponent.
        let first = if fills { count - 1 } else { figures.exponent };
        let precision = precision - i32::from(fills && self.carets.is_some());
        let shown = |power: i32| first - power < precision || (!fills && figures.is_zero());
        let digit = |power: i32| if shown(power) { figures.digit(power) } else { '?' };
        let fraction = self.cells[self.point..].iter_mut().filter(|cell| **cell == '#');
        fraction.zip(1..).for_each(|(cell, place)| *cell = digit(-place));
        self.fill_integer((0..count).map(digit), marks);
        self.fill_exponent(exponent);
    }

    /// From the right: the digits, then the sign and the dollar, then blanks.
    fn fill_integer(&mut self, digits: impl Iterator<Item = char>, marks: [Option<char>; 2]) {
        let (mut digits, mut marks) = (digits.peekable(), marks.into_iter().flatten());
        let end = self.point.min(self.carets.unwrap_or(usize::MAX));
        for (index, cell) in self.cells[..end].iter_mut().enumerate().rev() {
            let gives_way = if self.rules.fills_every_place { self.carets.is_none() } else { *cell == ',' };
            if index < self.opening || *cell == '#' || (gives_way && digits.peek().is_none()) {
                *cell = digits.next().or_else(|| marks.next()).unwrap_or(' ');
            }
        }
    }

    fn fill_exponent(&mut self, exponent: i32) {
        let Some(start) = self.carets else { return };
        let digit = |value: i32| char::from(b'0' + value as u8);
        let [tens, units] = match exponent.abs() {
            size @ 0..10 if !self.rules.pads_exponent => [digit(size), ' '],
            size @ 0..100 => [digit(size / 10), digit(size % 10)],
            _ => ['*', '*'],
        };
        let sign = if exponent < 0 { '-' } else { '+' };
        self.cells[start..start + 5].copy_from_slice(&[' ', 'E', sign, tens, units]);
    }

    fn overflow(self) {
        let end = self.cells.iter().rposition(|&cell| cell == '#').map_or(self.opening, |last| last + 1);
        for (index, cell) in self.cells[..end].iter_mut().enumerate() {
            if self.rules.stars_cover_text || index < self.opening || *cell == '#' {
                *cell = '*';
            }
        }
    }
}
