//! Single keys: INKEY$ and INPUT$.

use super::errors::argument;
use super::keyboard::Keyboard;
use crate::session::fault::Cause;
use crate::session::run::{Scoped, state};
use crate::session::stop::{Result, Stop};
use crate::session::terminal;
use std::cell::Cell;
use std::collections::VecDeque;
use std::time::Duration;

/// After the end of stdin, a program may look for a key this many times before we give up.
const MOST_IDLE_POLLS: u32 = 100_000;
/// A short wait keeps a polling loop in raw mode, where keys are not echoed, and off the processor.
const GLANCE: Duration = Duration::from_millis(2);

#[derive(Default)]
struct IdlePolls(Cell<u32>);

fn has_key() -> bool {
    #[cfg(feature = "cells")]
    super::pc::key_buffer::deliver();
    !state::<Keyboard>().waiting.with_borrow(VecDeque::is_empty)
}

/// Whether a key is waiting, or comes within `patience`. From a pipe, that is whether any is left.
pub(super) fn key_comes(_patience: Duration) -> Result<bool> {
    if has_key() {
        return Ok(true);
    }
    #[cfg(feature = "terminal")]
    if crate::session::keys::available() {
        return raw::wait(_patience).map(|()| has_key());
    }

    if let Some(typed) = terminal::next_line()? {
        state::<Keyboard>().waiting.borrow_mut().extend(typed.text.chars().chain(['\r']));
        return Ok(true);
    }
    let polls = state::<IdlePolls>();
    polls.0.update(|count| count + 1);
    if polls.0.get() > MOST_IDLE_POLLS { Err(Stop::fatal(Cause::EndOfInput)) } else { Ok(false) }
}

fn take_key() -> String {
    state::<Keyboard>().waiting.with_borrow_mut(|waiting| {
        let first = waiting.pop_front();
        first.into_iter().chain(waiting.pop_front_if(|_| first == Some('\0'))).collect()
    })
}

/// INKEY$. Without the `terminal` feature, a terminal's keys arrive only after RETURN.
///
/// After the end of piped stdin it gives "" for a while, and then ends the program that waits in vain.
#[cfg_attr(bas2rs, declare(fatal, needs("terminal")))]
pub fn inkey() -> Result<String> {
    key_comes(GLANCE).map(|_| take_key())
}

/// INPUT$: waits for `count` keys, without echo. Like [`inkey`], it wants the `terminal` feature.
#[cfg_attr(bas2rs, declare(needs("terminal")))]
pub fn input_keys(count: i64) -> Result<String> {
    let mut keys = String::new();
    for _ in 0..argument(count, 1..=255)? {
        while !key_comes(Duration::MAX)? {
            if state::<IdlePolls>().0.get() > 0 {
                return Err(Stop::fatal(Cause::EndOfInput));
            }
        }
        keys.extend(take_key().chars().next());
    }
    Ok(keys)
}

#[cfg(feature = "terminal")]
pub(super) mod raw {
    use super::Keyboard;
    use crate::dialects::microsoft::charset::character;
    use crate::session::keys::{control, in_raw_mode, killed_by, next_key, terminated};
    use crate::session::run::state;
    use crate::session::signals::take_control_c;
    use crate::session::stop::Result;
    use crossterm::event::{KeyCode, KeyEvent};
    use signal_hook::consts::SIGINT;
    use std::time::Duration;

    /// How long a wait may go without noticing a signal.
    const SLICE: Duration = Duration::from_millis(20);

    /// What INKEY$ gives for a key. One without a character is NUL and the PC's scan code.
    pub(super) fn text_of(key: KeyEvent) -> String {
        let scan_code = match (control(key), key.code) {
            // RETURN comes as a line feed if it was pressed between two polls.
            (Some('j'), _) => return "\r".into(),
            (Some(letter), _) => return char::from(letter as u8 & 0x1F).into(),
            (_, KeyCode::Char(typed)) => return typed.into(),
            (_, KeyCode::Tab) => return "\t".into(),
            (_, KeyCode::BackTab) => 15,
            (_, KeyCode::F(number @ 1..=10)) => 58 + number,
            (_, KeyCode::Home) => 71,
            (_, KeyCode::Up) => 72,
            (_, KeyCode::PageUp) => 73,
            (_, KeyCode::Left) => 75,
            (_, KeyCode::Right) => 77,
            (_, KeyCode::End) => 79,
            (_, KeyCode::Down) => 80,
            (_, KeyCode::PageDown) => 81,
            (_, KeyCode::Insert) => 82,
            (_, KeyCode::Delete) => 83,
            _ => return String::new(),
        };
        ['\0', character(scan_code)].iter().collect()
    }

    /// Adds a key to those that wait, unless it is Ctrl-C or a trap takes it.
    pub(crate) fn press(key: Option<KeyEvent>) -> Result {
        if take_control_c() || key.and_then(control) == Some('c') {
            return Err(killed_by(SIGINT));
        }
        let text = key.map(text_of).unwrap_or_default();
        #[cfg(feature = "pc")]
        let text = crate::dialects::microsoft::pc::soft_keys::meaning(text);

        state::<Keyboard>().waiting.borrow_mut().extend(text.chars());
        terminated()
    }

    /// Until one key has been pressed, or `patience` has run out.
    pub(super) fn wait(patience: Duration) -> Result {
        crate::session::terminal::before_waiting()?;
        in_raw_mode(false, || {
            loop {
                let key = next_key(patience.min(SLICE))?;
                press(key)?;
                if key.is_some() || patience <= SLICE {
                    return Ok(());
                }
            }
        })?;
        press(None)
    }
}

#[cfg(test)]
mod tests {
    use crate::dialects::microsoft::testing::*;
    use crate::dialects::microsoft::*;

    #[test]
    fn keys_and_lines_come_from_one_stream() {
        begin();
        typed("a\nbcd");
        assert_eq!([inkey(), input_keys(2), line_input(">")].map(Result::unwrap), ["a", "\rb", "cd"]);
        assert_eq!(stdout(), ">cd\n");
        assert_eq!([input_keys(0), input_keys(1)].map(number_of), [5, 62]);
    }

    #[test]
    fn polling_ends_some_time_after_stdin() {
        begin();
        assert_eq!(inkey().unwrap(), "");
        assert_eq!(std::iter::repeat_with(inkey).map(number_of).find(|&number| number != 0), Some(62));
    }

    #[test]
    fn too_long_a_line_is_cut_with_a_warning() {
        begin();
        typed(&"é".repeat(300));
        assert_eq!((len(&line_input("").unwrap()), stderr().as_str()), (255, "Line buffer overflow\n"));
    }

    #[cfg(feature = "terminal")]
    #[test]
    fn special_keys_have_the_codes_of_a_pc() {
        use crossterm::event::KeyCode::{Backspace, Enter, Esc, F, Up};
        let texts = [Up, F(1), Enter, Esc, Backspace].map(|code| super::raw::text_of(code.into()));
        assert_eq!(texts, ["\0H", "\0;", "\r", "\x1b", "\x08"]);
    }
}
