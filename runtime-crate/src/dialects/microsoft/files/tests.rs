use crate::dialects::microsoft::testing::*;
use crate::dialects::microsoft::*;
use std::fs;

/// Everything that `read` takes from a file of these bytes.
fn all<T>(bytes: &[u8], read: fn(i64) -> Result<T>) -> Vec<T> {
    let folder = begin();
    fs::write(folder.path().join("f"), bytes).unwrap();
    open("I", 1, "F").unwrap();
    let items = std::iter::from_fn(|| (eof(1).unwrap() == 0).then(|| read(1).unwrap())).collect();
    assert_eq!(number_of(read(1)), 62);
    close(1).unwrap();
    items
}

#[test]
fn items_end_at_commas_and_lines_and_numbers_at_blanks_too() {
    let texts = all(b"a,,b\r\n\r\n\"c\" d,\"e\"\r\n\"f,\ng\" ,h ,\n i\"j\" k", input_text_from);
    assert_eq!(texts, ["a", "", "b", "", "c", "d", "e", "f,\ng", "h", "", "i\"j\" k"]);
    let numbers = all(b"1 2 ,3,,4\r\n\r\n5x,abc \"7\" 8 \r\n 9  \r\n", input_integer_from);
    assert_eq!(numbers, [1, 2, 3, 0, 4, 0, 5, 0, 0, 8, 9]);
}

#[test]
fn every_way_of_saving_gives_the_same_lines() {
    let utf16: Vec<u8> = "\u{feff}é\r\n\r\nb".encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in ["é\n\nb\n".as_bytes(), "\u{feff}é\r\rb".as_bytes(), b"\x82\r\n\r\nb\r\n\x1ajunk", &utf16]
    {
        assert_eq!(all(bytes, line_input_from), ["é", "", "b"], "{bytes:?}");
    }
}

#[test]
fn a_long_line_comes_in_pieces_and_no_character_is_split() {
    let text = "a═😀".repeat(40_000);
    let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &utf16] {
        let pieces = all(bytes, line_input_from);
        assert!(len(&pieces[0]) == 255 && pieces.concat() == text);
    }
}

#[test]
fn single_characters_are_the_bytes_of_a_binary_file() {
    let codes = all(b"\0\r\n\xc4\xbf\xff", |channel| asc(&input_characters(1, channel)?));
    assert_eq!(codes, [0, 13, 10, 196, 191, 255]);
}

#[test]
fn a_file_has_no_width_until_it_is_given_one() -> Result {
    let folder = begin();
    open("output", 1, "F")?;
    print_to(1).tab(90).number(1).zone().text("a").end_line()?;
    file_width(1, 10)?;
    print_to(1).text("abcdef").text("ghijk").hold()?;
    assert_eq!((lof(1)?, loc(1)?), (112, 0));
    lprint().text("paper").hold()?;
    assert_eq!(lpos(), 6);
    super::finish()?;
    assert_eq!(saved(&folder, "F").unwrap(), format!("{:90}1       a\nabcdef\nghijk", ""));
    assert_eq!(saved(&folder, "LPT1").unwrap(), "paper");
    Ok(())
}

#[test]
fn appending_to_a_dos_file_keeps_its_coding_and_drops_its_end_mark() -> Result {
    let folder = begin();
    fs::write(folder.path().join("F"), b"\x82\r\n\x1a\x1a").unwrap();
    open("A", 1, "F")?;
    write_to(1).text("é").number(2).end_line()?;
    close_all()?;
    assert_eq!(fs::read(folder.path().join("F")).unwrap(), b"\x82\r\n\"\x82\",2\r\n");
    Ok(())
}

#[test]
fn appending_never_destroys_what_follows_a_control_z() {
    let folder = begin();
    let long = [b"\x1a".as_slice(), &[b'a'; 20_000]].concat();
    for bytes in [b"one\r\n\x1atwo\r\n".as_slice(), &long, b"\xd6\xd5\xc5\x40\xf1\x25"] {
        fs::write(folder.path().join("F"), bytes).unwrap();
        assert_eq!(number_of(open("A", 1, "F")), 54);
        assert!(fs::read(folder.path().join("F")).unwrap() == bytes);
    }
}

