//! A part of a unit's graph, numbered from 0 for the graph algorithms.

use super::{Block, BlockId, Exit, Op, RoutineId, Unit};
use crate::digraph::{Digraph, Edges};
use crate::table::{Table, id};
use std::collections::{HashMap, HashSet};

id!(
    /// A block's number within one [`Region`].
    pub Position
);

impl Position {
    pub const ENTRY: Self = Self::new(0);
}

pub struct Region {
    pub blocks: Table<Position, BlockId>,
    /// The edges that stay inside, each once.
    pub edges: Digraph<Position>,
    pub position_of: HashMap<BlockId, Position>,
}

impl Region {
    /// All that `entry` leads to without a call. `entry` is [`Position::ENTRY`].
    pub fn from(unit: &Unit, entry: BlockId) -> Self {
        Self::of(unit, Self::reach(unit, &[entry], |_| true))
    }

    /// The blocks that `entries` lead to through blocks that pass the test, `entries` first.
    pub fn reach(unit: &Unit, entries: &[BlockId], inside: impl Fn(BlockId) -> bool) -> Vec<BlockId> {
        search(entries, |block| {
            unit[block].exit.successors().into_iter().filter(|&next| inside(next)).collect()
        })
    }

    /// All that `entry` leads to, by GOSUB too.
    pub fn with_subroutines(unit: &Unit, entry: BlockId) -> Vec<BlockId> {
        search(&[entry], |block| unit[block].exit.targets())
    }

    pub fn of_routine(unit: &Unit, routine: RoutineId) -> Vec<BlockId> {
        Self::reach(unit, &[unit[routine].entry], |_| true)
    }

    pub fn of(unit: &Unit, blocks: Vec<BlockId>) -> Self {
        let blocks: Table<Position, BlockId> = blocks.into();
        let position_of: HashMap<BlockId, Position> =
            blocks.entries().map(|(node, &block)| (block, node)).collect();

        let edges_of = |&block: &BlockId| {
            let successors = unit[block].exit.successors();
            let mut inside: Edges<Position> =
                successors.iter().filter_map(|next| position_of.get(next).copied()).collect();
            inside.sort_unstable();
            inside.dedup();
            inside
        };
        let edges = blocks.iter().map(edges_of).collect();
        Self { blocks, edges, position_of }
    }
}

/// Breadth first.
fn search(entries: &[BlockId], after: impl Fn(BlockId) -> Edges<BlockId>) -> Vec<BlockId> {
    let mut seen: HashSet<BlockId> = entries.iter().copied().collect();
    let mut blocks = entries.to_vec();
    let mut done = 0;
    while let Some(&block) = blocks.get(done) {
        blocks.extend(after(block).into_iter().filter(|&next| seen.insert(next)));
        done += 1;
    }
    blocks
}

/// Copies the blocks. Edges among them lead to the copies, and the others where they did.
pub fn copy_blocks(unit: &mut Unit, blocks: &[BlockId]) -> HashMap<BlockId, BlockId> {
    let copies: HashMap<BlockId, BlockId> =
        blocks.iter().map(|&block| (block, unit.add_block(unit[block].clone()))).collect();
    for block in blocks {
        unit[copies[block]].exit.redirect(|next| copies.get(&next).copied().unwrap_or(next));
    }
    copies
}

/// The routines that a block calls, as statements or in expressions.
pub fn callees(block: &Block) -> Vec<RoutineId> {
    let mut called = Vec::new();
    for expr in block.exprs() {
        expr.walk(&mut |part| {
            if let Op::Function(routine) = part.op {
                called.push(routine);
            }
        });
    }
    if let Exit::Call(call) = &block.exit {
        called.push(call.routine);
    }
    called
}
