//! FOR and NEXT.
//!
//! A loop is spelled out as `limit = ..; step = ..; v = start`, a head that tests, and at NEXT
//! `v = v + step`. `optimize` turns that back into a `for` where it can.

use super::builder::{Lowered, Lowerer, Purpose, Reported};
use super::outline::{PerStep, StepId};
use super::rules::Loops;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::ir::{BlockId, Exit, Expr, Op, Type, VarId};
use crate::syntax::ast::{self, Kind, Name};
use std::collections::{HashMap, HashSet};

/// A loop is known by the step of its FOR, its head.
#[derive(Default)]
pub struct LoopTable {
    /// The NEXT after which a FOR goes on when its loop is over.
    pub next_of: HashMap<StepId, StepId>,
    for_of: HashMap<StepId, StepId>,
    /// The innermost loop around each step, where loops pair in the text.
    around: PerStep<Option<StepId>>,
    /// The loops that a jump from outside enters.
    entered: HashSet<StepId>,
    parts: HashMap<StepId, Parts>,
}

/// What the FOR and the NEXT of a loop share.
#[derive(Clone)]
pub struct Parts {
    /// What counts: the BASIC variable, or a hidden one.
    pub variable: Expr,
    /// Constants, or hidden variables.
    pub limit: Expr,
    pub step: Expr,
    pub(super) head: BlockId,
    body: BlockId,
    /// Set while the loop runs, if that has to be checked.
    pub(super) running: Option<VarId>,
}

impl LoopTable {
    /// The loops that a jump between these steps enters from outside, innermost first.
    pub fn entered_by(&self, from: StepId, to: StepId) -> impl Iterator<Item = StepId> {
        let around = std::iter::successors(self.around.get(to).copied().flatten(), |&head| self.around[head]);
        around.filter(move |head| self.next_of.get(head).is_some_and(|&next| from <= *head || from > next))
    }
}

/// Pairing in the text.
impl<'a> Lowerer<'a> {
    pub(super) fn loop_variable(&self, head: StepId) -> Option<&'a Name> {
        if let Kind::For { variable, .. } = self.outline[head].kind { Some(variable) } else { None }
    }

    pub(super) fn pair_loops(&mut self) {
        if self.rules.control.loops.pair_at_run_time() {
            return;
        }

        let faults = self.pair_in_text();
        if !self.has_broken("FOR") && !self.has_broken("NEXT") {
            self.findings.diagnostics.extend(faults);
        }

        for (from, kind) in self.outline.kinds() {
            for to in kind.targets().iter().filter_map(|target| self.outline.step_of(target.line)) {
                let entered: Vec<StepId> = self.loops.entered_by(from, to).collect();
                self.loops.entered.extend(entered);
            }
        }
    }

    /// Gives the faults of nesting.
    fn pair_in_text(&mut self) -> Vec<Diagnostic> {
        let outline = self.outline.clone();
        let (mut open, mut unclosed, mut faults) = (Vec::new(), Vec::new(), Vec::new());
        for (id, step) in outline.steps.iter() {
            self.loops.around.push(open.last().copied());
            let fault = match step.kind {
                Kind::For { variable, .. } => {
                    self.open_loop(&mut open, id, variable).map(|it| (&**variable, it))
                }
                Kind::Next(Some(name)) => self.close_loop(&mut open, id, name).map(|it| (name, it)),
                Kind::FnEnd => {
                    unclosed.extend(open.extract_if(.., |&mut head| outline[head].function == step.function));
                    None
                }
                _ => None,
            };
            if let Some((name, message)) = fault {
                faults.push(
                    Diagnostic::new(Code::LoopNesting, name.span.clone(), message).on_line(step.line.number),
                );
            }
        }

        for step in open.into_iter().chain(unclosed).map(|head| &outline[head]) {
            let fault = Diagnostic::new(Code::ForWithoutNext, step.span.clone(), "no NEXT closes this loop");
            faults.push(fault.on_line(step.line.number));
        }
        faults
    }

    /// The place among the `open` loops of the one that counts with `name` in the function of `step`.
    fn open_with(&self, open: &[StepId], step: StepId, name: &Name) -> Option<usize> {
        open.iter().rposition(|&head| {
            self.outline[head].function == self.outline[step].function
                && self.loop_variable(head).is_some_and(|other| other.base == name.base)
        })
    }

    fn open_loop(&self, open: &mut Vec<StepId>, head: StepId, variable: &Name) -> Option<String> {
        let fault = if let Some(outer) = self.open_with(open, head, variable) {
            let line = self.outline[open.remove(outer)].line.number;
            Some(format!("the loop from line {line} already counts with {variable}"))
        } else if self.rules.control.loops == (Loops::HiddenCounter { deepest: open.len() }) {
            Some(format!("loops nest at most {} deep", open.len()))
        } else {
            None
        };
        open.push(head);
        fault
    }

    fn close_loop(&mut self, open: &mut Vec<StepId>, next: StepId, name: &Name) -> Option<String> {
        let Some(position) = self.open_with(open, next, name) else {
            return Some(format!("no loop on {name} is open here"));
        };

        let head = open.remove(position);
        self.loops.next_of.insert(head, next);
        self.loops.for_of.insert(next, head);

        let inner = open.get(position).map(|&inner| self.outline[inner].line.number);
        inner.map(|line| format!("the loop from line {line} must be closed first"))
    }
}

