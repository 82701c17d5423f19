//! Random files: GET and PUT.

use super::field::{bytes_of, with_buffer};
use super::reader::Reader;
use super::sink::FILE_PAGE;
use super::{Stream, with_channel};
use crate::microsoft::errors::Error;
use crate::page::Page;
use crate::stop::Result;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::Path;

const LAST_RECORD: u64 = 1 << 25;

pub(super) struct Records {
    file: File,
    is_writable: bool,
    number: usize,
    pub length: usize,
    /// The record that was used last.
    pub last: u64,
    pub past_end: bool,
    /// What PRINT# is adding to the record.
    pub page: Page,
    /// Where in the record PRINT# and INPUT# go on.
    position: usize,
}

impl Records {
    pub(super) fn open(path: &Path, number: usize, length: usize) -> io::Result<Self> {
        let (file, is_writable) =
            match File::options().read(true).write(true).create(true).truncate(false).open(path) {
                Ok(file) => (file, true),
                Err(error) => (File::open(path).map_err(|_| error)?, false),
            };
        with_buffer(number, 0..length, |_| ());
        Ok(Self { file, is_writable, number, length, last: 0, past_end: false, page: FILE_PAGE, position: 0 })
    }

    fn seek(&mut self, record: u64) -> io::Result<()> {
        (self.last, self.position, self.page.column, self.past_end) = (record, 0, 0, false);
        self.file.seek(SeekFrom::Start((record - 1) * self.length as u64)).map(drop)
    }

    fn get(&mut self) -> io::Result<()> {
        with_buffer(self.number, 0..self.length, |mut rest| {
            rest.fill(0);
            while !rest.is_empty() && !self.past_end {
                let count = self.file.read(rest)?;
                self.past_end = count == 0;
                rest = &mut rest[count..];
            }
            Ok(())
        })
    }

    fn put(&mut self) -> io::Result<()> {
        if !self.is_writable {
            return Err(ErrorKind::PermissionDenied.into());
        }
        with_buffer(self.number, 0..self.length, |record| self.file.write_all(record))
    }

    /// Moves what has been printed into the record. A line ends in CR LF there, as in old data files.
    pub(super) fn printed(&mut self) -> Result {
        let text = String::from_utf8_lossy(&self.page.text).replace('\n', "\r\n");
        self.page.text.clear();
        let bytes = bytes_of(&text)?;
        let place = self.position..self.position + bytes.len();
        if place.end > self.length {
            return Err(Error::FieldOverflow.into());
        }
        self.position = place.end;
        with_buffer(self.number, place, |part| part.copy_from_slice(&bytes));
        Ok(())
    }

    /// Lets `scan` read on in the record.
    pub(super) fn read<T>(&mut self, scan: impl FnOnce(&mut Reader) -> T) -> T {
        let mut reader =
            Reader::of_bytes(with_buffer(self.number, self.position..self.length, |rest| rest.to_vec()));
        let outcome = scan(&mut reader);
        self.position += reader.taken as usize;
        outcome
    }
}

fn transfer(channel: i64, record: Option<i64>, action: fn(&mut Records) -> io::Result<()>) -> Result {
    with_channel(channel, |channel| {
        let Stream::Random(records) = &mut channel.stream else { return Err(Error::BadFileMode.into()) };
        let record = record.map_or(records.last + 1, i64::cast_unsigned);
        if !(1..=LAST_RECORD).contains(&record) {
            return Err(Error::BadRecordNumber.into());
        }
        records.seek(record).and_then(|()| action(records)).map_err(|error| channel.name.failure(&error))
    })
}

/// GET. What lies beyond the end of the file reads as zero bytes.
pub fn get(channel: i64, record: i64) -> Result {
    transfer(channel, Some(record), Records::get)
}

/// GET without a record number.
pub fn get_next(channel: i64) -> Result {
    transfer(channel, None, Records::get)
}

/// PUT.
pub fn put(channel: i64, record: i64) -> Result {
    transfer(channel, Some(record), Records::put)
}

/// PUT without a record number.
pub fn put_next(channel: i64) -> Result {
    transfer(channel, None, Records::put)
}
