//! Singles and doubles: the host's, and those of Microsoft binary format.

use super::rt;
use crate::ir::{Mantissa, NumberForm, NumberType, Rounding};
use crate::lower::Lowerer;
use crate::lower::original::{self, Machine};
use basic_runtime::microsoft::Real;
use basic_runtime::microsoft::original::Single;

pub struct Floats {
    pub single: NumberType,
    pub double: NumberType,
}

pub static IEEE: Floats = Floats {
    single: NumberType {
        rust: "f32",
        form: NumberForm::F32,
        mantissa: Mantissa::new(2, 24),
        rounding: Rounding::Nearest,
        exact: 16_777_216.0,
        largest: (f32::MAX / 2.0) as f64,
        smallest: 0.0,
        checked: rt::CHECKED.name,
        exception_fails: false,
    },
    double: NumberType::f64(0.0, ((1_u128 << 127) as f64).next_down(), rt::CHECKED_DOUBLE),
};

pub static ORIGINAL: Floats = Floats {
    single: NumberType {
        rust: "Single",
        form: NumberForm::Macro("sng"),
        mantissa: Mantissa { guard_digits: 8, ..Mantissa::new(2, 24) },
        ..IEEE.single
    },
    double: NumberType {
        rust: "Double",
        form: NumberForm::Macro("dbl"),
        mantissa: Mantissa { guard_digits: 8, ..Mantissa::new(2, 56) },
        largest: (1_u128 << 127) as f64,
        ..IEEE.double
    },
};

static TRAPPED_IEEE: Floats = IEEE.trapped();
static TRAPPED_ORIGINAL: Floats = ORIGINAL.trapped();

impl Floats {
    /// With ON ERROR, an exception in arithmetic can be an error.
    const fn trapped(&self) -> Self {
        Self {
            single: NumberType { checked: rt::TRAPPING.name, exception_fails: true, ..self.single },
            double: NumberType { checked: rt::TRAPPING_DOUBLE.name, exception_fails: true, ..self.double },
        }
    }

    pub fn of(lowerer: &Lowerer, has_trap: bool) -> &'static Self {
        match (lowerer.file.mode.is_original, has_trap) {
            (false, false) => &IEEE,
            (false, true) => &TRAPPED_IEEE,
            (true, false) => &ORIGINAL,
            (true, true) => &TRAPPED_ORIGINAL,
        }
    }
}

pub const MACHINE: Machine = Machine {
    passes: |bounds| original::passes(bounds, Single::literal, |value| value),
    value: |digits| Single::literal(digits.strip_suffix(".0").unwrap_or(digits)).to_f64(),
};
