//! Minimal BASIC (ECMA-55).

mod input;
mod math;
mod print;
mod warnings;

pub use crate::dialects::prelude::*;
pub use crate::io::reply::Kind;
pub use crate::number::float::Printable;
pub use crate::number::real::standard_loops::{steps, within};
pub use crate::session::random::{randomize, rnd};
pub use input::{Reply, input, input_number, input_text};
pub use math::{checked, exp, log, overflowed, power, read_number, read_text, sqr, tan};
pub use print::{Printer, print, print_line};

use crate::session::launch::launch;
use crate::session::profile::Profile;
use crate::session::{Outcome, Session};

/// The number type.
type Number = f64;

/// Runs a program as the whole process.
pub fn start(program: Entry) -> ExitCode {
    run_session(&mut Session::of_process(), program).into()
}

/// [`start`], in `session`.
pub fn run_session(session: &mut Session, program: Entry) -> Outcome {
    launch(session, &Profile::PLAIN, program, &[])
}
