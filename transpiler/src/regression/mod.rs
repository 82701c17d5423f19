//! Regression runs: translates, builds and runs programs against their scenarios.

mod bless;
mod diff;
mod junit;
mod suite;

pub use junit::junit;
pub use suite::{Case, suites};

use anyhow::Result;
use std::time::{Duration, Instant};

pub enum Verdict {
    Passed,
    /// With the exit status that was recorded.
    Blessed(i32),
    Failed(String),
}

pub struct Tested {
    pub name: String,
    pub verdict: Verdict,
    pub time: Duration,
}

impl Tested {
    pub fn failure(&self) -> Option<&str> {
        if let Verdict::Failed(why) = &self.verdict { Some(why) } else { None }
    }
}

impl Case {
    pub fn run(&self, blessing: bool) -> Tested {
        let started = Instant::now();
        let verdict = self.verdict(blessing).unwrap_or_else(|error| Verdict::Failed(format!("{error:#}")));
        Tested { name: self.scenario.0.display().to_string(), verdict, time: started.elapsed() }
    }

    fn verdict(&self, blessing: bool) -> Result<Verdict> {
        let program = match &self.binary {
            Ok(binary) => crate::cache::command(binary),
            Err(why) => return Ok(Verdict::Failed(why.clone())),
        };
        let scratch = tempfile::Builder::new().prefix("bas2rs-test-").tempdir()?;
        let outcome = self.scenario.run(program, scratch.path(), Duration::from_secs(self.seconds))?;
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
