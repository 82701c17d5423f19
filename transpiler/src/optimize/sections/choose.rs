//! Picks the sections that are worth a function.

use super::interface::Survey;
use super::paragraphs::{has_title, is_fixed_text};
use super::{LONGEST_FUNCTION, Section, weight};
use crate::digraph::Digraph;
use crate::flow::Layout;
use crate::ir::{BlockId, Exit, Op, Position, RoutineId, SwitchKind, Unit};
use crate::table::Table;
use std::collections::{BTreeMap, BTreeSet, HashSet};

/// The fewest statements of a section that has a name or is a command, and of any other.
const SHORTEST_NAMED: usize = 8;
const SHORTEST_NAMELESS: usize = 16;
/// A section must be this many statements longer for each further way out, and for each new field.
const PRICE_OF_EXIT: usize = 3;
const PRICE_OF_FIELD: usize = 3;
const MOST_EXITS: usize = 5;
/// These two keep the search linear.
const MOST_BLOCKS: usize = 300;
const MOST_TITLES_INSIDE: usize = 6;

/// Blocks go by their numbers in the layout.
struct Chooser<'a> {
    unit: &'a Unit,
    routine: RoutineId,
    layout: Layout,
    successors: Digraph<Position>,
    predecessors: Digraph<Position>,
    /// How many statements the loop has that each block heads.
    loop_size: Table<Position, usize>,
    is_titled: Table<Position, bool>,
    /// It is pinned to the routine, or in a section already.
    taken: Table<Position, bool>,
}

pub fn sections(
    unit: &Unit,
    routine: RoutineId,
    pinned: &HashSet<BlockId>,
    survey: &mut Survey,
) -> Vec<Section> {
    let Some(layout) = Layout::new(unit, routine) else { return Vec::new() };
    let mut chooser = Chooser::new(unit, routine, layout, pinned);
    let mut sections = Vec::new();
    for head in chooser.taken.ids() {
        if let Some(section) = chooser.section_at(head, survey) {
            section.blocks.iter().for_each(|block| chooser.taken[chooser.layout.position_of[block]] = true);
            survey.adopt(&section.interface);
            sections.push(section);
        }
    }
    sections
}

impl<'a> Chooser<'a> {
    fn new(unit: &'a Unit, routine: RoutineId, layout: Layout, pinned: &HashSet<BlockId>) -> Self {
        let after = |block: &BlockId| {
            unit[*block].exit.successors().iter().map(|next| layout.position_of[next]).collect()
        };
        let successors: Digraph<Position> = layout.blocks.iter().map(after).collect();
        let mut loop_size = Table::filled(successors.len(), 0);
        for (node, &block) in layout.blocks.entries() {
            layout.loops_around(node).for_each(|head| loop_size[head] += unit[block].weight());
        }
        let taken = layout.blocks.iter().map(|block| pinned.contains(block)).collect();
        let is_titled = layout.blocks.iter().map(|&block| has_title(&unit[block].statements)).collect();
        let predecessors = successors.reversed();
        Self { unit, routine, layout, successors, predecessors, loop_size, is_titled, taken }
    }

