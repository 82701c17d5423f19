//! What the two dialects refuse, and what they only warn of.

use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::ALL;
use crate::translate::{Options, Source, check};

/// The diagnostics of a program whose unnumbered lines have `|` between them.
pub fn diagnose(dialect: &str, lines: &str) -> Vec<Diagnostic> {
    let text: String = lines.split('|').zip(1..).map(|(line, number)| format!("{number} {line}\n")).collect();
    let source = Source { path: "test.bas".into(), bytes: text.into_bytes(), ..Source::default() };
    let options =
        Options { dialect: ALL.into_iter().find(|known| known.name == dialect), ..Options::default() };
    check(&[source], options).reports.remove(0).diagnostics
}

#[test]
fn multics_refuses() {
    for (lines, code) in [
        ("restore|end", Code::Syntax),
        ("chain \"a\"|end", Code::Syntax),
        ("x=rnd(1)|end", Code::Arguments),
        ("x=2**2|end", Code::Syntax),
        ("x=1e39|end", Code::Constant),
        ("x$=1|end", Code::TypeMismatch),
        ("if x=1 then print|end", Code::Syntax),
        ("if x=1 then 1 else 2|end", Code::Syntax),
        ("for i=1 to 2|next|end", Code::Syntax),
        ("for i=1 to 2|for j=1 to 2|next i|next j|end", Code::LoopNesting),
        ("for i=1 to 2|for i=1 to 2|next i|next i|end", Code::LoopNesting),
        ("print 1 \"a\"|end", Code::Syntax),
        ("a1(2)=1|end", Code::Syntax),
        ("dim a(n)|end", Code::ArrayBound),
        ("dim a(2)|dim a(3)|end", Code::SecondDim),
        ("data 1,,2|end", Code::Data),
        ("def fna=1|def fna=2|end", Code::SecondDef),
        ("def fna(x)=1|x=fna(\"a\")|end", Code::Arguments),
        ("write #1:1,\"a\"|end", Code::TypeMismatch),
        ("time 0|end", Code::Syntax),
        ("mat a=zer(1,2,3)|end", Code::ArrayRank),
        ("mat print|end", Code::Syntax),
        ("mat print a,,b|end", Code::Syntax),
        ("mat print using \"-#\"|end", Code::Syntax),
        ("end|sub \"a\"", Code::MisplacedSub),
        ("end|print|sub \"a\"|subend", Code::AfterEnd),
    ] {
        let first = diagnose("multics", lines).into_iter().find(Diagnostic::is_error);
        assert_eq!(first.map(|error| error.code), Some(code), "{lines}");
    }
}

#[test]
fn multics_only_warns() {
    for (lines, code) in [
        ("print", Code::MissingEnd),
        ("goto 9|end", Code::MissingLine),
        ("def fna|goto 4|fnend|end", Code::JumpAcrossFunction),
        ("x=fna|end", Code::UndefinedFunction),
        ("for i=1 to 2|end", Code::ForWithoutNext),
        ("call \"a\"|end", Code::MissingRoutine),
        ("call \"a\":1|end|sub \"a\"|subend", Code::CallArguments),
        ("call \"basic\":\"a\"|end", Code::NeedsAllowSystem),
        ("library \"a\"|end", Code::Ignored),
    ] {
        let found: Vec<_> = diagnose("multics", lines).iter().map(|it| (it.code, it.is_error())).collect();
        assert_eq!(found, [(code, false)], "{lines}");
    }
}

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
