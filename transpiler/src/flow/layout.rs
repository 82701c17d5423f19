//! The order, dominator tree and loops of a routine whose graph is reducible.

use crate::digraph;
use crate::ir::{BlockId, Region, RoutineId, Unit};
use petgraph::unionfind::UnionFind;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

/// Blocks are numbered so that every edge but a loop's back edge leads to a higher number, and
/// otherwise as in the source. The entry is 0.
pub struct Layout {
    pub blocks: Vec<BlockId>,
    pub index: HashMap<BlockId, usize>,
    /// The entry is its own.
    pub dominator: Vec<usize>,
    /// How many blocks lead to each one, back edges aside.
    pub ways_in: Vec<usize>,
    /// The head of the innermost loop that each block is in. A head is in its own loop.
    pub loop_of: Vec<Option<usize>>,
    /// For a head, the head of the loop around its own.
    pub outer_loop: Vec<Option<usize>>,
    /// How many statements each block dominates.
    pub size: Vec<usize>,
}

impl Layout {
    /// `None` if some loop has two entries.
    pub fn new(unit: &Unit, routine: RoutineId) -> Option<Self> {
        let region = Region::of(unit, ordered(unit, &Region::from(unit, unit[routine].entry)));
        let count = region.blocks.len();
        let dominator =
            digraph::dominators(&region.edges, 0).into_iter().map(|above| above.unwrap_or(0)).collect();
        let predecessors = digraph::predecessors(&region.edges);
        let ways_in =
            (0..count).map(|node| predecessors[node].iter().filter(|&&from| from < node).count()).collect();
        let size = region.blocks.iter().map(|&block| unit[block].weight()).collect();
        let Region { blocks, index, .. } = region;
        let (loop_of, outer_loop) = (vec![None; count], vec![None; count]);
        let mut layout = Self { blocks, index, dominator, ways_in, loop_of, outer_loop, size };
        for node in (1..count).rev() {
            layout.size[layout.dominator[node]] += layout.size[node];
        }
        layout.find_loops(&predecessors)?;
        Some(layout)
    }

    /// Inner loops first, each then standing as one node in the loop around it.
    fn find_loops(&mut self, predecessors: &[Vec<usize>]) -> Option<()> {
        let count = self.blocks.len();
        let mut collapsed = UnionFind::new(count);
        let mut head_of_set: Vec<usize> = (0..count).collect();
        for head in (0..count).rev() {
            let mut pending: Vec<usize> =
                predecessors[head].iter().copied().filter(|&from| from >= head).collect();
            if !pending.is_empty() {
                self.loop_of[head] = Some(head);
            }
            while let Some(node) = pending.pop() {
                let node = head_of_set[collapsed.find_mut(node)];
                if node < head {
                    return None;
                }
                if collapsed.union(head, node) {
                    head_of_set[collapsed.find_mut(head)] = head;
                    let enclosing = if self.is_head(node) { &mut self.outer_loop } else { &mut self.loop_of };
                    enclosing[node] = Some(head);
                    pending.extend(predecessors[node].iter().filter(|&&from| from < node));
                }
            }
        }
        Some(())
    }

    pub fn is_head(&self, node: usize) -> bool {
        self.loop_of[node] == Some(node)
    }

    /// The heads of the loops that a block is in, innermost first.
    pub fn loops_around(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.loop_of[node], |&head| self.outer_loop[head])
    }

    /// An upper estimate of how deep the structured code would nest.
    pub fn nesting(&self) -> usize {
        let mut open_joins = vec![0; self.blocks.len()];
        (1..self.blocks.len())
            .filter(|&node| self.ways_in[node] > 1)
            .for_each(|node| open_joins[self.dominator[node]] += 1);
        let mut blocks_around = vec![0; self.blocks.len()];
        let mut deepest = 0;
        for node in 1..self.blocks.len() {
            let above = self.dominator[node];
            open_joins[above] -= usize::from(self.ways_in[node] > 1);
            blocks_around[node] = blocks_around[above] + open_joins[above];
            deepest = deepest.max(blocks_around[node] + self.loops_around(node).take(1000).count());
        }
        deepest
    }
}

/// A topological order of the forward edges that keeps to the source's order where it can.
fn ordered(unit: &Unit, region: &Region) -> Vec<BlockId> {
    let mut finished = vec![0; region.blocks.len()];
    digraph::search(&region.edges, 0)
        .postorder
        .into_iter()
        .enumerate()
        .for_each(|(time, node)| finished[node] = time);
    let forward = |node: usize| {
        region.edges[node].iter().copied().filter(|&next| finished[next] < finished[node]).collect::<Vec<_>>()
    };
    let mut waiting_for = vec![0; region.blocks.len()];
    (0..region.blocks.len()).flat_map(forward).for_each(|next| waiting_for[next] += 1);
    let mut ready = BinaryHeap::from([Reverse((0, 0))]);
    let mut order = Vec::new();
    while let Some(Reverse((_, node))) = ready.pop() {
        order.push(region.blocks[node]);
        for next in forward(node) {
            waiting_for[next] -= 1;
            if waiting_for[next] == 0 {
                ready.push(Reverse((unit[region.blocks[next]].order, next)));
            }
        }
    }
    order
}
