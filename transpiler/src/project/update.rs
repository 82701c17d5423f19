//! Brings a project's folder up to date.
//!
//! All new contents are written to a staging folder first. Then the record is made to vouch for
//! both the old and the new, and only then are files renamed into place. So no file is ever half
//! written, and the next run finishes what an interrupted one began.

use super::Files;
use super::record::{Digests, RECORD, Record, identity};
use super::rustfmt::STYLE;
use anyhow::{Context, Result, ensure};
use bas2rs_templates::scenario::read_if_there;
use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::path::Path;

const STAGING: &str = ".bas2rs-staging";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Change {
    Create,
    Replace,
    Remove,
}

pub struct Plan<'a> {
    folder: &'a Path,
    /// The [`identity`] of each file that is to be in the record.
    wanted: Digests,
    pub changes: BTreeMap<String, Change>,
    /// What is to be written. It may still be formatted.
    pub contents: Files,
    /// Why carrying it out could lose the user's work.
    pub objections: Vec<String>,
    /// The files there now that bas2rs wrote.
    ours: Digests,
    /// Keeps two updates of one folder apart, on hosts that can lock a folder.
    _lock: Option<File>,
}

impl<'a> Plan<'a> {
    /// `seeds` are written if they are missing, and are then the user's.
    pub fn new(folder: &'a Path, files: &Files, seeds: &Files) -> Result<Self> {
        ensure!(folder.is_dir() || !folder.exists(), "{} is not a folder", folder.display());
        let mut plan = Self {
            folder,
            wanted: files.iter().map(|(path, bytes)| (path.clone(), identity(path, bytes))).collect(),
            changes: BTreeMap::new(),
            contents: Files::new(),
            objections: Vec::new(),
            ours: Digests::new(),
            _lock: File::open(folder).ok().filter(|folder| folder.lock().is_ok()),
        };

        let record = Record::read(folder).unwrap_or_else(|error| {
            plan.objections.push(format!("{error:#}"));
            None
        });
        let is_occupied =
            || fs::read_dir(folder).into_iter().flatten().flatten().any(|it| it.file_name() != STAGING);
        if record.is_none() && plan.objections.is_empty() && is_occupied() {
            plan.objections.push("the folder is not empty, and bas2rs did not write it".to_owned());
        }

        let paths: BTreeSet<&String> = files.keys().chain(record.iter().flat_map(Record::paths)).collect();
        for path in paths.into_iter().filter(|&path| !seeds.contains_key(path)) {
            plan.consider(path, files.get(path), record.as_ref())?;
        }

        let is_missing = |path: &str| folder.join(path).symlink_metadata().is_err();
        for (path, bytes) in seeds.iter().filter(|(path, _)| is_missing(path)) {
            plan.write(path, Change::Create, bytes);
        }
        // A project gets a style once. If that is gone later, the user prefers another.
        let has_had_style =
            record.is_some_and(|record| !record.is_first_version() && !record.files.is_empty());
        if !has_had_style && is_missing(STYLE) && is_missing(&format!(".{STYLE}")) {
            plan.write(STYLE, Change::Create, bas2rs_templates::STYLE.as_bytes());
        }
        Ok(plan)
    }

    fn write(&mut self, path: &str, change: Change, bytes: &[u8]) {
        self.changes.insert(path.to_owned(), change);
        self.contents.insert(path.to_owned(), bytes.to_vec());
    }

    fn consider(&mut self, path: &str, wanted: Option<&Vec<u8>>, record: Option<&Record>) -> Result<()> {
        let Some(present) = read_if_there(&self.folder.join(path)).context("cannot read the project")? else {
            if let Some(bytes) = wanted {
                self.write(path, Change::Create, bytes);
            }
            return Ok(());
        };

        let identity = identity(path, &present);
        let is_current = self.wanted.get(path) == Some(&identity);
        match wanted {
            Some(_) if is_current => {}
            Some(bytes) => self.write(path, Change::Replace, bytes),
            None => _ = self.changes.insert(path.to_owned(), Change::Remove),
        }

        let Some(record) = record else { return Ok(()) };
        if is_current || record.vouches_for(path, &present, &identity) {
            self.ours.insert(path.to_owned(), identity);
        } else if record.paths().any(|listed| listed == path) {
            self.objections.push(format!("{path} was edited by hand"));
        } else {
            self.objections.push(format!("{path} is in the way, and bas2rs did not write it"));
        }
        Ok(())
    }

    /// Carries it out, whatever the objections.
    pub fn apply(&self) -> Result<()> {
        let staging = self.folder.join(STAGING);
        let existed = self.folder.exists();
        let applied = self.stage(&staging).and_then(|renames| self.commit(&staging, &renames));
        _ = fs::remove_dir_all(&staging);
        if applied.is_err() && !existed {
            _ = fs::remove_dir(self.folder);
        }
        applied.with_context(|| format!("cannot write {}", self.folder.display()))
    }

