//! The functions and powers of the original's mathematical library.
//!
//! Its routines worked in 63 bits and rounded, so the true value, rounded, stands for each.

use super::matrix;
use super::register::{DOUBLE_BITS, Register, SINGLE_BITS};
use crate::dialects::multics::extended::{self, Extended};
use crate::dialects::multics::precision::Precision;
use crate::number::algebra::Matrix;
use crate::number::digits::Digits;
use crate::number::figures::Figures;
use crate::number::float::Float;
use crate::number::real::{Real, abs};

type Double = Register<DOUBLE_BITS>;

/// From this whole exponent on, a power is made by squaring.
const FEWEST_SQUARED: u64 = 20;

impl<const BITS: u32> Register<BITS> {
    /// The nearest word to a function's value. The host's is good enough for single precision.
    fn rounded(self, quick: fn(f64) -> f64, precise: fn(Extended) -> Extended) -> Self {
        if BITS == SINGLE_BITS {
            Self::from_f64(quick(self.to_f64()))
        } else {
            Self::narrow(precise(self.widen()))
        }
    }

    fn of_extended(value: Extended) -> Self {
        Double::narrow(value).among()
    }

    fn whole_power(self, exponent: i64) -> Self {
        let one = Double::from(1);
        let base = if exponent < 0 { one / self.among() } else { self.among() };
        let mut count = exponent.unsigned_abs();
        if (1..FEWEST_SQUARED).contains(&count) {
            return (1..count).fold(base, |product, _| product * base).among();
        }

        let (mut product, mut square) = (one, base);
        while count > 0 {
            if count % 2 == 1 {
                product = (product * square).floored();
            }
            (square, count) = ((square * square).floored(), count / 2);
        }
        product.among()
    }
}

/// `sin`, of radians.
pub fn sin<const BITS: u32>(x: Register<BITS>) -> Register<BITS> {
    x.rounded(f64::sin, extended::sin)
}

/// `cos`, of radians.
pub fn cos<const BITS: u32>(x: Register<BITS>) -> Register<BITS> {
    x.rounded(f64::cos, extended::cos)
}

/// `atn`, in radians.
pub fn atn<const BITS: u32>(x: Register<BITS>) -> Register<BITS> {
    x.rounded(f64::atan, extended::atn)
}

impl<const BITS: u32> Float for Register<BITS> {
    fn parse(text: &str) -> Option<Self> {
        f64::parse(text).map(|_| Self::literal(text))
    }

    fn figures(self) -> Figures {
        self.floored().widen().figures()
    }

    fn digits(self, count: u32) -> Digits {
        if BITS == SINGLE_BITS { self.floored().to_f64().digits(count) } else { self.figures().digits(count) }
    }

    fn raised(self, exponent: Self) -> Self {
        if exponent.int() == exponent && abs(exponent).to_whole() < 1 << 35 {
            return self.whole_power(exponent.to_whole());
        }
        Self::of_extended(self.widen().raised(exponent.widen()))
    }

    #[inline]
    fn square_root(self) -> Self {
        self.rounded(f64::sqrt, Extended::square_root)
    }

    /// It alone is not rounded to a word.
    fn exponential(self) -> Self {
        match BITS {
            SINGLE_BITS => Self::exactly(self.to_f64().exponential()),
            _ => Self::of_extended(self.widen().exponential()),
        }
    }

    fn logarithm(self) -> Self {
        self.rounded(f64::ln, Extended::logarithm)
    }

    fn common_logarithm(self) -> Self {
        self.rounded(f64::log10, Extended::common_logarithm)
    }

    fn tangent(self) -> Self {
        self.rounded(f64::tan, Extended::tangent)
    }

    fn cotangent(self) -> Self {
        self.rounded(f64::cotangent, Extended::cotangent)
    }

    #[inline(always)]
    fn stored(self) -> Self {
        self.floored()
    }

    fn product(left: &Matrix<Self>, right: &Matrix<Self>) -> Matrix<Self> {
        matrix::product(left, right)
    }

    fn inverse(matrix: &Matrix<Self>) -> Option<(Matrix<Self>, Self)> {
        matrix::inverse(matrix)
    }
}

impl<const BITS: u32> Precision for Register<BITS> {
    const IS_EXTENDED: bool = BITS == DOUBLE_BITS;
    const LARGEST_WHOLE: i64 = (u64::MAX >> (64 - BITS)) as i64;

    fn widen(self) -> Extended {
        Extended::rounded(self.bits() < 0, self.bits().unsigned_abs(), self.power())
    }

    fn narrow(value: Extended) -> Self {
        let (negative, magnitude, power) = value.parts();
        Self::nearest(negative, magnitude.into(), power)
    }

    fn of_random(fraction: f64) -> Self {
        Self::exactly(fraction)
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Number, num, store};
    use super::*;

    #[test]
    fn whole_powers_are_exact_while_they_fit() {
        let raised = |base: i64, exponent: i64| Number::from(base).raised(exponent.into()).to_whole();
        assert_eq!(
            [raised(3, 0), raised(-3, 3), raised(3, 19), raised(3, 39)],
            [1, -27, 3_i64.pow(19), 3_i64.pow(39)]
        );
        assert_eq!(num!(2).raised(num!(-2)), num!(0.25));
    }

    #[test]
    fn a_function_rounds_where_a_store_floors() {
        let (root, floored) = (num!(5).square_root(), store(Number::exactly(5_f64.sqrt())));
        assert_eq!(root, num!(2.2360679774997897));
        assert!(floored <= root && (root - floored).to_f64() < 3e-8);
        assert_eq!(num!(1000).common_logarithm(), num!(3));
    }
}
