//! GOSUB and RETURN where a RETURN can lead elsewhere, or the depth of GOSUBs must be known.

use super::paths::{Landing, Way};
use crate::diagnostic::Code;
use crate::digraph;
use crate::ir::{
    BlockId, Exit, Expr, Operator, Relation, RuntimeFn, Switch, SwitchKind, Type, VarId, common,
};
use crate::lower::builder::{Lowered, Lowerer};
use crate::syntax::ast::{Kind, Target};
use std::collections::{BTreeMap, HashSet};

#[derive(Default)]
pub struct Returns {
    /// Says where the last RETURN leads, and the steps that have to set it.
    landing: Option<VarId>,
    reporting: HashSet<usize>,
    /// Counts the pending GOSUBs.
    pub depth: Option<VarId>,
    /// The steps that may run with none pending, and with as many as the dialect allows.
    at_top: Vec<bool>,
    at_limit: Vec<bool>,
}

impl Lowerer<'_> {
    pub(super) fn plan_returns(&mut self) {
        let paths = self.interpreted.paths.clone();
        let is_unusual =
            |step: &usize| paths.returning[step].iter().any(|landing| *landing != Landing::Offset(0));
        let reporting: HashSet<usize> = paths
            .returns_of
            .values()
            .filter(|returns| returns.iter().any(is_unusual))
            .flatten()
            .copied()
            .collect();
        let at_top = paths.outer_steps();
        let is_trapped_stray = |step: &usize| {
            at_top[*step] && !paths.armed[*step].is_empty() && self.outline.steps[*step].kind.is_return()
        };
        let at_limit = self.rules.deepest_gosub.map_or_else(Vec::new, |deepest| self.steps_at_depth(deepest));
        let nests_too_deep = |(edges, &is_deep): (&Vec<(usize, Way)>, &bool)| {
            is_deep && edges.iter().any(|edge| edge.1 == Way::Call)
        };
        let counts = paths.returning.keys().any(is_trapped_stray)
            || paths.edges.iter().zip(&at_limit).any(nests_too_deep);
        self.interpreted.returns = Returns {
            landing: (!reporting.is_empty()).then(|| self.hidden("landing", Type::Integer)),
            depth: counts.then(|| self.hidden("gosub_depth", Type::Integer)),
            reporting,
            at_top,
            at_limit,
        };
    }

    fn steps_at_depth(&self, depth: usize) -> Vec<bool> {
        let paths = &self.interpreted.paths;
        let callees = |start: usize| -> HashSet<usize> {
            let edges =
                paths.reach(start, Way::keeps_depth, false).into_iter().flat_map(|step| &paths.edges[step]);
            edges.filter(|edge| edge.1 == Way::Call).map(|edge| edge.0).collect()
        };
        let mut known: BTreeMap<usize, HashSet<usize>> = BTreeMap::new();
        let mut level: HashSet<usize> = paths.roots.iter().copied().collect();
        for _ in 0..depth {
            level = level
                .into_iter()
                .flat_map(|start| known.entry(start).or_insert_with(|| callees(start)).clone())
                .collect();
        }
        digraph::reachable(&paths.filtered(Way::keeps_depth), level)
    }

    /// The exit that calls the subroutine at step `target`.
    pub fn gosub(&mut self, target: usize, mut next: BlockId) -> Exit {
        let paths = self.interpreted.paths.clone();
        let Returns { landing, depth, reporting, .. } = &self.interpreted.returns;
        let (landing, depth) = (
            landing.filter(|_| {
                paths.returns_of.get(&target).into_iter().flatten().any(|step| reporting.contains(step))
            }),
            *depth,
        );
        if let Some(landing) = landing {
            let landings = paths.landings(&self.outline, self.step, target);
            let is_computed = paths.returns_of[&target]
                .iter()
                .any(|step| paths.returning[step].contains(&Landing::AnyOffset));
            let can_precede_start = paths.returns_of[&target]
                .iter()
                .flat_map(|step| &paths.returning[step])
                .any(|landing| matches!(landing, Landing::Offset(offset) if !landings.contains_key(offset)));
            let cases = landings
                .into_iter()
                .map(|(number, step)| (number, if number == 0 { next } else { BlockId(step) }))
                .collect();
            let default =
                if is_computed || can_precede_start { self.failing_block(Code::MissingLine) } else { next };
            let kind = if is_computed { SwitchKind::Dispatch } else { SwitchKind::Written };
            next = self.new_block(Exit::Switch(Switch {
                selector: self.unit.read(landing),
                cases,
                default,
                kind,
            }));
        }
        let call = self.call_keeping_loops(target, next);
        let Some(depth) = depth else { return call };
        let counting = self.new_block(call);
        self.within(counting, |lowerer| {
            if let Some(deepest) = lowerer.rules.deepest_gosub
                && lowerer.interpreted.returns.at_limit[lowerer.step]
            {
                lowerer.fail_at_depth(depth, deepest as i64, RuntimeFn::action("gosubs_too_deep"));
            }
            lowerer.set(depth, Expr::arithmetic(Operator::Add, lowerer.unit.read(depth), Expr::whole(1)));
        });
        Exit::Goto(counting)
    }

    /// The call itself. A subroutine that starts the caller's loops afresh must leave their limits alone.
    fn call_keeping_loops(&mut self, target: usize, next: BlockId) -> Exit {
        let (at_risk, line) = (self.loop_state_at_risk(target).unwrap_or_default(), self.line());
        if at_risk.is_empty() {
            return Exit::Gosub { target: BlockId(target), next, line };
        }
        let after = self.new_block(Exit::Goto(next));
        let before = self.new_block(Exit::Gosub { target: BlockId(target), next: after, line });
        for value in at_risk {
            let stack = self.hidden(
                "outer_limits",
                Type::Object(if value.ty == Type::Integer { "Vec<i64>" } else { "Vec<f32>" }),
            );
            let stack = self.unit.read(stack).mutable();
            let popped =
                Expr::call(RuntimeFn::method("pop").effect(), vec![stack.clone()], Type::Handle("_"));
            let restored = Expr::call(RuntimeFn::method("unwrap_or_default"), vec![popped], value.ty.clone());
            self.within(after, |lowerer| lowerer.emit(Expr::assign(value.clone(), restored)));
            self.within(before, |lowerer| {
                lowerer.run(RuntimeFn::method("push").effect(), vec![stack, value])
            });
        }
        Exit::Goto(before)
    }

    fn fail_at_depth(&mut self, depth: VarId, value: i64, failure: RuntimeFn) {
        let is_there = Expr::compare(Relation::Equal, self.unit.read(depth), Expr::whole(value));
        self.when(is_there, |lowerer| lowerer.leave(Exit::Fail(Expr::run(failure, Vec::new()))));
    }

    /// `number` is 0 for the statement after the GOSUB; see [`super::Paths::landings`].
    pub fn return_with(&mut self, number: Expr) {
        let Returns { landing, depth, ref reporting, .. } = self.interpreted.returns;
        match landing.filter(|_| reporting.contains(&self.step)) {
            Some(landing) => self.set(landing, number),
            None if number.is_inert() => {}
            None => self.emit(number),
        }
        if let Some(depth) = depth {
            if self.interpreted.returns.at_top[self.step] {
                self.fail_at_depth(depth, 0, common::RETURN_WITHOUT_GOSUB);
            }
            self.set(depth, Expr::arithmetic(Operator::Subtract, self.unit.read(depth), Expr::whole(1)));
        }
        self.leave(Exit::Return(self.line()));
    }

    pub fn return_to_line(&mut self, target: &Target) -> Lowered {
        match self.target_step(target)? {
            Ok(_) => self.return_with(Expr::whole(i64::from(target.line) + 1)),
            Err(fault) => self.leave(Exit::Fail(self.failure(fault, Type::Unit))),
        }
        Ok(())
    }
}

impl Kind {
    pub(super) fn is_return(&self) -> bool {
        matches!(self, Self::Return | Self::ReturnSkipping(_) | Self::ReturnTo(_))
    }
}