    /// Gives the path in the project of each staged file, which is named by its place in that list.
    fn stage(&self, staging: &Path) -> Result<Vec<&str>> {
        let during = Record::new(self.ours.clone(), self.wanted.clone()).to_bytes()?;
        let after = Record::new(self.wanted.clone(), Digests::new()).to_bytes()?;
        if self.changes.is_empty() && read_if_there(&self.folder.join(RECORD))?.as_ref() == Some(&after) {
            return Ok(Vec::new());
        }

        // A new file harms nothing, so those come before the files that refer to them.
        let mut writes = vec![(RECORD, &during)];
        for wanted in [Change::Create, Change::Replace] {
            for (path, bytes) in self.contents.iter().filter(|(path, _)| self.changes[*path] == wanted) {
                writes.push((path, bytes));
            }
        }
        writes.push((RECORD, &after));

        _ = fs::remove_dir_all(staging);
        fs::create_dir_all(staging)?;
        for (index, (_, bytes)) in writes.iter().enumerate() {
            fs::write(staging.join(index.to_string()), bytes)?;
        }
        Ok(writes.into_iter().map(|(path, _)| path).collect())
    }

    fn commit(&self, staging: &Path, paths: &[&str]) -> Result<()> {
        for (index, path) in paths.iter().enumerate() {
            if index + 1 == paths.len() {
                self.remove_stale()?;
            }
            let target = self.folder.join(path);
            let placed = target.parent().map_or(Ok(()), fs::create_dir_all);
            placed
                .and_then(|()| fs::rename(staging.join(index.to_string()), &target))
                .context(path.to_string())?;
        }
        Ok(())
    }

    fn remove_stale(&self) -> Result<()> {
        for (path, _) in self.changes.iter().filter(|&(_, &change)| change == Change::Remove) {
            fs::remove_file(self.folder.join(path)).context(path.clone())?;
            // Only an empty folder can be removed.
            let parents = Path::new(path).ancestors().skip(1).filter(|parent| !parent.as_os_str().is_empty());
            parents.for_each(|parent| _ = fs::remove_dir(self.folder.join(parent)));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn files(all: &[(&str, &str)]) -> Files {
        all.iter().map(|&(path, text)| (path.to_owned(), text.into())).collect()
    }

    #[test]
    fn a_record_of_the_first_version_vouches_for_bytes() {
        let scratch = tempfile::tempdir().unwrap();
        let (folder, new, none) = (scratch.path(), files(&[("a.rs", "fn b() {}")]), Files::new());
        let digest = crate::project::digest(b"fn a() {}");
        fs::write(folder.join(RECORD), format!(r#"{{"version": 1, "files": {{"a.rs": "{digest}"}}}}"#))
            .unwrap();
        let objections = |text: &str| {
            fs::write(folder.join("a.rs"), text).unwrap();
            Plan::new(folder, &new, &none).unwrap().objections
        };

        assert_eq!(objections("fn c() {}"), ["a.rs was edited by hand"]);
        assert_eq!(objections("fn a() {}"), [""; 0]);
        Plan::new(folder, &new, &none).unwrap().apply().unwrap();
        assert!(folder.join(STYLE).exists());
        assert_eq!(objections("fn b()\n{\n}"), [""; 0]);
    }

    #[test]
    fn an_update_that_stops_after_any_step_is_finished_or_undone_by_the_next() {
        let old = files(&[("a", "1"), ("b", "1"), ("gone/c", "1")]);
        let new = files(&[("a", "2"), ("b", "2"), ("d", "2")]);
        let none = Files::new();
        for (steps, next) in (0..5).flat_map(|steps| [(steps, &old), (steps, &new)]) {
            let scratch = tempfile::tempdir().unwrap();
            let (folder, staging) = (scratch.path(), scratch.path().join(STAGING));
            Plan::new(folder, &old, &none).unwrap().apply().unwrap();
            let interrupted = Plan::new(folder, &new, &none).unwrap();
            let paths = interrupted.stage(&staging).unwrap();
            fs::remove_file(staging.join(steps.to_string())).unwrap();
            assert!(interrupted.commit(&staging, &paths).is_err());
            drop(interrupted);

            let plan = Plan::new(folder, next, &none).unwrap();
            assert_eq!(plan.objections, [""; 0]);
            plan.apply().unwrap();
            let left = bas2rs_templates::scenario::files_under(folder).unwrap();
            assert_eq!(left.len(), next.len() + [RECORD, STYLE].len(), "{left:?}");
            assert!(next.iter().all(|(path, bytes)| fs::read(folder.join(path)).unwrap() == *bytes));
        }
    }
}
