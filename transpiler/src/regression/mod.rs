//! Regression runs: translates, builds and runs programs against their scenarios.

mod bless;
mod diff;
mod draft;
mod junit;
mod recording;
mod suite;

pub use draft::{Draft, exists};
pub use junit::junit;
pub use recording::Recording;
pub use suite::{BuiltSuite, Case, Explorable, Found, Purpose, Rejected, Suite, suites};

use crate::coverage::{COUNTS_FILE, Counts};
use anyhow::Result;
use std::path::PathBuf;
use std::time::{Duration, Instant};

pub enum Verdict {
    Passed,
    /// With the exit status that was recorded.
    Blessed(i32),
    Failed(String),
}

pub struct Tested {
    pub program: PathBuf,
    pub name: String,
    pub verdict: Verdict,
    pub time: Duration,
    /// Empty, unless the program has probes and came to an end.
    pub counts: Counts,
}

impl Tested {
    pub fn failure(&self) -> Option<&str> {
        if let Verdict::Failed(why) = &self.verdict { Some(why) } else { None }
    }
}

impl Case {
    pub fn run(&self, blessing: bool) -> Tested {
        let (started, mut counts) = (Instant::now(), Counts::default());
        let verdict =
            self.verdict(blessing, &mut counts).unwrap_or_else(|error| Verdict::Failed(format!("{error:#}")));
        let name = self.scenario.0.display().to_string();
        Tested { program: self.program.clone(), name, verdict, time: started.elapsed(), counts }
    }

    fn verdict(&self, blessing: bool, counts: &mut Counts) -> Result<Verdict> {
        let mut program = match &self.binary {
            Ok(binary) => crate::cache::command(binary),
            Err(why) => return Ok(Verdict::Failed(why.clone())),
        };
        let scratch = tempfile::Builder::new().prefix("bas2rs-test-").tempdir()?;
        let counts_file =
            self.is_counted.then(|| std::path::absolute(scratch.path().join("counts"))).transpose()?;
        program.envs(counts_file.iter().map(|path| (COUNTS_FILE, path)));

        let outcome = self.scenario.run(program, scratch.path(), Duration::from_secs(self.seconds))?;
        if let Some(path) = &counts_file {
            *counts = Counts::read(path)?;
        }

        if blessing && bless::record(&self.scenario, &outcome)? {
            return Ok(Verdict::Blessed(outcome.status));
        }
        let mismatches = self.scenario.compare(&outcome)?;
        Ok(if mismatches.is_empty() {
            Verdict::Passed
        } else {
            Verdict::Failed(diff::explain(&mismatches, &outcome.stderr))
        })
    }
}
