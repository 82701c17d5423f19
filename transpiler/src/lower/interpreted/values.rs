//! The few whole values that an expression can have, judging by all that the program assigns.

use crate::lower::outline::Outline;
use crate::syntax::ast::{BinaryOperator, Expr, ExprKind, Kind, UnaryOperator};
use std::ops::RangeInclusive;

const WIDEST: f64 = 200.0;
const DEEPEST: usize = 4;

pub fn possible_values(outline: &Outline, expr: &Expr) -> Option<RangeInclusive<i64>> {
    let (low, high) = bounds(outline, expr, DEEPEST).filter(|(low, high)| high - low <= WIDEST)?;
    Some(low as i64..=high as i64)
}

fn bounds(outline: &Outline, expr: &Expr, depth: usize) -> Option<(f64, f64)> {
    let of = |inner| bounds(outline, inner, depth);
    match &expr.kind {
        ExprKind::Number(numeral) => Some((numeral.value(), numeral.value())),
        ExprKind::Group(inner) | ExprKind::Unary(UnaryOperator::Plus, inner) => of(inner),
        ExprKind::Unary(UnaryOperator::Minus, inner) => of(inner).map(|(low, high)| (-high, -low)),
        ExprKind::Binary(BinaryOperator::Add, left, right) => {
            of(left).zip(of(right)).map(|(a, b)| (a.0 + b.0, a.1 + b.1))
        }
        ExprKind::Binary(BinaryOperator::Subtract, left, right) => {
            of(left).zip(of(right)).map(|(a, b)| (a.0 - b.1, a.1 - b.0))
        }
        ExprKind::Builtin(form, _) if matches!(form.name, "SGN" | "NOT") => {
            Some((if form.name == "SGN" { -1.0 } else { 0.0 }, 1.0))
        }
        ExprKind::Variable(name) if depth > 0 => {
            let kinds =
                outline.kinds().flat_map(|(_, kind)| [kind].into_iter().chain(super::paths::action(kind)));
            let mut givers = kinds.filter(|kind| {
                kind.names_given_values()
                    .iter()
                    .any(|other| (&other.base, other.sign) == (&name.base, name.sign))
            });
            givers.try_fold((0.0_f64, 0.0_f64), |so_far, kind| {
                let of = |inner| bounds(outline, inner, depth - 1);
                let given = match kind {
                    Kind::Let { value, .. } => of(value)?,
                    Kind::For { start, limit, step, .. } => {
                        let (start, limit, step) =
                            (of(start)?, of(limit)?, step.as_ref().map_or(Some((1.0, 1.0)), of)?);
                        (start.0.min(limit.0 + step.0.min(0.0)), start.1.max(limit.1 + step.1.max(0.0)))
                    }
                    Kind::Dim(_) => so_far,
                    _ => return None,
                };
                Some((so_far.0.min(given.0), so_far.1.max(given.1)))
            })
        }
        _ => None,
    }
}
