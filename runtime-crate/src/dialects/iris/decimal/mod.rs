//! The 14-digit decimal, whose every result is the exact one cut toward zero.
//!
//! A value is not normalised: 2.5 may be 25 tenths or 250 hundredths. So sums of money keep their
//! small coefficients, and most operations are one or two 64-bit instructions and a range check.

#[cfg(test)]
mod model;
mod spelling;

use super::errors::Error;
use crate::number::checked::{Arithmetic, Checked, Exception, Exceptions, Operator, checked_on_the_right};
use crate::number::real::Real;
use crate::session::stop::{Result, Stop};
use std::cmp::Ordering;
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

const DIGITS: u32 = 14;
const LIMIT: u64 = 10_u64.pow(DIGITS);
/// A number lies from ten to the `LEAST_ORDER - 1` up to, but not at, ten to the `GREATEST_ORDER`.
const LEAST_ORDER: i32 = -63;
const GREATEST_ORDER: i32 = 63;

const TENS: [u64; 19] = {
    let mut powers = [1; 19];
    let mut index = 1;
    while index < powers.len() {
        powers[index] = powers[index - 1] * 10;
        index += 1;
    }
    powers
};

/// Multiplying by these and shifting by 48 and the power's bits divides a coefficient by [`TENS`].
const RECIPROCALS: [(u64, u32); 15] = {
    let mut reciprocals = [(0, 0); 15];
    let mut index = 0;
    while index < reciprocals.len() {
        let shift = TENS[index].ilog2();
        reciprocals[index] = (((1_u128 << (48 + shift)) / TENS[index] as u128) as u64 + 1, shift);
        index += 1;
    }
    reciprocals
};

/// A coefficient's magnitude without its last `count` digits.
#[inline(always)]
fn drop_digits(magnitude: u64, count: u32) -> u64 {
    let Some(&(factor, shift)) = RECIPROCALS.get(count as usize) else { return 0 };
    ((u128::from(magnitude << 16) * u128::from(factor)) >> 64) as u64 >> shift
}

/// A quotient that ends within two places, and how many it has. That keeps its coefficient short.
#[inline(always)]
fn ending_quotient(dividend: i64, divisor: i64) -> Option<(i64, i32)> {
    let hundredfold = dividend * 100;
    let quotient = (hundredfold % divisor == 0).then(|| hundredfold / divisor)?;
    Some(if quotient % 100 == 0 { (quotient / 100, 0) } else { (quotient, 2) })
}

/// A number of 14 significant digits, and the type of a 4% variable.
///
/// Write constants with [`dec!`](super::dec) and calculate with [`checked`]. The plain operators
/// give the same results, but stop at [`Decimal::MAX`] where BASIC has error 15.
#[derive(Clone, Copy, Default)]
#[cfg_attr(bas2rs, declare(number))]
pub struct Decimal {
    /// Of at most 14 digits.
    coefficient: i64,
    exponent: i32,
}

impl Decimal {
    /// Zero.
    pub const ZERO: Self = Self { coefficient: 0, exponent: 0 };
    /// The largest number.
    pub const MAX: Self = Self { coefficient: LIMIT as i64 - 1, exponent: GREATEST_ORDER - DIGITS as i32 };
    pub(super) const ONE: Self = Self { coefficient: 1, exponent: 0 };
    /// What an operation gives for error 15. An `Option` would not be returned in registers.
    const FAILED: Self = Self { coefficient: i64::MAX, exponent: 0 };

    #[inline(always)]
    const fn succeeded(self) -> Option<Self> {
        if self.coefficient == Self::FAILED.coefficient { None } else { Some(self) }
    }

    /// `coefficient` times ten to the `exponent`, cut to 14 digits. `None` is an overflow.
    pub(super) const fn scaled(coefficient: i128, exponent: i32) -> Option<Self> {
        Self::cut_wide(coefficient, exponent).succeeded()
    }

