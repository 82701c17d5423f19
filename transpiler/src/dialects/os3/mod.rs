//! Sperry Univac OS/3 BASIC (UP-9168 Rev. 1-B, 1982).

mod arithmetic;
mod calls;
mod characters;
mod lower;
mod messages;
mod stream;
mod syntax;
#[cfg(test)]
mod tests;
mod transfer;

crate::ir::import_runtime!("os3");

use super::{Characters, Dialect, dartmouth};
use crate::ir::{NumberType, common};
use crate::lower::ByType;
use crate::lower::rules::*;

pub static DIALECT: Dialect = Dialect {
    reader: stream::plan,
    error_prefix: "BA",
    characters: Characters::Ebcdic,
    ..Dialect::new("os3", &SEMANTICS, basic_runtime::os3::ERRORS)
};

static NUMBER: NumberType = NumberType::f64(5.397_605e-79, 7.237_005_145_973_116e75, rt::CHECKED);

static CALLS: dartmouth::Calls = dartmouth::calls!();

static SEMANTICS: Semantics = Semantics {
    title: "OS/3 BASIC",
    grammar: &syntax::GRAMMAR,
    lowering: &lower::Os3,
    faults: messages::POLICY,
    failures: &[],
    feature: "os3",
    ieee: Precisions::only(&NUMBER, "os3"),
    original: Original::Known(Precisions::only(&arithmetic::HEXADECIMAL, "os3::original")),
    subscript: common::ROUND,
    count: common::TRUNC,
    power: rt::POWER,
    truth: None,
    strings: Strings { compare: Some(rt::COMPARE), equal: Some(rt::EQUAL), padded: true, plus_joins: false },
    assignment: Assignment::ValueThenSubscripts,
    declarations: Declarations::Compiled(Arrays { default_rank: 2, ..Arrays::USUAL }),
    functions: Functions::USUAL,
    data: DataPools::Mixed(transfer::DATA),
    subs: Some(calls::RULES),
    control: Control { stop: Some(rt::STOP), ..Control::USUAL },
};
