//! Keeps apart the files whose names differed on the original but have one host path.
//!
//! `STOCK` on two volumes is two files, and both would be the host file `STOCK`. The first name to
//! use that plain path owns it, and any other gets a path that spells it in full: `STOCK~BACKUP`.
//! The owners, and files' record sizes, are listed in a hidden file: docs/formats/catalog.md.

use super::redo;
use crate::session::run::state;
use crate::storage::folder;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

const FILE_NAME: &str = ".basic-catalog";
const HEADING: &str = "basic catalog 1";
pub(crate) const SEPARATOR: char = '~';

/// The catalog as this run last read it.
#[derive(Default)]
struct Known {
    catalog: RefCell<Option<Catalog>>,
}

/// Every part of a name in one word, which is both its entry in the catalog and a host name.
pub(crate) fn full_name(parts: &[&str]) -> String {
    let escaped: Vec<String> =
        parts.iter().map(|part| escape(&part.to_uppercase(), &['/', SEPARATOR])).collect();
    let joined = escaped.join(&SEPARATOR.to_string());
    if parts.len() == 1 { format!("{joined}{SEPARATOR}") } else { joined }
}

fn escape(text: &str, reserved: &[char]) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        if character == '%' || character.is_ascii_control() || reserved.contains(&character) {
            escaped += &format!("%{:02X}", u32::from(character));
        } else {
            escaped.push(character);
        }
    }
    escaped
}

/// Where a name's file lies.
pub(crate) struct Place {
    pub path: PathBuf,
    /// The full name to enter as the path's owner, if any.
    pub owner: Option<String>,
}

/// The catalog of one folder, as far as it has been read.
pub(crate) struct Catalog {
    folder: PathBuf,
    bytes_read: u64,
    /// Both by [`Catalog::key`].
    owners: BTreeMap<String, String>,
    record_sizes: BTreeMap<String, usize>,
}

/// Runs `action` on the data folder's catalog.
pub(crate) fn with<T>(action: impl FnOnce(&mut Catalog) -> io::Result<T>) -> io::Result<T> {
    let root = folder::root();
    let mut catalog = state::<Known>()
        .catalog
        .take()
        .filter(|known| known.folder == root)
        .unwrap_or_else(|| Catalog::new(root));
    let outcome = catalog.read_on().and_then(|()| action(&mut catalog));
    state::<Known>().catalog.replace(Some(catalog));
    outcome
}

impl Catalog {
    pub(crate) fn new(folder: PathBuf) -> Self {
        Self { folder, bytes_read: 0, owners: BTreeMap::new(), record_sizes: BTreeMap::new() }
    }

    fn key(&self, path: &Path) -> String {
        let relative = path.strip_prefix(&self.folder).unwrap_or(path);
        let parts: Vec<_> = relative.iter().map(|part| part.to_string_lossy().to_uppercase()).collect();
        escape(&parts.join("/"), &[])
    }

    /// Takes in the entries that have been added since the last look.
    pub(crate) fn read_on(&mut self) -> io::Result<()> {
        let file = match File::open(self.folder.join(FILE_NAME)) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
            file => file.map_err(|error| io::Error::other(format!("cannot read {FILE_NAME}: {error}")))?,
        };
        let unread = file.metadata()?.len().saturating_sub(self.bytes_read);
        let bytes = redo::read_at(&file, self.bytes_read, unread as usize)?;

