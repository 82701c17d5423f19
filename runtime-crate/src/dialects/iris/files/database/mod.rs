//! Formatted, contiguous and indexed files and polyfiles, each of which is one SQLite database.

mod backup;
mod connection;
mod contiguous;
mod directories;
mod formatted;
mod log;
mod polyfile;
mod reader;
mod search;
mod status;
mod store;
pub mod tools;
mod values;

pub use polyfile::call_polyfile;
pub(super) use store::is_open;

use super::locks::{Hold, Locks};
use super::name::MOST_RECORDS;
use super::{Access, Address, Answer, FileType, Item, Medium, Query};
use crate::dialects::iris::errors::Error;
use crate::dialects::iris::{Decimal, Precision};
use crate::session::stop::Result;
use connection::{Kind, Layout};
use contiguous::Contiguous;
use formatted::Formatted;
use std::path::Path;
use std::rc::Rc;
use store::Store;

/// The transfers of one statement, as the file's kind lays its records out.
trait Records {
    /// Moves to a record that is valid and locked.
    fn seek(&mut self, record: i64, address: Address, layout: Layout);
    fn read_number(&mut self, store: &Store, precision: Precision) -> Result<Option<Decimal>>;
    fn read_text(&mut self, store: &Store, size: usize, room: usize) -> Result<Option<Vec<u8>>>;
    fn read_block(&mut self, store: &Store, size: usize) -> Result<Vec<u8>>;
    fn write(&mut self, store: &Store, items: &[Item]) -> Result;
}

/// A database on a channel.
struct DataFile {
    store: Rc<Store>,
    records: Box<dyn Records>,
    /// The record last addressed, or -1.
    last: i64,
    /// `None` while the file is being built, when no other port can reach it.
    locks: Option<Rc<Locks>>,
    hold: Hold,
    directories: search::Directories,
    /// Set when CALL 91 has made this file a further volume of a polyfile.
    link: Option<polyfile::Link>,
}

impl DataFile {
    fn new(store: Rc<Store>, locks: Option<Rc<Locks>>) -> Result<Self> {
        let records: Box<dyn Records> = match store.layout()?.kind {
            Kind::Formatted => Box::new(Formatted::new(&store, locks.is_none())?),
            _ => Box::<Contiguous>::default(),
        };
        let directories = search::Directories::default();
        Ok(Self { store, records, last: -1, locks, hold: Hold::default(), directories, link: None })
    }
}

pub(super) fn open(path: &Path) -> Result<Box<dyn Medium>> {
    let store = Store::open(path)?;
    let locks = store.locks();
    crate::dialects::iris::ports::announce()?;
    Ok(Box::new(DataFile::new(store, Some(locks))?))
}

/// Makes a formatted file, or a contiguous one of `size`, in `draft`. It is going to be `path`.
pub(super) fn build(draft: &Path, path: &Path, size: Option<(i64, i64)>) -> Result<Box<dyn Medium>> {
    let store = Store::create(draft, path)?;
    let (kind, (records, words)) = size.map_or(("formatted", (0, 0)), |size| ("contiguous", size));
    store.run(|db| {
        db.change("INSERT INTO file (kind, records, words) VALUES (?, ?, ?)", (kind, records, words))
    })?;
    Ok(Box::new(DataFile::new(Rc::new(store), None)?))
}

/// The records of a file and the bytes in each.
fn extent(store: &Store) -> Result<(i64, i64)> {
    match store.layout()? {
        Layout { kind: Kind::Formatted, .. } => store.run(|db| {
            let records = db.value("SELECT coalesce(max(record) + 1, 0) FROM fields", ())?;
            Ok((records, db.value("SELECT coalesce(sum((size + 1) / 2 * 2), 0) FROM items", ())?))
        }),
        Layout { records, words, .. } => Ok((records, words * 2)),
    }
}

pub(super) fn describe(path: &Path) -> Result<(FileType, u64)> {
    let store = Store::open(path)?;
    let (records, bytes) = extent(&store)?;
    let formatted = store.layout()?.kind == Kind::Formatted;
    Ok((
        if formatted { FileType::Formatted } else { FileType::Contiguous },
        records.saturating_mul(bytes) as u64,
    ))
}

impl Medium for DataFile {
    fn address(&mut self, address: Address) -> Result<Access> {
        self.hold.begin_statement();
        let record = match address.record {
            -1 => self.last + 1,
            -2 => self.last.max(0),
            record => record,
        };
        let layout = self.store.layout()?;
        let end = if layout.kind == Kind::Formatted { MOST_RECORDS } else { layout.records };
        if !(layout.first_record..end).contains(&record) {
            return Err(Error::IllegalRecord.with(record));
        } else if address.item < 0 {
            return Err(Error::IllegalItem.into());
        }
        if let Some(locks) = &self.locks
            && !self.hold.move_to(locks, record)?
        {
            // The old lock goes, or two ports that swap records would wait for each other.
            self.hold.release();
            return Ok(Access::Locked(record));
        }
        self.last = record;
        self.records.seek(record, address, layout);
        Ok(Access::Granted)
    }

    fn read_number(&mut self, precision: Precision) -> Result<Option<Decimal>> {
        self.records.read_number(&self.store, precision)
    }

    fn read_text(&mut self, size: usize, room: usize) -> Result<Option<Vec<u8>>> {
        self.records.read_text(&self.store, size, room)
    }

    fn read_block(&mut self, size: usize) -> Result<Vec<u8>> {
        self.records.read_block(&self.store, size)
    }

    fn write(&mut self, items: &[Item]) -> Result {
        self.locks.as_deref().map_or(Ok(()), Locks::require_exclusive)?;
        self.records.write(&self.store, items)
    }

    fn hold(&mut self) -> &mut Hold {
        &mut self.hold
    }

    fn save(&mut self) -> Result {
        self.store.save();
        Ok(())
    }

    fn characteristic(&mut self, which: i64) -> Result<i64> {
        match which {
            0 => Ok(extent(&self.store)?.0),
            1 => Ok(self.last),
            _ => Ok(extent(&self.store)?.1 / 2),
        }
    }

    fn search(&mut self, query: &Query) -> Result<Answer> {
        self.directories.search(&self.store, query)
    }

    fn keeps_own_name(&mut self) -> bool {
        self.link.as_mut().map(polyfile::Link::make_permanent).is_none()
    }
}
