//! A real terminal, read key by key. It is in raw mode only while an INPUT waits.

use super::errors::Error;
use super::interrupt::{Catcher, POLL, interrupted};
use crate::profile::Cause;
use crate::stop::{Reason, Result, Stop};
use crate::terminal;
use crossterm::event::{self, Event, KeyCode, KeyEvent, KeyModifiers};
use signal_hook::consts::{SIGINT, SIGTERM};
use std::cell::Cell;
use std::io::{self, IsTerminal};
use std::sync::LazyLock;
use std::time::Duration;

/// SIGTERM would otherwise end the process with the terminal still raw.
static TERMINATION: LazyLock<Catcher> = LazyLock::new(|| Catcher::new(SIGTERM));

thread_local! {
    /// A key that was looked at but not used.
    static WAITING: Cell<Option<KeyEvent>> = const { Cell::new(None) };
}

pub(super) fn available() -> bool {
    io::stdin().is_terminal() && io::stdout().is_terminal()
}

fn unusable(error: io::Error) -> Stop {
    Stop::host(format!("cannot read the terminal: {error}"))
}

struct RawMode;

impl RawMode {
    fn enter() -> Result<Self> {
        let mode = Self;
        TERMINATION.catch(true);
        super::interrupt::catch(true);
        crossterm::terminal::enable_raw_mode().map_err(unusable)?;
        Ok(mode)
    }
}

impl Drop for RawMode {
    fn drop(&mut self) {
        // A terminal that has gone away needs no restoring.
        let _ = crossterm::terminal::disable_raw_mode();
        super::interrupt::catch(super::control::trapping());
        TERMINATION.catch(false);
    }
}

fn next_key(patience: Duration) -> Result<Option<KeyEvent>> {
    if let Some(key) = WAITING.take() {
        return Ok(Some(key));
    } else if !event::poll(patience).map_err(unusable)? {
        return Ok(None);
    }
    Ok(match event::read().map_err(unusable)? {
        Event::Key(key) if !key.is_release() => Some(key),
        _ => None,
    })
}

/// The control character that a key stands for, as its letter.
fn control(key: KeyEvent) -> Option<char> {
    match key.code {
        KeyCode::Enter => Some('m'),
        KeyCode::Backspace => Some('h'),
        KeyCode::Esc => Some('['),
        KeyCode::Char(letter) if key.modifiers.contains(KeyModifiers::CONTROL) => Some(letter),
        _ => None,
    }
}

/// Reads until RETURN, or until there are `limit` characters.
pub(super) fn read_line(limit: usize) -> Result<String> {
    let line = RawMode::enter().and_then(|_raw| edit_line(limit));
    terminated().and(line)
}

fn terminated() -> Result {
    if TERMINATION.take() { Err(killed_by(SIGTERM)) } else { Ok(()) }
}

/// Ends the run with the status that a shell gives for `signal`.
fn killed_by(signal: i32) -> Stop {
    Stop::new(Reason::Exit(128 + signal as u8))
}

fn edit_line(limit: usize) -> Result<String> {
    let mut line = String::new();
    while line.len() < limit {
        terminal::flush()?;
        terminated()?;
        interrupted()?;
        let Some(key) = next_key(POLL)? else { continue };
        match (control(key), key.code) {
            (Some('m' | 'j'), _) => return Ok(line),
            (Some('c'), _) if super::control::trapping() => return Err(super::control::control_c().into()),
            (Some('c'), _) => return Err(killed_by(SIGINT)),
            (Some('['), _) => return Err(Error::Interrupt.into()),
            (Some('d'), _) if line.is_empty() => return Err(Stop::fatal(Cause::EndOfInput)),
            (Some('h'), _) => erase(&mut line, 1),
            (Some('u' | 'x'), _) => erase(&mut line, usize::MAX),
            (None, KeyCode::Char(typed @ ' '..='~')) => {
                line.push(typed);
                terminal::with_page(|page| page.put(&[typed as u8], 1));
            }
            _ => terminal::with_page(|page| page.put(b"\x07", 0)),
        }
    }
    WAITING.set(next_key(Duration::ZERO)?.filter(|&key| !matches!(control(key), Some('m' | 'j'))));
    terminal::flush()?;
    Ok(line)
}

fn erase(line: &mut String, count: usize) {
    for _ in std::iter::from_fn(|| line.pop()).take(count) {
        terminal::with_page(|page| {
            page.put(b"\x08 \x08", 0);
            page.column -= 1;
        });
    }
}
