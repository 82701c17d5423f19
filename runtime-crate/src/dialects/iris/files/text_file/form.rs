//! How a text was saved on the host, and the way from its bytes to IRIS's characters and back.

use crate::dialects::iris::text::{HIGH_BIT, RETURN};
use crate::storage::{redo, survey};
use crate::text::lines::{CTRL_Z, Encoding};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};

/// DOS padded a file's last sector after the Ctrl-Z.
const MOST_PADDING: u64 = 512;

/// A place in the text, counted in characters and in the host's bytes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Place {
    pub characters: u64,
    pub offset: u64,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Form {
    encoding: Encoding,
    newline: &'static str,
    /// Where the text starts, after any byte-order mark.
    pub start: Place,
}

impl Form {
    /// The form of the files that we build.
    pub(super) const OWN: Self =
        Self { encoding: Encoding::Bytes, newline: "\n", start: Place { characters: 0, offset: 0 } };

    /// It fails with `InvalidData` for a file that is not text.
    pub(super) fn of(file: &File) -> io::Result<Self> {
        let head = redo::read_at(file, 0, survey::SAMPLE_BYTES)?;
        // A program may write any of these codes, however little they look like text.
        let is_own = head.iter().all(|byte| (1..HIGH_BIT).contains(byte));
        let (encoding, mark) = if is_own { (Encoding::Bytes, 0) } else { survey::encoding_of(&head)? };
        if head.contains(&RETURN)
            && head.iter().all(|&byte| byte == 0 || byte >= HIGH_BIT)
            && !survey::is_utf8(&head)
        {
            return Err(survey::foreign(
                "its characters have the eighth bit set, as on an IRIS disc; clear that bit",
            ));
        }

        let start = Place { characters: 0, offset: mark as u64 };
        let mut form = Self { encoding, start, ..Self::OWN };
        form.newline = form.scan(file, start, 512)?.first_line_end()?;
        Ok(form)
    }

    pub(super) fn scan(self, mut file: &File, place: Place, buffer: usize) -> io::Result<Scanner<'_>> {
        file.seek(SeekFrom::Start(place.offset))?;
        Ok(Scanner { reader: BufReader::with_capacity(buffer, file), form: self, place })
    }

    /// The host's bytes for ASCII in which RETURN is `\r`.
    pub(super) fn encode(self, ascii: &[u8]) -> Vec<u8> {
        let text = String::from_utf8_lossy(ascii).replace('\r', self.newline);
        self.encoding.encode(&text).into_owned()
    }
}

/// Decodes the host's bytes. A line end of any kind is one RETURN, and NULs are padding.
pub(super) struct Scanner<'a> {
    reader: BufReader<&'a File>,
    form: Form,
    pub place: Place,
}

impl Scanner<'_> {
    /// Takes the next code unit if it is `wanted`. UTF-16 is read in whole units, as buffers are even.
    fn take(&mut self, wanted: impl FnOnce(u16) -> bool) -> io::Result<Option<u16>> {
        let (unit, width) = match (self.form.encoding, self.reader.fill_buf()?) {
            (Encoding::Bytes, &[byte, ..]) => (byte.into(), 1),
            (Encoding::Utf16 { big_endian: true }, &[a, b, ..]) => (u16::from_be_bytes([a, b]), 2),
            (Encoding::Utf16 { big_endian: false }, &[a, b, ..]) => (u16::from_le_bytes([a, b]), 2),
            _ => return Ok(None),
        };
        if !wanted(unit) {
            return Ok(None);
        }
        self.reader.consume(width);
        self.place.offset += width as u64;
        Ok(Some(unit))
    }

    /// The next character, which is a zero byte if IRIS does not have it.
    pub(super) fn next(&mut self) -> io::Result<Option<u8>> {
        let before = self.place;
        while self.take(|unit| unit == 0)?.is_some() {}
        let unit = match self.take(|_| true)? {
            Some(unit) if unit != CTRL_Z || !self.is_at_dos_end()? => unit,
            _ => {
                self.place = before;
                return Ok(None);
            }
        };

        self.place.characters += 1;
        let (followers, range) = match (unit, self.form.encoding) {
            (0x0A, _) => return Ok(Some(RETURN)),
            (0x0D, _) => return self.take(|unit| unit == 0x0A).map(|_| Some(RETURN)),
            (..0x80, _) => return Ok(Some(unit as u8 | HIGH_BIT)),
            (_, Encoding::Bytes) => ((unit as u8).leading_ones() - 1, 0x80..0xC0),
            _ => (1, 0xDC00..0xE000),
        };
        for _ in 0..followers {
            self.take(|unit| range.contains(&unit))?;
        }
        Ok(Some(0))
    }

    /// To IRIS, Ctrl-Z is a character like any other. It ends only a file from DOS with nothing after it.
    fn is_at_dos_end(&mut self) -> io::Result<bool> {
        if self.form.newline != "\r\n" {
            return Ok(false);
        }
        let mut rest = Vec::new();
        let count = self.reader.by_ref().take(MOST_PADDING).read_to_end(&mut rest)?;
        self.reader.seek_relative(-(count as i64))?;
        Ok((count as u64) < MOST_PADDING && rest.iter().all(|&byte| [0, CTRL_Z].contains(&byte.into())))
    }

    /// Goes on to character `goal`, or to the end if that comes first.
    pub(super) fn skip_to(&mut self, goal: u64) -> io::Result<Place> {
        while self.place.characters < goal && self.next()?.is_some() {}
        Ok(self.place)
    }

    fn first_line_end(mut self) -> io::Result<&'static str> {
        // A text without line ends need not be read to its end at each OPEN.
        while self.place.offset < 1 << 16 && self.take(|unit| !matches!(unit, 0x0A | 0x0D))?.is_some() {}
        Ok(match (self.take(|unit| unit == 0x0D)?, self.take(|unit| unit == 0x0A)?) {
            (Some(_), Some(_)) => "\r\n",
            (Some(_), None) => "\r",
            (None, _) => "\n",
        })
    }
}
