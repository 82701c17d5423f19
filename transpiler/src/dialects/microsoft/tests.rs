//! What Microsoft BASIC refuses, and what it only warns of.

use crate::diagnostic::Code;
use crate::dialects::testing::{assert_only_warns, assert_refuses};

#[test]
fn microsoft_refuses() {
    assert_refuses(
        "microsoft",
        &[
            (
                Code::Hardware,
                &[
                    "X=INP(1)",
                    "SCREEN 1",
                    "SCREEN 0,0,1",
                    "LINE -(1,2)",
                    "GET (1,1)-(2,2),A",
                    "VIEW (1,1)-(2,2)",
                    "DEF USR1=5",
                    "X=USR1(0)",
                    "X$=VARPTR$(A)",
                    "ON PLAY(1) GOSUB 1",
                    "COM(1) ON",
                    "OPEN \"com1:300\" AS 1",
                ],
            ),
            (Code::Syntax, &["CHAIN MERGE A$", "X=1 2", "LINE INPUT A$,B$"]),
            (Code::Constant, &["X=&H10000"]),
            (Code::Recursion, &["DEF FNA(X)=FNA(X)"]),
        ],
    );
}

#[test]
fn what_runs_gets_at_most_a_warning() {
    for (lines, codes) in [
        ("COM=1:FILES=2:LIST(1)=3:X=.:GET (1),2", &[][..]),
        ("OPEN \"A\" FOR INPUT ACCESS READ SHARED AS 1:COMMON A(1)", &[]),
        ("GOTO 9", &[Code::MissingLine]),
        ("X=\"A\"", &[Code::TypeMismatch]),
        ("IF A THEN LIST 10-", &[Code::InterpreterCommand]),
        ("SHELL \"DIR\"", &[Code::NeedsAllowSystem]),
        ("WEND", &[Code::FailsIfReached]),
        ("LOAD \"NEXT\",R", &[Code::MissingProgram]),
        ("X=1|DEFINT X|GOTO 1", &[Code::UncertainType]),
    ] {
        assert_only_warns("microsoft", lines, codes);
    }
}
