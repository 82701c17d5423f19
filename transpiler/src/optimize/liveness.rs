//! Which tracked variables hold a value that may yet be read, across GOSUBs too.
//!
//! This is the usual backward analysis: a variable is live before a block if the block reads it
//! first, or if it is live afterwards and the block does not assign it.
//!
//! In `X=1: Y=2: GOSUB 100: PRINT X;Y`, where line 100 may assign only `Y`, `X` passes the subroutine
//! by. `Y` is live at the subroutine's end, and is live before the call only if it is so at its entry.

use super::usage::Usage;
use crate::ir::{Access, BlockId, Call, Exit, RoutineId, Scope, Unit, VarId};
use crate::table::{Table, id};
use fixedbitset::FixedBitSet;
use std::collections::BTreeSet;

id!(
    /// A place in the graph: a block's start, or a routine's end, where all its returns meet.
    pub Point
);

pub struct Liveness {
    /// In ascending order.
    live: Table<Point, Vec<VarId>>,
    block_count: usize,
}

/// The sets while they grow.
struct Solver<'a> {
    unit: &'a Unit,
    usage: &'a Usage,
    points: &'a Liveness,
    sets: Table<Point, FixedBitSet>,
    /// The variables that a subroutine has in common with its caller.
    of_unit: FixedBitSet,
}

impl Solver<'_> {
    fn solve(&mut self) {
        let unit = self.unit;
        let order: Vec<(RoutineId, BlockId)> = self.usage.all_blocks().collect();
        // The places in `order` of the blocks that must be looked at again when a point's set grows.
        let mut dependents: Table<Point, Vec<usize>> = Table::filled(self.sets.len(), Vec::new());
        for (position, &(routine, block)) in order.iter().enumerate() {
            for point in self.points.after(unit, routine, &unit[block].exit) {
                dependents[point].push(position);
            }
            if let Exit::Call(call) = &unit[block].exit {
                dependents[Liveness::start(unit[call.routine].entry)].push(position);
            }
        }

        // Whole sweeps from the last block to the first need few rounds, whatever the graph.
        let mut pending: BTreeSet<usize> = (0..order.len()).collect();
        let mut cursor = order.len();
        while let Some(&position) = pending.range(..cursor).next_back().or(pending.last()) {
            pending.remove(&position);
            cursor = position;

            let (routine, block) = order[position];
            for (point, live) in self.transfer(routine, block) {
                if !live.is_subset(&self.sets[point]) {
                    self.sets[point].union_with(&live);
                    pending.extend(&dependents[point]);
                }
            }
        }
    }

    /// What is live at the block's start, and at the end of any subroutine that it calls.
    fn transfer(&self, routine: RoutineId, block: BlockId) -> Vec<(Point, FixedBitSet)> {
        let unit = self.unit;
        let mut found = Vec::new();
        let mut live = FixedBitSet::with_capacity(unit.variables.len());
        for point in self.points.after(unit, routine, &unit[block].exit) {
            live.union_with(&self.sets[point]);
        }

        if let Exit::Call(call) = &unit[block].exit {
            let Call { routine: callee, result, .. } = **call;
            if let Some(result) = result {
                live.remove(result.index());
            }
            let written = &self.usage.written[callee];
            found.push((self.points.end(callee), &live & written));
            live.difference_with(written);
            live.union_with(&(&self.sets[Liveness::start(unit[callee].entry)] & &self.of_unit));
        }

        let mut accesses = Vec::new();
        for expr in unit[block].exprs() {
            expr.accesses(&mut |variable, access| accesses.push((variable, access)));
        }
        for (variable, access) in accesses.into_iter().rev() {
            if self.usage.is_tracked(variable) {
                live.set(variable.index(), access != Access::Write);
            }
        }

        found.push((Liveness::start(block), live));
        found
    }
}

impl Liveness {
    pub fn new(unit: &Unit, usage: &Usage) -> Self {
        let points = Self { live: Table::default(), block_count: unit.blocks.len() };
        let sets = Table::filled(unit.blocks.len() + unit.routines.len(), FixedBitSet::new());
        let of_unit =
            unit.variable_ids().filter(|&id| unit[id].scope == Scope::Unit).map(|id| id.index()).collect();

        let mut solver = Solver { unit, usage, points: &points, sets, of_unit };
        solver.solve();
        let live = solver.sets.iter().map(|set| set.ones().map(VarId::new).collect()).collect();
        Self { live, ..points }
    }

    pub fn start(block: BlockId) -> Point {
        Point::new(block.index())
    }

    pub fn end(&self, routine: RoutineId) -> Point {
        Point::new(self.block_count + routine.index())
    }

    pub fn point_count(&self) -> usize {
        self.live.len()
    }

    pub fn at(&self, point: Point) -> &[VarId] {
        &self.live[point]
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
