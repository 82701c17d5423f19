//! Arithmetic and the numeric functions, which report what is wrong and go on.

use super::errors::{self, warn};
use super::precision::Precision;
use super::program;
use super::range::Honeywell;
use crate::dialects::dartmouth::mat::MatRules;
use crate::number::range::Limits;
use crate::number::real::abs;
use crate::session::fault::Fault;
use crate::session::random;
use crate::session::stop::Result;

impl<N: Precision> MatRules<N> for Honeywell {
    const REFUSES_EMPTY: bool = true;

    fn set_det(determinant: N) {
        program::with(|program| program.det.set(determinant.widen()));
    }
}

pub(super) fn determinant<N: Precision>() -> N {
    N::narrow(program::with(|program| program.det.get()))
}

#[cold]
fn instead<N: Precision>(value: f64, fault: Fault, line: u32) -> N {
    warn(fault, line);
    N::from_f64(value)
}

/// `base ^ exponent`.
#[inline]
#[cfg_attr(bas2rs, declare(pure, means(Power)))]
pub fn power<N: Precision>(mut base: N, exponent: N, line: u32) -> N {
    let zero = N::default();
    if base == zero {
        return if exponent < zero { instead(0.0, errors::NEGATIVE_POWER_OF_ZERO, line) } else { zero };
    }
    if base < zero && exponent.int() != exponent {
        warn(errors::POWER_OF_NEGATIVE, line);
        base = -base;
    }
    Honeywell::limited(base.raised(exponent), line)
}

/// `exp`.
#[inline]
#[cfg_attr(bas2rs, declare(pure, means(Exp)))]
pub fn exp<N: Precision>(x: N, line: u32) -> N {
    match x.exponential() {
        value if Honeywell::holds(value) => value,
        _ if x < N::default() => instead(0.0, errors::EXP_TOO_SMALL, line),
        _ => instead(Honeywell::LARGEST, errors::EXP_TOO_LARGE, line),
    }
}

#[inline]
fn logarithm<N: Precision>(x: N, of_positive: fn(N) -> N, line: u32) -> N {
    if x > N::default() {
        return of_positive(x);
    }
    let fault = if x < N::default() { errors::LOG_OF_NEGATIVE } else { errors::LOG_OF_ZERO };
    instead(-Honeywell::LARGEST, fault, line)
}

/// `log`, the natural logarithm.
#[inline]
#[cfg_attr(bas2rs, declare(pure))]
pub fn log<N: Precision>(x: N, line: u32) -> N {
    logarithm(x, N::logarithm, line)
}

/// `clg`, the logarithm to base 10.
#[inline]
#[cfg_attr(bas2rs, declare(pure))]
pub fn clg<N: Precision>(x: N, line: u32) -> N {
    logarithm(x, N::common_logarithm, line)
}

/// `sqr`.
#[inline]
#[cfg_attr(bas2rs, declare(pure, means(Root)))]
pub fn sqr<N: Precision>(x: N, line: u32) -> N {
    if x < N::default() {
        warn(errors::ROOT_OF_NEGATIVE, line);
    }
    abs(x).square_root()
}

/// `tan`, of radians.
#[inline]
#[cfg_attr(bas2rs, declare(pure))]
pub fn tan<N: Precision>(x: N, line: u32) -> N {
    Honeywell::limited(x.tangent(), line)
}

/// `cot`, of radians.
#[inline]
#[cfg_attr(bas2rs, declare(pure))]
pub fn cot<N: Precision>(x: N, line: u32) -> N {
    if x == N::default() {
        return instead(Honeywell::LARGEST, errors::DIVISION_BY_ZERO, line);
    }
    Honeywell::limited(x.cotangent(), line)
}

/// `mod`, which is `x` if `y` is 0.
#[inline]
#[cfg_attr(bas2rs, declare(pure, means(Modulo)))]
pub fn modulus<N: Precision>(x: N, y: N, line: u32) -> N {
    if y == N::default() { x } else { Honeywell::modulus(x, y, line) }
}

/// `max`.
#[inline]
#[cfg_attr(bas2rs, declare(pure))]
pub fn max<N: PartialOrd + Default, const COUNT: usize>(values: [N; COUNT]) -> N {
    values.into_iter().reduce(|most, value| if value > most { value } else { most }).unwrap_or_default()
}

