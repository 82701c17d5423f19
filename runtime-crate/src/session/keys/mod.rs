//! A real terminal, read key by key. It is in raw mode only while a statement waits for keys.

#[cfg(unix)]
mod unix;

use crate::session::run::{state, with_run};
use crate::session::signals::{Catcher, catch_control_c};
use crate::session::stop::{Reason, Result, Stop};
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use signal_hook::consts::SIGTERM;
use std::cell::Cell;
use std::io;
use std::sync::LazyLock;
use std::time::Duration;
#[cfg(unix)]
use unix::read_key;

/// SIGTERM would otherwise end the process with the terminal still raw.
static TERMINATION: LazyLock<Catcher> = LazyLock::new(|| Catcher::new(SIGTERM));

#[derive(Default)]
struct Unused {
    /// A key that was looked at but not used.
    key: Cell<Option<KeyEvent>>,
    is_held: Cell<bool>,
}

pub(crate) fn available() -> bool {
    with_run(|run| run.settings.owns_process && run.is_screen && run.shows_typing)
}

fn unusable(error: io::Error) -> Stop {
    Stop::host(format!("cannot read the terminal: {error}"))
}

struct RawMode {
    keep_catching: bool,
}

impl RawMode {
    fn enter(keep_catching: bool) -> Result<Self> {
        let mode = Self { keep_catching };
        TERMINATION.catch(true);
        catch_control_c(true);
        crossterm::terminal::enable_raw_mode().map_err(unusable)?;
        Ok(mode)
    }
}

impl Drop for RawMode {
    fn drop(&mut self) {
        // A terminal that has gone away needs no restoring.
        let _ = crossterm::terminal::disable_raw_mode();
        let is_held = state::<Unused>().is_held.get();
        catch_control_c(self.keep_catching || is_held);
        TERMINATION.catch(is_held);
    }
}

/// Waits up to `patience` for a key. A terminal that has gone away ends the run.
pub(crate) fn next_key(patience: Duration) -> Result<Option<KeyEvent>> {
    state::<Unused>().key.take().map_or_else(|| read_key(patience).map_err(unusable), |key| Ok(Some(key)))
}

#[cfg(not(unix))]
fn read_key(patience: Duration) -> io::Result<Option<KeyEvent>> {
    if !crossterm::event::poll(patience)? {
        return Ok(None);
    }
    Ok(crossterm::event::read()?.as_key_event().filter(|key| !key.is_release()))
}

/// The control character that a key stands for, as its letter.
pub(crate) fn control(key: KeyEvent) -> Option<char> {
    match key.code {
        KeyCode::Enter => Some('m'),
        KeyCode::Backspace => Some('h'),
        KeyCode::Esc => Some('['),
        KeyCode::Char(letter) if key.modifiers.contains(KeyModifiers::CONTROL) => Some(letter),
        _ => None,
    }
}

/// Runs `read` in raw mode. SIGINT is caught meanwhile, and afterwards too if `keep_catching`.
pub(crate) fn in_raw_mode<T>(keep_catching: bool, read: impl FnOnce() -> Result<T>) -> Result<T> {
    let outcome = RawMode::enter(keep_catching).and_then(|_raw| read());
    terminated().and(outcome)
}

/// A key that has been pressed while the program was busy. Until [`release`], no key is echoed.
pub(crate) fn key_in_passing() -> Result<Option<KeyEvent>> {
    #[cfg(unix)]
    state::<unix::Hold>().begin().map_err(unusable)?;
    TERMINATION.catch(true);
    catch_control_c(true);
    state::<Unused>().is_held.set(true);
    next_key(Duration::ZERO)
}

/// Gives the terminal back its own editing of lines.
pub(crate) fn release() {
    if state::<Unused>().is_held.take() {
        #[cfg(unix)]
        state::<unix::Hold>().end();
        catch_control_c(false);
        TERMINATION.catch(false);
    }
}

/// Leaves a key for the next [`next_key`].
pub(crate) fn put_back(key: Option<KeyEvent>) {
    state::<Unused>().key.set(key);
}

pub(crate) fn terminated() -> Result {
    if TERMINATION.take() { Err(killed_by(SIGTERM)) } else { Ok(()) }
}

/// Ends the run with the status that a shell gives for `signal`.
pub(crate) fn killed_by(signal: i32) -> Stop {
    Stop::new(Reason::Exit(128 + signal as u8))
}
