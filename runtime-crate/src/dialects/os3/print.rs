//! PRINT with its USING clauses, and MAT PRINT.

use super::errors;
use super::file::{self, File};
use crate::dialects::dartmouth::mat::{self, Spacing};
use crate::io::channels::Handle;
use crate::io::using::{Format, Misfit, Style, Value};
use crate::language::array::Array;
use crate::number::digits::{Digits, Numeral};
use crate::number::float::Printable;
use crate::session::stop::Result;
use crate::text::page::Page;
use std::rc::Rc;

const SIGNIFICANT_DIGITS: u32 = 6;

pub(super) fn numeral(value: f64) -> Numeral {
    let (mut numeral, digits) = (Numeral::signed(value < 0.0), Digits::rounded(value, SIGNIFICANT_DIGITS));
    if digits.plain_width() > SIGNIFICANT_DIGITS as i32 {
        numeral.significand(&digits);
        numeral.push(b'E');
        numeral.exponent(digits.exponent, 2);
    } else {
        numeral.plain(&digits);
    }
    numeral.push(b' ');
    numeral
}

/// STR$: the printed form without its final blank.
pub fn str(number: impl Printable<f64>) -> String {
    numeral(number.value()).as_str().trim_end().to_owned()
}

/// A USING clause, which belongs to its channel until something ends it.
pub(super) struct Clause {
    format: Format,
    /// The current pass over the format, which will be printed as one item.
    pub pass: String,
}

fn begin_clause(file: &mut File, format: &str) -> Result {
    file.end_clause()?;
    if format.is_empty() {
        return Err(errors::EMPTY_FORMAT.into());
    }
    let format = Format::new(Style::Os3, format);
    file.clause = Some(Clause { pass: format.prefix().to_owned(), format });
    Ok(())
}

/// A clause that fails is not put back, so its unfinished pass is never printed.
fn continue_clause(file: &mut File, mut clause: Clause, value: Value) -> Result {
    if clause.format.is_used_up() {
        file.item(&clause.pass)?;
        clause.format.rewind();
        clause.pass.truncate(clause.format.prefix().len());
    }
    clause.format.fill(value, &mut clause.pass).map_err(|misfit| match misfit {
        Misfit::NoField => errors::NO_FIELD,
        Misfit::TextForNumber => errors::TEXT_FOR_NUMBER,
        Misfit::NumberForText => errors::NUMBER_FOR_TEXT,
        Misfit::Exponent | Misfit::SecondPoint => errors::EXPONENT_FIELD,
    })?;
    file.clause = Some(clause);
    Ok(())
}

/// A PRINT under way. It ends with [`end_line`](Self::end_line) or [`hold`](Self::hold).
///
/// After a failure it prints no more, and its end reports the failure.
#[must_use]
pub struct Printer(Result<Handle<File>>);

/// Begins a PRINT or MAT PRINT.
pub fn print() -> Printer {
    Printer(Ok(file::TERMINAL.with(Rc::clone)))
}

/// Begins a `PRINT #channel` or `MAT PRINT #channel`.
pub fn print_to(channel: i64) -> Result<Printer> {
    let printer = Printer(Ok(file::handle(channel)?));
    Ok(printer.then(|file| {
        file.just_scratched = false;
        file.fields.clear();
        Ok(())
    }))
}

/// Prints one string and ends the line.
pub fn print_line(text: &str) -> Result {
    print().text(text).end_line()
}

impl Printer {
    fn then(self, step: impl FnOnce(&mut File) -> Result) -> Self {
        let stepped = self.0.as_ref().map_or(Ok(()), |file| step(&mut file.borrow_mut()));
        Self(stepped.and(self.0))
    }

    /// A string: an item of its own, or the next value of an open clause.
    pub fn text(self, text: &str) -> Self {
        self.then(|file| match file.clause.take() {
            Some(clause) => continue_clause(file, clause, Value::Text(text)),
            None => file.item(text),
        })
    }

    /// A number: an item of its own, or the next value of an open clause.
    pub fn number(self, number: impl Printable<f64>) -> Self {
        self.then(|file| match file.clause.take() {
            Some(clause) => continue_clause(file, clause, Value::number(number.value(), SIGNIFICANT_DIGITS)),
            None => file.item(numeral(number.value()).as_str()),
        })
    }

    /// A comma: on to the next zone, unless a clause is open.
    pub fn zone(self) -> Self {
        self.then(|file| if file.clause.is_some() { Ok(()) } else { file.put(Page::comma) })
    }

    /// A semicolon, whose only effect is to end an open clause.
    pub fn semicolon(self) -> Self {
        self.then(File::end_clause)
    }

    /// TAB, whose columns count from 1.
    pub fn tab(self, column: i64) -> Self {
        self.semicolon().then(|file| match column {
            1.. => file.put(|page| page.tab(column as usize - 1)),
            _ => Err(errors::TAB.into()),
        })
    }

