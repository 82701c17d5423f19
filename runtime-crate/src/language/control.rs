//! Support for the jumps that Rust's own control flow cannot express.

use crate::session::fault::Cause;
use crate::session::launch::STACK_BYTES;
use crate::session::registers;
use crate::session::stop::{Reason, Result, Stop};

/// How deep functions and SUBs may recurse. Each level may own arrays.
const DEEPEST_RECURSION: u32 = 100_000;
const DEEPEST_GOSUB: u32 = 2_000_000;
/// How many GOSUBs may be pending where they take no native stack. It stops a runaway program.
const MOST_PENDING: usize = 1 << 24;

/// END or STOP inside a subroutine or function.
pub fn end() -> Stop {
    Stop::new(Reason::End)
}

/// The error of a RETURN with no GOSUB pending.
pub fn return_without_gosub<T>() -> Result<T> {
    Err(Cause::ReturnWithoutGosub.into())
}

/// [`return_without_gosub`] for the RETURN on a line that is only known now.
#[cfg_attr(bas2rs, declare(stops))]
pub fn stray_return<T>(line: i64) -> Result<T> {
    Err(Stop::from(Cause::ReturnWithoutGosub).on_line(line as u32))
}

/// The error of a line that could not be translated, under `--defer-errors`.
pub fn broken_line<T>(problem: &str) -> Result<T> {
    Err(Stop::error(format!("this line has an error: {problem}")))
}

/// The error of an ON whose value selects none of its lines.
pub fn on_out_of_range<T>() -> Result<T> {
    Err(Cause::OnOutOfRange.into())
}

/// One level of a recursive routine, which lasts until it is dropped.
#[derive(Debug)]
pub struct Level(());

/// Enters a recursive routine. Runaway recursion fails here, before the native stack overflows.
#[inline]
pub fn nest() -> Result<Level> {
    descend(DEEPEST_RECURSION)
}

/// [`nest`] for a GOSUB, which may go deeper.
#[inline]
pub fn nest_gosub() -> Result<Level> {
    descend(DEEPEST_GOSUB)
}

/// How many [`Level`]s there are, in a program whose every subroutine has one.
#[cfg_attr(bas2rs, declare(between(0.0, 2_000_000.0)))]
pub fn pending_gosubs() -> i64 {
    registers::with(|registers| registers.depth.get().into())
}

/// How many calls of recursive functions are under way. Each hands it on to the next.
///
/// Unlike a [`Level`] it leaves nothing to do after a call, so a last call costs no more than a jump.
#[derive(Debug, Clone, Copy)]
pub struct Depth(u32);

impl Depth {
    /// For a call from outside the recursion.
    pub const TOP: Self = Self(0);

    /// So many frames fit in the part of the stack that [`is_stack_spent`] keeps free.
    const SURELY_FITS: u32 = 2_000;

    /// Enters a recursive function. Runaway recursion fails here, before the native stack overflows.
    #[inline(always)]
    pub fn deeper(self) -> Result<Self> {
        if self.0 >= Self::SURELY_FITS {
            self.check()?;
        }
        Ok(Self(self.0 + 1))
    }

    #[cold]
    #[inline(never)]
    fn check(self) -> Result {
        let is_too_deep = self.0 >= DEEPEST_RECURSION || is_stack_spent();
        if is_too_deep { Err(Stop::fatal(Cause::NestedTooDeep)) } else { Ok(()) }
    }
}

#[inline(always)]
fn is_stack_spent() -> bool {
    registers::stack_used() > STACK_BYTES / 8 * 7
}

#[inline(always)]
fn descend(deepest: u32) -> Result<Level> {
    registers::with(|registers| {
        let depth = registers.depth.get();
        if depth >= deepest || is_stack_spent() {
            return Err(Stop::fatal(Cause::NestedTooDeep));
        }
        registers.depth.set(depth + 1);
        Ok(Level(()))
    })
}

impl Drop for Level {
    fn drop(&mut self) {
        registers::with(|registers| registers.depth.update(|depth| depth - 1));
    }
}

/// Counts a GOSUB that will never return.
pub fn abandon_gosub() -> Result {
    registers::with(|registers| {
        registers.abandoned_gosubs.update(|count| count + 1);
        if registers.abandoned_gosubs.get() > MOST_PENDING {
            Err(Stop::fatal(Cause::NestedTooDeep))
        } else {
            Ok(())
        }
    })
}

/// Leaves every pending GOSUB for `line` of the main program, where [`jumped`] picks it up.
pub fn leave_to<T>(line: u32) -> Result<T> {
    abandon_gosub()?;
    Err(Stop::new(Reason::Jump(line)))
}

/// The line that a subroutine went to with [`leave_to`], or `None` if it returned.
pub fn jumped(outcome: Result) -> Result<Option<u32>> {
    match outcome {
        Ok(()) => Ok(None),
        Err(stop) => match stop.reason() {
            Reason::Jump(line) => Ok(Some(*line)),
            _ => Err(stop),
        },
    }
}

/// The pending GOSUBs of subroutines that are too entangled to be Rust functions.
#[derive(Debug, Default)]
pub struct GosubStack(Vec<u32>);

impl GosubStack {
    /// Records a GOSUB by its number, which counts from 1.
    pub fn push(&mut self, gosub: u32) -> Result {
        if self.0.len() >= MOST_PENDING {
            return Err(Stop::fatal(Cause::NestedTooDeep));
        }
        self.0.push(gosub);
        Ok(())
    }

    /// The number of the GOSUB to return to, or 0 if none is pending.
    pub fn pop(&mut self) -> i64 {
        self.0.pop().map_or(0, i64::from)
    }
}

/// An assignment as a call, so that a statement under a trap can be a closure of one line.
pub trait Assign: Sized {
    /// It never fails.
    #[inline(always)]
    fn set(&mut self, value: Self) -> Result {
        *self = value;
        Ok(())
    }
}

impl Assign for bool {}
impl Assign for i64 {}
impl Assign for f32 {}
impl Assign for f64 {}
impl Assign for String {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn recursion_is_cut_off_and_unwinds() {
        let levels: Vec<Level> = std::iter::from_fn(|| nest().ok()).collect();
        assert_eq!(levels.len(), DEEPEST_RECURSION as usize);
        drop(levels);
        assert!(nest().is_ok());
    }

    #[test]
    fn a_depth_that_is_handed_on_has_the_same_limit() {
        let depths = std::iter::successors(Depth::TOP.deeper().ok(), |depth| depth.deeper().ok());
        assert_eq!(depths.count(), DEEPEST_RECURSION as usize);
    }

    #[test]
    fn only_a_jump_is_picked_up() {
        assert_eq!(jumped(leave_to(40)).unwrap(), Some(40));
        assert_eq!(jumped(Ok(())).unwrap(), None);
        assert!(jumped(Err(end())).is_err());
    }
}
