//! Flags files, which every command obeys.

use crate::support::{BROKEN, Folder};

const THIRD: &str = "10 sub \"third\"\n20 setdigits 12\n30 print 1/3\n40 subend\n";
const CALLER: &str = "10 call \"third\"\n20 end\n";

#[test]
fn each_program_has_its_own_precision_and_a_routine_that_of_its_caller() {
    let folder = Folder::with(&[
        ("app/wide.basic", CALLER),
        ("app/wide.flags", "--precision extended"),
        ("app/wide.stdout", " 0.333333333333 \n"),
        ("app/narrow.basic", CALLER),
        ("app/narrow.stdout", " 0.333333 \n"),
        ("app/third.basic", THIRD),
    ]);
    folder.run("test app", 0).prints("2 passed");
    folder.run("run app/wide.basic app", 0).prints(" 0.333333333333 ");
    folder.run("run app/wide.basic app --precision single", 0).prints(" 0.333333 ");

    folder.run("app --out rust", 0).says("2 programs, 2 tests");
    assert!(folder.read("rust/src/wide.rs").contains("third_extended::third"));
    assert!(folder.read("rust/src/narrow.rs").contains("third::third"));

    folder.run("app/wide.basic app/third.basic --out alone", 0);
    assert!(folder.read("alone/src/third.rs").contains("multics::extended"));

    folder.write("app/third.flags", "--precision single");
    folder.run("check app", 0).says("W0010");
}

#[test]
fn errors_are_deferred_where_a_flags_file_says_so_and_in_what_that_program_starts() {
    let folder = Folder::with(&[
        ("bas2rs.flags", "--dialect os3"),
        ("menu.bas", "10 CHAIN \"NEXT\"\n20 PRINT )(\n30 END\n"),
        ("menu.flags", "--defer-errors"),
        ("next.bas", BROKEN),
        ("other.bas", BROKEN),
    ]);
    folder.run("menu.bas next.bas --out rust", 0);
    folder.run("check menu.bas other.bas", 1);
}

#[test]
fn only_test_takes_allow_system_from_a_flags_file() {
    let folder = Folder::with(&[
        ("bas2rs.flags", "--dialect os3 --allow-system"),
        ("shell.bas", "9 END\nSYSTEM echo outside\nRUN\nBYE\n"),
        ("shell.stdout", "outside\n"),
    ]);
    folder.run("test shell.bas", 0);
    folder.run("shell.bas --out rust", 0).says("give it on the command line").says("W0001");
    assert!(!folder.read("rust/src/bin/shell.rs").contains("echo"));
}
