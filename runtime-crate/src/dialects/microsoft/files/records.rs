//! Random files: GET and PUT.

use super::field::{bytes_of, with_buffer};
use super::random_file::RandomFile;
use super::reader::Reader;
use super::sink::FILE_PAGE;
use super::{Stream, with_channel};
use crate::dialects::microsoft::errors::Error;
use crate::session::stop::Result;
use crate::text::page::Page;
use std::cell::RefCell;
use std::io;
use std::rc::Rc;

const LAST_RECORD: u64 = 1 << 25;

pub(super) struct Records {
    /// Other numbers may have it too.
    pub file: Rc<RefCell<RandomFile>>,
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
    pub(super) fn new(file: Rc<RefCell<RandomFile>>, number: usize, length: usize) -> Self {
        with_buffer(number, 0..length, |_| ());
        Self { file, number, length, last: 0, past_end: false, page: FILE_PAGE, position: 0 }
    }

    fn move_to(&mut self, record: u64) {
        (self.last, self.position, self.page.column, self.past_end) = (record, 0, 0, false);
    }

    fn offset(&self) -> u64 {
        (self.last - 1) * self.length as u64
    }

    fn get(&mut self) -> io::Result<()> {
        let mut record = self.file.borrow_mut().read(self.offset(), self.length)?;
        self.past_end = record.len() < self.length;
        record.resize(self.length, 0);
        with_buffer(self.number, 0..self.length, |buffer| buffer.copy_from_slice(&record));
        Ok(())
    }

    fn put(&mut self) -> io::Result<()> {
        let record = with_buffer(self.number, 0..self.length, |buffer| buffer.to_vec());
        let mut file = self.file.borrow_mut();
        file.write(self.offset(), &record)?;
        if Rc::strong_count(&self.file) > 1 {
            file.forget_reads();
        }
        Ok(())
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
        records.move_to(record);
        action(records).map_err(|error| channel.name.failure(&error))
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
