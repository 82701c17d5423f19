//! Translates a test's program, whose unnumbered lines have `|` between them.

use crate::diagnostic::{Code, Diagnostic};
use crate::translate::{Checked, Options, Source, check};

/// The lines are numbered from 1.
pub fn numbered(lines: &str) -> String {
    lines.split('|').zip(1..).map(|(line, number)| format!("{number} {line}\n")).collect()
}

pub fn checked(dialect: &str, lines: &str) -> Checked {
    let source = Source { path: "test.bas".into(), bytes: numbered(lines).into_bytes(), ..Source::default() };
    check(&[source], Options { dialect: Some(super::named(dialect).unwrap()), ..Options::default() })
}

pub fn diagnose(dialect: &str, lines: &str) -> Vec<Diagnostic> {
    checked(dialect, lines).reports.remove(0).diagnostics
}

pub fn assert_refuses(dialect: &str, programs: &[(Code, &[&str])]) {
    for (code, programs) in programs {
        for lines in *programs {
            let first = diagnose(dialect, lines).into_iter().find(Diagnostic::is_error);
            assert_eq!(first.map(|error| error.code), Some(*code), "{lines}");
        }
    }
}

pub fn assert_only_warns(dialect: &str, lines: &str, codes: &[Code]) {
    let found = diagnose(dialect, lines);
    assert!(!found.iter().any(Diagnostic::is_error), "{lines}");
    assert_eq!(found.iter().map(|warning| warning.code).collect::<Vec<_>>(), codes, "{lines}");
}
