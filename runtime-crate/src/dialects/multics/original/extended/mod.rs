//! Multics BASIC in extended precision with the original machine's arithmetic.

#[allow(clippy::duplicate_mod, reason = "it is compiled once for each number type")]
#[path = "../../numeric.rs"]
mod numeric;

use super::register::{DOUBLE_BITS, Register};

pub use super::{atn, cos, sin, store};
pub use crate::dialects::multics::common::*;
#[doc(inline)]
pub use crate::multics_extended_literal as num;
pub use numeric::*;

/// A number whose stored form has 63 bits.
pub type Number = Register<DOUBLE_BITS>;

const TRANSLATOR_OPTIONS: &[&str] =
    &["--dialect", "multics", "--precision", "extended", "--arithmetic", "original"];

/// A [`Number`] constant, converted from its decimal digits when the program is compiled.
#[macro_export]
#[doc(hidden)]
macro_rules! multics_extended_literal {
    ($number:literal) => {
        const { $crate::multics::original::extended::Number::literal(stringify!($number)) }
    };
}
