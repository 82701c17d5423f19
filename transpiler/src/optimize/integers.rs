//! Rewrites expressions to use integers where the result is the same, and drops needless checks.
//!
//! Operands are rewritten first. One that can be an integer is left as a conversion from that
//! integer, which its parent takes off again if it can use it.

use super::evaluate::{
    self, exact_limit, is_safe, is_square, kept_limit, quotient_operands, remainder_operands,
};
use crate::digraph;
use crate::flow::call_graph;
use crate::ir::{
    BlockId, Exit, Expr, Failure, Meaning, Op, Operator, Region, Relation, RoutineId, RuntimeFn, Type, Unit,
    common,
};

pub fn rewrite(unit: &mut Unit) {
    // Callees first, so that a call finds the type of its result settled.
    for routine in digraph::components(&call_graph(unit)).into_iter().flatten().map(RoutineId) {
        let blocks = Region::of_routine(unit, routine);
        for &block in &blocks {
            let hands_over = matches!(unit[block].exit, Exit::Call(_))
                || (matches!(unit[block].exit, Exit::Finish(_)) && !unit[routine].is_function());
            let mut exprs: Vec<Expr> = unit[block].exprs_mut().map(Expr::take).collect();
            for (index, expr) in exprs.iter_mut().enumerate() {
                match expr.variable() {
                    Some(variable) if hands_over && index >= unit[block].statements.len() => {
                        expr.ty = unit[variable].ty.clone()
                    }
                    _ => rewrite_fully(unit, expr),
                }
            }
            unit[block].exprs_mut().zip(exprs).for_each(|(place, expr)| *place = expr);
        }
        if unit[routine].is_function() && !unit[routine].recursive {
            return_integer(unit, routine, blocks);
        }
    }
}

/// A function whose every result is made from an integer gives that integer.
fn return_integer(unit: &mut Unit, function: RoutineId, mut blocks: Vec<BlockId>) {
    blocks.retain(|&block| matches!(unit[block].exit, Exit::Finish(Some(_))));
    let results = || blocks.iter().flat_map(|&block| unit[block].exit.operands());
    if results().all(can_peel) && results().any(|result| result.op == Op::Convert) {
        for block in blocks {
            unit[block].exit.operands_mut().iter_mut().for_each(|result| *result = peeled(result.take()));
        }
        unit[function].result = Type::Integer;
    }
}

fn rewrite_fully(unit: &Unit, expr: &mut Expr) {
    rewrite_expr(unit, expr);
    expr.walk_mut(&mut |part| {
        // Nobody wanted the integer after all.
        if let (Op::Convert, [inner]) = (&part.op, &mut part.args[..])
            && inner.op == Op::Runtime(common::FLOOR)
            && inner.args[0].ty == part.ty
        {
            (part.op, part.args) = (Op::Runtime(common::INT), std::mem::take(&mut inner.args));
        }
    });
}

