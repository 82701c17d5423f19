//! What every BASIC has beside its numbers: arrays, strings, DATA and subroutines.

pub(crate) mod array;
#[cfg(any(feature = "iris", feature = "traps"))]
pub(crate) mod attempts;
pub(crate) mod chars;
pub(crate) mod control;
pub(crate) mod data;
#[cfg(feature = "dartmouth")]
pub(crate) mod shared;
pub(crate) mod strings;
