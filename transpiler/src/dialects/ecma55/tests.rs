//! What Minimal BASIC refuses, and what it only warns of.

use crate::diagnostic::Code;
use crate::dialects::testing::assert_refuses;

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
