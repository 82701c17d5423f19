//! Any bytes, as a source file in each dialect, give diagnostics or Rust and never a panic.

#![no_main]

libfuzzer_sys::fuzz_target!(|source: &[u8]| bas2rs::translate_in_every_dialect(source));
