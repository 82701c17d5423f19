//! PRINT, LPRINT and WRITE, on the screen and in files.

use super::errors::unsigned;
#[cfg(feature = "files")]
use super::files;
use super::format::{AsDouble, Format};
use super::mixed::Mixed;
use super::numeral::{Printable, Printed};
use super::screen;
use super::text::BLANKS;
use crate::io::print_items::{Item, Numeric};
use crate::io::printer::{self, Items, Outlet};
use crate::session::run::state;
use crate::session::stop::Result;
use crate::session::terminal;
use crate::text::page::Page;
use std::cell::Cell;

/// Where a statement prints.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Screen,
    #[cfg(feature = "files")]
    File(usize),
}

impl Outlet for Target {
    #[inline]
    fn with_page(&mut self, print: impl FnOnce(&mut Page)) -> Result {
        match *self {
            Self::Screen => terminal::with_page(|page| screen::drawing(page, print)),
            #[cfg(feature = "files")]
            Self::File(channel) => files::with_page(channel, print),
        }
        Ok(())
    }

    fn zone(&mut self) -> Result {
        self.advance(Page::comma)
    }

    fn end_line(&mut self) -> Result {
        let is_screen = *self == Self::Screen;
        self.with_page(|page| {
            // On a PC the cursor has already left a full line, so an empty one follows it.
            if is_screen && !page.fits(1) {
                page.end_line();
            }
            page.end_line();
        })
    }

    fn finish(self) -> Result {
        match self {
            Self::Screen => terminal::printed(),
            #[cfg(feature = "files")]
            Self::File(channel) => files::printed(channel),
        }
    }
}

impl Items for Target {
    type Number = Printed;

    fn text(&mut self, text: &str) -> Result {
        let mut is_done = false;
        self.with_page(|page| {
            is_done = page.fits(text.len()) && screen::is_plain(text);
            if is_done { page.put(text.as_bytes(), text.len()) } else { screen::make_room(page, text) }
        })?;
        if is_done { Ok(()) } else { self.flow(text) }
    }

    fn number(&mut self, number: Printed) -> Result {
        let mut numeral = number.numeral();
        numeral.push(b' ');
        if *self != Self::Screen {
            // However narrow a file is, it splits no item.
            return self.text(numeral.as_str());
        }
        self.with_page(|page| page.ascii_item(numeral.as_bytes()))
    }
}

impl<T: Printable> crate::number::real::Printable<Printed> for T {
    #[inline]
    fn value(self) -> Printed {
        self.into_printed()
    }
}

impl Target {
    /// Goes on from the current column, whether the text fits or not.
    fn flow(&mut self, text: &str) -> Result {
        if *self == Self::Screen {
            terminal::with_page(|page| screen::show(page, text));
            return Ok(());
        }

        self.with_page(|page| {
            page.put(text.as_bytes(), 0);
            for character in text.chars() {
                page.column = if character == '\r' { 0 } else { page.column + usize::from(character >= ' ') };
            }
        })
    }

    /// Moves on by `step`. A file's column is counted in one byte, which shows where the file has no width.
    fn advance(&mut self, step: impl FnOnce(&mut Page)) -> Result {
        let is_file = *self != Self::Screen;
        self.with_page(|page| {
            if is_file && page.layout.margin == 0 {
                page.column %= 256;
            }
            step(page);
        })
    }
}

/// Saves WRITE and USING an allocation.
#[derive(Default)]
struct Spare {
    text: Cell<String>,
}

/// An empty string with the room of the one that a statement last gave to [`recycle`].
pub(super) fn spare() -> String {
    state::<Spare>().text.take()
}

pub(super) fn recycle(mut text: String) {
    text.clear();
    state::<Spare>().text.set(text);
}

/// A PRINT statement under way.
pub type Printer = printer::Printer<Target>;

/// Begins a PRINT statement.
#[inline]
pub fn print() -> Printer {
    Printer::new(Target::Screen)
}

/// Begins a PRINT# statement.
#[cfg(feature = "files")]
pub fn print_to(channel: i64) -> Printer {
    printer::Printer(files::for_printing(channel))
}

/// Begins an LPRINT statement, which adds to the file `LPT1` in the data folder.
#[cfg(feature = "files")]
pub fn lprint() -> Printer {
    printer::Printer(files::devices::printer(files::devices::FIRST_PRINTER).map(Target::File))
}

/// Prints one string and ends the line.
pub fn print_line(text: &str) -> Result {
    print().text(text).end_line()
}

/// TAB and SPC count round this many columns.
fn line_length(page: &Page) -> usize {
    if page.layout.margin == 0 { 255 } else { page.layout.margin }
}

impl Printer {
    /// Text that is no item, and so never moves to a new line as a whole.
    #[cfg(feature = "using")]
    pub(super) fn flow(self, text: &str) -> Self {
        self.then(|target| target.flow(text))
    }

