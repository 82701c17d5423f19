//! Singles and doubles in Microsoft binary format, which have 24 and 56 significant bits.

use super::accumulator::Accumulator;
use super::shortcut;
use crate::number::checked::Operator;
use crate::number::constant::{Constant, two_to};
use crate::number::digits::Digits;
use crate::number::real::{Real, assigning_operators};
use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// The exponent byte of a number from 0.5 up to 1.
const BIAS: i32 = 128;

/// A single. An `f64` holds it exactly, which makes comparing and converting it cheap.
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd)]
#[cfg_attr(bas2rs, declare(number))]
pub struct Single(f64);

/// A double.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(bas2rs, declare(number))]
pub struct Double(Accumulator<64>);

impl Single {
    #[inline(always)]
    const fn unpack(self) -> Accumulator<32> {
        let bits = self.0.to_bits();
        match (bits >> 52) as i32 & 0x7FF {
            0 => Accumulator::ZERO,
            biased => Accumulator {
                negative: bits >> 63 == 1,
                exponent: biased - 1022,
                bits: 1 << 31 | (bits << 12) >> 33,
            },
        }
    }

    #[inline(always)]
    const fn pack(number: Accumulator<32>) -> Self {
        let high = (number.negative as u64) << 63 | ((number.exponent + 1022) as u64) << 52;
        Self(if number.bits == 0 { 0.0 } else { f64::from_bits(high | (number.bits << 33) >> 12) })
    }

    #[inline(always)]
    fn by_host(self, operator: Operator, other: Self) -> Option<Self> {
        shortcut::operate(operator, self.0, other.0).map(Self)
    }

    /// The value of a function, which is cut: to 23 bits, or to all 24 once they are whole.
    #[inline]
    pub(super) fn of_function(value: f64) -> Self {
        let kept_bits = if value.abs() < two_to(23) { 23 } else { 24 };
        let cut =
            f64::from_bits(value.clamp(-two_to(200), two_to(200)).to_bits() & (u64::MAX << (53 - kept_bits)));
        Self(if cut.abs() < two_to(-BIAS) { 0.0 } else { cut })
    }

    pub(super) const LARGEST: Self = Self(((1_u128 << 127) - (1 << 103)) as f64);
}

impl Double {
    #[inline(always)]
    const fn unpack(self) -> Accumulator<64> {
        self.0
    }

    #[inline(always)]
    const fn pack(number: Accumulator<64>) -> Self {
        Self(number)
    }

    /// The host has too few bits.
    #[inline(always)]
    fn by_host(self, _: Operator, _: Self) -> Option<Self> {
        None
    }

    pub(super) const LARGEST: Self =
        Self(Accumulator { negative: false, exponent: 127, bits: u64::MAX << 8 });

    /// The nearest single, judged by the next byte alone.
    #[inline]
    pub(super) fn shortened(self) -> Single {
        let Accumulator { negative, exponent, bits } = self.0;
        Single::pack(Accumulator { negative, exponent, bits: bits >> 32 }.rounded())
    }

    /// From the top: the exponent byte, the sign, and the significand without its first bit.
    pub(super) fn to_packed(self) -> u64 {
        let Accumulator { negative, exponent, bits } = self.0;
        if bits == 0 {
            0
        } else {
            ((exponent + BIAS) as u64) << 56 | u64::from(negative) << 55 | (bits << 1) >> 9
        }
    }

    pub(super) fn of_packed(packed: u64) -> Self {
        match (packed >> 56) as i32 {
            0 => Self::default(),
            biased => Self(Accumulator {
                negative: packed >> 55 & 1 == 1,
                exponent: biased - BIAS,
                bits: packed << 8 | 1 << 63,
            }),
        }
    }
}

impl From<Single> for Double {
    #[inline(always)]
    fn from(single: Single) -> Self {
        let Accumulator { negative, exponent, bits } = single.unpack();
        Self(Accumulator { negative, exponent, bits: bits << 32 })
    }
}

impl PartialOrd for Double {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let magnitude = |number: &Self| (number.0.bits != 0, number.0.exponent, number.0.bits);
        let by_size = magnitude(self).cmp(&magnitude(other));
        Some(other.0.negative.cmp(&self.0.negative).then(if self.0.negative {
            by_size.reverse()
        } else {
            by_size
        }))
    }
}

