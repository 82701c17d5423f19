//! The floating point of the Honeywell 6180, as compiled Multics BASIC used it.
//!
//! A number is a two's-complement fraction and a power of two. The working register has 71 bits
//! after the sign, and a stored word has 27, or 63 in extended precision. Bits that do not fit are
//! dropped, which *floors*: it moves toward minus infinity, for a negative number too.
//!
//! The operators give what the register holds, and [`store`] what a word keeps of that. So
//! `a * b + c` adds to the full product, and `store(a * b) + c` to its first 27 bits.

use crate::number::constant::{Constant, two_to};
use crate::number::figures::Wide;
use crate::number::float::binary_parts;
use crate::number::real::Real;
use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

const REGISTER_BITS: u32 = 71;
pub(super) const SINGLE_BITS: u32 = 27;
pub(super) const DOUBLE_BITS: u32 = 63;
/// A result beyond this power of two sticks there, far outside the range that a program sees.
const EXPONENT_LIMIT: i32 = 900;
/// So low that zero is always the operand that is shifted.
const ZERO_EXPONENT: i32 = -2000;

/// A number in a program whose words have `BITS` bits after the sign.
#[derive(Debug, Clone, Copy)]
#[cfg_attr(bas2rs, declare(number))]
pub struct Register<const BITS: u32> {
    /// The fraction's sign and first 63 bits, and then its last 8.
    high: i64,
    low: u8,
    /// Whether it is the result of an operation, and was not fetched from a word.
    is_computed: bool,
    exponent: i16,
}

/// `x` as a variable or an argument holds it.
#[cfg_attr(bas2rs, declare(pure, means(Stores)))]
#[inline(always)]
pub fn store<const BITS: u32>(x: Register<BITS>) -> Register<BITS> {
    x.floored()
}

impl<const BITS: u32> Register<BITS> {
    const ZERO: Self = Self { high: 0, low: 0, is_computed: false, exponent: ZERO_EXPONENT as i16 };

    /// `bits` times two to the `power`, floored to the register.
    #[inline(always)]
    pub(super) const fn new(bits: i128, power: i32) -> Self {
        if bits == 0 {
            return Self::ZERO;
        }
        let sign_bits = (bits ^ (bits >> 127)).leading_zeros();
        let aligned = bits << (sign_bits - 1);
        let exponent = match power + 128 - sign_bits as i32 {
            exponent if exponent > EXPONENT_LIMIT => EXPONENT_LIMIT,
            exponent if exponent < -EXPONENT_LIMIT => -EXPONENT_LIMIT,
            exponent => exponent,
        };
        Self {
            high: (aligned >> 64) as i64,
            low: (aligned >> 56) as u8,
            is_computed: true,
            exponent: exponent as i16,
        }
    }

    /// The value is this times two to the [`power`](Self::power).
    #[inline(always)]
    pub(super) const fn bits(self) -> i128 {
        (self.high as i128) << 8 | self.low as i128
    }

    #[inline(always)]
    pub(super) const fn power(self) -> i32 {
        self.exponent as i32 - REGISTER_BITS as i32
    }

    #[inline(always)]
    pub(super) const fn floored(self) -> Self {
        Self { high: self.high & (-1 << (DOUBLE_BITS - BITS)), low: 0, is_computed: false, ..self }
    }

    /// The same value, among words of another length.
    #[inline(always)]
    pub(super) const fn among<const OTHER: u32>(self) -> Register<OTHER> {
        Register { high: self.high, low: self.low, is_computed: self.is_computed, exponent: self.exponent }
    }

    /// The nearest word to `magnitude` times two to the `power`, halves away from zero.
    pub(super) const fn nearest(negative: bool, magnitude: u128, power: i32) -> Self {
        let dropped = (u128::BITS - magnitude.leading_zeros()).saturating_sub(BITS);
        let kept = if dropped == 0 { magnitude } else { ((magnitude >> (dropped - 1)) + 1) >> 1 } as i128;
        Self::new(if negative { -kept } else { kept }, power + dropped as i32).floored()
    }

    /// A value of the host, with all its bits.
    pub(super) fn exactly(value: f64) -> Self {
        let (magnitude, power) = binary_parts(value);
        Self::new(if value < 0.0 { -i128::from(magnitude) } else { magnitude.into() }, power)
    }

