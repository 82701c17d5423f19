//! From numbered lines to a syntax tree. There is one grammar, of which a dialect switches parts on.

pub mod ast;
mod control;
mod declarations;
mod expression;
mod files;
mod io;
mod line;
mod parser;
mod refusals;
mod tokens;
mod visit;

use crate::diagnostic::Diagnostic;
use crate::dialect::{Blanks, Dialect};
use crate::source::{SourceLine, Text};
use ast::{Kind, Line, Statement};
use parser::{Parser, Vocabulary};

pub struct Parsed {
    /// A line that has an error is there too, as one `Broken` statement.
    pub lines: Vec<Line>,
    pub diagnostics: Vec<Diagnostic>,
}

pub fn parse(text: &Text, lines: &[SourceLine], dialect: &'static Dialect) -> Parsed {
    let spaced = parse_as(text, lines, &Vocabulary::new(dialect, false));
    if dialect.grammar.blanks != Blanks::DivideWords || spaced.diagnostics.is_empty() {
        return spaced;
    }
    let crunched = parse_as(text, lines, &Vocabulary::new(dialect, true));
    if crunched.diagnostics.len() < spaced.diagnostics.len() { crunched } else { spaced }
}

fn parse_as(text: &Text, lines: &[SourceLine], vocabulary: &Vocabulary) -> Parsed {
    let mut diagnostics = Vec::new();
    let parse_line = |source: &SourceLine| {
        let (mut statements, comments) =
            Parser::new(text.as_str(), source, vocabulary).line().unwrap_or_else(|error| {
                let broken =
                    Statement { kind: Kind::Broken(error.message.clone()), span: source.body.clone() };
                diagnostics.push(error.on_line(source.number));
                (vec![broken], Vec::new())
            });
        // Detection holds six trees of a file at once, and a statement is large.
        statements.shrink_to_fit();
        let span = source.number_span.start..source.body.end;
        Line { number: source.number, number_span: source.number_span.clone(), span, statements, comments }
    };
    Parsed { lines: lines.iter().map(parse_line).collect(), diagnostics }
}
