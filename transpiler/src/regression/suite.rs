//! Decides what is translated together, and gets a binary for each scenario.

use crate::cache::{Built, Cache};
use crate::inputs::{self, Flags, TestFlags};
use crate::translate::{self, Checked, Options, Report, Source};
use anyhow::{Context, Result};
use bas2rs_templates::scenario::Scenario;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// The programs to test that share a folder, and the flags that hold for a whole project.
pub struct Suite {
    pub folder: PathBuf,
    flags: TestFlags,
    members: Vec<Member>,
}

struct Member {
    path: PathBuf,
    /// None yet, for a program that is about to be blessed.
    scenarios: Vec<Scenario>,
    seconds: u64,
}

pub struct Case {
    pub scenario: Scenario,
    pub binary: Built,
    pub seconds: u64,
}

#[derive(Default)]
pub struct Found {
    pub suites: Vec<Suite>,
    pub untested: usize,
    pub orphans: Vec<PathBuf>,
}

pub fn suites(programs: &[PathBuf], given: &TestFlags, blessing: bool) -> Result<Found> {
    let mut folders: BTreeMap<&Path, Vec<&PathBuf>> = BTreeMap::new();
    programs.iter().for_each(|path| folders.entry(inputs::folder_of(path)).or_default().push(path));
    let mut found = Found::default();
    for (folder, programs) in folders {
        let mut scenarios = inputs::scenarios_in(folder, &programs)?;
        found.orphans.append(&mut scenarios.orphans);
        let mut suites = BTreeMap::new();
        for path in programs {
            path.metadata().with_context(|| format!("cannot read {}", path.display()))?;
            let (scenarios, flags) = (scenarios.of(path), given.or(&TestFlags::beside(path)?));
            if scenarios.is_empty() && !blessing {
                found.untested += 1;
                continue;
            }
            let member = Member { path: path.clone(), scenarios, seconds: flags.seconds() };
            let suite = suites.entry((flags.flags.allow_system, flags.with.clone()));
            suite
                .or_insert(Suite { folder: folder.to_owned(), flags, members: Vec::new() })
                .members
                .push(member);
        }
        found.suites.extend(suites.into_values());
    }
    Ok(found)
}

impl Suite {
    /// `others` are all the programs that were found, among which a missing one is looked for.
    pub fn build(&self, cache: &Cache, given: &Flags, others: &[PathBuf]) -> Result<Vec<Case>> {
        let mut rejected = BTreeMap::new();
        let checked = self.check(given, others, &mut rejected)?;
        let generated = checked.generate().context("internal error")?;
        let name = |path: &Path| {
            generated
                .programs
                .iter()
                .find(|program| program.source == path)
                .map(|program| program.binary.as_str())
        };
        let wanted: Vec<&str> = self.members.iter().filter_map(|member| name(&member.path)).collect();
        let binaries = cache.binaries(&generated, &wanted, || ())?;
        let mut cases = Vec::new();
        for Member { path, scenarios, seconds } in &self.members {
            let binary = match (name(path), rejected.get(path)) {
                (Some(name), _) => {
                    binaries[name].clone().map_err(|why| format!("its Rust does not build:\n{why}"))
                }
                (None, Some(errors)) => Err(format!("it does not translate:\n{errors}")),
                (None, None) if scenarios.is_empty() => continue,
                (None, None) => Err(format!("{} holds no main program", path.display())),
            };
            let first = scenarios.is_empty().then(|| Scenario(path.with_extension("")));
            let case = |scenario| Case { scenario, binary: binary.clone(), seconds: *seconds };
            cases.extend(scenarios.iter().cloned().chain(first).map(case));
        }
        Ok(cases)
    }

    /// Leaves out the programs with errors, so that they do not keep the others from being tested.
    fn check(
        &self,
        given: &Flags,
        others: &[PathBuf],
        rejected: &mut BTreeMap<PathBuf, String>,
    ) -> Result<Checked> {
        let mut paths: Vec<PathBuf> = self.members.iter().map(|member| member.path.clone()).collect();
        paths.extend(inputs::programs_in(&self.folder)?.into_iter().chain(self.flags.with.clone()));
        let options = Options { dialect: given.dialect, ..self.flags.flags.options() };
        let mut sought = BTreeSet::new();
        loop {
            let usable = inputs::programs(&paths)?.into_iter().filter(|path| !rejected.contains_key(path));
            let sources = usable.map(|path| inputs::read(&path, given)).collect::<Result<Vec<Source>>>()?;
            let (checked, fatal) = translate::check_surviving(&sources, options);
            rejected.extend(fatal.into_iter().map(|path| (path, translate::OUR_FAULT.to_owned())));
            let known = paths.len();
            let missing = checked.reports.iter().flat_map(|report| &report.missing);
            for name in missing.filter(|name| sought.insert((*name).clone())) {
                let is_it =
                    |path: &&PathBuf| path.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case(name));
                paths.extend(others.iter().find(is_it).cloned());
            }
            if paths.len() > known {
                continue;
            }
            if !checked.has_errors() {
                return Ok(checked);
            }
            let faulty = checked.reports.iter().filter(|report| report.has_errors());
            rejected.extend(faulty.map(|report| (report.path.clone(), errors(report))));
        }
    }
}

fn errors(report: &Report) -> String {
    let errors = report.located_diagnostics().filter(|(.., diagnostic)| diagnostic.is_error());
    errors
        .map(|(path, text, error)| error.render(&path.to_string_lossy(), text, false))
        .collect::<Vec<String>>()
        .join("\n")
}
