//! Indexed files, polyfiles, and the tools that create, dump and load files.

use super::*;
use crate::dialects::iris::tools::{self, Blueprint, Field, ItemFormat, Row};

/// R, S and K$ after a SEARCH on channel 1.
fn keyed(mode: i64, directory: i64, key: &str, record: i64, status: i64) -> (i64, i64, String) {
    let mut key = string(8, key);
    let found = search(1, mode, directory, &mut key, record.into(), status).unwrap();
    (trunc(found.record()), found.status(), key.to_string())
}

fn ask(mode: i64, directory: i64, record: i64, status: i64) -> (i64, i64) {
    let (record, status, _) = keyed(mode, directory, "", record, status);
    (record, status)
}

#[test]
fn directories_are_defined_in_order_and_then_frozen() -> Result {
    let _folder = Folder::new();
    build(1, "[30:128] X")?;
    let steps = [(2, 3), (16, 3), (1, 16), (1, 3), (2, 5), (0, 9999), (0, 8), (3, 1)];
    assert_eq!(steps.map(|(directory, r)| ask(0, directory, r, 0).1), [6, 10, 9, 0, 0, 12, 0, 8]);
    assert_eq!([ask(1, 0, 0, 0), ask(1, 2, 0, 0), ask(1, 3, 77, 0)], [(20, 0), (5, 0), (77, 5)]);
    assert_eq!([(2, 2), (6, 1), (7, 1)].map(|(mode, directory)| ask(mode, directory, 0, 0).1), [5, 5, 0]);
    assert_eq!([19, 20].map(|record| number_of(channel(1).record(record).read())), [51, 0]);
    assert_eq!([22, 25, 22, 19, 30].map(|record| ask(1, 0, record, 3).1), [0, 0, 19, 20, 20]);
    assert_eq!([1, 2, 2, 2].map(|status| ask(1, 0, -1, status)), [(2, 0), (25, 0), (22, 0), (-1, 3)]);
    Ok(())
}

#[test]
fn keys_are_cut_matched_by_prefix_and_walked_in_order() -> Result {
    let folder = Folder::new();
    tools::create(
        &folder.path("X"),
        &Blueprint::Indexed { records: 3, words: 256, key_words: vec![2] },
        false,
    )?;
    open(1, "X")?;
    assert_eq!([ask(1, 0, 0, 1), ask(1, 0, 0, 2)], [(3, 0), (5, 0)]);
    for (key, record) in [("pears", 1), ("pea", 2), ("\u{f07f}", 3)] {
        assert_eq!(keyed(4, 1, key, record, 9).1, 0);
    }
    assert_eq!(keyed(4, 1, "pearl", 7, 0), (1, 1, "pearl".into()));
    assert_eq!(
        [keyed(2, 1, "p", 0, 0), keyed(2, 1, "peb", 0, 0)],
        [(2, 0, "pea".into()), (0, 1, "peb".into())]
    );
    assert_eq!(["", " ", "pea", "pear"].map(|key| keyed(3, 1, key, 0, 0).0), [3, 2, 1, 0]);
    let deletions = ["pe", "pea", "pea"].map(|key| keyed(5, 1, key, 0, 0));
    assert_eq!(deletions.map(|(record, status, _)| (record, status)), [(0, 1), (2, 0), (0, 1)]);
    search(1, 4, 1, &mut string(4, "x"), dec!(-2.5), 0)?;
    assert_eq!(search(1, 2, 1, &mut string(4, "x"), dec!(0), 0)?.record(), dec!(-2.5));
    Ok(())
}

/// V and S after CALL 91, with the master on channel 1.
fn call_91(channel: i64, volume: i64) -> (i64, i64) {
    let (mut volume, mut status, mut parameters) =
        (Decimal::from(volume), dec!(0), Array::<Decimal>::default());
    parameters.dim(10).unwrap();
    let (mut own, mut master) = (Decimal::from(channel), dec!(1));
    let outcome = call_polyfile(&mut [
        arg(&mut own),
        arg(&mut master),
        arg(&mut volume),
        arg(&mut status),
        arg(&mut parameters),
    ]);
    assert_eq!(number_of(outcome), if status == dec!(0) { 0 } else { 38 });
    (trunc(volume), trunc(status))
}

