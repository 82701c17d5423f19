//! A file's bytes behind a one-block cache, for reading and writing at any offset.

use crate::folder::{self, Scratch};
use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::PathBuf;

const BLOCK_BYTES: u64 = 8 << 10;

#[derive(Debug, Default)]
pub(crate) struct Store {
    /// `None` for a temporary file.
    path: Option<PathBuf>,
    /// `None` until the file exists. A small temporary one never does.
    file: Option<File>,
    read_only: bool,
    length: u64,
    /// The offset of `block`, once it is loaded.
    start: Option<u64>,
    block: Vec<u8>,
    unsaved: Option<Range<usize>>,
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
        let writable = File::options().read(true).write(true).open(&path);
        let read_only = writable.is_err() || metadata.permissions().readonly();
        let file = Some(writable.or_else(|_| File::open(&path))?);
        Ok(Self { path: Some(path), file, read_only, length: metadata.len(), ..Self::default() })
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

    /// Makes sure that the file exists and may be changed.
    pub(crate) fn create(&mut self) -> io::Result<()> {
        if self.read_only {
            return Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"));
        }
        if let (None, Some(path)) = (&self.file, &self.path) {
            folder::make_parents(path)?;
            let file = File::options().read(true).write(true).create(true).truncate(false).open(path)?;
            (self.length, self.start) = (file.metadata()?.len(), None);
            self.file = Some(file);
        }
        Ok(())
    }

    /// Loads the block that holds `offset`, and gives the offset's place in it.
    fn load(&mut self, offset: u64) -> io::Result<usize> {
        let start = offset - offset % BLOCK_BYTES;
        if self.start != Some(start) {
            self.save()?;
            self.start = None;
            self.block.resize(self.length.saturating_sub(start).min(BLOCK_BYTES) as usize, 0);
            if let Some(file) = self.file.as_mut().filter(|_| !self.block.is_empty()) {
                file.seek(SeekFrom::Start(start))?;
                file.read_exact(&mut self.block)?;
            }
            self.start = Some(start);
        }
        Ok((offset - start) as usize)
    }

    /// The bytes from `offset` to the end of their block: none only at the end of the file.
    pub(crate) fn bytes_at(&mut self, offset: u64) -> io::Result<&[u8]> {
        if offset >= self.length {
            return Ok(&[]);
        }
        let place = self.load(offset)?;
        Ok(&self.block[place..])
    }

    pub(crate) fn reader(&mut self, offset: u64) -> Reader<'_> {
        Reader { store: self, offset }
    }

    /// `offset` must not lie beyond the end.
    pub(crate) fn write_at(&mut self, mut offset: u64, mut bytes: &[u8]) -> io::Result<()> {
        self.create()?;
        while !bytes.is_empty() {
            let place = self.load(offset)?;
            let (part, rest) = bytes.split_at(bytes.len().min(BLOCK_BYTES as usize - place));
            let end = place + part.len();
            self.block.resize(self.block.len().max(end), 0);
            self.block[place..end].copy_from_slice(part);
            let unsaved = self.unsaved.take().unwrap_or(place..end);
            self.unsaved = Some(unsaved.start.min(place)..unsaved.end.max(end));
            (offset, bytes) = (offset + part.len() as u64, rest);
            self.length = self.length.max(offset);
        }
        Ok(())
    }

    pub(crate) fn truncate(&mut self, length: u64) -> io::Result<()> {
        self.create()?;
        if length > 0 {
            self.save()?;
        }
        self.file.as_ref().map_or(Ok(()), |file| file.set_len(length))?;
        (self.length, self.start, self.unsaved) = (length, None, None);
        Ok(())
    }

    /// Brings a named file up to date.
    pub(crate) fn flush(&mut self) -> io::Result<()> {
        if self.path.is_some() { self.save() } else { Ok(()) }
    }

    fn save(&mut self) -> io::Result<()> {
        let (Some(unsaved), Some(start)) = (self.unsaved.clone(), self.start) else { return Ok(()) };
        let file = match &mut self.file {
            Some(file) => file,
            // The name goes with its folder at once, so nothing is left even after a crash.
            none => none.insert(File::create_new(Scratch::new()?.path("work"))?),
        };
        file.seek(SeekFrom::Start(start + unsaved.start as u64))?;
        file.write_all(&self.block[unsaved])?;
        self.unsaved = None;
        Ok(())
    }
}

/// Reads a [`Store`] onward from an offset.
pub(crate) struct Reader<'a> {
    store: &'a mut Store,
    pub offset: u64,
}

impl Read for Reader<'_> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        let count = self.store.bytes_at(self.offset)?.read(target)?;
        self.offset += count as u64;
        Ok(count)
    }
}

impl io::BufRead for Reader<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.store.bytes_at(self.offset)
    }

    fn consume(&mut self, amount: usize) {
        self.offset += amount as u64;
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
        store.write_at(0, b"one").and_then(|()| store.flush()).unwrap();
        assert_eq!(std::fs::read(path).unwrap(), b"one");
        assert!(Store::open(folder.path().join("a")).is_err());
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
