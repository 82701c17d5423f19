//! Gives every loop one entry: by copying a few blocks if that does it, else by a state variable.
//!
//! ```text
//! 10 IF A THEN 30
//! 20 PRINT "X"
//! 30 PRINT "Y"
//! 40 GOTO 20
//! ```
//!
//! This loop is entered at 20 and at 30. If 30 is to be its head, the way in at 20 gets a copy of line
//! 20, which leads to 30. Where too much would be copied, every edge to an entry sets `next_line`
//! and goes to a new head, a `match` on that.
//!
//! The outermost loops are the strongly connected components. Without its head, each one falls apart
//! into the loops inside it, which are treated in the same way.

use super::layout::Layout;
use crate::digraph::{self, Edges};
use crate::ir::{BlockId, Exit, Expr, Region, RoutineId, Scope, Switch, SwitchKind, Type, Unit, copy_blocks};
use std::collections::{BTreeSet, HashMap, HashSet};

/// At most this many statements are copied to close one side entry of a loop.
const LONGEST_COPY: usize = 16;
/// No copies are tried for a loop with more entries.
const MOST_ENTRIES_TRIED: usize = 8;
/// A routine that would nest deeper becomes one flat `match`, for rustc's sake and the reader's.
const DEEPEST_NESTING: usize = 100;
const DEEPEST_LOOP: usize = 32;
/// Beyond so many blocks, a routine is too tangled if its loops are this deep on average.
const LARGE_ROUTINE: usize = 3000;
const DEEPEST_AVERAGE: usize = 8;

/// Blocks whose cycles are still to be looked at, and the blocks outside that lead into them.
struct Work {
    blocks: Vec<BlockId>,
    sources: Vec<BlockId>,
    depth: usize,
}

/// For each block in a loop, those that lead to it.
type Predecessors = HashMap<BlockId, Edges<BlockId>>;

pub fn make_reducible(unit: &mut Unit, routine: RoutineId) {
    let blocks = Region::of_routine(unit, routine);
    let entry = add_entry(unit, routine);

    let weight: usize = blocks.iter().map(|&block| unit[block].weight()).sum();
    let mut copy_budget = 4 * LONGEST_COPY + weight / 2;
    let most_searched = blocks.len().max(LARGE_ROUTINE) * DEEPEST_AVERAGE;
    let mut searched = 0;

    let mut pending = vec![Work { blocks, sources: vec![entry], depth: 0 }];
    while let Some(work) = pending.pop() {
        searched += work.blocks.len();
        if work.depth > DEEPEST_LOOP || searched > most_searched {
            return flatten(unit, routine);
        }
        pending.extend(reduce_outer_loops(unit, routine, work, &mut copy_budget));
    }
}

/// Puts an empty block first, so that the routine's entry is in no loop.
fn add_entry(unit: &mut Unit, routine: RoutineId) -> BlockId {
    let first = unit[routine].entry;
    unit[routine].entry = unit.add_beside(first, Vec::new(), Exit::Goto(first));
    unit[routine].entry
}

/// Gives what is left to do: the insides of those loops, and the copies that were made.
fn reduce_outer_loops(unit: &mut Unit, routine: RoutineId, work: Work, copy_budget: &mut usize) -> Vec<Work> {
    let depth = work.depth + 1;
    let loops = outer_loops(unit, work.blocks.clone());
    let mut predecessors: Predecessors =
        loops.iter().flatten().map(|&member| (member, Edges::new())).collect();
    note_edges(unit, &work.blocks, &mut predecessors);
    note_edges(unit, &work.sources, &mut predecessors);

    let (mut insides, mut copies) = (Vec::new(), Vec::new());
    // Earlier loops first, as the copies made for one loop lead into the loops after it.
    for members in loops.into_iter().rev() {
        let mut cycle = Cycle::new(unit, members, &predecessors);
        let head = match cycle.cheapest_detour(unit).filter(|detour| detour.weight <= *copy_budget) {
            Some(detour) => {
                *copy_budget -= detour.weight;
                let blocks = cycle.copy(unit, &detour);
                if !blocks.is_empty() {
                    note_edges(unit, &blocks, &mut predecessors);
                    copies.push(Work { blocks, sources: cycle.sources, depth });
                }
                cycle.members.retain(|&block| block != detour.head);
                detour.head
            }
            None => dispatch(unit, routine, &cycle.entries, &[&cycle.sources[..], &cycle.members].concat()),
        };
        insides.push(Work { blocks: cycle.members, sources: vec![head], depth });
    }

    insides.append(&mut copies);
    insides
}

/// The blocks of each, later loops first.
fn outer_loops(unit: &Unit, blocks: Vec<BlockId>) -> Vec<Vec<BlockId>> {
    let Region { blocks, edges, position_of } = Region::of(unit, blocks);
    drop(position_of);
    let cycles = digraph::components(&edges).into_iter().filter(|it| digraph::is_cycle(&edges, it));
    cycles.map(|nodes| nodes.into_iter().map(|node| blocks[node]).collect()).collect()
}

