//! What is lowered as one file, and becomes one Rust module.
//!
//! That is mostly a source file. A deck or batch stream has a part for each of its programs, and a
//! file that is called in both precisions has one for each.

use super::Precision;
use super::reading::Reading;
use crate::batch::{Role, Step};
use crate::digraph;
use crate::lower::{Circle, SourceFile};
use crate::source::Text;
use crate::syntax::ast::{Kind, Line};

#[derive(Clone)]
pub struct Part {
    pub source: usize,
    /// Its place among the programs of that source.
    pub program: usize,
    /// The name by which CALL and CHAIN know it.
    pub stem: String,
    /// What tells it from the other parts of its source.
    pub qualifier: Option<String>,
    pub extended_precision: bool,
    pub circle: Circle,
}

pub fn of_file(source: usize, reading: &Reading, stem: &str, extended_precision: bool) -> Vec<Part> {
    let mut jobs = 0;
    let part = |(program, role): (usize, &Role)| {
        jobs += usize::from(*role == Role::Job);
        let (stem, qualifier, circle) = match role {
            Role::Job if program == 0 => (stem.to_owned(), None, program),
            Role::Job => (format!("{stem} job {jobs}"), Some(format!("job {jobs}")), program),
            Role::Saved { name, job } => (name.clone(), Some(format!("{name} for job {jobs}")), *job),
        };
        let extended_precision = extended_precision && reading.dialect.semantics.extended.is_some();
        Part { source, program, stem, qualifier, extended_precision, circle: Circle { source, job: circle } }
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
            rules: reading.dialect.semantics,
            text: reading.appendix.text(text),
            lines: &reading.programs[self.program].lines,
            input,
            extended_precision: self.extended_precision,
            is_public: self.program == 0,
            circle: self.circle,
        }
    }
}

/// Puts every routine in the precision of its callers, and in both if need be.
///
/// `called` has the parts that each one calls, whatever their precision. A file of SUBs that
/// `stated` no precision needs no part in a precision that nothing calls.
pub fn in_callers_precision(
    parts: Vec<Part>,
    called: &[Vec<usize>],
    readings: &[Reading],
    stated: &[Option<Precision>],
) -> Vec<Part> {
    let indices = || 0..parts.len();
    let needs_extended =
        digraph::reachable(called, indices().filter(|&index| parts[index].extended_precision));
    let stays_single = |&index: &usize| {
        let Part { source, extended_precision, .. } = parts[index];
        let follows = stated[source].is_none() && has_only_subs(readings[source].lines());
        !(extended_precision || follows && needs_extended[index])
    };
    let needs_single = digraph::reachable(called, indices().filter(stays_single));

    let versions = |(index, part): (usize, Part)| {
        let other = !part.extended_precision;
        if needs_single[index] && needs_extended[index] {
            let qualifier = Some(if other { "extended" } else { "single" }.to_owned());
            vec![part.clone(), Part { extended_precision: other, qualifier, ..part }]
        } else {
            vec![Part { extended_precision: needs_extended[index], ..part }]
        }
    };
    parts.into_iter().enumerate().flat_map(versions).collect()
}

fn has_only_subs(lines: &[Line]) -> bool {
    let mut kinds = lines.iter().flat_map(|line| &line.statements).map(|statement| &statement.kind);
    matches!(kinds.find(|kind| !matches!(kind, Kind::Remark(_))), Some(Kind::Sub { .. }))
}
