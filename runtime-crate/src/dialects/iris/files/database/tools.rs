//! What bas2rs's own commands do with data files: create an empty one, dump one, load a dump, and
//! back up and restore a folder.
//!
//! A dump is a series of [`Row`]s, each of which is meant to be one JSON object.

pub use super::backup::{Inventory, back_up, restore};
pub use super::formatted::ItemFormat;

use super::connection::{Db, Failure, Outcome, VERSION, check_version};
use super::directories::{add_directory, directory_records};
use super::polyfile::{Volume, add_data};
use super::search::define;
use super::status::DONE;
use super::store::Store;
use crate::dialects::iris::errors::Error;
use crate::dialects::iris::files::Query;
use crate::dialects::iris::files::draft::Draft;
use crate::dialects::iris::files::folder_lock::when_free;
use crate::dialects::iris::files::name::{MOST_RECORDS, MOST_WORDS};
use crate::session::stop::{Result, Stop};
use rusqlite::types::Value;
use std::fmt::Write;
use std::path::Path;

const TABLES: [&str; 8] = ["file", "items", "volumes", "directories", "fields", "records", "keys", "free"];
/// Ends the name of a column whose bytes are given in hexadecimal.
const HEX: &str = "_hex";

/// An empty data file. In a keyed one, all of its `records` are free.
#[derive(Debug, Clone, PartialEq, Eq)]
#[expect(missing_docs, reason = "the variants describe their fields")]
pub enum Blueprint {
    /// As FORMAT made it, with these items.
    Formatted { items: Vec<ItemFormat> },
    /// As FORMAT made it, with `records` of so many `words`.
    Contiguous { records: u32, words: u32 },
    /// As BUILDXF made it, with `records` for data and a directory for each key length.
    Indexed { records: u32, words: u32, key_words: Vec<u8> },
    /// As BUILDPF made it: directories in volume 0, and mapped data in volume 1.
    Polyfile { records: u32, words: u32, key_bytes: Vec<u8> },
}

/// One value of a [`Row`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Field {
    /// A JSON number.
    Integer(i64),
    /// A JSON string.
    Text(String),
}

/// One row of a table. The first of a dump is of the table `dump`, and the last of `end`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Row {
    /// The table's name. No column is called `table`.
    pub table: String,
    /// The columns' names and values.
    pub fields: Vec<(String, Field)>,
}

impl Row {
    fn marker(table: &str, name: &str, value: i64) -> Self {
        Self { table: table.into(), fields: vec![(name.into(), Field::Integer(value))] }
    }
}

/// Fills a new file, which gets the name `path` only if all goes well.
fn make(path: &Path, replace: bool, fill: impl FnOnce(&Db) -> Outcome) -> Result {
    if path.exists() && !replace {
        return Err(Error::Exists.with(path.display()));
    }
    let draft = Draft::beside(path)?;
    Store::create(&draft.path(), path)?.run(|db| {
        db.change("BEGIN", ())?;
        db.finish(|db| fill(db).and_then(|()| db.layout()))
    })?;
    draft.publish(path, replace).map(drop)
}

fn require(condition: bool, rule: &str) -> Outcome {
    if condition { Ok(()) } else { Err(Stop::error(rule).into()) }
}

fn add_header(db: &Db, kind: &str, records: u64, words: u32) -> Outcome {
    require((1..=MOST_WORDS).contains(&words.into()), "a record has 1 to 65535 words")?;
    require(records <= MOST_RECORDS as u64, "a file has at most 2147483647 records")?;
    db.change("INSERT INTO file (kind, records, words) VALUES (?, ?, ?)", (kind, records as i64, words))
        .map(drop)
}

fn add_directories(db: &Db, lengths: &[u8], longest: u8, unit_bytes: i64) -> Outcome {
    for (directory, &length) in (1..).zip(lengths) {
        require((1..=longest).contains(&length), &format!("a key's length is 1 to {longest}"))?;
        add_directory(db, directory, Some(i64::from(length) * unit_bytes), 0)?;
    }
    Ok(())
}

