//! Arithmetic and the numeric functions.

use super::errors::{self, warn};
use crate::dialects::dartmouth::mat::MatRules;
use crate::number::checked::{Checked, Mishap, Mishaps};
use crate::number::float::Number;
use crate::number::range::{Limits, Within, going_on};
use crate::session::stop::{At, Result};
use std::cell::Cell;

thread_local! {
    static RND: Cell<u32> = const { Cell::new(1) };
    static DET: Cell<f64> = const { Cell::new(0.0) };
}

/// Gives a chained program the RND and DET of a new run.
pub(super) fn start_afresh() {
    RND.set(1);
    DET.set(0.0);
}

/// The range of hexadecimal floating point.
#[derive(Debug)]
pub struct Univac;

impl Limits for Univac {
    const LARGEST: f64 = 7.237_005_145_973_116e75;
    const SMALLEST: f64 = 5.397_605e-79;
    type Outcome<N> = N;

    #[inline(always)]
    fn settle<N>(value: N, mishaps: Mishaps, line: u32) -> N {
        going_on(value, mishaps, line, report)
    }
}

fn report(mishap: Mishap, line: u32) {
    match mishap {
        Mishap::Overflow => warn(errors::OVERFLOW, line),
        Mishap::Underflow => warn(errors::UNDERFLOW, line),
        Mishap::DivisionByZero => warn(errors::DIVISION_BY_ZERO, line),
    }
}

impl MatRules<f64> for Univac {
    fn set_det(determinant: f64) {
        DET.set(determinant);
    }
}

/// The value of the right side of a MAT assignment.
pub type Mat = crate::dialects::dartmouth::mat::Mat<f64, Univac>;

/// Begins a calculation that may overflow, underflow or divide by zero.
#[inline(always)]
pub fn checked(value: f64) -> Checked<f64, Within<Univac>> {
    Checked::new(value)
}

/// `base ** exponent`.
#[inline]
pub fn power(base: f64, exponent: f64, line: u32) -> Result<f64> {
    if base == 0.0 && exponent < 0.0 {
        return Ok((checked(1.0) / 0.0).at(line));
    }
    if base < 0.0 && !(exponent.fract() == 0.0 && (1.0..=15.0).contains(&exponent.abs())) {
        return Err(errors::POWER.into()).at(line);
    }
    Ok(Univac::limited(base.raised(exponent), line))
}

/// EXP.
#[inline]
pub fn exp(x: f64, line: u32) -> Result<f64> {
    let value = x.exponential();
    if value > Univac::LARGEST { Err(errors::EXP.into()).at(line) } else { Ok(Univac::limited(value, line)) }
}

/// LOG, the natural logarithm.
#[inline]
pub fn log(x: f64) -> Result<f64> {
    if x > 0.0 { Ok(x.ln()) } else { Err(errors::LOG.into()) }
}

/// SQR.
#[inline]
pub fn sqr(x: f64) -> Result<f64> {
    if x >= 0.0 { Ok(x.sqrt()) } else { Err(errors::ROOT.into()) }
}

/// TAN, of radians. No `f64` lies near enough to a pole for it to overflow.
#[inline]
pub fn tan(x: f64) -> f64 {
    x.tan()
}

/// COT, of radians.
#[inline]
pub fn cot(x: f64, line: u32) -> f64 {
    let value = 1.0 / x.tan();
    if Univac::holds(value) {
        return value;
    }
    warn(errors::TANGENT, line);
    Univac::infinity(x)
}

/// MOD. A `y` of 0 is reported as a division, and gives `x`.
#[inline]
pub fn modulus(x: f64, y: f64, line: u32) -> f64 {
    if y == 0.0 {
        warn(errors::DIVISION_BY_ZERO, line);
        return x;
    }
    Univac::modulus(x, y, line)
}

/// DET: the determinant of the matrix that was inverted last.
pub fn det() -> f64 {
    DET.get()
}

/// TIM: the seconds since the process started, in whole milliseconds.
pub fn tim() -> f64 {
    (crate::session::clock::elapsed_seconds() * 1000.0).round() / 1000.0
}

/// RND and RND(0): the next number between 0 and 1.
#[inline]
pub fn rnd() -> f64 {
    let state = RND.get().wrapping_mul(32781);
    RND.set(state);
    // The machine kept six hexadecimal digits.
    let dropped = 8_u32.saturating_sub(state.leading_zeros() / 4 * 4);
    f64::from(state >> dropped << dropped) / (1_u64 << 32) as f64
}

/// RND(x): a positive `x` first restarts the sequence from its value, and a negative one randomizes.
#[inline]
pub fn rnd_with(x: f64) -> Result<f64> {
    if x > 0.0 {
        RND.set((x % (1_u64 << 31) as f64) as u32 * 2 + 1);
    } else if x < 0.0 {
        randomize()?;
    }
    Ok(rnd())
}

/// RANDOMIZE.
pub fn randomize() -> Result {
    crate::session::random::fresh_seed().map(|seed| RND.set(seed as u32 | 1))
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
