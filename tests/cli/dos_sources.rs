//! Programs as DOS has left them: tokenized, in code page 437, or with line feeds inside their lines.

use crate::support::Folder;

/// `10 PRINT "╔";1.5:GOTO 20` and `20 END`.
const TOKENIZED: &[u8] =
    b"\xFF\x80\x12\x0A\0\x91 \"\xC9\";\x1D\0\0\x40\x81:\x89 \x0E\x14\0\0\x86\x12\x14\0\x81\0\0\0\x1A";

#[test]
fn every_command_takes_a_tokenized_file() {
    let folder = Folder::with(&[]);
    folder.write("BOX.BAS", TOKENIZED);

    assert_eq!(folder.run("list BOX.BAS", 0).stdout, "10 PRINT \"╔\";1.5:GOTO 20\n20 END\n");
    assert_eq!(folder.run("renumber BOX.BAS", 0).stdout, "100 PRINT \"╔\";1.5:GOTO 110\n110 END\n");
    folder.run("check BOX.BAS", 0).says("read as microsoft");
    assert_eq!(folder.run("run BOX.BAS", 0).stdout, "╔ 1.5 \n");
}

#[test]
fn a_damaged_file_is_an_error_that_names_the_place() {
    let folder = Folder::with(&[]);
    folder.write("CUT.BAS", &TOKENIZED[..TOKENIZED.len() - 5]);
    for command in ["list", "check"] {
        folder.run(&format!("{command} CUT.BAS"), 1).says("damaged: line 20 breaks off");
    }
}

#[test]
fn a_listing_reads_back_as_the_same_program() {
    let saved = "10 ON K GOTO 20,\n\r30\r\n20 PRINT \"A\n\rB\"\r\n30 END\r\n";
    let folder = Folder::with(&[("LONG.BAS", saved)]);
    assert_eq!(folder.run("list LONG.BAS", 0).stdout, saved);
    assert_eq!(folder.run("run LONG.BAS", 0).stdout, "A\nB\n");
}

#[test]
fn a_code_page_is_taken_only_on_evidence() {
    let folder = Folder::with(&[]);
    for dos in
        [&b"10 PRINT \"\x82\"\r\n\x1A"[..], b"10 CLS:PRINT \"\x82\"\n", b"10 PRINT \"\x82 \xC4\xC4 \"\n"]
    {
        folder.write("A.BAS", dos);
        folder.run("list A.BAS", 0).prints("é");
    }
    for unclear in [&b"10 PRINT \"\x82\"\r\n"[..], b"10 CLS:PRINT \"caf\xE9\"\r\n"] {
        folder.write("A.BAS", unclear);
        folder.run("list A.BAS", 1).says("--encoding");
    }
}
