//! Finds values that the program computes in vain, where rustc or clippy would say so.

use super::statements::compound;
use crate::ir::{Access, Expr, Home, Op, Type, Unit, VarId};
use crate::structure::{Body, Node};
use std::collections::HashMap;

/// Where each variable is last read, and last given a value that nothing need read.
#[derive(Default)]
struct Survey {
    position: usize,
    /// A read inside loops lasts until the outermost of them that the variable outlives is over.
    last_read: HashMap<VarId, usize>,
    last_change: HashMap<VarId, usize>,
    declared: HashMap<VarId, usize>,
    replaces_array: bool,
}

/// A scalar that is only counted up after its last use, or an array that is replaced as a whole.
pub fn has_unused_assignment(unit: &Unit, body: &Body) -> bool {
    let mut survey = Survey::default();
    body.iter().for_each(|node| survey.visit(unit, node));
    let is_idle = |(variable, changed): (&VarId, &usize)| {
        survey.last_read.get(variable).is_some_and(|read| read < changed)
    };
    survey.replaces_array || survey.last_change.iter().any(is_idle)
}

impl Survey {
    fn visit(&mut self, unit: &Unit, node: &Node) {
        self.position += 1;
        let is_local = |variable: VarId| unit[variable].home != Home::Field && !unit[variable].by_reference;
        let mut exprs: Vec<&Expr> = node.exprs().iter().collect();
        match node {
            Node::Let { variable, .. } => _ = self.declared.insert(*variable, self.position),
            Node::Do(statement)
                if let Some((variable, value)) =
                    statement.assignment().filter(|assigned| is_local(assigned.0)) =>
            {
                self.replaces_array |= matches!(value.ty, Type::Array(_));
                if let Some((_, operand)) = compound(&statement.args[0], value) {
                    self.last_change.insert(variable, self.position);
                    exprs = vec![operand];
                }
            }
            _ => {}
        }
        let start = self.position;
        let is_counted = matches!(node, Node::Loop { kind: crate::structure::LoopKind::For(..), .. });
        for expr in exprs {
            let position = start + usize::from(!is_counted && matches!(node, Node::Loop { .. }));
            expr.accesses(&mut |variable, access| {
                self.last_read.extend((access != Access::Write).then_some((variable, position)))
            });
        }
        node.bodies().into_iter().flatten().for_each(|inner| self.visit(unit, inner));
        if matches!(node, Node::Loop { .. }) {
            for (variable, read) in &mut self.last_read {
                if *read > start && self.declared.get(variable).is_none_or(|&declared| declared < start) {
                    *read = self.position;
                }
            }
        }
    }
}

/// Whether the parameter stands nowhere but in the arguments of calls.
pub fn is_only_passed_on(parameter: VarId, body: &Body) -> bool {
    fn is_used(expr: &Expr, parameter: VarId) -> bool {
        !matches!(expr.op, Op::Function(_))
            && (expr.root() == Some(parameter) || expr.args.iter().any(|operand| is_used(operand, parameter)))
    }
    let mut uses = |node: &Node| {
        !matches!(node, Node::Call { .. }) && node.exprs().iter().any(|expr| is_used(expr, parameter))
    };
    !body.iter().any(|node| node.any(&mut uses))
}
