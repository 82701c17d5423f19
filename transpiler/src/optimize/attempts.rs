//! Thins out the guards that a program with an error trap has around its statements.

use super::evaluate::{is_safe, kept_limit, raw};
use crate::flow;
use crate::ir::{Exit, Expr, Op, Operator, Unit};

pub fn simplify(unit: &mut Unit) {
    if !unit.blocks.iter().any(|block| guarded(&block.exit).is_some()) {
        return;
    }
    for block in unit.block_ids() {
        if let (Some(statements), Exit::Branch { no, .. }) = (guarded(&unit[block].exit), &unit[block].exit)
            && !statements.iter().any(|statement| statement.any(&mut |part| may_raise(unit, part)))
        {
            let (mut statements, next) = (statements.to_vec(), *no);
            unit[block].statements.append(&mut statements);
            unit[block].exit = Exit::Goto(next);
        }
    }
    flow::drop_uncalled(unit);
    flow::simplify(unit);
    merge_neighbours(unit);
}

fn guarded(exit: &Exit) -> Option<&[Expr]> {
    exit.operands()
        .first()
        .filter(|condition| condition.op == Op::Attempt)
        .map(|attempt| &attempt.args[0].args[..])
}

/// [`Expr::can_raise`], knowing the ranges.
fn may_raise(unit: &Unit, expr: &Expr) -> bool {
    match (&expr.op, expr.ty.number()) {
        _ if !expr.can_raise() => false,
        (Op::Arithmetic { operator, .. }, Some(number)) => {
            let is_modest = |operand: &Expr| operand.range.magnitude() < 1e15;
            let vanishes =
                matches!(operator, Operator::Add | Operator::Subtract) && expr.args.iter().any(is_modest);
            !vanishes && !is_safe(raw(*operator, &expr.args[0], &expr.args[1]), number)
        }
        (Op::Element { array, .. }, _) => unit[*array].bounds.as_ref().is_none_or(|bounds| {
            expr.args
                .iter()
                .zip(bounds)
                .any(|(subscript, &(low, high))| !subscript.range.is_within(low as f64, high as f64))
        }),
        _ => kept_limit(expr).is_none_or(|limit| expr.args[0].range.magnitude() > limit),
    }
}

/// Whether `before` sets what the guarded statements set again, which rustc warns of in one closure.
fn presets(before: &[Expr], guarded: &[Expr]) -> bool {
    let assigned = |statement: &Expr| statement.assignment().map(|(variable, _)| variable);
    before
        .iter()
        .filter_map(assigned)
        .any(|variable| guarded.iter().any(|again| assigned(again) == Some(variable)))
}

/// Statements in a row whose errors all lead to one place share a guard.
fn merge_neighbours(unit: &mut Unit) {
    let mut ways_in = vec![0; unit.blocks.len()];
    unit.blocks.iter().flat_map(|block| block.exit.successors()).for_each(|next| ways_in[next.0] += 1);
    for block in unit.block_ids() {
        while let (Some(_), &Exit::Branch { yes: handler, no: next, .. }) =
            (guarded(&unit[block].exit), &unit[block].exit)
            && let (Some(more), &Exit::Branch { yes, no, .. }) = (guarded(&unit[next].exit), &unit[next].exit)
            && yes == handler
            && next != block
            && ways_in[next.0] == 1
            && unit[next].statements.iter().all(|statement| !matches!(statement.op, Op::Count(_)))
            && !presets(&unit[next].statements, more)
        {
            let added: Vec<Expr> = unit[next].statements.iter().chain(more).cloned().collect();
            unit[next].discard();
            unit[block].exit.operands_mut()[0].args[0].args.extend(added);
            unit[block].exit.redirect(|target| if target == next { no } else { target });
        }
    }
}
