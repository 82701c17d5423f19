//! The connection to one database, which all of a port's channels on that file share.

use super::locks::Locks;
use crate::iris::errors::Error;
use crate::iris::files::catalog::identity;
use crate::iris::files::draft::Names;
use crate::iris::files::name::{MOST_RECORDS, MOST_WORDS};
use crate::stop::{Reason, Result, Stop};
use rusqlite::config::DbConfig;
use rusqlite::types::FromSql;
use rusqlite::{Connection, ErrorCode, OpenFlags, OptionalExtension, Params, Row};
use std::cell::{OnceCell, RefCell};
use std::path::{Path, PathBuf};
use std::rc::{Rc, Weak};
use std::time::Duration;

/// "IRIS" in ASCII.
const APPLICATION_ID: i64 = 0x4952_4953;
pub(super) const VERSION: i64 = 1;
/// No statement holds the database for long, so this runs out only on a stopped or foreign process.
const BUSY_PATIENCE: Duration = Duration::from_secs(60);

/// A long log lets each checkpoint copy a page once for many changes, also in a large file.
const SHARED_SETTINGS: &str =
    "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA wal_autocheckpoint = 16000";

/// Why work on a database failed. [`Store::run`] adds the file's name.
#[derive(Debug)]
pub(super) enum Failure {
    Sql(rusqlite::Error),
    /// What is wrong with contents that SQLite has no quarrel with.
    Unusable(String),
    Basic(Stop),
}

pub(super) type Outcome<T = ()> = Result<T, Failure>;

impl From<rusqlite::Error> for Failure {
    fn from(error: rusqlite::Error) -> Self {
        Self::Sql(error)
    }
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        Self::Basic(stop)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Basic(error.into())
    }
}

impl std::fmt::Display for Failure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Sql(error) => error.fmt(f),
            Self::Unusable(cause) => f.write_str(cause),
            Self::Basic(stop) => match stop.reason() {
                Reason::Error(fault) => f.write_str(&fault.text),
                _ => stop.fmt(f),
            },
        }
    }
}

impl Failure {
    fn on(self, path: &Path) -> Stop {
        let (error, cause) = match self {
            Self::Basic(stop) => return stop,
            Self::Unusable(cause) => (Error::Damaged, cause),
            Self::Sql(cause) => {
                let error = match cause.sqlite_error_code() {
                    Some(ErrorCode::DiskFull) => Error::NoSpace,
                    Some(ErrorCode::ReadOnly | ErrorCode::PermissionDenied) => Error::Forbidden,
                    Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => Error::Locked,
                    Some(ErrorCode::SystemIoFailure | ErrorCode::CannotOpen | ErrorCode::OutOfMemory) => {
                        Error::Host
                    }
                    _ => Error::Damaged,
                };
                (error, cause.to_string())
            }
        };
        error.with(format_args!("{}: {cause}", path.display()))
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Kind {
    Formatted,
    #[default]
    Contiguous,
    Indexed,
    Polyfile,
}

/// The one row of the table `file`.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Layout {
    pub kind: Kind,
    pub records: i64,
    pub words: i64,
    pub first_record: i64,
    /// Whether a polyfile has a bit map.
    pub mapped: bool,
    /// From this record on, a mapped polyfile's records are free without being listed.
    pub never_used: i64,
}

/// A connection, whose statements are prepared once.
#[derive(Debug)]
pub(super) struct Db(pub Connection);

impl Db {
    /// Runs a statement, and counts the rows that it changed.
    pub(super) fn change(&self, sql: &str, parameters: impl Params) -> Outcome<usize> {
        Ok(self.0.prepare_cached(sql)?.execute(parameters)?)
    }

    pub(super) fn row<T>(&self, sql: &str, parameters: impl Params) -> Outcome<Option<T>>
    where
        T: for<'r> TryFrom<&'r Row<'r>, Error = rusqlite::Error>,
    {
        Ok(self.0.prepare_cached(sql)?.query_row(parameters, |row| row.try_into()).optional()?)
    }

    pub(super) fn optional<T: FromSql>(&self, sql: &str, parameters: impl Params) -> Outcome<Option<T>> {
        Ok(self.row::<(T,)>(sql, parameters)?.map(|row| row.0))
    }

    pub(super) fn value<T: FromSql>(&self, sql: &str, parameters: impl Params) -> Outcome<T> {
        self.optional(sql, parameters)?.ok_or(Failure::Sql(rusqlite::Error::QueryReturnedNoRows))
    }

