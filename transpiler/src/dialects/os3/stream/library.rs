//! The commands that load and save programs.

use super::Session;
use super::command::Element;
use crate::batch::Step;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::dialects::os3::rt;
use crate::source::{Listing, SourceLine};
use crate::syntax::ast::Line;
use std::collections::HashMap;

pub struct Saved {
    pub element: Element,
    pub lines: Vec<SourceLine>,
}

impl Session<'_> {
    pub(super) fn merge(&mut self, element: &Element, command: &Span) {
        let saved = self.saved.iter().rfind(|saved| saved.element.is_same(element));
        let loaded = saved.map(|saved| saved.lines.clone()).or_else(|| self.borrow(&element.module, command));
        let Some(lines) = loaded else {
            let message = format!(
                "the stream has not saved {}, and no program {} is among the files translated together",
                element.as_written, element.module
            );
            let original = Some("BA114 ELEMENT IS NOT IN THE LIBRARY FILE");
            self.plan.diagnostics.push(Diagnostic {
                original,
                ..Diagnostic::new(Code::MissingModule, command.clone(), message)
            });
            self.plan.missing.push(element.module.clone());
            self.is_incomplete = true;
            self.current_edits().foreign_load = Some(command.clone());
            return;
        };

        let own_end = self.own_text.as_str().len();
        if lines.iter().any(|line| line.number_span.start > own_end) {
            self.current_edits().foreign_load = Some(command.clone());
        }
        self.current_edits().shares_lines |= lines.iter().any(|line| line.number_span.start < own_end);
        self.lines_handled += lines.len().max(super::LEAST_CHARGE);
        lines.into_iter().for_each(|line| self.enter(line));
    }

    /// The program of another file.
    fn borrow(&mut self, module: &str, command: &Span) -> Option<Vec<SourceLine>> {
        let text = (self.library)(module)?;
        self.plan.loaded.push(module.to_owned());
        let other = super::plan(text, self.grammar, &|_| None);
        let errors = other.diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
        for error in errors.take(1) {
            self.report(Code::Command, command, format!("{module} cannot be read: {}", error.message));
        }

        let text = other.appendix.text(text).as_str();
        let rows = other.programs[0].lines.iter().map(|line| text[line.span()].to_owned());
        Some(self.append(rows.collect(), command, module.to_owned()))
    }

    /// Makes lines of rows that do not stand in the stream.
    fn append(&mut self, rows: Vec<String>, command: &Span, title: String) -> Vec<SourceLine> {
        let mut start = self.plan.appendix.add(self.own_text, &rows.join("\n"), command.clone(), title);
        let line = |row: &String| {
            let span = start..start + row.len();
            start = span.end + 1;
            Listing::line(self.text(), span, &self.grammar.lines).ok()
        };
        rows.iter().filter_map(line).collect()
    }

    pub(super) fn save_workspace(&mut self, element: &Element, command: &Span) {
        let lines = self.workspace_lines();
        self.save(element, lines, command);
    }

    fn save(&mut self, element: &Element, lines: Vec<SourceLine>, command: &Span) {
        if lines.is_empty() {
            if !self.is_incomplete {
                self.report(Code::Ignored, command, "the workspace is empty, so nothing is saved");
            }
            return;
        }
        let text = lines.iter().map(|line| self.written(&line.span()).to_owned()).collect();
        self.plan.steps.push(Step::Save { by: rt::SAVE, element: element.as_written.clone(), lines: text });
        self.saved.retain(|saved| !saved.element.is_same(element));
        self.saved.push(Saved { element: element.clone(), lines });
    }

    /// Saves a renumbered copy, and leaves the workspace as it is.
    pub(super) fn resequence(&mut self, start: u32, step: u32, element: &Element, command: &Span) {
        let lines = self.workspace_lines();
        match self.renumbered(&lines, start, step) {
            Ok(rows) => {
                let lines = self.append(rows, command, format!("the renumbered {}", element.module));
                self.save(element, lines, command);
            }
            Err(_) if self.is_incomplete => {}
            Err(why) => {
                self.report(Code::Command, command, format!("the program cannot be renumbered: {why}"))
            }
        }
    }

    fn renumbered(&self, lines: &[SourceLine], start: u32, step: u32) -> Result<Vec<String>, String> {
        let parsed = self.parse(lines);
        if let Some(Diagnostic { line: Some(line), message, .. }) = parsed.diagnostics.first() {
            return Err(format!("in line {line}, {message}"));
        }

        let highest = *self.grammar.lines.numbers.end();
        let numbers = (start..=highest).step_by(step as usize);
        let new: HashMap<u32, u32> = lines.iter().map(|line| line.number).zip(numbers).collect();
        if new.len() < lines.len() {
            return Err(format!("its last line would be beyond {highest}"));
        }
        parsed.lines.iter().map(|line| self.with_numbers(line, &new)).collect()
    }

    fn with_numbers(&self, line: &Line, new: &HashMap<u32, u32>) -> Result<String, String> {
        let (mut row, mut copied) = (new[&line.number].to_string(), line.number_span.end);
        for target in line.all_statements().iter().flat_map(|statement| statement.kind.targets()) {
            let missing = || format!("line {} names line {}, which is not there", line.number, target.line);
            row += self.written(&(copied..target.span.start));
            row += &new.get(&target.line).ok_or_else(missing)?.to_string();
            copied = target.span.end;
        }
        Ok(row + self.written(&(copied..line.span.end)))
    }
}
