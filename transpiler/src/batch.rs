//! Finds the programs of a file, and what is done with them.
//!
//! Most files are one program. A card deck holds several jobs, and a batch stream is a whole
//! session that types, edits, saves and runs programs. A dialect that has such files plays them
//! through into a [`Plan`], so that the later stages see only finished programs and a list of steps.

use crate::diagnostic::{Diagnostic, Span};
use crate::ir::RuntimeFn;
use crate::source::{self, Listing, SourceLine, Text};
use crate::syntax::Grammar;
use crate::syntax::ast::{ExprKind, Kind, Line, Statement};

/// Finds the programs in a dialect's file.
pub type Reader = for<'a> fn(&'a Text, &'static Grammar, Library<'a>) -> Plan;

/// The text of the file with this name or stem, among those that are translated together.
pub type Library<'a> = &'a dyn Fn(&str) -> Option<&'a Text>;

#[derive(Default)]
pub struct Plan {
    /// There is at least one. The first is what other files mean by this file's name.
    pub programs: Vec<Program>,
    pub steps: Vec<Step>,
    pub diagnostics: Vec<Diagnostic>,
    /// The stems of the files that it loads.
    pub loaded: Vec<String>,
    /// The programs that it loads but that are not there.
    pub missing: Vec<String>,
    pub appendix: Appendix,
    /// Each stretch of the file that has line numbers of its own.
    pub sequences: Vec<Sequence>,
}

pub struct Program {
    pub lines: Vec<SourceLine>,
    pub role: Role,
    /// The CHAINs that lead to another program of this file: where the name that each has starts, and that program's.
    pub chains: Vec<(usize, String)>,
}

impl Program {
    pub fn new(lines: Vec<SourceLine>, role: Role) -> Self {
        Self { lines, role, chains: Vec::new() }
    }

    /// Makes those CHAINs name their programs. `parsed` are its lines.
    pub fn redirect_chains(&self, parsed: &mut [Line]) {
        let mut redirect = |statement: &mut Statement| {
            if let Kind::Chain { program, .. } = &mut statement.kind
                && let Some((_, name)) = self.chains.iter().find(|(start, _)| *start == program.span.start)
            {
                program.kind = ExprKind::Text(name.clone());
            }
        };
        parsed.iter_mut().flat_map(|line| &mut line.statements).for_each(|it| it.walk_mut(&mut redirect));
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Role {
    Job,
    /// The stream saved it under `name`, and the program `job` can reach it by CHAIN or CALL.
    Saved {
        name: String,
        job: usize,
    },
    /// What the first program becomes when other files have been merged into it.
    Merged {
        name: String,
    },
}

#[derive(Debug, Clone, PartialEq)]
pub enum Step {
    Run {
        program: usize,
        input: Option<Vec<String>>,
    },
    /// Writes `lines` to a library element.
    Save {
        by: RuntimeFn,
        element: String,
        lines: Vec<String>,
    },
    /// Hands `command` to the host.
    System {
        by: RuntimeFn,
        /// What is called in its place without `--allow-system`.
        refusal: RuntimeFn,
        command: String,
        span: Span,
    },
}

pub enum Sequence {
    Listing(Listing),
    Session(Edits),
}

/// What a stream does to a workspace.
#[derive(Default)]
pub struct Edits {
    /// In the order of the stream, with the bare numbers that delete.
    pub typed: Vec<SourceLine>,
    /// Those of DELETE, LIST and PRINT.
    pub selections: Vec<Selection>,
    /// A command that loads lines whose numbers do not stand in the stream.
    pub foreign_load: Option<Span>,
    /// Whether it loads lines that were typed into another workspace.
    pub shares_lines: bool,
}

/// The lines that a command applies to.
#[derive(Debug, Clone, Default)]
pub struct Selection {
    /// The first and the last number of each. None stands for all lines.
    pub ranges: Vec<[(u32, Span); 2]>,
    /// What a line must hold.
    pub search: Option<(String, Span)>,
}

/// Lines that a stream takes from other files or renumbers. They follow a copy of its own text.
#[derive(Default)]
pub struct Appendix {
    text: Option<Text>,
    loans: Vec<Loan>,
}

struct Loan {
    start: usize,
    command: Span,
    /// What a message calls these lines.
    title: String,
}

/// The [`Reader`] of a file that is one program.
pub fn one_program(text: &Text, grammar: &'static Grammar, _: Library) -> Plan {
    let mut plan = Plan::default();
    plan.add_job(source::listing(text, &grammar.lines), None);
    plan
}

impl Plan {
    pub fn add_job(&mut self, mut listing: Listing, input: Option<Vec<String>>) {
        self.steps.push(Step::Run { program: self.programs.len(), input });
        self.programs.push(Program::new(listing.lines.clone(), Role::Job));
        self.diagnostics.append(&mut listing.diagnostics);
        self.sequences.push(Sequence::Listing(listing));
    }
}

impl Appendix {
    /// The text in which the spans of the programs lie.
    pub fn text<'a>(&'a self, own: &'a Text) -> &'a Text {
        self.text.as_ref().unwrap_or(own)
    }

    /// Gives where the rows start.
    pub fn add(&mut self, own: &Text, rows: &str, command: Span, title: String) -> usize {
        let start = self.text.get_or_insert_with(|| own.clone()).append(rows).start;
        self.loans.push(Loan { start, command, title });
        start
    }

    /// Moves what concerns a line of the appendix to the command that brought the line.
    pub fn relocate(&self, diagnostic: Diagnostic) -> Diagnostic {
        let Some(loan) = self.loans.iter().rfind(|loan| loan.start <= diagnostic.span.start) else {
            return diagnostic;
        };
        let message = format!("in {}: {}", loan.title, diagnostic.message);
        Diagnostic { span: loan.command.clone(), message, ..diagnostic }
    }
}
