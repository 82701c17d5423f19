//! PRINT.

use super::Number;
use crate::io::print_items::OneNumberType;
use crate::io::printer::{self, Items, Outlet};
use crate::number::digits::Numeral;
use crate::number::float::Float;
use crate::number::real::abs;
use crate::session::stop::Result;
use crate::session::terminal;
use crate::text::page::Page;

const SIGNIFICANT_DIGITS: u32 = 8;

/// Minimal BASIC has no files.
#[derive(Debug)]
pub struct Terminal;

/// A PRINT statement under way.
pub type Printer = printer::Printer<Terminal>;

/// Begins a PRINT statement.
#[inline]
pub fn print() -> Printer {
    Printer::new(Terminal)
}

/// Prints one string and ends the line.
#[cfg_attr(bas2rs, declare(stops))]
pub fn print_line(text: &str) -> Result {
    print().text(text).end_line()
}

impl Outlet for Terminal {
    #[inline]
    fn with_page(&mut self, print: impl FnOnce(&mut Page)) -> Result {
        terminal::with_page(print);
        Ok(())
    }
}

impl OneNumberType for Terminal {}

impl Items for Terminal {
    type Number = Number;

    fn number(&mut self, number: Number) -> Result {
        let numeral = numeral(number);
        self.with_page(|page| page.ascii_item(numeral.as_bytes()))
    }
}

impl Printer {
    /// TAB, whose columns count from 1.
    pub fn tab(self, column: i64, line: u32) -> Self {
        if column < 1 {
            super::warnings::warn("TAB below 1; 1 is used", line);
        }
        self.on_page(|page| page.tab(column.max(1) as usize - 1))
    }
}

#[inline]
fn numeral<N: Float>(value: N) -> Numeral {
    let mut numeral = Numeral::signed(value < N::default());
    let whole = abs(value).to_whole();
    if N::from_whole(whole) == abs(value) && whole < 10_i64.pow(SIGNIFICANT_DIGITS) {
        numeral.whole(whole as u64);
    } else {
        numeral.plain_or_scaled(&value.digits(SIGNIFICANT_DIGITS), SIGNIFICANT_DIGITS, 1);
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