/// Creates an empty data file at the host path `path`.
pub fn create(path: &Path, blueprint: &Blueprint, replace: bool) -> Result {
    make(path, replace, |db| match *blueprint {
        Blueprint::Formatted { ref items } => {
            require(!items.is_empty(), "a formatted file needs an item")?;
            db.change("INSERT INTO file (kind, records, words) VALUES ('formatted', 0, 0)", ())?;
            items.iter().enumerate().try_for_each(|(item, format)| format.define(db, item))
        }
        Blueprint::Contiguous { records, words } => {
            require(records > 0, "a contiguous file needs a record")?;
            add_header(db, "contiguous", records.into(), words)
        }
        Blueprint::Indexed { records, words, ref key_words } => {
            require((1..=15).contains(&key_words.len()), "an indexed file has 1 to 15 directories")?;
            let first =
                directory_records(key_words.iter().map(|&n| n.into()), records.into(), words.max(1).into());
            add_header(db, "contiguous", first + u64::from(records), words)?;
            add_directories(db, key_words, 15, 2)?;
            let record = i64::from(records).into();
            let organize = Query { mode: 0, directory: 0, key: Vec::new(), key_room: 0, record, status: 0 };
            require(define(db, &organize)? == DONE, "the directories do not fit")?;
            let mut data = (first as i64..first as i64 + i64::from(records)).rev();
            data.try_for_each(|record| db.change("INSERT INTO free (record) VALUES (?)", [record]).map(drop))
        }
        Blueprint::Polyfile { records, words, ref key_bytes } => {
            require(path.to_string_lossy().ends_with('@'), "a polyfile's name ends in @")?;
            require(key_bytes.len() <= 63, "a polyfile has at most 63 directories")?;
            require(i64::from(records) <= MOST_RECORDS, "a file has at most 2147483647 records")?;
            add_header(db, "polyfile", 0, words)?;
            add_directories(db, key_bytes, 121, 1)?;
            let data = Volume { number: 1, records: records.into(), words: words.into() };
            Volume { number: 0, records: 0, ..data }.add(db)?;
            db.0.execute_batch(
                "UPDATE volumes SET role = 'directory'; UPDATE directories SET organized = 1",
            )?;
            data.add(db)?;
            add_data(db, data, 0, true).map(drop)
        }
    })
}

/// Gives `emit` every row of the file as it is at one moment, while other ports go on working.
pub fn dump(path: &Path, mut emit: impl FnMut(Row) -> std::io::Result<()>) -> Result {
    let mut emit = |row| emit(row).map_err(|error| Stop::error(format!("cannot write the dump: {error}")));
    // `emit` may wait as long as a pager does, and no log can be emptied while it is being read.
    let db = when_free(path, || Store::open_to_read(path))?.private_copy()?;
    let mut emit_all = || -> Outcome {
        emit(Row::marker("dump", "version", VERSION))?;
        let mut count = 0;
        for table in TABLES {
            let order = if matches!(table, "fields" | "keys") { "1, 2" } else { "1" };
            let mut statement = db.0.prepare(&format!("SELECT * FROM {table} ORDER BY {order}"))?;
            let names: Vec<String> = statement.column_names().map(str::to_owned).collect();
            let mut rows = statement.query(())?;
            while let Some(row) = rows.next()? {
                let fields = names.iter().enumerate().map(|(at, name)| to_field(name, row.get(at)?));
                emit(Row { table: table.into(), fields: fields.collect::<Outcome<_>>()? })?;
                count += 1;
            }
        }
        Ok(emit(Row::marker("end", "rows", count))?)
    };
    emit_all().map_err(|failure| failure.on(path))
}

fn to_field(name: &str, value: Value) -> Outcome<(String, Field)> {
    Ok(match value {
        Value::Integer(whole) => (name.into(), Field::Integer(whole)),
        Value::Text(text) => (name.into(), Field::Text(text)),
        Value::Blob(bytes) => {
            let mut digits = String::new();
            bytes.iter().for_each(|byte| _ = write!(digits, "{byte:02X}"));
            (format!("{name}{HEX}"), Field::Text(digits))
        }
        other => (name.into(), Field::Text(super::values::from_sql_number(&other)?.to_string())),
    })
}

