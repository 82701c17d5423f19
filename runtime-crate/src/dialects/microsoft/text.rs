//! The string functions.

use super::charset::{code_of, text_of};
use super::errors::{Error, argument, unsigned};
use crate::language::chars::Chars;
use crate::language::strings::common_length;
use crate::session::stop::Result;

pub(super) const LONGEST: usize = 255;

pub(super) const BLANKS: &str = match std::str::from_utf8(&[b' '; LONGEST]) {
    Ok(blanks) => blanks,
    Err(_) => unreachable!(),
};

/// The first `count` characters, and the rest.
#[inline]
pub(super) fn split(text: &str, count: usize) -> (&str, &str) {
    let count = count.min(text.len());
    if text.as_bytes()[..count].is_ascii() {
        return text.split_at(count);
    }
    text.split_at(text.char_indices().nth(count).map_or(text.len(), |(at, _)| at))
}

/// LEN.
#[inline]
#[cfg_attr(bas2rs, declare(pure, means(Length(255.0))))]
pub fn len(text: &str) -> i64 {
    (if text.is_ascii() { text.len() } else { text.chars().count() }) as i64
}

/// LEFT$.
#[inline]
#[cfg_attr(bas2rs, declare(pure))]
pub fn left(text: &str, count: i64) -> Result<&str> {
    Ok(split(text, argument(count, 0..=255)?).0)
}

/// RIGHT$.
#[inline]
#[cfg_attr(bas2rs, declare(pure))]
pub fn right(text: &str, count: i64) -> Result<&str> {
    Ok(split(text, (len(text) as usize).saturating_sub(argument(count, 0..=255)?)).1)
}

/// MID$.
#[inline]
#[cfg_attr(bas2rs, declare(pure, means(PartByCount(255.0))))]
pub fn mid(text: &str, start: i64, count: i64) -> Result<&str> {
    left(mid_from(text, start)?, count)
}

impl<'a> Chars<'a> {
    /// [`mid`].
    #[inline(always)]
    pub fn mid(&self, start: i64, count: i64) -> Result<&'a str> {
        Ok(self.part(argument(start, 1..=255)? - 1, argument(count, 0..=255)?))
    }
}

/// MID$ without a count.
#[inline]
#[cfg_attr(bas2rs, declare(pure))]
pub fn mid_from(text: &str, start: i64) -> Result<&str> {
    Ok(split(text, argument(start, 1..=255)? - 1).1)
}

/// INSTR: the position of `wanted`, or 0.
#[inline]
#[cfg_attr(bas2rs, declare(pure, between(0.0, 255.0)))]
pub fn instr(text: &str, wanted: &str) -> i64 {
    let found = match wanted.as_bytes() {
        [] => (!text.is_empty()).then_some(0),
        [only] => text.bytes().position(|byte| byte == *only),
        // Strings are too short to repay the setting up of `str::find`.
        [first, rest @ ..] => {
            let bytes = text.as_bytes();
            (0..bytes.len()).find(|&at| bytes[at] == *first && bytes[at + 1..].starts_with(rest))
        }
    };
    found.map_or(0, |at| len(&text[..at]) + 1)
}

/// INSTR from the position `start` on.
#[inline]
#[cfg_attr(bas2rs, declare(pure, between(0.0, 255.0)))]
pub fn instr_from(start: i64, text: &str, wanted: &str) -> Result<i64> {
    let position = instr(mid_from(text, start)?, wanted);
    Ok(if position == 0 { 0 } else { position + start - 1 })
}

/// ASC, from 0 to 255. A character that code page 437 lacks has the code of `?`.
#[inline(always)]
#[cfg_attr(bas2rs, declare(pure, between(0.0, 255.0)))]
pub fn asc(text: &str) -> Result<i64> {
    Ok(code_of(text.chars().next().ok_or(Error::IllegalCall)?).unwrap_or(b'?').into())
}

