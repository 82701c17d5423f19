//! String functions that count characters, at the speed of bytes while the text is ASCII.

use crate::language::chars::Chars;
use crate::language::strings::common_length;
use crate::session::fault::Cause;
use crate::session::registers;
use crate::session::stop::Result;
use std::cmp::Ordering;

const LOW_BITS: u64 = u64::from_le_bytes([0x01; 8]);
const HIGH_BITS: u64 = u64::from_le_bytes([0x80; 8]);

/// The standard library's test is made for long texts, and takes a short tail byte by byte.
#[inline]
fn is_ascii(bytes: &[u8]) -> bool {
    let Some(&last) = bytes.last_chunk() else { return bytes.is_ascii() };
    if bytes.len() > 128 {
        return bytes.is_ascii();
    }
    let words = bytes.as_chunks().0.iter().chain([&last]);
    words.map(|&word| u64::from_le_bytes(word)).all(|word| word & HIGH_BITS == 0)
}

/// The first `wanted` at or after `start`, looking at eight bytes at a time.
#[inline]
fn find_byte(bytes: &[u8], wanted: u8, mut start: usize) -> Option<usize> {
    while let Some(&word) = bytes.get(start..)?.first_chunk() {
        let zero_at_match = u64::from_le_bytes(word) ^ (LOW_BITS * u64::from(wanted));
        let matches = zero_at_match.wrapping_sub(LOW_BITS) & !zero_at_match & HIGH_BITS;
        if matches != 0 {
            return Some(start + matches.trailing_zeros() as usize / 8);
        }
        start += 8;
    }
    (start..bytes.len()).find(|&at| bytes[at] == wanted)
}

/// LEN.
#[inline]
#[cfg_attr(bas2rs, declare(pure, means(Length(1e9))))]
pub fn len(text: &str) -> i64 {
    (if is_ascii(text.as_bytes()) { text.len() } else { text.chars().count() }) as i64
}

/// SEG$: the characters from position `first` to position `last`, as far as they exist.
#[inline]
#[cfg_attr(bas2rs, declare(pure, means(PartByEnds)))]
pub fn seg(text: &str, first: i64, last: i64) -> &str {
    let (start, end) = (count(first.saturating_sub(1)), count(last).min(text.len()));
    if start >= end {
        ""
    } else if is_ascii(&text.as_bytes()[..end]) {
        &text[start..end]
    } else {
        &text[offset(text, start)..offset(text, end)]
    }
}

impl<'a> Chars<'a> {
    /// [`seg`].
    #[inline(always)]
    pub fn seg(&self, first: i64, last: i64) -> &'a str {
        let skipped = count(first.saturating_sub(1));
        self.part(skipped, count(last).saturating_sub(skipped))
    }

    /// The character at a position, as [`equal`] sees it: a blank where the text has none.
    #[inline(always)]
    pub fn padded(&self, position: i64) -> char {
        self.get(position).unwrap_or(' ')
    }
}

#[inline]
fn count(position: i64) -> usize {
    usize::try_from(position.max(0)).unwrap_or(usize::MAX)
}

/// The byte at which the text goes on after so many characters.
#[cold]
fn offset(text: &str, characters: usize) -> usize {
    text.char_indices().nth(characters).map_or(text.len(), |(offset, _)| offset)
}

/// The position of `pattern` at or after `from`, or 0. An empty pattern is never found.
#[inline]
pub(crate) fn find(text: &str, pattern: &str, from: i64) -> i64 {
    let (bytes, start) = (text.as_bytes(), count(from.saturating_sub(1)));
    let Some((&first, rest)) = pattern.as_bytes().split_first() else { return 0 };
    let mut next = start;
    while let Some(at) = find_byte(bytes, first, next) {
        next = at + 1;
        if rest.is_empty() || bytes[next..].starts_with(rest) {
            return if is_ascii(&bytes[..at]) {
                next as i64
            } else {
                find_by_characters(text, pattern, start)
            };
        }
    }
    0
}

