//! Which tracked variables hold a value that may yet be read, across GOSUBs too.

use super::usage::Usage;
use crate::ir::{Access, BlockId, Call, Exit, RoutineId, Scope, Unit, VarId};
use fixedbitset::FixedBitSet;
use std::collections::BTreeSet;

/// A place in the graph: a block's start, or a routine's end, where all its returns meet.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Point(pub usize);

pub struct Liveness {
    /// For each point, in ascending order.
    live: Vec<Vec<VarId>>,
    block_count: usize,
}

impl Liveness {
    pub fn new(unit: &Unit, usage: &Usage) -> Self {
        let mut this = Self { live: Vec::new(), block_count: unit.blocks.len() };
        let order: Vec<(RoutineId, BlockId)> = usage.all_blocks().collect();
        let mut sets = vec![FixedBitSet::new(); this.block_count + unit.routines.len()];
        let mut readers = vec![Vec::new(); sets.len()];
        for (position, &(routine, block)) in order.iter().enumerate() {
            let mut points = this.after(unit, routine, &unit[block].exit);
            if let Exit::Call(call) = &unit[block].exit {
                points.push(Self::start(unit[call.routine].entry));
            }
            points.into_iter().for_each(|point| readers[point.0].push(position));
        }
        let of_unit: FixedBitSet =
            unit.variable_ids().filter(|&id| unit[id].scope == Scope::Unit).map(|id| id.0).collect();

        let mut pending: BTreeSet<usize> = (0..order.len()).collect();
        let mut cursor = order.len();
        // Sweeps backward, round and round, which needs few rounds whatever the graph.
        while let Some(&position) = pending.range(..cursor).next_back().or(pending.last()) {
            pending.remove(&position);
            cursor = position;
            let (routine, block) = order[position];
            let mut live = FixedBitSet::with_capacity(unit.variables.len());
            this.after(unit, routine, &unit[block].exit)
                .iter()
                .for_each(|point| live.union_with(&sets[point.0]));
            let mut changes = Vec::new();
            if let Exit::Call(Call { routine: callee, result, .. }) = unit[block].exit {
                result.into_iter().for_each(|result| live.remove(result.0));
                changes.push((this.end(callee), &live & &usage.written[callee.0]));
                live.difference_with(&usage.written[callee.0]);
                live.union_with(&(&sets[unit[callee].entry.0] & &of_unit));
            }
            let mut accesses = Vec::new();
            unit[block]
                .exprs()
                .for_each(|expr| expr.accesses(&mut |variable, access| accesses.push((variable, access))));
            for (variable, access) in
                accesses.into_iter().rev().filter(|(variable, _)| usage.tracked[variable.0])
            {
                live.set(variable.0, access != Access::Write);
            }
            changes.push((Self::start(block), live));
            for (point, live) in changes {
                if !live.is_subset(&sets[point.0]) {
                    sets[point.0].union_with(&live);
                    pending.extend(&readers[point.0]);
                }
            }
        }
        this.live = sets.iter().map(|set| set.ones().map(VarId).collect()).collect();
        this
    }

    pub fn start(block: BlockId) -> Point {
        Point(block.0)
    }

    pub fn end(&self, routine: RoutineId) -> Point {
        Point(self.block_count + routine.0)
    }

    pub fn point_count(&self) -> usize {
        self.live.len()
    }

    pub fn at(&self, point: Point) -> &[VarId] {
        &self.live[point.0]
    }

    /// Where `routine` can be once this exit of one of its blocks, and any call in it, is over.
    pub fn after(&self, unit: &Unit, routine: RoutineId, exit: &Exit) -> Vec<Point> {
        let leaves = match exit {
            Exit::Return(_) | Exit::Escape { .. } => true,
            Exit::Call(call) => unit[call.routine].escapes && routine != RoutineId::BODY,
            _ => false,
        };
        exit.successors().into_iter().map(Self::start).chain(leaves.then(|| self.end(routine))).collect()
    }
}