/// CHR$.
#[inline(always)]
#[cfg_attr(bas2rs, declare(pure))]
pub fn chr(code: i64) -> Result<&'static str> {
    Ok(text_of(argument(code, 0..=255)? as u8))
}

/// CHR$ of a constant, which is known to be a code.
#[inline(always)]
#[cfg_attr(bas2rs, declare(pure))]
pub fn byte(code: i64) -> &'static str {
    text_of(code as u8)
}

/// SPACE$.
#[inline]
#[cfg_attr(bas2rs, declare(pure))]
pub fn space(count: i64) -> Result<&'static str> {
    left(BLANKS, count)
}

/// STRING$ of a string's first character.
#[cfg_attr(bas2rs, declare(pure))]
pub fn string_of(count: i64, text: &str) -> Result<String> {
    Ok(split(text, 1).0.repeat(argument(count, 0..=255)?))
}

/// STRING$ of a code.
#[cfg_attr(bas2rs, declare(pure))]
pub fn string_of_code(count: i64, code: i64) -> Result<String> {
    string_of(count, chr(code)?)
}

/// HEX$.
#[cfg_attr(bas2rs, declare(pure))]
pub fn hex(n: i64) -> Result<String> {
    Ok(format!("{:X}", unsigned(n)?))
}

/// OCT$.
#[cfg_attr(bas2rs, declare(pure))]
pub fn oct(n: i64) -> Result<String> {
    Ok(format!("{:o}", unsigned(n)?))
}

/// -1, 0 or 1 as `a` sorts before, with or after `b`. Characters without a code sort last.
#[inline]
#[cfg_attr(bas2rs, declare(pure, between(-1.0, 1.0)))]
pub fn compare(a: &str, b: &str) -> i64 {
    let (left, right) = (a.as_bytes(), b.as_bytes());
    let same = common_length(left, right);
    match left.get(same).zip(right.get(same)) {
        None => left.len().cmp(&right.len()) as i64,
        Some((left, right)) if left.is_ascii() || right.is_ascii() => left.cmp(right) as i64,
        Some(_) => compare_codes(a, b),
    }
}

fn compare_codes(a: &str, b: &str) -> i64 {
    let rank = |character| code_of(character).map_or(256 + u32::from(character), u32::from);
    a.chars().map(rank).cmp(b.chars().map(rank)) as i64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialects::microsoft::testing::*;

    #[test]
    fn parts_count_characters() {
        let parts = [left("é═ab", 2), right("é═ab", 3), mid("é═ab", 2, 2), mid_from("ab", 9), right("ab", 9)];
        assert_eq!(parts.map(Result::unwrap), ["é═", "═ab", "═a", "", "ab"]);
        assert_eq!((len("é═a"), instr("é═ab", "ab"), instr("é═", "═")), (3, 3, 2));
        assert_eq!(string_of(2, "═x").unwrap() + &string_of_code(2, 45).unwrap(), "══--");
    }

    #[test]
    fn arguments_have_limits() {
        let outcomes =
            [left("a", 256), left("a", 40000), mid("a", 0, 1), mid("a", 1, -1), chr(256), space(255)];
        assert_eq!(outcomes.map(number_of), [5, 6, 5, 5, 5, 0]);
        assert_eq!([asc(""), instr_from(0, "a", "a")].map(number_of), [5, 5]);
        assert_eq!([hex(-1), hex(40000), oct(-1)].map(Result::unwrap), ["FFFF", "9C40", "177777"]);
        assert_eq!(number_of(hex(65536)), 6);
    }

    #[test]
    fn the_empty_string_is_found_at_any_character() {
        assert_eq!([1, 2, 3].map(|start| instr_from(start, "ab", "").unwrap()), [1, 2, 0]);
    }

    #[test]
    fn order_follows_the_codes() {
        assert_eq!(
            [("a", "Z"), ("A", "AB"), ("é", "â"), ("z", "Ç"), ("é", "é")].map(|(a, b)| compare(a, b)),
            [1, -1, -1, -1, 0]
        );
    }
}
