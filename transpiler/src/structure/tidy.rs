//! Replaces jumps by the shapes that a person would write.

use super::tree::{Body, Jump, Label, LoopKind, Node};
use crate::ir::{Expr, Op, Relation};

/// An `if` is wrapped around the rest of a loop or function, to save a `continue` or `return`,
/// only if that rest is at most this long.
const SHORT_REST: usize = 6;
/// To save a label, code is nested at most this much deeper.
const MOST_EXTRA_NESTING: usize = 4;
/// Longer chains of `else if` would strain the recursion of every tool that reads them.
const LONGEST_CHAIN: usize = 150;
const PASSES: usize = 3;

pub fn tidy(mut body: Body) -> Body {
    for _ in 0..PASSES {
        body = sequence(body, &[Jump::Return]);
    }
    body
}

/// Tidies a body, falling off whose end does the same as each jump in `tail`.
fn sequence(mut body: Body, tail: &[Jump]) -> Body {
    // A jump that ends the body is what falling off the node before it does, too.
    let final_jump = match body.last() {
        Some(Node::Jump(jump)) => Some(*jump),
        _ => None,
    };
    let mut last_tail = tail.to_vec();
    let mut ending = None;
    if let Some(jump) = final_jump {
        ending = body.pop().filter(|_| !tail.contains(&jump));
        if ending.is_some() {
            last_tail = vec![jump];
        }
    }
    let mut tidied = Vec::with_capacity(body.len());
    let count = body.len();
    for (index, node) in body.into_iter().enumerate() {
        tidy_node(node, if index + 1 == count { &last_tail } else { &[] }, &mut tidied);
    }
    use_else_for_short_rest(&mut tidied, &last_tail);
    if ending.is_some() && !tidied.last().is_some_and(Node::diverges) {
        tidied.extend(ending);
    }
    tidied
}

fn tidy_node(node: Node, tail: &[Jump], out: &mut Body) {
    match node {
        Node::Block { label, body } => block(label, body, tail, out),
        Node::Loop { label, kind, body } => looping(label, kind, body, tail, out),
        // What a routine returns is its own, so nothing else misses the assignment.
        Node::Return(result)
            if result.variable().is_some()
                && out.last().and_then(Node::assigned) == result.variable()
                && matches!(out.last(), Some(Node::Do(_))) =>
        {
            let assignment = out.pop().map(|node| node.exprs()[0].args[1].clone());
            out.extend(assignment.map(Node::Return));
        }
        Node::If { condition, then, otherwise } => {
            conditional(condition, sequence(then, tail), sequence(otherwise, tail), out)
        }
        mut node => {
            node.bodies_mut().into_iter().for_each(|body| *body = sequence(std::mem::take(body), tail));
            out.push(node);
        }
    }
}

fn block(label: Label, mut body: Body, tail: &[Jump], out: &mut Body) {
    let leave = Jump::Break(label);
    if let Some(&outer @ (Jump::Break(_) | Jump::Continue(_))) = tail.last() {
        // One label is enough where two blocks end together.
        if matches!(outer, Jump::Break(outer) if !outer.of_loop) {
            body.iter_mut().for_each(|node| replace_jump(node, &[leave], outer, true));
        }
    }
    let inner_tail = [tail, &[leave]].concat();
    body = sequence(body, &inner_tail);
    if body.iter().any(|node| node.has_jump(leave)) {
        if nesting_to_remove(&body, leave, 0).is_some_and(|nesting| nesting <= MOST_EXTRA_NESTING) {
            body = sequence(use_else(body, leave), &inner_tail);
        } else if let Some(&simple @ (Jump::Return | Jump::Continue(_) | Jump::Break(_))) = tail.last() {
            body.iter_mut().for_each(|node| replace_jump(node, &[leave], simple, true));
        }
    }
    let Some(first_use) = body.iter().position(|node| node.has_jump(leave)) else {
        return out.append(&mut body);
    };
    out.extend(body.drain(..first_use));
    out.push(Node::Block { label, body });
}

