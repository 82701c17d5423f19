//! Files that are being built, and the moment at which a name appears, changes hands or goes.

use super::{catalog, database};
use crate::iris::errors::Error;
use crate::stop::Result;
use std::cell::Cell;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

const PREFIX: &str = ".building-";

thread_local! {
    static NAMES_HELD: Cell<bool> = const { Cell::new(false) };
}

/// Keeps other ports from opening, closing, replacing or killing the files of a folder.
///
/// SQLite finds a database's log by its name, so without this a port could pair an old file with
/// the log of the new one. A host that cannot lock a folder cannot replace an open database either.
#[derive(Debug)]
pub(super) struct Names(Option<File>);

impl Names {
    pub(super) fn lock(file: &Path) -> Self {
        if NAMES_HELD.get() {
            return Self(None);
        }
        let folder = File::open(folder_of(&real_path(file))).ok().filter(|folder| folder.lock().is_ok());
        NAMES_HELD.set(folder.is_some());
        Self(folder)
    }
}

impl Drop for Names {
    fn drop(&mut self) {
        if let Some(folder) = &self.0 {
            // Closing unlocks too, but not while a starting child process shares the descriptor.
            let _ = folder.unlock();
            NAMES_HELD.set(false);
        }
    }
}

fn real_path(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Removes what SQLite keeps beside the database `path`. Ports that have it open keep their own.
fn remove_companions(path: &Path) -> io::Result<()> {
    ["-wal", "-shm", "-journal"].into_iter().try_for_each(|suffix| {
        let mut companion = path.as_os_str().to_owned();
        companion.push(suffix);
        fs::remove_file(companion)
            .or_else(|e| if e.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(e) })
    })
}

fn forget_locks(file: Option<u64>) {
    if let Some(identity) = file {
        // At worst an empty file stays behind.
        let _ = fs::remove_file(crate::iris::ports::shared_path(&catalog::lock_name(identity)));
    }
}

fn refuse_read_only(path: &Path) -> Result {
    let read_only = fs::metadata(path).is_ok_and(|metadata| metadata.permissions().readonly());
    if read_only {
        Err(Error::Forbidden.with(format_args!("{} is read-only", path.display())))
    } else {
        Ok(())
    }
}

/// Takes a file's name away. Channels that have it open go on using it.
pub(super) fn remove(path: &Path) -> Result {
    let _names = Names::lock(path);
    refuse_read_only(path)?;
    let identity = catalog::identity(path).ok().filter(|_| !path.is_symlink());
    let removed = fs::remove_file(path).and_then(|()| remove_companions(path));
    removed.map_err(|error| Error::of_host(path.display(), &error))?;
    forget_locks(identity);
    Ok(())
}

/// A file without a name yet. It lies in a hidden folder beside its future place, and goes with it.
#[derive(Debug)]
pub(super) struct Draft {
    folder: PathBuf,
    /// Locked for as long as the builder lives, so that others can sweep up after one that died.
    alive: Option<File>,
}

impl Draft {
    pub(super) fn beside(target: &Path) -> Result<Self> {
        Self::create(folder_of(&real_path(target))).map_err(|error| Error::of_host(target.display(), &error))
    }

    fn create(parent: &Path) -> io::Result<Self> {
        fs::create_dir_all(parent)?;
        sweep(parent);
        let mut attempt = 0_u32;
        let mut draft = loop {
            let folder = parent.join(format!("{PREFIX}{}-{attempt}", std::process::id()));
            match fs::create_dir(&folder) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => attempt += 1,
                created => break created.map(|()| Self { folder, alive: None })?,
            }
        };
        // The lock gets its name only when it is held, or a sweep could come in between.
        let alive = File::create(draft.folder.join("starting"))?;
        if alive.lock().is_ok() {
            fs::rename(draft.folder.join("starting"), draft.folder.join("alive"))?;
        }
        draft.alive = Some(alive);
        File::create(draft.path())?;
        Ok(draft)
    }

    pub(super) fn path(&self) -> PathBuf {
        self.folder.join("file")
    }

    /// Gives the file its name in one step. It must be closed before the returned lock is dropped.
    pub(super) fn publish(&self, target: &Path, replaces: bool) -> Result<Names> {
        let host = |error| Error::of_host(target.display(), &error);
        File::options().write(true).open(self.path()).and_then(|file| file.sync_all()).map_err(host)?;
        let names = Names::lock(target);
        let target = real_path(target);
        let old = catalog::identity(&target).ok();
        if let Ok(metadata) = fs::metadata(&target) {
            if !replaces {
                return Err(Error::Exists.with(target.display()));
            }
            refuse_read_only(&target)?;
            if catalog::is_database(&target)? {
                // Should the host stop between the next two steps, the old file is whole without its log.
                database::settle(&target)?;
            }
            fs::set_permissions(self.path(), metadata.permissions()).map_err(host)?;
        }
        remove_companions(&target).and_then(|()| fs::rename(self.path(), &target)).map_err(host)?;
        forget_locks(old);
        // Not every host can sync a folder, and the file is in place either way.
        let _ = File::open(folder_of(&target)).and_then(|folder| folder.sync_all());
        Ok(names)
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        // The next BUILD in this folder sweeps up whatever stays.
        let _ = fs::remove_dir_all(&self.folder);
    }
}

/// Removes the drafts of processes that died.
fn sweep(parent: &Path) {
    for entry in fs::read_dir(parent).into_iter().flatten().flatten() {
        if entry.file_name().to_string_lossy().starts_with(PREFIX)
            && File::open(entry.path().join("alive")).is_ok_and(|alive| alive.try_lock().is_ok())
        {
            let _ = fs::remove_dir_all(entry.path());
        }
    }
}
