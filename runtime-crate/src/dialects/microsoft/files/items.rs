//! INPUT#, LINE INPUT# and INPUT$.

use super::reader::Reader;
use super::{Stream, with_channel};
use crate::dialects::microsoft::errors::{Error, argument};
use crate::dialects::microsoft::format::Format;
use crate::dialects::microsoft::keyboard::ask;
use crate::dialects::microsoft::mixed::Mixed;
use crate::dialects::microsoft::print::{recycle, spare};
use crate::dialects::microsoft::scan::leading_number;
use crate::dialects::microsoft::text::LONGEST;
use crate::session::stop::Result;
use std::io;

/// Whether there was anything to read.
type Found = io::Result<bool>;

fn is_blank(next: char) -> bool {
    matches!(next, ' ' | '\t' | '\0')
}

fn is_line_end(next: char) -> bool {
    matches!(next, '\r' | '\n')
}

fn is_separator(next: char) -> bool {
    next == ',' || is_line_end(next)
}

impl Reader {
    fn skip_blanks(&mut self) -> io::Result<()> {
        while self.next_if(is_blank)?.is_some() {}
        Ok(())
    }

    /// As `next_if`, but CR LF is one character.
    #[inline]
    pub(super) fn step(&mut self, wanted: impl Fn(char) -> bool) -> io::Result<Option<char>> {
        let next = self.next_if(wanted)?;
        if next == Some('\r') {
            self.next_if(|next| next == '\n')?;
        }
        Ok(next)
    }

    /// Reads up to a character that `ends` the text, and says whether the string has room left.
    /// What it cannot hold is left for the next read.
    fn until(&mut self, ends: impl Fn(char) -> bool, text: &mut String) -> io::Result<bool> {
        for _ in 0..LONGEST {
            let Some(next) = self.step(|next| !ends(next))? else { return Ok(true) };
            text.push(next);
        }
        Ok(false)
    }

    fn item(&mut self, is_number: bool, text: &mut String) -> Found {
        if self.is_from_dos {
            return self.dos_item(is_number, text);
        }

        self.skip_blanks()?;
        if self.peek()?.is_none() {
            return Ok(false);
        }
        if !is_number && self.next_if(|next| next == '"')?.is_some() {
            self.until(|next| next == '"', text)?;
            self.next_if(|next| next == '"')?;
        } else {
            self.until(|next| is_separator(next) || (is_number && is_blank(next)), text)?;
            text.truncate(text.trim_end_matches(is_blank).len());
        }
        self.skip_blanks()?;
        self.step(is_separator).map(|_| true)
    }

    fn line(&mut self, text: &mut String) -> Found {
        if self.is_from_dos {
            return self.dos_line(text);
        }

        // After a full string, the line's end too is left for the next read.
        let has_room = self.until(is_line_end, text)?;
        Ok((has_room && self.step(is_line_end)?.is_some()) || !text.is_empty())
    }

    fn characters(&mut self, count: usize, text: &mut String) -> Found {
        for _ in 0..count {
            let Some(next) = self.next_if(|_| true)? else { return Ok(false) };
            text.push(next);
        }
        Ok(true)
    }
}

/// Reads into `text` from a sequential file, or from the record of a random one.
fn read(
    channel: i64,
    mut text: String,
    scan: impl FnOnce(&mut Reader, &mut String) -> Found,
) -> Result<String> {
    with_channel(channel, |channel| {
        let (found, at_end) = match &mut channel.stream {
            Stream::Input(reader) => (scan(reader, &mut text), Error::InputPastEnd),
            Stream::Random(records) => (records.read(|reader| scan(reader, &mut text)), Error::FieldOverflow),
            Stream::Keyboard(reader) => {
                if matches!(reader.peek(), Ok(None)) {
                    *reader = Reader::of_text(&(ask("", false)? + "\r"));
                }
                (scan(reader, &mut text), Error::InputPastEnd)
            }
            _ => return Err(Error::BadFileMode.into()),
        };
        if found.map_err(|error| channel.name.failure(&error))? {
            Ok(text)
        } else {
            Err(channel.name.refusal(at_end))
        }
    })
}

/// As in VAL, an item that is no number is 0.
pub(crate) fn number<F: Format>(channel: i64) -> Result<Mixed<F>> {
    let text = read(channel, spare(), |reader, text| reader.item(true, text))?;
    let number = leading_number(&text);
    recycle(text);
    number
}

/// INPUT# of a string.
pub fn input_text_from(channel: i64) -> Result<String> {
    read(channel, String::with_capacity(32), |reader, text| reader.item(false, text))
}

/// LINE INPUT#.
pub fn line_input_from(channel: i64) -> Result<String> {
    read(channel, String::with_capacity(80), Reader::line)
}

/// INPUT$ from a file.
#[cfg_attr(bas2rs, declare(needs("screen")))]
pub fn input_characters(count: i64, channel: i64) -> Result<String> {
    #[cfg(feature = "screen")]
    if with_channel(channel, |open| Ok(matches!(open.stream, Stream::Keyboard(_))))? {
        return crate::dialects::microsoft::keys::input_keys(count);
    }

    let count = argument(count, 1..=255)?;
    read(channel, String::with_capacity(count), |reader, text| reader.characters(count, text))
}
