//! Minimal BASIC (ECMA-55).

mod input;
mod math;
mod print;

pub use crate::dialects::prelude::*;
pub use crate::language::data::Data;
pub use crate::number::real::standard_loops::{steps, within};
pub use crate::session::random::{randomize, rnd};
pub use input::{Kind, Reply, input, input_number, input_text};
pub use math::{checked, exp, log, overflowed, power, read_number, read_text, sqr, tan};
pub use print::{Printable, Printer, print, print_line};

use crate::session::profile::Profile;

/// Runs a program as the whole process.
pub fn start(program: Entry) -> ExitCode {
    crate::session::launch::start(&Profile::PLAIN, program, &[])
}

/// Reports an exception after which the program goes on.
#[cold]
fn warn(text: &str, line: u32) {
    crate::session::terminal::message(&format!("warning in line {line}: {text}"));
}
