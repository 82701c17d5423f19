//! What a number type must do, and the arithmetic and decimal digits of the binary ones.

pub(crate) mod algebra;
pub(crate) mod checked;
pub(crate) mod digits;
pub(crate) mod figures;
pub(crate) mod float;
pub(crate) mod range;
pub(crate) mod real;
pub(crate) mod sums;
