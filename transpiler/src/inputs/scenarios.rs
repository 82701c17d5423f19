//! Finds the scenarios that lie beside programs.

use super::{entries, is_program};
use crate::project::SCENARIO_PARTS;
use anyhow::Result;
use bas2rs_templates::scenario::Scenario;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct Scenarios {
    by_program: BTreeMap<PathBuf, BTreeSet<Scenario>>,
    /// Transcripts that belong to no program.
    pub orphans: Vec<PathBuf>,
}

impl Scenarios {
    pub fn of(&self, program: &Path) -> Vec<Scenario> {
        self.by_program.get(program).into_iter().flatten().cloned().collect()
    }
}

/// `named` are programs of that folder too, whatever their endings.
pub fn scenarios_in(folder: &Path, named: &[&PathBuf]) -> Result<Scenarios> {
    let stem = |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let entries = entries(folder)?;
    let programs = entries.iter().filter(|path| is_program(path)).chain(named.iter().copied());
    let programs: Vec<(String, &PathBuf)> = programs.map(|path| (stem(path), path)).collect();
    let mut found = Scenarios::default();
    for part in &entries {
        let Some(ending) = part.extension().filter(|own| SCENARIO_PARTS.iter().any(|known| own == known))
        else {
            continue;
        };
        // `a.b.stdout` is a scenario of `a.bas` only if there is no `a.b.bas`.
        let name = stem(part);
        let cuts = name.rmatch_indices('.').map(|(dot, _)| &name[..dot]);
        let owner = [&name[..]].into_iter().chain(cuts).find_map(|wanted| {
            let exact = programs.iter().rfind(|(stem, _)| stem == wanted);
            exact.or_else(|| programs.iter().rfind(|(stem, _)| stem.eq_ignore_ascii_case(wanted)))
        });
        match owner {
            Some(&(_, program)) => {
                found
                    .by_program
                    .entry(program.clone())
                    .or_default()
                    .insert(Scenario(part.with_extension("")));
            }
            None if ending == "stdout" => found.orphans.push(part.clone()),
            None => {}
        }
    }
    Ok(found)
}