        // A last line without its end is still being written, or never will be.
        for line in bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| line.ends_with(b"\n")) {
            let text = String::from_utf8_lossy(line);
            let text = text.trim_end_matches(['\r', '\n']);
            let is_known = if self.bytes_read == 0 { text == HEADING } else { self.take_in(text) };
            if !is_known {
                let problem =
                    format!("{FILE_NAME} has a line that this version does not understand: {text:.60}");
                return Err(io::Error::new(ErrorKind::InvalidData, problem));
            }
            self.bytes_read += line.len() as u64;
        }
        Ok(())
    }

    /// False for a line that is no entry.
    fn take_in(&mut self, entry: &str) -> bool {
        match entry.split('\t').collect::<Vec<_>>()[..] {
            ["owner", key, name] => drop(self.owners.insert(key.to_owned(), name.to_owned())),
            ["record-size", key, size] if let Ok(size) = size.parse() => {
                self.record_sizes.insert(key.to_owned(), size);
            }
            _ => return entry.is_empty(),
        }
        true
    }

    /// Adds the entry that `wanted` gives, which it is asked for again once nobody else can add one.
    fn add(&mut self, wanted: impl Fn(&Self) -> Option<String>) -> io::Result<()> {
        if wanted(self).is_none() {
            return Ok(());
        }
        let file = match self.open_for_adding() {
            Ok(file) => Some(file),
            // In a folder that we may only read, the entry holds for this run.
            Err(error)
                if matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem) =>
            {
                None
            }
            Err(error) => return Err(error),
        };
        self.read_on()?;
        let Some(entry) = wanted(self) else { return Ok(()) };

        if let Some(file) = file {
            let heading = if self.bytes_read == 0 { format!("{HEADING}\n") } else { String::new() };
            file.set_len(self.bytes_read)?;
            redo::write_at(&file, self.bytes_read, format!("{heading}{entry}\n").as_bytes())?;
        }
        self.take_in(&entry);
        Ok(())
    }

    fn open_for_adding(&self) -> io::Result<File> {
        std::fs::create_dir_all(&self.folder)?;
        let file = redo::open_locked(&self.folder.join(FILE_NAME))?;
        #[cfg(unix)]
        if file.metadata()?.len() == 0 {
            use std::os::unix::fs::PermissionsExt;
            // Whoever may add files to the folder must be able to list them here.
            let mode = self.folder.metadata()?.permissions().mode() & 0o666;
            let _ = file.set_permissions(std::fs::Permissions::from_mode(mode));
        }
        Ok(file)
    }

    pub(crate) fn owner(&self, path: &Path) -> Option<&str> {
        self.owners.get(&self.key(path)).map(String::as_str)
    }

    /// The names, starting with `start`, whose files lie under the names themselves.
    pub(crate) fn spelled_out(&self, start: &str) -> impl Iterator<Item = &str> {
        let start = escape(start, &[]);
        let entries = self.owners.range(start.clone()..).take_while(move |(key, _)| key.starts_with(&start));
        entries.map(|(_, name)| name.as_str())
    }

    /// The path of the file with the full name `name`: `plain` if it `may_share` that, else its own.
    pub(crate) fn path_of(&self, name: &str, plain: &Path, may_share: bool) -> PathBuf {
        let mut own = folder::locate(name).unwrap_or_else(|| self.folder.join(name));
        // That can be the plain path of a name with a tilde in it.
        while self.owner(&own).is_some_and(|owner| owner != name) {
            own.as_mut_os_string().push("%");
        }
        // Data that was copied without the catalog is still found.
        let has_own = self.owner(&own).is_some() || own.is_file();
        let is_blocked = plain.is_dir() || plain.ancestors().skip(1).any(Path::is_file);
        if has_own || is_blocked || !may_share { own } else { plain.to_owned() }
    }

    /// The path that `choose` picks, once its owner has been entered.
    pub(crate) fn settle(&mut self, choose: impl Fn(&Self) -> Place) -> io::Result<PathBuf> {
        self.add(|catalog| {
            let Place { path, owner } = choose(catalog);
            let owner = owner.filter(|owner| catalog.owner(&path) != Some(owner))?;
            Some(format!("owner\t{}\t{owner}", catalog.key(&path)))
        })?;
        Ok(choose(self).path)
    }

    pub(crate) fn record_size(&self, path: &Path) -> Option<usize> {
        self.record_sizes.get(&self.key(path)).copied()
    }

    pub(crate) fn set_record_size(&mut self, path: &Path, size: usize) -> io::Result<()> {
        let entry = format!("record-size\t{}\t{size}", self.key(path));
        self.add(|catalog| (catalog.record_size(path) != Some(size)).then(|| entry.clone()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn different_names_are_spelled_differently() {
        let names: [&[&str]; 5] = [&["a"], &["a", "b"], &["a", "b", ""], &["a~b"], &["a/b", "c\t%"]];
        assert_eq!(names.map(full_name), ["A~", "A~B", "A~B~", "A%7EB~", "A%2FB~C%09%25"]);
    }

    #[test]
    fn version_one_is_as_documented() -> io::Result<()> {
        let folder = crate::session::testing::begin_plain();
        let (path, listing) = (folder.path().join("Stock"), folder.path().join(FILE_NAME));
        std::fs::write(&listing, "basic catalog 1\nowner\tSTOCK\tSTOCK~PACK01\nrecord-si")?;

        with(|catalog| catalog.set_record_size(&path, 80))?;

        let expected = "basic catalog 1\nowner\tSTOCK\tSTOCK~PACK01\nrecord-size\tSTOCK\t80\n";
        assert_eq!(std::fs::read_to_string(listing)?, expected);
        with(|catalog| {
            assert_eq!((catalog.owner(&path), catalog.record_size(&path)), (Some("STOCK~PACK01"), Some(80)));
            Ok(())
        })
    }

    #[test]
    fn a_later_version_is_refused() {
        let folder = crate::session::testing::begin_plain();
        std::fs::write(folder.path().join(FILE_NAME), "basic catalog 2\n").unwrap();
        assert!(with(|_| Ok(())).unwrap_err().to_string().contains("basic catalog 2"));
    }
}
