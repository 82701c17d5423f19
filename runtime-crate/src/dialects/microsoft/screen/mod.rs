//! The screen: its control characters, its window and its cursor.
//!
//! ANSI sequences go only to a terminal. Into a pipe, CLS and LOCATE start lines and pad with blanks.

#[cfg(feature = "cells")]
pub(super) mod cells;
#[cfg(feature = "screen")]
pub(super) mod statements;
#[cfg(feature = "screen")]
mod window;

use crate::session::run::state;
use crate::session::terminal::{is_screen, message, with_page};
use crate::text::page::Page;
use std::cell::Cell;
use std::io::IsTerminal;

/// Printing scrolls below this row. LOCATE can reach one more.
const LAST_ROW: usize = 24;
/// What the PC shows for the codes below 32.
const GLYPHS: &str = " ☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼";

struct Cursor {
    /// A row that the cursor was put on, and how many lines had been ended by then.
    placed: Cell<(usize, usize)>,
    /// The first and the last row that scroll.
    window: Cell<(usize, usize)>,
    /// What puts the terminal's colours back, and its cursor.
    undo: [Cell<&'static str>; 2],
}

impl Default for Cursor {
    fn default() -> Self {
        Self { placed: Cell::new((1, 0)), window: Cell::new((1, LAST_ROW)), undo: Default::default() }
    }
}

pub(super) fn row(page: &Page) -> usize {
    let cursor = state::<Cursor>();
    match cursor.placed.get() {
        (row, lines) if lines == page.lines_ended => row,
        (row, lines) => (row + page.lines_ended - lines).min(cursor.window.get().1),
    }
}

fn place(page: &mut Page, row: usize, column: usize) {
    state::<Cursor>().placed.set((row, page.lines_ended));
    page.column = column;
}

pub(super) fn send(page: &mut Page, sequence: &str) {
    if is_screen() {
        page.put(sequence.as_bytes(), 0);
    }
}

/// Lets `draw` add text and line ends, and nothing else, to the screen's page.
#[inline(always)]
pub(super) fn drawing(page: &mut Page, draw: impl FnOnce(&mut Page)) {
    #[cfg(feature = "screen")]
    if page.is_followed || cfg!(feature = "cells") {
        let (start, row, column) = (page.text.len(), row(page), page.column);
        draw(page);
        return window::follow(page, start, row, column);
    }
    draw(page);
}

#[inline]
pub(super) fn is_plain(text: &str) -> bool {
    text.bytes().fold(true, |plain, byte| plain & (b' '..=b'~').contains(&byte))
}

/// Starts a new line if an item does not fit the begun one. An item with a line end always fits.
pub(super) fn make_room(page: &mut Page, item: &str) {
    let width = item.chars().filter(|&character| character >= ' ').count();
    if page.column > 0 && !page.fits(width) && !item.contains(['\r', '\n']) {
        page.end_line();
    }
}

/// Shows text from the cursor on, breaking it at the margin.
pub(super) fn show(page: &mut Page, text: &str) {
    for character in text.chars() {
        match character {
            '\n' | '\r' => drawing(page, Page::end_line),
            '\x07' | '\t' | '\x0b' | '\x0c' | '\x1c'..='\x1f' => obey(page, character),
            _ => drawing(page, |page| page.wrapped(glyph(character).encode_utf8(&mut [0; 4]))),
        }
    }
}

/// Programs in BASIC-80 steer their terminals with backspace and ESC, so those two stay.
fn glyph(character: char) -> char {
    match character {
        '\x08' | '\x1b' | ' '..='~' => character,
        _ if !is_screen() => character,
        '\x7f' => '⌂',
        _ => GLYPHS.chars().nth(character as usize).unwrap_or(character),
    }
}

/// A control character, which a pipe gets as it is.
fn obey(page: &mut Page, control: char) {
    let (row, column, (top, bottom)) = (row(page), page.column, state::<Cursor>().window.get());
    let last_column = page.layout.margin.wrapping_sub(1);
    let (new_row, new_column) = match control {
        '\t' => (row, (column / 8 + 1) * 8),
        '\x0b' | '\x0c' => (top, 0),
        '\x1c' if column >= last_column && row < bottom => (row + 1, 0),
        '\x1c' => (row, (column + 1).min(last_column)),
        '\x1d' if column == 0 && row > top && page.layout.margin > 0 => (row - 1, last_column),
        '\x1d' => (row, column.saturating_sub(1)),
        '\x1e' => ((row - 1).max(top), column),
        '\x1f' if row < bottom => (row + 1, column),
        _ => (row, column),
    };

    #[cfg(feature = "cells")]
    if control == '\x0c' {
        cells::clear(top..=bottom);
    }
    let sequence = match control {
        _ if !is_screen() => control.to_string(),
        '\x07' => control.to_string(),
        '\t' => " ".repeat(new_column - column),
        '\x0c' if (top, bottom) == (1, LAST_ROW) => "\x1b[2J\x1b[H".to_owned(),
        '\x0b' | '\x0c' => format!("\x1b[{top}H"),
        _ if new_row == row => format!("\x1b[{}G", new_column + 1),
        _ => format!("\x1b[{}\x1b[{}G", if new_row < row { 'A' } else { 'B' }, new_column + 1),
    };
    page.put(sequence.as_bytes(), 0);
    place(page, new_row, new_column);
}

/// Lets the terminal show a line as it is typed.
pub(super) fn before_echo(_page: &mut Page) {
    #[cfg(feature = "screen")]
    window::confine_echo(_page);
}

/// Follows the terminal's own echo of a line. If it is to `stay_on_line`, the cursor goes back up.
pub(super) fn after_echo(page: &mut Page, typed: &str, stay_on_line: bool) {
    let start = page.text.len();
    #[cfg(feature = "screen")]
    let old_row = row(page);
    drawing(page, |page| {
        page.wrapped(typed);
        if !stay_on_line {
            page.end_line();
        }
    });
    page.text.truncate(start);

    #[cfg(feature = "screen")]
    if window::release_echo(page, old_row, stay_on_line) {
        return;
    }
    if stay_on_line {
        send(page, &format!("\x1b[A\x1b[{}G", page.column + 1));
    }
}

/// Gives a message after which the program goes on. On the program's own terminal it takes up a line.
pub(super) fn notice(text: &str) {
    if !is_screen() || !std::io::stderr().is_terminal() {
        return message(text);
    }
    with_page(before_echo);
    message(text);
    with_page(|page| after_echo(page, text, false));
}

/// Puts the terminal's colours and cursor back as they were.
pub(super) fn restore() {
    with_page(|page| state::<Cursor>().undo.iter().for_each(|undo| send(page, undo.take())));
}

/// The margin that a WIDTH sets. 255 is none.
#[cfg(any(feature = "screen", feature = "files"))]
pub(super) fn margin_of(width: i64) -> crate::session::stop::Result<usize> {
    Ok(super::errors::argument(width, 1..=255)? % 255)
}
