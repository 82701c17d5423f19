//! Says which row each probe stands for, and which probes can never be reached.

use super::Checked;
use crate::digraph;
use crate::ir::{Op, common};
use crate::lower::{Clues, Probe};
use std::collections::HashSet;
use std::path::PathBuf;

pub struct ProbedFile {
    pub path: PathBuf,
    /// A list for each program or copy that was made of the file.
    pub parts: Vec<Vec<Statement>>,
    /// The files that it may run by CHAIN and CALL, directly or not, and itself.
    pub reaches: Vec<usize>,
}

pub struct Statement {
    pub probe: usize,
    /// `None` for a line that a batch stream takes from another file, or renumbers.
    pub row: Option<usize>,
    pub line: u32,
    pub can_run: bool,
    pub clues: Clues,
}

impl Checked {
    /// One for each source. There must be no errors.
    pub fn probed_files(&self) -> Vec<ProbedFile> {
        let mut links = vec![Vec::new(); self.reports.len()];
        // `flow` has dropped the code to which no path leads, and its probes with it.
        let mut surviving = HashSet::new();
        for unit in &self.units {
            unit.walk(&mut |part| match (&part.op, &part.args[..]) {
                (Op::Runtime(probe), [number])
                    if **probe == common::PROBE_STATEMENT
                        && let Op::Integer(number) = number.op =>
                {
                    surviving.insert(number as usize);
                }
                (Op::Sub(callee), _) => {
                    links[self.parts[unit.file].source]
                        .push(self.parts[self.units[callee.index()].file].source);
                }
                _ => {}
            });
        }

        let mut parts: Vec<Vec<Vec<Statement>>> = self.reports.iter().map(|_| Vec::new()).collect();
        for (part, findings) in self.parts.iter().zip(&self.findings) {
            let text = &self.reports[part.source].text;
            let statement = |probe: &Probe| Statement {
                probe: probe.number,
                row: (probe.offset <= text.as_str().len()).then(|| text.row_at(probe.offset).0),
                line: probe.line,
                can_run: surviving.contains(&probe.number),
                clues: probe.clues.clone(),
            };
            parts[part.source].push(findings.probes.iter().map(statement).collect());
            links[part.source].extend(findings.chains_to.iter().map(|&target| self.parts[target].source));
        }

        let file = |(source, parts): (usize, Vec<Vec<Statement>>)| {
            let is_reached = digraph::reachable(&links, [source]);
            let reaches = (0..links.len()).filter(|&other| is_reached[other]).collect();
            ProbedFile { path: self.reports[source].path.clone(), parts, reaches }
        };
        parts.into_iter().enumerate().map(file).collect()
    }
}

impl ProbedFile {
    pub fn statements(&self) -> impl Iterator<Item = &Statement> {
        self.parts.iter().flatten()
    }
}
