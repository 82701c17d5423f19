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
}

/// A pool of DATA and the next item to be read.
#[derive(Debug, Clone)]
pub struct Data<T: 'static> {
    items: &'static [T],
    next: usize,
}

impl<T: Copy> Data<T> {
    /// A pool at its first item.
    #[cfg_attr(bas2rs, declare(pure))]
    pub const fn new(items: &'static [T]) -> Self {
        Self { items, next: 0 }
    }

    /// READ.
    pub fn read(&mut self) -> Result<T> {
        let item = *self.items.get(self.next).ok_or(Cause::OutOfData)?;
        self.next += 1;
        Ok(item)
    }

    /// RESTORE.
    pub fn restore(&mut self) {
        self.next = 0;
    }

    /// RESTORE to the item at `index`, which counts from 0.
    pub fn restore_to(&mut self, index: usize) {
        self.next = index;
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.items.is_empty()
    }
}

impl Data<Datum> {
    /// READ into a string.
    pub fn read_text(&mut self) -> Result<&'static str> {
        let (Datum::Number(text) | Datum::Text(text)) = self.read()?;
        Ok(text)
    }

    /// The next item as a number, which may be out of the dialect's range.
    #[cfg(feature = "floats")]
    pub(crate) fn read_unchecked_number<N: crate::number::float::Float>(&mut self) -> Result<N> {
        let number = match self.read()? {
            Datum::Number(text) => N::parse(text),
            Datum::Text(_) => None,
        };
        number.ok_or_else(|| Cause::DataType.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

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
