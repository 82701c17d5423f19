//! Text files, which are host text however it was saved, and the printers.
//!
//! Nothing is buffered between statements, so every channel and port sees each write at once.

use super::{Address, BLOCK_BYTES, Item, Medium};
use crate::iris::errors::Error;
use crate::iris::print::{LAYOUT, put_bytes};
use crate::iris::text::{HIGH_BIT, RETURN, foreign};
use crate::page::Page;
use crate::stop::{Result, Stop};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

const CTRL_Z: u16 = 0x1A;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Encoding {
    Bytes,
    Utf16 { big_endian: bool },
}

/// A place in the text, counted in characters and in the host's bytes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
struct Place {
    characters: u64,
    offset: u64,
}

/// Decodes the host's bytes. A line end of any kind is one RETURN, and NULs are padding.
struct Scanner<'a> {
    reader: BufReader<&'a File>,
    encoding: Encoding,
    place: Place,
}

impl Scanner<'_> {
    fn width(&self) -> usize {
        if self.encoding == Encoding::Bytes { 1 } else { 2 }
    }

    /// Takes the next code unit if it is `wanted`. UTF-16 is read in whole units, as buffers are even.
    fn take(&mut self, wanted: impl FnOnce(u16) -> bool) -> io::Result<Option<u16>> {
        let unit = match (self.encoding, self.reader.fill_buf()?) {
            (Encoding::Bytes, &[byte, ..]) => Some(byte.into()),
            (Encoding::Utf16 { big_endian: true }, &[a, b, ..]) => Some(u16::from_be_bytes([a, b])),
            (Encoding::Utf16 { big_endian: false }, &[a, b, ..]) => Some(u16::from_le_bytes([a, b])),
            _ => None,
        };
        let unit = unit.filter(|&unit| wanted(unit));
        if unit.is_some() {
            self.reader.consume(self.width());
            self.place.offset += self.width() as u64;
        }
        Ok(unit)
    }

    /// The next character, which is a zero byte if IRIS does not have it.
    fn next(&mut self) -> io::Result<Option<u8>> {
        let before = self.place;
        while self.take(|unit| unit == 0)?.is_some() {}
        let Some(unit) = self.take(|unit| unit != CTRL_Z)? else {
            self.place = before;
            return Ok(None);
        };
        self.place.characters += 1;
        let (followers, range) = match (unit, self.encoding) {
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

    /// Goes on to character `goal`, or to the end if that comes first.
    fn skip_to(&mut self, goal: u64) -> io::Result<Place> {
        while self.place.characters < goal && self.next()?.is_some() {}
        Ok(self.place)
    }
}

#[derive(Debug)]
pub(super) struct TextFile {
    file: File,
    path: PathBuf,
    encoding: Encoding,
    newline: &'static [u8],
    /// Where the text starts, after any byte-order mark.
    start: Place,
    place: Place,
    /// Whether each byte is one character, once that has been looked into.
    plain: Option<bool>,
    /// Record -2 reads through the ends of lines.
    by_lines: bool,
    is_printer: bool,
    is_writable: bool,
    pub column: usize,
}

impl TextFile {
    fn of(file: File, path: &Path) -> Self {
        Self {
            file,
            path: path.to_owned(),
            encoding: Encoding::Bytes,
            newline: b"\n",
            start: Place::default(),
            place: Place::default(),
            plain: None,
            by_lines: true,
            is_printer: false,
            is_writable: true,
            column: 0,
        }
    }

    /// The empty file `draft`, which is going to be `path`.
    pub(super) fn new(draft: &Path, path: &Path) -> Result<Self> {
        Ok(Self { path: path.to_owned(), ..Self::open(draft)? })
    }

    pub(super) fn printer(path: &Path) -> Result<Self> {
        let file = crate::folder::make_parents(path)
            .and_then(|()| File::options().append(true).create(true).open(path));
        let file = file.map_err(|error| Error::of_host(path.display(), &error))?;
        Ok(Self { is_printer: true, ..Self::of(file, path) })
    }

    pub(super) fn open(path: &Path) -> Result<Self> {
        let open = || {
            let mut text = match File::options().read(true).write(true).open(path) {
                Ok(file) => Self::of(file, path),
                Err(_) => Self { is_writable: false, ..Self::of(File::open(path)?, path) },
            };
            let mut head = Vec::new();
            (&text.file).take(4096).read_to_end(&mut head)?;
            (text.encoding, text.start.offset) = match head[..] {
                [0xEF, 0xBB, 0xBF, ..] => (Encoding::Bytes, 3),
                [0xFF, 0xFE, ..] => (Encoding::Utf16 { big_endian: false }, 2),
                [0xFE, 0xFF, ..] => (Encoding::Utf16 { big_endian: true }, 2),
                _ => (Encoding::Bytes, 0),
            };
            // New lines end as the first one does.
            let mut units =
                head.into_iter().filter(|&byte| byte != 0).skip_while(|byte| !b"\r\n".contains(byte));
            text.newline = match (units.next(), units.next()) {
                (Some(b'\r'), Some(b'\n')) => b"\r\n",
                (Some(b'\r'), _) => b"\r",
                _ => b"\n",
            };
            text.place = text.start;
            Ok(text)
        };
        open().map_err(|error| Error::of_host(path.display(), &error))
    }

    /// Lets the rest of the present statement read through the ends of lines.
    pub(super) fn ignore_lines(&mut self) {
        self.by_lines = false;
    }

    fn failure(&self, error: &io::Error) -> Stop {
        Error::of_host(self.path.display(), error)
    }

    fn scan(&self, place: Place, buffer: usize) -> io::Result<Scanner<'_>> {
        (&self.file).seek(SeekFrom::Start(place.offset))?;
        let reader = BufReader::with_capacity(buffer, &self.file);
        Ok(Scanner { reader, encoding: self.encoding, place })
    }

    /// The place of character `goal`, or the end of the text if that comes first.
    fn find(&mut self, goal: u64) -> io::Result<Place> {
        let length = self.file.metadata()?.len();
        if self.plain.is_none() {
            self.plain = Some(self.scan(self.start, 8192)?.skip_to(u64::MAX)?.characters == length);
        }
        if self.plain == Some(true) {
            return Ok(Place { characters: goal.min(length), offset: goal.min(length) });
        }
        self.scan(if goal >= self.place.characters { self.place } else { self.start }, 8192)?.skip_to(goal)
    }

    /// Writes ASCII in which RETURN is `\r`, after which the line is at `column`.
    pub(super) fn put(&mut self, ascii: &[u8], column: usize) -> Result {
        if !self.is_writable {
            return Err(self.failure(&io::ErrorKind::PermissionDenied.into()));
        }
        self.splice(ascii).map_err(|error| self.failure(&error))?;
        self.column = column;
        Ok(())
    }

    fn encode(&self, ascii: &[u8]) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(ascii.len() + 1);
        for byte in ascii {
            for &byte in if *byte == b'\r' { self.newline } else { std::slice::from_ref(byte) } {
                match self.encoding {
                    Encoding::Bytes => bytes.push(byte),
                    Encoding::Utf16 { big_endian } => {
                        bytes.extend(if big_endian { [0, byte] } else { [byte, 0] })
                    }
                }
            }
        }
        bytes
    }

    /// Overwrites as many characters as it writes, whatever their width on the host.
    fn splice(&mut self, ascii: &[u8]) -> io::Result<()> {
        let mut bytes = self.encode(ascii);
        let after = Place {
            characters: self.place.characters + ascii.len() as u64,
            offset: self.place.offset + bytes.len() as u64,
        };
        let length = self.file.seek(SeekFrom::End(0))?;
        if self.is_printer || self.place.offset >= length {
            self.append(&bytes, length)?;
        } else {
            let replaced = self.scan(self.place, 512)?.skip_to(after.characters)?;
            let shifts = replaced.offset != after.offset;
            if shifts {
                self.file.seek(SeekFrom::Start(replaced.offset))?;
                self.file.read_to_end(&mut bytes)?;
            }
            // What needs new space goes first, so that a full disk leaves the old text as it was.
            let (inside, beyond) = bytes.split_at(bytes.len().min((length - self.place.offset) as usize));
            self.file.seek(SeekFrom::Start(length))?;
            self.append(beyond, length)?;
            self.file.seek(SeekFrom::Start(self.place.offset))?;
            self.file.write_all(inside)?;
            if shifts {
                self.file.set_len(self.place.offset + bytes.len() as u64)?;
            }
        }
        if after.offset != after.characters {
            self.plain = Some(false);
        }
        self.place = after;
        Ok(())
    }

    fn append(&mut self, bytes: &[u8], length: u64) -> io::Result<()> {
        // If even shortening fails, the write's own error is the one to report.
        self.file.write_all(bytes).inspect_err(|_| _ = self.file.set_len(length))
    }
}

