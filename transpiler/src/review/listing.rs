//! What the translation says about one file: its rows, its diagnostics and its Rust.

use super::links::{self, RustLine};
use crate::codegen::printable;
use crate::diagnostic::Code;
use crate::dialects::Dialect;
use crate::translate::{OUR_FAULT, Report};

#[derive(Default)]
pub struct Listing {
    pub dialect: Option<&'static Dialect>,
    /// With what would not show spelled out.
    pub rows: Vec<String>,
    pub notes: Vec<Note>,
    /// The targets of CHAIN and CALL that are not there.
    pub missing: Vec<String>,
    pub rust: Vec<RustFile>,
}

pub struct RustFile {
    pub path: String,
    pub lines: Vec<RustLine>,
}

/// A diagnostic.
pub struct Note {
    /// `None` if it is about the whole file, or about the names file.
    pub row: Option<usize>,
    pub is_error: bool,
    pub code: Option<Code>,
    pub message: String,
    pub hint: String,
}

impl Listing {
    pub fn of(report: &Report) -> Self {
        let text = &report.text;
        let rows: Vec<String> = text.trimmed_rows().map(|row| printable(&text.as_str()[row])).collect();

        let mut notes = Vec::new();
        for (path, text, diagnostic) in report.located_diagnostics() {
            let row = text.row_at(diagnostic.span.start).0;
            let is_own = path == report.path;
            let has_place = diagnostic.span != (0..0) || diagnostic.line.is_some();
            let place = if is_own { String::new() } else { format!("{}:{row}: ", path.display()) };
            notes.push(Note {
                row: (is_own && has_place && row <= rows.len()).then_some(row),
                is_error: diagnostic.is_error(),
                code: Some(diagnostic.code),
                message: printable(&(place + &diagnostic.message)),
                hint: printable(diagnostic.hint()),
            });
        }

        let missing = report.missing.iter().map(|name| printable(name)).collect();
        Self { dialect: Some(report.dialect), rows, notes, missing, rust: Vec::new() }
    }

    pub fn of_crash() -> Self {
        let note = Note {
            row: None,
            is_error: true,
            code: None,
            message: OUR_FAULT.to_owned(),
            hint: String::new(),
        };
        Self { notes: vec![note], ..Self::default() }
    }

    /// `text` quotes the BASIC. A file that quotes none only starts the program, and is left out if another has its code.
    pub fn add_rust(&mut self, path: &str, text: &str) {
        let lines = links::link(text, &self.rows);
        if self.rust.is_empty() || lines.iter().any(|line| line.row.is_some()) {
            self.rust.push(RustFile { path: path.to_owned(), lines });
        }
    }

    pub fn errors(&self) -> impl Iterator<Item = &Note> {
        self.notes.iter().filter(|note| note.is_error)
    }

    pub fn warnings(&self) -> usize {
        self.notes.iter().filter(|note| !note.is_error).count()
    }
}
