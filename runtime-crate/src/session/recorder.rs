//! The console of `bas2rs run --record`: the process's own, which also notes each line that is read.
//!
//! Like any console of a caller's, it gives keys by whole lines, and so does the scenario's `.stdin` later.

use super::console::Console;
use super::stdio::Stdio;
use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;

/// The environment variable that names the file for the lines.
const TYPED_FILE: &str = "BASIC_RECORD_TYPED";

pub(super) struct Recorder(PathBuf);

impl Recorder {
    pub(super) fn of_process() -> Option<Self> {
        std::env::var_os(TYPED_FILE).map(|path| Self(path.into()))
    }
}

impl Console for Recorder {
    /// Each line is written at once, since Ctrl-C is a usual way to end.
    fn read_line(&mut self) -> io::Result<Option<String>> {
        let line = Stdio.read_line()?;
        if let Some(line) = &line {
            File::options()
                .append(true)
                .create(true)
                .open(&self.0)?
                .write_all(format!("{line}\n").as_bytes())?;
        }
        Ok(line)
    }

    fn print(&mut self, text: &str) -> io::Result<()> {
        Stdio.print(text)
    }

    fn report(&mut self, text: &str) {
        Stdio.report(text);
    }

    fn is_screen(&self) -> bool {
        Stdio.is_screen()
    }

    fn shows_typing(&self) -> bool {
        Stdio.shows_typing()
    }
}
