//! Burroughs B 1700 BASIC.
//!
//! Below, `L` is the BASIC line, and `?` marks a call that returns a `Result`. Such a call needs
//! `.at(L)` unless it is given `L`. `f` is a file designator, and may be 0 wherever BASIC allows it.
//!
//! | BASIC | Rust |
//! | --- | --- |
//! | the program | `start(entry)` |
//! | `?DATA INPUT` | `cards(&["card", ..])` first in the body, even if no card follows |
//! | a deck of several jobs | a [`Batch`], with `.run(entry).input(&["card", ..])` for each |
//! | FILES | `files(&["A", "*", "B/C"])?` for each such statement in order, first in the body |
//! | END, STOP | `return Ok(())`, or `Err(end())` from any depth |
//! | a NEXT whose FOR has never run | `next_without_for()?` |
//! | `+ - * /`; `**` | `(checked(a) * b).at(L)?`; `power(a, b, L)?` |
//! | ABS INT SGN SIN COS ATN TAN | the same names |
//! | LOG SQR; EXP COT MOD | `log(x)?`, `sqr(x)?`; `exp(x, L)?`, `cot(x, L)?`, `modulus(x, y, L)?` |
//! | RND; RANDOMIZE | `rnd()`; `randomize()?` |
//! | DATA, READ, RESTORE | a `Data<f64>`: `data.read()?`, `data.restore()` |
//! | PRINT; `PRINT #f`; `WRITE #f` | `print()`; `print_to(f)?`; `write_to(f)?`; then `.text(a)`, `.number(x)`, `.zone()`, `.tab(i)`; then `.end_line()?` or `.hold()?`. Short: `print_line(a)?` |
//! | INPUT | `let mut reply = input();`, then `reply.number()?`. Short: `input_number()?` |
//! | `INPUT #f` | `let mut reply = input_from(f)?;`, then `reply.number()?`, then `reply.end()?` |
//! | `READ #f` | `let mut reader = read_from(f)?;`, then `reader.number()?`, or `reader.number_or(&mut data)?` if there is DATA and `f` may be 0 |
//! | `RESTORE #f` | `restore(f)?`, or `restore_or(f, &mut data)?` if there is DATA and `f` may be 0 |
//! | FILE SCRATCH APPEND BACKSPACE | `file(f, "NAME")?`, `scratch(f)?`, `append(f)?`, `backspace(f)?` |
//! | IF END; IF MORE | `ran_short(f)?`; `has_more(f)?` |
//! | DELIMIT; MARGIN | `delimit(f, ";")?`, with `" "` for a blank; `margin(f, i)?` |
//! | HPS LIN VPS | `hps(f)?`, `lin(f)?`, `vps(f)?`, as `i64` |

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
pub use crate::language::data::Data;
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
