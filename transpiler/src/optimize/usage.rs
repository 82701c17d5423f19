//! Which routines use which variables.

use crate::digraph;
use crate::flow::{Layout, call_graph};
use crate::ir::{Access, BlockId, Region, RoutineId, Scope, Unit, VarId};
use crate::table::Table;
use fixedbitset::FixedBitSet;

pub struct Usage {
    /// Each routine's blocks, with every loop's head before its body.
    blocks: Table<RoutineId, Vec<BlockId>>,
    /// Each block's place among its routine's.
    position: Table<BlockId, usize>,
    tracked: FixedBitSet,
    /// The tracked variables of the unit that each routine may change, through its calls too.
    pub written: Table<RoutineId, FixedBitSet>,
    /// Whether a routine other than the body mentions it.
    pub is_beyond_body: Table<VarId, bool>,
}

impl Usage {
    pub fn new(unit: &Unit) -> Self {
        let mut usage = Self {
            blocks: unit.routine_ids().map(|routine| ordered_blocks(unit, routine)).collect(),
            position: unit.per_block(0),
            tracked: FixedBitSet::with_capacity(unit.variables.len()),
            written: unit.per_routine(FixedBitSet::with_capacity(unit.variables.len())),
            is_beyond_body: unit.per_variable(false),
        };

        for id in unit.variable_ids() {
            let is_plain = unit[id].ty.is_scalar() && unit[id].scope != Scope::Temporary;
            let is_private = !unit[id].shared && !unit.parameters.contains(&id);
            usage.tracked.set(id.index(), is_plain && is_private);
        }
        for routine in unit.routine_ids() {
            usage.note_routine(unit, routine);
        }
        usage.add_writes_of_callees(unit);
        usage
    }

    fn note_routine(&mut self, unit: &Unit, routine: RoutineId) {
        let mut note = |variable: VarId, access| {
            if unit[variable].scope != Scope::Unit {
                return;
            }
            self.is_beyond_body[variable] |= routine != RoutineId::BODY;
            if access != Access::Read {
                self.written[routine].insert(variable.index());
            }
            // A function can run in the middle of any expression.
            if unit[routine].is_function() {
                self.tracked.remove(variable.index());
            }
        };

        for (position, &block) in self.blocks[routine].iter().enumerate() {
            self.position[block] = position;
            for expr in unit[block].exprs() {
                expr.accesses(&mut note);
            }
        }
    }

    fn add_writes_of_callees(&mut self, unit: &Unit) {
        let calls = call_graph(unit);
        for component in digraph::components(&calls) {
            let mut all = FixedBitSet::with_capacity(unit.variables.len());
            for &routine in &component {
                all.union_with(&self.written[routine]);
                for &callee in &calls[routine] {
                    all.union_with(&self.written[callee]);
                }
            }

            all.intersect_with(&self.tracked);
            for routine in component {
                self.written[routine].clone_from(&all);
            }
        }
    }

    /// Whether it is a scalar whose value can be followed along the graph. The others may change within
    /// an expression, or in another unit.
    pub fn is_tracked(&self, variable: VarId) -> bool {
        self.tracked[variable.index()]
    }

    pub fn may_write(&self, routine: RoutineId, variable: VarId) -> bool {
        self.written[routine][variable.index()]
    }

    pub fn is_back_edge(&self, from: BlockId, to: BlockId) -> bool {
        self.position[to] <= self.position[from]
    }

    pub fn all_blocks(&self) -> impl DoubleEndedIterator<Item = (RoutineId, BlockId)> {
        self.blocks.entries().flat_map(|(routine, blocks)| blocks.iter().map(move |&block| (routine, block)))
    }
}

fn ordered_blocks(unit: &Unit, routine: RoutineId) -> Vec<BlockId> {
    match Layout::new(unit, routine) {
        Some(layout) => layout.blocks.to_vec(),
        None => Region::of_routine(unit, routine),
    }
}