fn from_field((name, field): &(String, Field)) -> Outcome<(&str, Value)> {
    require(
        name.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'_'),
        &format!("no column {name:?}"),
    )?;
    Ok(match (name.strip_suffix(HEX), field) {
        (Some(name), Field::Text(digits)) => {
            let sound = digits.len() % 2 == 0 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
            require(sound, &format!("{name}{HEX} must be pairs of hexadecimal digits"))?;
            let pairs =
                (0..digits.len()).step_by(2).flat_map(|at| u8::from_str_radix(&digits[at..at + 2], 16));
            (name, Value::Blob(pairs.collect()))
        }
        (_, Field::Integer(whole)) => (name, Value::Integer(*whole)),
        (_, Field::Text(text)) => (name, Value::Text(text.clone())),
    })
}

fn insert(db: &Db, row: &Row) -> Outcome {
    require(TABLES.contains(&row.table.as_str()), &format!("no table {:?}", row.table))?;
    let (names, values): (Vec<&str>, Vec<Value>) =
        row.fields.iter().map(from_field).collect::<Outcome<_>>()?;
    for (name, value) in names.iter().zip(&values) {
        match (row.table.as_str(), *name, value) {
            ("keys", "key", Value::Text(key)) => _ = super::values::from_sql_text(key)?,
            ("keys", "record", _) => _ = super::values::from_sql_number(value)?,
            _ => {}
        }
    }
    let (names, marks) = (names.join(", "), vec!["?"; names.len()].join(", "));
    let sql = format!("INSERT INTO {} ({names}) VALUES ({marks})", row.table);
    db.change(&sql, rusqlite::params_from_iter(values)).map(drop)
}

/// What must not be found in a loaded file, and how to say so.
const FLAWS: [(&str, &str); 5] = [
    ("SELECT 1 FROM file LIMIT 1 OFFSET 1", "it has two rows of the table file"),
    (
        "SELECT 1 FROM records, file WHERE record >= records OR length(data) > 2 * words",
        "a record does not fit",
    ),
    (
        "SELECT 1 FROM free, file WHERE record NOT BETWEEN first_record AND records - 1",
        "a free record does not exist",
    ),
    (
        "SELECT 1 FROM keys LEFT JOIN directories USING (directory)
         WHERE key_bytes IS NULL OR length(replace(key, char(1), '')) > key_bytes",
        "a key does not fit its directory",
    ),
    (
        "SELECT 1 FROM fields LEFT JOIN items USING (item) WHERE type IS NULL
         OR (type = 'binary') <> (typeof(value) = 'blob') OR (type = 'string' AND typeof(value) <> 'text')",
        "a value does not fit its item",
    ),
];

/// Makes the file `path` from a dump. An `Err` among the rows says why one could not be read.
///
/// A dump that is cut short or inconsistent is refused, and any old file stays as it was.
pub fn load(path: &Path, rows: impl IntoIterator<Item = Result<Row, String>>, replace: bool) -> Result {
    make(path, replace, |db| {
        let mut ended = false;
        for (line, row) in (1..).zip(rows) {
            let taken =
                row.map_err(Failure::Unusable).and_then(|row| match (row.table.as_str(), &row.fields[..]) {
                    _ if ended => require(false, "it follows the end"),
                    ("dump", [(_, Field::Integer(version))]) if line == 1 => check_version(*version),
                    _ if line == 1 => require(false, "it is not the start of a dump"),
                    ("end", _) => {
                        ended = true;
                        require(
                            row == Row::marker("end", "rows", line - 2),
                            &format!("it must count {} rows", line - 2),
                        )
                    }
                    _ => insert(db, &row),
                });
            taken.map_err(|failure| Stop::error(format!("line {line} of the dump: {failure}")))?;
        }
        require(ended, "the dump is cut short: its last line is missing")?;
        FLAWS.iter().try_for_each(|(sql, flaw)| {
            require(db.optional::<i64>(sql, ())?.is_none(), &format!("the dump is inconsistent: {flaw}"))
        })
    })
}
