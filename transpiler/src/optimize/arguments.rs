//! Writes a value where it is passed: `X=1: GOSUB 400` becomes `gosub_400(1)`.

use crate::ir::{Access, Block, Exit, Expr, Home, Op, Scope, Unit, VarId};
use std::collections::HashMap;

/// Must run once each independent use of a variable is a variable of its own.
pub fn inline(unit: &mut Unit) {
    let mentions = unit.count_mentions();
    let mut only_passed = vec![false; mentions.len()];
    let calls = unit.blocks.iter().filter(|block| matches!(block.exit, Exit::Call(_)));
    for id in calls.flat_map(|block| block.exit.operands()).filter_map(Expr::variable) {
        only_passed[id.0] = mentions[id.0] == 2 && is_plain_local(unit, id);
    }

    let mut values: HashMap<VarId, Expr> = HashMap::new();
    for block in unit.block_ids() {
        let movable = movable_assignments(unit, &unit[block], &only_passed);
        for index in movable {
            let mut assignment = unit[block].statements.remove(index);
            values
                .extend(assignment.args[0].variable().map(|variable| (variable, assignment.args[1].take())));
        }
    }
    for block in unit.blocks.iter_mut().filter(|block| matches!(block.exit, Exit::Call(_))) {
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

/// The places of the statements whose values can wait for their call, last first.
fn movable_assignments(unit: &Unit, block: &Block, only_passed: &[bool]) -> Vec<usize> {
    let mut movable = Vec::new();
    // The BASIC variables that are set between here and the call, while nothing else happens.
    let mut set_later = Some(Vec::new());
    // Whether a value that can fail may wait for those statements.
    let mut can_be_passed = true;
    for (index, statement) in block.statements.iter().enumerate().rev().filter(|(_, it)| !it.is_comment()) {
        let Some((variable, value)) = statement.assignment().filter(|(id, _)| is_plain_local(unit, *id))
        else {
            set_later = None;
            continue;
        };
        let is_for_this_call = block.exit.operands().iter().any(|argument| argument.mentions(variable));
        let can_wait = set_later.as_ref().is_some_and(|set_later| {
            let mut is_stable = !value.any(&mut |part| matches!(part.op, Op::Function(_) | Op::Passed(_)));
            value.accesses(&mut |read, access| {
                is_stable &= access == Access::Read && !set_later.contains(&unit[read].origin)
            });
            is_stable && (value.is_inert() || can_be_passed)
        });
        if only_passed[variable.0] && (value.is_constant() || (is_for_this_call && can_wait)) {
            movable.push(index);
        } else if !value.is_inert() {
            set_later = None;
        }
        can_be_passed &= value.can_go_first();
        set_later.iter_mut().for_each(|set_later| set_later.push(unit[variable].origin));
    }
    movable
}
