//! Times SEARCH against the same work done directly through rusqlite, at the same durability.
//!
//! `cargo run --release -p basic-runtime --features iris,database --example iris_keys -- 100000`

use basic_runtime::iris::tools::{Blueprint, create};
use basic_runtime::iris::{Decimal, Text, close, open, search};
use rusqlite::{Connection, OptionalExtension};
use std::error::Error;
use std::time::Instant;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

trait Directory {
    fn insert(&mut self, key: &str, record: i64) -> Outcome;
    fn find(&mut self, key: &str) -> Outcome<Decimal>;
    /// Counts the keys by asking for each one's successor.
    fn walk(&mut self) -> Outcome<i64>;
}

struct Iris(Text);

impl Directory for Iris {
    fn insert(&mut self, key: &str, record: i64) -> Outcome {
        self.0.set(key)?;
        assert_eq!(search(1, 4, 1, &mut self.0, record.into(), 0)?.status(), 0);
        Ok(())
    }

    fn find(&mut self, key: &str) -> Outcome<Decimal> {
        self.0.set(key)?;
        Ok(search(1, 2, 1, &mut self.0, Decimal::ZERO, 0)?.record())
    }

    fn walk(&mut self) -> Outcome<i64> {
        self.0.set("")?;
        let mut count = 0;
        while search(1, 3, 1, &mut self.0, Decimal::ZERO, 0)?.status() == 0 {
            count += 1;
        }
        Ok(count)
    }
}

impl Directory for Connection {
    fn insert(&mut self, key: &str, record: i64) -> Outcome {
        self.prepare_cached("INSERT INTO keys VALUES (?, ?)")?.execute((key, record))?;
        Ok(())
    }

    fn find(&mut self, key: &str) -> Outcome<Decimal> {
        let mut statement = self.prepare_cached("SELECT record FROM keys WHERE key = ?")?;
        Ok(statement.query_row([key], |row| row.get::<_, i64>(0))?.into())
    }

    fn walk(&mut self) -> Outcome<i64> {
        let mut statement =
            self.prepare("SELECT key, record FROM keys WHERE key > ? ORDER BY key LIMIT 1")?;
        let (mut key, mut count) = (String::new(), 0);
        while let Some(next) = statement.query_row([&key], |row| row.get(0)).optional()? {
            (key, count) = (next, count + 1);
        }
        Ok(count)
    }
}

/// Distinct keys of ten digits, in a scattered order.
fn key(index: i64) -> String {
    format!("{:010}", (index as u32).wrapping_mul(2_654_435_761))
}

fn measure(name: &str, directory: &mut impl Directory, count: i64) -> Outcome<f64> {
    let start = Instant::now();
    (0..count).try_for_each(|index| directory.insert(&key(index), index))?;
    let inserted = start.elapsed().as_secs_f64();
    for index in 0..count {
        assert_eq!(directory.find(&key(index))?, index.into());
    }
    let found = start.elapsed().as_secs_f64();
    assert_eq!(directory.walk()?, count);
    let total = start.elapsed().as_secs_f64();
    let (find, walk) = (found - inserted, total - found);
    println!("{name:9} insert {inserted:6.2} s  find {find:5.2} s  walk {walk:5.2} s  total {total:6.2} s");
    Ok(total)
}

fn main() -> Outcome {
    let count = std::env::args().nth(1).map_or(Ok(100_000), |count| count.parse())?;
    if std::env::var_os("BASIC_DATA_DIR").is_some() {
        return Err("unset BASIC_DATA_DIR: the benchmark works in a temporary folder".into());
    }
    let folder = tempfile::tempdir()?;
    std::env::set_current_dir(folder.path())?;

    create("KEYS".as_ref(), &Blueprint::Indexed { records: 1, words: 1, key_words: vec![5] }, false)?;
    open(1, "KEYS")?;
    let mut iris = Iris(Text::default());
    iris.0.dim(10)?;
    let through_search = measure("SEARCH", &mut iris, count)?;
    close(1)?;
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    if let Some(peak) = status.lines().find_map(|line| line.strip_prefix("VmHWM:")) {
        println!("peak memory {}", peak.trim());
    }

    let mut connection = Connection::open("direct")?;
    connection.execute_batch(
        "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA wal_autocheckpoint = 16000;
         CREATE TABLE keys (key TEXT PRIMARY KEY, record INTEGER) WITHOUT ROWID",
    )?;
    let direct = measure("rusqlite", &mut connection, count)?;
    println!("ratio {:.2}", through_search / direct);
    Ok(())
}
