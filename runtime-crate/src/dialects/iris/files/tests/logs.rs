//! The logs that killed ports leave, and the files that they are found beside.

use super::*;

const SIX: Precision = Precision::Digits6;

fn put(value: i64) -> Result {
    channel(1).record(0).write()?.number(value, SIX).end()
}

fn reopened_value() -> Result<i64> {
    open(1, "C")?;
    let value = channel(1).record(0).read()?.number(SIX, dec!(-1))?;
    close(1).map(|()| trunc(value))
}

/// The bytes of the file and of its log, as a kill would leave them now.
fn remains(folder: &Folder) -> [Vec<u8>; 2] {
    ["C", "C-wal"].map(|name| fs::read(folder.path(name)).unwrap_or_default())
}

fn lay_out(folder: &Folder, file: &[u8], log: &[u8]) {
    fs::write(folder.path("C"), file).and(fs::write(folder.path("C-wal"), log)).unwrap();
}

#[test]
fn a_log_is_replayed_into_its_own_file_and_into_no_earlier_one() -> Result {
    let folder = Folder::new();
    build(1, "[2:4] C").and(put(1)).and(close(1))?;
    let [as_built, _] = remains(&folder);
    open(1, "C").and(put(2)).and(close(1))?;
    let [closed, _] = remains(&folder);
    open(1, "C").and(put(3)).and(pause(0))?;
    let [at_a_prompt, _] = remains(&folder);
    put(4)?;
    let [own, log] = remains(&folder);
    close(1)?;

    for (file, value) in [(as_built, 1), (closed, 2), (at_a_prompt, 3), (own, 4)] {
        lay_out(&folder, &file, &log);
        assert_eq!(reopened_value()?, value);
        assert_eq!(folder.listing(), ["C"]);
    }
    Ok(())
}

#[test]
fn a_log_without_a_stamp_is_replayed() -> Result {
    let folder = Folder::new();
    build(1, "[2:4] C").and(put(1)).and(close(1))?;
    // The release wrote as any SQLite program does. The long row makes it write page 1 too.
    let release = rusqlite::Connection::open(folder.path("C")).unwrap();
    let changes = "PRAGMA journal_mode = WAL; INSERT INTO records VALUES (1, zeroblob(9000));
                   UPDATE records SET data = x'70000041' WHERE record = 0";
    release.execute_batch(changes).unwrap();
    let [file, log] = remains(&folder);
    drop(release);

    lay_out(&folder, &file, &log);
    assert_eq!(reopened_value()?, 7);

    // Later writes go into a log of their own, which a restored file is safe from.
    lay_out(&folder, &file, &log);
    open(1, "C").and(put(8))?;
    let [_, later_log] = remains(&folder);
    close(1)?;
    lay_out(&folder, &file, &later_log);
    assert_eq!(reopened_value()?, 1);
    Ok(())
}

#[test]
fn a_waiting_dump_holds_up_neither_a_checkpoint_nor_a_replacement() -> Result {
    let folder = Folder::new();
    build(1, "[2:4] C").and(put(1)).and(close(1))?;
    let mut records = 0;
    tools::dump(&folder.path("C"), |row| {
        if row.table == "file" {
            open(1, "C").and(put(2)).and(pause(0)).unwrap();
            assert_eq!(remains(&folder)[1], []);
            close(1).and(build(1, "[2:4] C!")).and(close(1)).unwrap();
        }
        records += i32::from(row.table == "records");
        Ok(())
    })?;
    assert_eq!((records, reopened_value()?), (1, 0));
    Ok(())
}