impl Medium for TextFile {
    fn address(&mut self, Address { record, item, .. }: Address) -> Result {
        self.by_lines = record != -2;
        if record < -2 {
            return Err(Error::IllegalRecord.into());
        } else if record < 0 || self.is_printer {
            return Ok(());
        }
        let item = u64::try_from(item).map_err(|_| Error::IllegalItem)?;
        let goal = (record as u64).saturating_mul(BLOCK_BYTES).saturating_add(item);
        let place = self.find(goal).map_err(|error| self.failure(&error))?;
        self.place = Some(place).filter(|place| place.characters == goal).ok_or(Error::NotWritten)?;
        Ok(())
    }

    fn read_text(&mut self, size: usize, _: usize) -> Result<Option<Vec<u8>>> {
        if self.is_printer {
            return Err(Error::Protected.with("a printer cannot be read"));
        }
        let read = || {
            let (mut scanner, mut bytes) = (self.scan(self.place, 512)?, Vec::new());
            while bytes.len() < size && !(self.by_lines && bytes.last() == Some(&RETURN)) {
                let Some(byte) = scanner.next()? else { break };
                bytes.push(if byte == 0 { foreign() } else { byte });
            }
            Ok((scanner.place, bytes))
        };
        let (place, bytes) = read().map_err(|error| self.failure(&error))?;
        self.place = place;
        Ok(Some(bytes))
    }

    fn write(&mut self, items: &[Item]) -> Result {
        let mut page = Page { column: self.column, ..Page::new(LAYOUT) };
        for item in items {
            let Item::Text { bytes, .. } = item else { return Err(Error::TypesDiffer.into()) };
            put_bytes(&mut page, bytes.iter().copied(), b'\r');
        }
        self.put(&page.text, page.column)
    }

    fn characteristic(&mut self, which: i64) -> Result<i64> {
        Ok(match which {
            0 if self.is_printer => 0,
            0 => self.find(u64::MAX).map_err(|error| self.failure(&error))?.characters.div_ceil(BLOCK_BYTES),
            1 => self.place.characters / BLOCK_BYTES,
            _ => BLOCK_BYTES / 2,
        } as i64)
    }
}
