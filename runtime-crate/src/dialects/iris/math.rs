//! Powers, the numeric functions, and RND.

use super::decimal::Decimal;
use super::errors::Error;
use crate::number::real::Real;
use crate::session::random::Generator;
use crate::session::stop::Result;

fn in_range(result: Option<Decimal>) -> Result<Decimal> {
    result.ok_or_else(|| Error::Overflow.into())
}

/// `base ^ exponent`.
#[cfg_attr(bas2rs, declare(pure))]
pub fn power(base: Decimal, exponent: Decimal) -> Result<Decimal> {
    if exponent.whole_part() == exponent {
        // Beyond this bound the exponent is even, and nothing but 1 stays in range.
        return in_range(whole_power(base, exponent.to_whole().clamp(-10_i64.pow(18), 10_i64.pow(18))));
    }
    if base <= Decimal::ZERO {
        return in_range((base == Decimal::ZERO && exponent > Decimal::ZERO).then_some(base));
    }
    let ((x, x_rest), (y, y_rest)) = (float_pair(base), float_pair(exponent));
    in_range(Decimal::of_float(x.powf(y) * (y * x_rest / x + y_rest * x.ln()).exp()))
}

fn whole_power(base: Decimal, count: i64) -> Option<Decimal> {
    let (coefficient, exponent) = base.parts();
    if let Ok(small @ 0..=64) = u32::try_from(count)
        && let Some(exact) = i128::from(coefficient).checked_pow(small)
    {
        return Decimal::scaled(exact, exponent * small as i32);
    }
    if coefficient == 0 {
        return (count > 0).then_some(base);
    }
    let factor = Wide::new(coefficient.unsigned_abs().into(), exponent.into());
    let mut result = Wide::new(1, 0);
    for bit in (0..=count.unsigned_abs().ilog2()).rev() {
        result = result.times(result);
        if count.unsigned_abs() >> bit & 1 == 1 {
            result = result.times(factor);
        }
    }
    let result = if count < 0 { result.reciprocal() } else { result };
    let sign = if coefficient < 0 && count % 2 != 0 { -1 } else { 1 };
    Decimal::scaled(sign * result.digits as i128, result.exponent.clamp(-999, 999) as i32)
}

/// A positive number of 36 digits, so that the steps of a power lose nothing that shows in 14.
#[derive(Clone, Copy)]
struct Wide {
    digits: u128,
    exponent: i128,
}

impl Wide {
    const HALF: u128 = 10_u128.pow(18);

    fn new(digits: u128, exponent: i128) -> Self {
        let lift = 35 - digits.ilog10();
        Self { digits: digits * 10_u128.pow(lift), exponent: exponent - i128::from(lift) }
    }

    fn times(self, other: Self) -> Self {
        let halves = |number: Self| (number.digits / Self::HALF, number.digits % Self::HALF);
        let ((a, b), (c, d)) = (halves(self), halves(other));
        Self::new(a * c + (a * d + b * c) / Self::HALF, self.exponent + other.exponent + 36)
    }

    fn reciprocal(self) -> Self {
        let (mut quotient, mut rest) = (0, 10_u128.pow(35));
        for _ in 0..20 {
            (quotient, rest) = (quotient * 10 + rest / self.digits, rest % self.digits * 10);
        }
        Self::new(quotient, -self.exponent - 35 - 19)
    }
}

/// The nearest float and what it misses by, which matters wherever a function magnifies errors.
fn float_pair(x: Decimal) -> (f64, f64) {
    let (mut high, mut rest) = (None, 0.0);
    x.each_float_part(&mut |part| if high.is_none() { high = Some(part) } else { rest += part });
    (high.unwrap_or(0.0), rest)
}

