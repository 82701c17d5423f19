//! Strings as OS/3 orders and shows them: by their EBCDIC codes.

use crate::dialects::dartmouth::text;
use crate::text::ebcdic::{character, code};
use std::borrow::Cow;

/// CHR$: the character whose code is `code` modulo 256.
#[inline]
#[cfg_attr(bas2rs, declare(pure))]
pub fn chr(code: i64) -> &'static str {
    text::character(character(code.rem_euclid(256) as u8) as u8)
}

/// -1, 0 or 1 as `one` comes before, with or after `other` in EBCDIC, the shorter padded with blanks.
#[inline]
#[cfg_attr(bas2rs, declare(pure, between(-1.0, 1.0)))]
pub fn compare(one: &str, other: &str) -> i64 {
    text::collate(one, other, |character| code(character).map_or(character.into(), u32::from))
}

/// The text as it is output: with blanks for the codes below 64.
pub(super) fn visible(text: &str) -> Cow<'_, str> {
    let is_control = |character| code(character).is_some_and(|code| code < 64);
    if text.contains(is_control) { text.replace(is_control, " ").into() } else { text.into() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_code_has_a_character_of_its_own() {
        assert!((0..=255).all(|byte| chr(byte.into()).chars().map(code).eq([Some(byte)])));
        assert_eq!([chr(201), chr(209), chr(-16)], ["I", "J", "0"]);
    }

    #[test]
    fn the_collating_order() {
        let ascending = ["\t", "", ".", "a", "z", "A", "Z", "0", "9", "€"];
        assert!(ascending.windows(2).all(|pair| compare(pair[0], pair[1]) == -1));
        assert_eq!(visible("a\r\n\u{85}é€"), "a   é€");
    }
}
