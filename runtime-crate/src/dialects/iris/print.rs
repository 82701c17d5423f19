//! PRINT, to the terminal, a channel or a string.

use super::decimal::Decimal;
use super::errors::Error;
use super::files::{Outlet, put_characters};
use super::text::{Chars, HIGH_BIT, RETURN, Text};
use super::using::Format;
use crate::io::print_items::{Item, Numeric, Plain, Tab};
use crate::io::printer;
use crate::number::digits::Numeral;
use crate::session::stop::Result;
use crate::session::terminal;
use crate::text::page::{Layout, Page, TabPast};

pub(super) const LAYOUT: Layout =
    Layout { margin: 80, zone: 15, whole_zones_only: true, tab_past: TabPast::Stay };
/// The furthest column or row, where no margin folds it.
const FURTHEST: i64 = 32_767;

/// Each mnemonic, what it prints, and whether that returns to column 0.
const MNEMONICS: [(&str, &str, bool); 21] = [
    ("CS", "\x1b[2J\x1b[H", true),
    ("MH", "\x1b[H", true),
    ("CR", "\r", true),
    ("MU", "\x1b[A", false),
    ("MD", "\x1b[B", false),
    ("MR", "\x1b[C", false),
    ("ML", "\x1b[D", false),
    ("CL", "\x1b[K", false),
    ("CE", "\x1b[J", false),
    ("LI", "\x1b[L", false),
    ("LD", "\x1b[M", false),
    ("BR", "\x1b[7m", false),
    ("ER", "\x1b[27m", false),
    ("BB", "\x1b[5m", false),
    ("EB", "\x1b[25m", false),
    ("BU", "\x1b[4m", false),
    ("EU", "\x1b[24m", false),
    ("BD", "\x1b[2m", false),
    ("ED", "\x1b[22m", false),
    ("RB", "\x07", false),
    ("FF", "\x0c", false),
];

fn mnemonic(name: &[u8]) -> Option<(&'static str, bool)> {
    let found = MNEMONICS.iter().find(|(known, ..)| known.as_bytes().eq_ignore_ascii_case(name));
    found.map(|&(_, code, homes)| (code, homes))
}

/// Whether [`Printer::mnemonics`] knows these two letters.
#[doc(hidden)]
pub fn is_mnemonic(name: &str) -> bool {
    mnemonic(name.as_bytes()).is_some()
}

/// Prints a string's bytes as ASCII, with `newline` for RETURN.
#[inline]
pub(super) fn put_bytes(page: &mut Page, bytes: impl Iterator<Item = u8>, newline: u8) {
    for byte in bytes {
        match byte {
            0o240..=0o376 => page.put(&[byte ^ HIGH_BIT], 1),
            RETURN => {
                page.text.push(newline);
                page.column = 0;
            }
            0o201..0o240 => page.text.push(byte ^ HIGH_BIT),
            _ => {}
        }
    }
}

/// A PRINT statement under way. It ends with [`Printer::end_line`] or [`Printer::end`].
pub type Printer = printer::Printer<Destination>;

/// Where a PRINT goes, and its USING format.
#[derive(Debug, Default)]
pub struct Destination {
    /// `None` is the terminal.
    detour: Option<Box<Detour>>,
    format: Format,
}

/// Output that is gathered for a channel, or else for a string. RETURN is `\r` in it.
#[derive(Debug)]
pub(super) struct Detour {
    pub page: Page,
    outlet: Option<Outlet>,
}

impl Drop for Detour {
    /// A statement that fails has printed its earlier items, as it has on the terminal.
    fn drop(&mut self) {
        if let Some(outlet) = self.outlet.take().filter(Outlet::is_text) {
            // The statement's own error is the one to report.
            let _ = outlet.deliver(&self.page.text, self.page.column);
        }
    }
}

/// Begins a PRINT.
#[inline]
pub fn print() -> Printer {
    Printer::new(Destination::default())
}

/// A PRINT of one string.
pub fn print_line(text: impl Chars) -> Result {
    print().text(text).end_line()
}

/// Begins the list of a LET ... USING, which ends with [`Printer::into_text`].
pub fn format_using(format: impl Chars) -> Printer {
    Printer::detoured(None, 0).using(format)
}

impl Destination {
    fn takes_every_code(&self) -> bool {
        self.detour.as_ref().and_then(|detour| detour.outlet.as_ref()).is_some_and(Outlet::takes_every_code)
    }

    #[inline]
    fn put(&mut self, bytes: impl Iterator<Item = u8>) {
        if self.takes_every_code() {
            on_page(&mut self.detour, |page, _| put_characters(page, bytes));
        } else {
            on_page(&mut self.detour, |page, newline| put_bytes(page, bytes, newline));
        }
    }
}

impl printer::Outlet for Destination {
    #[inline]
    fn with_page(&mut self, print: impl FnOnce(&mut Page)) -> Result {
        on_page(&mut self.detour, |page, _| print(page));
        Ok(())
    }

    #[inline]
    fn end_line(&mut self) -> Result {
        self.put(std::iter::once(RETURN));
        Ok(())
    }

    #[inline]
    fn finish(self) -> Result {
        let Some(mut detour) = self.detour else { return terminal::printed() };
        detour.outlet.take().map_or(Ok(()), |outlet| outlet.deliver(&detour.page.text, detour.page.column))
    }
}

impl Printer {
    pub(super) fn detoured(outlet: Option<Outlet>, column: usize) -> Self {
        let page = Page { column, ..Page::new(Layout { margin: 0, ..LAYOUT }) };
        Self::new(Destination { detour: Some(Box::new(Detour { page, outlet })), format: Format::default() })
    }

