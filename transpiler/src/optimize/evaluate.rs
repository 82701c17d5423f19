//! The range of each operation, given the ranges of its operands.

use crate::ir::{
    BitOperator, Expr, Mantissa, Meaning, NumberType, Op, Operator, Range, Relation, Type, Variable,
};

/// The range of `expr`, whose operands have theirs. Variables and calls are not handled here.
pub fn operation(expr: &Expr) -> Range {
    let all = expr.ty.range();
    let first = expr.args.first().map_or(all, |operand| *operand.range);

    match &expr.op {
        Op::Integer(_) | Op::Number(..) => *expr.range,
        Op::Negate => first.negated(),
        Op::Not if expr.ty == Type::Integer => Range::whole(-first.high - 1.0, -first.low - 1.0),
        Op::Convert => match expr.ty.number() {
            Some(number) if first.magnitude() <= number.largest => number.as_stored(first),
            _ => all,
        },
        Op::Arithmetic { operator, .. } => {
            let plain = after_exceptions(raw(*operator, &expr.args[0], &expr.args[1]), &expr.ty);
            remainder(expr).filter(|range| range.magnitude() <= plain.magnitude()).unwrap_or(plain)
        }
        Op::Bitwise(operator) => bitwise(*operator, first, *expr.args[1].range),
        Op::Runtime(runtime_fn) => {
            let range = runtime_result(runtime_fn.meaning, expr, first).unwrap_or(all);
            let least = range.least.max(all.least);
            Range { whole: range.whole || all.whole, least, ..range.clamped(all.low, all.high) }
        }
        _ => all,
    }
}

fn bitwise(operator: BitOperator, left: Range, right: Range) -> Range {
    // AND with an operand that is not negative cannot exceed that operand.
    let masks = [left, right].into_iter().filter(|operand| operand.low >= 0.0);
    if operator == BitOperator::And
        && let Some(highest) = masks.map(|mask| mask.high).reduce(f64::min)
    {
        return Range::whole(0.0, highest);
    }

    let next_power_of_two = (left.magnitude().max(right.magnitude()) + 1.0).log2().ceil().exp2();
    let low = if left.low < 0.0 || right.low < 0.0 { -next_power_of_two } else { 0.0 };
    Range::whole(low, next_power_of_two - 1.0)
}

/// `first` is the range of the first operand. The factors of 1.001 allow for a function's own error.
fn runtime_result(meaning: Meaning, expr: &Expr, first: Range) -> Option<Range> {
    let rounded = |round: fn(f64) -> f64| if first.whole { first } else { first.rounded(round) };
    // A half may go either way, and the sum with .5 may itself be rounded up.
    let nearest = || {
        if first.whole { first } else { Range::whole((first.low - 0.5).ceil(), (first.high + 0.501).floor()) }
    };

    Some(match meaning {
        Meaning::Unknown | Meaning::PartByCount(_) | Meaning::PartByEnds | Meaning::PaddedEquality => {
            return None;
        }
        Meaning::Length(most) => Range::between(0.0, most),
        Meaning::Zeros(_) => Range::ZERO,
        Meaning::Between(low, high) => Range::between(low, high),
        Meaning::Fraction(least) => Range { least, ..Range::between(0.0, 1.0 - least) },
        Meaning::Floor => rounded(f64::floor),
        Meaning::Truncate => rounded(f64::trunc),
        Meaning::Round if first.whole || first.magnitude() < 1e4 => nearest(),
        Meaning::Round => Range::whole(first.low * 1.001 - 1.0, first.high * 1.001 + 1.0)
            .join(first.rounded(f64::round))
            .rounded(f64::trunc),
        Meaning::RoundsInto(low, high) => nearest().clamped(low, high),
        Meaning::Abs => first.abs(),
        Meaning::Sign => {
            Range::whole(if first.low < 0.0 { -1.0 } else { 0.0 }, if first.high > 0.0 { 1.0 } else { 0.0 })
        }
        Meaning::Root => {
            Range { least: first.least.sqrt() / 2.0, ..Range::between(0.0, first.magnitude().sqrt() * 1.001) }
        }
        Meaning::Exp => Range::between(0.0, first.high.exp() * 1.001),
        Meaning::Power if is_square(expr) => {
            after_exceptions(raw(Operator::Multiply, &expr.args[0], &expr.args[0]), &expr.ty)
        }
        Meaning::Power => {
            let exponent = expr.args[1].constant().filter(|&exponent| exponent > 0.0)?;
            let largest = first.magnitude().powf(exponent) * 1.001;
            (largest < expr.ty.range().high).then(|| Range::between(-largest, largest))?
        }
        Meaning::Modulo => remainder(expr)?,
        Meaning::CutQuotient | Meaning::CutRemainder if expr.args[1].range.low < 1.0 => return None,
        Meaning::CutQuotient => {
            first.operate(Operator::Divide, *expr.args[1].range, Mantissa::F64).rounded(f64::trunc)
        }
        Meaning::CutRemainder => {
            let most = expr.args[1].range.high - 1.0;
            Range::whole(first.low.clamp(-most, 0.0), first.high.clamp(0.0, most))
        }
        Meaning::Stores => expr.ty.number()?.as_stored(first),
        Meaning::Keeps(limit) if first.is_whole_up_to(limit) => first,
        Meaning::Keeps(limit) if expr.ty == Type::Integer => first.clamped(-limit - 1.0, limit),
        Meaning::Keeps(_) => Range { least: 0.0, ..first.join(Range::ZERO) },
    })
}

