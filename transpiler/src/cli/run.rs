//! `bas2rs run`.

use super::{console, record};
use crate::cache::{self, Cache, Profile};
use crate::inputs::Flags;
use anyhow::{Context, Result, anyhow};
use clap::{Args, ValueHint};
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::{Command, ExitCode};

#[derive(Args)]
#[group(skip)]
pub struct Arguments {
    /// The program to run, and any files or folders that it calls or chains to
    #[arg(required = true, value_name = "PROGRAM", value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    flags: Flags,
    /// Keep what you type and see as the scenario PROGRAM.NAME
    #[arg(long, value_name = "NAME", value_parser = record::name)]
    record: Option<String>,
    /// The program's own arguments
    #[arg(last = true, value_name = "ARG")]
    arguments: Vec<OsString>,
}

pub fn execute(arguments: &Arguments) -> Result<ExitCode> {
    let Some(checked) = super::check::accepted(&arguments.paths, &arguments.flags)? else {
        return Ok(ExitCode::FAILURE);
    };
    let mut generated = checked.generate().context("internal error")?;
    generated.features.extend(arguments.record.as_ref().map(|_| "record"));
    let Some(first) = generated.programs.first() else {
        console::error("there is no main program to run, only SUBs");
        return Ok(ExitCode::FAILURE);
    };
    let scenario =
        arguments.record.as_ref().map(|name| record::new_scenario(&first.source, name)).transpose()?;

    let mut progress = None;
    let on_build = || progress = Some(console::progress(format!("building {}", first.binary)));
    let binaries = Cache::open(Profile::Release)?.binaries(&generated, &[&first.binary], on_build)?;
    drop(progress);
    let binary =
        binaries[&first.binary].as_ref().map_err(|why| anyhow!("the Rust does not build:\n{why}"))?;

    if let Some(scenario) = &scenario {
        return record::record(&first.source, scenario, binary, &arguments.arguments);
    }
    hand_over(cache::command(binary).args(&arguments.arguments))
        .with_context(|| format!("cannot start {}", binary.display()))
}

/// The program takes this process's place, so signals reach it and its exit status is the caller's.
#[cfg(unix)]
fn hand_over(program: &mut Command) -> std::io::Result<ExitCode> {
    Err(std::os::unix::process::CommandExt::exec(program))
}

#[cfg(not(unix))]
fn hand_over(program: &mut Command) -> std::io::Result<ExitCode> {
    let code = program.status()?.code().and_then(|code| u8::try_from(code).ok());
    Ok(code.map_or(ExitCode::FAILURE, ExitCode::from))
}
