//! Reading a database that we may not write, without leaving anything beside it.
//!
//! SQLite would make a log even to read, which fails in a read-only folder, and elsewhere leaves
//! files that shut the writers out. So while no writer has a log, we read the file by itself. The
//! folder's lock keeps writers away during a statement, and the next one looks whether any has come.

use super::connection::{Db, Outcome};
use super::log;
use crate::dialects::iris::files::draft::companion;
use crate::dialects::iris::files::folder_lock::Names;
use crate::storage::lock::is_at;
use rusqlite::OpenFlags;
use std::cell::{Cell, RefCell};
use std::fmt::Write;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// What changes when a writer comes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Sight {
    stamp: Option<i32>,
    modified: Option<SystemTime>,
    log_bytes: Option<u64>,
    has_index: bool,
}

#[derive(Debug)]
pub(super) struct Reader {
    /// It must outlast the connection, as closing it ends the locks that SQLite holds on the file.
    database: File,
    path: PathBuf,
    /// The file as the connection knows it. `None` once it shares a writer's log, and so sees each change.
    sight: Cell<Option<Sight>>,
}

impl Reader {
    pub(super) fn open(path: &Path) -> io::Result<Self> {
        Ok(Self { database: File::open(path)?, path: path.to_owned(), sight: Cell::new(None) })
    }

    fn look(&self) -> io::Result<Sight> {
        Ok(Sight {
            stamp: log::stamp_of(&self.database)?,
            modified: self.database.metadata()?.modified().ok(),
            log_bytes: companion(&self.path, "-wal").metadata().ok().map(|log| log.len()),
            has_index: companion(&self.path, "-shm").exists(),
        })
    }

    /// A connection that suits the file as it is now. The folder's names must be locked.
    pub(super) fn connect(&self) -> Outcome<Db> {
        let sight = self.look()?;
        let has_log = sight.log_bytes.is_some() && !log::is_strange(&self.database, &self.path)?;
        let open = |options| {
            Db::connect(
                uri(&self.path, options)?,
                OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI,
            )
        };

        let db = match (has_log, sight.has_index) {
            (false, _) => open("immutable=1")?,
            (true, true) => open("readonly_shm=1")?,
            (true, false) => {
                // A log that was copied without its index. In this mode SQLite keeps one in memory.
                let db = open(if cfg!(unix) { "vfs=unix-none" } else { "vfs=win32-none" })?;
                db.0.execute_batch("PRAGMA locking_mode = EXCLUSIVE")?;
                db
            }
        };
        db.check_format()?;
        self.sight.set(Some(sight).filter(|_| !(has_log && sight.has_index)));
        Ok(db)
    }

    /// Brings `db` up to date, which it stays for as long as the returned lock is held.
    pub(super) fn catch_up(&self, db: &RefCell<Db>) -> Outcome<Option<Names>> {
        let Some(known) = self.sight.get() else { return Ok(None) };
        let names = Names::lock(&self.path);
        // A file that has been killed or replaced lives on as it was.
        if is_at(&self.database, &self.path)
            && self.look()? != known
            && let Ok(mut db) = db.try_borrow_mut()
        {
            // The old connection goes before the new one takes its locks.
            *db = Db::connect(":memory:", OpenFlags::SQLITE_OPEN_READ_ONLY)?;
            *db = self.connect()?;
        }
        Ok(Some(names))
    }
}

fn uri(path: &Path, options: &str) -> io::Result<String> {
    let mut uri = String::from("file:");
    for byte in std::path::absolute(path)?.as_os_str().as_encoded_bytes() {
        let _ = write!(uri, "%{byte:02X}");
    }
    Ok(format!("{uri}?{options}"))
}