/// The range of MOD, or of `a - INT(a / b) * b`, if this is one and `b` is at least 1.
fn remainder(expr: &Expr) -> Option<Range> {
    let (dividend, divisor) = written_remainder(expr)?;
    if divide_exactly(dividend, divisor) {
        return Some(Range::whole(0.0, divisor.range.high - 1.0));
    }

    // The quotient, the product and the difference are each rounded.
    let number = expr.ty.number()?;
    let size = dividend.range.magnitude() + divisor.range.high;
    let error = 8.0 * number.mantissa.epsilon() * size;
    let whole = dividend.range.whole && divisor.range.whole;
    let range = Range { whole, least: if whole { 1.0 } else { 0.0 }, ..Range::ANY };
    (divisor.range.low >= 1.0 && size < number.largest / 4.0)
        .then(|| range.limited(-error, divisor.range.high + error))
}

pub fn is_square(power: &Expr) -> bool {
    power.args[1].constant() == Some(2.0)
}

/// The range of the result if nothing is done about an overflow or underflow.
pub fn raw(operator: Operator, left: &Expr, right: &Expr) -> Range {
    let mantissa = left.ty.number().map_or(Mantissa::F64, |number| number.mantissa);
    let mut range = left.range.operate(operator, *right.range, mantissa);
    if operator == Operator::Multiply && left.same_as(right) && !left.has_effect() {
        range.low = range.low.max(0.0);
    }
    left.ty.number().map_or(range, |number| number.as_stored(range))
}

/// Whether a result in this range can neither overflow nor underflow.
pub fn is_safe(raw: Range, number: &NumberType) -> bool {
    raw.magnitude() <= number.largest && raw.least >= number.smallest
}

/// Allows for the values that stand in for an overflow and an underflow.
fn after_exceptions(raw: Range, ty: &Type) -> Range {
    let all = ty.range();
    // Dialects differ in the sign that a negative overflow gets.
    let range =
        if raw.low < all.low { Range { whole: raw.whole, ..all } } else { raw.clamped(all.low, all.high) };

    let may_underflow = range.least < all.least;
    if may_underflow { Range { least: all.least, ..range.join(Range::ZERO) } } else { range }
}

/// Whether no subscript can lie outside the array.
pub fn is_in_bounds(array: &Variable, subscripts: &[Expr]) -> bool {
    let fits =
        |(subscript, &(low, high)): (&Expr, &(i64, i64))| subscript.range.is_within(low as f64, high as f64);
    array.bounds.as_ref().is_some_and(|bounds| subscripts.iter().zip(bounds).all(fits))
}

/// Whether every value of `expr` is a whole number that an integer could stand for.
pub fn is_exact(expr: &Expr) -> bool {
    expr.range.is_whole_up_to(exact_limit(expr))
}

