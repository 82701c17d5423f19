//! Merges consecutive tests that share a destination into one `&&` or `||`.
//!
//! `10 IF A THEN 90` and `20 IF B THEN 90` become one test, `A || B`, if nothing else leads to line 20.

use crate::ir::{BlockId, Exit, Expr, Op, Region, Relation, RoutineId, SwitchKind, Type, Unit};
use std::collections::HashMap;

/// More comparisons than this in one condition are harder to read than two tests.
const MOST_TERMS: usize = 8;

pub fn merge(unit: &mut Unit, routine: RoutineId) {
    let blocks = Region::of_routine(unit, routine);
    let mut ways_in: HashMap<BlockId, usize> = HashMap::new();
    for &block in &blocks {
        test_single_case(unit, block);
        test_single_escape(&mut unit[block].exit);
        for next in unit[block].exit.successors() {
            *ways_in.entry(next).or_default() += 1;
        }
    }

    let mut has_merged = true;
    while has_merged {
        has_merged = false;
        for &block in &blocks {
            let Some(Merger { second, shared, exit }) = merger(unit, block, &ways_in) else { continue };
            unit[block].exit = exit;
            unit[second].discard();
            ways_in.entry(shared).and_modify(|ways| *ways -= 1);
            has_merged = true;
        }
    }
}

/// One exit that does what a test and the `second` one after it do.
struct Merger {
    second: BlockId,
    /// Where both can lead.
    shared: BlockId,
    exit: Exit,
}

fn merger(unit: &Unit, block: BlockId, ways_in: &HashMap<BlockId, usize>) -> Option<Merger> {
    let Exit::Branch { condition: first_test, yes, no } = &unit[block].exit else { return None };
    for (second, shared, is_shared_on_yes) in [(*no, *yes, true), (*yes, *no, false)] {
        let Exit::Branch { condition: second_test, yes, no } = &unit[second].exit else { continue };
        let is_only_a_test = second != block && ways_in[&second] == 1 && unit[second].statements.is_empty();
        let shares_one_way = (*yes == shared) != (*no == shared);
        if !is_only_a_test || !shares_one_way || terms(first_test) + terms(second_test) > MOST_TERMS {
            continue;
        }

        let toward_shared =
            |test: &Expr, as_it_is: bool| if as_it_is { test.clone() } else { test.clone().inverted() };
        let either = Expr::logic(
            false,
            toward_shared(first_test, is_shared_on_yes),
            toward_shared(second_test, *yes == shared),
        );
        let rest = if *yes == shared { *no } else { *yes };
        return Some(Merger {
            second,
            shared,
            exit: Exit::Branch { condition: Box::new(either), yes: shared, no: rest },
        });
    }
    None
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
    let value = match selector.op {
        Op::Function(section) if kind == SwitchKind::Outcome => Expr::outcome(section, value as usize),
        _ => Expr::whole(value),
    };
    unit[block].exit = Exit::Branch {
        condition: Box::new(Expr::compare(Relation::Equal, selector, value)),
        yes,
        no: default,
    };
}

/// A GOSUB that can leave for just one other place is a test.
fn test_single_escape(exit: &mut Exit) {
    let Exit::Call(call) = exit else { return };
    let mut elsewhere = call.escapes.iter().filter(|escape| escape.1 != call.next);
    let (Some(&(line, yes)), None) = (elsewhere.next(), elsewhere.next()) else { return };

    let gosub = Expr::new(Op::Function(call.routine), std::mem::take(&mut call.args).into(), Type::Unit);
    let jumped = Expr::new(Op::Jumped, vec![gosub], Type::Inferred);
    let condition =
        Expr::compare(Relation::Equal, jumped, Expr::symbol(format!("Some({line})"), Type::Inferred));
    *exit = Exit::Branch { condition: Box::new(condition.on_line(call.line)), yes, no: call.next };
}

fn terms(condition: &Expr) -> usize {
    match condition.op {
        Op::Logic { .. } => condition.args.iter().map(terms).sum(),
        // A guarded statement is too long to stand in a chain of conditions.
        _ if condition.any(&mut Expr::is_closure) => MOST_TERMS / 2,
        _ => 1,
    }
}
