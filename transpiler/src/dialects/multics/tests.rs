//! What Multics BASIC refuses, and what it only warns of.

use crate::diagnostic::{Code, Diagnostic};
use crate::dialects::testing::diagnose;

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
