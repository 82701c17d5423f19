//! The tests of a generated project: copies of the scenarios, and the code that runs them.

use super::{Files, portable};
use crate::codegen::{Namer, snake_case};
use anyhow::{Context, Result};
use bas2rs_templates::scenario::{Scenario, files_under};
use bas2rs_templates::{SCENARIO, TRANSCRIPTS};
use quote::{format_ident, quote};

/// The endings of a scenario's files and folders.
pub const SCENARIO_PARTS: [&str; 8] =
    ["stdout", "stdin", "args", "env", "status", "stderr", "before", "after"];

pub struct Transcript {
    pub binary: String,
    pub scenario: Scenario,
    pub seconds: u64,
}

pub fn transcripts(all: &[Transcript]) -> Result<Files> {
    let mut files = Files::new();
    if all.is_empty() {
        return Ok(files);
    }
    let mut namer = Namer::default();
    ["check", "describe", "main"].into_iter().for_each(|name| namer.reserve(name));
    let mut root = TRANSCRIPTS.to_owned();
    for Transcript { binary, scenario, seconds } in all {
        let own_name = scenario.0.file_name().unwrap_or_default().to_string_lossy();
        let name = namer.unique(&snake_case(&own_name, "program"));
        for ending in SCENARIO_PARTS {
            let (part, copy) = (scenario.part(ending), format!("tests/transcripts/recorded/{name}.{ending}"));
            let copies = if part.is_file() {
                vec![(part, copy)]
            } else {
                let inner = files_under(&part)?;
                inner.iter().map(|file| (part.join(file), format!("{copy}/{}", portable(file)))).collect()
            };
            for (original, copy) in copies {
                let bytes = std::fs::read(&original);
                files.insert(copy, bytes.with_context(|| format!("cannot read {}", original.display()))?);
            }
        }
        let (function, variable) = (format_ident!("{name}"), format!("CARGO_BIN_EXE_{binary}"));
        let seconds = proc_macro2::Literal::u64_unsuffixed(*seconds);
        let test = quote!(#[test] fn #function() { check(env!(#variable), #name, #seconds); });
        root.extend(["\n", &prettyplease::unparse(&syn::parse2(test)?)]);
    }
    files.insert("tests/transcripts/main.rs".to_owned(), root.into());
    files.insert("tests/transcripts/scenario.rs".to_owned(), SCENARIO.into());
    Ok(files)
}
