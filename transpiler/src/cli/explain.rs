//! `bas2rs explain`.

use super::console;
use crate::diagnostic::Code;
use crate::dialects::{self, Dialect, RunTimeError};
use crate::inputs::Flags;
use anyhow::{Result, bail};
use clap::Args;
use std::process::ExitCode;

#[derive(Args)]
#[group(skip)]
pub struct Arguments {
    /// A diagnostic's code, or a run-time error's number or words [default: list them all]
    code: Vec<String>,
    /// Only this dialect's run-time errors
    #[arg(long, value_parser = Flags::dialects(), ignore_case = true)]
    dialect: Option<&'static Dialect>,
}

/// As a message may have it: `error 53`, `#6`, or with a dialect's own letters before it.
fn number_in(wanted: &str) -> Result<u16, std::num::ParseIntError> {
    let mut number = wanted.trim_start_matches("error");
    for dialect in dialects::all() {
        number = number.strip_prefix(&dialect.error_prefix.to_lowercase()).unwrap_or(number);
    }
    number.trim_start_matches([' ', '#']).parse()
}

pub fn execute(arguments: &Arguments) -> Result<ExitCode> {
    let wanted = arguments.code.join(" ").trim().to_lowercase();
    let dialects = dialects::all().filter(|&dialect| arguments.dialect.is_none_or(|only| only == dialect));
    let errors = dialects.flat_map(|dialect| dialect.errors.iter().map(move |error| (dialect, error)));
    let heading = |dialect: &Dialect, (number, text, _): &RunTimeError| match number {
        Some(number) => format!("{} error {number}: {text}", dialect.name),
        None => format!("{} error: {text}", dialect.name),
    };

    let text = if wanted.is_empty() {
        let codes = Code::ALL.iter().map(|code| format!("{}: {}", code.id(), code.title()));
        codes
            .chain(errors.map(|(dialect, error)| heading(dialect, error)))
            .collect::<Vec<String>>()
            .join("\n")
    } else if let Some(code) = Code::ALL.iter().find(|code| code.id().eq_ignore_ascii_case(&wanted)) {
        format!("{}: {}\n\n{}\n\nhelp: {}", code.id(), code.title(), code.explanation(), code.hint())
    } else {
        let is_meant = |(_, (number, text, _)): &(_, &RunTimeError)| match number_in(&wanted) {
            Ok(wanted) => *number == Some(wanted),
            Err(_) => text.to_lowercase().contains(&wanted) || wanted.contains(&text.to_lowercase()),
        };
        let entry = |(dialect, error)| format!("{}\n\n{}", heading(dialect, error), error.2);
        errors.filter(is_meant).map(entry).collect::<Vec<String>>().join("\n\n")
    };

    if text.is_empty() {
        let within = arguments.dialect.map(|dialect| format!(" of {}", dialect.title)).unwrap_or_default();
        bail!(
            "{:?} is no diagnostic's code and no run-time error{within}; `bas2rs explain` lists them",
            arguments.code.join(" ")
        );
    }
    console::print(text).map(|()| ExitCode::SUCCESS)
}
