//! Backing up and restoring a folder in which ports are at work.

use crate::{Programs, Site, Tests, named};
use basic_runtime::iris::tools::{Blueprint, back_up, create, restore};
use basic_runtime::iris::*;
use std::fs;

pub const TESTS: Tests = named![
    a_backup_shows_all_files_at_one_moment,
    nothing_is_restored_under_a_port_that_has_one_of_the_files_open,
    a_busy_database_does_not_stall_its_folder,
];
pub const PROGRAMS: Programs = named![post_for_ever, show_posted, keep_open];

const TEN: Precision = Precision::Digits10;

fn with_books() -> Site {
    let site = Site::new();
    for name in ["DEBIT", "2/CREDIT"] {
        create(&site.path(name), &Blueprint::Contiguous { records: 1, words: 4 }, false).unwrap();
    }
    fs::write(site.path("JOURNAL"), "").unwrap();
    site
}

fn post_for_ever() -> Result {
    open(1, "DEBIT").and(open(2, "JOURNAL")).and(open(3, "2/CREDIT"))?;
    print_line("posting").and(pause(0))?;
    (1..).try_for_each(|count: i64| {
        channel(1).record(0).write()?.number(count, TEN).end()?;
        channel(2).print()?.text("entry").end_line()?;
        channel(3).record(0).write()?.number(count, TEN).end()
    })
}

fn show_posted() -> Result {
    open(1, "DEBIT").and(open(2, "2/CREDIT"))?;
    (1..=2).try_for_each(|number| print().number(channel(number).read()?.number(TEN, dec!(0))?).end())
}

/// The counts of the three files, in the order in which they are written.
fn counts(site: &Site) -> [usize; 3] {
    let posted: Vec<usize> = site.run("show_posted").split(' ').map(|count| count.parse().unwrap()).collect();
    [posted[0], fs::read_to_string(site.path("JOURNAL")).unwrap().lines().count(), posted[1]]
}

fn a_backup_shows_all_files_at_one_moment() {
    let site = with_books();
    let mut poster = site.start("post_for_ever", 1);
    assert_eq!(poster.line(), "posting");

    let backups = [(); 8].map(|()| Site::new());
    for backup in &backups {
        let inventory = back_up(&site.path(""), &backup.path("")).unwrap();
        assert_eq!(inventory.files, ["2/CREDIT", "DEBIT", "JOURNAL"]);
        let [debit, journal, credit] = counts(backup);
        assert!(debit >= journal && journal >= credit && credit + 1 >= debit, "{debit} {journal} {credit}");
    }

    // The kill leaves logs behind, which must not reach the restored files.
    drop(poster);
    let files = ["2/CREDIT", "DEBIT", "JOURNAL"].map(String::from);
    restore(&backups[3].path(""), &files, &site.path(""), true).unwrap();
    assert_eq!(counts(&site), counts(&backups[3]));
}

fn keep_open() -> Result {
    open(1, input_text("")?)?;
    print_line("open").and(input_text("")).map(drop)
}

fn nothing_is_restored_under_a_port_that_has_one_of_the_files_open() {
    let (site, backup) = (with_books(), Site::new());
    let files = back_up(&site.path(""), &backup.path("")).unwrap().files;
    fs::write(site.path("JOURNAL"), "later").and(fs::write(site.path("OTHER"), "")).unwrap();

    for (name, journal) in [("JOURNAL", "later"), ("2/CREDIT", "later"), ("OTHER", "")] {
        let mut port = site.start("keep_open", 1);
        assert_eq!(port.ask(name), "open");
        match restore(&backup.path(""), &files, &site.path(""), true) {
            Ok(left) => assert_eq!(left, [name]),
            Err(refusal) => assert!(refusal.to_string().contains(&format!("{name} is open")), "{refusal}"),
        }
        assert_eq!(fs::read_to_string(site.path("JOURNAL")).unwrap(), journal);
    }
}

fn a_busy_database_does_not_stall_its_folder() {
    let site = with_books();
    let shell = rusqlite::Connection::open(site.path("DEBIT")).unwrap();
    shell.execute_batch("BEGIN EXCLUSIVE").unwrap();
    let waiter = site.start("show_posted", 1);
    for _ in 0..5 {
        assert_eq!(site.start("keep_open", 2).ask("JOURNAL"), "open");
    }
    drop(shell);
    assert_eq!(waiter.finish(), "0 0");
}
