//! Finds the numbered lines among rows of text.

use super::{Text, surroundings};
use crate::diagnostic::{Code, Diagnostic, Span};
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

/// How a dialect numbers its lines.
pub struct LineRules {
    pub numbers: RangeInclusive<u32>,
    pub most_digits: Option<usize>,
    pub order: LineOrder,
    /// Whether a line goes on after a line feed without a return.
    pub may_be_continued: bool,
    /// In a dialect with strict rules of layout: what is wrong with a row that starts at this offset.
    pub layout_fault: Option<fn(&str, usize) -> Option<Diagnostic>>,
}

impl LineRules {
    pub const USUAL: Self = Self {
        numbers: 0..=99_999,
        most_digits: None,
        order: LineOrder::Ascending,
        may_be_continued: false,
        layout_fault: None,
    };

    pub fn is_strict(&self) -> bool {
        self.layout_fault.is_some()
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LineOrder {
    /// Anything else is an error.
    Ascending,
    /// Sorted by number. The last of a number wins, and a bare number deletes.
    AsTyped,
}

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
pub fn listing(text: &Text, rules: &LineRules) -> Listing {
    let rows = if rules.may_be_continued { text.continued_rows() } else { text.trimmed_rows().collect() };
    Listing::of_rows(text, rows, rules)
}

impl Listing {
    pub fn of_rows(text: &Text, mut rows: Vec<Span>, rules: &LineRules) -> Self {
        let mut listing = Self::default();
        rows.retain(|row| !row.is_empty());
        let is_strict = rules.is_strict() && text.is_strict();
        if !is_strict {
            listing.diagnostics = surroundings::remove(text.as_str(), &mut rows);
        }

        rows.into_iter().for_each(|row| listing.add(row.start, &text.as_str()[row], rules, is_strict));
        if rules.order == LineOrder::AsTyped {
            listing.sort_as_typed();
        }
        listing
    }

    /// One row on its own, or why it is no line.
    pub fn line(text: &Text, row: Span, rules: &LineRules) -> Result<SourceLine, Diagnostic> {
        let mut listing = Self::default();
        listing.add(row.start, &text.as_str()[row], rules, false);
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

    fn add(&mut self, start: usize, row: &str, rules: &LineRules, is_strict: bool) {
        let indent = row.len() - row.trim_start_matches([' ', '\t']).len();
        let digits = row[indent..].bytes().take_while(u8::is_ascii_digit).count();
        let number_span = start + indent..start + indent + digits;
        if digits == 0 {
            let span = start + indent..start + row.len();
            return self.diagnostics.push(Diagnostic::new(Code::LineNumber, span, "the line has no number"));
        }

        let fits = |number: &u32| {
            rules.numbers.contains(number) && rules.most_digits.is_none_or(|most| digits <= most)
        };
        let Some(number) = row[indent..indent + digits].parse().ok().filter(fits) else {
            let message =
                format!("line numbers run from {} to {}", rules.numbers.start(), rules.numbers.end());
            let fault = Diagnostic::new(Code::LineNumber, number_span, message);
            return self.diagnostics.push(fault.with_hint("renumber the program"));
        };

        if let Some(layout_fault) = rules.layout_fault {
            let fault = if is_strict {
                layout_fault(row, start)
            } else {
                layout_fault(&row[indent..].replace('\t', " "), start + indent)
            };
            self.diagnostics.extend(fault.map(|fault| fault.on_line(number)));
        }
        self.lines.push(SourceLine { number, body: number_span.end..start + row.len(), number_span });
    }
}
