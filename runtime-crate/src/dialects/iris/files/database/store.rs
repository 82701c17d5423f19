//! The connection to one database, which all of a port's channels on that file share.

use super::log::{self, Log};
use super::reader::Reader;
use crate::dialects::iris::errors::Error;
use crate::dialects::iris::files::catalog::identity;
use crate::dialects::iris::files::folder_lock::{Names, real_path};
use crate::dialects::iris::files::locks::{self, Locks};
use crate::dialects::iris::files::name::{MOST_RECORDS, MOST_WORDS};
use crate::session::run::{Scoped, state};
use crate::session::stop::{Reason, Result, Stop};
use rusqlite::backup::{Backup, StepResult};
use rusqlite::config::DbConfig;
use rusqlite::types::FromSql;
use rusqlite::{Connection, ErrorCode, OpenFlags, OptionalExtension, Params, Row};
use std::cell::{OnceCell, RefCell};
use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::rc::{Rc, Weak};
use std::time::Duration;

/// "IRIS" in ASCII.
pub(super) const APPLICATION_ID: i32 = 0x4952_4953;
pub(super) const VERSION: i64 = 1;
/// No statement holds the database for long, so this runs out only on a stopped or foreign process.
pub(super) const BUSY_PATIENCE: Duration = Duration::from_secs(60);
/// While a file is being opened, its whole folder waits.
const OPENING_PATIENCE: Duration = Duration::from_millis(200);
/// While a backup waits for one file, the writers of the others wait too.
const BACKUP_PATIENCE: Duration = Duration::from_secs(10);

/// Why work on a database failed. [`Store::run`] adds the file's name.
#[derive(Debug)]
pub(super) enum Failure {
    Sql(rusqlite::Error),
    /// What is wrong with contents that SQLite has no quarrel with.
    Unusable(String),
    Host(io::Error),
    Basic(Stop),
}

pub(super) type Outcome<T = ()> = Result<T, Failure>;

impl From<rusqlite::Error> for Failure {
    fn from(error: rusqlite::Error) -> Self {
        Self::Sql(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Host(error)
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
            Self::Host(error) => error.fmt(f),
            Self::Unusable(cause) => f.write_str(cause),
            Self::Basic(stop) => match stop.reason() {
                Reason::Error(fault) => f.write_str(&fault.text),
                _ => stop.fmt(f),
            },
        }
    }
}

