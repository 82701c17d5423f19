//! The time of day and the TIME statement's limit.

use crate::session::clock::processor_seconds;
use crate::session::profile::Cause;
use crate::session::stop::Result;
use std::cell::Cell;
use std::sync::Once;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::time::Duration;

/// A thread counts these, so that a loop need not ask the host for the time at every pass.
static BEATS: AtomicU32 = AtomicU32::new(0);

thread_local! {
    /// In processor seconds.
    static DEADLINE: Cell<f64> = const { Cell::new(f64::INFINITY) };
    static SEEN: Cell<u32> = const { Cell::new(0) };
}

/// TIME: allows the running program `seconds` more of processor time, which [`tick`] enforces.
pub fn time_limit(seconds: f64) {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        let beat = || {
            loop {
                std::thread::sleep(Duration::from_millis(20));
                BEATS.fetch_add(1, Relaxed);
            }
        };
        if let Err(error) = std::thread::Builder::new().spawn(beat) {
            crate::session::terminal::message(&format!("the time limit cannot be kept: {error}"));
        }
    });
    DEADLINE.set(DEADLINE.get().min(processor_seconds() + seconds));
}

/// Fails once the time limit has passed. It costs one comparison.
#[inline]
pub fn tick() -> Result {
    let beats = BEATS.load(Relaxed);
    if beats == SEEN.get() { Ok(()) } else { look_at_the_clock(beats) }
}

#[cold]
fn look_at_the_clock(beats: u32) -> Result {
    SEEN.set(beats);
    if is_up() { Err(Cause::TimeUp.into()) } else { Ok(()) }
}

pub(crate) fn is_up() -> bool {
    DEADLINE.get().is_finite() && processor_seconds() >= DEADLINE.get()
}

/// Runs a program whose own limit ends with it.
pub(crate) fn with_own_limit<T>(program: impl FnOnce() -> T) -> T {
    let outer = DEADLINE.get();
    let outcome = program();
    DEADLINE.set(outer);
    outcome
}

/// CLK$: the time of day as `hh:mm:ss`. Needs the feature `clock`.
#[cfg(feature = "clock")]
pub fn clk() -> Result<String> {
    formatted_now("%H:%M:%S")
}

#[cfg(feature = "clock")]
pub(crate) fn formatted_now(form: &str) -> Result<String> {
    Ok(crate::session::clock::now()?.strftime(form).to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_smallest_limit_holds_until_its_program_ends() {
        let stopped = with_own_limit(|| {
            [1e6, 0.0, 1e6].into_iter().for_each(time_limit);
            std::iter::repeat_with(tick).find_map(Result::err)
        });
        assert!(stopped.unwrap().to_string().contains("time is up"));
        assert!(!is_up());
    }
}
