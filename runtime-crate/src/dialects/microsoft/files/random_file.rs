//! A random file, which several programs may have open.
//!
//! One at a time writes it, from its first PUT until it waits or closes the file. In between,
//! another may have written a record that this one has read or takes for new, and the PUT of that
//! record is then refused, since it would undo the other's.

use crate::storage::{lock, redo};
use std::collections::HashMap;
use std::fs::File;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

/// Keeps a pass over a huge file from filling the memory.
const MOST_REMEMBERED: usize = 1 << 17;

pub(super) struct RandomFile {
    path: PathBuf,
    file: File,
    is_writable: bool,
    is_locked: bool,
    /// The file's length as far as the program can know it.
    known_length: u64,
    /// What another program has added since this one last asked for the length.
    added_by_others: std::ops::Range<u64>,
    /// The length and hash of the record that was read at each offset.
    seen: HashMap<u64, (usize, u64)>,
    hasher: RandomState,
}

impl RandomFile {
    pub(super) fn open(path: &Path) -> io::Result<Self> {
        redo::repair(path)?;
        let (file, is_writable) =
            match File::options().read(true).write(true).create(true).truncate(false).open(path) {
                Ok(file) => (file, true),
                Err(error) => (File::open(path).map_err(|_| error)?, false),
            };
        Ok(Self {
            path: path.to_owned(),
            known_length: file.metadata()?.len(),
            file,
            is_writable,
            is_locked: false,
            added_by_others: 0..0,
            seen: HashMap::new(),
            hasher: RandomState::new(),
        })
    }

    /// LOF.
    pub(super) fn length(&mut self) -> io::Result<u64> {
        (self.known_length, self.added_by_others) = (self.file.metadata()?.len(), 0..0);
        Ok(self.known_length)
    }

    /// A record, or as much of it as the file has.
    pub(super) fn read(&mut self, offset: u64, length: usize) -> io::Result<Vec<u8>> {
        let record = redo::read_at(&self.file, offset, length)?;
        self.remember(offset, length, &record);
        Ok(record)
    }

    fn remember(&mut self, offset: u64, length: usize, record: &[u8]) {
        if self.seen.len() == MOST_REMEMBERED {
            self.forget_reads();
        }
        self.seen.insert(offset, (length, self.hash(record)));
    }

    /// What lies beyond the end reads as zeros, so those at a record's end do not count.
    fn hash(&self, record: &[u8]) -> u64 {
        let used = record.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
        self.hasher.hash_one(&record[..used])
    }

    pub(super) fn write(&mut self, offset: u64, record: &[u8]) -> io::Result<()> {
        self.lock()?;
        let now = || redo::read_at(&self.file, offset, record.len()).map(|bytes| self.hash(&bytes));
        let is_overtaken = match self.seen.get(&offset) {
            Some(&(length, hash)) if length == record.len() => now()? != hash,
            _ => self.added_by_others.contains(&offset) && now()? != self.hash(&[]),
        };
        if is_overtaken {
            return Err(lock::changed_meanwhile());
        }

        redo::write_whole(&self.file, &self.path, offset, record)?;
        self.known_length = self.known_length.max(offset + record.len() as u64);
        if self.seen.contains_key(&offset) || self.added_by_others.contains(&offset) {
            self.remember(offset, record.len(), record);
        }
        Ok(())
    }

    /// Forgets what was read, where the program writes the same bytes in records of another length.
    pub(super) fn forget_reads(&mut self) {
        self.seen.clear();
    }

    fn lock(&mut self) -> io::Result<()> {
        if self.is_locked {
            return Ok(());
        } else if !self.is_writable {
            return Err(ErrorKind::PermissionDenied.into());
        }
        lock::lock(&self.file)?;
        self.is_locked = true;
        if !lock::is_at(&self.file, &self.path) {
            self.unlock();
            return Err(lock::changed_meanwhile());
        }
        redo::repair_locked(&self.file, &self.path)?;

        let length = self.file.metadata()?.len();
        if length > self.known_length {
            let start =
                if self.added_by_others.is_empty() { self.known_length } else { self.added_by_others.start };
            self.added_by_others = start..length;
        }
        Ok(())
    }

    pub(super) fn unlock(&mut self) {
        if std::mem::take(&mut self.is_locked) {
            // It fails only where locking did.
            let _ = self.file.unlock();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_programs_share_a_file_but_never_undo_each_other() -> io::Result<()> {
        let folder = tempfile::tempdir()?;
        let path = folder.path().join("F");
        std::fs::write(&path, "aabb")?;
        let (mut first, mut second) = (RandomFile::open(&path)?, RandomFile::open(&path)?);
        second.read(0, 2).and(second.read(2, 2))?;

        first.write(0, b"11").and(first.write(4, b"11"))?;
        first.unlock();

        let outcomes = [0, 2, 4].map(|offset| second.write(offset, b"22").is_ok());
        assert_eq!(outcomes, [false, true, false]);
        second.read(0, 2).and(second.write(0, b"33"))?;
        assert_eq!(std::fs::read(&path)?, b"332211");
        Ok(())
    }
}
