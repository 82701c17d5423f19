//! One file as one dialect reads it.

use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::dialect::Dialect;
use crate::lower::{self, SourceFile};
use crate::source::{self, Text};
use crate::syntax::ast::{Kind, Line, Statement};
use crate::syntax::{self, Parsed};

pub struct Reading {
    pub dialect: &'static Dialect,
    pub lines: Vec<Line>,
    input: Option<Vec<String>>,
    /// From before lowering.
    pub diagnostics: Vec<Diagnostic>,
    pub reason: Option<String>,
}

impl Reading {
    pub fn new(text: &Text, dialect: &'static Dialect) -> Self {
        let listing = source::listing(text, dialect);
        let Parsed { lines, diagnostics } = syntax::parse(text, &listing.lines, dialect);
        // One error is enough for a line.
        let is_new = |error: &Diagnostic| {
            !dialect.lines.strict || listing.diagnostics.iter().all(|earlier| earlier.line != error.line)
        };
        let parsing: Vec<Diagnostic> = diagnostics.into_iter().filter(is_new).collect();
        let diagnostics = listing
            .diagnostics
            .into_iter()
            .chain(parsing)
            .filter_map(|diagnostic| dialect.judge(diagnostic))
            .collect();
        Self { dialect, lines, input: listing.input, diagnostics, reason: None }
    }

    pub fn file<'a>(&'a self, stem: &'a str, text: &'a Text) -> SourceFile<'a> {
        SourceFile { stem, dialect: self.dialect, text, lines: &self.lines, input: self.input.as_deref() }
    }

    /// The errors that the file has whatever it is translated with.
    pub fn errors_alone(&self, stem: &str, text: &Text) -> Vec<Diagnostic> {
        let (_, findings) = lower::lower(&[self.file(stem, text)], lower::Options::default());
        let lowering = findings.into_iter().flat_map(|findings| findings.diagnostics);
        self.diagnostics
            .iter()
            .cloned()
            .chain(lowering)
            .filter(|found| found.is_error() && found.code != Code::MissingRoutine)
            .collect()
    }

    /// Makes warnings of the errors that lie in one line, and that line fail. Gives how many lines that changed.
    pub fn defer(&mut self, lowering: &[Diagnostic]) -> usize {
        let mut changed = 0;
        let structural = [Code::LineOrder, Code::MissingEnd, Code::MisplacedSub, Code::MissingFnEnd];
        for error in lowering.iter().filter(|error| error.is_error() && !structural.contains(&error.code)) {
            let line = self
                .lines
                .iter_mut()
                .find(|line| line.span.start <= error.span.start && error.span.start <= line.span.end);
            if let Some(line) =
                line.filter(|line| !matches!(line.statements[..], [Statement { kind: Kind::Broken(_), .. }]))
            {
                line.statements = vec![Statement {
                    kind: Kind::Broken(error.message.clone()),
                    span: line.number_span.end..line.span.end,
                }];
                self.diagnostics.push(error.clone());
                changed += 1;
            }
        }
        self.diagnostics
            .iter_mut()
            .filter(|diagnostic| diagnostic.line.is_some())
            .for_each(|diagnostic| diagnostic.severity = Severity::Warning);
        changed
    }
}
