//! Arithmetic, conversions and the mathematical functions.

use super::errors::Error;
use super::format::{Floating, Roundable};
use super::trap::armed;
use crate::number::checked::{Arithmetic, Exception, Exceptions, Operator};
use crate::number::real::{Real, int};
use crate::session::stop::{At, Result};

/// Overflow and division by zero warn, and give the largest number.
#[derive(Debug)]
pub struct Warning;

/// As [`Warning`], but they are errors while ON ERROR is in force.
#[derive(Debug)]
pub struct Trapping;

impl<N: Floating> Arithmetic<N> for Warning {
    type Outcome = N;

    #[inline(always)]
    fn operate(operator: Operator, left: N, right: N) -> (N, Option<Exception>) {
        let value = operator.apply(left, right);
        if value.is_in_range() {
            return (value, None);
        }
        std::hint::cold_path();
        if operator == Operator::Divide && right == N::default() {
            (largest_like(left), Some(Exception::DivisionByZero))
        } else {
            (largest_like(value), Some(Exception::Overflow))
        }
    }

    #[inline(always)]
    fn settle(value: N, exceptions: Exceptions, line: u32) -> N {
        exceptions.going_on(value, line, |exception, line| error_of(exception).warn(Some(line)))
    }
}

impl<N: Floating> Arithmetic<N> for Trapping {
    type Outcome = Result<N>;

    #[inline(always)]
    fn operate(operator: Operator, left: N, right: N) -> (N, Option<Exception>) {
        Warning::operate(operator, left, right)
    }

    #[inline(always)]
    fn settle(value: N, exceptions: Exceptions, line: u32) -> Result<N> {
        if !exceptions.is_empty() {
            raise_or_warn_of(exceptions, line)?;
        }
        Ok(value)
    }
}

fn error_of(exception: Exception) -> Error {
    if exception == Exception::DivisionByZero { Error::DivisionByZero } else { Error::Overflow }
}

#[cold]
#[inline(never)]
fn raise_or_warn_of(mut exceptions: Exceptions, line: u32) -> Result {
    exceptions.try_for_each(|exception| raise_or_warn(error_of(exception), Some(line)))
}

#[cold]
#[inline(never)]
pub(super) fn raise_or_warn(error: Error, line: Option<u32>) -> Result {
    if armed() {
        return line.into_iter().fold(Err(error.into()), At::at);
    }
    error.warn(line);
    Ok(())
}

/// `x`, or after an overflow the largest number of its sign.
#[inline(always)]
pub(super) fn limited<N: Floating>(x: N, line: Option<u32>) -> Result<N> {
    if x.is_in_range() {
        return Ok(x);
    }
    raise_or_warn(Error::Overflow, line).map(|()| largest_like(x))
}

#[inline(always)]
fn largest_like<N: Floating>(sign: N) -> N {
    if sign < N::default() { -N::LARGEST } else { N::LARGEST }
}

/// The nearest whole number, halves away from zero, held within the range of `i64`.
#[inline(always)]
pub fn round(x: impl Roundable) -> i64 {
    x.rounded()
}

/// CINT, and every conversion to an integer. Beyond 16 bits it is error 6.
#[inline(always)]
#[cfg_attr(bas2rs, declare(pure, takes_whole, means(RoundsInto(-32768.0, 32767.0))))]
pub fn cint(x: impl Roundable) -> Result<i64> {
    let whole = x.rounded();
    if i16::try_from(whole).is_ok() { Ok(whole) } else { Err(Error::Overflow.into()) }
}

/// A relation's value: -1 or 0.
#[inline(always)]
#[cfg_attr(bas2rs, declare(pure, between(-1.0, 0.0)))]
pub fn truth(holds: bool) -> i64 {
    -i64::from(holds)
}

/// FIX: `x` cut toward zero.
#[inline(always)]
#[cfg_attr(bas2rs, declare(pure, means(Truncate)))]
pub fn fix<N: Real>(x: N) -> N {
    if x < N::default() { -int(-x) } else { int(x) }
}

/// `\` or MOD of two integers. `None` is a division by zero after which the program goes on.
#[inline(always)]
pub(super) fn whole_division(
    a: i64,
    b: i64,
    line: u32,
    operation: fn(i32, i32) -> i32,
) -> Result<Option<i64>> {
    let (a, b) = (cint(a).at(line)? as i32, cint(b).at(line)? as i32);
    if b == 0 {
        return raise_or_warn(Error::DivisionByZero, Some(line)).map(|()| None);
    }
    cint(operation(a, b)).at(line).map(Some)
}

#[cfg(test)]
mod tests {
    use super::super::*;
    use super::Floating;
    use crate::dialects::microsoft::testing::*;
    use crate::dialects::microsoft::trap;

    #[test]
    fn halves_round_away_from_zero() {
        assert_eq!([2.5, -2.5, 0.5, 0.5_f32.next_down(), 8_388_609.0].map(round), [3, -3, 1, 0, 8_388_609]);
        assert_eq!([0.5, 0.5_f64.next_down(), -1e300].map(round), [1, 0, i64::MIN]);
        assert_eq!([32767.4, 32767.5, -32768.4, -32768.5].map(|x| number_of(cint(x))), [0, 6, 0, 6]);
        assert_eq!([-7.5, 7.9].map(fix), [-7.0, 7.0]);
    }

    #[test]
    fn exceptions_warn_until_a_trap_is_armed() {
        begin();
        assert_eq!((checked(-5.0) / 0.0).at(10), -f32::LARGEST);
        assert_eq!((trapping_double(1e38) * 2.0).at(20).unwrap(), f64::LARGEST);
        assert_eq!(exp(88.1, 30).unwrap(), f32::LARGEST);
        assert_eq!(stderr(), "Division by zero in 10\nOverflow in 20\nOverflow in 30\n");
        trap();
        let outcomes = [(trapping(0.0) / 0.0).at(1), power(0.0, -1.0, 1), power(10.0, 39.0, 1)];
        assert_eq!(outcomes.map(number_of), [11, 11, 6]);
        assert_eq!(divide(1, 0, 70).unwrap_err().line(), Some(70));
    }

    #[test]
    fn whole_division_cuts_toward_zero() {
        assert_eq!((divide(-17, 5, 1).unwrap(), remainder(-17, 5, 1).unwrap()), (-3.0, -2.0));
        assert_eq!([divide(-32768, -1, 1), remainder(40000, 2, 1)].map(number_of), [6, 6]);
        assert_eq!(remainder(-1, 0, 1).unwrap(), -f32::LARGEST);
    }

    #[test]
    fn functions_refuse_what_is_outside_their_domain() {
        assert_eq!(
            [sqr(-1.0), log(0.0), power(-8.0, 0.5, 1), power(-2.0, 3.0, 1)].map(number_of),
            [5, 5, 5, 0]
        );
    }
}
