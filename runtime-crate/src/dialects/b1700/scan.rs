//! The items of a card or of a file's line.

use super::Number;
use super::errors::BAD_DATA;
use super::math::Burroughs;
use crate::number::range::Limits;
use crate::session::stop::Result;
use std::fmt::Display;

const BLANKS: [char; 2] = [' ', '\t'];

/// A line and a place in it, counted in bytes.
#[derive(Debug, Default, Clone)]
pub(super) struct Scan {
    pub line: String,
    pub at: usize,
}

impl Scan {
    /// The line's number, which is its leading digits, and where they end.
    pub(super) fn line_number(&self) -> (Option<i64>, usize) {
        let digits = self.line.trim_start_matches(BLANKS);
        let rest = digits.trim_start_matches(|character: char| character.is_ascii_digit());
        let end = if rest.len() == digits.len() { 0 } else { self.line.len() - rest.len() };
        (self.line[..end].trim_start().parse().ok(), end)
    }

    pub(super) fn skip_line_number(&mut self) {
        if self.at == 0 {
            self.at = self.line_number().1;
        }
    }

    /// The next item that is not empty, and the place just past its delimiter.
    fn peek(&self, delimiter: char) -> Option<(&str, usize)> {
        let ends_item = |character| character == delimiter || (delimiter == ' ' && character == '\t');
        let rest = self.line[self.at..]
            .trim_start_matches(|character| ends_item(character) || BLANKS.contains(&character));
        let (item, after) = rest.split_once(ends_item).unwrap_or((rest, ""));
        (!item.is_empty()).then_some((item, self.line.len() - after.len()))
    }

    pub(super) fn has_item(&self, delimiter: char) -> bool {
        self.peek(delimiter).is_some()
    }

    /// Passes an item. False if there is none.
    pub(super) fn skip_item(&mut self, delimiter: char) -> bool {
        self.peek(delimiter).map(|(_, next)| next).map(|next| self.at = next).is_some()
    }

    /// The next item's value, in which blanks mean nothing. `place` names the line in an error.
    pub(super) fn number(&mut self, delimiter: char, place: impl Display) -> Result<Option<Number>> {
        let Some((item, next)) = self.peek(delimiter) else { return Ok(None) };
        let value = Burroughs::scanned(item).or_else(|| Burroughs::scanned(&item.replace(BLANKS, "")));
        let value =
            value.ok_or_else(|| BAD_DATA.because(format_args!("{place} has \"{:.60}\"", item.trim_end())))?;
        self.at = next;
        Ok(Some(value))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn numbers(line: &str, delimiter: char, numbered: bool) -> Vec<f64> {
        let mut scan = Scan { line: line.to_owned(), at: 0 };
        if numbered {
            scan.skip_line_number();
        }
        std::iter::from_fn(|| scan.number(delimiter, "it").unwrap()).collect()
    }

    #[test]
    fn blanks_vanish_unless_they_delimit() {
        assert_eq!(numbers("20 1 5,, -2. E+1 ,", ',', false), [2015.0, -20.0]);
        assert_eq!(numbers("20 1 5,, -2. E+1 ,", ',', true), [15.0, -20.0]);
        assert_eq!(numbers("20  1\t5 ", ' ', true), [1.0, 5.0]);
        assert_eq!(numbers("-1§2", '§', true), [-1.0, 2.0]);
    }
}
