//! From checked programs to the Rust files of one project.

use super::chain_tables::ChainTables;
use super::parts::Part;
use super::{Checked, Report};
use crate::batch::Step;
use crate::codegen::{self, BatchStep, ForeignRoutine, Module, Namer, Start, Workspace, snake_case};
use crate::digraph::Digraph;
use crate::ir::{Op, RoutineKind, Unit, UnitId};
use crate::lower::Probes;
use crate::structure::{self, Structured};
use crate::{names, optimize};
use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsStr;
use std::path::PathBuf;

/// Cargo keeps these names for folders of its own, and the last is the library's.
const FORBIDDEN_BINARIES: [&str; 5] = ["build", "deps", "examples", "incremental", "programs"];

#[derive(Default)]
pub struct Generated {
    /// By their paths in the project.
    pub files: BTreeMap<String, String>,
    /// For each BASIC file, those of them that hold its code.
    pub files_of: BTreeMap<PathBuf, Vec<String>>,
    /// The user's own modules, by their paths.
    pub external: BTreeMap<String, External>,
    pub programs: Vec<Program>,
    pub has_library: bool,
    /// The Cargo features of the runtime that the code needs.
    pub features: BTreeSet<&'static str>,
}

/// A main program.
pub struct Program {
    pub source: PathBuf,
    pub binary: String,
    pub dialect: &'static str,
}

pub struct External {
    /// What it holds until the user changes it.
    pub first_text: String,
    pub routines: Vec<ForeignRoutine>,
}

impl Generated {
    fn add_file(&mut self, origin: &Report, path: String, text: String) {
        self.files_of.entry(origin.path.clone()).or_default().push(path.clone());
        self.files.insert(path, text);
    }
}

impl Checked {
    pub fn has_errors(&self) -> bool {
        self.reports.iter().any(Report::has_errors)
    }

    /// There must be no errors. An `Err` is a fault of ours.
    pub fn generate(mut self) -> syn::Result<Generated> {
        let mut generated = Generated::default();
        let chain_tables = ChainTables::of(&self);
        let modules = self.modules(&chain_tables);
        for part in &self.parts {
            generated.features.insert(self.reports[part.source].dialect.semantics.feature);
            generated.features.extend(part.mode.is_original.then_some("original"));
        }
        generated.features.extend(self.options.probes.feature());
        let units = self.structured_units(&mut generated.features);
        let workspace = Workspace::new(&modules, &units);

        // The BASIC name of each part's main program.
        let mut mains = vec![None; modules.len()];
        for Structured { unit, .. } in units.iter().filter(|structured| structured.unit.is_main) {
            mains[unit.file] = Some(unit.name.as_str());
        }

        let starts: Vec<Option<Start>> =
            (0..modules.len()).map(|part| self.start(part, &modules, &mains)).collect();
        for ((module, start), part) in modules.iter().zip(&starts).zip(&self.parts) {
            if let Some(name) = &module.library_name {
                let source = workspace.source_of(module, start.as_ref().filter(|_| self.is_library))?;
                generated.add_file(&self.reports[part.source], format!("src/{name}.rs"), source);
            }
        }

        let started = self.parts.iter().enumerate().filter(|&(index, _)| starts[index].is_some());
        for (index, binary) in
            binary_names(started.map(|(index, part)| (index, part.stem.as_str())).collect())
        {
            let (module, report) = (&modules[index], &self.reports[self.parts[index].source]);
            let source = match (&module.library_name, &starts[index]) {
                (Some(name), _) if self.options.probes == Probes::Comparisons => {
                    Start::explorer(module, name)?
                }
                (Some(name), _) if self.is_library => Start::binary_over_run_in(module, name)?,
                (Some(name), Some(start)) => start.binary(module, name)?,
                _ => workspace.source_of(module, None)?,
            };
            generated.add_file(report, format!("src/bin/{binary}.rs"), source);
            generated.programs.push(Program {
                source: report.path.clone(),
                binary,
                dialect: report.dialect.title,
            });
        }

        let mut library_names = add_external_modules(&mut generated, &modules, &units)?;
        library_names.extend(modules.iter().filter_map(|module| module.library_name.as_deref()));
        library_names.sort_unstable();
        generated.has_library = !library_names.is_empty();
        if generated.has_library {
            let root = codegen::library(
                &library_names,
                &chain_tables.with_names(&modules, &mains),
                self.is_library,
            )?;
            generated.files.insert("src/lib.rs".to_owned(), root);
        }
        Ok(generated)
    }