/// What singles and doubles do alike, in accumulators of their own width.
macro_rules! arithmetic {
    ($number:ident) => {
        impl $number {
            /// The value of a well-formed decimal constant. Write `sng!` or `dbl!` instead.
            #[doc(hidden)]
            pub const fn literal(text: &str) -> Self {
                let Constant { negative, digits, power } = Constant::read(text);
                Self::pack(Accumulator::of_decimal(negative, digits, power))
            }

            /// The magnitude's first `count` digits, as the interpreter finds them.
            pub(super) fn decimal_digits(self, count: u32) -> Digits {
                let (digits, power) = self.unpack().to_decimal(count);
                Digits::new(digits, power)
            }

            #[inline]
            fn in_accumulator(self, operator: Operator, other: Self) -> Self {
                let (left, right) = (self.unpack(), other.unpack());
                let result = match operator {
                    Operator::Add => left.plus(right),
                    Operator::Subtract => left.plus(right.negated()),
                    Operator::Multiply => left.times(right),
                    Operator::Divide => left.over(right),
                };
                Self::pack(result.rounded())
            }

            /// Halves go away from zero.
            #[inline]
            pub(super) fn nearest_whole(self) -> i64 {
                signed(self.unpack().negative, self.unpack().nearest_whole())
            }
        }

        arithmetic!($number, Add add Add);
        arithmetic!($number, Sub sub Subtract);
        arithmetic!($number, Mul mul Multiply);
        arithmetic!($number, Div div Divide);
        assigning_operators!([] $number);
        crate::number::checked::checked_on_the_right!($number);

        impl Neg for $number {
            type Output = Self;

            #[inline(always)]
            fn neg(self) -> Self {
                Self::pack(self.unpack().negated())
            }
        }

        impl From<i64> for $number {
            #[inline(always)]
            fn from(whole: i64) -> Self {
                Self::from_whole(whole)
            }
        }
    };
    ($number:ident, $trait:ident $method:ident $operator:ident) => {
        impl $trait for $number {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.by_host(Operator::$operator, other).unwrap_or_else(|| self.in_accumulator(Operator::$operator, other))
            }
        }
    };
}
arithmetic!(Single);
arithmetic!(Double);

#[inline(always)]
fn signed(negative: bool, magnitude: u64) -> i64 {
    if negative { 0_i64.saturating_sub_unsigned(magnitude) } else { 0_i64.saturating_add_unsigned(magnitude) }
}

impl Real for Single {
    #[inline(always)]
    fn from_whole(whole: i64) -> Self {
        Self((whole as f32).into())
    }

    #[inline(always)]
    fn to_whole(self) -> i64 {
        self.0.to_whole()
    }

    #[inline(always)]
    fn plainly_whole(self) -> Option<i64> {
        self.0.plainly_whole()
    }

    #[inline(always)]
    fn int(self) -> Self {
        Self(self.0.int())
    }

    #[inline(always)]
    fn to_f64(self) -> f64 {
        self.0
    }

    fn from_f64(value: f64) -> Self {
        Double::from_f64(value).shortened()
    }
}

impl Real for Double {
    #[inline]
    fn from_whole(whole: i64) -> Self {
        Self(Accumulator::whole(whole < 0, whole.unsigned_abs().into()))
    }

    #[inline]
    fn to_whole(self) -> i64 {
        signed(self.0.negative, self.0.whole_part())
    }

    fn int(self) -> Self {
        if self.0.exponent >= 56 {
            return self;
        }
        let cut = self.to_whole();
        Self::from_whole(cut - i64::from(Self::from_whole(cut) > self))
    }

    #[inline]
    fn to_f64(self) -> f64 {
        let magnitude = self.0.bits as f64 * two_to(self.0.exponent - 64);
        if self.0.negative { -magnitude } else { magnitude }
    }

