//! `bas2rs PROGRAM... --out DIR`.

use super::console::{self, counted};
use crate::inputs::{self, Flags, TestFlags};
use crate::project::{self, Change, Files, Plan, Transcript};
use crate::translate::Generated;
use anyhow::{Context, Result, bail};
use clap::{Args, ValueHint};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

#[derive(Args)]
#[group(skip)]
pub struct Arguments {
    /// BASIC files, or folders of them
    #[arg(required = true, value_name = "PROGRAM", value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// The folder of the Cargo project to write
    #[arg(long, required = true, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: Option<PathBuf>,
    /// Write nothing, and fail if DIR is not what the programs translate to
    #[arg(long, conflicts_with = "force")]
    check: bool,
    /// Overwrite files that were edited by hand, or write into a folder that holds other things
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    flags: Flags,
}

pub fn execute(arguments: &Arguments) -> Result<ExitCode> {
    let folder = arguments.out.as_deref().context("name the project's folder with --out")?;
    let Some(checked) = super::check::accepted(&arguments.paths, &arguments.flags)? else {
        console::error("nothing was written, because of the errors above");
        return Ok(ExitCode::FAILURE);
    };
    let progress = console::progress("translating".to_owned());
    let generated = checked.generate().context("internal error")?;
    drop(progress);

    let transcripts = transcripts(&generated, &arguments.flags)?;
    let mut files = project::contents(&generated);
    files.extend(project::transcripts(&transcripts)?);
    let seeds: Files = generated
        .external
        .iter()
        .map(|(path, module)| (path.clone(), module.first_text.clone().into()))
        .collect();
    let mut plan = Plan::new(folder, &files, &seeds)?;

    if arguments.check {
        let is_complete = show_missing_routines(folder, &generated)?;
        return Ok(super::status(show_differences(folder, &plan) && is_complete));
    }
    if !plan.objections.is_empty() && !arguments.force {
        let (folder, objections) = (folder.display(), plan.objections.join("\n  "));
        bail!(
            "nothing was written to {folder}:\n  {objections}\nChoose another folder, or overwrite with --force."
        );
    }

    let progress = console::progress("formatting".to_owned());
    project::format(&mut plan.contents, folder);
    drop(progress);
    plan.apply()?;

    show_renamed_binaries(&generated);
    show_missing_routines(folder, &generated)?;
    for path in seeds.keys().filter(|&path| plan.changes.contains_key(path)) {
        let path = folder.join(path);
        console::say(format_args!(
            "{} is yours: supply the routines that are not BASIC there",
            path.display()
        ));
    }

    let done = match plan.changes.len() {
        0 => "up to date".to_owned(),
        changes => format!("{} changed", counted(changes, "file")),
    };
    let (programs, tests) =
        (counted(generated.programs.len(), "program"), counted(transcripts.len(), "test"));
    console::say(format_args!("{}: {programs}, {tests}, {done}", folder.display()));
    Ok(ExitCode::SUCCESS)
}

/// The scenarios that have been recorded, and that programs translated with `flags` can pass.
fn transcripts(generated: &Generated, flags: &Flags) -> Result<Vec<Transcript>> {
    let mut folders: BTreeMap<&Path, Vec<&PathBuf>> = BTreeMap::new();
    for program in &generated.programs {
        folders.entry(inputs::folder_of(&program.source)).or_default().push(&program.source);
    }
    // A program can be readable in a folder that cannot be listed.
    let listed = |(folder, programs): (_, Vec<_>)| {
        (folder, inputs::scenarios_in(folder, &programs).unwrap_or_default())
    };
    let folders: BTreeMap<&Path, _> = folders.into_iter().map(listed).collect();

    let mut transcripts = Vec::new();
    for program in &generated.programs {
        let own = TestFlags::beside(&program.source)?;
        let used = flags.or(&own.flags);
        let keeps_precision = own.flags.precision.is_none() || used.precision == own.flags.precision;
        let keeps_arithmetic = own.flags.arithmetic.is_none() || used.arithmetic == own.flags.arithmetic;
        let fits = keeps_precision && keeps_arithmetic && (flags.allow_system || !own.flags.allow_system);
        for scenario in folders[inputs::folder_of(&program.source)].of(&program.source) {
            if fits && scenario.part("stdout").is_file() {
                transcripts.push(Transcript {
                    binary: program.binary.clone(),
                    scenario,
                    seconds: own.seconds(),
                });
            } else {
                let why = if fits { "it has no .stdout file" } else { "it needs other flags" };
                console::warning(format_args!(
                    "{} is not among the project's tests: {why}",
                    scenario.0.display()
                ));
            }
        }
    }
    Ok(transcripts)
}

/// Gives whether there were none.
fn show_differences(folder: &Path, plan: &Plan) -> bool {
    if !folder.exists() {
        console::error(format_args!("{} does not exist", folder.display()));
        return false;
    }
    let describe = |(path, change): (&String, &Change)| match change {
        Change::Create => format!("\n  {path} is missing"),
        Change::Replace => format!("\n  {path} differs"),
        Change::Remove => format!("\n  {path} is left over"),
    };
    let objections = plan.objections.iter().map(|objection| format!("\n  {objection}"));
    let differences: String = plan.changes.iter().map(describe).chain(objections).collect();
    if !differences.is_empty() {
        console::error(format_args!(
            "{} is not what the programs translate to:{differences}",
            folder.display()
        ));
    }
    differences.is_empty()
}

fn show_renamed_binaries(generated: &Generated) {
    for program in &generated.programs {
        let usual = program.source.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
        if usual != program.binary {
            let (source, binary) = (program.source.display(), &program.binary);
            let why = "is taken, or is no name for a binary";
            console::warning(format_args!("{source} becomes the binary `{binary}`, since {usual:?} {why}"));
        }
    }
}

/// Gives whether there were none.
fn show_missing_routines(folder: &Path, generated: &Generated) -> Result<bool> {
    let mut is_complete = true;
    for (path, external) in &generated.external {
        let path = folder.join(path);
        let Ok(text) = std::fs::read_to_string(&path) else { continue };
        for routine in project::missing_routines(&text, external) {
            let (path, name, stand_in) = (path.display(), routine.name(), routine.stand_in_text()?);
            console::warning(format_args!(
                "{path} is yours, and lacks `{name}`, which the code now calls. The project builds once you add:\n\n{stand_in}"
            ));
            is_complete = false;
        }
    }
    Ok(is_complete)
}
