//! Makes up replies.

use super::dice::Dice;
use super::lore::{Constants, Lore, can_be_typed, numeral};
use super::script::Reply;
use std::sync::Arc;

/// How one reply comes about.
#[derive(Clone, Copy)]
pub(super) enum Way {
    /// One that has led along a path of its own.
    Known,
    /// The last one to this prompt.
    Repeated,
    /// That, with a field changed to what it was compared with.
    Corrected,
    /// That, with a field changed a little, or made anew.
    Nudged,
    Fresh,
    /// Each of its fields comes from this.
    From(Source),
}

/// Where the value of one field comes from.
#[derive(Clone, Copy)]
pub(super) enum Source {
    /// A digit, or yes or no.
    Common,
    /// A constant of the statements after the prompt, or what an earlier reply was compared with.
    Nearby,
    /// A number between two of those constants, or a constant from anywhere in the program.
    Related,
    /// What the program has just printed.
    Shown,
    /// A field of an earlier reply, such as the number of a customer.
    Earlier,
    Arbitrary,
    /// What a program should refuse.
    Awkward,
}

const WAYS: [(usize, Way); 5] =
    [(28, Way::Known), (3, Way::Repeated), (17, Way::Corrected), (12, Way::Nudged), (40, Way::Fresh)];
const SOURCES: [(usize, Source); 7] = [
    (22, Source::Common),
    (24, Source::Nearby),
    (18, Source::Related),
    (12, Source::Shown),
    (10, Source::Earlier),
    (11, Source::Arbitrary),
    (3, Source::Awkward),
];

impl Way {
    pub(super) fn any(dice: &mut Dice) -> Self {
        dice.weighted(&WAYS)
    }

    /// What one run keeps to at one prompt, if anything. Some rows take the same kind of reply many times.
    pub(super) fn habit(dice: &mut Dice) -> Option<Self> {
        let from = Self::From(dice.weighted(&SOURCES));
        dice.weighted(&[
            (40, None),
            (15, Some(Self::Known)),
            (12, Some(Self::Repeated)),
            (8, Some(Self::Corrected)),
            (25, Some(from)),
        ])
    }
}

/// All that bears on one reply.
pub(super) struct Typist<'a> {
    pub dice: &'a mut Dice,
    /// For each value that is asked for, whether it is a string.
    pub fields: &'a [bool],
    pub lore: &'a Lore,
    /// Those of the whole program.
    pub constants: &'a Constants,
    pub previous: Option<&'a Reply>,
    pub earlier: &'a [Arc<Reply>],
    /// The end of the output.
    pub shown: &'a str,
}

