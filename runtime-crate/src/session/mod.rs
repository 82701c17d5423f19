//! All the state of one run, over a console and a clock that can be replaced.
//!
//! A [`Session`] is what the caller sets up. `launch` makes a `Run` of it on a thread of its own,
//! where the functions that generated code calls find it. When the program ends, so does the `Run`.

pub(crate) mod clock;
mod console;
mod date_time;
pub(crate) mod fault;
pub(crate) mod keyboard;
#[cfg(feature = "terminal")]
pub(crate) mod keys;
pub(crate) mod launch;
pub(crate) mod limits;
mod outcome;
#[cfg(feature = "probes")]
pub(crate) mod probes;
pub(crate) mod profile;
pub(crate) mod random;
#[cfg(feature = "record")]
mod recorder;
pub(crate) mod registers;
pub(crate) mod run;
mod screen;
mod settings;
mod setup;
#[cfg(feature = "interrupt")]
pub(crate) mod signals;
pub(crate) mod stdio;
pub(crate) mod stop;
pub(crate) mod terminal;
#[cfg(test)]
pub(crate) mod testing;

pub use console::Console;
pub use date_time::{Clock, DateTime};
pub use outcome::{Outcome, RunError, RunErrorKind};
pub use setup::Session;
