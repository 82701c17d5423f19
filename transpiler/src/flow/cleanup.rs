//! Removes what can never run, and blocks that only pass control on.

use crate::digraph;
use crate::ir::{Block, BlockId, Exit, Expr, Op, RoutineId, Unit, callees, common};

/// Which blocks can reach a RETURN at their own depth of GOSUBs.
pub fn returning(unit: &Unit) -> Vec<bool> {
    let edges: Vec<Vec<usize>> = unit.blocks.iter().map(|block| all_targets(&block.exit)).collect();
    let predecessors = digraph::predecessors(&edges);
    let mut returns = vec![false; unit.blocks.len()];
    let mut pending: Vec<usize> =
        (0..edges.len()).filter(|&b| matches!(unit.blocks[b].exit, Exit::Return(_))).collect();
    while let Some(block) = pending.pop() {
        let blocked = matches!(unit.blocks[block].exit, Exit::Gosub { target, next, .. } if !returns[target.0] || !returns[next.0]);
        if !blocked && !std::mem::replace(&mut returns[block], true) {
            pending.extend(&predecessors[block]);
        }
    }
    returns
}

fn all_targets(exit: &Exit) -> Vec<usize> {
    exit.targets().iter().map(|block| block.0).collect()
}

/// A GOSUB that can never return is a GOTO, which is only counted.
pub fn demote_endless_gosubs(unit: &mut Unit) {
    let returns = returning(unit);
    for block in &mut unit.blocks {
        if let Exit::Gosub { target, line, .. } = block.exit
            && !returns[target.0]
        {
            block.statements.push(Expr::run(common::ABANDON_GOSUB, Vec::new()).on_line(line));
            block.exit = Exit::Goto(target);
        }
    }
}

/// Which blocks can run, through jumps and calls of every kind.
pub fn live_blocks(unit: &Unit) -> Vec<bool> {
    let leads_to = |block: &Block| {
        let called = callees(block).into_iter().map(|routine| unit[routine].entry.0);
        all_targets(&block.exit).into_iter().chain(called).collect()
    };
    let edges: Vec<Vec<usize>> = unit.blocks.iter().map(leads_to).collect();
    digraph::reachable(&edges, [unit[RoutineId::BODY].entry.0])
}

/// Discards dead blocks. Their remarks and BASIC text become comments on the next live one.
pub fn drop_unreached(unit: &mut Unit) {
    let live = live_blocks(unit);
    let mut in_order: Vec<BlockId> = unit.block_ids().collect();
    in_order.sort_by_key(|&block| unit[block].order);
    let mut comments = Vec::new();
    for id in in_order {
        let block = &mut unit[id];
        if live[id.0] {
            block.statements.splice(0..0, comments.drain(..));
            continue;
        }
        comments.extend(block.statements.drain(..).filter(Expr::is_comment));
        let text = block.source.take().map(|text| Expr::leaf(Op::Unreached(text), Default::default()));
        comments.extend(text.map(|text| text.on_line(block.line)));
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

fn discard_dead(unit: &mut Unit) {
    let live = live_blocks(unit);
    unit.blocks.iter_mut().zip(live).filter(|(_, live)| !live).for_each(|(block, _)| block.discard());
}

fn skip_empty_blocks(unit: &mut Unit) {
    let mut destination: Vec<Option<BlockId>> = vec![None; unit.blocks.len()];
    for start in unit.block_ids() {
        let mut path = Vec::new();
        let mut block = start;
        while destination[block.0].is_none() {
            // Standing for itself meanwhile, a block also ends a cycle of empty ones.
            destination[block.0] = Some(block);
            if let (Exit::Goto(next), true) = (&unit[block].exit, unit[block].statements.is_empty()) {
                path.push(block);
                block = *next;
            }
        }
        let end = destination[block.0];
        path.into_iter().for_each(|passed| destination[passed.0] = end);
    }
    let skip = |block: BlockId| destination[block.0].unwrap_or(block);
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

/// Joins each block to its only predecessor, if that has no other successor.
fn merge_chains(unit: &mut Unit) {
    let mut entries = vec![0_usize; unit.blocks.len()];
    unit.blocks.iter().flat_map(|block| all_targets(&block.exit)).for_each(|target| entries[target] += 1);
    unit.routines.iter().for_each(|routine| entries[routine.entry.0] += 1);
    let mut absorbed = vec![false; unit.blocks.len()];
    for block in &unit.blocks {
        if let Exit::Goto(next) = block.exit {
            absorbed[next.0] = entries[next.0] == 1;
        }
    }
    for block in unit.block_ids().filter(|block| !absorbed[block.0]) {
        while let Exit::Goto(next) = unit[block].exit
            && absorbed[next.0]
        {
            let mut statements = std::mem::take(&mut unit[next].statements);
            unit[block].statements.append(&mut statements);
            unit[block].exit = std::mem::replace(&mut unit[next].exit, Exit::End);
        }
    }
}
