//! Which programs a CHAIN can start.
//!
//! A run looks the name up in a table and takes the first match. Each dialect has one table. A
//! folder gets its own if that one would give it a namesake from elsewhere in place of its program.

use super::Checked;
use crate::codegen::{ChainTable, Module, Namer, snake_case};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};

pub struct ChainTables(Vec<Table>);

struct Table {
    constant: String,
    runtime: &'static str,
    /// `None` for the table of all other folders.
    folder: Option<PathBuf>,
    parts: Vec<usize>,
}

impl ChainTables {
    pub fn of(checked: &Checked) -> Self {
        let mut namer = Namer::default();
        let mut tables = Vec::new();
        for (runtime, targets) in targets_by_runtime(checked) {
            let common = common_constant(runtime);
            tables.push(Table { constant: common.clone(), runtime, folder: None, parts: targets.clone() });

            for folder in shadowed_folders(checked, &targets) {
                let name = snake_case(&folder.file_name().unwrap_or_default().to_string_lossy(), "folder");
                let constant = namer.unique(&format!("{common}_IN_{}", name.to_uppercase()));
                let mut parts = targets.clone();
                parts.sort_by_key(|&part| checked.parts[part].folder != folder);
                tables.push(Table { constant, runtime, folder: Some(folder.to_owned()), parts });
            }
        }
        Self(tables)
    }

    pub fn constant_for(&self, runtime: &str, folder: &Path) -> String {
        let is_own = |table: &&Table| table.runtime == runtime && table.folder.as_deref() == Some(folder);
        self.0.iter().find(is_own).map_or_else(|| common_constant(runtime), |table| table.constant.clone())
    }

    /// `mains` has the BASIC name of each part's main program.
    pub fn with_names<'a>(&'a self, modules: &'a [Module], mains: &[Option<&'a str>]) -> Vec<ChainTable<'a>> {
        let names = |&part: &usize| mains[part].zip(modules[part].library_name.as_deref());
        let named = |table: &'a Table| ChainTable {
            constant: &table.constant,
            runtime: table.runtime,
            programs: table.parts.iter().filter_map(names).collect(),
            is_of_folder: table.folder.is_some(),
        };
        self.0.iter().map(named).collect()
    }
}

fn common_constant(runtime: &str) -> String {
    format!("{}_PROGRAMS", runtime.replace("::", "_").to_uppercase())
}

/// The parts that are chained to, for each runtime module in which something chains.
fn targets_by_runtime(checked: &Checked) -> BTreeMap<&'static str, Vec<usize>> {
    let chained: BTreeSet<usize> = checked.findings.iter().flat_map(|it| &it.chains_to).copied().collect();

    let mut targets: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for (index, part) in checked.parts.iter().enumerate() {
        let is_target = chained.contains(&index) && part.is_chainable;
        if is_target || checked.findings[index].chains {
            targets.entry(checked.runtime(part)).or_default().extend(is_target.then_some(index));
        }
    }
    targets
}

/// The folders of those `targets` that have an earlier namesake in another folder.
fn shadowed_folders<'a>(checked: &'a Checked, targets: &[usize]) -> BTreeSet<&'a Path> {
    let mut first_folders = HashMap::new();
    let mut shadowed = BTreeSet::new();
    for part in targets.iter().map(|&target| &checked.parts[target]) {
        if *first_folders.entry(part.stem.to_lowercase()).or_insert(&part.folder) != &part.folder {
            shadowed.insert(part.folder.as_path());
        }
    }
    shadowed
}
