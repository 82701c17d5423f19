//! Rewrites two habits of BASIC as Rust has them: a default that a test overrides, and a row of
//! tests on one number.

use super::tree::{Arm, Body, Node};
use crate::ir::{Expr, Home, Op, Relation, Type, Unit};

const FEWEST_ARMS: usize = 3;

pub fn apply(unit: &Unit, body: Body) -> Body {
    let mut out: Body = Vec::with_capacity(body.len());
    for node in body {
        let mut node = as_match(&node).unwrap_or(node);
        for inner in node.bodies_mut() {
            *inner = apply(unit, std::mem::take(inner));
        }

        if let Some(default) = out.pop_if(|before| is_overridden(unit, before, &node))
            && let Node::If { otherwise, .. } = &mut node
        {
            otherwise.push(default);
        }
        out.push(node);
    }
    out
}

/// Whether these are `x = a; if c { x = b }`, where the first can become the `else`.
fn is_overridden(unit: &Unit, first: &Node, second: &Node) -> bool {
    let (Node::Do(default), Node::If { condition, then, otherwise }) = (first, second) else { return false };
    let (Some((variable, default)), [Node::Do(other)], []) =
        (default.assignment(), &then[..], &otherwise[..])
    else {
        return false;
    };

    let is_local = matches!(unit[variable].home, Home::Local { .. }) && !unit[variable].shared;
    let default_can_wait = default.is_constant() || (default.variable().is_some() && condition.is_inert());
    let overrides =
        other.assignment().is_some_and(|(assigned, value)| assigned == variable && !value.mentions(variable));
    is_local && default_can_wait && overrides && !condition.mentions(variable)
}

/// `if n == 1 {..} else if n == 2 || n == 3 {..} else if ..` as a `match`.
fn as_match(mut node: &Node) -> Option<Node> {
    let Node::If { condition, .. } = node else { return None };
    let selector = cases(condition)?.0;

    let (mut arms, mut default): (Vec<(Vec<i64>, &Body)>, &[Node]) = (Vec::new(), &[]);
    while let Node::If { condition, then, otherwise } = node
        && let Some((tested, values)) = cases(condition)
        && tested.same_as(selector)
        && !arms.iter().any(|(earlier, _)| earlier.iter().any(|value| values.contains(value)))
    {
        arms.push((values, then));
        default = otherwise;
        let [next] = default else { break };
        node = next;
    }

    (arms.len() >= FEWEST_ARMS).then(|| {
        let arms = arms.into_iter().map(|(values, body)| Arm { values, body: body.clone() });
        let default = Arm { values: Vec::new(), body: default.to_vec() };
        Node::Match { selector: selector.clone(), arms: arms.chain([default]).collect() }
    })
}

/// The integer that a condition tests, and the values for which it holds.
fn cases(condition: &Expr) -> Option<(&Expr, Vec<i64>)> {
    match (&condition.op, &condition.args[..]) {
        (Op::Compare(Relation::Equal), [tested, Expr { op: Op::Integer(value), .. }]) => {
            let fits = tested.ty == Type::Integer && tested.is_inert() && i32::try_from(*value).is_ok();
            fits.then(|| (tested, vec![*value]))
        }
        (Op::Logic { and: false, .. }, [left, right]) => {
            let ((tested, first), (other, second)) = (cases(left)?, cases(right)?);
            (tested.same_as(other) && !first.iter().any(|value| second.contains(value)))
                .then(|| (tested, [first, second].concat()))
        }
        _ => None,
    }
}
