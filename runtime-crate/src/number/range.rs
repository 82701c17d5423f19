//! Arithmetic within the range of the original machine's numbers.

use crate::number::checked::{Arithmetic, Checked, Exception, Exceptions, Operator};
use crate::number::float::Float;

/// A machine's range, and what it does beyond it.
pub trait Limits: Sized {
    const LARGEST: f64;
    const SMALLEST: f64;
    /// Whether the value that stands in for a result too large has that result's sign.
    const KEEPS_SIGN: bool = true;
    /// `None` where a result too small silently becomes 0.
    const UNDERFLOW: Option<Exception> = Some(Exception::Underflow);

    /// `N` where the program goes on after an exception, `Result<N>` where it fails.
    type Outcome<N>;

    fn settle<N>(value: N, exceptions: Exceptions, line: u32) -> Self::Outcome<N>;

    #[inline(always)]
    fn holds<N: Float>(value: N) -> bool {
        Self::holds_magnitude(value) || value == N::default()
    }

    /// As [`holds`](Self::holds), but false for a 0 that lies below [`SMALLEST`](Self::SMALLEST).
    #[inline(always)]
    fn holds_magnitude<N: Float>(value: N) -> bool {
        // One comparison tests both ends, and NaN too, as magnitudes are ordered like their bits.
        let bits = |magnitude: f64| magnitude.to_bits() << 1;
        bits(value.to_f64()).wrapping_sub(bits(Self::SMALLEST)) <= bits(Self::LARGEST) - bits(Self::SMALLEST)
    }

    /// The largest number, standing in for one with the sign of `sign`.
    #[inline(always)]
    fn infinity<N: Float>(sign: N) -> N {
        N::from_f64(if Self::KEEPS_SIGN && sign < N::default() { -Self::LARGEST } else { Self::LARGEST })
    }

    /// The result of a function, brought into range as that of an operation is.
    #[inline(always)]
    fn limited<N: Float>(value: N, line: u32) -> Self::Outcome<N> {
        (Checked::<N, Within<Self>>::new(value) * N::from_whole(1)).at(line)
    }

    /// MOD for a `y` that is not 0.
    #[inline(always)]
    fn modulus<N: Float>(x: N, y: N, line: u32) -> Self::Outcome<N> {
        Self::limited(x - y * (x / y).int(), line)
    }

    /// A number that was typed or read from a file. One that is too small is 0.
    fn scanned<N: Float>(text: &str) -> Option<N> {
        let value = N::parse(text).filter(|value| value.to_f64().abs() <= Self::LARGEST)?;
        Some(if Self::holds(value) { value } else { N::default() })
    }
}

/// The rules of [`Checked`] arithmetic on the machine `L`.
#[derive(Debug)]
pub struct Within<L>(L);

impl<N: Float, L: Limits> Arithmetic<N> for Within<L> {
    type Outcome = L::Outcome<N>;

    #[inline(always)]
    fn operate(operator: Operator, left: N, right: N) -> (N, Option<Exception>) {
        let value = operator.apply(left, right);
        if L::holds_magnitude(value) {
            return (value, None);
        }
        std::hint::cold_path();
        // Tested by its bits, since LLVM would merge a comparison of floats into the one above.
        if value.to_f64().to_bits() << 1 == 0 && value == N::default() {
            (value, None)
        } else if operator == Operator::Divide && right == N::default() {
            (L::infinity(left), Some(Exception::DivisionByZero))
        } else if value.to_f64().abs() < 1.0 {
            (N::default(), L::UNDERFLOW)
        } else {
            (L::infinity(value), Some(Exception::Overflow))
        }
    }

    #[inline(always)]
    fn settle(value: N, exceptions: Exceptions, line: u32) -> Self::Outcome {
        L::settle(value, exceptions, line)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Small;

    impl Limits for Small {
        const LARGEST: f64 = 100.0;
        const SMALLEST: f64 = 0.01;
        type Outcome<N> = (N, Vec<Exception>);

        fn settle<N>(value: N, exceptions: Exceptions, _: u32) -> (N, Vec<Exception>) {
            (value, exceptions.collect())
        }
    }

    #[test]
    fn both_ends_belong_to_the_range() {
        assert!([100.0, -100.0, 0.01, -0.01, 0.0, -0.0].into_iter().all(Small::holds));
        assert!(![100.1, -0.009, f64::NAN, f64::INFINITY].into_iter().any(Small::holds));
        assert_eq!(Small::limited(-101.0, 1), (-100.0, vec![Exception::Overflow]));
        assert_eq!(Small::limited(-0.001, 1), (0.0, vec![Exception::Underflow]));
        assert_eq!(["101", "1E-3", "7"].map(Small::scanned), [None, Some(0.0), Some(7.0)]);
    }
}