/// How much deeper [`use_else`] nests the body, or `None` if it cannot remove every `leave`.
fn nesting_to_remove(body: &[Node], leave: Jump, chain: usize) -> Option<usize> {
    let Some(position) = body.iter().position(|node| node.has_jump(leave)) else { return Some(0) };
    let (node, rest) = (&body[position], &body[position + 1..]);
    match node {
        _ if chain > LONGEST_CHAIN => None,
        Node::Jump(_) => Some(0),
        Node::Loop { .. } | Node::Block { .. } if rest.is_empty() => None,
        Node::If { .. } | Node::Match { .. } if rest.is_empty() => node
            .bodies()
            .into_iter()
            .try_fold(0, |deepest, body| Some(deepest.max(nesting_to_remove(body, leave, chain + 1)?))),
        Node::If { .. } | Node::Match { .. } => {
            let open = only_open_branch(node)?;
            let joined: Body =
                node.bodies()[open].iter().chain(rest).map(|node| skeleton(node, leave)).collect();
            let others = node.bodies().into_iter().enumerate().filter(|(index, _)| *index != open);
            let others = others
                .map(|(_, body)| nesting_to_remove(body, leave, chain + 1))
                .try_fold(0, |a, b| Some(b?.max(a)))?;
            let continues_chain =
                matches!(joined.first(), Some(Node::If { .. })) && joined[0].has_jump(leave);
            Some(others.max(nesting_to_remove(&joined, leave, chain + 1)? + usize::from(!continues_chain)))
        }
        _ => None,
    }
}

/// A copy for [`nesting_to_remove`] to look at, without the parts that do not matter to it.
fn skeleton(node: &Node, leave: Jump) -> Node {
    match node {
        _ if node.has_jump(leave) => node.clone(),
        _ if node.diverges() => Node::Jump(Jump::End),
        _ => Node::Do(Expr::bool(true)),
    }
}

/// The one branch of an `if` or `match` from which control goes on, if just one does.
fn only_open_branch(node: &Node) -> Option<usize> {
    let bodies = node.bodies();
    let mut open = (0..bodies.len()).filter(|&index| !bodies[index].last().is_some_and(Node::diverges));
    open.next().filter(|_| open.next().is_none())
}

/// Moves what comes after a conditional `leave` into the branch that does not take it.
fn use_else(mut body: Body, leave: Jump) -> Body {
    let Some(position) = body.iter().position(|node| node.has_jump(leave)) else { return body };
    if position + 1 < body.len() {
        let Some(open) = only_open_branch(&body[position]) else { return body };
        let mut rest = body.split_off(position + 1);
        body[position].bodies_mut()[open].append(&mut rest);
    }
    body[position].bodies_mut().into_iter().for_each(|inner| *inner = use_else(std::mem::take(inner), leave));
    body
}

/// `if c { continue } a; b` at a loop's end reads better as `if !c { a; b }`.
fn use_else_for_short_rest(body: &mut Body, tail: &[Jump]) {
    let is_guard = |node: &Node| match node {
        Node::If { then, otherwise, .. } => {
            otherwise.is_empty() && matches!(then.last(), Some(Node::Jump(jump)) if tail.contains(jump))
        }
        _ => false,
    };
    let Some(position) = body.iter().rposition(is_guard) else { return };
    let mut length = 0;
    body[position + 1..].iter().take(SHORT_REST + 1).for_each(|node| node.walk(&mut |_| length += 1));
    // A row of guards becomes `else if` as a whole, or not at all.
    let row = body[..=position].iter().rev().take_while(|node| is_guard(node)).count();
    let all_act = || body[position + 1 - row..=position].iter().all(|guard| guarded_jump(guard).is_none());
    if length > SHORT_REST || row > LONGEST_CHAIN || (row > 1 && !all_act()) {
        return;
    }
    for position in (position + 1 - row..=position).rev() {
        let rest = body.split_off(position + 1);
        if let Some(Node::If { condition, mut then, .. }) = body.pop() {
            then.pop();
            conditional(condition, then, rest, body);
        }
    }
}

