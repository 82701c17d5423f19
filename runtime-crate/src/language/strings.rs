//! What the dialects with `String` variables share. A BASIC character is a `char`.

use crate::session::fault::Cause;
use crate::session::registers;
use crate::session::stop::Result;

/// Fails if the parts together are longer than the dialect allows.
#[inline(always)]
fn check_length(target: &str, parts: &[&str]) -> Result {
    let longest = registers::longest_string();
    if target.len() + parts.iter().map(|part| part.len()).sum::<usize>() <= longest {
        return Ok(());
    }
    check_characters(target, parts, longest)
}

#[cold]
fn check_characters(target: &str, parts: &[&str], longest: usize) -> Result {
    let length: usize = parts.iter().chain([&target]).map(|part| part.chars().count()).sum();
    if length <= longest { Ok(()) } else { Err(Cause::StringTooLong.into()) }
}

/// Many strings are built a character at a time, which is not worth a call of `memcpy`.
#[inline(always)]
fn push(target: &mut String, part: &str) {
    match *part.as_bytes() {
        [byte] if byte.is_ascii() => target.push(byte.into()),
        _ => target.push_str(part),
    }
}

/// How many bytes the two have in common at the start.
#[inline(always)]
pub(crate) fn common_length(one: &[u8], other: &[u8]) -> usize {
    let length = one.len().min(other.len());
    let (one, other) = (&one[..length], &other[..length]);
    let Some((last, other_last)) = one.last_chunk().zip(other.last_chunk()) else {
        return one.iter().zip(other).take_while(|(left, right)| left == right).count();
    };

    // Eight bytes at a time. The last eight overlap those before them.
    let in_common = |left: &[u8; 8], right: &[u8; 8]| {
        (u64::from_le_bytes(*left) ^ u64::from_le_bytes(*right)).trailing_zeros() as usize / 8
    };
    for (index, (left, right)) in one.as_chunks().0.iter().zip(other.as_chunks().0).enumerate() {
        if left != right {
            return index * 8 + in_common(left, right);
        }
    }
    length - 8 + in_common(last, other_last)
}

/// The parts, joined.
#[inline]
pub fn join<const N: usize>(parts: [&str; N]) -> Result<String> {
    check_length("", &parts)?;
    Ok(parts.concat())
}

/// Makes `target` the parts, joined, in the room it already has.
#[inline]
pub fn assign<const N: usize>(target: &mut String, parts: [&str; N]) -> Result {
    check_length("", &parts)?;
    target.clear();
    parts.into_iter().for_each(|part| push(target, part));
    Ok(())
}

/// Makes `target` a copy of `text`, in the room it already has.
#[inline]
pub fn copy_text(target: &mut String, text: &str) {
    target.clear();
    push(target, text);
}

/// Adds the parts to the end of `target`.
#[inline(always)]
pub fn append<const N: usize>(target: &mut String, parts: [&str; N]) -> Result {
    check_length(target, &parts)?;
    parts.into_iter().for_each(|part| push(target, part));
    Ok(())
}

/// Puts the parts in front of `target`.
#[inline]
pub fn prepend<const N: usize>(target: &mut String, parts: [&str; N]) -> Result {
    check_length(target, &parts)?;
    parts.iter().rev().for_each(|part| target.insert_str(0, part));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::session::profile::Profile;

    #[test]
    fn the_common_start_is_found_at_any_length() {
        let text = [b'a'; 30];
        for length in 0..20 {
            assert_eq!(common_length(&text, &text[..length]), length);
            for same in 0..length {
                let mut other = text;
                other[same..].fill(b'b');
                assert_eq!(common_length(&text, &other[..length]), same);
            }
        }
    }

    #[test]
    fn the_limit_counts_characters_and_leaves_the_target_alone() {
        crate::session::testing::begin(&Profile { longest_string: 4, ..Profile::PLAIN });
        let mut text = String::from("é");
        prepend(&mut text, ["a", "b"]).unwrap();
        append(&mut text, ["é"]).unwrap();
        assert!(append(&mut text, ["x"]).is_err());
        assert!(assign(&mut text, ["abc", "de"]).is_err());
        assert_eq!(text, "abéé");
    }
}
