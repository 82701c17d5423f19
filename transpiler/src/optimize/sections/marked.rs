//! The sections that the program itself marks: commands, titled paragraphs, branches, loops and fixed text.

use super::Section;
use super::chooser::{Chooser, Positions};
use super::length::LONGEST_FUNCTION;
use super::paragraphs::is_fixed_text;
use crate::ir::{Exit, Position, SwitchKind};
use crate::table::Table;

/// The fewest lines of a section that has a title or is a command, and of any other.
const SHORTEST_NAMED: usize = 12;
const SHORTEST_NAMELESS: usize = 26;
/// A section must be this many lines longer for each further way out, new field, and gap in its BASIC lines.
const PRICE_OF_EXIT: usize = 5;
const PRICE_OF_FIELD: usize = 4;
const PRICE_OF_GAP: usize = 12;
const MOST_EXITS: usize = 5;
const MOST_GAPS: usize = 2;
/// These two keep the search linear.
const MOST_BLOCKS: usize = 400;
const MOST_TITLES_INSIDE: usize = 6;

/// How many lines the loop has that each block heads.
type LoopLengths = Table<Position, usize>;

impl Chooser<'_, '_> {
    pub fn take_marked(&mut self) {
        let mut loop_length = LoopLengths::filled(self.length.len(), 0);
        for (node, length) in self.length.entries() {
            for head in self.layout.loops_around(node) {
                loop_length[head] += length;
            }
        }

        for head in self.layout.blocks.ids() {
            if !self.is_taken[head]
                && let Some(section) = self.named_at(head, &loop_length)
            {
                self.take(section);
            }
        }

        // What would get no better name than its line is cut only as far as need be.
        for head in self.layout.blocks.ids() {
            if !self.is_taken[head]
                && self.rest_length > LONGEST_FUNCTION
                && let Some(section) = self.nameless_at(head, &loop_length)
            {
                self.take(section);
            }
        }
    }

    fn named_at(&self, head: Position, loop_length: &LoopLengths) -> Option<Section> {
        let (is_command, is_titled) = (self.is_command(head), self.is_titled[head]);
        if is_command || (is_titled && self.is_side_branch(head)) {
            let whole = self.grow(head, |_| false);
            let has_commands = whole.iter().skip(1).any(|&node| self.is_titled_command(node));
            if (is_titled || !has_commands)
                && let Some(section) = self.if_worthwhile(&whole, SHORTEST_NAMED)
            {
                return Some(section);
            }
        }

        if (is_command || is_titled)
            && let Some(paragraph) = self.paragraph(head, loop_length)
        {
            return Some(paragraph);
        }
        if is_fixed_text(self.block(head)) { self.if_worthwhile(&[head].into(), 0) } else { None }
    }

    fn nameless_at(&self, head: Position, loop_length: &LoopLengths) -> Option<Section> {
        if self.is_side_branch(head)
            && let Some(branch) = self.if_worthwhile(&self.grow(head, |_| false), SHORTEST_NAMELESS)
        {
            return Some(branch);
        }
        self.if_worthwhile(&self.whole_loop(head, loop_length)?, SHORTEST_NAMELESS)
    }

    fn is_titled_command(&self, node: Position) -> bool {
        self.is_titled[node] && self.is_command(node)
    }

    fn is_menu(&self, node: Position) -> bool {
        matches!(&self.block(node).exit, Exit::Switch(switch) if switch.kind != SwitchKind::Outcome)
    }

    fn is_command(&self, node: Position) -> bool {
        self.predecessors[node].iter().any(|&from| from < node && self.is_menu(from))
    }

    fn is_main_menu(&self, node: Position) -> bool {
        self.is_menu(node) && self.dominated_length[node] > LONGEST_FUNCTION / 2
    }

    /// Whether the block begins the shorter way on from a test.
    fn is_side_branch(&self, node: Position) -> bool {
        let above = self.layout.dominator[node];
        self.layout.ways_in[node] == 1
            && matches!(self.block(above).exit, Exit::Branch { .. })
            && self.dominated_length[node] * 2 < self.dominated_length[above]
    }

    fn grow(&self, head: Position, is_stop: impl Fn(Position) -> bool) -> Positions {
        self.with_one_entry(head, self.reach(head, MOST_BLOCKS, is_stop))
    }

    /// The loop that the block heads, or that it starts the count of.
    fn whole_loop(&self, start: Position, loop_length: &LoopLengths) -> Option<Positions> {
        let head = if self.starts_count(start) { *self.successors[start].first()? } else { start };
        if !(SHORTEST_NAMELESS..=LONGEST_FUNCTION).contains(&loop_length[head]) || self.is_main_menu(head) {
            return None;
        }
        let nodes = self.grow(start, |node| self.layout.loops_around(node).all(|around| around != head));

        // The commands and paragraphs inside make better functions than their loop.
        let has_parts =
            nodes.iter().any(|&node| node > head && (self.is_main_menu(node) || self.is_titled[node]));
        (!has_parts).then_some(nodes)
    }

    /// Runs to the next title, or past the titles inside it if that leaves fewer ways out.
    fn paragraph(&self, head: Position, loop_length: &LoopLengths) -> Option<Section> {
        let is_main_part = |node: Position| {
            loop_length[node] > LONGEST_FUNCTION || self.is_main_menu(node) || is_fixed_text(self.block(node))
        };

        let mut best: Option<Section> = None;
        let mut last_passed = head;
        for _ in 0..=MOST_TITLES_INSIDE {
            let is_later_title = |node: Position| node > last_passed && self.is_titled[node];
            let reached = self.reach(head, MOST_BLOCKS, |node| is_main_part(node) || is_later_title(node));
            let nodes = self.with_one_entry(head, reached.clone());

            // It is complete if it has one way out, and no loop was cut in two.
            let ways_out = self.exits(&nodes).len();
            let is_complete = ways_out <= 1 && reached.len() == nodes.len();
            if is_complete || best.as_ref().is_none_or(|best| ways_out < best.exits.len()) {
                best = self.if_worthwhile(&nodes, SHORTEST_NAMED).or(best);
            }
            if is_complete || best.as_ref().is_some_and(|best| best.exits.len() <= 2) {
                break;
            }

            let following = reached.iter().flat_map(|&node| &self.successors[node]);
            match following.copied().filter(|&next| is_later_title(next)).min() {
                Some(title) if !self.is_command(title) => last_passed = title,
                _ => break,
            }
        }
        best
    }

    fn if_worthwhile(&self, nodes: &Positions, shortest: usize) -> Option<Section> {
        let head = *nodes.first()?;
        let length = self.length_of(nodes);
        let is_nearly_all = length * 4 > self.dominated_length[Position::ENTRY] * 3;
        if length < shortest || is_nearly_all || !self.starts_statement(head) {
            return None;
        }
        let (exits, gaps) = (self.exits(nodes).len(), self.count_gaps(nodes));
        if exits > MOST_EXITS || gaps > MOST_GAPS {
            return None;
        }

        // The commands of a menu are expected to work on the program's state.
        let section = self.section(nodes).ok()?;
        let new_fields =
            self.count_new_fields(&section.interface) / if self.is_command(head) { 3 } else { 1 };
        let price =
            PRICE_OF_EXIT * exits.saturating_sub(1) + PRICE_OF_FIELD * new_fields + PRICE_OF_GAP * gaps;
        (length >= shortest + price).then_some(section)
    }
}