/// `min`.
#[inline]
#[cfg_attr(bas2rs, declare(pure))]
pub fn min<N: PartialOrd + Default, const COUNT: usize>(values: [N; COUNT]) -> N {
    values.into_iter().reduce(|least, value| if value < least { value } else { least }).unwrap_or_default()
}

pub(super) fn value_of<N: Precision>(text: &str) -> Result<N> {
    if text.trim_matches([' ', '\t']).is_empty() {
        return Ok(N::default());
    }
    N::scan(text).ok_or_else(|| errors::BAD_VAL.into())
}

const RND_PERIOD: u64 = 1 << 35;

#[inline]
pub(super) fn next_random() -> f64 {
    let state =
        program::RND.advance(|x| x.wrapping_mul(27_182_818_285).wrapping_add(31_415_926_535) % RND_PERIOD);
    state as i64 as f64 / RND_PERIOD as f64
}

/// `randomize`, for the running program only.
pub fn randomize() -> Result {
    random::fresh_seed().map(|seed| program::RND.set(seed % RND_PERIOD))
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::super::*;
    use super::{Honeywell, Limits};
    use crate::dialects::dartmouth::mat::tests::counting;

    const MAX: f64 = Honeywell::LARGEST;

    #[test]
    fn each_exception_has_its_message_and_its_substitute() {
        let _folder = begin();
        type Case = (fn() -> f64, f64, &'static str);
        let cases: [Case; 13] = [
            (|| (checked(-1.0) / 0.0).at(9), MAX, "Division by zero"),
            (|| (checked(-1e30) * 1e30).at(9), MAX, "Overflow"),
            (|| (checked(1e-30) * 1e-30).at(9), 0.0, "Underflow"),
            (|| power(10.0, -400.0, 9), 0.0, "Underflow"),
            (|| power(0.0, -2.0, 9), 0.0, "Negative power of zero"),
            (|| power(-4.0, 0.5, 9), 2.0, "Power of negative number"),
            (|| exp(89.0, 9), MAX, "Exp too large"),
            (|| exp(-1000.0, 9), 0.0, "Exp too small"),
            (|| log(0.0, 9), -MAX, "Log of zero"),
            (|| clg(-1.0, 9), -MAX, "Log of negative number"),
            (|| sqr(-9.0, 9), 3.0, "Square root of negative number"),
            (|| cot(0.0, 9), MAX, "Division by zero"),
            (|| power(-10.0, 99.0, 9), MAX, "Overflow"),
        ];
        for (compute, value, message) in cases {
            assert_eq!(compute(), value, "{message}");
            assert!(stderr().starts_with(&format!("{message} in 9 (error")), "{message}");
        }
    }

    #[test]
    fn quiet_results() {
        let _run = begin();
        assert_eq!([power(0.0, 0.0, 9), power(-2.0, 3.0, 9), clg(100.0, 9)], [0.0, -8.0, 2.0]);
        assert_eq!([modulus(-7.0, 3.0, 9), modulus(7.0, 0.0, 9)], [2.0, 7.0]);
        assert_eq!((max([1, 5, 2]), min([1.0, -5.0])), (5, -5.0));
        assert_eq!(["- 1 2", "", "1e39", "1,"].map(tst), [1, 1, 0, 0]);
        assert_eq!(stderr(), "");
    }

    #[test]
    fn rnd_is_the_original_sequence() {
        assert_eq!([rnd(), rnd(), rnd()].map(str), [" 0.45914", " 0.489556", " 0.981735"]);
    }

    #[test]
    fn det_belongs_to_the_program_that_inverted() {
        let mut table = counting([2, 2]);
        Mat::inv(&table).unwrap().assign_to(&mut table, 9).unwrap();
        assert_eq!(str(det()), "-2");
        subprogram("other", || if det() == 0.0 { Ok(()) } else { panic!("det is shared") }).unwrap();
        mat_con(&mut table);
        Mat::inv(&table).unwrap().assign_to(&mut table, 9).unwrap();
        assert_eq!(det(), 0.0);
    }
}
