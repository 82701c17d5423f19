//! `bas2rs test --coverage` and `--min-coverage`.

use crate::support::{BROKEN, Folder, HELLO};

const SIGNS: &str = "10 REM SIGNS\n20 FOR I=1 TO 2\n30 INPUT A\n40 IF A<0 THEN 70\n50 PRINT \"PLUS\"\n\
                     60 GOTO 80\n70 PRINT \"MINUS\"\n80 NEXT I\n90 GOTO 110\n100 PRINT \"LOST\"\n110 END\n";

/// The `DA` lines of one file in `report/lcov.info`.
fn counts(folder: &Folder, file: &str) -> String {
    let lcov = folder.read("report/lcov.info");
    let record = lcov.split("end_of_record").find(|record| record.contains(&format!("SF:{file}\n")));
    let rows = record.unwrap_or_else(|| panic!("no {file} in {lcov}")).lines();
    rows.filter_map(|line| line.strip_prefix("DA:")).collect::<Vec<&str>>().join(" ")
}

#[test]
fn rows_are_counted_over_all_scenarios() {
    let folder = Folder::with(&[("signs.bas", SIGNS), ("signs.stdin", "1\n2\n")]);
    let ran = folder.run("test . --bless --coverage report", 0);
    ran.prints("signs.bas        9       8     88.8%            1  70\n");
    assert_eq!(counts(&folder, "signs.bas"), "2,1 3,2 4,2 5,2 6,2 7,0 8,2 9,1 11,1");

    folder.run("test . --min-coverage 88.8", 0);
    folder.run("test . --min-coverage 89", 1).prints("1 passed").says("run 8 of 9 rows");
    folder.run("test . --min-coverage 101", 2).says("from 0 to 100");

    // This one ends in an error, at its second INPUT.
    folder.write("signs.short.stdin", "-1\n");
    folder.run("test . --bless --coverage report --min-coverage 100", 0).prints("exit status 1");
    assert_eq!(counts(&folder, "signs.bas"), "2,2 3,4 4,3 5,2 6,2 7,1 8,3 9,1 11,1");
    assert!(folder.read("report/lcov.info").ends_with("LF:9\nLH:9\nend_of_record\n"));
}

#[test]
fn counting_follows_chain_and_call() {
    let folder = Folder::with(&[
        ("bas2rs.flags", "--dialect os3"),
        (
            "first.bas",
            "5 LIBRARY \"HALF\"\n10 CALL \"HALF\": 8\n20 CALL \"HALF\": 6\n30 CHAIN \"SECOND\"\n40 END\n",
        ),
        ("half.bas", "10 SUB \"HALF\": N\n20 IF N>0 THEN 40\n30 PRINT \"NONE\"\n40 PRINT N/2\n50 SUBEND\n"),
        ("second.bas", "10 READ A\n20 READ A\n30 DATA 1\n40 PRINT A\n50 END\n"),
        ("unrelated.bas", HELLO),
    ]);
    folder.run("test first.bas --bless --coverage report", 0).prints("exit status 1");

    assert!(counts(&folder, "first.bas").starts_with("2,1 3,1 4,1"));
    assert_eq!(counts(&folder, "half.bas"), "2,2 3,0 4,2 5,2");
    assert_eq!(counts(&folder, "second.bas"), "1,1 2,1 4,0 5,0");
    assert!(!folder.read("report/lcov.info").contains("unrelated"));
}

#[test]
fn a_program_without_a_scenario_counts_and_a_blocked_one_is_named() {
    let folder =
        Folder::with(&[("a.bas", HELLO), ("a.stdout", "HELLO\n"), ("b.bas", HELLO), ("broken.bas", BROKEN)]);
    let ran = folder.run("test . --coverage report", 0);
    ran.prints("broken.bas  does not translate").prints("total             4       2     50.0%");
    assert_eq!(counts(&folder, "b.bas"), "1,0 2,0");
}

#[test]
fn a_project_has_no_probes() {
    let folder = Folder::with(&[("signs.bas", SIGNS)]);
    folder.run("signs.bas --out rust", 0);
    assert!(!folder.read("rust/src/bin/signs.rs").contains("probe"));
    assert!(folder.has("rust/basic-runtime/src/session/run.rs"));
    assert!(!folder.has("rust/basic-runtime/src/session/probes.rs"));
}
