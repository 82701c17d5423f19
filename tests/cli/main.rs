//! End-to-end tests of the `bas2rs` command.

mod programs;
mod support;
