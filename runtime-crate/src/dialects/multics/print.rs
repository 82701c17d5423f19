//! `print`, `print using` and their `mat` forms.

use super::errors;
use super::file::{self, Device, File, LAYOUT};
use super::functions::require_elements;
use super::names::Switch;
use super::precision::Precision;
use super::program::{self, DEFAULT_DIGITS};
use super::segment::Kind;
use crate::dialects::dartmouth::mat::{self, Spacing};
use crate::dialects::dartmouth::text::len;
use crate::io::channels::Handle;
use crate::io::print_items::OneNumberType;
use crate::io::printer::{self, Items, Outlet};
use crate::io::using::{Format, UsingRules, Value};
use crate::language::array::Array;
use crate::number::digits::Numeral;
use crate::number::float::Printable;
use crate::number::real::abs;
use crate::session::run::state;
use crate::session::stop::Result;
use crate::session::terminal;
use crate::text::page::Page;
use std::marker::PhantomData;

pub(crate) const USING: UsingRules = UsingRules {
    lone_dollar_is_field: true,
    carets: &['^'],
    refuses_second_point: true,
    most_decimals: 38,
    fills_every_place: true,
    pads_exponent: false,
    stars_cover_text: false,
};

#[inline]
fn digits<N: Precision>() -> u32 {
    if N::IS_EXTENDED { program::with(|program| program.digits.get()) } else { DEFAULT_DIGITS }
}

pub(super) fn set_digits<N: Precision>(digits: i64, line: u32) {
    match digits {
        _ if !N::IS_EXTENDED => {}
        1..=19 => program::with(|program| program.digits.set(digits as u32)),
        _ => errors::warn(errors::DIGITS, line),
    }
}

pub(super) fn numeral<N: Precision>(value: N) -> Numeral {
    let value = value.stored();
    let mut numeral = Numeral::signed(value < N::default());
    let whole = abs(value).to_whole();
    if whole <= N::LARGEST_WHOLE && N::from_whole(whole) == abs(value) {
        numeral.whole(whole as u64);
    } else {
        let count = digits::<N>();
        let digits = value.digits(count);
        if digits.plain_width() > count as i32 {
            numeral.significand(&digits);
            numeral.extend(b" E");
            numeral.exponent(digits.exponent, 1);
        } else {
            numeral.extend(if digits.exponent < 0 { b"0" } else { b"" });
            numeral.plain(&digits);
        }
    }
    numeral.push(b' ');
    numeral
}

/// Where a `print` goes, in a program whose numbers are `N`. `None` is the terminal.
pub struct Destination<N>(Option<Handle<File>>, PhantomData<N>);

/// A `print` under way.
pub type Printer<N> = printer::Printer<Destination<N>>;

pub(super) fn on_terminal<N: Precision>() -> Printer<N> {
    state::<file::Terminal>().file.borrow_mut().saved.clear();
    Printer::new(Destination(None, PhantomData))
}

pub(super) fn on_file<N: Precision>(number: i64) -> Result<Printer<N>> {
    let handle = file::handle(number)?;
    let mut file = handle.borrow_mut();
    if matches!(file.device, Device::Switch(Switch::UserInput)) {
        return Err(file.fault(errors::FILE_TYPE));
    }
    file.begin_output(Kind::Text)?;

    drop(file);
    Ok(Printer::new(Destination(Some(handle), PhantomData)))
}

impl<N: Precision> Outlet for Destination<N> {
    #[inline]
    fn with_page(&mut self, print: impl FnOnce(&mut Page)) -> Result {
        let Some(file) = &self.0 else {
            terminal::with_page(print);
            return Ok(());
        };
        // Sent at once: a function among the later items may use the file, or fail.
        let mut file = file.borrow_mut();
        file.with_page(print);
        file.send()
    }

    fn zone(&mut self) -> Result {
        let zone = LAYOUT.zone.max(digits::<N>() as usize + 8);
        self.with_page(|page| {
            page.layout.zone = zone;
            page.comma();
        })
    }
}

