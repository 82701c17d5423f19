//! Multics BASIC (Honeywell AM82-01, 1981).

mod arithmetic;
mod calls;
mod characters;
mod late_operands;
mod lower;
mod stores;
mod syntax;
#[cfg(test)]
mod tests;
mod transfer;

crate::ir::import_runtime!("multics");

use super::{Dialect, dartmouth};
use crate::diagnostic::{Code, Policy};
use crate::ir::common;
use crate::lower::ByType;
use crate::lower::rules::*;

pub static DIALECT: Dialect =
    Dialect { extensions: &["basic"], ..Dialect::new("multics", &SEMANTICS, basic_runtime::multics::ERRORS) };

static CALLS: dartmouth::Calls = dartmouth::calls!();

static SEMANTICS: Semantics = Semantics {
    title: "Multics BASIC",
    grammar: &syntax::GRAMMAR,
    lowering: &lower::Multics,
    faults: Policy {
        tolerates: &[
            Code::MissingEnd,
            Code::MissingLine,
            Code::JumpAcrossFunction,
            Code::UndefinedFunction,
            Code::ForWithoutNext,
            Code::MissingRoutine,
            Code::CallArguments,
        ],
        allows: &[Code::Recursion, Code::DefAfterUse],
        ..Policy::USUAL
    },
    failures: &[
        (Code::MissingLine, rt::MISSING_LINE),
        (Code::JumpAcrossFunction, rt::MISSING_LINE),
        (Code::UndefinedFunction, rt::MISSING_FUNCTION),
        (Code::ForWithoutNext, rt::FOR_WITHOUT_NEXT),
    ],
    feature: "multics",
    ieee: arithmetic::IEEE,
    original: Original::Known(arithmetic::ORIGINAL),
    subscript: common::TRUNC,
    count: common::TRUNC,
    power: rt::POWER,
    truth: None,
    strings: Strings { compare: Some(rt::COMPARE), equal: Some(rt::EQUAL), padded: true, plus_joins: true },
    assignment: Assignment::SubscriptsThenValue,
    declarations: Declarations::Compiled(Arrays::USUAL),
    functions: Functions { name_reads_result: true, ..Functions::USUAL },
    data: DataPools::Apart,
    subs: Some(calls::RULES),
    control: Control { loops: Loops::StartFirst, ..Control::USUAL },
};
