//! Strings and numbers as SQL values that a person can read and query.

use super::connection::{Failure, Outcome};
use crate::dialects::iris::text::HIGH_BIT;
use crate::dialects::iris::{Decimal, Real};
use rusqlite::types::Value;

const ESCAPE: char = '\u{1}';
/// The bytes up to this one have no ASCII character above [`ESCAPE`].
const LAST_ESCAPED: u8 = 0o201;

/// A string as ASCII. A low byte is U+0001 and its own code, which keeps the order of strings.
pub(super) fn to_sql_text(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for &byte in bytes {
        if byte <= LAST_ESCAPED {
            text.extend([ESCAPE, byte.into()])
        } else {
            text.push((byte ^ HIGH_BIT).into())
        }
    }
    text
}

pub(super) fn from_sql_text(text: &str) -> Outcome<Vec<u8>> {
    let mut characters = text.chars();
    let byte = || {
        Some(match characters.next()? {
            ESCAPE => {
                characters.next().and_then(|code| u8::try_from(code).ok()).filter(|&b| b <= LAST_ESCAPED)
            }
            ascii @ '\u{2}'..='\u{7f}' => Some(ascii as u8 | HIGH_BIT),
            _ => None,
        })
    };
    let bytes: Option<Vec<u8>> = std::iter::from_fn(byte).collect();
    bytes.ok_or_else(|| Failure::Unusable(format!("{text:?} is not an IRIS string")))
}

/// A whole number as an integer, and any other as its exact decimal text.
pub(super) fn to_sql_number(number: Decimal) -> Value {
    let whole = number.to_whole();
    let exact = whole.unsigned_abs() < 10_u64.pow(14) && Decimal::from(whole) == number;
    if exact { Value::Integer(whole) } else { Value::Text(number.to_string()) }
}

pub(super) fn from_sql_number(value: &Value) -> Outcome<Decimal> {
    let number = match value {
        Value::Integer(whole) => Some((*whole).into()),
        Value::Text(text) => Decimal::parse(text),
        // Only an edit by hand leaves one.
        Value::Real(float) => Decimal::of_float(*float),
        _ => None,
    };
    number.ok_or_else(|| Failure::Unusable(format!("{value:?} is not a number")))
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 2000, ..Default::default() })]

        #[test]
        fn strings_keep_their_bytes_and_their_order(a in vec(0x7C..0x86_u8, 0..4), b in vec(1..=255_u8, 0..4)) {
            prop_assert_eq!(to_sql_text(&a).cmp(&to_sql_text(&b)), a.cmp(&b));
            prop_assert_eq!(from_sql_text(&to_sql_text(&b)).unwrap(), b);
        }
    }
}
