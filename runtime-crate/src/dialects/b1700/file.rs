//! A disk file: its mode, its pointer, and the line that is being written.

use super::LAYOUT;
use super::Number;
use super::errors;
use super::names::Name;
use super::scan::Scan;
use crate::session::fault::Fault;
use crate::session::stop::{Result, Stop};
use crate::storage::records::Records;
use crate::storage::store::Store;
use crate::storage::text_file::TextFile;
use crate::storage::text_style::TextRules;
use crate::text::page::Page;
use std::io;

/// The widest margin, with a line number and its blank. No statement writes a control code.
const TEXT: TextRules = TextRules { longest_line: 164, has_control_z: false };

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Transfer {
    Read,
    Input,
    Write,
    Print,
}

pub(super) struct File {
    pub name: Name,
    /// Opened at the first use, so that merely naming a file is harmless.
    records: Option<Records>,
    pub delimiter: char,
    pub page: Page,
    pub is_writing: bool,
    last: Option<Transfer>,
    /// Whether the last read found too few items.
    pub ran_short: bool,
    /// LIN.
    pub line_number: i64,
    /// In read mode, the whole lines before the pointer.
    passed: u64,
    /// The line that the pointer is in the middle of.
    current: Option<Scan>,
    /// The number for the next line that WRITE ends, or is writing.
    next_number: i64,
    /// Whether WRITE began the unfinished line.
    is_numbered: bool,
    has_printed: bool,
}

fn open(name: &Name, will_create: bool) -> io::Result<Records> {
    let store = Store::open(name.path(will_create)?)?;
    TextFile::new(store, TEXT).map(Records::new)
}

impl File {
    pub(super) fn new(name: Name) -> Self {
        Self {
            name,
            records: None,
            delimiter: ',',
            page: Page::new(LAYOUT),
            is_writing: false,
            last: None,
            ran_short: false,
            line_number: 0,
            passed: 0,
            current: None,
            next_number: 100,
            is_numbered: false,
            has_printed: false,
        }
    }

    fn fault(&self, fault: Fault) -> Stop {
        fault.because(format_args!("the file is {}", self.name.written)).into()
    }

    fn with_records<T>(&mut self, action: impl FnOnce(&mut Records) -> io::Result<T>) -> Result<T> {
        let records = match &mut self.records {
            Some(records) => Ok(records),
            none => open(&self.name, self.is_writing).map(|records| none.insert(records)),
        };
        let failure = |error| errors::TRANSFER.because(format_args!("{}: {error}", self.name.written)).into();
        records.and_then(action).map_err(failure)
    }

    fn line(&mut self, index: u64) -> Result<Option<Scan>> {
        if self.with_records(|records| Ok(records.text.store.is_missing()))? {
            return Err(self.fault(errors::NOT_FOUND));
        }
        Ok(self.with_records(|records| records.get(index))?.map(|line| Scan { line, at: 0 }))
    }

    pub(super) fn begin(&mut self, transfer: Transfer) -> Result {
        match (transfer, self.is_writing) {
            (Transfer::Read | Transfer::Input, true) => return Err(self.fault(errors::READ_MODE)),
            (Transfer::Write | Transfer::Print, false) => return Err(self.fault(errors::WRITE_MODE)),
            (Transfer::Write, _) if self.has_printed => return Err(self.fault(errors::WRITE_AFTER_PRINT)),
            _ => {}
        }
        self.has_printed |= transfer == Transfer::Print;
        self.last = Some(transfer);
        Ok(())
    }

    /// The next number, or 0 past the end. READ skips line numbers, and INPUT does not.
    pub(super) fn number(&mut self, numbered: bool) -> Result<Number> {
        loop {
            let scan = if self.current.is_some() { self.current.take() } else { self.line(self.passed)? };
            self.ran_short = scan.is_none();
            let Some(mut scan) = scan else { return Ok(0.0) };
            if numbered {
                scan.skip_line_number();
            }
            let value = scan
                .number(self.delimiter, format_args!("line {} of {}", self.passed + 1, self.name.written))?;
            if numbered && value.is_some() {
                self.line_number = scan.line_number().0.unwrap_or(0);
            }
            if scan.has_item(self.delimiter) {
                self.current = Some(scan);
            } else {
                self.passed += 1;
            }
            if let Some(value) = value {
                return Ok(value);
            }
        }
    }

    /// Drops the rest of a line that has been begun.
    pub(super) fn finish_line(&mut self) {
        self.passed += u64::from(self.current.take().is_some());
    }

    pub(super) fn has_more(&mut self) -> Result<bool> {
        if self.is_writing || self.current.as_ref().is_some_and(|scan| scan.has_item(self.delimiter)) {
            return Ok(true);
        }
        let mut index = self.passed + u64::from(self.current.is_some());
        while let Some(mut scan) = self.line(index)? {
            if self.last == Some(Transfer::Read) {
                scan.skip_line_number();
            }
            if scan.has_item(self.delimiter) {
                return Ok(true);
            }
            index += 1;
        }
        Ok(false)
    }

