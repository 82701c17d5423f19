//! The code for the FORs and NEXTs that `running_loops` could not pair for certain.
//!
//! Where NEXT searches a stack, the loops concerned go on the runtime's. Where it belongs to one
//! FOR, a flag says whether that loop is running.

use super::paths::Way;
use super::running_loops::{LoopId, variable};
use crate::diagnostic::Code;
use crate::ir::{BlockId, Exit, Expr, Scope, Switch, SwitchKind, Type, VarId};
use crate::lower::builder::{Lowered, Lowerer};
use crate::lower::loops::Parts;
use crate::lower::outline::StepId;
use crate::lower::rules::{LoopStack, Loops};
use crate::syntax::ast::Kind;
use std::collections::{BTreeSet, HashSet};

/// What has to be kept at run time.
#[derive(Default)]
pub struct Bookkeeping {
    /// The stack, and the variables whose loops go on it.
    stack: Option<VarId>,
    stacked: HashSet<String>,
    /// The loops whose NEXT may be reached while they are not running.
    flagged: BTreeSet<LoopId>,
}

impl Lowerer<'_> {
    pub(super) fn plan_loops(&mut self) {
        let (paths, outline) = (self.paths(), self.outline.clone());
        let running = &paths.running;
        let Some(rules) = self.rules.control.loops.stack() else {
            let flagged = running.uncertain_nexts().flat_map(|next| running.candidates(next));
            self.interpreted.loops.flagged = flagged.copied().collect();
            return;
        };

        let counting = || outline.steps.ids().filter_map(|step| Some((step, variable(&outline, step)?)));
        let may_overflow = counting().any(|(step, _)| running.may_overflow(&outline, step, rules.size));
        let sought: HashSet<&str> =
            running.uncertain_nexts().filter_map(|next| variable(&outline, next)).collect();
        // The NEXT of any other loop may drop those that are sought.
        let may_drop_sought = |step: StepId| {
            matches!(outline[step].kind, Kind::Next(_))
                && !running.variables(&outline, step).is_disjoint(&sought)
        };

        let stacked =
            counting().filter(|&(step, own)| may_overflow || sought.contains(own) || may_drop_sought(step));
        self.interpreted.loops.stacked = stacked.map(|(_, own)| own.to_owned()).collect();
        if !self.interpreted.loops.stacked.is_empty() {
            self.interpreted.loops.stack = Some(self.unit.add_hidden("loops", rules.ty.clone(), Scope::Unit));
        }
    }

    pub(in crate::lower) fn is_stacked(&self, step: StepId) -> bool {
        variable(&self.outline, step)
            .is_some_and(|variable| self.interpreted.loops.stacked.contains(variable))
    }

    /// The stack's methods and the stack, lent, if the present step's loop is on it.
    fn own_stack(&self) -> Option<(&'static LoopStack, Expr)> {
        let stack = self.interpreted.loops.stack.filter(|_| self.is_stacked(self.step))?;
        Some((self.rules.control.loops.stack()?, self.unit.read(stack).mutable()))
    }

    fn own_variable(&self) -> Expr {
        Expr::text(variable(&self.outline, self.step).unwrap_or_default())
    }

    /// A FOR that scans for its NEXT fails at once if it finds none, or another variable's.
    pub(in crate::lower) fn fails_for_lack_of_next(&mut self) -> bool {
        if self.rules.control.loops != Loops::Scanned {
            return false;
        }

        let closing = self.loops.next_of.get(&self.step).map(|&next| &self.outline[next]);
        let (code, line, message) = match (closing, self.loop_variable(self.step)) {
            (None, _) => (Code::ForWithoutNext, self.line(), "no NEXT closes this loop".to_owned()),
            (Some(next), Some(own))
                if let Kind::Next(Some(name)) = next.kind
                    && self.key(name) != self.key(own) =>
            {
                let line = next.line.number;
                (
                    Code::LoopNesting,
                    line,
                    format!("the NEXT that closes this loop, in line {line}, names {name}"),
                )
            }
            _ => return false,
        };

        _ = self.fault(code, &self.span(), message);
        self.leave_by(self.failure(code, Type::Unit).on_line(line));
        true
    }

    /// Ends every loop that has a flag.
    pub fn forget_loops(&mut self) -> Lowered {
        self.stop_loops(self.interpreted.loops.flagged.clone())
    }

    fn stop_loops(&mut self, loops: impl IntoIterator<Item = LoopId>) -> Lowered {
        for stopped in loops {
            let parts = self.loop_parts(stopped.head())?;
            self.note_running(&parts, false);
        }
        Ok(())
    }

    /// Puts the present FOR's loop on the stack, if it belongs there.
    pub(in crate::lower) fn push_loop(&mut self) {
        if let Some((rules, stack)) = self.own_stack() {
            self.emit(rules.push.call([stack, self.own_variable(), Expr::whole(self.step.number())]));
        }
    }

    /// Gives the block that ends the loop and goes on to `done`.
    pub(in crate::lower) fn loop_over(&mut self, parts: &mut Parts, done: BlockId) -> BlockId {
        if self.interpreted.loops.flagged.contains(&LoopId(self.step)) {
            parts.running = Some(self.hidden(&format!("loop_{}_runs", self.line()), Type::Bool));
        }

        let ending = match (parts.running, self.own_stack()) {
            (Some(running), _) if self.rules.control.loops.pair_at_run_time() => {
                self.unit.assign(running, Expr::bool(false))
            }
            (_, Some((rules, stack))) => rules.pop.call([stack]),
            _ => return done,
        };
        let block = self.new_block(Exit::Goto(done));
        self.within(block, |lowerer| lowerer.emit(ending));
        block
    }

    pub(in crate::lower) fn next_of_running_loop(&mut self) -> Lowered {
        let paths = self.paths();
        let found = self.own_stack().map(|(rules, stack)| rules.find.call([stack, self.own_variable()]));
        match paths.running.candidates(self.step) {
            [] => self.fail_for(Code::LoopNesting),
            &[only] => {
                found.into_iter().for_each(|found| self.emit(found));
                self.go_round(only)?;
            }
            [others @ .., last] => {
                let mut cases = Vec::new();
                for &other in others {
                    cases.push((other.head().number(), self.block_going_round(other)?));
                }
                let default = self.block_going_round(*last)?;
                let selector = found.unwrap_or(Expr::whole(0));
                self.leave(Exit::switch(Switch { selector, cases, default, kind: SwitchKind::Dispatch }));
            }
        }
        Ok(())
    }

    fn block_going_round(&mut self, running: LoopId) -> Lowered<BlockId> {
        let block = self.new_block(Exit::End);
        self.within(block, |lowerer| lowerer.go_round(running))?;
        Ok(block)
    }

    /// The present NEXT, for the case that it goes on with this loop.
    fn go_round(&mut self, running: LoopId) -> Lowered {
        let head = running.head();
        let mut parts = self.loop_parts(head)?;
        self.require_running(&parts);

        // A jump may have left inner loops running.
        let inside = LoopId(head.following())..LoopId(self.step.max(head.following()));
        self.stop_loops(self.interpreted.loops.flagged.range(inside).copied().collect::<Vec<_>>())?;

        // A small step cannot overflow a number, so it needs no guard.
        if parts.step.constant().is_some_and(|step| step.abs() < 1e9) && parts.variable.ty != Type::Integer {
            self.block = self.unguarded_rest();
        }
        self.emit(self.dialect.step_loop(self, &parts));

        // The loop's own test leaves after the NEXT that closes it in the text. Any other needs a copy.
        let test = if self.loops.next_of.get(&head) == Some(&self.step) {
            parts.head
        } else {
            let done = self.loop_over(&mut parts, self.current().next.block());
            self.loop_test(&parts, done)
        };
        self.leave(Exit::Goto(test));
        Ok(())
    }

    /// Whether [`Self::loop_state_at_risk`] can have a loop to look at.
    pub(super) fn may_have_loops_at_risk(&self) -> bool {
        let paths = self.paths();
        let returns =
            |(step, kind): (StepId, &Kind)| matches!(kind, Kind::For { .. }) && paths.can_return[step];
        self.rules.control.loops == Loops::Scanned && self.outline.kinds().any(returns)
    }

    /// The limits and steps that a GOSUB here must keep, as its subroutine can start the same loops afresh.
    pub(super) fn loop_state_at_risk(&mut self, subroutine: StepId) -> Lowered<Vec<Expr>> {
        let mut at_risk = Vec::new();
        if self.rules.control.loops != Loops::Scanned {
            return Ok(at_risk);
        }

        let paths = self.paths();
        let inside = std::cell::LazyCell::new(|| paths.reach_returning(subroutine, |way| way != Way::Back));
        let heads = paths.running.certainly_running(self.step).iter().map(|running| running.head());
        for head in heads.filter(|&head| paths.can_return[head]) {
            let parts = self.loop_parts(head)?;
            let holders = [parts.limit, parts.step].into_iter().filter(|holder| !holder.is_constant());
            at_risk.extend(holders.filter(|_| inside.contains(&head)));
        }
        Ok(at_risk)
    }
}
