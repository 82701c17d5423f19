//! Where an empty line makes a row of statements easier to read.

use crate::structure::Node;

/// A loop or branch with this many nodes inside it stands apart from its neighbours.
const LARGE_NODE: usize = 4;
/// A paragraph that is at least this long ends where its kind of work does.
const FULL_PARAGRAPH: usize = 6;

/// Which nodes get an empty line above them: remarks, large loops and branches and what follows those,
/// and the start of printing after much computing, or the other way round.
pub fn paragraph_starts(body: &[Node]) -> Vec<bool> {
    let mut starts = vec![false; body.len()];
    let mut start = 0;
    for index in 1..body.len() {
        let (before, node) = (&body[index - 1], &body[index]);
        let changes_work = index - start >= FULL_PARAGRAPH
            && node.bodies().is_empty()
            && before.has_side_effects() != node.has_side_effects()
            && index + 2 < body.len();
        let is_last_jump = matches!(node, Node::Jump(_)) && index + 1 == body.len();

        let mut first = index;
        if is_large(node) {
            // What only leads up to it belongs to it.
            let leads_up =
                |node: &&Node| node.is_comment() || matches!(node, Node::Let { .. }) && !is_large(node);
            first -= body[start..index].iter().rev().take_while(leads_up).count();
            if first == start + 1 && !is_large(&body[start]) {
                first = start;
            }
        } else if before.is_comment()
            || is_last_jump
            || !(node.is_comment() || is_large(before) || changes_work)
        {
            continue;
        }

        starts[first] = first > 0;
        start = first;
    }
    starts
}

fn is_large(node: &Node) -> bool {
    let mut count = 0;
    node.any(&mut |_| {
        count += 1;
        count > LARGE_NODE
    })
}
