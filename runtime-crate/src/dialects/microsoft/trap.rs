//! ON ERROR and RESUME.

use super::errors::Error;
#[cfg(feature = "traps")]
use crate::language::attempts;
#[cfg(feature = "original")]
use crate::language::control::Assign;
use crate::session::run::{Scoped, state};
use crate::session::stop::{Reason, Result, Stop};
use std::cell::{Cell, RefCell};

#[derive(Default)]
struct Trap {
    is_armed: Cell<bool>,
    /// The error whose handler is running.
    handling: RefCell<Option<Stop>>,
    number: Cell<u16>,
    line: Cell<u32>,
}

pub(super) fn reset() {
    state::<Trap>().is_armed.set(false);
    state::<Trap>().handling.replace(None);
    state::<Trap>().number.set(0);
    state::<Trap>().line.set(0);
}

pub(super) fn armed() -> bool {
    state::<Trap>().is_armed.get()
}

pub(super) fn handling() -> bool {
    state::<Trap>().handling.with_borrow(Option::is_some)
}

/// ON ERROR GOTO a line.
pub fn trap() {
    state::<Trap>().is_armed.set(true);
}

/// ON ERROR GOTO 0. In a handler it fails with the error being handled, and with that error's line.
#[cfg_attr(bas2rs, declare(stops))]
pub fn clear_trap() -> Result {
    state::<Trap>().is_armed.set(false);
    state::<Trap>().handling.take().map_or(Ok(()), Err)
}

/// Whether the trap takes an error, whose handler is then running. Whatever else stops the program goes on.
#[inline(always)]
pub fn failed(outcome: Result) -> Result<bool> {
    outcome.map(|()| false).or_else(|stop| enter_handler(stop).map(|()| true))
}

/// [`failed`] for statements that have several ways to fail.
#[inline(always)]
pub fn fails(statements: impl FnOnce() -> Result) -> Result<bool> {
    failed(statements())
}

/// Runs a statement under ON ERROR.
#[cfg(feature = "traps")]
pub type Attempt = attempts::Attempt<OnError>;

#[derive(Debug)]
#[cfg(feature = "traps")]
pub enum OnError {}

#[cfg(feature = "traps")]
impl attempts::Trapping for OnError {
    #[inline(always)]
    fn takes(outcome: Result) -> Result<bool> {
        failed(outcome)
    }
}

#[cfg(feature = "original")]
impl Assign for super::original::Single {}
#[cfg(feature = "original")]
impl Assign for super::original::Double {}

#[cold]
fn enter_handler(stop: Stop) -> Result {
    match stop.reason() {
        Reason::Error(fault) if armed() && !handling() => {
            // An error without a number comes from Rust that was written by hand.
            state::<Trap>().number.set(fault.number.unwrap_or(Error::IllegalCall as u16));
            state::<Trap>().line.set(stop.line().unwrap_or(0));
            state::<Trap>().handling.replace(Some(stop));
            Ok(())
        }
        _ => Err(stop),
    }
}

/// RESUME: leaves the handler. ERR becomes 0, and ERL stays.
pub fn resume() -> Result {
    if state::<Trap>().handling.take().is_none() {
        return resume_without_error();
    }
    state::<Trap>().number.set(0);
    Ok(())
}

/// Error 20, which no trap takes.
fn resume_without_error<T>() -> Result<T> {
    Err(Stop::new(Reason::Fatal(Error::ResumeWithout.fault())))
}

/// Follows the program's last line, which is error 19 in a handler.
pub fn ran_off_end() -> Result {
    if handling() { Err(Error::NoResume.into()) } else { Ok(()) }
}

/// ERR.
#[cfg_attr(bas2rs, declare(between(0.0, 255.0)))]
pub fn err() -> i64 {
    state::<Trap>().number.get().into()
}

/// ERL, which can be above 32767.
#[cfg_attr(bas2rs, declare(between(0.0, 65535.0)))]
pub fn erl() -> i64 {
    state::<Trap>().line.get().into()
}

#[cfg(test)]
mod tests {
    use crate::dialects::microsoft::testing::*;
    use crate::dialects::microsoft::*;

    #[test]
    fn a_handler_takes_one_error_at_a_time() {
        assert_eq!(number_of(failed(error(7))), 7);
        trap();
        assert!(failed(error(7).at(30)).unwrap());
        assert_eq!((err(), erl()), (7, 30));
        assert_eq!([number_of(failed(error(9))), number_of(ran_off_end())], [9, 19]);
        resume().unwrap();
        assert_eq!((err(), erl(), number_of(ran_off_end())), (0, 30, 0));
        assert_eq!(number_of(failed(resume())), 20);
        assert!(failed(Err(end())).is_err());
    }

    #[test]
    fn giving_up_reports_the_first_error_at_its_own_line() {
        trap();
        failed(error(5).at(220)).unwrap();
        let stop = clear_trap().at(610).unwrap_err();
        assert_eq!((stop.line(), number_of(failed(Err(stop)))), (Some(220), 5));
    }
}
