//! The printed form of numbers.

use crate::number::digits::{Digits, Numeral};

/// A number on its way to being printed.
#[derive(Debug, Clone, Copy)]
pub struct Printed {
    pub(super) value: f64,
    pub(super) is_double: bool,
    /// If it is not the host's: its bytes as a double, and how to find so many of its digits.
    pub(super) packed: Option<(u64, DigitsOf)>,
}

type DigitsOf = fn(u64, u32) -> Digits;

/// A single, an integer that stands for one, or what VAL gives.
pub trait Printable {
    #[doc(hidden)]
    fn into_printed(self) -> Printed;
}

macro_rules! printable_as_single {
    ($($type:ty),*) => {$(
        impl Printable for $type {
            #[inline]
            fn into_printed(self) -> Printed {
                Printed::of_host((self as f32).into(), false)
            }
        }
    )*};
}

// With `f64` here, a literal without a suffix needs none.
printable_as_single!(f32, f64, i32, i64);

impl Printable for Printed {
    #[inline]
    fn into_printed(self) -> Printed {
        self
    }
}

impl Printed {
    #[inline]
    pub(super) fn of_host(value: f64, is_double: bool) -> Self {
        Self { value, is_double, packed: None }
    }

    fn precision(self) -> u32 {
        if self.is_double { 16 } else { 7 }
    }

    pub(super) fn exponent_letter(self) -> u8 {
        if self.is_double { b'D' } else { b'E' }
    }

    /// The digits of which PRINT USING will round to the first `count`. The original rounds them only once.
    pub(super) fn digits_for(self, count: i32) -> Digits {
        match self.packed {
            Some((packed, digits_of)) if (1..self.precision() as i32).contains(&count) => {
                digits_of(packed, count as u32)
            }
            _ => self.digits(),
        }
    }

    pub(super) fn digits(self) -> Digits {
        if let Some((packed, digits_of)) = self.packed {
            return digits_of(packed, self.precision());
        }
        if !self.is_double {
            return Digits::rounded(self.value, self.precision());
        }
        let magnitude = self.value.abs();
        let digits =
            sixteen_digits(magnitude).unwrap_or_else(|| Digits::rounded(magnitude, self.precision()));
        short_form(magnitude, &digits).unwrap_or(digits)
    }

    /// A blank or `-`, and the digits.
    #[inline]
    pub(super) fn numeral(self) -> Numeral {
        let mut numeral = Numeral::signed(self.value < 0.0);
        let whole = self.value.abs() as i64;
        // An `f64` may have rounded the fraction of a double away.
        let is_exact = self.packed.is_none() || !self.is_double;
        if is_exact && whole as f64 == self.value.abs() && whole < 10_i64.pow(self.precision()) {
            numeral.whole(whole as u64);
            return numeral;
        }
        let digits = self.digits();
        if digits.plain_width() <= self.precision() as i32 {
            numeral.plain(&digits);
            return numeral;
        }
        match digits.as_bytes() {
            [only] => numeral.push(*only),
            _ => numeral.significand(&digits),
        }
        numeral.push(self.exponent_letter());
        numeral.exponent(digits.exponent, 2);
        numeral
    }
}

/// The exact digits of a double of everyday size, whose scaled value fits 128 bits.
fn sixteen_digits(magnitude: f64) -> Option<Digits> {
    if !(2e-6..1e15).contains(&magnitude) {
        return None;
    }
    let bits = magnitude.to_bits();
    let (significand, shift) = (u128::from(bits << 12 >> 12 | 1 << 52), 1075 - (bits >> 52));
    let scaled = |places: u32| significand * 10_u128.pow(places);
    let places = 22 - ((scaled(22) >> shift).ilog10() - 15);
    Some(Digits::new((((scaled(places) >> (shift - 1)) + 1) >> 1) as u64, -(places as i32)))
}

/// The short decimal that a double stands for, where its sixteen `digits` miss that by one.
///
/// Microsoft's doubles have three more bits than an `f64`, so they print 9.95 and not 9.949999999999999.
fn short_form(magnitude: f64, digits: &Digits) -> Option<Digits> {
    let all = digits.as_bytes();
    let is_widened_single = f64::from(magnitude as f32) == magnitude;
    if !matches!(all.get(14..), Some(b"01" | b"99")) || is_widened_single {
        return None;
    }
    let scaled = all.iter().fold(0, |sum, digit| sum * 10 + u64::from(digit - b'0'));
    let short = Digits::new((scaled + 50) / 100, digits.exponent - 13);
    let mut spelled = Numeral::empty();
    spelled.significand(&short);
    spelled.push(b'E');
    spelled.exponent(short.exponent, 1);
    (spelled.as_str().parse() == Ok(magnitude)).then_some(short)
}

/// STR$ of a single or an integer.
#[cfg_attr(bas2rs, declare(pure, takes_whole))]
pub fn str_of(number: impl Printable) -> String {
    number.into_printed().numeral().as_str().to_owned()
}

#[cfg(test)]
mod tests {
    use super::super::*;
    use super::{Digits, sixteen_digits};
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    #[test]
    fn singles_have_seven_places() {
        let singles = [-0.0, 9_999_999.0, 1e7, 12_345_670.0, 1e-7, 1e-8, 1.25e-6, -0.5, 100.0 / 7.0_f32];
        let forms = " 0  9999999  1E+07  1.234567E+07  .0000001  1E-08  1.25E-06 -.5  14.28571";
        assert_eq!(singles.map(str_of).join(" "), forms);
        assert_eq!(str_of(123_456_789_i64), " 1.234568E+08");
    }

    #[test]
    fn doubles_have_sixteen() {
        let doubles = [1e15, 1e16, 1.5e-20, 1.0 / 3.0, 0.1_f32.into()];
        let forms = " 1000000000000000  1D+16  1.5D-20  .3333333333333333  .1000000014901161";
        assert_eq!(doubles.map(str_of_double).join(" "), forms);
    }

    #[test]
    fn a_short_decimal_prints_as_it_was_written() {
        let doubles = [9.95, 1e-11, -71.782_981_36, 1.0 / 11.0];
        assert_eq!(
            doubles.map(str_of_double).concat(),
            " 9.95 .00000000001-71.78298136 9.090909090909091D-02"
        );
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 4000, ..Default::default() })]

        #[test]
        fn the_quick_digits_are_the_exact_ones(significand in 1.0..10.0f64, exponent in -5..15) {
            let value = significand * 10f64.powi(exponent);
            let (quick, exact) = (sixteen_digits(value).unwrap(), Digits::rounded(value, 16));
            prop_assert_eq!((quick.as_bytes(), quick.exponent), (exact.as_bytes(), exact.exponent));
        }
    }
}
