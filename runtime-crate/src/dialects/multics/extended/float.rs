//! A binary floating-point number with a 64-bit mantissa, rounded to nearest after each operation.

use crate::number::constant::Constant;
use crate::number::figures::{Figures, Wide};
use crate::number::float::binary_parts;
use crate::number::real::Real;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// A result beyond this power of two sticks there, far outside the range that a program sees.
const EXPONENT_LIMIT: i32 = 1200;

/// A number of extended precision: 19 significant digits, and exact integers up to 2^64.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(bas2rs, declare(number))]
pub struct Extended {
    negative: bool,
    /// The magnitude is `mantissa` times two to this power.
    exponent: i32,
    /// Its top bit is set, unless the number is zero: then all three fields are.
    mantissa: u64,
}

crate::number::checked::checked_on_the_right!(Extended);

impl Extended {
    const ZERO: Self = Self { negative: false, exponent: 0, mantissa: 0 };

    /// `bits` times two to the `exponent`. A set lowest bit may stand for any that were cut off.
    pub(crate) const fn rounded(negative: bool, bits: u128, exponent: i32) -> Self {
        if bits == 0 {
            return Self::ZERO;
        }
        let shift = bits.leading_zeros();
        let (high, low) = (((bits << shift) >> 64) as u64, (bits << shift) as u64);
        let upward = low > 1 << 63 || (low == 1 << 63 && high & 1 == 1);
        let (mantissa, carry) = high.overflowing_add(upward as u64);
        let exponent = match exponent + 64 - shift as i32 + carry as i32 {
            exponent if exponent > EXPONENT_LIMIT => EXPONENT_LIMIT,
            exponent if exponent < -EXPONENT_LIMIT => -EXPONENT_LIMIT,
            exponent => exponent,
        };
        Self { negative, exponent, mantissa: mantissa | 1 << 63 }
    }

    /// The value of a well-formed decimal constant. Write [`ext!`](super::ext) instead.
    #[doc(hidden)]
    pub const fn literal(text: &str) -> Self {
        let Constant { negative, digits, power } = Constant::read(text);
        if digits == 0 {
            return Self::ZERO;
        }
        let wide = Wide::new(digits, 0).scaled(power);
        Self::rounded(negative, wide.bits, wide.exponent)
    }

    /// The sign, and the magnitude as a whole number times a power of two.
    pub(crate) fn parts(self) -> (bool, u64, i32) {
        (self.negative, self.mantissa, self.exponent)
    }

    pub(super) fn decimal_figures(self) -> Figures {
        Figures::new(self.mantissa, self.exponent)
    }

    pub(super) fn times_two_to(self, power: i32) -> Self {
        Self::rounded(self.negative, self.mantissa.into(), self.exponent + power)
    }

    /// The square root of the magnitude.
    pub(super) fn root(self) -> Self {
        let shift = 64 - (self.exponent & 1);
        let square = u128::from(self.mantissa) << shift;
        let root = square.isqrt();
        Self::rounded(false, root + u128::from(square - root * root > root), (self.exponent - shift) / 2)
    }

    /// Its record in a random file.
    pub(crate) fn to_bytes(self) -> [u8; 16] {
        let bits = u128::from(self.mantissa) | u128::from(self.exponent as u32) << 64;
        (bits | u128::from(self.negative) << 96).to_le_bytes()
    }

    pub(crate) fn from_bytes(record: &[u8]) -> Option<Self> {
        let bits = u128::from_le_bytes(record.try_into().ok()?);
        let exponent = ((bits >> 64) as i32).clamp(-EXPONENT_LIMIT, EXPONENT_LIMIT);
        let number = Self::rounded(bits >> 96 == 1, (bits as u64).into(), exponent);
        (number.to_bytes() == record).then_some(number)
    }

    fn magnitude(self) -> (bool, i32, u64) {
        (self.mantissa != 0, self.exponent, self.mantissa)
    }
}

impl PartialOrd for Extended {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let by_size = self.magnitude().cmp(&other.magnitude());
        Some(other.negative.cmp(&self.negative).then(if self.negative { by_size.reverse() } else { by_size }))
    }
}

impl Neg for Extended {
    type Output = Self;

    fn neg(self) -> Self {
        Self { negative: !self.negative && self.mantissa != 0, ..self }
    }
}

impl Add for Extended {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (large, small) =
            if self.magnitude() >= other.magnitude() { (self, other) } else { (other, self) };
        let distance = large.exponent.abs_diff(small.exponent).min(127);
        let (bits, unaligned) = (u128::from(large.mantissa) << 63, u128::from(small.mantissa) << 63);
        let aligned = unaligned >> distance | u128::from(unaligned.trailing_zeros() < distance);
        let sum = if large.negative == small.negative { bits + aligned } else { bits - aligned };
        Self::rounded(large.negative, sum, large.exponent - 63)
    }
}

