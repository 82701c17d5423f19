//! Burroughs B 1700 BASIC.
//!
//! A program's body first calls [`cards`] with its `?DATA INPUT` cards, and [`files`] for each FILES
//! statement. A deck of several jobs is a [`Batch`]. A file designator may be 0 wherever BASIC allows it.

mod batch;
mod errors;
mod file;
mod input;
mod math;
mod names;
mod print;
mod scan;
mod statements;

pub use crate::dialects::prelude::*;
pub use crate::number::float::Printable;
pub use crate::session::random::{randomize, rnd};
pub use batch::{Batch, Job};
pub use errors::{ERRORS, next_without_for};
pub use input::{Reader, Reply, cards, input, input_from, input_number, read_from};
pub use math::{checked, cot, exp, log, modulus, power, sqr, tan};
pub use print::{Printer, print, print_line, print_to, write_to};
pub use statements::{
    append, backspace, delimit, file, files, has_more, hps, lin, margin, ran_short, restore, restore_or,
    scratch, vps,
};

use crate::session::fault::Wording;
use crate::session::launch::launch;
use crate::session::profile::Profile;
use crate::session::{Outcome, Session};
use crate::text::page::{Layout, TabPast};

/// The number type.
type Number = f64;

const LAYOUT: Layout = Layout { margin: 75, zone: 15, whole_zones_only: false, tab_past: TabPast::Stay };

static PROFILE: Profile = Profile {
    layout: LAYOUT,
    wording: Wording { describe: errors::describe, message: errors::word },
    save: statements::save_all,
    finish: statements::close_all,
    ..Profile::PLAIN
};

/// Runs a program as the whole process.
pub fn start(program: Entry) -> ExitCode {
    run_session(&mut Session::of_process(), program).into()
}

/// [`start`], in `session`.
pub fn run_session(session: &mut Session, program: Entry) -> Outcome {
    launch(session, &PROFILE, program, &[])
}

#[cfg(test)]
mod testing {
    pub(super) use crate::session::testing::{saved, stderr, stdout, typed};

    /// Selects the dialect and an empty data folder.
    pub(super) fn begin() -> tempfile::TempDir {
        crate::session::testing::begin(&super::PROFILE)
    }

    /// [`begin`], with `text` in the file `F`, which is #1.
    pub(super) fn holding(text: &str) -> tempfile::TempDir {
        let folder = begin();
        std::fs::write(folder.path().join("F"), text).unwrap();
        super::files(&["F"]).unwrap();
        folder
    }

    pub(super) fn message<T>(outcome: super::Result<T>) -> String {
        outcome.err().expect("it should fail").to_string()
    }
}