#[cold]
fn find_by_characters(text: &str, pattern: &str, skipped: usize) -> i64 {
    let start = offset(text, skipped);
    text[start..].find(pattern).map_or(0, |at| len(&text[..start + at]) + 1)
}

/// Whether two strings are equal once the shorter is padded with blanks.
#[inline(always)]
#[cfg_attr(bas2rs, declare(pure, means(PaddedEquality)))]
pub fn equal(one: &str, other: &str) -> bool {
    if let ([left], [right]) = (one.as_bytes(), other.as_bytes()) {
        return left == right;
    }
    let (short, long) = if one.len() <= other.len() { (one, other) } else { (other, one) };
    let (head, tail) = long.as_bytes().split_at(short.len());
    common_length(head, short.as_bytes()) == head.len() && tail.iter().all(|&byte| byte == b' ')
}

/// -1, 0 or 1, by the `rank` of the first characters that differ. The shorter is padded with blanks.
#[inline]
pub(crate) fn collate(one: &str, other: &str, rank: impl Fn(char) -> u32) -> i64 {
    let same = common_length(one.as_bytes(), other.as_bytes());
    if let (Some(&left), Some(&right)) = (one.as_bytes().get(same), other.as_bytes().get(same))
        && (left | right).is_ascii()
    {
        return if rank(left.into()) < rank(right.into()) { -1 } else { 1 };
    }

    let same = one.floor_char_boundary(same);
    let (mut one, mut other) = (one[same..].chars(), other[same..].chars());
    loop {
        let (left, right) = match (one.next(), other.next()) {
            (None, None) => return 0,
            (left, right) => (left.unwrap_or(' '), right.unwrap_or(' ')),
        };
        if left != right {
            return if rank(left).cmp(&rank(right)) == Ordering::Less { -1 } else { 1 };
        }
    }
}

/// The string of one Latin-1 character.
#[inline]
pub(crate) fn character(code: u8) -> &'static str {
    const BYTES: &[[u8; 2]; 256] = &{
        let (mut all, mut code) = ([[0; 2]; 256], 0);
        while code < 256 {
            (code as u8 as char).encode_utf8(&mut all[code]);
            code += 1;
        }
        all
    };
    static TEXTS: [&str; 256] = {
        let (mut all, mut code) = ([""; 256], 0);
        while code < 256 {
            if let Ok(text) = std::str::from_utf8(BYTES[code].split_at((code as u8 as char).len_utf8()).0) {
                all[code] = text;
            }
            code += 1;
        }
        all
    };
    TEXTS[usize::from(code)]
}

/// Passes a string that came from outside the program, unless it is too long for a variable.
pub(crate) fn storable(text: String) -> Result<String> {
    let longest = registers::longest_string();
    if text.len() <= longest || len(&text) as usize <= longest {
        Ok(text)
    } else {
        Err(Cause::StringTooLong.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    #[test]
    fn positions_may_be_any_integer() {
        assert_eq!(seg("abc", i64::MIN, i64::MAX), "abc");
        assert_eq!(seg("abc", i64::MAX, i64::MIN), "");
        assert_eq!([i64::MIN, i64::MAX].map(|from| find("abc", "c", from)), [3, 0]);
        assert_eq!(["A", "é"], [character(65), character(233)]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 2000, ..Default::default() })]

        #[test]
        fn bytes_and_characters_agree(text in "[ab \t]{0,20}é?[ab ]{0,9}", other in "[ab é\t]{0,2}", first in 1..32usize, last in 0..32usize) {
            let characters: Vec<char> = text.chars().collect();
            let from = |start: usize| characters.iter().skip(start - 1).collect::<String>();
            let part: String = characters.iter().take(last).skip(first - 1).collect();
            prop_assert_eq!(seg(&text, first as i64, last as i64), part);
            let found = (first..32).find(|&start| !other.is_empty() && from(start).starts_with(&other));
            prop_assert_eq!(find(&text, &other, first as i64), found.unwrap_or(0) as i64);
            let order = format!("{text:32}").cmp(&format!("{other:32}")) as i64;
            prop_assert_eq!((collate(&text, &other, u32::from), equal(&text, &other)), (order, order == 0));
        }
    }
}
