//! Typed lines and single keys.
//!
//! Piped stdin is a stream of keys in which each line ends with RETURN.

use super::errors::{Error, argument};
use super::screen;
use super::text::{LONGEST, split};
use crate::session::fault::Cause;
use crate::session::run::{Scoped, state};
use crate::session::stop::{Result, Stop};
use crate::session::terminal::{self, Typed, with_page};
use std::cell::{Cell, RefCell};
use std::collections::VecDeque;

/// After the end of stdin, INKEY$ finds no key this many times before it gives up.
const MOST_IDLE_POLLS: u32 = 100_000;

#[derive(Default)]
struct Keyboard {
    /// The rest of a line from which single keys have been taken, with its RETURN.
    pending: RefCell<VecDeque<char>>,
    idle_polls: Cell<u32>,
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

fn next_line() -> Result<Typed> {
    let mut pending = state::<Keyboard>().pending.take();
    if pending.pop_back().is_some() {
        return Ok(Typed { text: pending.into_iter().collect(), shown: false });
    }
    terminal::next_line()?.ok_or_else(|| Stop::fatal(Cause::EndOfInput))
}

/// Prompts and reads a line. As from the screen editor, it comes without blanks at its end.
pub(super) fn ask(prompt: &str, stay_on_line: bool) -> Result<String> {
    with_page(|page| screen::show(page, prompt));
    let Typed { mut text, shown } = next_line()?;
    with_page(|page| {
        let width = text.chars().count();
        if shown {
            return screen::after_echo(page, stay_on_line.then_some(page.column + width));
        }
        page.put(text.as_bytes(), width);
        if !stay_on_line {
            page.end_line();
        }
    });
    text.truncate(text.trim_end_matches([' ', '\t']).len());
    if let (kept, lost) = split(&text, LONGEST)
        && !lost.is_empty()
    {
        Error::LineTooLong.warn(None);
        text.truncate(kept.len());
    }
    Ok(text)
}

/// The next key of stdin's lines. `None` is their end.
fn key_of_line() -> Result<Option<char>> {
    if state::<Keyboard>().pending.with_borrow(VecDeque::is_empty)
        && let Some(typed) = terminal::next_line()?
    {
        state::<Keyboard>().pending.replace(typed.text.chars().chain(['\r']).collect());
    }
    Ok(state::<Keyboard>().pending.with_borrow_mut(VecDeque::pop_front))
}

/// INKEY$. Without the `terminal` feature, a terminal's keys arrive only after RETURN.
///
/// After the end of piped stdin it gives "" for a while, and then ends the program that waits in vain.
#[cfg_attr(bas2rs, declare(needs("terminal")))]
pub fn inkey() -> Result<String> {
    #[cfg(feature = "terminal")]
    if raw::available() {
        return raw::poll();
    }
    if let Some(key) = key_of_line()? {
        return Ok(key.into());
    }
    state::<Keyboard>().idle_polls.set(state::<Keyboard>().idle_polls.get() + 1);
    if state::<Keyboard>().idle_polls.get() > MOST_IDLE_POLLS {
        Err(Stop::fatal(Cause::EndOfInput))
    } else {
        Ok(String::new())
    }
}

/// INPUT$: waits for `count` keys, without echo. Like [`inkey`], it wants the `terminal` feature.
#[cfg_attr(bas2rs, declare(needs("terminal")))]
pub fn input_keys(count: i64) -> Result<String> {
    let count = argument(count, 1..=255)?;
    #[cfg(feature = "terminal")]
    if raw::available() {
        return raw::wait_for(count);
    }
    (0..count).map(|_| key_of_line()?.ok_or_else(|| Stop::fatal(Cause::EndOfInput))).collect()
}

#[cfg(feature = "terminal")]
mod raw {
    use crate::dialects::microsoft::charset::character;
    use crate::session::keys::{control, in_raw_mode, killed_by, next_key, terminated};
    use crate::session::signals::take_control_c;
    use crate::session::stop::Result;
    use crossterm::event::{KeyCode, KeyEvent};
    use signal_hook::consts::SIGINT;
    use std::time::Duration;

    pub(super) fn available() -> bool {
        crate::session::keys::available()
    }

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

    fn next(patience: Duration) -> Result<String> {
        let key = next_key(patience)?;
        if take_control_c() || key.and_then(control) == Some('c') {
            return Err(killed_by(SIGINT));
        }
        terminated().map(|()| key.map(text_of).unwrap_or_default())
    }

    fn reading(read: impl FnOnce() -> Result<String>) -> Result<String> {
        crate::session::terminal::before_waiting()?;
        let keys = in_raw_mode(false, read);
        if take_control_c() { Err(killed_by(SIGINT)) } else { keys }
    }

    /// The short wait keeps a polling loop in raw mode, where keys are not echoed, and off the processor.
    pub(super) fn poll() -> Result<String> {
        reading(|| next(Duration::from_millis(2)))
    }

    pub(super) fn wait_for(count: usize) -> Result<String> {
        reading(|| {
            let keys = std::iter::repeat_with(|| next(Duration::from_millis(20)));
            keys.filter_map(|key| key.map(|key| key.chars().next()).transpose()).take(count).collect()
        })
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
