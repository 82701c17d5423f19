//! A database's write-ahead log: keeping it short, and knowing it from the log of another file.
//!
//! SQLite replays any log that lies beside a file. If a port hangs up and the operator then copies
//! a backup over the file, that would mix the two. So whenever a log begins, we put a random stamp
//! into the file's header, and make the log's first transaction write the same stamp. A log that
//! starts with another stamp than its file has is removed unread. A log without one is replayed.
//!
//! The stamp is SQLite's schema cookie, whose value means nothing as long as the tables stay as they are.

use super::connection::{APPLICATION_ID, BUSY_PATIENCE, Db, Failure, Outcome};
use crate::dialects::iris::files::draft::{companion, remove_companions};
use crate::dialects::iris::sharing::admit_like;
use crate::storage::redo::{read_at, write_at};
use rusqlite::{ErrorCode, ffi};
use std::cell::Cell;
use std::fs::File;
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

// Offsets in a database, which are also those in its page 1.
const JOURNAL_KIND_AT: usize = 18;
const STAMP_AT: usize = 40;
const APPLICATION_AT: usize = 68;
const HEADER_BYTES: usize = 100;
// Offsets in a log, about its first frame.
const PAGE_NUMBER_AT: usize = 32;
const COMMIT_AT: usize = 36;
const PAGE_AT: usize = 56;

/// A long log lets each checkpoint copy a page once for many changes, also in a large file.
const LONGEST: u64 = 64 << 20;
/// The disk's free space is looked at whenever the log has grown by this much.
const STEP: u64 = 32 << 10;
/// Other ports' statements end sooner. A reader that takes longer only puts the checkpoint off.
const CHECKPOINT_PATIENCE: Duration = Duration::from_millis(100);
/// A checkpoint syncs the disk, so a program that often waits does not make one each time.
const SAVE_INTERVAL: Duration = Duration::from_millis(250);

fn word(bytes: &[u8], at: usize) -> Option<i32> {
    bytes.get(at..)?.first_chunk().copied().map(i32::from_be_bytes)
}

pub(super) fn stamp_of(database: &File) -> io::Result<Option<i32>> {
    Ok(word(&read_at(database, 0, HEADER_BYTES)?, STAMP_AT))
}

/// The stamp in the log's first transaction, if that wrote page 1 and nothing else.
fn stamp_in(log: &File) -> io::Result<Option<i32>> {
    let start = read_at(log, 0, PAGE_AT + HEADER_BYTES)?;
    let is_stamping = word(&start, PAGE_NUMBER_AT) == Some(1) && word(&start, COMMIT_AT) != Some(0);
    Ok(word(&start, PAGE_AT + STAMP_AT).filter(|_| is_stamping))
}

/// Whether a log lies beside `database`, which is at `path`, and was written for another file.
pub(super) fn is_strange(database: &File, path: &Path) -> io::Result<bool> {
    let Ok(log) = File::open(companion(path, "-wal")) else { return Ok(false) };
    // A running port may begin a new log at any moment, which changes both stamps.
    let (before, header, after) = (stamp_in(&log)?, read_at(database, 0, HEADER_BYTES)?, stamp_in(&log)?);

    let is_ours = word(&header, APPLICATION_AT) == Some(APPLICATION_ID);
    let never_had_a_log = header.get(JOURNAL_KIND_AT) == Some(&1);
    let stamps_differ = before.is_some() && before == after && before != word(&header, STAMP_AT);
    Ok(is_ours && (never_had_a_log || stamps_differ))
}

/// Makes ready for SQLite what a dead port may have left beside the database.
pub(super) fn prepare(database: &File, path: &Path) -> io::Result<()> {
    if is_strange(database, path)? { remove_companions(path) } else { admit_writers(database, path) }
}

/// Whoever may write the database must be able to write its log.
fn admit_writers(database: &File, path: &Path) -> io::Result<()> {
    let model = database.metadata()?;
    ["-wal", "-shm"].into_iter().for_each(|suffix| admit_like(&companion(path, suffix), &model));
    Ok(())
}

/// The log of a database that we may write.
#[derive(Debug)]
pub(super) struct Log {
    /// It must outlast the connection, as closing it ends the locks that SQLite holds on the file.
    database: File,
    log: File,
    /// A log that is shorter holds no transaction.
    first_frame_end: u64,
    /// The lengths between which there is no need to think of a checkpoint.
    quiet: Cell<(u64, u64)>,
    /// Whether this port has written since its last checkpoint.
    is_unsaved: Cell<bool>,
    saved_at: Cell<Option<Instant>>,
}

