//! SEARCH: directories, their keys, and the free records.

use super::connection::{Db, Kind, Layout, Outcome};
use super::directories::{add_directory, directory_records};
use super::polyfile;
use super::status::*;
use super::store::Store;
use super::values::{from_sql_number, from_sql_text, to_sql_number, to_sql_text};
use crate::dialects::iris::files::{Answer, Query};
use crate::dialects::iris::{Decimal, Real};
use crate::session::stop::Result;
use rusqlite::types::Value;
use std::collections::BTreeMap;

impl Answer {
    pub(super) fn record(record: impl Into<Decimal>) -> Self {
        Self { record: Some(record.into()), ..Self::default() }
    }
}

/// The key lengths in bytes of the organized directories met so far. They never change.
#[derive(Debug, Default)]
pub(super) struct Directories(BTreeMap<i64, usize>);

impl Directories {
    pub(super) fn search(&mut self, store: &Store, query: &Query) -> Result<Answer> {
        if let (2..=5, Some(&key_bytes)) = (query.mode, self.0.get(&query.directory)) {
            return use_keys(store, query, key_bytes);
        }
        let kind = store.layout()?.kind;
        match (query.mode, kind) {
            (0, Kind::Polyfile) => store.transaction(|db| polyfile::structure(db, query)),
            (0, Kind::Contiguous | Kind::Indexed) => {
                store.transaction(|db| define(db, query)).map(Answer::status)
            }
            (_, Kind::Formatted | Kind::Contiguous) => Ok(Answer::of_unkeyed_file(query)),
            (1, _) if query.directory == 0 => free_records(store, query),
            (1..=5 | 7, _) => {
                let sql = "SELECT key_bytes, organized FROM directories WHERE directory = ?";
                let key_bytes = match store.run(|db| db.row::<(u8, bool)>(sql, [query.directory]))? {
                    None => return Ok(Answer::status(MISUSED)),
                    Some((_, false)) => return Ok(Answer::status(Answer::NO_INDEX)),
                    Some((key_bytes, true)) => key_bytes,
                };
                self.0.insert(query.directory, key_bytes.into());
                match query.mode {
                    1 => Ok(Answer::record(i64::from(if kind == Kind::Indexed {
                        key_bytes / 2
                    } else {
                        key_bytes
                    }))),
                    7 => Ok(Answer::status(DONE)),
                    _ => use_keys(store, query, key_bytes.into()),
                }
            }
            _ => Ok(Answer::status(MISUSED)),
        }
    }
}

/// Modes 2 to 5.
fn use_keys(store: &Store, query: &Query, key_bytes: usize) -> Result<Answer> {
    if query.key_room < key_bytes {
        return Ok(Answer::status(MISUSED));
    }
    let key = to_sql_text(&query.key[..key_bytes.min(query.key.len())]);
    let place = (query.directory, key.as_str());
    let found = |(key, record): (String, Value)| -> Outcome<Answer> {
        Ok(Answer { key: Some(from_sql_text(&key)?), ..Answer::record(from_sql_number(&record)?) })
    };
    let record = |db: &Db| {
        let record = db.optional("SELECT record FROM keys WHERE directory = ? AND key = ?", place)?;
        record.as_ref().map(from_sql_number).transpose()
    };
    match query.mode {
        2 => store.run(|db| {
            let sql = "SELECT key, record FROM keys WHERE directory = ? AND key >= ? ORDER BY key LIMIT 1";
            let first = db.row::<(String, Value)>(sql, place)?.filter(|(whole, _)| whole.starts_with(&key));
            first.map_or(Ok(Answer::status(UNSUCCESSFUL)), found)
        }),
        3 => store.run(|db| {
            let sql = "SELECT key, record FROM keys WHERE directory = ? AND key > ? ORDER BY key LIMIT 1";
            db.row(sql, place)?.map_or(Ok(Answer::status(END_OF_DIRECTORY)), found)
        }),
        4 => store.transaction(|db| {
            let sql = "INSERT OR IGNORE INTO keys (directory, key, record) VALUES (?, ?, ?)";
            if db.change(sql, (place.0, place.1, to_sql_number(query.record)))? == 1 {
                return Ok(Answer::status(DONE));
            }
            Ok(Answer { record: record(db)?, ..Answer::status(UNSUCCESSFUL) })
        }),
        _ => store.transaction(|db| {
            let answer = record(db)?.map_or(Answer::status(UNSUCCESSFUL), Answer::record);
            db.change("DELETE FROM keys WHERE directory = ? AND key = ?", place).map(|_| answer)
        }),
    }
}

