//! Finds the FOR loops that can be Rust `for` loops.
//!
//! `lower` spells every FOR out as assignments and a test:
//!
//! ```text
//! start:  limit = N; I = 1
//! head:   if within(I, limit, 1) go to body, else to done
//! body:   ...
//! latch:  I = I + 1; go to head
//! ```
//!
//! A loop is *steady* if it is entered only through its FOR and nothing but its one NEXT changes its
//! variable, limit and step. It is *counted* if, besides, nobody reads the variable after the last
//! pass. Then `start` ends in an `Op::Count`, and the body begins by copying the counter to `I`.

use super::evaluate::{exact_limit, unwrapped};
use super::liveness::Liveness;
use super::usage::Usage;
use crate::digraph::{Digraph, Edges};
use crate::ir::{Access, BlockId, Exit, Expr, Op, Operator, Scope, Type, Unit, VarId};
use std::collections::HashSet;

pub struct Steady {
    variable: VarId,
    start: BlockId,
    head: BlockId,
    latch: BlockId,
}

pub fn find(unit: &mut Unit, usage: &Usage) -> Vec<Steady> {
    let mut predecessors = unit.per_block(Edges::new());
    for (_, block) in usage.all_blocks() {
        for next in unit[block].exit.successors() {
            predecessors[next].push(block);
        }
    }

    let loops: Vec<Steady> =
        usage.all_blocks().filter_map(|(_, head)| steady(unit, usage, &predecessors, head)).collect();
    for found in &loops {
        unit[found.head].exit.operands_mut()[0].op = Op::Within { steady: true };
    }
    loops
}

fn steady(unit: &Unit, usage: &Usage, predecessors: &Digraph<BlockId>, head: BlockId) -> Option<Steady> {
    let Exit::Branch { condition: test, no: done, .. } = &unit[head].exit else { return None };
    let (Op::Within { .. }, [tested, _, step]) = (&test.op, &test.args[..]) else { return None };
    let variable = unwrapped(tested).variable().filter(|&variable| usage.is_tracked(variable))?;
    // Predecessors are in layout order, so the way in comes before the way round.
    let (&[start, latch], []) = (&predecessors[head][..], &unit[head].statements[..]) else { return None };

    let last_value = |block: BlockId| {
        let (assigned, value) = unit[block].statements.last()?.assignment()?;
        (assigned == variable && matches!(unit[block].exit, Exit::Goto(_))).then_some(value)
    };
    last_value(start)?;
    let increment = unwrapped(last_value(latch)?);
    let adds_step = matches!(increment.op, Op::Arithmetic { operator: Operator::Add, .. })
        && unwrapped(&increment.args[0]).variable() == Some(variable)
        && increment.args[1].same_as(step);

    let mut watched = vec![variable];
    for operand in &test.args[1..] {
        operand.accesses(&mut |holder, _| watched.push(holder));
    }
    let found = Steady { variable, start, head, latch };
    let body = body_blocks(unit, predecessors, &found, *done)?;
    let changes: usize = body.iter().map(|&block| count_changes(unit, usage, block, &watched)).sum();
    (adds_step && changes == 1).then_some(found)
}

/// The blocks between head and latch. `None` if the latch can be reached without passing the head.
fn body_blocks(
    unit: &Unit,
    predecessors: &Digraph<BlockId>,
    found: &Steady,
    done: BlockId,
) -> Option<HashSet<BlockId>> {
    let mut body = HashSet::new();
    let mut pending = vec![found.latch];
    while let Some(block) = pending.pop() {
        if block == found.start || block == done || unit.routines.iter().any(|routine| routine.entry == block)
        {
            return None;
        }
        if block != found.head && body.insert(block) {
            pending.extend(&predecessors[block]);
        }
    }
    Some(body)
}

/// How often the block, or a subroutine that it calls, may change one of the variables.
fn count_changes(unit: &Unit, usage: &Usage, block: BlockId, variables: &[VarId]) -> usize {
    let mut changes = 0;
    unit[block].accesses(&mut |variable, access| {
        if access != Access::Read && variables.contains(&variable) {
            changes += 1;
        }
    });
    if let Exit::Call(call) = &unit[block].exit {
        changes += variables.iter().filter(|&&variable| usage.may_write(call.routine, variable)).count();
    }
    changes
}

