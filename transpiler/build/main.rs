//! Imports the runtime's interface, so that it is declared in one place: the runtime's source.
//!
//! For each folder of the runtime's `dialects`, and for the prelude that they share, this writes a
//! file with all that the module exports. From
//!
//! ```text
//! #[cfg_attr(bas2rs, declare(pure))]
//! pub fn left(text: &str, count: i64) -> Result<&str>
//! ```
//!
//! it makes a constant `LEFT: RuntimeFn`, and a function `left(text: Expr, count: Expr) -> Expr`
//! that builds a call. A type's methods go in a module of its name: `printer::zone`.
//! docs/architecture.md lists the words of the marker.

mod declaration;
mod exports;
mod modules;

use modules::Crate;
use std::path::PathBuf;
use std::{env, fs};

fn main() {
    let folder = |variable| PathBuf::from(env::var_os(variable).expect("Cargo sets it"));
    let (source, out) = (folder("DEP_BASIC_RUNTIME_SOURCE"), folder("OUT_DIR"));
    println!("cargo::rerun-if-changed={}", source.display());

    let runtime = Crate::read(&source);
    let is_original = |module: &&[String]| module.ends_with(&["original".to_owned()]);
    let root = ["dialects".to_owned()];
    let dialects = Vec::from_iter(runtime.children(&root));
    let originals = dialects.iter().flat_map(|dialect| runtime.children(dialect).filter(is_original));
    for module in dialects.iter().copied().chain(originals) {
        let items = exports::of_dialect(&runtime, module);
        let file = out.join(format!("{}.rs", module[1..].join("-")));
        fs::write(file, items.to_string()).expect("OUT_DIR is writable");
    }
}
