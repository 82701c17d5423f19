//! What the runtime needs of a pair of singles and doubles, and the host's pair.

use super::numeral::{Printable, Printed};
use crate::number::real::Real;
use std::ops::{Div, Mul, Sub};

/// A number of any type, which can be rounded to a whole one.
pub trait Roundable: Copy {
    #[doc(hidden)]
    fn rounded(self) -> i64;
}

/// A single or a double.
pub trait Floating: Real + Roundable + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self> {
    /// Microsoft's numbers end below 2^127, which is half the range of `f32`.
    const LARGEST: Self;

    fn is_in_range(self) -> bool;

    /// The value of a well-formed decimal constant, which may be out of range.
    fn of_decimal(text: &str) -> Self;
}

/// A number that PRINT shows as a double.
pub trait AsDouble {
    #[doc(hidden)]
    fn as_double(&self) -> Printed;
}

/// How numbers are held and computed.
pub trait Format: Copy + 'static {
    type Single: Floating + Printable;
    type Double: Floating + AsDouble + From<Self::Single>;

    /// The result may be out of range.
    fn shortened(double: Self::Double) -> Self::Single;

    /// What a function gives whose true value is `value`. It may be out of range.
    fn of_function(value: f64) -> Self::Single;

    /// A double's bytes in Microsoft binary format, whose upper four are those of a single of the same value.
    ///
    /// From the top, they are an exponent that is 0 for zero and 129 for 1, a sign bit, and the fraction.
    fn to_packed(double: Self::Double) -> u64;

    fn of_packed(packed: u64) -> Self::Double;
}

/// `f32` and `f64`.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Ieee;

const EXPONENT_OFFSET: u64 = 1023 - 129;
/// 2^-128, below which a number is 0.
const SMALLEST: f64 = f32::MIN_POSITIVE as f64 / 4.0;

impl Format for Ieee {
    type Single = f32;
    type Double = f64;

    #[inline(always)]
    fn shortened(double: f64) -> f32 {
        double as f32
    }

    #[inline(always)]
    fn of_function(value: f64) -> f32 {
        value as f32
    }

    fn to_packed(double: f64) -> u64 {
        let bits = double.clamp(-f64::LARGEST, f64::LARGEST).to_bits();
        match (bits >> 52 & 0x7FF).saturating_sub(EXPONENT_OFFSET) {
            0 => 0,
            exponent => exponent << 56 | (bits >> 63) << 55 | (bits << 12) >> 9,
        }
    }

    /// The three lowest bits are rounded away, as an `f64` lacks them.
    fn of_packed(packed: u64) -> f64 {
        if packed >> 56 == 0 {
            return 0.0;
        }
        let significand = ((packed | 1 << 55) << 8 >> 8) as f64;
        let scale = f64::from_bits(((packed >> 56) + EXPONENT_OFFSET - 55) << 52);
        let magnitude = (significand * scale).min(f64::LARGEST);
        if packed >> 55 & 1 == 1 { -magnitude } else { magnitude }
    }
}

macro_rules! floating {
    ($float:ty, $largest:expr) => {
        impl Floating for $float {
            const LARGEST: Self = $largest;

            #[inline(always)]
            fn is_in_range(self) -> bool {
                self.abs() <= Self::LARGEST
            }

            fn of_decimal(text: &str) -> Self {
                let value: f64 = text.parse().unwrap_or_default();
                if value.abs() < SMALLEST { 0.0 } else { value as Self }
            }
        }
    };
}
floating!(f32, f32::MAX / 2.0);
floating!(f64, ((1_u128 << 127) as f64).next_down());

impl AsDouble for f64 {
    fn as_double(&self) -> Printed {
        Printed::of_host(*self, true)
    }
}

impl Roundable for f64 {
    // `f64::round` is a library call. Adding a full half would round 0.49999999999999994 up.
    #[inline(always)]
    fn rounded(self) -> i64 {
        (self + 0.5_f64.next_down().copysign(self)) as i64
    }
}

impl Roundable for f32 {
    #[inline(always)]
    fn rounded(self) -> i64 {
        // Not marked as rare: without a branch, LLVM moves it out of a loop in which the number stays the same.
        self.plainly_whole().unwrap_or_else(|| (self + 0.5_f32.next_down().copysign(self)) as i64)
    }
}

impl Roundable for i64 {
    #[inline(always)]
    fn rounded(self) -> i64 {
        self
    }
}

impl Roundable for i32 {
    #[inline(always)]
    fn rounded(self) -> i64 {
        self.into()
    }
}