    pub(super) fn layout(&self) -> Outcome<Layout> {
        let sql = "SELECT kind, records, words, first_record, mapped, never_used FROM file";
        let unusable = || Failure::Unusable("its header is damaged".into());
        let (kind, records, words, first_record, mapped, never_used): (String, _, _, _, _, _) =
            self.row(sql, ())?.ok_or_else(unusable)?;
        let kind = match kind.as_str() {
            "formatted" => Kind::Formatted,
            "contiguous" => Kind::Contiguous,
            "indexed" => Kind::Indexed,
            "polyfile" => Kind::Polyfile,
            _ => return Err(unusable()),
        };
        let sound = (i64::from(kind != Kind::Formatted)..=MOST_WORDS).contains(&words)
            && (0..=MOST_RECORDS).contains(&records)
            && [first_record, never_used].iter().all(|record| (0..=records).contains(record));
        sound
            .then_some(Layout { kind, records, words, first_record, mapped, never_used })
            .ok_or_else(unusable)
    }
}

#[derive(Debug)]
pub(super) struct Store {
    db: Db,
    path: PathBuf,
    identity: u64,
    locks: OnceCell<Rc<Locks>>,
    /// Taken for the closing of `db`, which may remove the log. Fields drop in their order.
    closing: Option<Names>,
}

impl Drop for Store {
    fn drop(&mut self) {
        self.closing = Some(Names::lock(&self.path));
    }
}

thread_local! {
    static STORES: RefCell<Vec<Weak<Store>>> = const { RefCell::new(Vec::new()) };
}

fn already_open(path: &Path) -> Option<Rc<Store>> {
    let identity = identity(path).ok()?;
    STORES.with_borrow_mut(|stores| {
        stores.retain(|store| store.strong_count() > 0);
        stores.iter().filter_map(Weak::upgrade).find(|store| store.identity == identity)
    })
}

pub(crate) fn is_open(path: &Path) -> bool {
    already_open(path).is_some()
}

impl Store {
    /// Connects to `file`, which messages call `path`.
    fn connect(file: &Path, path: &Path) -> Result<Self> {
        let host = |error| Error::of_host(path.display(), &error);
        let identity = identity(file).map_err(host)?;
        let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
        // An absolute path cannot be taken for a URI.
        let connection = Connection::open_with_flags(std::path::absolute(file).map_err(host)?, flags)
            .and_then(|connection| connection.busy_timeout(BUSY_PATIENCE).map(|()| connection))
            .map_err(|error| Failure::Sql(error).on(path))?;
        // Otherwise SQLite plans a key search anew for each key that is bound to it.
        connection
            .set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_QPSG, true)
            .map_err(|error| Failure::Sql(error).on(path))?;
        connection.set_prepared_statement_cache_capacity(64);
        Ok(Self {
            db: Db(connection),
            path: path.to_owned(),
            identity,
            locks: OnceCell::new(),
            closing: None,
        })
    }

    /// Puts empty tables into a draft. It vanishes in a crash anyway, so it keeps no log.
    pub(super) fn create(draft: &Path, path: &Path) -> Result<Self> {
        let store = Self::connect(draft, path)?;
        let settings = format!(
            "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF;
             PRAGMA page_size = 4096; PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {VERSION};"
        );
        store.run(|db| Ok(db.0.execute_batch(&settings)?))?;
        store.transaction(|db| Ok(db.0.execute_batch(include_str!("schema.sql"))?))?;
        Ok(store)
    }

    pub(super) fn open(path: &Path) -> Result<Rc<Self>> {
        let _names = Names::lock(path);
        if let Some(store) = already_open(path) {
            return Ok(store);
        }
        let store = Rc::new(Self::connect(path, path)?);
        store.run(|db| {
            if db.value::<i64>("PRAGMA application_id", ())? != APPLICATION_ID {
                return Err(Failure::Unusable("it is not an IRIS data file".into()));
            }
            check_version(db.value("PRAGMA user_version", ())?)?;
            db.layout()?;
            if !db.0.is_readonly(rusqlite::MAIN_DB)? {
                db.0.execute_batch(SHARED_SETTINGS)?;
            }
            // This read opens the log, which must happen while the names are locked.
            db.layout()
        })?;
        STORES.with_borrow_mut(|stores| stores.push(Rc::downgrade(&store)));
        Ok(store)
    }

    pub(super) fn locks(&self) -> Result<Rc<Locks>> {
        if let Some(locks) = self.locks.get() {
            return Ok(Rc::clone(locks));
        }
        let locks = Rc::new(Locks::open(self.identity)?);
        Ok(Rc::clone(self.locks.get_or_init(|| locks)))
    }

    pub(super) fn run<T>(&self, work: impl FnOnce(&Db) -> Outcome<T>) -> Result<T> {
        work(&self.db).map_err(|failure| failure.on(&self.path))
    }

    /// Does all of `work` or none of it, while no other port writes.
    pub(super) fn transaction<T>(&self, work: impl FnOnce(&Db) -> Outcome<T>) -> Result<T> {
        self.run(|db| {
            db.change("BEGIN IMMEDIATE", ())?;
            let outcome = work(db).and_then(|value| db.change("COMMIT", ()).map(|_| value));
            if !db.0.is_autocommit() {
                // The first failure is the one to report.
                let _ = db.change("ROLLBACK", ());
            }
            outcome
        })
    }

    pub(super) fn layout(&self) -> Result<Layout> {
        self.run(Db::layout)
    }
}

pub(super) fn check_version(version: i64) -> Outcome {
    if version == VERSION {
        return Ok(());
    }
    let age = if version > VERSION { "newer" } else { "unknown" };
    Err(Failure::Unusable(format!(
        "its format is version {version}, which is {age}; this program reads {VERSION}"
    )))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::iris::errors::number_of;
    use crate::iris::tools::{Blueprint, create};

    #[test]
    fn a_full_disk_is_error_47_and_undoes_the_whole_statement() -> Result {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("C");
        create(&path, &Blueprint::Contiguous { records: 2, words: 9999 }, false)?;
        let store = Store::open(&path)?;
        store.run(|db| db.value::<i64>("PRAGMA max_page_count = 1", ()))?;
        let outcome = store.transaction(|db| {
            db.change("INSERT INTO records VALUES (0, x'01')", ())?;
            db.change("INSERT INTO records VALUES (1, zeroblob(19998))", ())
        });
        assert_eq!(number_of(outcome), 47);
        assert_eq!(store.transaction(|db| db.value::<i64>("SELECT count(*) FROM records", ()))?, 0);
        Ok(())
    }
}
