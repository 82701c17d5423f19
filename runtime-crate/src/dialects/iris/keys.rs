//! INPUT's line editing on a real terminal.

use super::errors::Error;
use super::interrupt::{POLL, interrupted};
use crate::session::fault::Cause;
use crate::session::keys::{control, in_raw_mode, killed_by, next_key, put_back, terminated};
use crate::session::stop::{Result, Stop};
use crate::session::terminal;
use crossterm::event::KeyCode;
use signal_hook::consts::SIGINT;
use std::time::Duration;

pub(super) use crate::session::keys::available;

/// Reads until RETURN, or until there are `limit` characters.
pub(super) fn read_line(limit: usize) -> Result<String> {
    in_raw_mode(super::control::trapping(), || edit_line(limit))
}

fn edit_line(limit: usize) -> Result<String> {
    let mut line = String::new();
    while line.len() < limit {
        terminal::before_waiting()?;
        terminated()?;
        interrupted()?;
        let Some(key) = next_key(POLL)? else { continue };
        match (control(key), key.code) {
            (Some('m' | 'j'), _) => return Ok(line),
            (Some('c'), _) if super::control::trapping() => return Err(super::control::control_c().into()),
            (Some('c'), _) => return Err(killed_by(SIGINT)),
            (Some('['), _) => return Err(Error::Interrupt.into()),
            (Some('d'), _) if super::control::trapping() => return Err(Error::Interrupt.into()),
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
    put_back(next_key(Duration::ZERO)?.filter(|&key| !matches!(control(key), Some('m' | 'j'))));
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
