//! Reads numbers for VAL, INPUT and READ.

use super::errors::Error;
use super::format::{Floating, Format};
use super::math::limited;
use super::mixed::Mixed;
use crate::number::digits::Numeral;
use crate::number::real::Real;
use crate::session::stop::Result;

/// More digits than these cannot change a double, but for a tie.
const MOST_DIGITS: usize = 30;

/// The part of a text that is still to be read. Blanks count for nothing, even between digits.
struct Scanner<'a>(&'a [u8]);

impl Scanner<'_> {
    fn take(&mut self, wanted: impl Fn(u8) -> bool) -> Option<u8> {
        while let [b' ' | b'\t' | b'\n', rest @ ..] = self.0 {
            self.0 = rest;
        }
        let next = self.0.first().map(u8::to_ascii_uppercase).filter(|&next| wanted(next))?;
        self.0 = &self.0[1..];
        Some(next)
    }

    fn one_of(&mut self, wanted: &[u8]) -> Option<u8> {
        self.take(|next| wanted.contains(&next))
    }

    fn digit(&mut self, radix: u32) -> Option<u32> {
        self.take(|next| char::from(next).is_digit(radix)).and_then(|next| char::from(next).to_digit(radix))
    }

    /// Digits, whose value is held at a million.
    fn whole(&mut self, radix: u32) -> u32 {
        std::iter::from_fn(|| self.digit(radix)).fold(0, |sum, digit| (sum * radix + digit).min(1_000_000))
    }

    fn number<F: Format>(&mut self) -> Result<Mixed<F>> {
        if self.one_of(b"&").is_none() {
            return self.decimal();
        }
        let radix = if self.one_of(b"HO") == Some(b'H') { 16 } else { 8 };
        let bits = u16::try_from(self.whole(radix)).map_err(|_| Error::Overflow)?;
        Ok(Mixed::of_single(Real::from_whole(bits.cast_signed().into())))
    }

    fn decimal<F: Format>(&mut self) -> Result<Mixed<F>> {
        let mut spelled = Numeral::empty();
        spelled.extend(if self.one_of(b"+-") == Some(b'-') { b"-0" } else { b"+0" });
        // Zeros at the front and at the end of a fraction do not make a number double.
        let (mut count, mut significant, mut scale, mut in_fraction) = (0, 0, 0, false);
        loop {
            in_fraction = in_fraction || self.one_of(b".").is_some();
            let Some(digit) = self.digit(10) else { break };
            count += usize::from(count > 0 || digit > 0);
            if digit > 0 || !in_fraction {
                significant = count;
            }
            if (1..=MOST_DIGITS).contains(&count) {
                spelled.push(b'0' + digit as u8);
            }
            scale += i32::from(count > MOST_DIGITS) - i32::from(in_fraction);
        }
        let mark = self.one_of(b"ED!#%");
        if matches!(mark, Some(b'E' | b'D')) {
            let sign = if self.one_of(b"+-") == Some(b'-') { -1 } else { 1 };
            scale += sign * self.whole(10) as i32;
        }
        spelled.push(b'E');
        spelled.exponent(scale, 1);

        if matches!(mark, Some(b'D' | b'#')) || (significant > 7 && mark != Some(b'!')) {
            limited(F::Double::of_decimal(spelled.as_str()), None).map(Mixed::of_double)
        } else {
            limited(F::Single::of_decimal(spelled.as_str()), None).map(Mixed::of_single)
        }
    }
}

/// The number that is the whole of `text`, if it is one. An empty text is 0.
pub(super) fn whole_item<F: Format>(text: &str) -> Result<Option<Mixed<F>>> {
    let mut scanner = Scanner(text.as_bytes());
    let number = scanner.number()?;
    Ok(scanner.take(|_| true).is_none().then_some(number))
}

/// The number that `text` begins with, or 0.
pub(super) fn leading_number<F: Format>(text: &str) -> Result<Mixed<F>> {
    let mut scanner = Scanner(text.as_bytes());
    let number = scanner.number()?;
    // The interpreter took these for the tokens of constants.
    let meets_token = scanner.one_of(&[28, 29, 31]).is_some();
    Ok(if meets_token { Mixed::of_single(Real::from_whole(0)) } else { number })
}

#[cfg(test)]
mod tests {
    use super::super::*;
    use crate::dialects::microsoft::str_of;
    use crate::dialects::microsoft::testing::*;

    #[test]
    fn val_reads_as_far_as_it_can() {
        let texts =
            ["12.5KG", " - 1 2", "X1", "", "1 e 2", "1E+", "--5", ".05.1", "&hFFFF", "&17", "&O17", "1E-99"];
        let values = [12.5, -12.0, 0.0, 0.0, 100.0, 1.0, 0.0, 0.05, -1.0, 15.0, 15.0, 0.0];
        assert_eq!(texts.map(|text| val(text).unwrap()), values);
        assert_eq!(val(&format!("1{}E-200", "0".repeat(200))).unwrap(), 1.0);
    }

    #[test]
    fn the_spelling_decides_the_precision() {
        let texts = ["1.23456789", "1.23456789!", "1E10", "1D10", "10000000", "1.10000000"];
        let forms = " 1.23456789 1.234568 1E+10 10000000000 10000000 1.1";
        assert_eq!(texts.map(|text| str_of(val_as_written(text).unwrap())).concat(), forms);
        assert_eq!((val_double(".1").unwrap(), val_double(".1#").unwrap()), (0.1_f32.into(), 0.1));
    }

    #[test]
    fn too_large_a_number_overflows() {
        let _run = begin();
        assert_eq!(number_of(val("&H10000")), 6);
        assert_eq!(str_of(val("1E99999999999").unwrap()), " 1.701412E+38");
        assert_eq!(stderr(), "Overflow\n");
    }
}