/// Makes counted loops of those that allow it. The ranges must be known.
pub fn count(unit: &mut Unit, live: &Liveness, loops: Vec<Steady>) {
    for found in loops {
        make_counted(unit, live, &found);
    }
}

fn make_counted(unit: &mut Unit, live: &Liveness, &Steady { variable, start, head, latch }: &Steady) {
    let Exit::Branch { condition: test, yes: body, no: done } = unit[head].exit.clone() else { return };
    let Some(increment) = unit[latch].statements.last().map(|assignment| assignment.args[1].clone()) else {
        return;
    };

    // The counter must take the values that NEXT would give: by the same addition, or as exact integers.
    let sum = unwrapped(&increment);
    let is_plain_sum = increment.op == sum.op && sum.ty.number().is_some_and(|number| number.is_native());
    let is_exact_sum = sum.range.is_whole_up_to(exact_limit(&increment));
    let is_read_later = |id: &VarId| live.at(Liveness::start(done)).contains(id);
    if !(is_plain_sum || is_exact_sum) || is_read_later(&variable) {
        return;
    }

    unit[latch].statements.pop();
    let Some(mut first_assignment) = unit[start].statements.pop() else { return };

    // The test's operands become those of the count, with the first value in place of the variable.
    let holders: Vec<VarId> = test.args[1..].iter().filter_map(Expr::variable).collect();
    let mut operands = test.args;
    let (ty, range) = (operands[0].ty.clone(), *operands[0].range);
    operands[0] = replacing_core(&operands[0], first_assignment.args.remove(1));
    if !is_plain_sum && let Some(inner) = operands[0].args.first() {
        operands[0].range = inner.range.clone();
    }
    for holder in holders.into_iter().rev().filter(|holder| !is_read_later(holder)) {
        inline_holder(unit, start, holder, &mut operands);
    }

    let (name, line) = (unit[variable].name.clone(), unit[head].line);
    let counter = unit.add_hidden(&name, ty, Scope::Temporary);
    let count = Expr::new(Op::Count(counter), operands.into(), Type::Unit).in_range(range).on_line(line);
    unit[start].statements.push(count);

    let mut current = replacing_core(&increment, unit.read(counter).in_range(range));
    current.walk_mut(&mut |part| part.range = range.shared());
    let copy = unit.assign(variable, current).on_line(line);
    let body = unit.add_beside(head, vec![copy], Exit::Goto(body));
    unit[head].exit = Exit::Counted { counter, body, done };
}

/// `wrapped` with `core` inside its conversions.
fn replacing_core(wrapped: &Expr, core: Expr) -> Expr {
    if std::ptr::eq(unwrapped(wrapped), wrapped) {
        return core;
    }
    Expr { args: [replacing_core(&wrapped.args[0], core)].into(), ..wrapped.clone() }
}

/// Puts a limit or step that was just saved in `holder` where it is used, if the order cannot show.
fn inline_holder(unit: &mut Unit, start: BlockId, holder: VarId, operands: &mut [Expr]) {
    let Some((assigned, value)) = unit[start].statements.last().and_then(Expr::assignment) else { return };

    let order_shows = |other: &Expr| {
        let is_safe_from_value = other.is_constant() || other.variable().is_some_and(|id| unit[id].hidden);
        let effects_cross = other.has_effect() || (value.has_effect() && !is_safe_from_value);
        let checks_cross = (other.has_element() && value.relies_on_order())
            || (value.has_element() && other.relies_on_order());
        effects_cross || checks_cross
    };
    if assigned != holder || !unit[holder].hidden || operands.iter().any(order_shows) {
        return;
    }

    for operand in operands.iter_mut().filter(|operand| operand.variable() == Some(holder)) {
        *operand = value.clone();
    }
    unit[start].statements.pop();
}
