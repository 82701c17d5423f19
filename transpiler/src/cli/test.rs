//! `bas2rs test`.

use super::console::{self, BAD, GOOD, counted};
use super::{cores, explore};
use crate::cache::{Cache, Profile};
use crate::coverage::{self, Counts, Coverage};
use crate::explore::FoundError;
use crate::inputs::{self, Flags, TestFlags};
use crate::lower::Probes;
use crate::regression::{self, Case, Found, Purpose, Tested, Verdict};
use crate::review::{self, Evidence, Review};
use anyhow::{Context, Result};
use clap::{Args, ValueHint};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

pub const LAYOUT: &str = "\
A scenario of prog.bas is the files prog.* or prog.NAME.*, of which only .stdout is needed:
  .stdout   what it must print            .stdin    what it reads
  .status   its exit status, if not 0     .args     its arguments, one to a line
  .stderr   lines that stderr must hold   .env      NAME=VALUE lines
  .after/   files that it must leave      .before/  files that it finds
Flags can be kept in prog.flags, or for a whole folder in bas2rs.flags.

Examples:
  bas2rs test listings/ --bless
  bas2rs test listings/ --junit tests.xml
  bas2rs test listings/ --coverage report/ --min-coverage 80
  bas2rs test listings/ --explore 10";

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
    /// Count the rows that run, and write lcov.info and index.html into this folder
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    coverage: Option<PathBuf>,
    /// Fail if the scenarios run less than this share of the rows that can run
    #[arg(long, value_name = "PERCENT", value_parser = percentage)]
    min_coverage: Option<f64>,
    #[command(flatten)]
    exploring: explore::Arguments,
    /// Build with optimization, for programs that compute for long
    #[arg(long)]
    release: bool,
    #[command(flatten)]
    flags: TestFlags,
}

fn percentage(text: &str) -> Result<f64, &'static str> {
    let number = text.strip_suffix('%').unwrap_or(text).parse().ok();
    number.filter(|number| (0.0..=100.0).contains(number)).ok_or("it must be a number from 0 to 100")
}

impl Arguments {
    fn purpose(&self) -> Purpose {
        let probes = if self.exploring.budget().is_some() {
            Probes::Comparisons
        } else if self.coverage.is_some() || self.min_coverage.is_some() {
            Probes::Statements
        } else {
            Probes::None
        };
        Purpose { is_blessing: self.bless, probes }
    }

    fn profile(&self) -> Profile {
        match (self.release, self.exploring.budget()) {
            (true, _) => Profile::Release,
            (false, Some(_)) => Profile::Exploring,
            (false, None) => Profile::Debug,
        }
    }
}

/// What all the suites come to.
#[derive(Default)]
struct Totals {
    results: Vec<Tested>,
    coverage: Coverage,
    errors: Vec<FoundError>,
    untested: usize,
}

impl Totals {
    /// Shows them too, and adds their counts to those of their suite.
    fn add(&mut self, results: Vec<Tested>, counts: &mut Counts) -> Result<()> {
        for result in results {
            show(&result)?;
            counts.add(&result.counts);
            self.results.push(result);
        }
        Ok(())
    }
}

pub fn execute(arguments: &Arguments) -> Result<ExitCode> {
    let (programs, purpose) = (inputs::programs(&arguments.paths)?, arguments.purpose());
    let found = regression::suites(&programs, &arguments.flags, purpose)?;
    if arguments.paths.iter().any(|path| path.is_dir()) {
        for path in &found.orphans {
            console::warning(format_args!("{} has no program", path.display()));
        }
    }

    arguments.coverage.as_deref().map_or(Ok(()), review::check_folder)?;
    let Totals { results, coverage, errors, untested } = test_all(arguments, &programs, &found)?;
    explore::show_errors(&errors)?;
    if let Some(path) = &arguments.junit {
        write(path, &regression::junit(&results))?;
    }
    if let Some(folder) = &arguments.coverage {
        write(&folder.join("lcov.info"), &coverage::lcov(&coverage))?;
        let evidence = Evidence { coverage: &coverage, results: &results, errors: &errors };
        write_pages(folder, arguments, &programs, &found, &evidence)?;
    }
    if coverage.files().next().is_some() {
        console::print(format_args!("\n{}", coverage::table(&coverage)))?;
    }
    if let Some(folder) = &arguments.coverage {
        console::print(format_args!("\nThe report is {}", folder.join(review::INDEX).display()))?;
    }
    let all_pass = show_totals(&results, untested)?;
    let is_enough = arguments.min_coverage.is_none_or(|least| reaches(&coverage, least));
    Ok(super::status(all_pass && is_enough))
}

