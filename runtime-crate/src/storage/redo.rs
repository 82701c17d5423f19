//! Writes that a kill cannot leave half done.
//!
//! The host copies a write into a file page by page, and a kill can stop it between two pages.
//! Appending `BOLTS,12` across a page's end might leave `BOLTS,1`, which reads as a good record.
//! So a write that crosses a page is first put in a log beside the file, and the log is removed
//! once the write is done. Whoever finds a log finishes its write. docs/formats/redo-log.md has the format.

use super::lock;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

/// The smallest page of any host. Larger ones are multiples of it.
const PAGE_BYTES: u64 = 4096;
const SIGNATURE: &[u8; 7] = b"\x89BREDO\n";
const VERSION: u8 = 1;
const LOG_ENDING: &str = ".basic-redo";

/// One write, with the bytes that it covers. Those are fewer if it makes the file longer.
struct Change<'a> {
    offset: u64,
    old: &'a [u8],
    new: &'a [u8],
}

impl<'a> Change<'a> {
    fn to_log(&self) -> Vec<u8> {
        let numbers = [self.offset, self.old.len() as u64, self.new.len() as u64].map(u64::to_le_bytes);
        [SIGNATURE.as_slice(), &[VERSION], numbers.as_flattened(), self.old, self.new].concat()
    }

    /// `None` for a log that was cut short, whose write never began.
    fn from_log(log: &'a [u8]) -> Option<Self> {
        let (numbers, bytes) = log.strip_prefix(SIGNATURE)?.strip_prefix(&[VERSION])?.split_at_checked(24)?;
        let number = |index: usize| u64::from_le_bytes(numbers.as_chunks().0[index]);
        let (old, new) = bytes.split_at_checked(usize::try_from(number(1)).ok()?)?;
        (new.len() as u64 == number(2)).then_some(Self { offset: number(0), old, new })
    }

    /// Whether `found` is this write, stopped at a page's end. A restored backup is not.
    fn is_torn_in(&self, found: &[u8]) -> bool {
        let first_end = (PAGE_BYTES - self.offset % PAGE_BYTES) as usize;
        let mut page_ends = (first_end..self.new.len()).step_by(PAGE_BYTES as usize);
        let stopped_at = |end: usize| {
            found.strip_prefix(&self.new[..end]) == Some(self.old.get(end..).unwrap_or_default())
        };
        found != self.old && page_ends.any(stopped_at)
    }
}

fn log_of(path: &Path) -> PathBuf {
    let mut name = OsString::from(".");
    name.push(path.file_name().unwrap_or_default());
    name.push(LOG_ENDING);
    path.with_file_name(name)
}

/// The name of the file that a log of this name belongs to.
pub(super) fn logged_file(name: &str) -> Option<&str> {
    name.strip_prefix('.')?.strip_suffix(LOG_ENDING)
}

