//! The names file, `prog.names.toml`, which gives Rust names to a program's variables and functions.
//!
//! `file` reads it. `apply` renames the variables, and marks each named line with an `Op::Heading`.
//! Where `flow` then starts a routine at a heading, the routine takes the name. At the others,
//! `optimize` cuts a section. `start` writes a first version of the file.

mod apply;
mod file;
mod start;

pub use apply::name_routines;
pub use file::NamesFile;
pub use start::start;

/// What stands in place of a program's own ending.
pub const ENDING: &str = "names.toml";