    fn block(&self, node: Position) -> &'a crate::ir::Block {
        &self.unit[self.layout.blocks[node]]
    }

    fn section_at(&self, head: Position, survey: &Survey) -> Option<Section> {
        if self.taken[head] {
            return None;
        }
        let is_titled = self.is_titled[head];
        let is_command = self.is_command(head);
        let shortest = if is_titled || is_command { SHORTEST_NAMED } else { SHORTEST_NAMELESS };
        let fitting = |nodes: BTreeSet<Position>| self.section(&nodes, shortest, survey);
        let whole =
            || (is_command || self.is_side_branch(head)).then(|| fitting(self.grow(head, |_| false)))?;
        let paragraph = || (is_titled || is_command).then(|| self.paragraph(head, fitting))?;
        let text = || is_fixed_text(self.block(head)).then(|| self.section(&[head].into(), 0, survey))?;
        whole().or_else(paragraph).or_else(text).or_else(|| fitting(self.whole_loop(head)?))
    }

    fn is_menu(&self, node: Position) -> bool {
        matches!(&self.block(node).exit, Exit::Switch(switch) if switch.kind != SwitchKind::Outcome)
    }

    fn is_command(&self, node: Position) -> bool {
        self.predecessors[node].iter().any(|&from| from < node && self.is_menu(from))
    }

    fn is_main_menu(&self, node: Position) -> bool {
        self.is_menu(node) && self.layout.size[node] > LONGEST_FUNCTION / 2
    }

    /// Whether the block begins the shorter way on from a test.
    fn is_side_branch(&self, node: Position) -> bool {
        let above = self.layout.dominator[node];
        self.layout.ways_in[node] == 1
            && matches!(self.block(above).exit, Exit::Branch { .. })
            && self.layout.size[node] * 2 < self.layout.size[above]
    }

    /// The loop that the block heads, or that it starts the count of.
    fn whole_loop(&self, start: Position) -> Option<BTreeSet<Position>> {
        let counts = self.block(start).statements.last().is_some_and(|last| matches!(last.op, Op::Count(_)));
        let head = if counts { *self.successors[start].first()? } else { start };
        let nodes = (SHORTEST_NAMELESS..=LONGEST_FUNCTION)
            .contains(&self.loop_size[head])
            .then(|| self.grow(start, |node| self.layout.loops_around(node).all(|around| around != head)))?;
        // The commands and paragraphs inside make better functions than their loop.
        let is_part = |&node: &Position| self.is_main_menu(node) || self.is_titled[node];
        (!nodes.range(Position(head.0 + 1)..).any(is_part) && !self.is_main_menu(head)).then_some(nodes)
    }

    /// Runs to the next title, or past the titles inside it if that leaves fewer ways out.
    fn paragraph(
        &self,
        head: Position,
        fitting: impl Fn(BTreeSet<Position>) -> Option<Section>,
    ) -> Option<Section> {
        let is_main_part = |node: Position| {
            self.loop_size[node] > LONGEST_FUNCTION / 2
                || self.is_main_menu(node)
                || is_fixed_text(self.block(node))
        };
        let (mut best, mut passed): (Option<Section>, Position) = (None, head);
        for _ in 0..=MOST_TITLES_INSIDE {
            let is_stop = |node: Position| is_main_part(node) || (node > passed && self.is_titled[node]);
            let reached = self.reach(head, is_stop);
            let nodes = self.with_one_entry(head, reached.clone());
            let ways_out = self.exits(&nodes).len();
            let is_complete = ways_out <= 1 && reached.len() == nodes.len();
            if best.as_ref().is_none_or(|best| ways_out < best.exits.len()) || nodes.len() > 1 && is_complete
            {
                best = fitting(nodes).or(best);
            }
            let titles = reached.iter().flat_map(|&node| &self.successors[node]);
            match titles.copied().filter(|&next| next > passed && self.is_titled[next]).min() {
                Some(title) if !is_complete && best.as_ref().is_none_or(|best| best.exits.len() > 2) => {
                    passed = title
                }
                _ => break,
            }
        }
        best
    }

    /// The blocks that every path from the entry reaches through `head` and no stop.
    fn reach(&self, head: Position, is_stop: impl Fn(Position) -> bool) -> BTreeSet<Position> {
        let mut nodes = BTreeSet::from([head]);
        let mut arrived: BTreeMap<Position, BTreeSet<Position>> = BTreeMap::new();
        let mut pending = vec![head];
        while let Some(node) = pending.pop().filter(|_| nodes.len() < MOST_BLOCKS) {
            for &next in self.successors[node].iter().filter(|&&next| next > node && !self.taken[next]) {
                let sources = arrived.entry(next).or_default();
                if sources.insert(node) && sources.len() == self.layout.ways_in[next] && !is_stop(next) {
                    nodes.insert(next);
                    pending.push(next);
                }
            }
        }
        nodes
    }

    fn grow(&self, head: Position, is_stop: impl Fn(Position) -> bool) -> BTreeSet<Position> {
        self.with_one_entry(head, self.reach(head, is_stop))
    }

    /// Takes out the loops that go on outside `nodes`, so that `head` is the only way in.
    fn with_one_entry(&self, head: Position, mut nodes: BTreeSet<Position>) -> BTreeSet<Position> {
        let is_entered = |node: &Position| self.predecessors[*node].iter().any(|from| !nodes.contains(from));
        let mut entered: Vec<Position> = nodes.iter().copied().filter(is_entered).collect();
        while let Some(node) = entered.pop() {
            if node != head && nodes.remove(&node) {
                entered.extend(&self.successors[node]);
            }
        }
        nodes
    }

    /// The blocks that `nodes` lead to, the most common last. An END is no exit, as a section can have its own.
    fn exits(&self, nodes: &BTreeSet<Position>) -> Vec<Position> {
        let mut edges: BTreeMap<Position, usize> = BTreeMap::new();
        for &next in nodes.iter().flat_map(|&node| &self.successors[node]) {
            if !nodes.contains(&next) && !super::cut::is_bare_end(self.block(next)) {
                *edges.entry(next).or_default() += 1;
            }
        }
        let mut exits: Vec<Position> = edges.keys().copied().collect();
        exits.sort_by_key(|exit| edges[exit]);
        exits
    }

    fn section(&self, nodes: &BTreeSet<Position>, shortest: usize, survey: &Survey) -> Option<Section> {
        let blocks: Vec<BlockId> = nodes.iter().map(|&node| self.layout.blocks[node]).collect();
        let exits: Vec<BlockId> =
            self.exits(nodes).into_iter().map(|node| self.layout.blocks[node]).collect();
        let size = weight(self.unit, &blocks);
        if size < shortest || size * 4 > self.layout.size[Position::ENTRY] * 3 || exits.len() > MOST_EXITS {
            return None;
        }
        let runs_once = self.routine == RoutineId::BODY && self.layout.loop_of[*nodes.first()?].is_none();
        let interface = survey.interface(self.unit, &blocks, &exits, runs_once)?;
        let new_fields = interface.fields.iter().filter(|&&field| self.unit[field].ty.is_scalar()).count();
        // The commands of a menu are expected to work on the program's state.
        let new_fields = if self.is_command(*nodes.first()?) { new_fields / 3 } else { new_fields };
        let price = PRICE_OF_EXIT * exits.len().saturating_sub(1) + PRICE_OF_FIELD * new_fields;
        (size >= shortest + price).then_some(Section { routine: self.routine, blocks, exits, interface })
    }
}
