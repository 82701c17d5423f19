//! `test --explore`: has programs search for replies that run new rows, and keeps the best as scenarios.
//!
//! The search itself is in the runtime's `explore`, and runs in the program's own process.

mod brief;
mod process;

pub use basic_runtime::explore::Budget;

use crate::coverage::Counts;
use crate::regression::{self, Draft, Explorable, Tested};
use crate::translate::ProbedFile;
use anyhow::{Result, anyhow};
use bas2rs_templates::scenario::Scenario;
use basic_runtime::explore::{Input, News};
use brief::Rows;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// The search of one suite.
pub struct Expedition<'a> {
    rows: Rows<'a>,
    budget: Budget,
    seed: u64,
}

/// What the search of one program has brought.
#[derive(Default)]
pub struct Explored {
    pub runs: u64,
    pub errors: Vec<FoundError>,
    /// Why scenarios that the search proposed could not be recorded.
    pub refusals: Vec<String>,
    finds: Vec<Find>,
}

pub struct FoundError {
    /// The one that was started.
    pub program: PathBuf,
    /// The file and its row.
    pub place: Option<(PathBuf, usize)>,
    pub message: String,
    input: Input,
}

struct Find {
    draft: Draft,
    tested: Tested,
    /// Those that no earlier scenario runs.
    rows: BTreeSet<usize>,
}

impl FoundError {
    /// What to start, and the lines to type.
    pub fn way_there(&self) -> String {
        let settings: String = self.input.settings.iter().map(|setting| format!("{setting}, ")).collect();
        let replies: String = self.input.replies.iter().map(|reply| format!(" {reply:?}")).collect();
        let input = if replies.is_empty() { "no input" } else { "the input" };
        format!("from {} with {settings}{input}{replies}", self.program.display())
    }
}

impl Explored {
    pub fn new_rows(&self) -> usize {
        self.finds.iter().flat_map(|find| &find.rows).collect::<BTreeSet<&usize>>().len()
    }
}

impl<'a> Expedition<'a> {
    /// `counts` are those of the scenarios that there are.
    pub fn new(files: &'a [ProbedFile], counts: &Counts, budget: Budget, seed: u64) -> Self {
        Self { rows: Rows::new(files, counts), budget, seed }
    }

    /// `on_progress` is told of the runs so far, and of the new rows.
    pub fn explore(&self, program: &Explorable, on_progress: impl Fn(u64, usize)) -> Result<Explored> {
        let binary = program.binary.as_ref().map_err(|why| anyhow!("its Rust does not build:\n{why}"))?;
        let model = model_among(&program.scenarios);
        let brief = self.rows.brief(program, self.budget, self.seed)?;

        let (mut explored, mut inputs) = (Explored::default(), Vec::new());
        process::search(binary, &Draft::new(model)?.scenario, &brief, |news| match news {
            News::Progress { runs, rows } => {
                explored.runs = runs;
                on_progress(runs, rows);
            }
            News::Scenario(input) => inputs.push(input),
            News::Error { statement, message, input } => {
                let place = self.rows.place(statement);
                explored.errors.push(FoundError { program: program.path.clone(), place, message, input });
            }
        })?;

        // What counts is what the program does as a process, as it will in every later test.
        for input in inputs {
            let draft = Draft::new(model)?;
            draft.add_lines("stdin", &input.replies)?;
            draft.add_lines("env", &input.settings)?;

            let tested = draft.record(&program.path, binary, program.seconds, true);
            match tested.failure() {
                Some(why) => explored.refusals.push(why.to_owned()),
                None => {
                    explored.finds.push(Find { rows: self.rows.wanted_among(&tested.counts), draft, tested })
                }
            }
        }
        Ok(explored)
    }

    /// Writes the scenarios that run a row which no other does. Gives the results of each program's.
    pub fn keep(&self, all: &mut [(&Explorable, Explored)]) -> Result<Vec<Vec<Tested>>> {
        // A program that others start should rather be run through them, as they may prepare its files.
        let mut order: Vec<usize> = (0..all.len()).collect();
        order.sort_by_cached_key(|&index| std::cmp::Reverse(self.rows.callers_of(&all[index].0.path)));
        for program in order {
            for index in (0..all[program].1.finds.len()).rev() {
                let find = all[program].1.finds.remove(index);
                let others = all.iter().flat_map(|(_, explored)| &explored.finds);
                if find.rows.iter().any(|row| others.clone().all(|other| !other.rows.contains(row))) {
                    all[program].1.finds.insert(index, find);
                }
            }
        }

        let keep_all = |(program, explored): &mut (&Explorable, Explored)| {
            let keep = |Find { draft, tested, .. }| {
                let scenario = unused_name(&program.path);
                draft.keep_as(&scenario)?;
                Ok(Tested { name: scenario.0.display().to_string(), ..tested })
            };
            explored.finds.drain(..).map(keep).collect()
        };
        all.iter_mut().map(keep_all).collect()
    }
}

/// The scenario whose files, arguments and settings every run gets: the first that has files or arguments.
fn model_among(scenarios: &[Scenario]) -> Option<&Scenario> {
    scenarios.iter().find(|scenario| ["before", "args"].iter().any(|ending| scenario.part(ending).exists()))
}

fn unused_name(program: &Path) -> Scenario {
    let mut number = 0;
    loop {
        number += 1;
        let scenario = Scenario(program.with_extension(format!("explored-{number}")));
        if !regression::exists(&scenario) {
            return scenario;
        }
    }
}
