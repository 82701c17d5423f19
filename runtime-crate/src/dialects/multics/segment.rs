//! The contents of a file: text, or the random format of docs/formats/multics-random-files.md.

use super::errors::TRANSFER;
use super::extended::Extended;
use super::precision::Precision;
use super::range::Honeywell;
use crate::io::channels::{Handle, OpenFiles};
use crate::number::range::Limits;
use crate::session::run::state;
use crate::session::stop::Result;
use crate::storage::store::Store;
use crate::storage::text_file::TextFile;
use crate::storage::text_style::{TextRules, TextStyle};
use std::io::{self, ErrorKind, Read};
use std::path::Path;

const SIGNATURE: &[u8; 8] = b"\x89MBRF\r\n\x1a";
const VERSION: u8 = 1;
const HEADER_BYTES: u64 = 16;
pub(super) const WIDEST_MARGIN: usize = 4095;
/// With a margin of 0 a line has no limit, and a string may hold any character.
const TEXT: TextRules = TextRules { longest_line: usize::MAX, has_control_z: true };

/// What a file that is not empty holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Text = 0,
    Single = 1,
    Extended = 2,
    Strings = 3,
}

impl Kind {
    pub(super) fn numbers<N: Precision>() -> Self {
        if N::IS_EXTENDED { Self::Extended } else { Self::Single }
    }

    pub(super) fn is_numeric(self) -> bool {
        matches!(self, Self::Single | Self::Extended)
    }

    pub(super) fn default_margin(self) -> usize {
        match self {
            Self::Text => 75,
            Self::Single | Self::Extended => 1,
            Self::Strings => 10,
        }
    }
}

pub(super) struct Segment {
    pub text: TextFile,
    /// The kind and margin in a random file's header.
    random: Option<(Kind, usize)>,
    record: Vec<u8>,
}

pub(super) fn open(path: &Path) -> io::Result<Handle<Segment>> {
    state::<OpenFiles<Segment>>().open(path, || Segment::open(path))
}

/// Does `action` to every open file but one that a statement is in the middle of.
fn for_each_open(action: fn(&mut Segment) -> io::Result<()>) -> Result {
    for (path, segment) in state::<OpenFiles<Segment>>().all() {
        if let Ok(mut segment) = segment.try_borrow_mut() {
            action(&mut segment)
                .map_err(|error| TRANSFER.because(format_args!("{}: {error}", path.display())))?;
        }
    }
    Ok(())
}

pub(super) fn save_all() -> Result {
    for_each_open(|segment| segment.text.flush(""))
}

/// Lets the process that `run` starts use the open files, and then sees what it has written.
pub(super) fn lend_all<T>(run: impl FnOnce() -> Result<T>) -> Result<T> {
    for_each_open(|segment| segment.text.store.unlock())?;
    let outcome = run()?;
    for_each_open(Segment::refresh)?;
    Ok(outcome)
}

fn invalid(problem: impl Into<String>) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, problem.into())
}

fn header(kind: Kind, margin: usize) -> Vec<u8> {
    [SIGNATURE.as_slice(), &[VERSION, kind as u8], &(margin as u16).to_le_bytes(), &[0; 4]].concat()
}

fn parse_header(head: &[u8]) -> io::Result<(Kind, usize)> {
    match head[SIGNATURE.len()..] {
        [VERSION, 1, 1, 0, 0, 0, 0, 0, ..] => Ok((Kind::Single, 1)),
        [VERSION, 2, 1, 0, 0, 0, 0, 0, ..] => Ok((Kind::Extended, 1)),
        [VERSION, 3, low, high @ 0..16, 0, 0, 0, 0, ..] => {
            Ok((Kind::Strings, u16::from_le_bytes([low, high]).into()))
        }
        [version, ..] if version > VERSION => {
            Err(invalid(format!("it has version {version} of the random format, and we know only {VERSION}")))
        }
        _ => Err(invalid("its header is damaged")),
    }
}

fn encode_number<N: Precision>(value: N, record: &mut Vec<u8>) {
    let value = value.stored();
    record.clear();
    if N::IS_EXTENDED {
        record.extend(value.widen().to_bytes())
    } else {
        record.extend(value.to_f64().to_le_bytes())
    }
}

impl Segment {
    pub(super) fn temporary() -> Self {
        Self { text: TextFile::temporary(TEXT), random: None, record: Vec::new() }
    }

    fn open(path: &Path) -> io::Result<Self> {
        Self::in_store(Store::open(path.to_owned())?)
    }

