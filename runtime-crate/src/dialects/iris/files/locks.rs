//! Record locks. Record N is byte N of a shared file, which the host unlocks when a process dies.

use super::catalog::identity;
use super::folder_lock::{folder_of, real_path};
use crate::dialects::iris::errors::Error;
use crate::dialects::iris::sharing::{open_shared, shared_path};
use crate::session::stop::Result;
use crate::storage::lock::is_at;
use file_guard::{FileGuard, Lock};
use std::cell::RefCell;
use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::rc::{Rc, Weak};

/// No file has a record of this number. Every port that has the file open shares a lock on it.
pub(super) const IN_USE: usize = i32::MAX as usize;

/// The name of a database's lock file.
pub(super) fn name_for_database(identity: u64) -> String {
    format!("locks-{identity:x}")
}

/// The name of a text's lock file. It goes by the text's name, since a rewrite changes its identity.
pub(super) fn name_for_text(path: &Path) -> io::Result<String> {
    let path = real_path(path);
    Ok(format!("locks-{:x}-{}", identity(folder_of(&path))?, path.file_name().unwrap_or_default().display()))
}

/// The locks of one file. A port has them only once, as closing a second descriptor would end them all.
#[derive(Debug)]
pub(super) struct Locks {
    name: String,
    /// `None` where we may make no lock file and nobody else has made one.
    file: Option<Rc<File>>,
    /// Why the lock file is not open for writing. Our locks then do not hold against each other.
    refusal: Option<io::Error>,
    /// A port's channels share a lock, which lasts until the last of them lets go.
    held: RefCell<Vec<Weak<RecordLock>>>,
    _in_use: Option<FileGuard<Rc<File>>>,
}

#[derive(Debug)]
pub(super) struct RecordLock {
    pub record: i64,
    _guard: Option<FileGuard<Rc<File>>>,
}

impl Locks {
    pub(super) fn open(name: String) -> Self {
        let (file, refusal) = match open_shared(&name) {
            Ok(file) => (Some(Rc::new(file)), None),
            Err(error) => (File::open(shared_path(&name)).ok().map(Rc::new), Some(error)),
        };
        let in_use = file.clone().and_then(|file| file_guard::try_lock(file, Lock::Shared, IN_USE, 1).ok());
        Self { name, file, refusal, held: RefCell::default(), _in_use: in_use }
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }

    /// Whether the file has been neither killed nor replaced, which takes its lock file away.
    pub(super) fn are_current(&self) -> bool {
        self.file.as_ref().is_some_and(|file| is_at(file, &shared_path(&self.name)))
    }

    /// Fails unless these locks keep every other port out.
    #[cfg(feature = "database")]
    pub(super) fn require_exclusive(&self) -> Result {
        let Some(error) = &self.refusal else { return Ok(()) };
        Err(Error::of_host(shared_path(&self.name).display(), error))
    }

    /// `None` if another port holds the record.
    pub(super) fn try_take(&self, record: i64) -> Result<Option<Rc<RecordLock>>> {
        let mut held = self.held.borrow_mut();
        held.retain(|lock| lock.strong_count() > 0);
        if let Some(lock) = held.iter().filter_map(Weak::upgrade).find(|lock| lock.record == record) {
            return Ok(Some(lock));
        }

        let kind = if self.refusal.is_none() { Lock::Exclusive } else { Lock::Shared };
        let attempt = self.file.clone().map(|file| file_guard::try_lock(file, kind, record as usize, 1));
        let guard = match attempt.transpose() {
            Ok(guard) => guard,
            Err(error) if is_held_elsewhere(&error) => return Ok(None),
            Err(error) => return Err(Error::of_host("a record lock", &error)),
        };

        let lock = Rc::new(RecordLock { record, _guard: guard });
        held.push(Rc::downgrade(&lock));
        Ok(Some(lock))
    }
}

pub(super) fn is_held_elsewhere(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::PermissionDenied)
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
