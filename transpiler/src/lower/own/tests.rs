//! What Minimal, B 1700 and Microsoft BASIC refuse, and what they only warn of.

use super::dartmouth::tests::diagnose;
use crate::diagnostic::{Code, Diagnostic};

fn assert_refuses(dialect: &str, programs: &[(Code, &[&str])]) {
    for (code, programs) in programs {
        for lines in *programs {
            let first = diagnose(dialect, lines).into_iter().find(Diagnostic::is_error);
            assert_eq!(first.map(|error| error.code), Some(*code), "{lines}");
        }
    }
}

#[test]
fn minimal_refuses() {
    assert_refuses(
        "ecma55",
        &[
            (Code::Syntax, &["X=1|END", "LET X=2*-1|END", "LET X=1:PRINT|END", "PR INT|END"]),
            (Code::Blanks, &["LETX=1|END"]),
            (Code::Character, &["print|END"]),
            (Code::LineTooLong, &[&format!("REM {}|END", "X".repeat(67))]),
            (Code::MissingEnd, &["PRINT"]),
            (Code::AfterEnd, &["END|PRINT|END"]),
            (Code::StringOrder, &["IF A$<B$ THEN 1|END"]),
            (Code::NameClash, &["LET A=A(1)|END"]),
            (Code::JumpIntoLoop, &["GOTO 3|FOR I=1 TO 2|NEXT I|END"]),
            (Code::DeclarationOrder, &["LET A(1)=1|DIM A(2)|END", "LET X=FNA|DEF FNA=1|END"]),
            (Code::Arguments, &["DEF FNA(X,Y)=1|END"]),
        ],
    );
}

#[test]
fn b1700_refuses() {
    let loops = || 'A'..='U';
    let deep: Vec<String> = loops()
        .map(|index| format!("FOR {index}=1 TO 2"))
        .chain(loops().rev().map(|index| format!("NEXT {index}")))
        .collect();
    assert_refuses(
        "b1700",
        &[
            (
                Code::Syntax,
                &[
                    "IF A<B<C THEN 1",
                    "X=A//B",
                    "X=(A)(B)",
                    "IF A=<B THEN 1",
                    "IF A=B THEN STOP",
                    "PRINT 1 \"A\"",
                ],
            ),
            (Code::MissingLine, &["GO TO 9"]),
            (
                Code::Constant,
                &[
                    "X=1E78",
                    "DATA 1E78",
                    "X=1E001",
                    "DATA 1,2E-010",
                    &format!("PRINT \"{}\"", "X".repeat(256)),
                ],
            ),
            (Code::Data, &["DATA \"A\"", "READ X"]),
            (Code::ForWithoutNext, &["FOR I=1 TO 2"]),
            (
                Code::LoopNesting,
                &[
                    "NEXT I",
                    "FOR I=1 TO 2|FOR J=1 TO 2|NEXT I|NEXT J",
                    "FOR I=1 TO 2|FOR I=1 TO 2|NEXT I|NEXT I",
                    &deep.join("|"),
                ],
            ),
            (Code::SecondDim, &["DIM A(1)|DIM A(2)"]),
            (Code::ArrayBound, &["DIM A(0)", "DIM A(1.5)", "DIM A(511,511)"]),
            (Code::ArrayRank, &["A(1)=A(1,1)"]),
            (Code::UndefinedFunction, &["X=FNA"]),
            (Code::SecondDef, &["DEF FNA=1|DEF FNA=2", "DEF FNA(X,X)=1"]),
            (Code::NestedDef, &["DEF FNA|DEF FNB=1|FNEND"]),
            (Code::MissingFnEnd, &["DEF FNA"]),
            (Code::Recursion, &["DEF FNA=FNB|DEF FNB=FNA"]),
            (Code::Arguments, &["DEF FNA(A,B,C,D,E,F,G,H)=1", "DEF FNA(X)=1|X=FNA"]),
            (Code::JumpAcrossFunction, &["GO TO 3|DEF FNA|FNEND", "DEF FNA|GOSUB 4|FNEND|RETURN"]),
            (
                Code::FileList,
                &[
                    "FILES A|FILES A",
                    "FILES A/B/C/D",
                    "FILE #1,\"ABCDEFGHIJK\"",
                    &format!("FILES {}*", "*;".repeat(16)),
                ],
            ),
        ],
    );
}

#[test]
fn b1700_names_the_dialects_that_have_what_it_lacks() {
    for line in [
        "A$=\"A\"",
        "IF \"A\"=\"B\" THEN 1",
        "CHANGE A TO B$",
        "PRINT USING \"#\",1",
        "CHAIN \"A\"",
        "CALL \"A\"",
        "MAT A=ZER",
    ] {
        let found = diagnose("b1700", line).remove(0);
        assert!(found.is_error() && found.hint().contains("os3"), "{line}: {}", found.hint());
    }
}

#[test]
fn microsoft_refuses() {
    assert_refuses(
        "microsoft",
        &[
            (
                Code::Hardware,
                &[
                    "POKE 1,2",
                    "X=PEEK(1)",
                    "X=INP(1)",
                    "BEEP",
                    "SCREEN 1",
                    "SCREEN 0,0,1",
                    "LINE -(1,2)",
                    "GET (1,1)-(2,2),A",
                    "DEF SEG=0",
                    "DEF USR1=5",
                    "X=USR1(0)",
                    "X$=VARPTR$(A)",
                    "KEY 1,\"A\"",
                    "ON TIMER(1) GOSUB 1",
                    "COM(1) ON",
                    "OPEN \"com1:300\" AS 1",
                    "OPEN \"O\",1,\"SCRN:\"",
                    "WIDTH \"LPT1:\",80",
                ],
            ),
            (
                Code::Syntax,
                &["SHELL \"DIR\"", "IF A THEN LIST", "CHAIN MERGE \"A\"", "X=1 2", "LINE INPUT A$,B$"],
            ),
            (Code::Constant, &["X=&H10000"]),
            (Code::Recursion, &["DEF FNA(X)=FNA(X)"]),
        ],
    );
}

#[test]
fn what_runs_gets_at_most_a_warning() {
    for (dialect, lines, codes) in [
        ("b1700", "$ NO LIST FAST", &[Code::Ignored][..]),
        ("microsoft", "COM=1:FILES=2:LIST(1)=3:X=.:GET (1),2", &[]),
        ("microsoft", "OPEN \"A\" FOR INPUT ACCESS READ SHARED AS 1:COMMON A(1)", &[]),
        ("microsoft", "GOTO 9", &[Code::MissingLine]),
        ("microsoft", "X=\"A\"", &[Code::TypeMismatch]),
        ("microsoft", "WEND", &[Code::FailsIfReached]),
        ("microsoft", "LOAD \"NEXT\",R", &[Code::MissingProgram]),
        ("microsoft", "X=1|DEFINT X|GOTO 1", &[Code::UncertainType]),
    ] {
        let found = diagnose(dialect, lines);
        assert!(!found.iter().any(Diagnostic::is_error), "{lines}");
        assert_eq!(found.iter().map(|warning| warning.code).collect::<Vec<_>>(), codes, "{lines}");
    }
}