impl<N: Precision> OneNumberType for Destination<N> {}

impl<N: Precision> Items for Destination<N> {
    type Number = N;

    fn text(&mut self, text: &str) -> Result {
        self.with_page(|page| match len(text) as usize {
            width if width == 0 || page.fits(width) => page.put(text.as_bytes(), width),
            _ => {
                page.end_line();
                page.wrapped(text);
            }
        })
    }

    fn number(&mut self, number: N) -> Result {
        self.text(numeral(number).as_str())
    }
}

impl<N: Precision> Printer<N> {
    /// `tab`, whose columns count from 0. It never moves left.
    pub fn tab(self, column: i64) -> Self {
        self.on_page(|page| match page.layout.margin as i64 {
            0 => page.pad_to(column.clamp(0, FURTHEST_MOVE) as usize),
            margin => page.pad_to(column.rem_euclid(margin) as usize),
        })
    }

    /// `spc`, which is ignored if it would pass the margin.
    pub fn spc(self, count: i64) -> Self {
        self.on_page(|page| {
            if (0..=FURTHEST_MOVE).contains(&count) && page.fits(count as usize) {
                page.pad_to(page.column + count as usize);
            }
        })
    }

    fn array<T>(self, array: &Array<T>, spacing: Spacing, item: impl Fn(Self, &T) -> Self) -> Self {
        let mut printer = self.then(|_| require_elements(array)).on_page(Page::end_line);
        for line in mat::lines(array, spacing) {
            printer = printer.row(line, spacing != Spacing::Packed, &item);
        }
        printer
    }

    /// A numeric array of a `mat print`, which ends with [`hold`](Self::hold).
    pub fn numbers(self, array: &Array<N>, spacing: Spacing) -> Self {
        self.array(array, spacing, |printer, &number| printer.number(number))
    }

    /// A string array of a `mat print`, which ends with [`hold`](Self::hold).
    pub fn texts(self, array: &Array<String>, spacing: Spacing) -> Self {
        self.array(array, spacing, |printer, text| printer.text(text))
    }

    /// Makes the statement a `print using` or `mat print using`.
    pub fn using(self, format: &str) -> Using<N> {
        let fields = Format::new(&USING, format);
        let printer = self.then(|_| match fields.prefix() {
            _ if format.is_empty() => Err(errors::EMPTY_FORMAT.into()),
            prefix if prefix.contains(['#', '^']) => Err(errors::BAD_FIELD.into()),
            _ => Ok(()),
        });
        Using { printer, format: fields, field: String::new(), row_begun: false, last_array_is_matrix: None }
    }
}

/// Without a margin, this keeps one `tab` or `spc` from filling the memory.
const FURTHEST_MOVE: i64 = 1 << 20;

/// A `print using` under way. After a failure it prints no more, and its end reports the failure.
#[must_use]
pub struct Using<N> {
    printer: Printer<N>,
    format: Format,
    field: String,
    /// Whether the text before the first field has been printed.
    row_begun: bool,
    /// `None` unless this is a `mat print using`.
    last_array_is_matrix: Option<bool>,
}

impl<N: Precision> Using<N> {
    fn begin_row(mut self) -> Self {
        if !self.row_begun {
            self.printer = self.printer.text(self.format.prefix());
            self.row_begun = true;
        }
        self
    }

    fn end_row(mut self) -> Self {
        self.printer = self.printer.on_page(Page::end_line);
        self.format.rewind();
        self.row_begun = false;
        self
    }

    fn value(self, value: Value) -> Self {
        let mut using = if self.format.is_used_up() { self.end_row() } else { self }.begin_row();
        using.printer = using.printer.then(|to| {
            using.field.clear();
            using.format.fill(value, &mut using.field).map_err(|_| errors::BAD_FIELD)?;
            to.with_page(|page| page.wrapped(&using.field))
        });
        using
    }

    /// A number, in the next field.
    #[cfg_attr(bas2rs, declare(takes_whole))]
    pub fn number(self, number: impl Printable<N>) -> Self {
        self.value(Value::number(number.value(), digits::<N>() + 3))
    }