    /// A step that cannot fail.
    #[inline]
    fn with(self, step: impl FnOnce(&mut Destination)) -> Self {
        self.then(|to| {
            step(to);
            Ok(())
        })
    }

    /// A string.
    #[inline]
    pub fn text(self, text: impl Chars) -> Self {
        self.with(|to| to.put(text.piece().bytes()))
    }

    /// A number, between its sign or a blank and a blank.
    #[cfg_attr(bas2rs, declare(takes_whole))]
    pub fn number(self, value: impl Into<Decimal>) -> Self {
        let value = value.into();
        let mut numeral = Numeral::signed(value.parts().0 < 0);
        value.spell_magnitude(&mut numeral);
        numeral.push(b' ');
        self.on_page(|page| page.put(numeral.as_bytes(), numeral.as_bytes().len()))
    }

    /// USING: sets the format for [`Printer::field`].
    pub fn using(self, format: impl Chars) -> Self {
        self.with(|to| to.format = Format::new(format.piece().bytes()))
    }

    /// A number in the format's next field.
    #[cfg_attr(bas2rs, declare(takes_whole))]
    pub fn field(self, value: impl Into<Decimal>) -> Result<Self> {
        let mut to = self.0?;
        to.format.number(value.into(), |bytes| {
            on_page(&mut to.detour, |page, newline| put_bytes(page, bytes.iter().copied(), newline));
        })?;
        Ok(Self::new(to))
    }

    /// TAB.
    pub fn tab(self, column: i64) -> Result<Self> {
        if column < 0 || (column > FURTHEST && self.detour().is_some()) {
            return Err(Error::OutOfRange.into());
        }
        Ok(self.on_page(|page| page.tab(column as usize)))
    }

    /// `@column,row`.
    pub fn cursor(self, column: i64, row: i64) -> Result<Self> {
        if !(0..=FURTHEST).contains(&column) || !(0..=FURTHEST).contains(&row) {
            return Err(Error::OutOfRange.into());
        }
        let mut code = Numeral::empty();
        code.extend(b"\x1b[");
        for (place, end) in [(row, b';'), (column, b'H')] {
            code.whole(place as u64 + 1);
            code.push(end);
        }
        Ok(self.on_page(|page| {
            page.put(code.as_bytes(), 0);
            page.column = column as usize;
        }))
    }

    /// Terminal mnemonics of two letters each, such as `"CSRB"`. An unknown one prints nothing.
    pub fn mnemonics(self, names: &str) -> Self {
        self.with(|to| {
            on_page(&mut to.detour, |page, newline| {
                for (code, homes) in names.as_bytes().chunks(2).filter_map(mnemonic) {
                    page.text.extend(code.bytes().map(|byte| if byte == b'\r' { newline } else { byte }));
                    page.column = if homes { 0 } else { page.column };
                }
            })
        })
    }

    /// Ends a statement whose last `,` or `;` holds the line open.
    #[inline]
    pub fn end(self) -> Result {
        self.hold()
    }

    /// Ends the list that [`format_using`] began, and gives the string to assign.
    pub fn into_text(self) -> Text {
        Text::holding(self.detour().iter().flat_map(|detour| &detour.page.text).map(|byte| byte | HIGH_BIT))
    }

    pub(super) fn detour(&self) -> Option<&Detour> {
        self.0.as_ref().ok()?.detour.as_deref()
    }
}

#[inline]
fn on_page(detour: &mut Option<Box<Detour>>, print: impl FnOnce(&mut Page, u8)) {
    match detour {
        None => terminal::with_page(|page| print(page, b'\n')),
        Some(detour) => print(&mut detour.page, b'\r'),
    }
}

/// The kind of [`Item`] that is a string of IRIS.
pub enum InBytes {}

impl<T: Chars> Item<Destination, InBytes> for T {
    #[inline]
    fn print_on(self, printer: Printer) -> Printer {
        printer.text(self)
    }
}

impl<N: Into<Decimal>> Item<Destination, Numeric> for N {
    fn print_on(self, printer: Printer) -> Printer {
        printer.number(self)
    }
}

impl Item<Destination, Plain> for Tab {
    fn print_on(self, printer: Printer) -> Printer {
        printer.tab(self.0).unwrap_or_else(|stop| printer::Printer(Err(stop)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialects::iris::errors::number_of;
    use crate::dialects::iris::testing::{screen, typing};

    #[test]
    fn a_comma_always_moves_and_the_fifth_starts_a_line() {
        typing(&[]);
        let _held = print().text("exactly fifteen").zone().number(-1).zone().zone().zone().number(2);
        assert_eq!(screen(), format!("{:30}{:30}\n 2 ", "exactly fifteen", "-1"));
    }

    #[test]
    fn tab_folds_at_80_and_never_goes_back() {
        typing(&[]);
        let _held = print().tab(163).unwrap().text("a").tab(1).unwrap().text("b");
        assert_eq!(screen(), "   ab");
        assert_eq!(number_of(print().tab(-1)), 28);
        assert_eq!(number_of(format_using("").tab(i64::MAX)), 28);
    }

    #[test]
    fn codes_take_no_column() {
        typing(&[]);
        let line = print().text("ab\r\x07\u{f041}\x7f").mnemonics("BRZZ").tab(1).unwrap();
        let _held = line.cursor(4, 0).unwrap().tab(5).unwrap().mnemonics("CS").tab(2).unwrap();
        assert_eq!(screen(), "ab\n\x07\x1b[7m \x1b[1;5H \x1b[2J\x1b[H  ");
    }
}