/// Up to what magnitude the whole values of `expr` are exact, in its own type and those it passes through.
pub fn exact_limit(expr: &Expr) -> f64 {
    let own = expr.ty.number().map_or((1_u64 << 53) as f64, |number| number.exact);
    kept_limit(expr).map_or(own, |limit| own.min(limit).min(exact_limit(&expr.args[0])))
}

/// If this is a conversion, up to what magnitude it leaves whole numbers as they are.
pub fn kept_limit(expr: &Expr) -> Option<f64> {
    match expr.op {
        Op::Runtime(runtime_fn) if let Meaning::Keeps(limit) = runtime_fn.meaning => Some(limit),
        _ if expr.stored().is_some() => expr.ty.number().map(|number| number.exact),
        _ => None,
    }
}

/// What lies inside the conversions that keep whole numbers.
pub fn unwrapped(expr: &Expr) -> &Expr {
    if kept_limit(expr).is_some() { unwrapped(&expr.args[0]) } else { expr }
}

/// `a` and `b`, if this is `INT(a / b)` on whole numbers for which it equals integer division.
pub fn quotient_operands(expr: &Expr) -> Option<(&Expr, &Expr)> {
    written_quotient(expr).filter(|(dividend, divisor)| divide_exactly(dividend, divisor))
}

/// `a` and `b`, if this is MOD or `a - INT(a / b) * b` on such numbers.
pub fn remainder_operands(expr: &Expr) -> Option<(&Expr, &Expr)> {
    written_remainder(expr).filter(|(dividend, divisor)| divide_exactly(dividend, divisor))
}

/// `x` and `INT(x)`, if this asks whether they are equal or unequal, and `x` could be evaluated just once.
pub fn wholeness_test(expr: &Expr) -> Option<(&Expr, &Expr)> {
    let (Op::Compare(Relation::Equal | Relation::NotEqual), [left, right]) = (&expr.op, &expr.args[..])
    else {
        return None;
    };
    let is_floor_of = |&(value, floor): &(&Expr, &Expr)| floored(floor).is_some_and(|it| it.same_as(value));
    [(left, right), (right, left)].into_iter().find(is_floor_of).filter(|_| !expr.has_effect())
}

/// `x`, if this is `INT(x)`.
fn floored(expr: &Expr) -> Option<&Expr> {
    matches!(expr.op, Op::Runtime(runtime_fn) if runtime_fn.meaning == Meaning::Floor).then(|| &expr.args[0])
}

fn written_quotient(expr: &Expr) -> Option<(&Expr, &Expr)> {
    operands(floored(expr)?, Operator::Divide)
}

fn written_remainder(expr: &Expr) -> Option<(&Expr, &Expr)> {
    if let Op::Runtime(runtime_fn) = &expr.op {
        return (runtime_fn.meaning == Meaning::Modulo).then(|| (&expr.args[0], &expr.args[1]));
    }

    let (minuend, product) = operands(expr, Operator::Subtract)?;
    let (left, right) = operands(product, Operator::Multiply)?;
    for (quotient, factor, is_factor_first) in [(left, right, false), (right, left, true)] {
        if let Some((dividend, divisor)) = written_quotient(quotient)
            && dividend.same_as(minuend)
            && divisor.same_as(factor)
            && !expr.has_effect()
        {
            // `b` stands twice, and only the one that is evaluated first has its subscript checked.
            return Some((minuend, if is_factor_first && factor.has_element() { factor } else { divisor }));
        }
    }
    None
}

fn operands(expr: &Expr, wanted: Operator) -> Option<(&Expr, &Expr)> {
    matches!(expr.op, Op::Arithmetic { operator, .. } if operator == wanted)
        .then(|| (&expr.args[0], &expr.args[1]))
}

fn divide_exactly(dividend: &Expr, divisor: &Expr) -> bool {
    dividend.ty.number().is_some_and(|number| {
        let limit = number.exact_quotients();
        dividend.range.is_whole_up_to(limit)
            && divisor.range.is_whole_up_to(limit)
            && divisor.range.low >= 1.0
    })
}
