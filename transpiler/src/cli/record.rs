//! `bas2rs run --record`.

use super::console::{self, GOOD};
use crate::inputs::TestFlags;
use crate::regression::{self, Recording, Verdict};
use anyhow::{Result, bail, ensure};
use bas2rs_templates::scenario::Scenario;
use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

pub fn name(text: &str) -> Result<String, &'static str> {
    let is_plain = !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "-_".contains(c));
    is_plain.then(|| text.to_owned()).ok_or("it must be letters, digits, - and _")
}

/// Checks, before anybody types, that the scenario can be written.
pub fn new_scenario(program: &Path, name: &str) -> Result<Scenario> {
    let scenario = Scenario(program.with_extension(name));
    let shown = scenario.0.display();
    ensure!(
        !regression::exists(&scenario),
        "the scenario {shown} exists; delete its files, or choose another name"
    );

    let trial = tempfile::tempfile_in(std::path::absolute(program)?.with_file_name(""));
    if let Err(error) = trial {
        bail!("cannot write the scenario {shown}: {error}");
    }
    Ok(scenario)
}

/// The exit status is the program's.
pub fn record(
    program: &Path,
    scenario: &Scenario,
    binary: &Path,
    arguments: &[OsString],
) -> Result<ExitCode> {
    let (recording, seconds) = (Recording::new(arguments)?, TestFlags::beside(program)?.seconds());
    let shown = scenario.0.display();
    console::say(format_args!("recording {shown}, with a fixed date and seed, and on copies of your files"));

    // Ctrl-C ends the program, and what has been typed is still kept.
    let is_over = std::sync::Arc::new(std::sync::atomic::AtomicBool::new(false));
    signal_hook::flag::register_conditional_default(signal_hook::consts::SIGINT, is_over.clone())?;
    let seen = recording.play(binary)?.code();
    is_over.store(true, std::sync::atomic::Ordering::SeqCst);

    let status = match recording.keep_as(program, scenario, binary, seconds)?.verdict {
        Verdict::Failed(why) => {
            console::error(format_args!("what you typed is kept for {shown}, but replaying it fails: {why}"));
            return Ok(ExitCode::FAILURE);
        }
        Verdict::Blessed(status) => status,
        Verdict::Passed => 0,
    };
    if let Some(seen) = seen.filter(|&seen| seen != status) {
        console::warning(format_args!(
            "the program ended with exit status {seen}, but its replay with {status}"
        ));
    }

    let ending = if status == 0 { String::new() } else { format!(", which ends with exit status {status}") };
    console::say(format_args!("{GOOD}recorded{GOOD:#} {shown}{ending}"));
    Ok(u8::try_from(status).map_or(ExitCode::FAILURE, ExitCode::from))
}
