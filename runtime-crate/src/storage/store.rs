//! A file's bytes behind one buffer, for reading and writing at any offset.
//!
//! What one call writes reaches the file in one piece, so a record is never cut at a buffer's end.

use crate::storage::folder::{self, Scratch};
use crate::storage::lock::{self, Stamp};
use crate::storage::redo;
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

/// How much is read at once.
const BLOCK_BYTES: u64 = 8 << 10;
/// The buffer grows with what is written, and is saved at the first record's end beyond this.
const BUFFER_BYTES: usize = 64 << 10;
/// A record that is longer still is saved in parts.
const LARGEST_BUFFER: usize = 16 << 20;

#[derive(Debug, Default)]
pub(crate) struct Store {
    /// `None` for a temporary file.
    path: Option<PathBuf>,
    /// `None` until the file exists. A small temporary one never does.
    file: Option<File>,
    read_only: bool,
    is_locked: bool,
    /// The file's state when it was opened or unlocked. `None` if it was missing.
    stamp: Option<Stamp>,
    length: u64,
    /// The offset of `buffer`, once it is loaded.
    start: Option<u64>,
    buffer: Vec<u8>,
    unsaved: Option<Range<usize>>,
    /// The file keeps its old contents until there are new ones, or the program waits.
    is_emptied: bool,
    /// An unfinished record that stands in the file after `length`, in case it is never finished.
    unfinished: Vec<u8>,
}

impl Store {
    pub(crate) fn temporary() -> Self {
        Self::default()
    }

    /// A missing file is empty, and the first write creates it.
    pub(crate) fn open(path: PathBuf) -> io::Result<Self> {
        let metadata = match path.metadata() {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                return Ok(Self { path: Some(path), ..Self::default() });
            }
            metadata => metadata?,
        };
        if !metadata.is_file() {
            return Err(io::Error::other("it is not a plain file"));
        }
        redo::repair(&path)?;

