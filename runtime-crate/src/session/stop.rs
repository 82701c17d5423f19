//! Why a program leaves its normal flow.

use super::fault::{Cause, Fault};
use super::outcome::{RunError, RunErrorKind};
use super::registers::wording;
use std::fmt;

/// The result of a piece of a BASIC program.
pub type Result<T = (), E = Stop> = std::result::Result<T, E>;

/// Anything that unwinds a program: a run-time error, END inside a subroutine, or CHAIN.
///
/// It is one pointer wide, so that a `Result` stays in registers on the hot path.
#[derive(Debug)]
pub struct Stop(Box<Stopped>);

#[derive(Debug)]
struct Stopped {
    reason: Reason,
    line: Option<u32>,
    kind: RunErrorKind,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Reason {
    /// END or STOP: the running program is done.
    End,
    /// The whole run ends with this status. Whatever had to be said has been said.
    Exit(u8),
    /// A run-time error, which a dialect may let the program trap.
    Error(Fault),
    /// A run-time error that nothing traps, such as the end of stdin.
    Fatal(Fault),
    /// A GOTO to this line of the main program abandons the pending GOSUBs.
    Jump(u32),
    /// The program of this name takes over.
    Chain(String),
}

impl Stop {
    /// A run-time error with this text, for Rust code written by hand.
    #[cold]
    pub fn error(text: impl Into<String>) -> Self {
        Fault::unnumbered(text.into()).into()
    }

    #[cold]
    pub(crate) fn new(reason: Reason) -> Self {
        Self(Box::new(Stopped { reason, line: None, kind: RunErrorKind::Program }))
    }

    #[cold]
    pub(crate) fn fatal(cause: Cause) -> Self {
        let mut stop = Self::new(Reason::Fatal((wording().describe)(cause)));
        if cause == Cause::EndOfInput {
            stop.0.kind = RunErrorKind::EndOfInput;
        }
        stop
    }

    /// The session allows the run no more.
    #[cold]
    pub(crate) fn limit(text: String) -> Self {
        let mut stop = Self::host(text);
        stop.0.kind = RunErrorKind::Limit;
        stop
    }

    /// A failure of the host or of the way the program was started, in our own words.
    #[cold]
    pub(crate) fn host(text: String) -> Self {
        Self::new(Reason::Fatal(Fault::unnumbered(text)))
    }

    /// The same error, which no trap may take.
    #[cold]
    pub(crate) fn untrappable(mut self) -> Self {
        if let Reason::Error(fault) = &self.0.reason {
            self.0.reason = Reason::Fatal(fault.clone());
        }
        self
    }

    pub(crate) fn reason(&self) -> &Reason {
        &self.0.reason
    }

    pub(super) fn to_error(&self) -> RunError {
        let number = match self.reason() {
            Reason::Error(fault) | Reason::Fatal(fault) => fault.number,
            _ => None,
        };
        RunError { kind: self.0.kind, number, line: self.line(), message: self.to_string() }
    }

    pub(crate) fn line(&self) -> Option<u32> {
        self.0.line
    }

    /// The innermost line wins: an error in a function is reported there, not at its call.
    #[cold]
    #[inline(never)]
    pub(crate) fn on_line(mut self, line: u32) -> Self {
        self.0.line.get_or_insert(line);
        self
    }
}

impl From<Fault> for Stop {
    #[cold]
    fn from(fault: Fault) -> Self {
        Self::new(Reason::Error(fault))
    }
}

impl From<Cause> for Stop {
    #[cold]
    #[inline(never)]
    fn from(cause: Cause) -> Self {
        (wording().describe)(cause).into()
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.reason() {
            Reason::End => f.write_str("the program ended"),
            Reason::Exit(status) => write!(f, "the program exited with status {status}"),
            Reason::Error(fault) | Reason::Fatal(fault) => {
                f.write_str(&(wording().message)(fault, self.line()))
            }
            Reason::Jump(line) => write!(f, "a jump to line {line} was not taken"),
            Reason::Chain(name) => write!(f, "CHAIN to {name} was not taken"),
        }
    }
}

impl std::error::Error for Stop {}

/// Names the BASIC line on which something may fail.
pub trait At {
    /// Records `line` in the error, if there is one.
    #[must_use]
    fn at(self, line: u32) -> Self;

    /// Records `line` in place of any that the error has, where a function's errors are its caller's.
    #[must_use]
    fn called_at(self, line: u32) -> Self;
}

/// Names the line once, for a statement that can fail in several places.
#[inline(always)]
pub fn on_line<T>(line: u32, statement: impl FnOnce() -> Result<T>) -> Result<T> {
    statement().at(line)
}

impl<T> At for Result<T> {
    #[inline(always)]
    fn at(self, line: u32) -> Self {
        match self {
            Ok(value) => Ok(value),
            Err(stop) => Err(stop.on_line(line)),
        }
    }

    #[inline(always)]
    fn called_at(self, line: u32) -> Self {
        self.map_err(|mut stop| {
            stop.0.line = Some(line);
            stop
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_innermost_line_is_kept() {
        let failed: Result = Err(Stop::error("bad"));
        assert_eq!(failed.at(20).at(90).unwrap_err().line(), Some(20));
    }
}