    /// A names file for the first source. There must be no errors.
    pub fn names_to_start_from(mut self) -> String {
        self.units.retain(|unit| self.parts[unit.file].source == 0);
        let structured = |unit: &Unit| {
            let mut unit = unit.clone();
            optimize::optimize(&mut unit);
            structure::structure(unit)
        };
        let structured: Vec<Structured> = self.units.iter().map(structured).collect();
        let routine_names = codegen::routine_names(&structured);

        let file_name = self.reports[0].path.file_name().unwrap_or_default().to_string_lossy();
        names::start(&file_name, &self.units, &Vec::from_iter(structured.into_iter().zip(routine_names)))
    }

    /// Takes the units through the remaining stages, and notes the `features` of the runtime that they need.
    fn structured_units(&mut self, features: &mut BTreeSet<&'static str>) -> Vec<Structured> {
        let calls: Digraph<UnitId> = self.units.iter().map(|unit| called_units(unit).into()).collect();
        let recursive = calls.nodes_in_cycles();

        let mut all = Vec::new();
        for (id, mut unit) in calls.ids().zip(std::mem::take(&mut self.units)) {
            optimize::optimize(&mut unit);
            features.extend(
                unit.routines.iter().any(|routine| routine.kind == RoutineKind::Trap).then_some("traps"),
            );
            unit.walk(&mut |part| {
                if let Op::Runtime(runtime_fn) = &part.op {
                    features.extend(runtime_fn.features);
                }
            });

            let mut structured = structure::structure(unit);
            if self.is_library {
                structure::count_steps(&mut structured, recursive.contains(&id));
            }
            all.push(structured);
        }
        all
    }

    /// `None` for a part that gets no binary.
    fn start<'a>(
        &'a self,
        index: usize,
        modules: &'a [Module],
        mains: &[Option<&'a str>],
    ) -> Option<Start<'a>> {
        let part = &self.parts[index];
        if !part.is_principal() {
            return None;
        }
        if let Some(steps) = &self.reports[part.source].steps {
            let steps = steps.iter().map(|step| self.batch_step(step, index, modules, mains));
            return Some(Start::Batch(steps.collect()));
        }
        mains[index].map(|_| if self.findings[index].chains { Start::Chained } else { Start::Alone })
    }

    /// `first` is the first part of the step's source.
    fn batch_step<'a>(
        &'a self,
        step: &'a Step,
        first: usize,
        modules: &'a [Module],
        mains: &[Option<&'a str>],
    ) -> BatchStep<'a> {
        match step {
            Step::Run { program, input } => {
                let job = first + program;
                let circle = (job..self.parts.len())
                    .take_while(|&index| self.parts[index].circle == self.parts[job].circle);
                let module = |index: usize| {
                    modules[index].library_name.as_deref().expect("a batch's parts are in the library")
                };

                let chains = circle.clone().any(|index| self.findings[index].chains);
                let saved = circle.skip(1).filter_map(|index| Some((mains[index]?, module(index))));
                BatchStep::Run {
                    module: module(job),
                    input: input.as_deref(),
                    chains,
                    saved: saved.collect(),
                }
            }
            Step::Save { by, element, lines } => {
                BatchStep::Command { function: by.name, operand: element, lines: Some(lines) }
            }
            Step::System { by, command, .. } if self.options.allow_system => {
                BatchStep::Command { function: by.name, operand: command, lines: None }
            }
            Step::System { refusal, .. } => {
                BatchStep::Command { function: refusal.name, operand: "SYSTEM", lines: None }
            }
        }
    }

    /// One for each part.
    fn modules(&self, chain_tables: &ChainTables) -> Vec<Module> {
        let mut namer = Namer::default();
        for name in ["lib", "main", "bin", "external", "basic_runtime", "std", "core"] {
            namer.reserve(name);
        }
        let is_in_library = self.parts_in_library();
        let calls_foreign =
            |unit: &&Unit| unit.exprs().any(|expr| expr.any(&mut |it| matches!(it.op, Op::Foreign(_))));
        let foreign_runtimes: Vec<&str> = self
            .units
            .iter()
            .filter(calls_foreign)
            .map(|unit| self.runtime(&self.parts[unit.file]))
            .collect();

        let mut modules = Vec::new();
        for (index, part) in self.parts.iter().enumerate() {
            let report = &self.reports[part.source];
            let qualified = |name: Option<&OsStr>, separator: &str| {
                let name = name.unwrap_or_default().to_string_lossy();
                match &part.qualifier {
                    Some(qualifier) => format!("{name}{separator}{qualifier}"),
                    None => name.into_owned(),
                }
            };

            let wanted_name = snake_case(&qualified(report.path.file_stem(), " "), "program");
            modules.push(Module {
                source: qualified(report.path.file_name(), ", "),
                dialect: report.dialect.title,
                runtime: self.runtime(part),
                library_name: is_in_library[index].then(|| namer.unique(&wanted_name)),
                chain_table: chain_tables.constant_for(self.runtime(part), &part.folder),
                keeps_basic: report.keeps_basic,
                external: self.external_name(part, &foreign_runtimes),
                units: (0..self.units.len())
                    .filter(|&unit| self.units[unit].file == index)
                    .map(UnitId::new)
                    .collect(),
            });
        }
        modules
    }

    /// Without `--lib`, a main program that has nothing to do with any other file is only a binary.
    fn parts_in_library(&self) -> Vec<bool> {
        let mut is_in_library = vec![true; self.parts.len()];
        if self.is_library {
            return is_in_library;
        }

        for unit in self.units.iter().filter(|unit| unit.is_main) {
            let part = &self.parts[unit.file];
            let is_batch = self.reports[part.source].steps.is_some();
            is_in_library[unit.file] = !part.is_principal() || is_batch || self.findings[unit.file].chains;
        }
        for &target in self.findings.iter().flat_map(|findings| &findings.chains_to) {
            is_in_library[target] = true;
        }
        for unit in &self.units {
            unit.walk(&mut |part| match part.op {
                Op::Sub(callee)
                    if self.units[callee.index()].file != unit.file || self.units[callee.index()].is_main =>
                {
                    is_in_library[unit.file] = true;
                    is_in_library[self.units[callee.index()].file] = true;
                }
                Op::Foreign(_) => is_in_library[unit.file] = true,
                _ => {}
            });
        }
        is_in_library
    }

    /// Two runtime modules cannot be imported into one, so each of `foreign_runtimes` has its own.
    fn external_name(&self, part: &Part, foreign_runtimes: &[&str]) -> String {
        let dialect = self.reports[part.source].dialect;
        if foreign_runtimes.first().is_none_or(|&first| first == self.runtime(part)) {
            "external".to_owned()
        } else if part.mode.is_original || foreign_runtimes.contains(&dialect.semantics.ieee.single.runtime) {
            format!("external_{}", self.runtime(part).replace("::", "_"))
        } else {
            format!("external_{}", dialect.name)
        }
    }

    pub(super) fn runtime(&self, part: &Part) -> &'static str {
        self.reports[part.source].dialect.semantics.numbers(part.mode).runtime
    }
}

