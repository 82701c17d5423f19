//! Runs the stages over the files that are translated together. Nothing here touches a file.

mod detect;
mod differences;
mod generate;
mod reading;
#[cfg(test)]
mod snapshots;

pub use generate::{External, Generated, Program};

use crate::diagnostic::Diagnostic;
use crate::dialect::Dialect;
use crate::ir::Unit;
use crate::lower::{self, Findings};
use crate::source::{self, Decoded, Encoding, Text};
use crate::{flow, syntax};
use reading::Reading;
use std::collections::BTreeSet;
use std::panic::{RefUnwindSafe, catch_unwind};
use std::path::PathBuf;

#[derive(Clone, Default)]
pub struct Source {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    /// This file's own, which holds unless the options name one for all.
    pub dialect: Option<&'static Dialect>,
    pub encoding: Option<Encoding>,
}

impl Source {
    /// `dialect` is the one that was named for all files, if any was.
    pub fn decode(&self, dialect: Option<&Dialect>) -> Decoded {
        let is_strict = dialect.or(self.dialect).is_some_and(|dialect| dialect.lines.strict);
        source::decode(&self.bytes, self.encoding, is_strict)
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Options {
    /// Without one, each file's is detected.
    pub dialect: Option<&'static Dialect>,
    pub extended_precision: bool,
    pub allow_system: bool,
    /// A line with an error becomes a warning, and a run-time error if it is reached.
    pub defer_errors: bool,
}

/// All that is known about one file.
pub struct Report {
    pub path: PathBuf,
    pub text: Text,
    pub dialect: &'static Dialect,
    /// Why that dialect was chosen, if it was detected.
    pub reason: Option<String>,
    /// In the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    pub jump_targets: usize,
    pub dispatch_states: usize,
    /// The targets of CHAIN and CALL that are not among the files.
    pub missing: BTreeSet<String>,
    chains: bool,
    chains_to: BTreeSet<usize>,
}

impl Report {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

pub struct Checked {
    /// One for each source, in their order.
    pub reports: Vec<Report>,
    units: Vec<Unit>,
    options: Options,
}

/// Deferring one line's error can uncover another, as when a FOR loses its NEXT.
const DEFERRING_ROUNDS: usize = 8;

pub fn check(sources: &[Source], options: Options) -> Checked {
    let stems: Vec<String> = sources
        .iter()
        .map(|source| source.path.file_stem().unwrap_or_default().to_string_lossy().into_owned())
        .collect();
    let (texts, decoding): (Vec<Text>, Vec<Vec<Diagnostic>>) = sources
        .iter()
        .map(|source| source.decode(options.dialect))
        .map(|it| (it.text, it.diagnostics))
        .unzip();
    let mut readings = read_all(sources, &stems, &texts, options);
    let lowering =
        lower::Options { extended_precision: options.extended_precision, allow_system: options.allow_system };
    let mut round = 0;
    let (mut units, findings) = loop {
        let files: Vec<lower::SourceFile> = readings
            .iter()
            .zip(&stems)
            .zip(&texts)
            .map(|((reading, stem), text)| reading.file(stem, text))
            .collect();
        let (units, findings) = lower::lower(&files, lowering);
        round += 1;
        let deferring =
            readings.iter_mut().zip(&findings).filter(|_| options.defer_errors && round < DEFERRING_ROUNDS);
        if deferring.map(|(reading, findings)| reading.defer(&findings.diagnostics)).sum::<usize>() == 0 {
            break (units, findings);
        }
    };

    let parts = sources.iter().zip(texts).zip(decoding).zip(readings).zip(findings).zip(&stems);
    let mut reports: Vec<Report> = parts
        .map(|(((((source, text), decoding), reading), findings), stem)| {
            report(source, stem, text, decoding, reading, findings)
        })
        .collect();
    for unit in &mut units {
        if !reports[unit.file].has_errors() {
            flow::divide(unit);
            reports[unit.file].dispatch_states += flow::dispatch_states(unit);
        }
    }
    Checked { reports, units, options }
}

pub const OUR_FAULT: &str = "internal error: this is a bug in bas2rs";

/// Leaves out, and names, the files on which a stage panics. Such a bug must not hide a whole estate.
pub fn check_surviving(sources: &[Source], options: Options) -> (Checked, Vec<PathBuf>) {
    surviving(sources, |sources| check(sources, options))
}

fn surviving<T>(sources: &[Source], work: impl Fn(&[Source]) -> T + RefUnwindSafe) -> (T, Vec<PathBuf>) {
    let attempt = |sources: &[Source]| catch_unwind(|| work(sources)).ok();
    attempt(sources).map(|done| (done, Vec::new())).unwrap_or_else(|| {
        let is_sound = |source: &Source| sources.len() > 1 && attempt(std::slice::from_ref(source)).is_some();
        let (sound, fatal): (Vec<Source>, Vec<Source>) = sources.iter().cloned().partition(is_sound);
        (work(&sound), fatal.into_iter().map(|source| source.path).collect())
    })
}

fn read_all(sources: &[Source], stems: &[String], texts: &[Text], options: Options) -> Vec<Reading> {
    let own_dialect = |source: &Source| source.dialect.filter(|_| options.dialect.is_none());
    let rest = (0..sources.len()).filter(|&index| own_dialect(&sources[index]).is_none());
    let (rest, rest_stems, rest_texts): (Vec<_>, Vec<_>, Vec<_>) =
        rest.map(|index| (sources[index].clone(), stems[index].clone(), texts[index].clone())).collect();
    let mut rest = detect::read_all(&rest, &rest_stems, &rest_texts, options).into_iter();
    let read =
        |(source, text)| own_dialect(source).map(|own| Reading::new(text, own)).or_else(|| rest.next());
    sources.iter().zip(texts).filter_map(read).collect()
}

fn report(
    source: &Source,
    stem: &str,
    text: Text,
    decoding: Vec<Diagnostic>,
    reading: Reading,
    findings: Findings,
) -> Report {
    let Findings { diagnostics: lowering, jump_targets, chains, chains_to, missing } = findings;
    let Reading { dialect, reason, diagnostics: parsing, .. } = reading;
    let mut diagnostics = decoding;
    // What follows from a file that could not be decoded is no news.
    if !diagnostics.iter().any(Diagnostic::is_error) {
        diagnostics.extend(parsing.into_iter().chain(lowering));
        detect::suggest_dialects(&mut diagnostics, stem, &text, dialect);
    }
    diagnostics.sort_by_key(|diagnostic| (diagnostic.span.start, diagnostic.code));
    diagnostics.dedup();
    Report {
        path: source.path.clone(),
        text,
        dialect,
        reason,
        diagnostics,
        jump_targets,
        dispatch_states: 0,
        missing,
        chains,
        chains_to,
    }
}

/// The file's lines as `dialect` reads them, for tools that work on the text.
pub fn parse(text: &Text, dialect: &'static Dialect) -> syntax::Parsed {
    syntax::parse(text, &source::listing(text, dialect).lines, dialect)
}

#[test]
fn a_panic_costs_only_the_file_that_causes_it() {
    let sources = ["a", "fatal", "b"].map(|name| Source { path: name.into(), ..Source::default() });
    let count = |sources: &[Source]| {
        assert!(sources.iter().all(|source| source.path != *"fatal"));
        sources.len()
    };
    assert_eq!(surviving(&sources, count), (2, vec!["fatal".into()]));
}
