//! A new scenario, which is made and tried in a folder of its own before it is put beside its program.

use super::{Case, Tested, Verdict};
use crate::project::SCENARIO_PARTS;
use anyhow::{Context, Result};
use bas2rs_templates::scenario::{Scenario, copy_files};
use std::path::Path;
use std::{fs, io};
use tempfile::TempDir;

pub struct Draft {
    pub scenario: Scenario,
    _folder: TempDir,
}

/// Whether any file of the scenario is there.
pub fn exists(scenario: &Scenario) -> bool {
    SCENARIO_PARTS.iter().any(|ending| scenario.part(ending).symlink_metadata().is_ok())
}

fn copy_parts(from: &Scenario, to: &Scenario, endings: &[&str]) -> io::Result<()> {
    for (original, copy) in endings.iter().map(|ending| (from.part(ending), to.part(ending))) {
        if original.is_dir() {
            copy_files(&original, &copy)?;
        } else if original.exists() {
            fs::write(copy, fs::read(original)?)?;
        }
    }
    Ok(())
}

impl Draft {
    /// It has the files, arguments and settings of `model`.
    pub fn new(model: Option<&Scenario>) -> Result<Self> {
        let folder = tempfile::Builder::new().prefix("bas2rs-draft-").tempdir()?;
        let scenario = Scenario(std::path::absolute(folder.path().join("draft"))?);
        if let Some(model) = model {
            copy_parts(model, &scenario, &["before", "args", "env"])
                .with_context(|| format!("cannot copy the scenario {}", model.0.display()))?;
        }
        Ok(Self { scenario, _folder: folder })
    }

    pub fn add_lines(&self, ending: &str, lines: &[String]) -> Result<()> {
        let all: String =
            self.scenario.lines(ending)?.iter().chain(lines).map(|line| format!("{line}\n")).collect();
        Ok(if lines.is_empty() { Ok(()) } else { fs::write(self.scenario.part(ending), all) }?)
    }

    /// Records what the binary does, and fails unless a second run does the same.
    pub fn record(&self, program: &Path, binary: &Path, seconds: u64, is_counted: bool) -> Tested {
        let case = Case {
            program: program.to_owned(),
            scenario: self.scenario.clone(),
            binary: Ok(binary.to_owned()),
            seconds,
            is_counted,
        };
        let first = case.run(true);
        if first.failure().is_some() {
            return first;
        }
        match case.run(false).verdict {
            Verdict::Failed(why) => {
                Tested { verdict: Verdict::Failed(format!("a second run is not the same: {why}")), ..first }
            }
            _ => first,
        }
    }

    pub fn keep_as(&self, scenario: &Scenario) -> Result<()> {
        copy_parts(&self.scenario, scenario, &SCENARIO_PARTS)
            .with_context(|| format!("cannot write the scenario {}", scenario.0.display()))
    }
}
