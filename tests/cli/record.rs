//! `bas2rs run --record`.

use crate::support::{Folder, Ran, finish};
use std::fs::File;

const TILL: &str = "10 OPEN \"I\",1,\"total\":INPUT #1,T:CLOSE\n20 INPUT \"AMOUNT\";A\n\
                    30 OPEN \"O\",1,\"TOTAL\":PRINT #1,T+A:CLOSE\n40 PRINT T+A;DATE$\n";

fn typing(folder: &Folder, arguments: &str, input: &str, status: i32) -> Ran {
    folder.write("keys", input);
    finish(folder.command(arguments).stdin(File::open(folder.path("keys")).unwrap()), status)
}

#[test]
fn what_is_typed_and_seen_becomes_a_scenario_with_the_files_that_it_needs() {
    let folder = Folder::with(&[("till.bas", TILL), ("TOTAL", "40\n"), ("PRIVATE", "x")]);
    let ran = typing(&folder, "run till.bas --record sale", "2\nunread\n", 0).says("recorded till.sale");

    assert_eq!(ran.stdout, "AMOUNT? 2\n 42 08-30-1983\n");
    assert_eq!([folder.read("till.sale.stdin"), folder.read("till.sale.stdout")], ["2\n", &ran.stdout]);
    assert_eq!([folder.read("TOTAL"), folder.read("till.sale.before/TOTAL")], ["40\n"; 2]);
    assert!(folder.read("till.sale.after/TOTAL").contains("42") && !folder.has("till.sale.before/PRIVATE"));

    typing(&folder, "run till.bas --record cut-short", "", 1).says("which ends with exit status 1");
    folder.run("test .", 0).prints("2 passed");

    typing(&folder, "run till.bas --record sale", "3\n", 2).says("till.sale exists");
    assert_eq!(folder.read("till.sale.stdin"), "2\n");
    folder.run("run till.bas --record ../sale", 2).says("letters, digits");
}

#[cfg(unix)]
#[test]
fn ctrl_c_keeps_what_was_typed() {
    use std::io::{BufRead, BufReader, Write};
    use std::os::unix::process::CommandExt;
    use std::process::{Command, Stdio};

    let folder = Folder::with(&[(
        "echo.bas",
        "10 INPUT A$\n20 PRINT A$;DATE$\n30 OPEN \"O\",1,\"F\":CLOSE:GOTO 10\n",
    )]);
    let mut command = folder.command("run echo.bas --record once");
    command.env("BASIC_NOW", "1999-12-31T10:00:00").process_group(0);
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();

    let (mut keys, mut screen) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    keys.write_all(b"HELLO\n").unwrap();
    assert_eq!(screen.nth(1).unwrap().unwrap(), "HELLO12-31-1999");
    finish(Command::new("sh").args(["-c", &format!("kill -INT -{}", child.id())]), 0);

    assert_eq!(child.wait().unwrap().code(), Some(1));
    assert_eq!(folder.read("echo.once.stdout"), "? HELLO\nHELLO12-31-1999\n? \n");
    assert_eq!(folder.read("echo.once.env"), "BASIC_NOW=1999-12-31T10:00:00\n");
}
