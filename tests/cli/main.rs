//! End-to-end tests of the `bas2rs` command.

mod arithmetic;
mod check;
mod coverage;
mod data_files;
#[cfg(unix)]
mod data_safety;
mod deferred;
mod dos_sources;
mod explore;
mod flags;
mod keep_basic;
mod library;
mod mutants;
mod names;
mod out;
mod programs;
mod random_programs;
mod record;
mod record_files;
mod regression;
mod run;
mod subscripts;
mod support;
#[cfg(unix)]
mod text_screen;
mod tools;
