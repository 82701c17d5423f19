//! Guards the statements that can fail while a trap may be armed.
//!
//! The part of a block that can fail moves into a closure, and the block ends in a branch on
//! whether it did: `if fails(|| { x = .. })? { the trap's action } else { the rest }`.

use crate::diagnostic::Code;
use crate::ir::{BlockId, Exit, Expr, Op, Scope, Switch, SwitchKind, Type, VarId};
use crate::lower::builder::{Lowered, Lowerer, Purpose};
use crate::lower::outline::{StepId, action};
use crate::syntax::ast::{Kind, Statement};
use std::collections::{HashMap, HashSet};

/// Beyond every line number.
const LATER_IN_LINE: i64 = 100_000;

/// About the most blocks that guarding a simple step adds, here and in `flow`.
const BLOCKS_PER_GUARD: usize = 5;

#[derive(Default)]
pub struct Traps {
    /// The line of the trap in force, where some statement could meet several.
    choice: Option<VarId>,
    /// The subroutine that an armed statement became.
    shared: HashMap<StepId, BlockId>,
    /// The step after the last error, where an armed statement with steps has to go back to it.
    way_back: Option<VarId>,
    unguarded: HashSet<BlockId>,
}

/// Arming.
impl Lowerer<'_> {
    /// Whether an error of the present step may meet a trap.
    pub fn is_guarded(&self) -> bool {
        self.interpreted.paths.armed.get(self.step).is_some_and(|traps| !traps.is_empty())
    }

    /// Records which trap the present step arms, if that can matter.
    pub fn note_armed(&mut self) {
        let paths = self.paths();
        if let Some(&trap) = paths.trap_of.get(&self.step)
            && paths.armed.values().any(|traps| traps.len() > 1)
        {
            let choice = self.trap_choice();
            self.set(choice, Expr::whole(self.trap_number(trap)));
        }
    }

    fn trap_choice(&mut self) -> VarId {
        let choice = &mut self.interpreted.traps.choice;
        *choice.get_or_insert_with(|| self.unit.add_hidden("armed_in", Type::Integer, Scope::Unit))
    }

    /// Its line, unless it is not the first statement to arm a trap there.
    fn trap_number(&self, trap: StepId) -> i64 {
        let line = self.outline[trap].line.number;
        let arming = self.interpreted.paths.trap_of.keys();
        let earlier =
            arming.filter(|&&other| other < trap && self.outline[other].line.number == line).count();
        i64::from(line) + earlier as i64 * LATER_IN_LINE
    }

    /// The present step makes `action` the statement that runs after each error.
    pub fn arm_statement(&mut self, action: &Statement, next: BlockId) -> Lowered {
        self.note_armed();
        if !action.kind.exists_once() {
            // Its faults are reported once, from here. The code itself is never reached.
            self.sequence(std::slice::from_ref(action), next)?;
        }
        Ok(())
    }
}