/// SQR.
#[cfg_attr(bas2rs, declare(pure))]
pub fn sqr(x: Decimal) -> Result<Decimal> {
    let (coefficient, exponent) = x.parts();
    let magnitude = u128::try_from(coefficient).map_err(|_| Error::Overflow)?;
    let lift = 28 - magnitude.checked_ilog10().unwrap_or(0) as i32;
    let lift = lift + (exponent - lift).rem_euclid(2);
    in_range(Decimal::scaled((magnitude * 10_u128.pow(lift as u32)).isqrt() as i128, (exponent - lift) / 2))
}

/// EXP.
#[cfg_attr(bas2rs, declare(pure))]
pub fn exp(x: Decimal) -> Result<Decimal> {
    let (high, rest) = float_pair(x.max(Decimal::from(-999)));
    in_range(Decimal::of_float(high.exp() * rest.exp()))
}

/// LOG, the natural logarithm.
#[cfg_attr(bas2rs, declare(pure))]
pub fn log(x: Decimal) -> Result<Decimal> {
    let (high, rest) = float_pair(x);
    in_range(Decimal::of_float(high.ln() + rest / high))
}

fn sine_and_cosine(x: Decimal) -> (f64, f64) {
    let (mut sine, mut cosine) = (0.0, 1.0);
    x.each_float_part(&mut |part| {
        let (s, c) = part.sin_cos();
        (sine, cosine) = (sine * c + cosine * s, cosine * c - sine * s);
    });
    (sine, cosine)
}

/// SIN, of radians.
pub fn sin(x: Decimal) -> Decimal {
    Decimal::from_f64(sine_and_cosine(x).0)
}

/// COS, of radians.
pub fn cos(x: Decimal) -> Decimal {
    Decimal::from_f64(sine_and_cosine(x).1)
}

/// TAN, of radians.
#[cfg_attr(bas2rs, declare(pure))]
pub fn tan(x: Decimal) -> Result<Decimal> {
    let (sine, cosine) = sine_and_cosine(x);
    in_range(Decimal::of_float(sine / cosine))
}

/// FRA: the fraction, with the sign of `x`.
#[inline]
#[cfg_attr(bas2rs, declare(pure, between(-1.0, 1.0)))]
pub fn fra(x: Decimal) -> Decimal {
    x - x.whole_part()
}

/// NOT: 1 for 0, and else 0.
#[inline]
#[cfg_attr(bas2rs, declare(pure, between(0.0, 1.0)))]
pub fn not<N: PartialEq + Default>(x: N) -> i64 {
    (x == N::default()).into()
}

/// IXR: ten to the `power`.
#[cfg_attr(bas2rs, declare(pure))]
pub fn ixr(power: i64) -> Result<Decimal> {
    in_range(Decimal::scaled(1, power.clamp(-999, 999) as i32))
}

/// MAN: the mantissa, from .1 up to 1 in magnitude.
#[cfg_attr(bas2rs, declare(pure, between(-1.0, 1.0)))]
pub fn man(x: Decimal) -> Decimal {
    let (coefficient, exponent) = x.parts();
    Decimal::scaled(coefficient.into(), exponent - x.order()).unwrap_or_default()
}

/// CHR: the characteristic, the power of ten that goes with [`man`].
#[cfg_attr(bas2rs, declare(pure, between(-64.0, 64.0)))]
pub fn chr(x: Decimal) -> i64 {
    x.order().into()
}

/// RND: a number from 0 up to `limit`, or up to 1 if that is 0.
pub fn rnd(limit: Decimal) -> Decimal {
    // A generator of full period, seen through a swizzle that hides its regular low bits.
    let swizzle = |state: u16| state ^ (state >> 8);
    let step = |state: u16| swizzle(swizzle(state).wrapping_mul(25_173).wrapping_add(13_849));
    let state = Generator::FROM_ZERO.advance(|state| step(state as u16).into());

    let (coefficient, exponent) = if limit == Decimal::ZERO { (1, 0) } else { limit.parts() };
    // Dividing by 2^16 is multiplying by 5^16 and moving the point.
    let scaled = i128::from(coefficient) * i128::from(state) * 5_i128.pow(16);
    Decimal::scaled(scaled, exponent - 16).unwrap_or_default()
}

