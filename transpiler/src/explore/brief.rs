//! What a program's search is told: the rows that are wanted, and the clues in the BASIC.

use crate::coverage::Counts;
use crate::lower::Clues;
use crate::regression::Explorable;
use crate::translate::{ProbedFile, Statement};
use anyhow::Result;
use basic_runtime::explore::{self, Brief, Budget};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// The rows of a suite's files.
pub struct Rows<'a> {
    files: &'a [ProbedFile],
    /// For each probe on a row that no scenario runs, that row. It is known by its first probe.
    wanted: BTreeMap<usize, usize>,
}

impl<'a> Rows<'a> {
    pub fn new(files: &'a [ProbedFile], counts: &Counts) -> Self {
        let mut wanted = BTreeMap::new();
        for file in files {
            let mut rows: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
            for statement in file.statements() {
                statement.row.into_iter().for_each(|row| rows.entry(row).or_default().push(statement.probe));
            }
            for probes in rows.values().filter(|probes| probes.iter().all(|&probe| counts.of(probe) == 0)) {
                wanted.extend(probes.iter().map(|&probe| (probe, probes[0])));
            }
        }
        Self { files, wanted }
    }

    pub fn wanted_among(&self, counts: &Counts) -> BTreeSet<usize> {
        counts.probes().filter_map(|probe| self.wanted.get(&probe).copied()).collect()
    }

    pub fn place(&self, probe: usize) -> Option<(PathBuf, usize)> {
        self.files.iter().find_map(|file| {
            let statement = file.statements().find(|statement| statement.probe == probe)?;
            Some((file.path.clone(), statement.row?))
        })
    }

    /// How many files may start this one.
    pub fn callers_of(&self, program: &Path) -> usize {
        let reaches =
            |file: &&ProbedFile| file.reaches.iter().any(|&other| self.files[other].path == program);
        self.files.iter().filter(reaches).count()
    }

    pub fn brief(&self, program: &Explorable, budget: Budget, seed: u64) -> Result<Brief> {
        let reached =
            self.files.iter().filter(|file| file.path == program.path).flat_map(|file| &file.reaches);
        let statements = reached.flat_map(|&file| self.files[file].statements()).filter(|it| it.can_run);
        let entry = |statement: &Statement| {
            let Clues { branches, fields, numbers, texts } = statement.clues.clone();
            let wanted_row = self.wanted.get(&statement.probe).copied();
            (statement.probe, explore::Statement { wanted_row, branches, fields, numbers, texts })
        };

        let examples =
            program.scenarios.iter().map(|scenario| scenario.lines("stdin")).collect::<Result<_, _>>()?;
        Ok(Brief { budget, seed, statements: statements.map(entry).collect(), examples })
    }
}
