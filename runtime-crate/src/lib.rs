//! The run-time library of BASIC programs translated by bas2rs.
//!
//! A translated program imports the module of its dialect and nothing else. It runs in a [`Session`],
//! which holds its terminal, open files and RND sequence, and which the dialect's free functions find
//! by themselves. The program's variables are ordinary Rust values.
//!
//! What can fail returns a `Result`, and the caller names its BASIC line with `.at(line)?`. What
//! can warn and go on takes the line as its last argument.

mod dialects;
#[cfg(feature = "explore")]
#[doc(hidden)]
pub mod explore;
mod io;
mod language;
mod number;
mod session;
#[cfg(feature = "files")]
mod storage;
mod text;

pub use dialects::*;
pub use session::{Clock, Console, DateTime, Outcome, RunError, RunErrorKind, Session};

/// The code page in which bas2rs reads programs too.
#[cfg(feature = "source")]
#[doc(hidden)]
pub use text::ebcdic;

/// This crate's `src` folder, which bas2rs copies into the projects it writes.
#[cfg(feature = "source")]
#[doc(hidden)]
pub static SOURCE: include_dir::Dir<'_> = include_dir::include_dir!("$CARGO_MANIFEST_DIR/src");

/// This crate's manifest, from which bas2rs takes the features and dependencies of that copy.
#[cfg(feature = "source")]
#[doc(hidden)]
pub const MANIFEST: &str = include_str!("../Cargo.toml");
