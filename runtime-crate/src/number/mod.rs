//! What a number type must do, and the arithmetic and decimal digits of the binary ones.

#[cfg(feature = "floats")]
pub(crate) mod algebra;
pub(crate) mod checked;
#[cfg(any(feature = "dartmouth", feature = "original"))]
pub(crate) mod constant;
pub(crate) mod digits;
#[cfg(all(test, feature = "original"))]
pub(crate) mod exact;
#[cfg(feature = "floats")]
pub(crate) mod figures;
#[cfg(feature = "floats")]
pub(crate) mod float;
#[cfg(feature = "dartmouth")]
pub(crate) mod range;
pub(crate) mod real;
pub(crate) mod sums;
