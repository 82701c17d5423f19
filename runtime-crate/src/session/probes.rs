//! The probes that `bas2rs test` puts into a program to see which statements run, and what they compare.
//!
//! A statement is known by a number, which only the bas2rs that translated it can turn into a row.

use super::run::locked;
use super::settings::Settings;
use crate::number::real::Real;
use std::cell::RefCell;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

/// The environment variable that names the file for a process's counts: a statement and its count to a line.
const COUNTS_FILE: &str = "BASIC_COUNTS";

/// Of one statement's comparisons, so many are told apart.
pub(crate) const COMPARISONS_PER_STATEMENT: usize = 4;
/// What follows a reply more closely than this is taken to be about it.
const MOST_STATEMENTS_AFTER_REPLY: usize = 40;
const MOST_COMPARISONS_AFTER_REPLY: usize = 100;

pub(crate) type SharedTrace = Arc<Mutex<Trace>>;

/// What the probes have seen of one run.
#[derive(Default)]
pub(crate) struct Trace {
    counts: Vec<u64>,
    pub milestones: Vec<Milestone>,
    /// For each comparison of each statement.
    approaches: Vec<Option<Approach>>,
    /// How many lines have been read.
    pub replies: usize,
    pub statement: usize,
    pub after_reply: Aftermath,
    comparisons_in_statement: usize,
    left_number: f64,
    left_text: String,
}

/// A statement has run for the first time, or the second, the fourth, and so on.
#[derive(Clone, Copy)]
pub(crate) struct Milestone {
    pub statement: usize,
    pub doublings: usize,
    pub replies: usize,
}

/// The closest that two numbers came in a comparison.
#[derive(Clone, Copy)]
pub(crate) struct Approach {
    pub distance: f64,
    pub replies: usize,
}

/// What has happened first since the last line was read.
#[derive(Default)]
pub(crate) struct Aftermath {
    pub statements: Vec<usize>,
    pub numbers: Vec<[f64; 2]>,
    pub texts: Vec<[String; 2]>,
}

thread_local! {
    static TRACE: RefCell<Trace> = RefCell::default();
}

/// That of the run on this thread.
pub(crate) fn with_trace<T>(action: impl FnOnce(&mut Trace) -> T) -> T {
    TRACE.with_borrow_mut(action)
}

impl Trace {
    fn visit(&mut self, statement: usize) {
        if statement >= self.counts.len() {
            self.counts.resize(statement + 1, 0);
            self.approaches.resize((statement + 1) * COMPARISONS_PER_STATEMENT, None);
        }
        (self.statement, self.comparisons_in_statement) = (statement, 0);

        let count = &mut self.counts[statement];
        *count += 1;
        if count.is_power_of_two() {
            let doublings = count.ilog2() as usize;
            self.milestones.push(Milestone { statement, doublings, replies: self.replies });
        }
        if self.after_reply.statements.len() < MOST_STATEMENTS_AFTER_REPLY {
            self.after_reply.statements.push(statement);
        }
    }

    fn number(&mut self, is_right: bool, value: f64) {
        if !is_right {
            self.left_number = value;
            return;
        }
        if self.after_reply.numbers.len() < MOST_COMPARISONS_AFTER_REPLY {
            self.after_reply.numbers.push([self.left_number, value]);
        }

        let place = self.comparisons_in_statement.min(COMPARISONS_PER_STATEMENT - 1);
        self.comparisons_in_statement += 1;
        let distance = (self.left_number - value).abs();
        if let Some(closest) = self.approaches.get_mut(self.statement * COMPARISONS_PER_STATEMENT + place)
            && closest.is_none_or(|closest| distance < closest.distance)
        {
            *closest = Some(Approach { distance, replies: self.replies });
        }
    }

    fn text(&mut self, is_right: bool, text: &str) {
        if self.after_reply.texts.len() == MOST_COMPARISONS_AFTER_REPLY {
            return;
        }
        if is_right {
            self.after_reply.texts.push([std::mem::take(&mut self.left_text), text.to_owned()]);
        } else {
            text.clone_into(&mut self.left_text);
        }
    }

