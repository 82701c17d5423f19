//! Host text that is read from the start of any line and grows at its end, however it was saved.

use super::store::Store;
use crate::lines::{CTRL_Z, Encoding, Lines};
use std::io::{self, Read};
use std::ops::Range;

/// How much of each end of a file is looked at to learn how it was saved.
const SAMPLE_BYTES: u64 = 512;
const CR: u16 = 0x0D;
const LF: u16 = 0x0A;

#[derive(Debug)]
pub(crate) struct TextFile {
    pub store: Store,
    encoding: Encoding,
    /// Where the first line starts, after any byte-order mark.
    first: u64,
    /// The line end that the file uses. It is known once something has been appended.
    line_end: Option<&'static str>,
    /// The line end that we gave an unfinished last line. A reader that stood there moves past it.
    supplied: Range<u64>,
}

impl TextFile {
    pub(crate) fn temporary() -> Self {
        Self::plain(Store::temporary())
    }

    pub(crate) fn plain(store: Store) -> Self {
        Self { store, encoding: Encoding::Bytes, first: 0, line_end: None, supplied: 0..0 }
    }

    /// Fails for a file that is plainly not text.
    pub(crate) fn new(mut store: Store) -> io::Result<Self> {
        let head = store.bytes_at(0)?;
        let (encoding, mark) = Encoding::detect(head);
        if encoding == Encoding::Bytes && is_binary(&head[..head.len().min(SAMPLE_BYTES as usize)]) {
            return Err(io::Error::new(io::ErrorKind::InvalidData, "it is not a text file"));
        }
        Ok(Self { encoding, first: mark as u64, ..Self::plain(store) })
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.store.len() <= self.first
    }

    fn unit_bytes(&self) -> u64 {
        if self.encoding == Encoding::Bytes { 1 } else { 2 }
    }

    fn unit_at(&mut self, offset: u64) -> io::Result<Option<u16>> {
        Ok(match (self.encoding, self.store.bytes_at(offset)?) {
            (Encoding::Bytes, &[byte, ..]) => Some(byte.into()),
            (Encoding::Utf16 { big_endian: true }, &[high, low, ..])
            | (Encoding::Utf16 { big_endian: false }, &[low, high, ..]) => {
                Some(u16::from_be_bytes([high, low]))
            }
            _ => None,
        })
    }

    /// The line that starts at `offset`, and where the next one starts. The first starts at 0.
    pub(crate) fn line_at(&mut self, offset: u64) -> io::Result<Option<(String, u64)>> {
        let offset = if self.supplied.contains(&offset) { self.supplied.end } else { offset };
        let (encoding, width) = (self.encoding, self.unit_bytes());
        let mut reader = self.store.reader(offset.max(self.first));
        let Some(line) = Lines::resumed(reader.by_ref(), encoding).next_line()? else { return Ok(None) };
        let mut next = reader.offset;
        match self.unit_at(next - width)? {
            Some(CTRL_Z) => next -= width,
            Some(CR) => {
                while self.unit_at(next)? == Some(0) {
                    next += width;
                }
                next += if self.unit_at(next)? == Some(LF) { width } else { 0 };
            }
            _ => {}
        }
        Ok(Some((line, next)))
    }

    /// Adds `text`, whose lines end in LF. The first text to be added starts a new line.
    pub(crate) fn append(&mut self, text: &str) -> io::Result<()> {
        let line_end = match self.line_end {
            Some(line_end) => line_end,
            None => self.prepare_end()?,
        };
        if line_end == "\n" { self.put(text) } else { self.put(&text.replace('\n', line_end)) }
    }

    fn put(&mut self, text: &str) -> io::Result<()> {
        self.store.write_at(self.store.len(), &self.encoding.encode(text))
    }

    /// Drops a final Ctrl-Z with its padding, ends an unfinished line, and learns the line end.
    fn prepare_end(&mut self) -> io::Result<&'static str> {
        self.store.create()?;
        let width = self.unit_bytes();
        let mut offset = (self.store.len().saturating_sub(SAMPLE_BYTES) / width * width).max(self.first);
        let (mut last, mut line_end) = (LF, "\n");
        while let Some(unit) = self.unit_at(offset)?.filter(|&unit| unit != CTRL_Z) {
            if unit == LF {
                line_end = if last == CR { "\r\n" } else { "\n" };
            }
            last = if unit == 0 { last } else { unit };
            offset += width;
        }
        if offset < self.store.len() {
            self.store.truncate(offset)?;
        }
        if last != LF && last != CR {
            self.put(line_end)?;
            self.supplied = offset..self.store.len();
        }
        self.line_end = Some(line_end);
        Ok(line_end)
    }

    pub(crate) fn clear(&mut self) -> io::Result<()> {
        self.store.truncate(0)?;
        *self = Self::plain(std::mem::take(&mut self.store));
        Ok(())
    }
}

/// Text may be padded with NULs and may ring a bell, but it is not full of other control codes.
fn is_binary(head: &[u8]) -> bool {
    let odd = head.iter().filter(|byte| matches!(byte, 1..=6 | 14..=25 | 28..=31)).count();
    let nuls = head.iter().filter(|&&byte| byte == 0).count();
    odd > 0 && (odd + nuls) * 10 > head.len() && (nuls > 0 || std::str::from_utf8(head).is_err())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn holding(bytes: &[u8]) -> io::Result<TextFile> {
        let mut store = Store::temporary();
        store.write_at(0, bytes)?;
        TextFile::new(store)
    }

    fn read_on(file: &mut TextFile, offset: &mut u64) -> Vec<String> {
        let next = || {
            let (line, next) = file.line_at(*offset).unwrap()?;
            *offset = next;
            Some(line)
        };
        std::iter::from_fn(next).collect()
    }

    #[test]
    fn every_way_of_saving_can_be_read_and_continued() {
        let utf16: Vec<u8> = "\u{feff}é\r\n\r\nb".encode_utf16().flat_map(u16::to_be_bytes).collect();
        let forms: [&[u8]; 6] = [
            "é\n\nb\n".as_bytes(),
            "\u{feff}é\r\n\r\nb".as_bytes(),
            b"\xe9\r\rb\r\x1ajunk",
            b"\xe9\n\nb\x1a\x1a",
            b"\xe9\r\0\n\nb\n\0\0",
            &utf16,
        ];
        for form in forms {
            let (mut file, mut offset) = (holding(form).unwrap(), 0);
            assert_eq!(read_on(&mut file, &mut offset), ["é", "", "b"], "{form:?}");
            file.append("ç\n").unwrap();
            assert_eq!(read_on(&mut file, &mut offset), ["ç"], "{form:?}");
            assert_eq!(read_on(&mut file, &mut 0), ["é", "", "b", "ç"], "{form:?}");
        }
    }

    #[test]
    fn appended_lines_end_as_the_others_do() {
        let mut file = holding(b"a\r\n").unwrap();
        file.append("b\n").unwrap();
        assert_eq!(file.store.bytes_at(0).unwrap(), b"a\r\nb\r\n");
    }

    #[test]
    fn a_binary_file_is_refused() {
        assert!(holding(b"\x7fELF\x02\x01\x01\0\0\0\0\0").is_err());
        assert!(holding(b"\x07bell\x1b[0m\x01\n").is_ok());
    }
}
