//! What clippy would say of a branch, a loop or a row of statements.

use super::{Lint, Lints};
use crate::codegen::alike::same_bodies;
use crate::codegen::compound::compound;
use crate::codegen::conditions::against_constant;
use crate::ir::{Access, Expr, Home, Op, Operator, Relation, Type, Unit, VarId};
use crate::structure::{Arm, Body, LoopKind, Node};
use std::collections::BTreeSet;

impl Lints {
    pub fn check_branches(&mut self, unit: &Unit, condition: &Expr, then: &Body, otherwise: &Body) {
        self.add_if(
            Lint::Clamp,
            is_bounding(unit, condition, then) && otherwise.first().is_some_and(|next| bounds(unit, next)),
        );

        let mut next = otherwise;
        while let [Node::If { condition: later, otherwise, .. }] = &next[..] {
            self.add_if(Lint::SameConditions, later.same_as(condition) && !condition.has_effect());
            next = otherwise;
        }

        let second = if let [Node::If { then, .. }] = &otherwise[..] { then } else { otherwise };
        self.add_if(Lint::SameBranches, !otherwise.is_empty() && same_bodies(unit, then, second));
    }

    /// Clippy wants a guard for an `if` that otherwise does what the last arm does.
    pub fn check_arm(&mut self, unit: &Unit, arm: &[Node], default: &[Node]) {
        let code: Vec<&Node> = arm.iter().filter(|node| !node.is_comment()).collect();
        self.add_if(
            Lint::CollapsibleMatch,
            matches!(code[..], [Node::If { otherwise, .. }] if same_bodies(unit, otherwise, default)),
        );
    }

    pub fn check_loop(&mut self, unit: &Unit, kind: &LoopKind, body: &Body) {
        match kind {
            LoopKind::Forever => self.add_if(Lint::EmptyLoop, body.iter().all(Node::is_comment)),
            LoopKind::While(condition) => {
                let can_change =
                    body.iter().any(|node| node.any(&mut |node| may_change(unit, node, condition)));
                self.add_if(Lint::ImmutableCondition, !condition.has_effect() && !can_change);
            }
            LoopKind::For(_, count) => {
                let bounds: Vec<VarId> = count.args.iter().filter_map(Expr::variable).collect();
                let mut changes_bound = |node: &Node| node.assigned().is_some_and(|id| bounds.contains(&id));
                self.add_if(Lint::MutatedBound, body.iter().any(|node| node.any(&mut changes_bound)));
                self.add_if(Lint::ExplicitCounter, body.iter().any(|node| adds_one_to_local(unit, node)));
            }
        }
    }

    pub fn check_match(&mut self, selector: &Expr, arms: &[Arm]) {
        let gives_itself = |arm: &Arm| match (&arm.values[..], &arm.body[..]) {
            ([value], [Node::Value(result) | Node::Return(result)]) => result.op == Op::Integer(*value),
            (_, [Node::Value(result) | Node::Return(result)]) => result.same_as(selector),
            _ => false,
        };
        self.add_if(Lint::NeedlessMatch, arms.iter().all(gives_itself));
    }

    /// Finds a variable that is assigned twice with nothing between that reads it or can fail.
    pub fn check_closure(&mut self, statements: &[Expr]) {
        let mut unread = BTreeSet::new();
        for statement in statements {
            let assignment = statement.assignment();
            let evaluated = assignment.map_or(statement, |(_, value)| value);
            evaluated.accesses(&mut |read, _| _ = unread.remove(&read));
            if evaluated.any(&mut Expr::can_raise) {
                unread.clear();
            }

            if let Some((variable, _)) = assignment {
                self.add_if(Lint::UnusedAssignment, unread.contains(&variable));
                unread.insert(variable);
            }
        }
    }

    pub fn check_sequence(&mut self, unit: &Unit, body: &[Node]) {
        let code: Vec<&Node> = body.iter().filter(|node| !node.is_comment()).collect();
        for pair in code.windows(2) {
            let tested = |node: &Node| node.exprs()[0].args[0].clone();
            let both_bound = bounds(unit, pair[0]) && bounds(unit, pair[1]);
            self.add_if(Lint::Clamp, both_bound && tested(pair[0]).same_as(&tested(pair[1])));
        }

        let simple = code.iter().filter(|node| node.bodies().is_empty());
        let statements: Vec<&Expr> = simple.filter_map(|node| node.exprs().first()).collect();
        for start in 0..statements.len() {
            self.add_if(Lint::Swap, starts_with_swap(&statements[start..]));
        }
    }
}

/// Whether the node itself may change what the condition reads.
fn may_change(unit: &Unit, node: &Node, condition: &Expr) -> bool {
    let mut changes = matches!(node, Node::Call { .. }) && condition.any(&mut |part| unit.is_field(part));
    node.accesses(&mut |variable, access| changes |= access != Access::Read && condition.mentions(variable));
    changes
}

fn adds_one_to_local(unit: &Unit, node: &Node) -> bool {
    let [statement] = node.exprs() else { return false };
    let Some((variable, value)) = statement.assignment() else { return false };
    let Some((Operator::Add, step)) = compound(unit, &statement.args[0], value) else { return false };
    unit[variable].ty == Type::Integer && unit[variable].home != Home::Field && step.constant() == Some(1.0)
}

/// `a = b; b = a`, or `t = a; a = b; b = t`.
fn starts_with_swap(statements: &[&Expr]) -> bool {
    let is_copy = |statement: &Expr| {
        statement.op == Op::Assign
            && statement.args[1].root().is_some()
            && statement.args.iter().all(Expr::is_inert)
    };

    for pair in statements.windows(2).take(2) {
        let replaces_source =
            is_copy(pair[0]) && is_copy(pair[1]) && pair[1].args[0].same_as(&pair[0].args[1]);
        if !replaces_source {
            return false;
        }
        if pair[1].args[1].same_as(&statements[0].args[0]) {
            return true;
        }
    }
    false
}

fn bounds(unit: &Unit, node: &Node) -> bool {
    matches!(node, Node::If { condition, then, .. } if is_bounding(unit, condition, then))
}

/// Whether this is `if x > LIMIT { x = LIMIT }`, or the like.
fn is_bounding(unit: &Unit, condition: &Expr, then: &[Node]) -> bool {
    let (Some((_, relation, limit)), [only]) = (against_constant(unit, condition), then) else {
        return false;
    };
    let gives_limit = |expr: &Expr| if expr.op == Op::Assign { &expr.args[1] } else { expr }.same_as(limit);
    !matches!(relation, Relation::Equal | Relation::NotEqual) && only.exprs().iter().any(gives_limit)
}
