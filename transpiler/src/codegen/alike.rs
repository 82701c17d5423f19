//! Tells whether two pieces of code would be written the same.

use crate::ir::{Expr, Unit};
use crate::structure::Node;

pub fn same_bodies(unit: &Unit, first: &[Node], second: &[Node]) -> bool {
    let code = |body| <[Node]>::iter(body).filter(|node| !node.is_comment()).collect::<Vec<_>>();
    let (first, second) = (code(first), code(second));
    first.len() == second.len() && first.into_iter().zip(second).all(|(a, b)| same_nodes(unit, a, b))
}

/// Each branch may have locals of its own under the same names.
fn same_spelling(unit: &Unit, first: &Expr, second: &Expr) -> bool {
    if let Some((a, b)) = first.variable().zip(second.variable()) {
        return (&unit[a].name, unit[a].twin) == (&unit[b].name, unit[b].twin);
    }
    first.same_as(second)
        || first.op == second.op
            && first.args.len() == second.args.len()
            && first.args.iter().zip(&second.args).all(|(a, b)| same_spelling(unit, a, b))
}

fn same_nodes(unit: &Unit, first: &Node, second: &Node) -> bool {
    let same_kind = match (first, second) {
        (Node::Jump(a), Node::Jump(b)) => a == b,
        (Node::Call { call: a, .. }, Node::Call { call: b, .. }) => a.routine == b.routine,
        _ => std::mem::discriminant(first) == std::mem::discriminant(second),
    };

    let alike = |(a, b): (&Expr, &Expr)| {
        same_spelling(unit, a, b) && (a.line == b.line || !a.any(&mut Expr::names_its_line))
    };
    same_kind
        && first.exprs().iter().zip(second.exprs()).all(alike)
        && first.bodies().into_iter().zip(second.bodies()).all(|(a, b)| same_bodies(unit, a, b))
}
