//! Exact rationals, in which the tests state the machines' rules a second time.

pub(crate) use num_rational::BigRational as Exact;
pub(crate) use num_traits::{Signed, Zero};

pub(crate) fn power(base: i32, exponent: i32) -> Exact {
    Exact::from_integer(base.into()).pow(exponent)
}

pub(crate) fn whole(value: i128) -> Exact {
    Exact::from_integer(value.into())
}

/// The least `e` for which the magnitude of `value`, which is not 0, is below `base` to the `e`.
pub(crate) fn order(value: &Exact, base: i32) -> i32 {
    let bits = value.numer().bits() as i32 - value.denom().bits() as i32;
    let estimate = bits.div_euclid(base.ilog2() as i32) - 1;
    (estimate..).find(|&exponent| value.abs() < power(base, exponent)).unwrap()
}

/// `value` as a multiple of `unit`, which `round` makes whole.
pub(crate) fn in_units(value: &Exact, unit: &Exact, round: fn(&Exact) -> Exact) -> Exact {
    round(&(value / unit)) * unit
}

/// `value` with so many significant `digits` in `base`.
pub(crate) fn with_digits(value: &Exact, digits: i32, base: i32, round: fn(&Exact) -> Exact) -> Exact {
    if value.is_zero() {
        value.clone()
    } else {
        in_units(value, &power(base, order(value, base) - digits), round)
    }
}

/// The same cases in every run.
pub(crate) fn seeded() -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config { cases: 600, rng_seed, failure_persistence: None, ..Default::default() }
}
