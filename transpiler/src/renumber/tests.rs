use super::*;
use crate::source::{self, Encoding};

const USUAL: Steps = Steps { start: 100, step: 10 };

fn attempt(dialect: &str, bytes: &[u8], steps: Steps) -> Result<Renumbered, String> {
    let dialect = crate::dialects::named(dialect).unwrap();
    renumber(bytes, &source::decode(bytes, None, false), "self", dialect, steps)
}

/// The new text, and the lines that were warned about.
fn renumbered(dialect: &str, text: &str) -> (String, Vec<u32>) {
    let Renumbered { bytes, diagnostics } = attempt(dialect, text.as_bytes(), USUAL).unwrap();
    (String::from_utf8(bytes).unwrap(), diagnostics.iter().filter_map(|doubt| doubt.line).collect())
}

#[test]
fn only_line_numbers_change() {
    let old = "TITLE 1\r\n1 on x go to 1 , 1 2,7 ' GOTO 7\r\n\r\n 7\tprint \"GOTO 1 é\";1 \r\n0012 if x=7 then 7\r\nRUN\x1a1";
    let new = "TITLE 1\r\n100 on x go to 100 , 120,110 ' GOTO 7\r\n\r\n 110\tprint \"GOTO 1 é\";1 \r\n0120 if x=7 then 110\r\nRUN\x1a1";
    assert_eq!(renumbered("multics", old), (new.into(), vec![]));
}

#[test]
fn the_encoding_stays() {
    for encoding in [Encoding::Utf16Be, Encoding::Utf16Le, Encoding::Ebcdic] {
        let new = attempt("ecma55", &encoding.encode("1 GOTO 2\r2 END"), USUAL).unwrap().bytes;
        assert_eq!(new, encoding.encode("100 GOTO 110\r110 END"));
    }
}

#[test]
fn cards_keep_their_width_and_their_sequence_numbers() {
    let deck = |rows: [&str; 2]| format!("{:72}00000010{:72}00000020", rows[0], rows[1]);
    assert_eq!(renumbered("b1700", &deck(["1 GOTO 2", "2 END"])).0, deck(["100 GOTO 110", "110 END"]));
    assert_eq!(
        renumbered("b1700", &deck(["1000 GOTO 2000", "2000 END"])).0,
        deck(["100 GOTO 110", "110 END"])
    );
    let full = deck([&format!("1 REM {}", "X".repeat(66)), "2 END"]);
    assert!(attempt("b1700", full.as_bytes(), USUAL).err().unwrap().contains("card 1"));
}

#[test]
fn each_sub_has_its_own_numbers() {
    let old = "1 goto 2\n2 end\n2 rem s\n1 sub \"s\"\n2 goto 2\n3 subend\n";
    let new = "100 goto 110\n110 end\n120 rem s\n130 sub \"s\"\n140 goto 140\n150 subend\n";
    assert_eq!(renumbered("multics", old).0, new);
}

#[test]
fn lines_as_typed_still_replace_and_delete_and_input_stays() {
    let old = "/LOGON\n9 END\n5 PRINT 1\n7 STOP\n5 GOTO 9\n7\nRUN\n5\nBYE\n";
    let new = "/LOGON\n120 END\n100 PRINT 1\n110 STOP\n100 GOTO 120\n110\nRUN\n5\nBYE\n";
    assert_eq!(renumbered("os3", old).0, new);
}

#[test]
fn each_job_and_each_workspace_starts_afresh() {
    let deck = |a, b| format!("?COMPILE A BASIC\n{a} GOTO {a}\n?END\n?COMPILE B BASIC\n{b} GOTO {b}\n?END\n");
    assert_eq!(renumbered("b1700", &deck(9, 5)).0, deck(100, 100));
    assert_eq!(renumbered("os3", "9 END\nRUN\nNEW\n5 END\nRUN\n").0, "100 END\nRUN\nNEW\n100 END\nRUN\n");
}

#[test]
fn the_edits_and_commands_of_a_stream_follow_their_lines() {
    let old = "2 GOTO 6\n4 STOP\n6 END\nRUN\n2 GOTO 4\nRUN\nLIST 2\nDELETE 1-5,7-8\nRUN\n";
    let new =
        "100 GOTO 120\n110 STOP\n120 END\nRUN\n100 GOTO 110\nRUN\nLIST 100\nDELETE 100-110,121-121\nRUN\n";
    assert_eq!(renumbered("os3", old), (new.into(), vec![]));
}

#[test]
fn merged_programs_share_their_numbers_and_those_of_other_files_stay() {
    let stream =
        |end, start| format!("{end} END\nSAVE P,L\nNEW\n{start} GOTO {end}\nMERGE P,L\nRUN\nRUNOLD X,L\n");
    assert_eq!(renumbered("os3", &stream(9, 5)).0, stream(110, 100));

    let patch = attempt("os3", b"OLD X,L\n5 STOP\nRUN\n", USUAL).unwrap();
    assert_eq!((&patch.bytes[..], patch.diagnostics.len()), (&b"OLD X,L\n5 STOP\nRUN\n"[..], 1));
}

#[test]
fn a_missing_line_stays_missing() {
    let new = "100 GOTO 101\n110 GOTO 999\n120 END\n";
    assert_eq!(renumbered("multics", "5 GOTO 110\n200 GOTO 999\n300 END\n"), (new.into(), vec![5, 200]));
}

#[test]
fn numbers_beyond_the_dialects_are_refused() {
    let refusal = attempt("ecma55", b"1 STOP\n2 END\n", Steps { start: 9999, step: u32::MAX }).err().unwrap();
    assert!(refusal.contains("line 2") && refusal.contains("9999"), "{refusal}");
}

#[test]
fn constants_that_are_compared_with_the_line_of_an_error_follow_it() {
    let old = "1 IF SPC(10)=7 GOTO 1\n3 IF SPC(10)<5 PRINT SPC(10)\n7 IF 5<SPC(10) STOP\n8 LET A=SPC(10)\n9 IF SPC(8)=7 STOP\n";
    let new = "100 IF SPC(10)=120 GOTO 100\n110 IF SPC(10)<120 PRINT SPC(10)\n120 IF 110<SPC(10) STOP\n\
        130 LET A=SPC(10)\n140 IF SPC(8)=7 STOP\n";
    assert_eq!(renumbered("iris", old), (new.into(), vec![8]));
}

#[test]
fn microsoft_names_lines_in_many_places() {
    let old = "1 ON ERROR GOTO 3:RESTORE 2:IFA THEN1ELSE2\n2 CHAIN \"SELF.BAS\",1:CHAIN \"OTHER\",1\n\
        3 IF ERL=2 OR ERL=0 THEN RESUME 1 ELSE RESUME 0\n4 ON ERROR GOTO 0:RUN 2\n";
    let new = "100 ON ERROR GOTO 120:RESTORE 110:IFA THEN100ELSE110\n110 CHAIN \"SELF.BAS\",100:CHAIN \"OTHER\",1\n\
        120 IF ERL=110 OR ERL=0 THEN RESUME 100 ELSE RESUME 0\n130 ON ERROR GOTO 0:RUN 110\n";
    assert_eq!(renumbered("microsoft", old), (new.into(), vec![2]));
}
