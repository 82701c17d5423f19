//! A program as a list of steps: one for each statement, in the order of the text.

use super::programs::Program;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::ir::{Block, BlockId};
use crate::syntax::ast::{Kind, Line, Statement};
use std::collections::HashMap;
use std::ops::{Index, IndexMut};

static NOTHING: Kind = Kind::Remark(String::new());

/// A step's place in its program. One past the last step is the program's end.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StepId(u32);

impl StepId {
    pub const FIRST: Self = Self(0);

    /// The limits on a source keep the number of steps far below 2^32.
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The one that a block belongs to.
    pub fn of(block: &Block) -> Self {
        Self(block.order)
    }

    /// The `order` of its blocks.
    pub fn order(self) -> u32 {
        self.0
    }

    /// The block in which its code starts.
    pub fn block(self) -> BlockId {
        BlockId::new(self.index())
    }

    /// The next in the text, wherever control goes.
    pub fn following(self) -> Self {
        self.plus(1)
    }

    /// What stands for it in generated code.
    pub fn number(self) -> i64 {
        self.0.into()
    }

    fn plus(self, count: usize) -> Self {
        Self::new(self.index() + count)
    }
}

/// A value for each step.
#[derive(Debug, Clone, PartialEq, Hash)]
pub struct PerStep<T>(Vec<T>);

impl<T> PerStep<T> {
    /// For the steps before `end`.
    pub fn filled(value: T, end: StepId) -> Self
    where
        T: Clone,
    {
        Self(vec![value; end.index()])
    }

    /// As [`Self::filled`], in the memory that it has.
    pub fn refill(&mut self, value: T, end: StepId)
    where
        T: Clone,
    {
        self.0.clear();
        self.0.resize(end.index(), value);
    }

    pub fn end(&self) -> StepId {
        StepId::new(self.0.len())
    }

    pub fn push(&mut self, value: T) -> StepId {
        self.0.push(value);
        StepId::new(self.0.len() - 1)
    }

    pub fn get(&self, step: StepId) -> Option<&T> {
        self.0.get(step.index())
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = StepId> + use<T> {
        (0..self.0.len()).map(StepId::new)
    }

    pub fn values(&self) -> std::slice::Iter<'_, T> {
        self.0.iter()
    }

    pub fn iter(&self) -> impl Iterator<Item = (StepId, &T)> {
        self.ids().zip(&self.0)
    }
}

impl<T> Default for PerStep<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> FromIterator<T> for PerStep<T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        Self(values.into_iter().collect())
    }
}

impl<T> Index<StepId> for PerStep<T> {
    type Output = T;

    fn index(&self, step: StepId) -> &T {
        &self.0[step.index()]
    }
}

impl<T> IndexMut<StepId> for PerStep<T> {
    fn index_mut(&mut self, step: StepId) -> &mut T {
        &mut self.0[step.index()]
    }
}

pub struct Step<'a> {
    pub kind: &'a Kind,
    pub span: &'a Span,
    pub line: &'a Line,
    pub starts_line: bool,
    /// The step that follows if this one does not jump.
    pub next: StepId,
    /// For an IF, where it leads if its condition holds and if not.
    pub branches: [StepId; 2],
    /// The DEF of the multi-line function that it lies in.
    pub function: Option<StepId>,
    /// Whether only an error leads to it; see [`Outline::end_of_armed`].
    pub is_armed: bool,
}

pub struct Outline<'a> {
    pub steps: PerStep<Step<'a>>,
    first_step: HashMap<u32, StepId>,
}

impl<'a> Index<StepId> for Outline<'a> {
    type Output = Step<'a>;

    fn index(&self, step: StepId) -> &Step<'a> {
        &self.steps[step]
    }
}

impl<'a> Outline<'a> {
    pub fn new(program: &Program<'a>, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let count =
            program.lines.iter().map(|line| line.statements.iter().map(step_count).sum::<usize>().max(1));
        let mut outline =
            Self { steps: PerStep(Vec::with_capacity(count.sum())), first_step: HashMap::new() };
        for line in &program.lines {
            let first = outline.end();
            outline.first_step.insert(line.number, first);

            if line.statements.is_empty() {
                outline.push(&NOTHING, &line.span, line, first.following());
            }
            outline.add(&line.statements, line, first.plus(line.statements.iter().map(step_count).sum()));
            outline.steps[first].starts_line = true;
        }
        outline.mark_functions(diagnostics);
        outline
    }

