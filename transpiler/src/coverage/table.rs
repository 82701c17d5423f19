//! Coverage as a table for the terminal.

use super::{Coverage, FileCoverage, Row, Tally};

/// How many stretches of lines that did not run are named for one file.
const MOST_STRETCHES: usize = 4;

pub fn table(coverage: &Coverage) -> String {
    let name = |file: &FileCoverage| crate::codegen::printable(&file.path.to_string_lossy());
    let width = coverage.files().map(|file| name(file).chars().count()).fold("program".len(), usize::max);
    let figures = |name: &str, tally: Tally| {
        format!(
            "{name:width$}  {:>7}  {:>6}  {tally:>8}  {:>11}",
            tally.can_run, tally.run, tally.unreachable
        )
    };

    let mut lines =
        vec![format!("{:width$}  can run     ran  coverage  unreachable  lines not run", "program")];
    for file in coverage.files() {
        lines.push(match file.rows.as_ref().zip(file.tally()) {
            Some((rows, tally)) => {
                let gaps = lines_not_run(&Vec::from_iter(rows.values().copied()));
                format!("{}  {gaps}", figures(&name(file), tally)).trim_end().to_owned()
            }
            None => format!("{:width$}  does not translate, and is not counted", name(file)),
        });
    }
    lines.push(figures("total", coverage.total()));
    lines.join("\n")
}

fn lines_not_run(rows: &[Row]) -> String {
    let stretch = |rows: &[Row]| {
        let mut lines = rows.iter().filter(|row| row.runs.is_some()).map(|row| row.line);
        let first = lines.next()?;
        Some(lines.next_back().map_or(first.to_string(), |last| format!("{first}-{last}")))
    };
    let mut stretches: Vec<String> = rows.split(|row| row.runs > Some(0)).filter_map(stretch).collect();
    if stretches.len() > MOST_STRETCHES {
        stretches.splice(MOST_STRETCHES.., ["…".to_owned()]);
    }
    stretches.join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unreachable_row_neither_ends_a_stretch_nor_makes_one() {
        let runs = [Some(1), Some(0), None, Some(0), Some(2), None, Some(1), Some(0)];
        let rows: Vec<Row> =
            runs.into_iter().zip(1..).map(|(runs, row)| Row { line: row * 10, runs }).collect();
        assert_eq!(lines_not_run(&rows), "20-40, 80");
    }
}
