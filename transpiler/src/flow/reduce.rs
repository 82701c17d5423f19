//! Gives every loop one entry: by copying a few blocks if that does it, else by a state variable.

use super::layout::Layout;
use crate::digraph;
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

pub fn make_reducible(unit: &mut Unit, routine: RoutineId) {
    let first = unit[routine].entry;
    let blocks = Region::of_routine(unit, routine);
    let entry = unit.add_beside(first, Vec::new(), Exit::Goto(first));
    unit[routine].entry = entry;
    let mut copy_budget =
        4 * LONGEST_COPY + blocks.iter().map(|&block| unit[block].weight()).sum::<usize>() / 2;
    let (mut searched, most_searched) = (0, blocks.len().max(LARGE_ROUTINE) * DEEPEST_AVERAGE);
    let mut pending = vec![Work { blocks, sources: vec![entry], depth: 0 }];
    while let Some(work) = pending.pop() {
        searched += work.blocks.len();
        if work.depth > DEEPEST_LOOP || searched > most_searched {
            return flatten(unit, routine);
        }
        let region = Region::of(unit, work.blocks);
        let mut leading_to: HashMap<BlockId, Vec<BlockId>> = HashMap::new();
        note_edges(unit, region.blocks.iter().chain(&work.sources), &mut leading_to);
        // Earlier loops first, as the copies made for one loop lead into the loops after it.
        let mut copies = Vec::new();
        let mut inner = Vec::new();
        for component in digraph::components(&region.edges).into_iter().rev() {
            if digraph::is_cycle(&region.edges, &component) {
                let members = component.into_iter().map(|node| region.blocks[node]).collect();
                let cycle = Cycle::new(unit, members, &leading_to);
                let (head, members, copied) = cycle.give_one_entry(unit, routine, &mut copy_budget);
                if let Some(copied) = copied {
                    note_edges(unit, copied.blocks.iter(), &mut leading_to);
                    copies.push(Work { depth: work.depth + 1, ..copied });
                }
                inner.push(Work { blocks: members, sources: vec![head], depth: work.depth + 1 });
            }
        }
        pending.extend(inner.into_iter().chain(copies));
    }
}

fn note_edges<'a>(
    unit: &Unit,
    blocks: impl Iterator<Item = &'a BlockId>,
    leading_to: &mut HashMap<BlockId, Vec<BlockId>>,
) {
    for &block in blocks {
        unit[block]
            .exit
            .successors()
            .into_iter()
            .for_each(|next| leading_to.entry(next).or_default().push(block));
    }
}

/// A strongly connected set of blocks.
struct Cycle {
    members: Vec<BlockId>,
    entries: Vec<BlockId>,
    /// The blocks outside that lead to an entry.
    sources: Vec<BlockId>,
}

impl Cycle {
    fn new(unit: &Unit, mut members: Vec<BlockId>, leading_to: &HashMap<BlockId, Vec<BlockId>>) -> Self {
        members.sort_by_key(|&block| (unit[block].order, block));
        let inside: HashSet<BlockId> = members.iter().copied().collect();
        let outside = |block: &BlockId| leading_to[block].iter().filter(|source| !inside.contains(source));
        let entries: Vec<BlockId> =
            members.iter().copied().filter(|block| outside(block).next().is_some()).collect();
        let sources: BTreeSet<BlockId> = entries.iter().flat_map(outside).copied().collect();
        Self { members, entries, sources: sources.into_iter().collect() }
    }

    /// Gives the loop's head, its other blocks, and any copies that were made in front of it.
    fn give_one_entry(
        mut self,
        unit: &mut Unit,
        routine: RoutineId,
        budget: &mut usize,
    ) -> (BlockId, Vec<BlockId>, Option<Work>) {
        let Some((head, detour, weight)) = self.cheapest_head(unit).filter(|cheapest| cheapest.2 <= *budget)
        else {
            let redirected: Vec<BlockId> = self.sources.iter().chain(&self.members).copied().collect();
            return (dispatch(unit, routine, &self.entries, &redirected), self.members, None);
        };
        *budget -= weight;
        self.members.retain(|&block| block != head);
        if detour.is_empty() {
            return (head, self.members, None);
        }
        let copies = copy_blocks(unit, &detour);
        for &source in &self.sources {
            unit[source].exit.redirect(|next| copies.get(&next).copied().unwrap_or(next));
        }
        let blocks = detour.iter().map(|block| copies[block]).collect();
        (head, self.members, Some(Work { blocks, sources: self.sources, depth: 0 }))
    }

    /// The entry that the others reach through the fewest statements, those blocks, and that count.
    fn cheapest_head(&self, unit: &Unit) -> Option<(BlockId, Vec<BlockId>, usize)> {
        if self.entries.len() > MOST_ENTRIES_TRIED {
            return None;
        }
        let inside: HashSet<BlockId> = self.members.iter().copied().collect();
        let candidates = self.entries.iter().map(|&head| {
            let others: Vec<BlockId> = self.entries.iter().copied().filter(|&entry| entry != head).collect();
            let detour = Region::reach(unit, &others, |block| block != head && inside.contains(&block));
            let weight = detour.iter().map(|&block| unit[block].weight().max(1)).sum();
            (head, detour, weight)
        });
        candidates.min_by_key(|candidate| candidate.2).filter(|cheapest| cheapest.2 <= LONGEST_COPY)
    }
}

/// Leads the edges from `sources` to `targets` through one `match` on a state, which it returns.
fn dispatch(unit: &mut Unit, routine: RoutineId, targets: &[BlockId], sources: &[BlockId]) -> BlockId {
    let state = unit.add_hidden("next_line", Type::Integer, Scope::Routine(routine));
    let mut code_of = HashMap::new();
    let mut cases = Vec::new();
    for &target in targets {
        let after_last = cases.last().map_or(0, |&(code, _)| code + 1);
        let code = i64::from(unit[target].line).max(after_last);
        code_of.insert(target, code);
        cases.push((code, target));
    }
    let default = cases.pop().map_or(targets[0], |case| case.1);
    let switch = Switch { selector: unit.read(state), cases, default, kind: SwitchKind::Dispatch };
    let head = unit.add_beside(targets[0], Vec::new(), Exit::Switch(switch));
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
    let first = unit[routine].entry;
    unit[routine].entry = unit.add_beside(first, Vec::new(), Exit::Goto(first));
    let region = Region::from(unit, unit[routine].entry);
    let predecessors = digraph::predecessors(&region.edges);
    let joins = region.blocks.iter().zip(&predecessors).filter(|(_, leading)| leading.len() > 1);
    let mut targets: Vec<BlockId> = joins.map(|(&block, _)| block).collect();
    targets.sort_by_key(|&block| (unit[block].order, block));
    if !targets.is_empty() {
        dispatch(unit, routine, &targets, &region.blocks);
    }
}
