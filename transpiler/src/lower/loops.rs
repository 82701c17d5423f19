//! FOR and NEXT.
//!
//! A loop is spelled out as `limit = ..; step = ..; v = start`, a head that tests, and at NEXT
//! `v = v + step`. `optimize` turns that back into a `for` where it can.

use super::builder::{Lowered, Lowerer};
use super::has_broken;
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::Loops;
use crate::ir::{BlockId, Exit, Expr, Op, Type, VarId};
use crate::syntax::ast::{self, Kind, Name};
use std::collections::{HashMap, HashSet};

/// The B 1700's limit.
const DEEPEST_COUNTED: usize = 20;

#[derive(Default)]
pub struct LoopTable {
    /// The NEXT after which a FOR goes on when its loop is over.
    pub next_of: HashMap<usize, usize>,
    pub for_of: HashMap<usize, usize>,
    /// The FOR of the innermost loop around each step, where loops pair in the text.
    around: Vec<Option<usize>>,
    /// The loops that a jump from outside enters.
    entered: HashSet<usize>,
    parts: HashMap<usize, Parts>,
}

/// What the FOR and the NEXT of a loop share.
#[derive(Clone)]
pub struct Parts {
    /// What counts: the BASIC variable, or a hidden one.
    pub variable: Expr,
    /// Constants, or hidden variables.
    pub limit: Expr,
    pub step: Expr,
    pub head: BlockId,
    pub body: BlockId,
    /// Set while the loop runs, if that has to be checked.
    pub running: Option<VarId>,
}

impl LoopTable {
    fn loops_around(&self, step: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.around.get(step).copied().flatten(), |&head| self.around[head])
    }

    /// The FOR of a loop that a jump between these steps enters from outside.
    pub fn entered_by(&self, from: usize, to: usize) -> Option<usize> {
        self.loops_around(to)
            .find(|&head| self.next_of.get(&head).is_some_and(|&next| from <= head || from > next))
    }
}

