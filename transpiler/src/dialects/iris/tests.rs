//! What IRIS refuses, what it only warns of, and what stays plain in the Rust.

use crate::diagnostic::{Code, Diagnostic};
use crate::dialects;
use crate::translate::{Checked, Options, Source, check};

fn checked(lines: &str) -> Checked {
    let source =
        Source { path: "test.bas".into(), bytes: format!("10 {lines}\n").into(), ..Source::default() };
    check(&[source], Options { dialect: dialects::named("iris"), ..Options::default() })
}

fn diagnose(line: &str) -> Vec<Diagnostic> {
    checked(line).reports.remove(0).diagnostics
}

#[test]
fn iris_refuses() {
    let syntax = [
        "IF A THEN PRINT 1",
        "IF A B=1",
        "IF ERR 0 B=1",
        "IF ERR 0 FOR I=1 TO 2",
        "IF ERR 0 IF A DIM 1% \\ GOSUB 10",
        "IF A PRINT 1 ELSE PRINT 2",
        "PRINT A AND B",
        "PRINT CHR$(7)",
        "A=B<C",
        "AB=1",
        "INPUT A$,B",
        "CALL 82,A+1",
        "CALL 82,A$[1]",
        "WRITE #1;TAB(3)",
        "SIGNAL 4,1",
    ];
    let editor = ["DELETE", "DUMP X", "EXIT", "HELP", "LIST", "LOAD X", "RENUMBER", "RUN", "SIZE"];
    let others = [
        ("DATA \"A\"", Code::Data),
        ("READ A$", Code::Data),
        ("DIM A$[2,3]", Code::ArrayRank),
        ("A$=\"A\"+\"B\"", Code::TypeMismatch),
        ("A=A$,B$", Code::TypeMismatch),
        ("DEF FNA(X$)=1", Code::TypeMismatch),
    ];
    for (line, code) in syntax.into_iter().chain(editor).map(|line| (line, Code::Syntax)).chain(others) {
        let found = diagnose(line);
        assert!(found.iter().any(|fault| fault.is_error() && fault.code == code), "{line}: {found:?}");
    }
}

#[test]
fn a_trap_leaves_ordinary_loops_and_subroutines_plain() {
    let loops =
        ('A'..='H').map(|v| format!("FOR {v}=1 TO LEN(S$)-1 \\ INPUT X \\ NEXT {v}")).collect::<Vec<_>>();
    let line = format!(
        "DIM 1%,S$[9] \\ IF ERR 0 GOSUB 20 \\ {} \\ END\n\
         20 IF SPC(8)=98 PRINT \"AGAIN\" \\ RETURN -1\n30 RETURN",
        loops.join(" \\ ")
    );
    let rust = checked(&line).generate().unwrap().files.into_values().collect::<String>();
    assert!(
        rust.contains("input_number") && !rust.contains("ForStack") && !rust.contains("gosub_depth"),
        "{rust}"
    );
}

#[test]
fn what_fails_only_when_it_runs_is_a_warning() {
    for line in ["GOTO 20", "A=FNA(1)", "CALL 14,A", "PRINT 'ZZ'", "CHAIN \"LIBR\"", "CALL $TRXCO,P,C$"] {
        let found = diagnose(line);
        assert!(!found.is_empty() && !found.iter().any(Diagnostic::is_error), "{line}: {found:?}");
    }
}

#[test]
fn a_next_that_only_its_assumed_pairing_reaches_is_settled() {
    let lines = "IF ERR 0 NEXT J\n30 FOR I=1 TO 2 \\ RETURN\n50 IF ERR 0 DIM 1%,A[3] \\ X=1/(I-1)\n\
                 60 NEXT I\n70 RETURN 1\n80 X=1/Z\n90 IF I=2 GOTO 60 \\ GOSUB 50\n100 IF I=2 GOTO 80 \\ X=1/Z";
    assert!(checked(lines).generate().is_ok());
}
