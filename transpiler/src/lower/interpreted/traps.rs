//! IF ERR and ON ERROR: guards the statements that can fail while a trap may be armed.

use super::paths::{Paths, Way, action};
use super::resume::Resumes;
use crate::diagnostic::Code;
use crate::dialect::Loops;
use crate::ir::{BlockId, Exit, Expr, Op, RuntimeFn, Scope, Switch, SwitchKind, Type, VarId};
use crate::lower::builder::{Lowered, Lowerer};
use crate::lower::outline::Outline;
use crate::syntax::ast::{self, DimItem, ExprKind, Kind, Statement, Target};
use std::collections::{BTreeSet, HashMap, HashSet};

#[derive(Default)]
pub struct Traps {
    /// The line of the trap in force, where some statement could meet several.
    choice: Option<VarId>,
    /// The subroutine that an armed statement became.
    shared: HashMap<usize, BlockId>,
    /// The step after the last error, where an armed statement with steps has to go back to it.
    way_back: Option<VarId>,
    unguarded: HashSet<BlockId>,
    pub resumes: Resumes,
}

/// Statements that arm the same thing count as one trap.
pub fn distinct_traps(lowerer: &Lowerer) -> HashMap<usize, usize> {
    let mut first_with = HashMap::new();
    let armed_text = |kind: &Kind| match kind {
        Kind::OnError(Some(target)) => Some(target.span.clone()),
        Kind::IfError { action: Some(action), .. } => Some(action.span.clone()),
        _ => None,
    };
    let arming = lowerer
        .outline
        .kinds()
        .filter_map(|(step, kind)| Some((step, &lowerer.file.text.as_str()[armed_text(kind)?])));
    arming.map(|(step, text)| (step, *first_with.entry(text).or_insert(step))).collect()
}

/// The steps that might raise an error, judging by their text.
pub fn fallible_steps(lowerer: &Lowerer, paths: &Paths) -> Vec<bool> {
    let outline = &lowerer.outline;
    let narrows = |kind: &Kind| match kind {
        Kind::Dim(items) => items.iter().any(|item| matches!(item, DimItem::Precision(1))),
        Kind::For { variable, .. } => variable.sign == Some('%'),
        _ => matches!(kind, Kind::DefType('%', _)),
    };
    let has_integers = outline.kinds().any(|(_, kind)| narrows(kind));
    let is_safe = |expr: &ast::Expr| {
        expr.constant().is_some_and(|value| value.abs() < 7000.0)
            || (matches!(expr.kind, ExprKind::Variable(_)) && !has_integers)
    };
    let harmless = lowerer.own.harmless_steps(outline, has_integers);
    let is_there = |target: &Target| outline.step_of(target.line).is_some();
    let has_own_next = |head: usize| {
        paths.next_of.get(&head).is_some_and(|&next| match outline.steps[next].kind {
            Kind::Next(Some(name)) => lowerer
                .loop_variable(head)
                .is_some_and(|own| (&own.base, own.sign) == (&name.base, name.sign)),
            _ => true,
        })
    };
    let may_fail = |(step, kind): (usize, &Kind)| match kind {
        Kind::For { .. } => {
            !(harmless.contains(&step) || kind.exprs().into_iter().all(is_safe)) || !has_own_next(step)
        }
        // These stay guarded at the head of a loop, where the user can interrupt.
        Kind::Goto(_) | Kind::Restore(_) | Kind::Remark(_) | Kind::Data { .. } => {
            !kind.targets().iter().all(is_there)
                || (lowerer.loop_heads.contains(&step) && lowerer.rules.traps_interrupts)
        }
        Kind::Def { .. } | Kind::DefType(..) | Kind::End | Kind::Stop | Kind::IfError { .. } => false,
        Kind::OnError(handler) => !handler.iter().all(is_there),
        _ => lowerer.loop_heads.contains(&step) || !harmless.contains(&step),
    };
    outline.kinds().map(may_fail).collect()
}

