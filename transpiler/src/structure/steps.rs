//! Counts steps in a program that is a library, so that a session's limits can end any run.
//!
//! To run for ever, a program must take a back edge of its graph, or recurse. Every back edge is
//! the way round some loop of the tree, whether FOR, GOTO, RESUME or a dispatch has made it. So a
//! `tick()` at the start of each loop's body and of each recursive routine is passed again and again.
//!
//! It comes last, so the code has the same shape with and without it.

use super::Structured;
use super::tree::{Body, Node};
use crate::ir::{Expr, Op, RoutineId, common};

/// `is_recursive` if the unit is a SUB that can call itself.
pub fn count_steps(Structured { unit, bodies }: &mut Structured, is_recursive: bool) {
    // For TIME, the program counts them already.
    if unit.exprs().any(|expr| expr.op == Op::Runtime(&common::TICK)) {
        return;
    }

    for routine in unit.routine_ids() {
        let body = &mut bodies[routine];
        let has_loop = tick_in_loops(body);
        let recurses = unit[routine].recursive || (is_recursive && routine == RoutineId::BODY);
        if recurses {
            add_tick(body, unit[unit[routine].entry].line);
        }
        unit[routine].counts_steps = has_loop || recurses;
    }
}

/// Gives whether there was a loop.
fn tick_in_loops(body: &mut Body) -> bool {
    let mut has_loop = false;
    for node in body {
        for inner in node.bodies_mut() {
            has_loop |= tick_in_loops(inner);
        }
        if let Node::Loop { label, body, .. } = node {
            add_tick(body, label.line);
            has_loop = true;
        }
    }
    has_loop
}

/// It goes after the opening remarks, which may be the function's documentation.
fn add_tick(body: &mut Body, line: u32) {
    let is_opening = |node: &&Node| node.is_comment() || matches!(node, Node::Let { value: None, .. });
    let position = body.iter().take_while(is_opening).count();
    body.insert(position, Node::Do(Expr::run(common::TICK, Vec::new()).on_line(line)));
}
