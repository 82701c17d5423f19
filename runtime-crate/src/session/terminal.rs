//! The process's terminal: buffered stdout, stdin with its echo, and messages on stderr.

use crate::session::keyboard;
use crate::session::profile::{self, Cause, Fault};
use crate::session::stop::{Reason, Result, Stop};
use crate::text::page::Page;
use std::cell::RefCell;
use std::io::{self, ErrorKind, IsTerminal, Write};

pub(crate) use crate::session::keyboard::{Typed, type_ahead};

const BUFFER_BYTES: usize = 32 << 10;

struct Screen {
    page: Page,
    /// Output waits until there is this much of it.
    flush_from: usize,
    /// Why stdout failed. Nothing more is written after that.
    failure: Option<io::Error>,
}

thread_local! {
    static SCREEN: RefCell<Screen> = RefCell::new(Screen {
        page: Page::new(profile::current().layout),
        flush_from: if io::stdout().is_terminal() { 1 } else { BUFFER_BYTES },
        failure: None,
    });
}

impl Screen {
    fn write_out(&mut self) {
        #[cfg(test)]
        testing::STDOUT.with_borrow_mut(|stdout| stdout.append(&mut self.page.text));
        if self.failure.is_none() {
            let mut stdout = io::stdout().lock();
            self.failure = stdout.write_all(&self.page.text).and_then(|()| stdout.flush()).err();
        }
        self.page.text.clear();
    }

    #[inline(never)]
    fn flush(&mut self) -> Result {
        self.write_out();
        match &self.failure {
            None => Ok(()),
            Some(error) if error.kind() == ErrorKind::BrokenPipe => Err(Stop::new(Reason::Exit(0))),
            Some(error) => {
                let fault = Fault::unnumbered(format!("cannot write to stdout: {error}"));
                self.failure = Some(ErrorKind::BrokenPipe.into()); // said once is enough
                Err(Stop::new(Reason::Fatal(fault)))
            }
        }
    }
}

/// Prints on the terminal's page. The statement must end with [`printed`].
#[inline]
pub(crate) fn with_page<T>(print: impl FnOnce(&mut Page) -> T) -> T {
    SCREEN.with_borrow_mut(|screen| print(&mut screen.page))
}

/// Ends a printing statement. This is where a closed pipe ends the program.
#[inline]
pub(crate) fn printed() -> Result {
    let due =
        SCREEN.with_borrow(|screen| screen.page.text.len() >= screen.flush_from || screen.failure.is_some());
    if due { before_waiting() } else { Ok(()) }
}

/// Leaves nothing in a buffer, since a program that waits may well be ended from outside.
#[inline(never)]
pub(crate) fn before_waiting() -> Result {
    // The statement that waits is not the one that wrote, so its error trap is not asked.
    (profile::current().save)().map_err(Stop::untrappable)?;
    flush()
}

pub(crate) fn flush() -> Result {
    SCREEN.with_borrow_mut(Screen::flush)
}

pub(crate) fn finish() -> Result {
    with_page(Page::end_open_line);
    flush()
}

/// Writes a line to stderr, after all that was printed before it.
#[cold]
pub(crate) fn message(text: &str) {
    SCREEN.with_borrow_mut(Screen::write_out);
    write_to_stderr(text);
}

pub(crate) fn write_to_stderr(text: &str) {
    copy_to_stderr(format!("{text}\n").as_bytes());
}

pub(crate) fn copy_to_stderr(text: &[u8]) {
    #[cfg(test)]
    testing::STDERR.with_borrow_mut(|stderr| stderr.extend(text));
    if cfg!(not(test)) {
        // With stderr gone there is nobody left to tell.
        let _ = io::stderr().write_all(text);
    }
}

/// Reads a line with no prompt and no echo. `None` is the end of input.
pub(crate) fn next_line() -> Result<Option<Typed>> {
    if keyboard::has_line() { flush() } else { before_waiting() }?;
    keyboard::next_line()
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

/// What a test has printed, in place of the process's own streams.
#[cfg(test)]
pub(crate) mod testing {
    use std::cell::RefCell;

    thread_local! {
        pub(super) static STDOUT: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
        pub(super) static STDERR: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    }

    /// What stdout has got since the last call.
    pub(crate) fn stdout() -> String {
        super::flush().unwrap();
        String::from_utf8(STDOUT.take()).unwrap()
    }

    /// What stderr has got since the last call.
    pub(crate) fn stderr() -> String {
        String::from_utf8(STDERR.take()).unwrap()
    }

    /// What a file in the data folder holds, if it exists.
    pub(crate) fn saved(folder: &tempfile::TempDir, name: &str) -> Option<String> {
        std::fs::read_to_string(folder.path().join(name)).ok()
    }

    pub(crate) fn typed(text: &str) {
        super::type_ahead(text.lines().map(str::to_owned));
    }
}
