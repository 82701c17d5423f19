//! The protocol of an error trap: run a statement, call the handler if it fails, and retry or go on.

use crate::session::limits::tick;
use crate::session::stop::{At, Result};
use std::marker::PhantomData;

/// What the protocol needs of a dialect.
pub trait Trapping {
    /// Whether the trap takes the error. Whatever else stops the program goes on.
    fn takes(outcome: Result) -> Result<bool>;
}

/// The ways to run a statement under a trap. Each lends the program's `state` to the statement and the handler in turn.
#[derive(Debug)]
pub struct Attempt<Trap>(PhantomData<Trap>);

impl<Trap: Trapping> Attempt<Trap> {
    /// Whether the statement has succeeded. The handler says whether to try it again.
    #[inline(always)]
    pub fn asking<State>(
        state: &mut State,
        line: u32,
        mut statement: impl FnMut(&mut State) -> Result,
        mut handler: impl FnMut(&mut State) -> Result<bool>,
    ) -> Result<bool> {
        while Trap::takes(statement(state).at(line))? {
            if !handler(state)? {
                return Ok(false);
            }
            // A retry is a loop, which a session's limits must be able to end.
            tick().at(line)?;
        }
        Ok(true)
    }

    /// For a handler that never tries a statement again.
    #[inline(always)]
    pub fn once<State>(
        state: &mut State,
        line: u32,
        statement: impl FnMut(&mut State) -> Result,
        mut handler: impl FnMut(&mut State) -> Result,
    ) -> Result<bool> {
        Self::asking(state, line, statement, |state| handler(state).map(|()| false))
    }

    /// For a handler that always does, so that the statement has succeeded in the end.
    #[inline(always)]
    pub fn retrying<State>(
        state: &mut State,
        line: u32,
        statement: impl FnMut(&mut State) -> Result,
        mut handler: impl FnMut(&mut State) -> Result,
    ) -> Result {
        Self::asking(state, line, statement, |state| handler(state).map(|()| true)).map(drop)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::session::stop::Stop;

    enum Always {}

    impl Trapping for Always {
        fn takes(outcome: Result) -> Result<bool> {
            Ok(outcome.is_err())
        }
    }

    fn needs_two(count: &mut u32) -> Result {
        if *count < 2 { Err(Stop::error("too few")) } else { Ok(()) }
    }

    fn add_one(count: &mut u32) -> Result {
        *count += 1;
        Ok(())
    }

    #[test]
    fn the_handler_runs_once_for_each_failure() {
        let mut count = 0;
        assert!(!Attempt::<Always>::once(&mut count, 10, needs_two, add_one).unwrap());
        assert_eq!(count, 1);

        count = 0;
        Attempt::<Always>::retrying(&mut count, 10, needs_two, add_one).unwrap();
        assert_eq!(count, 2);
    }
}
