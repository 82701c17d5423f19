//! Multics BASIC in single precision, which is computed in `f64`. [`extended`] has the other.
//!
//! A string is a `String`, and the 9-bit codes 0 to 511 are the `char`s with those numbers. Other
//! characters of host text are kept, printed and compared by code point; only `change` refuses them.

mod errors;
pub mod extended;
mod file;
mod functions;
mod input;
mod math;
mod names;
mod numeric;
#[cfg(feature = "original")]
pub mod original;
mod precision;
pub(super) mod print;
mod program;
mod random_file;
mod range;
mod released;
mod segment;
mod statements;

/// What is the same in both precisions.
mod common {
    pub use super::errors::{
        for_without_next, missing_function, missing_line, missing_routine, routine_not_supplied,
        wrong_function_arguments, wrong_parameter_count, wrong_parameter_type,
    };
    #[cfg(feature = "clock")]
    pub use super::functions::dat;
    pub use super::functions::{
        argument, change_to_codes, change_to_text, chr, cnt, compare, left, mat_copy, mat_read, num, pos,
        require_elements, right, routine_name, sst, usr,
    };
    pub use super::input::{Reply, linput, linput_from, mat_linput};
    pub use super::math::{clg, cot, exp, log, max, min, modulus, power, randomize, sqr, tan};
    pub use super::print::{Printer, Using};
    pub use super::program::{Program, current_program, run_session, start, subprogram};
    pub use super::random_file::{Reader, Writer};
    pub use super::released::*;
    pub use super::statements::{
        Channel, at_end, bind_file, channel, hps, loc, lof, mar, margin, margin_of, per, reset, reset_to,
        scratch, typ,
    };
    pub use crate::dialects::dartmouth::prelude::*;
}

pub use common::*;
pub use errors::ERRORS;
pub use numeric::*;
pub use segment::convert_numeric_file;

/// The number type.
type Number = f64;

/// What `call "basic"` gives bas2rs.
const TRANSLATOR_OPTIONS: &[&str] = &["--dialect", "multics"];

#[cfg(test)]
mod testing {
    pub(super) use crate::dialects::dartmouth::testing::number_of;
    pub(super) use crate::session::testing::{stderr, stdout, typed};

    /// Selects the dialect and an empty data folder.
    pub(super) fn begin() -> tempfile::TempDir {
        crate::session::testing::begin(&super::program::PROFILE)
    }
}
