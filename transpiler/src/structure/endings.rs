//! Saves a label by repeating the few statements that it leads to, where they end in a jump.
//!
//! In `'to_90: { .. break 'to_90; .. } print("BYE"); return`, the `break` becomes `print("BYE"); return`.

use super::tree::{Body, Jump, Node};
use crate::ir::{Expr, Scope, Unit};

/// At most this many statements are written again for one label.
const MOST_REPEATED: usize = 3;

/// Falling off the end of `body` does the same as `tail`.
pub fn repeat(unit: &Unit, body: &mut Body, tail: Option<Jump>) {
    // From the end, so that what a block leads to has lost its own labels.
    for index in (0..body.len()).rev() {
        let (node, rest) = body[index..].split_first_mut().expect("the index is in range");
        let ending = short_ending(unit, rest, tail);
        let inner_tail = match (&*node, ending.as_deref()) {
            (Node::Loop { label, .. }, _) => Some(Jump::Continue(*label)),
            (_, Some([Node::Jump(jump)])) => Some(*jump),
            (Node::Block { label, .. }, _) => Some(Jump::Break(*label)),
            _ => None,
        };
        for inner in node.bodies_mut() {
            repeat(unit, inner, inner_tail);
        }

        let (Node::Block { label, .. }, Some(ending)) = (&*node, ending) else { continue };
        let leave = Jump::Break(*label);
        if node.count_jumps(leave) * (ending.len() - 1) <= MOST_REPEATED {
            replace(node, leave, &ending);
            if node.diverges() {
                body.truncate(index + 1);
            }
        }
    }
}

/// All that happens from `rest` on, if that is a few plain statements and a jump.
fn short_ending(unit: &Unit, rest: &[Node], tail: Option<Jump>) -> Option<Body> {
    let mut ending = Vec::new();
    for node in rest.iter().take(MOST_REPEATED + 1) {
        // A temporary is declared once, and a remark should stand once.
        let mut is_unique = |part: &Expr| {
            part.is_closure()
                || part.is_comment()
                || part.root().is_some_and(|variable| unit[variable].scope == Scope::Temporary)
        };
        if !node.bodies().is_empty() || node.exprs().iter().any(|expr| expr.any(&mut is_unique)) {
            return None;
        }

        ending.push(node.clone());
        if node.diverges() {
            return Some(ending);
        }
    }

    ending.push(Node::Jump(tail.filter(|_| rest.len() <= MOST_REPEATED)?));
    Some(ending)
}

fn replace(node: &mut Node, leave: Jump, ending: &[Node]) {
    for body in node.bodies_mut() {
        for inner in body.iter_mut() {
            replace(inner, leave, ending);
        }
        if body.pop_if(|last| last.is_jump(leave)).is_some() {
            body.extend_from_slice(ending);
        }
    }
}
