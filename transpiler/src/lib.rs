//! Translates legacy BASIC programs to Rust that behaves as they did on their own systems.
//!
//! The command line is the interface, and [`run`] is all of it. Inside, data flows one way:
//! `source`, `syntax`, `batch`, `lower`, `flow`, `optimize`, `structure`, `codegen`, `project`.
//! The stages name no dialect: `dialects` has a folder for each, which gives them its rules.
//! Around them, `inputs` finds the programs, `cache` builds them and `regression` tests them.
//! `coverage`, `explore` and `review` find and show what the tests leave out.

mod batch;
mod cache;
mod cli;
mod codegen;
mod coverage;
mod diagnostic;
mod dialects;
mod digraph;
mod explore;
mod flow;
mod inputs;
mod ir;
#[cfg(test)]
mod layout_tests;
mod lower;
mod names;
mod optimize;
mod project;
mod regression;
mod renumber;
mod review;
mod source;
mod structure;
mod syntax;
mod table;
mod translate;

pub use cli::run;

/// Runs every stage that needs no file, for the fuzzer.
#[cfg(fuzzing)]
pub fn translate_in_every_dialect(bytes: &[u8]) {
    let source = translate::Source { path: "fuzz.bas".into(), bytes: bytes.into(), ..Default::default() };
    for dialect in dialects::all().map(Some).chain([None]) {
        let sources = [translate::Source { defer_errors: dialect.is_some(), ..source.clone() }];
        let checked = translate::check(&sources, translate::Options { dialect, ..Default::default() });
        let report = &checked.reports[0];
        report
            .diagnostics
            .iter()
            .take(3)
            .for_each(|diagnostic| drop(diagnostic.render("fuzz.bas", &report.text, false)));
        if !checked.has_errors() {
            checked.generate().expect("the tokens are Rust");
        }
    }
}

/// Lists any bytes after the mark of a tokenized program, for the fuzzer.
#[cfg(fuzzing)]
pub fn list_tokenized(is_protected: bool, body: &[u8]) {
    let bytes = [&[if is_protected { 0xFE } else { 0xFF }], body].concat();
    let decoded = translate::Source { bytes, ..Default::default() }.decode(None);
    for diagnostic in &decoded.diagnostics {
        diagnostic.render("fuzz.bas", &decoded.text, false);
    }
    decoded.text.saved();
}

/// The same cases in every run of a property test.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}
