//! The lock that lets one program at a time write a file.
//!
//! It is the host's advisory lock on the file itself, so it ends with the process that holds it.

use std::fs::{File, Metadata, TryLockError};
use std::io::{self, ErrorKind};
use std::path::Path;
use std::time::{Duration, Instant, SystemTime};

/// Long enough for a short job to finish. Two programs that wait for each other must give up.
const PATIENCE: Duration = Duration::from_secs(5);
const RETRY: Duration = Duration::from_millis(5);

/// Takes the lock if it is free. A file system without locks counts as free.
pub(crate) fn try_lock(file: &File) -> bool {
    !matches!(file.try_lock(), Err(TryLockError::WouldBlock))
}

/// Takes the lock, and waits a while for another program to let go of it.
pub(crate) fn lock(file: &File) -> io::Result<()> {
    if try_lock(file) {
        return Ok(());
    }
    (crate::session::run::profile().save)().map_err(|stop| io::Error::other(stop.to_string()))?;

    let deadline = Instant::now() + PATIENCE;
    while !try_lock(file) {
        if Instant::now() >= deadline {
            return Err(io::Error::new(ErrorKind::ResourceBusy, "another program is writing it"));
        }
        std::thread::sleep(RETRY);
    }
    Ok(())
}

/// Waits until nobody writes the file at `path`, and keeps it so. `None` if there is no such file.
pub(crate) fn wait_for_writer(path: &Path) -> io::Result<Option<File>> {
    loop {
        let file = match File::open(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            file => file?,
        };
        lock(&file)?;
        if is_at(&file, path) {
            return Ok(Some(file));
        }
    }
}

/// The error of a program that would act on what it read before another one wrote.
pub(crate) fn changed_meanwhile() -> io::Error {
    io::Error::new(ErrorKind::ResourceBusy, "another program has changed it since this one read it")
}

/// Whether `path` still names the open `file`.
pub(crate) fn is_at(file: &File, path: &Path) -> bool {
    match (file.metadata(), path.metadata()) {
        (Ok(open), Ok(named)) => identity(&open) == identity(&named),
        _ => false,
    }
}

#[cfg(unix)]
fn identity(metadata: &Metadata) -> (u64, u64) {
    use std::os::unix::fs::MetadataExt;
    (metadata.dev(), metadata.ino())
}

/// Elsewhere an open file cannot be replaced.
#[cfg(not(unix))]
fn identity(_metadata: &Metadata) -> (u64, u64) {
    (0, 0)
}

/// What tells one state of a file from another.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Stamp {
    identity: (u64, u64),
    length: u64,
    modified: Option<SystemTime>,
}

impl Stamp {
    pub(crate) fn of(metadata: &Metadata) -> Self {
        Self { identity: identity(metadata), length: metadata.len(), modified: metadata.modified().ok() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::storage::redo::open_locked;

    #[test]
    fn a_waiter_gets_the_file_that_has_replaced_the_locked_one() -> io::Result<()> {
        let folder = tempfile::tempdir()?;
        let (path, other) = (folder.path().join("F"), folder.path().join("G"));
        let held = open_locked(&path)?;
        assert!(!try_lock(&File::open(&path)?));

        let waiter = std::thread::spawn({
            let path = path.clone();
            move || open_locked(&path).and_then(io::read_to_string)
        });
        std::fs::write(&other, "new")?;
        std::fs::rename(&other, &path)?;
        drop(held);

        assert_eq!(waiter.join().unwrap()?, "new");
        Ok(())
    }
}
