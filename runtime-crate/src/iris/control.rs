//! The stacks of FOR, GOSUB and FN, and the trap of IF ERR.

use super::decimal::Decimal;
use super::errors::Error;
use super::interrupt;
use crate::stop::{Reason, Result};
use std::cell::Cell;

pub use crate::attempt::attempt;

const DEEPEST_FOR: usize = 8;
const DEEPEST_GOSUB: u32 = 8;
const DEEPEST_FUNCTION: u32 = 5;

thread_local! {
    static GOSUBS: Cell<u32> = const { Cell::new(0) };
    static FUNCTIONS: Cell<u32> = const { Cell::new(0) };
    /// The mode of the IF ERR in force.
    static TRAP: Cell<Option<i64>> = const { Cell::new(None) };
    static LAST_ERROR: Cell<(u16, u32)> = const { Cell::new((0, 0)) };
}

/// Forgets what belongs to the program that is chaining away.
pub(super) fn reset() {
    GOSUBS.set(0);
    LAST_ERROR.set((0, 0));
    clear_trap();
}

/// Counts a GOSUB. The ninth is error 16.
#[inline]
pub fn enter_gosub() -> Result {
    if GOSUBS.get() == DEEPEST_GOSUB {
        return Err(Error::GosubsTooDeep.into());
    }
    GOSUBS.set(GOSUBS.get() + 1);
    Ok(())
}

/// Counts the RETURN of a GOSUB that [`enter_gosub`] counted.
#[inline]
pub fn leave_gosub() {
    GOSUBS.set(GOSUBS.get().saturating_sub(1));
}

/// A user function's call, which lasts until it is dropped.
#[derive(Debug)]
pub struct FunctionLevel(());

/// Enters a user function. The sixth is error 31.
pub fn enter_function() -> Result<FunctionLevel> {
    if FUNCTIONS.get() == DEEPEST_FUNCTION {
        return Err(Error::FunctionsTooDeep.into());
    }
    FUNCTIONS.set(FUNCTIONS.get() + 1);
    Ok(FunctionLevel(()))
}

impl Drop for FunctionLevel {
    fn drop(&mut self) {
        FUNCTIONS.set(FUNCTIONS.get() - 1);
    }
}

/// An open loop on a [`ForStack`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ForLoop {
    variable: i64,
    limit: Decimal,
    step: Decimal,
    id: i64,
}

impl ForLoop {
    /// The limit, as it was when the FOR ran.
    pub fn limit(self) -> Decimal {
        self.limit
    }

    /// The step, as it was when the FOR ran.
    pub fn step(self) -> Decimal {
        self.step
    }

    /// Which FOR opened the loop.
    pub fn id(self) -> i64 {
        self.id
    }
}

/// The open loops of a program whose FORs and NEXTs pair only at run time.
#[derive(Debug, Clone, Default)]
pub struct ForStack(Vec<ForLoop>);

impl ForStack {
    /// FOR: opens loop `id`, in place of an older one of the same variable. The ninth is error 18.
    pub fn push(&mut self, variable: i64, limit: Decimal, step: Decimal, id: i64) -> Result {
        self.0.retain(|open| open.variable != variable);
        if self.0.len() == DEEPEST_FOR {
            return Err(Error::ForsTooDeep.into());
        }
        self.0.push(ForLoop { variable, limit, step, id });
        Ok(())
    }

    /// NEXT: the variable's loop, which stays open while those above it are dropped. Else error 20.
    #[inline]
    pub fn next(&mut self, variable: i64) -> Result<ForLoop> {
        let index = self.0.iter().rposition(|open| open.variable == variable).ok_or(Error::NextWithoutFor)?;
        self.0.truncate(index + 1);
        Ok(self.0[index])
    }

    /// Closes the innermost loop, when it has run out or has no passes.
    pub fn pop(&mut self) {
        self.0.pop();
    }
}

/// `IF ERR mode statement`. Under a mode other than 0, Ctrl-C is error 199 instead of 99.
pub fn trap(mode: i64) {
    TRAP.set(Some(mode));
    interrupt::catch(true);
}

/// IF ERR without a statement.
pub fn clear_trap() {
    TRAP.set(None);
    interrupt::catch(false);
}

pub(super) fn trapping() -> bool {
    TRAP.get().is_some()
}

#[cfg(feature = "interrupt")]
pub(super) fn control_c() -> Error {
    if TRAP.get().unwrap_or(0) == 0 { Error::Interrupt } else { Error::ControlC }
}

/// SPC(8) and SPC(10).
pub(super) fn last_error() -> (u16, u32) {
    LAST_ERROR.get()
}

/// Whether the trap takes an error, which it then records. Whatever else stops the program goes on.
#[inline(always)]
pub fn failed(outcome: Result) -> Result<bool> {
    Ok(caught(outcome)?.is_none())
}

/// As [`failed`], for something with a value, such as an IF's condition. `None` is a trapped error.
#[inline(always)]
pub fn caught<T>(outcome: Result<T>) -> Result<Option<T>> {
    #[cold]
    fn record(stop: crate::stop::Stop) -> Result {
        match stop.reason() {
            Reason::Error(fault) if trapping() => {
                // An error without a number comes from a CALL written by hand.
                LAST_ERROR.set((fault.number.unwrap_or(38), stop.line().unwrap_or(0)));
                Ok(())
            }
            _ => Err(stop),
        }
    }
    outcome.map(Some).or_else(|stop| record(stop).map(|()| None))
}

/// STOP: says where, and ends the program.
pub fn stop<T>(line: u32) -> Result<T> {
    crate::terminal::message(&format!("STOP AT {line}"));
    Err(crate::control::end())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::iris::errors::number_of;
    use crate::iris::{At, dec, end, overflow};

    #[test]
    fn for_replaces_only_its_own_entry_and_next_drops_those_above() {
        let mut loops = ForStack::default();
        for (id, variable) in (0..).zip([1, 2, 3, 1]) {
            loops.push(variable, dec!(9), dec!(1), id).unwrap();
        }
        assert_eq!([1, 3].map(|variable| loops.next(variable).unwrap().id()), [3, 2]);
        assert_eq!(number_of(loops.next(1)), 20);
        let opened = (10..17).map(|variable| number_of(loops.push(variable, dec!(9), dec!(1), 0)));
        assert!(opened.eq([0, 0, 0, 0, 0, 0, 18]));
    }

    #[test]
    fn gosubs_nest_eight_deep_and_functions_five() {
        assert_eq!((0..20).filter(|_| enter_gosub().is_ok()).count(), 8);
        leave_gosub();
        assert_eq!([enter_gosub(), enter_gosub()].map(number_of), [0, 16]);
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
