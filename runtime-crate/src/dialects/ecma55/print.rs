//! PRINT.

use crate::number::digits::{Digits, Numeral};
use crate::session::stop::Result;
use crate::session::terminal::{printed, with_page};
use crate::text::page::Page;

const SIGNIFICANT_DIGITS: u32 = 8;

/// A PRINT statement under way. It ends with [`end_line`](Self::end_line) or [`hold`](Self::hold).
#[derive(Debug)]
#[must_use]
pub struct Printer(());

/// Begins a PRINT statement.
pub fn print() -> Printer {
    Printer(())
}

/// Prints one string and ends the line.
pub fn print_line(text: &str) -> Result {
    print().text(text).end_line()
}

/// A number, or an integer that stands for one.
pub trait Printable {
    #[doc(hidden)]
    fn value(self) -> f64;
}

impl Printable for f64 {
    fn value(self) -> f64 {
        self
    }
}

impl Printable for i64 {
    fn value(self) -> f64 {
        self as f64
    }
}

impl Printable for i32 {
    fn value(self) -> f64 {
        self.into()
    }
}

impl Printer {
    /// A string.
    pub fn text(self, text: &str) -> Self {
        with_page(|page| page.item(text));
        self
    }

    /// A number, between its sign or a blank and another blank.
    pub fn number(self, number: impl Printable) -> Self {
        print_number(number.value());
        self
    }

    /// A comma: on to the next zone.
    pub fn zone(self) -> Self {
        with_page(Page::comma);
        self
    }

    /// TAB, whose columns count from 1.
    pub fn tab(self, column: i64, line: u32) -> Self {
        if column < 1 {
            super::warn("TAB below 1; 1 is used", line);
        }
        with_page(|page| page.tab(column.max(1) as usize - 1));
        self
    }

    /// Ends the statement and the line.
    pub fn end_line(self) -> Result {
        with_page(Page::end_line);
        printed()
    }

    /// Ends the statement and leaves the line open.
    pub fn hold(self) -> Result {
        printed()
    }
}

fn print_number(value: f64) {
    let numeral = numeral(value);
    with_page(|page| page.ascii_item(numeral.as_bytes()));
}

#[inline]
fn numeral(value: f64) -> Numeral {
    let mut numeral = Numeral::signed(value < 0.0);
    let whole = value.abs() as u32;
    if f64::from(whole) == value.abs() && whole < 10_u32.pow(SIGNIFICANT_DIGITS) {
        numeral.whole(whole.into());
    } else {
        let digits = Digits::rounded(value, SIGNIFICANT_DIGITS);
        if digits.plain_width() <= SIGNIFICANT_DIGITS as i32 {
            numeral.plain(&digits);
        } else {
            numeral.significand(&digits);
            numeral.push(b'E');
            numeral.exponent(digits.exponent, 1);
        }
    }
    numeral.push(b' ');
    numeral
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn number_forms() {
        for (value, form) in [
            (-0.0, " 0 "),
            (99_999_999.0, " 99999999 "),
            (99_999_999.5, " 1.E+8 "),
            (-0.0012, "-.0012 "),
            (1.0 / 3.0, " .33333333 "),
            (1.0 / 30.0, " 3.3333333E-2 "),
            (f64::MAX, " 1.7976931E+308 "),
        ] {
            assert_eq!(numeral(value).as_str(), form);
        }
    }
}
