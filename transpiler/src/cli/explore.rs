//! `bas2rs test --explore`: its flags, and what it shows.

use super::console::{self, BAD, counted};
use super::cores;
use crate::codegen::printable;
use crate::coverage::Counts;
use crate::explore::{Budget, Expedition, Explored, FoundError};
use crate::regression::{BuiltSuite, Explorable, Suite, Tested, Verdict};
use anyhow::Result;
use clap::Args;
use std::time::Duration;

#[derive(Args)]
#[group(skip)]
pub struct Arguments {
    /// Search this long for each program, and record scenarios that run rows which no other runs
    #[arg(long, value_name = "SECONDS", value_parser = seconds, group = "exploring", conflicts_with = "allow_system")]
    explore: Option<Duration>,
    /// Explore by this many runs of each program in place of a time, which finds the same each time
    #[arg(long, value_name = "RUNS", value_parser = clap::value_parser!(u64).range(1..))]
    #[arg(group = "exploring", conflicts_with = "allow_system")]
    explore_runs: Option<u64>,
    /// The seed of the search's choices [default: 1]
    #[arg(long, value_name = "N", requires = "exploring")]
    explore_seed: Option<u64>,
}

/// What exploring has added to the tests.
#[derive(Default)]
pub struct Additions {
    pub results: Vec<Tested>,
    /// How many programs have got their first scenario.
    pub newly_tested: usize,
    pub errors: Vec<FoundError>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=1e6).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("it must be a number of seconds, from 0.001 to a million")
}

impl Arguments {
    pub fn budget(&self) -> Option<Budget> {
        self.explore.map(Budget::Time).or(self.explore_runs.map(Budget::Runs))
    }

    /// `counts` are those of the suite's scenarios.
    pub fn explore(&self, suite: &Suite, built: &BuiltSuite, counts: &Counts) -> Result<Additions> {
        let Some(budget) = self.budget() else { return Ok(Additions::default()) };
        for path in suite.programs().filter(|_| suite.allows_system()) {
            console::warning(format_args!(
                "{} is not explored, since it is tested with --allow-system",
                path.display()
            ));
        }

        let expedition = Expedition::new(&built.files, counts, budget, self.explore_seed.unwrap_or(1));
        let mut additions = Additions::default();
        let mut all = Vec::new();
        for (program, explored) in built.explorable.iter().zip(search_all(&expedition, &built.explorable)) {
            match explored {
                Ok(explored) => all.push((program, explored)),
                Err(why) => additions.results.push(failure(program, &why)),
            }
        }

        let kept = expedition.keep(&mut all)?;
        for ((program, explored), results) in all.into_iter().zip(kept) {
            additions.newly_tested += usize::from(program.scenarios.is_empty() && !results.is_empty());
            additions.results.extend(results);
            additions.errors.extend(explored.errors);
        }
        Ok(additions)
    }
}

/// A line for each program that is done shows the progress in a log too.
fn search_all(expedition: &Expedition, programs: &[Explorable]) -> Vec<Result<Explored>> {
    let progress = console::progress(String::new());
    cores::map(programs, |number, program| {
        let (place, name) = (format!("[{number}/{}]", programs.len()), program.path.display());
        let explored = expedition.explore(program, |runs, rows| {
            progress.set_message(format!(
                "{place} exploring {name}: {} in {runs} runs",
                counted(rows, "new row")
            ));
        })?;

        progress.suspend(|| {
            let rows = counted(explored.new_rows(), "new row");
            console::say(format_args!("{place} explored {name}: {rows} in {} runs", explored.runs));
            if let Some(why) = explored.refusals.first() {
                let scenarios = counted(explored.refusals.len(), "scenario");
                console::warning(format_args!("{scenarios} of {name} could not be recorded: {why}"));
            }
        });
        Ok(explored)
    })
}

fn failure(program: &Explorable, why: &anyhow::Error) -> Tested {
    Tested {
        program: program.path.clone(),
        name: program.path.display().to_string(),
        verdict: Verdict::Failed(format!("it cannot be explored: {why:#}")),
        time: Duration::ZERO,
        counts: Counts::default(),
    }
}

pub fn show_errors(errors: &[FoundError]) -> Result<()> {
    if !errors.is_empty() {
        console::print(format_args!(
            "\nExploring found {BAD}{}{BAD:#}:",
            counted(errors.len(), "run-time error")
        ))?;
    }
    for error in errors {
        let place = match &error.place {
            Some((path, row)) => format!("{}:{row}", path.display()),
            None => error.program.display().to_string(),
        };
        console::print(format_args!("  {place}: {}\n    {}", printable(&error.message), error.way_there()))?;
    }
    Ok(())
}