/// RANDOM.
pub fn random(seed: Decimal) -> Result {
    let state = match seed.parts().0 {
        0 => crate::session::random::fresh_seed()? as u16,
        ..0 => seed.to_whole().unsigned_abs() as u16,
        _ => {
            let digits = seed.digits();
            let first_four = digits.as_bytes().iter().chain(b"000").take(4);
            first_four.fold(0, |packed, digit| packed << 4 | u16::from(digit - b'0'))
        }
    };
    Generator::FROM_ZERO.set(state.into());
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialects::iris::dec;
    use crate::dialects::iris::errors::number_of;

    #[test]
    fn whole_powers_are_exact_and_then_cut() {
        for (base, exponent, expected) in [
            (dec!(1.01), dec!(3), dec!(1.030301)),
            (dec!(-3), dec!(-3), dec!(-0.037037037037037)),
            (dec!(5), dec!(-46), dec!(70368744177664e-46)),
            (dec!(2), dec!(200), dec!(1.6069380442589e60)),
            (dec!(1.005), dec!(360), dec!(6.0225752122632)),
            (dec!(-1), dec!(1e40), dec!(1)),
            (dec!(0.5), dec!(1e40), dec!(0)),
            (dec!(0), dec!(0), dec!(1)),
            (dec!(81), dec!(0.25), dec!(3)),
        ] {
            assert_eq!(power(base, exponent).unwrap(), expected, "{base}^{exponent}");
        }
    }

    #[test]
    fn arguments_outside_a_domain_are_error_15() {
        let powers =
            [(dec!(0), dec!(-1)), (dec!(-8), dec!(0.5)), (dec!(10), dec!(63)), (dec!(2), dec!(1e40))];
        let others = [sqr(dec!(-1)), log(dec!(0)), log(dec!(-2)), exp(dec!(146)), exp(dec!(1e40)), ixr(63)];
        for outcome in powers.map(|(base, exponent)| power(base, exponent)).into_iter().chain(others) {
            assert_eq!(number_of(outcome), 15);
        }
        assert_eq!(exp(dec!(-1e60)).unwrap(), dec!(0));
    }

    #[test]
    fn roots_are_cut() {
        let roots = [dec!(0), dec!(3), dec!(1.44e-10), dec!(1e61)].map(|x| sqr(x).unwrap());
        assert_eq!(roots, [dec!(0), dec!(1.7320508075688), dec!(1.2e-5), dec!(3.1622776601683e30)]);
    }

    #[test]
    fn transcendentals_keep_13_digits_where_a_float_argument_would_not() {
        assert_eq!(log(dec!(1.0000001)).unwrap().cut(13), dec!(9.999999500000e-8));
        assert_eq!(sin(dec!(3.1415926535898)).cut(13), dec!(-6.761537356616e-15));
        assert_eq!(sin(dec!(1e23)).cut(13), dec!(0.7011406398610));
        assert_eq!((cos(dec!(0)), exp(dec!(0)).unwrap(), log(dec!(1)).unwrap()), (dec!(1), dec!(1), dec!(0)));
    }

    #[test]
    fn a_number_comes_apart() {
        assert_eq!((man(dec!(-0.031)), chr(dec!(-0.031)), fra(dec!(-7.25))), (dec!(-0.31), -1, dec!(-0.25)));
        assert_eq!((man(dec!(0)), chr(dec!(0)), not(dec!(0)), not(2)), (dec!(0), 0, 1, 0));
    }

    #[test]
    fn rnd_visits_every_state_and_can_be_resumed() {
        let states: Vec<Decimal> = (0..65_536).map(|_| rnd(dec!(65536))).collect();
        assert_eq!(states.iter().collect::<std::collections::BTreeSet<_>>().len(), 65_536);
        random(-states[7]).unwrap();
        assert_eq!(rnd(dec!(65536)), states[8]);
        random(dec!(12)).unwrap();
        assert_eq!(Generator::FROM_ZERO.get(), 0o11000);
    }
}
