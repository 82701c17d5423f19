//! Rewrites expressions to use integers where the result is the same, and drops needless checks.
//!
//! Operands are rewritten first. One that can be an integer is left as a conversion from that
//! integer, which its parent takes off again if it can use it. With `I` an integer, `A(I+1)` goes
//! from `round(I + 1.0)` by way of `round(I as f64 + 1.0)` and `round((I + 1) as f64)` to `I + 1`.

use super::evaluate::{
    self, exact_limit, is_exact, is_in_bounds, is_safe, is_square, kept_limit, quotient_operands,
    remainder_operands, wholeness_test,
};
use crate::flow::{call_graph, callees_first};
use crate::ir::{
    BlockId, Exit, Expr, Failure, Meaning, Op, Operator, Range, Region, Relation, RoutineId, RuntimeFn, Type,
    Unit, Variable, common, rust,
};

pub fn rewrite(unit: &mut Unit) {
    // In this order, a call finds the type of its result settled.
    for routine in callees_first(&call_graph(unit)) {
        let blocks = Region::of_routine(unit, routine);
        for &block in &blocks {
            rewrite_block(unit, routine, block);
        }
        if unit[routine].is_function() && !unit[routine].recursive {
            return_integer(unit, routine, blocks);
        }
    }
}

fn rewrite_block(unit: &mut Unit, routine: RoutineId, block: BlockId) {
    // The arguments and the result of a GOSUB are of one family on both sides, and so of one type.
    let hands_over = match unit[block].exit {
        Exit::Call(_) => true,
        Exit::Finish(_) => !unit[routine].is_function(),
        _ => false,
    };
    let statement_count = unit[block].statements.len();

    unit.edit_exprs(block, |unit, exprs| {
        for (index, expr) in exprs.iter_mut().enumerate() {
            match expr.variable() {
                Some(variable) if hands_over && index >= statement_count => {
                    expr.ty = unit[variable].ty.clone()
                }
                _ => rewrite_fully(unit, expr),
            }
        }
    });
}

/// A function whose every result is made from an integer gives that integer.
fn return_integer(unit: &mut Unit, function: RoutineId, mut blocks: Vec<BlockId>) {
    blocks.retain(|&block| matches!(unit[block].exit, Exit::Finish(Some(_))));
    let results = || blocks.iter().flat_map(|&block| unit[block].exit.operands());
    if results().all(has_integer_form) && results().any(|result| result.op == Op::Convert) {
        for block in blocks {
            for result in unit[block].exit.operands_mut() {
                *result = integer_form(result.take());
            }
        }
        unit[function].result = Type::Integer;
    }
}

fn rewrite_fully(unit: &Unit, expr: &mut Expr) {
    rewrite_expr(unit, expr);
    expr.walk_mut(&mut |part| {
        // `floor(x) as f64`, whose integer nothing has used, is `int(x)` again.
        if let (Op::Convert, [inner]) = (&part.op, &mut part.args[..])
            && inner.op == Op::Runtime(&common::FLOOR)
            && inner.args[0].ty == part.ty
        {
            (part.op, part.args) = (Op::Runtime(&common::INT), std::mem::take(&mut inner.args));
        }
    });
}

fn rewrite_expr(unit: &Unit, expr: &mut Expr) {
    if let Some(simpler) = integer_division(unit, expr).or_else(|| test_of_wholeness(unit, expr)) {
        *expr = simpler;
        return;
    }
    for operand in &mut expr.args {
        rewrite_expr(unit, operand);
    }

    let has_converted_operand = expr.args.iter().any(|operand| operand.op == Op::Convert);
    match expr.op.clone() {
        Op::Variable(variable) | Op::Element { array: variable, .. } => rewrite_place(&unit[variable], expr),
        Op::Assign if expr.args[0].op == Op::Convert => {
            let (place, value) = (expr.args[0].args.remove(0), expr.args[1].take());
            expr.args = [place, to_integer(value)].into();
        }
        Op::Function(callee) => rewrite_function_call(unit, callee, expr),
        Op::Runtime(runtime_fn) => rewrite_call(*runtime_fn, expr),
        Op::Count(counter) if unit[counter].ty == Type::Integer => count_in_integers(expr),

        Op::Negate | Op::Arithmetic { .. }
            if is_exact(expr) && has_converted_operand && has_integer_form(expr) =>
        {
            make_integer(expr, integer_form);
        }
        Op::Arithmetic { operator, checked: true } => {
            let needs_check = !cannot_go_wrong(operator, &expr.args[0], &expr.args[1]);
            expr.op = Op::Arithmetic { operator, checked: needs_check };
        }
        Op::Convert if has_converted_operand && has_integer_form(&expr.args[0]) => {
            expr.args[0] = integer_form(expr.args[0].take());
        }

        Op::Within { .. } if !expr.args[2].range.includes(0.0) => {
            let is_upward = expr.args.pop().is_some_and(|step| step.range.low > 0.0);
            expr.op = Op::Compare(if is_upward { Relation::LessOrEqual } else { Relation::GreaterOrEqual });
            compare_integers(expr);
        }
        Op::Compare(_) | Op::Within { .. } => compare_integers(expr),
        Op::Logic { and, lazy: false } => {
            expr.op = Op::Logic { and, lazy: can_be_skipped(&expr.args[1], &expr.args[0]) };
        }
        _ => {}
    }
}

