//! Numbers and strings as the bytes of a contiguous record or a binary item.
//!
//! Both are chosen to be legible in SQL: numbers in `hex()`, and strings as ASCII.

use crate::dialects::iris::text::HIGH_BIT;
use crate::dialects::iris::{Decimal, Precision, Real};

const SIGN: u8 = 0x80;
const EXCESS: i32 = 64;

/// Swaps a string's byte with its stored form, either way. The high bit flips, but zero stays zero.
pub(super) fn flip(byte: u8) -> u8 {
    if byte & !HIGH_BIT == 0 { byte } else { byte ^ HIGH_BIT }
}

/// Appends a value that already fits `precision`.
///
/// An integer is four BCD digits under a sign bit. Any other number is the BCD digits of its
/// mantissa, and a byte with the sign bit and the characteristic plus 64. Zero is all zero bytes.
pub(super) fn pack(value: Decimal, precision: Precision, bytes: &mut Vec<u8>) {
    let sign = if value < Decimal::ZERO { SIGN } else { 0 };
    if precision == Precision::Integer {
        let whole = value.to_whole().unsigned_abs();
        let pair = |digits: u64| (((digits / 10 % 10) << 4) | (digits % 10)) as u8;
        return bytes.extend([pair(whole / 100) | sign, pair(whole)]);
    }
    let digits = value.digits();
    let digit = |at: usize| digits.as_bytes().get(at).map_or(0, |digit| digit - b'0');
    bytes.extend((0..precision.bytes() - 1).map(|at| digit(2 * at) << 4 | digit(2 * at + 1)));
    bytes.push(if value == Decimal::ZERO { 0 } else { sign | (value.order() + EXCESS) as u8 });
}

/// The number in 2, 4, 6 or 8 bytes. Programs skip fields by reading them, so any bytes give one.
pub(super) fn unpack(bytes: &[u8]) -> Decimal {
    let digits = |pairs: &[u8]| {
        let nibbles = pairs.iter().flat_map(|pair| [pair >> 4, pair & 15]);
        nibbles.fold(0, |sum, nibble| sum * 10 + i128::from(nibble.min(9)))
    };
    let (magnitude, exponent, sign) = match *bytes {
        [high, low] => (digits(&[high & !SIGN, low]), 0, high),
        [ref pairs @ .., last] => {
            (digits(pairs), i32::from(last & !SIGN) - EXCESS - 2 * pairs.len() as i32, last)
        }
        [] => (0, 0, 0),
    };
    Decimal::scaled(if sign & SIGN == 0 { magnitude } else { -magnitude }, exponent).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialects::iris::dec;

    fn packed(value: Decimal, precision: Precision) -> Vec<u8> {
        let mut bytes = Vec::new();
        pack(value, precision, &mut bytes);
        bytes
    }

    #[test]
    fn the_stored_form_is_the_documented_one() {
        assert_eq!(packed(dec!(-7012), Precision::Integer), [0xF0, 0x12]);
        assert_eq!(packed(dec!(-123.45), Precision::Digits6), [0x12, 0x34, 0x50, 0xC3]);
        assert_eq!(packed(dec!(0), Precision::Digits10), [0; 6]);
    }

    #[test]
    fn the_extremes_come_back() {
        for value in [Decimal::MAX, -Decimal::MAX, dec!(1e-64), dec!(-0.012345678901234), dec!(0)] {
            assert_eq!(unpack(&packed(value, Precision::Digits14)), value);
        }
        assert!((0..=255).all(|byte| flip(flip(byte)) == byte));
    }
}