        let writable = File::options().read(true).write(true).open(&path);
        let read_only = writable.is_err() || metadata.permissions().readonly();
        let file = writable.or_else(|_| File::open(&path))?;
        Ok(Self { read_only, ..Self::of_file(path, file)? })
    }

    /// The file at `path`, whose lock the caller holds.
    pub(crate) fn locked(path: PathBuf, file: File) -> io::Result<Self> {
        Ok(Self { is_locked: true, ..Self::of_file(path, file)? })
    }

    fn of_file(path: PathBuf, file: File) -> io::Result<Self> {
        let metadata = file.metadata()?;
        let (stamp, length) = (Some(Stamp::of(&metadata)), metadata.len());
        Ok(Self { path: Some(path), file: Some(file), stamp, length, ..Self::default() })
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub(crate) fn len(&self) -> u64 {
        self.length
    }

    pub(crate) fn is_missing(&self) -> bool {
        self.path.is_some() && self.file.is_none()
    }

    pub(crate) fn is_read_only(&self) -> bool {
        self.read_only
    }

    /// Whether it may be written without [`Store::lock`].
    #[inline]
    pub(crate) fn is_ours(&self) -> bool {
        self.is_locked || self.path.is_none()
    }

    /// Creates the file if need be, and keeps other programs from writing it.
    ///
    /// If one has changed it since it was opened, this store stays as it is, and a new one comes back.
    pub(crate) fn lock(&mut self) -> io::Result<Option<Self>> {
        let Some(path) = self.path.clone().filter(|_| !self.is_locked) else { return Ok(None) };
        if self.read_only {
            return Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"));
        }
        folder::make_parents(&path)?;
        let file = redo::open_locked(&path)?;

        if self.has_changed(&file)? {
            return Self::locked(path, file).map(Some);
        }
        (self.file, self.is_locked) = (Some(file), true);
        Ok(None)
    }

    fn has_changed(&self, file: &File) -> io::Result<bool> {
        let metadata = file.metadata()?;
        let Some(stamp) = self.stamp else { return Ok(metadata.len() > 0) };
        // Two writes within one tick of the host's clock leave the same stamp.
        let buffered = self.start.map(|start| redo::read_at(file, start, self.buffer.len())).transpose()?;
        Ok(stamp != Stamp::of(&metadata) || buffered.is_some_and(|now| now != self.buffer))
    }

    /// Whether the file is no longer the one that was opened or unlocked.
    pub(crate) fn is_stale(&self) -> bool {
        let Some(path) = self.path.as_ref().filter(|_| !self.is_locked) else { return false };
        File::open(path).and_then(|file| self.has_changed(&file)).unwrap_or(self.stamp.is_some())
    }

    /// Saves the file and lets other programs write it.
    pub(crate) fn unlock(&mut self) -> io::Result<()> {
        self.flush(&[])?;
        if let Some(file) = self.file.as_ref().filter(|_| self.is_locked) {
            self.stamp = Some(Stamp::of(&file.metadata()?));
            self.is_locked = false;
            // It fails only where locking did.
            let _ = file.unlock();
        }
        Ok(())
    }

    /// The place of `offset` in the buffer, if it is there or just behind.
    #[inline]
    fn place_of(&self, offset: u64) -> Option<usize> {
        let place = offset.checked_sub(self.start?)?;
        (place <= self.buffer.len() as u64).then_some(place as usize)
    }

    /// Loads the block that holds `offset`, and gives the offset's place in it.
    fn load(&mut self, offset: u64) -> io::Result<usize> {
        self.save()?;
        let start = offset - offset % BLOCK_BYTES;
        let wanted = self.length.saturating_sub(start).min(BLOCK_BYTES) as usize;

        self.start = None;
        self.buffer = match &self.file {
            Some(file) if wanted > 0 => redo::read_at(file, start, wanted)?,
            _ => Vec::new(),
        };
        if self.buffer.len() < wanted {
            return Err(lock::changed_meanwhile());
        }
        self.start = Some(start);
        Ok((offset - start) as usize)
    }

    /// Some of the bytes from `offset` on: none only at the end of the file.
    #[inline]
    pub(crate) fn bytes_at(&mut self, offset: u64) -> io::Result<&[u8]> {
        if offset >= self.length {
            return Ok(&[]);
        }
        let place = match self.place_of(offset) {
            Some(place) if place < self.buffer.len() => place,
            _ => self.load(offset)?,
        };
        Ok(&self.buffer[place..])
    }

    /// Adds the bytes in `range` to `bytes`.
    pub(crate) fn read(&mut self, range: Range<u64>, bytes: &mut Vec<u8>) -> io::Result<()> {
        let mut offset = range.start;
        while offset < range.end.min(self.length) {
            let found = self.bytes_at(offset)?;
            let count = found.len().min((range.end - offset) as usize);
            bytes.extend_from_slice(&found[..count]);
            offset += count as u64;
        }
        Ok(())
    }

    pub(crate) fn reader(&mut self, offset: u64) -> Reader<'_> {
        Reader { store: self, offset }
    }

    /// Writes a record, or the start of one. `offset` must not lie beyond the end.
    pub(crate) fn write_at(&mut self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        self.put(offset, bytes, BUFFER_BYTES)
    }

    /// Adds to the record at the end.
    pub(crate) fn extend_record(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.put(self.length, bytes, LARGEST_BUFFER)
    }

    fn put(&mut self, offset: u64, bytes: &[u8], room: usize) -> io::Result<()> {
        self.lock_unchanged()?;
        let place = match self.place_of(offset) {
            Some(place) if place < room => place,
            _ => self.load(offset)?,
        };

        let end = place + bytes.len();
        let (over, beyond) = bytes.split_at(bytes.len().min(self.buffer.len() - place));
        self.buffer[place..place + over.len()].copy_from_slice(over);
        self.buffer.extend_from_slice(beyond);

        let unsaved = self.unsaved.take().unwrap_or(place..end);
        self.unsaved = Some(unsaved.start.min(place)..unsaved.end.max(end));
        self.length = self.length.max(offset + bytes.len() as u64);
        Ok(())
    }

    #[inline]
    fn lock_unchanged(&mut self) -> io::Result<()> {
        if self.is_ours() || self.lock()?.is_none() { Ok(()) } else { Err(lock::changed_meanwhile()) }
    }

    pub(crate) fn truncate(&mut self, length: u64) -> io::Result<()> {
        self.lock_unchanged()?;
        if length == 0 {
            self.is_emptied = true;
        } else {
            self.save()?;
            self.file.as_ref().map_or(Ok(()), |file| file.set_len(length))?;
        }
        (self.length, self.start, self.unsaved) = (length, Some(length), None);
        self.buffer.clear();
        self.unfinished.clear();
        Ok(())
    }

    /// Brings a named file up to date. `unfinished` follows its end, until that is written to.
    pub(crate) fn flush(&mut self, unfinished: &[u8]) -> io::Result<()> {
        if !self.is_locked {
            return Ok(());
        }
        self.save()?;
        if self.unfinished != unfinished {
            self.write_through(self.length, unfinished)?;
            self.unfinished = unfinished.to_owned();
        }
        Ok(())
    }

    fn save(&mut self) -> io::Result<()> {
        if self.is_emptied {
            self.file.as_ref().map_or(Ok(()), |file| file.set_len(0))?;
            self.is_emptied = false;
        }
        let (Some(unsaved), Some(start)) = (self.unsaved.clone(), self.start) else { return Ok(()) };
        if self.file.is_none() {
            // The name goes with its folder at once, so nothing is left even after a crash.
            self.file = Some(File::create_new(Scratch::new()?.path("work"))?);
        }

        let buffer = std::mem::take(&mut self.buffer);
        let written = self.write_through(start + unsaved.start as u64, &buffer[unsaved]);
        self.buffer = buffer;
        written.map(|()| self.unsaved = None)
    }

    /// Writes to the file itself. What reaches its end takes the place of the unfinished record.
    fn write_through(&mut self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        let Some(file) = &self.file else { return Ok(()) };
        match &self.path {
            Some(path) => redo::write_whole(file, path, offset, bytes)?,
            None => redo::write_at(file, offset, bytes)?,
        }
        let end = offset + bytes.len() as u64;
        if end >= self.length && !self.unfinished.is_empty() {
            file.set_len(end)?;
            self.unfinished.clear();
        }
        Ok(())
    }
}