impl Failure {
    pub(super) fn on(self, path: &Path) -> Stop {
        let (error, cause) = match self {
            Self::Basic(stop) => return stop,
            Self::Host(error) => return Error::of_host(path.display(), &error),
            Self::Unusable(cause) => (Error::Damaged, cause),
            Self::Sql(cause) => {
                let index_cannot_grow = matches!(&cause, rusqlite::Error::SqliteFailure(error, _)
                    if error.extended_code.get() == rusqlite::ffi::SQLITE_IOERR_SHMSIZE);
                let error = match cause.sqlite_error_code() {
                    _ if index_cannot_grow => Error::NoSpace,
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
    pub(super) fn connect(name: impl AsRef<Path>, flags: OpenFlags) -> Outcome<Self> {
        let connection = Connection::open_with_flags(name, flags | OpenFlags::SQLITE_OPEN_NO_MUTEX)?;
        connection.busy_timeout(OPENING_PATIENCE)?;
        // Otherwise SQLite plans a key search anew for each key that is bound to it.
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_QPSG, true)?;
        connection.set_prepared_statement_cache_capacity(64);
        Ok(Self(connection))
    }

    fn for_writing(path: &Path) -> Outcome<Self> {
        // An absolute path cannot be taken for a URI.
        Self::connect(std::path::absolute(path)?, OpenFlags::SQLITE_OPEN_READ_WRITE)
    }

    /// Refuses a database that is not one of our files, or is of another version.
    pub(super) fn check_format(&self) -> Outcome {
        if self.value::<i32>("PRAGMA application_id", ())? != APPLICATION_ID {
            return Err(Failure::Unusable("it is not an IRIS data file".into()));
        }
        check_version(self.value("PRAGMA user_version", ())?)?;
        self.layout().map(drop)
    }

    /// Does `work` in the transaction that has begun, and commits it or else rolls it back.
    pub(super) fn finish<T>(&self, work: impl FnOnce(&Self) -> Outcome<T>) -> Outcome<T> {
        let outcome = work(self).and_then(|value| self.change("COMMIT", ()).map(|_| value));
        if !self.0.is_autocommit() {
            // The first failure is the one to report.
            let _ = self.change("ROLLBACK", ());
        }
        outcome
    }

    /// Makes the empty database `copy` the same as this one, in one step.
    fn copy_to(&self, copy: &mut Self) -> Outcome {
        copy.0.execute_batch("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF")?;
        match Backup::new(&self.0, &mut copy.0)?.step(-1)? {
            StepResult::Done => Ok(()),
            _ => Err(Error::Locked.into()),
        }
    }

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
enum Role {
    /// The file is being built.
    Builder,
    Writer(Log),
    Reader(Reader),
}

#[derive(Debug)]
pub(super) struct Store {
    db: RefCell<Db>,
    role: Role,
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

#[derive(Default)]
struct OpenStores {
    stores: RefCell<Vec<Weak<Store>>>,
}

fn already_open(path: &Path) -> Option<Rc<Store>> {
    let identity = identity(path).ok()?;
    state::<OpenStores>().stores.with_borrow_mut(|stores| {
        stores.retain(|store| store.strong_count() > 0);
        stores.iter().filter_map(Weak::upgrade).find(|store| store.identity == identity)
    })
}

pub(crate) fn is_open(path: &Path) -> bool {
    already_open(path).is_some()
}

/// Writing a database means making its log too.
fn open_if_writable(path: &Path) -> io::Result<Option<File>> {
    #[cfg(unix)]
    {
        use rustix::fs::{Access, AtFlags, CWD, accessat};
        let folder = crate::dialects::iris::files::folder_lock::folder_of(path);
        if accessat(CWD, folder, Access::WRITE_OK, AtFlags::EACCESS).is_err() {
            return Ok(None);
        }
    }
    match File::options().read(true).write(true).open(path) {
        Err(error) if matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem) => {
            Ok(None)
        }
        opened => opened.map(Some),
    }
}

fn connect_as_allowed(path: &Path) -> Outcome<(Db, Role)> {
    let Some(database) = open_if_writable(path)? else { return connect_to_read(path) };
    log::prepare(&database, path)?;
    let db = Db::for_writing(path)?;
    db.check_format()?;
    let log = Log::attach(&db, database, path)?;
    Ok((db, Role::Writer(log)))
}

fn connect_to_read(path: &Path) -> Outcome<(Db, Role)> {
    let reader = Reader::open(path)?;
    Ok((reader.connect()?, Role::Reader(reader)))
}

impl Store {
    /// Connects to `file`, which messages call `path`.
    fn connect(file: &Path, path: &Path, connect: impl FnOnce(&Path) -> Outcome<(Db, Role)>) -> Result<Self> {
        let store = || -> Outcome<Self> {
            let identity = identity(file)?;
            let (db, role) = connect(&real_path(file))?;
            db.0.busy_timeout(BUSY_PATIENCE)?;
            Ok(Self {
                db: db.into(),
                role,
                path: path.to_owned(),
                identity,
                locks: OnceCell::new(),
                closing: None,
            })
        };
        store().map_err(|failure| failure.on(path))
    }

    /// Puts empty tables into a draft. It vanishes in a crash anyway, so it keeps no log.
    pub(super) fn create(draft: &Path, path: &Path) -> Result<Self> {
        let store = Self::connect(draft, path, |draft| Ok((Db::for_writing(draft)?, Role::Builder)))?;
        let settings = format!(
            "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF;
             PRAGMA page_size = 4096; PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {VERSION};"
        );
        store.run(|db| Ok(db.0.execute_batch(&settings)?))?;
        store.transaction(|db| Ok(db.0.execute_batch(include_str!("schema.sql"))?))?;
        Ok(store)
    }

    /// Opens the file for writing if we may, and else for reading.
    pub(super) fn open(path: &Path) -> Result<Rc<Self>> {
        Self::open_with(path, connect_as_allowed)
    }

    /// Like [`Store::open`], but it also does without a log where there is no room for one.
    pub(super) fn open_to_read(path: &Path) -> Result<Rc<Self>> {
        Self::open_with(path, |path| {
            connect_as_allowed(path).or_else(|first| connect_to_read(path).map_err(|_| first))
        })
    }

    fn open_with(path: &Path, connect: impl FnOnce(&Path) -> Outcome<(Db, Role)>) -> Result<Rc<Self>> {
        let _names = Names::lock(path);
        if let Some(store) = already_open(path) {
            return Ok(store);
        }
        let store = Rc::new(Self::connect(path, path, connect)?);
        state::<OpenStores>().stores.with_borrow_mut(|stores| stores.push(Rc::downgrade(&store)));
        Ok(store)
    }

    pub(super) fn locks(&self) -> Rc<Locks> {
        Rc::clone(self.locks.get_or_init(|| Rc::new(Locks::open(locks::name_for_database(self.identity)))))
    }

    pub(super) fn run<T>(&self, work: impl FnOnce(&Db) -> Outcome<T>) -> Result<T> {
        let steady = match &self.role {
            Role::Reader(reader) => reader.catch_up(&self.db),
            _ => Ok(None),
        };
        steady.and_then(|_names| work(&self.db.borrow())).map_err(|failure| failure.on(&self.path))
    }

    /// Does all of `work` or none of it, while no other port writes. It may be tried a second time.
    pub(super) fn transaction<T>(&self, work: impl FnMut(&Db) -> Outcome<T>) -> Result<T> {
        self.run(|db| match &self.role {
            Role::Writer(log) => log.write(db, work),
            _ => db.change("BEGIN", ()).and_then(|_| db.finish(work)),
        })
    }

    pub(super) fn save(&self) {
        if let Role::Writer(log) = &self.role {
            log.save(&self.db.borrow());
        }
    }

    /// Keeps every port from writing until the result is dropped. One who may only read cannot.
    pub(super) fn stop_writers(&self) -> Result<Option<Db>> {
        let Role::Writer(_) = self.role else { return Ok(None) };
        self.run(|_| {
            let gate = Db::for_writing(&self.path)?;
            gate.0.busy_timeout(BACKUP_PATIENCE)?;
            gate.change("BEGIN IMMEDIATE", ())?;
            Ok(Some(gate))
        })
    }

    /// From now on this connection sees the file as it is at present.
    pub(super) fn begin_reading(&self) -> Result {
        self.run(|db| {
            if db.0.is_autocommit() {
                db.change("BEGIN", ())?;
            }
            db.layout().map(drop)
        })
    }

    /// Copies the database, with what its log holds, into the empty file `path`.
    pub(super) fn copy_into(&self, path: &Path) -> Result {
        self.run(|db| {
            let copied = Db::for_writing(path).and_then(|mut copy| db.copy_to(&mut copy));
            Ok(copied.map_err(|failure| failure.on(path))?)
        })
    }

    /// A copy among the host's temporary files, which has no name and so cannot be left behind.
    pub(super) fn private_copy(&self) -> Result<Db> {
        self.run(|db| {
            let mut copy =
                Db::connect("", OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_CREATE)?;
            db.copy_to(&mut copy).map(|()| copy)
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
    use crate::dialects::iris::errors::number_of;
    use crate::dialects::iris::tools::{Blueprint, create};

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
