//! What IRIS refuses, and what it only warns of.

use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::ALL;
use crate::translate::{Options, Source, check};

fn diagnose(line: &str) -> Vec<Diagnostic> {
    let bytes = format!("10 {line}\n").into_bytes();
    let options =
        Options { dialect: ALL.into_iter().find(|known| known.name == "iris"), ..Options::default() };
    check(&[Source { path: "test.bas".into(), bytes, ..Source::default() }], options)
        .reports
        .remove(0)
        .diagnostics
}

#[test]
fn iris_refuses() {
    let syntax = [
        "IF A THEN PRINT 1",
        "IF A B=1",
        "IF ERR 0 B=1",
        "IF ERR 0 NEXT I",
        "IF ERR 0 IF A DIM 1%",
        "IF ERR 0 IF ERR 0 STOP",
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
fn what_fails_only_when_it_runs_is_a_warning() {
    for line in ["GOTO 20", "A=FNA(1)", "CALL 14,A", "PRINT 'ZZ'", "CHAIN \"LIBR\"", "CALL $TRXCO,P,C$"] {
        let found = diagnose(line);
        assert!(!found.is_empty() && !found.iter().any(Diagnostic::is_error), "{line}: {found:?}");
    }
}
