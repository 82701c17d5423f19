//! Arithmetic within the range of the original machine's numbers.

use crate::number::checked::{Arithmetic, Checked, Mishap, Mishaps, Operator};
use crate::number::float::Number;

/// A machine's range, and what it does beyond it.
pub trait Limits: Sized {
    const LARGEST: f64;
    const SMALLEST: f64;
    /// Whether the value that stands in for a result too large has that result's sign.
    const KEEPS_SIGN: bool = true;
    /// `None` where a result too small silently becomes 0.
    const UNDERFLOW: Option<Mishap> = Some(Mishap::Underflow);

    /// `N` where the program goes on after a mishap, `Result<N>` where it fails.
    type Outcome<N>;

    fn settle<N>(value: N, mishaps: Mishaps, line: u32) -> Self::Outcome<N>;

    #[inline(always)]
    fn holds<N: Number>(value: N) -> bool {
        // One comparison tests both ends, and NaN too, as magnitudes are ordered like their bits.
        let bits = |magnitude: f64| magnitude.to_bits() << 1;
        bits(value.to_f64()).wrapping_sub(bits(Self::SMALLEST)) <= bits(Self::LARGEST) - bits(Self::SMALLEST)
            || value == N::default()
    }

    /// The largest number, standing in for one with the sign of `sign`.
    #[inline(always)]
    fn infinity<N: Number>(sign: N) -> N {
        N::from_f64(if Self::KEEPS_SIGN && sign < N::default() { -Self::LARGEST } else { Self::LARGEST })
    }

    /// The result of a function, brought into range as that of an operation is.
    #[inline(always)]
    fn limited<N: Number>(value: N, line: u32) -> Self::Outcome<N> {
        (Checked::<N, Within<Self>>::new(value) * N::from_whole(1)).at(line)
    }

    /// MOD for a `y` that is not 0.
    #[inline(always)]
    fn modulus<N: Number>(x: N, y: N, line: u32) -> Self::Outcome<N> {
        Self::limited(x - y * (x / y).int(), line)
    }

    /// A number that was typed or read from a file. One that is too small is 0.
    fn scanned(text: &str) -> Option<f64> {
        let value = crate::io::items::number(text).filter(|value| value.abs() <= Self::LARGEST)?;
        Some(if Self::holds(value) { value } else { 0.0 })
    }
}

/// [`Limits::settle`] for a machine that reports each mishap and goes on.
#[inline(always)]
pub(crate) fn going_on<N>(value: N, mishaps: Mishaps, line: u32, report: fn(Mishap, u32)) -> N {
    #[cold]
    #[inline(never)]
    fn report_each(mishaps: Mishaps, line: u32, report: fn(Mishap, u32)) {
        mishaps.for_each(|mishap| report(mishap, line));
    }
    if !mishaps.is_empty() {
        report_each(mishaps, line, report);
    }
    value
}

/// The rules of [`Checked`] arithmetic on the machine `L`.
#[derive(Debug)]
pub struct Within<L>(L);

impl<N: Number, L: Limits> Arithmetic<N> for Within<L> {
    type Outcome = L::Outcome<N>;

    #[inline(always)]
    fn operate(operator: Operator, left: N, right: N) -> (N, Option<Mishap>) {
        let value = operator.apply(left, right);
        if L::holds(value) {
            return (value, None);
        }
        std::hint::cold_path();
        if operator == Operator::Divide && right == N::default() {
            (L::infinity(left), Some(Mishap::DivisionByZero))
        } else if value.to_f64().abs() < 1.0 {
            (N::default(), L::UNDERFLOW)
        } else {
            (L::infinity(value), Some(Mishap::Overflow))
        }
    }

    #[inline(always)]
    fn settle(value: N, mishaps: Mishaps, line: u32) -> Self::Outcome {
        L::settle(value, mishaps, line)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Small;

    impl Limits for Small {
        const LARGEST: f64 = 100.0;
        const SMALLEST: f64 = 0.01;
        type Outcome<N> = (N, Vec<Mishap>);

        fn settle<N>(value: N, mishaps: Mishaps, _: u32) -> (N, Vec<Mishap>) {
            (value, mishaps.collect())
        }
    }

    #[test]
    fn both_ends_belong_to_the_range() {
        assert!([100.0, -100.0, 0.01, -0.01, 0.0, -0.0].into_iter().all(Small::holds));
        assert!(![100.1, -0.009, f64::NAN, f64::INFINITY].into_iter().any(Small::holds));
        assert_eq!(Small::limited(-101.0, 1), (-100.0, vec![Mishap::Overflow]));
        assert_eq!(Small::limited(-0.001, 1), (0.0, vec![Mishap::Underflow]));
        assert_eq!(["101", "1E-3", "7"].map(Small::scanned), [None, Some(0.0), Some(7.0)]);
    }
}
