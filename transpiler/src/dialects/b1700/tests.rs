//! What B 1700 BASIC refuses, and what it only warns of.

use crate::diagnostic::Code;
use crate::dialects::testing::{assert_only_warns, assert_refuses, diagnose};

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
fn an_unknown_option_is_a_warning() {
    assert_only_warns("b1700", "$ NO LIST FAST", &[Code::Ignored]);
}
