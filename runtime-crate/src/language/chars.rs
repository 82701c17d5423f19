//! Positions in a string, at a constant cost.

/// A string that a loop looks into by position.
///
/// To find a position in UTF-8 takes a scan, and this scans once. Its methods do what the
/// dialect's functions of the same names do.
#[derive(Debug, Clone)]
pub struct Chars<'a> {
    text: &'a str,
    /// The text if it is ASCII, as it nearly always is, and else nothing.
    ascii: &'a str,
    /// For any other text, each character and where it starts.
    decoded: Vec<(usize, char)>,
}

impl<'a> Chars<'a> {
    /// Scans the text.
    #[inline(always)]
    pub fn of(text: &'a str) -> Self {
        if text.is_ascii() {
            Self { text, ascii: text, decoded: Vec::new() }
        } else {
            Self { text, ascii: "", decoded: decode(text) }
        }
    }

    /// LEN.
    #[inline(always)]
    pub fn length(&self) -> i64 {
        (self.ascii.len() + self.decoded.len()) as i64
    }

    /// The character at a position that counts from 1, if the text has one there.
    #[inline(always)]
    pub fn get(&self, position: i64) -> Option<char> {
        let skipped = usize::try_from(position.wrapping_sub(1) as u64).ok()?;
        if let Some(&byte) = self.ascii.as_bytes().get(skipped) {
            return Some(byte.into());
        }
        std::hint::cold_path();
        self.decoded.get(skipped).map(|&(_, character)| character)
    }

    /// At most `count` characters, after the first `skipped`.
    #[inline(always)]
    pub(crate) fn part(&self, skipped: usize, count: usize) -> &'a str {
        let end = skipped.saturating_add(count);
        if let Some(part) = self.ascii.get(skipped..end) {
            return part;
        }
        if self.decoded.is_empty() {
            return self.ascii.get(skipped..).unwrap_or_default();
        }

        std::hint::cold_path();
        let start_of = |index: usize| self.decoded.get(index).map_or(self.text.len(), |&(start, _)| start);
        &self.text[start_of(skipped)..start_of(end)]
    }
}

#[cold]
#[inline(never)]
fn decode(text: &str) -> Vec<(usize, char)> {
    text.char_indices().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_characters_whatever_the_text() {
        for text in ["", "LEDGER", "naïve £5"] {
            let (chars, all) = (Chars::of(text), Vec::from_iter(text.chars()));
            assert_eq!(chars.length(), all.len() as i64);
            assert_eq!([chars.get(0), chars.get(i64::MIN)], [None, None]);

            for skipped in 0..10 {
                assert_eq!(chars.get(skipped as i64 + 1), all.get(skipped).copied());
                for count in [0, 1, 3, usize::MAX] {
                    assert_eq!(
                        chars.part(skipped, count),
                        String::from_iter(all.iter().skip(skipped).take(count))
                    );
                }
            }
        }
    }
}