    fn push(&mut self, kind: &'a Kind, span: &'a Span, line: &'a Line, next: StepId) {
        let branches = [next; 2];
        self.steps.push(Step {
            kind,
            span,
            line,
            starts_line: false,
            next,
            branches,
            function: None,
            is_armed: false,
        });
    }

    /// Control goes on at `after` from the last of these statements.
    fn add(&mut self, statements: &'a [Statement], line: &'a Line, after: StepId) {
        for (position, statement) in statements.iter().enumerate() {
            let own = self.end();
            let next = if position + 1 == statements.len() { after } else { own.plus(step_count(statement)) };
            self.push(&statement.kind, &statement.span, line, next);

            if let Kind::If { then, otherwise, .. } = &statement.kind {
                self.steps[own].branches = [then, otherwise].map(|branch| {
                    let start = if branch.is_empty() { next } else { self.end() };
                    self.add(branch, line, next);
                    start
                });
            }

            if let Some(armed) = armed_once(&statement.kind) {
                self.add(std::slice::from_ref(armed), line, own.plus(1 + step_count(armed)));
                self.push(&NOTHING, &armed.span, line, next);
                self.steps.0[own.following().index()..].iter_mut().for_each(|step| step.is_armed = true);
            }
        }
    }

    /// If the statement that `trap` arms exists once, it has the steps after `trap`. They end in
    /// this empty one, from which control goes back to the statement after the error.
    pub fn end_of_armed(&self, trap: StepId) -> Option<StepId> {
        armed_once(self[trap].kind).map(|armed| trap.plus(1 + step_count(armed)))
    }

    /// Flow that reaches the DEF of a multi-line function goes on after its FNEND.
    fn mark_functions(&mut self, diagnostics: &mut Vec<Diagnostic>) {
        let mut report = |step: &Step, code, message| {
            diagnostics.push(Diagnostic::new(code, step.span.clone(), message).on_line(step.line.number))
        };
        let has_broken_line = self.has(|kind| matches!(kind, Kind::Broken(_)));

        let mut open: Option<StepId> = None;
        for step in self.steps.ids() {
            self.steps[step].function = open;
            match (self[step].kind, open) {
                (Kind::Def { .. }, Some(_)) => {
                    report(&self[step], Code::NestedDef, "this DEF stands inside another function")
                }
                (Kind::Def { body: None, .. }, None) => open = Some(step),
                (Kind::FnEnd, Some(def)) => (self.steps[def].next, open) = (step.following(), None),
                (Kind::FnEnd, None) if !has_broken_line => {
                    report(&self[step], Code::StrayFnEnd, "no function is open here")
                }
                _ => {}
            }
        }

        if let Some(def) = open.filter(|_| !has_broken_line) {
            report(&self[def], Code::MissingFnEnd, "no FNEND closes this function");
        }
    }

    pub fn step_of(&self, line: u32) -> Option<StepId> {
        self.first_step.get(&line).copied()
    }

    pub fn end(&self) -> StepId {
        self.steps.end()
    }

    /// `None` from the program's end on.
    pub fn kind(&self, step: StepId) -> Option<&'a Kind> {
        self.steps.get(step).map(|step| step.kind)
    }

    pub fn kinds(&self) -> impl Iterator<Item = (StepId, &'a Kind)> {
        self.steps.iter().map(|(id, step)| (id, step.kind))
    }

    /// As [`Self::kinds`], and with each trap the statement that it arms, if that is no step.
    pub fn kinds_and_actions(&self) -> impl Iterator<Item = (StepId, &'a Kind)> {
        self.kinds()
            .flat_map(|(step, kind)| [kind].into_iter().chain(action(kind)).map(move |kind| (step, kind)))
    }

    pub fn has(&self, wanted: impl Fn(&Kind) -> bool) -> bool {
        self.kinds().any(|(_, kind)| wanted(kind))
    }

    /// What `of` makes of each statement.
    pub fn map<T>(&self, of: impl FnMut(&'a Kind) -> T) -> PerStep<T> {
        self.steps.values().map(|step| step.kind).map(of).collect()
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

/// The statement that a trap arms, unless that has steps of its own.
pub fn action(kind: &Kind) -> Option<&Kind> {
    let Kind::IfError { action: Some(action), .. } = kind else { return None };
    (!action.kind.exists_once()).then_some(&action.kind)
}
