//! Ctrl-C as an error. Without the `interrupt` feature it ends the process, trap or no trap.

use crate::session::stop::Result;
use std::time::{Duration, Instant};

/// How long a wait may go without noticing Ctrl-C.
pub(super) const POLL: Duration = Duration::from_millis(20);

/// Error 99 or 199 if Ctrl-C was pressed under IF ERR. It never fails without the `interrupt` feature.
#[inline(always)]
pub fn interrupted() -> Result {
    #[cfg(feature = "interrupt")]
    if crate::session::signals::take_control_c() {
        return Err(super::control::control_c().into());
    }
    Ok(())
}

/// Repeats `attempt` until it gives something or `tenths` of a second have passed, for ever if `None`.
pub(super) fn wait_for<T>(
    tenths: Option<u64>,
    mut attempt: impl FnMut() -> Result<Option<T>>,
) -> Result<Option<T>> {
    let (start, mut pause) = (Instant::now(), Duration::from_micros(50));
    // The session's clock may let a pause pass at once.
    let mut slept = Duration::ZERO;
    let patience = tenths.map_or(Duration::MAX, |tenths| Duration::from_millis(tenths.saturating_mul(100)));
    loop {
        let (outcome, left) = (attempt()?, patience.saturating_sub(start.elapsed().max(slept)));
        if outcome.is_some() || left.is_zero() {
            return Ok(outcome);
        }
        crate::session::terminal::before_waiting()?;
        crate::session::limits::sleep(pause.min(left))?;
        slept += pause.min(left);
        interrupted()?;
        pause = POLL.min(pause * 2);
    }
}

#[cfg(not(feature = "interrupt"))]
pub(super) use crate::session::terminal::next_line;

/// Reads a line, unless Ctrl-C comes first.
#[cfg(feature = "interrupt")]
pub(super) fn next_line() -> Result<Option<crate::session::terminal::Typed>> {
    crate::session::terminal::next_line_unless(interrupted, POLL)
}
