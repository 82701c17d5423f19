//! PRINT as one short statement: `print_line!("TOTAL", Tab(20), total)?`.
//!
//! The macros only spell out the chain of a [`Printer`], here `print().text("TOTAL").tab(20).number(total).end_line()`.

use super::printer::{Items, Outlet, Printer};
use crate::number::real::Printable;
use crate::session::stop::Result;

/// A comma of PRINT: on to the next zone.
#[derive(Debug, Clone, Copy)]
pub struct Zone;

/// TAB.
#[derive(Debug, Clone, Copy)]
pub struct Tab(pub i64);

/// SPC.
#[derive(Debug, Clone, Copy)]
pub struct Spc(pub i64);

/// What the outlet `O` can print. `Kind` only keeps apart implementations that might overlap.
pub trait Item<O, Kind> {
    fn print_on(self, printer: Printer<O>) -> Printer<O>;
}

/// The kinds of [`Item`].
pub enum Plain {}
pub enum Numeric {}

impl<O> Printer<O> {
    /// A string, a number, [`Zone`], [`Tab`] or [`Spc`].
    #[inline]
    pub fn item<Kind>(self, item: impl Item<O, Kind>) -> Self {
        item.print_on(self)
    }
}

impl<O: Outlet> Item<O, Plain> for Zone {
    #[inline]
    fn print_on(self, printer: Printer<O>) -> Printer<O> {
        printer.zone()
    }
}

impl<O: Items> Item<O, Plain> for &str {
    #[inline]
    fn print_on(self, printer: Printer<O>) -> Printer<O> {
        printer.text(self)
    }
}

impl<O: Items> Item<O, Plain> for &String {
    #[inline]
    fn print_on(self, printer: Printer<O>) -> Printer<O> {
        printer.text(self)
    }
}

/// An outlet that prints all its numbers in one way.
pub trait OneNumberType: Items {}

impl<O: OneNumberType, N: Printable<O::Number>> Item<O, Numeric> for N {
    #[inline]
    fn print_on(self, printer: Printer<O>) -> Printer<O> {
        printer.number(self)
    }
}

/// Makes an item of [`Tab`] or [`Spc`], for an outlet whose printer has the method for it.
#[cfg(any(feature = "microsoft", feature = "dartmouth", feature = "b1700"))]
macro_rules! moves {
    ([$($generics:tt)*] $outlet:ty, $item:ident, $method:ident) => {
        impl<$($generics)*> $crate::io::print_items::Item<$outlet, $crate::io::print_items::Plain> for $crate::io::print_items::$item {
            #[inline]
            fn print_on(self, printer: $crate::io::printer::Printer<$outlet>) -> $crate::io::printer::Printer<$outlet> {
                printer.$method(self.0)
            }
        }
    };
}
#[cfg(any(feature = "microsoft", feature = "dartmouth", feature = "b1700"))]
pub(crate) use moves;

/// What `print_text!` does, with the dialect's way to print one line.
#[doc(hidden)]
pub fn print_each_line(text: &str, print_line: impl Fn(&str) -> Result) -> Result {
    text.strip_prefix('\n').unwrap_or(text).split('\n').try_for_each(print_line)
}

/// PRINT on the terminal, to the end of the line.
#[macro_export]
#[doc(hidden)]
macro_rules! print_line {
    ($($item:expr),* $(,)?) => {
        print()$(.item($item))*.end_line()
    };
}

/// PRINT on the terminal, which leaves the line open.
#[macro_export]
#[doc(hidden)]
macro_rules! print_part {
    ($($item:expr),* $(,)?) => {
        print()$(.item($item))*.hold()
    };
}

/// A PRINT for each line of the text. That starts below the opening quotation mark.
#[macro_export]
#[doc(hidden)]
macro_rules! print_text {
    ($text:expr $(,)?) => {
        print_each_line($text, |line| print().text(line).end_line())
    };
}

/// So many PRINTs without an item.
#[macro_export]
#[doc(hidden)]
macro_rules! blank_lines {
    ($count:expr) => {
        (0..$count).try_for_each(|_| print().end_line())
    };
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::cell::RefCell;

    #[test]
    fn a_block_of_text_keeps_its_empty_lines() {
        let lines = RefCell::new(Vec::new());
        print_each_line("\n\n  MENU\n", |line| {
            lines.borrow_mut().push(line.to_owned());
            Ok(())
        })
        .unwrap();
        assert_eq!(lines.into_inner(), ["", "  MENU", ""]);
    }
}
