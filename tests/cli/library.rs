//! `bas2rs --out --lib`, as a crate that depends on the project sees it.

use crate::support::{Folder, finish};
use std::path::Path;
use std::process::Command;

const PAGE: &str = include_str!("../../docs/library.md");
const MANIFEST: &str = "[package]\nname = \"service\"\nedition = \"2024\"\n\n[workspace]\n\n";

/// The first block of code in that language.
fn example(language: &str) -> &'static str {
    PAGE.split_once(&format!("```{language}\n")).unwrap().1.split_once("```").unwrap().0
}

#[test]
fn another_crate_runs_the_programs() {
    let folder = Folder::with(&[
        ("twice.bas", example("basic")),
        ("service/Cargo.toml", &format!("{MANIFEST}{}", example("toml"))),
        ("service/src/lib.rs", "#![cfg(test)]\nmod caller;\nmod example;\n"),
        ("service/src/example.rs", example("rust")),
        ("service/src/caller.rs", include_str!("../library/caller.rs")),
    ]);
    let programs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/library/basic");
    finish(folder.command("--out rust --lib twice.bas").arg(programs), 0);
    assert!(folder.read("rust/src/gw.rs").contains("next_line"), "one of the loops is to be a dispatch");

    // The tests expect the error that this value would have been in the BASIC.
    let table = folder.read("rust/src/table.rs");
    folder.write("rust/src/table.rs", table.replace("2.0, 3.0]", "2.0, 4.0]"));

    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("library");
    let cargo = |arguments: &str| {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(arguments.split(' ')).current_dir(folder.path("service"));
        cargo.env("CARGO_TARGET_DIR", &target).env("CARGO_INCREMENTAL", "0");
        finish(cargo.env("RUSTFLAGS", "-Dwarnings -Cdebuginfo=0"), 0)
    };
    cargo("test --offline --lib").prints("example::it_doubles ... ok").prints("15 passed");

    cargo("build --offline --package basic-programs --bin sequel");
    finish(&mut Command::new(target.join("debug/sequel")), 0).prints("SEQUEL\n");
    cargo("clean --offline --package service --package basic-programs --package basic-runtime");
}
