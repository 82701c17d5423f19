//! Runs each program against its recorded scenarios, which are in `recorded/`.

mod scenario;

use scenario::{Mismatch, Scenario};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

fn check(binary: &str, name: &str, seconds: u64) {
    let project = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let scenario = Scenario(project.join("tests/transcripts/recorded").join(name));
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}-{}", std::process::id()));
    _ = std::fs::remove_dir_all(&scratch);
    std::fs::create_dir_all(&scratch).unwrap();
    let outcome = scenario.run(Command::new(binary), &scratch, Duration::from_secs(seconds)).unwrap();
    let problems: Vec<String> = scenario.compare(&outcome).unwrap().into_iter().map(describe).collect();
    let (listed, kept) = (problems.join("\n"), scratch.display());
    assert!(problems.is_empty(), "{listed}\nstderr: {}\nThe run's files are in {kept}", outcome.stderr);
    _ = std::fs::remove_dir_all(&scratch);
}

fn describe(mismatch: Mismatch) -> String {
    match mismatch {
        Mismatch::Other(problem) => problem,
        Mismatch::Contents { what, expected, actual } => {
            let pairs = expected.split_inclusive('\n').zip(actual.split_inclusive('\n'));
            let same = pairs.take_while(|(one, other)| one == other).count();
            let [expected, actual] =
                [&expected, &actual].map(|text| text.split_inclusive('\n').nth(same).unwrap_or_default());
            format!("{what} differs at line {}\nexpected: {expected:?}\n  actual: {actual:?}", same + 1)
        }
    }
}
