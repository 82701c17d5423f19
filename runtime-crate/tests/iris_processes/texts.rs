//! Ports that share a text file or a printer.

use crate::{Programs, Site, Tests, named, string};
use basic_runtime::iris::*;
use std::fs;

pub const TESTS: Tests = named![
    ports_that_append_under_the_lock_lose_no_line,
    a_block_and_a_printer_are_locked_until_they_are_let_go,
    an_overwrite_is_in_the_file_before_a_prompt,
];
pub const PROGRAMS: Programs = named![append_entries, hold_text, probe_text, overwrite];

const LINES: usize = 40;

/// Each entry is longer than a block, so its lock has to move on.
fn append_entries() -> Result {
    let mut line = string(80, "")?;
    open(1, "DIARY")?;
    for _ in 0..10 {
        line.set("go on")?;
        while len(&line) > 0 {
            let mut record = channel(1).read()?;
            line.read(&mut record)?;
            record.end();
        }
        for _ in 0..LINES {
            channel(1).print()?.text("written by port").number(spc(6, 0)?).end_line()?;
        }
        unlock(1)?;
    }
    Ok(())
}

fn ports_that_append_under_the_lock_lose_no_line() {
    let site = Site::new();
    fs::write(site.path("DIARY"), "").unwrap();
    let ports: Vec<_> = (1..=4).map(|port| site.start("append_entries", port)).collect();
    ports.into_iter().for_each(|port| _ = port.finish());

    let diary = fs::read_to_string(site.path("DIARY")).unwrap();
    let lines: Vec<_> = diary.lines().collect();
    assert_eq!(lines.len(), 4 * 10 * LINES);
    assert!(lines.chunks(LINES).all(|entry| entry.iter().all(|line| *line == entry[0])));
}

fn hold_text() -> Result {
    open(1, "TEXT").and(open(2, "$LPT")).and(open(3, "TEXT"))?;
    channel(1).record(1).read()?.end();
    channel(2).print()?.text("report").end_line()?;
    channel(3).record(1).delay(0).read()?.unlock();
    close(3)?;
    print_line("held").and(input_text(""))?;
    unlock(1).and(unlock(2))?;
    print_line("free").and(input_text("")).map(drop)
}

fn probe_text() -> Result {
    open(1, "TEXT").and(open(2, "$LPT"))?;
    trap(0);
    for address in [channel(1).record(0), channel(1).record(1), channel(2)] {
        let locked = fails(|| address.delay(0).write()?.text("!").unlock())?;
        print().number(if locked { error_number() } else { 0 }).end()?;
    }
    Ok(())
}

fn a_block_and_a_printer_are_locked_until_they_are_let_go() {
    let site = Site::new();
    fs::write(site.path("TEXT"), ".".repeat(600)).unwrap();
    let mut holder = site.start("hold_text", 1);
    assert_eq!(holder.line(), "held");
    assert_eq!(site.run("probe_text"), "0 123 123");
    assert_eq!(holder.ask(""), "free");
    assert_eq!(site.run("probe_text"), "0 0 0");
    assert_eq!(fs::read_to_string(site.path("$LPT")).unwrap(), "report\n!");
}

fn overwrite() -> Result {
    open(1, "DOS").and(build_text(2, "UNFINISHED"))?;
    channel(1).print()?.text("a").end_line()?;
    input_text("written\r").map(drop)
}

fn an_overwrite_is_in_the_file_before_a_prompt() {
    let site = Site::new();
    fs::write(site.path("DOS"), "12345\r\n").unwrap();
    let mut port = site.start("overwrite", 1);
    assert_eq!(port.line(), "written");
    drop(port);
    assert_eq!(fs::read_to_string(site.path("DOS")).unwrap(), "a\r\n345\r\n");

    // Any later run sweeps up the file that was being built.
    site.run("greet_7");
    let mut names: Vec<_> =
        fs::read_dir(site.path("")).unwrap().map(|entry| entry.unwrap().file_name()).collect();
    names.sort();
    assert_eq!(names, [".iris", "DOS"]);
}
