//! Translates legacy BASIC programs to Rust that behaves as they did on their own systems.
//!
//! The command line is the interface, and [`run`] is all of it. Inside, data flows one way:
//! `source`, `syntax`, `lower`, `flow`, `analysis`, `structure`, `codegen`, `project`.
//! Around them, `estate` finds the programs, `cache` builds them and `regression` tests them.

mod analysis;
mod cache;
mod cli;
mod codegen;
mod diagnostic;
mod dialect;
mod digraph;
mod estate;
mod flow;
mod ir;
mod lower;
mod project;
mod regression;
mod renumber;
mod source;
mod structure;
mod syntax;
mod translate;

pub use cli::run;

/// The same cases in every run of a property test.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}