/// For each step, the traps that an error there may meet.
pub fn armed(paths: &Paths, outline: &Outline, may_fail: &[bool], loops: Loops) -> Vec<Vec<usize>> {
    if paths.trap_of.is_empty() {
        return vec![Vec::new(); outline.end()];
    }
    let inner = paths.inner_steps();
    let armed_inside: HashSet<usize> =
        paths.trap_of.iter().filter(|(step, _)| inner[**step]).map(|(_, &trap)| trap).collect();
    // A state is a trap, if any, and whether a handler is running, in which errors are fatal.
    type States = BTreeSet<(Option<usize>, bool)>;
    let along = |step: usize, states: &States, way: Way| {
        let arms = outline.steps.get(step).is_some_and(|step| {
            matches!(step.kind, Kind::IfError { .. } | Kind::OnError(_)) && way.completes()
        });
        let is_resumed = step == outline.end() + 1;
        let change = |&(trap, in_handler): &(Option<usize>, bool)| match way {
            _ if arms => Some((paths.trap_of.get(&step).copied(), in_handler)),
            Way::Handler => trap.is_some().then_some((trap, true)),
            Way::Resume => Some((trap, false)),
            // The caller's own trap comes over the GOSUB instead.
            Way::Back => trap
                .filter(|trap| armed_inside.contains(trap))
                .map(|trap| (Some(trap), in_handler && !is_resumed)),
            _ => Some((trap, in_handler)),
        };
        Some(states.iter().filter_map(change).collect())
    };
    let join = |states: &mut States, arriving: States| {
        arriving.into_iter().fold(false, |changed, state| states.insert(state) | changed)
    };
    let states = paths.solve(States::from([(None, false)]), along, join);
    let at_top = paths.outer_steps();
    let traps = |step: usize| {
        let may_fail = may_fail[step]
            || match outline.steps[step].kind {
                Kind::For { .. } => loops == Loops::Stacked && paths.running.may_overflow(outline, step),
                kind => kind.is_return() && at_top[step],
            };
        states[step]
            .iter()
            .flatten()
            .filter(|state| !state.1 && may_fail && !outline.steps[step].is_armed)
            .filter_map(|state| state.0)
            .collect()
    };
    (0..outline.end()).map(traps).collect()
}

