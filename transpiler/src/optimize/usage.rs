//! Which routines use which variables.

use crate::digraph;
use crate::flow::Layout;
use crate::ir::{Access, BlockId, Region, RoutineId, Scope, Unit, VarId, callees};
use fixedbitset::FixedBitSet;

pub struct Usage {
    /// Each routine's blocks, with every loop's head before its body.
    pub blocks: Vec<Vec<BlockId>>,
    /// The scalars whose values can be followed along the graph. The others may change within an
    /// expression, or behind the unit's back.
    pub tracked: FixedBitSet,
    /// The tracked variables of the unit that each routine may change, through its calls too.
    pub written: Vec<FixedBitSet>,
    /// The variables that a routine other than the body mentions.
    pub beyond_body: FixedBitSet,
    /// Each block's place among its routine's.
    position: Vec<usize>,
}

impl Usage {
    pub fn new(unit: &Unit) -> Self {
        let ordered = |routine| {
            Layout::new(unit, routine)
                .map_or_else(|| Region::of_routine(unit, routine), |layout| layout.blocks)
        };
        let blocks: Vec<Vec<BlockId>> = unit.routine_ids().map(ordered).collect();
        let none = FixedBitSet::with_capacity(unit.variables.len());
        let (mut tracked, mut beyond_body) = (none.clone(), none.clone());
        for (index, variable) in unit.variables.iter().enumerate() {
            tracked.set(
                index,
                variable.ty.is_scalar() && variable.scope != Scope::Temporary && !variable.shared,
            );
        }
        unit.parameters.iter().for_each(|parameter| tracked.remove(parameter.0));

        let mut written = vec![none; blocks.len()];
        let mut calls = vec![Vec::new(); blocks.len()];
        for routine in unit.routine_ids() {
            let mut note = |variable: VarId, access| {
                if unit[variable].scope == Scope::Unit {
                    beyond_body.extend((routine != RoutineId::BODY).then_some(variable.0));
                    written[routine.0].extend((access != Access::Read).then_some(variable.0));
                    if unit[routine].is_function() {
                        tracked.remove(variable.0);
                    }
                }
            };
            for &block in &blocks[routine.0] {
                unit[block].exprs().for_each(|expr| expr.accesses(&mut note));
                calls[routine.0].extend(callees(&unit[block]).into_iter().map(|callee| callee.0));
            }
        }
        for component in digraph::components(&calls) {
            let mut all = FixedBitSet::with_capacity(unit.variables.len());
            let involved = component.iter().flat_map(|routine| calls[*routine].iter().chain([routine]));
            involved.for_each(|&routine| all.union_with(&written[routine]));
            all.intersect_with(&tracked);
            component.iter().for_each(|&routine| written[routine].clone_from(&all));
        }
        let mut position = vec![0; unit.blocks.len()];
        blocks
            .iter()
            .flat_map(|blocks| blocks.iter().enumerate())
            .for_each(|(place, block)| position[block.0] = place);
        Self { blocks, tracked, written, beyond_body, position }
    }

    pub fn is_back_edge(&self, from: BlockId, to: BlockId) -> bool {
        self.position[to.0] <= self.position[from.0]
    }

    pub fn all_blocks(&self) -> impl DoubleEndedIterator<Item = (RoutineId, BlockId)> {
        let routines = self.blocks.iter().enumerate();
        routines.flat_map(|(routine, blocks)| blocks.iter().map(move |&block| (RoutineId(routine), block)))
    }
}
