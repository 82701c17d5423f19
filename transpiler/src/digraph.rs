//! Algorithms on directed graphs whose nodes are numbered from 0. None of them recurses.

use petgraph::graph::{DiGraph, NodeIndex};

/// The successors of each node.
pub type Edges = [Vec<usize>];

pub fn predecessors(edges: &Edges) -> Vec<Vec<usize>> {
    let mut predecessors = vec![Vec::new(); edges.len()];
    for (node, successors) in edges.iter().enumerate() {
        successors.iter().for_each(|&successor| predecessors[successor].push(node));
    }
    predecessors
}

/// Which nodes the `roots` lead to, themselves included.
pub fn reachable(edges: &Edges, roots: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let mut seen = vec![false; edges.len()];
    let mut pending: Vec<usize> = roots.into_iter().collect();
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut seen[node], true) {
            pending.extend(&edges[node]);
        }
    }
    seen
}

/// The strongly connected components, each after all those that it leads to.
pub fn components(edges: &Edges) -> Vec<Vec<usize>> {
    let mut graph = DiGraph::<(), ()>::with_capacity(edges.len(), edges.len());
    edges.iter().for_each(|_| _ = graph.add_node(()));
    for (node, successors) in edges.iter().enumerate() {
        for &successor in successors {
            graph.add_edge(NodeIndex::new(node), NodeIndex::new(successor), ());
        }
    }
    let components = petgraph::algo::kosaraju_scc(&graph).into_iter();
    components.map(|nodes| nodes.into_iter().map(NodeIndex::index).collect()).collect()
}

pub fn is_cycle(edges: &Edges, component: &[usize]) -> bool {
    component.len() > 1 || edges[component[0]].contains(&component[0])
}

/// A depth-first search: nodes in the order of their first visit and of their last, and parents.
pub struct Search {
    pub preorder: Vec<usize>,
    pub postorder: Vec<usize>,
    parent: Vec<usize>,
}

pub fn search(edges: &Edges, root: usize) -> Search {
    let mut found =
        Search { preorder: vec![root], postorder: Vec::new(), parent: vec![usize::MAX; edges.len()] };
    found.parent[root] = root;
    let mut path = vec![(root, edges[root].iter())];
    while let Some((node, successors)) = path.last_mut() {
        let node = *node;
        if let Some(&next) = successors.find(|&&next| found.parent[next] == usize::MAX) {
            found.parent[next] = node;
            found.preorder.push(next);
            path.push((next, edges[next].iter()));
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
pub fn dominators(edges: &Edges, root: usize) -> Vec<Option<usize>> {
    let Search { preorder, parent, .. } = search(edges, root);
    let predecessors = predecessors(edges);
    let mut number = vec![usize::MAX; edges.len()];
    preorder.iter().enumerate().for_each(|(index, &node)| number[node] = index);

    // From here on a node is its number in the preorder.
    let count = preorder.len();
    let mut forest =
        Forest { ancestor: vec![None; count], label: (0..count).collect(), semi: (0..count).collect() };
    let mut dominator = vec![0; count];
    let mut bucket = vec![Vec::new(); count];
    for node in (1..count).rev() {
        for &predecessor in predecessors[preorder[node]].iter().filter(|&&p| number[p] != usize::MAX) {
            let best = forest.evaluate(number[predecessor]);
            forest.semi[node] = forest.semi[node].min(forest.semi[best]);
        }
        let above = number[parent[preorder[node]]];
        bucket[forest.semi[node]].push(node);
        forest.ancestor[node] = Some(above);
        for waiting in std::mem::take(&mut bucket[above]) {
            let best = forest.evaluate(waiting);
            dominator[waiting] = if forest.semi[best] < forest.semi[waiting] { best } else { above };
        }
    }
    let mut result = vec![None; edges.len()];
    for node in 1..count {
        if dominator[node] != forest.semi[node] {
            dominator[node] = dominator[dominator[node]];
        }
        result[preorder[node]] = Some(preorder[dominator[node]]);
    }
    result
}

struct Forest {
    ancestor: Vec<Option<usize>>,
    label: Vec<usize>,
    semi: Vec<usize>,
}

impl Forest {
    /// The node of least semidominator on the way to the root, which is shortened as it is walked.
    fn evaluate(&mut self, node: usize) -> usize {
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
            for (node, found) in dominators(&edges, 0).into_iter().enumerate() {
                prop_assert_eq!(found, expected.immediate_dominator(NodeIndex::new(node)).map(NodeIndex::index));
            }
        }
    }
}
