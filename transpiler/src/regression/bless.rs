//! Records what a run gave as what its scenario expects.

use anyhow::{Context, Result};
use bas2rs_templates::scenario::{Outcome, Scenario, files_under, matches, read_if_there};
use std::fs;
use std::path::{Path, PathBuf};

/// Rewrites only the expectations that fail, and gives whether there were any.
pub fn record(scenario: &Scenario, outcome: &Outcome) -> Result<bool> {
    let mut changed = expect(&scenario.part("stdout"), Some(&outcome.stdout))?;
    let is_new_status = scenario.status().ok() != Some(outcome.status);
    if is_new_status {
        let status = format!("{}\n", outcome.status);
        changed |= expect(&scenario.part("status"), (outcome.status != 0).then_some(status.as_bytes()))?;
    }
    let is_unexplained = is_new_status && outcome.status != 0 && !scenario.part("stderr").exists();
    if is_unexplained || !scenario.missing_messages(outcome)?.is_empty() {
        let messages = Some(outcome.stderr.as_bytes()).filter(|messages| !messages.is_empty());
        changed |= expect(&scenario.part("stderr"), messages)?;
    }
    let after = scenario.part("after");
    let names = if after.exists() { files_under(&after)? } else { written(scenario, outcome)? };
    for name in names {
        changed |= expect(&after.join(&name), read_if_there(&outcome.data.join(&name))?.as_deref())?;
    }
    Ok(changed)
}

/// The files that the run made or changed, except those whose bytes differ from run to run.
fn written(scenario: &Scenario, outcome: &Outcome) -> Result<Vec<PathBuf>> {
    let mut names = Vec::new();
    for name in files_under(&outcome.data)? {
        let text = name.to_string_lossy();
        let is_hidden = name.iter().any(|part| part.as_encoded_bytes().starts_with(b"."));
        if is_hidden || text.ends_with("-wal") || text.ends_with("-shm") {
            continue;
        }
        let now = read_if_there(&outcome.data.join(&name))?;
        let is_database = now.as_ref().is_some_and(|bytes| bytes.starts_with(b"SQLite format 3\0"));
        if !is_database && now != read_if_there(&scenario.part("before").join(&name))? {
            names.push(name);
        }
    }
    Ok(names)
}

/// Makes the file hold `actual`, or removes it for none. Gives whether that is a change.
fn expect(path: &Path, actual: Option<&[u8]>) -> Result<bool> {
    let changed = match (read_if_there(path)?, actual) {
        (None, None) => return Ok(false),
        (Some(expected), Some(actual)) if matches(&expected, actual) => return Ok(false),
        (_, Some(actual)) => {
            path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(path, actual))
        }
        (_, None) => fs::remove_file(path),
    };
    changed.map(|()| true).with_context(|| format!("cannot write {}", path.display()))
}
