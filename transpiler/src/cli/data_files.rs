//! The commands that work on the data files of translated programs.

use super::{backups, console};
use crate::inputs::Precision;
use anyhow::{Context, Result, ensure};
use basic_runtime::iris::tools::{self, Blueprint, Field, ItemFormat, Row};
use basic_runtime::iris::{self, Stop};
use clap::{Args, Subcommand};
use serde_json::{Map, Value};
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

pub const EXAMPLES: &str = "\
Examples:
  bas2rs iris-file create STOCK indexed --records 1000 --words 32 --key-words 5,10
  bas2rs iris-file create RATES formatted --items S20,D2,D4
  bas2rs iris-file dump STOCK > stock.jsonl
  bas2rs iris-file load STOCK stock.jsonl --force
  bas2rs iris-file backup data backups/monday
  bas2rs iris-file restore backups/monday data --force";

/// Twice the largest binary item, in hexadecimal, with room to spare.
const LONGEST_ROW: u64 = 300 << 20;

#[derive(Args)]
pub struct Conversion {
    /// The file to read
    old: PathBuf,
    /// The file to write, which may be the same
    new: PathBuf,
    /// The precision to write
    #[arg(long)]
    to: Precision,
    /// Replace NEW if it is another file that exists
    #[arg(long)]
    force: bool,
}

#[derive(Subcommand)]
pub enum IrisCommand {
    /// Create an empty data file, as FORMAT, BUILDXF and BUILDPF did
    #[command(subcommand_value_name = "KIND", subcommand_help_heading = "Kinds")]
    Create {
        file: PathBuf,
        #[command(subcommand)]
        kind: Kind,
        /// Replace the file if it exists
        #[arg(long, global = true)]
        force: bool,
    },
    /// Print a data file as JSON lines
    Dump { file: PathBuf },
    /// Make a data file from a dump
    Load {
        file: PathBuf,
        /// The dump [default: stdin]
        dump: Option<PathBuf>,
        /// Replace the file if it exists
        #[arg(long)]
        force: bool,
    },
    /// Copy a data folder as it is at one moment, while ports go on working
    Backup {
        /// The data folder
        folder: PathBuf,
        /// The folder to make
        backup: PathBuf,
        /// Replace an earlier backup of that name
        #[arg(long)]
        force: bool,
    },
    /// Check a backup, and put its files into a data folder
    Restore {
        /// A folder that `backup` has made
        backup: PathBuf,
        /// The data folder, which need not exist
        folder: PathBuf,
        /// Replace the files that exist
        #[arg(long)]
        force: bool,
    },
}

#[derive(Subcommand)]
pub enum Kind {
    /// Records of typed items
    Formatted {
        /// Each item: Sn for a string of n characters, Dn for a number of precision n, Bn for n binary words
        #[arg(long, required = true, value_delimiter = ',', value_parser = item_format)]
        items: Vec<ItemFormat>,
    },
    /// Records of one length
    Contiguous(Size),
    /// A contiguous file with directories of keys
    Indexed {
        #[command(flatten)]
        size: Size,
        /// The length of each directory's keys, in words of two characters
        #[arg(long, required = true, value_delimiter = ',')]
        key_words: Vec<u8>,
    },
    /// A polyfile, whose name ends in @
    Polyfile {
        #[command(flatten)]
        size: Size,
        /// The length of each directory's keys, in characters
        #[arg(long, value_delimiter = ',')]
        key_bytes: Vec<u8>,
    },
}

#[derive(Args, Clone, Copy)]
pub struct Size {
    /// The number of data records
    #[arg(long)]
    records: u32,
    /// The length of a record, in words of two bytes
    #[arg(long)]
    words: u32,
}

fn item_format(text: &str) -> Result<ItemFormat, &'static str> {
    use iris::Precision::{Digits6, Digits10, Digits14, Integer};
    let (letter, size) = text.trim().split_at_checked(1).unwrap_or_default();
    match (letter, size.parse::<u16>().map(usize::from)) {
        ("S" | "s", Ok(size @ 1..)) => Ok(ItemFormat::String(size)),
        ("B" | "b", Ok(words @ 1..)) => Ok(ItemFormat::Binary(2 * words)),
        ("D" | "d", Ok(words @ 1..=4)) => {
            Ok(ItemFormat::Number([Integer, Digits6, Digits10, Digits14][words - 1]))
        }
        _ => Err("an item is S or B with a size from 1 to 65535, or one of D1 to D4"),
    }
}

