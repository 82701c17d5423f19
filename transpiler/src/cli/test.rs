//! `bas2rs test`.

use super::console::{self, BAD, GOOD, counted};
use crate::cache::{Cache, Profile};
use crate::inputs::{self, TestFlags};
use crate::regression::{self, Case, Tested, Verdict};
use anyhow::{Context, Result};
use clap::{Args, ValueHint};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};

pub const LAYOUT: &str = "\
A scenario of prog.bas is the files prog.* or prog.NAME.*, of which only .stdout is needed:
  .stdout   what it must print            .stdin    what it reads
  .status   its exit status, if not 0     .args     its arguments, one to a line
  .stderr   lines that stderr must hold   .env      NAME=VALUE lines
  .after/   files that it must leave      .before/  files that it finds
Flags can be kept in prog.flags, or for a whole folder in bas2rs.flags.

Examples:
  bas2rs test listings/ --bless
  bas2rs test listings/ --junit tests.xml";

#[derive(Args)]
#[group(skip)]
pub struct Arguments {
    /// BASIC files, or folders of them
    #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// Record what the programs do as what is expected
    #[arg(long)]
    bless: bool,
    /// Write the results as JUnit XML too
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    junit: Option<PathBuf>,
    /// Build with optimization, for programs that compute for long
    #[arg(long)]
    release: bool,
    #[command(flatten)]
    flags: TestFlags,
}

pub fn execute(arguments: &Arguments) -> Result<ExitCode> {
    let programs = inputs::programs(&arguments.paths)?;
    let found = regression::suites(&programs, &arguments.flags, arguments.bless)?;
    if arguments.paths.iter().any(|path| path.is_dir()) {
        found
            .orphans
            .iter()
            .for_each(|path| console::warning(format_args!("{} has no program", path.display())));
    }
    let cache = Cache::open(if arguments.release { Profile::Release } else { Profile::Debug })?;
    let mut results = Vec::new();
    for (suite, number) in found.suites.iter().zip(1..) {
        let task = format!("[{number}/{}] building {}", found.suites.len(), suite.folder.display());
        let progress = console::progress(task);
        let cases = suite.build(&cache, &arguments.flags.flags, &programs)?;
        drop(progress);
        for result in run_all(&cases, arguments.bless) {
            show(&result)?;
            results.push(result);
        }
    }
    if let Some(path) = &arguments.junit {
        std::fs::create_dir_all(inputs::folder_of(path))
            .and_then(|()| std::fs::write(path, regression::junit(&results)))
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    if results.is_empty() {
        console::error(match found.untested {
            0 => "nothing to test: no main program was found".to_owned(),
            count => format!(
                "nothing to test: {} found, but no .stdout file; record them with --bless",
                counted(count, "program")
            ),
        });
        return Ok(ExitCode::FAILURE);
    }
    let failed = results.iter().filter_map(Tested::failure).count();
    let blessed = results.iter().filter(|result| matches!(result.verdict, Verdict::Blessed(_))).count();
    let mut totals = format!("\n{} passed, {failed} failed", results.len() - failed - blessed);
    totals.extend((blessed > 0).then(|| format!(", {blessed} recorded")));
    totals.extend(
        (found.untested > 0).then(|| format!("; {} without a scenario", counted(found.untested, "program"))),
    );
    console::print(totals).map(|()| super::status(failed == 0))
}

/// On every core, with the results in the order of the cases.
fn run_all(cases: &[Case], blessing: bool) -> Vec<Tested> {
    let (next, progress) = (AtomicUsize::new(0), console::progress(String::new()));
    let results = std::sync::Mutex::new(std::collections::BTreeMap::new());
    let work = || {
        while let index = next.fetch_add(1, Ordering::Relaxed)
            && let Some(case) = cases.get(index)
        {
            progress.set_message(format!(
                "[{}/{}] running {}",
                index + 1,
                cases.len(),
                case.scenario.0.display()
            ));
            let result = case.run(blessing);
            results.lock().unwrap_or_else(|poisoned| poisoned.into_inner()).insert(index, result);
        }
    };
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    std::thread::scope(|scope| (0..cores).for_each(|_| _ = scope.spawn(work)));
    results.into_inner().unwrap_or_else(|poisoned| poisoned.into_inner()).into_values().collect()
}

fn show(Tested { name, verdict, .. }: &Tested) -> Result<()> {
    console::print(match verdict {
        Verdict::Passed => format!("{GOOD}ok{GOOD:#}       {name}"),
        Verdict::Blessed(0) => format!("{GOOD}recorded{GOOD:#} {name}"),
        Verdict::Blessed(status) => {
            format!("{GOOD}recorded{GOOD:#} {name}, which ends with exit status {status}")
        }
        Verdict::Failed(why) => {
            format!("{BAD}FAILED{BAD:#}   {name}\n    {}", why.trim_end().replace('\n', "\n    "))
        }
    })
}
