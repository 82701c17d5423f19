//! Temporary files and folders. Each is locked while it is in use, so one that is not is litter.

use super::{lock, redo};
use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

const DRAFT_START: &str = ".basic-";
const DRAFT_END: &str = ".tmp";
const SCRATCH_START: &str = "basic-scratch-";

/// Makes the folders that `path` lies in.
pub(crate) fn make_parents(path: &Path) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)
}

/// Gives `path` the contents that `write` produces. Whatever fails, the old file stays whole.
///
/// The new file comes back open and locked.
pub(crate) fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<File> {
    // A link stays a link: the file behind it is replaced.
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let old = fs::metadata(&path).ok();
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(ErrorKind::PermissionDenied.into());
    }
    make_parents(&path)?;

    let (draft, file) = create_unique(path.parent().unwrap_or(Path::new(".")))?;
    let fill_and_rename = || {
        let mut writer = BufWriter::new(file);
        write(&mut writer)?;
        let file = writer.into_inner()?;
        if let Some(old) = old {
            inherit_access(&file, &old)?;
        }
        file.sync_all()?;
        fs::rename(&draft, &path).map(|()| file)
    };
    fill_and_rename().inspect_err(|_| {
        // The first error is the one to report.
        let _ = fs::remove_file(&draft);
    })
}

/// Lets those use the new file who could use the old one.
fn inherit_access(file: &File, old: &fs::Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root can give a file away, and only a member can give it to a group.
        let _ = fchown(file, Some(old.uid()), None).and(fchown(file, None, Some(old.gid())));
    }
    file.set_permissions(old.permissions())
}

/// A new hidden file in `folder`, open for reading and writing. Once it is closed, [`sweep`] may take it.
pub(crate) fn create_unique(folder: &Path) -> io::Result<(PathBuf, File)> {
    let mut attempt = 0_u32;
    loop {
        let path = folder.join(format!("{DRAFT_START}{}-{attempt}{DRAFT_END}", std::process::id()));
        match File::create_new(&path) {
            // A sweep may come between creating and locking.
            Ok(file) if lock::try_lock(&file) && lock::is_at(&file, &path) => return Ok((path, file)),
            Err(error) if error.kind() != ErrorKind::AlreadyExists => return Err(error),
            _ => attempt += 1,
        }
    }
}

/// Clears away what killed programs have left in `folder`, as far as we may.
pub(crate) fn sweep(folder: &Path) {
    for name in names_in(folder) {
        if let Some(logged) = redo::logged_file(&name) {
            // Opening that file reports a failure.
            let _ = redo::repair(&folder.join(logged));
        } else if name.starts_with(DRAFT_START) && name.ends_with(DRAFT_END) {
            remove_if_abandoned(&folder.join(name), |draft| fs::remove_file(draft));
        }
    }
}

fn names_in(folder: &Path) -> impl Iterator<Item = String> {
    fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .filter_map(|entry| entry.file_name().into_string().ok())
}

fn remove_if_abandoned(path: &Path, remove: fn(&Path) -> io::Result<()>) {
    // Opening a pipe of that name would wait for ever.
    if path.symlink_metadata().is_ok_and(|found| found.is_file() || found.is_dir())
        && let Ok(file) = File::open(path)
        && file.try_lock().is_ok()
        && lock::is_at(&file, path)
    {
        // It may be another user's, who will remove it in turn.
        let _ = remove(path);
    }
}

/// A private folder among the host's temporary files, which is removed when it is dropped.
#[derive(Debug)]
pub(crate) struct Scratch {
    path: PathBuf,
    /// `None` on a host that cannot open a folder.
    _lock: Option<File>,
}

impl Scratch {
    pub(crate) fn new() -> io::Result<Self> {
        let parent = std::path::absolute(std::env::temp_dir())?;
        for name in names_in(&parent).filter(|name| name.starts_with(SCRATCH_START)) {
            remove_if_abandoned(&parent.join(name), |folder| fs::remove_dir_all(folder));
        }

        let mut builder = fs::DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        loop {
            let unique = std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), std::process::id());
            let path = parent.join(format!("{SCRATCH_START}{unique:016x}"));
            builder.recursive(false).create(&path)?;

            // Another program's sweep may come between creating and locking.
            let opened = File::open(&path).ok();
            if opened.as_ref().is_none_or(lock::try_lock) && path.exists() {
                return Ok(Self { path, _lock: opened });
            }
        }
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.path.join(name)
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        // A later sweep takes what is left.
        let _ = fs::remove_dir_all(&self.path);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_replacement_leaves_the_old_file_and_no_draft() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a/b");
        replace(&path, |file| file.write_all(b"old")).unwrap();

        let failed = replace(&path, |file| file.write_all(b"new").and(Err(ErrorKind::StorageFull.into())));

        assert!(failed.is_err());
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path().join("a")).unwrap().count(), 1);
    }

    #[test]
    fn a_sweep_takes_only_the_drafts_that_nobody_holds() -> io::Result<()> {
        let folder = tempfile::tempdir()?;
        let (held, _file) = create_unique(folder.path())?;
        let (abandoned, other) = (folder.path().join(".basic-0-0.tmp"), folder.path().join("notes.tmp"));
        fs::write(&abandoned, "")?;
        fs::write(&other, "")?;

        sweep(folder.path());

        assert_eq!([held, abandoned, other].map(|path| path.exists()), [true, false, true]);
        Ok(())
    }
}
