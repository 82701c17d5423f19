//! `--defer-errors` puts off one statement, and nothing around it.

use crate::support::Folder;

fn printed(dialect: &str, program: &str, status: i32) -> String {
    let folder = Folder::with(&[("deferred.bas", program)]);
    folder.run(&format!("check deferred.bas --dialect {dialect}"), 1);
    folder.run(&format!("run deferred.bas --dialect {dialect} --defer-errors"), status).stdout
}

#[test]
fn microsoft_keeps_the_rest_of_a_line_and_gives_the_originals_errors() {
    let program = "10 ON ERROR GOTO 90:DEF FNA(X)=X+
20 FOR I=1 TO 2:IF I=2 THEN PSET (1,1):PRINT \"A\"; ELSE PRINT \"B\";
30 IF I=3 THEN FOR J=1 TO INP(1):NEXT J
40 NEXT:X=&H10000:DATA 7:X=FNA(1):READ N:PRINT N;
50 IF POINT(1,1) THEN PRINT \"C\";:PRINT \"D\"
60 END
90 PRINT ERR;:RESUME NEXT";
    assert_eq!(printed("microsoft", program, 0), "B 5 A 6  22  7  5 D\n");
}

#[test]
fn microsoft_does_what_comes_before_the_fault_and_fails_once() {
    let program = "10 ON ERROR GOTO 90
20 PRINT \"A\";ABS(:X=3 Y=4:PRINT X;Y;
30 Z%=40000 Y=5:WHILE 1+:WEND
40 PRINT:END
90 PRINT ERR;:IF ERR=22 AND ERL=30 THEN RESUME 40 ELSE RESUME NEXT";
    assert_eq!(printed("microsoft", program, 0), "A 22  2  3  0  6  22 \n");
}

#[test]
fn iris_defers_only_what_an_if_guards() {
    let program =
        "10 LET A=1 \\ PRINT \"ONE\" \\ IF A=2 PRINT )(\n20 PRINT \"TWO\" \\ PRINT )( \\ PRINT \"NO\"\n";
    assert_eq!(printed("iris", program, 1), "ONE\nTWO\n");
}

#[test]
fn read_never_passes_over_a_faulty_data() {
    let program = "10 READ A\n20 PRINT A\n30 GOTO 10\n40 DATA 1\n50 DATA 2,,3\n60 DATA 4\n70 END\n";
    assert_eq!(printed("ecma55", program, 1), " 1 \n");
}

#[test]
fn the_code_after_a_deferred_statement_is_translated() {
    let folder = Folder::with(&[("plot.bas", "10 SCREEN 9:T=41\n20 PRINT T+1\n")]);
    folder.run("plot.bas --dialect microsoft --defer-errors --out project", 0);
    let rust = folder.read("project/src/bin/plot.rs");
    assert!(rust.contains("print_line!") && !rust.contains("never reached"), "{rust}");
}
