//! Finds the FOR loops that can be Rust `for` loops.
//!
//! `lower` spells every FOR out as assignments and a test. A loop is *steady* if it is entered
//! only through its FOR and nothing but its one NEXT changes its variable, limit and step. It is
//! *counted* if, besides, nobody reads the variable after the last pass.

use super::evaluate::{exact_limit, unwrapped};
use super::liveness::Liveness;
use super::usage::Usage;
use crate::ir::{Access, BlockId, Exit, Expr, Op, Operator, Scope, Unit, VarId};
use std::collections::HashSet;

pub struct Steady {
    variable: VarId,
    start: BlockId,
    head: BlockId,
    latch: BlockId,
}

pub fn find(unit: &mut Unit, usage: &Usage) -> Vec<Steady> {
    let mut predecessors = vec![Vec::new(); unit.blocks.len()];
    for (_, block) in usage.all_blocks() {
        unit[block].exit.successors().into_iter().for_each(|next| predecessors[next.0].push(block));
    }
    let loops: Vec<Steady> =
        usage.all_blocks().filter_map(|(_, head)| steady(unit, usage, &predecessors, head)).collect();
    for found in &loops {
        unit[found.head].exit.operands_mut()[0].op = Op::Within { steady: true };
    }
    loops
}

fn steady(unit: &Unit, usage: &Usage, predecessors: &[Vec<BlockId>], head: BlockId) -> Option<Steady> {
    let Exit::Branch { condition: test @ Expr { op: Op::Within { .. }, .. }, no: done, .. } =
        &unit[head].exit
    else {
        return None;
    };
    let variable = unwrapped(&test.args[0]).variable().filter(|variable| usage.tracked[variable.0])?;
    // Predecessors are in layout order, so the way in comes before the way round.
    let (&[start, latch], []) = (&predecessors[head.0][..], &unit[head].statements[..]) else { return None };
    let last_value = |block: BlockId| {
        let (assigned, value) = unit[block].statements.last()?.assignment()?;
        (assigned == variable && matches!(unit[block].exit, Exit::Goto(_))).then_some(value)
    };
    last_value(start)?;
    let increment = unwrapped(last_value(latch)?);
    let steps = matches!(increment.op, Op::Arithmetic { operator: Operator::Add, .. })
        && unwrapped(&increment.args[0]).variable() == Some(variable)
        && increment.args[1].same_as(&test.args[2]);

    let mut fixed = vec![variable];
    test.args[1..].iter().for_each(|operand| operand.accesses(&mut |held, _| fixed.push(held)));
    let mut changes = 0;
    let mut body = HashSet::from([head]);
    let mut pending = vec![latch];
    while let Some(block) = pending.pop() {
        // A way back to the routine's entry is a jump into the loop that passes its FOR by.
        if block == start || block == *done || unit.routines.iter().any(|routine| routine.entry == block) {
            return None;
        }
        if body.insert(block) {
            pending.extend(&predecessors[block.0]);
            for expr in unit[block].exprs() {
                expr.accesses(&mut |used, access| {
                    changes += usize::from(access != Access::Read && fixed.contains(&used))
                });
            }
            if let Exit::Call(call) = &unit[block].exit {
                changes += fixed.iter().filter(|held| usage.written[call.routine.0][held.0]).count();
            }
        }
    }
    (steps && changes == 1).then_some(Steady { variable, start, head, latch })
}

pub fn count(unit: &mut Unit, live: &Liveness, loops: Vec<Steady>) {
    for Steady { variable, start, head, latch } in loops {
        let Exit::Branch { condition: test, yes: body, no: done } = unit[head].exit.clone() else { continue };
        let Some(increment) = unit[latch].statements.last().map(|assignment| assignment.args[1].clone())
        else {
            continue;
        };
        let sum = unwrapped(&increment);
        let plain = increment.op == sum.op && sum.ty.number().is_some_and(|number| number.is_native());
        let exact = sum.range.is_whole_up_to(exact_limit(&increment));
        let holders: Vec<VarId> = test.args[1..].iter().filter_map(Expr::variable).collect();
        let is_read_later = |used: &VarId| live.at(Liveness::start(done)).contains(used);
        if !(plain || exact) || is_read_later(&variable) {
            continue;
        }

        unit[latch].statements.pop();
        let Some(first) = unit[start].statements.pop().map(|mut assignment| assignment.args.remove(1)) else {
            continue;
        };
        let mut operands = test.args;
        let (ty, range) = (operands[0].ty.clone(), operands[0].range);
        operands[0] = replacing_core(&operands[0], first);
        operands[0].range =
            operands[0].args.first().filter(|_| !plain).map_or(operands[0].range, |inner| inner.range);
        for holder in holders.into_iter().rev().filter(|holder| !is_read_later(holder)) {
            inline_holder(unit, start, holder, &mut operands);
        }

        let name = unit[variable].name.clone();
        let counter = unit.add_hidden(&name, ty, Scope::Temporary);
        let line = unit[head].line;
        let mut current = replacing_core(&increment, unit.read(counter).in_range(range));
        current.walk_mut(&mut |part| part.range = range);
        let copy = unit.assign(variable, current).on_line(line);
        unit[start]
            .statements
            .push(Expr::new(Op::Count(counter), operands, Default::default()).in_range(range).on_line(line));
        let body = unit.add_beside(head, vec![copy], Exit::Goto(body));
        unit[head].exit = Exit::Counted { counter, body, done };
    }
}

/// `wrapped` with `core` inside its conversions.
fn replacing_core(wrapped: &Expr, core: Expr) -> Expr {
    if std::ptr::eq(unwrapped(wrapped), wrapped) {
        return core;
    }
    Expr { args: vec![replacing_core(&wrapped.args[0], core)], ..wrapped.clone() }
}

/// Puts a limit or step that was just saved in `holder` where it is used, if the order cannot show.
fn inline_holder(unit: &mut Unit, start: BlockId, holder: VarId, operands: &mut [Expr]) {
    let Some((assigned, value)) = unit[start].statements.last().and_then(Expr::assignment) else { return };
    let crosses_effect = operands.iter().any(|other| {
        other.has_effect() || (value.has_effect() && !other.is_constant() && other.variable().is_none())
    });
    let reads_under_call = value.has_effect()
        && operands.iter().any(|other| other.variable().is_some_and(|used| !unit[used].hidden));
    let crosses_check = operands.iter().any(|other| {
        (other.has_element() && value.relies_on_order()) || (value.has_element() && other.relies_on_order())
    });
    if assigned == holder && !crosses_check && unit[holder].hidden && !crosses_effect && !reads_under_call {
        let value = value.clone();
        unit[start].statements.pop();
        operands
            .iter_mut()
            .filter(|operand| operand.variable() == Some(holder))
            .for_each(|operand| *operand = value.clone());
    }
}
