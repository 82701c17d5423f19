//! POINT 4 IRIS Business BASIC, R8.

mod calls;
mod files;
mod harmless;
mod lower;
mod macros;
mod mat;
mod numbers;
mod precisions;
mod screen;
mod statement;
mod strings;
mod syntax;
#[cfg(test)]
mod tests;

crate::ir::import_runtime!("iris");

use super::Dialect;
use crate::diagnostic::{Code, Policy};
use crate::ir::common;
use crate::lower::rules::*;
use crate::syntax::ast::{Expr, ExprKind, Kind, PrintItem};
use syntax::{ERROR_LINE, Special};

pub static DIALECT: Dialect = Dialect {
    is_unmistakable: has_mnemonics,
    is_error_line,
    ..Dialect::new("iris", &SEMANTICS, basic_runtime::iris::ERRORS)
};

static LOOP_STACK: LoopStack = LoopStack {
    size: 8,
    ty: rt::for_stack::OBJECT,
    push: rt::for_stack::PUSH,
    find: rt::for_stack::NEXT,
    pop: rt::for_stack::POP,
};

static SEMANTICS: Semantics = Semantics {
    title: "IRIS Business BASIC",
    grammar: &syntax::GRAMMAR,
    lowering: &lower::Iris,
    faults: Policy {
        tolerates: &[
            Code::MissingLine,
            Code::UndefinedFunction,
            Code::ForWithoutNext,
            Code::LoopNesting,
            Code::MissingRoutine,
        ],
        allows: &[Code::Recursion, Code::DefAfterUse],
        ..Policy::USUAL
    },
    failures: &[
        (Code::MissingLine, rt::NO_SUCH_LINE),
        (Code::UndefinedFunction, rt::UNDEFINED_FUNCTION),
        (Code::ForWithoutNext, rt::FOR_WITHOUT_NEXT),
        (Code::LoopNesting, rt::NEXT_WITHOUT_FOR),
    ],
    feature: "iris",
    ieee: Precisions::only(&numbers::DECIMAL, "iris"),
    original: Original::NoDifference,
    subscript: common::TRUNC,
    count: common::TRUNC,
    power: rt::POWER,
    truth: None,
    strings: Strings { compare: Some(rt::COMPARE), equal: Some(rt::EQUAL), padded: false, plus_joins: false },
    assignment: Assignment::SubscriptsThenValue,
    declarations: Declarations::Executed,
    functions: Functions { errors_name_caller: true, ..Functions::USUAL },
    data: DataPools::Numbers,
    subs: None,
    control: Control {
        loops: Loops::Stacked(&LOOP_STACK),
        end: End::Anywhere,
        stop: Some(rt::STOP),
        on_falls_through: true,
        deepest_gosub: Some((8, rt::GOSUBS_TOO_DEEP)),
        traps_interrupts: true,
    },
};

/// Another dialect takes `PRINT 'CS'` for a PRINT and a comment.
fn has_mnemonics(kind: &Kind) -> bool {
    let is_known = |item: &PrintItem| {
        let PrintItem::Controls(letters, _) = item else { return false };
        letters.get(..2).is_some_and(basic_runtime::iris::is_mnemonic)
    };
    matches!(kind, Kind::Print { items, .. } if items.iter().any(is_known))
}

fn is_error_line(expr: &Expr) -> bool {
    let ExprKind::Builtin(form, args) = &expr.kind else { return false };
    form.which() == Some(Special::Spc) && args[0].constant() == Some(ERROR_LINE)
}