/// Up to `count` bytes from `offset` on.
pub(crate) fn read_at(mut file: &File, offset: u64, count: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(count);
    file.seek(SeekFrom::Start(offset))?;
    file.take(count as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub(crate) fn write_at(mut file: &File, offset: u64, bytes: &[u8]) -> io::Result<()> {
    file.seek(SeekFrom::Start(offset))?;
    file.write_all(bytes)
}

/// Writes all of `new`, or none of it, to the locked `file` at `path`.
pub(crate) fn write_whole(file: &File, path: &Path, offset: u64, new: &[u8]) -> io::Result<()> {
    if offset % PAGE_BYTES + new.len() as u64 <= PAGE_BYTES {
        return write_at(file, offset, new);
    }
    let length = file.metadata()?.len();
    let old = read_at(file, offset, new.len())?;

    // Where no log can be made, as in a folder that we may not write, the data still matters more.
    let log = log_of(path);
    let _ =
        File::create_new(&log).and_then(|mut log| log.write_all(&Change { offset, old: &old, new }.to_log()));

    let mut written = write_at(file, offset, new);
    // The log may have taken the last room on the disk.
    let _ = fs::remove_file(&log);
    if written.is_err() {
        written = write_at(file, offset, new);
    }
    if written.is_err() {
        // The first error is the one to report.
        let _ = write_at(file, offset, &old).and(file.set_len(length));
    }
    written
}

/// Opens the file at `path` for reading and writing, creates it if need be, locks it and repairs it.
pub(crate) fn open_locked(path: &Path) -> io::Result<File> {
    loop {
        let file = File::options().read(true).write(true).create(true).truncate(false).open(path)?;
        if !file.metadata()?.is_file() {
            return Ok(file);
        }
        lock::lock(&file)?;
        // The program that we waited for may have replaced or deleted it.
        if lock::is_at(&file, path) {
            repair_locked(&file, path)?;
            return Ok(file);
        }
    }
}

/// Finishes the write of a program that was killed, unless a living one has the file.
pub(crate) fn repair(path: &Path) -> io::Result<()> {
    if !log_of(path).exists() {
        return Ok(());
    }
    match File::options().read(true).write(true).open(path) {
        Ok(file) if lock::try_lock(&file) => repair_locked(&file, path),
        Ok(_) => Ok(()),
        Err(error) if error.kind() == ErrorKind::NotFound => fs::remove_file(log_of(path)),
        // One who may only read it can go on if nothing needs mending.
        Err(_) => match torn_write(&File::open(path)?, path)? {
            Some(_) => {
                Err(io::Error::other("a write to it was cut short, and finishing that needs write access"))
            }
            None => Ok(()),
        },
    }
}

pub(crate) fn repair_locked(file: &File, path: &Path) -> io::Result<()> {
    if let Some((offset, bytes)) = torn_write(file, path)? {
        write_at(file, offset, &bytes)?;
    }
    // A log that cannot be removed no longer matches the file, and so does no harm.
    let _ = fs::remove_file(log_of(path));
    Ok(())
}

/// The offset and bytes of the logged write, if the file holds a part of it.
fn torn_write(file: &File, path: &Path) -> io::Result<Option<(u64, Vec<u8>)>> {
    let Ok(log) = fs::read(log_of(path)) else { return Ok(None) };
    if log.strip_prefix(SIGNATURE).and_then(<[u8]>::first).is_some_and(|&version| version > VERSION) {
        return Err(io::Error::other("a later version of the runtime has left a write to it unfinished"));
    }
    let Some(change) = Change::from_log(&log) else { return Ok(None) };

    let found = read_at(file, change.offset, change.new.len())?;
    Ok(change.is_torn_in(&found).then(|| (change.offset, change.new.to_vec())))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What a file holds after the repair of a write of 9000 `n`s at offset 4000, where it had `old`.
    fn repaired(old: &[u8], found: &[u8], log_bytes: usize) -> Vec<u8> {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("F");
        let log = Change { offset: 4000, old, new: &[b'n'; 9000] }.to_log();
        fs::write(log_of(&path), &log[..log.len().min(log_bytes)]).unwrap();
        fs::write(&path, [&[b'-'; 4000], found].concat()).unwrap();

        repair(&path).unwrap();

        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
        fs::read(path).unwrap().split_off(4000)
    }

    #[test]
    fn a_write_that_stopped_at_any_page_is_finished() {
        for old_length in [0, 50, 5000, 9000] {
            for stop in [96, 4192, 8288] {
                let old = vec![b'o'; old_length];
                let torn = [&vec![b'n'; stop], old.get(stop..).unwrap_or_default()].concat();
                assert!(repaired(&old, &torn, usize::MAX) == [b'n'; 9000], "{old_length} {stop}");
            }
        }
    }

    #[test]
    fn a_file_that_the_write_has_not_torn_is_left_alone() {
        let (old, backup) = ([b'o'; 9000], [b'b'; 200]);
        assert!(repaired(&old, &old, usize::MAX) == old);
        assert!(repaired(&old, &backup, usize::MAX) == backup);
        assert!(repaired(&old, &old, 9100) == old);
    }

    #[test]
    fn a_finished_write_leaves_no_log() -> io::Result<()> {
        let folder = tempfile::tempdir()?;
        let path = folder.path().join("F");
        write_whole(&open_locked(&path)?, &path, 0, &[b'x'; 5000])?;
        assert_eq!((fs::read(&path)?.len(), fs::read_dir(folder.path())?.count()), (5000, 1));
        Ok(())
    }
}