    /// Prints on the page, and adds the lines that this ends to the file.
    pub(super) fn put(&mut self, numbered: bool, print: impl FnOnce(&mut Page)) -> Result {
        if self.page.column == 0 {
            self.is_numbered = numbered;
        }
        print(&mut self.page);
        while let Some(mut line) = self.page.take_line() {
            if std::mem::replace(&mut self.is_numbered, numbered) {
                line = format!("{:05} {line}", self.next_number);
                self.next_number = self.next_number.saturating_add(10);
            }
            self.with_records(|records| records.push(&line))?;
        }
        Ok(())
    }

    /// Notes that WRITE has put an item on the unfinished line.
    pub(super) fn note_item(&mut self) {
        self.line_number = self.next_number;
    }

    fn change_mode(&mut self, is_writing: bool) -> Result {
        self.put(false, Page::end_open_line)?;
        (self.is_writing, self.ran_short) = (is_writing, false);
        Ok(())
    }

    pub(super) fn scratch(&mut self) -> Result {
        self.page = Page::new(self.page.layout);
        self.change_mode(true)?;
        self.with_records(Records::clear)?;
        (self.last, self.current, self.has_printed) = (None, None, false);
        (self.line_number, self.next_number) = (0, 100);
        Ok(())
    }

    pub(super) fn append(&mut self) -> Result {
        self.change_mode(true)?;
        let count = self.with_records(|records| records.text.lock().and_then(|()| records.count()))?;

        let mut last_number = None;
        for index in (0..count).rev() {
            if let Some(scan) = self.line(index)?.filter(|scan| !scan.line.trim().is_empty()) {
                last_number = scan.line_number().0;
                break;
            }
        }
        (self.current, self.next_number) =
            (None, last_number.map_or(100, |number| number.saturating_add(10)));
        Ok(())
    }

    pub(super) fn restore(&mut self) -> Result {
        self.change_mode(false)?;
        (self.passed, self.current, self.line_number) = (0, None, 0);
        Ok(())
    }

    pub(super) fn backspace(&mut self) -> Result {
        let was_writing = self.is_writing;
        self.change_mode(false)?;
        if was_writing {
            self.passed = self.with_records(Records::count)?;
        }
        let has_lines = self.line(0)?.is_some();
        let moved = match self.last {
            Some(Transfer::Input | Transfer::Print) => self.back_a_line(),
            _ => self.back_an_item()?,
        };
        if !moved {
            (self.passed, self.current) = (has_lines.into(), None);
        }
        Ok(())
    }

    fn back_a_line(&mut self) -> bool {
        self.current.take().is_some()
            || self.passed.checked_sub(1).map(|before| self.passed = before).is_some()
    }

    fn back_an_item(&mut self) -> Result<bool> {
        let mut limit = self.current.take().map_or(0, |scan| scan.at);
        for index in (0..=self.passed).rev() {
            if let Some(mut scan) = self.line(index)? {
                scan.skip_line_number();
                // The pointer stands at the line's start or just past an item's delimiter.
                let (mut before, mut place) = (None, 0);
                while place < limit && scan.skip_item(self.delimiter) {
                    (before, place) = (Some(place), scan.at);
                }
                if let Some(at) = before {
                    (self.passed, self.current) = (index, (at > 0).then_some(Scan { at, ..scan }));
                    return Ok(true);
                }
            }
            limit = usize::MAX;
        }
        Ok(false)
    }

    /// HPS. A line's number and the blank after it do not count.
    pub(super) fn position(&self) -> usize {
        let Some(scan) = &self.current else { return self.page.column };
        let passed = &scan.line[scan.line_number().1.min(scan.at)..scan.at];
        passed.chars().count() - usize::from(scan.line_number().1 > 0 && passed.starts_with(' '))
    }

    /// VPS.
    pub(super) fn lines_before(&mut self) -> Result<u64> {
        if self.is_writing { self.with_records(Records::count) } else { Ok(self.passed) }
    }

    /// Leaves in the file what closing it now would.
    pub(super) fn save(&mut self) -> Result {
        if self.records.is_none() {
            return Ok(());
        }
        let mut unfinished = String::new();
        if self.page.column > 0 {
            let number = if self.is_numbered { format!("{:05} ", self.next_number) } else { String::new() };
            unfinished = format!("{number}{}\n", String::from_utf8_lossy(&self.page.text));
        }
        self.with_records(|records| records.text.flush(&unfinished))
    }

    pub(super) fn close(&mut self) -> Result {
        let ended = self.change_mode(false);
        ended.and(self.save())
    }
}