    fn refresh(&mut self) -> io::Result<()> {
        if let Some(path) = self.text.store.path().filter(|_| self.text.store.is_stale()) {
            *self = Self::open(path)?;
        }
        Ok(())
    }

    /// Keeps other programs from writing the file, and takes in what they have written.
    pub(super) fn lock(&mut self) -> io::Result<()> {
        if let Some(changed) = self.text.lock_store()? {
            *self = Self::in_store(changed)?;
        }
        Ok(())
    }

    fn in_store(mut store: Store) -> io::Result<Self> {
        let head = store.bytes_at(0)?;
        if !head.starts_with(&SIGNATURE[..5]) {
            return Ok(Self { text: TextFile::new(store, TEXT)?, ..Self::temporary() });
        }
        if !head.starts_with(SIGNATURE) {
            return Err(invalid("its header is damaged, perhaps by a copy that changed its line ends"));
        }
        let random = Some(parse_header(head)?);
        let segment =
            Self { random, text: TextFile::styled(store, TextStyle::PLAIN, TEXT), record: Vec::new() };
        if segment.offset(segment.len()) != segment.text.store.len() {
            return Err(invalid("it is damaged: its last record is incomplete"));
        }
        Ok(segment)
    }

    /// `None` while it is empty.
    pub(super) fn kind(&self) -> Option<Kind> {
        self.random.map(|(kind, _)| kind).or((!self.text.is_empty()).then_some(Kind::Text))
    }

    pub(super) fn random_margin(&self) -> Option<usize> {
        self.random.map(|(_, margin)| margin)
    }

    fn record_bytes(&self) -> usize {
        match self.random {
            Some((Kind::Strings, margin)) => 2 + 4 * margin,
            Some((Kind::Extended, _)) => 16,
            _ => 8,
        }
    }

    fn offset(&self, index: u64) -> u64 {
        HEADER_BYTES + index * self.record_bytes() as u64
    }

    /// The number of a random file's records.
    pub(super) fn len(&self) -> u64 {
        self.text.store.len().saturating_sub(HEADER_BYTES) / self.record_bytes() as u64
    }

    /// [`Segment::len`], for a program that may act on it.
    pub(super) fn count(&mut self) -> u64 {
        self.text.was_read = true;
        self.len()
    }

    pub(super) fn clear(&mut self) -> io::Result<()> {
        self.lock()?;
        self.text.clear()?;
        self.random = None;
        Ok(())
    }

    /// Makes an empty file a random one.
    pub(super) fn make_random(&mut self, kind: Kind, margin: usize) -> io::Result<()> {
        self.text.style = TextStyle::PLAIN;
        self.clear()?;
        self.text.store.write_at(0, &header(kind, margin))?;
        self.random = Some((kind, margin));
        Ok(())
    }

    fn load(&mut self, index: u64) -> io::Result<()> {
        self.text.was_read = true;
        self.record.resize(self.record_bytes(), 0);
        self.text.store.reader(HEADER_BYTES + index * self.record.len() as u64).read_exact(&mut self.record)
    }

    fn store(&mut self, index: u64) -> io::Result<()> {
        self.record.resize(self.record_bytes(), 0);
        self.text.store.write_at(self.offset(index), &self.record)
    }

    pub(super) fn number<N: Precision>(&mut self, index: u64) -> io::Result<N> {
        self.load(index)?;
        let value = match <[u8; 8]>::try_from(&self.record[..]) {
            Ok(bytes) => Some(N::from_f64(f64::from_le_bytes(bytes))),
            Err(_) => Extended::from_bytes(&self.record).map(N::narrow),
        };
        value
            .filter(|&value| Honeywell::holds(value))
            .ok_or_else(|| invalid(format!("record {index} is damaged")))
    }

    pub(super) fn set_number<N: Precision>(&mut self, index: u64, value: N) -> io::Result<()> {
        encode_number(value, &mut self.record);
        self.store(index)
    }

    pub(super) fn string(&mut self, index: u64) -> io::Result<String> {
        self.load(index)?;
        let length = usize::from(u16::from_le_bytes([self.record[0], self.record[1]]));
        let text = self.record[2..].get(..length).and_then(|bytes| std::str::from_utf8(bytes).ok());
        text.map(str::to_owned).ok_or_else(|| invalid(format!("record {index} is damaged")))
    }

    /// Cuts the string at the file's margin.
    pub(super) fn set_string(&mut self, index: u64, text: &str) -> io::Result<()> {
        let text = crate::dialects::dartmouth::text::seg(text, 1, self.random_margin().unwrap_or(0) as i64);
        self.record.clear();
        self.record.extend((text.len() as u16).to_le_bytes());
        self.record.extend(text.as_bytes());
        self.store(index)
    }
}