    /// The value of a well-formed decimal constant. Write `num!` instead.
    #[doc(hidden)]
    pub const fn literal(text: &str) -> Self {
        let Constant { negative, digits, power } = Constant::read(text);
        if digits == 0 {
            return Self::ZERO;
        }
        let wide = Wide::new(digits, 0).scaled(power);
        Self::nearest(negative, wide.bits, wide.exponent)
    }

    /// What decides a comparison, which sees only a word's bits.
    #[inline(always)]
    fn rank(self) -> (i32, i64) {
        let size = i32::from(self.exponent) - ZERO_EXPONENT;
        (if self.high < 0 { -size } else { size }, self.floored().high)
    }
}

impl<const BITS: u32> Default for Register<BITS> {
    fn default() -> Self {
        Self::ZERO
    }
}

impl<const BITS: u32> PartialEq for Register<BITS> {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.rank() == other.rank()
    }
}

impl<const BITS: u32> PartialOrd for Register<BITS> {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.rank().cmp(&other.rank()))
    }
}

impl<const BITS: u32> Neg for Register<BITS> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self::new(-self.bits(), self.power())
    }
}

/// Each is `(bits, power)`. What falls below the larger one's last bit is floored.
#[inline(always)]
fn sum<const BITS: u32>(one: (i128, i32), other: (i128, i32)) -> Register<BITS> {
    let (large, small) = if one.1 >= other.1 { (one, other) } else { (other, one) };
    Register::new(large.0 + (small.0 >> (large.1 - small.1).min(127)), large.1)
}

impl<const BITS: u32> Add for Register<BITS> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        sum((self.bits(), self.power()), (other.bits(), other.power()))
    }
}

impl<const BITS: u32> Sub for Register<BITS> {
    type Output = Self;

    /// A computed right operand is in the register already, so the left is taken from it, and the result negated.
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        let difference =
            |left: Self, right: Self| sum((left.bits(), left.power()), (-right.bits(), right.power()));
        if other.is_computed { -difference(other, self) } else { difference(self, other) }
    }
}

impl<const BITS: u32> Mul for Register<BITS> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        // In parts, as the full product has 142 bits.
        let (high, low) = (i128::from(self.high), i128::from(self.low));
        let (other_high, other_low) = (i128::from(other.high), i128::from(other.low));
        let below = (high * other_low + other_high * low + ((low * other_low) >> 8)) >> 8;
        let product = (high * other_high + below) >> (REGISTER_BITS - 16);
        Self::new(product, self.power() + other.power() + REGISTER_BITS as i32)
    }
}

impl<const BITS: u32> Div for Register<BITS> {
    type Output = Self;

    /// The divisor is rounded away from zero to a word, and the quotient's magnitude is cut.
    /// Division by zero gives a number far out of range.
    #[inline]
    fn div(self, other: Self) -> Self {
        let dropped = REGISTER_BITS - BITS;
        let divisor = other.bits().unsigned_abs().div_ceil(1 << dropped);
        if divisor == 0 {
            return Self::new(if self.high < 0 { -1 } else { 1 }, EXPONENT_LIMIT);
        }

        let dividend = self.bits().unsigned_abs();
        let (quotient, scale, quotient_bits) = match BITS {
            SINGLE_BITS => (u128::from((dividend >> 8) as u64 / divisor as u64), 8, 35),
            _ => ((dividend << 56) / divisor, -56, DOUBLE_BITS),
        };
        let excess = (u128::BITS - quotient.leading_zeros()).saturating_sub(quotient_bits);
        let magnitude = (quotient >> excess) as i128;

        let power = self.power() + scale + excess as i32 - other.power() - dropped as i32;
        Self::new(if (self.high < 0) == (other.high < 0) { magnitude } else { -magnitude }, power)
    }
}

/// `x += y` assigns, and so stores.
macro_rules! storing {
    ($($trait:ident $method:ident $operation:ident),*) => {$(
        impl<const BITS: u32> std::ops::$trait for Register<BITS> {
            #[inline(always)]
            fn $method(&mut self, other: Self) {
                *self = self.$operation(other).floored();
            }
        }
    )*};
}
storing!(AddAssign add_assign add, SubAssign sub_assign sub, MulAssign mul_assign mul, DivAssign div_assign div);
crate::number::checked::checked_on_the_right!(Register<SINGLE_BITS>);
crate::number::checked::checked_on_the_right!(Register<DOUBLE_BITS>);

impl<const BITS: u32> From<i64> for Register<BITS> {
    #[inline(always)]
    fn from(whole: i64) -> Self {
        Self::new(whole.into(), 0).floored()
    }
}

