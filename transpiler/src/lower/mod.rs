//! From syntax trees to typed control-flow graphs. Every rule of a dialect becomes explicit here.
//!
//! A file is cut into *programs* (`programs`), and each is laid out as a list of *steps*, one for
//! each statement (`outline`). A `Lowerer` then turns each step into blocks. What the dialects
//! share is in the files of this folder, and what an interpreter settled only as it ran is in
//! `interpreted`. A dialect steers it with its [`Semantics`] and its [`DialectLowering`].

mod abridge;
mod aliases;
mod arrays;
mod assign;
mod builder;
mod calls;
mod catalog;
mod data;
mod expr;
mod functions;
mod hooks;
mod input;
pub mod interpreted;
mod jumps;
mod listing;
mod loops;
pub mod original;
mod outline;
mod passed_functions;
mod print;
mod probes;
mod programs;
mod remarks;
pub mod rules;
mod statements;
mod variables;

pub use abridge::Detail;
pub use arrays::{DEFAULT_BOUND, subscripts};
pub use builder::{Lowered, Lowerer};
pub use calls::calls_functions;
pub use catalog::{Catalog, Shape};
pub use expr::as_whole;
pub use hooks::DialectLowering;
pub use loops::Parts;
pub use outline::{Outline, PerStep, StepId, action};
pub use print::{ByType, Chain, Ending, Printing};
pub use probes::{Clues, Probe, Probes};
pub use programs::Program;
pub use rules::Semantics;
pub use variables::Key;

use crate::diagnostic::Diagnostic;
use crate::ir::Unit;
use crate::source::Text;
use crate::syntax::ast::Line;
use std::collections::BTreeSet;
use std::path::Path;

pub struct SourceFile<'a> {
    /// The file's name without its folder and ending, by which CALL and CHAIN know it.
    pub stem: &'a str,
    /// With its ending, for a dialect in which that counts.
    pub name: &'a str,
    /// Of two files with one name, CALL and CHAIN mean the one in the caller's folder.
    pub folder: &'a Path,
    pub rules: &'static Semantics,
    pub text: &'a Text,
    pub lines: &'a [Line],
    /// Input that came with the program in its deck or batch stream.
    pub input: Option<&'a [String]>,
    pub mode: rules::NumberMode,
    /// Whether any other file can CALL or CHAIN to it. Those of its `circle` always can.
    pub is_public: bool,
    pub circle: Circle,
}

/// A job, and the programs that its batch stream has saved for it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Circle {
    pub source: usize,
    pub job: usize,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Options {
    pub allow_system: bool,
    pub probes: Probes,
    pub detail: Detail,
}

/// What lowering has found out about one file.
#[derive(Debug, Default)]
pub struct Findings {
    pub diagnostics: Vec<Diagnostic>,
    /// How many lines some statement names.
    pub jump_targets: usize,
    /// Whether it has a CHAIN, and the files whose programs that can start.
    pub chains: bool,
    pub chains_to: BTreeSet<usize>,
    /// The programs and routines that it names but that are not there.
    pub missing: BTreeSet<String>,
    pub probes: Vec<Probe>,
    /// Probes are numbered through all the files.
    first_probe: usize,
}

/// The units of all the files, in their order, and the findings for each file.
pub fn lower(files: &[SourceFile], options: Options) -> (Vec<Unit>, Vec<Findings>) {
    let (programs, mut findings) = split_all(files);
    let catalog = Catalog::new(files, &programs);
    let mut units = Vec::new();
    for (index, program) in programs.iter().enumerate() {
        if options.probes != Probes::None {
            findings[program.file].first_probe =
                findings[..program.file].iter().map(|it| it.probes.len()).sum();
        }
        let findings = &mut findings[program.file];
        let statements = program.lines.iter().flat_map(|line| line.all_statements());
        let named: BTreeSet<u32> = statements
            .flat_map(|statement| statement.kind.targets())
            .filter(|it| !it.is_left_out())
            .map(|target| target.line)
            .collect();
        findings.jump_targets += named.len();
        units.push(Lowerer::new(index, &catalog, options, findings).lower());
    }

    calls::forbid_recursion(&catalog, &mut findings);
    aliases::resolve(&mut units);
    for (findings, file) in findings.iter_mut().zip(files) {
        let diagnostics = std::mem::take(&mut findings.diagnostics).into_iter();
        findings.diagnostics =
            diagnostics.filter_map(|diagnostic| file.rules.faults.judge(diagnostic)).collect();
    }
    (units, findings)
}

/// For each file, the files that its CALLs may reach.
pub fn called_files(files: &[SourceFile]) -> Vec<Vec<usize>> {
    let (programs, _) = split_all(files);
    let mut called = vec![Vec::new(); files.len()];
    for (caller, callees) in programs.iter().zip(Catalog::new(files, &programs).calls) {
        called[caller.file].extend(callees.into_iter().map(|callee| programs[callee].file));
    }
    called
}

fn split_all<'a>(files: &[SourceFile<'a>]) -> (Vec<programs::Program<'a>>, Vec<Findings>) {
    let mut findings: Vec<Findings> = files.iter().map(|_| Findings::default()).collect();
    let mut programs = Vec::new();
    for (index, file) in files.iter().enumerate() {
        programs.extend(programs::split(index, file, &mut findings[index].diagnostics));
    }
    (programs, findings)
}
