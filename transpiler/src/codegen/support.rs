//! The library's root, and the first version of the module in which the user supplies foreign routines.

use super::comments::Comments;
use super::function::MOST_PARAMETERS;
use super::types::{self, ident};
use crate::ir::{Foreign, Op, Type, Unit};
use quote::quote;
use std::collections::BTreeMap;
use std::sync::Arc;

/// A routine that the BASIC calls but does not hold.
#[derive(Debug, Clone, PartialEq)]
pub struct ForeignRoutine {
    routine: Arc<Foreign>,
    /// Each one's type, and whether the routine may change it.
    parameters: Vec<(Type, bool)>,
}

pub fn foreign_routines<'a>(units: impl Iterator<Item = &'a Unit>) -> Vec<ForeignRoutine> {
    let mut routines = BTreeMap::new();
    for expr in units.flat_map(|unit| &unit.blocks).flat_map(|block| block.exprs()) {
        expr.walk(&mut |part| {
            if let Op::Foreign(routine) = &part.op {
                let parameters = part
                    .args
                    .iter()
                    .map(|argument| (argument.ty.clone(), argument.op == Op::Mutable))
                    .collect();
                routines
                    .entry(&routine.function)
                    .or_insert(ForeignRoutine { routine: routine.clone(), parameters });
            }
        });
    }
    routines.into_values().collect()
}

/// A constant of the library that lists the programs that CHAIN can name.
pub struct ChainTable<'a> {
    pub constant: &'a str,
    pub runtime: &'a str,
    /// The BASIC and Rust names of each.
    pub programs: Vec<(&'a str, &'a str)>,
    /// Whether it is for the programs of one folder only.
    pub is_of_folder: bool,
}

/// `is_for_callers` under `--lib`.
pub fn library(modules: &[&str], tables: &[ChainTable], is_for_callers: bool) -> syn::Result<String> {
    let modules = modules.iter().map(|name| ident(name));
    let mut items = vec![quote!(#(pub mod #modules;)*)];
    if is_for_callers {
        items.push(quote!(
            pub use basic_runtime;
        ));
    }

    for table in tables {
        let (constant, runtime) = (ident(table.constant), types::path(table.runtime));
        let doc = match table.is_of_folder {
            true => " The programs that CHAIN can name in one folder, whose own come before their namesakes.",
            false => " The programs that CHAIN can name.",
        };
        let entries = table.programs.iter().map(|(name, module)| {
            let module = ident(module);
            quote!((#name, #module::run))
        });
        items.push(quote! {
            #[doc = #doc]
            pub const #constant: &[(&str, basic_runtime::#runtime::Entry)] = &[#(#entries),*];
        });
    }

    let header = match is_for_callers {
        true => "The translated programs. Each one's `run_in` runs it in a `basic_runtime::Session`.",
        false => "The programs and SUBs that call or chain to each other.",
    };
    Comments::default().render(header, items)
}

/// One stand-in for each routine, which fails with its name until the user writes it.
pub fn external_module(runtime: &str, routines: &[ForeignRoutine]) -> syn::Result<String> {
    let runtime = types::path(runtime);
    let mut items = vec![quote!(use basic_runtime::#runtime::*;)];
    items.extend(routines.iter().map(ForeignRoutine::stand_in));
    let header =
        "Routines that the BASIC calls but does not hold. This file is yours: bas2rs never changes it.";
    Comments::default().render(header, items)
}

impl ForeignRoutine {
    pub fn name(&self) -> &str {
        &self.routine.function
    }

    fn stand_in(&self) -> proc_macro2::TokenStream {
        let parameters = self.parameters.iter().zip(1..).map(|((ty, mutable), number)| {
            let (name, owned) = (ident(&format!("_argument_{number}")), types::owned(ty));
            let ty = if *mutable { quote!(&mut #owned) } else { types::lent(ty, &quote!()) };
            quote!(#name: #ty)
        });

        let many = (self.parameters.len() > MOST_PARAMETERS)
            .then(|| quote!(#[allow(clippy::too_many_arguments, reason = "the program passes this many")]));
        let (name, (failure, argument)) = (ident(self.name()), &self.routine.until_supplied);
        let (failure, argument) = (ident(failure), argument.iter());
        quote! {
            /// Replace the body with what the routine did. To fail, return `Err(Stop::error(text))`.
            #many
            pub fn #name(#(#parameters),*) -> Result {
                #failure(#(#argument)*)
            }
        }
    }

    /// The Rust text of its stand-in, for a user to add to a module that lacks it.
    pub fn stand_in_text(&self) -> syn::Result<String> {
        Ok(prettyplease::unparse(&syn::parse2(self.stand_in())?))
    }
}
