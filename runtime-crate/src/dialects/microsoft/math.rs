//! Arithmetic, conversions and the mathematical functions.

use super::errors::Error;
use super::trap::armed;
use crate::number::checked::{Arithmetic, Checked, Exception, Exceptions, Operator};
use crate::number::real::{Real, int};
use crate::session::stop::{At, Result};

/// Microsoft's numbers end below 2^127, which is half the range of `f32`.
pub(super) const LARGEST_SINGLE: f32 = f32::MAX / 2.0;
pub(super) const LARGEST_DOUBLE: f64 = ((1_u128 << 127) as f64).next_down();

/// Overflow and division by zero warn, and give the largest number.
#[derive(Debug)]
pub struct Warning;

/// As [`Warning`], but they are errors while ON ERROR is in force.
#[derive(Debug)]
pub struct Trapping;

macro_rules! arithmetic {
    ($float:ty, $largest:expr) => {
        impl Arithmetic<$float> for Warning {
            type Outcome = $float;

            #[inline(always)]
            fn operate(operator: Operator, left: $float, right: $float) -> ($float, Option<Exception>) {
                let value = operator.apply(left, right);
                if value.abs() <= $largest {
                    return (value, None);
                }
                std::hint::cold_path();
                let by_zero = operator == Operator::Divide && right == 0.0;
                let (sign, exception) =
                    if by_zero { (left, Exception::DivisionByZero) } else { (value, Exception::Overflow) };
                (if sign < 0.0 { -$largest } else { $largest }, Some(exception))
            }

            #[inline(always)]
            fn settle(value: $float, exceptions: Exceptions, line: u32) -> $float {
                if !exceptions.is_empty() {
                    warn_of(exceptions, line);
                }
                value
            }
        }

        impl Arithmetic<$float> for Trapping {
            type Outcome = Result<$float>;

            #[inline(always)]
            fn operate(operator: Operator, left: $float, right: $float) -> ($float, Option<Exception>) {
                Warning::operate(operator, left, right)
            }

            #[inline(always)]
            fn settle(value: $float, exceptions: Exceptions, line: u32) -> Result<$float> {
                if !exceptions.is_empty() {
                    raise_or_warn_of(exceptions, line)?;
                }
                Ok(value)
            }
        }
    };
}

arithmetic!(f32, LARGEST_SINGLE);
arithmetic!(f64, LARGEST_DOUBLE);

fn error_of(exception: Exception) -> Error {
    if exception == Exception::DivisionByZero { Error::DivisionByZero } else { Error::Overflow }
}

#[cold]
#[inline(never)]
fn warn_of(exceptions: Exceptions, line: u32) {
    exceptions.for_each(|exception| error_of(exception).warn(Some(line)));
}

#[cold]
#[inline(never)]
fn raise_or_warn_of(mut exceptions: Exceptions, line: u32) -> Result {
    exceptions.try_for_each(|exception| raise_or_warn(error_of(exception), Some(line)))
}

#[cold]
#[inline(never)]
fn raise_or_warn(error: Error, line: Option<u32>) -> Result {
    if armed() {
        return line.into_iter().fold(Err(error.into()), At::at);
    }
    error.warn(line);
    Ok(())
}

/// Begins a calculation in singles, in a program without ON ERROR.
#[inline(always)]
pub fn checked(value: f32) -> Checked<f32, Warning> {
    Checked::new(value)
}

/// Begins a calculation in doubles, in a program without ON ERROR.
#[inline(always)]
pub fn checked_double(value: f64) -> Checked<f64, Warning> {
    Checked::new(value)
}

/// Begins a calculation in singles, in a program with ON ERROR.
#[inline(always)]
pub fn trapping(value: f32) -> Checked<f32, Trapping> {
    Checked::new(value)
}

/// Begins a calculation in doubles, in a program with ON ERROR.
#[inline(always)]
pub fn trapping_double(value: f64) -> Checked<f64, Trapping> {
    Checked::new(value)
}

