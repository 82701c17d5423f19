//! Drives, folders and short names, as DOS has them, inside the data folder.

use crate::dialects::microsoft::dos_name::shortened;
use crate::session::run::state;
use crate::storage::folder;
use std::cell::RefCell;
use std::collections::HashMap;
use std::path::PathBuf;

/// The current folder of each drive, by the drive's own folder.
#[derive(Default)]
struct Current(RefCell<HashMap<String, Vec<String>>>);

/// A file or folder that lies inside the data folder, or is that folder.
pub(super) struct DosPath {
    /// The letter that was written, in capitals.
    pub drive: Option<char>,
    /// Where that drive starts. It is empty, unless the data folder has a `drive-A` or its like.
    root: String,
    pub parts: Vec<String>,
}

fn exists(relative: &str) -> bool {
    folder::locate(relative).is_some_and(|path| path.symlink_metadata().is_ok())
}

impl DosPath {
    /// `None` if it would lead out of the data folder.
    pub(super) fn new(written: &str) -> Option<Self> {
        let (drive, rest) = match written.as_bytes() {
            [letter, b':', ..] if letter.is_ascii_alphabetic() => {
                (Some(letter.to_ascii_uppercase().into()), &written[2..])
            }
            _ => (None, written),
        };
        if rest.starts_with('/') || rest.contains('\0') {
            return None;
        }

        let root = drive
            .map(|letter: char| format!("drive-{letter}"))
            .filter(|root| exists(root))
            .unwrap_or_default();
        let current = state::<Current>().0.borrow().get(&root).cloned().unwrap_or_default();
        // A host file of exactly this name comes first.
        if current.is_empty() && written.contains([':', '\\']) && exists(written) {
            return Some(Self { drive: None, root: String::new(), parts: vec![written.to_owned()] });
        }

        let mut path = Self { drive, root, parts: if rest.starts_with('\\') { Vec::new() } else { current } };
        for part in rest.split(['\\', '/']).filter(|part| !matches!(*part, "" | ".")) {
            if part == ".." {
                path.parts.pop()?;
            } else {
                path.enter(part);
            }
        }
        Some(path)
    }

    fn enter(&mut self, name: &str) {
        let short = shortened(name);
        self.parts.push(name.to_owned());
        if short != name && !exists(&self.relative()) {
            self.parts.pop();
            self.parts.push(short);
        }
    }

    fn relative(&self) -> String {
        let parts = [&self.root].into_iter().filter(|root| !root.is_empty()).chain(&self.parts);
        parts.map(String::as_str).collect::<Vec<_>>().join("/")
    }

    pub(super) fn on_host(&self) -> Option<PathBuf> {
        let relative = self.relative();
        if relative.is_empty() { Some(folder::root()) } else { folder::locate(&relative) }
    }

    pub(super) fn make_current(self) {
        state::<Current>().0.borrow_mut().insert(self.root, self.parts);
    }
}

#[cfg(feature = "pc")]
pub(crate) fn current_folder() -> PathBuf {
    DosPath::new("").and_then(|path| path.on_host()).unwrap_or_else(folder::root)
}
