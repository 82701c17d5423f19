//! `bas2rs check`, and the checking with which the other commands begin.

use super::{TROUBLE, console, summary};
use crate::diagnostic::Diagnostic;
use crate::inputs::{self, Flags, Precision, TestFlags};
use crate::source::Text;
use crate::translate::{self, Checked, Options, Report, Source};
use anyhow::{Result, bail, ensure};
use clap::{Args, ValueEnum, ValueHint};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

#[derive(Args)]
#[group(skip)]
pub struct Arguments {
    /// BASIC files, or folders of them
    #[arg(required = true, value_name = "PROGRAM", value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    flags: Flags,
    /// With json, one object for each program, one to a line
    #[arg(long, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Text,
    Json,
}

pub fn execute(arguments: &Arguments) -> Result<ExitCode> {
    let found = find(&arguments.paths, &arguments.flags)?;
    let read = |path: &PathBuf| {
        inputs::read(path, &arguments.flags).map_err(|why| console::error(format!("{why:#}")))
    };
    let sources: Vec<Source> = found.iter().flat_map(read).collect();
    let reports = check(&sources, &arguments.flags, translate::reports);
    for report in &reports {
        show_dialect(report);
        match arguments.format {
            Format::Text => show_diagnostics(report),
            Format::Json => console::output(format!("{}\n", as_json(report)).as_bytes())?,
        }
    }
    let unchecked = found.len() - reports.len();
    if found.len() > 1 || arguments.paths.iter().any(|path| path.is_dir()) {
        let summary = summary::summary(&reports, unchecked);
        match arguments.format {
            Format::Text => console::print(summary)?,
            Format::Json => console::say(summary),
        }
    }
    Ok(if unchecked > 0 {
        ExitCode::from(TROUBLE)
    } else {
        super::status(!reports.iter().any(Report::has_errors))
    })
}

/// Shows the diagnostics, and gives the programs unless they have errors.
pub fn accepted(paths: &[PathBuf], flags: &Flags) -> Result<Option<Checked>> {
    let found = find(paths, flags)?;
    let sources = found.iter().map(|path| inputs::read(path, flags)).collect::<Result<Vec<Source>>>()?;
    let checked = check(&sources, flags, translate::check);
    for report in &checked.reports {
        show_dialect(report);
        show_diagnostics(report);
    }
    ensure!(checked.reports.len() == sources.len(), "not every program could be checked");
    Ok(Some(checked).filter(|checked| !checked.has_errors()))
}

fn find(paths: &[PathBuf], flags: &Flags) -> Result<Vec<PathBuf>> {
    if let Some(dialect) = flags.dialect.filter(|_| flags.precision == Some(Precision::Extended)) {
        ensure!(dialect.semantics.has_extended_precision(), "{} has no extended precision", dialect.title);
    }
    let found = inputs::programs(paths)?;
    if let ([], [first, ..]) = (&found[..], paths) {
        bail!("{} holds no .bas or .basic file; name files with other endings one by one", first.display());
    }
    // A folder from elsewhere must not be able to grant itself the host's shell.
    let asks_for_system = |path: &&PathBuf| TestFlags::beside(path).is_ok_and(|own| own.flags.allow_system);
    for path in found.iter().filter(|_| !flags.allow_system).filter(asks_for_system) {
        let path = path.display();
        console::warning(format_args!(
            "{path} is tested with --allow-system; to use that here, give it on the command line"
        ));
    }
    Ok(found)
}

fn check<T>(sources: &[Source], flags: &Flags, work: fn(&[Source], Options) -> T) -> T {
    let progress = console::progress(format!("checking {}", console::counted(sources.len(), "program")));
    let (checked, fatal) = translate::surviving(sources, |sources| work(sources, flags.options()));
    drop(progress);
    fatal
        .iter()
        .for_each(|path| console::error(format_args!("{}: {}", path.display(), translate::OUR_FAULT)));
    checked
}

pub fn show_dialect(report: &Report) {
    if let Some(reason) = &report.reason {
        console::say(format_args!("{}: read as {}: {reason}", report.path.display(), report.dialect.name));
    }
}

pub fn show_diagnostics(report: &Report) {
    for (path, text, diagnostic) in report.located_diagnostics() {
        console::say(format_args!("{}\n", diagnostic.render(&path.to_string_lossy(), text, true)));
    }
}

fn as_json(report: &Report) -> Value {
    let entry = |(path, text, diagnostic): (&Path, &Text, &Diagnostic)| {
        let (row, column) = text.position(diagnostic.span.start);
        let mut entry = json!({
            "severity": if diagnostic.is_error() { "error" } else { "warning" },
            "code": diagnostic.code.id(),
            "message": diagnostic.message,
            "line": diagnostic.line,
            "row": row,
            "column": column,
            "hint": diagnostic.hint(),
        });
        if path != report.path {
            entry["file"] = path.to_string_lossy().into();
        }
        entry
    };
    json!({
        "file": report.path.to_string_lossy(),
        "dialect": report.dialect.name,
        "jump_targets": report.jump_targets,
        "dispatch_states": report.dispatch_states,
        "diagnostics": report.located_diagnostics().map(entry).collect::<Vec<Value>>(),
    })
}