fn conditional(mut condition: Expr, mut then: Body, mut otherwise: Body, out: &mut Body) {
    let is_chain = |body: &Body| matches!(body[..], [Node::If { .. }]);
    let comes_later =
        first_line(&then).zip(first_line(&otherwise)).is_some_and(|(then, otherwise)| then > otherwise);
    let count = |relation| {
        let mut count = 0;
        condition.walk(&mut |part| count += usize::from(part.op == Op::Compare(relation)));
        count
    };
    let is_put_negatively =
        first_line(&then) == first_line(&otherwise) && count(Relation::NotEqual) > count(Relation::Equal);
    // Between two short branches, a plain `==` counts for more than the order of the source.
    let is_short = |body: &Body| body.len() <= 2 && body.iter().all(|node| matches!(node, Node::Do(_)));
    let reads_backward = match condition.op {
        Op::Compare(relation @ (Relation::Equal | Relation::NotEqual))
            if is_short(&then) && is_short(&otherwise) =>
        {
            relation == Relation::NotEqual
        }
        _ => comes_later || is_put_negatively,
    };
    let swap = then.is_empty()
        || (reads_backward && !is_chain(&otherwise))
        || (is_chain(&then) && !otherwise.is_empty() && !is_chain(&otherwise));
    if swap && !otherwise.is_empty() {
        (condition, then, otherwise) = (condition.inverted(), otherwise, then);
    }
    if otherwise.is_empty()
        && let [Node::If { otherwise: inner_otherwise, .. }] = &then[..]
        && inner_otherwise.is_empty()
        && let Some(Node::If { condition: inner, then: inner_then, .. }) = then.pop()
    {
        (condition, then) = (Expr::logic(true, condition, inner), inner_then);
    }
    if !then.is_empty() || !condition.is_inert() {
        out.push(Node::If { condition, then, otherwise });
    }
}

fn first_line(body: &Body) -> Option<u32> {
    body.first()?.exprs().first().map(|expr| expr.line)
}

fn looping(label: Label, mut kind: LoopKind, mut body: Body, tail: &[Jump], out: &mut Body) {
    let leave = Jump::Break(label);
    // A plain `return` is as clear as a `break`, unless the `break` makes the loop a `while`.
    let first = body.iter().position(|node| !node.is_comment()).unwrap_or(0);
    let tests_first = matches!(kind, LoopKind::Forever)
        && body.get(first).and_then(guarded_jump).is_some_and(|jump| tail.contains(&jump));
    let replaced: Vec<Jump> = tail
        .iter()
        .copied()
        .filter(|jump| tests_first || matches!(jump, Jump::Break(_) | Jump::Continue(_)))
        .collect();
    body.iter_mut().for_each(|node| replace_jump(node, &replaced, leave, false));
    let blocks: Vec<Jump> =
        replaced.into_iter().filter(|jump| matches!(jump, Jump::Break(block) if !block.of_loop)).collect();
    body.iter_mut().for_each(|node| replace_jump(node, &blocks, leave, true));

    if matches!(kind, LoopKind::Forever)
        && body.get(first).and_then(guarded_jump) == Some(leave)
        && let Node::If { condition, .. } = body.remove(first)
    {
        out.extend(body.drain(..first));
        kind = LoopKind::While(condition.inverted());
    }
    body = sequence(body, &[Jump::Continue(label)]);
    if let (LoopKind::Forever, [.., guard, Node::Jump(onward)]) = (&kind, &mut body[..])
        && guarded_jump(guard) == Some(Jump::Continue(label))
        && let Node::If { condition, then, .. } = guard
    {
        (*condition, *then) = (condition.take().inverted(), vec![Node::Jump(*onward)]);
        body.pop();
    }
    let mut sequel =
        if matches!(kind, LoopKind::Forever) { take_sequel(label, &mut body) } else { Vec::new() };
    out.push(Node::Loop { label, kind, body });
    out.append(&mut sequel);
}

/// Takes the end of a loop's body that never goes round again, so that it can follow the loop.
fn take_sequel(label: Label, body: &mut Body) -> Body {
    let leave = Jump::Break(label);
    let end = body.len() - usize::from(matches!(body.last(), Some(Node::Jump(jump)) if *jump == leave));
    let last_retry = || body.iter().rposition(|node| node.has_jump(Jump::Continue(label)));
    match body.last().is_some_and(Node::diverges).then(last_retry).flatten() {
        Some(last) if last + 2 < body.len() && !body[..end].iter().any(|node| node.has_jump(leave)) => {
            body.truncate(end);
            body.splice(last + 1.., [Node::Jump(leave)]).collect()
        }
        _ => Vec::new(),
    }
}

/// The jump of an `if` that does nothing else.
fn guarded_jump(node: &Node) -> Option<Jump> {
    match node {
        Node::If { then, otherwise, .. } if let ([Node::Jump(jump)], []) = (&then[..], &otherwise[..]) => {
            Some(*jump)
        }
        _ => None,
    }
}

fn replace_jump(node: &mut Node, old: &[Jump], new: Jump, in_loops: bool) {
    match node {
        Node::Jump(jump) if old.contains(jump) => *jump = new,
        Node::Loop { .. } if !in_loops => {}
        _ if old.is_empty() => {}
        _ => {
            node.bodies_mut().into_iter().flatten().for_each(|inner| replace_jump(inner, old, new, in_loops))
        }
    }
}
