//! Snapshots of the Rust that the programs in tests/snapshots become, and of their diagnostics.

use super::{Options, Report, Source, check, reports};
use crate::diagnostic::Code;
use crate::dialects;
use crate::project::{self, Files};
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

/// As `--out` would write it. Without rustfmt, that cannot be laid out as the snapshots are.
fn formatted(rust: &str) -> Option<String> {
    // It starts with a blank, which rustfmt is sure to take away.
    let mut files = Files::from([
        (project::STYLE.to_owned(), bas2rs_templates::STYLE.into()),
        ("src/main.rs".to_owned(), format!(" {rust}").into()),
    ]);
    project::format(&mut files, Path::new("."));
    String::from_utf8(files.remove("src/main.rs")?).ok().filter(|rust| !rust.starts_with(' '))
}

fn is_same_code(first: &str, second: &str) -> bool {
    project::fingerprint(first.as_bytes()) == project::fingerprint(second.as_bytes())
}

fn assert_rust(folder: &str, name: &str, rust: &str) {
    if let Some(formatted) = formatted(rust) {
        return assert_snapshot(folder, name, &formatted);
    }
    let path = format!("{}/../tests/snapshots/{folder}/{name}.snap", env!("CARGO_MANIFEST_DIR"));
    let snapshot = std::fs::read_to_string(path).unwrap();
    assert!(is_same_code(snapshot.splitn(3, "---\n").last().unwrap(), rust), "{name} is now:\n{rust}");
}

#[test]
fn generated_rust() {
    for (name, checked) in checked("rust") {
        assert_rust("rust", &name, &rust_of(checked));
    }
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
            assert_rust(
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
        assert_rust("rust", name, &rust_of(check_named(name, basic.into())));
    }
}

/// rustc takes more than linear time over one function.
#[test]
fn a_long_program_without_jumps_becomes_short_functions() {
    let computing = |line: u32| match line % 2 {
        0 => format!("{line} LET A=B/3+{line}\n"),
        _ => format!("{line} PRINT A;B\n"),
    };
    let fixed_text = |line: u32| format!("{line} PRINT \"ROW\";TAB(9);\"{line}\"\n");

    for (line, most_lines) in [(&computing as &dyn Fn(u32) -> String, 150), (&fixed_text, 260)] {
        let basic: String = (1..700).map(line).chain(["700 END\n".to_owned()]).collect();
        let rust = rust_of(check_named("multics-long", basic.into()));
        let lengths = rust.split("fn ").map(|function| function.lines().count());
        let longest = lengths.max().unwrap();
        assert!(rust.lines().count() > 700 && longest <= most_lines, "a function has {longest} lines");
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

/// The first diagnostic of each program under a line `== name`, whose dialect is detected.
#[test]
fn programs_of_other_basics() {
    let mut shown = Vec::new();
    for program in include_str!("../../../tests/snapshots/diagnostics/foreign.txt").split("== ").skip(1) {
        let (name, basic) = program.split_once('\n').unwrap();
        let report = &check_named(&format!("a-{name}"), basic.into()).reports[0];
        let first = report.diagnostics.first();

        let is_doubted = first.is_some_and(|it| matches!(it.code, Code::ForeignDialect | Code::ThinEvidence));
        assert_eq!(is_doubted, !name.starts_with("ours"), "{name}: {first:?}");
        shown.extend(first.filter(|_| is_doubted).map(|it| it.render(name, &report.text, false)));
    }
    assert_snapshot("diagnostics", "foreign", &shown.join("\n"));
}

#[test]
fn the_readme_shows_what_its_example_becomes() {
    let (readme, basic) = (include_str!("../../../README.md"), include_str!("../../../examples/primes.bas"));
    let source = Source { path: "primes.bas".into(), bytes: basic.into(), ..Source::default() };
    let rust = &check(&[source], Options::default()).generate().unwrap().files["src/bin/primes.rs"];
    let shown = readme.split_once("```rust\n").unwrap().1.split_once("```").unwrap().0;

    let formatted = formatted(rust);
    let is_right =
        formatted.as_ref().map_or_else(|| is_same_code(shown, rust), |formatted| formatted == shown);
    assert!(
        readme.contains(basic) && is_right,
        "the README should hold:\n{}",
        formatted.as_ref().unwrap_or(rust)
    );
}

#[test]
fn abridging_changes_no_report() {
    let summary = |report: &Report| (report.diagnostics.clone(), report.jump_targets, report.dispatch_states);
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let mut pending =
        ["tests/programs", "tests/snapshots", "examples"].map(|folder| root.join(folder)).to_vec();
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|ending| ending == "bas" || ending == "basic") {
            let dialect = dialects::all()
                .find(|dialect| path.strip_prefix(&root).unwrap().to_string_lossy().contains(dialect.name));
            let options = Options { dialect, ..Options::default() };
            let sources = [Source { bytes: std::fs::read(&path).unwrap(), path, ..Source::default() }];
            let (full, abridged) = (check(&sources, options).reports, reports(&sources, options));
            assert_eq!(summary(&full[0]), summary(&abridged[0]), "{}", sources[0].path.display());
        }
    }
}
