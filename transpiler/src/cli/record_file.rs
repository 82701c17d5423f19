//! `record-file`: EBCDIC and fixed records to the text files of translated programs, and back.

use super::console;
use anyhow::{Context, Result, ensure};
use basic_runtime::os3::record_file::{self, RecordFormat};
use clap::{ArgGroup, Args, Subcommand, ValueEnum};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

pub const EXAMPLES: &str = "\
Examples:
  bas2rs record-file import tape/STOCK data/STOCK --record-size 80
  bas2rs record-file import RATES.DAT data/RATES --record-size 256 --code ascii
  bas2rs record-file export data/STOCK tape/STOCK --record-size 80 --force";

#[derive(Subcommand)]
pub enum RecordCommand {
    /// Make a text file from a file of records
    Import(Conversion),
    /// Make a file of records from a text file
    Export(Conversion),
}

#[derive(Args)]
#[command(group = ArgGroup::new("layout").required(true))]
pub struct Conversion {
    /// The file to read
    old: PathBuf,
    /// The file to write, which may be the same
    new: PathBuf,
    /// The records have this many bytes each, and no line ends
    #[arg(long, group = "layout", value_name = "BYTES", value_parser = clap::value_parser!(u16).range(1..=16384))]
    record_size: Option<u16>,
    /// The records have line ends
    #[arg(long, group = "layout")]
    lines: bool,
    /// The character code of the records
    #[arg(long, default_value = "ebcdic")]
    code: Code,
    /// Replace NEW if it exists
    #[arg(long)]
    force: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Code {
    /// Code page 037
    Ebcdic,
    /// ASCII, and Latin-1 beyond it
    Ascii,
}

pub fn execute(command: &RecordCommand) -> Result<ExitCode> {
    let (RecordCommand::Import(conversion) | RecordCommand::Export(conversion)) = command;
    let Conversion { old, new, force, .. } = conversion;
    ensure!(*force || !new.exists(), "{} exists; replace it with --force", new.display());

    let converted = match command {
        RecordCommand::Import(_) => record_file::import(old, new, conversion.format()),
        RecordCommand::Export(_) => record_file::export(old, new, conversion.format()),
    };
    let count =
        converted.with_context(|| format!("cannot convert {} to {}", old.display(), new.display()))?;

    console::say(format_args!("{}: {}", new.display(), console::counted(count.try_into()?, "record")));
    Ok(ExitCode::SUCCESS)
}

impl Conversion {
    fn format(&self) -> RecordFormat {
        let code = match self.code {
            Code::Ebcdic => record_file::Code::Ebcdic,
            Code::Ascii => record_file::Code::Ascii,
        };
        RecordFormat { code, record_size: self.record_size.and_then(|size| NonZeroUsize::new(size.into())) }
    }
}
