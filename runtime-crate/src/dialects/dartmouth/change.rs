//! CHANGE: a string as a row of bits, cut into numbers of any width, and back.

use crate::dialects::dartmouth::text::storable;
use crate::language::array::Array;
use crate::number::real::Real;
use crate::session::fault::Cause;
use crate::session::stop::Result;

/// A machine's characters.
pub(crate) struct Alphabet {
    pub bits: u32,
    /// The most that BIT may name.
    pub widest: i64,
    pub code: fn(char) -> Option<u32>,
    pub character: fn(u32) -> Option<char>,
}

/// Cuts groups of `from` bits into groups of `to` bits, high bit first. A short last one is filled
/// with zeros if `fill` is set, and dropped if not.
fn regroup(groups: &[u32], from: u32, to: u32, fill: bool) -> Vec<u32> {
    let (mut regrouped, mut pending, mut count) = (Vec::new(), 0_u64, 0);
    for &group in groups {
        (pending, count) = (pending << from | u64::from(group), count + from);
        while count >= to {
            count -= to;
            regrouped.push((pending >> count) as u32);
            pending &= (1 << count) - 1;
        }
    }
    if fill && count > 0 {
        regrouped.push((pending << (to - count)) as u32);
    }
    regrouped
}

impl Alphabet {
    fn width(&self, bits: i64) -> Option<u32> {
        (1..=self.widest).contains(&bits).then_some(bits as u32)
    }

    /// Puts the count in element 0, and the numbers after it.
    pub(crate) fn unpack<N: Real>(&self, text: &str, vector: &mut Array<N>, bits: i64) -> Result {
        let codes = text.chars().map(self.code).collect::<Option<Vec<u32>>>().ok_or(Cause::Change)?;
        let numbers = regroup(&codes, self.bits, self.width(bits).ok_or(Cause::Change)?, false);
        if vector.base() != 0 || numbers.len() >= vector.elements().len() {
            return Err(Cause::Change.into());
        }
        let values = [numbers.len() as u32].into_iter().chain(numbers);
        for (element, value) in vector.elements_mut().iter_mut().zip(values) {
            *element = N::from_whole(value.into());
        }
        Ok(())
    }

    pub(crate) fn pack<N: Real>(&self, vector: &Array<N>, bits: i64) -> Result<String> {
        let packed = || {
            let width = self.width(bits)?;
            let (count, rest) = vector.elements().split_first().filter(|_| vector.base() == 0)?;
            let group = |value: &N| u32::try_from(value.to_whole()).ok().filter(|group| group >> width == 0);
            let groups = rest.get(..usize::try_from(count.to_whole()).ok()?)?.iter().map(group);
            let codes = regroup(&groups.collect::<Option<Vec<u32>>>()?, width, self.bits, true);
            storable(codes.into_iter().map(self.character).collect::<Option<String>>()?).ok()
        };
        packed().ok_or_else(|| Cause::Change.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BYTES: Alphabet = Alphabet {
        bits: 8,
        widest: 24,
        code: |c| u8::try_from(c).ok().map(u32::from),
        character: char::from_u32,
    };

    #[test]
    fn spare_bits_are_dropped_one_way_and_filled_the_other() {
        let mut vector = Array::<f64>::new(4);
        BYTES.unpack("\u{ff}", &mut vector, 3).unwrap();
        assert_eq!(vector.elements(), [2.0, 7.0, 7.0, 0.0, 0.0]);
        assert_eq!(BYTES.pack(&vector, 3).unwrap(), "\u{fc}");
    }

    #[test]
    fn what_does_not_fit_is_refused() {
        let mut vector = Array::<f64>::new(2);
        for (text, bits) in [("abc", 8), ("€", 8), ("a", 0), ("a", 25)] {
            assert!(BYTES.unpack(text, &mut vector, bits).is_err(), "{text} {bits}");
        }
        for elements in [[3.0, 0.0, 0.0], [-1.0, 0.0, 0.0], [1.0, 256.0, 0.0], [1.0, -1.0, 0.0]] {
            vector.elements_mut().copy_from_slice(&elements);
            assert!(BYTES.pack(&vector, 8).is_err(), "{elements:?}");
        }
    }
}