pub fn convert(Conversion { old, new, to, force }: &Conversion) -> Result<ExitCode> {
    require_room(new, *force || old.canonicalize().ok() == new.canonicalize().ok())?;
    let count = basic_runtime::multics::convert_numeric_file(old, new, *to == Precision::Extended)
        .with_context(|| format!("cannot convert {} to {}", old.display(), new.display()))?;
    console::say(format_args!("{}: {}", new.display(), console::counted(count.try_into()?, "number")));
    Ok(ExitCode::SUCCESS)
}

fn require_room(path: &Path, may_replace: bool) -> Result<()> {
    ensure!(may_replace || !path.exists(), "{} exists; replace it with --force", path.display());
    Ok(())
}

pub fn iris(command: &IrisCommand) -> Result<ExitCode> {
    let failed = |verb: &str, file: &Path, stop: Stop| {
        backups::cause(stop).context(format!("cannot {verb} {}", file.display()))
    };
    match command {
        IrisCommand::Create { file, kind, force } => {
            require_room(file, *force)?;
            tools::create(file, &blueprint(kind), *force).map_err(|stop| failed("create", file, stop))?;
        }
        IrisCommand::Dump { file } => {
            file.metadata().with_context(|| format!("cannot read {}", file.display()))?;
            let (mut stdout, mut is_closed) = (BufWriter::new(io::stdout().lock()), false);
            let dumped = tools::dump(file, |row| {
                let is_last = row.table == "end";
                let written = writeln!(stdout, "{}", as_json(row));
                let written = written.and_then(|()| if is_last { stdout.flush() } else { Ok(()) });
                written.inspect_err(|error| is_closed = error.kind() == ErrorKind::BrokenPipe)
            });
            dumped.or_else(|stop| if is_closed { Ok(()) } else { Err(failed("dump", file, stop)) })?;
        }
        IrisCommand::Load { file, dump, force } => {
            require_room(file, *force)?;
            let dump: Box<dyn BufRead> = match dump.as_deref().filter(|&path| path != "-") {
                Some(path) => Box::new(BufReader::new(
                    File::open(path).with_context(|| format!("cannot read {}", path.display()))?,
                )),
                None => Box::new(io::stdin().lock()),
            };
            tools::load(file, rows(dump), *force).map_err(|stop| failed("load", file, stop))?;
        }
        IrisCommand::Backup { folder, backup, force } => {
            backups::back_up(folder, backup, *force)
                .with_context(|| format!("cannot back up {}", folder.display()))?;
        }
        IrisCommand::Restore { backup, folder, force } => {
            backups::restore(backup, folder, *force)
                .with_context(|| format!("cannot restore {}", backup.display()))?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn blueprint(kind: &Kind) -> Blueprint {
    match *kind {
        Kind::Formatted { ref items } => Blueprint::Formatted { items: items.clone() },
        Kind::Contiguous(Size { records, words }) => Blueprint::Contiguous { records, words },
        Kind::Indexed { size: Size { records, words }, ref key_words } => {
            Blueprint::Indexed { records, words, key_words: key_words.clone() }
        }
        Kind::Polyfile { size: Size { records, words }, ref key_bytes } => {
            Blueprint::Polyfile { records, words, key_bytes: key_bytes.clone() }
        }
    }
}

fn as_json(row: Row) -> Value {
    let value = |(name, field)| match field {
        Field::Integer(whole) => (name, Value::from(whole)),
        Field::Text(text) => (name, Value::from(text)),
    };
    [("table".to_owned(), Value::from(row.table))]
        .into_iter()
        .chain(row.fields.into_iter().map(value))
        .collect()
}

fn rows(mut dump: impl BufRead) -> impl Iterator<Item = Result<Row, String>> {
    std::iter::from_fn(move || {
        let mut line = String::new();
        while line.trim().is_empty() {
            line.clear();
            match dump.by_ref().take(LONGEST_ROW).read_line(&mut line) {
                Ok(0) => return None,
                Ok(_) => {}
                Err(error) => return Some(Err(format!("{error}; a dump is UTF-8 text"))),
            }
        }
        Some(from_json(line.trim_start_matches('\u{feff}')))
    })
}

fn from_json(line: &str) -> Result<Row, String> {
    let mut object: Map<String, Value> = serde_json::from_str(line)
        .map_err(|error| format!("it is not a JSON object, from column {}", error.column()))?;
    let Some(Value::String(table)) = object.shift_remove("table") else {
        return Err("it names no table".into());
    };
    let field = |(name, value): (String, Value)| match (value.as_i64(), value) {
        (Some(whole), _) => Ok((name, Field::Integer(whole))),
        (_, Value::String(text)) => Ok((name, Field::Text(text))),
        _ => Err(format!("{name:?} must be a whole number or a string; write a fraction as a string")),
    };
    Ok(Row { table, fields: object.into_iter().map(field).collect::<Result<_, _>>()? })
}
