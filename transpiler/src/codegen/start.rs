//! How a program is started: by its binary, and under `--lib` by the `run_in` of its module.

use super::Module;
use super::batch::{self, BatchStep};
use super::comments::Comments;
use super::types::{self, ident};
use proc_macro2::TokenStream;
use quote::quote;

pub enum Start<'a> {
    Alone,
    /// With the programs that CHAIN can name.
    Chained,
    /// A deck or batch stream.
    Batch(Vec<BatchStep<'a>>),
}

impl Start<'_> {
    /// The binary of a program that is the module `name` of the library.
    pub fn binary(&self, module: &Module, name: &str) -> syn::Result<String> {
        let (runtime, name) = (types::path(module.runtime), ident(name));
        let programs = ident(&module.chain_table);
        let body = match self {
            Self::Alone => quote!(start(programs::#name::run)),
            Self::Chained => quote!(start_chained(programs::#name::run, programs::#programs)),
            Self::Batch(steps) => {
                let batch = batch::set_up(steps, &module.chain_table, &quote!(programs));
                quote!(#batch batch.start())
            }
        };

        let header = match self {
            Self::Batch(_) => format!("The steps of {}, whose programs are in the library.", module.source),
            _ => format!("Starts {}, which is in the library.", module.source),
        };
        let items = vec![quote!(use basic_runtime::#runtime::*;), quote!(fn main() -> ExitCode { #body })];
        Comments::default().render(&header, items)
    }

    /// The binary of a program whose module `name` has a [`run_in`](Self::run_in).
    pub fn binary_over_run_in(module: &Module, name: &str) -> syn::Result<String> {
        let name = ident(name);
        let items = vec![
            quote!(
                use basic_runtime::Session;
                use std::process::ExitCode;
            ),
            quote!(fn main() -> ExitCode { programs::#name::run_in(&mut Session::of_process()).into() }),
        ];
        Comments::default().render(&format!("Starts {}, which is in the library.", module.source), items)
    }

    /// The same binary, with the search of `test --explore` built in.
    pub fn explorer(module: &Module, name: &str) -> syn::Result<String> {
        let name = ident(name);
        let main = quote!(fn main() -> std::process::ExitCode { basic_runtime::explore::main(programs::#name::run_in) });
        Comments::default()
            .render(&format!("Explores {}, which is in the library.", module.source), vec![main])
    }

    pub(super) fn run_in(&self, module: &Module) -> TokenStream {
        let programs = ident(&module.chain_table);
        let (doc, body) = match self {
            Self::Alone => (" Runs the program in `session`.", quote!(run_session(session, run))),
            Self::Chained => (
                " Runs the program in `session`, and then those that it chains to.",
                quote!(run_session_chained(session, run, crate::#programs)),
            ),
            Self::Batch(steps) => {
                let batch = batch::set_up(steps, &module.chain_table, &quote!(crate));
                (
                    " Goes through all the steps of the batch in `session`.",
                    quote!(#batch batch.run_in(session)),
                )
            }
        };
        quote!(#[doc = #doc] pub fn run_in(session: &mut Session) -> Outcome { #body })
    }
}
