//! Cuts a B 1700 card deck into its jobs.

use crate::batch::{Library, Plan};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::source::{Listing, Text, surroundings};
use crate::syntax::Grammar;

/// Each becomes a Rust module.
const MOST_JOBS: usize = 2500;

#[derive(Default)]
struct Job {
    compile_card: Option<Span>,
    source: Vec<Span>,
    has_numbered_card: bool,
    input: Option<Vec<String>>,
    /// Whether `?END` has closed its source.
    is_closed: bool,
}

#[derive(Default)]
struct Deck {
    done: Vec<Job>,
    job: Job,
    is_in_input: bool,
    diagnostics: Vec<Diagnostic>,
}

pub fn plan(text: &Text, grammar: &'static Grammar, _: Library) -> Plan {
    let mut deck = Deck::default();
    for row in text.trimmed_rows() {
        let card = &text.as_str()[row.clone()];
        match card.trim_start().strip_prefix('?') {
            Some(control) => deck.control_card(control, row),
            None if deck.is_in_input => deck.job.input.get_or_insert_default().push(card.to_owned()),
            None => deck.source_card(card, row),
        }
    }

    let mut plan = Plan { diagnostics: deck.diagnostics, ..Plan::default() };
    for job in deck.done.into_iter().chain([deck.job]) {
        let refusal = match job.compile_card {
            card if plan.programs.len() == MOST_JOBS => {
                let message = format!("the deck has over {MOST_JOBS} jobs");
                plan.diagnostics.push(Diagnostic::new(Code::Limit, card.unwrap_or_default(), message));
                break;
            }
            Some(card) if !job.has_numbered_card => Some(card),
            _ => None,
        };
        plan.diagnostics
            .extend(refusal.map(|card| Diagnostic::new(Code::Command, card, "this job has no source cards")));
        plan.add_job(Listing::of_rows(text, job.source, &grammar.lines), job.input);
    }
    plan
}

impl Deck {
    fn source_card(&mut self, card: &str, row: Span) {
        if surroundings::is_numbered(card.trim_start()) {
            self.job.has_numbered_card = true;
            if std::mem::take(&mut self.job.is_closed) {
                let message =
                    "?END is ignored, and the cards from here on are taken for more of the program above";
                self.warn(row.clone(), message, "start a new job with ?COMPILE, or input with ?DATA INPUT");
            }
        }
        self.job.source.push(row);
    }

    fn control_card(&mut self, control: &str, row: Span) {
        // A period starts a comment.
        let control = control.split('.').next().unwrap_or_default().to_ascii_uppercase();
        let words: Vec<&str> = control.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty()).collect();
        self.is_in_input = matches!(words[..], ["DATA", "INPUT", ..]);

        match words[..] {
            [] => {}
            ["COMPILE", ref operands @ ..] => {
                if self.job.has_numbered_card || self.job.compile_card.is_some() {
                    self.start_job();
                }
                self.job.compile_card = Some(row.clone());
                self.compile_options(operands.get(1..).unwrap_or_default(), row);
            }
            ["DATA", "INPUT", ..] => {
                if self.job.input.is_some() {
                    let message = "the job has input already, and these cards are added to it";
                    self.warn(row, message, "a job runs once; repeat it to run it on other cards");
                }
                self.job.input.get_or_insert_default();
            }
            ["DATA", ref label @ ..] => {
                // The operator could key in the COMPILE.
                if self.job.is_closed && label == ["CARDS"] {
                    self.start_job();
                } else if label != ["CARDS"] {
                    let message = "this label is ignored, and the cards after it are taken for source";
                    self.warn(row, message, "source is labelled CARDS, and a program's input INPUT");
                }
            }
            ["END", ..] => self.job.is_closed = self.job.has_numbered_card,
            ["FILE", ..] => self.warn(
                row,
                "label equation is ignored",
                "a program names its own files, in FILES and FILE",
            ),
            [word, ..] => {
                let message = format!("?{word} is not carried out");
                self.warn(row, &message, "each job is compiled and run once, in the order of the deck");
            }
        }
    }

    /// What follows the program's name.
    fn compile_options(&mut self, words: &[&str], card: Span) {
        for &word in words {
            match word {
                "WITH" | "BASIC" | "TO" | "FOR" => {}
                "SYNTAX" | "LIBRARY" => {
                    let message = format!("{word} is ignored: the job is run, and not just compiled");
                    self.warn(card.clone(), &message, "take the job out of the deck if it must not run");
                }
                "SAVE" => {
                    let hint = "translate the job with --out to keep it as a binary";
                    self.warn(card.clone(), "SAVE is ignored: there is no disk directory of programs", hint);
                }
                _ => self.warn(
                    card.clone(),
                    &format!("{word} is ignored: the job is compiled as BASIC"),
                    Code::Ignored.hint(),
                ),
            }
        }
    }

    fn start_job(&mut self) {
        self.done.push(std::mem::take(&mut self.job));
    }

    fn warn(&mut self, card: Span, message: &str, hint: &str) {
        self.diagnostics.push(Diagnostic::new(Code::Ignored, card, message).with_hint(hint));
    }
}
