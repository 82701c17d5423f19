//! Stdin, the lines that are read before it, and its loan to another translated program.
//!
//! Two programs that share a pipe would lose what either has read ahead. So the lender saves its
//! unread bytes in a file, and the borrower reads them first and leaves its own there at its end.

use crate::session::stop::{Result, Stop};
use crate::text::lines::Lines;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};

/// The environment variable that names the file of unread bytes.
pub(crate) const READ_AHEAD: &str = "BASIC_READ_AHEAD";

/// A line of input, without its line end.
pub(crate) struct Typed {
    pub text: String,
    /// Whether a real terminal has shown it already.
    pub shown: bool,
}

/// Stdin behind a buffer that can be taken away.
struct Feed(VecDeque<u8>);

impl Read for Feed {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?;
        self.0.read(target)
    }
}

impl BufRead for Feed {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.0.is_empty() && cfg!(not(test)) {
            let mut stdin = io::stdin().lock();
            self.0.clear();
            self.0.extend(stdin.fill_buf()?);
            stdin.consume(self.0.len());
        }
        self.0.fill_buf()
    }

    fn consume(&mut self, amount: usize) {
        self.0.consume(amount);
    }
}

struct Keyboard {
    stdin: Lines<Feed>,
    typed_ahead: VecDeque<Typed>,
    is_terminal: bool,
    /// The lender's file, if stdin is borrowed.
    loan: Option<PathBuf>,
}

thread_local! {
    static KEYBOARD: RefCell<Keyboard> = RefCell::new(Keyboard::new());
}

impl Keyboard {
    fn new() -> Self {
        let loan = std::env::var_os(READ_AHEAD).map(PathBuf::from).filter(|path| path.is_file());
        let unread = loan.as_ref().and_then(|path| std::fs::read(path).ok()).unwrap_or_default();
        let stdin = Lines::new(Feed(unread.into()));
        Self { stdin, typed_ahead: VecDeque::new(), is_terminal: io::stdin().is_terminal(), loan }
    }

    fn next_line(&mut self) -> Result<Option<Typed>> {
        if let Some(typed) = self.typed_ahead.pop_front() {
            return Ok(Some(typed));
        }
        let line =
            self.stdin.next_line().map_err(|error| Stop::host(format!("cannot read stdin: {error}")))?;
        Ok(line.map(|text| Typed { text, shown: self.is_terminal }))
    }

    fn take_unread(&mut self) -> Vec<u8> {
        let front: String = self.typed_ahead.drain(..).map(|typed| typed.text + "\n").collect();
        self.stdin.hand_over(&front, |feed| std::mem::take(&mut feed.0).into())
    }
}

/// Queues lines to be read before stdin: a batch stream's input, or CHAIN's.
pub(crate) fn type_ahead(lines: impl IntoIterator<Item = String>) {
    let lines = lines.into_iter().map(|text| Typed { text, shown: false });
    KEYBOARD.with_borrow_mut(|keyboard| keyboard.typed_ahead.extend(lines));
}

/// Takes back the queued lines that have not been read.
pub(crate) fn take_typed_ahead() -> Vec<String> {
    KEYBOARD.with_borrow_mut(|keyboard| keyboard.typed_ahead.drain(..).map(|typed| typed.text).collect())
}

pub(crate) fn next_line() -> Result<Option<Typed>> {
    KEYBOARD.with_borrow_mut(Keyboard::next_line)
}

/// Whether a line can be had without waiting.
pub(crate) fn has_line() -> bool {
    KEYBOARD.with_borrow(|keyboard| {
        // A first line feed may be the rest of the last line's CR LF.
        let is_buffered = |feed: &Feed| feed.0.iter().skip(1).any(|&byte| byte == b'\n');
        !keyboard.typed_ahead.is_empty() || keyboard.stdin.byte_source().is_some_and(is_buffered)
    })
}

/// Whether no line is left, which may mean waiting for one.
pub(crate) fn at_end() -> Result<bool> {
    let Some(typed) = next_line()? else { return Ok(true) };
    KEYBOARD.with_borrow_mut(|keyboard| keyboard.typed_ahead.push_front(typed));
    Ok(false)
}

/// Runs `child` with the input that is left, by way of `file`, and takes back what it leaves.
pub(crate) fn lend(child: &mut Command, file: &Path) -> io::Result<ExitStatus> {
    KEYBOARD.with_borrow_mut(|keyboard| {
        let unread = keyboard.take_unread();
        let ran = std::fs::write(file, &unread).and_then(|()| child.env(READ_AHEAD, file).status());
        let left = if ran.is_ok() { std::fs::read(file).unwrap_or(unread) } else { unread };
        keyboard.stdin = Lines::new(Feed(left.into()));
        ran
    })
}

/// Leaves the unread input to the program that lent it, if one did.
pub(crate) fn hand_back() {
    KEYBOARD.with_borrow_mut(|keyboard| {
        if let Some(file) = keyboard.loan.take()
            && let Err(error) = std::fs::write(file, keyboard.take_unread())
        {
            crate::session::terminal::write_to_stderr(&format!("cannot hand back the unread input: {error}"));
        }
    });
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    fn line() -> Option<String> {
        next_line().unwrap().map(|typed| typed.text)
    }

    #[test]
    fn a_loan_passes_on_what_was_read_ahead_and_takes_back_the_rest() {
        let folder = tempfile::tempdir().unwrap();
        let piped = b"first\r\nsecond\r\nthird\r\n".to_vec();
        KEYBOARD.with_borrow_mut(|keyboard| keyboard.stdin = Lines::new(Feed(piped.into())));
        assert_eq!(line().as_deref(), Some("first"));
        let mut child = Command::new("sh");
        child.args(["-c", r#"rest=$(tail -n +2 "$BASIC_READ_AHEAD"); echo "$rest" > "$BASIC_READ_AHEAD""#]);
        assert!(lend(&mut child, &folder.path().join("stdin")).unwrap().success());
        assert!(!at_end().unwrap());
        assert_eq!([line(), line()], [Some("third".to_owned()), None]);
    }

    #[test]
    fn a_program_that_cannot_start_takes_no_input() {
        let folder = tempfile::tempdir().unwrap();
        type_ahead(["kept".to_owned()]);
        assert!(lend(&mut Command::new(folder.path().join("none")), &folder.path().join("stdin")).is_err());
        assert_eq!(line().as_deref(), Some("kept"));
    }
}