    /// USING, which opens a clause.
    pub fn using(self, format: &str) -> Self {
        self.then(|file| begin_clause(file, format))
    }

    fn new_line(self) -> Self {
        self.semicolon().then(|file| file.put(Page::end_line))
    }

    fn array<T>(
        self,
        array: &Array<T>,
        spacing: Spacing,
        format: Option<&str>,
        item: fn(Self, &T) -> Self,
    ) -> Self {
        let mut printer = self.semicolon().then(|file| file.put(Page::end_open_line));
        for line in mat::lines(array, spacing) {
            printer = format.into_iter().fold(printer, Self::using);
            for (index, element) in line.iter().enumerate() {
                printer = item(
                    if index > 0 && spacing != Spacing::Packed { printer.zone() } else { printer },
                    element,
                );
            }
            printer = printer.new_line();
        }
        printer
    }

    /// A numeric array of a MAT PRINT, which ends with [`hold`](Self::hold).
    pub fn numbers(self, array: &Array<f64>, spacing: Spacing) -> Self {
        self.array(array, spacing, None, |printer, &number| printer.number(number))
    }

    /// A string array of a MAT PRINT, which ends with [`hold`](Self::hold).
    pub fn texts(self, array: &Array<String>, spacing: Spacing) -> Self {
        self.array(array, spacing, None, |printer, text| printer.text(text))
    }

    /// A numeric array of a MAT PRINT USING. Each of its lines is one clause.
    pub fn numbers_using(self, format: &str, array: &Array<f64>, spacing: Spacing) -> Self {
        self.array(array, spacing, Some(format), |printer, &number| printer.number(number))
    }

    /// A string array of a MAT PRINT USING. Each of its lines is one clause.
    pub fn texts_using(self, format: &str, array: &Array<String>, spacing: Spacing) -> Self {
        self.array(array, spacing, Some(format), |printer, text| printer.text(text))
    }

    /// Ends the statement, an open clause and the line.
    pub fn end_line(self) -> Result {
        self.new_line().hold()
    }

    /// Ends the statement, and leaves the line and any clause open.
    pub fn hold(self) -> Result {
        self.0.and_then(|_| crate::session::terminal::printed())
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::super::*;
    use crate::dialects::dartmouth::mat::tests::counting;

    #[test]
    fn number_forms() {
        let forms = [-0.0, 999_999.0, 999_999.5, -0.000_012, 0.000_001_2, 1e70 / 3.0].map(str);
        assert_eq!(forms, [" 0", " 999999", " 1.E+06", "-.000012", " 1.2E-06", " 3.33333E+69"]);
    }

    #[test]
    fn only_whole_zones_count_and_tab_may_start_a_line() -> Result {
        let _folder = begin();
        margin(31)?;
        print()
            .number(1)
            .zone()
            .number(2)
            .zone()
            .text("A\tB")
            .tab(2)
            .text("C")
            .tab(35)
            .text("D")
            .end_line()?;
        assert_eq!(stdout(), " 1              2 \nA B\n C D\n");
        assert_eq!(number_of(print().tab(0).text("NEVER").end_line()), 69);
        assert_eq!(stdout(), "");
        Ok(())
    }

    #[test]
    fn a_clause_runs_on_until_something_ends_it() -> Result {
        let _folder = begin();
        print().using("[-# <#]").number(1).zone().hold()?;
        file(1, "*").and_then(|()| print_to(1)?.number(9).end_line())?;
        assert_eq!(stdout(), "");
        print().text("ABC").zone().number(2).semicolon().number(3).using("=-").number(4).zone().hold()?;
        typed("");
        assert_eq!(number_of(linput()), 112);
        assert_eq!(stdout(), "[ 1 AB][ 2  3 =4?");
        Ok(())
    }

    #[test]
    fn a_bad_clause_prints_nothing_of_its_pass() -> Result {
        let _folder = begin();
        let number = |format| number_of(print().using(format).number(1).end_line());
        assert_eq!(["A#", "", "A<#", "A-#^^"].map(number), [80, 81, 83, 84]);
        assert_eq!(number_of(print().using("A-#").text("X").end_line()), 82);
        file(1, "*").and(margin_of(1, 3))?;
        assert_eq!(number_of(print_to(1)?.using("A-##").number(1).end_line()), 70);
        assert_eq!((stdout().as_str(), lof(1)?), ("", 0));
        Ok(())
    }

    #[test]
    fn arrays_have_no_blank_lines() -> Result {
        let _folder = begin();
        print()
            .text("OPEN")
            .numbers(&counting([2, 2]), Spacing::Packed)
            .numbers(&counting(2), Spacing::Plain)
            .hold()?;
        print().numbers_using("/-#", &counting(2), Spacing::Zones).hold()?;
        assert_eq!(stdout(), "OPEN\n 1  2 \n 3  4 \n 1 \n 2 \n/ 1/ 2\n");
        Ok(())
    }
}
