//! The range of the numbers, and what is reported beyond it.

use super::errors::{self, warn};
use crate::number::checked::{Exception, Exceptions};
use crate::number::range::Limits;

/// The range of the Honeywell 6180's numbers.
#[derive(Debug)]
pub struct Honeywell;

impl Limits for Honeywell {
    const LARGEST: f64 = ((1_u128 << 127) - (1 << 100)) as f64;
    const SMALLEST: f64 = 0.25 / (1_u128 << 127) as f64;
    const KEEPS_SIGN: bool = false;
    type Outcome<N> = N;

    #[inline(always)]
    fn settle<N>(value: N, exceptions: Exceptions, line: u32) -> N {
        exceptions.going_on(value, line, report)
    }
}

fn report(exception: Exception, line: u32) {
    match exception {
        Exception::Overflow => warn(errors::OVERFLOW, line),
        Exception::Underflow => warn(errors::UNDERFLOW, line),
        Exception::DivisionByZero => warn(errors::DIVISION_BY_ZERO, line),
    }
}
