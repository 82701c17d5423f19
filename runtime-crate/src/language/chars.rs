//! Positions in a string, at a constant cost.

/// A string that a loop looks into by position.
///
/// To find a position in UTF-8 takes a scan. This scans once, and while the text is ASCII, as it
/// nearly always is, no more. Its methods do what the dialect's functions of the same names do.
#[derive(Debug, Clone, Copy)]
pub struct Chars<'a> {
    text: &'a str,
    /// The text if it is ASCII, and else nothing.
    ascii: &'a str,
    length: i64,
}

impl<'a> Chars<'a> {
    /// Scans the text.
    #[inline]
    pub fn of(text: &'a str) -> Self {
        if text.is_ascii() {
            Self { text, ascii: text, length: text.len() as i64 }
        } else {
            Self { text, ascii: "", length: text.chars().count() as i64 }
        }
    }

    /// LEN.
    #[inline(always)]
    pub fn length(self) -> i64 {
        self.length
    }

    /// The character at a position that counts from 1, if the text has one there.
    #[inline(always)]
    pub fn get(self, position: i64) -> Option<char> {
        let skipped = usize::try_from(position.wrapping_sub(1) as u64).ok()?;
        match self.ascii.as_bytes().get(skipped) {
            Some(&byte) => Some(byte.into()),
            None => scan_for(self.text, skipped, 1).chars().next(),
        }
    }

    /// At most `count` characters, after the first `skipped`.
    #[inline(always)]
    pub(crate) fn part(self, skipped: usize, count: usize) -> &'a str {
        match self.ascii.get(skipped..skipped.saturating_add(count)) {
            Some(part) => part,
            None if self.ascii.is_empty() => scan_for(self.text, skipped, count),
            None => self.ascii.get(skipped..).unwrap_or_default(),
        }
    }
}

#[cold]
#[inline(never)]
fn scan_for(text: &str, skipped: usize, count: usize) -> &str {
    let offset = |text: &str, count| text.char_indices().nth(count).map_or(text.len(), |(offset, _)| offset);
    let rest = &text[offset(text, skipped)..];
    &rest[..offset(rest, count)]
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
