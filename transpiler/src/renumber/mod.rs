//! Gives a program new line numbers, and changes no other byte of its file.

mod numbering;
mod references;
mod rewrite;

use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::Dialect;
use crate::source::Decoded;
use crate::syntax::ast::{Kind, Line};
use crate::{source, translate};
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
        [Syntax, LineNumber, LineOrder, Blanks, NotInDialect, Limit, NotText, MissingLine, Encoding];
    diagnostic.is_error() && obstacles.contains(&diagnostic.code)
}

/// An `Err` says why the new numbers do not fit. `name` is the program's own, by which it can chain to itself.
pub fn renumber(
    bytes: &[u8],
    decoded: &Decoded,
    name: &str,
    dialect: &'static Dialect,
    steps: Steps,
) -> Result<Renumbered, String> {
    let text = &decoded.text;
    let lines = translate::parse(text, dialect).lines;
    let replaced = source::listing(text, dialect).replaced;
    let programs = programs(&lines);
    let numberings = Numbering::of_each(&programs, &replaced, &dialect.lines, steps)?;
    let (mut edits, mut diagnostics) = (Vec::new(), Vec::new());
    for (lines, numbering) in programs.iter().zip(&numberings) {
        edits.extend(numbering.own_numbers.iter().cloned());
        for line in *lines {
            let found = references::in_line(line, text, name);
            diagnostics.extend(found.doubts);
            for reference in found.references {
                let (number, doubt) = numbering.follow(&reference)?;
                edits.push((reference.span.clone(), number));
                diagnostics.extend(doubt.map(|doubt| {
                    Diagnostic::new(Code::NotRenumbered, reference.span, doubt).on_line(line.number)
                }));
            }
        }
    }
    diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    Ok(Renumbered { bytes: rewrite::rewrite(bytes, decoded, edits)?, diagnostics })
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
