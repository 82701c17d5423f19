//! Microsoft BASIC: BASIC-80 and GW-BASIC in text mode.
//!
//! A single is an `f32`, a double an `f64`, an integer an `i64` that [`cint`] holds within 16 bits.
//! A string is a `String` in which the codes 128 to 255 are the characters of code page 437. Counts,
//! channels and codes arrive through [`round`].

mod binary;
#[cfg(feature = "chaining")]
mod chain;
mod charset;
#[cfg(feature = "chaining")]
mod common;
#[cfg(any(feature = "chaining", feature = "files"))]
mod dos_name;
mod errors;
mod every_format;
#[cfg(feature = "files")]
mod files;
mod format;
mod input;
mod keyboard;
#[cfg(feature = "screen")]
mod keys;
mod math;
mod mixed;
mod numeral;
mod numeric;
#[cfg(feature = "original")]
pub mod original;
#[cfg(feature = "pc")]
mod pc;
mod print;
mod program;
mod random;
mod scan;
mod screen;
#[cfg(test)]
mod testing;
mod text;
mod time;
mod trap;
#[cfg(feature = "using")]
mod using;

#[cfg(feature = "chaining")]
#[doc(hidden)]
pub use dos_name::find_program;
pub use errors::ERRORS;
pub use every_format::*;
pub use numeric::*;

type Numbers = format::Ieee;
type Single = f32;
type Double = f64;