    #[inline(never)]
    const fn cut_wide(coefficient: i128, exponent: i32) -> Self {
        let magnitude = coefficient.unsigned_abs();
        let narrow = magnitude <= u64::MAX as u128;
        let length = match magnitude {
            0 => return Self::ZERO,
            _ if narrow => (magnitude as u64).ilog10() + 1,
            _ => magnitude.ilog10() + 1,
        };
        let order = exponent.saturating_add(length as i32);
        if order > GREATEST_ORDER {
            return Self::FAILED;
        } else if order < LEAST_ORDER {
            return Self::ZERO;
        }
        let excess = length.saturating_sub(DIGITS);
        let kept = match excess {
            0 => magnitude as i64,
            _ if narrow => (magnitude as u64 / TENS[excess as usize]) as i64,
            _ => (magnitude / 10_u128.pow(excess)) as i64,
        };
        Self { coefficient: if coefficient < 0 { -kept } else { kept }, exponent: exponent + excess as i32 }
    }

    /// The number, if it plainly needs no cutting and is in range.
    #[inline(always)]
    fn fitting(coefficient: i64, exponent: i32) -> Option<Self> {
        let in_range = (LEAST_ORDER - 1..=Self::MAX.exponent).contains(&exponent);
        (in_range && coefficient.unsigned_abs() < LIMIT).then_some(Self { coefficient, exponent })
    }

    /// The coefficient and the exponent.
    #[inline(always)]
    pub(super) fn parts(self) -> (i64, i32) {
        (self.coefficient, self.exponent)
    }

    /// The power of ten that leaves a mantissa from .1 up to 1, and 0 for 0.
    pub(super) fn order(self) -> i32 {
        self.coefficient.unsigned_abs().checked_ilog10().map_or(0, |log| log as i32 + 1 + self.exponent)
    }

    /// Both coefficients at the lower exponent, if they lie close enough for 64 bits.
    #[inline(always)]
    fn aligned(self, other: Self) -> Option<(i64, i64, i32)> {
        let raised = |number: Self, by: i32| number.coefficient * TENS[by as usize] as i64;
        match self.exponent - other.exponent {
            0 => Some((self.coefficient, other.coefficient, self.exponent)),
            gap @ 1..=4 => Some((raised(self, gap), other.coefficient, other.exponent)),
            gap @ -4..=-1 => Some((self.coefficient, raised(other, -gap), self.exponent)),
            _ => None,
        }
    }

    /// As [`Decimal::aligned`], at any distance. An operand far below the other's last digit can
    /// only make it borrow, so one unit of the right sign stands in for it.
    fn aligned_wide(self, other: Self) -> (i128, i128, i32) {
        if self.exponent < other.exponent {
            let (right, left, exponent) = other.aligned_wide(self);
            return (left, right, exponent);
        }
        let (high, low) = (i128::from(self.coefficient), i128::from(other.coefficient));
        let gap = self.exponent.abs_diff(other.exponent);
        if high == 0 || gap <= 18 {
            return (high * i128::from(TENS[gap.min(18) as usize]), low, other.exponent);
        }
        // With the high operand 19 digits long, the low one's cut digits matter only by their sign.
        let lift = 18 - self.coefficient.unsigned_abs().ilog10();
        let divisor = 10_i128.pow((gap - lift).min(DIGITS));
        let low = low / divisor * 10 + (low % divisor).signum();
        (high * 10_i128.pow(lift + 1), low, self.exponent - lift as i32 - 1)
    }

    #[inline(always)]
    pub(super) fn plus(self, other: Self) -> Option<Self> {
        #[inline(never)]
        fn wide(left: Decimal, right: Decimal) -> Decimal {
            let (left, right, exponent) = left.aligned_wide(right);
            Decimal::cut_wide(left + right, exponent)
        }
        let quick = self.aligned(other).and_then(|(left, right, scale)| Self::fitting(left + right, scale));
        quick.or_else(|| wide(self, other).succeeded())
    }

