//! Arithmetic, and the functions that have exceptions.

use super::Number;
use super::warnings::warn;
use crate::language::data::{Data, Datum};
use crate::number::checked::{Arithmetic, Checked, Exception, Exceptions, Operator};
use crate::session::stop::{At, Result, Stop};

/// Overflow and division by zero are reported, and give machine infinity.
#[derive(Debug)]
pub struct Saturating;

impl Arithmetic<Number> for Saturating {
    type Outcome = Number;

    #[inline(always)]
    fn operate(operator: Operator, left: Number, right: Number) -> (Number, Option<Exception>) {
        let value = operator.apply(left, right);
        if value.is_finite() {
            return (value, None);
        }
        std::hint::cold_path();
        if operator == Operator::Divide && right == 0.0 {
            (infinity(left), Some(Exception::DivisionByZero))
        } else {
            (infinity(value), Some(Exception::Overflow))
        }
    }

    /// A division would turn an infinity into 0.
    #[inline(always)]
    fn untested(operator: Operator, left: Number, right: Number) -> Option<Number> {
        (operator != Operator::Divide).then(|| operator.apply(left, right))
    }

    #[inline(always)]
    fn substitute(untested: Number) -> Option<Number> {
        (!untested.is_finite()).then(|| infinity(untested))
    }

    #[inline(always)]
    fn settle(value: Number, exceptions: Exceptions, line: u32) -> Number {
        exceptions.going_on(value, line, |exception, line| {
            warn(if exception == Exception::DivisionByZero { "division by zero" } else { "overflow" }, line);
        })
    }
}

#[inline(always)]
fn infinity(sign: Number) -> Number {
    if sign < 0.0 { Number::MIN } else { Number::MAX }
}

/// Begins a calculation that may overflow or divide by zero.
#[inline(always)]
pub fn checked(value: Number) -> Checked<Number, Saturating> {
    Checked::new(value)
}

/// Reports a constant that is too large, and gives machine infinity.
#[cold]
#[cfg_attr(bas2rs, declare(pure))]
pub fn overflowed(line: u32) -> Number {
    warn("overflow", line);
    Number::MAX
}

#[inline(always)]
fn finite(value: Number, line: u32) -> Number {
    if value.is_finite() { value } else { overflowed(line).copysign(value) }
}

/// `base ^ exponent`.
#[inline]
#[cfg_attr(bas2rs, declare(pure, means(Power)))]
pub fn power(base: Number, exponent: Number, line: u32) -> Result<Number> {
    if exponent == 2.0 {
        return Ok(finite(base * base, line));
    }
    if base == 0.0 && exponent < 0.0 {
        warn("zero to a negative power", line);
        return Ok(Number::MAX);
    }
    let value = base.powf(exponent);
    if value.is_nan() {
        return Err(Stop::error("negative number to a fractional power")).at(line);
    }
    Ok(finite(value, line))
}

/// EXP.
#[inline]
#[cfg_attr(bas2rs, declare(pure, means(Exp)))]
pub fn exp(x: Number, line: u32) -> Number {
    finite(x.exp(), line)
}

/// LOG, the natural logarithm.
#[inline]
#[cfg_attr(bas2rs, declare(pure, between(-746.0, 710.0)))]
pub fn log(x: Number) -> Result<Number> {
    if x > 0.0 { Ok(x.ln()) } else { Err(Stop::error("LOG of zero or a negative number")) }
}

/// SQR.
#[inline]
#[cfg_attr(bas2rs, declare(pure, means(Root)))]
pub fn sqr(x: Number) -> Result<Number> {
    if x >= 0.0 { Ok(x.sqrt()) } else { Err(Stop::error("SQR of a negative number")) }
}

/// TAN, of radians. No `f64` lies near enough to a pole for it to overflow.
#[inline]
#[cfg_attr(bas2rs, declare(pure, between(-1e20, 1e20)))]
pub fn tan(x: Number) -> Number {
    x.tan()
}

/// READ into a numeric variable.
pub fn read_number(data: &mut Data<Datum>, line: u32) -> Result<Number> {
    Ok(finite(data.read_unchecked_number().at(line)?, line))
}

/// READ into a string variable.
pub fn read_text(data: &mut Data<Datum>) -> Result<&'static str> {
    data.read_text()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn machine_infinity_takes_part_in_the_rest_of_the_expression() {
        assert_eq!((checked(1e300) * -1e300 / f64::MAX).at(10), -1.0);
        assert_eq!((checked(-3.0) / 0.0).at(10), f64::MIN);
        assert_eq!((checked(0.0) / 0.0).at(10), f64::MAX);
    }

    #[test]
    fn leaving_a_test_to_the_next_operation_changes_nothing() {
        struct Plain<const TESTS_LATE: bool>;
        impl<const TESTS_LATE: bool> Arithmetic<Number> for Plain<TESTS_LATE> {
            type Outcome = (u64, Vec<Exception>);

            fn operate(operator: Operator, left: Number, right: Number) -> (Number, Option<Exception>) {
                Saturating::operate(operator, left, right)
            }

            fn untested(operator: Operator, left: Number, right: Number) -> Option<Number> {
                Saturating::untested(operator, left, right).filter(|_| TESTS_LATE)
            }

            fn substitute(untested: Number) -> Option<Number> {
                Saturating::substitute(untested)
            }

            fn settle(value: Number, exceptions: Exceptions, _: u32) -> Self::Outcome {
                (value.to_bits(), exceptions.collect())
            }
        }

        /// The digits of `case` choose four numbers and three operators.
        fn outcomes<const TESTS_LATE: bool>(case: usize) -> [(u64, Vec<Exception>); 2] {
            let numbers = [0.0, -2.0, 1e300, Number::MIN];
            let operators = [Operator::Add, Operator::Subtract, Operator::Multiply, Operator::Divide];
            let digit = |place: usize| case >> (2 * place) & 3;
            let number = |place| Checked::<Number, Plain<TESTS_LATE>>::new(numbers[digit(place)]);
            let [first, second, third] = [4, 5, 6].map(|place| operators[digit(place)]);

            let pair = || number(0).operate(first, number(1));
            let chain = (-pair()).operate(second, number(2)).operate(third, number(3));
            let tree = pair().operate(second, number(2).operate(third, number(3)));
            [chain.at(10), tree.at(10)]
        }

        for case in 0..4_usize.pow(7) {
            assert_eq!(outcomes::<true>(case), outcomes::<false>(case), "case {case}");
        }
    }

    #[test]
    fn powers_at_the_edges() {
        assert_eq!(power(0.0, 0.0, 10).unwrap(), 1.0);
        assert_eq!(power(-2.0, 3.0, 10).unwrap(), -8.0);
        assert_eq!(power(0.0, -1.0, 10).unwrap(), f64::MAX);
        assert!(power(-8.0, 0.5, 10).is_err());
    }
}
