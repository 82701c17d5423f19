//! How a run ended.

use std::fmt;
use std::process::ExitCode;

/// How a run ended.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// The exit status that the program has as a process: 0, or 1 after a run-time error.
    pub status: u8,
    /// The limit that ended the run, or else the first error that no trap took.
    pub error: Option<RunError>,
}

/// A run-time error.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct RunError {
    /// Whose fault it is.
    pub kind: RunErrorKind,
    /// Its number in the dialect, if it has one.
    pub number: Option<u16>,
    /// The BASIC line.
    pub line: Option<u32>,
    /// What the console was told.
    pub message: String,
}

/// What kind of thing ended a run.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum RunErrorKind {
    /// The program failed, or the host failed it.
    Program,
    /// The program asked for more input than there was.
    EndOfInput,
    /// The session's limit on steps or time was reached.
    Limit,
}

impl fmt::Display for RunError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for RunError {}

impl From<Outcome> for ExitCode {
    fn from(outcome: Outcome) -> Self {
        outcome.status.into()
    }
}
