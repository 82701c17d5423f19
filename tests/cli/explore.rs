//! `bas2rs test --explore`, by a number of runs, so that it finds the same each time.

use crate::support::Folder;
use bas2rs_templates::scenario::files_under;
use std::collections::BTreeMap;
use std::path::PathBuf;

/// Neither the word nor the number stands in it as a constant.
const VAULT: &str = r#"10 INPUT "WORD";W$
20 IF W$<>"SES"+CHR$(65)+"ME" THEN PRINT "NO":END
30 K=INT(RND(1)*90000)+10000
40 INPUT "DOOR, KEY";D,G
50 IF D<>3 THEN 40
60 IF G=K THEN 90
70 PRINT "WRONG"
80 END
90 INPUT "SHELF";S
100 PRINT A(S)
"#;

fn files(folder: &Folder) -> BTreeMap<PathBuf, String> {
    let names = files_under(&folder.path("")).unwrap().into_iter();
    names.map(|name| (name.clone(), folder.read(name.to_str().unwrap()))).collect()
}

fn inputs(folder: &Folder) -> Vec<String> {
    let is_input = |name: &PathBuf| name.extension().is_some_and(|ending| ending == "stdin");
    files(folder).into_iter().filter(|(name, _)| is_input(name)).map(|(_, text)| text).collect()
}

#[test]
fn comparisons_lead_to_every_row_and_the_same_seed_to_the_same_scenarios() {
    let [folder, twin] = [(); 2].map(|()| Folder::with(&[("vault.bas", VAULT)]));
    let ran = folder.run("test . --explore-runs 3000 --explore-seed 7 --min-coverage 100", 0);
    let ran =
        ran.says("explored ./vault.bas: 10 new rows").prints("vault.bas:10: Subscript out of range in 100");
    ran.prints("with the input \"SESAME\" \"3,");

    let inputs = inputs(&folder);
    assert!(inputs.len() == 2 && inputs.iter().all(|input| input.lines().count() <= 3), "{inputs:?}");
    folder.run("test .", 0).prints("2 passed");

    twin.run("test . --explore-runs 3000 --explore-seed 7", 0);
    assert_eq!(files(&folder), files(&twin));
}

#[test]
fn scenarios_that_exist_stay_and_only_new_rows_get_another() {
    let folder = Folder::with(&[
        ("vault.bas", VAULT),
        ("vault.explored-1.stdin", "SESAME\n3,1\n"),
        ("vault.explored-1.stdout", "out of date\n"),
    ]);
    folder.run("test . --explore-runs 3000", 1).prints("0 passed, 1 failed, 1 recorded");
    assert_eq!(folder.read("vault.explored-1.stdout"), "out of date\n");
    assert!(folder.read("vault.explored-2.stdout").contains("SHELF"));

    let before = files(&folder);
    folder.run("test . --explore-runs 500 --explore-seed 2", 1).says("0 new rows");
    assert_eq!(files(&folder), before);
}

#[test]
fn runs_that_never_end_are_cut_short_and_listed() {
    let program =
        "10 INPUT A\n20 IF A=77 THEN 20\n30 IF A<>88 THEN END\n40 PRINT \"AGAIN AND AGAIN\"\n50 GOTO 40\n";
    let folder = Folder::with(&[("spin.bas", program)]);
    folder.run("test . --explore-runs 100", 0).prints("beyond the limits").prints("40-50");
    folder.run("test .", 0).prints("1 passed");
}

#[test]
fn each_run_has_fresh_files_and_goes_on_through_chain() {
    let menu = "10 OPEN \"I\",1,\"CODE\":INPUT #1,C:CLOSE\n20 KILL \"CODE\"\n30 INPUT A\n40 IF A=C THEN CHAIN \"INNER\"\n";
    let folder = Folder::with(&[
        ("menu.bas", menu),
        ("menu.before/CODE", "31337\n"),
        ("menu.stdin", "1\n"),
        ("menu.stdout", "? 1\n"),
        ("inner.bas", "10 INPUT A$\n20 IF A$<>\"QUIT\" THEN 10\n30 PRINT \"BYE\"\n"),
    ]);
    folder.run("test . --dialect microsoft --explore-runs 1000 --min-coverage 100", 0).prints("1 recorded");

    assert_eq!(folder.read("menu.explored-1.stdin"), "31337\nQUIT\n");
    assert_eq!([folder.read("menu.before/CODE"), folder.read("menu.explored-1.before/CODE")], ["31337\n"; 2]);
}

#[test]
fn a_row_that_depends_on_chance_gets_a_seed_of_its_own() {
    let program =
        "10 RANDOMIZE\n20 IF RND<.5 THEN 50\n30 PRINT \"HEADS\"\n40 STOP\n50 PRINT \"TAILS\"\n60 END\n";
    let folder = Folder::with(&[("coin.bas", program)]);
    folder.run("test . --explore-runs 100", 0).prints("2 recorded");
    folder.run("test . --min-coverage 100", 0);
}

#[test]
fn watching_comparisons_keeps_the_order_in_which_operands_are_read() {
    let file = |ending| {
        let path = format!("{}/../tests/programs/multics/late-operands.{ending}", env!("CARGO_MANIFEST_DIR"));
        std::fs::read_to_string(path).unwrap()
    };
    let folder =
        Folder::with(&[("late.bas", &file("bas")), ("late.stdout", &file("stdout")), ("late.status", "1")]);
    folder.run("test . --dialect multics --explore-runs 1", 0).prints("1 passed");
}

#[test]
fn programs_that_may_start_processes_are_not_explored() {
    let folder = Folder::with(&[
        ("a.bas", "10 INPUT A$\n20 SYSTEM A$\n30 END\n"),
        ("a.flags", "--dialect os3 --allow-system"),
    ]);
    folder.run("test . --explore 1 --allow-system", 2).says("cannot be used with");
    folder.run("test . --explore 1", 1).says("a.bas is not explored");
    assert_eq!(files(&folder).len(), 2);

    folder.run("test . --explore 0", 2).says("number of seconds");
    folder.run("test . --explore 1 --explore-runs 5", 2);
}
