//! From checked programs to the Rust files of one project.

use super::{Checked, Report};
use crate::codegen::{self, Estate, ForeignRoutine, Module, Namer, snake_case};
use crate::ir::{Op, Unit, UnitId};
use crate::{analysis, structure};
use std::collections::{BTreeMap, BTreeSet};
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
                analysis::analyse(&mut unit);
                generated.features.extend(features(&unit));
                structure::structure(unit)
            })
            .collect();
        let estate = Estate::new(&modules, &structured);

        let mains = structured.iter().map(|structured| &structured.unit).filter(|unit| unit.is_main);
        let mut binaries = binary_names(mains.map(|main| (main.file, main.name.as_str())).collect());
        let mut chainable: BTreeMap<&str, Vec<(&str, &str)>> = BTreeMap::new();
        let chained: BTreeSet<usize> =
            self.reports.iter().flat_map(|report| &report.chains_to).copied().collect();
        for (index, (module, report)) in modules.iter().zip(&self.reports).enumerate() {
            generated.features.insert(report.dialect.semantics.feature);
            let main = module.units.iter().map(|id| &structured[id.0].unit).find(|unit| unit.is_main);
            let binary = binaries.remove(&index);
            let source = estate.source_of(module)?;
            if let (Some(name), Some(main), true) =
                (&module.library_name, main, report.chains || chained.contains(&index))
            {
                chainable
                    .entry(module.runtime)
                    .or_default()
                    .extend(chained.contains(&index).then_some((main.name.as_str(), name.as_str())));
            }
            let root = match &module.library_name {
                Some(name) => {
                    generated.files.insert(format!("src/{name}.rs"), source);
                    codegen::binary(module, name, report.chains)?
                }
                None => source,
            };
            if let Some(binary) = binary {
                generated.files.insert(format!("src/bin/{binary}.rs"), root);
                generated.programs.push(Program {
                    source: report.path.clone(),
                    binary,
                    dialect: report.dialect.title,
                });
            }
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
            generated.files.insert("src/lib.rs".to_owned(), codegen::library(&names, &chainable)?);
        }
        Ok(generated)
    }

    fn modules(&self) -> Vec<Module> {
        let mut linked = vec![false; self.reports.len()];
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
                    with_foreign_calls.push(self.reports[unit.file].dialect);
                }
                _ => {}
            });
        }
        self.reports.iter().flat_map(|report| &report.chains_to).for_each(|&file| linked[file] = true);
        let mut namer = Namer::default();
        ["lib", "main", "bin", "external", "basic_runtime", "std", "core"]
            .into_iter()
            .for_each(|name| namer.reserve(name));
        let module = |(file, report): (usize, &Report)| {
            let semantics = &report.dialect.semantics;
            let stem = report.path.file_stem().unwrap_or_default().to_string_lossy();
            // Two dialects' runtimes cannot be imported into one module.
            let is_second = with_foreign_calls.first().is_some_and(|&first| first != report.dialect);
            Module {
                source: report.path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
                dialect: report.dialect.title,
                runtime: semantics
                    .extended
                    .filter(|_| self.options.extended_precision)
                    .map_or(semantics.runtime, |(_, runtime)| runtime),
                library_name: (linked[file] || report.chains || !has_main[file])
                    .then(|| namer.unique(&snake_case(&stem, "program"))),
                external: if is_second {
                    format!("external_{}", report.dialect.name)
                } else {
                    "external".to_owned()
                },
                units: (0..self.units.len())
                    .filter(|&index| self.units[index].file == file)
                    .map(UnitId)
                    .collect(),
            }
        };
        self.reports.iter().enumerate().map(module).collect()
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
    each_op(unit, |op| features.extend(if let Op::Service(service) = op { service.features } else { &[] }));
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
