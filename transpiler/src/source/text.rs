//! A file's decoded text, with LF line ends.

use super::dos::CONTINUATION;
use crate::diagnostic::Span;

#[derive(Debug, Clone)]
pub struct Text {
    text: String,
    row_starts: Vec<usize>,
    is_strict: bool,
    /// The line feeds after which, in some dialects, the same line goes on. They ascend.
    continuations: Vec<usize>,
}

impl Text {
    pub fn new(text: String) -> Self {
        let row_starts =
            [0].into_iter().chain(text.match_indices('\n').map(|(offset, _)| offset + 1)).collect();
        Self { text, row_starts, is_strict: true, continuations: Vec::new() }
    }

    /// Each [`CONTINUATION`] of `marked` becomes a line feed.
    pub(super) fn with_continuations(marked: String) -> Self {
        let shrinks = CONTINUATION.len_utf8() - 1;
        let places = marked.match_indices(CONTINUATION).enumerate();
        let continuations = places.map(|(earlier, (offset, _))| offset - earlier * shrinks).collect();
        Self { continuations, ..Self::new(marked.replace(CONTINUATION, "\n")) }
    }

    /// The text as a file that reads back alike. Only CR LF sets a line's end off from a line feed inside it.
    pub fn saved(&self) -> String {
        if self.continuations.is_empty() {
            return self.text.clone();
        }
        let ending = |row: &Span| if self.is_continued(row) { "\n\r" } else { "\r\n" };
        let rows = self.rows().filter(|row| row.start < self.text.len());
        rows.flat_map(|row| [&self.text[row.clone()], ending(&row)]).collect()
    }

    /// Why [`Self::saved`] would not read back alike after all, if it would not.
    pub fn lost_in_saving(&self) -> Option<String> {
        let (row, _) = self.row_at(self.text.find(['\r', '\x1a'])?);
        Some(format!("row {row} holds a return or a Ctrl-Z, which ends a line or the text in a text file"))
    }

    fn is_continued(&self, row: &Span) -> bool {
        self.continuations.binary_search(&row.end).is_ok()
    }

    /// [`Self::trimmed_rows`], each with the rows that continue it.
    pub fn continued_rows(&self) -> Vec<Span> {
        let (mut lines, mut start) = (Vec::new(), 0);
        for row in self.rows().filter(|row| !self.is_continued(row)) {
            lines.push(start..start + self.text[start..row.end].trim_end_matches([' ', '\t', '\n']).len());
            start = row.end + 1;
        }
        lines
    }

    pub fn with_strictness(self, is_strict: bool) -> Self {
        Self { is_strict, ..self }
    }

    /// Whether a standard's rules of layout hold. They do not for a file whose dialect is detected,
    /// or an indent or a title would make it another dialect's.
    pub fn is_strict(&self) -> bool {
        self.is_strict
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// Each row, without its line end.
    pub fn rows(&self) -> impl Iterator<Item = Span> {
        (0..self.row_starts.len()).map(|index| self.row(index))
    }

    /// Each row without its trailing blanks. The last line end starts no row.
    pub fn trimmed_rows(&self) -> impl Iterator<Item = Span> {
        let trimmed = |row: Span| row.start..row.start + self.text[row].trim_end_matches([' ', '\t']).len();
        self.rows().filter(|row| row.start < self.text.len()).map(trimmed)
    }

    /// Adds rows at the end, and gives their place.
    pub fn append(&mut self, rows: &str) -> Span {
        let start = self.text.len() + 1;
        self.text.extend(["\n", rows]);
        self.row_starts.push(start);
        self.row_starts.extend(rows.match_indices('\n').map(|(offset, _)| start + offset + 1));
        start..self.text.len()
    }

    fn row(&self, index: usize) -> Span {
        self.row_starts[index]..self.row_starts.get(index + 1).map_or(self.text.len(), |next| next - 1)
    }

    /// The row that holds a byte: its number, from 1, and its extent.
    pub fn row_at(&self, offset: usize) -> (usize, Span) {
        let number = self.row_starts.partition_point(|&start| start <= offset);
        (number, self.row(number - 1))
    }

    /// The row and column of a byte, both from 1. Columns count characters.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let (row, span) = self.row_at(offset);
        (row, self.text[span.start..offset.min(span.end)].chars().count() + 1)
    }
}
