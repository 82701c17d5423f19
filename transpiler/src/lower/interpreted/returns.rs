//! GOSUB and RETURN where a RETURN can lead elsewhere, or the depth of GOSUBs must be known.

use super::paths::{Landing, Way};
use crate::diagnostic::Code;
use crate::ir::{BlockId, Exit, Expr, Operator, Relation, Switch, SwitchKind, Type, VarId, common, rust};
use crate::lower::builder::{Lowered, Lowerer};
use crate::lower::outline::{PerStep, StepId};
use crate::syntax::ast::Target;
use std::collections::{HashMap, HashSet};

#[derive(Default)]
pub struct Returns {
    /// Says where the last RETURN leads, and the steps that have to set it.
    landing: Option<VarId>,
    reporting: HashSet<StepId>,
    /// Counts the pending GOSUBs.
    depth: Option<VarId>,
    /// The steps that may run with none pending, and with as many as the dialect allows.
    at_top: PerStep<bool>,
    at_limit: PerStep<bool>,
}

impl Lowerer<'_> {
    pub(super) fn plan_returns(&mut self) {
        let paths = self.paths();

        // If one RETURN of a subroutine is unusual, all of them must say where they lead.
        let is_unusual =
            |step: &StepId| paths.returning[step].iter().any(|landing| *landing != Landing::Offset(0));
        let unusual = paths.returns_of.values().filter(|returns| returns.iter().any(is_unusual));
        let reporting: HashSet<StepId> = unusual.flatten().copied().collect();

        // The depth matters if a stray RETURN can be trapped, or a GOSUB can be one too many.
        let at_top = paths.outer_steps();
        let deepest = self.rules.control.deepest_gosub;
        let at_limit = deepest.map(|(deepest, _)| self.steps_at_depth(deepest)).unwrap_or_default();
        let is_trapped_stray = |&step: &StepId| {
            at_top[step] && !paths.armed[step].is_empty() && self.outline[step].kind.is_return()
        };
        let calls = |step: StepId| paths.edges[step].iter().any(|edge| edge.way == Way::Call);
        let counts = paths.returning.keys().any(is_trapped_stray)
            || at_limit.iter().any(|(step, &is_deep)| is_deep && calls(step));

        self.interpreted.returns = Returns {
            landing: (!reporting.is_empty()).then(|| self.hidden("landing", Type::Integer)),
            depth: counts.then(|| self.hidden("gosub_depth", Type::Integer)),
            reporting,
            at_top,
            at_limit,
        };
        self.unit.gosub_depth = self.interpreted.returns.depth;
    }

    /// The steps that may run with just so many GOSUBs pending.
    fn steps_at_depth(&self, depth: usize) -> PerStep<bool> {
        let paths = &self.interpreted.paths;
        let callees = |start: StepId| -> HashSet<StepId> {
            let edges = paths
                .reach(start, Way::keeps_depth, |_| true)
                .into_iter()
                .flat_map(|step| &paths.edges[step]);
            edges.filter(|edge| edge.way == Way::Call).map(|edge| edge.to).collect()
        };

        let mut callees_of = HashMap::new();
        let mut level: HashSet<StepId> = paths.roots.iter().copied().collect();
        for _ in 0..depth {
            for start in std::mem::take(&mut level) {
                level.extend(callees_of.entry(start).or_insert_with(|| callees(start)).iter());
            }
        }
        paths.reachable(level, Way::keeps_depth)
    }

    /// The exit that calls a subroutine.
    pub(in crate::lower) fn gosub(&mut self, subroutine: StepId, next: BlockId) -> Exit {
        let next = self.after_return(subroutine, next);
        let call = self.call_keeping_loops(subroutine, next);
        let Some(depth) = self.interpreted.returns.depth else { return call };

        let counting = self.new_block(call);
        self.within(counting, |lowerer| {
            if let Some((deepest, too_deep)) = lowerer.rules.control.deepest_gosub
                && lowerer.interpreted.returns.at_limit[lowerer.step]
            {
                lowerer.fail_at_depth(depth, deepest as i64, too_deep.call([]));
            }
            lowerer.change_depth(depth, Operator::Add);
        });
        Exit::Goto(counting)
    }

    /// Where control goes when the subroutine returns: `next`, or a block that asks where to.
    fn after_return(&mut self, subroutine: StepId, next: BlockId) -> BlockId {
        let (paths, returns) = (self.paths(), &self.interpreted.returns);
        let reports =
            paths.returns_of.get(&subroutine).into_iter().flatten().any(|it| returns.reporting.contains(it));
        let Some(landing) = returns.landing.filter(|_| reports) else { return next };

        let (wanted, places) =
            (paths.landings_of(subroutine), paths.landings(&self.outline, self.step, subroutine));
        let is_computed = wanted.contains(&Landing::AnyOffset);
        let is_before_start =
            |it: &Landing| matches!(it, Landing::Offset(offset) if !places.contains_key(offset));
        let may_miss = is_computed || wanted.iter().any(is_before_start);

        let case = |(number, step): (i64, StepId)| (number, if number == 0 { next } else { step.block() });
        let can_go_on = places.contains_key(&0);
        let mut cases: Vec<(i64, BlockId)> = places.into_iter().map(case).collect();
        let default = match cases.last() {
            _ if may_miss => self.failing_block(Code::MissingLine),
            Some(&(_, last)) if !can_go_on => last,
            _ => next,
        };
        if !can_go_on {
            cases.retain(|&(_, target)| target != default);
        }
        if cases.is_empty() {
            return default;
        }

        let kind = if is_computed { SwitchKind::Dispatch } else { SwitchKind::Written };
        let switch = Switch { selector: self.unit.read(landing), cases, default, kind };
        self.new_block(Exit::switch(switch))
    }

    /// The call itself. A subroutine that starts the caller's loops afresh must leave their limits alone.
    fn call_keeping_loops(&mut self, subroutine: StepId, next: BlockId) -> Exit {
        let (target, line) = (subroutine.block(), self.line());
        let at_risk = self.loop_state_at_risk(subroutine).unwrap_or_default();
        if at_risk.is_empty() {
            return Exit::Gosub { target, next, line };
        }

        let after = self.new_block(Exit::Goto(next));
        let before = self.new_block(Exit::Gosub { target, next: after, line });
        for value in at_risk {
            let stack = self.hidden("outer_limits", Type::object_of("Vec", &value.ty));
            let stack = self.unit.read(stack).mutable();
            let popped = rust::POP.call_giving([stack.clone()], Type::Inferred);
            let restored = rust::UNWRAP_OR_DEFAULT.call_giving([popped], value.ty.clone());

            self.within(after, |lowerer| lowerer.emit(Expr::assign(value.clone(), restored)));
            self.within(before, |lowerer| lowerer.emit(rust::PUSH.call([stack, value])));
        }
        Exit::Goto(before)
    }

    fn fail_at_depth(&mut self, depth: VarId, value: i64, failure: Expr) {
        let is_there = Expr::compare(Relation::Equal, self.unit.read(depth), Expr::whole(value));
        self.when(is_there, |lowerer| lowerer.leave_by(failure));
    }

    fn change_depth(&mut self, depth: VarId, operator: Operator) {
        self.set(depth, Expr::arithmetic(operator, self.unit.read(depth), Expr::whole(1)));
    }

    /// `number` is 0 for the statement after the GOSUB; see `Paths::landings`.
    pub(in crate::lower) fn return_with(&mut self, number: Expr) {
        let Returns { landing, depth, ref reporting, .. } = self.interpreted.returns;
        match landing.filter(|_| reporting.contains(&self.step)) {
            Some(landing) => self.set(landing, number),
            None if number.is_inert() => {}
            None => self.emit(number),
        }

        if let Some(depth) = depth {
            if self.interpreted.returns.at_top[self.step] {
                self.fail_at_depth(depth, 0, common::return_without_gosub());
            }
            self.change_depth(depth, Operator::Subtract);
        }
        self.leave(Exit::Return(self.line()));
    }

    pub(in crate::lower) fn return_to_line(&mut self, target: &Target) -> Lowered {
        match self.target_step(target)? {
            Ok(_) => self.return_with(Expr::whole(i64::from(target.line) + 1)),
            Err(fault) => self.fail_for(fault),
        }
        Ok(())
    }
}
