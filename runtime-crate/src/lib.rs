//! The run-time library of BASIC programs translated by bas2rs.
//!
//! A translated program imports the module of its dialect and nothing else. The terminal, the
//! open files and the RND sequence belong to the process, as stdout does, so they are reached
//! through free functions. The program's variables are ordinary Rust values.
//!
//! What can fail returns a `Result`, and the caller names its BASIC line with `.at(line)?`. What
//! can warn and go on takes the line as its last argument.

mod algebra;
mod array;
mod checked;
mod clock;
mod control;
#[cfg(any(feature = "multics", feature = "os3", feature = "b1700"))]
mod dartmouth;
mod data;
mod digits;
mod folder;
mod host;
mod keyboard;
#[cfg(feature = "terminal")]
mod keys;
mod lines;
mod numbers;
mod page;
mod process;
mod profile;
mod random;
mod reply;
mod shared;
#[cfg(feature = "interrupt")]
mod signals;
mod stop;
mod storage;
mod strings;
mod sums;
mod terminal;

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

/// What every dialect's module re-exports.
mod prelude {
    pub use crate::array::{Array, Subscript};
    pub use crate::checked::Checked;
    pub use crate::control::{
        GosubStack, Level, abandon_gosub, broken_line, end, jumped, leave_to, nest, nest_gosub,
        on_out_of_range, return_without_gosub, stray_return,
    };
    pub use crate::data::Datum;
    pub use crate::numbers::{
        Real, abs, atn, cos, counted, floor, int, modulo, quotient, round, sgn, sin, square, steps, trunc,
        within,
    };
    pub use crate::process::Entry;
    pub use crate::stop::{At, Result, Stop};
    pub use crate::strings::copy_text;
    pub use crate::sums::sums;
    pub use std::process::ExitCode;
}

/// This crate's `src` folder, which bas2rs copies into the projects it writes.
#[cfg(feature = "source")]
#[doc(hidden)]
pub static SOURCE: include_dir::Dir<'_> = include_dir::include_dir!("$CARGO_MANIFEST_DIR/src");

/// This crate's manifest, from which bas2rs takes the features and dependencies of that copy.
#[cfg(feature = "source")]
#[doc(hidden)]
pub const MANIFEST: &str = include_str!("../Cargo.toml");
