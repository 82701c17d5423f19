//! A program as a list of steps: one for each statement, in the order of the text.

use super::programs::Program;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::syntax::ast::{Kind, Line, Statement};
use std::collections::HashMap;

static NOTHING: Kind = Kind::Remark(String::new());

pub struct Step<'a> {
    pub kind: &'a Kind,
    pub span: Span,
    pub line: &'a Line,
    pub starts_line: bool,
    /// The step that follows if this one does not jump. One past the last is the program's end.
    pub next: usize,
    /// For an IF, where each outcome leads.
    pub branches: (usize, usize),
    /// The DEF of the multi-line function that it lies in.
    pub function: Option<usize>,
    /// Whether only an error leads to it; see [`Outline::end_of_armed`].
    pub is_armed: bool,
}

pub struct Outline<'a> {
    pub steps: Vec<Step<'a>>,
    first_step: HashMap<u32, usize>,
}

impl<'a> Outline<'a> {
    pub fn new(program: &Program<'a>, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let mut outline = Self { steps: Vec::new(), first_step: HashMap::new() };
        for line in &program.lines {
            let first = outline.steps.len();
            outline.first_step.insert(line.number, first);
            if line.statements.is_empty() {
                outline.push(&NOTHING, line.span.clone(), line, first + 1);
            }
            outline.add(
                &line.statements,
                line,
                first + line.statements.iter().map(step_count).sum::<usize>(),
            );
            outline.steps[first].starts_line = true;
        }
        outline.mark_functions(diagnostics);
        outline
    }

    fn push(&mut self, kind: &'a Kind, span: Span, line: &'a Line, next: usize) {
        self.steps.push(Step {
            kind,
            span,
            line,
            starts_line: false,
            next,
            branches: (next, next),
            function: None,
            is_armed: false,
        });
    }

    fn add(&mut self, statements: &'a [Statement], line: &'a Line, after: usize) {
        for (position, statement) in statements.iter().enumerate() {
            let index = self.steps.len();
            let next = if position + 1 == statements.len() { after } else { index + step_count(statement) };
            self.push(&statement.kind, statement.span.clone(), line, next);
            if let Kind::If { then, otherwise, .. } = &statement.kind {
                let [yes, no] = [then, otherwise].map(|branch| {
                    let start = if branch.is_empty() { next } else { self.steps.len() };
                    self.add(branch, line, next);
                    start
                });
                self.steps[index].branches = (yes, no);
            }
            if let Some(armed) = armed_once(&statement.kind) {
                self.add(std::slice::from_ref(armed), line, index + 1 + step_count(armed));
                self.push(&NOTHING, armed.span.clone(), line, next);
                self.steps[index + 1..].iter_mut().for_each(|step| step.is_armed = true);
            }
        }
    }

    /// If the statement that `trap` arms exists once, it has the steps after `trap`. They end in
    /// this empty one, from which control goes back to the statement after the error.
    pub fn end_of_armed(&self, trap: usize) -> Option<usize> {
        armed_once(self.steps[trap].kind).map(|armed| trap + 1 + step_count(armed))
    }

    /// Flow that reaches the DEF of a multi-line function goes on after its FNEND.
    fn mark_functions(&mut self, diagnostics: &mut Vec<Diagnostic>) {
        let mut open: Option<usize> = None;
        let mut report = |step: &Step, code, message| {
            diagnostics.push(Diagnostic::new(code, step.span.clone(), message).on_line(step.line.number))
        };
        let has_broken_line = self.steps.iter().any(|step| matches!(step.kind, Kind::Broken(_)));
        for index in 0..self.steps.len() {
            self.steps[index].function = open;
            match (self.steps[index].kind, open) {
                (Kind::Def { .. }, Some(_)) => {
                    report(&self.steps[index], Code::NestedDef, "this DEF stands inside another function")
                }
                (Kind::Def { body: None, .. }, None) => open = Some(index),
                (Kind::FnEnd, Some(def)) => (self.steps[def].next, open) = (index + 1, None),
                (Kind::FnEnd, None) if !has_broken_line => {
                    report(&self.steps[index], Code::StrayFnEnd, "no function is open here")
                }
                _ => {}
            }
        }
        if let Some(def) = open.filter(|_| !has_broken_line) {
            report(&self.steps[def], Code::MissingFnEnd, "no FNEND closes this function");
        }
    }

    pub fn step_of(&self, line: u32) -> Option<usize> {
        self.first_step.get(&line).copied()
    }

    pub fn end(&self) -> usize {
        self.steps.len()
    }

    pub fn kinds(&self) -> impl Iterator<Item = (usize, &'a Kind)> {
        self.steps.iter().map(|step| step.kind).enumerate()
    }
}

fn step_count(statement: &Statement) -> usize {
    match &statement.kind {
        Kind::If { then, otherwise, .. } => 1 + then.iter().chain(otherwise).map(step_count).sum::<usize>(),
        kind => armed_once(kind).map_or(1, |armed| step_count(armed) + 2),
    }
}

fn armed_once(kind: &Kind) -> Option<&Statement> {
    let Kind::IfError { action: Some(armed), .. } = kind else { return None };
    armed.kind.exists_once().then_some(armed)
}
