//! The steps of a deck or batch stream.

use super::types::ident;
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

/// The statements that fill a local `batch`. `library` is the path of the crate with the programs.
pub fn set_up(steps: &[BatchStep], chain_table: &str, library: &TokenStream) -> TokenStream {
    let statements = steps.iter().map(|step| statement(step, chain_table, library));
    let mutable = (!steps.is_empty()).then(|| quote!(mut));
    quote! {
        let #mutable batch = Batch::default();
        #(#statements)*
    }
}

fn statement(step: &BatchStep, chain_table: &str, library: &TokenStream) -> TokenStream {
    let entry = |module: &str| {
        let module = ident(module);
        quote!(#library::#module::run)
    };

    match step {
        BatchStep::Run { module, input, chains, saved } => {
            let (program, all_programs) = (entry(module), ident(chain_table));
            let input = input.map(|lines| quote!(.input(&[#(#lines),*])));
            let (names, entries): (Vec<&str>, Vec<TokenStream>) =
                saved.iter().map(|&(name, module)| (name, entry(module))).unzip();
            let saved = (!saved.is_empty()).then(|| quote!(.chains_to(&[#((#names, #entries)),*])));
            let others = chains.then(|| quote!(.chains_to(#library::#all_programs)));
            quote!(batch.run(#program) #input #saved #others;)
        }
        BatchStep::Command { function, operand, lines } => {
            let function = ident(function);
            let lines = lines.map(|lines| quote!(, &[#(#lines),*]));
            quote!(batch.run(|| #function(#operand #lines));)
        }
    }
}
