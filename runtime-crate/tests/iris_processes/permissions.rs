//! Read-only files and folders, and folders that several Unix users share.

use crate::{Port, Programs, Site, Tests, named};
use basic_runtime::iris::*;
use rustix::process::geteuid;
use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Command;

pub const TESTS: Tests = named![
    a_read_only_file_or_folder_is_read_and_left_as_it_was,
    a_reader_without_the_right_to_write_sees_later_writes,
    a_read_only_copy_is_read_with_its_log,
    what_one_user_makes_in_a_shared_folder_the_next_can_write,
];
pub const PROGRAMS: Programs = named![set_up_stock, stock_clerk];

const SIX: Precision = Precision::Digits6;
const STAFF: u32 = 64_000;

fn set_up_stock() -> Result {
    build(1, "[1:4] 4/STOCK").and(build_text(2, "4/NOTES")).and(open(3, "$LPT"))?;
    (1..=3).try_for_each(close)?;
    open(1, "4/STOCK")?;
    channel(1).record(0).write()?.number(5, SIX).unlock()
}

/// Writes each reply above 0 to every kind of file. It shows any error, or else the stock.
fn stock_clerk() -> Result {
    open(1, "4/STOCK").and(open(2, "4/NOTES"))?;
    trap(0);
    loop {
        let stock = input_number("")?;
        if stock < dec!(0) {
            return print_line(" leaving");
        }
        let write = || {
            channel(1).record(0).write()?.number(stock, SIX).unlock()?;
            channel(2).write()?.text("changed").unlock()?;
            open(3, "$LPT")?;
            channel(3).print()?.number(stock).end_line().and(close(3))
        };
        if stock != dec!(0) && fails(write)? {
            print().text(" error").number(error_number()).end_line()?;
        } else {
            let mut record = channel(1).record(0).read()?;
            print().number(record.number(SIX, dec!(0))?).end_line()?;
            record.unlock();
        }
    }
}

/// A data folder, and a copy of this executable that every user can reach.
struct Office {
    site: Site,
    programs: Site,
}

impl Office {
    fn new(mode: u32) -> Self {
        let office = Self { site: Site::new(), programs: Site::new() };
        fs::copy(std::env::current_exe().unwrap(), office.programs.path("run")).unwrap();
        fs::set_permissions(office.programs.path(""), Permissions::from_mode(0o755)).unwrap();
        if geteuid().is_root() {
            chown(office.site.path(""), Some(STAFF + 1), Some(STAFF)).unwrap();
        }
        office.allow("", mode);
        office.start("set_up_stock", 1).finish();
        office
    }

    fn allow(&self, name: &str, mode: u32) {
        fs::set_permissions(self.site.path(name), Permissions::from_mode(mode)).unwrap();
    }

    /// Root would pass every check of permissions, so it gives each port a user of its own.
    fn start(&self, program: &str, port: u32) -> Port {
        let mut command = Command::new(self.programs.path("run"));
        if geteuid().is_root() {
            command.uid(STAFF + port).gid(STAFF);
        }
        Port::new(&mut self.site.prepare(command, program, port as usize))
    }

    fn entries(&self, folder: &str) -> Vec<PathBuf> {
        let mut paths: Vec<_> =
            fs::read_dir(self.site.path(folder)).unwrap().map(|entry| entry.unwrap().path()).collect();
        paths.sort();
        paths
    }
}

fn a_read_only_file_or_folder_is_read_and_left_as_it_was() {
    for (name, closed, open) in [("4/STOCK", 0o444, 0o644), ("4", 0o555, 0o755)] {
        let office = Office::new(0o755);
        let before = office.entries("4");
        office.allow(name, closed);
        let mut clerk = office.start("stock_clerk", 1);
        assert_eq!([clerk.ask("0"), clerk.ask("6")], ["5", "error 46"]);
        drop(clerk);
        assert_eq!(office.entries("4"), before);

        office.allow(name, open);
        assert_eq!(office.start("stock_clerk", 1).ask("6"), "6");
    }
}

fn a_reader_without_the_right_to_write_sees_later_writes() {
    let office = Office::new(0o755);
    office.allow("4/STOCK", 0o444);
    let mut reader = office.start("stock_clerk", 2);
    assert_eq!(reader.ask("0"), "5");

    // One writer comes and goes between two reads, and the next one stays.
    office.allow("4/STOCK", 0o644);
    let mut writer = office.start("stock_clerk", 1);
    assert_eq!(writer.ask("6"), "6");
    assert_eq!(writer.ask("-1"), "leaving");
    writer.finish();
    assert_eq!(reader.ask("0"), "6");

    let mut writer = office.start("stock_clerk", 1);
    for stock in ["7", "8", "9"] {
        assert_eq!([writer.ask(stock), reader.ask("0")], [stock, stock]);
    }
}

fn a_read_only_copy_is_read_with_its_log() {
    for suffixes in [&["", "-wal", "-shm"][..], &["", "-wal"]] {
        let (original, copy) = (Office::new(0o755), Office::new(0o755));
        let writer = rusqlite::Connection::open(original.site.path("4/STOCK")).unwrap();
        writer.execute_batch("UPDATE records SET data = x'80000041'").unwrap();
        for name in suffixes.iter().map(|suffix| format!("4/STOCK{suffix}")) {
            fs::copy(original.site.path(&name), copy.site.path(&name)).unwrap();
            copy.allow(&name, 0o444);
        }
        copy.allow("4", 0o555);
        assert_eq!(copy.start("stock_clerk", 1).ask("0"), "8", "{suffixes:?}");
        copy.allow("4", 0o755);
    }
}

fn what_one_user_makes_in_a_shared_folder_the_next_can_write() {
    let office = Office::new(0o770);
    // As the release left it, which its owner's next run mends.
    office.allow(".iris", 0o755);
    let mut first = office.start("stock_clerk", 1);
    assert_eq!(first.ask("6"), "6");
    assert_eq!(office.start("stock_clerk", 2).ask("7"), "7");
    assert_eq!(first.ask("0"), "7");

    for path in ["", "4", ".iris"].into_iter().flat_map(|folder| office.entries(folder)) {
        assert_eq!(path.metadata().unwrap().mode() & 0o062, 0o060, "{}", path.display());
    }
}
