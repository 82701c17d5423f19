//! The stacks of FOR and FN, and the trap of IF ERR.

use super::errors::Error;
use crate::language::attempts;
use crate::session::run::state;
#[cfg(feature = "interrupt")]
use crate::session::signals::catch_control_c;
use crate::session::stop::{Reason, Result};
use std::cell::Cell;

const DEEPEST_FOR: usize = 8;
const DEEPEST_FUNCTION: u32 = 5;

#[derive(Default)]
struct Control {
    open_functions: Cell<u32>,
    /// The mode of the IF ERR in force.
    trap: Cell<Option<i64>>,
    last_error: Cell<(u16, u32)>,
}

/// Forgets what belongs to the program that is chaining away.
pub(super) fn reset() {
    state::<Control>().last_error.set((0, 0));
    clear_trap();
}

/// A user function's call, which lasts until it is dropped.
#[derive(Debug)]
pub struct FunctionLevel(());

/// Enters a user function. The sixth is error 31.
pub fn enter_function() -> Result<FunctionLevel> {
    if state::<Control>().open_functions.get() == DEEPEST_FUNCTION {
        return Err(Error::FunctionsTooDeep.into());
    }
    state::<Control>().open_functions.set(state::<Control>().open_functions.get() + 1);
    Ok(FunctionLevel(()))
}

impl Drop for FunctionLevel {
    fn drop(&mut self) {
        state::<Control>().open_functions.set(state::<Control>().open_functions.get() - 1);
    }
}

/// The open loops of a program whose FORs and NEXTs pair only at run time.
#[derive(Debug, Clone, Default)]
pub struct ForStack(Vec<(&'static str, i64)>);

impl ForStack {
    /// FOR: opens loop `id`, in place of an older one of the same variable. The ninth is error 18.
    pub fn push(&mut self, variable: &'static str, id: i64) -> Result {
        self.0.retain(|open| open.0 != variable);
        if self.0.len() == DEEPEST_FOR {
            return Err(Error::ForsTooDeep.into());
        }
        self.0.push((variable, id));
        Ok(())
    }

    /// NEXT: the id of the variable's loop, which stays open while those above it are dropped.
    /// Without such a loop it is error 20.
    #[inline]
    pub fn next(&mut self, variable: &str) -> Result<i64> {
        let index = self.0.iter().rposition(|open| open.0 == variable).ok_or(Error::NextWithoutFor)?;
        self.0.truncate(index + 1);
        Ok(self.0[index].1)
    }

    /// Closes the innermost loop, when it has run out or has no passes.
    pub fn pop(&mut self) {
        self.0.pop();
    }
}

/// `IF ERR mode statement`. Under a mode other than 0, Ctrl-C is error 199 instead of 99.
#[cfg_attr(bas2rs, declare(needs("interrupt")))]
pub fn trap(mode: i64) {
    state::<Control>().trap.set(Some(mode));
    #[cfg(feature = "interrupt")]
    catch_control_c(true);
}

/// IF ERR without a statement.
pub fn clear_trap() {
    state::<Control>().trap.set(None);
    #[cfg(feature = "interrupt")]
    catch_control_c(false);
}

pub(super) fn trapping() -> bool {
    state::<Control>().trap.get().is_some()
}

#[cfg(feature = "interrupt")]
pub(super) fn control_c() -> Error {
    if state::<Control>().trap.get().unwrap_or(0) == 0 { Error::Interrupt } else { Error::ControlC }
}

/// SPC(8) and SPC(10).
pub(super) fn last_error() -> (u16, u32) {
    state::<Control>().last_error.get()
}

/// Whether the trap takes an error, which it then records. Whatever else stops the program goes on.
#[inline(always)]
pub fn failed(outcome: Result) -> Result<bool> {
    #[cold]
    fn record(stop: crate::session::stop::Stop) -> Result {
        match stop.reason() {
            Reason::Error(fault) if trapping() => {
                // An error without a number comes from a CALL written by hand.
                state::<Control>().last_error.set((fault.number.unwrap_or(38), stop.line().unwrap_or(0)));
                Ok(())
            }
            _ => Err(stop),
        }
    }
    outcome.map(|()| false).or_else(|stop| record(stop).map(|()| true))
}

/// [`failed`] for statements that have several ways to fail.
#[inline(always)]
pub fn fails(statements: impl FnOnce() -> Result) -> Result<bool> {
    failed(statements())
}

/// Runs a statement under IF ERR.
pub type Attempt = attempts::Attempt<IfErr>;

#[derive(Debug)]
pub enum IfErr {}

impl attempts::Trapping for IfErr {
    #[inline(always)]
    fn takes(outcome: Result) -> Result<bool> {
        failed(outcome)
    }
}

/// STOP: says where, and ends the program.
pub fn stop<T>(line: u32) -> Result<T> {
    crate::session::terminal::message(&format!("STOP AT {line}"));
    Err(crate::language::control::end())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialects::iris::errors::number_of;
    use crate::dialects::iris::{At, end, overflow};

    #[test]
    fn for_replaces_only_its_own_entry_and_next_drops_those_above() {
        let mut loops = ForStack::default();
        for (id, variable) in (0..).zip(["I", "J", "K", "I"]) {
            loops.push(variable, id).unwrap();
        }
        assert_eq!(["I", "K"].map(|variable| loops.next(variable).unwrap()), [3, 2]);
        assert_eq!(number_of(loops.next("I")), 20);
        let opened = ["A", "B", "C", "D", "E", "F", "G"].map(|variable| number_of(loops.push(variable, 0)));
        assert_eq!(opened, [0, 0, 0, 0, 0, 0, 18]);
    }

    #[test]
    fn functions_nest_five_deep() {
        assert_eq!(std::iter::from_fn(|| enter_function().ok()).collect::<Vec<_>>().len(), 5);
        assert!(enter_function().is_ok());
    }

    #[test]
    fn only_an_armed_trap_takes_errors_and_it_takes_nothing_else() {
        assert_eq!(number_of(failed(overflow())), 15);
        trap(0);
        assert!(failed(overflow().at(70)).unwrap());
        assert_eq!(last_error(), (15, 70));
        assert!(!failed(Ok(())).unwrap());
        assert!(failed(Err(end())).is_err());
        clear_trap();
    }
}
