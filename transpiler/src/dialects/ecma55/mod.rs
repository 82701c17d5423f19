//! Minimal BASIC (ECMA-55, ANSI X3.60-1978).

mod lower;
mod syntax;
#[cfg(test)]
mod tests;

crate::ir::import_runtime!("ecma55");

use super::Dialect;
use crate::diagnostic::{Code, Policy};
use crate::ir::{NumberType, common};
use crate::lower::rules::*;

pub static DIALECT: Dialect = Dialect::new("ecma55", &SEMANTICS, &[]);

static NUMBER: NumberType = NumberType::f64(0.0, f64::MAX, rt::CHECKED);

static SEMANTICS: Semantics = Semantics {
    title: "Minimal BASIC",
    grammar: &syntax::GRAMMAR,
    lowering: &lower::Minimal,
    faults: Policy {
        forbids: &[Code::JumpIntoLoop, Code::DeclarationOrder, Code::NameClash],
        allows: &[Code::DefAfterUse],
        ..Policy::USUAL
    },
    failures: &[],
    feature: "ecma55",
    ieee: Precisions::only(&NUMBER, "ecma55"),
    original: Original::NoDifference,
    subscript: common::ROUND,
    count: common::ROUND,
    power: rt::POWER,
    truth: None,
    strings: Strings::UNORDERED,
    assignment: Assignment::SubscriptsThenValue,
    declarations: Declarations::Compiled(Arrays::USUAL),
    functions: Functions { text_parameters: false, ..Functions::USUAL },
    data: DataPools::Mixed(MixedData {
        read: |pool, ty| lower::READ.pick(ty).call_giving([pool], ty.clone()),
        is_number: |_, datum| datum.number.is_some(),
        is_plain: |numeral| numeral.value().is_finite(),
    }),
    subs: None,
    control: Control { end: End::Last, ..Control::USUAL },
};