    #[inline(always)]
    pub(super) fn times(self, other: Self) -> Option<Self> {
        let exponent = self.exponent + other.exponent;
        let quick = self.coefficient.checked_mul(other.coefficient).and_then(|c| Self::fitting(c, exponent));
        quick.or_else(|| Self::scaled(i128::from(self.coefficient) * i128::from(other.coefficient), exponent))
    }

    #[inline(always)]
    pub(super) fn over(self, divisor: Self) -> Option<Self> {
        let exponent = self.exponent - divisor.exponent;
        let quick = match divisor.coefficient {
            1 => Self::fitting(self.coefficient, exponent),
            10 => Self::fitting(self.coefficient, exponent - 1),
            100 => Self::fitting(self.coefficient, exponent - 2),
            1000 => Self::fitting(self.coefficient, exponent - 3),
            2..10_000 => self.over_short(divisor.coefficient, exponent),
            _ => None,
        };
        quick.or_else(|| self.divide(divisor).succeeded())
    }

    /// The coefficient divided by one of up to four digits, which 64 bits have room for.
    #[inline]
    fn over_short(self, divisor: i64, exponent: i32) -> Option<Self> {
        if let Some((quotient, places)) = ending_quotient(self.coefficient, divisor) {
            return Self::fitting(quotient, exponent - places);
        }

        // The quotient gets 14 or 15 digits.
        let lift = DIGITS + divisor.ilog10() - self.coefficient.unsigned_abs().ilog10();
        let quotient = self.coefficient * TENS[lift as usize] as i64 / divisor;
        let exponent = exponent - lift as i32;
        let is_long = quotient.unsigned_abs() >= LIMIT;
        Self::fitting(if is_long { quotient / 10 } else { quotient }, exponent + i32::from(is_long))
    }

    #[inline(never)]
    fn divide(self, divisor: Self) -> Self {
        let exponent = self.exponent - divisor.exponent;
        if divisor.coefficient == 0 {
            return Self::FAILED;
        }
        if let Some((quotient, places)) = ending_quotient(self.coefficient, divisor.coefficient) {
            return Self::cut_wide(quotient.into(), exponent - places);
        }
        let log = |number: Self| number.coefficient.unsigned_abs().ilog10();
        let lift = DIGITS + log(divisor) - log(self);
        let quotient = i128::from(self.coefficient) * 10_i128.pow(lift) / i128::from(divisor.coefficient);
        Self::cut_wide(quotient, exponent - lift as i32)
    }

    /// Cut to `digits` significant digits.
    #[inline(always)]
    pub(super) fn cut(self, digits: u32) -> Self {
        let magnitude = self.coefficient.unsigned_abs();
        if magnitude < TENS[digits as usize] {
            return self;
        }
        let excess = magnitude.ilog10() + 1 - digits;
        let coefficient = drop_digits(magnitude, excess) as i64 * self.coefficient.signum();
        Self { coefficient, exponent: self.exponent + excess as i32 }
    }

    /// Cut toward zero to a whole number.
    #[inline(always)]
    pub(super) fn whole_part(self) -> Self {
        if self.exponent >= 0 { self } else { Self { coefficient: self.to_whole(), exponent: 0 } }
    }
}

impl Real for Decimal {
    #[inline(always)]
    fn from_whole(whole: i64) -> Self {
        Self::fitting(whole, 0).unwrap_or_else(|| Self::cut_wide(whole.into(), 0))
    }

    #[inline(always)]
    fn to_whole(self) -> i64 {
        match self.exponent {
            0 => self.coefficient,
            ..0 => {
                let whole = drop_digits(self.coefficient.unsigned_abs(), self.exponent.unsigned_abs()) as i64;
                if self.coefficient < 0 { -whole } else { whole }
            }
            _ => {
                let power = TENS.get(self.exponent as usize).map_or(i64::MAX, |&power| power as i64);
                self.coefficient.saturating_mul(power)
            }
        }
    }

