//! A card deck of several jobs.

use super::statements::DesignatorZero;
use super::{LAYOUT, PROFILE, input};
use crate::dialects::dartmouth::jobs;
use crate::session::launch::{Entry, launch};
use crate::session::run::state;
use crate::session::stop::Result;
use crate::session::terminal;
use crate::session::{Outcome, Session};
use std::process::ExitCode;

/// The jobs of a deck.
#[derive(Debug, Default)]
pub struct Batch(Vec<Job>);

/// One job of a [`Batch`].
#[derive(Debug)]
pub struct Job {
    program: Entry,
    cards: Option<&'static [&'static str]>,
}

impl Batch {
    /// Adds a job.
    pub fn run(&mut self, program: Entry) -> &mut Job {
        let last = self.0.len();
        self.0.push(Job { program, cards: None });
        &mut self.0[last]
    }

    /// Runs the jobs in turn as the whole process. One that fails does not stop the others.
    pub fn start(&self) -> ExitCode {
        self.run_in(&mut Session::of_process()).into()
    }

    /// [`start`](Self::start), in `session`.
    pub fn run_in(&self, session: &mut Session) -> Outcome {
        launch(session, &PROFILE, || jobs::in_turn(&self.0, Job::run), &[])
    }
}

impl Job {
    /// Makes these cards its input, in place of stdin.
    pub fn input(&mut self, cards: &'static [&'static str]) {
        self.cards = Some(cards);
    }

    fn run(&self) -> Result {
        input::load_reader(self.cards);
        state::<DesignatorZero>().delimiter.set(',');
        terminal::with_page(|page| (page.layout, page.lines_ended) = (LAYOUT, 0));
        crate::session::random::restart();
        (self.program)()
    }
}
