//! How a text file was saved, which an update keeps.

use crate::storage::survey::{self, CONVERT, foreign};
use crate::text::lines::{CTRL_Z, Encoding};
use std::borrow::Cow;
use std::io;

pub(super) const CR: u16 = 0x0D;
pub(super) const LF: u16 = 0x0A;
/// The records that arrive without line ends are most often cards.
const CARD_BYTES: usize = 80;

/// What a dialect's own programs can put in a text file. Anything else marks a file as foreign.
#[derive(Debug, Clone, Copy)]
pub(crate) struct TextRules {
    /// In characters.
    pub longest_line: usize,
    /// Whether a Ctrl-Z with text after it is a character like any other.
    pub has_control_z: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct TextStyle {
    pub encoding: Encoding,
    pub has_byte_order_mark: bool,
    /// `None` while only ASCII has been seen.
    pub is_latin1: Option<bool>,
    pub line_end: &'static str,
}

impl TextStyle {
    /// That of a new file.
    pub(crate) const PLAIN: Self =
        Self { encoding: Encoding::Bytes, has_byte_order_mark: false, is_latin1: None, line_end: "\n" };

    pub(crate) fn byte_order_mark(&self) -> Cow<'static, [u8]> {
        self.encoding.encode(if self.has_byte_order_mark { "\u{feff}" } else { "" })
    }

    /// One line, without the NULs that pad it. A line that is not UTF-8 is Latin-1.
    pub(crate) fn decode(&self, mut line: Vec<u8>) -> String {
        if self.encoding != Encoding::Bytes {
            return String::from_utf16_lossy(&self.encoding.units(&line)).replace('\0', "");
        }
        if line.contains(&0) {
            line.retain(|&byte| byte != 0);
        }
        String::from_utf8(line)
            .unwrap_or_else(|error| error.as_bytes().iter().copied().map(char::from).collect())
    }

    /// `None` if the file is in Latin-1, and `text` is not.
    pub(super) fn encode<'a>(&self, text: &'a str) -> Option<Cow<'a, [u8]>> {
        if self.is_latin1 == Some(true) && !text.is_ascii() {
            return text.chars().map(|character| u8::try_from(character).ok()).collect();
        }
        Some(self.encoding.encode(text))
    }

    /// Learns from the first line in `lines` that is not ASCII whether the file is in Latin-1.
    pub(super) fn learn_from(&mut self, lines: &[u8]) {
        if self.is_latin1.is_none() && self.encoding == Encoding::Bytes && !self.has_byte_order_mark {
            let telling = lines.split_inclusive(|&byte| byte == b'\n').find(|line| !line.is_ascii());
            // The sample may end in the middle of a character.
            let is_invalid = |line| std::str::from_utf8(line).is_err_and(|error| error.error_len().is_some());
            self.is_latin1 = telling.map(is_invalid);
        }
    }
}

impl TextRules {
    /// Where the Ctrl-Z stands that ends the text, if only padding follows it in `tail`.
    pub(super) fn end_mark(&self, tail: &[u16]) -> Option<usize> {
        let is_padding = |unit: &u16| match *unit {
            0 | CTRL_Z => true,
            CR | LF => !self.has_control_z,
            _ => false,
        };
        let padding = tail.iter().rposition(|unit| !is_padding(unit)).map_or(0, |last| last + 1);
        tail[padding..].iter().position(|&unit| unit == CTRL_Z).map(|mark| padding + mark)
    }

    pub(super) fn refuse_control_z(&self, text: &[u16]) -> io::Result<()> {
        if self.has_control_z || !text.contains(&CTRL_Z) {
            return Ok(());
        }
        Err(foreign("it has text after a Ctrl-Z, which may end it or not; remove the one or the other"))
    }

    /// Fails for a file of `length` bytes whose `sample` is records that have no line ends.
    pub(super) fn refuse_fixed_records(&self, sample: &[u8], length: u64) -> io::Result<()> {
        let text = sample.strip_suffix(b"\n").map_or(sample, |rest| rest.strip_suffix(b"\r").unwrap_or(rest));
        if text.iter().any(|byte| matches!(byte, b'\r' | b'\n')) {
            return Ok(());
        }
        let is_whole = sample.len() as u64 == length;
        let characters = String::from_utf8_lossy(text).trim_end_matches('\0').chars().count();
        let is_too_long = characters > self.longest_line;

        let is_fixed = if !is_whole {
            is_too_long
        } else if text.len() < sample.len() {
            is_too_long && survey::is_padded_records(text)
        } else {
            let is_cards = text.len() > CARD_BYTES && text.len().is_multiple_of(CARD_BYTES);
            is_too_long || is_cards || survey::is_padded_records(text)
        };
        if is_fixed { Err(foreign(format!("its records have no line ends; {CONVERT}"))) } else { Ok(()) }
    }
}
