//! Removes what can never run, and blocks that only pass control on.

use crate::digraph::Digraph;
use crate::ir::{Block, BlockId, Exit, Expr, Op, RoutineId, Type, Unit, callees, common};
use crate::table::Table;

/// Which blocks can reach a RETURN at their own depth of GOSUBs.
pub fn returning(unit: &Unit) -> Table<BlockId, bool> {
    let mut returns = unit.per_block(false);
    let mut pending: Vec<BlockId> =
        unit.block_ids().filter(|&block| matches!(unit[block].exit, Exit::Return(_))).collect();
    if pending.is_empty() {
        return returns;
    }

    let predecessors =
        unit.blocks.iter().map(|block| block.exit.targets()).collect::<Digraph<_>>().reversed();
    while let Some(block) = pending.pop() {
        // A GOSUB needs two RETURNs: that of its subroutine, and one afterwards.
        let gets_there = match unit[block].exit {
            Exit::Gosub { target, next, .. } => returns[target] && returns[next],
            _ => true,
        };
        if gets_there && !returns[block] {
            returns[block] = true;
            pending.extend(&predecessors[block]);
        }
    }
    returns
}

/// A GOSUB that can never return is a GOTO, which only counts toward the limit on pending GOSUBs.
pub fn demote_endless_gosubs(unit: &mut Unit) {
    let returns = returning(unit);
    for block in &mut unit.blocks {
        if let Exit::Gosub { target, line, .. } = block.exit
            && !returns[target]
        {
            block.statements.push(Expr::run(common::ABANDON_GOSUB, Vec::new()).on_line(line));
            block.exit = Exit::Goto(target);
        }
    }
}

/// Which blocks can run, through jumps and calls of every kind.
fn live_blocks(unit: &Unit) -> Table<BlockId, bool> {
    let mut is_live = unit.per_block(false);
    let mut pending = vec![unit[RoutineId::BODY].entry];
    while let Some(block) = pending.pop() {
        if !std::mem::replace(&mut is_live[block], true) {
            pending.extend(unit[block].exit.targets());
            pending.extend(callees(&unit[block]).into_iter().map(|routine| unit[routine].entry));
        }
    }
    is_live
}

/// Discards dead blocks. Their remarks and BASIC text become comments on the next live one.
pub fn drop_unreached(unit: &mut Unit) {
    let is_live = live_blocks(unit);
    let mut in_order: Vec<BlockId> = unit.block_ids().collect();
    in_order.sort_by_key(|&block| unit[block].order);

    let mut comments = Vec::new();
    for id in in_order {
        let block = &mut unit[id];
        if is_live[id] {
            block.statements.splice(0..0, comments.drain(..));
            continue;
        }

        comments.extend(block.statements.drain(..).filter(|it| it.is_comment() && it.heading().is_none()));
        if let Some(text) = block.source.take() {
            // The block's own line may be that of a remark above it, and the text starts with the true one.
            let line = text.split(' ').next().and_then(|number| number.parse().ok()).unwrap_or(block.line);
            comments.push(Expr::leaf(Op::Unreached(text), Type::Unit).on_line(line));
        }
        block.discard();
    }
    unit.closing_remarks.append(&mut comments);
}

/// A subroutine that is a lone RETURN needs no call.
pub fn drop_empty_calls(unit: &mut Unit) {
    for block in unit.block_ids() {
        if let Exit::Call(call) = &unit[block].exit
            && let Block { statements, exit: Exit::Return(_), .. } = &unit[unit[call.routine].entry]
            && statements.is_empty()
        {
            unit[block].exit = Exit::Goto(call.next);
        }
    }
}

pub fn simplify(unit: &mut Unit) {
    skip_empty_blocks(unit);
    discard_dead(unit);
    merge_chains(unit);
}

pub fn discard_dead(unit: &mut Unit) {
    let is_live = live_blocks(unit);
    for block in unit.block_ids() {
        if !is_live[block] {
            unit[block].discard();
        }
    }
}

fn skip_empty_blocks(unit: &mut Unit) {
    let destination = destinations(unit);
    let skip = |block: BlockId| destination[block].unwrap_or(block);

    for block in &mut unit.blocks {
        block.exit.redirect(skip);
        match &mut block.exit {
            Exit::Gosub { target, .. } => *target = skip(*target),
            Exit::Branch { condition, yes, no } if yes == no && condition.is_inert() => {
                block.exit = Exit::Goto(*yes)
            }
            _ => {}
        }
    }
}

/// For each block, the first one from there on that does more than jump.
fn destinations(unit: &Unit) -> Table<BlockId, Option<BlockId>> {
    let mut destination = unit.per_block(None);
    for start in unit.block_ids() {
        let mut passed = Vec::new();
        let mut block = start;
        while destination[block].is_none() {
            // Marking the block now ends the search in a cycle of empty blocks, such as `10 GOTO 10`.
            destination[block] = Some(block);
            if let Exit::Goto(next) = unit[block].exit
                && unit[block].statements.is_empty()
            {
                passed.push(block);
                block = next;
            }
        }

        for empty in passed {
            destination[empty] = destination[block];
        }
    }
    destination
}

/// Joins each block to its only predecessor, if that has no other successor.
fn merge_chains(unit: &mut Unit) {
    let mut ways_in = unit.per_block(0_usize);
    for target in unit.blocks.iter().flat_map(|block| block.exit.targets()) {
        ways_in[target] += 1;
    }
    for routine in &unit.routines {
        ways_in[routine.entry] += 1;
    }

    let mut is_absorbed = unit.per_block(false);
    for block in &unit.blocks {
        if let Exit::Goto(next) = block.exit {
            is_absorbed[next] = ways_in[next] == 1;
        }
    }

    for block in unit.block_ids().filter(|&block| !is_absorbed[block]) {
        let absorbed_by = |block: &BlockId| match unit[*block].exit {
            Exit::Goto(next) if is_absorbed[next] => Some(next),
            _ => None,
        };
        let chain = std::iter::successors(absorbed_by(&block), absorbed_by);
        let added = chain.map(|next| unit[next].statements.len()).sum();
        unit[block].statements.reserve_exact(added);

        while let Exit::Goto(next) = unit[block].exit
            && is_absorbed[next]
        {
            let mut statements = std::mem::take(&mut unit[next].statements);
            unit[block].statements.append(&mut statements);
            unit[block].exit = std::mem::replace(&mut unit[next].exit, Exit::End);
        }
    }
}
