//! Where INPUT's lines come from: CHAIN's type-ahead, a pipe or a terminal.
//!
//! RETURN does not move the cursor, so no echo ends the line.

use super::print::put_bytes;
use super::text::byte_of;
use crate::session::fault::Cause;
use crate::session::run::{Scoped, state};
use crate::session::stop::{Result, Stop};
use crate::session::terminal;
use std::cell::RefCell;
use std::collections::VecDeque;

#[derive(Default)]
struct TypedAhead {
    lines: RefCell<VecDeque<String>>,
}

/// Puts lines before all other input.
pub(super) fn type_ahead(lines: impl DoubleEndedIterator<Item = String>) {
    state::<TypedAhead>().lines.with_borrow_mut(|ahead| lines.rev().for_each(|line| ahead.push_front(line)));
}

/// Reads and echoes a line, or its first `limit` characters. The rest waits for the next INPUT.
pub(super) fn read_line(limit: usize) -> Result<String> {
    super::interrupted()?;
    let (mut line, shown) = match state::<TypedAhead>().lines.with_borrow_mut(VecDeque::pop_front) {
        Some(line) => (line, false),
        #[cfg(feature = "terminal")]
        None if super::keys::available() => return super::keys::read_line(limit),
        None => {
            let typed = super::interrupt::next_line()?.ok_or_else(|| Stop::fatal(Cause::EndOfInput))?;
            (typed.text, typed.shown)
        }
    };
    if let Some((end, _)) = line.char_indices().nth(limit) {
        type_ahead(std::iter::once(line.split_off(end)));
    }
    terminal::with_page(|page| {
        if !shown {
            return put_bytes(page, line.chars().map(byte_of), b'\n');
        }
        page.column += line.chars().count();
        if terminal::is_screen() {
            // The host has echoed a newline, so go back to where the typing ended.
            page.put(format!("\x1b[A\x1b[{}G", page.column + 1).as_bytes(), 0);
        }
    });
    Ok(line)
}
