//! A file whose bytes stand for records, and the host's locks on them.
//!
//! The host's locks belong to the process. They do not keep its sessions apart, and closing any
//! descriptor of the file ends them all. So the sessions share one, and note who has which record.

use crate::dialects::iris::sharing::{open_shared, shared_path};
use crate::storage::lock::is_at;
use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};

/// No file has a record of this number. Every port that has the file open shares a lock on it.
pub(super) const IN_USE: usize = i32::MAX as usize;

/// A descriptor is opened, locked and closed only under this mutex.
static OPEN: Mutex<Vec<Entry>> = Mutex::new(Vec::new());

struct Entry {
    file: Arc<File>,
    /// Why the file is not open for writing.
    refusal: Option<Arc<io::Error>>,
    /// Each record that is locked, and the thread of the session that has it.
    taken: Vec<(usize, ThreadId)>,
    /// How many `LockFile`s and `Taken`s there are of it.
    users: usize,
    _in_use: Option<HostLock>,
}

fn entries() -> MutexGuard<'static, Vec<Entry>> {
    OPEN.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Debug)]
pub(super) struct LockFile {
    /// `None` where we may make no lock file and nobody else has made one.
    file: Option<Arc<File>>,
    /// Why it is not open for writing. The locks of such processes do not hold against each other.
    pub refusal: Option<Arc<io::Error>>,
}

/// One locked record.
#[derive(Debug)]
pub(super) struct Taken {
    holder: (usize, ThreadId),
    on_host: Option<HostLock>,
    lock_file: LockFile,
}

impl LockFile {
    pub(super) fn open(name: &str) -> Self {
        let path = shared_path(name);
        // Making the file waits for the folder's lock, which must not keep the other sessions waiting.
        let made = (!path.exists()).then(|| open_shared(name));

        let mut entries = entries();
        if let Some(entry) = entries.iter_mut().find(|entry| is_at(&entry.file, &path)) {
            // Another session was quicker. To close our own descriptor would end its locks.
            std::mem::forget(made);
            return entry.share();
        }

        let opened = made.unwrap_or_else(|| File::options().read(true).write(true).open(&path));
        let (file, refusal) = match opened {
            Ok(file) => (Ok(file), None),
            Err(error) => (File::open(&path), Some(Arc::new(error))),
        };
        let Ok(file) = file.map(Arc::new) else { return Self { file: None, refusal } };

        let in_use = lock_byte(&file, IN_USE, false).ok();
        entries.push_mut(Entry { file, refusal, taken: Vec::new(), users: 0, _in_use: in_use }).share()
    }

    pub(super) fn is_at(&self, path: &Path) -> bool {
        self.file.as_ref().is_some_and(|file| is_at(file, path))
    }

    /// `None` if another process or session has the record.
    pub(super) fn try_take(&self, record: usize) -> io::Result<Option<Taken>> {
        let holder = (record, thread::current().id());
        let mut entries = entries();
        let Some(entry) = entries.iter_mut().find(|entry| self.is(entry)) else {
            return Ok(Some(Taken { holder, on_host: None, lock_file: Self { file: None, refusal: None } }));
        };
        if entry.taken.iter().any(|&(taken, thread)| taken == record && thread != holder.1) {
            return Ok(None);
        }

        let on_host = match lock_byte(&entry.file, record, entry.refusal.is_none()) {
            Err(error) if is_held_elsewhere(&error) => return Ok(None),
            outcome => outcome?,
        };
        entry.taken.push(holder);
        Ok(Some(Taken { holder, on_host: Some(on_host), lock_file: entry.share() }))
    }

    fn is(&self, entry: &Entry) -> bool {
        self.file.as_ref().is_some_and(|file| Arc::ptr_eq(file, &entry.file))
    }
}

impl Entry {
    fn share(&mut self) -> LockFile {
        self.users += 1;
        LockFile { file: Some(self.file.clone()), refusal: self.refusal.clone() }
    }
}

impl Drop for LockFile {
    fn drop(&mut self) {
        let mut entries = entries();
        entries.iter_mut().filter(|entry| self.is(entry)).for_each(|entry| entry.users -= 1);
        self.file = None;
        entries.retain(|entry| entry.users > 0);
    }
}

impl Drop for Taken {
    fn drop(&mut self) {
        let mut entries = entries();
        self.on_host = None;
        if let Some(entry) = entries.iter_mut().find(|entry| self.lock_file.is(entry))
            && let Some(position) = entry.taken.iter().position(|&holder| holder == self.holder)
        {
            entry.taken.swap_remove(position);
        }
    }
}

pub(super) fn is_held_elsewhere(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::PermissionDenied)
}

#[cfg(feature = "locks")]
type HostLock = file_guard::FileGuard<Arc<File>>;

#[cfg(feature = "locks")]
fn lock_byte(file: &Arc<File>, byte: usize, is_exclusive: bool) -> io::Result<HostLock> {
    let kind = if is_exclusive { file_guard::Lock::Exclusive } else { file_guard::Lock::Shared };
    file_guard::try_lock(file.clone(), kind, byte, 1)
}

#[cfg(not(feature = "locks"))]
#[derive(Debug)]
struct HostLock;

#[cfg(not(feature = "locks"))]
fn lock_byte(_: &Arc<File>, _byte: usize, _is_exclusive: bool) -> io::Result<HostLock> {
    Ok(HostLock)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_record_that_one_session_holds_is_refused_to_another() {
        let folder = crate::session::testing::begin(&crate::dialects::iris::program::PROFILE);
        let own = LockFile::open("locks-test");
        let held = own.try_take(3).unwrap().unwrap();

        // An absolute name stands for the same file in any data folder.
        let path = folder.path().join(".iris/locks-test");
        let other_gets = |record| {
            let attempt = || {
                let _folder = crate::session::testing::begin(&crate::dialects::iris::program::PROFILE);
                LockFile::open(path.to_str().unwrap()).try_take(record).unwrap().is_some()
            };
            thread::scope(|scope| scope.spawn(attempt).join().unwrap())
        };

        assert_eq!([other_gets(3), other_gets(4), other_gets(3)], [false, true, false]);
        drop(held);
        assert!(other_gets(3));
    }
}
