//! Leaves the count of pending GOSUBs to the runtime, where every subroutine is a plain function.
//!
//! `lower` counts up before each GOSUB and down before each RETURN. If those pair off exactly, one
//! line at the top of each subroutine does the same.

use crate::ir::{Block, Exit, Expr, Op, Operator, Region, RoutineId, Unit, VarId, common};
use std::collections::BTreeSet;

pub fn leave_to_runtime(unit: &mut Unit) {
    let Some(depth) = unit.gosub_depth else { return };
    let Some(subroutines) = counted_subroutines(unit, depth) else { return };

    for subroutine in subroutines {
        unit[subroutine].is_counted = true;
    }
    for block in &mut unit.blocks {
        block.statements.retain(|statement| change(statement, depth).is_none());
        for expr in block.exprs_mut() {
            expr.walk_mut(&mut |part| {
                if part.variable() == Some(depth) {
                    *part = common::pending_gosubs().on_line(part.line);
                }
            });
        }
    }
}

fn change(statement: &Expr, depth: VarId) -> Option<Operator> {
    match statement.assignment()? {
        (variable, Expr { op: Op::Arithmetic { operator, .. }, .. }) if variable == depth => Some(*operator),
        _ => None,
    }
}

/// Those whose calls are counted, unless some change of the depth is not that of such a call or its return.
fn counted_subroutines(unit: &Unit, depth: VarId) -> Option<BTreeSet<RoutineId>> {
    let counted_callee = |block: &Block| match &block.exit {
        Exit::Call(call) if ends_with_only(block, Some(Operator::Add), depth) => Some(call.routine),
        _ => None,
    };
    let subroutines: BTreeSet<RoutineId> = unit.blocks.iter().filter_map(counted_callee).collect();

    for routine in unit.routine_ids() {
        for block in Region::of_routine(unit, routine) {
            let expected = match &unit[block].exit {
                Exit::Call(call) if subroutines.contains(&call.routine) => Some(Operator::Add),
                Exit::Return(_) | Exit::Finish(_) if subroutines.contains(&routine) => {
                    Some(Operator::Subtract)
                }
                Exit::Escape { .. } => return None,
                _ => None,
            };
            if !ends_with_only(&unit[block], expected, depth) {
                return None;
            }
        }
    }
    (!subroutines.contains(&RoutineId::BODY)).then_some(subroutines)
}

/// Whether the block's one change of the depth is `expected`, and is the last that it does with it.
fn ends_with_only(block: &Block, expected: Option<Operator>, depth: VarId) -> bool {
    let mut changes = block.statements.iter().filter_map(|statement| change(statement, depth));
    let last_use = block.statements.iter().rfind(|statement| statement.mentions(depth));
    let is_last = expected.is_none() || last_use.and_then(|statement| change(statement, depth)) == expected;
    changes.next() == expected && changes.next().is_none() && is_last
}
