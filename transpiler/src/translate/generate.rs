//! From checked programs to the Rust files of one project.

use super::parts::Part;
use super::{Checked, Report};
use crate::batch::Step;
use crate::codegen::{self, BatchStep, ForeignRoutine, Module, Namer, Workspace, snake_case};
use crate::ir::{Op, Unit, UnitId};
use crate::{optimize, structure};
use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsStr;
use std::path::PathBuf;

/// Cargo keeps these names for folders of its own, and the last is the library's.
const FORBIDDEN_BINARIES: [&str; 5] = ["build", "deps", "examples", "incremental", "programs"];

#[derive(Default)]
pub struct Generated {
    /// By their paths in the project.
    pub files: BTreeMap<String, String>,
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

impl Checked {
    pub fn has_errors(&self) -> bool {
        self.reports.iter().any(Report::has_errors)
    }

    /// There must be no errors. An `Err` is a fault of ours.
    pub fn generate(mut self) -> syn::Result<Generated> {
        let mut generated = Generated::default();
        let modules = self.modules();
        let structured: Vec<structure::Structured> = std::mem::take(&mut self.units)
            .into_iter()
            .map(|mut unit| {
                optimize::optimize(&mut unit);
                generated.features.extend(features(&unit));
                structure::structure(unit)
            })
            .collect();
        let workspace = Workspace::new(&modules, &structured);

        let mut mains = vec![None; modules.len()];
        for unit in structured.iter().map(|structured| &structured.unit).filter(|unit| unit.is_main) {
            mains[unit.file] = Some(unit.name.as_str());
        }
        for (module, part) in modules.iter().zip(&self.parts) {
            generated.features.insert(self.reports[part.source].dialect.semantics.feature);
            if let Some(name) = &module.library_name {
                generated.files.insert(format!("src/{name}.rs"), workspace.source_of(module)?);
            }
        }

        let is_started = |&(index, part): &(usize, &Part)| {
            part.is_principal() && (mains[index].is_some() || self.reports[part.source].steps.is_some())
        };
        let started = self.parts.iter().enumerate().filter(is_started);
        for (index, binary) in
            binary_names(started.map(|(index, part)| (index, part.stem.as_str())).collect())
        {
            let (module, report) = (&modules[index], &self.reports[self.parts[index].source]);
            let root = match (&report.steps, &module.library_name) {
                (Some(steps), _) => {
                    let steps = steps.iter().map(|step| self.batch_step(step, index, &modules, &mains));
                    codegen::batch(module, &steps.collect::<Vec<_>>())?
                }
                (None, Some(name)) => codegen::binary(module, name, self.findings[index].chains)?,
                (None, None) => workspace.source_of(module)?,
            };
            generated.files.insert(format!("src/bin/{binary}.rs"), root);
            generated.programs.push(Program {
                source: report.path.clone(),
                binary,
                dialect: report.dialect.title,
            });
        }

        let externals: BTreeMap<&str, &str> =
            modules.iter().map(|module| (module.external.as_str(), module.runtime)).collect();
        let mut names: Vec<&str> =
            modules.iter().filter_map(|module| module.library_name.as_deref()).collect();
        for (name, runtime) in externals {
            let units =
                modules.iter().filter(|module| module.external == name).flat_map(|module| &module.units);
            let routines = codegen::foreign_routines(units.map(|id| &structured[id.0].unit));
            if !routines.is_empty() {
                names.push(name);
                generated.external.insert(
                    format!("src/{name}.rs"),
                    External { first_text: codegen::external_module(runtime, &routines)?, routines },
                );
            }
        }
        names.sort_unstable();
        generated.has_library = !names.is_empty();
        if generated.has_library {
            let chainable = self.chainable(&modules, &mains);
            generated.files.insert("src/lib.rs".to_owned(), codegen::library(&names, &chainable)?);
        }
        Ok(generated)
    }

