//! Record locks. Record N is byte N of a shared file, which the host unlocks when a process dies.

use super::catalog::identity;
use super::folder_lock::{folder_of, real_path};
use super::lock_file::{LockFile, Taken};
use crate::dialects::iris::errors::Error;
use crate::dialects::iris::sharing::shared_path;
use crate::session::stop::Result;
use std::cell::RefCell;
use std::io;
use std::path::Path;
use std::rc::{Rc, Weak};

/// The name of a database's lock file.
pub(super) fn name_for_database(identity: u64) -> String {
    format!("locks-{identity:x}")
}

/// The name of a text's lock file. It goes by the text's name, since a rewrite changes its identity.
pub(super) fn name_for_text(path: &Path) -> io::Result<String> {
    let path = real_path(path);
    Ok(format!("locks-{:x}-{}", identity(folder_of(&path))?, path.file_name().unwrap_or_default().display()))
}

/// The locks of one file. A port has them only once.
#[derive(Debug)]
pub(super) struct Locks {
    name: String,
    file: LockFile,
    /// A port's channels share a lock, which lasts until the last of them lets go.
    held: RefCell<Vec<Weak<RecordLock>>>,
}

#[derive(Debug)]
pub(super) struct RecordLock {
    pub record: i64,
    _taken: Taken,
}

impl Locks {
    pub(super) fn open(name: String) -> Self {
        Self { file: LockFile::open(&name), name, held: RefCell::default() }
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }

    /// Whether the file has been neither killed nor replaced, which takes its lock file away.
    pub(super) fn are_current(&self) -> bool {
        self.file.is_at(&shared_path(&self.name))
    }

    /// Fails unless these locks keep every other port out.
    #[cfg(feature = "database")]
    pub(super) fn require_exclusive(&self) -> Result {
        let Some(error) = &self.file.refusal else { return Ok(()) };
        Err(Error::of_host(shared_path(&self.name).display(), error))
    }

    /// `None` if another port holds the record.
    pub(super) fn try_take(&self, record: i64) -> Result<Option<Rc<RecordLock>>> {
        let mut held = self.held.borrow_mut();
        held.retain(|lock| lock.strong_count() > 0);
        if let Some(lock) = held.iter().filter_map(Weak::upgrade).find(|lock| lock.record == record) {
            return Ok(Some(lock));
        }

        let taken =
            self.file.try_take(record as usize).map_err(|error| Error::of_host("a record lock", &error))?;
        let Some(taken) = taken else { return Ok(None) };

        let lock = Rc::new(RecordLock { record, _taken: taken });
        held.push(Rc::downgrade(&lock));
        Ok(Some(lock))
    }
}

/// The lock that a channel holds.
#[derive(Debug, Default)]
pub(super) struct Hold {
    pub lock: Option<Rc<RecordLock>>,
    /// Whether the present statement took it.
    is_new: bool,
}

impl Hold {
    pub(super) fn begin_statement(&mut self) {
        self.is_new = false;
    }

    /// Moves the lock to `record`. If another port has that, the old lock stays and this is false.
    pub(super) fn move_to(&mut self, locks: &Locks, record: i64) -> Result<bool> {
        if self.lock.as_ref().is_some_and(|lock| lock.record == record) {
            return Ok(true);
        }
        let Some(lock) = locks.try_take(record)? else { return Ok(false) };
        *self = Self { lock: Some(lock), is_new: true };
        Ok(true)
    }

    pub(super) fn release(&mut self) {
        self.lock = None;
    }

    /// Lets go of a lock that the failing statement took.
    pub(super) fn abandon(&mut self) {
        if self.is_new {
            self.release();
        }
    }
}
