//! The few whole values that an expression can have, judging by all that the program assigns.
//!
//! If K is only ever set by `K=2` and `K=-1`, then `RETURN K` skips from -1 to 2 statements, and
//! its callers need a `match` of four arms and not one with every statement of the program.

use crate::ir::Meaning;
use crate::lower::outline::Outline;
use crate::syntax::Gives;
use crate::syntax::ast::{BinaryOperator, Expr, ExprKind, Kind, Name, UnaryOperator};
use std::ops::RangeInclusive;

/// A wider range is no help.
const WIDEST: f64 = 200.0;
/// How many assignments in a row are followed.
const DEEPEST: usize = 4;

#[derive(Clone, Copy)]
struct Bounds {
    low: f64,
    high: f64,
}

impl Bounds {
    fn exactly(value: f64) -> Self {
        Self { low: value, high: value }
    }

    fn plus(self, other: Self) -> Self {
        Self { low: self.low + other.low, high: self.high + other.high }
    }

    fn negated(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }

    fn or(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }
}

pub fn possible_values(outline: &Outline, expr: &Expr) -> Option<RangeInclusive<i64>> {
    let Bounds { low, high } = bounds(outline, expr, DEEPEST)?;
    (high - low <= WIDEST).then_some(low as i64..=high as i64)
}

fn bounds(outline: &Outline, expr: &Expr, depth: usize) -> Option<Bounds> {
    let of = |inner| bounds(outline, inner, depth);
    match &expr.kind {
        ExprKind::Number(numeral) => Some(Bounds::exactly(numeral.value())),
        ExprKind::Group(inner) | ExprKind::Unary(UnaryOperator::Plus, inner) => of(inner),
        ExprKind::Unary(UnaryOperator::Minus, inner) => of(inner).map(Bounds::negated),
        ExprKind::Binary(BinaryOperator::Add, left, right) => Some(of(left)?.plus(of(right)?)),
        ExprKind::Binary(BinaryOperator::Subtract, left, right) => Some(of(left)?.plus(of(right)?.negated())),
        // Programs choose an offset with a sign or a truth value.
        ExprKind::Builtin(form, _) if form.gives == Gives::Integer => match form.runtime_fn()?.meaning {
            Meaning::Sign => Some(Bounds { low: -1.0, high: 1.0 }),
            Meaning::Between(low @ -1.0.., high @ ..=1.0) => Some(Bounds { low, high }),
            _ => None,
        },
        ExprKind::Variable(name) => variable_bounds(outline, name, depth.checked_sub(1)?),
        _ => None,
    }
}

fn variable_bounds(outline: &Outline, name: &Name, depth: usize) -> Option<Bounds> {
    let of = |expr| bounds(outline, expr, depth);
    let gives_it = |kind: &&Kind| kind.names_given_values().iter().any(|other| other.is_same(name));

    let mut all = Bounds::exactly(0.0);
    for kind in outline.kinds_and_actions().map(|(_, kind)| kind).filter(gives_it) {
        match kind {
            Kind::Let { value, .. } => all = all.or(of(value)?),
            Kind::For { start, limit, step, .. } => {
                // A loop's variable ends up to one step beyond its limit.
                let step = step.as_deref().map_or(Some(Bounds::exactly(1.0)), of)?;
                all = all.or(of(start)?).or(of(limit)?.plus(step.or(Bounds::exactly(0.0))));
            }
            Kind::Dim(_) => {}
            _ => return None,
        }
    }
    Some(all)
}
