//! Numbers as strings of bytes, with the lowest byte first.

use super::charset::{character, code_of};
use super::errors::Error;
use super::math::cint;
use crate::session::stop::Result;

pub(super) fn text_of(bytes: &[u8]) -> String {
    bytes.iter().copied().map(character).collect()
}

pub(super) fn bytes_of<const N: usize>(text: &str) -> Result<[u8; N]> {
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

/// CVI.
#[cfg_attr(bas2rs, declare(pure, between(-32768.0, 32767.0)))]
pub fn cvi(text: &str) -> Result<i64> {
    Ok(i16::from_le_bytes(bytes_of(text)?).into())
}

#[cfg(test)]
mod tests {
    use super::super::*;
    use super::{bytes_of, text_of};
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
