//! USING formats. A field starts at `+ - $ < >` and runs to the start of the next one.

use crate::number::figures::Figures;
use crate::number::float::Number;

/// Where the two systems differ.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    Multics,
    Os3,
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
    pub(crate) fn number<N: Number>(value: N, precision: u32) -> Self {
        Self::Number { negative: value < N::default(), figures: value.figures(), precision: precision as i32 }
    }
}

/// A format and the place of its next field.
#[derive(Debug)]
pub(crate) struct Format {
    style: Style,
    text: String,
    first_field: usize,
    next_field: usize,
    /// The field being filled. It is kept to spare an allocation for each value.
    cells: Vec<char>,
}

impl Format {
    pub(crate) fn new(style: Style, text: &str) -> Self {
        let first_field = field_start(style, text, 0);
        Self { style, text: text.to_owned(), first_field, next_field: first_field, cells: Vec::new() }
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
        let field = &rest[..field_start(self.style, rest, opening)];
        self.next_field += field.len();
        self.cells.clear();
        self.cells.extend(field.chars());
        match (value, field.starts_with(['<', '>'])) {
            (Value::Text(text), true) => fill_text(&mut self.cells, text),
            (Value::Text(_), false) => return Err(Misfit::TextForNumber),
            (Value::Number { .. }, true) => return Err(Misfit::NumberForText),
            (Value::Number { negative, figures, precision }, false) => {
                if self.style == Style::Multics && opening == 1 && field.starts_with('$') {
                    self.cells.insert(1, '-');
                }
                NumericField::new(self.style, &mut self.cells)?.fill(negative, figures, precision);
            }
        }
        output.extend(&self.cells);
        Ok(())
    }
}

