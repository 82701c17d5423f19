//! What differs between single and extended precision.

use crate::number::float::Float;
use crate::number::range::Limits;

use super::extended::Extended;
use super::range::Honeywell;

/// A number type of single or extended precision.
pub trait Precision: Float {
    const IS_EXTENDED: bool;
    /// Whole numbers up to this one are printed in full.
    const LARGEST_WHOLE: i64;

    fn widen(self) -> Extended;

    fn narrow(value: Extended) -> Self;

    /// A value of `rnd`, which has 35 bits.
    #[inline]
    fn of_random(fraction: f64) -> Self {
        Self::from_f64(fraction)
    }

    /// A number as `input`, `val` and `tst` take it: blanks mean nothing, and it must be in range.
    fn scan(text: &str) -> Option<Self> {
        let text = text.trim_matches([' ', '\t']);
        let value = if text.contains([' ', '\t']) {
            Self::parse(&text.replace([' ', '\t'], ""))
        } else {
            Self::parse(text)
        };
        value.filter(|&value| Honeywell::holds(value))
    }
}

impl Precision for f64 {
    const IS_EXTENDED: bool = false;
    const LARGEST_WHOLE: i64 = (1 << 27) - 1;

    fn widen(self) -> Extended {
        crate::number::real::Real::from_f64(self)
    }

    fn narrow(value: Extended) -> Self {
        crate::number::real::Real::to_f64(value)
    }
}

impl Precision for Extended {
    const IS_EXTENDED: bool = true;
    const LARGEST_WHOLE: i64 = i64::MAX;

    fn widen(self) -> Extended {
        self
    }

    fn narrow(value: Extended) -> Self {
        value
    }
}