impl<'a> Lowerer<'a> {
    pub fn loop_variable(&self, head: usize) -> Option<&'a Name> {
        if let Kind::For { variable, .. } = self.outline.steps[head].kind { Some(variable) } else { None }
    }

    /// Pairs each FOR with its NEXT, where the text decides that.
    pub fn pair_loops(&mut self) {
        if self.rules.interpreted {
            return;
        }
        let outline = self.outline.clone();
        let has_gaps =
            ["FOR", "NEXT"].iter().any(|word| has_broken(self.file.text, &self.program.lines, word));
        let mut faults = Vec::new();
        let mut open: Vec<usize> = Vec::new();
        let mut unclosed = Vec::new();
        for (index, step) in outline.steps.iter().enumerate() {
            self.loops.around.push(open.last().copied());
            let same = |name: &Name| {
                open.iter().rposition(|&head| {
                    outline.steps[head].function == step.function
                        && self.loop_variable(head).is_some_and(|other| other.base == name.base)
                })
            };
            let mut report = |name: &Name, message| {
                faults.push(
                    Diagnostic::new(Code::LoopNesting, name.span.clone(), message).on_line(step.line.number),
                )
            };
            match step.kind {
                Kind::For { variable, .. } => {
                    if let Some(outer) = same(variable) {
                        report(
                            variable,
                            format!(
                                "the loop from line {} already counts with {variable}",
                                outline.steps[open[outer]].line.number
                            ),
                        );
                        open.remove(outer);
                    } else if open.len() == DEEPEST_COUNTED && self.rules.loops == Loops::HiddenCounter {
                        report(variable, format!("loops nest at most {DEEPEST_COUNTED} deep"));
                    }
                    open.push(index);
                }
                Kind::Next(Some(name)) => match same(name) {
                    None => report(name, format!("no loop on {name} is open here")),
                    Some(position) => {
                        if let Some(&inner) = open.get(position + 1) {
                            report(
                                name,
                                format!(
                                    "the loop from line {} must be closed first",
                                    outline.steps[inner].line.number
                                ),
                            );
                        }
                        self.loops.pair(open.remove(position), index);
                    }
                },
                Kind::FnEnd => unclosed
                    .extend(open.extract_if(.., |&mut head| outline.steps[head].function == step.function)),
                _ => {}
            }
        }
        for step in open.into_iter().chain(unclosed).map(|head| &outline.steps[head]) {
            faults.push(
                Diagnostic::new(Code::ForWithoutNext, step.span.clone(), "no NEXT closes this loop")
                    .on_line(step.line.number),
            );
        }
        self.findings.diagnostics.extend(faults.into_iter().filter(|_| !has_gaps));
        for (from, kind) in outline.kinds() {
            for to in kind.targets().iter().filter_map(|target| outline.step_of(target.line)) {
                let entered: Vec<usize> = self
                    .loops
                    .loops_around(to)
                    .filter(|&head| {
                        self.loops.next_of.get(&head).is_some_and(|&next| from <= head || from > next)
                    })
                    .collect();
                self.loops.entered.extend(entered);
            }
        }
    }

    /// The parts of the loop that starts at step `head`, made when they are first wanted.
    pub fn loop_parts(&mut self, head: usize) -> Lowered<Parts> {
        if let Some(parts) = self.loops.parts.get(&head) {
            return Ok(parts.clone());
        }
        let here = std::mem::replace(&mut self.step, head);
        let parts = self.new_loop_parts();
        self.step = here;
        parts.inspect(|parts| _ = self.loops.parts.insert(head, parts.clone()))
    }

    fn new_loop_parts(&mut self) -> Lowered<Parts> {
        let Kind::For { variable: name, limit, step, .. } = self.current().kind else {
            return Err(super::builder::Reported);
        };
        let place = self.numeric_place(name)?;
        let is_entered = self.loops.entered.contains(&self.step);
        let counts_apart = self.rules.loops == Loops::HiddenCounter;
        let variable =
            if counts_apart { self.hidden_value("counter", place.ty.clone()) } else { place.clone() };
        let ty = self.own.value_of(self, variable.clone()).ty;
        let mut bound = |name, written: Option<&ast::Expr>| match written {
            _ if is_entered && self.rules.loops == Loops::Standard => Ok(self.hidden_value(name, ty.clone())),
            None => Ok(ty.number().map_or(Expr::whole(1), |number| Expr::number(1.0, number))),
            Some(written) if written.constant().is_some() => self
                .own
                .loop_bound(self, &variable, written)
                .map(|value| if value.is_constant() { value } else { self.hidden_value(name, ty.clone()) }),
            Some(_) => Ok(self.hidden_value(name, ty.clone())),
        };
        let (limit, step) = (bound("limit", Some(limit))?, bound("step", step.as_ref())?);

        let next = BlockId(self.current().next);
        let body = self.new_block(Exit::Goto(next));
        if counts_apart {
            self.within(body, |lowerer| lowerer.emit(Expr::assign(place, variable.clone())));
        }
        let running = (counts_apart && is_entered).then(|| self.hidden("started", Type::Bool));
        let mut parts = Parts { variable, limit, step, head: body, body, running };
        let done = match self.loops.next_of.get(&self.step) {
            Some(&last) => BlockId(self.outline.steps[last].next),
            None => self.failing_block(Code::ForWithoutNext),
        };
        let done = self.loop_over(&mut parts, done);
        parts.head = self.loop_test(&parts, done);
        Ok(parts)
    }

    fn hidden_value(&mut self, name: &str, ty: Type) -> Expr {
        let variable = self.hidden(name, ty);
        self.unit.read(variable)
    }

    /// A block that starts a pass if the variable has not passed its limit.
    pub fn loop_test(&mut self, parts: &Parts, done: BlockId) -> BlockId {
        let operands =
            vec![self.own.value_of(self, parts.variable.clone()), parts.limit.clone(), parts.step.clone()];
        self.new_block(Exit::branch(
            Expr::new(Op::Within { steady: false }, operands, Type::Bool),
            parts.body,
            done,
        ))
    }

    pub fn for_loop(&mut self, start: &ast::Expr, limit: &ast::Expr, step: Option<&ast::Expr>) -> Lowered {
        if self.fails_for_lack_of_next() {
            return Ok(());
        }
        let parts = self.loop_parts(self.step)?;
        let mut first = self.numeric(start)?;
        if self.rules.loops == Loops::Scanned {
            first = self.own.converted(self, first, &parts.variable.ty);
        }
        let mut saves = Vec::new();
        for (holder, written) in [(&parts.limit, Some(limit)), (&parts.step, step)]
            .into_iter()
            .filter(|(holder, _)| !holder.is_constant())
        {
            let value = match written {
                Some(written) => self.own.loop_bound(self, &parts.variable, written)?,
                None => Expr::number(1.0, self.number),
            };
            saves.push(Expr::assign(holder.clone(), value));
        }
        let sees_variable = |save: &Expr| {
            save.has_effect() || parts.variable.root().is_some_and(|variable| save.mentions(variable))
        };
        let assigns_first = self.rules.loops == Loops::Stacked && saves.iter().any(sees_variable);
        let assigns_first = assigns_first || self.is_stacked(self.step);
        let order_shows = !first.is_constant() && saves.iter().any(|save| save.args[1].has_effect())
            || first.has_effect() && !saves.is_empty()
            || !first.is_inert()
                && (parts.running.is_some() || saves.iter().any(|save| !save.args[1].is_inert()));
        if order_shows && !assigns_first && self.rules.loops != Loops::Standard {
            first = self.temporary("first", first);
        }
        let span = start.span.clone();
        if assigns_first {
            self.store(parts.variable.clone(), first.clone(), &span)?;
        }
        saves.into_iter().for_each(|save| self.emit(save));
        parts.running.into_iter().for_each(|running| self.set(running, Expr::bool(true)));
        self.loop_starts();
        if !assigns_first {
            self.store(parts.variable.clone(), first, &span)?;
        }
        self.leave(Exit::Goto(parts.head));
        Ok(())
    }

    pub fn next_pass(&mut self) -> Lowered {
        if self.rules.interpreted {
            return self.next_of_running_loop();
        }
        let Some(&head) = self.loops.for_of.get(&self.step) else {
            self.leave(Exit::Fail(self.failure(Code::LoopNesting, Type::Unit)));
            return Ok(());
        };
        let parts = self.loop_parts(head)?;
        if let Some(running) = parts.running {
            self.when(self.unit.read(running).inverted(), |lowerer| {
                lowerer.leave(Exit::Fail(lowerer.failure(Code::LoopNesting, Type::Unit)))
            });
        }
        let step = self.own.step_loop(self, &parts);
        self.emit(step);
        self.leave(Exit::Goto(parts.head));
        Ok(())
    }
}

impl LoopTable {
    pub fn pair(&mut self, head: usize, next: usize) {
        self.next_of.insert(head, next);
        self.for_of.insert(next, head);
    }
}
