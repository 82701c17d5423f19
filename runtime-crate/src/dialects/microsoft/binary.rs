//! Numbers as strings of bytes, in Microsoft binary format.
//!
//! From the top, a number is an exponent byte that is 0 for zero and 129 for 1, a sign bit, and the
//! fraction: 23 bits of it in a single, 55 in a double. The lowest byte comes first.

use super::charset::{character, code_of};
use super::errors::Error;
use super::math::{LARGEST_DOUBLE, cint};
use crate::session::stop::Result;

const EXPONENT_OFFSET: u64 = 1023 - 129;

/// A double's bytes, whose last four are those of a single of the same value.
pub(super) fn encode(x: f64) -> [u8; 8] {
    let bits = x.clamp(-LARGEST_DOUBLE, LARGEST_DOUBLE).to_bits();
    let exponent = (bits >> 52 & 0x7FF).saturating_sub(EXPONENT_OFFSET);
    let packed = exponent << 56 | (bits >> 63) << 55 | (bits << 12) >> 9;
    if exponent == 0 { [0; 8] } else { packed.to_le_bytes() }
}

fn decode(packed: u64) -> f64 {
    if packed >> 56 == 0 {
        return 0.0;
    }
    let significand = ((packed | 1 << 55) << 8 >> 8) as f64;
    let scale = f64::from_bits(((packed >> 56) + EXPONENT_OFFSET - 55) << 52);
    let magnitude = (significand * scale).min(LARGEST_DOUBLE);
    if packed >> 55 & 1 == 1 { -magnitude } else { magnitude }
}

fn text_of(bytes: &[u8]) -> String {
    bytes.iter().copied().map(character).collect()
}

fn bytes_of<const N: usize>(text: &str) -> Result<[u8; N]> {
    let (mut bytes, mut codes) = ([0; N], text.chars().map(code_of));
    for byte in &mut bytes {
        *byte = codes.next().flatten().ok_or(Error::IllegalCall)?;
    }
    Ok(bytes)
}

/// MKI$.
#[cfg_attr(bas2rs, declare(pure))]
pub fn mki(n: i64) -> Result<String> {
    Ok(text_of(&(cint(n)? as i16).to_le_bytes()))
}

/// MKS$.
#[cfg_attr(bas2rs, declare(pure))]
pub fn mks(x: f32) -> String {
    text_of(&encode(x.into())[4..])
}

/// MKD$.
#[cfg_attr(bas2rs, declare(pure))]
pub fn mkd(x: f64) -> String {
    text_of(&encode(x))
}

/// CVI.
#[cfg_attr(bas2rs, declare(pure, between(-32768.0, 32767.0)))]
pub fn cvi(text: &str) -> Result<i64> {
    Ok(i16::from_le_bytes(bytes_of(text)?).into())
}

/// CVS.
#[cfg_attr(bas2rs, declare(pure))]
pub fn cvs(text: &str) -> Result<f32> {
    Ok(decode(u64::from(u32::from_le_bytes(bytes_of(text)?)) << 32) as f32)
}

/// CVD. The three lowest bits are rounded away, as an `f64` lacks them.
#[cfg_attr(bas2rs, declare(pure))]
pub fn cvd(text: &str) -> Result<f64> {
    Ok(decode(u64::from_le_bytes(bytes_of(text)?)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialects::microsoft::testing::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    #[test]
    fn the_bytes_are_those_of_old_data_files() {
        assert_eq!(bytes_of(&mks(-1.5)).unwrap(), [0, 0, 192, 129]);
        assert_eq!(cvd(&text_of(&[205, 204, 204, 204, 204, 204, 76, 125])).unwrap(), 0.1);
        assert_eq!((mki(0x4241).unwrap().as_str(), cvi("abc").unwrap()), ("AB", 25185));
        assert_eq!((mks(-1e-40).as_str(), cvs("abc\0").unwrap()), ("\0\0\0\0", 0.0));
        assert_eq!(number_of(cvs("abc")), 5);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn numbers_come_back(significand in 1.0..1.99f64, exponent in -126..127, negative: bool) {
            let x = significand * 2f64.powi(exponent) * if negative { -1.0 } else { 1.0 };
            prop_assert_eq!(cvd(&mkd(x)).unwrap(), x);
            prop_assert_eq!(cvs(&mks(x as f32)).unwrap(), x as f32);
        }
    }
}
