//! PRINT and WRITE, on the line printer or to a file.

use super::file::Transfer;
use super::statements::{DELIMITER, with_file};
use crate::number::digits::Numeral;
use crate::number::float::{Number, Printable};
use crate::session::stop::Result;
use crate::session::terminal;
use crate::text::page::Page;
use std::cell::Cell;

thread_local! {
    pub(super) static PRINTED_LINES: Cell<u64> = const { Cell::new(0) };
}

/// Whole numbers below this are printed in full.
const WHOLE_LIMIT: f64 = (1 << 30) as f64;
/// The machine's precision, to which a fraction is rounded before its form is chosen.
const MACHINE_DIGITS: i32 = 9;
const SIGNIFICANT_DIGITS: u32 = 6;

fn numeral(value: f64) -> Numeral {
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

/// A PRINT or WRITE under way. It ends with [`end_line`](Self::end_line) or [`hold`](Self::hold).
#[must_use]
pub struct Printer {
    designator: i64,
    /// WRITE puts it after each item. PRINT has none.
    delimiter: Option<char>,
    /// The first failure to write to the file.
    outcome: Result,
}

/// Begins a PRINT.
pub fn print() -> Printer {
    Printer { designator: 0, delimiter: None, outcome: Ok(()) }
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
    Ok(Printer { designator, ..print() })
}

/// Begins a `WRITE #designator`, which adds delimiters and, in a file, line numbers.
pub fn write_to(designator: i64) -> Result<Printer> {
    let delimiter = match designator {
        0 => DELIMITER.get(),
        _ => with_file(designator, |file| file.begin(Transfer::Write).map(|()| file.delimiter))?,
    };
    Ok(Printer { designator, delimiter: Some(delimiter), ..print() })
}

impl Printer {
    fn put(mut self, is_item: bool, print: impl FnOnce(&mut Page)) -> Self {
        if self.designator == 0 {
            terminal::with_page(|page| {
                let start = page.text.len();
                print(page);
                let ended = page.text[start..].iter().filter(|&&byte| byte == b'\n').count();
                PRINTED_LINES.set(PRINTED_LINES.get() + ended as u64);
            });
        } else if self.outcome.is_ok() {
            let numbered = self.delimiter.is_some();
            self.outcome = with_file(self.designator, |file| {
                // A function among the items may have changed the file's mode.
                file.begin(if numbered { Transfer::Write } else { Transfer::Print })?;
                file.put(numbered, print)?;
                if numbered && is_item {
                    file.note_item();
                }
                Ok(())
            });
        }
        self
    }

    /// A string.
    pub fn text(self, text: &str) -> Self {
        match self.delimiter {
            None if text.is_empty() => self,
            None => self.put(true, |page| page.item(text)),
            Some(delimiter) => {
                self.put(true, |page| page.item(&[text, delimiter.encode_utf8(&mut [0; 4])].concat()))
            }
        }
    }

    /// A number, between its sign or a blank and another blank.
    pub fn number(self, number: impl Printable<f64>) -> Self {
        let mut numeral = numeral(number.value());
        if let Some(delimiter) = self.delimiter {
            numeral.extend(delimiter.encode_utf8(&mut [0; 4]).as_bytes());
        }
        self.put(true, |page| page.item(numeral.as_str()))
    }

    /// A comma: on to the next zone.
    pub fn zone(self) -> Self {
        self.put(false, Page::comma)
    }

    /// TAB, whose positions count from 0, modulo the margin. It never moves left.
    pub fn tab(self, position: i64) -> Self {
        self.put(false, |page| page.pad_to(position.rem_euclid(page.layout.margin.max(1) as i64) as usize))
    }

    /// Ends the statement and the line.
    pub fn end_line(self) -> Result {
        self.put(false, Page::end_line).hold()
    }

    /// Ends the statement and leaves the line open.
    pub fn hold(self) -> Result {
        self.outcome.and_then(|()| terminal::printed())
    }
}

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
