//! Makes a Cargo project of the generated Rust, and keeps it up to date without losing anything.

mod contents;
mod external;
mod fingerprint;
mod record;
mod runtime;
mod rustfmt;
mod transcripts;
mod update;

pub use contents::{contents, manifest};
pub use external::missing_routines;
pub use record::{RECORD, digest};
pub use runtime::whole_runtime;
pub use rustfmt::format;
pub use transcripts::{SCENARIO_PARTS, Transcript, transcripts};
pub use update::{Change, Plan};
#[cfg(test)]
pub use {fingerprint::fingerprint, rustfmt::STYLE};

use std::collections::BTreeMap;
use std::path::Path;

/// Contents by relative paths, which have `/` on every host.
pub type Files = BTreeMap<String, Vec<u8>>;

pub fn portable(path: &Path) -> String {
    path.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/")
}

/// Whether a file of the project is source code, and not a scenario's data.
fn is_rust(path: &str) -> bool {
    path.ends_with(".rs") && !path.starts_with("tests/transcripts/recorded/")
}
