//! Writes Rust source from structured code.
//!
//! Everything is built as tokens, parsed by syn and laid out by prettyplease, so that a user's
//! text can only ever end up inside a literal or a comment.

mod alike;
mod attempts;
mod batch;
mod body;
mod chars;
mod comments;
mod compound;
mod conditions;
mod data_rows;
mod dead_values;
mod expr;
mod function;
mod items;
mod lines;
mod lints;
mod listing;
mod loops;
mod marks;
mod matches;
mod names;
mod paragraphs;
mod places;
mod printing;
mod quoting;
mod routine_names;
mod start;
mod state;
mod statements;
mod strings;
mod sums;
mod support;
mod types;

pub use batch::BatchStep;
pub use comments::printable;
pub use names::{Namer, called_names, is_keyword, snake_case};
pub use start::Start;
pub use support::{ChainTable, ForeignRoutine, external_module, foreign_routines, library};

use crate::ir::{RoutineId, UnitId};
use crate::structure::Structured;
use comments::Comments;
use quote::quote;

/// One source file's worth of Rust.
#[derive(Debug, Clone)]
pub struct Module {
    /// The BASIC file's name.
    pub source: String,
    /// What the header calls the dialect.
    pub dialect: &'static str,
    /// The path of the dialect's module in the runtime.
    pub runtime: &'static str,
    /// Its name in the project's library: under `--lib`, or if it calls or chains to other files or they to it.
    /// Otherwise it is the root of a binary.
    pub library_name: Option<String>,
    /// The constant of the library that lists the programs that it can chain to.
    pub chain_table: String,
    /// The user's module that holds its foreign routines.
    pub external: String,
    pub units: Vec<UnitId>,
    /// `--keep-basic`.
    pub keeps_basic: bool,
}

/// The Rust names of the routines of each unit, but for its body, if the units were one module.
pub fn routine_names(units: &[Structured]) -> Vec<Vec<String>> {
    let mut namer = names::item_namer(units.iter().map(|structured| &structured.unit));
    units.iter().map(|structured| routine_names::choose(structured, &mut namer)).collect()
}

/// All that is translated together.
pub struct Workspace<'a> {
    modules: &'a [Module],
    units: &'a [Structured],
    /// The Rust name of the function that runs each unit.
    entries: Vec<String>,
}

impl<'a> Workspace<'a> {
    pub fn new(modules: &'a [Module], units: &'a [Structured]) -> Self {
        let mut entries = vec![String::new(); units.len()];
        for module in modules {
            let mut namer = names::item_namer(module.units.iter().map(|id| &units[id.index()].unit));
            for id in &module.units {
                let unit = &units[id.index()].unit;
                entries[id.index()] = match &unit[RoutineId::BODY].given_name {
                    _ if unit.is_main => "run".to_owned(),
                    Some(name) => name.clone(),
                    None => namer.unique(&snake_case(&unit.name, "sub")),
                };
            }
        }
        Self { modules, units, entries }
    }

    /// With a `start`, the module gets a `run_in`.
    pub fn source_of(&self, module: &Module, start: Option<&Start>) -> syn::Result<String> {
        let mut comments = Comments::default();
        let mut namer = names::item_namer(module.units.iter().map(|id| &self.units[id.index()].unit));
        for id in &module.units {
            namer.reserve(&self.entries[id.index()]);
        }

        if let Some(Start::Batch(steps)) = start {
            for step in steps {
                if let BatchStep::Command { function, .. } = step {
                    namer.reserve(function);
                }
            }
        }

        let runtime = types::path(module.runtime);
        let mut items = vec![quote!(use basic_runtime::#runtime::*;)];
        if let Some(start) = start {
            items[0].extend(quote!(
                use basic_runtime::{Outcome, Session};
            ));
            items.push(start.run_in(module));
        }
        for &id in &module.units {
            items.extend(items::of_unit(self, module, id, &mut namer, &mut comments));
        }

        let header = format!("{}, translated from {} by bas2rs.", module.source, module.dialect);
        comments.render(&header, items)
    }
}
