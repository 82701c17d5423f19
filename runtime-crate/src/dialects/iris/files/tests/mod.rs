//! The file statements, as one port sees them.

use crate::dialects::iris::errors::number_of;
use crate::dialects::iris::testing::{screen, string, typing};
use crate::dialects::iris::*;
use std::fs;

/// A data folder whose channels are cleared before it goes.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        typing(&[]);
        Self(crate::session::testing::begin(&crate::dialects::iris::program::PROFILE))
    }

    fn path(&self, name: &str) -> std::path::PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn listing(&self) -> Vec<String> {
        let names =
            fs::read_dir(self.0.path()).unwrap().map(|entry| entry.unwrap().file_name().into_string());
        let mut names: Vec<String> = names.flatten().filter(|name| name != ".iris").collect();
        names.sort();
        names
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        let _ = super::clear_channels();
    }
}

fn read_string(address: Address, size: i64) -> Result<String> {
    let mut line = string(size, "");
    line.read(&mut address.read()?)?;
    Ok(line.to_string())
}

#[test]
fn a_built_file_has_no_name_and_replaces_nothing_until_close() -> Result {
    let folder = Folder::new();
    fs::write(folder.path("Memo"), "old\n").unwrap();
    assert_eq!(number_of(build_text(1, "MEMO")), 67);
    build_text(1, "MEMO!")?;
    build_text(2, "LOST")?;
    channel(1).print()?.text("a").end()?;
    channel(1).print()?.tab(3)?.number(5).end_line()?;
    assert_eq!((folder.read("Memo").as_str(), number_of(open(3, "LOST"))), ("old\n", 42));
    close(1)?;
    super::clear_channels()?;
    assert_eq!((folder.read("Memo").as_str(), folder.listing()), ("a   5 \n", vec!["Memo".into()]));
    Ok(())
}

#[test]
fn text_reads_alike_however_it_was_saved() -> Result {
    let folder = Folder::new();
    let utf16: Vec<u8> = "\u{feff}né\r\nsecond".encode_utf16().flat_map(u16::to_be_bytes).collect();
    let forms: [&[u8]; 5] = [
        "né\nsecond".as_bytes(),
        "\u{feff}né\r\nsecond".as_bytes(),
        b"n\xe9\rsecond\0\0",
        b"n\xe9\r\nsecond\x1a\0",
        &utf16,
    ];
    for form in forms {
        fs::write(folder.path("T"), form).unwrap();
        open(0, "T")?;
        assert_eq!(
            [9, 4, 9, 9].map(|size| read_string(channel(0), size).unwrap()),
            ["n?\r", "seco", "nd", ""]
        );
        channel(0).write()?.text("\rthird").end()?;
        assert_eq!(read_string(channel(0).record(0).item(4), 2)?, "ec");
        assert_eq!(read_string(channel(0).record(-2), 20)?, "ond\rthird");
        assert_eq!((chf(0)?, number_of(channel(0).record(0).item(16).read())), (1, 52));
        close(0)?;
    }
    Ok(())
}

#[test]
fn overwriting_counts_characters_and_keeps_the_rest() -> Result {
    let folder = Folder::new();
    fs::write(folder.path("T"), "é1\r\nü2\r\n").unwrap();
    open(0, "T")?;
    channel(0).write()?.text("a").end().and(pause(0))?;
    assert_eq!(folder.read("T"), "a1\r\nü2\r\n");
    channel(0).write()?.text("\r").end().and(pause(0))?;
    assert_eq!(folder.read("T"), "a\r\n\r\nü2\r\n");
    assert_eq!(number_of(channel(0).write()?.text("x").number(1, Precision::Digits6).end()), 54);
    Ok(())
}

#[test]
fn a_printer_appends_and_a_closed_channel_is_the_terminal() -> Result {
    let folder = Folder::new();
    for job in ["one", "two"] {
        open(4, "$lpt")?;
        channel(4).print()?.text(job).end_line()?;
        assert_eq!(number_of(channel(4).print()?.text("-").tab(-1)), 28);
        super::clear_channels()?;
    }
    assert_eq!(folder.read("$LPT"), "one\n-two\n-");
    let _held = channel(4).print()?.text("screen");
    assert_eq!(screen(), "screen");
    Ok(())
}

#[test]
fn each_misuse_of_a_channel_has_its_error() -> Result {
    let _folder = Folder::new();
    build_text(1, "A")?;
    let outcomes = [
        build_text(1, "B"),
        open(100, "A"),
        open(2, "../A"),
        kill("A"),
        open_in_mode(2, 2, "A"),
        close(2),
        unlock(2),
    ];
    assert_eq!(outcomes.map(number_of), [40, 28, 41, 42, 45, 49, 49]);
    assert_eq!([201, -1, 2].map(|which| number_of(chf(which))), [29, 29, 49]);
    assert_eq!(
        [0, 2].map(|mode| search(1, mode, 1, &mut string(2, ""), dec!(1), 0).unwrap().status()),
        [7, 4]
    );
    Ok(())
}

#[test]
fn the_draft_of_a_dead_process_is_swept_up() -> Result {
    let folder = Folder::new();
    fs::create_dir(folder.path(".building-1-0")).unwrap();
    fs::write(folder.path(".building-1-0/alive"), "").unwrap();
    fs::create_dir(folder.path(".building-2-0")).unwrap();
    build_text(1, "A")?;
    build_text(2, "B")?;
    close(1).and(close(2))?;
    assert_eq!(folder.listing(), ["A", "B"]);
    Ok(())
}

#[test]
#[cfg(not(feature = "database"))]
fn a_database_names_the_feature_it_needs() {
    let folder = Folder::new();
    fs::write(folder.path("DATA"), b"SQLite format 3\0").unwrap();
    assert!(open(1, "DATA").unwrap_err().to_string().contains("`database` feature"));
}

#[cfg(feature = "database")]
mod keyed;
#[cfg(feature = "database")]
mod logs;
#[cfg(feature = "database")]
mod records;
mod texts;
