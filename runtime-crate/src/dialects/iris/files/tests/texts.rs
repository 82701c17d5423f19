//! Text files that hold odd characters, or were made elsewhere.

use super::*;

#[test]
fn every_code_that_a_program_writes_comes_back_with_its_eighth_bit_set() -> Result {
    let _folder = Folder::new();
    let codes = || (1..=0o177_u8).filter(|code| !b"\r\n".contains(code));
    build_text(1, "CODES")?;
    channel(1).write()?.text(Text::holding(codes())).end()?;
    channel(1).print()?.text(Text::holding(codes())).end()?;
    close(1).and(open(1, "CODES"))?;

    let mut all = string(999, "");
    all.read(&mut channel(1).read()?)?;
    assert!(equal(&all, Text::holding(codes().chain(codes()).map(|code| code | 0o200))));
    Ok(())
}

#[test]
fn control_z_ends_only_a_dos_file_and_stays_last_in_it() -> Result {
    let folder = Folder::new();
    let texts = [
        ("a\n\x1a", "a\r\x1a", "a\n\x1az\n"),
        ("a\r\n\x1ab\r\n", "a\r\x1ab\r", "a\r\n\x1ab\r\nz\r\n"),
        ("a\r\n\x1a\x1a", "a\r", "a\r\nz\r\n\x1a\x1a"),
    ];
    for (saved, read, extended) in texts {
        fs::write(folder.path("T"), saved).unwrap();
        open(1, "T")?;
        assert_eq!(read_string(channel(1).record(-2), 20)?, read);
        channel(1).print()?.text("z").end_line().and(close(1))?;
        assert_eq!(folder.read("T"), extended);
    }
    Ok(())
}

#[test]
fn what_is_not_text_is_neither_opened_nor_replaced() {
    let folder = Folder::new();
    let ebcdic = b"\xe2\xe3\xd6\xc3\xd2\x40\x40\xf4\xf2\x40";
    let from_a_disc = b"\xd3\xd4\xcf\xc3\xcb\xa0\xb4\xb2\x8d";
    for bytes in [&ebcdic[..], from_a_disc, b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x01\0\0\0\x01\0"] {
        for name in ["T", "$LPT"] {
            fs::write(folder.path(name), bytes).unwrap();
        }
        assert_eq!([open(1, "T"), open(1, "$LPT"), build_text(1, "T!")].map(number_of), [44, 44, 65]);
        assert_eq!(fs::read(folder.path("T")).unwrap(), bytes);
    }
}

#[test]
fn a_text_and_a_printer_keep_their_encoding_and_line_ends() -> Result {
    let folder = Folder::new();
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    for (name, mark) in [("T", ""), ("$LPT", "\u{feff}")] {
        fs::write(folder.path(name), utf16(&format!("{mark}one\r\n"))).unwrap();
        open(1, name)?;
        channel(1).record(0).item(4).print()?.text("two").end_line().and(close(1))?;
        assert_eq!(fs::read(folder.path(name)).unwrap(), utf16(&format!("{mark}one\r\ntwo\r\n")));
    }
    Ok(())
}

#[test]
fn statements_that_move_later_text_cost_one_rewrite() -> Result {
    let folder = Folder::new();
    let old = "abc\r\n".repeat(1000);
    fs::write(folder.path("T"), &old).unwrap();
    open(1, "T")?;
    (0..1000).try_for_each(|_| channel(1).print()?.text("x").end_line())?;
    assert_eq!((folder.read("T"), chf(101)?), (old, 3));

    close(1)?;
    assert_eq!(folder.read("T"), "x\r\n".repeat(1000) + &"abc\r\n".repeat(500));
    assert_eq!(folder.listing(), ["T"]);
    Ok(())
}

#[test]
#[cfg(unix)]
fn another_channel_follows_a_rewrite_but_not_a_replacement() -> Result {
    let folder = Folder::new();
    fs::write(folder.path("T"), "ab\r\ncd\r\nef\r\n").unwrap();
    open(1, "T").and(open(2, "T"))?;
    assert_eq!(read_string(channel(2), 9)?, "ab\r");
    channel(1).write()?.text("\r\r\rX").end()?;
    assert_eq!(read_string(channel(2), 9)?, "Xd\r");

    build_text(3, "T!").and(close(3))?;
    channel(1).write()?.text("\r").end()?;
    assert_eq!(read_string(channel(2).record(0).item(3), 9)?, "X\r");
    assert_eq!(folder.read("T"), "");
    Ok(())
}
