//! Microsoft's BASIC-80 and GW-BASIC, in text mode.

mod arithmetic;
mod arrays;
mod chain;
mod events;
mod faulty;
mod grammar;
mod lower;
mod name_types;
mod numbers;
mod opening;
mod overlays;
mod pc;
mod refusals;
mod statement;
mod strings;
mod syntax;
#[cfg(test)]
mod tests;
mod tokenized;
mod transfer;
mod val;
mod while_loops;

crate::ir::import_runtime!("microsoft");

use super::Dialect;
use crate::diagnostic::{Code, Policy};
use crate::ir::common;
use crate::lower::rules::*;
use crate::syntax::ast::ExprKind;

pub static DIALECT: Dialect = Dialect {
    is_error_line: |expr| matches!(&expr.kind, ExprKind::Builtin(form, _) if form.calls(rt::ERL)),
    unpack: tokenized::unpack,
    reader: overlays::plan,
    complete: events::add_polls,
    ..Dialect::new("microsoft", &SEMANTICS, basic_runtime::microsoft::ERRORS)
};

static SEMANTICS: Semantics = Semantics {
    title: "Microsoft BASIC",
    grammar: &grammar::GRAMMAR,
    lowering: &lower::Microsoft,
    faults: Policy {
        tolerates: &[
            Code::MissingLine,
            Code::UndefinedFunction,
            Code::ForWithoutNext,
            Code::LoopNesting,
            Code::TypeMismatch,
        ],
        allows: &[Code::DefAfterUse],
        ..Policy::USUAL
    },
    failures: &[
        (Code::MissingLine, rt::UNDEFINED_LINE),
        (Code::UndefinedFunction, rt::UNDEFINED_FUNCTION),
        (Code::ForWithoutNext, rt::FOR_WITHOUT_NEXT),
        (Code::LoopNesting, rt::NEXT_WITHOUT_FOR),
        (Code::TypeMismatch, rt::TYPE_MISMATCH),
    ],
    feature: "microsoft",
    ieee: Precisions::only(&arithmetic::IEEE.single, "microsoft"),
    original: Original::Known(Precisions::only(&arithmetic::ORIGINAL.single, "microsoft::original")),
    subscript: common::ROUND,
    count: common::ROUND,
    power: rt::POWER,
    truth: Some(rt::TRUTH),
    strings: Strings { compare: Some(rt::COMPARE), equal: None, padded: false, plus_joins: true },
    assignment: Assignment::SubscriptsThenValue,
    declarations: Declarations::Executed,
    functions: Functions { errors_name_caller: true, arguments_come_first: false, ..Functions::USUAL },
    data: DataPools::Mixed(transfer::DATA),
    subs: None,
    control: Control {
        loops: Loops::Scanned,
        end: End::Anywhere,
        stop: Some(rt::STOP),
        on_falls_through: true,
        ..Control::USUAL
    },
};
