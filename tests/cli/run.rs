//! `bas2rs run`.

use crate::support::{BROKEN, DOUBLE, Folder, HELLO, finish};
use std::fs::File;

#[test]
fn an_unchanged_program_runs_without_cargo() {
    let folder = Folder::with(&[("double.txt", DOUBLE), ("input", "21\n")]);
    let input = || File::open(folder.path("input")).unwrap();
    assert_eq!(finish(folder.command("run double.txt").stdin(input()), 0).stdout, "? 21\n 42 \n");
    let without_cargo = || {
        let mut run = folder.command("run double.txt");
        run.env("PATH", "").env_remove("CARGO");
        run
    };
    finish(without_cargo().stdin(input()), 0).prints(" 42 ");
    finish(&mut without_cargo(), 1).says("end of input");
    folder.write("double.txt", DOUBLE.replace("*2", "*3"));
    finish(&mut without_cargo(), 2).says("cannot start cargo");
}

#[test]
fn programs_of_one_name_can_be_built_at_once() {
    std::thread::scope(|scope| {
        for word in ["ONE", "TWO", "ONE"] {
            // Each run of the tests must build them anew.
            let text = format!("{word} {}", std::process::id());
            scope.spawn(move || {
                let folder = Folder::with(&[("same.bas", &HELLO.replace("HELLO", &text))]);
                assert_eq!(folder.run("run same.bas", 0).stdout, text + "\n");
            });
        }
    });
}

#[test]
fn a_program_gets_arguments_and_the_environment_and_can_run_basic_text() {
    let outer = "10 print arg$(1); usr$\n20 call \"basic\": \"inner\"\n30 input a\n40 print a\n50 end\n";
    let folder = Folder::with(&[("outer.basic", outer), ("inner.basic", DOUBLE), ("input", "4\n5\n")]);
    let mut run = folder.command("run outer.basic --allow-system -- --word");
    run.env("BASIC_USER", "me")
        .env("BAS2RS", "not this one")
        .stdin(File::open(folder.path("input")).unwrap());
    assert_eq!(finish(&mut run, 0).stdout, "--wordme\n? 4\n 8 \n? 5\n 5 \n");
}

#[test]
fn a_deferred_error_stops_the_program_when_it_is_reached() {
    let folder = Folder::with(&[("bad.bas", BROKEN)]);
    assert_eq!(folder.run("run bad.bas", 1).says("error[E0001]").stdout, "");
    folder.run("check bad.bas --defer-errors", 0).says("warning[E0001]");
    let ran = folder.run("run bad.bas --defer-errors", 1).prints("FIRST\n");
    assert!(ran.stderr.lines().last().unwrap().contains("line 20"), "{}", ran.stderr);
}
