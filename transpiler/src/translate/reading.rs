//! One file as one dialect reads it.

use super::parts;
use crate::batch::{self, Appendix, Library, Role, Step};
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::dialects::Dialect;
use crate::lower;
use crate::source::Text;
use crate::syntax::ast::Line;
use crate::syntax::{self, Parsed};

pub struct Reading {
    pub dialect: &'static Dialect,
    /// One, unless the file is a deck or a batch stream.
    pub programs: Vec<Program>,
    pub steps: Vec<Step>,
    pub appendix: Appendix,
    /// The stems of the files that it loads.
    pub loaded: Vec<String>,
    /// The programs that it loads but that are not there.
    pub missing: Vec<String>,
    /// From before lowering.
    pub diagnostics: Vec<Diagnostic>,
    pub reason: Option<String>,
    /// That it may be in none of our dialects.
    pub doubt: Option<Diagnostic>,
}

pub struct Program {
    pub lines: Vec<Line>,
    pub role: Role,
}

impl Reading {
    pub fn new<'a>(text: &'a Text, dialect: &'static Dialect, library: Library<'a>) -> Self {
        let batch::Plan { programs, steps, mut diagnostics, loaded, missing, appendix, .. } =
            dialect.plan(text, library);
        let mut parsing = Vec::new();
        let parse = |program: batch::Program| {
            let Parsed { mut lines, diagnostics } =
                syntax::parse(appendix.text(text), &program.lines, dialect.grammar);
            parsing.extend(diagnostics);
            program.redirect_chains(&mut lines);
            (dialect.complete)(&mut lines);
            Program { lines, role: program.role }
        };
        let programs = programs.into_iter().map(parse).collect();

        // One error is enough for a line.
        parsing.retain(|error| {
            !dialect.grammar.lines.is_strict() || diagnostics.iter().all(|earlier| earlier.line != error.line)
        });
        diagnostics.extend(parsing);
        let diagnostics = diagnostics
            .into_iter()
            .filter_map(|diagnostic| dialect.semantics.faults.judge(diagnostic))
            .collect();
        Self { dialect, programs, steps, appendix, loaded, missing, diagnostics, reason: None, doubt: None }
    }

    /// Those of the program that the file's name stands for.
    pub fn lines(&self) -> &[Line] {
        &self.programs[0].lines
    }

    /// How many lines have an error that shows without lowering.
    pub fn unreadable_lines(&self) -> usize {
        let errors = self.diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
        errors.map(|error| error.line).collect::<std::collections::HashSet<_>>().len()
    }

    /// Whether there is more to it, or less, than running one program.
    pub fn is_batch(&self) -> bool {
        self.programs[1..].iter().any(|program| !matches!(program.role, Role::Merged { .. }))
            || !matches!(self.steps[..], [Step::Run { .. }])
    }

    /// The errors that the file has whatever it is translated with.
    pub fn errors_alone(&self, stem: &str, text: &Text) -> Vec<Diagnostic> {
        let parts = parts::of_file(0, self, stem, stem, "".as_ref(), Default::default());
        let files: Vec<lower::SourceFile> = parts.iter().map(|part| part.file(self, text)).collect();
        let options = lower::Options { detail: lower::Detail::Abridged, ..Default::default() };
        let (_, findings) = lower::lower(&files, options);

        let lowering = findings.into_iter().flat_map(|findings| findings.diagnostics);
        let all = self.diagnostics.iter().cloned().chain(lowering);
        all.filter(|found| {
            found.is_error() && ![Code::MissingRoutine, Code::MissingModule].contains(&found.code)
        })
        .filter(|found| !self.explains(found))
        .map(|found| self.appendix.relocate(found))
        .collect()
    }

    /// Whether this only says that there is no program, where a faulty command is the cause.
    pub fn explains(&self, diagnostic: &Diagnostic) -> bool {
        let is_cause = |earlier: &Diagnostic| matches!(earlier.code, Code::Command | Code::MissingModule);
        diagnostic.code == Code::LineNumber
            && diagnostic.span == (0..0)
            && self.diagnostics.iter().any(is_cause)
    }

    /// Makes warnings of the errors that lie in one statement, and that statement fail. Gives how many
    /// that changed.
    pub fn defer(&mut self, program: usize, lowering: &[Diagnostic]) -> usize {
        let mut changed = 0;
        let structural = [Code::LineOrder, Code::MissingEnd, Code::MisplacedSub, Code::MissingFnEnd];
        for error in lowering.iter().filter(|error| error.is_error() && !structural.contains(&error.code)) {
            let line = self.programs[program]
                .lines
                .iter_mut()
                .find(|line| line.span.start <= error.span.start && error.span.start <= line.span.end);
            if line.is_some_and(|line| line.break_at(error)) {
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
