//! Multics BASIC in single precision with the original machine's arithmetic. [`extended`] has the other.
//!
//! It has every name that [`multics`](super) has, with [`Number`] in place of `f64`. A constant is written
//! `num!(0.1)`. A calculation keeps more bits than a variable does, and [`store`] drops them.

pub mod extended;
mod library;
mod matrix;
#[allow(clippy::duplicate_mod, reason = "it is compiled once for each number type")]
#[path = "../numeric.rs"]
mod numeric;
mod register;

pub use super::common::*;
#[doc(inline)]
pub use crate::multics_literal as num;
pub use library::{atn, cos, sin};
pub use numeric::*;
pub use register::store;

/// A number whose stored form has 27 bits.
pub type Number = register::Register<{ register::SINGLE_BITS }>;

const TRANSLATOR_OPTIONS: &[&str] = &["--dialect", "multics", "--arithmetic", "original"];

/// A [`Number`] constant, converted from its decimal digits when the program is compiled.
#[macro_export]
#[doc(hidden)]
macro_rules! multics_literal {
    ($number:literal) => {
        const { $crate::multics::original::Number::literal(stringify!($number)) }
    };
}