    /// Those that have run, in the order of their first runs.
    pub(crate) fn statements(&self) -> impl Iterator<Item = Milestone> {
        self.milestones.iter().copied().filter(|milestone| milestone.doublings == 0)
    }

    /// How many statements have been executed in all.
    pub(crate) fn effort(&self) -> u64 {
        self.statements().map(|ran| self.counts[ran.statement]).sum()
    }

    /// Of a statement that has run.
    pub(crate) fn approaches(&self, statement: usize) -> &[Option<Approach>] {
        &self.approaches[statement * COMPARISONS_PER_STATEMENT..][..COMPARISONS_PER_STATEMENT]
    }

    /// Makes it that of a new run, in time that does not grow with the statements that did not run.
    fn clear(&mut self) {
        for Milestone { statement, .. } in self.milestones.drain(..) {
            self.counts[statement] = 0;
            self.approaches[statement * COMPARISONS_PER_STATEMENT..][..COMPARISONS_PER_STATEMENT].fill(None);
        }
        (self.replies, self.statement, self.after_reply) = (0, 0, Aftermath::default());
    }

    fn counts_as_text(&self) -> String {
        self.statements().map(|ran| format!("{} {}\n", ran.statement, self.counts[ran.statement])).collect()
    }
}

/// Lasts as long as a run, and hands over its trace however that ends.
pub(super) enum Tracing {
    ForSession(SharedTrace),
    ForFile(PathBuf),
}

impl Tracing {
    pub(super) fn begin(settings: &Settings) -> Option<Self> {
        let Some(shared) = &settings.trace else {
            return std::env::var_os(COUNTS_FILE).map(|path| Self::ForFile(path.into()));
        };
        TRACE.set(std::mem::take(&mut locked(shared)));
        with_trace(Trace::clear);
        Some(Self::ForSession(Arc::clone(shared)))
    }
}

impl Drop for Tracing {
    fn drop(&mut self) {
        let trace = TRACE.take();
        match self {
            Self::ForSession(shared) => *locked(shared) = trace,
            // bas2rs reports a file that is missing.
            Self::ForFile(path) => _ = std::fs::write(path, trace.counts_as_text()),
        }
    }
}

/// Counts a run of the statement with this number.
#[doc(hidden)]
pub fn probe_statement(statement: i64) {
    with_trace(|trace| trace.visit(statement as usize));
}

// The three below are declared pure because the program cannot tell whether they are called.

/// Notes one side of a comparison, and gives it back.
#[doc(hidden)]
#[cfg_attr(bas2rs, declare(pure))]
pub fn probe_number<N: Real>(is_right: bool, value: N) -> N {
    note_number(is_right, value.to_f64());
    value
}

/// [`probe_number`] for an integer.
#[doc(hidden)]
#[cfg_attr(bas2rs, declare(pure))]
pub fn probe_whole(is_right: bool, value: i64) -> i64 {
    note_number(is_right, value as f64);
    value
}

/// [`probe_number`] for a string.
#[doc(hidden)]
#[cfg_attr(bas2rs, declare(pure))]
pub fn probe_text(is_right: bool, text: &str) -> &str {
    with_trace(|trace| trace.text(is_right, text));
    text
}

#[inline(never)]
fn note_number(is_right: bool, value: f64) {
    with_trace(|trace| trace.number(is_right, value));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_trace_has_counts_and_the_closest_approach_until_it_is_cleared() {
        let mut trace = Trace::default();
        for (replies, guess) in [9.0, 4.0, 7.0].into_iter().enumerate() {
            trace.replies = replies;
            trace.visit(2);
            trace.number(false, guess);
            trace.number(true, 5.0);
        }
        trace.visit(0);

        assert_eq!(trace.counts_as_text(), "2 3\n0 1\n");
        assert_eq!(trace.approaches(2)[0].map(|closest| (closest.distance, closest.replies)), Some((1.0, 1)));

        trace.clear();
        trace.visit(2);
        assert_eq!(trace.counts_as_text(), "2 1\n");
        assert!(trace.approaches(2)[0].is_none());
    }
}