#[test]
fn a_program_that_waits_has_all_it_printed_in_its_files() -> Result {
    let folder = begin();
    open("O", 1, "F")?;
    print_to(1).text("held").hold().and(lprint().text("paper").end_line())?;

    assert_eq!(number_of(line_input("")), 62);

    assert_eq!(["F", "LPT1"].map(|name| saved(&folder, name).unwrap()), ["held", "paper\n"]);
    let is_free = |name| crate::storage::lock::try_lock(&fs::File::open(folder.path().join(name)).unwrap());
    assert_eq!(["F", "LPT1"].map(is_free), [false, true]);
    Ok(())
}

#[test]
fn misuse_has_its_own_numbers() -> Result {
    let folder = begin();
    fs::create_dir(folder.path().join("DIR")).unwrap();
    open("O", 1, "F")?;
    let opened = [("I", 2, "G"), ("X", 2, "G"), ("O", 1, "G"), ("A", 2, "f"), ("O", 0, "G"), ("O", 256, "G")];
    assert_eq!(opened.map(|(mode, n, name)| number_of(open(mode, n, name))), [53, 54, 55, 55, 52, 5]);
    let names = ["", "../G", "A/B", "DIR", "com1:9600"];
    assert_eq!(names.map(|name| number_of(open("O", 2, name))), [52, 64, 76, 75, 68]);
    assert_eq!([eof(1), eof(2), input_integer_from(1)].map(number_of), [54, 52, 54]);
    assert_eq!([get(1, 1), kill("F"), kill("G"), close(2)].map(number_of), [54, 55, 53, 0]);
    open("O", 2, "G")?;
    close_all()?;
    assert_eq!([rename("F", "G"), kill("G"), rename("F", "G"), kill("F")].map(number_of), [58, 0, 0, 53]);
    Ok(())
}

#[test]
fn fields_are_views_of_the_record() -> Result {
    let folder = begin();
    let [mut name, mut count, mut whole] = Default::default();
    open_with_length("R", 1, "F", 6)?;
    let mut record = fields(1)?;
    field(&mut record, 4, &mut name)?;
    field(&mut record, 2, &mut count)?;
    assert_eq!(number_of(field(&mut record, 1, &mut whole)), 50);
    field(&mut fields(1)?, 6, &mut whole)?;
    rset(&mut name, "éb")?;
    lset(&mut count, &mki(-2)?)?;
    set_mid(&mut whole, 1, 1, "xy")?;
    put(1, 2)?;
    assert_eq!(fs::read(folder.path().join("F")).unwrap(), b"\0\0\0\0\0\0x \x82b\xfe\xff");
    get_next(1)?;
    assert_eq!((eof(1)?, loc(1)?, cvi(&field_text(&count))?), (-1, 3, 0));
    set_field(&mut name, "own");
    get(1, 2)?;
    assert_eq!((eof(1)?, cvi(&field_text(&count))?, field_text(&name).as_str()), (0, -2, "own"));
    assert_eq!([get(1, 0), put(1, -1), lset(&mut whole, "€")].map(number_of), [63, 63, 5]);
    Ok(())
}

#[test]
fn a_record_can_be_written_and_read_as_text() -> Result {
    let _folder = begin();
    open_with_length("R", 1, "F", 12)?;
    write_to(1).text("a").number(5).end_line()?;
    put_next(1)?;
    get(1, 1)?;
    assert_eq!((input_text_from(1)?.as_str(), input_single_from(1)?), ("a", 5.0));
    assert_eq!(number_of(print_to(1).text("123456").hold()), 50);
    Ok(())
}

#[test]
fn a_plain_string_keeps_its_length() -> Result {
    let mut text = String::from("é═cd");
    set_mid(&mut text, 2, 255, "xéyz")?;
    assert_eq!(text, "éxéy");
    rset(&mut text, "═")?;
    assert_eq!(text, "   ═");
    lset(&mut text, "abcde")?;
    assert_eq!(text, "abcd");
    assert_eq!([0, 5].map(|start| number_of(set_mid(&mut text, start, 1, "x"))), [5, 5]);
    Ok(())
}
