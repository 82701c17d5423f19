//! Which rows of the BASIC files have run, and how often.

mod counts;
mod lcov;
mod table;

pub use counts::{COUNTS_FILE, Counts};
pub use lcov::lcov;
pub use table::table;

use crate::inputs;
use crate::translate::ProbedFile;
use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct Coverage {
    /// By the identities of their paths.
    files: BTreeMap<PathBuf, FileCoverage>,
}

pub struct FileCoverage {
    pub path: PathBuf,
    /// Those that have a statement to execute, by their numbers. `None` if the file does not translate.
    pub rows: Option<BTreeMap<usize, Row>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Row {
    /// The BASIC line.
    pub line: u32,
    /// `None` if it can never run.
    pub runs: Option<u64>,
}

/// Numbers of rows.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Tally {
    pub run: usize,
    pub can_run: usize,
    pub unreachable: usize,
}

impl Coverage {
    fn file(&mut self, path: &Path) -> &mut FileCoverage {
        let plain = path.strip_prefix(".").unwrap_or(path);
        let new = || FileCoverage { path: plain.to_owned(), rows: None };
        self.files.entry(inputs::identity(path)).or_insert_with(new)
    }

    /// A file may be translated in several suites. Its row can run if it can in one of them.
    pub fn add(&mut self, file: &ProbedFile, counts: &Counts) {
        let rows = self.file(&file.path).rows.get_or_insert_default();
        for statements in file.parts.iter().flat_map(|part| part.chunk_by(|one, next| one.row == next.row)) {
            let Some(number) = statements[0].row else { continue };
            let row = rows.entry(number).or_insert(Row { line: statements[0].line, runs: None });

            if statements.iter().any(|statement| statement.can_run) {
                // The first statement, unless that is a DEF which nothing has called.
                let entered = statements.iter().map(|it| counts.of(it.probe)).find(|&runs| runs > 0);
                *row.runs.get_or_insert(0) += entered.unwrap_or(0);
            }
        }
    }

    pub fn add_blocked(&mut self, path: &Path) {
        self.file(path);
    }

    pub fn files(&self) -> impl Iterator<Item = &FileCoverage> {
        self.files.values()
    }

    pub fn total(&self) -> Tally {
        Tally::of(self.files().flat_map(|file| file.rows.iter().flat_map(BTreeMap::values)))
    }
}

impl FileCoverage {
    pub fn tally(&self) -> Option<Tally> {
        self.rows.as_ref().map(|rows| Tally::of(rows.values()))
    }
}

impl Tally {
    fn of<'a>(rows: impl Iterator<Item = &'a Row>) -> Self {
        let mut tally = Self::default();
        for row in rows {
            tally.run += usize::from(row.runs > Some(0));
            tally.can_run += usize::from(row.runs.is_some());
            tally.unreachable += usize::from(row.runs.is_none());
        }
        tally
    }

    /// `None` where no row can run.
    pub fn percent(self) -> Option<f64> {
        (self.can_run > 0).then(|| (self.run * 100) as f64 / self.can_run as f64)
    }
}

/// The percentage, rounded down so that only all is 100.
impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.run * 1000).checked_div(self.can_run) {
            Some(tenths) => f.pad(&format!("{}.{}%", tenths / 10, tenths % 10)),
            None => f.pad("-"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialects;
    use crate::lower::Probes;
    use crate::translate::{self, Options, Source};

    /// For each row: `+` if it can run, `x` if it never can, and `.` if it has nothing to execute.
    fn kinds_of_rows(dialect: &str, text: &str) -> String {
        let source = Source { path: "p.bas".into(), bytes: text.into(), ..Source::default() };
        let options =
            Options { dialect: dialects::named(dialect), probes: Probes::Statements, ..Options::default() };
        let checked = translate::check(&[source], options);
        assert!(!checked.has_errors(), "{:?}", checked.reports[0].diagnostics);

        let mut coverage = Coverage::default();
        coverage.add(&checked.probed_files()[0], &Counts::default());
        let rows = coverage.files().next().unwrap().rows.as_ref().unwrap();
        let kind = |number| rows.get(&number).map_or('.', |row| if row.runs.is_some() { '+' } else { 'x' });
        (1..=text.lines().count()).map(kind).collect()
    }

    #[test]
    fn rows_that_no_path_reaches_are_told_from_those_without_code() {
        let text = "10 REM\n20 DIM A(3)\n30 DEF FNA(X)=X\n40 DEF FNB(X)=X\n50 PRINT FNB(1)\n60 GOTO 50\n70 DATA 1\n80 END\n";
        assert_eq!(kinds_of_rows("ecma55", text), "..x+++.x");
        assert_eq!(kinds_of_rows("microsoft", text), ".+x+++.x");
    }

    #[test]
    fn an_error_handler_can_run() {
        let text = "10 ON ERROR GOTO 40\n20 INPUT A: PRINT SQR(A)\n30 END: PRINT\n40 RESUME NEXT\n50 PRINT\n";
        assert_eq!(kinds_of_rows("microsoft", text), "++++x");
    }

    #[test]
    fn nearly_all_is_not_shown_as_all() {
        let shown = |run, can_run| Tally { run, can_run, unreachable: 0 }.to_string();
        assert_eq!([shown(9999, 10_000), shown(3, 3), shown(0, 0)], ["99.9%", "100.0%", "-"]);
    }
}
