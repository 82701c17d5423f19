//! Formatted files: records of typed items, kept as a row for each item that has been written.

use super::Records;
use super::connection::{Db, Failure, Layout, Outcome};
use super::store::Store;
use super::values::{from_sql_number, from_sql_text, to_sql_number, to_sql_text};
use crate::dialects::iris::errors::Error;
use crate::dialects::iris::files::{Address, Item};
use crate::dialects::iris::{Decimal, Precision};
use crate::session::stop::Result;
use rusqlite::types::Value;

/// What one item of a formatted file holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ItemFormat {
    /// A number of this precision.
    Number(Precision),
    /// A string of at most so many characters.
    String(usize),
    /// So many bytes, for MAT READ # and MAT WRITE #.
    Binary(usize),
}

impl ItemFormat {
    fn of(item: &Item) -> Self {
        match item {
            Item::Number(_, precision) => Self::Number(*precision),
            Item::Text { size, .. } => Self::String(*size),
            Item::Block(bytes) => Self::Binary(bytes.len()),
        }
    }

    pub(super) fn define(self, db: &Db, item: usize) -> Outcome {
        let (name, size) = match self {
            Self::Number(precision) => ("number", precision.bytes()),
            Self::String(size) => ("string", size),
            Self::Binary(size) => ("binary", size),
        };
        db.change("INSERT INTO items (item, type, size) VALUES (?, ?, ?)", (item as i64, name, size as i64))
            .map(drop)
    }

    fn stored(name: &str, size: u32) -> Outcome<Self> {
        Ok(match (name, size) {
            ("number", 2) => Self::Number(Precision::Integer),
            ("number", 4) => Self::Number(Precision::Digits6),
            ("number", 6) => Self::Number(Precision::Digits10),
            ("number", 8) => Self::Number(Precision::Digits14),
            ("string", _) => Self::String(size as usize),
            ("binary", ..=0x800_0000) => Self::Binary(size as usize),
            _ => return Err(Failure::Unusable("its format is damaged".into())),
        })
    }
}

#[derive(Debug)]
pub(super) struct Formatted {
    formats: Vec<ItemFormat>,
    /// Whether the file is being built and has no record but 0.
    open_to_items: bool,
    /// Whether the statement names record 0 outright.
    names_record_0: bool,
    record: i64,
    item: usize,
}

impl Formatted {
    pub(super) fn new(store: &Store, being_built: bool) -> Result<Self> {
        let mut formats = Vec::new();
        store.run(|db| {
            let sql = "SELECT type, size FROM items WHERE item = ?";
            while let Some((name, size)) = db.row::<(String, u32)>(sql, [formats.len() as i64])? {
                formats.push(ItemFormat::stored(&name, size)?);
            }
            Ok(())
        })?;
        Ok(Self { formats, open_to_items: being_built, names_record_0: false, record: 0, item: 0 })
    }

    fn stored(&self, db: &Db) -> Outcome<Option<Value>> {
        db.optional("SELECT value FROM fields WHERE record = ? AND item = ?", (self.record, self.item as i64))
    }

    /// The next item's format, and its value if it has been written.
    fn next(&mut self, db: &Db) -> Outcome<(ItemFormat, Option<Value>)> {
        let value = self.stored(db)?;
        if value.is_none()
            && !db.value("SELECT EXISTS (SELECT 1 FROM fields WHERE record = ?)", [self.record])?
        {
            return Err(Error::NotWritten.with(self.record).into());
        }
        let format = *self.formats.get(self.item).ok_or(Error::IllegalItem)?;
        self.item += 1;
        Ok((format, value))
    }

    fn put(&mut self, db: &Db, item: &Item) -> Outcome {
        if self.open_to_items && self.names_record_0 && self.item == self.formats.len() {
            ItemFormat::of(item).define(db, self.item)?;
            self.formats.push(ItemFormat::of(item));
        }
        let value = match (*self.formats.get(self.item).ok_or(Error::IllegalItem)?, item) {
            (ItemFormat::Number(precision), Item::Number(value, _)) => to_sql_number(precision.cut(*value)?),
            (ItemFormat::String(size), Item::Text { bytes, .. }) => {
                to_sql_text(&bytes[..size.min(bytes.len())]).into()
            }
            (ItemFormat::Binary(size), Item::Block(bytes)) => {
                let mut whole = binary(self.stored(db)?, size)?;
                whole.iter_mut().zip(bytes).for_each(|(place, byte)| *place = *byte);
                whole.into()
            }
            _ => return Err(Error::TypesDiffer.into()),
        };
        let sql = "INSERT OR REPLACE INTO fields (record, item, value) VALUES (?, ?, ?)";
        db.change(sql, (self.record, self.item as i64, value))?;
        self.item += 1;
        Ok(())
    }
}

fn wrong_type() -> Failure {
    Failure::Unusable("a value does not have its item's type".into())
}

fn binary(value: Option<Value>, size: usize) -> Outcome<Vec<u8>> {
    let Value::Blob(mut bytes) = value.unwrap_or(Value::Blob(Vec::new())) else { return Err(wrong_type()) };
    bytes.resize(size, 0);
    Ok(bytes)
}

impl Records for Formatted {
    fn seek(&mut self, record: i64, address: Address, _: Layout) {
        self.names_record_0 = address.record == 0;
        (self.record, self.item) = (record, usize::try_from(address.item).unwrap_or(usize::MAX));
    }

    fn read_number(&mut self, store: &Store, _: Precision) -> Result<Option<Decimal>> {
        store.run(|db| match self.next(db)? {
            (ItemFormat::Number(_), value) => from_sql_number(&value.unwrap_or(Value::Integer(0))).map(Some),
            _ => Err(Error::TypesDiffer.into()),
        })
    }

    fn read_text(&mut self, store: &Store, _: usize, _: usize) -> Result<Option<Vec<u8>>> {
        store.run(|db| match self.next(db)? {
            (ItemFormat::String(_), None) => Ok(Some(Vec::new())),
            (ItemFormat::String(_), Some(Value::Text(text))) => from_sql_text(&text).map(Some),
            (ItemFormat::String(_), _) => Err(wrong_type()),
            _ => Err(Error::TypesDiffer.into()),
        })
    }

    fn read_block(&mut self, store: &Store, most: usize) -> Result<Vec<u8>> {
        store.run(|db| match self.next(db)? {
            (ItemFormat::Binary(size), value) => binary(value, size.min(most)),
            _ => Err(Error::TypesDiffer.into()),
        })
    }

    fn write(&mut self, store: &Store, items: &[Item]) -> Result {
        let (defined, first) = (self.formats.len(), self.item);
        let outcome = store.transaction(|db| {
            self.item = first;
            items.iter().try_for_each(|item| self.put(db, item))
        });
        match outcome {
            Ok(()) => self.open_to_items &= self.record == 0 || items.is_empty(),
            Err(_) => self.formats.truncate(defined),
        }
        outcome
    }
}