impl Typist<'_> {
    pub(super) fn reply(&mut self, way: Way) -> String {
        let reply = match way {
            Way::Known => self.dice.pick(&self.lore.replies.0).cloned(),
            Way::Repeated => self.previous.map(|previous| previous.text.clone()),
            Way::Corrected => self.corrected(),
            Way::Nudged => self.nudged(),
            Way::Fresh => None,
            Way::From(source) => Some(self.fresh(Some(source))),
        };
        reply.filter(|reply| can_be_typed(reply)).unwrap_or_else(|| self.fresh(None))
    }

    fn corrected(&mut self) -> Option<String> {
        let previous = self.previous?;
        let (place, value) = self.dice.pick(&previous.corrections)?;
        let value = self.or_neighbour(value.clone());
        Some(with_field(&previous.text, *place, &value))
    }

    fn nudged(&mut self) -> Option<String> {
        let text = &self.previous?.text;
        let place = self.dice.below(text.split(',').count());
        let value = match text.split(',').nth(place)?.parse::<f64>() {
            Ok(number) if self.dice.percent(70) => {
                let reach = if self.dice.percent(50) { 0 } else { number.abs().min(1e6) as usize };
                let step = (self.dice.mostly_small(reach) + 1) as f64;
                numeral(if self.dice.percent(50) { number + step } else { number - step })
            }
            _ => self.field(self.fields.get(place) == Some(&true), None),
        };
        Some(with_field(text, place, &value))
    }

    fn fresh(&mut self, source: Option<Source>) -> String {
        let fields = self.fields.iter().map(|&is_text| self.field(is_text, source));
        fields.collect::<Vec<String>>().join(",")
    }

    fn field(&mut self, is_text: bool, source: Option<Source>) -> String {
        let source = source.unwrap_or_else(|| self.dice.weighted(&SOURCES));
        let value = if is_text { self.text(source) } else { self.number(source) };
        value.unwrap_or_else(|| self.dice.below(10).to_string())
    }

    fn number(&mut self, source: Source) -> Option<String> {
        let nearby = &self.lore.constants.numbers.0;
        let value = match source {
            Source::Common => {
                let end = if self.dice.percent(50) { 4 } else { 10 };
                self.dice.below(end) as f64 + f64::from(self.dice.percent(70))
            }
            Source::Nearby => {
                let compared = self.dice.pick(&self.lore.compared.0).and_then(|text| text.parse().ok());
                let value = compared.filter(|_| self.dice.percent(50)).or(self.dice.pick(nearby).copied())?;
                return Some(self.or_neighbour(numeral(value)));
            }
            Source::Related if self.dice.percent(20) => *self.dice.pick(&self.constants.numbers.0)?,
            Source::Related => {
                let [one, other] = [*self.dice.pick(nearby)?, *self.dice.pick(nearby)?];
                self.between(one, other)
            }
            Source::Shown => {
                let words = self.shown.split(|c: char| !c.is_ascii_digit() && c != '.');
                let numbers: Vec<f64> = words.filter_map(|word| word.parse().ok()).collect();
                let shown = *self.dice.pick_late(&numbers)?;
                if self.dice.percent(50) { shown } else { self.between(0.0, shown) }
            }
            Source::Earlier => self.earlier_field()?.parse().ok()?,
            Source::Arbitrary if self.dice.percent(50) => self.dice.below(101) as f64,
            Source::Arbitrary => self.dice.mostly_small(1_000_000) as f64,
            Source::Awkward if self.dice.percent(10) => return Some(self.letters()),
            Source::Awkward => *self.dice.pick(&[0.0, -1.0, -1.0, -100.0, 0.5, 1.5, 99_999.0, 1e9])?,
        };
        Some(numeral(value))
    }

    fn text(&mut self, source: Source) -> Option<String> {
        match source {
            Source::Common if self.dice.percent(30) => self.number(source),
            Source::Common => self.dice.pick(&["YES", "NO", "Y", "N", ""]).map(|&word| word.to_owned()),
            Source::Nearby => {
                let compared = self.dice.pick(&self.lore.compared.0).filter(|_| self.dice.percent(60));
                compared.or(self.dice.pick(&self.lore.constants.texts.0)).cloned()
            }
            Source::Related if self.dice.percent(30) => self.number(source),
            Source::Related => self.dice.pick(&self.constants.texts.0).cloned(),
            Source::Shown => {
                let words =
                    self.shown.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
                self.dice.pick_late(&words.collect::<Vec<&str>>()).map(|&word| word.to_owned())
            }
            Source::Earlier => self.earlier_field(),
            Source::Arbitrary if self.dice.percent(40) => self.number(source),
            Source::Arbitrary => Some(self.letters()),
            Source::Awkward => {
                self.dice.pick(&["", "?", "-1", "a b", &"W".repeat(40)]).map(|&word| word.to_owned())
            }
        }
    }

    fn earlier_field(&mut self) -> Option<String> {
        let fields: Vec<&str> = self.dice.pick_late(self.earlier)?.text.split(',').collect();
        self.dice.pick(&fields).map(|&field| field.to_owned())
    }

    /// Mostly one, which may be a command or a move, and else a word of a few.
    fn letters(&mut self) -> String {
        let count = if self.dice.percent(40) { 1 } else { 2 + self.dice.below(5) };
        let kinds = if self.dice.percent(50) { 4 } else { 26 };
        (0..count).map(|_| char::from(b'A' + self.dice.below(kinds) as u8)).collect()
    }

    /// A whole number, unless there is none between them.
    fn between(&mut self, one: f64, other: f64) -> f64 {
        let value = one + (other - one) * self.dice.below(1001) as f64 / 1000.0;
        if (other - one).abs() > 1.0 { value.round() } else { (value * 100.0).round() / 100.0 }
    }

    /// A comparison may be `<` as well as `=`.
    fn or_neighbour(&mut self, value: String) -> String {
        match (value.parse::<f64>(), self.dice.weighted(&[(70, 0.0), (15, 1.0), (15, -1.0)])) {
            (Ok(number), step) if step != 0.0 => numeral(number + step),
            _ => value,
        }
    }
}

fn with_field(reply: &str, place: usize, value: &str) -> String {
    let fields = reply.split(',').enumerate().map(|(own, field)| if own == place { value } else { field });
    fields.collect::<Vec<&str>>().join(",")
}