impl Lowerer<'_> {
    /// The parts of the loop that starts at `head`, made when they are first wanted.
    pub(super) fn loop_parts(&mut self, head: StepId) -> Lowered<Parts> {
        if let Some(parts) = self.loops.parts.get(&head) {
            return Ok(parts.clone());
        }
        let parts = self.at_step(head, Self::new_loop_parts)?;
        self.loops.parts.insert(head, parts.clone());
        Ok(parts)
    }

    fn new_loop_parts(&mut self) -> Lowered<Parts> {
        let Kind::For { variable: name, limit, step, .. } = self.current().kind else { return Err(Reported) };
        let place = self.numeric_place(name)?;
        let counts_apart = matches!(self.rules.control.loops, Loops::HiddenCounter { .. });
        let counter = counts_apart.then(|| self.hidden("counter", place.ty.clone()));
        let variable = counter.map_or(place.clone(), |counter| self.unit.read(counter));

        let limit = self.bound_holder("limit", &variable, Some(limit))?;
        let step = self.bound_holder("step", &variable, step.as_deref())?;

        let body = self.new_block(Exit::Goto(self.current().next.block()));
        if counts_apart {
            self.within(body, |lowerer| lowerer.emit(Expr::assign(place, variable.clone())));
        }
        let is_entered = self.loops.entered.contains(&self.step);
        let running = (counts_apart && is_entered).then(|| self.hidden("started", Type::Bool));
        let mut parts = Parts { variable, limit, step, head: body, body, running };

        let done = match self.loops.next_of.get(&self.step) {
            Some(&next) => self.outline[next].next.block(),
            None => self.failing_block(Code::ForWithoutNext),
        };
        let done = self.loop_over(&mut parts, done);
        parts.head = self.loop_test(&parts, done);
        Ok(parts)
    }

    /// The limit or the step of the present FOR: a constant if it can be, and else a hidden variable.
    fn bound_holder(&mut self, name: &str, variable: &Expr, written: Option<&ast::Expr>) -> Lowered<Expr> {
        let ty = self.value_of(variable.clone()).ty;
        // A jump into the loop finds them 0, even where they are written as constants.
        let may_be_unset =
            self.rules.control.loops == Loops::Standard && self.loops.entered.contains(&self.step);

        let value = match written {
            _ if may_be_unset => None,
            None => Some(ty.number().map_or(Expr::whole(1), |number| Expr::number(1.0, number))),
            Some(written) if written.constant().is_some() => {
                Some(self.dialect.loop_bound(self, variable, written)?)
            }
            Some(_) => None,
        };
        Ok(value.filter(Expr::is_constant).unwrap_or_else(|| {
            let holder = self.hidden_for(Purpose::LoopBound, name, ty);
            self.unit.read(holder)
        }))
    }

    /// A block that starts a pass if the variable has not passed its limit.
    pub(super) fn loop_test(&mut self, parts: &Parts, done: BlockId) -> BlockId {
        let operands = vec![self.value_of(parts.variable.clone()), parts.limit.clone(), parts.step.clone()];
        let is_within = Expr::new(Op::Within { steady: false }, operands, Type::Bool);
        self.new_block(Exit::branch(is_within, parts.body, done))
    }

    pub(super) fn for_loop(
        &mut self,
        start: &ast::Expr,
        limit: &ast::Expr,
        step: Option<&ast::Expr>,
    ) -> Lowered {
        if self.fails_for_lack_of_next() {
            return Ok(());
        }

        let parts = self.loop_parts(self.step)?;
        let mut first = self.numeric(start)?;
        if self.rules.control.loops == Loops::Scanned {
            first = self.dialect.converted(self, first, &parts.variable.ty);
        }

        self.compare_passes([&first, &parts.limit, &parts.step]);

        let mut saves = Vec::new();
        for (holder, written) in [(&parts.limit, Some(limit)), (&parts.step, step)] {
            let value = match written {
                _ if holder.is_constant() => continue,
                Some(written) => self.dialect.loop_bound(self, &parts.variable, written)?,
                None => Expr::number(1.0, self.number),
            };
            saves.push(Expr::assign(holder.clone(), value));
        }
        self.start_loop(&parts, first, saves, &start.span)
    }

    /// Sets the variable to `first` and `saves` the bounds, in the dialect's order wherever that can show.
    /// Otherwise the variable is set last, which is what `optimize` looks for.
    fn start_loop(&mut self, parts: &Parts, mut first: Expr, saves: Vec<Expr>, span: &Span) -> Lowered {
        let loops = self.rules.control.loops;
        let sees_variable = |save: &Expr| {
            save.has_effect() || parts.variable.root().is_some_and(|variable| save.mentions(variable))
        };
        let assigns_first =
            self.is_stacked(self.step) || (loops.stack().is_some() && saves.iter().any(sees_variable));

        let bounds = || saves.iter().map(|save| &save.args[1]);
        let may_be_changed = !first.is_constant() && bounds().any(Expr::has_effect);
        let may_change_bounds = first.has_effect() && !saves.is_empty();
        let may_fail_first = !first.is_inert() && (parts.running.is_some() || !bounds().all(Expr::is_inert));
        if (may_be_changed || may_change_bounds || may_fail_first)
            && !assigns_first
            && loops != Loops::Standard
        {
            first = self.temporary("first", first);
        }

        if assigns_first {
            self.store(parts.variable.clone(), first.clone(), span)?;
        }
        saves.into_iter().for_each(|save| self.emit(save));
        self.note_running(parts, true);
        self.push_loop();
        if !assigns_first {
            self.store(parts.variable.clone(), first, span)?;
        }
        self.leave(Exit::Goto(parts.head));
        Ok(())
    }

    pub(super) fn note_running(&mut self, parts: &Parts, is_running: bool) {
        if let Some(running) = parts.running {
            self.set(running, Expr::bool(is_running));
        }
    }

    /// Makes the present NEXT fail if its loop is not running.
    pub(super) fn require_running(&mut self, parts: &Parts) {
        if let Some(running) = parts.running {
            self.when(self.unit.read(running).inverted(), |lowerer| lowerer.fail_for(Code::LoopNesting));
        }
    }

    pub(super) fn next_pass(&mut self) -> Lowered {
        if self.rules.control.loops.pair_at_run_time() {
            return self.next_of_running_loop();
        }
        let Some(&head) = self.loops.for_of.get(&self.step) else {
            self.fail_for(Code::LoopNesting);
            return Ok(());
        };

        let parts = self.loop_parts(head)?;
        self.require_running(&parts);
        self.emit(self.dialect.step_loop(self, &parts));
        self.leave(Exit::Goto(parts.head));
        Ok(())
    }
}