impl Lowerer<'_> {
    pub fn is_guarded(&self) -> bool {
        self.interpreted.paths.armed.get(self.step).is_some_and(|traps| !traps.is_empty())
    }

    /// Records which trap the present step arms, if that can matter.
    pub fn note_armed(&mut self) {
        let paths = self.interpreted.paths.clone();
        if let Some(&trap) =
            paths.trap_of.get(&self.step).filter(|_| paths.armed.iter().any(|traps| traps.len() > 1))
        {
            let choice = self.trap_choice();
            self.set(choice, self.trap_number(trap));
        }
    }

    fn trap_choice(&mut self) -> VarId {
        *self
            .interpreted
            .traps
            .choice
            .get_or_insert_with(|| self.unit.add_hidden("armed_in", Type::Integer, Scope::Unit))
    }

    /// Its line, unless it is not the first statement to arm a trap there.
    fn trap_number(&self, trap: usize) -> Expr {
        let line = self.outline.steps[trap].line.number;
        let earlier = self
            .interpreted
            .paths
            .trap_of
            .keys()
            .filter(|&&other| other < trap && self.outline.steps[other].line.number == line)
            .count();
        Expr::whole(i64::from(line) + earlier as i64 * 100_000)
    }

    /// IF ERR with a statement.
    pub fn arm_statement(&mut self, mode: &ast::Expr, action: &Statement, next: BlockId) -> Lowered {
        let mode = self.count(mode)?;
        self.run(RuntimeFn::function("trap").effect().needs(&["interrupt"]), vec![mode]);
        self.note_armed();
        if action.kind.exists_once() {
            return Ok(());
        }
        // Its faults are reported once, from here. The code itself is never reached.
        self.sequence(std::slice::from_ref(action), next).map(|_| ())
    }

    /// Ends the present block, and gives one that follows it and that no guard will cover.
    pub fn unguarded_rest(&mut self) -> BlockId {
        let rest = self.next_block();
        self.unguarded(rest);
        rest
    }

    pub fn unguarded(&mut self, block: BlockId) {
        self.interpreted.traps.unguarded.insert(block);
    }

    /// Guards the blocks of the step that has just been lowered.
    pub fn guard_step(&mut self, first_new_block: usize) {
        if !self.is_guarded() {
            return;
        }
        // A NEXT earlier in the text has made the block in which a FOR finds none after it.
        let lacks_next =
            matches!(self.current().kind, Kind::For { .. }) && !self.loops.next_of.contains_key(&self.step);
        let first_new_block = if lacks_next { self.outline.end() + 1 } else { first_new_block };
        let is_own = |block: &BlockId| {
            self.unit[*block].order == self.step && !self.interpreted.traps.unguarded.contains(block)
        };
        let blocks: Vec<BlockId> = [self.step]
            .into_iter()
            .chain(first_new_block..self.unit.blocks.len())
            .map(BlockId)
            .filter(is_own)
            .collect();
        let mut handler = None;
        for block in blocks {
            self.within(block, |lowerer| lowerer.guard_block(&mut handler));
        }
    }

    fn guard_block(&mut self, handler: &mut Option<BlockId>) {
        let raises = |expr: &Expr| expr.any(&mut Expr::can_raise);
        let mut exit = self.unit[self.block].exit.clone();
        if let Exit::Fail(failure) = &exit {
            self.emit(failure.clone());
            exit = Exit::End;
        } else if let Some(operand) = exit.operands_mut().first_mut().filter(|operand| raises(operand)) {
            let outcome =
                self.hidden(if operand.ty == Type::Bool { "holds" } else { "choice" }, operand.ty.clone());
            let value = std::mem::replace(operand, self.unit.read(outcome));
            self.set(outcome, value);
        }
        let statements = &self.unit[self.block].statements;
        let (Some(mut first), Some(mut last)) =
            (statements.iter().position(raises), statements.iter().rposition(raises))
        else {
            return;
        };
        if statements.iter().any(|statement| {
            statement.any(&mut |part| part.root().is_some_and(|id| self.unit[id].scope == Scope::Temporary))
        }) {
            (first, last) = (0, statements.len() - 1);
        }
        let block = self.block;
        let after = self.unit[block].statements.split_off(last + 1);
        let guarded = self.unit[block].statements.split_off(first);
        // What the closure assigns counts as read too, so a value of our own is set first.
        for (variable, _) in guarded.iter().filter_map(Expr::assignment).collect::<Vec<_>>() {
            let fresh = match &self.unit[variable].ty {
                Type::Bool => Expr::bool(false),
                ty => ty.number().map_or(Expr::whole(0), |number| Expr::number(0.0, number)),
            };
            if self.unit[variable].hidden
                && self.unit[variable].scope == Scope::Unit
                && match self.unit[variable].name.as_str() {
                    // After a FOR that fails, an earlier run of its loop may go on.
                    "limit" | "step" => !self.is_stacked(self.step),
                    name => matches!(name, "holds" | "choice"),
                }
            {
                self.set(variable, fresh);
            }
        }
        let rest = self.new_block(exit);
        self.unit[rest].statements = after;
        let handler = *handler.get_or_insert_with(|| self.handler());
        let attempt = Expr::new(
            Op::Attempt,
            vec![Expr::new(Op::Closure(Vec::new()), guarded, Type::Handle("_"))],
            Type::Bool,
        );
        let is_certain = matches!(self.unit[block].exit, Exit::Fail(_));
        self.leave(Exit::branch(attempt, handler, if is_certain { handler } else { rest }));
    }

    /// The block that a trapped error of the present step leads to.
    fn handler(&mut self) -> BlockId {
        let (paths, diagnostics) = (self.interpreted.paths.clone(), self.findings.diagnostics.len());
        let mut cases = Vec::new();
        for &trap in &paths.armed[self.step] {
            let number = self.trap_number(trap).constant().unwrap_or_default() as i64;
            cases.push((number, self.trap_action(trap).unwrap_or(BlockId(self.outline.end()))));
        }
        self.findings.diagnostics.truncate(diagnostics);
        let default = cases.pop().map_or(BlockId(self.current().next), |case| case.1);
        if cases.is_empty() {
            return default;
        }
        let choice = self.trap_choice();
        self.new_block(Exit::Switch(Switch {
            selector: self.unit.read(choice),
            cases,
            default,
            kind: SwitchKind::Written,
        }))
    }

    /// Goes to the steps of an armed statement, and lets their `end` lead back to the step after this.
    fn enter_armed_steps(&mut self, first: usize, end: usize) -> BlockId {
        let way_back = *self
            .interpreted
            .traps
            .way_back
            .get_or_insert_with(|| self.unit.add_hidden("after_error", Type::Integer, Scope::Unit));
        let case = (self.current().next as i64, BlockId(self.current().next));
        let selector = self.unit.read(way_back);
        match &mut self.unit[BlockId(end)].exit {
            Exit::Switch(switch) if switch.default == case.1 || switch.cases.contains(&case) => {}
            Exit::Switch(switch) => switch.cases.push(case),
            exit => {
                *exit = Exit::Switch(Switch {
                    selector,
                    cases: Vec::new(),
                    default: case.1,
                    kind: SwitchKind::Dispatch,
                })
            }
        }
        let entry = self.new_block(Exit::Goto(BlockId(first)));
        self.within(entry, |lowerer| lowerer.set(way_back, Expr::whole(case.0)));
        entry
    }

    fn trap_action(&mut self, trap: usize) -> Lowered<BlockId> {
        if let Some(end) = self.outline.end_of_armed(trap) {
            return Ok(self.enter_armed_steps(trap + 1, end));
        }
        let (arming, next, line) = (self.outline.steps[trap].kind, BlockId(self.current().next), self.line());
        let armed = match arming {
            Kind::OnError(Some(target)) => {
                return Ok(match self.outline.step_of(target.line) {
                    Some(handler) => self.enter_handler(handler),
                    None => self.failing_block(Code::MissingLine),
                });
            }
            Kind::IfError { action: Some(armed), .. } => std::slice::from_ref(&**armed),
            _ => return Ok(next),
        };
        let only_goes_on = action(arming).is_some_and(|kind| {
            kind.targets().is_empty()
                && !matches!(
                    kind,
                    Kind::If { .. }
                        | Kind::Return
                        | Kind::ReturnSkipping(_)
                        | Kind::Stop
                        | Kind::End
                        | Kind::Chain { .. }
                )
        });
        if !only_goes_on {
            return self.sequence(armed, next);
        }
        // A statement that does not jump becomes one subroutine for every place where it may run.
        let target = match self.interpreted.traps.shared.get(&trap) {
            Some(&shared) => shared,
            None => {
                let here = std::mem::replace(&mut self.step, trap);
                let end = self.new_block(Exit::Return(self.line()));
                let shared = self.sequence(armed, end).inspect(|&shared| {
                    let title = Expr::leaf(Op::Remark("On error".to_owned()), Type::Unit);
                    self.unit[shared].statements.insert(0, title);
                });
                self.step = here;
                *self.interpreted.traps.shared.entry(trap).or_insert(shared?)
            }
        };
        Ok(self.new_block(Exit::Gosub { target, next, line }))
    }
}
