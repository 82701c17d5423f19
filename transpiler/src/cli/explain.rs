//! `bas2rs explain`.

use super::console;
use crate::diagnostic::Code;
use crate::dialect::{self, Dialect};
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

/// The number if it has one, the original's text, and our advice.
type RunTimeError = (Option<u16>, &'static str, &'static str);

fn errors_of(dialect: &Dialect) -> &'static [RunTimeError] {
    match dialect.semantics.feature {
        "b1700" => basic_runtime::b1700::ERRORS,
        "iris" => basic_runtime::iris::ERRORS,
        "microsoft" => basic_runtime::microsoft::ERRORS,
        "multics" => basic_runtime::multics::ERRORS,
        "os3" => basic_runtime::os3::ERRORS,
        _ => &[],
    }
}

/// OS/3 wrote its numbers as in BA059.
fn number_in(wanted: &str) -> Result<u16, std::num::ParseIntError> {
    wanted.trim_start_matches("error").trim_start_matches("ba").trim_start_matches([' ', '#']).parse()
}

pub fn execute(arguments: &Arguments) -> Result<ExitCode> {
    let wanted = arguments.code.join(" ").trim().to_lowercase();
    let dialects =
        dialect::ALL.into_iter().filter(|&dialect| arguments.dialect.is_none_or(|only| only == dialect));
    let errors = dialects.flat_map(|dialect| errors_of(dialect).iter().map(move |error| (dialect, error)));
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