fn called_units(unit: &Unit) -> Vec<UnitId> {
    let mut called = Vec::new();
    unit.walk(&mut |part| {
        if let Op::Sub(callee) = part.op {
            called.push(callee);
        }
    });
    called
}

/// Adds the modules in which the user supplies foreign routines, and gives their names.
fn add_external_modules<'a>(
    generated: &mut Generated,
    modules: &'a [Module],
    units: &[Structured],
) -> syn::Result<Vec<&'a str>> {
    let runtimes: BTreeMap<&str, &str> =
        modules.iter().map(|module| (module.external.as_str(), module.runtime)).collect();
    let mut names = Vec::new();
    for (name, runtime) in runtimes {
        let callers =
            modules.iter().filter(|module| module.external == name).flat_map(|module| &module.units);
        let routines = codegen::foreign_routines(callers.map(|id| &units[id.index()].unit));
        if !routines.is_empty() {
            let first_text = codegen::external_module(runtime, &routines)?;
            generated.external.insert(format!("src/{name}.rs"), External { first_text, routines });
            names.push(name);
        }
    }
    Ok(names)
}

/// For each file's stem. Those that need no change choose first.
fn binary_names(mut stems: Vec<(usize, &str)>) -> BTreeMap<usize, String> {
    stems.sort_by_key(|(_, stem)| binary_name(stem, &mut BTreeSet::new()) != stem.to_lowercase());
    let mut taken = BTreeSet::new();
    stems.into_iter().map(|(file, stem)| (file, binary_name(stem, &mut taken))).collect()
}

/// The stem in lower case, changed only as far as Cargo demands or another program has it already.
fn binary_name(stem: &str, taken: &mut BTreeSet<String>) -> String {
    let plain: String = stem
        .to_lowercase()
        .chars()
        .map(|c| if c.is_ascii_alphanumeric() || c == '-' { c } else { '_' })
        .collect();
    let mut wanted = plain.trim_start_matches('-').to_owned();
    if !wanted.contains(|c: char| c.is_ascii_alphanumeric()) {
        wanted = "program".to_owned();
    } else if FORBIDDEN_BINARIES.contains(&wanted.as_str()) {
        wanted.push_str("_bas");
    }

    let numbered =
        (1..).map(|number| if number == 1 { wanted.clone() } else { format!("{wanted}_{number}") });
    numbered.into_iter().find(|name| taken.insert(name.replace('-', "_"))).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_stem_gives_a_binary_of_its_own() {
        let names = binary_names((0..).zip(["3d Plot", "test", "BUILD", "3D-plot", "日本"]).collect());
        assert_eq!(Vec::from_iter(names.values()), ["3d_plot_2", "test", "build_bas", "3d-plot", "program"]);
    }
}
