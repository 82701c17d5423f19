//! The console of the process, and the loan of its stdin to another translated program.
//!
//! Two programs that share a pipe would lose what either has read ahead. So the lender saves its
//! unread bytes in a file, and the borrower reads them first and leaves its own there at its end.

use super::console::Console;
use crate::text::lines::Lines;
use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

/// The environment variable that names the file of unread bytes.
pub(crate) const READ_AHEAD: &str = "BASIC_READ_AHEAD";

/// stdin, stdout and stderr.
pub(super) struct Stdio;

impl Console for Stdio {
    fn read_line(&mut self) -> io::Result<Option<String>> {
        stdin().next_line()
    }

    fn print(&mut self, text: &str) -> io::Result<()> {
        let mut stdout = io::stdout().lock();
        stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush())
    }

    fn report(&mut self, text: &str) {
        // With stderr gone there is nobody left to tell.
        let _ = io::stderr().write_all(text.as_bytes());
    }

    fn is_screen(&self) -> bool {
        io::stdout().is_terminal()
    }

    fn shows_typing(&self) -> bool {
        io::stdin().is_terminal()
    }
}

/// stdin behind a buffer that can be taken away.
struct Feed(VecDeque<u8>);

impl Read for Feed {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?;
        self.0.read(target)
    }
}

impl BufRead for Feed {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.0.is_empty() {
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

/// The process has one stdin, so what one run has read ahead is there for the next.
static STDIN: LazyLock<Mutex<Lines<Feed>>> = LazyLock::new(|| {
    let unread = lenders_file().and_then(|path| std::fs::read(path).ok()).unwrap_or_default();
    Mutex::new(Lines::new(Feed(unread.into())))
});

fn stdin() -> MutexGuard<'static, Lines<Feed>> {
    STDIN.lock().unwrap_or_else(PoisonError::into_inner)
}

fn lenders_file() -> Option<PathBuf> {
    std::env::var_os(READ_AHEAD).map(PathBuf::from).filter(|path| path.is_file())
}

/// Whether a line can be had without waiting.
pub(super) fn has_line() -> bool {
    // A first line feed may be the rest of the last line's CR LF.
    let is_buffered = |feed: &Feed| feed.0.iter().skip(1).any(|&byte| byte == b'\n');
    STDIN.try_lock().is_ok_and(|stdin| stdin.byte_source().is_some_and(is_buffered))
}

fn take_unread(stdin: &mut Lines<Feed>, typed_ahead: &str) -> Vec<u8> {
    stdin.hand_over(typed_ahead, |feed| std::mem::take(&mut feed.0).into())
}

/// Runs `child` with `typed_ahead` and the input that is left, by way of `file`, and takes back what it leaves.
pub(super) fn lend(child: &mut Command, file: &Path, typed_ahead: &str) -> io::Result<ExitStatus> {
    lend_from(&mut stdin(), child, file, typed_ahead)
}

fn lend_from(
    stdin: &mut Lines<Feed>,
    child: &mut Command,
    file: &Path,
    typed_ahead: &str,
) -> io::Result<ExitStatus> {
    let unread = take_unread(stdin, typed_ahead);
    let ran = std::fs::write(file, &unread).and_then(|()| child.env(READ_AHEAD, file).status());

    let left = if ran.is_ok() { std::fs::read(file).unwrap_or(unread) } else { unread };
    *stdin = Lines::new(Feed(left.into()));
    ran
}

/// Leaves the unread input to the program that lent it, if one did.
pub(super) fn hand_back(typed_ahead: &str) -> io::Result<()> {
    match (lenders_file(), STDIN.try_lock()) {
        (Some(file), Ok(mut stdin)) => std::fs::write(file, take_unread(&mut stdin, typed_ahead)),
        _ => Ok(()),
    }
}

/// Reads on another thread, as a signal does not cut a blocking read short.
#[cfg(feature = "interrupt")]
pub(super) mod patient {
    use std::io;
    use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
    use std::sync::{Mutex, PoisonError};
    use std::time::Duration;

    type Line = io::Result<Option<String>>;

    /// An interrupted INPUT leaves its read for the next one.
    static UNDER_WAY: Mutex<Option<Receiver<Line>>> = Mutex::new(None);

    /// `None` if no line has come within `patience`.
    pub(crate) fn read_line(patience: Duration) -> Option<Line> {
        let mut under_way = UNDER_WAY.lock().unwrap_or_else(PoisonError::into_inner);
        if under_way.is_none() && super::has_line() {
            return Some(super::stdin().next_line());
        }
        let reading = under_way.take().unwrap_or_else(|| {
            let (sender, receiver) = channel();
            // A thread that cannot start drops its sender, which is reported below.
            let _ = std::thread::Builder::new().spawn(move || sender.send(super::stdin().next_line()));
            receiver
        });

        match reading.recv_timeout(patience) {
            Ok(line) => Some(line),
            Err(RecvTimeoutError::Timeout) => {
                *under_way = Some(reading);
                None
            }
            Err(RecvTimeoutError::Disconnected) => {
                Some(Err(io::Error::other("no thread can be started for it")))
            }
        }
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_loan_passes_on_what_was_read_ahead_and_takes_back_the_rest() -> io::Result<()> {
        let folder = tempfile::tempdir()?;
        let mut stdin = Lines::new(Feed(b"first\r\nsecond\r\nthird\r\n".to_vec().into()));
        assert_eq!(stdin.next_line()?.as_deref(), Some("first"));

        let mut child = Command::new("sh");
        child.args(["-c", r#"rest=$(tail -n +2 "$BASIC_READ_AHEAD"); echo "$rest" > "$BASIC_READ_AHEAD""#]);
        assert!(lend_from(&mut stdin, &mut child, &folder.path().join("stdin"), "")?.success());

        assert_eq!(stdin.next_line()?.as_deref(), Some("third"));
        Ok(())
    }

    #[test]
    fn a_program_that_cannot_start_takes_no_input() -> io::Result<()> {
        let folder = tempfile::tempdir()?;
        let (mut stdin, mut absent) =
            (Lines::new(Feed(VecDeque::new())), Command::new(folder.path().join("none")));

        assert!(lend_from(&mut stdin, &mut absent, &folder.path().join("stdin"), "kept\n").is_err());

        assert_eq!(stdin.next_line()?.as_deref(), Some("kept"));
        Ok(())
    }
}
