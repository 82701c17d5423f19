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

#[test]
fn the_pages_show_each_row_beside_its_rust_and_what_blocks_a_program() {
    let folder = Folder::with(&[("signs.bas", SIGNS), ("signs.stdin", "1\n2\n"), ("broken.bas", BROKEN)]);
    folder.run("test . --bless --coverage report", 1).prints("The report is report/index.html");

    let index = folder.read("report/index.html");
    assert!(index.contains(r#"<a href="programs/signs-bas.html">signs.bas</a></th><td>ecma55</td>"#));
    assert!(index.contains("1 of 2") && index.contains("88.8%") && index.contains(">blocked<"));

    let page = folder.read("report/programs/signs-bas.html");
    let line = |id: &str| page.lines().find(|line| line.contains(&format!("id=\"{id}\""))).unwrap();
    assert!(line("b5").contains("row ran") && line("b5").contains(">2×<"));
    assert!(line("b7").contains("row missed") && line("b7").contains("href=\"#r7\""));
    assert!(line("r7").contains("row missed") && line("r7").contains("(&quot;MINUS&quot;)"));
    assert!(line("b10").contains("row unreachable") && !page.contains("probe_"));

    let blocked = folder.read("report/programs/broken-bas.html");
    assert!(blocked.lines().any(|line| line.contains("20 PRINT )(") && line.contains("note error")));
}

#[test]
fn only_pages_of_ours_are_replaced_or_removed() {
    let folder = Folder::with(&[("a.bas", HELLO), ("b.bas", HELLO), ("site/index.html", "mine")]);
    folder.run("test . --bless --coverage site", 2).says("is not from bas2rs");
    assert!(folder.read("site/index.html") == "mine" && !folder.has("a.stdout"));

    folder.run("test . --bless --coverage report", 0);
    folder.write("report/programs/notes.html", "mine");
    folder.run("test a.bas --coverage report", 0);
    assert_eq!(
        ["a-bas", "b-bas", "notes"].map(|name| folder.has(&format!("report/programs/{name}.html"))),
        [true, false, true]
    );
}

#[test]
fn names_and_text_of_programs_stay_text() {
    let hostile = "10 REM </code><script>alert(1)</script>\n20 PRINT \"<img src=x>\u{202e}\"\n30 GOTO 99\n";
    let folder = Folder::with(&[("x'&.bas", hostile), ("x'&.stdout", "<b>\n")]);
    folder.run("test . --dialect microsoft --coverage report", 1);

    let [index, page] = ["index", "programs/x-bas"].map(|name| folder.read(&format!("report/{name}.html")));
    assert!(index.contains("x'&amp;.bas") && page.contains("&lt;img src=x&gt;\\u{202e}"));
    assert_eq!(page.matches("<script").count(), 1);
    assert!(!page.contains("<img") && !page.contains("<b>") && !page.contains('\u{202e}'));
}