impl<const BITS: u32> Real for Register<BITS> {
    #[inline(always)]
    fn from_whole(whole: i64) -> Self {
        whole.into()
    }

    #[inline(always)]
    fn to_whole(self) -> i64 {
        let magnitude = match self.power() {
            0.. => u128::MAX,
            power => self.bits().unsigned_abs() >> power.unsigned_abs().min(127),
        };
        let magnitude = i64::try_from(magnitude).unwrap_or(i64::MAX);
        if self.high < 0 { -magnitude } else { magnitude }
    }

    /// It sees the whole register.
    #[inline(always)]
    fn int(self) -> Self {
        match self.power() {
            0.. => self,
            power => Self::new(self.bits() >> power.unsigned_abs().min(127), 0),
        }
    }

    #[inline(always)]
    fn to_f64(self) -> f64 {
        self.high as f64 * two_to(i32::from(self.exponent).max(-EXPONENT_LIMIT) - DOUBLE_BITS as i32)
    }

    fn from_f64(value: f64) -> Self {
        let (magnitude, power) = binary_parts(value);
        Self::nearest(value < 0.0, magnitude.into(), power)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::exact::*;
    use proptest::prelude::*;

    fn exact<const BITS: u32>(number: Register<BITS>) -> Exact {
        whole(number.bits()) * power(2, number.power())
    }

    /// The machine's exponent, whose fractions run from -1 up to but without 1.
    fn exponent(value: &Exact) -> i32 {
        let order = order(value, 2);
        if *value == -power(2, order - 1) { order - 1 } else { order }
    }

    fn floored(value: &Exact, bits: i32) -> Exact {
        if value.is_zero() {
            value.clone()
        } else {
            in_units(value, &power(2, exponent(value) - bits), Exact::floor)
        }
    }

    fn aligned_sum(a: &Exact, b: &Exact, exponent: i32) -> Exact {
        let aligned = |value| in_units(value, &power(2, exponent - 71), Exact::floor);
        floored(&(aligned(a) + aligned(b)), 71)
    }

    fn registers() -> impl Strategy<Value = (i128, i32)> {
        let bits = prop_oneof![(1_i128 << 70)..(1 << 71), Just(1 << 70), Just((1 << 71) - 1), 1..2000_i128];
        (bits, any::<bool>(), -110..-30)
            .prop_map(|(bits, negative, power)| (if negative { -bits } else { bits }, power))
    }

    fn check_operations<const BITS: u32>(a: (i128, i32), b: (i128, i32), quotient_bits: i32) {
        let (a, computed) = (Register::<BITS>::new(a.0, a.1), Register::<BITS>::new(b.0, b.1));
        let word = store(computed);
        let [x, y, full] = [a, word, computed].map(exact);
        assert_eq!(y, floored(&full, BITS as i32));

        let larger = exponent(&x).max(exponent(&y));
        assert_eq!(exact(a + word), aligned_sum(&x, &y, larger));
        assert_eq!(exact(a - word), aligned_sum(&x, &-&y, larger));
        assert_eq!(exact(a - computed), -aligned_sum(&full, &-&x, larger));

        let unit = power(2, exponent(&x) + exponent(&full) - 71);
        assert_eq!(exact(a * computed), floored(&in_units(&(&x * &full), &unit, Exact::floor), 71));

        let divisor = with_digits(&full.abs(), BITS as i32, 2, Exact::ceil) * full.signum();
        assert_eq!(exact(a / computed), with_digits(&(&x / divisor), quotient_bits, 2, Exact::trunc));

        assert_eq!(a.partial_cmp(&computed), floored(&x, BITS as i32).partial_cmp(&y));
        assert_eq!(exact(a.int()), x.floor());
        assert_eq!(whole(a.to_whole().into()), x.trunc());
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn operations_follow_the_processor(a in registers(), b in registers()) {
            check_operations::<SINGLE_BITS>(a, b, 35);
            check_operations::<DOUBLE_BITS>(a, b, 63);
        }

        #[test]
        fn a_constant_is_the_nearest_word(digits in -999_999_999_999..999_999_999_999_i128, scale in -30..20) {
            let (text, value) = (format!("{digits}e{scale}"), whole(digits) * power(10, scale));
            prop_assert_eq!(exact(Register::<SINGLE_BITS>::literal(&text)), with_digits(&value, 27, 2, Exact::round));
            prop_assert_eq!(exact(Register::<DOUBLE_BITS>::literal(&text)), with_digits(&value, 63, 2, Exact::round));
        }
    }
}
