//! Snapshots of the Rust that the programs in tests/snapshots become, and of their diagnostics.

use super::{Options, Source, check};
use crate::dialects;
use std::path::{Path, PathBuf};

/// Each file is named `DIALECT-subject.bas`.
fn checked(folder: &str) -> impl Iterator<Item = (String, super::Checked)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/snapshots").join(folder);
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|ending| ending == "bas")).map(|path| {
        let stem = path.file_stem().unwrap().to_string_lossy().into_owned();
        (stem.clone(), check_named(&stem, std::fs::read(&path).unwrap()))
    })
}

fn check_named(stem: &str, bytes: Vec<u8>) -> super::Checked {
    let dialect = dialects::all().find(|dialect| stem.starts_with(dialect.name));
    let source = Source { path: PathBuf::from(format!("{stem}.bas")), bytes, ..Source::default() };
    check(&[source], Options { dialect, ..Options::default() })
}

fn assert_snapshot(folder: &str, name: &str, text: &str) {
    insta::with_settings!({
        snapshot_path => format!("../../../tests/snapshots/{folder}"),
        prepend_module_to_snapshot => false,
        omit_expression => true,
    }, { insta::assert_snapshot!(name, text) });
}

fn rust_of(checked: super::Checked) -> String {
    let report = &checked.reports[0];
    assert!(!checked.has_errors(), "{}: {:?}", report.path.display(), report.diagnostics);
    let files = checked.generate().unwrap().files;
    files.into_values().collect::<Vec<_>>().join("\n")
}

fn assert_rust(name: &str, checked: super::Checked) {
    assert_snapshot("rust", name, &rust_of(checked));
}

#[test]
fn generated_rust() {
    checked("rust").for_each(|(name, checked)| assert_rust(&name, checked));
}

/// Each dialect has a file of tiny programs, each under a line `== name`.
#[test]
fn idioms() {
    for dialect in dialects::all() {
        let path = format!("{}/../tests/snapshots/idioms/{}.txt", env!("CARGO_MANIFEST_DIR"), dialect.name);
        for idiom in std::fs::read_to_string(path).unwrap().split("== ").skip(1) {
            let (name, basic) = idiom.split_once('\n').unwrap();
            let basic = format!("{}\n", basic.trim_end());
            let rust = rust_of(check_named(&format!("{}-{name}", dialect.name), basic.clone().into()));

            // What every program has would only hide the rest.
            let is_common = |item: &&str| item.starts_with("use ") || item.starts_with("fn main()");
            let items: Vec<&str> = rust.split("\n\n").skip(1).filter(|item| !is_common(item)).collect();
            let quoted: String = basic.lines().map(|line| format!("// {line}\n")).collect();
            assert_snapshot(
                &format!("idioms/{}", dialect.name),
                name,
                &format!("{quoted}\n{}", items.join("\n\n")),
            );
        }
    }
}

/// These also run against their transcripts, which would not show that they are still divided or regrouped.
#[test]
fn generated_rust_of_test_programs() {
    let sections = include_str!("../../../tests/programs/microsoft/sections.bas");
    let sums = include_str!("../../../tests/programs/ecma55/sums.bas");
    for (name, basic) in [("microsoft-sections", sections), ("ecma55-sums", sums)] {
        assert_rust(name, check_named(name, basic.into()));
    }
}

#[test]
fn diagnostics() {
    for (name, checked) in checked("diagnostics") {
        let report = &checked.reports[0];
        let file = report.path.to_string_lossy();
        let text: Vec<String> = report
            .diagnostics
            .iter()
            .map(|diagnostic| diagnostic.render(&file, &report.text, false))
            .collect();
        assert_snapshot("diagnostics", &name, &text.join("\n"));
    }
}

#[test]
fn the_readme_shows_what_its_example_becomes() {
    let (readme, basic) = (include_str!("../../../README.md"), include_str!("../../../examples/primes.bas"));
    let source = Source { path: "primes.bas".into(), bytes: basic.into(), ..Source::default() };
    let rust = &check(&[source], Options::default()).generate().unwrap().files["src/bin/primes.rs"];
    assert!(readme.contains(basic) && readme.contains(rust), "the README should hold:\n{rust}");
}
