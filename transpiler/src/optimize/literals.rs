//! Finds the string variables that only ever hold literals, and so need no `String`.

use crate::digraph::{Digraph, Edges};
use crate::ir::{Exit, Expr, Home, Op, Scope, Type, Unit, VarId, Variable};
use crate::table::Table;

pub fn borrow(unit: &mut Unit) {
    let must_own = owners(unit);
    for variable in unit.variable_ids().filter(|&variable| !must_own[variable]) {
        unit[variable].ty = Type::Literal;
    }

    for expr in unit.blocks.iter_mut().flat_map(|block| block.exprs_mut()) {
        expr.walk_mut(&mut |part| {
            if part.assignment().is_some_and(|(target, _)| !must_own[target]) {
                for side in &mut part.args {
                    side.ty = Type::Literal;
                }
            }
        });
    }
}

/// The variables that may get something other than a literal, directly or as a copy of another one.
fn owners(unit: &Unit) -> Table<VarId, bool> {
    let mut owners: Vec<VarId> = unit.variable_ids().filter(|&id| !can_borrow(&unit[id])).collect();
    owners.extend(&unit.parameters);
    for block in &unit.blocks {
        match &block.exit {
            Exit::Call(call) => owners.extend(call.result),
            Exit::Finish(Some(result)) => owners.extend(result.variable()),
            _ => {}
        }
    }

    let mut copied_to: Digraph<VarId> = unit.per_variable(Edges::new());
    unit.walk(&mut |part: &Expr| {
        if let Some((target, value)) = part.assignment() {
            match value.op {
                Op::Text(_) => {}
                Op::Variable(source) => copied_to[source].push(target),
                _ => owners.push(target),
            }
        } else if matches!(part.op, Op::Mutable | Op::Alias) {
            owners.extend(part.args[0].root());
        }
    });
    copied_to.reachable_from(owners)
}

fn can_borrow(variable: &Variable) -> bool {
    variable.ty == Type::Text
        && variable.home != Home::Parameter
        && variable.scope != Scope::Temporary
        && !variable.shared
        && variable.initial.is_none()
}
