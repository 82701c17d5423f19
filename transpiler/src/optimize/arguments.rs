//! Writes a value where it is passed: `X=1: GOSUB 400` becomes `gosub_400(1)`.

use crate::ir::{Access, Block, Exit, Expr, Home, Op, Scope, Unit, VarId};
use crate::table::Table;
use std::collections::HashMap;

/// Must run once each independent use of a variable is a variable of its own.
pub fn inline(unit: &mut Unit) {
    let is_call = |block: &Block| matches!(block.exit, Exit::Call(_));
    let mentions = unit.count_mentions();
    let mut is_only_passed = unit.per_variable(false);
    for block in unit.blocks.iter().filter(|block| is_call(block)) {
        for id in block.exit.operands().iter().filter_map(Expr::variable) {
            // One mention assigns it, and this is the other.
            is_only_passed[id] = mentions[id] == 2 && is_plain_local(unit, id);
        }
    }

    let mut values: HashMap<VarId, Expr> = HashMap::new();
    for block in unit.block_ids() {
        for index in movable_assignments(unit, &unit[block], &is_only_passed) {
            if let Some((variable, value)) = unit[block].statements.remove(index).assignment() {
                values.insert(variable, value.clone());
            }
        }
    }

    for block in unit.blocks.iter_mut().filter(|block| is_call(block)) {
        for argument in block.exit.operands_mut() {
            if let Some(value) = argument.variable().and_then(|variable| values.remove(&variable)) {
                *argument = value;
            }
        }
    }
}

fn is_plain_local(unit: &Unit, id: VarId) -> bool {
    unit[id].home == Home::Local { preset: false } && unit[id].scope != Scope::Temporary && !unit[id].shared
}

/// The places of the assignments whose values can be computed at their call instead, last first.
///
/// A constant can always move. Another value can if only assignments lie between it and the call,
/// none of which changes what it reads or could fail in its place.
fn movable_assignments(unit: &Unit, block: &Block, is_only_passed: &Table<VarId, bool>) -> Vec<usize> {
    let mut movable = Vec::new();
    // What holds of the statements between this one and the call:
    let mut set_between = Vec::new();
    let mut is_way_clear = true;
    let mut all_can_go_first = true;

    for (index, statement) in block.statements.iter().enumerate().rev() {
        let Some((variable, value)) = statement.assignment().filter(|(id, _)| is_plain_local(unit, *id))
        else {
            is_way_clear &= statement.is_comment();
            continue;
        };

        let is_for_this_call = block.exit.operands().iter().any(|argument| argument.mentions(variable));
        let can_wait = is_way_clear
            && is_unaffected(unit, value, &set_between)
            && (value.is_inert() || all_can_go_first);
        if is_only_passed[variable] && (value.is_constant() || (is_for_this_call && can_wait)) {
            movable.push(index);
        } else if !value.is_inert() {
            is_way_clear = false;
        }

        all_can_go_first &= value.can_go_first();
        set_between.push(unit[variable].origin);
    }
    movable
}

/// Whether `value` only reads variables, and none of the BASIC variables in `changed`.
fn is_unaffected(unit: &Unit, value: &Expr, changed: &[VarId]) -> bool {
    let mut is_unaffected = !value.any(&mut |part| matches!(part.op, Op::Function(_) | Op::Passed(_)));
    value.accesses(&mut |variable, access| {
        is_unaffected &= access == Access::Read && !changed.contains(&unit[variable].origin);
    });
    is_unaffected
}
