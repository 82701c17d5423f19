//! What a dialect's runtime needs of its number type.

pub use super::real::Printable;
use crate::number::algebra::{Field, Matrix};
use crate::number::digits::Digits;
use crate::number::figures::Figures;

/// A binary floating-point type. Its functions check neither their domain nor the result's range.
pub trait Float: Field + 'static {
    /// About the relative error of one operation.
    const EPSILON: f64 = f64::EPSILON;

    /// The value of a signed BASIC constant.
    fn parse(text: &str) -> Option<Self>;

    fn figures(self) -> Figures;

    fn digits(self, count: u32) -> Digits {
        self.figures().digits(count)
    }

    /// Never 0 unless `self` is, so that underflow can be seen.
    fn raised(self, exponent: Self) -> Self;

    fn square_root(self) -> Self;

    fn exponential(self) -> Self;

    fn logarithm(self) -> Self;

    fn common_logarithm(self) -> Self;

    fn tangent(self) -> Self;

    fn cotangent(self) -> Self {
        Self::from_whole(1) / self.tangent()
    }

    /// What a variable holds of it, where a calculation keeps more.
    #[inline(always)]
    fn stored(self) -> Self {
        self
    }

    fn product(left: &Matrix<Self>, right: &Matrix<Self>) -> Matrix<Self> {
        left.product(right)
    }

    /// The inverse and the determinant. `None` if the matrix is singular.
    fn inverse(matrix: &Matrix<Self>) -> Option<(Matrix<Self>, Self)> {
        matrix.inverse(Self::EPSILON)
    }
}

/// The value of a signed BASIC constant, between blanks. One that is too large is infinite.
pub(crate) fn parse(text: &str) -> Option<f64> {
    let text = text.trim_matches([' ', '\t']);
    // Rust's syntax is BASIC's, but for `inf` and `NaN`.
    let numeric = text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.Ee".contains(&byte));
    numeric.then(|| text.parse().ok())?
}

/// The magnitude of `value` as a whole number times a power of two.
pub(crate) fn binary_parts(value: f64) -> (u64, i32) {
    let (fraction, biased) = (value.to_bits() & ((1 << 52) - 1), (value.to_bits() >> 52) as i32 & 0x7FF);
    if biased == 0 { (fraction, -1074) } else { (fraction | 1 << 52, biased - 1075) }
}

impl Float for f64 {
    fn parse(text: &str) -> Option<Self> {
        parse(text)
    }

    fn figures(self) -> Figures {
        let (mantissa, exponent) = binary_parts(self);
        Figures::new(mantissa, exponent)
    }

    #[inline]
    fn digits(self, count: u32) -> Digits {
        Digits::rounded(self, count)
    }

    #[inline]
    fn raised(self, exponent: Self) -> Self {
        let value = if exponent == 2.0 { self * self } else { self.powf(exponent) };
        if value == 0.0 && self != 0.0 { Self::MIN_POSITIVE } else { value }
    }

    #[inline]
    fn square_root(self) -> Self {
        self.sqrt()
    }

    #[inline]
    fn exponential(self) -> Self {
        self.exp().max(Self::MIN_POSITIVE)
    }

    #[inline]
    fn logarithm(self) -> Self {
        self.ln()
    }

    #[inline]
    fn common_logarithm(self) -> Self {
        self.log10()
    }

    #[inline]
    fn tangent(self) -> Self {
        self.tan()
    }

    fn product(left: &Matrix<Self>, right: &Matrix<Self>) -> Matrix<Self> {
        left.fast_product(right)
    }
}

impl<N: Float> Printable<N> for N {
    #[inline]
    fn value(self) -> N {
        self
    }
}

impl<N: Float> Printable<N> for i64 {
    #[inline]
    fn value(self) -> N {
        N::from_whole(self)
    }
}

impl<N: Float> Printable<N> for i32 {
    #[inline]
    fn value(self) -> N {
        N::from_whole(self.into())
    }
}
