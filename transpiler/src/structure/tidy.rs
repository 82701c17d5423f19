//! Replaces jumps by the shapes that a person would write.
//!
//! Each body is tidied knowing its *tail*: the jumps that do the same as falling off its end. At the
//! end of a loop's body that is `continue`, and at the end of a labelled block the `break` from it.
//!
//! ```text
//! 'to_30: {                      'to_30: {
//!     if a { break 'to_30; }         if a { break 'to_30; }      if !a {
//!     f();                    ->     f();                    ->      f();
//!     break 'to_30;              }                               }
//! }
//! ```
//!
//! The second `break` is in the tail, so it goes. The first goes when what follows it has moved into an `else`.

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
    // A final jump is dropped if it is in the tail. Otherwise it is the tail of the node before it.
    let mut final_jump = None;
    if let Some(&Node::Jump(jump)) = body.last() {
        body.pop();
        final_jump = Some(jump).filter(|jump| !tail.contains(jump));
    }
    let last_tail = if final_jump.is_some() { final_jump.as_slice() } else { tail };

    let count = body.len();
    let mut tidied = Vec::with_capacity(count);
    for (index, node) in body.into_iter().enumerate() {
        tidy_node(node, if index + 1 == count { last_tail } else { &[] }, &mut tidied);
    }
    use_else_for_short_rest(&mut tidied, last_tail);

    if let Some(jump) = final_jump
        && !tidied.last().is_some_and(Node::diverges)
    {
        tidied.push(Node::Jump(jump));
    }
    tidied
}

fn tidy_node(node: Node, tail: &[Jump], out: &mut Body) {
    match node {
        Node::Block { label, body } => block(label, body, tail, out),
        Node::Loop { label, kind, body } => looping(label, kind, body, tail, out),
        Node::Return(result) => returning(result, out),
        Node::If { condition, then, otherwise } => {
            conditional(condition, sequence(then, tail), sequence(otherwise, tail), out)
        }
        mut node => {
            for body in node.bodies_mut() {
                *body = sequence(std::mem::take(body), tail);
            }
            out.push(node);
        }
    }
}

/// `x = value; return x` becomes `return value`. What a routine returns is a local, so nothing else reads `x`.
fn returning(mut result: Expr, out: &mut Body) {
    if let Some(Node::Do(last)) = out.last()
        && let Some((variable, value)) = last.assignment()
        && result.variable() == Some(variable)
    {
        result = value.clone();
        out.pop();
    }
    out.push(Node::Return(result));
}

fn block(label: Label, mut body: Body, tail: &[Jump], out: &mut Body) {
    let leave = Jump::Break(label);
    // One label is enough where two blocks end together.
    if let Some(&Jump::Break(outer)) = tail.last()
        && !outer.of_loop
    {
        replace_jumps(&mut body, &[leave], Jump::Break(outer), Depth::IntoLoops);
    }

    let inner_tail = [tail, &[leave]].concat();
    body = sequence(body, &inner_tail);
    if body.iter().any(|node| node.has_jump(leave)) {
        if nesting_to_remove(&body, leave, 0).is_some_and(|nesting| nesting <= MOST_EXTRA_NESTING) {
            body = sequence(use_else(body, leave), &inner_tail);
        } else if let Some(&simple @ (Jump::Return | Jump::Continue(_) | Jump::Break(_))) = tail.last() {
            replace_jumps(&mut body, &[leave], simple, Depth::IntoLoops);
        }
    }

    // The label covers no more than it must.
    let Some(first_use) = body.iter().position(|node| node.has_jump(leave)) else {
        return out.append(&mut body);
    };
    out.extend(body.drain(..first_use));
    out.push(Node::Block { label, body });
}

/// How much deeper [`use_else`] nests the body, or `None` if it cannot remove every `leave`.
///
/// `chain` counts the branches that lie around the body.
fn nesting_to_remove(body: &[Node], leave: Jump, chain: usize) -> Option<usize> {
    let Some(position) = body.iter().position(|node| node.has_jump(leave)) else { return Some(0) };
    let (node, rest) = (&body[position], &body[position + 1..]);
    let open = match node {
        _ if chain > LONGEST_CHAIN => return None,
        Node::Jump(_) => return Some(0),
        Node::If { .. } | Node::Match { .. } if rest.is_empty() => None,
        Node::If { .. } | Node::Match { .. } => Some(only_open_branch(node)?),
        _ => return None,
    };

    let mut deepest = 0;
    for (index, branch) in node.bodies().into_iter().enumerate() {
        let nesting = if open == Some(index) {
            // The rest moves into this branch. If that starts with the next test, it is only an `else if`.
            let joined: Body = branch.iter().chain(rest).map(|node| skeleton(node, leave)).collect();
            let is_else_if = matches!(joined.first(), Some(Node::If { .. })) && joined[0].has_jump(leave);
            nesting_to_remove(&joined, leave, chain + 1)? + if is_else_if { 0 } else { 1 }
        } else {
            nesting_to_remove(branch, leave, chain + 1)?
        };
        deepest = deepest.max(nesting);
    }
    Some(deepest)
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

    for inner in body[position].bodies_mut() {
        *inner = use_else(std::mem::take(inner), leave);
    }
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

    let mut rest_length = 0;
    for node in body[position + 1..].iter().take(SHORT_REST + 1) {
        node.walk(&mut |_| rest_length += 1);
    }

    // A row of guards becomes `else if` as a whole, and only if none of them would be left empty.
    let row_length = body[..=position].iter().rev().take_while(|node| is_guard(node)).count();
    let row = position + 1 - row_length..=position;
    let has_bare_guard = body[row.clone()].iter().any(|guard| guarded_jump(guard).is_some());
    if rest_length > SHORT_REST || row_length > LONGEST_CHAIN || (row_length > 1 && has_bare_guard) {
        return;
    }

    for position in row.rev() {
        let rest = body.split_off(position + 1);
        if let Some(Node::If { condition, mut then, .. }) = body.pop() {
            then.pop();
            conditional(condition, then, rest, body);
        }
    }
}

