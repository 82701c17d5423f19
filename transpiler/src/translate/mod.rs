//! Runs the stages over the files that are translated together. Nothing here touches a file.

mod attempt;
mod chain_tables;
mod detect;
mod differences;
mod foreign;
mod generate;
mod parts;
mod probed;
mod reading;
#[cfg(test)]
mod snapshots;
mod unreached;

pub use generate::{External, Generated, Program};
pub use probed::{ProbedFile, Statement};

use crate::batch::Step;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::dialects::Dialect;
use crate::ir::Unit;
use crate::lower::rules::{NumberMode, Original};
use crate::lower::{self, Detail, Findings};
use crate::names::{self, NamesFile};
use crate::source::{self, Decoded, Encoding, Text};
use crate::{digraph, flow};
use parts::Part;
use reading::Reading;
use std::collections::{BTreeSet, HashSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

#[derive(Clone, Default)]
pub struct Source {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    /// This file's own, which holds unless the options name one for all.
    pub dialect: Option<&'static Dialect>,
    pub encoding: Option<Encoding>,
    pub precision: Option<Precision>,
    pub arithmetic: Option<Arithmetic>,
    /// A line with an error becomes a warning, and a run-time error if it is reached. That holds
    /// for the programs that this one calls or chains to as well.
    pub defer_errors: bool,
    /// `--lib`, which holds for the whole project if it does for one program.
    pub is_library: bool,
    pub keeps_basic: bool,
    /// The bytes of its names file, if it has one.
    pub names: Option<Vec<u8>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Precision {
    Single,
    Extended,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Arithmetic {
    Ieee,
    Original,
}

impl Source {
    fn stem(&self) -> String {
        self.path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    fn file_name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    fn is_extended(&self) -> bool {
        self.precision == Some(Precision::Extended)
    }

    fn mode(&self) -> NumberMode {
        NumberMode {
            is_extended: self.is_extended(),
            is_original: self.arithmetic == Some(Arithmetic::Original),
        }
    }

    /// `dialect` is the one that was named for all files, if any was.
    pub fn decode(&self, dialect: Option<&Dialect>) -> Decoded {
        if let Some((_, unpacked)) = crate::dialects::unpack(&self.bytes) {
            return source::decode_unpacked(unpacked, self.encoding);
        }

        let is_strict = dialect.or(self.dialect).is_some_and(|dialect| dialect.grammar.lines.is_strict());
        source::decode(&self.bytes, self.encoding, is_strict)
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Options {
    /// Without one, each file's is detected.
    pub dialect: Option<&'static Dialect>,
    pub allow_system: bool,
    pub probes: lower::Probes,
}

/// All that is known about one file.
pub struct Report {
    pub path: PathBuf,
    pub text: Text,
    pub dialect: &'static Dialect,
    /// Why that dialect was chosen, if it was detected.
    pub reason: Option<String>,
    /// In the order of the text, but for one that says that the file is in another BASIC.
    pub diagnostics: Vec<Diagnostic>,
    pub jump_targets: usize,
    pub dispatch_states: usize,
    /// The targets of CHAIN and CALL that are not among the files.
    pub missing: BTreeSet<String>,
    /// It has diagnostics of its own.
    pub names: Option<NamesFile>,
    keeps_basic: bool,
    /// What the binary does, if that is not just to run one program.
    steps: Option<Vec<Step>>,
}

impl Report {
    pub fn has_errors(&self) -> bool {
        self.located_diagnostics().any(|(.., diagnostic)| diagnostic.is_error())
    }

    /// It comes first, as it would explain all the others. It is no error if they were deferred.
    fn add_doubt(&mut self, mut doubt: Diagnostic) {
        if !self.has_errors() {
            doubt.severity = Severity::Warning;
        }
        self.diagnostics.insert(0, doubt);
    }

    /// With those of its names file, each with the file that its span is in.
    pub fn located_diagnostics(&self) -> impl Iterator<Item = (&Path, &Text, &Diagnostic)> {
        let own = self.diagnostics.iter().map(|diagnostic| (&*self.path, &self.text, diagnostic));
        let of_names = self.names.iter().flat_map(|names| {
            names.diagnostics.iter().map(|diagnostic| (&*names.path, &names.text, diagnostic))
        });
        own.chain(of_names)
    }
}

pub struct Checked {
    /// One for each source, in their order.
    pub reports: Vec<Report>,
    parts: Vec<Part>,
    /// One for each part.
    findings: Vec<Findings>,
    /// Their `file` is a part.
    units: Vec<Unit>,
    options: Options,
    is_library: bool,
}

/// Deferring one line's error can uncover another, as when a FOR loses its NEXT.
const DEFERRING_ROUNDS: usize = 8;

pub fn check(sources: &[Source], options: Options) -> Checked {
    check_in_detail(sources, options, Detail::Full)
}

/// Those of [`check`], in far less memory.
pub fn reports(sources: &[Source], options: Options) -> Vec<Report> {
    // A names file is tried on the optimised code.
    let has_names = sources.iter().any(|source| source.names.is_some());
    check_in_detail(sources, options, if has_names { Detail::Full } else { Detail::Abridged }).reports
}

fn check_in_detail(sources: &[Source], options: Options, detail: Detail) -> Checked {
    let lowering = lower::Options { allow_system: options.allow_system, probes: options.probes, detail };
    let (texts, decoding): (Vec<Text>, Vec<Vec<Diagnostic>>) = sources
        .iter()
        .map(|source| source.decode(options.dialect))
        .map(|it| (it.text, it.diagnostics))
        .unzip();
    let mut readings = read_all(sources, &texts, options);
    let mut parts = parts_of_all(sources, &readings, &texts);
    let (mut units, mut findings) = lower_all(sources, &parts, &mut readings, &texts, lowering);

    let fragments = set_fragments_aside(sources, &parts, &mut readings, &findings);
    if !fragments.is_empty() {
        parts.retain(|part| !fragments.contains(&part.source));
        (units, findings) = lower_all(sources, &parts, &mut readings, &texts, lowering);
    }

    let mut reports: Vec<Report> = Vec::new();
    for (index, ((text, decoding), mut reading)) in texts.into_iter().zip(decoding).zip(readings).enumerate()
    {
        let own = parts.partition_point(|part| part.source < index)
            ..parts.partition_point(|part| part.source <= index);
        let doubt = reading.doubt.take();
        let is_decoded = !decoding.iter().any(Diagnostic::is_error);
        let mut report = report(&sources[index], text, decoding, reading, &mut findings[own.clone()]);
        if is_decoded && report.diagnostics.iter().any(Diagnostic::is_error) {
            // Its graphs are of no more use, and the other dialects need the room for theirs.
            units
                .iter_mut()
                .filter(|unit| own.contains(&unit.file))
                .for_each(|unit| unit.blocks = Vec::new());
            let stem = sources[index].stem();
            detect::suggest_dialects(&mut report.diagnostics, &stem, &report.text, report.dialect);
        }
        if let Some(doubt) = doubt.filter(|_| is_decoded) {
            report.add_doubt(doubt);
        }
        warn_of_flags(&mut report, &sources[index], &parts[own], options);
        reports.push(report);
    }

    for own in units.chunk_by_mut(|first, second| parts[first.file].source == parts[second.file].source) {
        divide(own, &mut reports[parts[own[0].file].source]);
    }

    let is_library = sources.iter().any(|source| source.is_library);
    Checked { reports, parts, findings, units, options, is_library }
}

/// Takes the units of one source through `flow`, with the names that its names file gives.
fn divide(units: &mut [Unit], report: &mut Report) {
    if report.diagnostics.iter().any(Diagnostic::is_error) {
        return;
    }
    if let Some(names) = &mut report.names {
        names.apply(units);
    }

    for unit in &mut *units {
        let statements = unreached::count_statements(unit);
        flow::divide(unit);
        names::name_routines(unit);
        report.dispatch_states += flow::dispatch_states(unit);

        let warning = unreached::warning(unit, statements, &report.text);
        report.diagnostics.extend(warning.filter(|warning| !report.diagnostics.contains(warning)));
    }
    report
        .diagnostics
        .sort_by_key(|diagnostic| (diagnostic.code != Code::ForeignDialect, diagnostic.span.start));

    if let Some(names) = report.names.as_mut().filter(|names| !names.has_errors()) {
        names.check_cuts(units);
    }
}

fn files<'a>(parts: &'a [Part], readings: &'a [Reading], texts: &'a [Text]) -> Vec<lower::SourceFile<'a>> {
    parts.iter().map(|part| part.file(&readings[part.source], &texts[part.source])).collect()
}

/// In the order of their sources.
fn parts_of_all(sources: &[Source], readings: &[Reading], texts: &[Text]) -> Vec<Part> {
    let of_file = |(index, source): (usize, &Source)| {
        parts::of_file(
            index,
            &readings[index],
            &source.stem(),
            &source.file_name(),
            source.folder(),
            source.mode(),
        )
    };
    let parts: Vec<Part> = sources.iter().enumerate().flat_map(of_file).collect();
    if parts.iter().all(|part| part.mode == parts[0].mode) {
        return parts;
    }

    let mut alike = files(&parts, readings, texts);
    alike.iter_mut().for_each(|file| file.mode = NumberMode::default());
    let called = lower::called_files(&alike);
    parts::in_callers_mode(parts, called.into_iter().map(Into::into).collect(), readings, sources)
}

/// Lowers again for as long as deferring errors changes lines.
fn lower_all(
    sources: &[Source],
    parts: &[Part],
    readings: &mut [Reading],
    texts: &[Text],
    options: lower::Options,
) -> (Vec<Unit>, Vec<Findings>) {
    let deferring: Vec<usize> =
        (0..parts.len()).filter(|&index| sources[parts[index].source].defer_errors).collect();
    let mut round = 0;
    loop {
        let files = files(parts, readings, texts);
        let (units, findings) = lower::lower(&files, options);
        round += 1;
        if deferring.is_empty() || round == DEFERRING_ROUNDS {
            return (units, findings);
        }

        let mut links = lower::called_files(&files);
        links.iter_mut().zip(&findings).for_each(|(links, findings)| links.extend(&findings.chains_to));
        let defers = digraph::reachable(&links, deferring.iter().copied());
        let reached = parts.iter().zip(&findings).zip(defers).filter(|(_, defers)| *defers);
        let changed = reached
            .map(|((part, findings), _)| readings[part.source].defer(part.program, &findings.diagnostics));
        if changed.sum::<usize>() == 0 {
            return (units, findings);
        }
    }
}

/// A file that a batch stream loads need not be a correct program: the stream may complete or mend
/// it. Gives the sources of that kind, whose errors become one warning.
fn set_fragments_aside(
    sources: &[Source],
    parts: &[Part],
    readings: &mut [Reading],
    findings: &[Findings],
) -> BTreeSet<usize> {
    let loaded: HashSet<String> = readings.iter().flat_map(|reading| reading.loaded.clone()).collect();
    let mut fragments = BTreeSet::new();
    for (part, findings) in parts.iter().zip(findings) {
        let reading = &mut readings[part.source];
        if reading.is_batch() || !loaded.contains(&sources[part.source].stem().to_ascii_uppercase()) {
            continue;
        }
        let Some(error) = reading.diagnostics.iter().chain(&findings.diagnostics).find(|it| it.is_error())
        else {
            continue;
        };

        let message = format!(
            "this file is translated only as a part of the stream that loads it; on its own, {}",
            error.message
        );
        let warning =
            Diagnostic { line: error.line, ..Diagnostic::new(Code::Ignored, error.span.clone(), message) };
        reading.diagnostics = vec![warning.with_hint("correct it if it is to be a program of its own too")];
        fragments.insert(part.source);
    }
    fragments
}

pub const OUR_FAULT: &str = "internal error: this is a bug in bas2rs";

/// Leaves out, and names, the files on which the `work` panics. Such a bug must not hide all the others.
pub fn surviving<T>(sources: &[Source], work: impl Fn(&[Source]) -> T) -> (T, Vec<PathBuf>) {
    let attempt = |sources: &[Source]| catch_unwind(AssertUnwindSafe(|| work(sources))).ok();
    attempt(sources).map(|done| (done, Vec::new())).unwrap_or_else(|| {
        let is_sound = |source: &Source| sources.len() > 1 && attempt(std::slice::from_ref(source)).is_some();
        let (sound, fatal): (Vec<Source>, Vec<Source>) = sources.iter().cloned().partition(is_sound);
        (work(&sound), fatal.into_iter().map(|source| source.path).collect())
    })
}

fn read_all(sources: &[Source], texts: &[Text], options: Options) -> Vec<Reading> {
    let stems: Vec<String> = sources.iter().map(Source::stem).collect();
    let read = |index: usize, dialect| {
        let library = |name: &str| {
            let has_name = |other: usize| sources[other].file_name().eq_ignore_ascii_case(name);
            let named = (0..sources.len()).filter(|&other| {
                other != index && (has_name(other) || stems[other].eq_ignore_ascii_case(name))
            });

            // A file in the same folder comes first, and then one whose ending matches too.
            let is_elsewhere = |other: usize| sources[other].folder() != sources[index].folder();
            named.min_by_key(|&other| (is_elsewhere(other), !has_name(other))).map(|other| &texts[other])
        };
        Reading::new(&texts[index], dialect, &library)
    };

    let named = |index: usize| options.dialect.or(sources[index].dialect);
    let unnamed = (0..sources.len()).filter(|&index| named(index).is_none());
    let candidate = |index: usize| detect::Candidate {
        index,
        source: &sources[index],
        stem: &stems[index],
        text: &texts[index],
    };
    let mut detected = detect::read_all(&unnamed.map(candidate).collect::<Vec<_>>(), &read).into_iter();
    let reading = |index| named(index).map(|dialect| read(index, dialect)).or_else(|| detected.next());
    (0..sources.len()).filter_map(reading).collect()
}

/// `findings` are those of the source's parts, and lose their diagnostics.
fn report(
    source: &Source,
    text: Text,
    decoding: Vec<Diagnostic>,
    reading: Reading,
    findings: &mut [Findings],
) -> Report {
    let mut diagnostics = decoding;
    // What follows from a file that could not be decoded is no news.
    if !diagnostics.iter().any(Diagnostic::is_error) {
        let lowering = findings.iter_mut().flat_map(|findings| std::mem::take(&mut findings.diagnostics));
        let found =
            reading.diagnostics.iter().cloned().chain(lowering).filter(|found| !reading.explains(found));
        diagnostics.extend(found.map(|found| reading.appendix.relocate(found)));
    }

    // A line may be in several parts.
    let mut seen = HashSet::new();
    diagnostics
        .retain(|it| seen.insert((it.span.clone(), it.code, it.severity, it.line, it.message.clone())));
    diagnostics.sort_by_key(|diagnostic| (diagnostic.span.start, diagnostic.code));

    let missing = findings.iter().flat_map(|findings| &findings.missing).chain(&reading.missing);
    let counted = if reading.is_batch() { findings.len() } else { 1 };
    Report {
        path: source.path.clone(),
        text,
        dialect: reading.dialect,
        diagnostics,
        jump_targets: findings.iter().take(counted).map(|findings| findings.jump_targets).sum(),
        dispatch_states: 0,
        missing: missing.cloned().collect(),
        names: source
            .names
            .as_ref()
            .map(|bytes| NamesFile::read(source.path.with_extension(names::ENDING), bytes)),
        keeps_basic: source.keeps_basic,
        steps: reading.is_batch().then_some(reading.steps),
        reason: reading.reason,
    }
}

/// Of what the flags keep a file from doing, or cannot do for it.
fn warn_of_flags(report: &mut Report, source: &Source, parts: &[Part], options: Options) {
    for step in report.steps.iter().flatten() {
        if let (Step::System { span, .. }, false) = (step, options.allow_system) {
            report.diagnostics.push(Diagnostic::new(
                Code::NeedsAllowSystem,
                span.clone(),
                "SYSTEM starts another process",
            ));
        }
    }
    let is_copied =
        |has: fn(NumberMode) -> bool| parts.iter().any(|part| has(part.mode) != has(parts[0].mode));
    if source.precision.is_some() && is_copied(|mode| mode.is_extended) {
        let message =
            "a program of the other precision may call this file, and gets a copy in that precision";
        report.diagnostics.push(Diagnostic::new(Code::OtherPrecision, 0..0, message));
    }
    if source.mode().is_original && matches!(report.dialect.semantics.original, Original::Unknown) {
        let message = format!(
            "no specification of the arithmetic of {} survives, so this program gets the host's",
            report.dialect.title
        );
        report.diagnostics.push(Diagnostic::new(Code::UnknownArithmetic, 0..0, message));
    }

    report
        .diagnostics
        .sort_by_key(|diagnostic| (diagnostic.code != Code::ForeignDialect, diagnostic.span.start));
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