impl Sub for Extended {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.add(-other)
    }
}

impl Mul for Extended {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let bits = u128::from(self.mantissa) * u128::from(other.mantissa);
        Self::rounded(self.negative != other.negative, bits, self.exponent + other.exponent)
    }
}

impl Div for Extended {
    type Output = Self;

    /// Division by zero gives a number far out of range.
    fn div(self, other: Self) -> Self {
        let (dividend, divisor) = (u128::from(self.mantissa) << 64, u128::from(other.mantissa));
        if divisor == 0 {
            return Self::rounded(self.negative, 1, EXPONENT_LIMIT);
        }
        let remainder = (dividend % divisor) << 8;
        let bits = (dividend / divisor) << 8 | (remainder / divisor) | u128::from(remainder % divisor != 0);
        Self::rounded(self.negative != other.negative, bits, self.exponent - other.exponent - 72)
    }
}

crate::number::real::assigning_operators!([] Extended);

impl From<i64> for Extended {
    fn from(whole: i64) -> Self {
        Self::rounded(whole < 0, whole.unsigned_abs().into(), 0)
    }
}

impl Real for Extended {
    fn from_whole(whole: i64) -> Self {
        whole.into()
    }

    fn to_whole(self) -> i64 {
        let size = match self.exponent {
            1.. => u64::MAX,
            exponent => self.mantissa.checked_shr(exponent.unsigned_abs()).unwrap_or(0),
        };
        if self.negative { 0_i64.saturating_sub_unsigned(size) } else { 0_i64.saturating_add_unsigned(size) }
    }

    fn int(self) -> Self {
        if self.exponent >= 0 {
            return self;
        }
        let cut = Self::from(self.to_whole());
        if cut > self { cut - Self::from(1) } else { cut }
    }

    fn to_f64(self) -> f64 {
        let two_to = |power: i32| f64::from_bits(((power + 1023) as u64) << 52);
        let half = self.exponent / 2;
        let size = self.mantissa as f64 * two_to(half) * two_to(self.exponent - half);
        if self.negative { -size } else { size }
    }

    fn from_f64(value: f64) -> Self {
        let (mantissa, exponent) = binary_parts(value);
        Self::rounded(value < 0.0, mantissa.into(), exponent)
    }
}

impl fmt::Debug for Extended {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let figures = self.decimal_figures().rounded(21);
        let mut digits: String = (0..21).map(|place| figures.digit(figures.exponent - place)).collect();
        digits.insert(1, '.');
        write!(f, "{}{digits}e{}", if self.negative { "-" } else { "" }, figures.exponent)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    #[test]
    fn constants_are_correctly_rounded() {
        assert_eq!(Extended::literal("0.1").mantissa, 0xCCCC_CCCC_CCCC_CCCD);
        assert_eq!(Extended::literal("-1_250e-3"), Extended::from_f64(-1.25));
        assert_eq!(Extended::literal("9223372036854775807").to_whole(), i64::MAX);
        assert_eq!(Extended::literal(&format!("1{}e-60", "0".repeat(60))), Extended::from(1));
        assert!(Extended::literal("1e99999999999999999999").to_f64().is_infinite());
    }

    #[test]
    fn ties_go_to_even_and_a_tiny_addend_is_not_forgotten() {
        let (top, half) = (Extended::literal("9223372036854775808"), Extended::from_f64(0.5));
        assert_eq!(top + half, top);
        assert_eq!(top + (half + Extended::from_f64(1e-18)), top + Extended::from(1));
        assert_eq!(top - Extended::from_f64(1e-30), top);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 2000, ..Default::default() })]

        #[test]
        fn whole_numbers_are_exact(one in any::<i32>(), other in 1..i32::MAX, large in any::<i64>()) {
            let (one, other, large) = (i64::from(one), i64::from(other), large / 2);
            let [a, b, c] = [one, other, large].map(Extended::from);
            prop_assert_eq!([c + a, a - c, a * b, a * b / b], [large + one, one - large, one * other, one].map(Extended::from));
            prop_assert_eq!((c / b).int().to_whole(), large.div_euclid(other));
            prop_assert_eq!((b * b).root(), b);
            prop_assert_eq!(a.partial_cmp(&c), one.partial_cmp(&large));
            prop_assert_eq!(Extended::from_bytes(&(c / b).to_bytes()), Some(c / b));
        }
    }
}
