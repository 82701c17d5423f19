//! A batch stream that does more than run one program.

use super::numeric::write_to;
use super::program::{self, PROFILE};
use super::statements::{file, rename};
use crate::dialects::dartmouth::jobs;
use crate::session::keyboard;
use crate::session::launch::{Entry, launch};
use crate::session::stop::Result;
use crate::session::terminal;
use crate::session::{Outcome, Session};
use std::process::ExitCode;

/// The runs and commands of a stream.
#[derive(Debug, Default)]
pub struct Batch(Vec<Job>);

/// One step of a [`Batch`].
#[derive(Debug)]
pub struct Job {
    program: Entry,
    input: &'static [&'static str],
    chainable: Vec<(&'static str, Entry)>,
}

impl Batch {
    /// Adds a RUN of a program, or a command such as [`save`].
    pub fn run(&mut self, program: Entry) -> &mut Job {
        let last = self.0.len();
        self.0.push(Job { program, input: &[], chainable: Vec::new() });
        &mut self.0[last]
    }

    /// Runs the steps in turn as the whole process. One that fails does not stop the others.
    pub fn start(&self) -> ExitCode {
        self.run_in(&mut Session::of_process()).into()
    }

    /// [`start`](Self::start), in `session`.
    pub fn run_in(&self, session: &mut Session) -> Outcome {
        launch(session, &PROFILE, || jobs::in_turn(&self.0, Job::run), &[])
    }
}

impl Job {
    /// Gives it lines to read before stdin. Those that it leaves are dropped.
    pub fn input(&mut self, lines: &'static [&'static str]) -> &mut Self {
        self.input = lines;
        self
    }

    /// Lets CHAIN find these programs, unless an earlier call has given one of the same name.
    pub fn chains_to(&mut self, programs: &[(&'static str, Entry)]) -> &mut Self {
        self.chainable.extend(programs);
        self
    }

    fn run(&self) -> Result {
        program::start_afresh();
        program::begin_batch_run(self.input);
        let outcome = program::run(self.program, &self.chainable, Vec::new());

        // OS/3 would have taken them for commands or edits.
        let unread = keyboard::take_typed_ahead();
        if let Some(first) = unread.iter().find(|line| !line.is_empty()) {
            terminal::message(&format!(
                "the run has not read its input from {first:?} on, and that is skipped"
            ));
        }
        outcome
    }
}

/// SAVE: writes a program's text to a library element.
pub fn save(element: &str, lines: &[&str]) -> Result {
    const CHANNEL: i64 = 1;
    file(CHANNEL, "*")?;
    lines.iter().try_for_each(|line| write_to(CHANNEL)?.text(line).end())?;
    rename(CHANNEL, element)
}
