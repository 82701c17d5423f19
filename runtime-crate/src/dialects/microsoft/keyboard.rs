//! Typed lines, and the keys that wait to be read.
//!
//! Piped stdin is a stream of keys in which each line ends with RETURN.

use super::errors::Error;
use super::screen;
use super::text::{LONGEST, split};
use crate::session::fault::Cause;
use crate::session::run::state;
use crate::session::stop::{Result, Stop};
use crate::session::terminal::{self, Typed, with_page};
use std::cell::{Cell, RefCell};
use std::collections::VecDeque;

#[derive(Default)]
pub(super) struct Keyboard {
    /// A key without a character is NUL and its scan code.
    pub waiting: RefCell<VecDeque<char>>,
    stays_on_line: Cell<bool>,
}

/// The `;` straight after INPUT: the next INPUT or LINE INPUT leaves the cursor after the reply.
#[cfg_attr(bas2rs, declare(needs("terminal")))]
pub fn stay_on_line() {
    state::<Keyboard>().stays_on_line.set(true);
}

pub(super) fn take_stay_on_line() -> bool {
    state::<Keyboard>().stays_on_line.take()
}

/// The waiting keys up to the first RETURN, and whether there is one.
fn take_waiting() -> (String, bool) {
    #[cfg(feature = "cells")]
    super::pc::key_buffer::deliver();
    let keyboard = state::<Keyboard>();
    let mut waiting = keyboard.waiting.borrow_mut();

    let mut text = String::new();
    while let Some(key) = waiting.pop_front() {
        match key {
            '\r' => return (text, true),
            '\0' => _ = waiting.pop_front(),
            _ => text.push(key),
        }
    }
    (text, false)
}

fn echo(text: &str, ends_line: bool) {
    with_page(|page| {
        screen::drawing(page, |page| {
            page.put(text.as_bytes(), text.chars().count());
            if ends_line {
                page.end_line();
            }
        })
    });
}

fn next_line(stay_on_line: bool) -> Result<String> {
    let (start, is_whole) = take_waiting();
    echo(&start, is_whole && !stay_on_line);
    if is_whole {
        return Ok(start);
    }

    #[cfg(feature = "terminal")]
    crate::session::keys::release();
    with_page(screen::before_echo);
    let Typed { text, shown } = terminal::next_line()?.ok_or_else(|| Stop::fatal(Cause::EndOfInput))?;
    if shown {
        with_page(|page| screen::after_echo(page, &text, stay_on_line));
    } else {
        echo(&text, !stay_on_line);
    }
    Ok(start + &text)
}

/// Prompts and reads a line. As from the screen editor, it comes without blanks at its end.
pub(super) fn ask(prompt: &str, stay_on_line: bool) -> Result<String> {
    with_page(|page| screen::show(page, prompt));
    let mut text = next_line(stay_on_line)?;

    text.truncate(text.trim_end_matches([' ', '\t']).len());
    if let (kept, lost) = split(&text, LONGEST)
        && !lost.is_empty()
    {
        Error::LineTooLong.warn(None);
        text.truncate(kept.len());
    }
    Ok(text)
}
