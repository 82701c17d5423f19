//! Files that are being built, and the moment at which a name appears, changes hands or goes.

use super::folder_lock::{Names, folder_of, real_path};
use super::{catalog, locks};
use crate::dialects::iris::errors::Error;
use crate::dialects::iris::sharing;
use crate::session::stop::Result;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

const PREFIX: &str = ".building-";
/// The file in a draft's folder that its builder keeps locked.
const ALIVE: &str = "alive";

/// What SQLite keeps beside the database `path`.
pub(super) fn companion(path: &Path, suffix: &str) -> PathBuf {
    let mut companion = path.as_os_str().to_owned();
    companion.push(suffix);
    companion.into()
}

/// Ports that have the database open keep their own.
pub(super) fn remove_companions(path: &Path) -> io::Result<()> {
    ["-wal", "-shm", "-journal"].into_iter().try_for_each(|suffix| {
        match fs::remove_file(companion(path, suffix)) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
            removed => removed,
        }
    })
}

/// The lock files that the file at `path` may have, as a database or as a text.
fn lock_files(path: &Path) -> Vec<PathBuf> {
    let names = [catalog::identity(path).map(locks::name_for_database), locks::name_for_text(path)];
    names.iter().flatten().map(|name| sharing::shared_path(name)).collect()
}

fn forget(lock_files: Vec<PathBuf>) {
    for file in lock_files {
        // At worst an empty file stays behind.
        let _ = fs::remove_file(file);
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
    let lock_files = if path.is_symlink() { Vec::new() } else { lock_files(path) };
    let removed = fs::remove_file(path).and_then(|()| remove_companions(path));
    removed.map_err(|error| Error::of_host(path.display(), &error))?;
    forget(lock_files);
    Ok(())
}

/// Gives `file` the owner and the group of `model` as far as we may, and its permissions.
pub(super) fn copy_access(model: &fs::Metadata, file: &Path) -> io::Result<()> {
    sharing::admit_like(file, model);
    fs::set_permissions(file, model.permissions())
}

/// Moves the synced file `new` to `target`, in the same folder's lock.
pub(super) fn install(new: &Path, target: &Path) -> io::Result<()> {
    match fs::metadata(target) {
        Ok(old) => copy_access(&old, new)?,
        Err(_) => remove_companions(target)?,
    }
    fs::rename(new, target)?;
    // The old file needed its log up to now. One that stays is known for a stranger's at the next OPEN.
    let _ = remove_companions(target);
    // Not every host can sync a folder, and the file is in place either way.
    let _ = File::open(folder_of(target)).and_then(|folder| folder.sync_all());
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
        Self::create(&real_path(target)).map_err(|error| Error::of_host(target.display(), &error))
    }

    fn create(target: &Path) -> io::Result<Self> {
        let parent = folder_of(target);
        sharing::make_folder(parent)?;
        sweep(parent);

        // No sweep may see the folder before it is locked.
        let _names = Names::lock(target);
        let mut attempt = 0_u32;
        let mut draft = loop {
            let folder = parent.join(format!("{PREFIX}{}-{attempt}", std::process::id()));
            match fs::create_dir(&folder) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => attempt += 1,
                created => break created.map(|()| Self { folder, alive: None })?,
            }
        };
        sharing::share(&draft.folder);
        // Where files cannot be locked, no sweep can lock this one either.
        let _ = draft.alive.insert(File::create(draft.folder.join(ALIVE))?).lock();
        sharing::share(&draft.folder.join(ALIVE));

        File::create(draft.path())?;
        if !target.exists() {
            sharing::share(&draft.path());
        }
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
        if target.exists() && !replaces {
            return Err(Error::Exists.with(target.display()));
        }
        refuse_read_only(&target)?;

        let lock_files = lock_files(&target);
        install(&self.path(), &target).map_err(host)?;
        forget(lock_files);
        Ok(names)
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        // A later sweep takes whatever stays.
        let _ = fs::remove_dir_all(&self.folder);
    }
}

/// Removes the drafts of processes that died.
fn sweep(parent: &Path) {
    let entries = fs::read_dir(parent).into_iter().flatten().flatten();
    for draft in entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(PREFIX)) {
        let _names = Names::lock(&draft.path());
        let is_abandoned = match File::open(draft.path().join(ALIVE)) {
            Ok(alive) => alive.try_lock().is_ok(),
            Err(error) => error.kind() == ErrorKind::NotFound,
        };
        if is_abandoned {
            // It may be another user's, who will remove it in turn.
            let _ = fs::remove_dir_all(draft.path());
        }
    }
}

/// Removes the drafts of processes that died from every unit.
pub(crate) fn sweep_units() {
    let root = crate::storage::folder::root();
    sweep(&root);
    for entry in fs::read_dir(&root).into_iter().flatten().flatten() {
        if entry.file_name().to_str().is_some_and(super::name::is_unit) {
            sweep(&entry.path());
        }
    }
}
