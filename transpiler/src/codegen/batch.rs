//! The binary of a deck or batch stream, which goes through its steps in turn.

use super::Module;
use super::comments::Comments;
use super::support::programs_constant;
use super::types::{self, ident};
use proc_macro2::TokenStream;
use quote::quote;

pub enum BatchStep<'a> {
    Run {
        /// In the library.
        module: &'a str,
        input: Option<&'a [String]>,
        chains: bool,
        /// The BASIC and Rust names of the programs that only this run can chain to.
        saved: Vec<(&'a str, &'a str)>,
    },
    /// A call of the runtime.
    Command { function: &'static str, operand: &'a str, lines: Option<&'a [String]> },
}

/// `module` is that of the file's first program.
pub fn batch(module: &Module, steps: &[BatchStep]) -> syn::Result<String> {
    let runtime = types::path(module.runtime);
    let steps: Vec<TokenStream> = steps.iter().map(|step| statement(step, module.runtime)).collect();
    let mutable = (!steps.is_empty()).then(|| quote!(mut));
    let main = quote! {
        fn main() -> ExitCode {
            let #mutable batch = Batch::default();
            #(#steps)*
            batch.start()
        }
    };
    let header = format!("The steps of {}, whose programs are in the library.", module.source);
    Comments::default().render(&header, vec![quote!(use basic_runtime::#runtime::*;), main])
}

fn statement(step: &BatchStep, runtime: &str) -> TokenStream {
    match step {
        BatchStep::Run { module, input, chains, saved } => {
            let entry = |module: &str| {
                let module = ident(module);
                quote!(programs::#module::run)
            };
            let (program, all_programs) = (entry(module), programs_constant(runtime));
            let input = input.map(|lines| quote!(.input(&[#(#lines),*])));
            let (names, entries): (Vec<&str>, Vec<TokenStream>) =
                saved.iter().map(|&(name, module)| (name, entry(module))).unzip();
            let saved = (!saved.is_empty()).then(|| quote!(.chains_to(&[#((#names, #entries)),*])));
            let others = chains.then(|| quote!(.chains_to(programs::#all_programs)));
            quote!(batch.run(#program) #input #saved #others;)
        }
        BatchStep::Command { function, operand, lines } => {
            let (function, lines) = (ident(function), lines.iter());
            let lines = lines.map(|lines| quote!(&[#(#lines),*]));
            quote!(batch.run(|| #function(#operand #(, #lines)*));)
        }
    }
}
