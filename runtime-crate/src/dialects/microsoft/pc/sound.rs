//! BEEP, SOUND and PLAY. There is no music: a terminal gets its bell and the pause, and a pipe nothing.

use crate::dialects::microsoft::errors::{Error, argument};
use crate::dialects::microsoft::numeral::Printable;
use crate::dialects::microsoft::screen;
use crate::session::limits;
use crate::session::run::state;
use crate::session::stop::Result;
use crate::session::terminal::{self, is_screen, with_page};
use std::cell::Cell;
use std::time::Duration;

const TICKS_IN_SECOND: f64 = 18.2;
/// Programs pause with a pitch that nobody hears.
const HIGHEST_HEARD: i64 = 20_000;

fn ring(is_heard: bool, seconds: f64) -> Result {
    if !is_screen() {
        return Ok(());
    }
    if is_heard {
        with_page(|page| screen::send(page, "\x07"));
    }
    terminal::before_waiting()?;

    let slices = (seconds * 20.0).ceil();
    (0..slices as u64).try_for_each(|_| limits::sleep(Duration::from_secs_f64(seconds / slices)))
}

/// BEEP.
#[cfg_attr(bas2rs, declare(stops))]
pub fn beep() -> Result {
    ring(true, 0.0)
}

/// SOUND, for so many ticks of the PC's clock.
#[cfg_attr(bas2rs, declare(takes_whole))]
pub fn sound(hertz: i64, ticks: impl Printable) -> Result {
    let ticks = ticks.into_printed().value;
    if hertz != 0 {
        argument(hertz, 37..=32767)?;
    }
    if !(0.0..=65535.0).contains(&ticks) {
        return Err(Error::IllegalCall.into());
    }
    ring(ticks > 0.0 && (1..HIGHEST_HEARD).contains(&hertz), ticks / TICKS_IN_SECOND)
}

/// What lasts from one PLAY to the next.
#[derive(Clone, Copy)]
struct Player {
    /// Quarter notes in a minute.
    tempo: u32,
    /// A note is this part of a whole one.
    length: u32,
    is_in_background: bool,
}

impl Default for Player {
    fn default() -> Self {
        Self { tempo: 120, length: 4, is_in_background: false }
    }
}

/// PLAY.
pub fn play(tune: &str) -> Result {
    let mut player = state::<Cell<Player>>().get();
    let unplayable = || Error::IllegalCall.because(format_args!("{tune:?} is no tune"));
    let seconds = player.duration(&tune.replace(' ', "").to_ascii_uppercase()).ok_or_else(unplayable)?;

    state::<Cell<Player>>().set(player);
    ring(seconds > 0.0, if player.is_in_background { 0.0 } else { seconds })
}

/// Takes a command's number off the tune. One that is in a variable is out of reach, and counts as left out.
fn number(rest: &mut &str) -> Option<u32> {
    if rest.starts_with('=') {
        *rest = after_name(rest);
        return None;
    }
    let digits;
    (digits, *rest) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len()));
    (!digits.is_empty()).then(|| digits.parse().unwrap_or(u32::MAX))
}

fn after_name(rest: &str) -> &str {
    rest.split_once(';').map_or("", |(_, after)| after)
}

impl Player {
    /// In seconds. `None` is a tune that has an error.
    fn duration(&mut self, mut rest: &str) -> Option<f64> {
        let mut seconds = 0.0;
        while let Some(command) = rest.chars().next() {
            rest = &rest[command.len_utf8()..];
            let within = |rest: &mut &str, low, high, usual| {
                number(rest).map_or(Some(usual), |value| (low..=high).contains(&value).then_some(value))
            };
            match command {
                'A'..='G' | 'P' => {
                    rest = rest.strip_prefix(['#', '+', '-']).unwrap_or(rest);
                    let length = within(&mut rest, 0, 64, self.length)?;
                    seconds += self
                        .note(if length == 0 && command != 'P' { self.length } else { length }, &mut rest);
                }
                'N' => seconds += within(&mut rest, 0, 84, 0).map(|_| self.note(self.length, &mut rest))?,
                'L' => self.length = within(&mut rest, 1, 64, self.length)?,
                'T' => self.tempo = within(&mut rest, 32, 255, self.tempo)?,
                'O' => _ = within(&mut rest, 0, 6, 0)?,
                'M' => {
                    self.is_in_background =
                        rest.starts_with('B') || (self.is_in_background && !rest.starts_with('F'));
                    rest = rest.strip_prefix(['B', 'F', 'L', 'N', 'S'])?;
                }
                'X' => rest = after_name(rest),
                '<' | '>' | ';' => {}
                _ => return None,
            }
        }
        Some(seconds)
    }

    /// The seconds of a note, with the dots that follow it.
    fn note(&self, length: u32, rest: &mut &str) -> f64 {
        let dots = rest.len() - rest.trim_start_matches('.').len();
        *rest = &rest[dots..];
        if length == 0 {
            0.0
        } else {
            240.0 / f64::from(self.tempo * length) * 1.5_f64.powi(dots.min(8) as i32)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tune_lasts_as_long_as_its_notes() {
        let lasts = |tune| Player::default().duration(tune);
        assert_eq!(lasts("O3C#D8P2"), Some(0.5 + 0.25 + 1.0));
        assert_eq!(lasts("T240L2E.MLN30"), Some(0.75 + 0.5));
        assert_eq!(lasts("XA$;L=N;C"), Some(0.5));
        assert_eq!([lasts("H"), lasts("T10"), lasts("MX")], [None; 3]);
    }
}
