//! PRINT, LPRINT and WRITE, on the screen and in files.

use super::errors::unsigned;
use super::numeral::{Number, Printable};
use super::text::BLANKS;
use super::using::Using;
use super::{files, screen};
use crate::session::stop::Result;
use crate::session::terminal;
use crate::text::page::Page;
use std::cell::Cell;

/// Where a statement prints.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Target {
    Screen,
    File(usize),
}

impl Target {
    #[inline]
    fn with_page(self, print: impl FnOnce(&mut Page)) {
        match self {
            Self::Screen => terminal::with_page(print),
            Self::File(channel) => files::with_page(channel, print),
        }
    }

    /// Goes on from the current column, whether the text fits or not.
    fn flow(self, page: &mut Page, text: &str) {
        if self == Self::Screen {
            return screen::show(page, text);
        }
        page.put(text.as_bytes(), 0);
        for character in text.chars() {
            let is_line_end = matches!(character, '\r' | '\n');
            page.column = if is_line_end { 0 } else { page.column + usize::from(character >= ' ') };
        }
    }
}

thread_local! {
    static SPARE: Cell<String> = const { Cell::new(String::new()) };
}

/// An empty string with the room of the one that a statement last gave to [`recycle`].
pub(super) fn spare() -> String {
    SPARE.take()
}

pub(super) fn recycle(mut text: String) {
    text.clear();
    SPARE.set(text);
}

/// A PRINT statement under way. It ends with [`end_line`](Self::end_line) or [`hold`](Self::hold).
///
/// After an error it prints no more, and its end reports that error.
#[derive(Debug)]
#[must_use]
pub struct Printer(Result<Target>);

/// Begins a PRINT statement.
#[inline]
pub fn print() -> Printer {
    Printer(Ok(Target::Screen))
}

/// Begins a PRINT# statement.
pub fn print_to(channel: i64) -> Printer {
    Printer(files::for_printing(channel).map(Target::File))
}

/// Begins an LPRINT statement, which adds to the file `LPT1` in the data folder.
pub fn lprint() -> Printer {
    Printer(files::printer().map(Target::File))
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
    #[inline]
    fn on_page(self, print: impl FnOnce(Target, &mut Page)) -> Self {
        if let Ok(target) = self.0 {
            target.with_page(|page| print(target, page));
        }
        self
    }

    /// Goes on with the value of `outcome`, or keeps its error for the end of the statement.
    pub(super) fn then<T>(self, outcome: Result<T>, go_on: impl FnOnce(Self, T) -> Self) -> Self {
        match outcome {
            Ok(value) => go_on(self, value),
            Err(stop) => Self(self.0.and(Err(stop))),
        }
    }

    /// Text that is no item, and so never moves to a new line as a whole.
    pub(super) fn flow(self, text: &str) -> Self {
        self.on_page(|target, page| target.flow(page, text))
    }

    /// A string.
    pub fn text(self, text: &str) -> Self {
        self.on_page(|target, page| {
            if page.fits(text.len()) && screen::is_plain(text) {
                return page.put(text.as_bytes(), text.len());
            }
            screen::make_room(page, text);
            target.flow(page, text);
        })
    }

    /// A single or an integer, between its sign or a blank and another blank.
    #[inline]
    pub fn number(self, number: impl Printable) -> Self {
        self.numeral(number.into_number())
    }

    /// A double.
    pub fn double(self, number: f64) -> Self {
        self.numeral(Number::from_double(number))
    }

    fn numeral(self, number: Number) -> Self {
        let mut numeral = number.numeral();
        numeral.push(b' ');
        self.on_page(|_, page| page.ascii_item(numeral.as_bytes()))
    }

    /// A comma: on to the next zone.
    pub fn zone(self) -> Self {
        self.on_page(|_, page| page.comma())
    }

    /// TAB, whose columns count from 1.
    pub fn tab(self, column: i64) -> Self {
        self.then(unsigned(column), |printer, column| {
            printer.on_page(|_, page| page.tab(usize::from(column.saturating_sub(1)) % line_length(page)))
        })
    }

    /// SPC.
    pub fn spc(self, count: i64) -> Self {
        self.then(unsigned(count), |printer, count| {
            printer
                .on_page(|target, page| target.flow(page, &BLANKS[..usize::from(count) % line_length(page)]))
        })
    }

    /// USING, for the rest of the statement.
    pub fn using(self, format: &str) -> Using {
        Using::new(self, format)
    }

    /// Ends the statement and the line.
    pub fn end_line(self) -> Result {
        self.on_page(|target, page| {
            // On a PC the cursor has already left a full line, so an empty one follows it.
            if target == Target::Screen && !page.fits(1) {
                page.end_line();
            }
            page.end_line();
        })
        .hold()
    }

    /// Ends the statement and leaves the line open.
    pub fn hold(self) -> Result {
        match self.0? {
            Target::Screen => terminal::printed(),
            Target::File(channel) => files::printed(channel),
        }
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
    pub fn number(mut self, number: impl Printable) -> Self {
        self.line.extend([number.into_number().numeral().as_str().trim_start(), ","]);
        self
    }

    /// A double.
    pub fn double(self, number: f64) -> Self {
        self.number(Number::from_double(number))
    }

    /// Ends the statement and the line.
    pub fn end_line(mut self) -> Result {
        self.line.pop();
        let printer = self.printer.text(&self.line).on_page(|_, page| page.end_line());
        recycle(self.line);
        printer.hold()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialects::microsoft::testing::*;
    use crate::dialects::microsoft::width;

    fn shown(statement: impl FnOnce(Printer) -> Printer) -> String {
        begin();
        statement(print()).end_line().unwrap();
        stdout()
    }

    #[test]
    fn there_are_five_zones() {
        let text = shown(|printer| (1..=6).fold(printer, |printer, n| printer.number(n).zone()));
        assert_eq!(text.lines().map(str::len).collect::<Vec<_>>(), [59, 14]);
    }

    #[test]
    fn tab_goes_back_on_a_new_line_and_round_the_width() {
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
