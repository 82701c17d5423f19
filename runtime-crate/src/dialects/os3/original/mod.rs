//! OS/3 BASIC with the original machine's arithmetic.
//!
//! It has every name that [`os3`](super) has, with [`Hex`] in place of `f64`. A constant is written `num!(0.1)`.

mod hexadecimal;
#[allow(clippy::duplicate_mod, reason = "it is compiled once for each number type")]
#[path = "../numeric.rs"]
mod numeric;

pub use super::common::*;
#[doc(inline)]
pub use crate::os3_literal as num;
pub use hexadecimal::Hex;
pub use numeric::*;

type Number = Hex;

/// A [`Hex`] constant, converted from its decimal digits when the program is compiled.
#[macro_export]
#[doc(hidden)]
macro_rules! os3_literal {
    ($number:literal) => {
        const { $crate::os3::original::Hex::literal(stringify!($number)) }
    };
}
