//! The string functions, `change`, and the array statements that only copy.

use crate::dialects::dartmouth::change::Alphabet;
use crate::dialects::dartmouth::mat;
use crate::dialects::dartmouth::text::{self, len, seg};
use crate::language::array::Array;
use crate::language::chars::Chars;
use crate::language::data::Data;
use crate::number::real::Real;
use crate::session::fault::Cause;
use crate::session::run::with_run;
use crate::session::stop::Result;

/// -1, 0 or 1 as `one` comes before, with or after `other` by code, the shorter padded with blanks.
#[inline]
#[cfg_attr(bas2rs, declare(pure, between(-1.0, 1.0)))]
pub fn compare(one: &str, other: &str) -> i64 {
    text::collate(one, other, u32::from)
}

/// `pos`: where `pattern` stands at or after position `from`, or 0.
#[inline]
#[cfg_attr(bas2rs, declare(pure, between(0.0, 1e9)))]
pub fn pos(text: &str, pattern: &str, from: i64) -> i64 {
    if from < 1 { 0 } else { text::find(text, pattern, from) }
}

/// `sst$` and `mid$`: `count` characters from position `first` on.
#[inline]
#[cfg_attr(bas2rs, declare(pure, means(PartByCount(f64::INFINITY))))]
pub fn sst(text: &str, first: i64, count: i64) -> &str {
    seg(text, first, (first.max(1) - 1).saturating_add(count))
}

impl<'a> Chars<'a> {
    /// [`sst`].
    #[inline(always)]
    pub fn sst(&self, first: i64, count: i64) -> &'a str {
        self.seg(first, (first.max(1) - 1).saturating_add(count))
    }
}

/// `left$`.
#[inline]
#[cfg_attr(bas2rs, declare(pure))]
pub fn left(text: &str, count: i64) -> &str {
    seg(text, 1, count)
}

/// `right$`.
#[inline]
#[cfg_attr(bas2rs, declare(pure))]
pub fn right(text: &str, count: i64) -> &str {
    seg(text, (len(text) + 1).saturating_sub(count), i64::MAX)
}

/// `chr$`: the ASCII character whose code is `code` modulo 128.
#[inline]
#[cfg_attr(bas2rs, declare(pure))]
pub fn chr(code: i64) -> &'static str {
    text::character(code.rem_euclid(128) as u8)
}

/// `cnt`: the number of command arguments.
#[cfg_attr(bas2rs, declare(pure, between(0.0, 1e9)))]
pub fn cnt() -> i64 {
    with_run(|run| run.settings.arguments.len() as i64)
}

/// `arg$`: the command argument at `position`, which counts from 1. It is empty if there is none.
#[cfg_attr(bas2rs, declare(pure))]
pub fn argument(position: i64) -> String {
    let index = usize::try_from(position.saturating_sub(1)).ok();
    with_run(|run| run.settings.arguments.get(index?).cloned()).unwrap_or_default()
}

/// `usr$`.
#[cfg_attr(bas2rs, declare(pure))]
pub fn usr() -> String {
    crate::session::clock::user()
}

/// `dat$`: the date as `mm/dd/yy`. Needs the feature `clock`.
#[cfg(feature = "clock")]
pub fn dat() -> Result<String> {
    crate::session::clock::formatted_now("%m/%d/%y")
}

/// `num`: how many values the running program's last `mat input` put in its last array.
#[cfg_attr(bas2rs, declare(between(0.0, 1e9)))]
pub fn num() -> i64 {
    super::program::with(|program| program.num.get())
}

const NINE_BITS: Alphabet = Alphabet {
    bits: 9,
    widest: 27,
    code: |character| Some(character.into()).filter(|&code| code < 512),
    character: char::from_u32,
};

/// `change text to vector bit bits`. Without `bit` there are 9.
pub fn change_to_codes<N: Real>(text: &str, vector: &mut Array<N>, bits: i64) -> Result {
    NINE_BITS.unpack(text, vector, bits)
}

/// `change vector to … bit bits`. Without `bit` there are 9.
#[cfg_attr(bas2rs, declare(pure))]
pub fn change_to_text<N: Real>(vector: &Array<N>, bits: i64) -> Result<String> {
    NINE_BITS.pack(vector, bits)
}

/// Fails for an array without elements, such as an empty reply to `mat input` leaves.
pub fn require_elements<T>(array: &Array<T>) -> Result {
    if mat::size(array) > 0 { Ok(()) } else { Err(Cause::MatShape.into()) }
}

/// `mat target = source`, for numbers or strings.
pub fn mat_copy<T: Clone + Default>(target: &mut Array<T>, source: &Array<T>) -> Result {
    require_elements(source)?;
    mat::reshape(target, &source.bounds(), Cause::MatTooLarge)?;
    let mut elements = mat::rows(source).flatten().cloned();
    mat::fill(target, || Ok(elements.next().unwrap_or_default()))
}

/// `mat read` of one array, from the pool of its type.
pub fn mat_read<T: From<D>, D: Copy>(array: &mut Array<T>, pool: &mut Data<D>) -> Result {
    require_elements(array)?;
    mat::fill(array, || pool.read().map(T::from))
}

/// The name in a computed `call`, without any pathname.
#[cfg_attr(bas2rs, declare(pure))]
pub fn routine_name(written: &str) -> &str {
    written.rsplit(['>', '<']).next().unwrap_or(written)
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::*;

    #[test]
    fn substrings_are_clipped() {
        let word = "planet";
        assert_eq!([sst(word, -4, 2), sst(word, 5, 9), sst(word, 2, i64::MIN)], ["pl", "et", ""]);
        assert_eq!(
            [left(word, 4), right(word, 3), right(word, -1), right(word, i64::MAX)],
            ["plan", "net", "", word]
        );
        assert_eq!([pos(word, "n", 0), pos(word, "n", 4), pos(word, "", 1)], [0, 4, 0]);
        assert_eq!(
            [chr(-1), chr(128 + 33), argument(0).as_str(), argument(i64::MAX).as_str()],
            ["\u{7f}", "!", "", ""]
        );
        assert_eq!([compare("Z", "a"), compare("a ", "a"), compare("a", "a\t")], [-1, 0, 1]);
    }

    #[test]
    fn a_character_has_nine_bits() {
        let _folder = begin();
        let mut codes = Array::<f64>::new(3);
        codes.elements_mut().copy_from_slice(&[2.0, 511.0, 10.0, 0.0]);
        let text = change_to_text(&codes, 9).unwrap();
        change_to_codes(&text, &mut codes, 18).unwrap();
        assert_eq!((len(&text), codes[1]), (2, 511.0 * 512.0 + 10.0));
        assert_eq!(number_of(change_to_codes("€", &mut codes, 9)), 138);
    }

    #[test]
    fn string_arrays_are_read_and_copied() {
        let _folder = begin();
        let (mut names, mut copy) = (Array::<String>::new(2), Array::new(5));
        mat_read(&mut names, &mut Data::new(&["a", "b"])).unwrap();
        mat_copy(&mut copy, &names).unwrap();
        assert_eq!(copy.elements(), ["", "a", "b"]);
        assert_eq!(number_of(mat_copy(&mut Array::new(1), &names)), 137);
    }
}
