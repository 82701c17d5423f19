//! Reads a file in every dialect: to choose one, and to say which would accept a line in error.

use super::Source;
use super::attempt::{Attempt, foreign_functions};
use super::reading::Reading;
use super::{differences, foreign};
use crate::diagnostic::{Code, Diagnostic, alternatives};
use crate::dialects::{self, Dialect};
use crate::source::Text;
use std::collections::HashSet;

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

/// The dialects that a file may be in.
struct Shortlist {
    /// Those that fit. If none does, the one that got furthest.
    attempts: Vec<Attempt>,
    /// Why the first comes first.
    reason: String,
    /// That the file may be in none of our dialects.
    doubt: Option<Diagnostic>,
}

/// Only one tree at a time is alive while dialects are tried, so the chosen one is read a second time.
pub fn read_all(candidates: &[Candidate], read: Read) -> Vec<Reading> {
    let mut shortlists: Vec<Shortlist> =
        candidates.iter().map(|candidate| shortlist(candidate, read)).collect();
    let stems: Vec<&str> = candidates.iter().map(|candidate| candidate.stem).collect();
    let linked = linked_files(&shortlists, &stems);
    let neighbours = linked_dialect(&shortlists, &linked);
    vouch_for_neighbours(&mut shortlists, &linked);

    let files = candidates.iter().zip(shortlists).zip(linked);
    files.map(|((candidate, list), link)| choose(candidate, list, link.and(neighbours), read)).collect()
}

fn shortlist(candidate: &Candidate, read: Read) -> Shortlist {
    let (implied, reason) = implied_dialect(candidate.source).unzip();
    let attempt = |dialect| Attempt::new(&read(candidate.index, dialect), candidate.stem, candidate.text);
    let tried = dialects::all().filter(|&dialect| implied.is_none_or(|implied| implied == dialect));
    let mut all: Vec<Attempt> = tried.map(attempt).collect();
    for index in 0..all.len() {
        if let Some(against) = all[index].evidence_against(&all) {
            all[index].add_error(against, candidate.text);
        }
    }

    if all.iter().any(Attempt::fits) {
        let reason = reason.unwrap_or_else(|| why_first_fits(&all));
        all.retain(Attempt::fits);
        let doubt = implied.is_none().then(|| foreign::when_accepted(candidate.text, &all[0])).flatten();
        return Shortlist { attempts: all, reason, doubt };
    }

    all.sort_by_key(Attempt::badness);
    let doubt = foreign::when_refused(candidate.text, &all);
    all.truncate(1);
    let reason = reason.unwrap_or_else(|| "no dialect accepts it, and this one got furthest".to_owned());
    Shortlist { attempts: all, reason, doubt }
}

/// The dialect that a file's name or flags leave, and why.
fn implied_dialect(source: &Source) -> Option<(&'static Dialect, String)> {
    if let Some((dialect, _)) = dialects::unpack(&source.bytes) {
        return Some((dialect, "the file is in its tokenized form".to_owned()));
    }

    let ending = source.path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let dialect = dialects::all().find(|dialect| {
        dialect.extensions.contains(&ending.as_str())
            || (source.is_extended() && dialect.semantics.has_extended_precision())
    })?;

    let by_name = format!("the file's name ends in .{ending}");
    Some((dialect, if source.is_extended() { "only it has extended precision".to_owned() } else { by_name }))
}

fn why_first_fits(all: &[Attempt]) -> String {
    let others: Vec<&str> = all.iter().filter(|it| it.fits()).skip(1).map(|it| it.dialect.name).collect();
    if others.is_empty() {
        return "no other dialect accepts it".to_owned();
    }

    let first_bad_line = |attempt: &Attempt| attempt.first_bad_line;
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

fn linked_files(shortlists: &[Shortlist], stems: &[&str]) -> Vec<Option<Link>> {
    let links = || shortlists.iter().map(|list| &list.attempts[0].links);
    let named: HashSet<&String> = links().flat_map(|links| &links.named).collect();
    let computes_names = links().any(|links| links.computes_names);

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
    links().map(|links| links.has_any).zip(stems).map(link).collect()
}

/// Programs that call or chain to each other are of one dialect: the first that they all fit.
fn linked_dialect(shortlists: &[Shortlist], linked: &[Option<Link>]) -> Option<&'static Dialect> {
    let fits = |kind: Link, dialect: &Dialect| {
        let files = shortlists.iter().map(|list| &list.attempts).zip(linked);
        let mut files = files.filter(|(file, link)| **link == Some(kind) && file[0].fits());
        files.all(|(file, _)| file.iter().any(|attempt| attempt.dialect == dialect))
    };
    let candidates = || dialects::all().filter(|dialect| fits(Link::Certain, dialect));
    candidates().find(|dialect| fits(Link::Possible, dialect)).or_else(|| candidates().next())
}

/// A program that is beyond doubt speaks for those that it is linked with.
fn vouch_for_neighbours(shortlists: &mut [Shortlist], linked: &[Option<Link>]) {
    let lists =
        shortlists.iter_mut().zip(linked).filter(|(list, link)| link.is_some() && list.attempts[0].fits());
    let (sure, doubtful): (Vec<_>, Vec<_>) =
        lists.map(|(list, _)| list).partition(|list| list.doubt.is_none());
    for list in doubtful {
        let dialect = list.attempts[0].dialect;
        list.doubt.take_if(|_| sure.iter().any(|other| other.attempts[0].dialect == dialect));
    }
}

fn choose(candidate: &Candidate, list: Shortlist, neighbours: Option<&Dialect>, read: Read) -> Reading {
    let Shortlist { mut attempts, reason, doubt } = list;
    let position = attempts.iter().position(|attempt| Some(attempt.dialect) == neighbours).unwrap_or(0);
    let attempt = attempts.remove(position);

    let mut chosen = read(candidate.index, attempt.dialect);
    let by_links = || "that is the dialect of the programs that it is linked with".to_owned();
    chosen.reason = Some(if position > 0 { by_links() } else { reason });
    chosen.doubt = doubt
        .filter(|_| position == 0)
        .or_else(|| attempt.fits().then(|| foreign::stuck_random_numbers(&chosen))?);

    let others: Vec<_> = attempts.iter().filter_map(|other| other.digest.as_ref()).collect();
    let warning = differences::first(&chosen, &others);
    chosen.diagnostics.extend(warning.into_iter().chain(attempt.foreign));
    chosen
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
