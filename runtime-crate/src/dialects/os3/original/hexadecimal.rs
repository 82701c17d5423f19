//! The short floating point of System/360: a sign, a power of 16 and six hexadecimal digits.
//!
//! Every result is cut toward zero. An `f64` holds each such number exactly, and each product and
//! aligned sum of two, so an operation is the host's and then a mask. The first digit may begin with
//! three zero bits, so 21 to 24 bits are significant: 0.1 is 0.19999A in hexadecimal, and becomes 0.199999.

use crate::number::constant::{Constant, two_to};
use crate::number::digits::Digits;
use crate::number::figures::{Figures, Wide};
use crate::number::float::Float;
use crate::number::real::{Real, assigning_operators};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// The most that six digits hold.
const LARGEST_DIGITS: u128 = (1 << 24) - 1;
/// Up to this whole exponent, a power is a product.
const MOST_FACTORS: f64 = 15.0;

/// A number of OS/3 BASIC.
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd)]
pub struct Hex(f64);

/// `value` cut to six digits.
#[inline(always)]
const fn cut(value: f64) -> Hex {
    let bits = value.to_bits();
    // The biased exponent of 1.0 is 1023, and the first digit of 1.0 has three zero bits.
    let zero_bits = (2_u64.wrapping_sub(bits >> 52)) % 4;
    Hex(f64::from_bits(bits & (u64::MAX << (29 + zero_bits))))
}

impl Hex {
    /// The value of a well-formed decimal constant. Write [`num!`](super::num) instead.
    #[doc(hidden)]
    pub const fn literal(text: &str) -> Self {
        let Constant { negative, digits, mut power } = Constant::read(text);
        if digits == 0 {
            return Self(0.0);
        }
        // A constant with too many digits is first rounded to fewer (2.3).
        let (mut kept, mut unit) = (digits, 1);
        while kept > LARGEST_DIGITS {
            (unit, power) = (unit * 10, power + 1);
            kept = (digits + unit / 2) / unit;
        }

        let wide = Wide::new(kept, 0).scaled(power);
        let exponent = match wide.exponent + 92 {
            exponent if exponent > 900 => 900,
            exponent if exponent < -900 => -900,
            exponent => exponent,
        };
        let magnitude = (wide.bits >> 92) as f64 * two_to(exponent);
        cut(if negative { -magnitude } else { magnitude })
    }
}

impl Add for Hex {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let biased = |number: Self| (number.0.to_bits() >> 52) as i32 & 0x7FF;
        let (large, small) = if biased(self) >= biased(other) { (self, other) } else { (other, self) };

        // The smaller keeps what lies within seven digits at the larger's exponent.
        let zero_bits = (2 - biased(large)).rem_euclid(4);
        let kept_bits = 28 - zero_bits - (biased(large) - biased(small));
        let mask = if kept_bits > 0 { u64::MAX << (53 - kept_bits.min(53)) } else { 0 };
        cut(large.0 + f64::from_bits(small.0.to_bits() & mask))
    }
}

impl Sub for Hex {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Hex {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        cut(self.0 * other.0)
    }
}

impl Div for Hex {
    type Output = Self;

    /// A quotient that is not exact misses six digits by far more than the host rounds.
    #[inline(always)]
    fn div(self, other: Self) -> Self {
        cut(self.0 / other.0)
    }
}

impl Neg for Hex {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

assigning_operators!([] Hex);
crate::number::checked::checked_on_the_right!(Hex);

impl From<i64> for Hex {
    #[inline(always)]
    fn from(whole: i64) -> Self {
        cut(whole as f64)
    }
}

impl Real for Hex {
    #[inline(always)]
    fn from_whole(whole: i64) -> Self {
        whole.into()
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

    #[inline(always)]
    fn from_f64(value: f64) -> Self {
        cut(value)
    }
}

/// The manual does not give the library's errors, so a function is its true value, cut.
impl Float for Hex {
    const EPSILON: f64 = two_to(-23);

    fn parse(text: &str) -> Option<Self> {
        f64::parse(text).map(|_| Self::literal(text))
    }

    fn figures(self) -> Figures {
        self.0.figures()
    }

    fn digits(self, count: u32) -> Digits {
        self.0.digits(count)
    }

    fn raised(self, exponent: Self) -> Self {
        let power = self.0.raised(exponent.0);
        let is_in_range = (1e-200..1e200).contains(&power.abs());
        if exponent.int() != exponent || exponent.0.abs() > MOST_FACTORS || !is_in_range {
            return cut(power);
        }
        let product = (0..exponent.0.abs() as u32).fold(Self(1.0), |product, _| product * self);
        if exponent.0 < 0.0 { Self(1.0) / product } else { product }
    }

    #[inline]
    fn square_root(self) -> Self {
        cut(self.0.sqrt())
    }

    fn exponential(self) -> Self {
        cut(self.0.exponential())
    }

    fn logarithm(self) -> Self {
        cut(self.0.ln())
    }

    fn common_logarithm(self) -> Self {
        cut(self.0.log10())
    }

    fn tangent(self) -> Self {
        cut(self.0.tan())
    }

    fn cotangent(self) -> Self {
        cut(self.0.cotangent())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::exact::*;
    use proptest::prelude::*;

    fn exact(number: Hex) -> Exact {
        Exact::from_float(number.0).unwrap()
    }

    fn six_digits(value: &Exact) -> Exact {
        with_digits(value, 6, 16, Exact::trunc)
    }

    /// Near enough to each other for their digits to overlap, and some with long runs of one bit.
    fn numbers() -> impl Strategy<Value = Hex> {
        let digits = prop_oneof![0x10_0000..0x100_0000, Just(0x10_0000), Just(0xFF_FFFF)];
        (digits, -5..5, any::<bool>()).prop_map(|(digits, exponent, negative): (i32, i32, bool)| {
            Hex(f64::from(if negative { -digits } else { digits }) * two_to(4 * exponent))
        })
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn products_and_quotients_are_cut(a in numbers(), b in numbers()) {
            prop_assert_eq!(exact(a * b), six_digits(&(exact(a) * exact(b))));
            prop_assert_eq!(exact(a / b), six_digits(&(exact(a) / exact(b))));
        }

        #[test]
        fn a_sum_has_one_guard_digit(a in numbers(), b in numbers()) {
            let unit = power(16, order(&exact(a), 16).max(order(&exact(b), 16)) - 7);
            let aligned = |number| in_units(&exact(number), &unit, Exact::trunc);
            prop_assert_eq!(exact(a + b), six_digits(&(aligned(a) + aligned(b))));
            prop_assert_eq!(exact(a - b), six_digits(&(aligned(a) - aligned(b))));
            prop_assert_eq!(a + Hex::default(), a);
        }

        #[test]
        fn a_constant_is_scaled_exactly_and_cut(digits in 1..=16_777_215_i128, scale in -60..60) {
            let number = Hex::literal(&format!("-{digits}E{scale}"));
            prop_assert_eq!(exact(number), six_digits(&(whole(-digits) * power(10, scale))));
        }
    }

    #[test]
    fn a_long_constant_is_rounded_first() {
        assert_eq!(Hex::literal("2.71828183"), Hex::literal("2.718282"));
        assert_eq!(Hex::literal("1.41421356"), Hex::literal("1.4142136"));
    }
}
