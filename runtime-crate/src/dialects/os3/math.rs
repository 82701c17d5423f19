//! The range of the numbers, DET and the generator of RND.

use super::errors::{self, warn};
use crate::dialects::dartmouth::mat::MatRules;
use crate::number::checked::{Exception, Exceptions};
use crate::number::float::Float;
use crate::number::range::Limits;
use crate::session::random::{self, Generator};
use crate::session::run::state;
use crate::session::stop::Result;
use std::cell::Cell;

const RND: Generator = Generator { first: 1 };

#[derive(Default)]
struct LastInverse {
    determinant: Cell<f64>,
}

/// Gives a chained program the RND and DET of a new run.
pub(super) fn start_afresh() {
    random::restart();
    state::<LastInverse>().determinant.set(0.0);
}

/// The range of hexadecimal floating point.
#[derive(Debug)]
pub struct Univac;

impl Limits for Univac {
    const LARGEST: f64 = 7.237_005_145_973_116e75;
    const SMALLEST: f64 = 5.397_605e-79;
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

impl<N: Float> MatRules<N> for Univac {
    fn set_det(determinant: N) {
        state::<LastInverse>().determinant.set(determinant.to_f64());
    }
}

/// An `f64` holds every number of the original.
pub(super) fn determinant() -> f64 {
    state::<LastInverse>().determinant.get()
}

#[inline]
pub(super) fn next_random() -> f64 {
    let state = RND.advance(|state| (state as u32).wrapping_mul(32781).into()) as u32;
    // The machine kept six hexadecimal digits.
    let dropped = 8_u32.saturating_sub(state.leading_zeros() / 4 * 4);
    f64::from(state >> dropped << dropped) / (1_u64 << 32) as f64
}

pub(super) fn restart_random_from(x: f64) {
    RND.set((x % (1_u64 << 31) as f64) as u64 * 2 + 1);
}

/// RANDOMIZE.
pub fn randomize() -> Result {
    random::fresh_seed().map(|seed| RND.set(seed | 1))
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::super::*;
    use super::{Limits, Univac};
    use crate::dialects::dartmouth::mat::tests::counting;

    #[test]
    fn exceptions_that_go_on_keep_the_sign() {
        let _folder = begin();
        let largest = Univac::LARGEST;
        let values = [(checked(-2.0) / 0.0).at(5), (checked(0.0) / 0.0).at(5), power(0.0, -1.0, 5).unwrap()];
        assert_eq!(values, [-largest, largest, largest]);
        assert_eq!(stderr(), "BA085 DIVISION BY ZERO, EXECUTION CONTINUES AT LINE 00005\n".repeat(3));
        let values =
            [power(-1e10, 9.0, 5).unwrap(), exp(-900.0, 5).unwrap(), cot(0.0, 5), modulus(3.0, 0.0, 5)];
        assert_eq!(values, [-largest, 0.0, largest, 3.0]);
        assert!(stderr().lines().map(|line| &line[..5]).eq(["BA086", "BA010", "BA115", "BA085"]));
    }

    #[test]
    fn exceptions_that_end_the_run() {
        let _folder = begin();
        assert_eq!([0.0, 0.5, 16.0, -16.0].map(|exponent| number_of(power(-1.0, exponent, 5))), [11; 4]);
        assert_eq!([exp(175.0, 5), log(0.0), sqr(-1.0)].map(number_of), [116, 8, 9]);
        assert_eq!([power(0.0, 0.0, 5).unwrap(), power(-2.0, -1.0, 5).unwrap()], [1.0, -0.5]);
        let message = sqr(-1.0).at(70).unwrap_err().to_string();
        assert!(
            message.starts_with("BA009 SQUARE")
                && message.ends_with("\nBA062 EXECUTION STOPPED AT LINE 00070")
        );
    }

    #[test]
    fn rnd_is_the_sequence_of_the_manual() {
        let sequence: Vec<String> = std::iter::repeat_with(|| str(rnd())).take(20).collect();
        assert_eq!(
            [0, 1, 6, 19].map(|index| &*sequence[index]),
            [" 7.63242E-06", " .250198", " 4.40211E-02", " .793956"]
        );
        assert_eq!(rnd_with(3.9).unwrap(), rnd_with(3.0).unwrap());
        assert!((0.0..1.0).contains(&rnd_with(1e70).unwrap()));
    }

    #[test]
    fn a_nearly_singular_matrix_leaves_the_target_alone() {
        let mut target = counting([2, 2]);
        Mat::inv(&counting([3, 3])).unwrap().assign_to(&mut target, 5).unwrap();
        assert_eq!((det(), target), (0.0, counting([2, 2])));
    }
}