    #[inline(always)]
    fn int(self) -> Self {
        if self.exponent >= 0 {
            return self;
        }
        let places = self.exponent.unsigned_abs();
        if self.coefficient >= 0 {
            return Self { coefficient: drop_digits(self.coefficient as u64, places) as i64, exponent: 0 };
        }
        std::hint::cold_path();
        Self { coefficient: !(drop_digits(!self.coefficient as u64, places) as i64), exponent: 0 }
    }

    fn to_f64(self) -> f64 {
        self.nearest_float()
    }

    fn from_f64(value: f64) -> Self {
        Self::of_float(value).unwrap_or(if value < 0.0 { -Self::MAX } else { Self::MAX })
    }
}

impl From<i64> for Decimal {
    #[inline(always)]
    fn from(whole: i64) -> Self {
        Self::from_whole(whole)
    }
}

impl Ord for Decimal {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        match self.aligned(*other) {
            Some((left, right, _)) => left.cmp(&right),
            None => {
                let (left, right, _) = self.aligned_wide(*other);
                left.cmp(&right)
            }
        }
    }
}

impl PartialOrd for Decimal {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Decimal {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Decimal {}

impl Neg for Decimal {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { coefficient: -self.coefficient, ..self }
    }
}

macro_rules! saturating {
    ($($trait:ident $method:ident $assigning:ident $assign:ident $operator:ident),*) => {$(
        impl $trait for Decimal {
            type Output = Self;

            #[inline(always)]
            fn $method(self, right: Self) -> Self {
                Truncating::operate(Operator::$operator, self, right).0
            }
        }

        impl $assigning for Decimal {
            #[inline(always)]
            fn $assign(&mut self, right: Self) {
                *self = self.$method(right);
            }
        }
    )*};
}

saturating!(
    Add add AddAssign add_assign Add,
    Sub sub SubAssign sub_assign Subtract,
    Mul mul MulAssign mul_assign Multiply,
    Div div DivAssign div_assign Divide
);
checked_on_the_right!(Decimal);

/// Overflow and division by zero are error 15, and underflow is 0.
#[derive(Debug)]
pub struct Truncating;

impl Arithmetic<Decimal> for Truncating {
    type Outcome = Result<Decimal>;

    #[inline(always)]
    fn operate(operator: Operator, left: Decimal, right: Decimal) -> (Decimal, Option<Exception>) {
        let result = match operator {
            Operator::Add => left.plus(right),
            Operator::Subtract => left.plus(-right),
            Operator::Multiply => left.times(right),
            Operator::Divide => left.over(right),
        };
        if let Some(value) = result {
            return (value, None);
        }
        std::hint::cold_path();
        let negative = match operator {
            Operator::Add => left < -right,
            Operator::Subtract => left < right,
            _ => (left.coefficient < 0) != (right.coefficient < 0),
        };
        (if negative { -Decimal::MAX } else { Decimal::MAX }, Some(Exception::Overflow))
    }

    #[inline(always)]
    fn settle(value: Decimal, exceptions: Exceptions, line: u32) -> Result<Decimal> {
        if exceptions.is_empty() { Ok(value) } else { Err(Stop::from(Error::Overflow).on_line(line)) }
    }
}

impl Checked<Decimal, Truncating> {
    /// Ends the calculation, in a statement that has named its line already.
    #[inline(always)]
    pub fn value(self) -> Result<Decimal> {
        self.without_exceptions().ok_or_else(|| Error::Overflow.into())
    }
}

/// Begins a calculation: `(checked(a) * b + c).at(120)?`.
#[inline(always)]
pub fn checked(value: Decimal) -> Checked<Decimal, Truncating> {
    Checked::new(value)
}

/// A [`Decimal`] constant, cut to 14 digits: `dec!(12)`, `dec!(-0.5)`, `dec!(4e-16)`.
#[doc(hidden)]
#[macro_export]
macro_rules! __iris_dec {
    ($number:literal) => {
        const { $crate::iris::Decimal::parse(stringify!($number)).expect("a decimal constant below 1E63") }
    };
}
