//! One routine while its sections are chosen, and what the three ways to choose have in common.

use super::Section;
use super::cut::is_bare_end;
use super::interface::{Interface, Survey};
use super::length::{DEEPEST_FUNCTION, LONGEST_FUNCTION, lines, nesting};
use super::paragraphs::has_title;
use crate::digraph::Digraph;
use crate::flow::Layout;
use crate::ir::{Block, BlockId, Exit, Op, Position, RoutineId, Unit, VarId};
use crate::table::Table;
use std::collections::{BTreeMap, BTreeSet, HashSet};

pub type Positions = BTreeSet<Position>;

pub struct Chooser<'a, 'b> {
    pub unit: &'a Unit,
    pub routine: RoutineId,
    survey: &'a mut Survey<'b>,
    pub layout: Layout,
    pub successors: Digraph<Position>,
    pub predecessors: Digraph<Position>,
    /// The lines of Rust that each block becomes, and those of all that it dominates.
    pub length: Table<Position, usize>,
    pub dominated_length: Table<Position, usize>,
    /// The BASIC lines on which blocks start that do something.
    lines: BTreeSet<u32>,
    pub nesting: Table<Position, usize>,
    pub is_titled: Table<Position, bool>,
    /// It is pinned to the routine, or in a section already.
    pub is_taken: Table<Position, bool>,
    /// The lines that stay in the routine.
    pub rest_length: usize,
    pub sections: Vec<Section>,
}

impl<'a, 'b> Chooser<'a, 'b> {
    pub fn new(
        unit: &'a Unit,
        routine: RoutineId,
        pinned: &HashSet<BlockId>,
        survey: &'a mut Survey<'b>,
    ) -> Self {
        let layout = Layout::new(unit, routine).expect("flow leaves every routine reducible");
        let after = |&block: &BlockId| {
            unit[block].exit.successors().iter().map(|next| layout.position_of[next]).collect()
        };
        let successors: Digraph<Position> = layout.blocks.iter().map(after).collect();

        let length: Table<Position, usize> = layout.blocks.iter().map(|&block| lines(&unit[block])).collect();
        let mut dominated_length = length.clone();
        for node in layout.blocks.ids().skip(1).rev() {
            dominated_length[layout.dominator[node]] += dominated_length[node];
        }

        let working = layout
            .blocks
            .iter()
            .map(|&block| &unit[block])
            .filter(|block| lines(block) > 0 && !is_bare_end(block));
        Self {
            lines: working.map(|block| block.line).collect(),
            unit,
            routine,
            survey,
            predecessors: successors.reversed(),
            successors,
            length,
            rest_length: dominated_length[Position::ENTRY],
            dominated_length,
            nesting: nesting(unit, &layout),
            is_titled: layout.blocks.iter().map(|&block| has_title(&unit[block])).collect(),
            is_taken: layout.blocks.iter().map(|block| pinned.contains(block)).collect(),
            layout,
            sections: Vec::new(),
        }
    }

