//! `bas2rs list`.

use super::console;
use crate::inputs::{self, Flags};
use crate::source::Encoding;
use anyhow::Result;
use clap::{Args, ValueHint};
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(Args)]
#[group(skip)]
pub struct Arguments {
    #[arg(value_hint = ValueHint::FilePath)]
    program: PathBuf,
    /// The file's encoding [default: detected]
    #[arg(long, ignore_case = true)]
    encoding: Option<Encoding>,
}

pub fn execute(&Arguments { ref program, encoding }: &Arguments) -> Result<ExitCode> {
    let decoded = inputs::read(program, &Flags { encoding, ..Flags::default() })?.decode(None);
    for diagnostic in &decoded.diagnostics {
        console::say(format_args!(
            "{}\n",
            diagnostic.render(&program.to_string_lossy(), &decoded.text, true)
        ));
    }
    if decoded.diagnostics.iter().any(|diagnostic| diagnostic.is_error()) {
        return Ok(ExitCode::FAILURE);
    }

    if let Some(loss) = decoded.text.lost_in_saving() {
        console::warning(format_args!("{loss}; translate the tokenized file, not this listing"));
    }
    console::output(decoded.text.saved().as_bytes()).map(|()| ExitCode::SUCCESS)
}