#[test]
fn a_polyfile_grows_by_volumes_that_are_closed() -> Result {
    let folder = Folder::new();
    build(0, "[9:8] 1/P")?;
    assert_eq!(
        [call_91(5, 0), call_91(0, 64), call_91(0, 0), call_91(0, 0)],
        [(0, 1), (64, 3), (0, 0), (0, 22)]
    );
    close(0).and(open(1, "1/P@")).and(build(0, "[5:8] 2/P"))?;
    assert_eq!([call_91(1, 1), call_91(0, -1), call_91(-1, 1)], [(1, 2), (1, 0), (1, 0)]);
    super::super::clear_channels()?;
    open(1, "1/P@")?;
    assert_eq!(call_91(-1, 1), (1, 16));
    for (volume, name) in [(2, "[2:8] 2/P"), (3, "[2:8] 2/P"), (4, "[2:9] 2/P"), (1, "[2:8] 2/P")] {
        build(0, name)?;
        assert_eq!(call_91(0, volume), (volume, 0));
        close(0)?;
    }
    assert!(!folder.path("2/P").exists());
    let data = [(9, 0, 1), (2, 3, 1), (2, 0, 1), (2, 0, 1), (1, 0, 1), (3, 1, 0), (4, 0, 1), (3, 1, 1)];
    assert_eq!(data.map(|(volume, r, map)| ask(0, 128 + volume, r, map).1), [11, 12, 0, 8, 15, 16, 17, 0]);
    assert_eq!(
        [ask(0, 1, 7, 0), ask(2, 1, 0, 0), ask(0, 0, 0, 0), ask(1, 1, 0, 0)],
        [(7, 0), (0, 4), (0, 0), (7, 0)]
    );
    let map =
        [(0, 2), (0, 2), (0, 3), (1, 3), (2, 3), (0, 1), (9, 2)].map(|(r, status)| ask(1, 0, r, status));
    assert_eq!(map, [(0, 0), (1, 0), (0, 0), (1, 0), (2, 19), (3, 0), (0, 0)]);
    assert_eq!(chf(1)?, 3);
    Ok(())
}

fn dumped(path: &std::path::Path) -> Vec<Row> {
    let mut rows = Vec::new();
    tools::dump(path, |row| {
        rows.push(row);
        Ok(())
    })
    .unwrap();
    rows
}

#[test]
fn every_kind_of_file_survives_a_dump_and_a_load() -> Result {
    let folder = Folder::new();
    let items = vec![ItemFormat::String(3), ItemFormat::Number(Precision::Digits6), ItemFormat::Binary(4)];
    for (name, blueprint) in [
        ("F", Blueprint::Formatted { items }),
        ("C", Blueprint::Contiguous { records: 9, words: 256 }),
        ("X", Blueprint::Indexed { records: 4, words: 256, key_words: vec![3] }),
        ("P@", Blueprint::Polyfile { records: 9, words: 256, key_bytes: vec![5, 7] }),
    ] {
        tools::create(&folder.path(name), &blueprint, false)?;
        assert_eq!(number_of(tools::create(&folder.path(name), &blueprint, false)), 67);
        open(1, name)?;
        let writing = channel(1).record(6).write()?.text("a\u{f001}c").number(dec!(1.25), Precision::Digits6);
        writing.mat_number(dec!(3), Precision::Digits6).end()?;
        keyed(4, 1, "key", ask(1, 0, 0, 2).0, 0);
        let rows = dumped(&folder.path(name));
        tools::load(&folder.path("COPY"), rows.iter().cloned().map(Ok), true)?;
        assert_eq!(dumped(&folder.path("COPY")), rows);
        close(1).and(open(1, "COPY"))?;
        assert!(read_string(channel(1).record(6), 3)?.ends_with('c'));
        close(1)?;
    }
    Ok(())
}

#[test]
fn a_bad_dump_is_refused_and_the_old_file_stays() -> Result {
    let folder = Folder::new();
    let path = folder.path("X");
    tools::create(&path, &Blueprint::Indexed { records: 2, words: 256, key_words: vec![1] }, false)?;
    let rows = dumped(&path);
    type Spoil = fn(&mut Vec<Row>);
    let spoils: [(Spoil, &str); 6] = [
        (|rows| _ = rows.pop(), "cut short"),
        (|rows| _ = rows.remove(3), "must count 3 rows"),
        (|rows| rows[0].fields[0].1 = Field::Integer(2), "newer"),
        (|rows| rows[2].table = "sqlite_master".into(), "line 3 of the dump: no table"),
        (|rows| rows[2].fields[0].0 = "a) --".into(), "no column"),
        (|rows| rows[3].fields[1].1 = Field::Integer(99), "a free record does not exist"),
    ];
    for (spoil, complaint) in spoils {
        let mut spoilt = rows.clone();
        spoil(&mut spoilt);
        let message = tools::load(&path, spoilt.into_iter().map(Ok), true).unwrap_err().to_string();
        assert!(message.contains(complaint), "{message}");
    }
    assert_eq!((dumped(&path), folder.listing()), (rows, vec!["X".into()]));
    Ok(())
}
