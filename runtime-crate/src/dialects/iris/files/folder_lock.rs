//! The lock under which the files of a folder are opened, closed, replaced and killed.

use crate::dialects::iris::errors::Error;
use crate::dialects::iris::interrupt::wait_for;
use crate::session::run::state;
use crate::session::stop::{Reason, Result};
use std::cell::Cell;
use std::collections::BTreeSet;
use std::fs::File;
use std::path::{Path, PathBuf};

/// In tenths of a second. Only a stopped or a foreign process keeps a database busy for so long.
const PATIENCE: u64 = 600;

#[derive(Default)]
struct FolderLock {
    is_held: Cell<bool>,
}

/// Keeps other ports from opening, closing, replacing or killing the files of a folder.
///
/// SQLite finds a database's log by its name, so without this a port could pair an old file with
/// the log of the new one. A host that cannot lock a folder cannot replace an open database either.
/// The whole folder waits for its holder, who therefore must not wait long for anything.
#[derive(Debug)]
pub(crate) struct Names(Vec<File>);

impl Names {
    pub(crate) fn lock(file: &Path) -> Self {
        Self::lock_all([file])
    }

    /// Locks the folders of all the `files`, in an order that every process agrees on.
    pub(super) fn lock_all<'a>(files: impl IntoIterator<Item = &'a Path>) -> Self {
        if state::<FolderLock>().is_held.get() {
            return Self(Vec::new());
        }
        let folders: BTreeSet<_> =
            files.into_iter().map(|file| real_path(folder_of(&real_path(file)))).collect();
        let locked: Vec<_> =
            folders.iter().flat_map(File::open).filter(|folder| folder.lock().is_ok()).collect();
        state::<FolderLock>().is_held.set(!locked.is_empty());
        Self(locked)
    }
}

impl Drop for Names {
    fn drop(&mut self) {
        for folder in &self.0 {
            // Closing unlocks too, but not while a starting child process shares the descriptor.
            let _ = folder.unlock();
            state::<FolderLock>().is_held.set(false);
        }
    }
}

/// Runs `open` under the lock of the file's folder. While the file is busy, it waits without the lock.
pub(super) fn when_free<T>(file: &Path, mut open: impl FnMut() -> Result<T>) -> Result<T> {
    let busy = Error::Locked.fault().number;
    let opened = wait_for(Some(PATIENCE), || {
        let _names = Names::lock(file);
        match open() {
            Err(stop) if matches!(stop.reason(), Reason::Error(fault) if fault.number == busy) => Ok(None),
            outcome => outcome.map(Some),
        }
    })?;
    opened.ok_or_else(|| Error::Locked.with(format_args!("another program keeps {} busy", file.display())))
}

pub(super) fn real_path(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