    /// A double.
    pub fn double(self, number: impl AsDouble) -> Self {
        self.number(number.as_double())
    }

    /// TAB, whose columns count from 1.
    pub fn tab(self, column: i64) -> Self {
        self.then(|target| {
            let column = usize::from(unsigned(column)?.saturating_sub(1));
            target.advance(|page| page.tab(column % line_length(page)))
        })
    }

    /// SPC.
    pub fn spc(self, count: i64) -> Self {
        self.then(|target| {
            let mut count = usize::from(unsigned(count)?);
            target.with_page(|page| count %= line_length(page))?;
            target.flow(&BLANKS[..count])
        })
    }
}

/// A WRITE statement under way. It ends with [`end_line`](Self::end_line).
#[derive(Debug)]
#[must_use]
pub struct Writer {
    printer: Printer,
    /// The items so far, each with a comma after it.
    line: String,
}

/// Begins a WRITE statement.
pub fn write() -> Writer {
    Writer { printer: print(), line: spare() }
}

/// Begins a WRITE# statement.
#[cfg(feature = "files")]
pub fn write_to(channel: i64) -> Writer {
    Writer { printer: print_to(channel), line: spare() }
}

impl Writer {
    /// A string, in quotes.
    pub fn text(mut self, text: &str) -> Self {
        self.line.extend(["\"", text, "\","]);
        self
    }

    /// A single or an integer.
    #[cfg_attr(bas2rs, declare(takes_whole))]
    pub fn number(mut self, number: impl Printable) -> Self {
        self.line.extend([number.into_printed().numeral().as_str().trim_start(), ","]);
        self
    }

    /// A double.
    pub fn double(self, number: impl AsDouble) -> Self {
        self.number(number.as_double())
    }

    /// Ends the statement and the line.
    pub fn end_line(mut self) -> Result {
        self.line.pop();
        let printer = self.printer.text(&self.line).on_page(Page::end_line);
        recycle(self.line);
        printer.hold()
    }
}

crate::io::print_items::moves!([] Target, Tab, tab);
crate::io::print_items::moves!([] Target, Spc, spc);

/// Each type prints in its own precision.
macro_rules! numeric_items {
    ($($method:ident: $number:ty),*) => {$(
        impl Item<Target, Numeric> for $number {
            #[inline]
            fn print_on(self, printer: Printer) -> Printer {
                printer.$method(self)
            }
        }
    )*};
}
numeric_items!(number: i64, number: f32, double: f64);
#[cfg(feature = "original")]
numeric_items!(number: super::original::Single, double: super::original::Double);

impl<F: Format> Item<Target, Numeric> for Mixed<F> {
    fn print_on(self, printer: Printer) -> Printer {
        printer.number(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialects::microsoft::testing::*;
    use crate::dialects::microsoft::width;

    fn shown(statement: impl FnOnce(Printer) -> Printer) -> String {
        statement(print()).end_line().unwrap();
        stdout()
    }

    #[test]
    fn there_are_five_zones() {
        begin();
        let text = shown(|printer| (1..=6).fold(printer, |printer, n| printer.number(n).zone()));
        assert_eq!(text.lines().map(str::len).collect::<Vec<_>>(), [59, 14]);
    }

    #[test]
    fn tab_goes_back_on_a_new_line_and_round_the_width() {
        begin();
        assert_eq!(shown(|line| line.text("A").tab(4).text("B").tab(82).text("C").tab(0)), "A  B\n C\n\n");
        assert_eq!(shown(|line| line.spc(81).text("A").tab(-1).text("B")), " A            B\n");
    }

    #[test]
    fn an_item_moves_whole_or_breaks_at_the_margin() {
        begin();
        width(10).unwrap();
        assert_eq!(
            shown(|line| line.text("abcdefgh").number(1).text("0123456789é")),
            "abcdefgh\n 1 \n0123456789\né\n"
        );
        assert_eq!(shown(|line| line.text("abcdefgh").text("i\njkl")), "abcdefghi\njkl\n");
        assert_eq!(shown(|line| line.text("0123456789")), "0123456789\n\n");
    }

    #[test]
    fn nothing_is_printed_after_an_error() {
        begin();
        assert_eq!(number_of(print().text("a").tab(70000).text("b").end_line()), 6);
        assert_eq!(number_of(print_to(1).text("c").tab(70000).end_line()), 52);
        assert_eq!(stdout(), "a");
    }

    #[test]
    fn write_quotes_and_joins() {
        begin();
        write().number(1).number(-2.5).text("A,B").double(1e20).end_line().unwrap();
        write().end_line().unwrap();
        assert_eq!(stdout(), "1,-2.5,\"A,B\",1D+20\n\n");
    }
}
