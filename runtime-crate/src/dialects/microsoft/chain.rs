//! CHAIN and RUN, which leave the running program for another.

use super::common;
use super::dos_name::find_program;
use super::errors::Error;
use super::program::{Chaining, files};
use crate::session::launch::Entry;
use crate::session::run::state;
use crate::session::stop::{Reason, Result, Stop};

fn find(name: &str) -> Result<Entry> {
    let chaining = state::<Chaining>();
    let programs = chaining.programs.borrow();
    let missing =
        || Error::FileNotFound.because(format_args!("no program {name:?} was translated with this one"));

    let files: Vec<&str> = programs.iter().map(|(file, _)| file.as_str()).collect();
    find_program(name, &files).map(|index| programs[index].1).ok_or_else(missing)
}

fn leave_for<T>(name: &str, successor: Option<Entry>, line: i64) -> Result<T> {
    state::<Chaining>().successor.set(successor);
    state::<Chaining>().start_line.set(line);
    Err(Stop::new(Reason::Chain(name.to_owned())))
}

/// CHAIN, with the variables that have been passed. A `line` of 0 is the first.
pub fn chain<T>(name: &str, line: i64) -> Result<T> {
    let program = find(name);
    common::hand_over(program.is_ok());
    leave_for(name, Some(program?), line)
}

/// RUN of a named program. A `line` of 0 is the first, and `keep_files` is the option `R`.
pub fn run_program<T>(name: &str, line: i64, keep_files: bool) -> Result<T> {
    let program = find(name)?;
    if !keep_files {
        files::close_all()?;
    }
    common::reset();
    leave_for(name, Some(program), line)
}

/// RUN of the running program. A `line` of 0 is the first.
pub fn run_again<T>(line: i64) -> Result<T> {
    files::close_all()?;
    common::reset();
    leave_for("itself", None, line)
}
