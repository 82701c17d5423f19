//! What OS/3 BASIC refuses, and what it only warns of.

use crate::diagnostic::Diagnostic;
use crate::dialects::testing::diagnose;

#[test]
fn os3_gives_the_originals_numbers() {
    for (lines, number) in [
        ("MAT A=A*B|END", 13),
        ("MAT A=INV(A)|END", 13),
        ("CALL \"A\"|END", 23),
        ("GOTO 9|END", 24),
        ("PRINT", 25),
        ("X=A*-B|END", 26),
        ("IF A=B THEN GOTO 1|END", 26),
        ("MAT A=B|END", 26),
        ("TIME 1.5|END", 26),
        ("DIM A(2)|DIM A(2)|END", 28),
        ("DIM A(2)|A(1,1)=1|END", 29),
        ("DEF FNA|GOTO 4|FNEND|END", 31),
        ("DEF FNA|DEF FNB=1|FNEND|END", 32),
        ("DEF FNA=1|DEF FNA=2|END", 33),
        ("X=FNA|DEF FNA,I|FNEND|END", 35),
        ("CALL \"A\":1|END|SUB \"A\":X$|SUBEND", 36),
        ("DEF FNB=1|DEF FNA|FNB=1|FNEND|END", 37),
        ("FNEND|END", 38),
        ("FOR I=1 TO 2|END", 39),
        ("FNA=1|END", 40),
        ("DEF FNA(X)=1|X=FNA(\"A\")|END", 41),
        ("CALL \"A\":V()|END|SUB \"A\":M(,)|SUBEND", 42),
        ("CALL \"A\":FNA|DEF FNA=1|END|SUB \"A\":FNB|SUBEND", 44),
        ("END|SUB \"A\"|CALL \"A\"|SUBEND", 45),
        ("CALL \"A\":1|END|SUB \"A\"|SUBEND", 46),
        ("END|SUB \"NINECHARS\"|SUBEND", 47),
        ("PRINT|SUB \"A\"|SUBEND", 49),
        ("END|PRINT", 50),
        ("END|SUB \"A\"|SUBEND|SUB \"A\"|SUBEND", 51),
        ("CALL \"A\":1|END|SUB \"A\":FNB|SUBEND", 53),
        ("SUBEXIT|END", 54),
        ("END|SUB \"A\"|DEF FNA|SUBEXIT|FNEND|SUBEND", 55),
        ("DEF FNA|END", 56),
        ("CALL \"A\":FNA|END|SUB \"A\":FNB|SUBEND", 57),
        ("DEF FNA=FNB|DEF FNB=FNA|END", 119),
        ("PRINT USING A$,TAB(3)|END", 165),
        ("PRINT USING A$,1,USING A$,2|END", 166),
    ] {
        let found = diagnose("os3", lines);
        let wanted = format!("BA{number:03} ");
        let is_it = |it: &&Diagnostic| it.original.is_some_and(|text| text.starts_with(&wanted));
        let is_error = found.iter().find(is_it).map(Diagnostic::is_error);
        assert_eq!(is_error, Some(number != 51), "{lines}: {found:?}");
    }
}
