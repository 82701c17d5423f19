//! The order, dominator tree and loops of a routine whose graph is reducible.
//!
//! ```text
//! 10 LET I=0          node 0
//! 20 IF I=9 THEN 50   node 1, the head of a loop, and the dominator of 2 and 3
//! 30 LET I=I+1        node 2, in that loop
//! 40 GOTO 20          the back edge, from 2 to 1
//! 50 END              node 3
//! ```

use crate::digraph::{Digraph, Edges};
use crate::ir::{BlockId, Position, Region, RoutineId, Unit};
use crate::table::Table;
use petgraph::unionfind::UnionFind;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

/// Blocks are numbered so that every edge but a loop's back edge leads to a higher number, and
/// otherwise as in the source.
pub struct Layout {
    pub blocks: Table<Position, BlockId>,
    pub position_of: HashMap<BlockId, Position>,
    /// The entry is its own.
    pub dominator: Table<Position, Position>,
    /// How many blocks lead to each one, back edges aside.
    pub ways_in: Table<Position, usize>,
    /// The head of the innermost loop that each block is in. A head is in its own loop.
    pub loop_of: Table<Position, Option<Position>>,
    /// For a head, the head of the loop around its own.
    outer_loop: Table<Position, Option<Position>>,
    /// How many statements each block dominates.
    pub size: Table<Position, usize>,
}

impl Layout {
    /// `None` if some loop has two entries.
    pub fn new(unit: &Unit, routine: RoutineId) -> Option<Self> {
        let in_order = ordered(unit, Region::from(unit, unit[routine].entry));
        let Region { blocks, edges, position_of } = Region::of(unit, in_order);

        let dominator: Table<Position, Position> =
            edges.dominators(Position::ENTRY).iter().map(|above| above.unwrap_or(Position::ENTRY)).collect();
        let predecessors = edges.reversed();
        let forward_edges_to =
            |node: Position| predecessors[node].iter().filter(|&&from| from < node).count();
        let ways_in = blocks.ids().map(forward_edges_to).collect();

        let mut size: Table<Position, usize> = blocks.iter().map(|&block| unit[block].weight()).collect();
        for node in blocks.ids().skip(1).rev() {
            size[dominator[node]] += size[node];
        }

        let loop_of = Table::filled(blocks.len(), None);
        let outer_loop = loop_of.clone();
        let mut layout = Self { blocks, position_of, dominator, ways_in, loop_of, outer_loop, size };
        layout.find_loops(&predecessors)?;
        Some(layout)
    }

    /// Tarjan's method. A loop is all that lies on a way backward from its back edges to its head.
    /// Inner loops come first, and each is then collapsed into its head, so no block is visited twice.
    fn find_loops(&mut self, predecessors: &Digraph<Position>) -> Option<()> {
        let mut collapsed = UnionFind::new(self.blocks.len());
        let mut head_of_set: Vec<Position> = self.blocks.ids().collect();

        for head in self.blocks.ids().rev() {
            let mut pending: Vec<Position> =
                predecessors[head].iter().copied().filter(|&from| from >= head).collect();
            if !pending.is_empty() {
                self.loop_of[head] = Some(head);
            }

            while let Some(member) = pending.pop() {
                let node = head_of_set[collapsed.find_mut(member.index())];
                if node < head {
                    // A way into the loop that passes its head by.
                    return None;
                }

                let is_new = collapsed.union(head.index(), node.index());
                if is_new {
                    head_of_set[collapsed.find_mut(head.index())] = head;
                    let enclosing = if self.is_head(node) { &mut self.outer_loop } else { &mut self.loop_of };
                    enclosing[node] = Some(head);
                    pending.extend(predecessors[node].iter().filter(|&&from| from < node));
                }
            }
        }
        Some(())
    }

    pub fn is_head(&self, node: Position) -> bool {
        self.loop_of[node] == Some(node)
    }

    pub fn is_join(&self, node: Position) -> bool {
        self.ways_in[node] > 1
    }

    /// The heads of the loops that a block is in, innermost first.
    pub fn loops_around(&self, node: Position) -> impl Iterator<Item = Position> {
        std::iter::successors(self.loop_of[node], |&head| self.outer_loop[head])
    }

    pub fn nesting(&self) -> usize {
        self.nesting_of_blocks().iter().copied().max().unwrap_or(0)
    }

    /// An upper estimate of how many loops and labelled blocks lie around each block in the structured code.
    ///
    /// Each join costs a labelled block, which opens at its dominator and closes just before the join.
    pub fn nesting_of_blocks(&self) -> Table<Position, usize> {
        let mut open_joins: Table<Position, usize> = Table::filled(self.blocks.len(), 0);
        for join in self.blocks.ids().filter(|&node| self.is_join(node)) {
            open_joins[self.dominator[join]] += 1;
        }

        let mut labels_around: Table<Position, usize> = Table::filled(self.blocks.len(), 0);
        let mut nesting = labels_around.clone();
        for node in self.blocks.ids().skip(1) {
            let above = self.dominator[node];
            if self.is_join(node) {
                open_joins[above] -= 1;
            }
            labels_around[node] = labels_around[above] + open_joins[above];
            nesting[node] = labels_around[node] + self.loops_around(node).take(1000).count();
        }
        nesting
    }
}

/// A topological order of the forward edges that keeps to the source's order where it can.
fn ordered(unit: &Unit, Region { blocks, edges, .. }: Region) -> Vec<BlockId> {
    // A depth-first search finishes with the target of a forward edge before its source.
    let mut finished_at: Table<Position, usize> = Table::filled(blocks.len(), 0);
    for (time, node) in edges.search(Position::ENTRY).postorder.into_iter().enumerate() {
        finished_at[node] = time;
    }
    let mut forward = edges;
    for node in forward.ids() {
        forward[node].retain(|&mut next| finished_at[next] < finished_at[node]);
    }

    let mut waiting_for: Table<Position, usize> = forward.reversed().iter().map(Edges::len).collect();
    let mut ready = BinaryHeap::from([Reverse((0, Position::ENTRY))]);
    let mut order = Vec::new();
    while let Some(Reverse((_, node))) = ready.pop() {
        order.push(blocks[node]);
        for &next in &forward[node] {
            waiting_for[next] -= 1;
            if waiting_for[next] == 0 {
                ready.push(Reverse((unit[blocks[next]].order, next)));
            }
        }
    }
    order
}
