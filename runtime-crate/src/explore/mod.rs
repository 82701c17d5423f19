//! The search behind `bas2rs test --explore`, which is built into the program that it explores.
//!
//! It runs the program thousands of times, each in a [`Session`] whose console makes up the replies.
//! `search` keeps the shortest way to each statement, and starts most runs part of the way along one
//! that is rare, or that ends at a branch not yet taken. `typist` makes up the rest from what `lore`
//! has learnt of each prompt: if the reply 7 is compared with 42, then 42 is worth a try. At the end,
//! `harvest` picks a few scripts that run all the rows that were found, and shortens them.
//!
//! Only bas2rs uses this module, and it may change with any version.

mod dice;
mod harvest;
mod lore;
mod messages;
mod player;
mod runner;
mod script;
mod search;
mod typist;

pub use messages::{BRIEF_FILE, Brief, Budget, Input, News, Statement};

use crate::session::launch::on_own_thread;
use crate::session::{Outcome, Session};
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

type Program = fn(&mut Session) -> Outcome;

/// Explores the program if the environment names a brief, and otherwise just runs it.
pub fn main(program: Program) -> ExitCode {
    let Some(path) = std::env::var_os(BRIEF_FILE) else { return program(&mut Session::of_process()).into() };
    let explored = on_own_thread(|| explore(program, Path::new(&path)).map_err(|error| error.to_string()));
    match explored.flatten() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            _ = writeln!(io::stderr(), "{error}");
            ExitCode::FAILURE
        }
    }
}

fn explore(program: Program, brief_file: &Path) -> io::Result<()> {
    let brief = Brief::parse(&std::fs::read_to_string(brief_file)?).ok_or(io::ErrorKind::InvalidData)?;
    let mut runner = runner::Runner::new(program, &brief, brief_file.with_file_name("runs"));
    let found = search::search(&brief, &mut runner)?;
    harvest::harvest(&brief, &mut runner, found)
}

fn tell(news: &News) -> io::Result<()> {
    writeln!(io::stdout(), "{}", news.to_line())
}
