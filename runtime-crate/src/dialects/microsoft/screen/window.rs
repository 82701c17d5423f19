//! Scrolling. On a PC only the rows of the window move, whatever the size of the terminal.
//!
//! The terminal is told of the window only for a moment, so that a killed program leaves it usable.

#[cfg(feature = "cells")]
use super::cells;
use super::{Cursor, place, row, send};
use crate::session::run::state;
use crate::text::page::Page;

pub(super) fn rows() -> (usize, usize) {
    state::<Cursor>().window.get()
}

fn scrolling() -> String {
    let (top, bottom) = rows();
    format!("\x1b[{top};{bottom}r\x1b[{bottom}H\n\x1b[r\x1b[{bottom}H")
}

/// Goes through the text that has been drawn from `start` on, with the cursor at `row` and `column`.
#[inline(never)]
pub(super) fn follow(page: &mut Page, start: usize, mut row: usize, mut _column: usize) {
    let (drawn, (_top, bottom)) = (page.text.split_off(start), rows());
    for (index, line) in drawn.split(|&byte| byte == b'\n').enumerate() {
        if index > 0 {
            let scrolls = row >= bottom;
            page.text.extend(if scrolls && page.is_followed { scrolling() } else { "\n".to_owned() }.bytes());
            #[cfg(feature = "cells")]
            if scrolls {
                cells::scroll(_top..=bottom);
            }
            (row, _column) = ((row + 1).min(bottom), 0);
        }

        page.text.extend(line);
        #[cfg(feature = "cells")]
        cells::write(row, _column, &String::from_utf8_lossy(line));
    }
}

fn would_scroll(page: &Page, row: usize) -> bool {
    page.is_followed && row >= rows().1
}

/// Keeps the RETURN key from scrolling more than the window.
pub(super) fn confine_echo(page: &mut Page) {
    if would_scroll(page, row(page)) {
        let (top, bottom) = rows();
        let (row, column) = (row(page), page.column + 1);
        send(page, &format!("\x1b[{top};{bottom}r\x1b[{row};{column}H"));
    }
}

/// Ends that, for a line that was typed on `old_row`. Whether the cursor is in its place now.
pub(super) fn release_echo(page: &mut Page, old_row: usize, stay_on_line: bool) -> bool {
    if !would_scroll(page, old_row) {
        return false;
    }

    let (top, bottom) = rows();
    if old_row > bottom && !stay_on_line {
        send(page, &scrolling());
    } else if old_row == bottom && stay_on_line {
        // The RETURN key has scrolled the window, which it should not have.
        send(page, &format!("\x1b[{top}H\x1bM"));
    }
    let (row, column) = (row(page), page.column);
    send(page, &format!("\x1b[r\x1b[{row};{}H", column + 1));
    place(page, row, column);
    true
}
