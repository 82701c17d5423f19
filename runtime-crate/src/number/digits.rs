//! Decimal digits of binary numbers, without `format!`, from which each dialect builds its forms.

const POWERS_OF_TEN: [f64; 23] = {
    let mut powers = [1.0; 23];
    let mut index = 1;
    while index < powers.len() {
        powers[index] = powers[index - 1] * 10.0;
        index += 1;
    }
    powers
};

/// A number's printed form, in ASCII on the stack.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Numeral {
    bytes: [u8; 48],
    length: usize,
}

impl Numeral {
    #[inline]
    pub(crate) const fn empty() -> Self {
        Self { bytes: [0; 48], length: 0 }
    }

    /// Starts with `-` or a blank.
    #[inline]
    pub(crate) fn signed(negative: bool) -> Self {
        let mut numeral = Self::empty();
        numeral.push(if negative { b'-' } else { b' ' });
        numeral
    }

    #[inline]
    pub(crate) fn push(&mut self, byte: u8) {
        self.bytes[self.length] = byte;
        self.length += 1;
    }

    #[inline]
    pub(crate) fn extend(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.push(byte));
    }

    #[inline]
    pub(crate) fn whole(&mut self, mut value: u64) {
        let length = value.checked_ilog10().unwrap_or(0) as usize + 1;
        for byte in self.bytes[self.length..self.length + length].iter_mut().rev() {
            *byte = b'0' + (value % 10) as u8;
            value /= 10;
        }
        self.length += length;
    }

    /// `120`, `1.2` or `.012`: a point only before a fraction, and no zero before the point.
    pub(crate) fn plain(&mut self, number: &Digits) {
        let digits = number.as_bytes();
        let before_point = (number.exponent + 1).max(0) as usize;
        let (whole, fraction) = digits.split_at(before_point.min(digits.len()));
        self.extend(whole);
        (whole.len()..before_point).for_each(|_| self.push(b'0'));
        if !fraction.is_empty() {
            self.push(b'.');
            (number.exponent + 1..0).for_each(|_| self.push(b'0'));
            self.extend(fraction);
        }
    }

    /// The plain form if it has at most `count` digits, and else `1.25E+7`, with `width` digits after the sign.
    pub(crate) fn plain_or_scaled(&mut self, number: &Digits, count: u32, width: u32) {
        if number.plain_width() <= count as i32 {
            return self.plain(number);
        }
        self.significand(number);
        self.push(b'E');
        self.exponent(number.exponent, width);
    }

    /// `1.25` or `1.`: the part before an exponent.
    pub(crate) fn significand(&mut self, number: &Digits) {
        let (first, rest) = number.as_bytes().split_at(1);
        self.extend(first);
        self.push(b'.');
        self.extend(rest);
    }

    /// A sign and at least `width` digits.
    pub(crate) fn exponent(&mut self, exponent: i32, width: u32) {
        self.push(if exponent < 0 { b'-' } else { b'+' });
        let magnitude = exponent.unsigned_abs();
        (magnitude.checked_ilog10().unwrap_or(0) + 1..width).for_each(|_| self.push(b'0'));
        self.whole(magnitude.into());
    }

    #[inline]
    pub(crate) fn as_bytes(&self) -> &[u8] {
        &self.bytes[..self.length]
    }

    pub(crate) fn as_str(&self) -> &str {
        std::str::from_utf8(self.as_bytes()).unwrap_or_default()
    }
}

/// The significant digits of a magnitude: d.ddd times ten to the `exponent`.
#[derive(Debug, Clone, Copy)]
pub struct Digits {
    /// No trailing zeros, but zero itself is one digit.
    digits: Numeral,
    pub exponent: i32,
}

