//! RUN: makes a job of the workspace and of the saved programs that it can reach.

use super::command::Verb;
use super::input::Appetite;
use super::{Row, Session};
use crate::batch::{Program, Role, Step};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::source::SourceLine;
use crate::syntax::ast::{ExprKind, Kind, Line};

/// A program's name and lines.
type Reached = (String, Vec<SourceLine>);

/// What a statement hands over to.
#[derive(PartialEq)]
enum Link {
    Named(String),
    /// CHAIN with a name that is computed.
    AnyProgram,
}

impl Session<'_> {
    pub(super) fn run(&mut self, command: &Span, later: &mut &[Row]) {
        let lines = self.workspace_lines();
        let parsed = self.parse(&lines).lines;
        let reached = self.reached_from(&parsed, command);
        let input = self.take_input(later, Appetite::of(&parsed));
        if self.is_incomplete {
            return;
        }
        if !is_main_program(&parsed) {
            let empty =
                Diagnostic::new(Code::Command, command.clone(), "the workspace holds no main program to run");
            return self
                .plan
                .diagnostics
                .push(empty.with_hint("NEW, RUNOLD and a bare DELETE leave it empty"));
        }

        let program = self.job(lines, reached);
        self.plan.steps.push(Step::Run { program, input });
    }

    /// A program that is run again unchanged is translated once.
    fn job(&mut self, lines: Vec<SourceLine>, reached: Vec<Reached>) -> usize {
        let programs = &mut self.plan.programs;
        let is_same = |&job: &usize| {
            let saved = programs[job + 1..].iter().map_while(|program| match &program.role {
                Role::Saved { name, .. } => Some((name, &program.lines)),
                Role::Job | Role::Merged { .. } => None,
            });
            let wanted = reached.iter().map(|(name, lines)| (name, lines));
            programs[job].role == Role::Job && programs[job].lines == lines && saved.eq(wanted)
        };
        if let Some(known) = (0..programs.len()).find(is_same) {
            return known;
        }

        let job = programs.len();
        let saved = |(name, lines)| Program::new(lines, Role::Saved { name, job });
        programs.push(Program::new(lines, Role::Job));
        programs.extend(reached.into_iter().map(saved));
        job
    }

    /// CHAIN and CALL go by a program's name alone, so the one that was saved last counts.
    fn reached_from(&mut self, job: &[Line], command: &Span) -> Vec<Reached> {
        let mut reached: Vec<Reached> = Vec::new();
        let mut pending = links(job);
        while let Some(link) = pending.pop() {
            for saved in self.saved.iter().rev() {
                let name = &saved.element.module;
                let is_meant = link == Link::AnyProgram || link == Link::Named(name.clone());
                if !is_meant || reached.iter().any(|(known, _)| known == name) {
                    continue;
                }
                let parsed = self.parse(&saved.lines).lines;
                self.lines_handled += saved.lines.len().max(super::LEAST_CHARGE);
                if link != Link::AnyProgram || is_main_program(&parsed) {
                    pending.extend(links(&parsed));
                    reached.push((name.clone(), saved.lines.clone()));
                }
            }
        }

        for (name, _) in &reached {
            if self.saved.iter().filter(|saved| saved.element.module == *name).count() > 1 {
                let message = format!(
                    "several libraries hold a {name}; CHAIN and CALL ignore the library, \
                     and take the last saved"
                );
                self.plan.diagnostics.push(
                    Diagnostic::new(Code::Ignored, command.clone(), message)
                        .with_hint("give each a name of its own"),
                );
            }
        }
        reached
    }

    /// A listing with a few commands around it is a program to run. A session without RUN runs nothing.
    pub(super) fn without_run(&mut self, rows: &[Row]) {
        let mut lines = if self.is_incomplete { Vec::new() } else { self.workspace_lines() };
        let is_session = |row: &&Row| matches!(row.verb(), Some(Verb::Logon | Verb::Bye | Verb::Logoff));
        match rows.iter().rfind(is_session) {
            None if !lines.is_empty() => self.plan.steps.push(Step::Run { program: 0, input: None }),
            Some(row) if !self.plan.diagnostics.iter().any(Diagnostic::is_error) => {
                let idle = Diagnostic::new(
                    Code::Ignored,
                    row.span.clone(),
                    "the stream has no RUN, so its program is not run",
                );
                self.plan.diagnostics.push(idle.with_hint("add RUN after the program's last line"));
            }
            _ => {}
        }

        if let (true, Some(last)) = (lines.is_empty(), self.saved.last()) {
            lines = last.lines.clone();
        }
        self.plan.programs.push(Program::new(lines, Role::Job));
    }
}

fn kinds(lines: &[Line]) -> impl Iterator<Item = &Kind> {
    lines.iter().flat_map(Line::all_statements).map(|statement| &statement.kind)
}

fn is_main_program(lines: &[Line]) -> bool {
    kinds(lines)
        .find(|kind| !matches!(kind, Kind::Remark(_)))
        .is_some_and(|first| !matches!(first, Kind::Sub { .. }))
}

fn links(lines: &[Line]) -> Vec<Link> {
    let has_library = kinds(lines).any(|kind| matches!(kind, Kind::Library)) || !is_main_program(lines);
    let link = |kind: &Kind| {
        let target = match kind {
            Kind::Chain { program, .. } => program,
            Kind::Call { routine, .. } if has_library => routine,
            _ => return None,
        };
        match &target.kind {
            ExprKind::Text(name) if !name.contains('=') => {
                Some(Link::Named(name.split(',').next()?.trim().to_ascii_uppercase()))
            }
            _ => target.is_text().then_some(Link::AnyProgram),
        }
    };
    kinds(lines).filter_map(link).collect()
}
