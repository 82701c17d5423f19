//! DATA statements and READ's place in them.

use crate::session::fault::Cause;
use crate::session::stop::Result;

/// One item of DATA, in a dialect that can read any unquoted item as a string.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Datum {
    /// A number, spelled as in the program.
    Number(&'static str),
    /// An item that can only be read as a string.
    Text(&'static str),
    /// An item that no READ accepts, since text follows its closing quotation mark.
    Malformed(&'static str),
}

/// The number of a BASIC line, and the items of its DATA.
pub type DataLine<T> = (u32, &'static [T]);

/// A pool of DATA and the next item to be read.
#[derive(Debug, Clone)]
pub struct Data<T: 'static> {
    /// Only a pool from [`Data::new`] has these.
    unnumbered: &'static [T],
    lines: &'static [DataLine<T>],
    rest_of_line: &'static [T],
    next_line: usize,
}

/// A pool without items.
impl<T: Copy> Default for Data<T> {
    fn default() -> Self {
        Self::from_lines(&[])
    }
}

impl<T: Copy> Data<T> {
    /// A pool at its first item. The lines are in ascending order.
    #[cfg_attr(bas2rs, declare(pure))]
    pub const fn from_lines(lines: &'static [DataLine<T>]) -> Self {
        Self { unnumbered: &[], lines, rest_of_line: &[], next_line: 0 }
    }

    /// A pool without line numbers, at its first item.
    pub const fn new(items: &'static [T]) -> Self {
        Self { unnumbered: items, lines: &[], rest_of_line: items, next_line: 0 }
    }

    /// READ.
    pub fn read(&mut self) -> Result<T> {
        loop {
            if let Some(item) = self.rest_of_line.split_off_first() {
                return Ok(*item);
            }
            (_, self.rest_of_line) = *self.lines.get(self.next_line).ok_or(Cause::OutOfData)?;
            self.next_line += 1;
        }
    }

    /// RESTORE.
    pub fn restore(&mut self) {
        self.restore_to(0);
    }

    /// RESTORE to the first DATA on or after the line `target`.
    pub fn restore_to_line(&mut self, target: u32) {
        self.rest_of_line = &[];
        self.next_line = self.lines.partition_point(|&(number, _)| number < target);
    }

    /// RESTORE to the item at `index`, which counts from 0, in a pool without line numbers.
    pub fn restore_to(&mut self, index: usize) {
        self.rest_of_line = self.unnumbered.get(index..).unwrap_or_default();
        self.next_line = 0;
    }

    /// The line of the item that was read last, if the pool has line numbers.
    #[cfg(feature = "microsoft")]
    pub(crate) fn line(&self) -> Option<u32> {
        self.lines.get(self.next_line.checked_sub(1)?).map(|&(number, _)| number)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.unnumbered.is_empty() && self.lines.iter().all(|(_, items)| items.is_empty())
    }
}

impl Data<Datum> {
    /// READ into a string.
    pub fn read_text(&mut self) -> Result<&'static str> {
        let (Datum::Number(text) | Datum::Text(text)) = self.read()? else {
            return Err(Cause::DataType.into());
        };
        Ok(text)
    }

    /// The next item as a number, which may be out of the dialect's range.
    #[cfg(feature = "floats")]
    pub(crate) fn read_unchecked_number<N: crate::number::float::Float>(&mut self) -> Result<N> {
        let number = match self.read()? {
            Datum::Number(text) => N::parse(text),
            Datum::Text(_) | Datum::Malformed(_) => None,
        };
        number.ok_or_else(|| Cause::DataType.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reading_goes_from_line_to_line() {
        let mut data = Data::from_lines(&[(10, &[1, 2]), (20, &[]), (30, &[3])]);
        assert!(std::iter::from_fn(|| data.read().ok()).eq([1, 2, 3]));
        data.restore_to_line(15);
        assert_eq!(data.read().unwrap(), 3);
        data.restore();
        assert_eq!(data.read().unwrap(), 1);
        data.restore_to_line(31);
        assert!(data.read().is_err());
    }

    #[test]
    fn a_number_reads_as_either_type_and_a_string_as_one() {
        let mut data = Data::new(&[Datum::Number("+1.50"), Datum::Text("2")]);
        assert_eq!(data.read_unchecked_number::<f64>().unwrap(), 1.5);
        assert!(data.read_unchecked_number::<f64>().is_err());
        assert!(data.read_text().is_err());
        data.restore();
        assert_eq!(data.read_text().unwrap(), "+1.50");
    }
}
