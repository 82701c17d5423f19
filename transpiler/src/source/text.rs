//! A file's decoded text, with LF line ends.

use crate::diagnostic::Span;

#[derive(Debug, Clone)]
pub struct Text {
    text: String,
    row_starts: Vec<usize>,
    is_strict: bool,
}

impl Text {
    pub fn new(text: String) -> Self {
        let row_starts =
            [0].into_iter().chain(text.match_indices('\n').map(|(offset, _)| offset + 1)).collect();
        Self { text, row_starts, is_strict: true }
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