/// Reads a [`Store`] onward from an offset.
pub(crate) struct Reader<'a> {
    store: &'a mut Store,
    offset: u64,
}

impl Read for Reader<'_> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        let count = self.store.bytes_at(self.offset)?.read(target)?;
        self.offset += count as u64;
        Ok(count)
    }
}

/// Writes at the end.
impl io::Write for Store {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_at(self.length, bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Store::flush(self, &[])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    #[test]
    fn a_missing_file_appears_with_its_folder_at_the_first_write() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a/b");
        let mut store = Store::open(path.clone()).unwrap();
        assert!(store.is_missing() && !path.exists());
        store.write_at(0, b"one").and_then(|()| store.flush(&[])).unwrap();
        assert_eq!(std::fs::read(path).unwrap(), b"one");
        assert!(Store::open(folder.path().join("a")).is_err());
    }

    #[test]
    fn the_file_holds_whole_records_at_every_moment() -> io::Result<()> {
        let folder = tempfile::tempdir()?;
        let path = folder.path().join("F");
        std::fs::write(&path, "0123456")?;
        let mut store = Store::open(path.clone())?;
        store.truncate(0)?;

        let mut lengths = std::collections::BTreeSet::new();
        for _ in 0..30_000 {
            store.write_at(store.len(), b"rec").and_then(|()| store.extend_record(b"ord\n"))?;
            lengths.insert(path.metadata()?.len());
        }

        assert!(lengths.iter().all(|length| *length > 0 && length % 7 == 0), "{lengths:?}");
        assert!((2..6).contains(&lengths.len()), "it is saved now and then: {lengths:?}");
        Ok(())
    }

    #[test]
    fn an_unfinished_record_gives_way_to_what_is_written() -> io::Result<()> {
        let folder = tempfile::tempdir()?;
        let path = folder.path().join("F");
        let mut store = Store::open(path.clone())?;
        store.write_at(0, b"one\n").and_then(|()| store.flush(b"twofold\n"))?;
        assert_eq!(std::fs::read(&path)?, b"one\ntwofold\n");

        store.write_at(4, b"two\n").and_then(|()| store.flush(&[]))?;
        assert_eq!(std::fs::read(&path)?, b"one\ntwo\n");
        Ok(())
    }

    #[test]
    fn a_change_by_another_program_is_noticed_before_writing() -> io::Result<()> {
        let folder = tempfile::tempdir()?;
        let path = folder.path().join("F");
        std::fs::write(&path, "41")?;
        let mut store = Store::open(path.clone())?;
        assert_eq!(store.bytes_at(0)?, b"41");

        std::fs::write(&path, "42")?;

        assert_eq!(store.write_at(0, b"42").unwrap_err().kind(), ErrorKind::ResourceBusy);
        Ok(())
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 40, ..Default::default() })]

        #[test]
        fn a_store_holds_what_a_vector_would(writes in prop::collection::vec((0..60_000usize, 0..12_000usize), 1..12)) {
            let (mut store, mut model) = (Store::temporary(), Vec::new());
            for (fill, (offset, length)) in writes.into_iter().enumerate() {
                let offset = offset.min(model.len());
                store.write_at(offset as u64, &vec![fill as u8; length]).unwrap();
                model.resize(model.len().max(offset + length), 0);
                model[offset..offset + length].fill(fill as u8);
            }
            let mut stored = Vec::new();
            store.reader(0).read_to_end(&mut stored).unwrap();
            prop_assert!(stored == model);
        }
    }
}
