//! Conversion between binary and decimal with more digits than any dialect shows.

use crate::number::digits::Digits;

/// A positive number, `bits` times two to the `exponent`, with 124 significant bits.
///
/// Scaling cuts off what does not fit, so it is exact for every short decimal, and so for ties.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Wide {
    pub bits: u128,
    pub exponent: i32,
}

impl Wide {
    /// `bits` must not be 0.
    pub(crate) const fn new(bits: u128, exponent: i32) -> Self {
        let spare = bits.leading_zeros() as i32 - 4;
        Self { bits: if spare < 0 { bits >> -spare } else { bits << spare }, exponent: exponent - spare }
    }

    /// This times ten to the `power`.
    pub(crate) const fn scaled(mut self, mut power: i32) -> Self {
        while power > 0 {
            self = Self::new(self.bits * 10, self.exponent);
            power -= 1;
        }
        while power < 0 {
            self = Self::new((self.bits << 4) / 10, self.exponent - 4);
            power += 1;
        }
        self
    }
}

const COUNT: i32 = 26;

fn ten_to(power: i32) -> u128 {
    10_u128.pow(power as u32)
}

/// The first 26 decimal digits of a magnitude: d.ddd times ten to the `exponent`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Figures {
    digits: u128,
    pub(crate) exponent: i32,
}

impl Figures {
    /// Those of `mantissa` times two to the `exponent`.
    pub(crate) fn new(mantissa: u64, exponent: i32) -> Self {
        let Some(top_bit) = mantissa.checked_ilog2() else { return Self::default() };
        // 78913 / 2^18 is log10(2); the estimate is exact or one too low.
        let estimate = ((top_bit as i32 + exponent) * 78913) >> 18;
        let wide = Wide::new(mantissa.into(), exponent).scaled(COUNT - 1 - estimate);
        Self::carried(wide.bits >> -wide.exponent, estimate)
    }

    fn carried(digits: u128, exponent: i32) -> Self {
        match digits {
            0 => Self::default(),
            _ if digits >= ten_to(COUNT) => Self { digits: digits / 10, exponent: exponent + 1 },
            _ => Self { digits, exponent },
        }
    }

    pub(crate) fn is_zero(self) -> bool {
        self.digits == 0
    }

    /// Rounded to `count` significant digits, halves away from zero.
    pub(crate) fn rounded(self, count: i32) -> Self {
        if count < 0 {
            return Self::default();
        }
        let unit = ten_to((COUNT - count).max(0));
        Self::carried((self.digits + unit / 2) / unit * unit, self.exponent)
    }

    /// The digit that counts ten to the `power`.
    pub(crate) fn digit(self, power: i32) -> char {
        let from_the_right = power - self.exponent + COUNT - 1;
        if !(0..COUNT).contains(&from_the_right) {
            return '0';
        }
        char::from(b'0' + (self.digits / ten_to(from_the_right) % 10) as u8)
    }

    /// Rounded to `count` digits, from 1 to 19, for printing.
    pub(crate) fn digits(self, count: u32) -> Digits {
        let count = count as i32;
        let rounded = self.rounded(count);
        Digits::new((rounded.digits / ten_to(COUNT - count)) as u64, rounded.exponent + 1 - count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::float::Float;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    #[test]
    fn rounding_may_carry_or_leave_nothing() {
        assert_eq!(0.5.figures().rounded(0), 1.0.figures());
        assert_eq!(999.5.figures().rounded(3), 1000.0.figures());
        assert!(0.49.figures().rounded(0).is_zero());
        assert!(0.09.figures().rounded(-1).is_zero());
        assert_eq!([2, 1, 0, -1, -40].map(|power| 12.5.figures().digit(power)), ['0', '1', '2', '5', '0']);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 2000, ..Default::default() })]

        #[test]
        fn figures_agree_with_the_standard_library(whole in 1..100_000u32, power in -80..75, count in 1..18u32) {
            let value: f64 = format!("{whole}e{power}").parse().unwrap();
            let (ours, theirs) = (value.figures().digits(count), Digits::rounded(value, count));
            prop_assert_eq!((ours.as_bytes(), ours.exponent), (theirs.as_bytes(), theirs.exponent));
        }
    }
}
