//! Writes a sequential file, or the printer's.

use super::reader::Coding;
use crate::dialects::microsoft::charset::code_of;
use crate::dialects::microsoft::program::LAYOUT;
use crate::storage::redo;
use crate::storage::survey::{self, SAMPLE_BYTES};
use crate::text::lines::{CTRL_Z, Encoding};
use crate::text::page::{Layout, Page};
use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

const BUFFER_BYTES: usize = 64 << 10;
/// A line that is longer still is saved in parts.
const LARGEST_BUFFER: usize = 1 << 20;

pub(super) const FILE_PAGE: Page = Page::new(Layout { margin: 0, ..LAYOUT });

pub(super) struct Sink {
    path: PathBuf,
    /// It is locked. `None` while the printer is free for others.
    file: Option<File>,
    coding: Coding,
    line_end: &'static str,
    pub page: Page,
}

impl Sink {
    fn new(path: &Path, file: File) -> Self {
        let coding = Coding::Unicode(Encoding::Bytes);
        Self { path: path.to_owned(), file: Some(file), coding, line_end: "\n", page: FILE_PAGE }
    }

    pub(super) fn create(path: &Path) -> io::Result<Self> {
        let file = redo::open_locked(path)?;
        if file.metadata()?.is_file() {
            file.set_len(0)?;
        }
        Ok(Self::new(path, file))
    }

    /// Goes on in the file's own coding and line ends, and in place of a Ctrl-Z that would hide what is added.
    pub(super) fn append(path: &Path) -> io::Result<Self> {
        let file = redo::open_locked(path)?;
        let length = file.metadata()?.len();
        if length == 0 {
            return Ok(Self::new(path, file));
        }
        let (coding, head) = Coding::sniff(&file)?;
        if coding == Coding::CodePage && survey::is_ebcdic(&head) {
            return Err(survey::foreign(format!("it is in EBCDIC; {}", survey::CONVERT)));
        }

        let tail_start = length.saturating_sub(SAMPLE_BYTES as u64).next_multiple_of(2);
        let mut tail = coding.encoding().units(&redo::read_at(&file, tail_start, SAMPLE_BYTES)?);
        let mark = tail.iter().position(|&unit| unit == CTRL_Z);
        let head = &head[..head.len().min(tail_start.saturating_sub(4) as usize)];
        if coding.encoding().units(head).contains(&CTRL_Z)
            || mark.is_some_and(|mark| hides_text(&tail[mark..], length))
        {
            return Err(survey::foreign("it has text after a Ctrl-Z, which appending would destroy"));
        }
        if let Some(mark) = mark {
            file.set_len(tail_start + (mark * coding.encoding().unit_bytes()) as u64)?;
            tail.truncate(mark);
        }
        Ok(Self { coding, line_end: survey::line_end_of(&tail), ..Self::new(path, file) })
    }

    pub(super) fn is_full(&self) -> bool {
        self.page.text.len() >= BUFFER_BYTES
            && (self.page.column == 0 || self.page.text.len() >= LARGEST_BUFFER)
    }

    /// Writes what has been printed. After a failure that is dropped, so that no part is written twice.
    pub(super) fn flush(&mut self) -> io::Result<()> {
        if self.page.text.is_empty() {
            return Ok(());
        }
        let bytes = self.encode(&String::from_utf8_lossy(&self.page.text));
        self.page.text.clear();

        let mut file = match &mut self.file {
            Some(file) => &*file,
            none => &*none.insert(redo::open_locked(&self.path)?),
        };
        let metadata = file.metadata()?;
        // The name may be a link to a real printer.
        if metadata.is_file() {
            redo::write_whole(file, &self.path, metadata.len(), &bytes)
        } else {
            file.write_all(&bytes)
        }
    }

    /// Lets other programs write the file until this one does again, unless a line is unfinished.
    pub(super) fn release(&mut self) {
        if self.page.column == 0
            && self.file.as_ref().is_some_and(|file| file.metadata().is_ok_and(|found| found.is_file()))
        {
            self.file = None;
        }
    }

    fn encode(&self, text: &str) -> Vec<u8> {
        let text: Cow<str> = match self.line_end {
            "\n" => text.into(),
            line_end => text.replace("\r\n", "\n").replace('\n', line_end).into(),
        };
        if let Coding::Unicode(encoding) = self.coding {
            return encoding.encode(&text).into_owned();
        }
        let mut bytes = Vec::new();
        for character in text.chars() {
            match code_of(character) {
                Some(code) => bytes.push(code),
                // A character that the code page lacks is kept, as UTF-8.
                None => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
            }
        }
        bytes
    }
}

/// Whether the `rest` of a file, from its first Ctrl-Z on, is more than the mark and its padding.
fn hides_text(rest: &[u16], file_length: u64) -> bool {
    let is_padding = rest.iter().all(|unit| matches!(*unit, CTRL_Z | 0 | 0x0A | 0x0D));
    // CP/M fills the last block with whatever was in memory.
    let is_last_block = file_length.is_multiple_of(super::BLOCK) && rest.len() as u64 <= super::BLOCK;
    !is_padding && !is_last_block
}
