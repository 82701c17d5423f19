//! Drops the assignments that do nothing, which a reader would stumble over and rustc warn of.

use super::evaluate::unwrapped;
use crate::ir::{Access, BlockId, Exit, Expr, Home, Op, Unit, VarId};
use std::collections::HashSet;

/// A search for a use gives up after this many blocks.
const FURTHEST: usize = 100;

/// Drops `X=X`. Once the uses of a variable are told apart, its two sides are no longer the same.
pub fn remove_self_assignments(unit: &mut Unit) {
    let is_idle = |statement: &Expr| {
        statement.assignment().is_some_and(|(variable, value)| unwrapped(value).variable() == Some(variable))
    };
    for block in &mut unit.blocks {
        block.statements.retain(|statement| !is_idle(statement));
        for attempt in block.exprs_mut().filter(|expr| expr.op == Op::Attempt) {
            attempt.args[0].args.retain(|statement| !is_idle(statement));
        }
    }
}

/// Must run once each independent use of a variable is a variable of its own.
pub fn remove(unit: &mut Unit) {
    let mut is_used = vec![false; unit.variables.len()];
    for expr in unit.blocks.iter().flat_map(|block| block.exprs()) {
        let own = counted_variable(expr);
        expr.accesses(&mut |variable, access| {
            is_used[variable.0] |= access != Access::Write && own != Some(variable)
        });
    }
    let counted: HashSet<VarId> =
        unit.blocks.iter().flat_map(|block| &block.statements).filter_map(counted_variable).collect();
    for block in unit.block_ids() {
        let is_idle = |(index, statement): (usize, &Expr)| match statement.assignment() {
            _ if statement.op != Op::Assign || !statement.args[1].is_inert() => false,
            _ if statement.args[0].same_as(&statement.args[1]) => true,
            Some((id, value)) if matches!(unit[id].home, Home::Local { .. }) && !unit[id].shared => {
                match is_used[id.0] {
                    true => counted_variable(statement).is_some() && !may_be_used(unit, id, block, index + 1),
                    // A count that the program never looks at stays, as its reader may want to.
                    false => value.is_constant() && !counted.contains(&id),
                }
            }
            _ => false,
        };
        let mut idle = Vec::from_iter(unit[block].statements.iter().enumerate().map(is_idle)).into_iter();
        unit[block].statements.retain(|_| idle.next() == Some(false));
    }
}

/// The variable of a statement like `n = n + 1`, which is no use of it.
fn counted_variable(statement: &Expr) -> Option<VarId> {
    let (variable, value) = statement.assignment()?;
    let counts = matches!(value.op, Op::Arithmetic { checked: false, .. })
        && value.args[0].variable() == Some(variable);
    (counts && !value.args[1].mentions(variable)).then_some(variable)
}

/// Whether the value that the variable has before this statement of the block may matter.
fn may_be_used(unit: &Unit, variable: VarId, block: BlockId, statement: usize) -> bool {
    let (mut pending, mut seen) = (vec![(block, statement)], HashSet::new());
    while let Some((block, start)) = pending.pop() {
        let mut first = None;
        for expr in unit[block].exprs().skip(start).filter(|expr| counted_variable(expr) != Some(variable)) {
            expr.accesses(&mut |used, access| first = first.or((used == variable).then_some(access)));
        }
        let fans_out = matches!(&unit[block].exit, Exit::Switch(switch) if switch.cases.len() > FURTHEST);
        match first {
            Some(Access::Write) => {}
            None if seen.len() < FURTHEST && !fans_out => {
                pending.extend(
                    unit[block]
                        .exit
                        .successors()
                        .into_iter()
                        .filter(|next| seen.insert(*next))
                        .map(|next| (next, 0)),
                );
            }
            _ => return true,
        }
    }
    false
}
