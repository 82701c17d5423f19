//! The data folder, under which all of a program's files live.

#[cfg(feature = "record")]
mod originals;

use crate::session::run::{state, with_run};
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs;
use std::path::{Component, Path, PathBuf};

pub(crate) use crate::storage::drafts::{Scratch, make_parents, replace};

/// The folders that this run has cleared of what killed programs left.
#[derive(Default)]
struct Swept(RefCell<BTreeSet<PathBuf>>);

pub(crate) fn root() -> PathBuf {
    with_run(|run| run.settings.data_folder.clone())
}

/// The host path of `name`, whose parts are separated by `/`. The file need not exist.
///
/// Each part is looked up exactly and then ignoring case. `None` is a name that is empty, absolute
/// or has a `..`.
pub(crate) fn locate(name: &str) -> Option<PathBuf> {
    #[cfg(feature = "record")]
    originals::fetch(name);

    let mut path = root();
    let mut named = false;
    for component in Path::new(name).components() {
        match component {
            Component::CurDir => {}
            Component::Normal(part) if !name.contains('\0') => {
                if state::<Swept>().0.borrow_mut().insert(path.clone()) {
                    crate::storage::drafts::sweep(&path);
                }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_cannot_leave_the_folder() {
        let _folder = crate::session::testing::begin_plain();
        for name in ["", ".", "..", "a/../../b", "/etc/hosts", "a\0"] {
            assert_eq!(locate(name), None, "{name:?}");
        }
    }

    #[test]
    fn case_is_ignored_in_every_part_that_exists() {
        let folder = crate::session::testing::begin_plain();
        fs::create_dir(folder.path().join("Lib")).unwrap();
        fs::write(folder.path().join("Lib/data"), "old").unwrap();
        assert_eq!(fs::read_to_string(locate("LIB/DATA").unwrap()).unwrap(), "old");
        assert!(locate("LIB/New").unwrap().ends_with("New"));
    }
}
