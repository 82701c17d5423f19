//! `bas2rs --out`.

use crate::support::{BROKEN, DOUBLE, Folder, HELLO, finish};
use std::fs;
use std::process::Command;

#[test]
fn a_program_with_errors_leaves_no_output() {
    let folder = Folder::with(&[("a.bas", HELLO), ("b.bas", BROKEN)]);
    folder.run(". --out new/p", 1).says("nothing was written");
    assert!(!folder.has("new"));
}

#[test]
fn translating_again_touches_only_what_changed() {
    let folder = Folder::with(&[("a.bas", HELLO), ("b.bas", HELLO), ("c.bas", HELLO)]);
    folder.run(". --out p", 0);
    folder.write("p/src/bin/mine.rs", "fn main() {}");
    let modified = || folder.path("p/src/bin/a.rs").metadata().unwrap().modified().unwrap();
    let before = modified();
    folder.run(". --out p", 0).says("up to date");
    folder.write("b.bas", DOUBLE);
    fs::remove_file(folder.path("c.bas")).unwrap();
    folder.run(". --out p --check", 1).says("src/bin/b.rs differs").says("src/bin/c.rs is left over");
    assert!(folder.has("p/src/bin/c.rs"));
    folder.run(". --out p", 0).says("3 files changed");
    folder.run(". --out p --check", 0);
    assert!(modified() == before && folder.has("p/src/bin/mine.rs") && !folder.has("p/src/bin/c.rs"));
    folder.run(". --out q --check", 1);
    assert!(!folder.has("q"));
}

