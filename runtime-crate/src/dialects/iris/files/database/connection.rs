//! One connection to a database, and the ways in which work on it fails.

use crate::dialects::iris::errors::Error;
use crate::dialects::iris::files::name::{MOST_RECORDS, MOST_WORDS};
use crate::session::stop::{Reason, Result, Stop};
use rusqlite::backup::{Backup, StepResult};
use rusqlite::config::DbConfig;
use rusqlite::types::FromSql;
use rusqlite::{Connection, ErrorCode, OpenFlags, OptionalExtension, Params, Row};
use std::io::{self};
use std::path::Path;
use std::time::Duration;

/// "IRIS" in ASCII.
pub(super) const APPLICATION_ID: i32 = 0x4952_4953;
pub(super) const VERSION: i64 = 1;
/// No statement holds the database for long, so this runs out only on a stopped or foreign process.
pub(super) const BUSY_PATIENCE: Duration = Duration::from_secs(60);
/// While a file is being opened, its whole folder waits.
pub(super) const OPENING_PATIENCE: Duration = Duration::from_millis(200);

/// Why work on a database failed. The store adds the file's name.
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

    pub(super) fn for_writing(path: &Path) -> Outcome<Self> {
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
    pub(super) fn copy_to(&self, copy: &mut Self) -> Outcome {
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

pub(super) fn check_version(version: i64) -> Outcome {
    if version == VERSION {
        return Ok(());
    }
    let age = if version > VERSION { "newer" } else { "unknown" };
    Err(Failure::Unusable(format!(
        "its format is version {version}, which is {age}; this program reads {VERSION}"
    )))
}
