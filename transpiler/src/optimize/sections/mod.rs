//! Moves sections of a long routine into functions of their own, as a person porting it would.
//!
//! A *section* is a set of blocks with one way in. The locals that it reads become arguments. One
//! that it changes becomes its result, and several become fields. If it has several ways out, it
//! returns which it took. Sections are chosen in this order:
//!
//! 1. Those that the names file asks for (`requested`).
//! 2. Those that the program itself marks: a command of a menu, a paragraph under a remark, a long
//!    branch or loop (`marked`).
//! 3. While the rest is still too long, stretches of lines between its most natural seams (`stretches`).
//!
//! This comes after the ranges and types are settled, so it costs none of their precision.

mod chooser;
mod cut;
mod interface;
mod length;
mod marked;
mod paragraphs;
mod requested;
mod stretches;

pub use length::is_long;

use super::liveness::Liveness;
use super::usage::Usage;
use crate::flow;
use crate::ir::{BlockId, Expr, Region, RoutineId, Unit};
use chooser::Chooser;
use interface::{Interface, Survey};
use std::collections::{BTreeSet, HashSet};

/// How deep sections may lie inside sections, unless the names file asks for more.
const ROUNDS: usize = 5;

struct Section {
    routine: RoutineId,
    /// The way in comes first.
    blocks: Vec<BlockId>,
    /// The blocks outside that it leads to, the most common one last.
    exits: Vec<BlockId>,
    interface: Interface,
    given_name: Option<String>,
}

/// A function that the names file asks for, and why there can be none.
pub struct Refusal {
    pub name: String,
    pub reason: String,
}

pub fn split_off(unit: &mut Unit) -> Vec<Refusal> {
    let mut refusals = requested::refuse_in_whole_routines(unit);
    let mut candidates: BTreeSet<RoutineId> = unit.routine_ids().collect();
    for round in 0.. {
        let wants_sections = |&id: &RoutineId| (round < ROUNDS && is_long(unit, id)) || has_heading(unit, id);
        let routines: Vec<RoutineId> = candidates.into_iter().filter(wants_sections).collect();
        if routines.is_empty() {
            break;
        }

        let known_refusals = refusals.len();
        let sections = choose(unit, &routines, &mut refusals);
        let first_new = unit.routines.len();
        cut::all(unit, &sections);
        requested::remove_headings(unit, &refusals[known_refusals..]);
        flow::simplify(unit);

        candidates = unit.routine_ids().skip(first_new).collect();
        candidates.extend(sections.iter().map(|section| section.routine));
    }
    refusals
}

fn has_heading(unit: &Unit, routine: RoutineId) -> bool {
    let blocks = Region::of_routine(unit, routine);
    blocks
        .iter()
        .flat_map(|&block| &unit[block].statements)
        .any(|statement| Expr::heading(statement).is_some())
}

fn choose(unit: &mut Unit, routines: &[RoutineId], refusals: &mut Vec<Refusal>) -> Vec<Section> {
    let pinned: HashSet<BlockId> =
        routines.iter().flat_map(|&routine| paragraphs::prepare(unit, routine)).collect();
    let usage = Usage::new(unit);
    let mut survey = Survey::new(unit, &usage, Liveness::new(unit, &usage));

    let mut sections = Vec::new();
    for &routine in routines {
        let mut chooser = Chooser::new(unit, routine, &pinned, &mut survey);
        refusals.extend(chooser.take_requested());
        if chooser.is_rest_long() {
            chooser.take_marked();
            chooser.take_stretches();
        }
        sections.append(&mut chooser.sections);
    }
    sections
}
