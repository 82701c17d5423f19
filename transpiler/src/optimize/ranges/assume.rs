//! What a test that has been made, or a subscript that has been used, reveals about variables.
//!
//! It is worked back through the expression: after `A(I+1)` with `DIM A(10)`, `I+1` lies from 0 to 10,
//! and so `I` from -1 to 9.

use super::{Interpreter, LADDER};
use crate::ir::{Expr, Meaning, Op, Operator, Range, Relation, RuntimeFn, Unit};
use crate::optimize::evaluate::{self, exact_limit, kept_limit};

/// Bounds up to this are exact in every number type, so they can be moved across a sum.
const SMALL: f64 = 100_000.0;

impl Interpreter<'_> {
    /// Once an element has been used or an array made, its subscripts or bounds are known to be in range.
    pub(super) fn assume_in_bounds(&mut self, unit: &Unit, expr: &Expr) {
        match (&expr.op, &expr.args[..]) {
            (Op::Runtime(RuntimeFn { meaning: Meaning::Zeros(most), .. }), [.., last]) => {
                let bounds = if last.op == Op::List { &last.args[..] } else { std::slice::from_ref(last) };
                for bound in bounds {
                    self.limit(bound, 0.0, *most);
                }
            }
            (Op::Element { array, .. }, subscripts)
                if let (None, Some(highest)) = (&unit[*array].bounds, self.highest_bound) =>
            {
                for subscript in subscripts {
                    self.limit(subscript, 0.0, highest);
                }
            }
            (Op::Element { array, .. }, subscripts) => {
                for (subscript, &(low, high)) in subscripts.iter().zip(unit[*array].bounds.iter().flatten()) {
                    self.limit(subscript, low as f64, high as f64);
                }
            }
            _ => {}
        }
    }

    pub(super) fn assume(&mut self, condition: &Expr, holds: bool) {
        let as_it_is = |relation: Relation| if holds { relation } else { relation.opposite() };
        match (&condition.op, &condition.args[..]) {
            (Op::Not, [inner]) => self.assume(inner, !holds),
            (Op::Logic { and, .. }, terms) if *and == holds => {
                for term in terms {
                    self.assume(term, holds);
                }
            }
            (Op::Compare(relation), _)
                if as_it_is(*relation) == Relation::Equal
                    && let Some((value, _)) = evaluate::wholeness_test(condition)
                    && let Some(variable) = value.variable() =>
            {
                let range = self.values[variable];
                self.values[variable] = Range::whole(range.low.floor(), range.high.ceil());
            }
            (Op::Compare(relation), [left, right]) if left.ty.is_numeric() => {
                self.relate(left, as_it_is(*relation), *right.range);
                self.relate(right, as_it_is(*relation).mirrored(), *left.range);
            }
            (Op::Within { steady }, [variable, limit, step]) if !step.range.includes(0.0) => {
                let relation =
                    if step.range.low > 0.0 { Relation::LessOrEqual } else { Relation::GreaterOrEqual };
                self.relate(variable, as_it_is(relation), *limit.range);
                if *steady && holds {
                    self.assume_finite_count(variable, *step.range);
                }
            }
            _ => {}
        }
    }

    /// The one assumption that is not proved: a loop in small steps would take weeks to count to 2^52,
    /// so its variable stays exact. The runtime's `counted` makes it too.
    fn assume_finite_count(&mut self, variable: &Expr, step: Range) {
        let horizon = exact_limit(variable) / 2.0;
        let first = if step.low > 0.0 { variable.range.low } else { variable.range.high };
        let has_far_to_go = horizon > 1e13 && first.abs() <= LADDER[1];
        if has_far_to_go && step.is_whole_up_to(16.0) && variable.range.whole {
            self.limit(variable, -horizon, horizon);
        }
    }

    /// Narrows the variables in `expr`, which stands in this relation to some value of `other`.
    fn relate(&mut self, expr: &Expr, relation: Relation, other: Range) {
        let own = *expr.range;
        let exact = |bound: f64| own.whole && bound.abs() < exact_limit(expr);
        let below = |bound: f64| if exact(bound) { bound.ceil() - 1.0 } else { bound };
        let above = |bound: f64| if exact(bound) { bound.floor() + 1.0 } else { bound };
        let is_only = |value: f64| other.whole && other.low == value && other.high == value;

        let (low, high) = match relation {
            Relation::Equal => (other.low, other.high),
            Relation::NotEqual if is_only(own.low) => (above(own.low), own.high),
            Relation::NotEqual if is_only(own.high) => (own.low, below(own.high)),
            Relation::NotEqual => return,
            Relation::Less => (own.low, below(other.high)),
            Relation::LessOrEqual => (own.low, other.high),
            Relation::Greater => (above(other.low), own.high),
            Relation::GreaterOrEqual => (other.low, own.high),
        };
        self.limit(expr, low, high);
    }

    /// Narrows the variables in `expr`, which has turned out to lie between these bounds.
    fn limit(&mut self, expr: &Expr, low: f64, high: f64) {
        let is_unchanged = |inner: &Expr| inner.range.is_whole_up_to(exact_limit(expr));
        match (&expr.op, &expr.args[..]) {
            (Op::Variable(variable), _) => self.values[*variable] = self.values[*variable].limited(low, high),
            (Op::Negate, [inner]) => self.limit(inner, -high, -low),
            // `IF D*D>N` ends most searches for a factor.
            (_, [root, _]) if is_squaring(expr) && (0.0..=exact_limit(expr)).contains(&high) => {
                let largest = high.sqrt() * 1.001;
                self.limit(root, -largest, largest);
            }
            (Op::Convert, [inner]) if is_unchanged(inner) => self.limit(inner, low, high),
            (_, [inner])
                if kept_limit(expr).is_some_and(|limit| limit.is_infinite() || is_unchanged(inner)) =>
            {
                self.limit(inner, low, high);
            }
            (Op::Runtime(runtime_fn), [inner]) if is_rounding(runtime_fn.meaning) => {
                let slack = if inner.range.whole { 0.0 } else { 1.0 };
                self.limit(inner, if_small(low - slack, f64::MIN), if_small(high + slack, f64::MAX));
            }
            (
                Op::Arithmetic { operator: operator @ (Operator::Add | Operator::Subtract), .. },
                [left, right],
            ) => {
                self.limit_sum(*operator, [left, right], low, high);
            }
            _ => {}
        }
    }

    /// Each operand of a sum of whole numbers is the sum less the other operand.
    fn limit_sum(&mut self, operator: Operator, [left, right]: [&Expr; 2], low: f64, high: f64) {
        let cannot_both_be_huge = left.range.magnitude().min(right.range.magnitude()) < 1e20;
        if !(left.range.whole && right.range.whole && cannot_both_be_huge) {
            return;
        }

        let (low, high) = (if_small(low, f64::NEG_INFINITY), if_small(high, f64::INFINITY));
        let sum_less = |other: Range| {
            (low - if_small(other.high, f64::INFINITY), high - if_small(other.low, f64::NEG_INFINITY))
        };

        let adds = operator == Operator::Add;
        let (left_low, left_high) = sum_less(if adds { *right.range } else { right.range.negated() });
        self.limit(left, left_low, left_high);

        let (right_low, right_high) = sum_less(*left.range);
        if adds {
            self.limit(right, right_low, right_high);
        } else {
            self.limit(right, -right_high, -right_low);
        }
    }
}

