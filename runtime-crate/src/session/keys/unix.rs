//! The keys of a Unix terminal, from its bytes.
//!
//! crossterm's reader will not do here: once the terminal has hung up, it repeats its read for ever.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;
use rustix::termios::{LocalModes, OptionalActions, Termios, tcgetattr, tcsetattr};
use std::cell::RefCell;
use std::io;
use std::time::Duration;

const ESCAPE: u8 = 0x1B;
/// The bytes of one key come closer together than this, which tells ESC from the start of a sequence.
const GAP: Duration = Duration::from_millis(10);

/// The terminal's settings from before it was told to pass each key on at once, unseen.
#[derive(Default)]
pub(super) struct Hold(RefCell<Option<Termios>>);

impl Hold {
    pub(super) fn begin(&self) -> io::Result<()> {
        if self.0.borrow().is_none() {
            let usual = tcgetattr(io::stdin())?;
            let mut quiet = usual.clone();
            quiet.local_modes -= LocalModes::ECHO | LocalModes::ICANON;
            tcsetattr(io::stdin(), OptionalActions::Now, &quiet)?;
            self.0.replace(Some(usual));
        }
        Ok(())
    }

    pub(super) fn end(&self) {
        if let Some(usual) = self.0.take() {
            // A terminal that has gone away needs no restoring.
            let _ = tcsetattr(io::stdin(), OptionalActions::Now, &usual);
        }
    }
}

impl Drop for Hold {
    fn drop(&mut self) {
        self.end();
    }
}

pub(super) fn read_key(patience: Duration) -> io::Result<Option<KeyEvent>> {
    let Some(first) = read_byte(patience)? else { return Ok(None) };
    // A failure in the middle of a key is met again by the next read.
    Ok(decode(first, std::iter::from_fn(|| read_byte(GAP).ok()?)))
}

/// Takes one byte and no more, so that what follows is still there for a read of a whole line.
fn read_byte(patience: Duration) -> io::Result<Option<u8>> {
    let (stdin, mut byte) = (io::stdin(), [0]);
    let patience = Timespec::try_from(patience).map_err(io::Error::other)?;
    let count = match poll(&mut [PollFd::new(&stdin, PollFlags::IN)], Some(&patience)) {
        Ok(0) => return Ok(None),
        ready => ready.and_then(|_| rustix::io::read(&stdin, &mut byte)),
    };
    match count {
        Ok(0) => Err(io::Error::other("it has hung up")),
        Ok(_) => Ok(Some(byte[0])),
        Err(Errno::INTR | Errno::AGAIN) => Ok(None),
        Err(error) => Err(error.into()),
    }
}

/// The key that starts with `first`. `None` is one that no dialect has a use for.
fn decode(first: u8, mut rest: impl Iterator<Item = u8>) -> Option<KeyEvent> {
    let code = match first {
        ESCAPE => match rest.next() {
            None | Some(ESCAPE) => KeyCode::Esc,
            Some(b'[' | b'O') => sequence(rest)?,
            // Alt and a key.
            Some(other) => return decode(other, rest),
        },
        b'\r' => KeyCode::Enter,
        b'\t' => KeyCode::Tab,
        0x7F => KeyCode::Backspace,
        ..b' ' => {
            let letter = char::from(first | 0x40).to_ascii_lowercase();
            return Some(KeyEvent::new(KeyCode::Char(letter), KeyModifiers::CONTROL));
        }
        _ => {
            let length = first.leading_ones().max(1) as usize;
            let bytes: Vec<u8> = std::iter::once(first).chain(rest).take(length).collect();
            KeyCode::Char(std::str::from_utf8(&bytes).ok()?.chars().next()?)
        }
    };
    Some(code.into())
}

/// The key of an escape sequence: numbers, of which only the first counts, and a last character.
fn sequence(mut rest: impl Iterator<Item = u8>) -> Option<KeyCode> {
    let mut numbers = String::new();
    let last = loop {
        match rest.next()? {
            byte @ b'0'..=b'?' => numbers.push(byte.into()),
            last => break last,
        }
    };
    let number: u8 = numbers.split(';').next()?.parse().unwrap_or(0);

    Some(match (last, number) {
        (b'A', _) => KeyCode::Up,
        (b'B', _) => KeyCode::Down,
        (b'C', _) => KeyCode::Right,
        (b'D', _) => KeyCode::Left,
        (b'Z', _) => KeyCode::BackTab,
        (b'H', _) | (b'~', 1 | 7) => KeyCode::Home,
        (b'F', _) | (b'~', 4 | 8) => KeyCode::End,
        (b'~', 2) => KeyCode::Insert,
        (b'~', 3) => KeyCode::Delete,
        (b'~', 5) => KeyCode::PageUp,
        (b'~', 6) => KeyCode::PageDown,
        (b'P'..=b'S', _) => KeyCode::F(last - b'P' + 1),
        (b'~', 11..=15) => KeyCode::F(number - 10),
        (b'~', 17..=21) => KeyCode::F(number - 11),
        // The Linux console's F1 to F5.
        (b'[', _) => KeyCode::F(rest.next().filter(|letter| (b'A'..=b'E').contains(letter))? - b'A' + 1),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn keys(bytes: &[u8]) -> Vec<Option<KeyEvent>> {
        let mut bytes = bytes.iter().copied();
        std::iter::from_fn(|| Some(decode(bytes.next()?, &mut bytes))).collect()
    }

    #[test]
    fn each_key_takes_its_own_bytes_and_no_more() {
        use KeyCode::*;
        let typed = "aé\r\x7f\x1b[A\x1bOD\x1b[1;5C\x1b[6~\x1bOQ\x1b[21~\x1b[[E\x1bx\x1b";
        let expected = [
            Char('a'),
            Char('é'),
            Enter,
            Backspace,
            Up,
            Left,
            Right,
            PageDown,
            F(2),
            F(10),
            F(5),
            Char('x'),
            Esc,
        ];
        assert_eq!(keys(typed.as_bytes()), expected.map(|code| Some(code.into())));
    }

    #[test]
    fn control_characters_are_their_letters() {
        let letters = keys(b"\x03\x04\n").into_iter().flatten().filter_map(crate::session::keys::control);
        assert_eq!(letters.collect::<String>(), "cdj");
    }

    #[test]
    fn an_unknown_or_broken_key_is_passed_over() {
        assert_eq!(keys(b"\x1b[999~\x80z\x1b["), [None, None, Some(KeyCode::Char('z').into()), None]);
    }
}
