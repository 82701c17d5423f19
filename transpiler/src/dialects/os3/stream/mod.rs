//! Plays an OS/3 batch stream through, with a workspace and the programs that it has saved.

mod command;
mod input;
mod jobs;
mod library;

use crate::batch::{self, Edits, Library, Plan, Selection, Sequence, Step};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::dialects::os3::rt;
use crate::source::{Listing, SourceLine, Text, surroundings};
use crate::syntax::{self, Grammar};
use command::{Command, Operands, Verb};
use library::Saved;
use std::collections::{BTreeMap, HashSet};

/// Each command that goes through the workspace is charged its lines, and at least `LEAST_CHARGE`.
const MOST_LINES_HANDLED: usize = 500_000;
const LEAST_CHARGE: usize = 200;

struct Row {
    span: Span,
    command: Option<Command>,
}

impl Row {
    fn verb(&self) -> Option<Verb> {
        self.command.as_ref().map(|command| command.verb)
    }
}

struct Session<'a> {
    own_text: &'a Text,
    grammar: &'static Grammar,
    library: Library<'a>,
    plan: Plan,
    workspace: BTreeMap<u32, SourceLine>,
    /// An OLD or MERGE has failed, so what is wrong with the workspace is no news.
    is_incomplete: bool,
    /// After BYE, LOGOFF or a bare SYSTEM.
    is_in_system_mode: bool,
    /// In the order of saving.
    saved: Vec<Saved>,
    /// One for each time that the workspace was started afresh.
    edits: Vec<Edits>,
    lines_handled: usize,
}

pub fn plan<'a>(text: &'a Text, grammar: &'static Grammar, library: Library<'a>) -> Plan {
    let row = |span: Span| Row { command: Command::parse(text.as_str(), span.clone()), span };
    let mut rows: Vec<Row> = text.trimmed_rows().map(row).collect();
    if rows.iter().all(|row| row.command.is_none()) {
        return batch::one_program(text, grammar, library);
    }

    let mut session = Session {
        own_text: text,
        grammar,
        library,
        plan: Plan { diagnostics: remove_title(text, &mut rows), ..Plan::default() },
        workspace: BTreeMap::new(),
        is_incomplete: false,
        is_in_system_mode: false,
        saved: Vec::new(),
        edits: vec![Edits::default()],
        lines_handled: 0,
    };
    session.play(&rows);
    session.finish(&rows)
}

/// Takes out what stands around a listing, up to the first run.
fn remove_title(text: &Text, rows: &mut Vec<Row>) -> Vec<Diagnostic> {
    let ends_listing = |row: &Row| {
        matches!(row.verb(), Some(Verb::Run | Verb::RunOld | Verb::System | Verb::Bye | Verb::Logoff))
    };
    let later = rows.split_off(rows.iter().position(ends_listing).unwrap_or(rows.len()));

    let listed = rows.iter().filter(|row| row.command.is_none() && !row.span.is_empty());
    let mut kept: Vec<Span> = listed.map(|row| row.span.clone()).collect();
    let diagnostics = surroundings::remove(text.as_str(), &mut kept);

    let kept: HashSet<Span> = kept.into_iter().collect();
    rows.retain(|row| row.command.is_some() || kept.contains(&row.span));
    rows.extend(later);
    diagnostics
}

/// Once lines go from one workspace to another, their numbers must agree throughout the stream.
fn joined_if_shared(all: Vec<Edits>) -> Vec<Edits> {
    if !all.iter().any(|edits| edits.shares_lines) {
        return all;
    }
    let mut joined = Edits { shares_lines: true, ..Edits::default() };
    for edits in all.into_iter().filter(|edits| edits.shares_lines || !edits.typed.is_empty()) {
        joined.typed.extend(edits.typed);
        joined.selections.extend(edits.selections);
        joined.foreign_load = joined.foreign_load.or(edits.foreign_load);
    }
    vec![joined]
}

