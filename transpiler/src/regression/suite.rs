//! Decides what is translated together, and gets a binary for each scenario.

use crate::cache::{Built, Cache};
use crate::coverage::{Counts, Coverage};
use crate::inputs::{self, Flags, TestFlags};
use crate::lower::Probes;
use crate::translate::{self, Checked, Options, ProbedFile, Report, Source};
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
    scenarios: Vec<Scenario>,
    seconds: u64,
}

/// What the programs are translated for, apart from being compared with their scenarios.
#[derive(Debug, Clone, Copy)]
pub struct Purpose {
    pub is_blessing: bool,
    pub probes: Probes,
}

pub struct Case {
    pub program: PathBuf,
    pub scenario: Scenario,
    pub binary: Built,
    pub seconds: u64,
    pub is_counted: bool,
}

/// A suite that is ready to run.
pub struct BuiltSuite {
    pub cases: Vec<Case>,
    /// All that were translated with it, if they have probes.
    pub files: Vec<ProbedFile>,
    /// Its main programs, if they are built to be explored.
    pub explorable: Vec<Explorable>,
}

pub struct Explorable {
    pub path: PathBuf,
    pub binary: Built,
    pub scenarios: Vec<Scenario>,
    pub seconds: u64,
}

/// The programs that have errors, with the reports that say so. One that crashed bas2rs has none.
pub type Rejected = BTreeMap<PathBuf, Option<Report>>;

#[derive(Default)]
pub struct Found {
    pub suites: Vec<Suite>,
    pub untested: usize,
    pub orphans: Vec<PathBuf>,
}

pub fn suites(programs: &[PathBuf], given: &TestFlags, purpose: Purpose) -> Result<Found> {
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
            if scenarios.is_empty() && !purpose.is_blessing {
                found.untested += 1;
                if purpose.probes == Probes::None {
                    continue;
                }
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
    pub fn build(
        &self,
        cache: &Cache,
        given: &Flags,
        others: &[PathBuf],
        purpose: Purpose,
    ) -> Result<BuiltSuite> {
        let is_explored = purpose.probes == Probes::Comparisons && !self.allows_system();
        let probes = if is_explored { purpose.probes } else { purpose.probes.min(Probes::Statements) };
        let given = Flags { lib: given.lib || is_explored, ..*given };
        let (checked, rejected) = self.check(&given, others, probes)?;
        let is_counted = purpose.probes != Probes::None;
        let files = if is_counted { checked.probed_files() } else { Vec::new() };
        let generated = checked.generate().context("internal error")?;

        let name = |path: &Path| {
            let program = generated.programs.iter().find(|program| program.source == path);
            program.map(|program| program.binary.as_str())
        };
        let running =
            self.members.iter().filter(|member| !member.scenarios.is_empty() || purpose.is_blessing);
        let explored = self.members.iter().filter(|_| is_explored);
        let wanted: BTreeSet<&str> =
            running.clone().chain(explored.clone()).filter_map(|member| name(&member.path)).collect();
        let binaries = cache.binaries(&generated, &Vec::from_iter(wanted), || ())?;

        let mut cases = Vec::new();
        for Member { path, scenarios, seconds } in running {
            let binary = match (name(path), rejected.get(path)) {
                (Some(name), _) => {
                    binaries[name].clone().map_err(|why| format!("its Rust does not build:\n{why}"))
                }
                (None, Some(report)) => Err(format!("it does not translate:\n{}", errors(report.as_ref()))),
                (None, None) if scenarios.is_empty() => continue,
                (None, None) => Err(format!("{} holds no main program", path.display())),
            };
            let first = scenarios.is_empty().then(|| Scenario(path.with_extension("")));
            let case = |scenario| Case {
                program: path.clone(),
                scenario,
                binary: binary.clone(),
                seconds: *seconds,
                is_counted,
            };
            cases.extend(scenarios.iter().cloned().chain(first).map(case));
        }

        let explorable = |Member { path, scenarios, seconds }: &Member| {
            let binary = binaries[name(path)?].clone();
            Some(Explorable { path: path.clone(), binary, scenarios: scenarios.clone(), seconds: *seconds })
        };
        Ok(BuiltSuite { cases, files, explorable: explored.filter_map(explorable).collect() })
    }

    /// Such programs are not explored: even replaying a made-up reply could hand it to the shell.
    pub fn allows_system(&self) -> bool {
        self.flags.flags.allow_system
    }

    pub fn programs(&self) -> impl Iterator<Item = &Path> {
        self.members.iter().map(|member| member.path.as_path())
    }

    /// Adds its own programs, and those that they call or chain to.
    pub fn add_to(&self, coverage: &mut Coverage, files: &[ProbedFile], counts: &Counts) {
        let mut reached = BTreeSet::<usize>::new();
        for member in &self.members {
            match files.iter().find(|file| file.path == member.path) {
                Some(file) => reached.extend(&file.reaches),
                None => coverage.add_blocked(&member.path),
            }
        }
        for file in reached {
            coverage.add(&files[file], counts);
        }
    }

    /// Leaves out the programs with errors, so that they do not keep the others from being tested.
    pub fn check(&self, given: &Flags, others: &[PathBuf], probes: Probes) -> Result<(Checked, Rejected)> {
        let mut paths: Vec<PathBuf> = self.members.iter().map(|member| member.path.clone()).collect();
        paths.extend(inputs::programs_in(&self.folder)?.into_iter().chain(self.flags.with.clone()));
        let options = Options { dialect: given.dialect, probes, ..self.flags.flags.options() };
        let mut rejected = Rejected::new();
        let mut sought = BTreeSet::new();
        loop {
            let usable = inputs::programs(&paths)?.into_iter().filter(|path| !rejected.contains_key(path));
            let sources = usable.map(|path| inputs::read(&path, given)).collect::<Result<Vec<Source>>>()?;
            let (checked, fatal) =
                translate::surviving(&sources, |sources| translate::check(sources, options));
            rejected.extend(fatal.into_iter().map(|path| (path, None)));
            let known = paths.len();
            let missing = checked.reports.iter().flat_map(|report| &report.missing);
            for name in missing.filter(|name| sought.insert((*name).clone())) {
                let is_it =
                    |path: &&PathBuf| path.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case(name));
                paths.extend(
                    inputs::file_named(&self.folder, name).or_else(|| others.iter().find(is_it).cloned()),
                );
            }
            if paths.len() > known {
                continue;
            }
            if !checked.has_errors() {
                return Ok((checked, rejected));
            }
            let faulty = checked.reports.into_iter().filter(Report::has_errors);
            rejected.extend(faulty.map(|report| (report.path.clone(), Some(report))));
        }
    }
}

fn errors(report: Option<&Report>) -> String {
    let Some(report) = report else { return translate::OUR_FAULT.to_owned() };
    let errors = report.located_diagnostics().filter(|(.., diagnostic)| diagnostic.is_error());
    errors
        .map(|(path, text, error)| error.render(&path.to_string_lossy(), text, false))
        .collect::<Vec<String>>()
        .join("\n")
}