/// The highest bound that DIM accepts as the program runs, in a dialect that has such a limit.
pub(super) fn highest_bound(unit: &Unit) -> Option<f64> {
    let mut highest: Option<f64> = None;
    unit.walk(&mut |part| {
        if let Op::Runtime(&RuntimeFn { meaning: Meaning::Zeros(most), .. }) = part.op
            && !part.args.is_empty()
        {
            highest = Some(highest.map_or(most, |other| other.max(most)));
        }
    });
    highest
}

/// Only whole numbers, as the square of a tiny one may underflow.
fn is_squaring(expr: &Expr) -> bool {
    let squares = match expr.op {
        Op::Arithmetic { operator: Operator::Multiply, .. } => expr.args[0].same_as(&expr.args[1]),
        Op::Runtime(runtime_fn) => runtime_fn.meaning == Meaning::Power && evaluate::is_square(expr),
        _ => false,
    };
    squares && expr.args[0].range.whole && expr.args[0].variable().is_some() && expr.range.low >= 0.0
}

fn is_rounding(meaning: Meaning) -> bool {
    matches!(meaning, Meaning::Floor | Meaning::Truncate | Meaning::Round | Meaning::RoundsInto(..))
}

fn if_small(bound: f64, otherwise: f64) -> f64 {
    if bound.abs() <= SMALL { bound } else { otherwise }
}
