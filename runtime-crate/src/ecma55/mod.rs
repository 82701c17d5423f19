//! Minimal BASIC (ECMA-55).

mod input;
mod math;
mod print;

pub use crate::data::Data;
pub use crate::numbers::standard_loops::{steps, within};
pub use crate::prelude::*;
pub use crate::random::{randomize, rnd};
pub use input::{Kind, Reply, input, input_number, input_text};
pub use math::{checked, exp, log, overflowed, power, read_number, read_text, sqr, tan};
pub use print::{Printable, Printer, print, print_line};

use crate::profile::Profile;

/// Runs a program as the whole process.
pub fn start(program: Entry) -> ExitCode {
    crate::process::start(&Profile::PLAIN, program, &[])
}

/// Reports an exception after which the program goes on.
#[cold]
fn warn(text: &str, line: u32) {
    crate::terminal::message(&format!("warning in line {line}: {text}"));
}
