//! How to translate a program, from the command line or from the flags files beside it.

use crate::dialects::{self, Dialect};
use crate::source::{self, Encoding};
use crate::translate::{Arithmetic, Options, Precision};
use anyhow::{Context, Result, anyhow};
use bas2rs_templates::scenario::read_if_there;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser};
use std::path::{Path, PathBuf};

const FOLDER_FLAGS: &str = "bas2rs.flags";
const USUAL_SECONDS: u64 = 60;

#[derive(Debug, Clone, Copy, Default, Args)]
pub struct Flags {
    /// The programs' dialect [default: detected]
    #[arg(long, value_parser = Flags::dialects(), ignore_case = true)]
    pub dialect: Option<&'static Dialect>,
    /// The files' encoding [default: detected]
    #[arg(long, ignore_case = true)]
    pub encoding: Option<Encoding>,
    /// The precision of Multics numbers [default: single]
    #[arg(long)]
    pub precision: Option<Precision>,
    /// The floating point: the host's, or the original machine's digit for digit [default: ieee]
    #[arg(long)]
    pub arithmetic: Option<Arithmetic>,
    /// Let the programs start other processes
    #[arg(long)]
    pub allow_system: bool,
    /// Make each bad line a warning, and a run-time error if it is reached
    #[arg(long)]
    pub defer_errors: bool,
    /// Make each program a module of the library `programs` too, with a `run_in` that Rust code can call
    #[arg(long)]
    pub lib: bool,
    /// Put each BASIC line in a comment above its Rust
    #[arg(long)]
    pub keep_basic: bool,
}

/// What `test` takes, and so what a flags file may hold.
#[derive(Debug, Clone, Default, Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
pub struct TestFlags {
    #[command(flatten)]
    pub flags: Flags,
    /// Translate the programs at this path together with those of each folder
    #[arg(long, value_name = "PATH")]
    pub with: Vec<PathBuf>,
    /// The time limit of one run [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = clap::value_parser!(u64).range(1..))]
    pub timeout: Option<u64>,
}

impl Flags {
    pub fn dialects() -> impl TypedValueParser<Value = &'static Dialect> {
        let names = dialects::all().map(|dialect| dialect.name);
        PossibleValuesParser::new(names).try_map(|name| dialects::named(&name).ok_or("no such dialect"))
    }

    pub fn or(&self, weaker: &Self) -> Self {
        Self {
            dialect: self.dialect.or(weaker.dialect),
            encoding: self.encoding.or(weaker.encoding),
            precision: self.precision.or(weaker.precision),
            arithmetic: self.arithmetic.or(weaker.arithmetic),
            allow_system: self.allow_system || weaker.allow_system,
            defer_errors: self.defer_errors || weaker.defer_errors,
            lib: self.lib || weaker.lib,
            keep_basic: self.keep_basic || weaker.keep_basic,
        }
    }

    /// Those that hold for a whole project. The others travel with each program.
    pub fn options(&self) -> Options {
        Options { dialect: self.dialect, allow_system: self.allow_system, ..Options::default() }
    }
}

impl TestFlags {
    /// From the program's own flags file, and those of its folder and of the folders above it.
    pub fn beside(program: &Path) -> Result<Self> {
        let program = super::identity(program);
        let folders = program.ancestors().skip(1).map(|folder| folder.join(FOLDER_FLAGS));
        let own = Some(program.with_extension("flags")).filter(|own| *own != program);
        own.into_iter().chain(folders).filter(|path| path.is_file()).try_fold(
            Self::default(),
            |nearer, path| {
                Ok(nearer.or(&Self::read(&path).with_context(|| format!("cannot use {}", path.display()))?))
            },
        )
    }

    fn read(path: &Path) -> Result<Self> {
        let source::Decoded { text, diagnostics: faults, .. } =
            source::decode(&read_if_there(path)?.unwrap_or_default(), None, true);
        if let Some(fault) = faults.into_iter().find(|fault| fault.is_error()) {
            return Err(anyhow!(fault.message));
        }
        let words = shlex::split(text.as_str()).context("a quotation mark is not closed")?;
        let mut flags = Self::try_parse_from(words).map_err(|error| {
            anyhow!("{}", error.to_string().lines().next().unwrap_or_default().trim_start_matches("error: "))
        })?;
        flags.with.iter_mut().for_each(|other| *other = super::folder_of(path).join(&other));
        Ok(flags)
    }

    pub fn or(&self, weaker: &Self) -> Self {
        Self {
            flags: self.flags.or(&weaker.flags),
            with: [&self.with[..], &weaker.with].concat(),
            timeout: self.timeout.or(weaker.timeout),
        }
    }

    pub fn seconds(&self) -> u64 {
        self.timeout.unwrap_or(USUAL_SECONDS)
    }
}
