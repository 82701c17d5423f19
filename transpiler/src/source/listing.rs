//! Finds the numbered lines among rows of text.

use super::{Text, surroundings};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::dialect::{Dialect, LineOrder};
use std::collections::BTreeMap;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SourceLine {
    pub number: u32,
    pub number_span: Span,
    /// What follows the number, without trailing blanks.
    pub body: Span,
}

impl SourceLine {
    pub fn span(&self) -> Span {
        self.number_span.start..self.body.end
    }
}

#[derive(Debug, Default)]
pub struct Listing {
    /// In the order in which they run. Where numbers must ascend, `lower` checks that.
    pub lines: Vec<SourceLine>,
    /// Lines that were typed over or deleted, and the bare numbers that delete.
    pub replaced: Vec<SourceLine>,
    pub diagnostics: Vec<Diagnostic>,
}

/// Of a text that holds one program.
pub fn listing(text: &Text, dialect: &Dialect) -> Listing {
    Listing::of_rows(text, text.trimmed_rows().collect(), dialect)
}

impl Listing {
    pub fn of_rows(text: &Text, mut rows: Vec<Span>, dialect: &Dialect) -> Self {
        let mut listing = Self::default();
        rows.retain(|row| !row.is_empty());
        let is_strict = dialect.lines.strict && text.is_strict();
        if !is_strict {
            listing.diagnostics = surroundings::remove(text.as_str(), &mut rows);
        }

        rows.into_iter().for_each(|row| listing.add(row.start, &text.as_str()[row], dialect, is_strict));
        if dialect.lines.order == LineOrder::AsTyped {
            listing.sort_as_typed();
        }
        listing
    }

    /// One row on its own, or why it is no line.
    pub fn line(text: &Text, row: Span, dialect: &Dialect) -> Result<SourceLine, Diagnostic> {
        let mut listing = Self::default();
        listing.add(row.start, &text.as_str()[row], dialect, false);
        listing.lines.pop().ok_or_else(|| listing.diagnostics.remove(0))
    }

    fn sort_as_typed(&mut self) {
        let mut last_of_each = BTreeMap::new();
        self.replaced =
            self.lines.drain(..).filter_map(|line| last_of_each.insert(line.number, line)).collect();
        for line in last_of_each.into_values() {
            if line.body.is_empty() { &mut self.replaced } else { &mut self.lines }.push(line);
        }
    }

    fn add(&mut self, start: usize, row: &str, dialect: &Dialect, is_strict: bool) {
        let rules = &dialect.lines;
        let indent = row.len() - row.trim_start_matches([' ', '\t']).len();
        let digits = row[indent..].bytes().take_while(u8::is_ascii_digit).count();
        let number_span = start + indent..start + indent + digits;
        let number =
            row[indent..indent + digits].parse().ok().filter(|number| rules.numbers.contains(number));
        let Some(number) = number.filter(|_| rules.most_digits.is_none_or(|most| digits <= most)) else {
            let (span, message) = match digits {
                0 => (start + indent..start + row.len(), "the line has no number".to_owned()),
                _ => (
                    number_span,
                    format!("line numbers run from {} to {}", rules.numbers.start(), rules.numbers.end()),
                ),
            };
            let diagnostic = Diagnostic::new(Code::LineNumber, span, message);
            return self.diagnostics.push(if digits == 0 {
                diagnostic
            } else {
                diagnostic.with_hint("renumber the program")
            });
        };
        if rules.strict {
            let fault = match is_strict {
                true => strict_fault(start, row, indent),
                false => strict_fault(start + indent, &row[indent..].replace('\t', " "), 0),
            };
            self.diagnostics.extend(fault.map(|fault| fault.on_line(number)));
        }
        self.lines.push(SourceLine { number, body: number_span.end..start + row.len(), number_span });
    }
}

fn strict_fault(start: usize, row: &str, indent: usize) -> Option<Diagnostic> {
    const WIDTH: usize = 72;
    let is_standard =
        |c: char| c.is_ascii_uppercase() || c.is_ascii_digit() || " !\"#$%&'()*+,-./:;<=>?^_".contains(c);
    if indent > 0 {
        return Some(Diagnostic::new(
            Code::Blanks,
            start..start + indent,
            "a line may not begin with a blank",
        ));
    }
    if let Some((offset, character)) = row.char_indices().find(|&(_, c)| !is_standard(c)) {
        let span = start + offset..start + offset + character.len_utf8();
        return Some(Diagnostic::new(
            Code::Character,
            span,
            format!("{character:?} is not a character of Minimal BASIC"),
        ));
    }
    let message = || format!("the line has {} characters, and {WIDTH} are allowed", row.len());
    (row.len() > WIDTH)
        .then(|| Diagnostic::new(Code::LineTooLong, start + WIDTH..start + row.len(), message()))
}
