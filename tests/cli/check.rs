//! `bas2rs check`.

use crate::support::{BROKEN, Folder, HELLO, finish};
use serde_json::{Value, json};

fn objects(stdout: &str) -> Vec<Value> {
    stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn json_has_one_object_for_each_program() {
    let folder =
        Folder::with(&[("a.bas", "10 GOTO 20\n20 END\n"), ("b.bas", "10 PRINT\n\n20 GOTO 99\n30 END\n")]);
    let found = objects(&folder.run("check a.bas b.bas ./a.bas --dialect ecma55 --format json", 1).stdout);
    let clean = json!({"file": "a.bas", "dialect": "ecma55", "jump_targets": 1, "dispatch_states": 0, "diagnostics": []});
    assert_eq!((found.len(), &found[0]), (2, &clean));
    let fields = ["severity", "code", "line", "row", "column"].map(|name| &found[1]["diagnostics"][0][name]);
    assert_eq!(json!(fields), json!(["error", "E0012", 20, 3, 9]));
}

#[test]
fn a_folder_ends_with_a_summary() {
    let folder = Folder::with(&[
        ("all/GOOD.BAS", HELLO),
        ("all/bad1.bas", BROKEN),
        ("all/deep/bad2.bas", BROKEN),
        ("all/binary.bas", "PK\x03\x04"),
        ("all/menu.bas", "10 CHAIN \"GONE\"\n20 END\n"),
        ("all/menu.flags", "--dialect os3 # as it was\n"),
        ("all/.hidden/bad.bas", BROKEN),
        ("all/notes.txt", BROKEN),
    ]);
    let ran =
        folder.run("check all", 1).prints("2 of 5 programs").prints("os3        1 of 1").says("bad2.bas");
    let place = |text| ran.stdout.find(text).unwrap();
    assert!(
        place("E0001 syntax error: 2 programs") < place("E0010") && place("E0010") < place("GONE: 1 program")
    );
}

#[test]
fn an_unreadable_file_does_not_hide_the_others() {
    let folder = Folder::with(&[("bad.bas", BROKEN)]);
    folder.run("check absent.bas bad.bas", 2).says("cannot read absent.bas").says("in BASIC line 20");
}

#[test]
fn wrong_usage_is_status_2() {
    let folder =
        Folder::with(&[("a.bas", HELLO), ("empty/notes", ""), ("b.bas", HELLO), ("b.flags", "--fast")]);
    folder.run("", 2).says("Examples:");
    folder.run("a.bas", 2).says("--out");
    folder.run("check a.bas --dialect cobol", 2).says("multics");
    folder.run("check a.bas --dialect os3 --precision extended", 2).says("no extended precision");
    folder.run("check empty", 2).says("holds no .bas");
    folder.run("check b.bas", 2).says("b.flags").says("--fast");
}

#[test]
fn the_encoding_can_be_named() {
    let folder = Folder::with(&[]);
    folder.write("a.bas", b"10 PRINT \"CAF\x90\"\n20 END\n");
    folder.run("check a.bas", 1).says("--encoding cp437");
    folder.run("a.bas --encoding cp437 --out p", 0);
    assert!(folder.read("p/src/bin/a.rs").contains("CAFÉ"));
}

#[test]
fn a_closed_pipe_changes_nothing() {
    let folder = Folder::with(&[("bad.bas", BROKEN)]);
    for (arguments, status) in
        [("check . --format json", 1), ("check .", 1), ("explain", 0), ("completions zsh", 0)]
    {
        let (_, closed) = std::io::pipe().map(|(reader, writer)| (drop(reader), writer)).unwrap();
        finish(folder.command(arguments).stdout(closed.try_clone().unwrap()).stderr(closed), status);
    }
}

#[test]
fn colour_is_for_terminals_and_yields_to_no_color() {
    let folder = Folder::with(&[("bad.bas", BROKEN)]);
    let is_coloured = |settings: &[&str]| {
        let mut check = folder.command("check bad.bas");
        check
            .env_remove("NO_COLOR")
            .env_remove("CLICOLOR_FORCE")
            .envs(settings.iter().map(|name| (name, "1")));
        finish(&mut check, 1).stderr.contains('\x1b')
    };
    assert!(
        is_coloured(&["CLICOLOR_FORCE"])
            && !is_coloured(&[])
            && !is_coloured(&["CLICOLOR_FORCE", "NO_COLOR"])
    );
}

#[test]
fn only_linked_programs_share_a_detected_dialect() {
    let plain = "10 PRINT 1\n20 END\n";
    let menu = "10 PRINT \"A\" \\ CHAIN \"0/NEXT\"\n";
    let folder = Folder::with(&[("menu.bas", menu), ("next.bas", plain), ("other.bas", plain)]);
    folder.run("check .", 0).says("next.bas: read as iris").says("other.bas: read as ecma55");
    folder.write("menu.bas", "10 DIM N$[8] \\ INPUT N$ \\ CHAIN N$\n");
    folder.run("check .", 0).says("other.bas: read as iris");
}

#[test]
fn a_program_that_mostly_cannot_run_gets_a_warning() {
    let program = |dead: u32| {
        let prints: String = (1..=dead).map(|line| format!("{} PRINT {line}\n", 100 + line)).collect();
        format!("10 GOTO 900\n{prints}900 PRINT \"DELETE LINE 10\"\n999 END\n")
    };
    let folder = Folder::with(&[("much.bas", &program(12)), ("little.bas", &program(3))]);
    folder.run("check much.bas", 0).says("W0011").says("12 of 14 statements").says("lines 101 to 112");
    assert!(!folder.run("check little.bas", 0).stderr.contains("W0011"));
}
