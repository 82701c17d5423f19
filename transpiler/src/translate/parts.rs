//! What is lowered as one file, and becomes one Rust module.
//!
//! That is mostly a source file. A deck or batch stream has a part for each of its programs, and a
//! file that is called with several kinds of number has one for each.

use super::Source;
use super::reading::Reading;
use crate::batch::{Role, Step};
use crate::digraph::Digraph;
use crate::lower::rules::NumberMode;
use crate::lower::{Circle, SourceFile};
use crate::source::Text;
use crate::syntax::ast::{Kind, Line};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

#[derive(Clone)]
pub struct Part {
    pub source: usize,
    /// Its place among the programs of that source.
    pub program: usize,
    /// The name by which CALL and CHAIN know it.
    pub stem: String,
    /// The same with its ending, if it stands for a file.
    pub name: String,
    pub folder: PathBuf,
    /// Whether a CHAIN can start it without a batch stream's help.
    pub is_chainable: bool,
    /// What tells it from the other parts of its source.
    pub qualifier: Option<String>,
    pub mode: NumberMode,
    pub circle: Circle,
}

pub fn of_file(
    source: usize,
    reading: &Reading,
    stem: &str,
    file_name: &str,
    folder: &Path,
    wanted: NumberMode,
) -> Vec<Part> {
    let mut jobs = 0;
    let part = |(program, role): (usize, &Role)| {
        jobs += usize::from(*role == Role::Job);
        let (stem, qualifier, circle) = match role {
            Role::Job if program == 0 => (stem.to_owned(), None, program),
            Role::Job => (format!("{stem} job {jobs}"), Some(format!("job {jobs}")), program),
            Role::Saved { name, job } => (name.clone(), Some(format!("{name} for job {jobs}")), *job),
            Role::Merged { name } => {
                (name.clone(), name.split_once('+').map(|(_, rest)| format!("with {rest}")), 0)
            }
        };
        let name = if program == 0 { file_name.to_owned() } else { stem.clone() };
        let is_chainable = program == 0 || matches!(role, Role::Merged { .. });
        let mode = reading.dialect.semantics.mode(wanted);
        Part {
            source,
            program,
            stem,
            name,
            folder: folder.to_owned(),
            is_chainable,
            qualifier,
            mode,
            circle: Circle { source, job: circle },
        }
    };
    reading.programs.iter().map(|program| &program.role).enumerate().map(part).collect()
}

impl Part {
    /// Whether it is what its file's name stands for, to the user and to other files.
    pub fn is_principal(&self) -> bool {
        self.qualifier.is_none()
    }

    /// `reading` and `text` are those of its source.
    pub fn file<'a>(&'a self, reading: &'a Reading, text: &'a Text) -> SourceFile<'a> {
        let input = match &reading.steps[..] {
            [Step::Run { input, .. }] if !reading.is_batch() => input.as_deref(),
            _ => None,
        };
        SourceFile {
            stem: &self.stem,
            name: &self.name,
            folder: &self.folder,
            rules: reading.dialect.semantics,
            text: reading.appendix.text(text),
            lines: &reading.programs[self.program].lines,
            input,
            mode: self.mode,
            is_public: self.program == 0,
            circle: self.circle,
        }
    }
}

/// Gives every routine the numbers of its callers, and a part for each kind if they differ.
///
/// `called` has the parts that each one calls, whatever their numbers. A file of SUBs that states
/// no precision or arithmetic needs no part with numbers that nothing calls it with.
pub fn in_callers_mode(
    parts: Vec<Part>,
    called: Digraph<usize>,
    readings: &[Reading],
    sources: &[Source],
) -> Vec<Part> {
    let is_called: HashSet<usize> = (0..parts.len())
        .flat_map(|caller| called[caller].iter().copied().filter(move |&callee| callee != caller))
        .collect();
    let follows_callers = |index: usize| {
        let Part { source, mode, .. } = parts[index];
        let states_none = sources[source].precision.is_none() && sources[source].arithmetic.is_none();
        states_none
            && mode == NumberMode::default()
            && is_called.contains(&index)
            && has_only_subs(readings[source].lines())
    };
    let needing = MODES.map(|(mode, _)| {
        called.reachable_from(
            (0..parts.len()).filter(|&index| parts[index].mode == mode && !follows_callers(index)),
        )
    });

    let mut versions = Vec::new();
    for (index, part) in parts.iter().enumerate() {
        let needed = MODES.iter().zip(&needing).filter(|(_, needs)| needs[index]);
        let mut modes: Vec<(NumberMode, &str)> = needed.map(|(mode, _)| *mode).collect();
        modes.sort_by_key(|(mode, _)| *mode != part.mode);

        versions.push(Part { mode: modes.first().map_or(part.mode, |(mode, _)| *mode), ..part.clone() });
        for &(mode, name) in modes.iter().skip(1) {
            let qualifier =
                part.qualifier.iter().map(String::as_str).chain([name]).collect::<Vec<_>>().join(" ");
            versions.push(Part { mode, qualifier: Some(qualifier), is_chainable: false, ..part.clone() });
        }
    }
    versions
}

/// Each with what tells its copy of a file from the others.
const MODES: [(NumberMode, &str); 4] = [
    (NumberMode { is_extended: false, is_original: false }, "single"),
    (NumberMode { is_extended: true, is_original: false }, "extended"),
    (NumberMode { is_extended: false, is_original: true }, "original"),
    (NumberMode { is_extended: true, is_original: true }, "original extended"),
];

fn has_only_subs(lines: &[Line]) -> bool {
    let mut kinds = lines.iter().flat_map(|line| &line.statements).map(|statement| &statement.kind);
    matches!(kinds.find(|kind| !matches!(kind, Kind::Remark(_))), Some(Kind::Sub { .. }))
}
