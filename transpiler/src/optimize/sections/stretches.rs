//! Sections of a routine that is still too long, or too deep, where the program marks none.
//!
//! A *stretch* is a run of blocks in the layout's order, which follows the source, or else a whole
//! branch. Every stretch that has one way in and is not far too long gets a score,
//! and the best are taken until the rest is short.
//! The score favours few ways out, and ends at *seams*: where the programmer left a remark, began at a
//! round line number, or started a loop.

use super::chooser::{Chooser, Positions};
use super::cut::is_bare_end;
use super::length::LONGEST_FUNCTION;
use crate::ir::Position;
use std::cmp::Reverse;

const SHORTEST: usize = 16;
/// A greater length gains no more points.
const IDEAL_LENGTH: usize = 70;
/// One that is itself too long loses a point a line, and is divided in the next round.
const LONGEST_STRETCH: usize = LONGEST_FUNCTION * 3 / 2;
const MOST_EXITS: usize = 6;
/// So many blocks that do something and can be reached from elsewhere may be passed over.
const MOST_SKIPPED: usize = 6;
/// This keeps the search linear.
const MOST_BLOCKS: usize = 150;
/// How many stretches from one head are kept, in case the best overlaps a better one.
const RUNNERS_UP: usize = 4;

/// In points, of which a line of length is worth one.
const PRICE_OF_EXIT: i64 = 18;
const PRICE_OF_FIELD: i64 = 3;
const PRICE_OF_SKIP: i64 = 8;
const PRICE_OF_TITLE_INSIDE: i64 = 12;
const FOR_LESS_NESTING: i64 = 60;

struct Stretch {
    nodes: Positions,
    score: i64,
}

impl Chooser<'_, '_> {
    pub fn take_stretches(&mut self) {
        if !self.is_rest_long() {
            return;
        }
        let heads =
            self.layout.blocks.ids().filter(|&head| !self.is_taken[head] && self.starts_statement(head));
        let mut stretches: Vec<Stretch> = heads.flat_map(|head| self.best_from(head)).collect();
        stretches.sort_by_key(|stretch| Reverse(stretch.score));

        for Stretch { nodes, .. } in stretches {
            let is_needed =
                self.rest_length > LONGEST_FUNCTION || nodes.iter().any(|&node| self.is_too_deep(node));
            if is_needed
                && nodes.iter().all(|&node| !self.is_taken[node])
                && let Ok(section) = self.section(&nodes)
            {
                self.take(section);
            }
        }
    }

    fn runs_from(&self, head: Position) -> Vec<Stretch> {
        let mut found = Vec::new();
        let mut nodes = Positions::new();
        let (mut length, mut skipped) = (0, 0);
        // A loop that has begun inside must go on to this block.
        let mut must_include = head;

        for node in self.layout.blocks.ids().skip(head.index()).take(MOST_BLOCKS) {
            let is_ours = |from: &Position| *from >= node || nodes.contains(from);
            if node != head && (self.is_taken[node] || !self.predecessors[node].iter().all(is_ours)) {
                skipped += usize::from(self.length[node] > 0 && !is_bare_end(self.block(node)));
                if skipped > MOST_SKIPPED {
                    break;
                }
                continue;
            }

            nodes.insert(node);
            length += self.length[node];
            if length > LONGEST_STRETCH {
                break;
            }
            if node != head {
                must_include = self.predecessors[node].iter().copied().fold(must_include, Position::max);
            }

            if must_include <= node
                && !self.starts_count(node)
                && let Some(score) = self.score(&nodes, length)
            {
                found.push(Stretch { nodes: nodes.clone(), score: score - PRICE_OF_SKIP * skipped as i64 });
            }
        }

        found
    }

    /// All that can be reached only through `head`, wherever it stands in the source.
    fn branch_from(&self, head: Position) -> Option<Stretch> {
        if self.dominated_length[head] > LONGEST_STRETCH {
            return None;
        }
        let nodes = self.with_one_entry(head, self.reach(head, MOST_BLOCKS, |_| false));
        let score =
            self.score(&nodes, self.length_of(&nodes))? - PRICE_OF_SKIP * self.count_gaps(&nodes) as i64;
        Some(Stretch { nodes, score })
    }

    fn best_from(&self, head: Position) -> Vec<Stretch> {
        let mut found = self.runs_from(head);
        found.extend(self.branch_from(head));
        found.sort_by_key(|stretch| Reverse(stretch.score));
        found.truncate(RUNNERS_UP);

        for stretch in &mut found {
            let new_fields =
                self.section(&stretch.nodes).map_or(0, |it| self.count_new_fields(&it.interface));
            stretch.score -= PRICE_OF_FIELD * new_fields as i64;
        }
        found
    }

    /// `None` if the blocks would make no sensible function.
    fn score(&self, nodes: &Positions, length: usize) -> Option<i64> {
        let (&head, &last) = nodes.first().zip(nodes.last())?;
        let is_nearly_all = length * 4 > self.dominated_length[Position::ENTRY] * 3;
        let lessens_nesting =
            nodes.iter().any(|&node| self.is_too_deep(node) && self.nesting[node] > self.nesting[head] + 2);
        if is_nearly_all || (length < SHORTEST && !lessens_nesting) {
            return None;
        }

        let has_one_entry =
            nodes.iter().skip(1).all(|&node| self.predecessors[node].iter().all(|from| nodes.contains(from)));
        let exits = self.exits(nodes);
        let next = exits.iter().copied().find(|&exit| exit > last);
        let ends_in_statement = exits.iter().any(|&exit| exit > head && !self.starts_statement(exit));
        if !has_one_entry || ends_in_statement || exits.len() > MOST_EXITS {
            return None;
        }

        let titles_inside = nodes.iter().skip(1).filter(|&&node| self.is_titled[node]).count();
        let seams = self.seam(head) + next.map_or(12, |next| self.seam(next));
        let prices = PRICE_OF_EXIT * exits.len().saturating_sub(1) as i64
            + PRICE_OF_TITLE_INSIDE * titles_inside as i64;
        let for_nesting = if lessens_nesting { FOR_LESS_NESTING } else { 0 };
        let for_length = length.min(IDEAL_LENGTH) as i64 - length.saturating_sub(LONGEST_FUNCTION) as i64;
        Some(for_length + seams + for_nesting - prices)
    }

    /// How natural a place the start of the block is to cut at, in points.
    fn seam(&self, node: Position) -> i64 {
        let block = self.block(node);
        let is_inside_line =
            |&from: &Position| from < node && self.block(from).exprs().any(|expr| expr.line == block.line);
        let has_remark = block.statements.first().is_some_and(|first| first.is_comment());
        let starts_loop = self.layout.is_head(node) || self.starts_count(node);

        let signs = [
            (self.predecessors[node].iter().any(is_inside_line), -25),
            (self.is_titled[node], 10),
            (has_remark, 10),
            (block.line.is_multiple_of(100), 10),
            (starts_loop, 5),
            (self.layout.is_join(node), 5),
        ];
        signs.iter().filter(|(is_there, _)| *is_there).map(|(_, points)| points).sum()
    }
}
