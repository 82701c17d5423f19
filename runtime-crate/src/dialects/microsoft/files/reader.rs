//! Reads a sequential file a character at a time.
//!
//! INPUT$ must see every byte, NUL and CR too, so this cannot go by lines.

use crate::dialects::microsoft::charset::character;
use crate::text::lines::{CTRL_Z, Encoding};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

const CHUNK: u64 = 64 << 10;

/// How a file holds its characters.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Coding {
    Unicode(Encoding),
    /// What is not UTF-8 comes from DOS.
    CodePage,
}

impl Coding {
    /// Reads the start of a file to find its coding, and gives it back without any byte-order mark.
    pub(super) fn sniff(mut file: &File) -> io::Result<(Self, Vec<u8>)> {
        let mut head = Vec::new();
        // A pipe cannot be rewound, and need not be.
        let _ = file.rewind();
        file.take(CHUNK).read_to_end(&mut head)?;
        let (encoding, mark) = Encoding::detect(&head);
        let is_cut = head.len() as u64 == CHUNK;
        let is_utf8 =
            std::str::from_utf8(&head).err().is_none_or(|error| is_cut && error.error_len().is_none());
        head.drain(..mark);
        Ok((if mark > 0 || is_utf8 { Self::Unicode(encoding) } else { Self::CodePage }, head))
    }

    pub(super) fn encoding(self) -> Encoding {
        match self {
            Self::Unicode(encoding) => encoding,
            Self::CodePage => Encoding::Bytes,
        }
    }

    /// How many of `bytes` are sure not to end in the middle of a character.
    fn whole_characters(self, bytes: &[u8]) -> usize {
        match self {
            Self::CodePage => bytes.len(),
            Self::Unicode(Encoding::Bytes) => {
                bytes.len() - bytes.utf8_chunks().last().map_or(0, |chunk| chunk.invalid().len())
            }
            Self::Unicode(Encoding::Utf16 { big_endian }) => {
                let even = bytes.len() & !1;
                let high_byte = even.checked_sub(1 + usize::from(big_endian)).map(|at| bytes[at]);
                if matches!(high_byte, Some(0xD8..=0xDB)) { even - 2 } else { even }
            }
        }
    }

    fn decode(self, bytes: &[u8], text: &mut Vec<char>) {
        match self {
            Self::CodePage => text.extend(bytes.iter().copied().map(character)),
            Self::Unicode(Encoding::Bytes) => bytes.utf8_chunks().for_each(|chunk| {
                text.extend(chunk.valid().chars());
                Self::CodePage.decode(chunk.invalid(), text);
            }),
            Self::Unicode(encoding) => {
                let units = encoding.units(bytes);
                text.extend(
                    char::decode_utf16(units).map(|unit| unit.unwrap_or(char::REPLACEMENT_CHARACTER)),
                );
            }
        }
    }
}

/// Whether a file that starts with `head` has CR LF and a closing Ctrl-Z, which we do not write.
fn is_from_dos(mut file: &File, head: &[u8]) -> io::Result<bool> {
    if !head.windows(2).any(|pair| pair == b"\r\n") {
        return Ok(false);
    }
    if (head.len() as u64) < CHUNK || !file.metadata()?.is_file() {
        return Ok(head.last().is_some_and(|&last| u16::from(last) == CTRL_Z));
    }

    let (after_head, mut last) = (file.stream_position()?, [0]);
    file.seek(SeekFrom::End(-1))?;
    file.read_exact(&mut last)?;
    file.seek(SeekFrom::Start(after_head))?;
    Ok(u16::from(last[0]) == CTRL_Z)
}

pub(super) struct Reader {
    /// `None` once it has been read to its end.
    file: Option<File>,
    coding: Coding,
    undecoded: Vec<u8>,
    text: Vec<char>,
    at: usize,
    /// How many characters have been read.
    pub taken: u64,
    /// Whether GW-BASIC or DOS wrote the file, so that only CR ends a line.
    pub is_from_dos: bool,
}

impl Reader {
    pub(super) fn open(path: &Path) -> io::Result<Self> {
        crate::storage::redo::repair(path)?;
        let file = File::open(path)?;
        let (coding, head) = Coding::sniff(&file)?;
        let is_from_dos = coding.encoding() == Encoding::Bytes && is_from_dos(&file, &head)?;
        Ok(Self { file: Some(file), coding, is_from_dos, ..Self::of_bytes(head) })
    }

    pub(super) fn of_bytes(undecoded: Vec<u8>) -> Self {
        Self {
            file: None,
            coding: Coding::CodePage,
            undecoded,
            text: Vec::new(),
            at: 0,
            taken: 0,
            is_from_dos: false,
        }
    }

    pub(super) fn of_text(text: &str) -> Self {
        Self { text: text.chars().collect(), ..Self::of_bytes(Vec::new()) }
    }

    #[cold]
    fn refill(&mut self) -> io::Result<()> {
        self.text.clear();
        self.at = 0;
        if let Some(file) = &self.file
            && (file.take(CHUNK).read_to_end(&mut self.undecoded)? as u64) < CHUNK
        {
            self.file = None;
        }
        let bytes = &mut self.undecoded;
        let end = if self.file.is_some() { self.coding.whole_characters(bytes) } else { bytes.len() };
        self.coding.decode(bytes.drain(..end).as_slice(), &mut self.text);
        Ok(())
    }

    /// The next character, which stays unread. Ctrl-Z ends the text.
    #[inline]
    pub(super) fn peek(&mut self) -> io::Result<Option<char>> {
        if self.at == self.text.len() {
            self.refill()?;
        }
        Ok(self.text.get(self.at).copied().filter(|&next| u32::from(next) != u32::from(CTRL_Z)))
    }

    /// Reads the next character if it is `wanted`.
    #[inline]
    pub(super) fn next_if(&mut self, wanted: impl Fn(char) -> bool) -> io::Result<Option<char>> {
        let next = self.peek()?.filter(|&next| wanted(next));
        self.at += usize::from(next.is_some());
        self.taken += u64::from(next.is_some());
        Ok(next)
    }
}
