//! The connection to one database, which all of a port's channels on that file share.

use super::connection::{APPLICATION_ID, BUSY_PATIENCE, Db, Layout, Outcome, VERSION};
use super::log::{self, Log};
use super::reader::Reader;
use crate::dialects::iris::files::catalog::identity;
use crate::dialects::iris::files::folder_lock::{Names, real_path};
use crate::dialects::iris::files::locks::{self, Locks};
use crate::session::run::{Scoped, state};
use crate::session::stop::Result;
use rusqlite::OpenFlags;
use std::cell::{OnceCell, RefCell};
use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::rc::{Rc, Weak};
use std::time::Duration;

/// While a backup waits for one file, the writers of the others wait too.
const BACKUP_PATIENCE: Duration = Duration::from_secs(10);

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
