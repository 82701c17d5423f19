//! Writes a sequential file.

use super::reader::Coding;
use crate::lines::{CTRL_Z, Encoding};
use crate::microsoft::charset::code_of;
use crate::microsoft::program::LAYOUT;
use crate::page::{Layout, Page};
use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

const BUFFER_BYTES: usize = 32 << 10;

pub(super) const FILE_PAGE: Page = Page::new(Layout { margin: 0, ..LAYOUT });

pub(super) struct Sink {
    file: File,
    coding: Coding,
    pub page: Page,
}

impl Sink {
    pub(super) fn create(path: &Path) -> io::Result<Self> {
        Ok(Self { file: File::create(path)?, coding: Coding::Unicode(Encoding::Bytes), page: FILE_PAGE })
    }

    /// Goes on in the file's own coding, and in place of a Ctrl-Z that would hide what is added.
    pub(super) fn append(path: &Path) -> io::Result<Self> {
        let mut file = File::options().read(true).write(true).create(true).truncate(false).open(path)?;
        let (coding, _) = Coding::sniff(&file)?;
        if !matches!(coding, Coding::Unicode(Encoding::Utf16 { .. })) {
            // CP/M and DOS leave the mark somewhere in the last block.
            let start = file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(super::BLOCK)))?;
            let mut tail = Vec::new();
            (&file).take(super::BLOCK).read_to_end(&mut tail)?;
            if let Some(mark) = tail.iter().position(|&byte| u16::from(byte) == CTRL_Z) {
                file.set_len(start + mark as u64)?;
            }
        }
        Ok(Self { file: File::options().append(true).open(path)?, coding, page: FILE_PAGE })
    }

    pub(super) fn is_full(&self) -> bool {
        self.page.text.len() >= BUFFER_BYTES
    }

    /// Writes what has been printed. After a failure that is dropped, so that no part is written twice.
    pub(super) fn flush(&mut self) -> io::Result<()> {
        let text = String::from_utf8_lossy(&self.page.text);
        let bytes = match self.coding {
            Coding::Unicode(encoding) => encoding.encode(&text),
            // A character that the code page lacks is kept, as UTF-8.
            Coding::CodePage => Cow::Owned(text.chars().fold(Vec::new(), |mut bytes, character| {
                match code_of(character) {
                    Some(code) => bytes.push(code),
                    None => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
                }
                bytes
            })),
        };
        let written = self.file.write_all(&bytes);
        self.page.text.clear();
        written
    }
}
