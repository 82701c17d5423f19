//! What detection keeps of one dialect's reading of a file. The tree itself is too large to keep for each.

use super::differences::Digest;
use super::reading::Reading;
use crate::diagnostic::{Code, Diagnostic, Span, alternatives};
use crate::dialects::{self, Dialect};
use crate::source::Text;
use crate::syntax::ast::{ExprKind, Kind, Line};
use crate::syntax::grammar::{Infix, Names};
use std::cmp::Reverse;
use std::collections::{BTreeSet, HashSet};

pub struct Attempt {
    pub dialect: &'static Dialect,
    /// The rows that have errors.
    bad_rows: BTreeSet<usize>,
    pub first_bad_line: Option<u32>,
    pub unreadable_lines: usize,
    /// The errors that say whose syntax a line is.
    pub foreign: Vec<Diagnostic>,
    pub links: Links,
    /// Only if it has no errors of its own.
    pub digest: Option<Digest>,

    first_unmistakable: Option<(Span, u32)>,
    /// The first line that has several statements.
    first_compound: Option<(Span, u32)>,
    first_foreign_function: Option<Diagnostic>,
}

/// What a file has to do with others.
#[derive(Default)]
pub struct Links {
    /// It has a CHAIN, CALL, SUB or OLD.
    pub has_any: bool,
    /// In lower case.
    pub named: HashSet<String>,
    pub computes_names: bool,
}

impl Attempt {
    pub fn new(reading: &Reading, stem: &str, text: &Text) -> Self {
        let dialect = reading.dialect;
        let first_line = |test: &dyn Fn(&Line) -> bool| {
            reading.lines().iter().find(|line| test(line)).map(|line| (line.span.clone(), line.number))
        };
        let is_unmistakable = |line: &Line| {
            line.all_statements().iter().any(|statement| (dialect.is_unmistakable)(&statement.kind))
        };

        let mut attempt = Self {
            dialect,
            bad_rows: BTreeSet::new(),
            first_bad_line: None,
            unreadable_lines: reading.unreadable_lines(),
            foreign: Vec::new(),
            links: Links::new(reading),
            digest: None,
            first_unmistakable: first_line(&is_unmistakable),
            first_compound: first_line(&|line| line.statements.len() > 1),
            first_foreign_function: foreign_functions(reading).into_iter().next(),
        };
        reading.errors_alone(stem, text).into_iter().for_each(|error| attempt.add_error(error, text));
        attempt.digest = attempt.fits().then(|| Digest::new(reading));
        attempt
    }

    pub fn add_error(&mut self, error: Diagnostic, text: &Text) {
        self.bad_rows.insert(text.row_at(error.span.start).0);
        self.first_bad_line = self.first_bad_line.into_iter().chain(error.line).min();
        if error.code == Code::NotInDialect && error.hint.is_some() {
            self.foreign.push(error);
        }
    }

    pub fn fits(&self) -> bool {
        self.bad_rows.is_empty()
    }

    pub fn is_bad_row(&self, row: usize) -> bool {
        self.bad_rows.contains(&row)
    }

    /// Whether the file has a statement that is surely of this dialect.
    pub fn is_unmistakable(&self) -> bool {
        self.first_unmistakable.is_some()
    }

    /// How many rows have errors, and then how early the first of them is.
    pub fn badness(&self) -> (usize, Reverse<Option<usize>>) {
        (self.bad_rows.len(), Reverse(self.bad_rows.first().copied()))
    }

    /// A dialect with long names can read almost anything, so what is plainly another's counts against it.
    pub fn evidence_against(&self, all: &[Self]) -> Option<Diagnostic> {
        let mut others = all.iter().filter(|other| other.fits() && other.dialect != self.dialect);
        let Some((span, line)) = others.find_map(|other| other.first_misread_by(self.dialect)) else {
            return self.first_foreign_function.clone();
        };
        Some(
            Diagnostic::new(Code::NotInDialect, span.clone(), "this is another dialect's syntax")
                .on_line(*line),
        )
    }

    /// The first line that is plainly of this dialect, and that its `rival` could only misread.
    fn first_misread_by(&self, rival: &Dialect) -> Option<&(Span, u32)> {
        let is_separator =
            |Infix(spelling, ..): &Infix| spelling.parse().ok() == self.dialect.grammar.separator;
        let separated =
            self.first_compound.iter().filter(|_| rival.grammar.operators.iter().any(is_separator));
        separated.chain(&self.first_unmistakable).min_by_key(|(_, line)| line)
    }
}

impl Links {
    fn new(reading: &Reading) -> Self {
        let named = reading.loaded.iter().map(|stem| stem.to_lowercase()).collect();
        let mut links = Self { has_any: !reading.loaded.is_empty(), named, computes_names: false };

        let lines = reading.programs.iter().flat_map(|program| &program.lines);
        for statement in lines.flat_map(Line::all_statements) {
            let target = match &statement.kind {
                Kind::Chain { program, .. } => Some(&**program),
                Kind::Call { routine, .. } => Some(&**routine),
                _ => None,
            };
            links.has_any |= target.is_some() || matches!(statement.kind, Kind::Sub { .. });
            links.named.extend(target.and_then(|target| target.literal()).map(str::to_lowercase));
            links.computes_names |=
                target.is_some_and(|target| target.literal().is_none() && target.is_text());
        }
        links
    }
}

/// Names that nothing in the program declares or assigns, and that are functions elsewhere.
pub fn foreign_functions(reading: &Reading) -> Vec<Diagnostic> {
    if !matches!(reading.dialect.grammar.names, Names::Long(_)) {
        return Vec::new();
    }
    let statements = || {
        reading.lines().iter().flat_map(|line| {
            line.all_statements().into_iter().map(move |statement| (line.number, &statement.kind))
        })
    };
    let own: HashSet<String> =
        statements().flat_map(|(_, kind)| kind.names_given_values()).map(ToString::to_string).collect();
    let mut found = Vec::new();
    for (line, kind) in statements() {
        kind.walk_exprs(&mut |expr| {
            let Some(name) =
                expr.name().map(ToString::to_string).filter(|name| name.len() > 2 && !own.contains(name))
            else {
                return;
            };
            let is_bare = matches!(expr.kind, ExprKind::Variable(_));
            let owners = dialects::all().filter(|dialect| {
                dialect.grammar.function(&name).any(|form| form.parts.is_empty() == is_bare)
            });
            if let owners @ [_, ..] = &owners.map(|dialect| dialect.name).collect::<Vec<_>>()[..] {
                let foreign = Diagnostic::new(
                    Code::NotInDialect,
                    expr.span.clone(),
                    format!("{name} is a function of {}", alternatives(owners)),
                );
                found.push(
                    foreign.on_line(line).with_hint("say which dialect the program is in with --dialect"),
                );
            }
        });
    }
    found
}
