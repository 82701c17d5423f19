//! The screen: its control characters, its width and its cursor.
//!
//! ANSI sequences go only to a terminal. Into a pipe, CLS and LOCATE start lines and pad with blanks.

use super::errors::argument;
use crate::session::run::state;
use crate::session::stop::Result;
use crate::session::terminal::{is_screen, printed, with_page};
use crate::text::page::Page;
use std::cell::Cell;

/// Printing scrolls below this row. LOCATE can reach one more.
const LAST_ROW: usize = 24;
const CLEAR: &str = "\x1b[2J\x1b[H";

struct Cursor {
    /// A row that the cursor was put on, and how many lines had been ended by then.
    placed: Cell<(usize, usize)>,
    is_colored: Cell<bool>,
    is_hidden: Cell<bool>,
}

impl Default for Cursor {
    fn default() -> Self {
        Self { placed: Cell::new((1, 0)), is_colored: Cell::new(false), is_hidden: Cell::new(false) }
    }
}

fn row(page: &Page) -> usize {
    match state::<Cursor>().placed.get() {
        (row, lines) if lines == page.lines_ended => row,
        (row, lines) => (row + page.lines_ended - lines).min(LAST_ROW),
    }
}

fn place(page: &mut Page, row: usize, column: usize) {
    state::<Cursor>().placed.set((row, page.lines_ended));
    page.column = column;
}

fn send(page: &mut Page, sequence: &str) {
    if is_screen() {
        page.put(sequence.as_bytes(), 0);
    }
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
        let (row, column) = (row(page), page.column);
        let (sequence, row, column) = match character {
            '\n' | '\r' => {
                page.end_line();
                continue;
            }
            '\x07' => ("\x07", row, column),
            '\t' => ("\t", row, (column / 8 + 1) * 8),
            '\x0b' => ("\x1b[H", 1, 0),
            '\x0c' => (CLEAR, 1, 0),
            '\x1c' => ("\x1b[C", row, column + 1),
            '\x1d' => ("\x1b[D", row, column.saturating_sub(1)),
            '\x1e' => ("\x1b[A", (row - 1).max(1), column),
            '\x1f' => ("\x1b[B", (row + 1).min(LAST_ROW), column),
            _ => {
                page.wrapped(character.encode_utf8(&mut [0; 4]));
                continue;
            }
        };
        if is_screen() {
            page.put(sequence.as_bytes(), 0)
        } else {
            page.put(&[character as u8], 0)
        }
        place(page, row, column);
    }
}

/// Follows the terminal's own echo of a line. With a `column`, the cursor goes back up to that.
pub(super) fn after_echo(page: &mut Page, column: Option<usize>) {
    match column {
        Some(column) => send(page, &format!("\x1b[A\x1b[{}G", column + 1)),
        None => page.lines_ended += 1,
    }
    page.column = column.unwrap_or(0);
}

/// Puts the terminal's colours and cursor back as they were.
pub(super) fn restore() {
    with_page(|page| {
        send(page, if state::<Cursor>().is_colored.take() { "\x1b[0m" } else { "" });
        send(page, if state::<Cursor>().is_hidden.take() { "\x1b[?25h" } else { "" });
    });
}

/// CLS.
pub fn cls() -> Result {
    with_page(|page| {
        if is_screen() {
            send(page, CLEAR)
        } else {
            page.end_open_line()
        }
        place(page, 1, 0);
    });
    printed()
}

/// LOCATE. Rows and columns count from 1, and a `cursor` of 0 hides it.
pub fn locate(row: Option<i64>, column: Option<i64>, cursor: Option<i64>) -> Result {
    with_page(|page| -> Result {
        let (old_row, old_column) = (self::row(page), page.column);
        let widest = if page.layout.margin == 0 { 255 } else { page.layout.margin as i64 };
        let new_row = row.map_or(Ok(old_row), |row| argument(row, 1..=LAST_ROW as i64 + 1))?;
        let new_column = column.map_or(Ok(old_column + 1), |column| argument(column, 1..=widest))? - 1;
        if let Some(cursor) = cursor {
            state::<Cursor>().is_hidden.set(argument(cursor, 0..=1)? == 0);
            send(page, if state::<Cursor>().is_hidden.get() { "\x1b[?25l" } else { "\x1b[?25h" });
        }
        if !is_screen() {
            if new_row != old_row || new_column < old_column {
                page.end_open_line();
            }
            page.pad_to(new_column);
        } else if row.is_some() {
            send(page, &format!("\x1b[{new_row};{}H", new_column + 1));
        } else if column.is_some() {
            // Until the first CLS, the terminal's row is not the one that is counted here.
            send(page, &format!("\x1b[{}G", new_column + 1));
        }
        place(page, new_row, new_column);
        Ok(())
    })?;
    printed()
}

