//! Burroughs B 1700 BASIC (1973).

mod deck;
mod lower;
mod syntax;
#[cfg(test)]
mod tests;

crate::ir::import_runtime!("b1700");

use super::{Characters, Dialect};
use crate::diagnostic::{Code, Policy};
use crate::ir::{NumberType, common};
use crate::lower::rules::*;

pub static DIALECT: Dialect = Dialect {
    reader: deck::plan,
    characters: Characters::Ebcdic,
    ..Dialect::new("b1700", &SEMANTICS, basic_runtime::b1700::ERRORS)
};

static NUMBER: NumberType = NumberType { exception_fails: true, ..NumberType::f64(1e-77, 1e77, rt::CHECKED) };

static SEMANTICS: Semantics = Semantics {
    title: "B 1700 BASIC",
    grammar: &syntax::GRAMMAR,
    lowering: &lower::B1700,
    faults: Policy { allows: &[Code::MissingEnd, Code::AfterEnd, Code::DefAfterUse], ..Policy::USUAL },
    failures: &[(Code::LoopNesting, rt::NEXT_WITHOUT_FOR)],
    feature: "b1700",
    ieee: Precisions::only(&NUMBER, "b1700"),
    original: Original::Unknown,
    subscript: common::TRUNC,
    count: common::TRUNC,
    power: rt::POWER,
    truth: None,
    strings: Strings::UNORDERED,
    assignment: Assignment::LeftToRight,
    declarations: Declarations::Compiled(Arrays { least_bound: 1, most_elements: 262_143, default_rank: 1 }),
    functions: Functions { name_reads_result: true, ..Functions::USUAL },
    data: DataPools::Numbers,
    subs: None,
    control: Control { loops: Loops::HiddenCounter { deepest: 20 }, ..Control::USUAL },
};
