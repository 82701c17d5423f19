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
    /// A line that has an error is there too, as one `Broken` statement.
    pub lines: Vec<Line>,
    pub diagnostics: Vec<Diagnostic>,
}

pub fn parse(text: &Text, lines: &[SourceLine], grammar: &'static Grammar) -> Parsed {
    let spaced = parse_as(text, lines, &Vocabulary::new(grammar, false));
    if grammar.blanks != Blanks::DivideWords || spaced.diagnostics.is_empty() {
        return spaced;
    }

    let crunched = parse_as(text, lines, &Vocabulary::new(grammar, true));
    if crunched.diagnostics.len() < spaced.diagnostics.len() { crunched } else { spaced }
}

fn parse_as(text: &Text, sources: &[SourceLine], vocabulary: &Vocabulary) -> Parsed {
    let mut parsed = Parsed { lines: Vec::with_capacity(sources.len()), diagnostics: Vec::new() };
    for source in sources {
        let (statements, comments) = match Parser::new(text.as_str(), source, vocabulary).line() {
            Ok(line) => line,
            Err(error) => {
                let broken =
                    Statement { kind: Kind::Broken(error.message.clone()), span: source.body.clone() };
                parsed.diagnostics.push(error.on_line(source.number));
                (vec![broken], Vec::new())
            }
        };

        let (number, number_span) = (source.number, source.number_span.clone());
        parsed.lines.push(Line { number, number_span, span: source.span(), statements, comments });
    }
    parsed
}