impl Digits {
    /// The digits of `scaled` times ten to the `scale`.
    #[inline]
    pub(crate) fn new(scaled: u64, scale: i32) -> Self {
        let mut digits = Numeral::empty();
        digits.whole(scaled);
        let exponent = if scaled == 0 { 0 } else { scale + digits.length as i32 - 1 };
        while digits.length > 1 && digits.bytes[digits.length - 1] == b'0' {
            digits.length -= 1;
        }
        Self { digits, exponent }
    }

    /// The magnitude of `value` rounded to `count` digits (1 to 18), halves away from zero.
    #[inline]
    pub(crate) fn rounded(value: f64, count: u32) -> Self {
        let magnitude = value.abs();
        Self::quickly(magnitude, count).unwrap_or_else(|| Self::exactly(magnitude, count))
    }

    /// Scales with one rounding, which decides unless the value lies very near a tie.
    #[inline]
    fn quickly(magnitude: f64, count: u32) -> Option<Self> {
        if count > 12 {
            return None;
        }
        let binary_exponent = (magnitude.to_bits() >> 52) as i32 - 1023;
        // 78913 / 2^18 is log10(2); the estimate is exact or one too low.
        let mut scale = ((binary_exponent * 78913) >> 18) + 1 - count as i32;
        let scaled_by = |scale: i32| {
            let power = POWERS_OF_TEN.get(scale.unsigned_abs() as usize)?;
            Some(if scale < 0 { magnitude * power } else { magnitude / power })
        };
        let mut scaled = scaled_by(scale)?;
        if scaled >= POWERS_OF_TEN[count as usize] {
            scale += 1;
            scaled = scaled_by(scale)?;
        }
        let whole = scaled as i64;
        let fraction = scaled - whole as f64;
        ((fraction - 0.5).abs() > 1e-3).then(|| Self::new(whole as u64 + u64::from(fraction > 0.5), scale))
    }

    #[inline(never)]
    fn exactly(magnitude: f64, count: u32) -> Self {
        if magnitude == 0.0 || !magnitude.is_finite() {
            return Self::new(0, 0);
        }
        // With 60 digits, std's own rounding cannot reach the digit that decides ours.
        let text = format!("{magnitude:.60e}");
        let (significand, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        let digits = significand.bytes().filter(u8::is_ascii_digit).take(count as usize + 1);
        let longer = digits.fold(0, |sum, digit| sum * 10 + u64::from(digit - b'0'));
        Self::new((longer + 5) / 10, exponent.parse().unwrap_or(0) + 1 - count as i32)
    }

    #[inline]
    pub(crate) fn as_bytes(&self) -> &[u8] {
        self.digits.as_bytes()
    }

    /// How many digits the plain form has, counting the zeros next to the point.
    #[inline]
    pub(crate) fn plain_width(&self) -> i32 {
        let count = self.digits.length as i32;
        if self.exponent < 0 { count - self.exponent - 1 } else { count.max(self.exponent + 1) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    fn plain(value: f64, count: u32) -> String {
        let mut numeral = Numeral::empty();
        numeral.plain(&Digits::rounded(value, count));
        numeral.as_str().to_owned()
    }

    #[test]
    fn plain_forms() {
        assert_eq!(plain(1200.0, 6), "1200");
        assert_eq!(plain(0.00125, 6), ".00125");
        assert_eq!(plain(9.9999999, 6), "10");
        assert_eq!(plain(0.0, 6), "0");
    }

    #[test]
    fn a_tie_rounds_away_from_zero() {
        assert_eq!(plain(2.5, 1), "3");
        assert_eq!(plain(-0.125, 2), ".13");
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 4000, ..Default::default() })]

        #[test]
        fn the_quick_way_agrees_with_the_exact_one(
            significand in 1.0..10.0f64, exponent in -25..25, count in 1..13u32
        ) {
            let value = significand * 10f64.powi(exponent);
            let (quick, exact) = (Digits::rounded(value, count), Digits::exactly(value, count));
            prop_assert_eq!((quick.as_bytes(), quick.exponent), (exact.as_bytes(), exact.exponent));
        }
    }
}