impl Log {
    /// Has the connection `db` to `database` use a log. The folder's names must be locked.
    pub(super) fn attach(db: &Db, database: File, path: &Path) -> Outcome<Self> {
        if db.value::<String>("PRAGMA journal_mode", ())? != "wal" {
            // Only the header changes, and a journal that a kill left would be one more stranger.
            db.0.execute_batch("PRAGMA journal_mode = MEMORY; PRAGMA journal_mode = WAL")?;
        }
        db.0.execute_batch("PRAGMA synchronous = NORMAL; PRAGMA wal_autocheckpoint = 0")?;
        // It is a read that opens the log.
        db.layout()?;
        admit_writers(&database, path)?;

        let log = Self {
            database,
            log: File::open(companion(path, "-wal"))?,
            first_frame_end: PAGE_AT as u64 + u64::from(db.value::<u32>("PRAGMA page_size", ())?),
            quiet: Cell::new((0, STEP)),
            is_unsaved: Cell::new(false),
            saved_at: Cell::new(None),
        };
        // What we write must not go into a log that an older version began without a stamp.
        if log.log.metadata()?.len() >= log.first_frame_end && stamp_in(&log.log)?.is_none() {
            log.checkpoint(db);
        }
        Ok(log)
    }

    /// Does `work` as one transaction. If there is no room, it empties the log and tries once more.
    pub(super) fn write<T>(&self, db: &Db, mut work: impl FnMut(&Db) -> Outcome<T>) -> Outcome<T> {
        let mut attempt = || {
            let length = self.begin(db)?;
            db.finish(&mut work).map(|value| (value, length))
        };
        let (value, length) = match attempt() {
            Err(failure) if lacks_room(&failure) && self.checkpoint(db) => attempt()?,
            outcome => outcome?,
        };

        self.is_unsaved.set(true);
        if self.is_too_long(length) && !self.checkpoint(db) {
            self.quiet.set((length, length + STEP.max(length / 4)));
        }
        Ok(value)
    }

    /// Begins a transaction in a log that has its stamp, and gives the log's length.
    fn begin(&self, db: &Db) -> Outcome<u64> {
        loop {
            db.change("BEGIN IMMEDIATE", ())?;
            match self.log.metadata().map(|log| log.len()) {
                Ok(length) if length >= self.first_frame_end => return Ok(length),
                short => db.finish(|db| short.map_err(Failure::from).and_then(|_| self.stamp_anew(db)))?,
            }
        }
    }

    fn stamp_anew(&self, db: &Db) -> Outcome {
        // Cookies that SQLite has counted up itself are small.
        let stamp = (RandomState::new().hash_one(std::process::id()) >> 34) as i32 | 1 << 30;
        // The file must have it before the log does, or a crash would make them strangers.
        write_at(&self.database, STAMP_AT as u64, &stamp.to_be_bytes())?;
        self.database.sync_data()?;
        self.repeat_stamp(db)
    }

    fn repeat_stamp(&self, db: &Db) -> Outcome {
        Ok(db.0.pragma_update(None, "schema_version", stamp_of(&self.database)?.unwrap_or_default())?)
    }

    fn is_too_long(&self, length: u64) -> bool {
        let (from, to) = self.quiet.get();
        if (from..to).contains(&length) {
            return false;
        }
        self.quiet.set((length, length + STEP));
        // What is left must do for the file to take in its log, and for the logs of other files.
        length >= STEP && length >= LONGEST.min(free_bytes(&self.log) / 4)
    }

    /// Moves the log into the file, and says whether it is now empty. If not, nothing is lost.
    fn checkpoint(&self, db: &Db) -> bool {
        let _ = db.0.busy_timeout(CHECKPOINT_PATIENCE);
        let is_empty = matches!(db.value("PRAGMA wal_checkpoint(TRUNCATE)", ()), Ok(0));
        if !is_empty {
            // If all was copied none the less, the next transaction is the first of a new log.
            let _ = db.change("BEGIN IMMEDIATE", ()).and_then(|_| db.finish(|db| self.repeat_stamp(db)));
        }
        let _ = db.0.busy_timeout(BUSY_PATIENCE);
        self.is_unsaved.set(false);
        is_empty
    }

    /// Leaves the file whole without its log, for a program that is about to wait.
    pub(super) fn save(&self, db: &Db) {
        if self.is_unsaved.get() && self.saved_at.get().is_none_or(|then| then.elapsed() >= SAVE_INTERVAL) {
            self.checkpoint(db);
            self.saved_at.set(Some(Instant::now()));
        }
    }
}

/// A quota or a limit on the size of files shows as a failed write.
fn lacks_room(failure: &Failure) -> bool {
    matches!(failure, Failure::Sql(rusqlite::Error::SqliteFailure(error, _))
        if error.code == ErrorCode::DiskFull || error.extended_code.get() == ffi::SQLITE_IOERR_WRITE)
}

#[cfg(unix)]
fn free_bytes(file: &File) -> u64 {
    let disk = rustix::fs::fstatvfs(file).ok().filter(|disk| disk.f_blocks > 0);
    disk.map_or(u64::MAX, |disk| disk.f_bavail.saturating_mul(disk.f_frsize))
}

#[cfg(not(unix))]
fn free_bytes(_: &File) -> u64 {
    u64::MAX
}