fn field_start(style: Style, text: &str, from: usize) -> usize {
    let starts = |&at: &usize| match text.as_bytes()[at..] {
        [b'+' | b'-' | b'<' | b'>', ..] | [b'$', b'#' | b'+' | b'-', ..] => true,
        [b'$', ..] => style == Style::Multics,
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
    style: Style,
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
    fn new(style: Style, cells: &'a mut [char]) -> Result<Self, Misfit> {
        let is_caret = |cell: &char| *cell == '^' || (*cell == '↑' && style == Style::Os3);
        let carets = cells.iter().position(is_caret);
        if let Some(start) = carets {
            let run = cells[start..].iter().take_while(|cell| is_caret(cell)).count();
            if run != 5 || cells[start + run..].iter().any(|cell| is_caret(cell) || *cell == '#') {
                return Err(Misfit::Exponent);
            }
        }
        if style == Style::Multics && cells.iter().filter(|&&cell| cell == '.').count() > 1 {
            return Err(Misfit::SecondPoint);
        }
        let opening = if matches!(cells, ['$', '+' | '-', ..]) { 2 } else { 1 };
        let point = cells.iter().position(|&cell| cell == '.').unwrap_or(cells.len());
        Ok(Self { style, cells, opening, point, carets })
    }

    fn fill(mut self, negative: bool, figures: Figures, precision: i32) {
        let multics = self.style == Style::Multics;
        let sign = match self.cells[self.opening - 1] {
            _ if negative => Some('-'),
            '+' => Some('+'),
            _ => (multics && self.carets.is_some()).then_some(' '),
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
        if needed.max(least) > room || (multics && decimals > 38) {
            return self.overflow();
        }
        let count = match self.carets {
            Some(_) if multics => room,
            None if multics => needed.max(room.min(1)),
            _ => needed.max(least),
        };
        // Multics counts its precision from the first digit shown, OS/3 from the first that is not 0.
        // Beside an exponent, Multics shows one digit fewer.
        let first = if multics { count - 1 } else { figures.exponent };
        let precision = precision - i32::from(multics && self.carets.is_some());
        let shown = |power: i32| first - power < precision || (!multics && figures.is_zero());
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
            let gives_way = match self.style {
                Style::Multics => self.carets.is_none(),
                Style::Os3 => *cell == ',',
            };
            if index < self.opening || *cell == '#' || (gives_way && digits.peek().is_none()) {
                *cell = digits.next().or_else(|| marks.next()).unwrap_or(' ');
            }
        }
    }

    fn fill_exponent(&mut self, exponent: i32) {
        let Some(start) = self.carets else { return };
        let digit = |value: i32| char::from(b'0' + value as u8);
        let [tens, units] = match exponent.abs() {
            size @ 0..10 if self.style == Style::Multics => [digit(size), ' '],
            size @ 0..100 => [digit(size / 10), digit(size % 10)],
            _ => ['*', '*'],
        };
        let sign = if exponent < 0 { '-' } else { '+' };
        self.cells[start..start + 5].copy_from_slice(&[' ', 'E', sign, tens, units]);
    }

    fn overflow(self) {
        let end = self.cells.iter().rposition(|&cell| cell == '#').map_or(self.opening, |last| last + 1);
        for (index, cell) in self.cells[..end].iter_mut().enumerate() {
            if self.style == Style::Os3 || index < self.opening || *cell == '#' {
                *cell = '*';
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    fn filled(style: Style, field: &str, value: Value) -> Result<String, Misfit> {
        let mut output = String::new();
        Format::new(style, field).fill(value, &mut output).map(|()| output)
    }

    fn check(style: Style, precision: u32, rows: &[(&str, f64, &str)]) {
        for &(field, value, expected) in rows {
            assert_eq!(
                filled(style, field, Value::number(value, precision)).unwrap(),
                expected,
                "{field} {value}"
            );
        }
    }

    #[test]
    fn multics_numbers() {
        let rows = [
            ("-#", 58.0, "58"),
            ("-#", -58.0, "**"),
            ("+#", 0.0, "+0"),
            ("+", 0.0, "*"),
            ("-#.#", -0.25, "-0.3"),
            ("-.#", 0.25, "0.3"),
            ("-.#", -0.25, "-.3"),
            ("$#.# each", 3.0, " $3.0 each"),
            ("$+#,###", -640.0, "  $-640"),
            ("$#,###.# net", 1e6, "***,***.* net"),
            ("-##/##", 7.0, "     7"),
            ("-.##########", 0.5, "0.50000000??"),
            ("+#.#########^^^^^", 250.0, "+2.5000000?? E+2 "),
            ("-##.#^^^^^", 0.0, " 00.0 E+0 "),
            ("+#.#^^^^^", 9.97e-13, "+1.0 E-12"),
            ("-.##^^^^^", 31.0, " .31 E+2 "),
        ];
        check(Style::Multics, 9, &rows);
    }

    #[test]
    fn os3_numbers() {
        let rows = [
            ("-#.#", 0.25, "  .3"),
            ("-#", 0.25, " 0"),
            ("$#.#", 3.0, "$3.0"),
            ("$#.#", -3.0, "****"),
            ("$+.#", 1.5, "****"),
            ("$#,###.# NET", 1e6, "******** NET"),
            ("$#,###", -640.0, " $-640"),
            ("-##/##", 7.0, "   / 7"),
            ("-.#########", 0.00123456789, " .00123456?"),
            ("-#.#^^^^^", 31.0, "31.0 E+00"),
            ("-#.#↑↑↑↑↑", -31.0, "-3.1 E+01"),
            ("+#.#^^^^^", 0.0, " +.0 E+00"),
            ("-#. COSTS $5.", 2.0, " 2. COSTS $5."),
        ];
        check(Style::Os3, 6, &rows);
    }

    #[test]
    fn strings_are_cut_at_the_far_end() {
        let text = |field, text| filled(Style::Os3, field, Value::Text(text)).unwrap();
        assert_eq!([text("<#/#", "été!"), text(">#/#", "été!"), text(">##", "#")], ["ét/é", "té/!", "  #"]);
    }

    #[test]
    fn misfits() {
        let number = |field| filled(Style::Multics, field, Value::number(1.0, 9)).unwrap_err();
        assert_eq!(number("none"), Misfit::NoField);
        assert_eq!(number("<#"), Misfit::NumberForText);
        assert_eq!(number("-#.#."), Misfit::SecondPoint);
        assert_eq!(["-#^^^^", "-#^^^^^^", "-#^^^^^#"].map(number), [Misfit::Exponent; 3]);
        assert_eq!(filled(Style::Os3, "-#", Value::Text("")), Err(Misfit::TextForNumber));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 4000, ..Default::default() })]

        #[test]
        fn a_field_keeps_its_width(field in r"(\$?[-+]|\$#)[#,.é]{0,6}(\^{5}\.?)?", digits in -999..999, power in -9..9) {
            let value = Value::number(f64::from(digits) * 10f64.powi(power), 6);
            for (style, added) in [(Style::Os3, 0), (Style::Multics, usize::from(field.starts_with("$#")))] {
                if let Ok(output) = filled(style, &field, value) {
                    prop_assert_eq!(output.chars().count(), field.chars().count() + added);
                    prop_assert!(!output.contains('#'));
                }
            }
        }
    }
}
