//! Microsoft BASIC with the arithmetic of GW-BASIC.
//!
//! It has every name that [`microsoft`](super) has, with [`Single`] and [`Double`] in place of `f32`
//! and `f64`. Their constants are written `sng!(0.1)` and `dbl!(0.1)`.

mod accumulator;
mod binary_format;
mod format;
#[allow(clippy::duplicate_mod, reason = "it is compiled once for each number type")]
#[path = "../numeric.rs"]
mod numeric;
mod shortcut;

pub use super::every_format::*;
#[doc(inline)]
pub use crate::{microsoft_double as dbl, microsoft_single as sng};
pub use binary_format::{Double, Single};
pub use format::{atn, cos, sin, whole_power};
pub use numeric::*;

type Numbers = format::BinaryFormat;

/// A [`Single`] constant, converted from its decimal digits when the program is compiled.
#[macro_export]
#[doc(hidden)]
macro_rules! microsoft_single {
    ($number:literal) => {
        const { $crate::microsoft::original::Single::literal(stringify!($number)) }
    };
}

/// A [`Double`] constant, converted from its decimal digits when the program is compiled.
#[macro_export]
#[doc(hidden)]
macro_rules! microsoft_double {
    ($number:literal) => {
        const { $crate::microsoft::original::Double::literal(stringify!($number)) }
    };
}
