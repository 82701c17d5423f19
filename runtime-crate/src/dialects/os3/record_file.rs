//! Converts between a mainframe's files of records and the text files of translated programs.

use crate::storage::catalog::Catalog;
use crate::storage::store::Store;
use crate::storage::survey::foreign;
use crate::storage::text_file::TextFile;
use crate::storage::text_style::TextRules;
use crate::storage::{drafts, lock};
use crate::text::ebcdic;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::num::NonZeroUsize;
use std::path::Path;

/// EBCDIC's own line end, NL, as code page 037 reads it.
const NEXT_LINE: char = '\u{85}';

/// What the bytes of a record stand for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Code {
    /// Code page 037.
    Ebcdic,
    /// ASCII, and Latin-1 beyond it.
    Ascii,
}

/// How a file of records is laid out.
#[derive(Debug, Clone, Copy)]
pub struct RecordFormat {
    /// The character code.
    pub code: Code,
    /// `None` for records that have line ends instead.
    pub record_size: Option<NonZeroUsize>,
}

impl Code {
    fn character(self, byte: u8) -> char {
        match self {
            Self::Ebcdic => ebcdic::character(byte),
            Self::Ascii => byte.into(),
        }
    }

    fn byte(self, character: char) -> Option<u8> {
        match self {
            Self::Ebcdic => ebcdic::code(character),
            Self::Ascii => u8::try_from(character).ok(),
        }
    }
}

impl RecordFormat {
    /// The next record with its padding. `None` is the end of the file.
    fn read(self, source: &mut impl BufRead, number: u64) -> io::Result<Option<String>> {
        let Some(size) = self.record_size.map(NonZeroUsize::get) else { return self.read_line(source) };
        let mut bytes = Vec::new();
        match source.take(size as u64).read_to_end(&mut bytes)? {
            0 => Ok(None),
            found if found == size => Ok(Some(bytes.iter().map(|&byte| self.code.character(byte)).collect())),
            found => Err(foreign(format!(
                "record {number} has only {found} of {size} bytes; is that the record size?"
            ))),
        }
    }

    fn read_line(self, source: &mut impl BufRead) -> io::Result<Option<String>> {
        let mut line = String::new();
        for byte in source.bytes() {
            match self.code.character(byte?) {
                '\n' | NEXT_LINE => return Ok(Some(line.trim_end_matches('\r').to_owned())),
                character => line.push(character),
            }
        }
        if line.len() > super::contents::WIDEST_MARGIN {
            return Err(foreign("its records have no line ends, so give their size"));
        }
        Ok((!line.is_empty()).then_some(line))
    }

    fn encode(self, line: &str, number: u64) -> io::Result<Vec<u8>> {
        let line = line.trim_end_matches(' ');
        let width = line.chars().count();
        let record = match self.record_size.map(NonZeroUsize::get) {
            Some(size) if width > size => {
                return Err(foreign(format!(
                    "line {number} has {width} characters, and a record holds {size}"
                )));
            }
            Some(size) => line.to_owned() + &" ".repeat(size - width),
            None if self.code == Code::Ebcdic => format!("{line}{NEXT_LINE}"),
            None => format!("{line}\n"),
        };
        let lacking = |character| foreign(format!("line {number} has {character:?}, which the code lacks"));
        record.chars().map(|character| self.code.byte(character).ok_or_else(|| lacking(character))).collect()
    }
}

/// A control code is a sign of packed or binary numbers, or of the wrong code, and no line can hold it.
fn refuse_control_codes(record: &str, code: Code, number: u64) -> io::Result<()> {
    let is_foreign = |character: &char| character.is_control() && *character != '\t';
    let Some((column, character)) = (1..).zip(record.chars()).find(|(_, character)| is_foreign(character))
    else {
        return Ok(());
    };
    let byte = code.byte(character).unwrap_or_default();
    Err(foreign(format!(
        "record {number} has the control code {byte:02X} in column {column}: it is not text in this code and layout"
    )))
}

/// Replaces `path` when no translated program is writing it.
fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let _unwritten = lock::wait_for_writer(path)?;
    drafts::replace(path, write).map(drop)
}

/// Writes the records of `records` as the lines of `text`, and counts them. The two may be one file.
pub fn import(records: &Path, text: &Path, format: RecordFormat) -> io::Result<u64> {
    let (mut source, mut count) = (BufReader::new(File::open(records)?), 0);
    replace(text, |target| {
        while let Some(record) = format.read(&mut source, count + 1)? {
            count += 1;
            let record = record.trim_end_matches([' ', '\0']);
            refuse_control_codes(record, format.code, count)?;
            writeln!(target, "{record}")?;
        }
        Ok(())
    })?;

    if let Some(size) = format.record_size {
        let text = std::path::absolute(text)?;
        let mut catalog = Catalog::new(text.parent().unwrap_or(&text).to_owned());
        catalog.read_on().and_then(|()| catalog.set_record_size(&text, size.get()))?;
    }
    Ok(count)
}

/// Writes the lines of `text` as the records of `records`, and counts them. The two may be one file.
pub fn export(text: &Path, records: &Path, format: RecordFormat) -> io::Result<u64> {
    text.metadata()?;
    let rules = TextRules { longest_line: super::contents::WIDEST_MARGIN, has_control_z: false };
    let mut source = TextFile::new(Store::open(text.to_owned())?, rules)?;

    let (mut offset, mut count) = (0, 0);
    replace(records, |target| {
        while let Some((line, next)) = source.line_at(offset)? {
            (offset, count) = (next, count + 1);
            target.write_all(&format.encode(&line, count)?)?;
        }
        Ok(())
    })?;
    Ok(count)
}
