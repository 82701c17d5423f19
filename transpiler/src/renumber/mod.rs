//! Gives a program new line numbers, and changes no other byte of its file.

mod numbering;
mod references;
mod rewrite;
mod session;

use crate::batch::Sequence;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::dialects::Dialect;
use crate::source::{Decoded, Listing, Text};
use crate::syntax::{self, ast::Kind, ast::Line};
use numbering::Numbering;

#[derive(Clone, Copy)]
pub struct Steps {
    pub start: u32,
    pub step: u32,
}

pub struct Renumbered {
    pub bytes: Vec<u8>,
    pub diagnostics: Vec<Diagnostic>,
}

/// Whether the error leaves it unknown which lines the program has or names.
pub fn is_obstacle(diagnostic: &Diagnostic) -> bool {
    use Code::*;
    let obstacles =
        [Syntax, LineNumber, LineOrder, Blanks, NotInDialect, Limit, NotText, MissingLine, Encoding, Command];
    diagnostic.is_error() && obstacles.contains(&diagnostic.code)
}

/// An `Err` says why the new numbers do not fit. `name` is the program's own, by which it can chain
/// to itself.
pub fn renumber(
    bytes: &[u8],
    decoded: &Decoded,
    name: &str,
    dialect: &'static Dialect,
    steps: Steps,
) -> Result<Renumbered, String> {
    let mut changes =
        Changes { text: &decoded.text, name, dialect, steps, edits: Vec::new(), diagnostics: Vec::new() };
    // Each job of a deck and each workspace of a stream starts from the first number.
    for sequence in dialect.plan(&decoded.text, &|_| None).sequences {
        match sequence {
            Sequence::Listing(listing) => changes.in_listing(&listing)?,
            Sequence::Session(edits) => changes.in_session(&edits)?,
        }
    }

    let Changes { edits, mut diagnostics, .. } = changes;
    diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    Ok(Renumbered { bytes: rewrite::rewrite(bytes, decoded, edits)?, diagnostics })
}

struct Changes<'a> {
    text: &'a Text,
    name: &'a str,
    dialect: &'static Dialect,
    steps: Steps,
    /// Places in the text, and the numbers that go there.
    edits: Vec<(Span, u32)>,
    diagnostics: Vec<Diagnostic>,
}

impl Changes<'_> {
    fn in_listing(&mut self, listing: &Listing) -> Result<(), String> {
        let lines = syntax::parse(self.text, &listing.lines, self.dialect.grammar).lines;
        let programs = programs(&lines);
        let numberings =
            Numbering::of_each(&programs, &listing.replaced, &self.dialect.grammar.lines, self.steps)?;
        programs.iter().zip(&numberings).try_for_each(|(lines, numbering)| self.apply(numbering, lines))
    }

    fn apply(&mut self, numbering: &Numbering, lines: &[Line]) -> Result<(), String> {
        self.edits.extend(numbering.own_numbers.iter().cloned());
        for line in lines {
            let found = references::in_line(line, self.text, self.name, self.dialect);
            self.diagnostics.extend(found.doubts);
            for reference in found.references {
                let (number, doubt) = numbering.follow(&reference)?;
                self.edits.push((reference.span.clone(), number));
                self.diagnostics.extend(doubt.map(|doubt| {
                    Diagnostic::new(Code::NotRenumbered, reference.span, doubt).on_line(line.number)
                }));
            }
        }
        Ok(())
    }
}

/// The main program and each SUB, with the remarks above it. Each has numbers of its own.
fn programs(lines: &[Line]) -> Vec<&[Line]> {
    let has = |line: &Line, wanted: fn(&Kind) -> bool| line.statements.iter().any(|it| wanted(&it.kind));
    let (mut programs, mut start, mut after_code) = (Vec::new(), 0, 0);
    for (index, line) in lines.iter().enumerate() {
        if has(line, |kind| matches!(kind, Kind::Sub { .. })) && after_code > start {
            programs.push(&lines[start..after_code]);
            start = after_code;
        }
        if has(line, |kind| !matches!(kind, Kind::Remark(_))) {
            after_code = index + 1;
        }
    }
    programs.push(&lines[start..]);
    programs
}

#[cfg(test)]
mod tests;
