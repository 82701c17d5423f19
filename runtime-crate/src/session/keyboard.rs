//! Lines of input: those that were typed ahead, and then the console's.

use super::run::{owns_process, state, with_run};
use super::stdio;
use super::stop::{Result, Stop};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::io;
use std::path::Path;
use std::process::{Command, ExitStatus};

/// A line of input, without its line end.
pub(crate) struct Typed {
    pub text: String,
    /// Whether a real terminal has shown it already.
    pub shown: bool,
}

#[derive(Default)]
struct TypedAhead(RefCell<VecDeque<Typed>>);

/// Queues lines to be read before the console's: a batch stream's input, or CHAIN's.
pub(crate) fn type_ahead(lines: impl IntoIterator<Item = String>) {
    state::<TypedAhead>().0.borrow_mut().extend(lines.into_iter().map(|text| Typed { text, shown: false }));
}

/// Takes back the queued lines that have not been read.
pub(crate) fn take_typed_ahead() -> Vec<String> {
    state::<TypedAhead>().0.take().into_iter().map(|typed| typed.text).collect()
}

fn typed_ahead_as_text() -> String {
    take_typed_ahead().into_iter().map(|line| line + "\n").collect()
}

pub(super) fn next_line() -> Result<Option<Typed>> {
    if let Some(typed) = state::<TypedAhead>().0.borrow_mut().pop_front() {
        return Ok(Some(typed));
    }
    typed(with_run(|run| run.console().read_line()))
}

pub(super) fn typed(line: io::Result<Option<String>>) -> Result<Option<Typed>> {
    let line = line.map_err(|error| Stop::host(format!("cannot read stdin: {error}")))?;
    Ok(line.map(|text| Typed { text, shown: with_run(|run| run.shows_typing) }))
}

/// Whether a line can be had without waiting.
pub(super) fn has_line() -> bool {
    !state::<TypedAhead>().0.borrow().is_empty() || (owns_process() && stdio::has_line())
}

/// Whether no line is left, which may mean waiting for one.
pub(crate) fn at_end() -> Result<bool> {
    let Some(typed) = next_line()? else { return Ok(true) };
    state::<TypedAhead>().0.borrow_mut().push_front(typed);
    Ok(false)
}

/// Runs `child` with what is left of the process's input, by way of `file`, and takes back what it leaves.
pub(crate) fn lend(child: &mut Command, file: &Path) -> io::Result<ExitStatus> {
    stdio::lend(child, file, &typed_ahead_as_text())
}

/// Leaves the unread input to the program that lent it, if one did.
pub(super) fn hand_back() -> io::Result<()> {
    if owns_process() { stdio::hand_back(&typed_ahead_as_text()) } else { Ok(()) }
}