    /// For each runtime module in which something chains, the BASIC and Rust names of the targets.
    fn chainable<'a>(
        &self,
        modules: &'a [Module],
        mains: &[Option<&'a str>],
    ) -> BTreeMap<&'a str, Vec<(&'a str, &'a str)>> {
        let chained: BTreeSet<usize> =
            self.findings.iter().flat_map(|findings| &findings.chains_to).copied().collect();
        let mut chainable: BTreeMap<&str, Vec<(&str, &str)>> = BTreeMap::new();
        for (index, module) in modules.iter().enumerate() {
            let is_target = chained.contains(&index) && self.parts[index].is_principal();
            if is_target || self.findings[index].chains {
                let names = mains[index].zip(module.library_name.as_deref());
                chainable.entry(module.runtime).or_default().extend(names.filter(|_| is_target));
            }
        }
        chainable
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
            Step::Save { element, lines } => {
                BatchStep::Command { function: "save", operand: element, lines: Some(lines) }
            }
            Step::System { command, .. } if self.options.allow_system => {
                BatchStep::Command { function: "system", operand: command, lines: None }
            }
            Step::System { .. } => {
                BatchStep::Command { function: "needs_allow_system", operand: "SYSTEM", lines: None }
            }
        }
    }

    fn modules(&self) -> Vec<Module> {
        let mut linked = vec![false; self.parts.len()];
        let mut has_main = linked.clone();
        let mut with_foreign_calls = Vec::new();
        for unit in &self.units {
            has_main[unit.file] |= unit.is_main;
            each_op(unit, |op| match op {
                Op::Sub(callee) if self.units[callee.0].file != unit.file || self.units[callee.0].is_main => {
                    (linked[unit.file], linked[self.units[callee.0].file]) = (true, true);
                }
                Op::Foreign(_) => {
                    linked[unit.file] = true;
                    with_foreign_calls.push(self.runtime(&self.parts[unit.file]));
                }
                _ => {}
            });
        }
        self.findings.iter().flat_map(|findings| &findings.chains_to).for_each(|&file| linked[file] = true);

        let mut namer = Namer::default();
        ["lib", "main", "bin", "external", "basic_runtime", "std", "core"]
            .into_iter()
            .for_each(|name| namer.reserve(name));
        let module = |(file, part): (usize, &Part)| {
            let (report, runtime) = (&self.reports[part.source], self.runtime(part));
            let qualified = |name: Option<&OsStr>, separator: &str| {
                let name = name.unwrap_or_default().to_string_lossy();
                part.qualifier.iter().fold(name.into_owned(), |name, qualifier| name + separator + qualifier)
            };
            let is_binary = has_main[file] && part.is_principal() && report.steps.is_none();
            // Two runtime modules cannot be imported into one.
            let is_second = with_foreign_calls.first().is_some_and(|&first| first != runtime);
            Module {
                source: qualified(report.path.file_name(), ", "),
                dialect: report.dialect.title,
                runtime,
                library_name: (linked[file] || self.findings[file].chains || !is_binary)
                    .then(|| namer.unique(&snake_case(&qualified(report.path.file_stem(), " "), "program"))),
                external: match is_second {
                    true if part.extended_precision
                        && with_foreign_calls.contains(&report.dialect.semantics.runtime) =>
                    {
                        format!("external_{}_extended", report.dialect.name)
                    }
                    true => format!("external_{}", report.dialect.name),
                    false => "external".to_owned(),
                },
                units: (0..self.units.len())
                    .filter(|&index| self.units[index].file == file)
                    .map(UnitId)
                    .collect(),
            }
        };
        self.parts.iter().enumerate().map(module).collect()
    }

    fn runtime(&self, part: &Part) -> &'static str {
        let semantics = &self.reports[part.source].dialect.semantics;
        semantics
            .extended
            .filter(|_| part.extended_precision)
            .map_or(semantics.runtime, |(_, runtime)| runtime)
    }
}

fn each_op(unit: &Unit, mut visit: impl FnMut(&Op)) {
    unit.blocks
        .iter()
        .flat_map(|block| block.exprs())
        .for_each(|expr| expr.walk(&mut |part| visit(&part.op)));
}

fn features(unit: &Unit) -> Vec<&'static str> {
    let mut features = Vec::new();
    each_op(unit, |op| {
        features.extend(if let Op::Runtime(runtime_fn) = op { runtime_fn.features } else { &[] })
    });
    features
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
