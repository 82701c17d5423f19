//! Sperry Univac OS/3 BASIC.
//!
//! A string is a `String` of host characters, and code page 037 gives the 256 of Latin-1 their EBCDIC
//! codes. Any other character is kept and printed, collates after them all, and is an error in CHANGE.
//!
//! A batch stream that only runs one program gives it its input with [`cards`]. Any other is a [`Batch`].

mod batch;
mod contents;
mod ebcdic;
mod element;
mod errors;
mod file;
mod functions;
mod handover;
mod input;
mod math;
mod names;
mod numeric;
#[cfg(feature = "original")]
pub mod original;
mod paths;
pub(super) mod print;
mod program;
#[cfg(feature = "source")]
#[doc(hidden)]
pub mod record_file;
mod records;
mod statements;

/// What is the same for every number type.
mod common {
    pub use super::batch::{Batch, Job, save};
    pub use super::ebcdic::{chr, compare};
    #[cfg(feature = "clock")]
    pub use super::functions::dat;
    pub use super::functions::{mat_read_texts, pos, read_text, usr};
    pub use super::input::{Wanted, linput, linput_from, mat_linput, num};
    pub use super::math::randomize;
    pub use super::program::{
        Program, cards, chain, chain_file, current_program, pause, run_session, run_session_chained, start,
        start_chained, stop, subprogram, system,
    };
    pub use super::statements::{
        Channel, at_end, bind_file, channel, file, loc, lof, mar, margin, margin_of, per, rename, reset,
        reset_to, scratch, typ,
    };
    pub use crate::dialects::dartmouth::prelude::*;
    pub use crate::io::reply::Kind;
    pub use crate::number::real::standard_loops::{steps, within};
}

pub use common::*;
pub use errors::ERRORS;
pub use numeric::*;

/// The number type.
type Number = f64;

#[cfg(test)]
mod testing {
    pub(super) use crate::dialects::dartmouth::testing::number_of;
    pub(super) use crate::session::testing::{saved, stderr, stdout, typed};

    /// Selects the dialect and an empty data folder.
    pub(super) fn begin() -> tempfile::TempDir {
        crate::session::testing::begin(&super::program::PROFILE)
    }
}
