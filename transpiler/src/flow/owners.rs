//! Decides which blocks make up which function.
//!
//! A *head* is a block that no single entry dominates: the body's entry, a GOSUB's target, or a
//! place where jumps from several of them meet. Each head owns the blocks that it dominates.

use super::cleanup::returning;
use crate::digraph;
use crate::ir::{BlockId, Exit, RoutineId, Unit};
use std::collections::BTreeSet;

pub struct Owners {
    /// The heads of each future function. The first group is the body, and starts with its entry.
    pub groups: Vec<Vec<BlockId>>,
    /// The group of each block, unless it is dead or part of a DEF.
    pub group_of: Vec<Option<usize>>,
    /// Which blocks can reach a RETURN.
    pub returns: Vec<bool>,
}

pub const BODY: usize = 0;

pub fn find(unit: &Unit) -> Owners {
    let entry = unit[RoutineId::BODY].entry;
    let head_of = heads(unit, entry);
    let mut heads: Vec<BlockId> = unit.block_ids().filter(|block| head_of[block.0] == Some(*block)).collect();
    heads.sort_by_key(|&head| (head != entry, unit[head].order));
    let mut node_of = vec![0; unit.blocks.len()];
    heads.iter().enumerate().for_each(|(node, head)| node_of[head.0] = node);

    let mut jumps = vec![Vec::new(); heads.len()];
    let mut links = vec![Vec::new(); heads.len()];
    for (block, head) in unit.blocks.iter().zip(&head_of) {
        let Some(head) = *head else { continue };
        for next in block.exit.successors().into_iter().filter(|next| head_of[next.0] != Some(head)) {
            jumps[node_of[head.0]].push(node_of[next.0]);
            links[node_of[head.0]].push(node_of[next.0]);
        }
        if let Exit::Gosub { target, .. } = block.exit {
            links[node_of[head.0]].push(node_of[target.0]);
        }
    }

    let returns = returning(unit);
    let in_body = body_heads(&links, |node| returns[heads[node].0]);
    for (node, linked) in links.iter_mut().enumerate() {
        linked.retain(|&other| !in_body[node] && !in_body[other]);
    }

    let mut groups = vec![(0..heads.len()).filter(|&node| in_body[node]).collect::<Vec<usize>>()];
    for mut component in digraph::components(&links).into_iter().filter(|component| !in_body[component[0]]) {
        component.sort_unstable();
        // As calls, jumps around a cycle would use up the native stack.
        let jumps_inside =
            |node: &usize| jumps[*node].iter().any(|next| component.binary_search(next).is_ok());
        if component.iter().any(jumps_inside) {
            groups.push(component);
        } else {
            groups.extend(component.into_iter().map(|node| vec![node]));
        }
    }
    groups.sort();
    let mut group_of_node = vec![BODY; heads.len()];
    for (group, nodes) in groups.iter().enumerate() {
        nodes.iter().for_each(|&node| group_of_node[node] = group);
    }
    Owners {
        groups: groups.iter().map(|nodes| nodes.iter().map(|&node| heads[node]).collect()).collect(),
        group_of: head_of.iter().map(|head| head.map(|head| group_of_node[node_of[head.0]])).collect(),
        returns,
    }
}

/// Code that reaches no RETURN has no use for pending GOSUBs, so it can run in the body. It must
/// if it can come round again; if it only leads to the program's end, it is a function.
fn body_heads(links: &digraph::Edges, returns: impl Fn(usize) -> bool) -> Vec<bool> {
    let cycles =
        digraph::components(links).into_iter().filter(|component| digraph::is_cycle(links, component));
    let recurring = cycles.flatten().filter(|&node| !returns(node));
    let leads_to_recurring = digraph::reachable(&digraph::predecessors(links), recurring);
    (0..links.len()).map(|node| node == 0 || (leads_to_recurring[node] && !returns(node))).collect()
}

fn heads(unit: &Unit, entry: BlockId) -> Vec<Option<BlockId>> {
    let mut roots = BTreeSet::from([entry.0]);
    let mut edges = Vec::new();
    for block in &unit.blocks {
        edges.push(block.exit.successors().iter().map(|next| next.0).collect());
        if let Exit::Gosub { target, .. } = block.exit {
            roots.insert(target.0);
        }
    }
    let root = edges.len();
    edges.push(roots.into_iter().collect());
    let dominator = digraph::dominators(&edges, root);
    let mut head_of = vec![None; root];
    for &block in &digraph::search(&edges, root).preorder[1..] {
        head_of[block] = match dominator[block] {
            Some(above) if above != root => head_of[above],
            _ => Some(BlockId(block)),
        };
    }
    head_of
}
