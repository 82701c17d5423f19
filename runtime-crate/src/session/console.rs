//! Where a run's input comes from, and where its output and messages go.

use std::collections::VecDeque;
use std::io;

/// The terminal of a [`Session`](crate::Session).
pub trait Console: Send {
    /// The next line of input, without its line end. `None` is the end of the input.
    ///
    /// All that has been printed, the prompt too, has been given to [`print`](Self::print) by now.
    fn read_line(&mut self) -> io::Result<Option<String>>;

    /// Takes what the program prints, in pieces of any size. An error ends the run.
    fn print(&mut self, text: &str) -> io::Result<()>;

    /// Takes the system's messages, which a process writes to stderr.
    fn report(&mut self, text: &str);

    /// Whether a person sees the output. It then comes after each statement, and moves the cursor by ANSI sequences.
    fn is_screen(&self) -> bool {
        false
    }

    /// Whether a line of input has been shown as it was typed. If not, it is echoed to the output.
    fn shows_typing(&self) -> bool {
        false
    }
}

/// A console whose input is given beforehand, and which keeps its output.
#[derive(Debug, Default)]
pub(super) struct Transcript {
    pub input: VecDeque<String>,
    pub output: String,
    pub messages: String,
}

impl Console for Transcript {
    fn read_line(&mut self) -> io::Result<Option<String>> {
        Ok(self.input.pop_front())
    }

    fn print(&mut self, text: &str) -> io::Result<()> {
        self.output += text;
        Ok(())
    }

    fn report(&mut self, text: &str) {
        self.messages += text;
    }
}
