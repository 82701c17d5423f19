//! Renumbers a batch stream's workspace, whose lines come and go between its runs.

use super::Changes;
use super::numbering::Numbering;
use super::references::{Reference, Sense};
use crate::batch::{Edits, Selection};
use crate::diagnostic::{Code, Diagnostic, Severity, Span};
use crate::source::SourceLine;
use crate::syntax;

impl Changes<'_> {
    /// Each old number gets one new number, however often it is typed, so every edit still hits its line.
    pub(super) fn in_session(&mut self, edits: &Edits) -> Result<(), String> {
        if let Some(command) = &edits.foreign_load {
            let (severity, message) = match edits.shares_lines {
                true => (
                    Severity::Error,
                    "the stream mixes its own programs with these lines, \
                     whose numbers cannot be changed from here",
                ),
                false => (
                    Severity::Warning,
                    "the lines that this loads keep their numbers, and so do the edits to them",
                ),
            };
            let doubt =
                Diagnostic { severity, ..Diagnostic::new(Code::NotRenumbered, command.clone(), message) };
            self.diagnostics.extend((!edits.typed.is_empty()).then_some(doubt));
            return Ok(());
        }

        let mut typed = edits.typed.clone();
        typed.sort_by_key(|line| line.number);
        let versions = || typed.chunk_by(|one, next| one.number == next.number);
        let firsts: Vec<SourceLine> = versions().map(|versions| versions[0].clone()).collect();
        let repeats: Vec<SourceLine> = versions().flat_map(|versions| &versions[1..]).cloned().collect();

        let firsts = syntax::parse(self.text, &firsts, self.dialect.grammar).lines;
        let numbering =
            Numbering::of_each(&[&firsts], &repeats, &self.dialect.grammar.lines, self.steps)?.remove(0);
        self.apply(&numbering, &syntax::parse(self.text, &typed, self.dialect.grammar).lines)?;

        let numbers: Vec<u32> = firsts.iter().map(|line| line.number).collect();
        edits.selections.iter().try_for_each(|selection| self.in_selection(selection, &numbering, &numbers))
    }

    /// `numbers` are the old ones, in order.
    fn in_selection(
        &mut self,
        selection: &Selection,
        numbering: &Numbering,
        numbers: &[u32],
    ) -> Result<(), String> {
        let follow = |(line, span): &(u32, Span), sense| {
            numbering.follow(&Reference { line: *line, span: span.clone(), sense }).map(|(new, _)| new)
        };
        for [first, last] in &selection.ranges {
            let next = numbers.get(numbers.partition_point(|&number| number < first.0));
            let (from, up_to) = match next {
                Some(&next) if next <= last.0 => (follow(first, Sense::From)?, follow(last, Sense::UpTo)?),
                // It selects no line, and must go on doing so.
                _ => follow(first, Sense::Exactly).map(|missing| (missing, missing))?,
            };
            self.edits.push((first.1.clone(), from));
            self.edits.extend((last.1 != first.1).then(|| (last.1.clone(), up_to)));
        }

        let by_digits =
            selection.search.as_ref().filter(|(search, _)| search.contains(|c: char| c.is_ascii_digit()));
        self.diagnostics.extend(by_digits.map(|(_, span)| {
            Diagnostic::new(
                Code::NotRenumbered,
                span.clone(),
                "this string stays, and may find other lines after renumbering",
            )
        }));
        Ok(())
    }
}
