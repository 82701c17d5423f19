//! The page of one program: its BASIC beside its Rust.

use super::folder::INDEX;
use super::listing::{Note, RustFile};
use super::{Program, frame};
use crate::codegen::printable;
use crate::diagnostic::counted;
use crate::explore::FoundError;
use bas2rs_templates::PROGRAM_SCRIPT;
use maud::{Markup, html};
use std::collections::{BTreeMap, HashSet};

/// What has become of a row. Each has a sign of its own, so that nothing rests on colour.
#[derive(Clone, Copy)]
enum Fate {
    NoCode,
    Ran(u64),
    Missed,
    Unreachable,
}

impl Fate {
    fn of(program: &Program, row: usize) -> Self {
        match program.coverage.rows.as_ref().and_then(|rows| rows.get(&row)).map(|row| row.runs) {
            None => Self::NoCode,
            Some(None) => Self::Unreachable,
            Some(Some(0)) => Self::Missed,
            Some(Some(runs)) => Self::Ran(runs),
        }
    }

    fn class(self) -> &'static str {
        match self {
            Self::NoCode => "row",
            Self::Ran(_) => "row ran",
            Self::Missed => "row missed",
            Self::Unreachable => "row unreachable",
        }
    }

    fn sign(self) -> String {
        match self {
            Self::NoCode => String::new(),
            Self::Ran(runs @ ..1_000_000) => format!("{runs}×"),
            Self::Ran(runs) => format!("{:.0e}×", runs as f64),
            Self::Missed => "not run".to_owned(),
            Self::Unreachable => "no path".to_owned(),
        }
    }
}

pub fn page(program: &Program) -> Markup {
    let body = html! {
        (header(program))
        main {
            section aria-labelledby="basic-title" {
                h2 #basic-title { (program.listing.dialect.map_or("BASIC", |dialect| dialect.title)) }
                div.pane #basic tabindex="0" role="group" aria-labelledby="basic-title" { (basic(program)) }
            }
            section aria-labelledby="rust-title" {
                h2 #rust-title { "Rust" }
                div.pane #rust tabindex="0" role="group" aria-labelledby="rust-title" { (rust(program)) }
            }
        }
    };
    frame::page(&program.name, "program", body, PROGRAM_SCRIPT)
}

fn header(program: &Program) -> Markup {
    html! {
        header {
            h1 { a href={ "../" (INDEX) } { "All programs" } " / " (program.name) }
            p #controls hidden {
                button #previous type="button" { "Previous mark " kbd { "p" } }
                button #next type="button" { "Next mark " kbd { "n" } }
                span.quiet { kbd { "↑" } kbd { "↓" } " choose a line, " kbd { "Enter" } " goes to the other side" }
            }
            p {
                @if let Some(tally) = program.coverage.tally() {
                    (frame::share(tally)) " · " (tally.run) " of " (counted(tally.can_run, "row")) " ran · "
                    span.key.missed { (tally.can_run - tally.run) " not run" } " · "
                    span.key.unreachable { (tally.unreachable) " unreachable" }
                } @else {
                    strong.bad { "Blocked by " (counted(program.listing.errors().count(), "error")) }
                }
                " · " (counted(program.results.len(), "scenario"))
                " · " (counted(program.listing.warnings(), "warning"))
            }
        }
    }
}

fn basic(program: &Program) -> Markup {
    let mut notes: BTreeMap<Option<usize>, Vec<Markup>> = BTreeMap::new();
    for note in &program.listing.notes {
        notes.entry(note.row).or_default().push(diagnostic(note));
    }
    for error in &program.errors {
        notes.entry(error.place.as_ref().map(|&(_, row)| row)).or_default().push(found_error(error));
    }
    let notes_at = |row| html! { @for note in notes.get(&row).into_iter().flatten() { (note) } };

    let rust_lines = program.listing.rust.iter().flat_map(|file| &file.lines);
    let with_rust: HashSet<usize> = rust_lines.filter_map(|line| line.row).collect();

    html! {
        @for (name, why) in program.results.iter().filter_map(|result| Some((&result.name, result.failure()?))) {
            details.note.error {
                summary { strong { "Failed scenario" } " " (printable(name)) }
                pre { @for line in why.lines() { (printable(line)) "\n" } }
            }
        }
        (notes_at(None))
        @for (text, row) in program.listing.rows.iter().zip(1..) {
            @let fate = Fate::of(program, row);
            div class=(fate.class()) id={ "b" (row) } data-row=(row) {
                a.sign href=[with_rust.contains(&row).then(|| format!("#r{row}"))] tabindex="-1" { (fate.sign()) }
                code { (text) }
            }
            (notes_at(Some(row)))
            "\n"
        }
    }
}

fn diagnostic(note: &Note) -> Markup {
    let severity = if note.is_error { "error" } else { "warning" };
    html! {
        p class={ "note " (severity) } {
            strong { (severity) @if let Some(code) = note.code { " " (code.id()) } } " " (note.message)
            span.quiet { (note.hint) }
        }
    }
}

fn found_error(error: &FoundError) -> Markup {
    html! {
        p.note.warning {
            strong { "run-time error" } " " (printable(&error.message))
            span.quiet { (printable(&error.way_there())) }
        }
    }
}

fn rust(program: &Program) -> Markup {
    let mut seen = HashSet::new();
    html! {
        @if program.coverage.rows.is_none() {
            p.absent { "There is no Rust until the errors are corrected, or deferred with " code { "--defer-errors" } "." }
        }
        @for RustFile { path, lines } in &program.listing.rust {
            h3 { (path) }
            @for line in lines {
                @let fate = line.row.map_or(Fate::NoCode, |row| Fate::of(program, row));
                @let id = line.row.filter(|&row| seen.insert(row)).map(|row| format!("r{row}"));
                div class=(fate.class()) id=[id] data-row=[line.row] {
                    a.sign href=[line.row.map(|row| format!("#b{row}"))] tabindex="-1" {
                        @if let Some(row) = line.row { (line_number(&program.listing.rows[row - 1])) }
                    }
                    code.quiet[line.text.trim_start().starts_with("//")] style=(hanging_indent(&line.text)) { (line.text) }
                }
                "\n"
            }
        }
    }
}

/// What a long line has to wrap stays inside its block.
fn hanging_indent(line: &str) -> String {
    format!("--hang:min({}ch,20vw)", line.len() - line.trim_start().len() + 4)
}

fn line_number(row: &str) -> &str {
    row.trim_start().split(|c: char| !c.is_ascii_digit()).next().unwrap_or_default()
}
