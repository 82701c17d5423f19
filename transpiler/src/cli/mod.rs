//! The command line.

mod arguments;
mod backups;
mod check;
mod console;
mod cores;
mod data_files;
mod explain;
mod explore;
mod list;
mod names;
mod out;
mod record;
mod record_file;
mod renumber;
mod run;
mod summary;
mod test;

use anyhow::{Result, anyhow};
use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use std::ffi::OsString;
use std::process::ExitCode;

/// The stages recurse over expressions and nested code, whose depth they limit to what fits in this.
const STACK_BYTES: usize = 256 << 20;

/// The exit status for wrong usage, and for a file that cannot be read or written.
const TROUBLE: u8 = 2;

/// Runs the `bas2rs` command with these arguments, of which the first is the command's own name.
///
/// On Unix, `bas2rs run` replaces the calling process with the BASIC program.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    let arguments = match Arguments::try_parse_from(arguments) {
        Ok(arguments) => arguments,
        Err(message) => {
            _ = message.print();
            return ExitCode::from(if message.use_stderr() { TROUBLE } else { 0 });
        }
    };
    let worker = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(|| execute(arguments));
    let crashed = |_| Err(anyhow!(crate::translate::OUR_FAULT));
    let outcome = worker.map_err(Into::into).and_then(|worker| worker.join().unwrap_or_else(crashed));
    outcome.unwrap_or_else(|problem| {
        console::error(format_args!("{problem:#}"));
        ExitCode::from(TROUBLE)
    })
}

fn execute(arguments: Arguments) -> Result<ExitCode> {
    match arguments.command {
        None => out::execute(&arguments.translation),
        Some(Command::Run(arguments)) => run::execute(&arguments),
        Some(Command::Check(arguments)) => check::execute(&arguments),
        Some(Command::Test(arguments)) => test::execute(&arguments),
        Some(Command::Renumber(arguments)) => renumber::execute(&arguments),
        Some(Command::List(arguments)) => list::execute(&arguments),
        Some(Command::Names(arguments)) => names::execute(&arguments),
        Some(Command::Explain(arguments)) => explain::execute(&arguments),
        Some(Command::ConvertNumericFile(arguments)) => data_files::convert(&arguments),
        Some(Command::IrisFile(command)) => data_files::iris(&command),
        Some(Command::RecordFile(command)) => record_file::execute(&command),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "bas2rs", &mut script);
            console::output(&script).map(|()| ExitCode::SUCCESS)
        }
    }
}

/// 1 says that a program has errors, or that a test failed.
fn status(is_well: bool) -> ExitCode {
    if is_well { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
