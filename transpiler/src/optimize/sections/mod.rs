//! Moves sections of a long routine into functions of their own, as a person porting it would.
//!
//! A *section* is a set of blocks with one way in: a command of a menu, a long branch or loop, or
//! a paragraph under a remark. The locals that it reads become arguments. One that it changes
//! becomes its result, and several become fields. If it has several ways out, it returns which it took.
//!
//! This comes after the ranges and types are settled, so it costs none of their precision.

mod choose;
mod cut;
mod interface;
mod paragraphs;

use super::liveness::Liveness;
use super::usage::Usage;
use crate::flow;
use crate::ir::{BlockId, Region, RoutineId, Unit};

/// A routine of more statements than this is divided.
const LONGEST_FUNCTION: usize = 60;
/// How deep sections may lie inside sections.
const ROUNDS: usize = 3;

struct Section {
    routine: RoutineId,
    /// The way in comes first.
    blocks: Vec<BlockId>,
    /// The blocks outside that it leads to, the most common one last.
    exits: Vec<BlockId>,
    interface: interface::Interface,
}

pub fn split_off(unit: &mut Unit) {
    let mut first_new = 0;
    for _ in 0..ROUNDS {
        let long: Vec<RoutineId> =
            unit.routine_ids().skip(first_new).filter(|&id| is_long(unit, id)).collect();
        if long.is_empty() {
            return;
        }
        first_new = unit.routines.len();
        let pinned = long.iter().flat_map(|&routine| paragraphs::prepare(unit, routine)).collect();
        let usage = Usage::new(unit);
        let mut survey = interface::Survey::new(unit, &usage, Liveness::new(unit, &usage));
        let sections: Vec<Section> =
            long.iter().flat_map(|&routine| choose::sections(unit, routine, &pinned, &mut survey)).collect();
        cut::all(unit, &sections);
        flow::simplify(unit);
    }
}

/// Whether to divide it. A recursive routine needs its locals at every level, and a DEF has its own scope.
pub fn is_long(unit: &Unit, routine: RoutineId) -> bool {
    !unit[routine].is_function()
        && !unit[routine].recursive
        && weight(unit, &Region::of_routine(unit, routine)) > LONGEST_FUNCTION
}

fn weight(unit: &Unit, blocks: &[BlockId]) -> usize {
    blocks.iter().map(|&block| unit[block].weight()).sum()
}
