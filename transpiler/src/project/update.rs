//! Brings a project's folder up to date.
//!
//! All new contents are written to a staging folder first. Then the record is made to vouch for
//! both the old and the new, and only then are files renamed into place. So no file is ever half
//! written, and the next run finishes what an interrupted one began.

use super::Files;
use super::record::{Digests, RECORD, Record, digest};
use anyhow::{Context, Result, bail, ensure};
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
    files: &'a Files,
    /// Written once, and then the user's.
    seeds: &'a Files,
    pub changes: BTreeMap<String, Change>,
    /// Why carrying it out could lose the user's work.
    pub objections: Vec<String>,
    /// The files there now that bas2rs wrote.
    ours: Digests,
    /// Keeps two updates of one folder apart, on hosts that can lock a folder.
    _lock: Option<File>,
}

impl<'a> Plan<'a> {
    pub fn new(folder: &'a Path, files: &'a Files, seeds: &'a Files) -> Result<Self> {
        ensure!(folder.is_dir() || !folder.exists(), "{} is not a folder", folder.display());
        let _lock = File::open(folder).ok().filter(|folder| folder.lock().is_ok());
        let (changes, objections, ours) = Default::default();
        let mut plan = Self { folder, files, seeds, changes, objections, ours, _lock };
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
            plan.consider(path, record.as_ref())?;
        }
        let absent = seeds.keys().filter(|path| folder.join(path).symlink_metadata().is_err());
        plan.changes.extend(absent.map(|path| (path.clone(), Change::Create)));
        Ok(plan)
    }

    fn consider(&mut self, path: &str, record: Option<&Record>) -> Result<()> {
        let wanted = self.files.get(path);
        let Some(present) = read_if_there(&self.folder.join(path)).context("cannot read the project")? else {
            self.changes.extend(wanted.map(|_| (path.to_owned(), Change::Create)));
            return Ok(());
        };
        let is_current = wanted == Some(&present);
        if !is_current {
            self.changes.insert(path.to_owned(), wanted.map_or(Change::Remove, |_| Change::Replace));
        }
        let (digest, Some(record)) = (digest(&present), record) else { return Ok(()) };
        if is_current || record.vouches_for(path, &digest) {
            self.ours.insert(path.to_owned(), digest);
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
        let digests: Digests = self.files.iter().map(|(path, bytes)| (path.clone(), digest(bytes))).collect();
        let during = Record::new(self.ours.clone(), digests.clone()).to_bytes()?;
        let after = Record::new(digests, Digests::new()).to_bytes()?;
        if self.changes.is_empty() && read_if_there(&self.folder.join(RECORD))?.as_ref() == Some(&after) {
            return Ok(Vec::new());
        }
        // A new file harms nothing, so those come before the files that refer to them.
        let mut writes = vec![(RECORD, &during)];
        for wanted in [Change::Create, Change::Replace] {
            for (path, _) in self.changes.iter().filter(|&(_, &change)| change == wanted) {
                let Some(bytes) = self.files.get(path).or(self.seeds.get(path)) else {
                    bail!("{path} is unknown")
                };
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
            assert_eq!(left.len(), next.len() + 1, "{left:?}");
            assert!(next.iter().all(|(path, bytes)| fs::read(folder.join(path)).unwrap() == *bytes));
        }
    }
}
