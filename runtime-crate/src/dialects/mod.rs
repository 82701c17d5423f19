//! A folder for each dialect: what only it has, and the functions that its generated code calls.

#[cfg(feature = "dartmouth")]
mod dartmouth;
mod prelude;
#[cfg(all(test, feature = "multics", feature = "os3"))]
mod using_tests;

#[cfg(feature = "b1700")]
pub mod b1700;
#[cfg(feature = "ecma55")]
pub mod ecma55;
#[cfg(feature = "iris")]
pub mod iris;
#[cfg(feature = "microsoft")]
pub mod microsoft;
#[cfg(feature = "multics")]
pub mod multics;
#[cfg(feature = "os3")]
pub mod os3;
