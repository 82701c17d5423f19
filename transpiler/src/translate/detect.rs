//! Reads a file in every dialect: to choose one, and to say which would accept a line in error.

use super::Source;
use super::differences;
use super::reading::Reading;
use crate::diagnostic::{Code, Diagnostic, alternatives};
use crate::dialects::{self, Dialect};
use crate::source::Text;
use crate::syntax::ast::{ExprKind, Kind, Line};
use crate::syntax::grammar::{Infix, Names};
use std::cmp::Reverse;
use std::collections::HashSet;

/// One dialect's attempt at a file.
struct Attempt {
    reading: Reading,
    errors: Vec<Diagnostic>,
}

/// A file whose dialect is not named.
pub struct Candidate<'a> {
    /// Its place among all the sources.
    pub index: usize,
    pub source: &'a Source,
    pub stem: &'a str,
    pub text: &'a Text,
}

/// Reads the source at an index.
type Read<'a> = &'a dyn Fn(usize, &'static Dialect) -> Reading;

pub fn read_all(candidates: &[Candidate], read: Read) -> Vec<Reading> {
    let attempts: Vec<Vec<Attempt>> = candidates.iter().map(|candidate| attempts(candidate, read)).collect();
    let stems: Vec<&str> = candidates.iter().map(|candidate| candidate.stem).collect();
    let linked = linked_files(&attempts, &stems);
    let neighbours = linked_dialect(&attempts, &linked);
    attempts
        .into_iter()
        .zip(linked)
        .map(|(attempts, link)| choose(attempts, neighbours.filter(|_| link.is_some())))
        .collect()
}

/// The attempts that fit. If none does, the one that got furthest.
fn attempts(candidate: &Candidate, read: Read) -> Vec<Attempt> {
    let (implied, mut reason) = implied_dialect(candidate.source).unzip();
    let attempt = |dialect| {
        let reading = read(candidate.index, dialect);
        Attempt { errors: reading.errors_alone(candidate.stem, candidate.text), reading }
    };
    let tried = dialects::all().filter(|&dialect| implied.is_none_or(|implied| implied == dialect));
    let mut all: Vec<Attempt> = tried.map(attempt).collect();
    for index in 0..all.len() {
        let against = evidence_against(&all[index].reading, &all);
        all[index].errors.extend(against);
    }

    if all.iter().any(Attempt::fits) {
        reason.get_or_insert_with(|| why_first_fits(&all));
        all.retain(Attempt::fits);
    } else {
        reason.get_or_insert_with(|| "no dialect accepts it, and this one got furthest".to_owned());
        all = all.into_iter().min_by_key(|attempt| attempt.badness(candidate.text)).into_iter().collect();
    }
    all[0].reading.reason = reason;
    all
}

impl Attempt {
    fn fits(&self) -> bool {
        self.errors.is_empty()
    }

    /// How many rows have errors, and then how early the first of them is.
    fn badness(&self, text: &Text) -> (usize, Reverse<Option<usize>>) {
        let rows: HashSet<usize> = self.errors.iter().map(|error| text.row_at(error.span.start).0).collect();
        (rows.len(), Reverse(rows.into_iter().min()))
    }
}

/// The dialect that a file's name or flags leave, and why.
fn implied_dialect(source: &Source) -> Option<(&'static Dialect, String)> {
    let ending = source.path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let dialect = dialects::all().find(|dialect| {
        dialect.extensions.contains(&ending.as_str())
            || (source.is_extended() && dialect.semantics.has_extended_precision())
    })?;

    let by_name = format!("the file's name ends in .{ending}");
    Some((dialect, if source.is_extended() { "only it has extended precision".to_owned() } else { by_name }))
}

fn why_first_fits(all: &[Attempt]) -> String {
    let others: Vec<&str> =
        all.iter().filter(|it| it.fits()).skip(1).map(|it| it.reading.dialect.name).collect();
    if others.is_empty() {
        return "no other dialect accepts it".to_owned();
    }

    let first_bad_line = |attempt: &Attempt| attempt.errors.iter().filter_map(|error| error.line).min();
    let decisive = all.iter().take_while(|attempt| !attempt.fits()).filter_map(first_bad_line).max();
    let cause = decisive.map(|line| format!(", as those before it fail by line {line}")).unwrap_or_default();
    format!("it is the first that accepts it{cause}; it could also be {}", alternatives(&others))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Link {
    /// It has a CHAIN, CALL, SUB or OLD, or one of those names it.
    Certain,
    /// Some program computes the name of the next.
    Possible,
}

fn linked_files(attempts: &[Vec<Attempt>], stems: &[&str]) -> Vec<Option<Link>> {
    let (mut named, mut computes_names) = (HashSet::new(), false);
    let has_links = |file: &Vec<Attempt>| {
        let mut links = false;
        let reading = &file[0].reading;
        named.extend(reading.loaded.iter().map(|stem| stem.to_lowercase()));
        links |= !reading.loaded.is_empty();
        for statement in
            reading.programs.iter().flat_map(|program| &program.lines).flat_map(Line::all_statements)
        {
            links |= matches!(statement.kind, Kind::Chain { .. } | Kind::Call { .. } | Kind::Sub { .. });
            match &statement.kind {
                Kind::Chain { program: target, .. } | Kind::Call { routine: target, .. } => {
                    match &target.kind {
                        ExprKind::Text(name) => _ = named.insert(name.to_lowercase()),
                        _ => computes_names |= target.is_text(),
                    }
                }
                _ => {}
            }
        }
        links
    };
    let has_links: Vec<bool> = attempts.iter().map(has_links).collect();
    // Each system adds its own drive, folder or ending to a name.
    let is_named = |stem: &str| {
        named.iter().any(|name| {
            let stands_alone = |(start, _)| {
                !name[..start].ends_with(char::is_alphanumeric)
                    && !name[start + stem.len()..].starts_with(char::is_alphanumeric)
            };
            name.match_indices(stem).any(stands_alone)
        })
    };
    let link = |(has_links, stem): (bool, &&str)| match has_links || is_named(&stem.to_lowercase()) {
        true => Some(Link::Certain),
        false => computes_names.then_some(Link::Possible),
    };
    has_links.into_iter().zip(stems).map(link).collect()
}

/// Programs that call or chain to each other are of one dialect: the first that they all fit.
fn linked_dialect(attempts: &[Vec<Attempt>], linked: &[Option<Link>]) -> Option<&'static Dialect> {
    let fits = |kind: Link, dialect: &Dialect| {
        let files = attempts
            .iter()
            .zip(linked)
            .filter(|(file, link)| **link == Some(kind) && file[0].errors.is_empty());
        files.into_iter().all(|(file, _)| file.iter().any(|attempt| attempt.reading.dialect == dialect))
    };
    let candidates = || dialects::all().filter(|dialect| fits(Link::Certain, dialect));
    candidates().find(|dialect| fits(Link::Possible, dialect)).or_else(|| candidates().next())
}

fn choose(mut attempts: Vec<Attempt>, neighbours: Option<&'static Dialect>) -> Reading {
    let position =
        attempts.iter().position(|attempt| Some(attempt.reading.dialect) == neighbours).unwrap_or(0);
    let Attempt { reading: mut chosen, errors } = attempts.remove(position);
    if position > 0 {
        chosen.reason = Some("that is the dialect of the programs that it is linked with".to_owned());
    }
    let others: Vec<&Reading> = attempts.iter().map(|attempt| &attempt.reading).collect();
    let warning = differences::first(&chosen, &others);
    chosen.diagnostics.extend(
        warning.into_iter().chain(
            errors.into_iter().filter(|error| error.code == Code::NotInDialect && error.hint.is_some()),
        ),
    );
    chosen
}

/// A dialect with long names can read almost anything, so what is plainly another's counts against it.
fn evidence_against(reading: &Reading, all: &[Attempt]) -> Option<Diagnostic> {
    let others = all.iter().filter(|other| other.fits() && other.reading.dialect != reading.dialect);
    let telling = others.map(|other| &other.reading).find_map(|other| {
        other.lines().iter().find(|line| is_plainly_of(other.dialect, line, reading.dialect))
    });

    match telling {
        Some(line) => {
            let message = "this is another dialect's syntax";
            Some(Diagnostic::new(Code::NotInDialect, line.span.clone(), message).on_line(line.number))
        }
        None => foreign_functions(reading).into_iter().next(),
    }
}

/// Whether `line`, as `dialect` has read it, is something that its `rival` could only misread.
fn is_plainly_of(dialect: &Dialect, line: &Line, rival: &Dialect) -> bool {
    let is_separator = |Infix(spelling, ..): &Infix| spelling.parse().ok() == dialect.grammar.separator;
    let has_separator = line.statements.len() > 1 && rival.grammar.operators.iter().any(is_separator);
    has_separator || line.all_statements().iter().any(|statement| (dialect.is_unmistakable)(&statement.kind))
}

/// Names that nothing in the program declares or assigns, and that are functions elsewhere.
fn foreign_functions(reading: &Reading) -> Vec<Diagnostic> {
    if !matches!(reading.dialect.grammar.names, Names::Long(_)) {
        return Vec::new();
    }
    let statements = || {
        reading.lines().iter().flat_map(|line| {
            line.all_statements().into_iter().map(move |statement| (line.number, &statement.kind))
        })
    };
    let own: HashSet<String> =
        statements().flat_map(|(_, kind)| kind.names_given_values()).map(ToString::to_string).collect();
    let mut found = Vec::new();
    for (line, kind) in statements() {
        kind.walk_exprs(&mut |expr| {
            let Some(name) =
                expr.name().map(ToString::to_string).filter(|name| name.len() > 2 && !own.contains(name))
            else {
                return;
            };
            let is_bare = matches!(expr.kind, ExprKind::Variable(_));
            let owners = dialects::all().filter(|dialect| {
                dialect.grammar.function(&name).any(|form| form.parts.is_empty() == is_bare)
            });
            if let owners @ [_, ..] = &owners.map(|dialect| dialect.name).collect::<Vec<_>>()[..] {
                let foreign = Diagnostic::new(
                    Code::NotInDialect,
                    expr.span.clone(),
                    format!("{name} is a function of {}", alternatives(owners)),
                );
                found.push(
                    foreign.on_line(line).with_hint("say which dialect the program is in with --dialect"),
                );
            }
        });
    }
    found
}

/// Adds to each error the dialects, if there are any, that find no fault in its line.
pub fn suggest_dialects(diagnostics: &mut [Diagnostic], stem: &str, text: &Text, own: &Dialect) {
    if !diagnostics.iter().any(|diagnostic| diagnostic.is_error() && diagnostic.line.is_some()) {
        return;
    }
    let row = |diagnostic: &Diagnostic| text.row_at(diagnostic.span.start).0;
    let faults = |dialect: &'static Dialect| {
        let reading = Reading::new(text, dialect, &|_| None);
        let unreadable: HashSet<usize> = reading
            .diagnostics
            .iter()
            .chain(&foreign_functions(&reading))
            .filter(|fault| fault.is_error())
            .map(row)
            .collect();
        let faulty: HashSet<(usize, bool)> = reading
            .errors_alone(stem, text)
            .iter()
            .map(|fault| (row(fault), fault.code == Code::MissingEnd))
            .collect();
        (dialect, unreadable, faulty)
    };
    let others: Vec<_> = dialects::all().filter(|&dialect| dialect != own).map(faults).collect();
    for error in diagnostics
        .iter_mut()
        .filter(|error| error.is_error() && (error.line.is_some() || error.code == Code::LineNumber))
    {
        let (row, is_syntax) = (row(error), matches!(error.code, Code::Syntax | Code::NotInDialect));
        let accepting = others.iter().filter(|(dialect, unreadable, faulty)| {
            // An interpreter that only puts the error off is no cure for a plain mistake.
            let is_put_off = dialect.semantics.faults.tolerates.contains(&error.code);
            // A fault of the whole program goes unnoticed where other lines cannot be read.
            let is_judged = is_syntax || unreadable.is_empty() || error.code < Code::TypeMismatch;
            is_judged
                && !unreadable.contains(&row)
                && !is_put_off
                && (is_syntax || !faulty.contains(&(row, error.code == Code::MissingEnd)))
        });
        let names: Vec<&str> = accepting.map(|(dialect, ..)| dialect.name).collect();
        if let (Some(first), false) = (
            names.first(),
            error.code == Code::MissingRoutine || error.span.is_empty() && error.line.is_none(),
        ) {
            let elsewhere = format!("this line is valid in {}: try --dialect {first}", alternatives(&names));
            error.hint = Some(if is_syntax && error.hint.is_none() {
                elsewhere
            } else {
                format!("{}; {elsewhere}", error.hint())
            });
        }
    }
}
