use super::*;
use crate::dialects;
use crate::source::listing;

const CLEAN: &str = "10 PRINT \"A B\"\n20 END\n";

/// The numbered lines as the dialect reads them, and the codes of what was reported.
fn read_as(name: &str, bytes: &[u8], encoding: Option<Encoding>, strict: bool) -> (String, String) {
    let Decoded { text, diagnostics, .. } = decode(bytes, encoding, strict);
    let listing = listing(&text, &dialects::named(name).unwrap().grammar.lines);
    let line =
        |line: &crate::source::SourceLine| format!("{}{}\n", line.number, &text.as_str()[line.body.clone()]);
    let codes: Vec<&str> = diagnostics.iter().chain(&listing.diagnostics).map(|it| it.code.id()).collect();
    (listing.lines.iter().map(line).collect(), codes.join(" "))
}

fn read(bytes: impl AsRef<[u8]>) -> (String, String) {
    read_as("multics", bytes.as_ref(), None, false)
}

fn cards(text: &str) -> String {
    text.lines().map(|row| format!("{row:80}")).collect()
}

#[test]
fn every_way_of_saving_gives_the_clean_program() {
    let sequenced = |end: &str| {
        CLEAN.lines().zip(1..).map(|(row, n)| format!("{row:72}PAY{n:05}{end}")).collect::<String>()
    };
    let texts = [
        CLEAN.to_owned(),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', "\r\r\n"),
        CLEAN.replace('\n', " \t\r\0\n\0\0\x7f\x0c\n"),
        CLEAN.trim_end().to_owned(),
        CLEAN.replace("0 ", "0\t").replace("T ", "T\t"),
        format!("{CLEAN}\x1a\x1a\0"),
        format!("{CLEAN}{}", "\0".repeat(500)),
        format!("LIST\n{CLEAN}\nREADY.\n>RUN\nOk\n"),
        cards(CLEAN),
        cards(CLEAN).trim_end().to_owned() + "\n",
        sequenced(""),
        sequenced("\r\n"),
    ];
    for text in texts {
        for encoding in [Encoding::Utf8, Encoding::Utf16Le, Encoding::Utf16Be, Encoding::Ebcdic] {
            assert_eq!(read(encoding.encode(&text)), (CLEAN.into(), "".into()), "{text:?} in {encoding:?}");
        }
        let marked: [(&[u8], _); 3] = [
            (b"\xEF\xBB\xBF", Encoding::Utf8),
            (b"\xFF\xFE", Encoding::Utf16Le),
            (b"\0\0\xFE\xFF", Encoding::Utf32Be),
        ];
        for (mark, encoding) in marked {
            assert_eq!(read([mark, &encoding.encode(&text)].concat()), (CLEAN.into(), "".into()), "{text:?}");
        }
    }
}

#[test]
fn one_long_line_is_not_cut_into_cards() {
    let line = format!("10 PRINT \"{}\"\n", &"1 A 22 B ".repeat(20)[..149]);
    assert_eq!(read(&line).0, line);
}

#[test]
fn a_code_page_is_not_guessed_without_evidence() {
    let bytes = b"10 PRINT \"\xC9\xCD\"\n";
    let fault = decode(bytes, None, false).diagnostics.remove(0);
    assert!(
        fault.is_error() && fault.line == Some(10) && fault.message.contains("'É' with --encoding latin-1")
    );
    assert_eq!(read_as("multics", bytes, Some(Encoding::Cp437), false).0, "10 PRINT \"╔═\"\n");
    assert_eq!(read_as("multics", bytes, Some(Encoding::Cp850), false).0, "10 PRINT \"╔═\"\n");
    assert_eq!(read_as("multics", b"10 A$=\"\xC9\x80\"", Some(Encoding::Latin1), false).0, "10 A$=\"É€\"\n");
    assert!(!decode(b"10 REM CAF\xC9\n", None, false).diagnostics[0].is_error());
    let power = Encoding::Cp1047.encode("10 LET A=2^3\n");
    assert_eq!(read(&power).1, "E0043");
    assert_eq!(
        read_as("multics", &power, Some(Encoding::Cp1047), false),
        ("10 LET A=2^3\n".into(), "".into())
    );
}

