//! A card deck of several jobs.

use super::statements::DELIMITER;
use super::{LAYOUT, PROFILE, input, print};
use crate::dialects::dartmouth::jobs;
use crate::session::launch::Entry;
use crate::session::stop::Result;
use crate::session::terminal;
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
        crate::session::launch::start(&PROFILE, || jobs::in_turn(&self.0, Job::run), &[])
    }
}

impl Job {
    /// Makes these cards its input, in place of stdin.
    pub fn input(&mut self, cards: &'static [&'static str]) {
        self.cards = Some(cards);
    }

    fn run(&self) -> Result {
        input::load_reader(self.cards);
        DELIMITER.set(',');
        print::PRINTED_LINES.set(0);
        terminal::with_page(|page| page.layout = LAYOUT);
        crate::session::random::restart();
        (self.program)()
    }
}