fn cannot_go_wrong(operator: Operator, left: &Expr, right: &Expr) -> bool {
    let raw = evaluate::raw(operator, left, right);
    left.ty.number().is_some_and(|number| is_safe(raw, number))
}

fn rewrite_place(variable: &Variable, place: &mut Expr) {
    if let Op::Element { proven, .. } = &mut place.op
        && variable.bounds.is_some()
    {
        *proven = !variable.shared && is_in_bounds(variable, &place.args);
    }

    if *variable.ty.element() == Type::Integer && place.ty.number().is_some() {
        // The variable holds only exact integers, even where the analysis of this one place lost that.
        let limit = exact_limit(place);
        place.range = Range { whole: true, ..place.range.clamped(-limit, limit) }.shared();
        make_integer(place, |place| Expr { ty: Type::Integer, ..place });
    }
}

fn rewrite_function_call(unit: &Unit, callee: RoutineId, call: &mut Expr) {
    for (&parameter, argument) in unit[callee].parameters.iter().zip(&mut call.args) {
        if unit[parameter].ty == Type::Integer {
            *argument = to_integer(argument.take());
        }
    }
    if unit[callee].result == Type::Integer {
        make_integer(call, |call| Expr { ty: Type::Integer, ..call });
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
            matches!(part.op, Op::Element { .. } | Op::Runtime(&RuntimeFn { failure: Failure::Fails, .. }));
        only_fails && !first.has_effect() && surely_evaluates(first, part)
    };
    // ERR and its kind depend on the run, but change nothing.
    let mut changes_something = |part: &Expr| match part.op {
        Op::Runtime(&RuntimeFn { failure: Failure::Never, meaning: Meaning::Between(..), .. })
            if part.args.is_empty() =>
        {
            false
        }
        _ => part.has_own_effect(),
    };
    !second.any(&mut changes_something)
        && !second.any(&mut |part| part.names_its_line() && !has_succeeded(part))
}

fn rewrite_call(runtime_fn: RuntimeFn, call: &mut Expr) {
    let is_result_exact = is_exact(call);
    if runtime_fn.takes_whole {
        for operand in &mut call.args {
            if operand.op == Op::Convert && has_integer_form(operand) {
                *operand = integer_form(operand.take());
            }
        }
    }

    let converts_there_and_back = kept_limit(call).is_some()
        && kept_limit(&call.args[0]) == Some(f64::INFINITY)
        && call.args[0].args[0].ty == call.ty;
    if converts_there_and_back {
        *call = call.args[0].args.remove(0);
        return;
    }

    let Some(first) = call.args.first() else { return };
    let (is_integer, range) = (has_integer_form(first), *first.range);
    let was_integer = is_integer && first.op == Op::Convert;
    let its_operand = |mut call: Expr| integer_form(call.args.remove(0));
    let calling = |runtime_fn| {
        move |call: Expr| Expr { op: Op::Runtime(RuntimeFn::interned(runtime_fn)), ty: Type::Integer, ..call }
    };

    match runtime_fn.meaning {
        Meaning::Floor | Meaning::Truncate | Meaning::Round if is_integer => make_integer(call, its_operand),
        Meaning::Floor if is_result_exact => make_integer(call, calling(common::FLOOR)),
        Meaning::RoundsInto(low, high) if range.is_within(low, high) => {
            if is_integer {
                make_integer(call, its_operand)
            } else {
                make_integer(call, calling(common::ROUND))
            }
        }
        Meaning::Stores if is_integer => make_integer(call, its_operand),
        Meaning::Keeps(limit)
            if is_integer
                && range.magnitude() <= limit
                && (limit.is_infinite() || call.ty == Type::Integer) =>
        {
            make_integer(call, its_operand);
        }
        Meaning::CutQuotient | Meaning::CutRemainder if call.args[1].range.low >= 1.0 => {
            let operator =
                if runtime_fn.meaning == Meaning::CutQuotient { rust::DIVIDE } else { rust::REMAINDER };
            make_integer(call, calling(operator));
        }
        Meaning::Abs | Meaning::Sign if was_integer => {
            call.args[0] = integer_form(call.args[0].take());
            make_integer(call, calling(runtime_fn));
        }
        Meaning::Power if is_square(call) && is_result_exact && was_integer => {
            call.args = [integer_form(call.args[0].take())].into();
            make_integer(call, calling(common::SQUARE));
        }
        Meaning::Power if is_square(call) && cannot_go_wrong(Operator::Multiply, first, first) => {
            call.args.pop();
            call.op = Op::Runtime(&common::SQUARE);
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
        to_integer(operand)
    });

    let mut division = Expr {
        op: Op::Runtime(runtime_fn.interned()),
        args: operands.into(),
        ty: expr.ty.clone(),
        line: expr.line,
        range: expr.range.clone(),
    };
    make_integer(&mut division, |call| Expr { ty: Type::Integer, ..call });
    Some(division)
}