    /// A string, in the next field.
    pub fn text(self, text: &str) -> Self {
        self.value(Value::Text(text))
    }

    fn array<T>(mut self, array: &Array<T>, item: impl Fn(Self, &T) -> Self) -> Self {
        self.printer = self.printer.then(|_| require_elements(array));
        self.last_array_is_matrix = Some(!mat::is_vector(array));
        mat::rows(array).fold(self, |using, row| row.iter().fold(using.begin_row(), &item).end_row())
    }

    /// A numeric array of a `mat print using`, which ends with [`end_line`](Self::end_line).
    pub fn numbers(self, array: &Array<N>) -> Self {
        self.array(array, |using, &number| using.number(number))
    }

    /// A string array of a `mat print using`, which ends with [`end_line`](Self::end_line).
    pub fn texts(self, array: &Array<String>) -> Self {
        self.array(array, |using, text| using.text(text))
    }

    /// Ends the statement and the line.
    pub fn end_line(self) -> Result {
        match self.last_array_is_matrix {
            None => self.begin_row().end_row().printer.hold(),
            Some(true) => self.end_row().printer.hold(),
            Some(false) => self.printer.hold(),
        }
    }

    /// Ends the statement and leaves the line open.
    pub fn hold(self) -> Result {
        self.begin_row().printer.hold()
    }
}

crate::io::print_items::moves!([N: Precision] Destination<N>, Tab, tab);
crate::io::print_items::moves!([N: Precision] Destination<N>, Spc, spc);

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::super::*;
    use crate::dialects::dartmouth::mat::tests::counting;

    #[test]
    fn number_forms() {
        for (value, form) in [
            (-0.0, " 0"),
            (134_217_727.0, " 134217727"),
            (-134_217_728.0, "-1.34218 E+8"),
            (999_999.4, " 999999"),
            (999_999.5, " 1. E+6"),
            (0.000_25, " 0.00025"),
            (0.000_002_5, " 2.5 E-6"),
            (2.0 / 3.0, " 0.666667"),
            (1e-38, " 1. E-38"),
        ] {
            assert_eq!(str(value), form);
        }
    }

    #[test]
    fn the_margin_ends_even_an_empty_line() -> Result {
        let _folder = begin();
        margin(20)?;
        print().text("a").zone().text("b").zone().text("twenty-one characters").end_line()?;
        print().tab(22).text("c").tab(1).spc(18).spc(2).number(7).end_line()?;
        margin(0)?;
        print().tab(80).spc(i64::MAX).text("d").end_line()?;
        assert_eq!(stdout(), format!("a              b\n\ntwenty-one character\ns\n  c   7 \n{:80}d\n", ""));
        Ok(())
    }

    #[test]
    fn a_format_starts_again_on_a_new_line() -> Result {
        let _folder = begin();
        print().using("[<# -#]").text("abc").number(1).text("d").hold()?;
        print().using("!").end_line()?;
        margin(4)?;
        print().using("ab-###").number(1234).end_line()?;
        assert_eq!(stdout(), "[ab  1]\n[d  !\nab12\n34\n");
        assert_eq!(number_of(print().using("").end_line()), 141);
        for format in ["#-", "plain", "<#"] {
            assert_eq!(number_of(print().using(format).number(1).end_line()), 142, "{format}");
        }
        Ok(())
    }

    #[test]
    fn arrays() -> Result {
        let _folder = begin();
        let (table, list) = (counting([2, 2]), counting(2));
        print()
            .numbers(&table, Spacing::Packed)
            .numbers(&list, Spacing::Zones)
            .numbers(&list, Spacing::Plain)
            .hold()?;
        assert_eq!(stdout(), "\n 1  2 \n 3  4 \n\n 1              2 \n\n 1 \n 2 \n");
        print().using("=-#-#").numbers(&table).end_line()?;
        print().using("=-#").numbers(&list).end_line()?;
        assert_eq!(stdout(), "= 1 2\n= 3 4\n\n= 1\n= 2\n");
        Ok(())
    }
}
