//! The records of contiguous and keyed files: one run of bytes, kept as a row for each record.

use super::Records;
use super::connection::{Db, Layout, Outcome};
use super::store::Store;
use crate::dialects::iris::files::packing::{flip, pack, unpack};
use crate::dialects::iris::files::{Address, Item};
use crate::dialects::iris::{Decimal, Precision};
use crate::session::stop::Result;

#[derive(Debug, Default)]
pub(super) struct Contiguous {
    /// In bytes from the start of the file, as are the next two.
    position: u64,
    record_length: u64,
    file_length: u64,
    /// The record that the present statement last looked at.
    buffer: Option<Buffer>,
}

#[derive(Debug)]
struct Buffer {
    record: i64,
    data: Vec<u8>,
    changed: bool,
}

impl Contiguous {
    fn save(&mut self, db: &Db) -> Outcome {
        if let Some(Buffer { record, data, changed: true }) = self.buffer.take() {
            db.change("INSERT OR REPLACE INTO records (record, data) VALUES (?, ?)", (record, data))?;
        }
        Ok(())
    }

    fn load(&mut self, db: &Db, record: i64) -> Outcome<&mut Buffer> {
        if let Some(buffer) = self.buffer.take_if(|buffer| buffer.record == record) {
            return Ok(self.buffer.insert(buffer));
        }
        self.save(db)?;
        let mut data: Vec<u8> =
            db.optional("SELECT data FROM records WHERE record = ?", [record])?.unwrap_or_default();
        data.resize(self.record_length as usize, 0);
        Ok(self.buffer.insert(Buffer { record, data, changed: false }))
    }

    /// Shows `visit` the next `length` bytes, record by record, as far as the file goes or until it
    /// says false. The position then moves on by `room`.
    fn each_stretch(
        &mut self,
        db: &Db,
        (length, room): (usize, usize),
        mut visit: impl FnMut(&mut [u8], &mut bool) -> bool,
    ) -> Outcome {
        let (mut next, end) = (self.position, self.file_length.min(self.position + length as u64));
        self.position += room as u64;
        while next < end {
            let start = next % self.record_length;
            let count = (self.record_length - start).min(end - next);
            let buffer = self.load(db, (next / self.record_length) as i64)?;
            if !visit(&mut buffer.data[start as usize..][..count as usize], &mut buffer.changed) {
                break;
            }
            next += count;
        }
        Ok(())
    }

    fn align(&mut self) {
        self.position = self.position.next_multiple_of(2);
    }

    fn put(&mut self, db: &Db, item: &Item) -> Outcome {
        let mut bytes = Vec::new();
        match item {
            Item::Number(value, precision) => pack(precision.cut(*value)?, *precision, &mut bytes),
            Item::Block(block) => bytes.extend(block),
            Item::Text { bytes: text, room, .. } => {
                bytes.extend(text.iter().copied().map(flip).chain([0]).take(*room))
            }
        }
        let room = if let Item::Text { room, .. } = item {
            *room
        } else {
            self.align();
            bytes.len()
        };
        let mut rest = &bytes[..];
        self.each_stretch(db, (bytes.len(), room), |stretch, changed| {
            stretch.copy_from_slice(&rest[..stretch.len()]);
            (rest, *changed) = (&rest[stretch.len()..], true);
            true
        })
    }
}

impl Records for Contiguous {
    fn seek(&mut self, record: i64, address: Address, layout: Layout) {
        let record_length = layout.words as u64 * 2;
        let file_length = layout.records as u64 * record_length;
        let position = (record as u64 * record_length + address.item as u64).min(file_length);
        *self = Self { position, record_length, file_length, buffer: None };
    }

    fn read_number(&mut self, store: &Store, precision: Precision) -> Result<Option<Decimal>> {
        let bytes = self.read_block(store, precision.bytes())?;
        Ok((bytes.len() == precision.bytes()).then(|| unpack(&bytes)))
    }

    fn read_text(&mut self, store: &Store, size: usize, room: usize) -> Result<Option<Vec<u8>>> {
        let (inside, mut text) = (self.position < self.file_length, Vec::new());
        store.run(|db| {
            self.each_stretch(db, (size, room), |stretch, _| {
                text.extend(stretch.iter().copied().take_while(|&byte| byte != 0).map(flip));
                !stretch.contains(&0)
            })
        })?;
        Ok(inside.then_some(text))
    }

    fn read_block(&mut self, store: &Store, size: usize) -> Result<Vec<u8>> {
        self.align();
        let mut bytes = Vec::new();
        store.run(|db| {
            self.each_stretch(db, (size, size), |stretch, _| {
                bytes.extend_from_slice(stretch);
                true
            })
        })?;
        Ok(bytes)
    }

    fn write(&mut self, store: &Store, items: &[Item]) -> Result {
        let start = self.position;
        store.transaction(|db| {
            (self.position, self.buffer) = (start, None);
            items.iter().try_for_each(|item| self.put(db, item))?;
            self.save(db)
        })
    }
}
