//! The commands, and their help.

use super::{check, data_files, explain, list, names, out, record_file, renumber, run, test};
use clap::{Parser, Subcommand};

const EXAMPLES: &str = "\
Examples:
  bas2rs run game.bas                      Translate, build and run a program
  bas2rs check listings/                   See what translates, and what blocks the rest
  bas2rs test listings/ --bless            Record what each program prints
  bas2rs test listings/ --explore 10       Search for input that runs more of them
  bas2rs test listings/ --coverage report/ See which rows the records run
  bas2rs test listings/ --junit tests.xml  Compare with those records
  bas2rs listings/ --out project/          Write a Cargo project, with the records as its tests
  bas2rs listings/ --out project/ --check  Fail if the project is out of date
  bas2rs explain E0012                     Explain a diagnostic

Exit status: 0 done, 1 a program has errors or a test failed, 2 wrong usage or a file that cannot be used.";

#[derive(Parser)]
#[command(name = "bas2rs", version, about, after_help = EXAMPLES)]
#[command(
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true,
    arg_required_else_help = true
)]
#[command(override_usage = "bas2rs [OPTIONS] <PROGRAM>... --out <DIR>\n       bas2rs <COMMAND>")]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub translation: out::Arguments,
}

#[derive(Subcommand)]
pub enum Command {
    /// Translate, build in a cache, and run the first program
    #[command(
        after_help = "Examples:\n  bas2rs run menu.bas report.bas --dialect iris\n  bas2rs run pay.bas --record overtime"
    )]
    Run(run::Arguments),
    /// Report what is wrong with the programs, and write nothing
    #[command(after_help = "Example:\n  bas2rs check listings/ --format json")]
    Check(check::Arguments),
    /// Run programs against their transcripts: prog.bas with prog.stdin must print prog.stdout
    #[command(after_help = test::LAYOUT)]
    Test(test::Arguments),
    /// Print the program with new line numbers, and all else untouched
    #[command(after_help = "Example:\n  bas2rs renumber old.bas --start 1000 --step 20 > new.bas")]
    Renumber(renumber::Arguments),
    /// Print a program as UTF-8 text, even if it is tokenized or protected
    #[command(after_help = "Example:\n  bas2rs list PAYROLL.BAS > payroll.bas")]
    List(list::Arguments),
    /// Print a names file to start from, which gives Rust names to variables and functions
    #[command(after_help = "Example:\n  bas2rs names game.bas > game.names.toml")]
    Names(names::Arguments),
    /// Explain a diagnostic, or a dialect's run-time error
    #[command(after_help = "Examples:\n  bas2rs explain E0012\n  bas2rs explain 123 --dialect iris")]
    Explain(explain::Arguments),
    /// Convert a Multics random numeric file to the other precision
    #[command(after_help = "Example:\n  bas2rs convert-numeric-file totals totals.wide --to extended")]
    ConvertNumericFile(data_files::Conversion),
    /// Create, dump or load an IRIS data file, or back up or restore a folder of them
    #[command(subcommand, after_help = data_files::EXAMPLES)]
    IrisFile(data_files::IrisCommand),
    /// Convert EBCDIC or fixed-record data files to text files, and back
    #[command(subcommand, after_help = record_file::EXAMPLES)]
    RecordFile(record_file::RecordCommand),
    /// Print a shell's completion script
    #[command(
        after_help = "Example:\n  bas2rs completions bash > ~/.local/share/bash-completion/completions/bas2rs"
    )]
    Completions { shell: clap_complete::Shell },
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_commands_are_consistent() {
        <super::Arguments as clap::CommandFactory>::command().debug_assert();
    }
}