#[test]
fn typography_is_undone_in_code_and_kept_in_text() {
    for text in [
        "10 PRINT “A B”\n20 END\n",
        "10\u{a0}PRINT \"A\u{a0}B”\n20 END\n",
        "\u{200b}10 PRINT \"A B\"\n20 END\n",
    ] {
        assert_eq!(read(text), (CLEAN.into(), "W0004".into()), "{text}");
    }
    let kept = "10 PRINT \"“A”\u{a0}– ’\u{202e}\"\n20 REM “B”\n30 DATA O’NEIL\n";
    assert_eq!(read(kept), (kept.into(), "".into()));
}

#[test]
fn a_title_and_a_runs_output_are_ignored_with_a_warning() {
    let captured = format!("FORTUNE TELLER   12:30\n=====\n{CLEAN}RUN\nA B\n 1   2\nREADY\n");
    assert_eq!(read(captured), (CLEAN.into(), "W0003 W0003".into()));
    assert_eq!(read(format!("{CLEAN}\x1a30 JUNK")), (CLEAN.into(), "W0003".into()));
}

#[test]
fn a_line_that_lost_its_number_is_never_ignored() {
    for lost in
        ["DIM A(5)", "X=1", "l0 PRINT", "IO LET A", "PRINT\"A\"", "PRINTA$", "randomize", "? A", "/LOGON X"]
    {
        assert_eq!(read(format!("{lost}\n{CLEAN}")).1, "E0002", "{lost}");
    }
    assert_eq!(read(format!("{CLEAN}READY\nSTOP\n")).1, "E0002");
    assert_eq!(read("10 REM ALL IS\nOK\n20 END\n").1, "E0002");
    assert_eq!(read("10 PRINT\nRUN\n20 END\n"), ("10 PRINT\n20 END\n".into(), "E0002".into()));
}

#[test]
fn only_a_file_that_is_said_to_be_standard_is_held_to_it() {
    for text in ["TITLE\n10 END", "10 END\nREADY", " 10 END", "10\tEND", "10 PRINT “A”"] {
        let codes = |strict| read_as("ecma55", text.as_bytes(), None, strict).1;
        assert!(codes(true).starts_with('E') && !codes(false).contains('E'), "{text}");
    }
}

#[test]
fn binary_files_are_named_for_what_they_are() {
    let files: [(&[u8], &str); 2] =
        [(b"\x01\x08\x0C\x08\x0A\0\x99\"HELLO THERE\"\0\0\0", "tokenized program"), (b"PK\x03\x04", "zip")];
    for (bytes, what) in files {
        let fault = decode(bytes, None, false).diagnostics.remove(0);
        assert!(fault.code == Code::NotText && fault.message.contains(what), "{}", fault.message);
    }
    assert_eq!(read("10 PRINT \"\x07\x1b[H\x0e\"\n").1, "");
    assert_eq!(read(vec![b'\n'; MOST_BYTES + 1]).1, "E0009");
    assert_eq!(read("X\n".repeat(MOST_ROWS + 1)).1, "E0009");
}

proptest::proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    fn any_bytes_give_spans_inside_their_text(
        parts in proptest::collection::vec("[0-9]{0,3}|RUN|REM |[\"“”\u{a0}\u{200b}\r\n\x00\x1a =é]| {70}", 0..30),
        stray in proptest::collection::vec(proptest::num::u8::ANY, 0..3),
    ) {
        let Decoded { text, diagnostics, .. } = decode(&[parts.concat().as_bytes(), &stray].concat(), None, false);
        let listed = dialects::all().flat_map(|dialect| listing(&text, &dialect.grammar.lines).diagnostics);
        for diagnostic in diagnostics.into_iter().chain(listed) {
            assert!(text.as_str().get(diagnostic.span.clone()).is_some());
            assert!(diagnostic.render("a.bas", &text, false).contains(diagnostic.code.id()));
        }
    }
}