/// Guarding.
impl Lowerer<'_> {
    /// About how many the guards will add.
    pub(in crate::lower) fn blocks_for_guards(&self) -> usize {
        self.interpreted.paths.armed.values().filter(|traps| !traps.is_empty()).count() * BLOCKS_PER_GUARD
    }

    /// Ends the present block, and gives one that follows it and that no guard will cover.
    pub fn unguarded_rest(&mut self) -> BlockId {
        let rest = self.next_block();
        self.unguarded(rest);
        rest
    }

    pub(in crate::lower) fn unguarded(&mut self, block: BlockId) {
        self.interpreted.traps.unguarded.insert(block);
    }

    /// Guards the blocks of the step that has just been lowered.
    pub(in crate::lower) fn guard_step(&mut self, first_new_block: BlockId) {
        if !self.is_guarded() {
            return;
        }

        // A NEXT earlier in the text has made the block in which a FOR finds none after it.
        let lacks_next =
            matches!(self.current().kind, Kind::For { .. }) && !self.loops.next_of.contains_key(&self.step);
        let first = if lacks_next { self.prologue } else { first_new_block };
        let mut blocks = vec![self.step.block()];
        blocks.extend((first.index()..self.unit.blocks.len()).map(BlockId::new));
        blocks.retain(|block| {
            StepId::of(&self.unit[*block]) == self.step && !self.interpreted.traps.unguarded.contains(block)
        });

        let mut handler = None;
        for block in blocks {
            self.within(block, |lowerer| lowerer.guard_block(&mut handler));
        }
    }

    /// `handler` is made when the first of a step's blocks needs it.
    fn guard_block(&mut self, handler: &mut Option<BlockId>) {
        let block = self.block;
        let exit = self.exit_that_cannot_fail();
        let Some((first, last)) = self.fallible_part() else { return };

        let after = self.unit[block].statements.split_off(last + 1);
        let guarded = self.unit[block].statements.split_off(first);
        for (variable, _) in guarded.iter().filter_map(Expr::assignment) {
            self.preset(variable);
        }

        let rest = self.new_block(exit);
        self.unit[rest].statements = after;
        let handler = *handler.get_or_insert_with(|| self.handler());

        let closure = Expr::new(Op::Closure(Default::default()), guarded, Type::Inferred);
        let fails = Expr::new(Op::Attempt, vec![closure], Type::Bool);
        let always_fails = matches!(self.unit[block].exit, Exit::Fail(_));
        self.leave(Exit::branch(fails, handler, if always_fails { handler } else { rest }));
    }

    /// Makes a statement of what can fail in the present block's exit, and gives what is left of that.
    fn exit_that_cannot_fail(&mut self) -> Exit {
        let mut exit = self.unit[self.block].exit.clone();
        if let Exit::Fail(failure) = exit {
            self.emit(*failure);
            return Exit::End;
        }

        if let Some(operand) = exit.operands_mut().first_mut().filter(|operand| raises(operand)) {
            let name = if operand.ty == Type::Bool { "is_true" } else { "choice" };
            let result = self.hidden_for(Purpose::GuardedResult, name, operand.ty.clone());
            let value = std::mem::replace(operand, self.unit.read(result));
            self.set(result, value);
        }
        exit
    }

    /// The first and the last statement of the present block that go into the closure.
    fn fallible_part(&self) -> Option<(usize, usize)> {
        let statements = &self.unit[self.block].statements;
        let (first, last) = (statements.iter().position(raises)?, statements.iter().rposition(raises)?);

        // A temporary cannot outlive the closure, nor come into it.
        let is_temporary =
            |part: &Expr| part.root().is_some_and(|id| self.unit[id].scope == Scope::Temporary);
        let has_temporaries =
            statements.iter().any(|statement| statement.any(&mut |part| is_temporary(part)));
        Some(if has_temporaries { (0, statements.len() - 1) } else { (first, last) })
    }

    /// What a closure assigns counts as read too. Setting a hidden variable first keeps it local.
    fn preset(&mut self, variable: VarId) {
        let old_value_is_dead = match self.purposes.get(&variable) {
            // After a FOR that fails, an earlier run of its loop may go on.
            Some(Purpose::LoopBound) => !self.is_stacked(self.step),
            Some(Purpose::GuardedResult) => true,
            None => false,
        };

        if old_value_is_dead && self.unit[variable].scope == Scope::Unit {
            let zero = match self.unit[variable].ty {
                Type::Bool => Expr::bool(false),
                Type::Number(number) => Expr::number(0.0, number),
                _ => Expr::whole(0),
            };
            self.set(variable, zero);
        }
    }

    /// The block that a trapped error of the present step leads to.
    fn handler(&mut self) -> BlockId {
        let mut cases = Vec::new();
        for &trap in &self.paths().armed[self.step] {
            let action = self.silently(|lowerer| lowerer.trap_action(trap));
            cases.push((self.trap_number(trap), action.unwrap_or(self.outline.end().block())));
        }

        let default = cases.pop().map_or(self.current().next.block(), |(_, action)| action);
        if cases.is_empty() {
            return default;
        }
        let choice = self.trap_choice();
        let selector = self.unit.read(choice);
        self.new_block(Exit::switch(Switch { selector, cases, default, kind: SwitchKind::Written }))
    }

    fn trap_action(&mut self, trap: StepId) -> Lowered<BlockId> {
        if let Some(end) = self.outline.end_of_armed(trap) {
            return Ok(self.enter_armed_steps(trap.following(), end));
        }

        let (arming, next) = (self.outline[trap].kind, self.current().next.block());
        match arming {
            Kind::OnError(Some(target)) => Ok(match self.outline.step_of(target.line) {
                Some(handler) => self.enter_handler(handler),
                None => self.failing_block(Code::MissingLine),
            }),
            Kind::IfError { .. } if matches!(action(arming), Some(Kind::Remark(_))) => Ok(next),
            Kind::IfError { action: Some(armed), .. } if action(arming).is_some_and(only_goes_on) => {
                let target = self.shared_action(trap, armed)?;
                Ok(self.new_block(Exit::Gosub { target, next, line: self.line() }))
            }
            Kind::IfError { action: Some(armed), .. } => self.sequence(std::slice::from_ref(armed), next),
            _ => Ok(next),
        }
    }

    /// A statement that does not jump becomes one subroutine for every place where it may run.
    fn shared_action(&mut self, trap: StepId, armed: &Statement) -> Lowered<BlockId> {
        if let Some(&entry) = self.interpreted.traps.shared.get(&trap) {
            return Ok(entry);
        }

        let entry = self.at_step(trap, |lowerer| {
            let end = lowerer.new_block(Exit::Return(lowerer.line()));
            lowerer.sequence(std::slice::from_ref(armed), end)
        })?;
        self.unit[entry].statements.insert(0, Expr::leaf(Op::Remark("On error".into()), Type::Unit));
        self.interpreted.traps.shared.insert(trap, entry);
        Ok(entry)
    }

    /// Goes to the steps of an armed statement, and lets their `end` lead back to the step after this.
    fn enter_armed_steps(&mut self, first: StepId, end: StepId) -> BlockId {
        let way_back = &mut self.interpreted.traps.way_back;
        let way_back =
            *way_back.get_or_insert_with(|| self.unit.add_hidden("after_error", Type::Integer, Scope::Unit));

        let (next, selector) = (self.current().next, self.unit.read(way_back));
        let case = (next.number(), next.block());
        match &mut self.unit[end.block()].exit {
            Exit::Switch(switch) if switch.default == next.block() || switch.cases.contains(&case) => {}
            Exit::Switch(switch) => switch.cases.push(case),
            exit => {
                let (cases, default) = (Vec::new(), next.block());
                *exit = Exit::switch(Switch { selector, cases, default, kind: SwitchKind::Dispatch });
            }
        }

        let entry = self.new_block(Exit::Goto(first.block()));
        self.within(entry, |lowerer| lowerer.set(way_back, Expr::whole(next.number())));
        entry
    }
}

fn raises(expr: &Expr) -> bool {
    expr.any(&mut Expr::can_raise)
}

fn only_goes_on(kind: &Kind) -> bool {
    let may_leave =
        kind.is_return() || matches!(kind, Kind::If { .. } | Kind::Stop | Kind::End | Kind::Chain { .. });
    kind.targets().is_empty() && !may_leave
}
