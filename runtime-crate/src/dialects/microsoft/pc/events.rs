//! ON KEY and ON TIMER.
//!
//! A program asks for the next event at the head of each loop, and calls the subroutine that is named.

use crate::dialects::microsoft::errors::argument;
use crate::dialects::microsoft::trap;
use crate::session::run::state;
use crate::session::stop::Result;
use std::cell::{Cell, RefCell};

/// The keys are the events from 1 up to this.
const LAST_KEY: usize = 20;
const TIMER: usize = 0;
const DAY: f64 = 86_400.0;

/// What ON, OFF and STOP make of an event.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Trapped {
    /// It calls its subroutine.
    On,
    /// It is not noticed.
    #[default]
    Off,
    /// It is kept until the next ON.
    Stop,
}

#[derive(Default, Clone, Copy)]
struct Event {
    /// The line of its subroutine, or 0.
    line: i64,
    trapped: Trapped,
    has_happened: bool,
}

#[derive(Default)]
struct Events {
    all: RefCell<[Event; LAST_KEY + 1]>,
    /// The event that each unfinished [`next_event`] has found.
    running: RefCell<Vec<Option<usize>>>,
    period: Cell<f64>,
    /// The time of day at which the period began.
    since: Cell<f64>,
}

pub(crate) fn reset() {
    state::<Events>().all.take();
    state::<Events>().running.take();
}

fn seconds() -> Result<f64> {
    #[cfg(feature = "clock")]
    return crate::dialects::microsoft::time::clock::seconds();
    #[cfg(not(feature = "clock"))]
    Ok(crate::session::clock::elapsed_seconds())
}

/// `ON KEY(key) GOSUB line`.
pub fn on_key(key: i64, line: i64) -> Result {
    state::<Events>().all.borrow_mut()[argument(key, 1..=LAST_KEY as i64)?].line = line;
    Ok(())
}

/// `ON TIMER(period) GOSUB line`, with a period in seconds.
#[cfg_attr(bas2rs, declare(needs("clock")))]
pub fn on_timer(period: i64, line: i64) -> Result {
    let events = state::<Events>();
    events.period.set(argument(period, 1..=DAY as i64)? as f64);
    events.since.set(seconds()?);
    events.all.borrow_mut()[TIMER].line = line;
    Ok(())
}

fn switch(index: usize, trapped: Trapped) {
    let events = state::<Events>();
    let event = &mut events.all.borrow_mut()[index];
    if trapped != Trapped::Stop || event.trapped != Trapped::Off {
        event.trapped = trapped;
    }
    event.has_happened &= trapped != Trapped::Off;
}

/// `KEY(key) ON`, OFF or STOP.
#[cfg_attr(bas2rs, declare(needs("terminal")))]
pub fn trap_key(key: i64, trapped: Trapped) -> Result {
    if let key @ 1.. = argument(key, 0..=LAST_KEY as i64)? {
        switch(key, trapped);
    }
    Ok(())
}

/// TIMER ON, OFF or STOP.
pub fn trap_timer(trapped: Trapped) {
    switch(TIMER, trapped);
}

/// Whether a trap takes this key, which the program then never reads.
#[cfg(feature = "terminal")]
pub(super) fn takes_key(key: usize) -> bool {
    let events = state::<Events>();
    let event = &mut events.all.borrow_mut()[key];
    event.has_happened |= event.trapped != Trapped::Off;
    event.trapped != Trapped::Off
}

fn watch(events: &Events) -> Result {
    if events.all.borrow()[TIMER].trapped != Trapped::Off && events.period.get() > 0.0 {
        let now = seconds()?;
        if (now - events.since.get()).rem_euclid(DAY) >= events.period.get() {
            events.since.set(now);
            events.all.borrow_mut()[TIMER].has_happened = true;
        }
    }

    #[cfg(feature = "terminal")]
    if crate::session::keys::available() {
        if events.all.borrow()[1..].iter().all(|key| key.trapped == Trapped::Off) {
            crate::session::keys::release();
        } else {
            crate::dialects::microsoft::keys::raw::press(crate::session::keys::key_in_passing()?)?;
        }
    }
    Ok(())
}

/// The line of the subroutine that is to be called now, or 0. Its event waits until [`end_event`].
#[cfg_attr(bas2rs, declare(stops, between(0.0, 65535.0)))]
pub fn next_event() -> Result<i64> {
    let events = state::<Events>();
    watch(&events)?;

    let mut all = events.all.borrow_mut();
    let is_due = |event: &Event| event.has_happened && event.trapped == Trapped::On && event.line > 0;
    let due = all.iter().position(is_due).filter(|_| !trap::handling());
    events.running.borrow_mut().push(due);

    let Some(event) = due.map(|index| &mut all[index]) else { return Ok(0) };
    (event.trapped, event.has_happened) = (Trapped::Stop, false);
    Ok(event.line)
}

/// The subroutine has returned, so its event is on again, unless it has been turned off meanwhile.
pub fn end_event() {
    let events = state::<Events>();
    if let Some(index) = events.running.borrow_mut().pop().flatten() {
        let trapped = &mut events.all.borrow_mut()[index].trapped;
        *trapped = if *trapped == Trapped::Off { Trapped::Off } else { Trapped::On };
    }
}

#[cfg(all(test, feature = "terminal"))]
mod tests {
    use super::*;

    fn poll() -> i64 {
        let line = next_event().unwrap();
        end_event();
        line
    }

    #[test]
    fn a_key_waits_while_it_is_stopped_or_being_handled() {
        let _folder = crate::dialects::microsoft::testing::begin();
        on_key(2, 500).unwrap();
        assert!(!takes_key(2));

        trap_key(2, Trapped::On).unwrap();
        trap_key(2, Trapped::Stop).unwrap();
        assert!(takes_key(2));
        assert_eq!(poll(), 0);

        trap_key(2, Trapped::On).unwrap();
        assert_eq!(next_event().unwrap(), 500);
        assert!(takes_key(2));
        assert_eq!(poll(), 0);
        end_event();
        assert_eq!([poll(), poll()], [500, 0]);
    }
}
