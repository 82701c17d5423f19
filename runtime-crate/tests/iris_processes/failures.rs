//! A writer that is killed, and writes that find no room.

use crate::{Port, Programs, Site, Tests, named, string};
use basic_runtime::iris::tools::{Blueprint, create};
use basic_runtime::iris::*;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use std::process::Command;
use std::time::Duration;

pub const TESTS: Tests = named![
    a_killed_writer_loses_no_completed_statement,
    a_write_without_room_is_trapped_and_harmless,
    the_log_makes_do_with_the_room_that_there_is
];
pub const PROGRAMS: Programs = named![write_for_ever, audit, fill_up, count_filled, rewrite_often];

const RECORDS: i64 = 1_000_000;
/// An entry has this many numbers, which cover two records and more than one page of the database.
const NUMBERS: i64 = 1000;

fn key_of(entry: i64) -> Result<Text> {
    string(8, &format!("{:08}", entry * 7919 % 1_000_003))
}

fn entry_array(value: i64) -> Result<Array<Digits10>> {
    let mut array = Array::default();
    array.dim(NUMBERS - 1)?;
    (0..NUMBERS).try_for_each(|at| array.set(at, value.into())).map(|()| array)
}

/// Each entry takes four statements, and a line is printed after each of them.
fn write_for_ever() -> Result {
    let done = || print_line("done").and(pause(0));
    open(1, "BOOK@")?;
    loop {
        let entry = trunc(search(1, 1, 0, &mut key_of(0)?, dec!(0), 2)?.record());
        done()?;
        channel(1).record(entry * 2).write()?.mat(&entry_array(entry + 1)?).end()?;
        done()?;
        for directory in [1, 2] {
            assert_eq!(search(1, 4, directory, &mut key_of(entry)?, entry.into(), 0)?.status(), 0);
            done()?;
        }
    }
}

/// Prints how many entries are begun, and how many statements took effect from the given entry on.
fn audit() -> Result {
    let first: i64 = std::env::args().nth(1).unwrap().parse().unwrap();
    open(1, "BOOK@")?;
    let begun = RECORDS - trunc(search(1, 1, 0, &mut key_of(0)?, dec!(0), 1)?.record());
    let mut effects = Vec::new();
    for entry in first..begun {
        let mut array = entry_array(-1)?;
        channel(1).record(entry * 2).read()?.mat(&mut array)?;
        assert!((0..NUMBERS).all(|at| array.get(at).unwrap() == array.plain()), "entry {entry} is torn");
        effects.extend([true, array.plain() == (entry + 1).into()]);
        for directory in [1, 2] {
            effects.push(search(1, 2, directory, &mut key_of(entry)?, dec!(-1), 0)?.record() == entry.into());
        }
    }
    assert!(effects.is_sorted_by(|earlier, later| earlier >= later), "a statement is missing");
    print().number(begun).number(effects.iter().filter(|&&effect| effect).count() as i64).end_line()
}

fn a_killed_writer_loses_no_completed_statement() {
    let site = Site::new();
    let blueprint = Blueprint::Polyfile { records: RECORDS as u32, words: 1500, key_bytes: vec![8, 8] };
    create(&site.path("BOOK@"), &blueprint, false).unwrap();
    let (mut runner, mut begun, mut keys) = (TestRunner::deterministic(), 0, 0);
    for _ in 0..100 {
        let (lines, microseconds) = (0..12_usize, 0..3000_u64).new_tree(&mut runner).unwrap().current();
        let mut writer = site.start("write_for_ever", 1);
        (0..lines).for_each(|_| _ = writer.line());
        std::thread::sleep(Duration::from_micros(microseconds));
        writer.child.kill().and_then(|()| writer.child.wait()).unwrap();
        let completed = lines + std::io::read_to_string(&mut writer.output).unwrap().lines().count();

        let report = Port::new(site.command("audit", 2).arg(begun.to_string())).finish();
        let (now_begun, effects) = report.split_once(' ').unwrap();
        let effects: usize = effects.parse().unwrap();
        assert!((completed..=completed + 1).contains(&effects), "{completed} completed, {effects} there");
        begun = now_begun.parse().unwrap();
        keys += effects / 4 * 2 + usize::from(effects % 4 == 3);
    }
    let file = rusqlite::Connection::open(site.path("BOOK@")).unwrap();
    assert_eq!(file.query_row("PRAGMA integrity_check", (), |row| row.get::<_, String>(0)).unwrap(), "ok");
    assert_eq!(file.query_row("SELECT count(*) FROM keys", (), |row| row.get(0)), Ok(keys as i64));
    assert!(keys > 100);
}

const LINE: &str = "a line of some length, which the limit on the size of a file will cut in two";

/// Writes to a database, to a text and to a replacement until each fails, and prints the counts and errors.
fn fill_up() -> Result {
    open(1, "DATA").and(open(2, "TEXT")).and(build_text(3, "OLD!"))?;
    trap(0);
    for number in 1..=3 {
        let mut count = 0;
        while !fails(|| channel(number).print()?.text(LINE).end_line())? {
            count += 1;
        }
        print().number(count).number(error_number()).end()?;
    }
    Ok(())
}

fn count_filled() -> Result {
    open(1, "DATA")?;
    let (mut line, mut count) = (string(99, "")?, 0);
    loop {
        line.read(&mut channel(1).read()?)?;
        if len(&line) == 0 {
            return print().number(count).end_line();
        }
        assert!(equal(&line, [text(LINE), text("\r")]));
        count += 1;
    }
}

/// A limit on the size of files stands in for a full disk, which a test cannot arrange.
fn run_with_little_room(site: &Site, program: &str) -> String {
    let mut shell = Command::new("sh");
    shell.args(["-c", "trap '' XFSZ; ulimit -f 400; exec \"$0\""]).arg(std::env::current_exe().unwrap());
    Port::new(&mut site.prepare(shell, program, 0)).finish()
}

fn a_write_without_room_is_trapped_and_harmless() {
    let site = Site::new();
    create(&site.path("DATA"), &Blueprint::Contiguous { records: 99_999, words: 50 }, false).unwrap();
    std::fs::write(site.path("TEXT"), "").and(std::fs::write(site.path("OLD"), "old")).unwrap();
    let report = run_with_little_room(&site, "fill_up");
    let numbers: Vec<usize> = report.split(' ').map(|number| number.parse().unwrap()).collect();
    let [records @ (1..), 47 | 48, lines @ (1..), 47, (1..), 47] = numbers[..] else { panic!("{report}") };
    assert_eq!(site.run("count_filled"), records.to_string());
    assert!(std::fs::read_to_string(site.path("TEXT")).unwrap() == format!("{LINE}\n").repeat(lines));
    assert_eq!(std::fs::read_to_string(site.path("OLD")).unwrap(), "old");
}

fn rewrite_often() -> Result {
    let six = Precision::Digits6;
    build(1, "[2:4] SMALL").and(close(1)).and(open(1, "SMALL"))?;
    for count in 1..=600 {
        channel(1).record(0).write()?.number(count, six).end()?;
        assert_eq!(channel(1).record(0).read()?.number(six, dec!(0))?, count.into());
    }
    print_line("done")
}

fn the_log_makes_do_with_the_room_that_there_is() {
    assert_eq!(run_with_little_room(&Site::new(), "rewrite_often"), "done");
}
