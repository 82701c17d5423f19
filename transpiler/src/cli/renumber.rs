//! `bas2rs renumber`.

use super::{check, console};
use crate::diagnostic::Diagnostic;
use crate::inputs::{self, Flags};
use crate::renumber::{self, Steps};
use crate::translate::{self, Options, Source};
use anyhow::{Result, anyhow, bail};
use clap::{Args, ValueHint};
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(Args)]
#[group(skip)]
pub struct Arguments {
    #[arg(value_hint = ValueHint::FilePath)]
    program: PathBuf,
    /// The first line's new number
    #[arg(long, value_name = "N", default_value_t = 100)]
    start: u32,
    /// From one line's number to the next
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..))]
    step: u32,
    /// The program's dialect [default: detected]
    #[arg(long, value_parser = Flags::dialects(), ignore_case = true)]
    dialect: Option<&'static crate::dialects::Dialect>,
    /// The file's encoding, which is kept [default: detected]
    #[arg(long, ignore_case = true)]
    encoding: Option<crate::source::Encoding>,
}

pub fn execute(arguments: &Arguments) -> Result<ExitCode> {
    let &Arguments { ref program, start, step, dialect, encoding } = arguments;
    let mut source = inputs::read(program, &Flags { dialect, encoding, ..Flags::default() })?;
    if source.names.take().is_some() {
        console::warning("the lines that the program's names file has under [routines] are not renumbered");
    }

    if let Some((own, Ok(_))) = crate::dialects::unpack(&source.bytes) {
        let text = source.decode(None).text;
        if let Some(loss) = text.lost_in_saving() {
            bail!("cannot renumber {}: {loss}", program.display());
        }
        source = Source { bytes: text.saved().into(), dialect: Some(own), encoding: None, ..source };
    }

    let report_on =
        |source: &Source| translate::reports(std::slice::from_ref(source), Options::default()).remove(0);
    let mut report = report_on(&source);
    check::show_dialect(&report);
    let errors = report.diagnostics.iter().filter(|it| it.is_error()).count();
    report.diagnostics.retain(renumber::is_obstacle);
    if report.has_errors() {
        check::show_diagnostics(&report);
        return Ok(ExitCode::FAILURE);
    }
    let (decoded, name) = (source.decode(None), program.file_stem().unwrap_or_default().to_string_lossy());
    let misfit =
        |why: &str| anyhow!("cannot renumber {}: {why}; try another --start or --step", program.display());
    let renumbered =
        renumber::renumber(&source.bytes, &decoded, &name, report.dialect, Steps { start, step })
            .map_err(|why| misfit(&why))?;
    report.diagnostics = renumbered.diagnostics;
    check::show_diagnostics(&report);
    if report.has_errors() {
        return Ok(ExitCode::FAILURE);
    }
    // Longer numbers can make a line too long.
    let source = Source { bytes: renumbered.bytes, ..source };
    let new_errors: Vec<Diagnostic> =
        report_on(&source).diagnostics.into_iter().filter(Diagnostic::is_error).collect();
    if let Some(Diagnostic { line, message, .. }) = new_errors.last().filter(|_| new_errors.len() > errors) {
        return Err(misfit(&format!("in the new line {}, {message}", line.unwrap_or(start))));
    }
    console::output(&source.bytes).map(|()| ExitCode::SUCCESS)
}