/// `x = INT(x)`, which for a quotient of whole numbers asks whether there is a remainder.
fn test_of_wholeness(unit: &Unit, test: &Expr) -> Option<Expr> {
    let (value, floor) = wholeness_test(test).filter(|(value, _)| !value.range.whole)?;
    let first_evaluated = if std::ptr::eq(value, &test.args[0]) { value } else { &floor.args[0] };
    let once = Expr {
        op: floor.op.clone(),
        args: [first_evaluated.clone()].into(),
        ty: floor.ty.clone(),
        line: floor.line,
        range: floor.range.clone(),
    };

    let is_whole = match integer_division(unit, &once) {
        Some(quotient) => {
            let remainder = Expr::call(common::MODULO, integer_form(quotient).args.into(), Type::Integer);
            Expr::compare(Relation::Equal, remainder, Expr::whole(0))
        }
        None => {
            let mut value = first_evaluated.clone();
            rewrite_expr(unit, &mut value);
            Expr::call(common::IS_WHOLE, vec![value], Type::Bool)
        }
    };
    let is_whole = is_whole.on_line(test.line);

    // An exception that only warns is reported for both `x`.
    let mut may_warn = |part: &Expr| part.names_its_line() && !matches!(part.op, Op::Element { .. });
    let asked = if test.op == Op::Compare(Relation::Equal) { is_whole } else { is_whole.inverted() };
    (!asked.any(&mut may_warn)).then_some(asked)
}

/// Replaces `expr` by its integer form, converted back to the type it had.
fn make_integer(expr: &mut Expr, rewrite: impl FnOnce(Expr) -> Expr) {
    let (ty, line, range) = (expr.ty.clone(), expr.line, *expr.range);
    let integer = rewrite(expr.take());
    *expr = match (&integer.op, ty.number()) {
        (_, None) => integer,
        (Op::Integer(_), Some(number)) => integer.convert(number),
        _ => Expr { op: Op::Convert, args: [integer].into(), ty, line, range: range.shared() },
    };
}

/// Whether the same value can be computed in integers alone.
fn has_integer_form(expr: &Expr) -> bool {
    if expr.ty == Type::Integer {
        return true;
    }
    if !is_exact(expr) {
        return false;
    }

    match (&expr.op, &expr.args[..]) {
        (Op::Number(..), _) => true,
        (Op::Convert, [inner]) => inner.ty == Type::Integer && inner.range.magnitude() <= exact_limit(expr),
        (Op::Arithmetic { operator: Operator::Divide, .. }, _) => false,
        (Op::Negate | Op::Arithmetic { .. }, operands) => operands.iter().all(has_integer_form),
        _ => keeps_its_operand(expr) && has_integer_form(&expr.args[0]),
    }
}

/// Whether this is a conversion that changes none of the values which it is given.
fn keeps_its_operand(expr: &Expr) -> bool {
    kept_limit(expr).is_some_and(|limit| expr.args[0].range.is_whole_up_to(limit))
}

/// The integer form of an expression that [`has_integer_form`].
fn integer_form(mut expr: Expr) -> Expr {
    let op = match expr.op {
        _ if expr.ty == Type::Integer => return expr,
        Op::Number(numeral) => return Expr::whole(numeral.value as i64),
        Op::Negate => return integer_form(expr.args.remove(0)).negate(),
        Op::Arithmetic { operator, .. } => Op::Arithmetic { operator, checked: false },
        _ => return integer_form(expr.args.remove(0)),
    };
    Expr { op, args: expr.args.into_iter().map(integer_form).collect(), ty: Type::Integer, ..expr }
}

/// An integer for an expression whose value is known to be exact, by a conversion if need be.
fn to_integer(mut expr: Expr) -> Expr {
    if has_integer_form(&expr) {
        return integer_form(expr);
    }
    if keeps_its_operand(&expr) {
        return to_integer(expr.args.remove(0));
    }

    let range = *expr.range;
    Expr::call(common::TRUNC, vec![expr], Type::Integer).in_range(range)
}

fn compare_integers(comparison: &mut Expr) {
    if comparison.args.iter().all(has_integer_form)
        && comparison.args.iter().any(|operand| operand.constant().is_none())
    {
        comparison.args = std::mem::take(&mut comparison.args).into_iter().map(integer_form).collect();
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
        limit if is_exact(&limit) => to_integer(limit),
        limit if step.range.low > 0.0 => last_reached(limit),
        limit => last_reached(limit.negate()).negate(),
    };
    (*start, *step) = (to_integer(start.take()), to_integer(step.take()));
}
