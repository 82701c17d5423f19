//! The process's terminal: buffered stdout, stdin with its echo, and messages on stderr.

use crate::lines::Lines;
use crate::page::Page;
use crate::profile::{self, Cause, Fault};
use crate::stop::{Reason, Result, Stop};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, ErrorKind, IsTerminal, Write};

const BUFFER_BYTES: usize = 32 << 10;

struct Screen {
    page: Page,
    /// Output waits until there is this much of it.
    flush_from: usize,
    /// Why stdout failed. Nothing more is written after that.
    failure: Option<io::Error>,
}

struct Keyboard {
    stdin: Lines<io::StdinLock<'static>>,
    typed_ahead: VecDeque<String>,
}

thread_local! {
    static SCREEN: RefCell<Screen> = RefCell::new(Screen {
        page: Page::new(profile::current().layout),
        flush_from: if io::stdout().is_terminal() { 1 } else { BUFFER_BYTES },
        failure: None,
    });
    static KEYBOARD: RefCell<Keyboard> = RefCell::new(Keyboard {
        stdin: Lines::new(io::stdin().lock()),
        typed_ahead: VecDeque::new(),
    });
}

impl Screen {
    fn write_out(&mut self) {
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
    SCREEN.with_borrow_mut(|screen| {
        let due = screen.page.text.len() >= screen.flush_from || screen.failure.is_some();
        if due { screen.flush() } else { Ok(()) }
    })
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
    // With stderr gone there is nobody left to tell.
    let _ = io::stderr().write_all(format!("{text}\n").as_bytes());
}

/// Queues lines to be read before stdin: a batch stream's input, or CHAIN's.
pub(crate) fn type_ahead(lines: impl IntoIterator<Item = String>) {
    KEYBOARD.with_borrow_mut(|keyboard| keyboard.typed_ahead.extend(lines));
}

/// A line of input, without its line end.
pub(crate) struct Typed {
    pub text: String,
    /// Whether a real terminal has shown it already.
    pub shown: bool,
}

/// Reads a line with no prompt and no echo. `None` is the end of input.
pub(crate) fn next_line() -> Result<Option<Typed>> {
    flush()?;
    KEYBOARD.with_borrow_mut(|keyboard| {
        if let Some(text) = keyboard.typed_ahead.pop_front() {
            return Ok(Some(Typed { text, shown: false }));
        }
        let line = keyboard.stdin.next_line().map_err(|error| {
            Stop::new(Reason::Fatal(Fault::unnumbered(format!("cannot read stdin: {error}"))))
        })?;
        Ok(line.map(|text| Typed { text, shown: io::stdin().is_terminal() }))
    })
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