fn note_edges(unit: &Unit, blocks: &[BlockId], predecessors: &mut Predecessors) {
    for &block in blocks {
        for next in unit[block].exit.successors() {
            predecessors.entry(next).and_modify(|sources| sources.push(block));
        }
    }
}

/// What it takes to make one entry of a loop its head.
struct Detour {
    head: BlockId,
    /// The blocks on the way from the other entries to the head, which must be copied.
    blocks: Vec<BlockId>,
    weight: usize,
}

/// A strongly connected set of blocks.
struct Cycle {
    members: Vec<BlockId>,
    entries: Vec<BlockId>,
    /// The blocks outside that lead to an entry.
    sources: Vec<BlockId>,
}

impl Cycle {
    fn new(unit: &Unit, mut members: Vec<BlockId>, predecessors: &Predecessors) -> Self {
        members.sort_by_key(|&block| (unit[block].order, block));
        let inside: HashSet<BlockId> = members.iter().copied().collect();

        let (mut entries, mut sources) = (Vec::new(), BTreeSet::new());
        for &member in &members {
            let mut outside =
                predecessors[&member].iter().filter(|source| !inside.contains(source)).peekable();
            if outside.peek().is_some() {
                entries.push(member);
                sources.extend(outside);
            }
        }
        Self { members, entries, sources: sources.into_iter().collect() }
    }

    /// `None` if even the cheapest is too long.
    fn cheapest_detour(&self, unit: &Unit) -> Option<Detour> {
        if self.entries.len() > MOST_ENTRIES_TRIED {
            return None;
        }

        let inside: HashSet<BlockId> = self.members.iter().copied().collect();
        let detour_to = |&head: &BlockId| {
            let others: Vec<BlockId> = self.entries.iter().copied().filter(|&entry| entry != head).collect();
            let blocks = Region::reach(unit, &others, |block| block != head && inside.contains(&block));
            let weight = blocks.iter().map(|&block| unit[block].weight().max(1)).sum();
            Detour { head, blocks, weight }
        };
        let cheapest = self.entries.iter().map(detour_to).min_by_key(|detour| detour.weight)?;
        (cheapest.weight <= LONGEST_COPY).then_some(cheapest)
    }

    /// Leads the side entries to copies of the detour's blocks, and gives those.
    fn copy(&self, unit: &mut Unit, detour: &Detour) -> Vec<BlockId> {
        let copies = copy_blocks(unit, &detour.blocks);
        for &source in &self.sources {
            unit[source].exit.redirect(|next| copies.get(&next).copied().unwrap_or(next));
        }
        detour.blocks.iter().map(|block| copies[block]).collect()
    }
}

/// Leads the edges from `sources` to `targets` through one `match` on a state, and gives its block.
fn dispatch(unit: &mut Unit, routine: RoutineId, targets: &[BlockId], sources: &[BlockId]) -> BlockId {
    let state = unit.add_hidden("next_line", Type::Integer, Scope::Routine(routine));

    // A target's code is its line, unless an earlier target has taken that.
    let mut code_of = HashMap::new();
    let mut cases = Vec::new();
    for &target in targets {
        let first_free = cases.last().map_or(0, |&(code, _)| code + 1);
        let code = i64::from(unit[target].line).max(first_free);
        code_of.insert(target, code);
        cases.push((code, target));
    }

    let default = cases.pop().map_or(targets[0], |(_, target)| target);
    let switch = Switch { selector: unit.read(state), cases, default, kind: SwitchKind::Dispatch };
    let head = unit.add_beside(targets[0], Vec::new(), Exit::switch(switch));

    for &source in sources {
        let mut exit = unit[source].exit.clone();
        let mut setters = HashMap::new();
        exit.redirect(|next| match code_of.get(&next) {
            Some(&code) => *setters.entry(code).or_insert_with(|| {
                let set = unit.assign(state, Expr::whole(code)).on_line(unit[source].line);
                unit.add_beside(source, vec![set], Exit::Goto(head))
            }),
            None => next,
        });
        unit[source].exit = exit;
    }
    head
}

pub fn limit_nesting(unit: &mut Unit, routine: RoutineId) {
    if Layout::new(unit, routine).is_none_or(|layout| layout.nesting() > DEEPEST_NESTING) {
        flatten(unit, routine);
    }
}

/// The last resort: every block with two ways in becomes an arm of one `match`.
fn flatten(unit: &mut Unit, routine: RoutineId) {
    let entry = add_entry(unit, routine);
    let region = Region::from(unit, entry);
    let predecessors = region.edges.reversed();

    let joins = region.blocks.ids().filter(|&node| predecessors[node].len() > 1);
    let mut targets: Vec<BlockId> = joins.map(|node| region.blocks[node]).collect();
    targets.sort_by_key(|&block| (unit[block].order, block));
    if !targets.is_empty() {
        dispatch(unit, routine, &targets, &region.blocks);
    }
}
