//! `bas2rs test`.

use crate::support::{BROKEN, DOUBLE, Folder, HELLO};

const COPY: &str =
    "10 file #1: \"in\"\n20 file #2: \"out\"\n30 input #1: a\n40 print #2: a+1\n50 print usr$\n60 end\n";

#[test]
fn finding_nothing_is_a_failure() {
    Folder::with(&[]).run("test .", 1).says("nothing to test");
    Folder::with(&[("a.bas", HELLO), ("b.stdout", "")])
        .run("test .", 1)
        .says("--bless")
        .says("b.stdout has no program");
    Folder::with(&[]).run("test absent.bas", 2).says("cannot read");
}

#[test]
fn blessing_records_output_status_messages_and_files() {
    let folder = Folder::with(&[("copy.basic", COPY), ("copy.before/in", "41\n"), ("copy.lost.stdin", "")]);
    folder.run("test .", 1).prints("no .stdout file");
    folder.run("test . --bless", 0).prints("2 recorded").prints("copy.lost, which ends with exit status 1");
    assert_eq!([folder.read("copy.stdout"), folder.read("copy.lost.status")], ["TESTER\n", "1\n"]);
    assert!(folder.read("copy.after/out").contains("42") && folder.read("copy.lost.stderr").contains("30"));
    assert!(!folder.has("copy.after/in") && !folder.has("copy.status") && !folder.has("out"));
    folder.run("test copy.basic --bless", 0).prints("2 passed");

    folder.write("copy.before/in", "1\n");
    folder.write("copy.env", "BASIC_USER=other\n");
    folder.write("copy.lost.stderr", "no such words\n");
    folder.write("copy.lost.status", "0\n");
    let ran = folder.run("test .", 1).prints("the file out differs").prints("-TESTER\n    +other");
    ran.prints("stderr lacks \"no such words\"").prints("exit status is 1, not 0");
}

#[test]
fn each_failure_is_its_own_and_goes_into_the_junit_file() {
    let folder = Folder::with(&[
        ("t/bas2rs.flags", "--dialect ecma55"),
        ("t/a&b.bas", BROKEN),
        ("t/a&b.stdout", ""),
        ("t/double.bas", DOUBLE),
        ("t/double.stdin", "2\r\n"),
        ("t/double.stdout", "\u{feff}? 2\r\n 4 "),
        ("t/double.trimmed.stdin", "2\n"),
        ("t/double.trimmed.stdout", "? 2\n 4\n"),
        ("t/waits.bas", "10 GOTO 10\n20 END\n"),
        ("t/waits.flags", "--timeout 1"),
        ("t/waits.stdout", ""),
    ]);
    let ran = folder.run("test t --junit reports/all.xml", 1).prints("1 passed, 3 failed");
    ran.prints("it does not translate").prints("+ 4·").prints("timed out after 1 s");
    let xml = folder.read("reports/all.xml");
    assert!(xml.contains(r#"tests="4" failures="3""#) && xml.contains("a&amp;b"), "{xml}");
    assert_eq!(xml.matches("<failure ").count(), 3);
}

#[test]
fn programs_are_translated_with_those_that_they_need() {
    let folder = Folder::with(&[
        ("bas2rs.flags", "--dialect os3"),
        ("app/menu.bas", "5 LIBRARY \"SUBS\"\n10 CALL \"GREET\"\n20 CHAIN \"LAST\"\n30 END\n"),
        ("app/menu.flags", "--with ../library"),
        ("app/menu.stdout", "FIRST\nHELLO\n"),
        ("library/greet.bas", "10 SUB \"GREET\"\n20 PRINT \"FIRST\"\n30 SUBEND\n"),
        ("other/last.bas", HELLO),
    ]);
    folder.run("test app other", 0).prints("1 passed, 0 failed; 1 program without a scenario");
}
