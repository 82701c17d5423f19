//! PRINT with its USING clauses, and MAT PRINT.

use super::errors;
use super::file::{self, Clause, File};
use crate::dialects::dartmouth::mat::{self, Spacing};
use crate::io::channels::Handle;
use crate::io::print_items::OneNumberType;
use crate::io::printer::{Items, Outlet, Printer};
use crate::io::using::{Format, Misfit, UsingRules, Value};
use crate::language::array::Array;
use crate::number::digits::Numeral;
use crate::number::float::Float;
use crate::session::stop::Result;
use crate::text::page::Page;
use std::marker::PhantomData;

const SIGNIFICANT_DIGITS: u32 = 6;

pub(crate) const USING: UsingRules = UsingRules {
    lone_dollar_is_field: false,
    carets: &['^', '↑'],
    refuses_second_point: false,
    most_decimals: i32::MAX,
    fills_every_place: false,
    pads_exponent: true,
    stars_cover_text: true,
};

pub(super) fn numeral<N: Float>(value: N) -> Numeral {
    let mut numeral = Numeral::signed(value < N::default());
    numeral.plain_or_scaled(&value.digits(SIGNIFICANT_DIGITS), SIGNIFICANT_DIGITS, 2);
    numeral.push(b' ');
    numeral
}

fn begin_clause(file: &mut File, format: &str) -> Result {
    file.end_clause()?;
    if format.is_empty() {
        return Err(errors::EMPTY_FORMAT.into());
    }
    let format = Format::new(&USING, format);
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

/// The channel that a PRINT goes to, in a program whose numbers are `N`.
pub struct Destination<N>(Handle<File>, PhantomData<N>);

pub(super) fn on_terminal<N: Float>() -> Printer<Destination<N>> {
    Printer::new(Destination(file::terminal(), PhantomData))
}

pub(super) fn on_channel<N: Float>(channel: i64) -> Result<Printer<Destination<N>>> {
    let file = file::handle(channel)?;
    file.borrow_mut().just_scratched = false;
    file.borrow_mut().fields.clear();
    Ok(Printer::new(Destination(file, PhantomData)))
}

impl<N> Outlet for Destination<N> {
    fn with_page(&mut self, print: impl FnOnce(&mut Page)) -> Result {
        self.0.borrow_mut().put(print)
    }

    /// Inside a clause, a comma only divides the values.
    fn zone(&mut self) -> Result {
        if self.0.borrow().clause.is_some() { Ok(()) } else { self.with_page(Page::comma) }
    }

    fn end_line(&mut self) -> Result {
        self.0.borrow_mut().end_clause()?;
        self.with_page(Page::end_line)
    }
}

/// A value is an item of its own, or the next of an open clause.
impl<N: Float> OneNumberType for Destination<N> {}

impl<N: Float> Items for Destination<N> {
    type Number = N;

    fn text(&mut self, text: &str) -> Result {
        let file = &mut *self.0.borrow_mut();
        match file.clause.take() {
            Some(clause) => continue_clause(file, clause, Value::Text(text)),
            None => file.item(text),
        }
    }

    fn number(&mut self, number: N) -> Result {
        let file = &mut *self.0.borrow_mut();
        match file.clause.take() {
            Some(clause) => continue_clause(file, clause, Value::number(number, SIGNIFICANT_DIGITS)),
            None => file.item(numeral(number).as_str()),
        }
    }
}

impl<N: Float> Printer<Destination<N>> {
    /// A semicolon, whose only effect is to end an open clause.
    pub fn semicolon(self) -> Self {
        self.then(|to| to.0.borrow_mut().end_clause())
    }

    /// TAB, whose columns count from 1.
    pub fn tab(self, column: i64) -> Self {
        self.semicolon().then(|to| match column {
            1.. => to.with_page(|page| page.tab(column as usize - 1)),
            _ => Err(errors::TAB.into()),
        })
    }

    /// USING, which opens a clause.
    pub fn using(self, format: &str) -> Self {
        self.then(|to| begin_clause(&mut to.0.borrow_mut(), format))
    }

    fn array<T>(
        self,
        array: &Array<T>,
        spacing: Spacing,
        format: Option<&str>,
        item: fn(Self, &T) -> Self,
    ) -> Self {
        let mut printer = self.semicolon().on_page(Page::end_open_line);
        for line in mat::lines(array, spacing) {
            if let Some(format) = format {
                printer = printer.using(format);
            }
            printer = printer.row(line, spacing != Spacing::Packed, item);
        }
        printer
    }

    /// A numeric array of a MAT PRINT, which ends with [`hold`](Self::hold).
    pub fn numbers(self, array: &Array<N>, spacing: Spacing) -> Self {
        self.array(array, spacing, None, |printer, &number| printer.number(number))
    }

    /// A string array of a MAT PRINT, which ends with [`hold`](Self::hold).
    pub fn texts(self, array: &Array<String>, spacing: Spacing) -> Self {
        self.array(array, spacing, None, |printer, text| printer.text(text))
    }

    /// A numeric array of a MAT PRINT USING. Each of its lines is one clause.
    pub fn numbers_using(self, format: &str, array: &Array<N>, spacing: Spacing) -> Self {
        self.array(array, spacing, Some(format), |printer, &number| printer.number(number))
    }

    /// A string array of a MAT PRINT USING. Each of its lines is one clause.
    pub fn texts_using(self, format: &str, array: &Array<String>, spacing: Spacing) -> Self {
        self.array(array, spacing, Some(format), |printer, text| printer.text(text))
    }
}

crate::io::print_items::moves!([N: Float] Destination<N>, Tab, tab);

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
