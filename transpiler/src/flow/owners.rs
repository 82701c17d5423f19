//! Decides which blocks make up which function.
//!
//! A *head* is a block that no single entry dominates: the body's entry, a GOSUB's target, or a
//! place where jumps from several of them meet. Each head owns the blocks that it dominates.
//!
//! ```text
//! 100 LET A=1     a head, as a GOSUB names it
//! 110 GOTO 300    owned by 100
//! 200 LET A=2     a head, as a GOSUB names it
//! 300 PRINT A     a head, as both 100 and 200 come here
//! 310 RETURN      owned by 300
//! ```
//!
//! As a rule each head becomes a function, and a jump to another head a call. Heads that jump to each
//! other in a cycle share one function, since such calls would use up the native stack.

use super::cleanup::returning;
use crate::digraph::{self, Digraph, Edges};
use crate::ir::{BlockId, Exit, RoutineId, Unit};
use crate::table::{Table, id};
use std::collections::BTreeSet;

id!(
    /// The heads that become one function.
    pub Group
);
id!(
    /// Heads are numbered as in the source, after the body's entry.
    Head
);

impl Group {
    pub const BODY: Self = Self::new(0);
}

impl Head {
    const BODY: Self = Self::new(0);
}

pub struct Owners {
    /// The body's group starts with its entry.
    pub heads: Table<Group, Vec<BlockId>>,
    /// The group of each block, unless it is dead or part of a DEF.
    pub group_of: Table<BlockId, Option<Group>>,
    /// Which blocks can reach a RETURN.
    pub returns: Table<BlockId, bool>,
}

pub fn find(unit: &Unit) -> Owners {
    let returns = returning(unit);
    let graph = HeadGraph::new(unit);
    let groups: Table<Group, Vec<Head>> = graph.groups(&returns).into();

    let mut group_of_head: Table<Head, Group> = Table::filled(graph.blocks.len(), Group::BODY);
    for (group, heads) in groups.entries() {
        for &head in heads {
            group_of_head[head] = group;
        }
    }

    Owners {
        heads: groups.iter().map(|heads| heads.iter().map(|&head| graph.blocks[head]).collect()).collect(),
        group_of: graph.owner.iter().map(|owner| owner.map(|head| group_of_head[head])).collect(),
        returns,
    }
}

/// How the code of one head leads to that of another.
struct HeadGraph {
    blocks: Table<Head, BlockId>,
    owner: Table<BlockId, Option<Head>>,
    jumps: Digraph<Head>,
    /// The jumps and the GOSUBs.
    links: Digraph<Head>,
}

impl HeadGraph {
    fn new(unit: &Unit) -> Self {
        let entry = unit[RoutineId::BODY].entry;
        let owning_block = owning_blocks(unit, entry);
        let mut blocks: Table<Head, BlockId> =
            unit.block_ids().filter(|&block| owning_block[block] == Some(block)).collect();
        blocks.sort_by_key(|&block| (block != entry, unit[block].order));

        let mut head_at = unit.per_block(Head::BODY);
        for (head, &block) in blocks.entries() {
            head_at[block] = head;
        }
        let owner: Table<BlockId, Option<Head>> =
            owning_block.iter().map(|block| block.map(|block| head_at[block])).collect();

        let mut jumps = Digraph::filled(blocks.len(), Edges::new());
        let mut links = jumps.clone();
        for block in unit.block_ids() {
            let Some(head) = owner[block] else { continue };
            for next in unit[block].exit.successors() {
                if owner[next] != Some(head) {
                    jumps[head].push(head_at[next]);
                    links[head].push(head_at[next]);
                }
            }
            if let Exit::Gosub { target, .. } = unit[block].exit {
                links[head].push(head_at[target]);
            }
        }
        Self { blocks, owner, jumps, links }
    }

    /// In the order of their first heads.
    fn groups(&self, returns: &Table<BlockId, bool>) -> Vec<Vec<Head>> {
        let in_body = self.body_heads(returns);
        let mut links_outside = self.links.clone();
        for head in self.blocks.ids() {
            links_outside[head].retain(|&mut other| !in_body[head] && !in_body[other]);
        }

        let mut groups = vec![self.blocks.ids().filter(|&head| in_body[head]).collect()];
        for mut component in digraph::components(&links_outside) {
            if in_body[component[0]] {
                continue;
            }

            component.sort_unstable();
            let mut targets = component.iter().flat_map(|&head| &self.jumps[head]);
            let jumps_inside = targets.any(|target| component.binary_search(target).is_ok());
            if jumps_inside {
                groups.push(component);
            } else {
                groups.extend(component.into_iter().map(|head| vec![head]));
            }
        }
        groups.sort();
        groups
    }

    /// Which heads belong to the body.
    ///
    /// Code that reaches no RETURN does not need the pending GOSUBs. If it leads into a cycle, as a
    /// jump back to the main menu does, it must be in the body, or the stack would grow with each
    /// round. If it only leads to the program's end, it can be a function.
    fn body_heads(&self, returns: &Table<BlockId, bool>) -> Table<Head, bool> {
        let never_returns = |head: Head| !returns[self.blocks[head]];
        let recurring = self.links.nodes_in_cycles().into_iter().filter(|&head| never_returns(head));
        let leads_to_recurring = self.links.reversed().reachable_from(recurring);

        let is_in_body = |head: Head| head == Head::BODY || (leads_to_recurring[head] && never_returns(head));
        self.blocks.ids().map(is_in_body).collect()
    }
}

/// The head that owns each block.
fn owning_blocks(unit: &Unit, entry: BlockId) -> Table<BlockId, Option<BlockId>> {
    let mut entries = BTreeSet::from([entry]);
    for block in &unit.blocks {
        if let Exit::Gosub { target, .. } = block.exit {
            entries.insert(target);
        }
    }

    // With one more node that leads to every entry, the heads are the blocks that only it dominates.
    let root = BlockId::new(unit.blocks.len());
    let successors = unit.blocks.iter().map(|block| block.exit.successors());
    let edges: Digraph<BlockId> = successors.chain([entries.into_iter().collect()]).collect();
    let dominator = edges.dominators(root);
    let mut owner = unit.per_block(None);
    for &block in &edges.search(root).preorder[1..] {
        owner[block] = match dominator[block] {
            Some(above) if above != root => owner[above],
            _ => Some(block),
        };
    }
    owner
}
