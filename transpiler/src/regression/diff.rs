//! Says how a run differs from its scenario.

use bas2rs_templates::scenario::Mismatch;
use similar::{ChangeTag, TextDiff};
use std::time::Duration;

const MOST_LINES: usize = 60;
const LONGEST_LINE: usize = 400;

pub fn explain(mismatches: &[Mismatch], stderr: &str) -> String {
    let mut lines = Vec::new();
    for mismatch in mismatches {
        match mismatch {
            Mismatch::Other(problem) => lines.push(problem.clone()),
            Mismatch::Contents { what, expected, actual } => {
                lines.push(format!("{what} differs (- expected, + actual):"));
                lines.extend(shortened(diff(expected, actual)));
            }
        }
    }
    if !stderr.is_empty() {
        lines.push("its stderr:".to_owned());
        lines.extend(shortened(stderr.lines().map(|line| format!("  {}", visible(line))).collect()));
    }
    lines.join("\n")
}

fn diff(expected: &str, actual: &str) -> Vec<String> {
    let diff = TextDiff::configure().timeout(Duration::from_secs(2)).diff_lines(expected, actual);
    let mut lines = Vec::new();
    for hunk in diff.unified_diff().context_radius(2).iter_hunks() {
        lines.push(hunk.header().to_string());
        for change in hunk.iter_changes() {
            let line = visible(change.value().strip_suffix('\n').unwrap_or(change.value()));
            let kept = if change.tag() == ChangeTag::Equal { &line } else { line.trim_end_matches(' ') };
            let end = if change.missing_newline() { " (no newline)" } else { "" };
            // BASIC prints a blank after a number, which is easy to lose in an editor.
            lines.push(format!("{}{kept}{}{end}", change.tag(), "·".repeat(line.len() - kept.len())));
        }
    }
    lines
}

fn visible(line: &str) -> String {
    let shown = |c: char| if c.is_control() { c.escape_debug().to_string() } else { c.to_string() };
    let rest = line.chars().nth(LONGEST_LINE).map(|_| "…".to_owned());
    line.chars().take(LONGEST_LINE).map(shown).chain(rest).collect()
}

fn shortened(mut lines: Vec<String>) -> Vec<String> {
    if lines.len() > MOST_LINES {
        let rest = lines.split_off(MOST_LINES).len();
        lines.push(format!("… and {rest} more lines"));
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn trailing_blanks_and_control_characters_show() {
        assert_eq!(
            diff("A\n 1\n", "A\n 1 \n\x1b[H"),
            ["@@ -1,2 +1,3 @@", " A", "- 1", "+ 1·", "+\\u{1b}[H (no newline)"]
        );
    }
}