fn rewrite_expr(unit: &Unit, expr: &mut Expr) {
    if let Some(division) = integer_division(unit, expr) {
        return *expr = division;
    }
    expr.args.iter_mut().for_each(|operand| rewrite_expr(unit, operand));
    let exact = expr.range.is_whole_up_to(exact_limit(expr));
    match expr.op.clone() {
        Op::Variable(variable) | Op::Element { array: variable, .. } => {
            let variable = &unit[variable];
            if let (Op::Element { proven, .. }, Some(bounds)) = (&mut expr.op, &variable.bounds) {
                let fits = |(subscript, &(low, high)): (&Expr, &(i64, i64))| {
                    subscript.range.is_within(low as f64, high as f64)
                };
                *proven = !variable.shared && expr.args.iter().zip(bounds).all(fits);
            }
            if *variable.ty.element() == Type::Integer && expr.ty.number().is_some() {
                // Whatever the analysis made of this place, the variable holds nothing else.
                let limit = exact_limit(expr);
                expr.range = crate::ir::Range { whole: true, ..expr.range.clamped(-limit, limit) };
                become_whole(expr, |place| Expr { ty: Type::Integer, ..place });
            }
        }
        Op::Assign if expr.args[0].op == Op::Convert => {
            expr.args = vec![expr.args[0].args.remove(0), forced(expr.args[1].take())];
        }
        Op::Function(callee) => {
            for (&parameter, argument) in unit[callee].parameters.iter().zip(&mut expr.args) {
                if unit[parameter].ty == Type::Integer {
                    *argument = forced(argument.take());
                }
            }
            if unit[callee].result == Type::Integer {
                become_whole(expr, |call| Expr { ty: Type::Integer, ..call });
            }
        }
        Op::Count(counter) if unit[counter].ty == Type::Integer => count_in_integers(expr),
        Op::Negate | Op::Arithmetic { .. }
            if exact && expr.args.iter().any(|operand| operand.op == Op::Convert) && can_peel(expr) =>
        {
            become_whole(expr, peeled);
        }
        Op::Arithmetic { operator, checked: true } => {
            let raw = evaluate::raw(operator, &expr.args[0], &expr.args[1]);
            let safe = expr.ty.number().is_some_and(|number| number.is_native() && is_safe(raw, number));
            expr.op = Op::Arithmetic { operator, checked: !safe };
        }
        Op::Within { .. } if !expr.args[2].range.includes(0.0) => {
            let upward = expr.args.pop().is_some_and(|step| step.range.low > 0.0);
            expr.op = Op::Compare(if upward { Relation::LessOrEqual } else { Relation::GreaterOrEqual });
            compare_integers(expr);
        }
        Op::Compare(_) | Op::Within { .. } => compare_integers(expr),
        Op::Logic { and, lazy: false } => {
            expr.op = Op::Logic { and, lazy: can_be_skipped(&expr.args[1], &expr.args[0]) }
        }
        Op::Convert if expr.args[0].op == Op::Convert && can_peel(&expr.args[0]) => {
            expr.args[0] = peeled(expr.args[0].take())
        }
        Op::Runtime(runtime_fn) => rewrite_service(runtime_fn, expr, exact),
        _ => {}
    }
}

/// Whether it cannot be noticed if `second` is left out, once `first` has been evaluated.
fn can_be_skipped(second: &Expr, first: &Expr) -> bool {
    fn surely_evaluates(whole: &Expr, part: &Expr) -> bool {
        let certain = if matches!(whole.op, Op::Logic { lazy: true, .. }) { 1 } else { whole.args.len() };
        whole.same_as(part) || whole.args[..certain].iter().any(|operand| surely_evaluates(operand, part))
    }
    let has_succeeded = |part: &Expr| {
        let only_fails =
            matches!(part.op, Op::Element { .. } | Op::Runtime(RuntimeFn { failure: Failure::Fails, .. }));
        only_fails && !first.has_effect() && surely_evaluates(first, part)
    };
    !second.has_effect() && !second.any(&mut |part| part.names_its_line() && !has_succeeded(part))
}

fn rewrite_service(runtime_fn: RuntimeFn, expr: &mut Expr, exact: bool) {
    if runtime_fn.takes_whole {
        let integers = expr.args.iter_mut().filter(|operand| operand.op == Op::Convert && can_peel(operand));
        integers.for_each(|operand| *operand = peeled(operand.take()));
    }
    if kept_limit(expr).is_some()
        && kept_limit(&expr.args[0]) == Some(f64::INFINITY)
        && expr.args[0].args[0].ty == expr.ty
    {
        // A number that goes back into the type that it came from.
        return *expr = expr.args[0].args.remove(0);
    }
    let Some(first) = expr.args.first() else { return };
    let (integer, range) = (can_peel(first), first.range);
    let only = |mut call: Expr| peeled(call.args.remove(0));
    let calling =
        |runtime_fn| move |call: Expr| Expr { op: Op::Runtime(runtime_fn), ty: Type::Integer, ..call };
    match runtime_fn.meaning {
        Meaning::Floor | Meaning::Truncate | Meaning::Round if integer => become_whole(expr, only),
        Meaning::Floor if exact => become_whole(expr, calling(common::FLOOR)),
        Meaning::RoundsInto(low, high) if range.is_within(low, high) => {
            if integer {
                become_whole(expr, only)
            } else {
                become_whole(expr, calling(common::ROUND))
            }
        }
        Meaning::Keeps(limit)
            if integer && range.magnitude() <= limit && (limit.is_infinite() || expr.ty == Type::Integer) =>
        {
            become_whole(expr, only);
        }
        Meaning::Abs | Meaning::Sign if integer && first.op == Op::Convert => {
            expr.args[0] = peeled(expr.args[0].take());
            become_whole(expr, calling(runtime_fn));
        }
        Meaning::Power if is_square(expr) => {
            let raw = evaluate::raw(Operator::Multiply, first, first);
            if exact && integer && first.op == Op::Convert {
                expr.args = vec![peeled(expr.args[0].take())];
                become_whole(expr, calling(common::SQUARE));
            } else if expr.ty.number().is_some_and(|number| number.is_native() && is_safe(raw, number)) {
                expr.args.pop();
                expr.op = Op::Runtime(common::SQUARE);
            }
        }
        _ => {}
    }
}

