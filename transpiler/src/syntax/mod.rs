//! From numbered lines to a syntax tree.
//!
//! Here are expressions, and the statements that several dialects have. A dialect's [`Grammar`]
//! chooses among them, and adds parsers of its own that are built from the methods of [`Parser`].

pub mod ast;
mod constants;
mod control;
mod declarations;
mod expression;
mod forms;
pub mod grammar;
mod io;
mod line;
mod parser;
mod recovery;
#[cfg(test)]
mod tests;
mod tokens;
mod visit;

pub use expression::{Rank, binary, fitted};
pub use forms::{Action, Form, Gives, Part};
pub use grammar::Grammar;
pub use parser::{NO_MATCH, Parse, Parser};
pub use tokens::skip;

use crate::diagnostic::Diagnostic;
use crate::source::{SourceLine, Text};
use ast::{Kind, Line, Statement};
use grammar::Blanks;
use parser::Vocabulary;

pub struct Parsed {
    /// A statement that has an error is there too, as a `Broken` one.
    pub lines: Vec<Line>,
    pub diagnostics: Vec<Diagnostic>,
}

pub fn parse(text: &Text, sources: &[SourceLine], grammar: &'static Grammar) -> Parsed {
    let mut vocabulary = Vocabulary::new(grammar, false);
    let mut parsed = parse_as(text, sources, &vocabulary);
    if grammar.blanks == Blanks::DivideWords && !parsed.diagnostics.is_empty() {
        let without_blanks = Vocabulary::new(grammar, true);
        let crunched = parse_as(text, sources, &without_blanks);
        if crunched.diagnostics.len() < parsed.diagnostics.len() {
            (parsed, vocabulary) = (crunched, without_blanks);
        }
    }

    parsed.diagnostics.clear();
    for (line, source) in parsed.lines.iter_mut().zip(sources) {
        if let [Statement { kind: Kind::Broken(_), .. }] = line.statements[..] {
            confine_errors(line, Parser::new(text.as_str(), source, &vocabulary).recovering());
            parsed
                .diagnostics
                .extend(line.errors().into_iter().map(|error| error.clone().on_line(line.number)));
        }
    }
    parsed
}

/// Reads a broken line again. It stays as it is if its error is not that of one statement.
fn confine_errors(line: &mut Line, parser: Parser) {
    let Ok((statements, comments)) = parser.line() else { return };
    let confined = Line { statements, comments, ..line.clone() };
    if !confined.errors().is_empty() {
        *line = confined;
    }
}

/// A line that has an error becomes one broken statement.
fn parse_as(text: &Text, sources: &[SourceLine], vocabulary: &Vocabulary) -> Parsed {
    let mut parsed = Parsed { lines: Vec::with_capacity(sources.len()), diagnostics: Vec::new() };
    for source in sources {
        let (statements, comments) = match Parser::new(text.as_str(), source, vocabulary).line() {
            Ok(line) => line,
            Err(error) => {
                parsed.diagnostics.push(error.clone());
                (
                    vec![Statement { kind: Kind::Broken(Box::new(error)), span: source.body.clone() }],
                    Vec::new(),
                )
            }
        };

        let (number, number_span) = (source.number, source.number_span.clone());
        parsed.lines.push(Line { number, number_span, span: source.span(), statements, comments });
    }
    parsed
}
