//! Decimals as text and as binary floating point.

use super::Decimal;
use crate::number::digits::{Digits, Numeral};
use std::fmt;

/// Every power of ten that an `f64` holds exactly is below this one.
const INEXACT_POWER: i32 = 23;

fn exact_power(exponent: i32) -> f64 {
    10_u128.pow(exponent.unsigned_abs()) as f64
}

impl Decimal {
    /// The value of a signed BASIC constant, cut to 14 digits. `None` if it is none, or too large.
    pub const fn parse(text: &str) -> Option<Self> {
        match Self::scan(text.as_bytes()) {
            (value, length) if length > 0 && length == text.len() => value,
            _ => None,
        }
    }

    /// The longest number at the start of `text` and its length, which is 0 if there is none.
    /// The number is `None` if it is too large.
    pub(crate) const fn scan(text: &[u8]) -> (Option<Self>, usize) {
        let (mut at, negative) = sign(text, 0);
        let (mut coefficient, mut exponent, mut digits, mut point) = (0_i128, 0_i32, false, false);
        while at < text.len() {
            match text[at] {
                b'.' if !point => point = true,
                digit @ b'0'..=b'9' => {
                    digits = true;
                    if coefficient < super::LIMIT as i128 / 10 {
                        coefficient = coefficient * 10 + (digit - b'0') as i128;
                        exponent -= point as i32;
                    } else {
                        exponent += !point as i32;
                    }
                }
                _ => break,
            }
            at += 1;
        }
        if !digits {
            return (Some(Self::ZERO), 0);
        }
        if at < text.len() && matches!(text[at], b'E' | b'e') {
            let (mut next, down) = sign(text, at + 1);
            let mut power = 0_i32;
            while next < text.len() && text[next].is_ascii_digit() {
                power = power.saturating_mul(10).saturating_add((text[next] - b'0') as i32);
                next += 1;
                at = next;
            }
            exponent = exponent.saturating_add(if down { -power } else { power });
        }
        while exponent < 0 && coefficient != 0 && coefficient % 10 == 0 {
            (coefficient, exponent) = (coefficient / 10, exponent + 1);
        }
        (Self::scaled(if negative { -coefficient } else { coefficient }, exponent), at)
    }

    pub(crate) fn digits(self) -> Digits {
        Digits::new(self.coefficient.unsigned_abs(), self.exponent)
    }

    /// Adds the digits that PRINT shows, without the sign.
    pub(crate) fn spell_magnitude(self, numeral: &mut Numeral) {
        if self.exponent == 0 {
            return numeral.whole(self.coefficient.unsigned_abs());
        }
        let digits = self.digits();
        if (-1..14).contains(&digits.exponent) {
            return numeral.plain(&digits);
        }
        match digits.as_bytes() {
            &[only] => numeral.push(only),
            _ => numeral.significand(&digits),
        }
        numeral.push(b'E');
        numeral.exponent(digits.exponent, 2);
    }

    /// What PRINT shows, without either blank.
    pub(crate) fn spelled(self) -> Numeral {
        let mut numeral = if self.coefficient < 0 { Numeral::signed(true) } else { Numeral::empty() };
        self.spell_magnitude(&mut numeral);
        numeral
    }

    pub(super) fn nearest_float(self) -> f64 {
        match self.exponent {
            exponent if exponent.abs() >= INEXACT_POWER => self.spelled().as_str().parse().unwrap_or(0.0),
            exponent @ ..0 => self.coefficient as f64 / exact_power(exponent),
            exponent => self.coefficient as f64 * exact_power(exponent),
        }
    }

    /// `value` rounded to 15 digits, which removes binary noise, and then cut to 14.
    pub(crate) fn of_float(value: f64) -> Option<Self> {
        if value == 0.0 || !value.is_finite() {
            return value.is_finite().then_some(Self::ZERO);
        }
        let exponent = value.abs().log10().floor() as i32 - 14;
        if exponent.abs() >= INEXACT_POWER {
            return Self::parse(&format!("{value:.14e}"));
        }
        let scaled = if exponent < 0 { value * exact_power(exponent) } else { value / exact_power(exponent) };
        Self::scaled(scaled.round() as i128, exponent)
    }

    /// Calls `part` with floats whose sum is this number: exactly for a whole number, and else to
    /// twice a float's precision unless it is tiny.
    pub(crate) fn each_float_part(self, part: &mut dyn FnMut(f64)) {
        fn expand(value: f64, exponent: i32, part: &mut dyn FnMut(f64)) {
            if exponent == 0 {
                return part(value);
            }
            let step = exponent.min(INEXACT_POWER - 1);
            let high = value * exact_power(step);
            expand(high, exponent - step, part);
            expand(value.mul_add(exact_power(step), -high), exponent - step, part);
        }
        if self.exponent >= 0 {
            return expand(self.coefficient as f64, self.exponent, part);
        }
        let high = self.nearest_float();
        part(high);
        if -self.exponent < INEXACT_POWER {
            let power = exact_power(self.exponent);
            part((-high).mul_add(power, self.coefficient as f64) / power);
        }
    }
}

/// The position after an optional sign at `at`, and whether it is a minus.
const fn sign(text: &[u8], at: usize) -> (usize, bool) {
    if at < text.len() && matches!(text[at], b'+' | b'-') { (at + 1, text[at] == b'-') } else { (at, false) }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.spelled().as_str())
    }
}

impl fmt::Debug for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use crate::dialects::iris::{Decimal, dec};

    #[test]
    fn the_plain_form_runs_from_a_tenth_to_fourteen_digits() {
        let numbers = [dec!(0.0), dec!(0.10), dec!(0.099), dec!(-120.50), dec!(99999999999999), dec!(1e14)];
        assert_eq!(
            numbers.map(|x| x.to_string()),
            ["0", ".1", "9.9E-02", "-120.5", "99999999999999", "1E+14"]
        );
    }

    #[test]
    fn constants_are_cut_and_range_checked() {
        assert_eq!(dec!(0.999999999999999999).to_string(), ".99999999999999");
        assert_eq!(dec!(98765432109876543210987654321098765432109876).to_string(), "9.8765432109876E+43");
        assert_eq!(dec!(1e-64).to_string(), "1E-64");
        assert_eq!(Decimal::parse("9.9E-65"), Some(Decimal::ZERO));
        assert_eq!(Decimal::parse("0E99999999999"), Some(Decimal::ZERO));
        for bad in ["1E63", "1E99999999999", "", ".", "-", "1E", "1.2.3", "1 "] {
            assert_eq!(Decimal::parse(bad), None, "{bad}");
        }
    }

    #[test]
    fn a_scan_stops_before_an_exponent_without_digits() {
        assert_eq!(Decimal::scan(b"-2.5E+X"), (Some(dec!(-2.5)), 4));
    }
}
