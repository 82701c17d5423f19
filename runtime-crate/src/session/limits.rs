//! The session's limits on steps and time, and a program's own on processor time.
//!
//! Generated code calls [`tick`] at each step. That only counts down a register; the limits are
//! looked at when it reaches 0, which is made to happen about once a millisecond.

use super::clock::processor_seconds;
use super::fault::Cause;
use super::outcome::RunErrorKind;
use super::registers;
use super::run::{state, with_run};
use super::settings::TimeSource;
use super::stop::{Result, Stop};
use std::cell::Cell;
use std::time::Duration;

const INTERVAL: Duration = Duration::from_millis(1);
const LONGEST_STRIDE: u32 = 1 << 12;
/// The host is slow to tell the processor time.
const PROCESSOR_INTERVAL: Duration = Duration::from_millis(20);

#[derive(Default)]
struct Meter {
    /// With those that the register still has.
    steps: Cell<u64>,
    /// How many steps were last allowed at once.
    stride: Cell<u32>,
    /// Both since the run's start.
    last_look: Cell<Duration>,
    last_processor_look: Cell<Duration>,
    /// In processor seconds.
    deadline: Cell<Option<f64>>,
}

/// Counts a step, which is a pass of a loop or a call of a recursive routine. It fails beyond a limit.
#[inline]
pub fn tick() -> Result {
    registers::with(|registers| match registers.free_steps.get().checked_sub(1) {
        Some(left) => {
            registers.free_steps.set(left);
            Ok(())
        }
        None => look_at_limits(),
    })
}

#[cold]
fn look_at_limits() -> Result {
    let meter = state::<Meter>();
    let (elapsed, step_limit) = with_run(|run| (run.started.elapsed(), run.settings.step_limit));
    let steps_left = step_limit.map_or(u64::MAX, |limit| limit - meter.steps.get());
    if steps_left == 0 {
        return Err(Stop::limit(format!("the limit of {} steps is reached", meter.steps.get())));
    }
    check_time_limit()?;
    if elapsed - meter.last_processor_look.get() >= PROCESSOR_INTERVAL {
        meter.last_processor_look.set(elapsed);
        if is_time_up() {
            return Err(Cause::TimeUp.into());
        }
    }

    let was_quick = elapsed - meter.last_look.replace(elapsed) < INTERVAL;
    let stride = if was_quick { meter.stride.get() * 2 } else { meter.stride.get() / 2 };
    let stride = u64::from(stride.clamp(1, LONGEST_STRIDE)).min(steps_left) as u32;
    meter.stride.set(stride);
    meter.steps.update(|steps| steps + u64::from(stride));
    registers::with(|registers| registers.free_steps.set(stride - 1));
    Ok(())
}

fn check_time_limit() -> Result {
    match with_run(|run| run.settings.time_limit.filter(|&limit| run.started.elapsed() >= limit)) {
        Some(limit) => Err(Stop::limit(format!("the time limit of {limit:?} is reached"))),
        None => Ok(()),
    }
}

/// Pauses for a short `duration`. That counts as a step, so that no wait outlasts a limit.
pub(crate) fn sleep(duration: Duration) -> Result {
    match with_run(|run| run.settings.time.clone()) {
        TimeSource::Own(clock) => clock.sleep(duration),
        _ => std::thread::sleep(duration),
    }
    check_time_limit().and_then(|()| tick())
}

/// Counts a line of input as a step, since a console could answer an INPUT wrongly for ever.
pub(super) fn count_input() -> Result {
    let has_limit = with_run(|run| run.settings.step_limit.is_some() || run.settings.time_limit.is_some());
    if has_limit { check_time_limit().and_then(|()| tick()) } else { Ok(()) }
}

/// Whether a limit of the session has been reported.
pub(crate) fn has_ended_run() -> bool {
    with_run(|run| run.error.borrow().as_ref().is_some_and(|error| error.kind == RunErrorKind::Limit))
}

/// TIME: allows the running program `seconds` more of processor time, which [`tick`] enforces.
pub fn time_limit(seconds: f64) {
    let end = processor_seconds() + seconds;
    state::<Meter>().deadline.update(|deadline| Some(deadline.map_or(end, |earlier| earlier.min(end))));
}

pub(crate) fn is_time_up() -> bool {
    state::<Meter>().deadline.get().is_some_and(|deadline| processor_seconds() >= deadline)
}

/// Runs a program whose own [`time_limit`] ends with it.
pub(crate) fn with_own_time_limit<T>(program: impl FnOnce() -> T) -> T {
    let meter = state::<Meter>();
    let outer = meter.deadline.get();
    let outcome = program();
    meter.deadline.set(outer);
    outcome
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_smallest_time_limit_holds_until_its_program_ends() {
        let _folder = crate::session::testing::begin_plain();
        let stopped = with_own_time_limit(|| {
            [1e6, 0.0, 1e6].into_iter().for_each(time_limit);
            std::iter::repeat_with(tick).find_map(Result::err)
        });
        assert!(stopped.unwrap().to_string().contains("time is up"));
        assert!(!is_time_up());
    }
}
