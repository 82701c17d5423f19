//! The fixed files of the Cargo projects and the pages that bas2rs generates. `{{name}}` marks a gap to fill.
//!
//! This crate is a part of bas2rs, and has no interface of its own.

#![doc(hidden)]

pub const MANIFEST: &str = include_str!("../project/manifest.toml");
pub const RUNTIME_MANIFEST: &str = include_str!("../project/runtime-manifest.toml");
pub const STYLE: &str = include_str!("../project/style.toml");
pub const RUNTIME_STYLE: &str = include_str!("../project/runtime-style.toml");
pub const README: &str = include_str!("../project/readme.md");
pub const GITIGNORE: &str = include_str!("../project/gitignore");
pub const GITATTRIBUTES: &str = include_str!("../project/gitattributes");
pub const TRANSCRIPTS: &str = include_str!("../project/transcripts.rs");
pub const SCENARIO: &str = include_str!("../project/scenario.rs");
pub const REVIEW_STYLE: &str = include_str!("../review/style.css");
pub const ESTATE_SCRIPT: &str = include_str!("../review/estate.js");
pub const PROGRAM_SCRIPT: &str = include_str!("../review/program.js");
pub const LICENSE_MIT: &str = include_str!("../LICENSE-MIT");
pub const LICENSE_APACHE: &str = include_str!("../LICENSE-APACHE");

#[path = "../project/scenario.rs"]
pub mod scenario;
