//! Record locks. Record N is byte N of a shared file, which the host unlocks when a process dies.

use crate::iris::errors::Error;
use crate::iris::files::catalog::lock_name;
use crate::iris::interrupt::wait_for;
use crate::iris::ports::{open_shared, shared_path};
use crate::stop::Result;
use file_guard::{FileGuard, Lock};
use std::cell::RefCell;
use std::fs::File;
use std::io::ErrorKind;
use std::rc::{Rc, Weak};

/// The locks of one data file.
#[derive(Debug)]
pub(super) struct Locks {
    file: Rc<File>,
    /// A port's channels share a lock, which lasts until the last of them lets go.
    held: RefCell<Vec<Weak<RecordLock>>>,
}

#[derive(Debug)]
pub(super) struct RecordLock {
    pub record: i64,
    _guard: FileGuard<Rc<File>>,
}

impl Locks {
    pub(super) fn open(identity: u64) -> Result<Self> {
        let name = lock_name(identity);
        let file =
            open_shared(&name).map_err(|error| Error::of_host(shared_path(&name).display(), &error))?;
        Ok(Self { file: Rc::new(file), held: RefCell::default() })
    }

    /// Waits up to `tenths` of a second for other ports to let go of the record.
    pub(super) fn take(&self, record: i64, tenths: Option<u64>) -> Result<Rc<RecordLock>> {
        let mut held = self.held.borrow_mut();
        held.retain(|lock| lock.strong_count() > 0);
        if let Some(lock) = held.iter().filter_map(Weak::upgrade).find(|lock| lock.record == record) {
            return Ok(lock);
        }
        let attempt =
            || match file_guard::try_lock(Rc::clone(&self.file), Lock::Exclusive, record as usize, 1) {
                Ok(guard) => Ok(Some(guard)),
                Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::PermissionDenied) => {
                    Ok(None)
                }
                Err(error) => Err(Error::of_host("a record lock", &error)),
            };
        let guard = wait_for(tenths, attempt)?.ok_or_else(|| Error::Locked.with(record))?;
        let lock = Rc::new(RecordLock { record, _guard: guard });
        held.push(Rc::downgrade(&lock));
        Ok(lock)
    }
}
