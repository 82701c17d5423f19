//! The run's terminal: buffered output, input with its echo, and messages.

use super::fault::Cause;
use super::keyboard;
use super::outcome::{RunError, RunErrorKind};
use super::run::{profile, with_run};
use super::stop::{Result, Stop};
use crate::text::page::Page;

pub(crate) use super::keyboard::{Typed, type_ahead};

/// Prints on the terminal's page. The statement must end with [`printed`].
#[inline]
pub(crate) fn with_page<T>(print: impl FnOnce(&mut Page) -> T) -> T {
    with_run(|run| print(&mut run.screen.borrow_mut().page))
}

/// Whether a person sees the output, and ANSI sequences move the cursor.
pub(crate) fn is_screen() -> bool {
    with_run(|run| run.is_screen)
}

/// Ends a printing statement.
#[inline]
pub(crate) fn printed() -> Result {
    if with_run(|run| run.screen.borrow().is_due()) { before_waiting() } else { Ok(()) }
}

/// Leaves nothing in a buffer, since a program that waits may well be ended from outside.
#[inline(never)]
pub(crate) fn before_waiting() -> Result {
    // The statement that waits is not the one that wrote, so its error trap is not asked.
    (profile().save)().map_err(Stop::untrappable)?;
    flush()
}

pub(crate) fn flush() -> Result {
    with_run(|run| run.screen.borrow_mut().flush(&mut *run.console()))
}

pub(crate) fn finish() -> Result {
    with_page(Page::end_open_line);
    flush()
}

/// Gives the console a message, after all that was printed before it.
#[cold]
pub(crate) fn message(text: &str) {
    with_run(|run| run.screen.borrow_mut().write_out(&mut *run.console()));
    write_to_stderr(&format!("{text}\n"));
}

/// The message of an error that ends a program, which the run's outcome has too.
#[cold]
pub(crate) fn report(stop: &Stop) {
    let error = stop.to_error();
    message(&error.message);

    // A limit is what has ended the run, even if a called program or an earlier job failed before.
    let replaces =
        |earlier: &RunError| error.kind == RunErrorKind::Limit && earlier.kind != RunErrorKind::Limit;
    with_run(|run| {
        if run.error.borrow().as_ref().is_none_or(replaces) {
            run.error.replace(Some(error.clone()));
        }
    });
}

/// Adds to the messages at once, even while the page is borrowed.
pub(crate) fn write_to_stderr(text: &str) {
    with_run(|run| run.console().report(text));
}

/// Reads a line with no prompt and no echo. `None` is the end of input.
pub(crate) fn next_line() -> Result<Option<Typed>> {
    super::limits::count_input()?;
    if keyboard::has_line() { flush() } else { before_waiting() }?;
    keyboard::next_line()
}

/// [`next_line`], which gives up as soon as `interrupted` fails.
#[cfg(feature = "interrupt")]
pub(crate) fn next_line_unless(
    interrupted: fn() -> Result,
    patience: std::time::Duration,
) -> Result<Option<Typed>> {
    if !super::run::owns_process() {
        return next_line();
    }
    loop {
        before_waiting()?;
        match super::stdio::patient::read_line(patience) {
            Some(line) => return keyboard::typed(line),
            None => interrupted()?,
        }
    }
}

/// Prompts and reads a line. Piped input is echoed, so that stdout reads like a transcript.
pub(crate) fn ask(prompt: &str) -> Result<String> {
    with_page(|page| page.put(prompt.as_bytes(), prompt.chars().count()));
    let typed = next_line()?.ok_or_else(|| Stop::fatal(Cause::EndOfInput))?;

    with_page(|page| {
        if typed.shown {
            page.column = 0;
        } else {
            page.put(typed.text.as_bytes(), 0);
            page.end_line();
        }
    });
    Ok(typed.text)
}
