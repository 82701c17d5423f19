//! The folder `.iris`, where ports meet, and the permissions that let several Unix users be ports.

use super::files::Names;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

pub(super) const FOLDER: &str = ".iris";

pub(super) fn shared_path(name: &str) -> PathBuf {
    crate::storage::folder::root().join(FOLDER).join(name)
}

/// Opens a file through which ports cooperate, making it if need be.
pub(super) fn open_shared(name: &str) -> io::Result<File> {
    let path = shared_path(name);
    if let Ok(file) = File::options().read(true).write(true).open(&path) {
        return Ok(file);
    }

    // Another user must not find the file before it has its permissions.
    let _names = Names::lock(&crate::storage::folder::root().join(FOLDER));
    crate::storage::folder::make_parents(&path)?;
    let file = File::options().read(true).write(true).create(true).truncate(false).open(&path)?;
    admit_like_parent(&crate::storage::folder::root().join(FOLDER));
    admit_like_parent(&path);
    Ok(file)
}

/// Opens `.iris` to those who have been let into the data folder since it was made.
pub(super) fn admit_newcomers() {
    let folder = crate::storage::folder::root().join(FOLDER);
    admit_like_parent(&folder);
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        admit_like_parent(&entry.path());
    }
}

/// Makes a unit's folder, if it is missing.
pub(super) fn make_folder(folder: &Path) -> io::Result<()> {
    if !folder.is_dir() {
        fs::create_dir_all(folder)?;
        share(folder);
    }
    Ok(())
}

pub(super) use host::{admit_like, share};

fn admit_like_parent(path: &Path) {
    if let Some(parent) = parent_of(path) {
        admit_like(path, &parent);
    }
}

fn parent_of(path: &Path) -> Option<fs::Metadata> {
    std::path::absolute(path).ok()?.parent()?.metadata().ok()
}

/// Only a file's owner can do any of this. Where it fails, whoever is kept out gets error 46.
#[cfg(unix)]
mod host {
    use std::fs::{self, Metadata, Permissions};
    use std::os::unix::fs::{MetadataExt, PermissionsExt, lchown};
    use std::path::Path;

    const GROUP_WRITES: u32 = 0o020;
    const OTHERS_WRITE: u32 = 0o002;
    const STICKY: u32 = 0o1000;

    /// Gives one of our working files the owner, the group and the permissions of `model`.
    pub(in crate::dialects::iris) fn admit_like(path: &Path, model: &Metadata) {
        if path.symlink_metadata().is_ok_and(|own| own.uid() != model.uid() && is_only_name(&own)) {
            let _ = lchown(path, Some(model.uid()), None);
        }
        grant(path, model.gid(), model.mode() & 0o3777);
    }

    /// Lets those write a new file or unit who may write its folder, and so could replace it anyway.
    pub(in crate::dialects::iris) fn share(path: &Path) {
        let Some(folder) = super::parent_of(path) else { return };
        match folder.mode() {
            mode if mode & STICKY != 0 => {}
            mode if mode & OTHERS_WRITE != 0 => grant(path, folder.gid(), mode & 0o2077),
            mode if mode & GROUP_WRITES != 0 => grant(path, folder.gid(), mode & 0o2070),
            _ => {}
        }
    }

    fn grant(path: &Path, group: u32, mode: u32) {
        let Some(own) = path.symlink_metadata().ok().filter(is_only_name) else { return };
        let mut added = if own.is_dir() { mode } else { mode & 0o666 };
        if own.gid() != group && lchown(path, None, Some(group)).is_err() {
            // These rights were meant for another group.
            added &= !0o070;
        }
        if own.mode() & added != added {
            let _ = fs::set_permissions(path, Permissions::from_mode(own.mode() | added));
        }
    }

    /// A link may lead to a file that is none of our business.
    fn is_only_name(metadata: &Metadata) -> bool {
        metadata.is_dir() || (metadata.is_file() && metadata.nlink() == 1)
    }
}

/// Here new files inherit from their folder by themselves.
#[cfg(not(unix))]
mod host {
    use std::path::Path;

    pub(in crate::dialects::iris) fn admit_like(_: &Path, _: &std::fs::Metadata) {}

    pub(in crate::dialects::iris) fn share(_: &Path) {}
}