fn conditional(mut condition: Expr, mut then: Body, mut otherwise: Body, out: &mut Body) {
    if reads_better_swapped(&condition, &then, &otherwise) {
        (condition, then, otherwise) = (condition.inverted(), otherwise, then);
    }

    // `if a { if b { .. } }` is `if a && b { .. }`.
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

fn reads_better_swapped(condition: &Expr, then: &Body, otherwise: &Body) -> bool {
    let is_lone_if = |body: &Body| matches!(body[..], [Node::If { .. }]);
    if then.is_empty() || otherwise.is_empty() {
        return !otherwise.is_empty();
    }
    // A lone `if` belongs after the `else`.
    if is_lone_if(then) || is_lone_if(otherwise) {
        return !is_lone_if(otherwise);
    }

    // Between two short branches, a plain `==` counts for more than the order of the source.
    let is_short = |body: &Body| body.len() <= 2 && body.iter().all(|node| matches!(node, Node::Do(_)));
    if let Op::Compare(relation @ (Relation::Equal | Relation::NotEqual)) = condition.op
        && is_short(then)
        && is_short(otherwise)
    {
        return relation == Relation::NotEqual;
    }

    let count = |relation| {
        let mut count = 0;
        condition.walk(&mut |part| count += usize::from(part.op == Op::Compare(relation)));
        count
    };
    match (first_line(then), first_line(otherwise)) {
        (first, second) if first == second => count(Relation::NotEqual) > count(Relation::Equal),
        (Some(first), Some(second)) => first > second,
        _ => false,
    }
}

fn first_line(body: &Body) -> Option<u32> {
    body.first()?.exprs().first().map(|expr| expr.line)
}

fn looping(label: Label, mut kind: LoopKind, mut body: Body, tail: &[Jump], out: &mut Body) {
    let leave = Jump::Break(label);
    let first = body.iter().position(|node| !node.is_comment()).unwrap_or(0);
    let opening_jump = |body: &Body| body.get(first).and_then(guarded_jump);
    let is_bare_loop = matches!(kind, LoopKind::Forever);

    // A jump to where the loop leads anyway is a plain `break`. A `return` is as clear as that, and
    // stays unless the `break` makes the loop a `while`.
    let can_be_while = is_bare_loop && opening_jump(&body).is_some_and(|jump| tail.contains(&jump));
    let mut same_as_leaving = tail.to_vec();
    same_as_leaving.retain(|jump| can_be_while || matches!(jump, Jump::Break(_) | Jump::Continue(_)));
    replace_jumps(&mut body, &same_as_leaving, leave, Depth::OwnLoop);

    // From an inner loop that needs a label, which is worthwhile only to save a labelled block.
    same_as_leaving.retain(|jump| matches!(jump, Jump::Break(block) if !block.of_loop));
    replace_jumps(&mut body, &same_as_leaving, leave, Depth::IntoLoops);

    if is_bare_loop
        && opening_jump(&body) == Some(leave)
        && let Node::If { condition, .. } = body.remove(first)
    {
        out.extend(body.drain(..first));
        kind = LoopKind::While(condition.inverted());
    }

    body = sequence(body, &[Jump::Continue(label)]);
    let mut sequel = Vec::new();
    if matches!(kind, LoopKind::Forever) {
        invert_final_test(label, &mut body);
        sequel = take_sequel(label, &mut body);
    }
    out.push(Node::Loop { label, kind, body });
    out.append(&mut sequel);
}

/// `if again { continue } break` at a loop's end is `if !again { break }`.
fn invert_final_test(label: Label, body: &mut Body) {
    if let [.., guard, Node::Jump(onward)] = &mut body[..]
        && guarded_jump(guard) == Some(Jump::Continue(label))
        && let Node::If { condition, then, .. } = guard
    {
        *condition = condition.take().inverted();
        *then = vec![Node::Jump(*onward)];
        body.pop();
    }
}

/// Takes the end of a loop's body that never goes round again, so that it can follow the loop.
fn take_sequel(label: Label, body: &mut Body) -> Body {
    let leave = Jump::Break(label);
    let Some(last) = body.last().filter(|last| last.diverges()) else { return Vec::new() };
    let end = if last.is_jump(leave) { body.len() - 1 } else { body.len() };
    let Some(last_retry) = body.iter().rposition(|node| node.has_jump(Jump::Continue(label))) else {
        return Vec::new();
    };

    // Any other `break` would now lead into the sequel.
    let has_other_break = body[..end].iter().any(|node| node.has_jump(leave));
    if last_retry + 2 >= body.len() || has_other_break {
        return Vec::new();
    }
    body.truncate(end);
    body.splice(last_retry + 1.., [Node::Jump(leave)]).collect()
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

/// How far down jumps are replaced.
#[derive(Clone, Copy, PartialEq)]
enum Depth {
    OwnLoop,
    IntoLoops,
}

fn replace_jumps(body: &mut Body, old: &[Jump], new: Jump, depth: Depth) {
    if old.is_empty() {
        return;
    }
    for node in body {
        match node {
            Node::Jump(jump) if old.contains(jump) => *jump = new,
            Node::Loop { .. } if depth == Depth::OwnLoop => {}
            _ => {
                for inner in node.bodies_mut() {
                    replace_jumps(inner, old, new, depth);
                }
            }
        }
    }
}
