//! A PRINT statement under way. Each dialect gives it an outlet, and adds the items that only it has.

use crate::number::real::Printable;
use crate::session::stop::Result;
use crate::session::terminal;
use crate::text::page::Page;

/// Where a dialect's PRINT goes. The defaults are what the standard asks for.
pub trait Outlet: Sized {
    /// Prints on the page of the terminal or of a file.
    fn with_page(&mut self, print: impl FnOnce(&mut Page)) -> Result;

    fn zone(&mut self) -> Result {
        self.with_page(Page::comma)
    }

    fn end_line(&mut self) -> Result {
        self.with_page(Page::end_line)
    }

    /// Ends the statement.
    #[inline]
    fn finish(self) -> Result {
        terminal::printed()
    }
}

/// How a dialect whose strings are Rust's lays out its items.
pub trait Items: Outlet {
    type Number;

    fn text(&mut self, text: &str) -> Result {
        self.with_page(|page| page.item(text))
    }

    fn number(&mut self, number: Self::Number) -> Result;
}

/// A PRINT statement under way. It ends with [`end_line`](Self::end_line) or [`hold`](Self::hold).
///
/// After a failure it prints no more, and its end reports the failure.
#[derive(Debug)]
#[must_use = "a PRINT ends with `end_line` or `hold`"]
pub struct Printer<O>(pub(crate) Result<O>);

impl<O: Outlet> Printer<O> {
    #[inline]
    pub(crate) fn new(outlet: O) -> Self {
        Self(Ok(outlet))
    }

    #[inline]
    pub(crate) fn then(mut self, step: impl FnOnce(&mut O) -> Result) -> Self {
        if let Ok(outlet) = &mut self.0
            && let Err(stop) = step(outlet)
        {
            self.0 = Err(stop);
        }
        self
    }

    #[inline]
    pub(crate) fn on_page(self, print: impl FnOnce(&mut Page)) -> Self {
        self.then(|outlet| outlet.with_page(print))
    }

    /// Prints `items` on one line, with a comma between them if `in_zones`.
    pub(crate) fn row<T>(mut self, items: &[T], in_zones: bool, print: impl Fn(Self, &T) -> Self) -> Self {
        for (index, item) in items.iter().enumerate() {
            if index > 0 && in_zones {
                self = self.zone();
            }
            self = print(self, item);
        }
        self.then(O::end_line)
    }

    /// A comma: on to the next zone.
    #[inline]
    pub fn zone(self) -> Self {
        self.then(O::zone)
    }

    /// Ends the statement and the line.
    #[inline]
    pub fn end_line(self) -> Result {
        self.then(O::end_line).hold()
    }

    /// Ends the statement and leaves the line open.
    #[inline]
    pub fn hold(self) -> Result {
        self.0?.finish()
    }
}

impl<O: Items> Printer<O> {
    /// A string.
    #[inline]
    pub fn text(self, text: &str) -> Self {
        self.then(|outlet| outlet.text(text))
    }

    /// A number, between its sign or a blank and another blank.
    #[inline]
    #[cfg_attr(bas2rs, declare(takes_whole))]
    pub fn number(self, number: impl Printable<O::Number>) -> Self {
        self.then(|outlet| outlet.number(number.value()))
    }
}
