//! The data folder, under which all of a program's files live.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Component, Path, PathBuf};

#[cfg(test)]
thread_local! {
    static TEST_ROOT: std::cell::RefCell<Option<PathBuf>> = const { std::cell::RefCell::new(None) };
}

/// Gives the calling test an empty data folder, which lasts until it is dropped.
#[cfg(test)]
pub(crate) fn for_test() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    TEST_ROOT.set(Some(folder.path().to_owned()));
    folder
}

/// `BASIC_DATA_DIR`, or else the current folder.
pub(crate) fn root() -> PathBuf {
    #[cfg(test)]
    if let Some(root) = TEST_ROOT.with_borrow(Clone::clone) {
        return root;
    }
    std::env::var_os("BASIC_DATA_DIR").filter(|name| !name.is_empty()).unwrap_or_else(|| ".".into()).into()
}

/// The host path of `name`, whose parts are separated by `/`. The file need not exist.
///
/// Each part is looked up exactly and then ignoring case. `None` is a name that is empty, absolute
/// or has a `..`.
pub(crate) fn locate(name: &str) -> Option<PathBuf> {
    let mut path = root();
    let mut named = false;
    for component in Path::new(name).components() {
        match component {
            Component::CurDir => {}
            Component::Normal(part) if !name.contains('\0') => {
                path.push(spelling(&path, &part.to_string_lossy()));
                named = true;
            }
            _ => return None,
        }
    }
    named.then_some(path)
}

/// How `folder` spells the entry `name`. Of several that differ in case, the first in order wins.
fn spelling(folder: &Path, name: &str) -> OsString {
    if folder.join(name).symlink_metadata().is_ok() {
        return name.into();
    }
    let wanted = name.to_lowercase();
    let entries = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.file_name());
    entries.filter(|entry| entry.to_string_lossy().to_lowercase() == wanted).min().unwrap_or(name.into())
}

/// Makes the folders that `path` lies in.
pub(crate) fn make_parents(path: &Path) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)
}

/// Gives `path` the contents that `write` produces. Whatever fails, the old file stays whole.
pub(crate) fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    // A link stays a link: the file behind it is replaced.
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let permissions = fs::metadata(&path).ok().map(|metadata| metadata.permissions());
    if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    make_parents(&path)?;
    let (draft, file) = create_unique(path.parent().unwrap_or(Path::new(".")))?;
    let outcome = (|| {
        let mut writer = BufWriter::new(file);
        write(&mut writer)?;
        let file = writer.into_inner()?;
        permissions.map_or(Ok(()), |permissions| file.set_permissions(permissions))?;
        file.sync_all()?;
        drop(file);
        fs::rename(&draft, &path)
    })();
    if outcome.is_err() {
        // The first error is the one to report.
        let _ = fs::remove_file(&draft);
    }
    outcome
}

/// A new hidden file in `folder`, open for reading and writing.
pub(crate) fn create_unique(folder: &Path) -> io::Result<(PathBuf, File)> {
    let mut attempt = 0_u32;
    loop {
        let path = folder.join(format!(".basic-{}-{attempt}.tmp", std::process::id()));
        match File::create_new(&path) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => attempt += 1,
            created => return Ok((path, created?)),
        }
    }
}

/// A private folder among the host's temporary files, which is removed when it is dropped.
#[derive(Debug)]
pub(crate) struct Scratch(PathBuf);

impl Scratch {
    pub(crate) fn new() -> io::Result<Self> {
        let unique = std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), std::process::id());
        let path = std::path::absolute(std::env::temp_dir())?.join(format!("basic-{unique:016x}"));
        let mut builder = fs::DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        builder.recursive(false).create(&path).map(|()| Self(path))
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.join(name)
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        // The host clears away what is left.
        let _ = fs::remove_dir_all(&self.0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_cannot_leave_the_folder() {
        let _folder = for_test();
        for name in ["", ".", "..", "a/../../b", "/etc/hosts", "a\0"] {
            assert_eq!(locate(name), None, "{name:?}");
        }
    }

    #[test]
    fn case_is_ignored_in_every_part_that_exists() {
        let folder = for_test();
        fs::create_dir(folder.path().join("Lib")).unwrap();
        fs::write(folder.path().join("Lib/data"), "old").unwrap();
        assert_eq!(fs::read_to_string(locate("LIB/DATA").unwrap()).unwrap(), "old");
        assert!(locate("LIB/New").unwrap().ends_with("New"));
    }

    #[test]
    fn a_failed_replacement_leaves_the_old_file_and_no_draft() {
        let folder = for_test();
        let path = locate("a/b").unwrap();
        replace(&path, |file| file.write_all(b"old")).unwrap();
        let failed =
            replace(&path, |file| file.write_all(b"new").and(Err(io::ErrorKind::StorageFull.into())));
        assert!(failed.is_err());
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path().join("a")).unwrap().count(), 1);
    }
}
