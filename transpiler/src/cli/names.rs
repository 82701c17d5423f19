//! `bas2rs names`.

use super::console;
use crate::inputs::Flags;
use anyhow::{Result, ensure};
use clap::{Args, ValueHint};
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(Args)]
#[group(skip)]
pub struct Arguments {
    /// The program, and any files that it needs in order to be translated
    #[arg(required = true, value_name = "PROGRAM", value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    flags: Flags,
}

pub fn execute(arguments: &Arguments) -> Result<ExitCode> {
    let program = &arguments.paths[0];
    ensure!(!program.is_dir(), "{} is a folder, and a names file is for one program", program.display());

    let Some(checked) = super::check::accepted(&arguments.paths, &arguments.flags)? else {
        return Ok(ExitCode::FAILURE);
    };
    console::output(checked.names_to_start_from().as_bytes()).map(|()| ExitCode::SUCCESS)
}
