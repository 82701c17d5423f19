//! `renumber`, `explain` and `completions`.

use crate::support::{BROKEN, Folder};

#[test]
fn renumber_prints_the_program_or_nothing() {
    let long = format!("1 REM {}\n2 END\n", "X".repeat(66));
    let folder = Folder::with(&[("a.bas", "1 GOTO 2\r\n2 END"), ("bad.bas", BROKEN), ("long.bas", &long)]);
    assert_eq!(folder.run("renumber a.bas", 0).stdout, "100 GOTO 110\r\n110 END");
    assert_eq!(folder.run("renumber a.bas --start 5 --step 1", 0).stdout, "5 GOTO 6\r\n6 END");
    assert_eq!(folder.run("renumber a.bas --start 9999 --dialect ecma55", 2).says("--start").stdout, "");
    assert_eq!(folder.run("renumber long.bas --dialect ecma55", 2).says("72").stdout, "");
    assert_eq!(folder.run("renumber bad.bas", 1).says("E0001").stdout, "");
    folder.run("renumber a.bas --step 0", 2);
}

#[test]
fn explain_knows_diagnostics_and_run_time_errors() {
    let folder = Folder::with(&[]);
    folder.run("explain e0012", 0).prints("jump to a missing line");
    folder.run("explain 123 --dialect iris", 0).prints("iris error 123");
    folder.run("explain BA059", 0).prints("os3 error 59");
    folder.run("explain out of data", 0).prints("multics error").prints("b1700 error");
    folder.run("explain", 0).prints("W0001").prints("multics error 130");
    folder.run("explain E9999", 2).says("E9999");
}

#[test]
fn completions_name_the_flags() {
    Folder::with(&[]).run("completions bash", 0).prints("--bless").prints("multics");
}
