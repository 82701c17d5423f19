//! Merges consecutive tests that share a destination into one `&&` or `||`.

use crate::ir::{BlockId, Exit, Expr, Op, Region, Relation, RoutineId, SwitchKind, Type, Unit};
use std::collections::HashMap;

/// More comparisons than this in one condition are harder to read than two tests.
const MOST_TERMS: usize = 8;

pub fn merge(unit: &mut Unit, routine: RoutineId) {
    let blocks = Region::of_routine(unit, routine);
    blocks.iter().for_each(|&block| test_single_case(unit, block));
    blocks.iter().for_each(|&block| test_single_escape(&mut unit[block].exit));
    let mut ways_in = HashMap::new();
    blocks
        .iter()
        .flat_map(|&block| unit[block].exit.successors())
        .for_each(|next| *ways_in.entry(next).or_insert(0) += 1);
    let mut merged = true;
    while std::mem::take(&mut merged) {
        for &block in &blocks {
            let Exit::Branch { condition, yes, no } = &unit[block].exit else { continue };
            let found =
                [(*no, *yes, false), (*yes, *no, true)].into_iter().find_map(|(second, shared, on_yes)| {
                    let Exit::Branch { condition: other, yes, no } = &unit[second].exit else { return None };
                    let fits = second != block
                        && ways_in[&second] == 1
                        && unit[second].statements.is_empty()
                        && (*yes == shared) != (*no == shared)
                        && terms(condition) + terms(other) <= MOST_TERMS;
                    let first = || if on_yes { condition.clone().inverted() } else { condition.clone() };
                    let (other, rest) =
                        if *yes == shared { (other.clone(), *no) } else { (other.clone().inverted(), *yes) };
                    fits.then(|| {
                        (
                            second,
                            shared,
                            Exit::Branch {
                                condition: Expr::logic(false, first(), other),
                                yes: shared,
                                no: rest,
                            },
                        )
                    })
                });
            if let Some((second, shared, exit)) = found {
                unit[block].exit = exit;
                unit[second].discard();
                ways_in.entry(shared).and_modify(|ways| *ways -= 1);
                merged = true;
            }
        }
    }
}

/// A `match` that picks out one value is an `if`.
fn test_single_case(unit: &mut Unit, block: BlockId) {
    let Exit::Switch(switch) = &mut unit[block].exit else { return };
    let (default, kind) = (switch.default, switch.kind);
    switch.cases.retain(|case| case.1 != default);
    let (value, yes) = match switch.cases[..] {
        [] => (0, default),
        [only] => only,
        _ => return,
    };
    let selector = switch.selector.take();
    let value = if kind == SwitchKind::Outcome { unit.outcome(value) } else { Expr::whole(value) };
    unit[block].exit =
        Exit::Branch { condition: Expr::compare(Relation::Equal, selector, value), yes, no: default };
}

/// A GOSUB that can leave for just one other place is a test.
fn test_single_escape(exit: &mut Exit) {
    let Exit::Call(call) = exit else { return };
    let mut elsewhere = call.escapes.iter().filter(|escape| escape.1 != call.next);
    let (Some(&(line, yes)), None) = (elsewhere.next(), elsewhere.next()) else { return };
    let gosub = Expr::new(Op::Function(call.routine), std::mem::take(&mut call.args), Type::Unit);
    let jumped = Expr::new(Op::Jumped, vec![gosub], Type::Handle("_"));
    let condition = Expr::compare(Relation::Equal, jumped, Expr::symbol(format!("Some({line})")));
    *exit = Exit::Branch { condition: condition.on_line(call.line), yes, no: call.next };
}

fn terms(condition: &Expr) -> usize {
    match condition.op {
        Op::Logic { .. } => condition.args.iter().map(terms).sum(),
        // A guarded statement is too long to stand in a chain of conditions.
        _ if condition.any(&mut |part| matches!(part.op, Op::Closure(_))) => MOST_TERMS / 2,
        _ => 1,
    }
}