/// `INT(a / b)` and `a - INT(a / b) * b`, which must be seen before their parts are rewritten.
fn integer_division(unit: &Unit, expr: &Expr) -> Option<Expr> {
    let remainder = remainder_operands(expr).map(|operands| (common::MODULO, operands));
    let (runtime_fn, (dividend, divisor)) =
        remainder.or_else(|| Some((common::QUOTIENT, quotient_operands(expr)?)))?;
    let operands = [dividend, divisor].map(|operand| {
        let mut operand = operand.clone();
        rewrite_expr(unit, &mut operand);
        forced(operand)
    });
    let mut division =
        Expr { op: Op::Runtime(runtime_fn), args: operands.into(), ty: expr.ty.clone(), ..*expr };
    become_whole(&mut division, |call| Expr { ty: Type::Integer, ..call });
    Some(division)
}

/// Replaces `expr` by its integer form, converted back to the type it had.
fn become_whole(expr: &mut Expr, integer_form: impl FnOnce(Expr) -> Expr) {
    let (ty, line, range) = (expr.ty.clone(), expr.line, expr.range);
    let integer = integer_form(expr.take());
    *expr = match (&integer.op, ty.number()) {
        (_, None) => integer,
        (Op::Integer(_), Some(number)) => integer.convert(number),
        _ => Expr { op: Op::Convert, args: vec![integer], ty, line, range },
    };
}

fn can_peel(expr: &Expr) -> bool {
    expr.ty == Type::Integer
        || expr.range.is_whole_up_to(exact_limit(expr))
            && match expr.op {
                Op::Number(..) => true,
                Op::Convert => {
                    expr.args[0].ty == Type::Integer && expr.args[0].range.magnitude() <= exact_limit(expr)
                }
                Op::Arithmetic { operator: Operator::Divide, .. } => false,
                Op::Negate | Op::Arithmetic { .. } => expr.args.iter().all(can_peel),
                _ => {
                    kept_limit(expr).is_some_and(|limit| expr.args[0].range.is_whole_up_to(limit))
                        && can_peel(&expr.args[0])
                }
            }
}

/// The integer form of an expression that [`can_peel`].
fn peeled(mut expr: Expr) -> Expr {
    let op = match expr.op {
        _ if expr.ty == Type::Integer => return expr,
        Op::Number(value, _) => return Expr::whole(value as i64),
        Op::Negate => return peeled(expr.args.remove(0)).negate(),
        Op::Arithmetic { operator, .. } => Op::Arithmetic { operator, checked: false },
        _ => return peeled(expr.args.remove(0)),
    };
    Expr { op, args: expr.args.into_iter().map(peeled).collect(), ty: Type::Integer, ..expr }
}

/// The integer form of an expression whose value is known to be an exact whole number.
fn forced(mut expr: Expr) -> Expr {
    if can_peel(&expr) {
        return peeled(expr);
    }
    if kept_limit(&expr).is_some_and(|limit| expr.args[0].range.is_whole_up_to(limit)) {
        return forced(expr.args.remove(0));
    }
    let range = expr.range;
    Expr::call(common::TRUNC, vec![expr], Type::Integer).in_range(range)
}

fn compare_integers(comparison: &mut Expr) {
    if comparison.args.iter().all(can_peel)
        && comparison.args.iter().any(|operand| operand.constant().is_none())
    {
        comparison.args = std::mem::take(&mut comparison.args).into_iter().map(peeled).collect();
    }
}

fn count_in_integers(count: &mut Expr) {
    let [start, limit, step] = &mut count.args[..] else { return };
    let last_reached = |limit: Expr| {
        let bounded = limit.range.magnitude() <= exact_limit(&limit);
        let range = limit.range.rounded(f64::floor);
        Expr::call(if bounded { common::FLOOR } else { common::COUNTED }, vec![limit], Type::Integer)
            .in_range(range)
    };
    *limit = match limit.take() {
        limit if limit.range.is_whole_up_to(exact_limit(&limit)) => forced(limit),
        limit if step.range.low > 0.0 => last_reached(limit),
        limit => last_reached(limit.negate()).negate(),
    };
    (*start, *step) = (forced(start.take()), forced(step.take()));
}