    pub fn block(&self, node: Position) -> &'a Block {
        &self.unit[self.layout.blocks[node]]
    }

    /// Whether the block ends by starting a counted loop, from which it cannot be parted.
    pub fn starts_count(&self, node: Position) -> bool {
        self.block(node).statements.last().is_some_and(|last| matches!(last.op, Op::Count(_)))
    }

    pub fn is_too_deep(&self, node: Position) -> bool {
        !self.is_taken[node] && self.nesting[node] > DEEPEST_FUNCTION
    }

    pub fn is_rest_long(&self) -> bool {
        self.rest_length > LONGEST_FUNCTION || self.layout.blocks.ids().any(|node| self.is_too_deep(node))
    }

    pub fn length_of(&self, nodes: &Positions) -> usize {
        nodes.iter().map(|&node| self.length[node]).sum()
    }

    /// At most `most` blocks that every path from the entry reaches through `head` and no stop.
    pub fn reach(&self, head: Position, most: usize, is_stop: impl Fn(Position) -> bool) -> Positions {
        let mut nodes = Positions::from([head]);
        let mut arrived_from: BTreeMap<Position, Positions> = BTreeMap::new();
        let mut pending = vec![head];
        while let Some(node) = pending.pop().filter(|_| nodes.len() < most) {
            for &next in self.successors[node].iter().filter(|&&next| next > node && !self.is_taken[next]) {
                let sources = arrived_from.entry(next).or_default();
                if sources.insert(node) && sources.len() == self.layout.ways_in[next] && !is_stop(next) {
                    nodes.insert(next);
                    pending.push(next);
                }
            }
        }
        nodes
    }

    /// Takes out the loops that go on outside `nodes`, so that `head` is the only way in.
    pub fn with_one_entry(&self, head: Position, mut nodes: Positions) -> Positions {
        let is_entered = |node: &Position| self.predecessors[*node].iter().any(|from| !nodes.contains(from));
        let mut entered: Vec<Position> = nodes.iter().copied().filter(is_entered).collect();
        while let Some(node) = entered.pop() {
            if node != head && nodes.remove(&node) {
                entered.extend(&self.successors[node]);
                entered.extend(self.predecessors[node].iter().filter(|&&from| self.starts_count(from)));
            }
        }
        nodes
    }

    /// The blocks that `nodes` lead to, the most common last. An END is no exit, as a section can have its own.
    pub fn exits(&self, nodes: &Positions) -> Vec<Position> {
        let mut edges_to: BTreeMap<Position, usize> = BTreeMap::new();
        for &next in nodes.iter().flat_map(|&node| &self.successors[node]) {
            if !nodes.contains(&next) && !is_bare_end(self.block(next)) {
                *edges_to.entry(next).or_default() += 1;
            }
        }

        let mut exits: Vec<Position> = edges_to.keys().copied().collect();
        exits.sort_by_key(|exit| edges_to[exit]);
        exits
    }

    /// Whether a cut before the block leaves no BASIC statement in two pieces.
    pub fn starts_statement(&self, node: Position) -> bool {
        let is_fall_through =
            |&from: &Position| from < node && self.block(from).order == self.block(node).order;
        let is_inside_statement = |from: &Position| is_fall_through(from) && self.successors[*from].len() > 1;
        !self.predecessors[node].iter().any(is_inside_statement)
            && !matches!(self.block(node).exit, Exit::Counted { .. })
    }

    /// How often other code of the routine comes between the blocks in the source.
    pub fn count_gaps(&self, nodes: &Positions) -> usize {
        let own: BTreeSet<u32> =
            nodes.iter().filter(|&&node| self.length[node] > 0).map(|&node| self.block(node).line).collect();
        let is_gap = |(&line, &next): (&u32, &u32)| self.lines.range(line + 1..next).next().is_some();
        own.iter().zip(own.iter().skip(1)).filter(|&pair| is_gap(pair)).count()
    }

    /// The error is a variable that can be neither passed nor shared.
    pub fn section(&self, nodes: &Positions) -> Result<Section, VarId> {
        let blocks: Vec<BlockId> = nodes.iter().map(|&node| self.layout.blocks[node]).collect();
        let exits: Vec<BlockId> =
            self.exits(nodes).into_iter().map(|node| self.layout.blocks[node]).collect();

        let is_in_loop = nodes.first().is_some_and(|&head| self.layout.loop_of[head].is_some());
        let runs_once = self.routine == RoutineId::BODY && !is_in_loop;
        let interface = self.survey.interface(self.unit, &blocks, &exits, runs_once)?;
        Ok(Section { routine: self.routine, blocks, exits, interface, given_name: None })
    }

    /// How many scalars would become fields. An array may as well be one.
    pub fn count_new_fields(&self, interface: &Interface) -> usize {
        interface.fields.iter().filter(|&&field| self.unit[field].ty.is_scalar()).count()
    }

    pub fn take(&mut self, section: Section) {
        // The call takes a line, and each further way out two.
        self.rest_length += 2 * section.exits.len().max(1) - 1;
        for block in &section.blocks {
            let node = self.layout.position_of[block];
            self.is_taken[node] = true;
            self.rest_length -= self.length[node];
        }

        self.survey.adopt(&section.interface);
        self.sections.push(section);
    }
}
