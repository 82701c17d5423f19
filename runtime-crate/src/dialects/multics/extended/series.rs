//! The functions of extended numbers, good to about 18 digits.

use super::{Extended, ext};
use crate::number::figures::Figures;
use crate::number::float::{Float, binary_parts};
use crate::number::real::{Real, abs, round};

const ONE: Extended = ext!(1);
/// Each constant is a sum whose leading terms are short, so that their multiples are exact.
const LN_2: [Extended; 2] =
    [Extended::rounded(false, 0xB172_17F7, -32), ext!(1.908214929270587816144265680755e-10)];
const HALF_PI: [Extended; 3] = [
    Extended::rounded(false, 0xC90F_DAA2, -31),
    Extended::rounded(false, 0x2168_C234, -63),
    ext!(8.33374291852087832829586446853e-20),
];

/// `x` less `count` times a constant.
fn reduced(x: Extended, count: i64, constant: &[Extended]) -> Extended {
    constant.iter().fold(x, |rest, &term| rest - term * Extended::from(count))
}

/// 1 + x/d(1) (1 + x/d(2) (1 + …)), summed from its small end.
fn nested(x: Extended, terms: i64, divisor: impl Fn(i64) -> i64) -> Extended {
    (1..=terms).rev().fold(ONE, |sum, term| ONE + sum * x / Extended::from(divisor(term)))
}

/// The sine of `x` and so many quarter turns.
fn sine(x: Extended, quarters: i64) -> Extended {
    let turns = round(x.to_f64() / std::f64::consts::FRAC_PI_2);
    if turns.unsigned_abs() >= 1 << 31 {
        return Extended::from_f64(if quarters == 0 { x.to_f64().sin() } else { x.to_f64().cos() });
    }
    let angle = reduced(x, turns, &HALF_PI);
    let quadrant = (turns + quarters).rem_euclid(4);
    let value = match quadrant % 2 {
        0 => angle * nested(-angle * angle, 11, |term| 2 * term * (2 * term + 1)),
        _ => nested(-angle * angle, 11, |term| 2 * term * (2 * term - 1)),
    };
    if quadrant < 2 { value } else { -value }
}

/// `sin`, of radians.
pub fn sin(x: Extended) -> Extended {
    sine(x, 0)
}

/// `cos`, of radians.
pub fn cos(x: Extended) -> Extended {
    sine(x, 1)
}

/// `atn`, in radians.
pub fn atn(x: Extended) -> Extended {
    // What the estimate lacks is so small that it equals its own tangent.
    let estimate = Extended::from_f64(x.to_f64().atan());
    let (sine, cosine) = (sin(estimate), cos(estimate));
    estimate + (x * cosine - sine) / (cosine + x * sine)
}

impl Float for Extended {
    const EPSILON: f64 = f64::EPSILON / 2048.0;

    fn parse(text: &str) -> Option<Self> {
        f64::parse(text).map(|_| Self::literal(text))
    }

    fn figures(self) -> Figures {
        self.decimal_figures()
    }

    fn raised(self, exponent: Self) -> Self {
        if exponent.int() != exponent || abs(exponent) > ext!(1e18) {
            let is_odd = exponent.times_two_to(-1).int().times_two_to(1) != exponent;
            let size = (abs(self).logarithm() * exponent).exponential();
            return if self < Self::default() && is_odd { -size } else { size };
        }
        let count = exponent.to_whole().unsigned_abs();
        let power = (0..u64::BITS - count.leading_zeros())
            .rev()
            .fold(ONE, |power, bit| if count >> bit & 1 == 1 { power * power * self } else { power * power });
        if exponent < Self::default() { ONE / power } else { power }
    }

    fn square_root(self) -> Self {
        self.root()
    }

    fn exponential(self) -> Self {
        let doublings = round(self.to_f64() / std::f64::consts::LN_2);
        if doublings.unsigned_abs() > 1000 {
            return ONE.times_two_to(doublings.signum() as i32 * 1000);
        }
        nested(reduced(self, doublings, &LN_2), 18, |term| term).times_two_to(doublings as i32)
    }

    fn logarithm(self) -> Self {
        let doublings = binary_parts(self.to_f64() * std::f64::consts::SQRT_2).1 + 52;
        let near_one = self.times_two_to(-doublings);
        let ratio = (near_one - ONE) / (near_one + ONE);
        let series = (0..15)
            .rev()
            .fold(Self::default(), |sum, term| sum * ratio * ratio + ONE / Self::from(2 * term + 1));
        let doublings = Self::from(i64::from(doublings));
        (ratio * series).times_two_to(1) + doublings * LN_2[1] + doublings * LN_2[0]
    }

    fn common_logarithm(self) -> Self {
        let logarithm = self.logarithm() / ext!(2.302585092994045684017991454684);
        let nearest = Self::from(round(logarithm));
        if ext!(10).raised(nearest) == self { nearest } else { logarithm }
    }

    fn tangent(self) -> Self {
        sin(self) / cos(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn functions_have_eighteen_digits() {
        for (value, exact) in [
            (ONE.exponential(), ext!(2.718281828459045235360287)),
            (ext!(-50).exponential(), ext!(1.928749847963917783017343e-22)),
            (ext!(10).logarithm(), ext!(2.302585092994045684017991)),
            (ext!(0.75).logarithm(), ext!(-0.287682072451780927439219)),
            (ext!(2).common_logarithm(), ext!(0.301029995663981195213739)),
            (sin(ONE), ext!(0.841470984807896506652502)),
            (sin(ext!(355)), ext!(-3.014435335948844921433028e-5)),
            (cos(ext!(-100)), ext!(0.862318872287683934101939)),
            (ONE.tangent(), ext!(1.557407724654902230506975)),
            (atn(ONE), ext!(0.785398163397448309615661)),
            (atn(ext!(-1e30)), ext!(-1.570796326794896619231322)),
            (ext!(2).raised(ext!(0.5)), ext!(1.414213562373095048801689)),
        ] {
            assert!(abs(value / exact - ONE) < ext!(5e-19), "{value:?} is not {exact:?}");
        }
    }

    #[test]
    fn whole_powers_and_their_logarithms_are_exact() {
        assert_eq!(ext!(-3).raised(ext!(39)).to_whole(), -(3_i64.pow(39)));
        assert_eq!(ext!(2).raised(ext!(-2)), ext!(0.25));
        assert_eq!(ext!(1000).common_logarithm(), ext!(3));
    }
}