#[test]
fn the_users_work_is_overwritten_only_by_force() {
    let folder = Folder::with(&[("a.bas", HELLO), ("b.bas", HELLO), ("theirs/notes", "mine")]);
    folder.run("a.bas --out theirs", 2).says("not empty").says("--force");
    assert!(!folder.has("theirs/Cargo.toml"));
    folder.run("a.bas --out theirs --force", 0);
    assert_eq!(folder.read("theirs/notes"), "mine");

    folder.write("theirs/src/bin/b.rs", "mine");
    folder.run("a.bas b.bas --out theirs", 2).says("src/bin/b.rs is in the way");
    folder.write("theirs/src/bin/a.rs", "mine");
    folder.run("a.bas --out theirs", 2).says("src/bin/a.rs was edited by hand");
    assert_eq!(folder.read("theirs/src/bin/a.rs"), "mine");
    folder.run("a.bas --out theirs --force", 0);
    assert!(folder.read("theirs/src/bin/a.rs").contains("HELLO"));

    folder.write("theirs/.bas2rs.json", r#"{"version": 3}"#);
    folder.run("a.bas --out theirs", 2).says("format version 3");
}

#[test]
fn formatting_in_any_style_is_no_edit() {
    let long =
        "10 INPUT A\n20 ON A GOTO 30,40,50\n30 PRINT \"THE SQUARE OF\";A;\"IS\";A*A\n40 STOP\n50 END\n";
    let folder = Folder::with(&[("a.bas", long), ("a.stdout", "")]);
    let without_rustfmt =
        |arguments, status| finish(folder.command(arguments).env("RUSTFMT", "no-rustfmt"), status);
    without_rustfmt("a.bas --lib --out plain", 0);
    folder.run("a.bas --lib --out plain --check", 0);
    folder.run("a.bas --lib --out p", 0);
    without_rustfmt("a.bas --lib --out p --check", 0);
    assert_eq!(folder.read("p/.bas2rs.json"), folder.read("plain/.bas2rs.json"));

    let cargo_fmt = |flags: &[&str]| {
        Command::new(env!("CARGO"))
            .arg("fmt")
            .args(flags)
            .current_dir(folder.path("p"))
            .output()
            .unwrap()
            .status
    };
    if cargo_fmt(&["--version"]).success() {
        assert!(cargo_fmt(&["--all", "--check"]).success());
        let fresh = folder.read("p/src/a.rs");
        folder.write(
            "p/rustfmt.toml",
            "max_width = 40\nhard_tabs = true\nmatch_arm_leading_pipes = \"Always\"\n",
        );
        assert!(cargo_fmt(&[]).success() && folder.read("p/src/a.rs") != fresh);
    }
    let restyled = folder.read("p/src/a.rs").replace('\n', "\r\n");
    folder.write("p/src/a.rs", &restyled);
    fs::remove_file(folder.path("p/rustfmt.toml")).unwrap();
    without_rustfmt("a.bas --lib --out p --check", 0);
    folder.run("a.bas --lib --out p", 0).says("up to date");

    folder.write("a.bas", HELLO);
    folder.write("p/src/a.rs", restyled.clone() + "// mine");
    folder.run("a.bas --lib --out p", 2).says("src/a.rs was edited by hand");
    folder.write("p/src/a.rs", restyled);
    without_rustfmt("a.bas --lib --out p", 0).says("1 file changed");
}

#[test]
fn the_users_module_is_never_touched() {
    let folder = Folder::with(&[("a.basic", "10 call \"plot\": 1\n20 end\n")]);
    folder.run("a.basic --out p", 0).says("external.rs is yours");
    let own = folder.read("p/src/external.rs") + "// mine\n";
    folder.write("p/src/external.rs", &own);
    folder.run("a.basic --out p --check", 0);
    folder.write("a.basic", "10 call \"plot\": 1\n15 call \"pen\": a$\n20 end\n");
    let ran = folder.run("a.basic --out p --force", 0).says("lacks `call_pen`").says("pub fn call_pen(");
    assert!(!ran.stderr.contains("lacks `call_plot`"));
    folder.run("a.basic --out p --check", 1);
    folder.write("a.basic", HELLO);
    folder.run("a.basic --out p --force", 0);
    assert_eq!(folder.read("p/src/external.rs"), own);
}

/// The only test that builds a written project, so it is as awkward as it can be.
#[test]
fn a_project_stands_alone_with_its_tests() {
    let folder = Folder::with(&[
        ("basic/3d plot.BAS", HELLO),
        ("basic/3d plot.stdout", "HELLO\n"),
        ("basic/test.bas", DOUBLE),
        ("basic/test.stdin", "2\n"),
        ("basic/test.stdout", "? 2\n 4 \n"),
        ("basic/test.none.stdout", "? \n"),
        ("basic/test.none.status", "1\n"),
        ("basic/build.bas", HELLO),
        ("basic/self.bas", HELLO),
        ("basic/self.stdout", "HELLO\n"),
        ("basic/{{name}} `é\u{202e}.bas", HELLO),
        ("outer/Cargo.toml", "[workspace]\nresolver = \"3\"\n"),
    ]);
    folder
        .run("basic --out p", 0)
        .says("becomes the binary `3d_plot`")
        .says("`build_bas`")
        .says("5 programs, 4 tests");
    fs::rename(folder.path("p"), folder.path("outer/moved")).unwrap();
    fs::remove_dir_all(folder.path("basic")).unwrap();
    let cargo = |status| {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["test", "--offline", "--test", "transcripts"]).current_dir(folder.path("outer/moved"));
        cargo.env("CARGO_HOME", folder.path("empty-home")).env("RUSTFLAGS", "-Dwarnings -Cdebuginfo=0");
        finish(cargo.env("CARGO_TARGET_DIR", folder.path("target")).env("CARGO_INCREMENTAL", "0"), status)
    };
    cargo(0).prints("4 passed");
    folder.write("outer/moved/tests/transcripts/recorded/test.stdout", "? 2\n 5 \n");
    cargo(101).prints("stdout differs at line 2").prints("3 passed; 1 failed");
}

#[test]
fn of_two_namesakes_a_program_gets_the_one_in_its_folder() {
    let folder = Folder::with(&[("bas2rs.flags", "--dialect microsoft")]);
    for name in ["east", "west"] {
        folder.write(&format!("{name}/{name}.bas"), "10 CHAIN MERGE \"PART\",20\n20 END\n");
        folder.write(&format!("{name}/part.bas"), format!("20 PRINT \"{name} part\":CHAIN \"PAY\"\n"));
        folder.write(&format!("{name}/pay.bas"), format!("10 PRINT \"{name} pay\"\n"));
    }
    folder.run(". --out p", 0);

    for name in ["east", "west"] {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["run", "--quiet", "--offline", "--bin", name]).current_dir(folder.path("p"));
        cargo.env("CARGO_TARGET_DIR", folder.path("target"));
        finish(&mut cargo, 0).prints(&format!("{name} part\n{name} pay\n"));
    }
}
