//! What is known about a number: interval arithmetic, with wholeness.

use super::recent::Recent;
use super::{Mantissa, Operator};
use std::cell::RefCell;
use std::sync::Arc;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Range {
    pub low: f64,
    pub high: f64,
    /// No value but 0 has a smaller magnitude. This is what rules out an underflow.
    pub least: f64,
    pub whole: bool,
}

impl Range {
    pub const ANY: Self = Self::between(f64::MIN, f64::MAX);
    pub const ZERO: Self = Self { low: 0.0, high: 0.0, least: f64::MAX, whole: true };

    pub const fn between(low: f64, high: f64) -> Self {
        Self { low, high, least: 0.0, whole: false }
    }

    pub const fn whole(low: f64, high: f64) -> Self {
        Self { low, high, least: 1.0, whole: true }
    }

    pub fn exactly(value: f64) -> Self {
        if value == 0.0 {
            return Self::ZERO;
        }
        Self { low: value, high: value, least: value.abs(), whole: value.fract() == 0.0 }
    }

    /// Most expressions have one of a few ranges, so they share a recent copy if there is one.
    pub fn shared(self) -> Arc<Self> {
        thread_local! {
            static RECENT: RefCell<Recent<Range>> = const { RefCell::new(Recent::new()) };
        }
        let bits = |range: &Self| ([range.low, range.high, range.least].map(f64::to_bits), range.whole);
        let hash = bits(&self).0.into_iter().fold(0, |hash: u64, part| hash.rotate_left(21) ^ part);
        RECENT.with_borrow_mut(|recent| recent.share(hash, self, |known, new| bits(known) == bits(new)))
    }

    pub fn magnitude(self) -> f64 {
        self.low.abs().max(self.high.abs())
    }

    pub fn includes(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    pub fn is_within(self, low: f64, high: f64) -> bool {
        low <= self.low && self.high <= high
    }

    /// Whether every value is a whole number of at most this magnitude.
    pub fn is_whole_up_to(self, magnitude: f64) -> bool {
        self.whole && self.magnitude() <= magnitude
    }

    /// The smallest magnitude of any value, which is 0 if 0 is one of them.
    fn nearest_to_zero(self) -> f64 {
        if self.includes(0.0) { 0.0 } else { self.low.abs().min(self.high.abs()) }
    }

    fn least_nonzero(self) -> f64 {
        let least = self.least.max(self.nearest_to_zero());
        if self.whole { least.max(1.0) } else { least }
    }

    pub fn join(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
            least: self.least.min(other.least),
            whole: self.whole && other.whole,
        }
    }

    /// The part between these bounds.
    pub fn limited(self, low: f64, high: f64) -> Self {
        let (low, high) = if self.whole { (low.ceil(), high.floor()) } else { (low, high) };
        let part = Self { low: self.low.max(low), high: self.high.min(high), ..self };
        if part.low <= part.high {
            return part;
        }

        // No value is left, so this path is never taken and any range is true of it. The nearest bound
        // adds least to the ranges of the paths that it joins.
        let nearest = if self.high < low { low } else { high };
        if nearest.abs() < 1e6 { Self { whole: self.whole, ..Self::exactly(nearest) } } else { self }
    }

    /// Every value moved to the nearer bound if it lies outside.
    pub fn clamped(self, low: f64, high: f64) -> Self {
        Self { low: self.low.clamp(low, high), high: self.high.clamp(low, high), ..self }
    }

    pub fn negated(self) -> Self {
        Self { low: -self.high, high: -self.low, ..self }
    }

    pub fn abs(self) -> Self {
        Self { low: self.nearest_to_zero(), high: self.magnitude(), ..self }
    }

    /// The image under a rounding that never decreases.
    pub fn rounded(self, round: impl Fn(f64) -> f64) -> Self {
        Self::whole(round(self.low), round(self.high))
    }

    /// The range of `self operator right` before any overflow is dealt with, so it may be infinite.
    ///
    /// The bounds are rounded as `f64`s; `NumberType::as_stored` allows for another type's rounding.
    pub fn operate(self, operator: Operator, right: Self, mantissa: Mantissa) -> Self {
        let whole = self.whole && right.whole;
        let corners = |apply: fn(f64, f64) -> f64| {
            let all = [self.low, self.high].map(|a| [right.low, right.high].map(|b| apply(a, b)));
            let all = all.as_flattened().iter().copied();
            (all.clone().fold(f64::INFINITY, f64::min), all.fold(f64::NEG_INFINITY, f64::max))
        };

        let ((low, high), least, whole) = match operator {
            Operator::Add => (corners(|a, b| a + b), self.least_sum(right, mantissa), whole),
            Operator::Subtract => return self.operate(Operator::Add, right.negated(), mantissa),
            Operator::Multiply => {
                (corners(|a, b| a * b), (self.least_nonzero() * right.least_nonzero()).min(f64::MAX), whole)
            }
            Operator::Divide if right.includes(0.0) => ((f64::NEG_INFINITY, f64::INFINITY), 0.0, false),
            Operator::Divide => (corners(|a, b| a / b), self.least_nonzero() / right.magnitude(), false),
        };
        Self { low, high, least: if whole { 1.0 } else { least.min(f64::MAX) }, whole }
    }

    /// Cancellation leaves at least the last digit of the larger of two close operands.
    fn least_sum(self, right: Self, mantissa: Mantissa) -> f64 {
        let smaller = self.least_nonzero().min(right.least_nonzero());
        if (self.low >= 0.0 && right.low >= 0.0) || (self.high <= 0.0 && right.high <= 0.0) {
            return smaller;
        }
        let close = self.least_nonzero().max(right.least_nonzero()) * mantissa.least_difference();
        if self.includes(0.0) && right.includes(0.0) {
            close.min(smaller)
        } else {
            self.nearest_to_zero().max(right.nearest_to_zero()) * mantissa.least_difference()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn value() -> impl Strategy<Value = f64> {
        prop_oneof![(-9..9).prop_map(f64::from), (-2.0..2.0f64, -60..60).prop_map(|(x, e)| x * 2f64.powi(e))]
    }

    proptest! {
        #![proptest_config(crate::seeded(3000))]

        #[test]
        fn a_result_lies_in_the_computed_range(
            left in [value(), value()], right in [value(), value()], choice in 0..4usize
        ) {
            let operator = [Operator::Add, Operator::Subtract, Operator::Multiply, Operator::Divide][choice];
            let of = |[a, b]: [f64; 2]| Range::exactly(a).join(Range::exactly(b));
            let range = of(left).operate(operator, of(right), Mantissa::F64);
            let (a, b) = (left[0], right[0]);
            let result = [a + b, a - b, a * b, a / b][choice];
            if !result.is_nan() {
                prop_assert!(range.includes(result));
                prop_assert!(result == 0.0 || result.abs() >= range.least);
                prop_assert!(!range.whole || result.fract() == 0.0);
            }
        }
    }
}
