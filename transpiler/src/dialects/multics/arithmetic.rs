//! Both precisions, in the host's floating point and in that of the Honeywell 6180.

use super::rt;
use crate::ir::{Mantissa, NumberForm, NumberType, Rounding};
use crate::lower::original::{self, Machine};
use crate::lower::rules::{Numbers, Precisions};
use basic_runtime::multics::Real;
use basic_runtime::multics::original::{Number, store};

static SINGLE: NumberType =
    NumberType::f64(0.25 / (1_u128 << 127) as f64, ((1_u128 << 127) - (1 << 100)) as f64, rt::CHECKED);
static EXTENDED: NumberType =
    NumberType { rust: "Extended", form: NumberForm::Macro("ext"), mantissa: Mantissa::new(2, 64), ..SINGLE };

/// A word has 27 bits or 63, and the working register 71.
static WORD: NumberType = NumberType {
    rust: "Number",
    form: NumberForm::Macro("num"),
    mantissa: Mantissa { guard_digits: 71 - 27, ..Mantissa::new(2, 27) },
    rounding: Rounding::Down,
    exact: (1 << 27) as f64,
    ..SINGLE
};
static DOUBLE_WORD: NumberType = NumberType {
    mantissa: Mantissa { guard_digits: 71 - 63, ..Mantissa::new(2, 63) },
    exact: SINGLE.exact,
    ..WORD
};

pub const IEEE: Precisions = Precisions {
    single: Numbers { number: &SINGLE, runtime: "multics" },
    extended: Some(Numbers { number: &EXTENDED, runtime: "multics::extended" }),
};

pub const ORIGINAL: Precisions = Precisions {
    single: Numbers { number: &WORD, runtime: "multics::original" },
    extended: Some(Numbers { number: &DOUBLE_WORD, runtime: "multics::original::extended" }),
};

pub const MACHINE: Machine = Machine {
    passes: |bounds| original::passes(bounds, Number::literal, store),
    value: |digits| Number::literal(digits).to_f64(),
};
