//! Finds values that the program computes in vain, where rustc or clippy would say so.

use crate::ir::{Expr, Home, Op, Type, Unit, VarId};
use crate::structure::{Body, Node};

/// Whether a local array is replaced as a whole, which ERASE does whether or not it is used again.
pub fn replaces_array(unit: &Unit, body: &Body) -> bool {
    let is_local_array = |id: VarId| unit[id].home != Home::Field && matches!(unit[id].ty, Type::Array(_));
    body.iter().any(|node| node.any(&mut |node| node.assigned().is_some_and(is_local_array)))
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
