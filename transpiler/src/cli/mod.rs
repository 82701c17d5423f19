//! The command line.

use crate::dialect::{self, Dialect};
use crate::project;
use crate::translate::{self, Options, Report, Source};
use clap::{Args, Parser, Subcommand};
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

/// The stages recurse over expressions and nested code, whose depth they limit to what fits in this.
const STACK_BYTES: usize = 256 << 20;

#[derive(Parser)]
#[command(version, about, args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    programs: Programs,
    /// The folder of the Cargo project to write
    #[arg(long, required = true)]
    out: Option<PathBuf>,
}

#[derive(Subcommand)]
enum Command {
    /// Reports what is wrong with the programs, and writes nothing
    Check {
        #[command(flatten)]
        programs: Programs,
        #[arg(long, value_parser = ["text", "json"], default_value = "text")]
        format: String,
    },
}

#[derive(Args)]
struct Programs {
    #[arg(required = true)]
    paths: Vec<PathBuf>,
    #[arg(long, value_parser = dialect_named)]
    dialect: Option<&'static Dialect>,
    #[arg(long, value_parser = ["single", "extended"])]
    precision: Option<String>,
    #[arg(long)]
    allow_system: bool,
    #[arg(long)]
    defer_errors: bool,
}

fn dialect_named(name: &str) -> Result<&'static Dialect, String> {
    dialect::ALL.into_iter().find(|dialect| dialect.name == name).ok_or_else(|| "no such dialect".to_owned())
}

/// Runs the `bas2rs` command with these arguments, of which the first is the command's own name.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    let arguments = Arguments::parse_from(arguments);
    let worker = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(|| execute(arguments));
    match worker
        .map_err(|error| error.to_string())
        .and_then(|worker| worker.join().unwrap_or(Err("internal error".to_owned())))
    {
        Ok(succeeded) => ExitCode::from(u8::from(!succeeded)),
        Err(problem) => {
            eprintln!("error: {problem}");
            ExitCode::from(2)
        }
    }
}

fn execute(arguments: Arguments) -> Result<bool, String> {
    let (programs, as_json) = match &arguments.command {
        Some(Command::Check { programs, format }) => (programs, format == "json"),
        None => (&arguments.programs, false),
    };
    let read = |path: &PathBuf| {
        std::fs::read(path)
            .map(|bytes| Source { path: path.clone(), bytes })
            .map_err(|error| format!("cannot read {}: {error}", path.display()))
    };
    let sources = programs.paths.iter().map(read).collect::<Result<Vec<Source>, String>>()?;
    let extended_precision = programs.precision.as_deref() == Some("extended");
    let checked = translate::check(
        &sources,
        Options {
            dialect: programs.dialect,
            extended_precision,
            allow_system: programs.allow_system,
            defer_errors: programs.defer_errors,
        },
    );
    checked.reports.iter().for_each(|report| show(report, as_json));
    let Some(folder) = arguments.out.filter(|_| !checked.has_errors()) else {
        return Ok(!checked.has_errors());
    };
    let generated = checked.generate().map_err(|error| format!("internal error: {error}"))?;
    project::write(&folder, &generated)
        .map(|()| true)
        .map_err(|error| format!("cannot write {}: {error}", folder.display()))
}

fn show(report: &Report, as_json: bool) {
    let file = report.path.to_string_lossy();
    report.reason.iter().for_each(|reason| eprintln!("{file}: read as {}: {reason}", report.dialect.name));
    if !as_json {
        return report
            .diagnostics
            .iter()
            .for_each(|diagnostic| eprintln!("{}\n", diagnostic.render(&file, &report.text, false)));
    }
    let as_value = |diagnostic: &crate::diagnostic::Diagnostic| {
        let (row, column) = report.text.position(diagnostic.span.start);
        let severity = if diagnostic.is_error() { "error" } else { "warning" };
        serde_json::json!({"severity": severity, "code": diagnostic.code.id(), "message": diagnostic.message, "line": diagnostic.line, "row": row, "column": column})
    };
    let diagnostics: Vec<_> = report.diagnostics.iter().map(as_value).collect();
    let (jump_targets, dispatch_states) = (report.jump_targets, report.dispatch_states);
    println!(
        "{}",
        serde_json::json!({"file": file, "dialect": report.dialect.name, "jump_targets": jump_targets, "dispatch_states": dispatch_states, "diagnostics": diagnostics})
    );
}