    fn from_f64(value: f64) -> Self {
        let bits = value.to_bits();
        let exponent = ((bits >> 52) as i32 & 0x7FF) - 1022;
        Self(Accumulator { negative: value < 0.0, exponent, bits: bits << 11 | 1 << 63 }.rounded())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::exact::*;
    use proptest::prelude::*;

    fn exact(number: impl Into<Double>) -> Exact {
        let Accumulator { negative, exponent, bits } = number.into().0;
        whole(if negative { -i128::from(bits) } else { bits.into() }) * power(2, exponent - 64)
    }

    fn doubles() -> impl Strategy<Value = Double> {
        let significand = prop_oneof![any::<u64>(), any::<u64>().prop_map(|bits| bits << 50), Just(u64::MAX)];
        (significand, 110..150_u64).prop_map(|(bits, exponent)| Double::of_packed(exponent << 56 | bits >> 8))
    }

    /// The results that lie between the two numbers next to the true one, and how far they may be from it.
    fn check<N>(a: N, b: N, bits: i32)
    where
        N: Copy + Into<Double> + PartialOrd + Add<Output = N> + Mul<Output = N> + Div<Output = N>,
    {
        let (x, y) = (exact(a), exact(b));
        let error = |got: N, wanted: Exact| match wanted.is_zero() {
            true => exact(got).abs(),
            false => (exact(got) - &wanted).abs() / power(2, order(&wanted, 2) - bits),
        };
        let sixteenths = |count| whole(count) / whole(16);

        assert!(error(a + b, &x + &y) <= sixteenths(if x.signum() == y.signum() { 9 } else { 24 }));
        assert!(error(a * b, &x * &y) < sixteenths(10));
        assert!(error(a / b, &x / &y) < sixteenths(12));
        assert_eq!(a.partial_cmp(&b), x.partial_cmp(&y));
    }

    /// Few bits, and runs of them, bring the results near a half.
    #[test]
    fn the_shortcut_agrees_with_the_accumulator() {
        const CASES: usize = 300_000;
        let mut seed = 1_u64;
        let mut random = move || {
            seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            seed >> 32
        };
        let mut single = || {
            let patterns = [random(), random() << (random() % 32), random() >> (random() % 32), 0];
            let bits = patterns[random() as usize % 4] ^ if random() % 4 == 0 { u64::MAX } else { 0 };
            let spread = [2, 12, 40, 255][random() as usize % 4];
            let exponent = 128 - spread / 2 + random() % spread;
            let zero_or_not = if random() % 50 == 0 { 0 } else { exponent };
            Double::of_packed(zero_or_not << 56 | (random() & 1) << 55 | (bits & 0x7F_FFFF) << 32).shortened()
        };

        let mut taken = 0;
        for _ in 0..CASES {
            let (a, b) = (single(), single());
            for operator in [Operator::Add, Operator::Subtract, Operator::Multiply, Operator::Divide] {
                if let Some(quick) = a.by_host(operator, b) {
                    let slow = a.in_accumulator(operator, b);
                    assert_eq!(quick.0.to_bits(), slow.0.to_bits(), "{a:?} {operator:?} {b:?}");
                    taken += 1;
                }
            }
        }
        assert!(taken > 2 * CASES);
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn results_are_near_the_true_ones(a in doubles(), b in doubles()) {
            check(a, b, 56);
            check(a.shortened(), b.shortened(), 24);
        }

        #[test]
        fn conversions_to_whole_numbers_are_exact(number in doubles()) {
            prop_assert_eq!(exact(number.int()), exact(number).floor());
            prop_assert_eq!(whole(number.nearest_whole().into()), exact(number).round());
            prop_assert_eq!(whole(number.shortened().nearest_whole().into()), exact(number.shortened()).round());
            prop_assert_eq!(Double::of_packed(number.to_packed()), number);
        }

        /// The optimiser turns such arithmetic into that of integers.
        #[test]
        fn whole_numbers_stay_exact(a in -4096..4096_i64, b in 1..4096_i64, large in -8_388_608..8_388_608_i64) {
            let (x, y, z) = (Single::from(a), Single::from(b), Single::from(large));
            prop_assert_eq!([x * y, z + x, z - x, (x * y) / y], [a * b, large + a, large - a, a].map(Single::from));
        }
    }
}