/// COLOR. A foreground has 8 added for bright and 16 for blinking.
pub fn color(foreground: Option<i64>, background: Option<i64>) -> Result {
    // The PC has blue in the lowest bit, and ANSI has red there.
    const ANSI: [usize; 8] = [0, 4, 2, 6, 1, 5, 3, 7];
    let foreground = foreground.map(|color| argument(color, 0..=31)).transpose()?;
    let background = background.map(|color| argument(color, 0..=15)).transpose()?;
    state::<Cursor>().is_colored.set(true);
    with_page(|page| {
        if let Some(color) = foreground {
            let (blink, base) = (if color >= 16 { 5 } else { 25 }, if color % 16 >= 8 { 90 } else { 30 });
            send(page, &format!("\x1b[{blink};{}m", base + ANSI[color % 8]));
        }
        if let Some(color) = background {
            send(page, &format!("\x1b[{}m", 40 + ANSI[color % 8]));
        }
    });
    printed()
}

/// CSRLIN: the cursor's row, counted from the start of the run or the last CLS.
#[cfg_attr(bas2rs, declare(between(1.0, 25.0)))]
pub fn csrlin() -> i64 {
    with_page(|page| row(page)) as i64
}

/// POS: the column of the next character, from 1.
#[cfg_attr(bas2rs, declare(between(0.0, 256.0)))]
pub fn pos() -> i64 {
    with_page(|page| if page.fits(1) { page.column as i64 + 1 } else { 1 })
}

/// The margin that a WIDTH sets. 255 is none.
pub(super) fn margin_of(width: i64) -> Result<usize> {
    Ok(argument(width, 1..=255)? % 255)
}

/// WIDTH. As in BASIC-80, it can be any up to 255, which never breaks a line.
pub fn width(width: i64) -> Result {
    margin_of(width).map(|margin| with_page(|page| page.layout.margin = margin))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialects::microsoft::testing::*;
    use crate::dialects::microsoft::{print, print_line};

    fn draw() -> String {
        print().text("a").hold().unwrap();
        cls().unwrap();
        color(Some(12), Some(1)).unwrap();
        locate(Some(5), Some(3), Some(0)).unwrap();
        print_line("b").unwrap();
        assert_eq!((csrlin(), pos()), (6, 1));
        restore();
        stdout()
    }

    #[test]
    fn a_terminal_gets_sequences_and_is_left_as_it_was() {
        crate::session::testing::begin_on(&super::super::program::PROFILE, true);
        assert_eq!(draw(), "a\x1b[2J\x1b[H\x1b[25;91m\x1b[44m\x1b[?25l\x1b[5;3Hb\n\x1b[0m\x1b[?25h");
    }

    #[test]
    fn a_pipe_gets_plain_text() {
        begin();
        assert_eq!(draw(), "a\n  b\n");
    }

    #[test]
    fn the_cursor_stays_on_the_screen() {
        begin();
        let outcomes =
            [locate(Some(26), None, None), locate(None, Some(81), None), color(Some(32), None), width(0)];
        assert_eq!(outcomes.map(number_of), [5; 4]);
        print_line(&"\n".repeat(40)).unwrap();
        assert_eq!(csrlin(), 24);
    }

    #[test]
    fn control_characters_move_the_column_as_on_a_pc() {
        begin();
        let columns = ["\x07", "\t", "\n", "\r", "\x0b", "\x1d", "\x1e", "é"].map(|control| {
            print().text("\nab").text(control).hold().unwrap();
            pos()
        });
        assert_eq!(columns, [3, 9, 1, 1, 1, 2, 3, 4]);
    }
}
