//! How often each probe was passed, as a program leaves that in a file at its end.

use anyhow::{Context, Result};
use std::collections::BTreeMap;
use std::path::Path;

/// The environment variable that names the file.
pub const COUNTS_FILE: &str = "BASIC_COUNTS";

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Counts(BTreeMap<usize, u64>);

impl Counts {
    pub fn read(path: &Path) -> Result<Self> {
        let entry = |line: &str| {
            let (probe, count) = line.split_once(' ')?;
            Some((probe.parse().ok()?, count.parse().ok()?))
        };
        let text = std::fs::read_to_string(path).context("the program left no counts")?;
        text.lines().map(entry).collect::<Option<_>>().map(Self).context("the program's counts are damaged")
    }

    pub fn of(&self, probe: usize) -> u64 {
        self.0.get(&probe).copied().unwrap_or(0)
    }

    /// Those that were passed.
    pub fn probes(&self) -> impl Iterator<Item = usize> {
        self.0.keys().copied()
    }

    pub fn add(&mut self, other: &Self) {
        for (&probe, count) in &other.0 {
            *self.0.entry(probe).or_default() += count;
        }
    }
}
