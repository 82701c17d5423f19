//! Thins out the guards that a program with an error trap has around its statements.

use super::evaluate::{is_in_bounds, is_safe, kept_limit, raw};
use crate::flow;
use crate::ir::{BlockId, Exit, Expr, Op, Operator, Unit};

/// An exit that runs some statements, and goes to the program's handler if one fails.
struct Guard<'a> {
    statements: &'a [Expr],
    handler: BlockId,
    next: BlockId,
}

fn guard(exit: &Exit) -> Option<Guard<'_>> {
    match exit {
        Exit::Branch { condition, yes, no } if condition.op == Op::Attempt => {
            Some(Guard { statements: &condition.args[0].args, handler: *yes, next: *no })
        }
        _ => None,
    }
}

pub fn simplify(unit: &mut Unit) {
    if !unit.blocks.iter().any(|block| guard(&block.exit).is_some()) {
        return;
    }

    for block in unit.block_ids() {
        if let Some(Guard { statements, next, .. }) = guard(&unit[block].exit)
            && !statements.iter().any(|statement| statement.any(&mut |part| may_raise(unit, part)))
        {
            let mut statements = statements.to_vec();
            unit[block].statements.append(&mut statements);
            unit[block].exit = Exit::Goto(next);
        }
    }

    flow::drop_uncalled(unit);
    flow::simplify(unit);
    merge_neighbours(unit);
}

/// [`Expr::can_raise`], knowing the ranges.
fn may_raise(unit: &Unit, expr: &Expr) -> bool {
    match (&expr.op, expr.ty.number()) {
        _ if !expr.can_raise() => false,
        (Op::Arithmetic { operator, .. }, Some(number)) => {
            // Of the dialects that trap errors, none makes an error of an underflow.
            let is_absorbed = |operand: &Expr| number.absorbs(operand.range.magnitude());
            let cannot_overflow =
                matches!(operator, Operator::Add | Operator::Subtract) && expr.args.iter().any(is_absorbed);
            !cannot_overflow && !is_safe(raw(*operator, &expr.args[0], &expr.args[1]), number)
        }
        (Op::Element { array, .. }, _) => !is_in_bounds(&unit[*array], &expr.args),
        _ => kept_limit(expr).is_none_or(|limit| expr.args[0].range.magnitude() > limit),
    }
}

/// Whether `before` assigns a variable that the guarded statements assign again. In one closure,
/// rustc would warn of the first assignment.
fn presets(before: &[Expr], guarded: &[Expr]) -> bool {
    let assigned = |statement: &Expr| statement.assignment().map(|(variable, _)| variable);
    before
        .iter()
        .filter_map(assigned)
        .any(|variable| guarded.iter().any(|again| assigned(again) == Some(variable)))
}

/// Statements in a row whose errors all lead to one place share a guard.
fn merge_neighbours(unit: &mut Unit) {
    let mut ways_in = unit.per_block(0);
    for next in unit.blocks.iter().flat_map(|block| block.exit.successors()) {
        ways_in[next] += 1;
    }

    for block in unit.block_ids() {
        while let Some(Guard { handler, next, .. }) = guard(&unit[block].exit)
            && let Some(second) = guard(&unit[next].exit)
            && second.handler == handler
            && next != block
            && ways_in[next] == 1
            && unit[next]
                .statements
                .iter()
                .all(|statement| !matches!(statement.op, Op::Count(_) | Op::Heading(_)))
            && !presets(&unit[next].statements, second.statements)
        {
            let after_both = second.next;
            let added: Vec<Expr> = unit[next].statements.iter().chain(second.statements).cloned().collect();
            unit[next].discard();

            let closure = &mut unit[block].exit.operands_mut()[0].args[0];
            closure.args.extend(added);
            unit[block].exit.redirect(|target| if target == next { after_both } else { target });
        }
    }
}