/// Mode 0, on a file that is not a polyfile.
pub(super) fn define(db: &Db, query: &Query) -> Outcome<i64> {
    let (layout, r) = (db.layout()?, query.record.to_whole());
    match query.directory {
        _ if layout.kind == Kind::Indexed => Ok(ALREADY_INDEXED),
        16.. => Ok(TOO_MANY_DIRECTORIES),
        0 => {
            let mut statement = db.0.prepare("SELECT key_bytes / 2 FROM directories")?;
            let key_words: Vec<u8> = statement.query_map((), |row| row.get(0))?.collect::<Result<_, _>>()?;
            if key_words.is_empty() {
                return Ok(OUT_OF_SEQUENCE);
            }
            let Ok(keys) = u32::try_from(r) else { return Ok(BAD_R) };
            let first =
                directory_records(key_words.into_iter().map(u64::from), keys.into(), layout.words as u64);
            if first > layout.records as u64 {
                return Ok(TOO_SMALL);
            }
            db.change("UPDATE file SET kind = 'indexed', first_record = ?", [first as i64])?;
            db.change("UPDATE directories SET organized = 1", ()).map(|_| DONE)
        }
        directory => add_directory(db, directory, (1..=15).contains(&r).then(|| r * 2), 0),
    }
}

/// Mode 1 with directory 0. A chain is last in, first out, and a bit map gives the lowest record.
fn free_records(store: &Store, query: &Query) -> Result<Answer> {
    let work = |db: &Db| {
        let layout = db.layout()?;
        // Only a bit map has free records that the table does not list.
        let unlisted = if layout.mapped { layout.never_used } else { layout.records }..layout.records;
        match query.status {
            0 => Ok(Answer::record(layout.first_record)),
            1..=3 if layout.kind == Kind::Polyfile && !layout.mapped => Ok(Answer::status(NOT_MAPPED)),
            1 => Ok(Answer::record(
                db.value::<i64>("SELECT count(*) FROM free", ())? + unlisted.end - unlisted.start,
            )),
            2 => take(db, layout),
            3 => Ok(Answer::status(match query.record.to_whole() {
                record if !(layout.first_record..layout.records).contains(&record) => NOT_MAPPED,
                record if unlisted.contains(&record) => ALREADY_FREE,
                record if db.change("INSERT OR IGNORE INTO free (record) VALUES (?)", [record])? == 0 => {
                    ALREADY_FREE
                }
                _ => DONE,
            })),
            _ => Ok(Answer::status(MISUSED)),
        }
    };
    store.transaction(work)
}

fn take(db: &Db, layout: Layout) -> Outcome<Answer> {
    let sql = if layout.mapped {
        "SELECT record FROM free ORDER BY record LIMIT 1"
    } else {
        "SELECT record FROM free ORDER BY position DESC LIMIT 1"
    };
    match db.optional::<i64>(sql, ())? {
        Some(record) => {
            db.change("DELETE FROM free WHERE record = ?", [record]).map(|_| Answer::record(record))
        }
        None if layout.mapped && layout.never_used < layout.records => db
            .change("UPDATE file SET never_used = never_used + 1", ())
            .map(|_| Answer::record(layout.never_used)),
        None => Ok(Answer::status(NO_FREE_RECORD)),
    }
}