/// Writes the numbers of the random file `old` to `new` in the other precision, and counts them.
///
/// The two may be the same file. `new` is replaced only when all has gone well.
#[doc(hidden)]
pub fn convert_numeric_file(old: &Path, new: &Path, to_extended: bool) -> io::Result<u64> {
    old.metadata()?;
    let mut source = Segment::open(old)?;
    let _unwritten = new.exists().then(|| crate::storage::redo::open_locked(new)).transpose()?;
    source.refresh()?;
    match (source.kind(), to_extended) {
        (Some(Kind::Single), true) => convert::<Extended>(&mut source, new),
        (Some(Kind::Extended), false) => convert::<f64>(&mut source, new),
        (Some(Kind::Single), false) => Err(invalid("it is in single precision already")),
        (Some(Kind::Extended), true) => Err(invalid("it is in extended precision already")),
        (Some(Kind::Text | Kind::Strings), _) => Err(invalid("it is not a random numeric file")),
        (None, _) => crate::storage::folder::replace(new, |_| Ok(())).map(|_| 0),
    }
}

fn convert<N: Precision>(source: &mut Segment, new: &Path) -> io::Result<u64> {
    let (count, mut record) = (source.len(), Vec::new());
    crate::storage::folder::replace(new, |file| {
        file.write_all(&header(Kind::numbers::<N>(), 1))?;
        (0..count).try_for_each(|index| {
            encode_number(source.number::<N>(index)?, &mut record);
            file.write_all(&record)
        })
    })?;
    Ok(count)
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::super::{extended, file, read_from, write_to};
    use super::*;

    fn write_and_close(name: &str, write: impl FnOnce() -> Result) {
        file(1, name).and_then(|()| write()).and_then(|()| file(1, "*")).unwrap();
    }

    #[test]
    fn version_one_is_as_documented() {
        let folder = begin();
        write_and_close("n", || write_to(1)?.number(1.5).end());
        write_and_close("s", || super::super::margin_of(1, 1).and_then(|()| write_to(1)?.text("éa").end()));
        let bytes = |name| std::fs::read(folder.path().join(name)).unwrap();
        assert_eq!(bytes("n"), b"\x89MBRF\r\n\x1a\x01\x01\x01\0\0\0\0\0\0\0\0\0\0\0\xf8\x3f");
        assert_eq!(bytes("s"), b"\x89MBRF\r\n\x1a\x01\x03\x01\0\0\0\0\0\x02\0\xc3\xa9\0\0");
    }

    #[test]
    fn a_damaged_or_foreign_file_is_refused_and_left_alone() {
        let folder = begin();
        let (path, good) = (folder.path().join("n"), [header(Kind::Single, 1), vec![0; 8]].concat());
        let changed = |at: usize, byte| [&good[..at], &[byte], &good[at + 1..]].concat();
        let foreign = b"PK\x03\x04\x14\0\0\0".to_vec();
        for bytes in [
            good[..20].to_vec(),
            good[..9].to_vec(),
            changed(5, b'\n'),
            changed(8, 2),
            changed(9, 7),
            foreign,
        ] {
            std::fs::write(&path, &bytes).unwrap();
            assert_eq!(number_of(file(1, "n")), 147, "{bytes:?}");
            assert_eq!(std::fs::read(&path).unwrap(), bytes);
        }
        std::fs::write(&path, changed(23, 0x7F)).unwrap();
        file(1, "n").unwrap();
        assert!(read_from(1).unwrap().number().unwrap_err().to_string().contains("n: record 0 is damaged"));
    }

    #[test]
    fn a_file_of_the_other_precision_must_be_converted() {
        let folder = begin();
        let path = folder.path().join("n");
        write_and_close("n", || write_to(1)?.number(-0.1).number(0).end());
        let single = std::fs::read(&path).unwrap();
        assert_eq!(number_of(extended::file(2, "n")), 147);
        assert!(convert_numeric_file(&path, &path, false).is_err());
        assert_eq!(convert_numeric_file(&path, &path, true).unwrap(), 2);
        extended::file(2, "n").unwrap();
        assert_eq!(extended::read_from(2).unwrap().number().unwrap(), (-0.1).widen());
        convert_numeric_file(&path, &path, false).unwrap();
        assert_eq!(std::fs::read(&path).unwrap(), single);
    }
}
