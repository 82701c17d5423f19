//! The short floating point of System/360, for `--arithmetic original`.

use super::NUMBER;
use crate::ir::{Mantissa, NumberForm, NumberType, Rounding};
use crate::lower::original::{self, Machine};
use basic_runtime::os3::Real;
use basic_runtime::os3::original::Hex;

pub static HEXADECIMAL: NumberType = NumberType {
    rust: "Hex",
    form: NumberForm::Macro("num"),
    mantissa: Mantissa { guard_digits: 1, ..Mantissa::new(16, 6) },
    rounding: Rounding::TowardZero,
    exact: (1 << 24) as f64,
    ..NUMBER
};

pub const MACHINE: Machine = Machine {
    passes: |bounds| original::passes(bounds, Hex::literal, |value| value),
    value: |digits| Hex::literal(digits).to_f64(),
};