/// A number of any type, which can be rounded to a whole one.
pub trait Roundable: Copy {
    #[doc(hidden)]
    fn rounded(self) -> i64;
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

#[inline(always)]
pub(super) fn to_single(x: f64, line: Option<u32>) -> Result<f32> {
    let single = x as f32;
    if single.abs() <= LARGEST_SINGLE {
        return Ok(single);
    }
    raise_or_warn(Error::Overflow, line)?;
    Ok(LARGEST_SINGLE.copysign(single))
}

pub(super) fn to_double(x: f64, line: Option<u32>) -> Result<f64> {
    if x.abs() > LARGEST_DOUBLE {
        raise_or_warn(Error::Overflow, line)?;
    }
    Ok(x.clamp(-LARGEST_DOUBLE, LARGEST_DOUBLE))
}

/// CSNG, and every conversion of a double to a single.
#[inline]
#[cfg_attr(bas2rs, declare(pure))]
pub fn csng(x: f64, line: u32) -> Result<f32> {
    to_single(x, Some(line))
}

/// `x`, which overflows if it is too large for a double.
#[cfg_attr(bas2rs, declare(pure))]
pub fn in_range(x: f64, line: u32) -> Result<f64> {
    to_double(x, Some(line))
}

/// `base ^ exponent`.
#[inline]
#[cfg_attr(bas2rs, declare(pure, means(Power)))]
pub fn power(base: f32, exponent: f32, line: u32) -> Result<f32> {
    let wide = f64::from(base);
    if exponent == 2.0 {
        return csng(wide * wide, line);
    } else if base == 0.0 && exponent < 0.0 {
        return raise_or_warn(Error::DivisionByZero, Some(line)).map(|()| LARGEST_SINGLE);
    }
    let value = wide.powf(exponent.into());
    if value.is_nan() { Err(Error::IllegalCall.into()).at(line) } else { csng(value, line) }
}

/// `\` or MOD of two integers. `None` is a division by zero after which the program goes on.
#[inline(always)]
fn whole_division(a: i64, b: i64, line: u32, operation: fn(i32, i32) -> i32) -> Result<Option<i64>> {
    let (a, b) = (cint(a).at(line)? as i32, cint(b).at(line)? as i32);
    if b == 0 {
        return raise_or_warn(Error::DivisionByZero, Some(line)).map(|()| None);
    }
    cint(operation(a, b)).at(line).map(Some)
}

fn or_largest(result: Option<i64>, dividend: i64) -> f32 {
    result.map_or(LARGEST_SINGLE.copysign(dividend as f32), |result| result as f32)
}

/// `a \ b` as a single. Division by zero goes on with the largest one.
#[inline]
#[cfg_attr(bas2rs, declare(pure, means(CutQuotient)))]
pub fn divide(a: i64, b: i64, line: u32) -> Result<f32> {
    Ok(or_largest(whole_division(a, b, line, |a, b| a / b)?, a))
}

/// `a MOD b` as a single. Division by zero goes on with the largest one.
#[inline]
#[cfg_attr(bas2rs, declare(pure, means(CutRemainder)))]
pub fn remainder(a: i64, b: i64, line: u32) -> Result<f32> {
    Ok(or_largest(whole_division(a, b, line, |a, b| a % b)?, a))
}

/// EXP.
#[inline]
#[cfg_attr(bas2rs, declare(pure, means(Exp)))]
pub fn exp(x: f32, line: u32) -> Result<f32> {
    csng(f64::from(x).exp(), line)
}

/// LOG, the natural logarithm.
#[inline]
#[cfg_attr(bas2rs, declare(pure, between(-104.0, 89.0)))]
pub fn log(x: f32) -> Result<f32> {
    if x > 0.0 { Ok(f64::from(x).ln() as f32) } else { Err(Error::IllegalCall.into()) }
}

/// SQR.
#[inline]
#[cfg_attr(bas2rs, declare(pure, means(Root)))]
pub fn sqr(x: f32) -> Result<f32> {
    if x >= 0.0 { Ok(x.sqrt()) } else { Err(Error::IllegalCall.into()) }
}

/// TAN, of radians. No single lies near enough to a pole for it to overflow.
#[inline]
#[cfg_attr(bas2rs, declare(pure))]
pub fn tan(x: f32) -> f32 {
    f64::from(x).tan() as f32
}

#[cfg(test)]
mod tests {
    use super::*;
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
        assert_eq!((checked(-5.0) / 0.0).at(10), -LARGEST_SINGLE);
        assert_eq!((trapping_double(1e38) * 2.0).at(20).unwrap(), LARGEST_DOUBLE);
        assert_eq!(exp(88.1, 30).unwrap(), LARGEST_SINGLE);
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
        assert_eq!(remainder(-1, 0, 1).unwrap(), -LARGEST_SINGLE);
    }

    #[test]
    fn functions_refuse_what_is_outside_their_domain() {
        assert_eq!(
            [sqr(-1.0), log(0.0), power(-8.0, 0.5, 1), power(-2.0, 3.0, 1)].map(number_of),
            [5, 5, 5, 0]
        );
    }
}
