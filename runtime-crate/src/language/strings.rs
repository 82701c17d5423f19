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
    target.extend(parts);
    Ok(())
}

/// Makes `target` a copy of `text`, in the room it already has.
#[inline]
pub fn copy_text(target: &mut String, text: &str) {
    target.clear();
    target.push_str(text);
}

/// Adds the parts to the end of `target`.
#[inline]
pub fn append<const N: usize>(target: &mut String, parts: [&str; N]) -> Result {
    check_length(target, &parts)?;
    target.extend(parts);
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
