//! Lets a person run a program in the world of a scenario, and makes that run a scenario.

use super::{Draft, Tested};
use anyhow::{Context, Result};
use bas2rs_templates::scenario::{Scenario, read_if_there};
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitStatus;

/// What the runtime's `record` feature reads: the file for the typed lines, the user's data folder, and `.before`.
const TYPED: &str = "BASIC_RECORD_TYPED";
const ORIGINALS: &str = "BASIC_RECORD_ORIGINALS";
const BEFORE: &str = "BASIC_RECORD_BEFORE";
/// It says what the other files of a data folder are, and no program names it.
const CATALOG: &str = ".basic-catalog";
/// A scenario keeps these, if the person has set them.
const SETTINGS: [&str; 4] = ["BASIC_NOW", "BASIC_SEED", "BASIC_USER", "BASIC_PORT"];

pub struct Recording(Draft);

impl Recording {
    pub fn new(arguments: &[OsString]) -> Result<Self> {
        let as_line = |argument: &OsString| {
            let line = argument.to_str().filter(|text| !text.contains(['\n', '\r']));
            line.map(str::to_owned)
                .with_context(|| format!("a scenario cannot hold the argument {argument:?}"))
        };
        let setting = |name: &&str| {
            let value = std::env::var(name).ok().filter(|value| !value.is_empty())?;
            Some(format!("{name}={value}"))
        };

        let draft = Draft::new(None)?;
        draft.add_lines("args", &arguments.iter().map(as_line).collect::<Result<Vec<String>>>()?)?;
        draft.add_lines("env", &Vec::from_iter(SETTINGS.iter().filter_map(setting)))?;
        Ok(Self(draft))
    }

    /// Runs the program on this process's terminal. The user's files are only read.
    pub fn play(&self, binary: &Path) -> Result<ExitStatus> {
        let scenario = &self.0.scenario;
        let originals = std::env::var_os("BASIC_DATA_DIR").filter(|folder| !folder.is_empty());
        let originals = std::path::absolute(originals.map_or(".".into(), PathBuf::from))?;
        if let Some(catalog) = read_if_there(&originals.join(CATALOG))? {
            fs::create_dir(scenario.part("before"))?;
            fs::write(scenario.part("before").join(CATALOG), catalog)?;
        }

        let scratch = tempfile::Builder::new().prefix("bas2rs-record-").tempdir()?;
        let mut program = crate::cache::command(binary);
        scenario.set_up(&mut program, &scratch.path().join("data"))?;
        program
            .env(TYPED, scenario.part("stdin"))
            .env(ORIGINALS, originals)
            .env(BEFORE, scenario.part("before"));
        program.status().with_context(|| format!("cannot start {}", binary.display()))
    }

    /// Replays what was typed, to get the output as `test` will see it. The input is kept even if that fails.
    pub fn keep_as(
        &self,
        program: &Path,
        scenario: &Scenario,
        binary: &Path,
        seconds: u64,
    ) -> Result<Tested> {
        let tested = self.0.record(program, binary, seconds, false);
        self.0.keep_as(scenario)?;
        Ok(tested)
    }
}
