//! What has been printed and not yet given to the console.

use super::console::Console;
use super::stop::{Reason, Result, Stop};
use crate::text::page::{Layout, Page};
use std::io::{self, ErrorKind};

const BUFFER_BYTES: usize = 32 << 10;

pub(super) struct Screen {
    pub page: Page,
    /// Output waits until there is this much of it.
    flush_from: usize,
    /// Why the console failed. Nothing more is written after that.
    failure: Option<io::Error>,
}

impl Screen {
    pub(super) fn new(layout: Layout, is_watched: bool) -> Self {
        Self { page: Page::new(layout), flush_from: if is_watched { 1 } else { BUFFER_BYTES }, failure: None }
    }

    #[inline]
    pub(super) fn is_due(&self) -> bool {
        self.page.text.len() >= self.flush_from || self.failure.is_some()
    }

    /// A failure is kept for [`Screen::flush`].
    pub(super) fn write_out(&mut self, console: &mut dyn Console) {
        if self.failure.is_none() && !self.page.text.is_empty() {
            self.failure = match std::str::from_utf8(&self.page.text) {
                Ok(text) => console.print(text).err(),
                Err(_) => console.print(&String::from_utf8_lossy(&self.page.text)).err(),
            };
        }
        self.page.text.clear();
    }

    /// This is where a closed pipe ends the program.
    pub(super) fn flush(&mut self, console: &mut dyn Console) -> Result {
        self.write_out(console);
        match &self.failure {
            None => Ok(()),
            Some(error) if error.kind() == ErrorKind::BrokenPipe => Err(Stop::new(Reason::Exit(0))),
            Some(error) => {
                let stop = Stop::host(format!("cannot write to stdout: {error}"));
                // Said once is enough.
                self.failure = Some(ErrorKind::BrokenPipe.into());
                Err(stop)
            }
        }
    }
}
