//! Reads host text a line at a time, however it was saved.
//!
//! A line ends at LF, CR LF or CR. A byte-order mark selects UTF-8 or UTF-16, a line that is not
//! UTF-8 is Latin-1, NULs are padding, and Ctrl-Z ends the text.

use std::borrow::Cow;
use std::io::{self, BufRead, ErrorKind};

pub(crate) const CTRL_Z: u16 = 0x1A;
/// Keeps a file without line ends from filling the memory.
pub(crate) const LONGEST_LINE: usize = 16 << 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Encoding {
    Bytes,
    Utf16 { big_endian: bool },
}

impl Encoding {
    /// The encoding of a text that starts with `head`, and the length of its byte-order mark.
    pub(crate) fn detect(head: &[u8]) -> (Self, usize) {
        match head {
            [0xEF, 0xBB, 0xBF, ..] => (Self::Bytes, 3),
            [0xFF, 0xFE, ..] => (Self::Utf16 { big_endian: false }, 2),
            [0xFE, 0xFF, ..] => (Self::Utf16 { big_endian: true }, 2),
            _ => (Self::Bytes, 0),
        }
    }

    pub(crate) fn unit_bytes(self) -> usize {
        if self == Self::Bytes { 1 } else { 2 }
    }

    pub(crate) fn units(self, bytes: &[u8]) -> Vec<u16> {
        let Self::Utf16 { big_endian } = self else { return bytes.iter().copied().map(u16::from).collect() };
        let join = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
        bytes.as_chunks().0.iter().copied().map(join).collect()
    }

    pub(crate) fn encode(self, text: &str) -> Cow<'_, [u8]> {
        let Self::Utf16 { big_endian } = self else { return text.as_bytes().into() };
        text.encode_utf16().flat_map(if big_endian { u16::to_be_bytes } else { u16::to_le_bytes }).collect()
    }
}

#[derive(Debug)]
pub(crate) struct Lines<R> {
    source: R,
    encoding: Option<Encoding>,
    /// Looking ahead for the LF would block on a terminal, so it is skipped by the next read.
    after_cr: bool,
    ended: bool,
}

impl<R: BufRead> Lines<R> {
    pub(crate) fn new(source: R) -> Self {
        Self { source, encoding: None, after_cr: false, ended: false }
    }

    /// The source, if each of its line feeds is known to end a line.
    pub(crate) fn byte_source(&self) -> Option<&R> {
        (self.encoding == Some(Encoding::Bytes)).then_some(&self.source)
    }

    /// A text for a new reader: `front`, and then the bytes that `unread` takes from the source.
    pub(crate) fn hand_over(&mut self, front: &str, unread: impl FnOnce(&mut R) -> Vec<u8>) -> Vec<u8> {
        let unread = unread(&mut self.source);
        let Some(encoding) = self.encoding else { return [front.as_bytes(), &unread].concat() };
        let line_feed = encoding.encode(if self.after_cr { "\n" } else { "" });
        let end = encoding.encode("\u{1a}");
        let rest = if self.ended { &end } else { unread.strip_prefix(&*line_feed).unwrap_or(&unread) };
        [&encoding.encode("\u{feff}"), &encoding.encode(front), rest].concat()
    }

    /// The usual line, which ends in LF within the buffer, without a look at each byte's meaning.
    fn plain_line(&mut self) -> io::Result<Option<String>> {
        let buffer = self.source.fill_buf()?;
        self.ended = buffer.is_empty();
        let end = buffer.iter().position(|&byte| byte < b' ').filter(|&end| buffer[end] == b'\n');
        let line = end.and_then(|end| std::str::from_utf8(&buffer[..end]).ok()).map(str::to_owned);
        self.source.consume(line.as_ref().map_or(0, |line| line.len() + 1));
        Ok(line)
    }

    pub(crate) fn next_line(&mut self) -> io::Result<Option<String>> {
        let encoding = self.encoding()?;
        if encoding == Encoding::Bytes
            && !(self.after_cr || self.ended)
            && let Some(line) = self.plain_line()?
        {
            return Ok(Some(line));
        }
        let mut units = Vec::new();
        while !self.ended {
            let unit = self.next_unit(encoding)?;
            let after_cr = std::mem::replace(&mut self.after_cr, unit == Some(0x0D));
            match unit {
                None | Some(CTRL_Z) => self.ended = true,
                Some(0) => self.after_cr = after_cr,
                Some(0x0A) if after_cr => {}
                Some(0x0A | 0x0D) => return Ok(Some(decode(&units, encoding))),
                Some(_) if units.len() == LONGEST_LINE => {
                    return Err(io::Error::new(ErrorKind::InvalidData, "a line is over 16 MB long"));
                }
                Some(unit) => units.push(unit),
            }
        }
        Ok((!units.is_empty()).then(|| decode(&units, encoding)))
    }

    fn encoding(&mut self) -> io::Result<Encoding> {
        if let Some(encoding) = self.encoding {
            return Ok(encoding);
        }
        let head = self.source.fill_buf()?;
        self.ended = head.is_empty();
        let (encoding, mark) = Encoding::detect(head);
        self.source.consume(mark);
        self.encoding = Some(encoding);
        Ok(encoding)
    }

    fn next_unit(&mut self, encoding: Encoding) -> io::Result<Option<u16>> {
        let Some(first) = self.next_byte()? else { return Ok(None) };
        let Encoding::Utf16 { big_endian } = encoding else { return Ok(Some(first.into())) };
        let join = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
        Ok(self.next_byte()?.map(|second| join([first, second])))
    }

    fn next_byte(&mut self) -> io::Result<Option<u8>> {
        let byte = self.source.fill_buf()?.first().copied();
        self.source.consume(usize::from(byte.is_some()));
        Ok(byte)
    }
}

fn decode(units: &[u16], encoding: Encoding) -> String {
    if encoding == Encoding::Bytes
        && let Ok(text) = String::from_utf8(units.iter().map(|&unit| unit as u8).collect())
    {
        return text;
    }
    // Latin-1 bytes are the UTF-16 units of the same characters.
    String::from_utf16_lossy(units)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(bytes: &[u8]) -> Vec<String> {
        let mut lines = Lines::new(bytes);
        std::iter::from_fn(|| lines.next_line().unwrap()).collect()
    }

    #[test]
    fn every_way_of_saving_gives_the_same_lines() {
        let utf16: Vec<u8> = "\u{feff}é\r\n\r\nb".encode_utf16().flat_map(u16::to_le_bytes).collect();
        let forms: [&[u8]; 5] = [
            "é\n\nb\n".as_bytes(),
            "\u{feff}é\r\n\r\nb".as_bytes(),
            b"\xe9\r\rb\r\x1ajunk",
            b"\xe9\r\0\n\nb\n\0\0",
            &utf16,
        ];
        for form in forms {
            assert_eq!(lines(form), ["é", "", "b"], "{form:?}");
        }
    }
}
