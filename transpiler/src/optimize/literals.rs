//! Finds the string variables that only ever hold literals, and so need no `String`.

use crate::digraph;
use crate::ir::{Exit, Expr, Home, Op, Scope, Type, Unit, Variable};

pub fn borrow(unit: &mut Unit) {
    let can_borrow = |variable: &Variable| {
        variable.ty == Type::Text
            && variable.home != Home::Parameter
            && variable.scope != Scope::Temporary
            && !variable.shared
            && variable.initial.is_none()
    };
    let mut owners: Vec<usize> =
        unit.variable_ids().filter(|&id| !can_borrow(&unit[id])).map(|id| id.0).collect();
    owners.extend(unit.parameters.iter().map(|parameter| parameter.0));
    let mut copied_to = vec![Vec::new(); unit.variables.len()];
    for block in &unit.blocks {
        let handed_over = match &block.exit {
            Exit::Call(call) => call.result,
            Exit::Finish(result) => result.as_ref().and_then(Expr::variable),
            _ => None,
        };
        owners.extend(handed_over.map(|id| id.0));
        let mut note = |part: &Expr| match (&part.op, part.assignment()) {
            (_, Some((target, value))) => match value.op {
                Op::Text(_) => {}
                Op::Variable(source) => copied_to[source.0].push(target.0),
                _ => owners.push(target.0),
            },
            (Op::Mutable | Op::Alias, _) => owners.extend(part.args[0].root().map(|id| id.0)),
            _ => {}
        };
        block.exprs().for_each(|expr| expr.walk(&mut note));
    }

    let owns = digraph::reachable(&copied_to, owners);
    for (variable, _) in unit.variables.iter_mut().zip(&owns).filter(|(_, owns)| !**owns) {
        variable.ty = Type::Literal;
    }
    for expr in unit.blocks.iter_mut().flat_map(|block| block.exprs_mut()) {
        expr.walk_mut(&mut |part| {
            if part.assignment().is_some_and(|(target, _)| !owns[target.0]) {
                part.args.iter_mut().for_each(|side| side.ty = Type::Literal);
            }
        });
    }
}