impl Session<'_> {
    fn text(&self) -> &Text {
        self.plan.appendix.text(self.own_text)
    }

    fn written(&self, span: &Span) -> &str {
        &self.text().as_str()[span.clone()]
    }

    fn parse(&self, lines: &[SourceLine]) -> syntax::Parsed {
        syntax::parse(self.text(), lines, self.grammar)
    }

    fn report(&mut self, code: Code, span: &Span, message: impl Into<String>) {
        self.plan.diagnostics.push(Diagnostic::new(code, span.clone(), message));
    }

    fn current_edits(&mut self) -> &mut Edits {
        self.edits.last_mut().expect("a session starts with a workspace")
    }

    fn workspace_lines(&mut self) -> Vec<SourceLine> {
        self.lines_handled += self.workspace.len().max(LEAST_CHARGE);
        self.workspace.values().cloned().collect()
    }

    fn play(&mut self, mut rows: &[Row]) {
        while let [row, later @ ..] = rows {
            rows = later;
            match &row.command {
                _ if row.span.is_empty() || surroundings::is_prompt(self.written(&row.span)) => {}
                _ if self.is_in_system_mode => self.in_system_mode(row),
                Some(command) => self.obey(command, &row.span, &mut rows),
                None => self.type_line(&row.span),
            }
            if self.lines_handled > MOST_LINES_HANDLED {
                let message = format!("the stream's commands go through over {MOST_LINES_HANDLED} lines");
                return self.report(Code::Limit, &row.span, message);
            }
        }
    }

    fn in_system_mode(&mut self, row: &Row) {
        match row.verb() {
            Some(Verb::Logon | Verb::Logoff | Verb::Bye) => self.erase(),
            Some(Verb::Basic) => {
                self.erase();
                self.is_in_system_mode = false;
            }
            Some(Verb::Resume) => self.is_in_system_mode = false,
            _ => {
                let skipped = Diagnostic::new(
                    Code::Ignored,
                    row.span.clone(),
                    "this stands outside BASIC, and is not carried out",
                );
                let hint = "BASIC or RESUME enters BASIC, \
                            where SYSTEM with a command hands that to the host's shell";
                self.plan.diagnostics.push(skipped.with_hint(hint));
            }
        }
    }

    fn type_line(&mut self, row: &Span) {
        match Listing::line(self.own_text, row.clone(), &self.grammar.lines) {
            Ok(line) => {
                self.current_edits().typed.push(line.clone());
                self.enter(line);
            }
            Err(fault) if surroundings::is_numbered(self.written(row).trim_start()) => {
                self.plan.diagnostics.push(fault);
            }
            Err(fault) => {
                let message = "this is neither a numbered line nor a command".to_owned();
                let hint = "a run's input ends at the next command; \
                            put a reply that reads like one in quotation marks";
                self.plan.diagnostics.push(Diagnostic { message, ..fault.with_hint(hint) });
            }
        }
    }

    fn enter(&mut self, line: SourceLine) {
        if line.body.is_empty() {
            self.workspace.remove(&line.number);
        } else {
            self.workspace.insert(line.number, line);
        }
    }

    fn erase(&mut self) {
        self.workspace.clear();
        self.is_incomplete = false;
        self.edits.push(Edits::default());
    }

    /// A run takes its input from the start of `later`.
    fn obey(&mut self, command: &Command, span: &Span, later: &mut &[Row]) {
        let operands = command.operands.as_ref().unwrap_or_else(|| self.malformed(command.verb, span));
        match (command.verb, operands) {
            (Verb::New, _) => self.erase(),
            (Verb::Old, Operands::Element(element)) => {
                self.erase();
                self.merge(element, span);
            }
            (Verb::Merge, Operands::Element(element)) => self.merge(element, span),
            (Verb::Old | Verb::Merge, _) => self.is_incomplete = true,
            (Verb::Delete, Operands::Lines(selection)) => self.delete(selection),
            (Verb::List, Operands::Lines(selection)) => {
                self.current_edits().selections.push(Selection { search: None, ..selection.clone() });
            }
            (Verb::Run, _) => self.run(span, later),
            (Verb::RunOld, _) => {
                self.obey(&Command { verb: Verb::Old, operands: Some(operands.clone()) }, span, later);
                self.run(span, later);
                self.erase();
            }
            (Verb::Save, Operands::Element(element)) => self.save_workspace(element, span),
            (Verb::Resequence, &Operands::Numbers { start, step, element: Some(ref element) }) => {
                self.resequence(start, step, element, span);
            }
            (Verb::Resequence, Operands::Numbers { element: None, .. }) => {
                let message = "RESEQUENCE renumbers only the copy that it saves, and this one names no file";
                self.report(Code::Ignored, span, message);
            }
            (Verb::System, Operands::Text(command)) if command.is_empty() => self.is_in_system_mode = true,
            (Verb::System, Operands::Text(command)) => {
                self.plan.steps.push(Step::System {
                    by: rt::SYSTEM,
                    refusal: rt::NEEDS_ALLOW_SYSTEM,
                    command: command.clone(),
                    span: span.clone(),
                });
            }
            (Verb::Bye | Verb::Logoff, _) => self.is_in_system_mode = true,
            // These have only OS/3's own dialogue to show, or have been reported as malformed.
            (Verb::Logon | Verb::Basic | Verb::Resume | Verb::Help | Verb::List, _) => {}
            (Verb::Delete | Verb::Save | Verb::Resequence | Verb::System, _) => {}
        }
    }

    /// It is an error where going on could run a program that was never meant.
    fn malformed(&mut self, verb: Verb, span: &Span) -> &'static Operands {
        let expected = format!("this command takes {}", verb.usage());
        match verb {
            Verb::Old | Verb::Merge | Verb::RunOld | Verb::Delete | Verb::Resequence => {
                self.report(Code::Command, span, expected)
            }
            Verb::Save | Verb::List | Verb::Help | Verb::System => {
                self.report(Code::Ignored, span, expected + ", and is skipped")
            }
            _ => self.report(Code::Ignored, span, expected + ", so these are ignored"),
        }
        &Operands::None
    }

    fn delete(&mut self, selection: &Selection) {
        for line in self.workspace_lines() {
            let holds_it = |[first, last]: &[(u32, Span); 2]| (first.0..=last.0).contains(&line.number);
            let is_listed = selection.ranges.is_empty() || selection.ranges.iter().any(holds_it);
            let is_found = selection
                .search
                .as_ref()
                .is_none_or(|(search, _)| self.written(&line.span()).contains(search));
            if is_listed && is_found {
                self.workspace.remove(&line.number);
            }
        }
        self.current_edits().selections.push(selection.clone());
    }

    fn finish(mut self, rows: &[Row]) -> Plan {
        if self.plan.programs.is_empty() {
            self.without_run(rows);
        }
        self.check_unused_lines();

        // Only a lone run needs its empty input, to know that it is in a stream.
        if let steps @ [_, _, ..] = &mut self.plan.steps[..] {
            for step in steps {
                if let Step::Run { input, .. } = step {
                    input.take_if(|input| input.is_empty());
                }
            }
        }

        let sequences = joined_if_shared(self.edits).into_iter().map(Sequence::Session).collect();
        Plan { sequences, ..self.plan }
    }

    /// The later stages see only the lines that are run.
    fn check_unused_lines(&mut self) {
        let lines = self.plan.programs.iter().flat_map(|program| &program.lines);
        let used: HashSet<usize> = lines.map(|line| line.body.start).collect();
        let typed = self.edits.iter().flat_map(|edits| &edits.typed);
        let unused: Vec<SourceLine> =
            typed.filter(|line| !used.contains(&line.body.start)).cloned().collect();

        for error in self.parse(&unused).diagnostics {
            let message =
                format!("this line is in no program that is run, and has an error: {}", error.message);
            let warning =
                Diagnostic { line: error.line, ..Diagnostic::new(Code::Ignored, error.span, message) };
            self.plan.diagnostics.push(
                warning.with_hint("after such a line OS/3 refused every RUN until NEW or OLD; here they run"),
            );
        }
    }
}
