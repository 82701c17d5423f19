//! Arithmetic and the numeric functions. Every exception ends the run, but underflow gives 0.

use super::Number;
use super::errors::{DIVIDE_BY_ZERO, INVALID_ARGUMENT, OVERFLOW};
use crate::number::checked::{Checked, Exception, Exceptions};
use crate::number::float::Float;
use crate::number::range::{Limits, Within};
use crate::session::stop::{At, Result, Stop};

/// The range of the B 1700's numbers.
#[derive(Debug)]
pub struct Burroughs;

impl Limits for Burroughs {
    const LARGEST: f64 = 1e77;
    const SMALLEST: f64 = 1e-77;
    const UNDERFLOW: Option<Exception> = None;
    type Outcome<N> = Result<N>;

    #[inline(always)]
    fn settle<N>(value: N, exceptions: Exceptions, line: u32) -> Result<N> {
        if exceptions.is_empty() { Ok(value) } else { Err(failure(exceptions, line)) }
    }
}

#[cold]
#[inline(never)]
fn failure(mut exceptions: Exceptions, line: u32) -> Stop {
    Stop::from(if exceptions.next() == Some(Exception::DivisionByZero) { DIVIDE_BY_ZERO } else { OVERFLOW })
        .on_line(line)
}

/// Begins a calculation that may overflow, underflow or divide by zero.
#[inline(always)]
pub fn checked(value: Number) -> Checked<Number, Within<Burroughs>> {
    Checked::new(value)
}

/// `base ** exponent`.
#[inline]
#[cfg_attr(bas2rs, declare(pure, means(Power)))]
pub fn power(base: Number, exponent: Number, line: u32) -> Result<Number> {
    match base.raised(exponent) {
        _ if base == 0.0 && exponent < 0.0 => Err(DIVIDE_BY_ZERO.into()).at(line),
        value if value.is_nan() => Err(INVALID_ARGUMENT.into()).at(line),
        value => Burroughs::limited(value, line),
    }
}

/// EXP.
#[inline]
#[cfg_attr(bas2rs, declare(pure, means(Exp)))]
pub fn exp(x: Number, line: u32) -> Result<Number> {
    Burroughs::limited(x.exp(), line)
}

/// LOG, the natural logarithm.
#[inline]
#[cfg_attr(bas2rs, declare(pure, between(-200.0, 200.0)))]
pub fn log(x: Number) -> Result<Number> {
    (x > 0.0).then(|| x.ln()).ok_or_else(|| INVALID_ARGUMENT.into())
}

/// SQR.
#[inline]
#[cfg_attr(bas2rs, declare(pure, means(Root)))]
pub fn sqr(x: Number) -> Result<Number> {
    (x >= 0.0).then(|| x.sqrt()).ok_or_else(|| INVALID_ARGUMENT.into())
}

/// TAN, of radians. No `f64` lies near enough to a pole for it to overflow.
#[inline]
#[cfg_attr(bas2rs, declare(pure, between(-1e20, 1e20)))]
pub fn tan(x: Number) -> Number {
    x.tan()
}

/// COT, of radians.
#[inline]
#[cfg_attr(bas2rs, declare(pure))]
pub fn cot(x: Number, line: u32) -> Result<Number> {
    (checked(1.0) / x.tan()).at(line)
}

/// MOD.
#[inline]
#[cfg_attr(bas2rs, declare(pure, means(Modulo)))]
pub fn modulus(x: Number, y: Number, line: u32) -> Result<Number> {
    let quotient = (checked(x) / y).at(line)?;
    (x - checked(crate::number::real::int(quotient)) * y).at(line)
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::*;

    #[test]
    fn the_first_exception_ends_the_run() {
        let _folder = begin();
        assert_eq!(message((checked(1e70) * 1e70 / 0.0).at(5)), "OVERFLOW IN LINE 5");
        assert_eq!(message(exp(178.0, 5)), "OVERFLOW IN LINE 5");
        for outcome in [(checked(0.0) / 0.0).at(5), modulus(1.0, 0.0, 5), cot(0.0, 5), power(0.0, -1.0, 5)] {
            assert_eq!(message(outcome), "DIVIDE BY ZERO IN LINE 5");
        }
        for outcome in [sqr(-1.0).at(5), log(0.0).at(5), power(-8.0, 0.5, 5)] {
            assert_eq!(message(outcome), "INVALID ARGUMENT IN LINE 5");
        }
    }

    #[test]
    fn underflow_is_silent() -> Result {
        let _run = begin();
        assert_eq!([(checked(1e-70) * 1e-8).at(5)?, power(10.0, -400.0, 5)?, exp(-200.0, 5)?], [0.0; 3]);
        assert_eq!([power(0.0, 0.0, 5)?, modulus(-7.0, 2.0, 5)?], [1.0; 2]);
        assert_eq!(stderr(), "");
        Ok(())
    }
}
