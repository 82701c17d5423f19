//! What the search learns about a prompt from what the program does with the replies to it.

use super::dice::Dice;
use super::messages::Statement;
use super::script::Reply;
use crate::session::probes::Aftermath;
use crate::session::random::mixed;
use std::collections::{BTreeMap, BTreeSet};

const POOL_SIZE: usize = 100;
const MOST_CORRECTIONS: usize = 12;
/// Only the first comparisons after a reply are taken to depend on it in some unknown way.
const NEAREST_COMPARISONS: usize = 6;

/// Different values. When it is full, a new one takes the place of any other.
#[derive(Default)]
pub(super) struct Pool<T>(pub Vec<T>);

#[derive(Default)]
pub(super) struct Constants {
    pub numbers: Pool<f64>,
    pub texts: Pool<String>,
}

#[derive(Default)]
pub(super) struct Lore {
    /// Those of the statements that follow the prompt.
    pub constants: Constants,
    followers: BTreeSet<usize>,
    /// What replies have been compared with.
    pub compared: Pool<String>,
    /// A reply for each path that replies have led along, so that rare ones are as likely as usual ones.
    pub replies: Pool<String>,
    paths: BTreeSet<u64>,
}

impl<T: PartialEq> Pool<T> {
    fn add(&mut self, value: T, dice: &mut Dice) {
        if self.0.contains(&value) {
            return;
        }
        if self.0.len() < POOL_SIZE {
            self.0.push(value);
        } else {
            self.0[dice.below(POOL_SIZE)] = value;
        }
    }
}

impl Constants {
    pub(super) fn add(&mut self, statement: &Statement, dice: &mut Dice) {
        for &number in &statement.numbers {
            self.numbers.add(number, dice);
        }
        for text in statement.texts.iter().filter(|text| can_be_typed(text)) {
            self.texts.add(text.clone(), dice);
        }
    }
}

impl Lore {
    pub(super) fn note_path(
        &mut self,
        reply: &str,
        path: &[usize],
        statements: &BTreeMap<usize, Statement>,
        dice: &mut Dice,
    ) {
        let signature =
            path.iter().fold(0, |signature: u64, &statement| mixed(signature ^ (statement as u64 + 1)));
        if !self.paths.insert(signature) {
            return;
        }

        self.replies.add(reply.to_owned(), dice);
        for follower in path.iter().filter(|&&statement| self.followers.insert(statement)) {
            statements.get(follower).into_iter().for_each(|follower| self.constants.add(follower, dice));
        }
    }

    /// `is_latest` unless the program has asked again between the reply and these comparisons.
    pub(super) fn note_comparisons(
        &mut self,
        reply: &mut Reply,
        after: &Aftermath,
        is_latest: bool,
        dice: &mut Dice,
    ) {
        for (place, field) in reply.text.split(',').enumerate() {
            let mut values = compared_with(field, after);
            if let Some(value) = dice.pick(&values) {
                self.compared.add(value.clone(), dice);
            }
            values.extend(is_latest.then(|| moved_by_a_difference(field, after, dice)).flatten());

            let room =
                MOST_CORRECTIONS * (place + 1) - reply.corrections.len().min(MOST_CORRECTIONS * (place + 1));
            reply.corrections.extend(values.into_iter().take(room).map(|value| (place, value)));
        }
    }
}

/// What the field would have had to be, to equal the other side of each comparison that it shows in.
fn compared_with(field: &str, after: &Aftermath) -> Vec<String> {
    let mut numbers = Vec::new();
    let (number, first_character) = (field.parse::<f64>().ok(), field.bytes().next().map(f64::from));
    let mut values = Vec::new();
    for [own, other] in after.numbers.iter().flat_map(|&[left, right]| [[left, right], [right, left]]) {
        let is_own = |number: f64| (own - number).abs() <= number.abs() * 1e-6;
        if own == other || numbers.len() == MOST_CORRECTIONS || numbers.contains(&other) {
            continue;
        }
        if number.is_some_and(is_own) {
            numbers.push(other);
            values.push(numeral(other));
        } else if first_character == Some(own) && (33.0..127.0).contains(&other) {
            numbers.push(other);
            values.push(field.replacen(|_| true, char::from(other as u8).encode_utf8(&mut [0; 4]), 1));
        }
    }

    for [own, other] in after.texts.iter().flat_map(|[left, right]| [[left, right], [right, left]]) {
        let is_own = own == field || (!own.is_empty() && field.contains(own.as_str()));
        if is_own && own != other && can_be_typed(other) {
            values.push(field.replacen(own.as_str(), other, 1));
        }
    }
    values
}

/// Right where one side of a comparison is the field plus or minus something.
fn moved_by_a_difference(field: &str, after: &Aftermath, dice: &mut Dice) -> Option<String> {
    let number: f64 = field.parse().ok()?;
    let [left, right] = dice.pick(&after.numbers[..after.numbers.len().min(NEAREST_COMPARISONS)])?;
    let difference = if dice.percent(50) { left - right } else { right - left };
    (difference != 0.0).then(|| numeral(number + difference))
}

/// As a person would type it, and every dialect reads it.
pub(super) fn numeral(value: f64) -> String {
    if value.fract() == 0.0 && value.abs() < 1e15 {
        (value as i64).to_string()
    } else if (1e-6..1e15).contains(&value.abs()) {
        (value as f32).to_string()
    } else if value.is_finite() {
        format!("{value:.0E}")
    } else {
        "0".to_owned()
    }
}

pub(super) fn can_be_typed(text: &str) -> bool {
    text.len() <= 80 && !text.contains(char::is_control)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_field_is_recognised_as_a_number_a_part_of_a_string_or_a_code() {
        let after = Aftermath {
            numbers: vec![[7.0, 42.0], [3.0, 4.0], [0.25, 7.0], [7.0, 7.0], [78.0, 81.0]],
            texts: vec![["NAV".into(), "LRS".into()], ["X".into(), "Y".into()]],
            ..Aftermath::default()
        };
        assert_eq!(compared_with("7", &after), ["42", "0.25"]);
        assert_eq!(compared_with("NAVY", &after), ["QAVY", "LRSY", "NAVX"]);
    }

    #[test]
    fn numerals_are_short() {
        assert_eq!([-3.0, f64::from(0.1_f32), 1e30, f64::INFINITY].map(numeral), ["-3", "0.1", "1E30", "0"]);
    }
}
