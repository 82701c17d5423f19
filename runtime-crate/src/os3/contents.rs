//! A file's records: lines of host text, and the replacements that WRITE has made since it was saved.

use crate::dartmouth::channels::{Handle, OpenFiles};
use crate::dartmouth::records::Records;
use crate::dartmouth::store::Store;
use crate::dartmouth::text_file::TextFile;
use std::collections::HashMap;
use std::io::{self, Read};
use std::path::Path;

/// Where a replacement lies in the work file.
#[derive(Debug, Clone, Copy)]
struct Slot {
    offset: u64,
    length: u32,
    room: u32,
}

pub(super) struct Contents {
    records: Records,
    /// A line cannot change its length in place, so replacements wait in `work` for one rewrite.
    replaced: HashMap<u64, Slot>,
    work: Store,
}

thread_local! {
    static MIRAM: OpenFiles<Contents> = const { OpenFiles::new() };
}

/// A MIRAM file, which is created if it is missing.
pub(super) fn in_place(path: &Path) -> io::Result<Handle<Contents>> {
    MIRAM.with(|open| open.open(path, || Contents::open(path)))
}

/// Saves every open MIRAM file and reads it anew, around another process that may use it.
pub(super) fn synchronize() -> io::Result<()> {
    MIRAM.with(OpenFiles::all).iter().try_for_each(|(path, contents)| {
        contents.borrow_mut().flush(path)?;
        Contents::open(path).map(|fresh| *contents.borrow_mut() = fresh)
    })
}

impl Contents {
    fn new(text: TextFile) -> Self {
        Self { records: Records::new(text), replaced: HashMap::new(), work: Store::temporary() }
    }

    pub(super) fn temporary() -> Self {
        Self::new(TextFile::temporary())
    }

    fn open(path: &Path) -> io::Result<Self> {
        let mut store = Store::open(path.to_owned())?;
        if store.is_missing() {
            store.create()?;
        }
        TextFile::new(store).map(Self::new)
    }

    /// A working copy of a library element.
    pub(super) fn copy_of(path: &Path) -> io::Result<Self> {
        let (mut original, mut copy) = (Store::open(path.to_owned())?, Store::temporary());
        while copy.len() < original.len() {
            copy.write_at(copy.len(), original.bytes_at(copy.len())?)?;
        }
        TextFile::new(copy).map(Self::new)
    }

    pub(super) fn is_read_only(&self) -> bool {
        self.records.text.store.is_read_only()
    }

    pub(super) fn count(&mut self) -> io::Result<u64> {
        self.records.count()
    }

    pub(super) fn get(&mut self, index: u64) -> io::Result<Option<String>> {
        let Some(slot) = self.replaced.get(&index) else { return self.records.get(index) };
        let mut record = String::new();
        self.work.reader(slot.offset).take(slot.length.into()).read_to_string(&mut record)?;
        Ok(Some(record))
    }

    pub(super) fn push(&mut self, record: &str) -> io::Result<()> {
        self.records.push(record.trim_end_matches(' '))
    }

    /// Replaces a record, or adds one at the end.
    pub(super) fn set(&mut self, index: u64, record: &str) -> io::Result<()> {
        if index >= self.count()? {
            return self.push(record);
        }
        self.records.text.store.create()?;
        let record = record.trim_end_matches(' ').as_bytes();
        let length = record.len() as u32;
        let fresh = Slot { offset: self.work.len(), length, room: length };
        let roomy = self.replaced.get(&index).filter(|slot| slot.room >= length);
        let slot = roomy.map_or(fresh, |slot| Slot { length, ..*slot });
        self.work.write_at(slot.offset, record)?;
        self.replaced.insert(index, slot);
        Ok(())
    }

    pub(super) fn clear(&mut self) -> io::Result<()> {
        self.records.clear()?;
        (self.replaced, self.work) = (HashMap::new(), Store::temporary());
        Ok(())
    }

    /// Replaces the file at `path` with these records, or leaves it whole.
    pub(super) fn save_as(&mut self, path: &Path) -> io::Result<()> {
        crate::folder::replace(path, |file| {
            let mut index = 0;
            while let Some(record) = self.get(index)? {
                file.write_all(record.as_bytes())?;
                file.write_all(b"\n")?;
                index += 1;
            }
            Ok(())
        })
    }

    /// Brings the MIRAM file at `path` up to date.
    pub(super) fn flush(&mut self, path: &Path) -> io::Result<()> {
        self.records.text.store.flush()?;
        if !self.replaced.is_empty() {
            self.save_as(path)?;
            *self = Self::open(path)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn replacements_wait_for_one_rewrite_and_reuse_their_room() -> io::Result<()> {
        let folder = tempfile::tempdir()?;
        let path = folder.path().join("F");
        std::fs::write(&path, "A\r\nB\r\nC")?;
        let mut contents = Contents::open(&path)?;
        ["LONGER", "É", "LAST  "].into_iter().try_for_each(|record| contents.set(1, record))?;
        assert_eq!((contents.get(1)?.as_deref(), contents.work.len()), (Some("LAST"), 6));
        assert_eq!(std::fs::read_to_string(&path)?, "A\r\nB\r\nC");
        contents.set(3, "D").and_then(|()| contents.flush(&path))?;
        assert_eq!(std::fs::read_to_string(&path)?, "A\nLAST\nC\nD\n");
        Ok(())
    }
}
