//! Reads a names file, and refuses what can be no name in any program.

use crate::codegen::is_keyword;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::source::{self, Text};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::path::PathBuf;
use toml::Spanned;

type Table = BTreeMap<Spanned<String>, Spanned<String>>;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Tables {
    variables: Table,
    routines: Table,
}

pub struct NamesFile {
    pub path: PathBuf,
    pub text: Text,
    /// Their spans are in this file.
    pub diagnostics: Vec<Diagnostic>,
    /// By the BASIC's spelling in capitals.
    pub(super) variables: Vec<Entry<String>>,
    /// By line.
    pub(super) routines: Vec<Entry<u32>>,
}

#[derive(Clone)]
pub(super) struct Entry<K> {
    /// The SUB that it is confined to, as by `"SORT:K"`.
    pub sub: Option<String>,
    pub key: K,
    pub key_span: Span,
    pub name: String,
    pub name_span: Span,
}

impl NamesFile {
    pub fn read(path: PathBuf, bytes: &[u8]) -> Self {
        let source::Decoded { text, diagnostics, .. } = source::decode(bytes, None, true);
        let tables = toml::from_str::<Tables>(text.as_str());
        let mut file = Self { path, text, diagnostics, variables: Vec::new(), routines: Vec::new() };

        match tables {
            _ if file.has_errors() => {}
            Ok(tables) => {
                file.variables =
                    file.entries(tables.variables, |key| Some(key.to_uppercase().replace("[]", "()")));
                file.routines = file.entries(tables.routines, |key| key.parse().ok());
            }
            Err(error) => {
                let hint = "write lines like `K3 = \"count\"` under [variables], and `400 = \"report\"` under \
                            [routines]; a key like \"A$\" or \"G()\" needs its quotation marks";
                let span = error.span().unwrap_or(0..0);
                file.diagnostics
                    .push(Diagnostic::new(Code::NamesFile, span, error.message()).with_hint(hint));
            }
        }
        file
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    pub(super) fn report(&mut self, code: Code, span: &Span, message: String) {
        // One entry can meet the same trouble in several programs of a file.
        if !self.diagnostics.iter().any(|earlier| earlier.span == *span) {
            self.diagnostics.push(Diagnostic::new(code, span.clone(), message));
            self.diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
        }
    }

    /// In the order of the text.
    fn entries<K>(&mut self, table: Table, read_key: impl Fn(&str) -> Option<K>) -> Vec<Entry<K>> {
        let mut entries = Vec::new();
        for (key, name) in table {
            let (key_span, name_span, name) = (key.span(), name.span(), name.into_inner());
            let (sub, key) = match key.get_ref().rsplit_once(':') {
                Some((sub, key)) => (Some(sub.to_owned()), key),
                None => (None, key.get_ref().as_str()),
            };

            match (read_key(key.trim()), fault_of(&name)) {
                (None, _) => {
                    self.report(Code::UnknownInNames, &key_span, format!("{key:?} is no line number"))
                }
                (_, Some(fault)) => self.report(Code::NamesFile, &name_span, format!("{name:?} {fault}")),
                (Some(key), None) => entries.push(Entry { sub, key, key_span, name, name_span }),
            }
        }
        entries.sort_by_key(|entry| entry.key_span.start);
        entries
    }
}

/// Why rustc would refuse the name of a variable or function, or warn of it.
fn fault_of(name: &str) -> Option<&'static str> {
    let is_allowed = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '_';
    if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
        Some("does not start with a letter from a to z")
    } else if !name.chars().all(is_allowed) || name.contains("__") {
        Some("is not in snake case")
    } else if is_keyword(name) {
        Some("is a keyword of Rust")
    } else {
        None
    }
}
