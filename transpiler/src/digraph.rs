//! Algorithms on directed graphs whose nodes are numbered from 0. None of them recurses.

use crate::table::{Id, Table, id};
use petgraph::graph::{DiGraph, NodeIndex};
use smallvec::SmallVec;

/// A node's neighbours. Most nodes have one or two, and those take no allocation.
pub type Edges<N> = SmallVec<[N; 2]>;

/// The successors of each node.
pub type Digraph<N> = Table<N, Edges<N>>;

pub fn predecessors<N: Id>(edges: &[impl AsRef<[N]>]) -> Vec<Edges<N>> {
    let mut predecessors = vec![Edges::new(); edges.len()];
    for (node, successors) in edges.iter().enumerate() {
        for successor in successors.as_ref() {
            predecessors[successor.index()].push(N::new(node));
        }
    }
    predecessors
}

/// Which nodes the `roots` lead to, themselves included.
pub fn reachable<N: Id>(edges: &[impl AsRef<[N]>], roots: impl IntoIterator<Item = N>) -> Vec<bool> {
    let mut seen = vec![false; edges.len()];
    let mut pending: Vec<N> = roots.into_iter().collect();
    while let Some(node) = pending.pop() {
        if !seen[node.index()] {
            seen[node.index()] = true;
            pending.extend(edges[node.index()].as_ref());
        }
    }
    seen
}

/// The strongly connected components, each after all those that it leads to.
pub fn components<N: Id>(edges: &[impl AsRef<[N]>]) -> Vec<Vec<N>> {
    let edge_count = edges.iter().map(|successors| successors.as_ref().len()).sum();
    let mut graph = DiGraph::<(), ()>::with_capacity(edges.len(), edge_count);
    for _ in edges {
        graph.add_node(());
    }
    for (node, successors) in edges.iter().enumerate() {
        for successor in successors.as_ref() {
            graph.add_edge(NodeIndex::new(node), NodeIndex::new(successor.index()), ());
        }
    }

    let components = petgraph::algo::kosaraju_scc(&graph).into_iter();
    components.map(|nodes| nodes.into_iter().map(|node| N::new(node.index())).collect()).collect()
}

pub fn is_cycle<N: Id>(edges: &[impl AsRef<[N]>], component: &[N]) -> bool {
    component.len() > 1 || edges[component[0].index()].as_ref().contains(&component[0])
}

/// A depth-first search: nodes in the order of their first visit and of their last, and parents.
pub struct Search<N> {
    pub preorder: Vec<N>,
    pub postorder: Vec<N>,
    parent: Table<N, Option<N>>,
}

impl<N: Id> Digraph<N> {
    pub fn reversed(&self) -> Self {
        predecessors(self).into()
    }

    pub fn reachable_from(&self, roots: impl IntoIterator<Item = N>) -> Table<N, bool> {
        reachable(self, roots).into()
    }

    /// The nodes that can come round to themselves.
    pub fn nodes_in_cycles(&self) -> Vec<N> {
        components(self).into_iter().filter(|component| is_cycle(self, component)).flatten().collect()
    }

    pub fn search(&self, root: N) -> Search<N> {
        let parent = Table::filled(self.len(), None);
        let mut found = Search { preorder: vec![root], postorder: Vec::new(), parent };
        found.parent[root] = Some(root);

        let mut path = vec![(root, self[root].iter())];
        while let Some((node, successors)) = path.last_mut() {
            let node = *node;
            if let Some(&next) = successors.find(|&&next| found.parent[next].is_none()) {
                found.parent[next] = Some(node);
                found.preorder.push(next);
                path.push((next, self[next].iter()));
            } else {
                found.postorder.push(node);
                path.pop();
            }
        }
        found
    }

    /// The immediate dominator of each node that `root` leads to, by Lengauer and Tarjan's method.
    ///
    /// petgraph's method takes quadratic time on a long chain of jumps to one line.
    pub fn dominators(&self, root: N) -> Table<N, Option<N>> {
        let Search { preorder, parent, .. } = self.search(root);
        let predecessors = self.reversed();
        let mut number: Table<N, Option<Rank>> = Table::filled(self.len(), None);
        for (index, &node) in preorder.iter().enumerate() {
            number[node] = Some(Rank::new(index));
        }

        // From here on a node is its rank.
        let preorder: Table<Rank, N> = preorder.into();
        let count = preorder.len();
        let mut forest = Forest {
            ancestor: Table::filled(count, None),
            label: preorder.ids().collect(),
            semi: preorder.ids().collect(),
        };
        let mut dominator = Table::filled(count, Rank::ROOT);
        let mut bucket = Digraph::filled(count, Edges::new());
        for node in preorder.ids().skip(1).rev() {
            for predecessor in predecessors[preorder[node]].iter().filter_map(|&from| number[from]) {
                let best = forest.evaluate(predecessor);
                forest.semi[node] = forest.semi[node].min(forest.semi[best]);
            }

            let above = parent[preorder[node]].and_then(|above| number[above]).unwrap_or(Rank::ROOT);
            bucket[forest.semi[node]].push(node);
            forest.ancestor[node] = Some(above);
            for waiting in std::mem::take(&mut bucket[above]) {
                let best = forest.evaluate(waiting);
                dominator[waiting] = if forest.semi[best] < forest.semi[waiting] { best } else { above };
            }
        }

        let mut result = Table::filled(self.len(), None);
        for node in preorder.ids().skip(1) {
            if dominator[node] != forest.semi[node] {
                dominator[node] = dominator[dominator[node]];
            }
            result[preorder[node]] = Some(preorder[dominator[node]]);
        }
        result
    }
}

id!(
    /// A node's number in the preorder.
    Rank
);

impl Rank {
    const ROOT: Self = Self::new(0);
}

struct Forest {
    ancestor: Table<Rank, Option<Rank>>,
    label: Table<Rank, Rank>,
    semi: Table<Rank, Rank>,
}

impl Forest {
    /// The node of least semidominator on the way to the root, which is shortened as it is walked.
    fn evaluate(&mut self, node: Rank) -> Rank {
        let mut path = Vec::new();
        let mut current = node;
        while let Some(above) = self.ancestor[current].filter(|&above| self.ancestor[above].is_some()) {
            path.push((current, above));
            current = above;
        }
        for (below, above) in path.into_iter().rev() {
            if self.semi[self.label[above]] < self.semi[self.label[below]] {
                self.label[below] = self.label[above];
            }
            self.ancestor[below] = self.ancestor[above];
        }
        self.label[node]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::collection::vec;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded(500))]

        #[test]
        fn dominators_agree_with_petgraph(edges in vec(vec(0..12usize, 0..3), 12)) {
            let pairs = edges.iter().enumerate().flat_map(|(a, to)| to.iter().map(move |&b| (a as u32, b as u32)));
            let graph = DiGraph::<(), ()>::from_edges(pairs.chain([(11, 11)]));
            let expected = petgraph::algo::dominators::simple_fast(&graph, NodeIndex::new(0));
            for (node, &found) in edges.into_iter().map(Edges::from).collect::<Digraph<usize>>().dominators(0).entries() {
                prop_assert_eq!(found, expected.immediate_dominator(NodeIndex::new(node)).map(NodeIndex::index));
            }
        }
    }
}
