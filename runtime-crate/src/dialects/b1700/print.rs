//! PRINT and WRITE, on the line printer or to a file.

use super::Number;
use super::file::Transfer;
use super::statements::{DesignatorZero, with_file};
use crate::io::print_items::OneNumberType;
use crate::io::printer::{self, Items, Outlet};
use crate::number::digits::Numeral;
use crate::number::float::Float;
use crate::session::run::state;
use crate::session::stop::Result;
use crate::session::terminal;
use crate::text::page::Page;

/// Whole numbers below this are printed in full.
const WHOLE_LIMIT: f64 = (1 << 30) as f64;
/// The machine's precision, to which a fraction is rounded before its form is chosen.
const MACHINE_DIGITS: i32 = 9;
const SIGNIFICANT_DIGITS: u32 = 6;

fn numeral(value: Number) -> Numeral {
    let (mut numeral, size) = (Numeral::signed(value < 0.0), value.abs());
    let is_whole = crate::number::real::int(size) == size;
    if is_whole && size < WHOLE_LIMIT {
        numeral.whole(size as u64);
    } else {
        let figures = if is_whole { size.figures() } else { size.figures().rounded(MACHINE_DIGITS) };
        let (held, shown) = (figures.digits(MACHINE_DIGITS as u32), figures.digits(SIGNIFICANT_DIGITS));
        let is_fractional = match held.exponent {
            ..-1 => held.plain_width() <= SIGNIFICANT_DIGITS as i32,
            exponent => exponent < 5 || (exponent == 5 && !held.as_bytes().starts_with(b"999999")),
        };
        if size < WHOLE_LIMIT && held.plain_width() == held.exponent + 1 {
            numeral.plain(&held);
        } else if is_fractional {
            numeral.extend(if shown.exponent < 0 { b"0" } else { b"" });
            numeral.plain(&shown);
            numeral.extend(if shown.plain_width() == shown.exponent + 1 { b"." } else { b"" });
        } else {
            numeral.significand(&shown);
            numeral.extend(b" E");
            numeral.exponent(shown.exponent, 1);
        }
    }
    numeral.push(b' ');
    numeral
}

/// Where a PRINT or WRITE goes.
pub struct Destination {
    designator: i64,
    /// WRITE puts it after each item. PRINT has none.
    delimiter: Option<char>,
}

/// A PRINT or WRITE under way.
pub type Printer = printer::Printer<Destination>;

/// Begins a PRINT.
pub fn print() -> Printer {
    Printer::new(Destination { designator: 0, delimiter: None })
}

/// Prints one string and ends the line.
pub fn print_line(text: &str) -> Result {
    print().text(text).end_line()
}

/// Begins a `PRINT #designator`.
pub fn print_to(designator: i64) -> Result<Printer> {
    if designator != 0 {
        with_file(designator, |file| file.begin(Transfer::Print))?;
    }
    Ok(Printer::new(Destination { designator, delimiter: None }))
}

/// Begins a `WRITE #designator`, which adds delimiters and, in a file, line numbers.
pub fn write_to(designator: i64) -> Result<Printer> {
    let delimiter = match designator {
        0 => state::<DesignatorZero>().delimiter.get(),
        _ => with_file(designator, |file| file.begin(Transfer::Write).map(|()| file.delimiter))?,
    };
    Ok(Printer::new(Destination { designator, delimiter: Some(delimiter) }))
}

impl Outlet for Destination {
    fn with_page(&mut self, print: impl FnOnce(&mut Page)) -> Result {
        if self.designator == 0 {
            terminal::with_page(print);
            return Ok(());
        }
        let numbered = self.delimiter.is_some();
        with_file(self.designator, |file| {
            // A function among the items may have changed the file's mode.
            file.begin(if numbered { Transfer::Write } else { Transfer::Print })?;
            file.put(numbered, print)
        })
    }
}

impl OneNumberType for Destination {}

impl Items for Destination {
    type Number = Number;

    fn text(&mut self, text: &str) -> Result {
        let Some(delimiter) = self.delimiter else {
            return if text.is_empty() { Ok(()) } else { self.with_page(|page| page.item(text)) };
        };
        self.with_page(|page| page.item(&[text, delimiter.encode_utf8(&mut [0; 4])].concat()))?;

        if self.designator == 0 {
            return Ok(());
        }
        with_file(self.designator, |file| {
            file.note_item();
            Ok(())
        })
    }

    fn number(&mut self, number: Number) -> Result {
        self.text(numeral(number).as_str())
    }
}

impl Printer {
    /// TAB, whose positions count from 0, modulo the margin. It never moves left.
    pub fn tab(self, position: i64) -> Self {
        self.on_page(|page| page.pad_to(position.rem_euclid(page.layout.margin.max(1) as i64) as usize))
    }
}

crate::io::print_items::moves!([] Destination, Tab, tab);

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::super::*;

    #[test]
    fn the_six_rules() {
        for (value, form) in [
            (-0.0, " 0"),
            (1_073_741_823.0, " 1073741823"),
            (-1_073_741_824.0, "-1.07374 E+9"),
            (0.000_025, " 0.000025"),
            (0.000_002_5, " 2.5 E-6"),
            (0.099_999_99, " 1. E-1"),
            (0.1, " 0.1"),
            (41.999_999, " 42."),
            (41.999_999_999_9, " 42"),
            (999_998.6, " 999999."),
            (999_999.2, " 9.99999 E+5"),
            (1_234_567.000_000_1, " 1234567"),
            (2e76, " 2. E+76"),
        ] {
            assert_eq!(super::numeral(value).as_str(), format!("{form} "));
        }
    }

    #[test]
    fn layout_on_the_printer() -> Result {
        let _folder = begin();
        margin(0, 16)?;
        print().zone().text("A").zone().text("SEVENTEEN LETTERS").tab(-13).text("B").tab(1).hold()?;
        write_to(0)?.number(1).text("C").hold()?;
        assert_eq!((hps(0)?, vps(0)?, lin(0)?), (10, 2, 0));
        assert_eq!(stdout(), format!("{:15}A\nSEVENTEEN LETTER\nS  B 1 ,C,", ""));
        Ok(())
    }
}