fn test_all(arguments: &Arguments, programs: &[PathBuf], found: &Found) -> Result<Totals> {
    let (cache, purpose) = (Cache::open(arguments.profile())?, arguments.purpose());
    let mut totals = Totals { untested: found.untested, ..Totals::default() };
    for (suite, number) in found.suites.iter().zip(1..) {
        let task = format!("[{number}/{}] building {}", found.suites.len(), suite.folder.display());
        let progress = console::progress(task);
        let built = suite.build(&cache, &arguments.flags.flags, programs, purpose)?;
        drop(progress);

        let mut counts = Counts::default();
        totals.add(run_all(&built.cases, arguments.bless), &mut counts)?;

        let additions = arguments.exploring.explore(suite, &built, &counts)?;
        totals.add(additions.results, &mut counts)?;
        totals.errors.extend(additions.errors);
        totals.untested = totals.untested.saturating_sub(additions.newly_tested);

        if purpose.probes != Probes::None {
            suite.add_to(&mut totals.coverage, &built.files, &counts);
        }
    }
    Ok(totals)
}

/// The pages show the Rust that `--out` writes, so the programs are translated again, without probes.
fn write_pages(
    folder: &Path,
    arguments: &Arguments,
    programs: &[PathBuf],
    found: &Found,
    evidence: &Evidence,
) -> Result<()> {
    let _progress = console::progress(format!("writing {}", folder.display()));
    let flags = Flags { keep_basic: true, ..arguments.flags.flags };
    let mut review = Review::default();
    for suite in &found.suites {
        let (checked, rejected) = suite.check(&flags, programs, Probes::None)?;
        review.add(checked, &rejected, &Vec::from_iter(suite.programs()))?;
    }
    review.write(folder, evidence)
}

fn write(path: &Path, text: &str) -> Result<()> {
    std::fs::create_dir_all(inputs::folder_of(path))
        .and_then(|()| std::fs::write(path, text))
        .with_context(|| format!("cannot write {}", path.display()))
}

/// Gives whether there were scenarios, and none failed.
fn show_totals(results: &[Tested], untested: usize) -> Result<bool> {
    if results.is_empty() {
        console::error(match untested {
            0 => "nothing to test: no main program was found".to_owned(),
            count => format!(
                "nothing to test: {} found, but no .stdout file; record them with --bless",
                counted(count, "program")
            ),
        });
        return Ok(false);
    }

    let failed = results.iter().filter_map(Tested::failure).count();
    let blessed = results.iter().filter(|result| matches!(result.verdict, Verdict::Blessed(_))).count();
    let mut totals = format!("\n{} passed, {failed} failed", results.len() - failed - blessed);
    totals.extend((blessed > 0).then(|| format!(", {blessed} recorded")));
    totals.extend((untested > 0).then(|| format!("; {} without a scenario", counted(untested, "program"))));
    console::print(totals).map(|()| failed == 0)
}

/// Says so if it does not.
fn reaches(coverage: &Coverage, least_percent: f64) -> bool {
    let total = coverage.total();
    let is_enough = total.percent().unwrap_or(0.0) >= least_percent;
    if !is_enough {
        let (run, rows) = (total.run, counted(total.can_run, "row"));
        console::error(format_args!(
            "the scenarios run {run} of {rows}, and --min-coverage asks for {least_percent}%"
        ));
    }
    is_enough
}

fn run_all(cases: &[Case], blessing: bool) -> Vec<Tested> {
    let progress = console::progress(String::new());
    cores::map(cases, |number, case| {
        progress.set_message(format!("[{number}/{}] running {}", cases.len(), case.scenario.0.display()));
        case.run(blessing)
    })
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
