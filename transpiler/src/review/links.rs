//! Tells which BASIC row each line of Rust comes from, by the comments that `--keep-basic` has put in.
//!
//! A quotation holds for the code below it, up to the next one or the end of its block. Since the page
//! has the row beside that code, the quotation is left out. One with no code below it, such as that of a
//! REM or a NEXT, stays, and is what the row leads to.

use std::collections::HashMap;

const UNREACHED: &str = "never reached: ";

pub struct RustLine {
    pub text: String,
    pub row: Option<usize>,
}

struct Quotation {
    indent: usize,
    row: usize,
}

/// `rows` are those of the BASIC, spelled as in a comment.
pub fn link(rust: &str, rows: &[String]) -> Vec<RustLine> {
    let mut by_text: HashMap<&str, Vec<usize>> = HashMap::new();
    for (text, row) in rows.iter().zip(1..).filter(|(text, _)| !text.trim().is_empty()) {
        by_text.entry(text.trim()).or_default().push(row);
    }

    let lines: Vec<&str> = rust.lines().collect();
    let (mut linked, mut last_row) = (Vec::new(), 0);
    // One for each block around the present line.
    let mut in_force: Vec<Quotation> = Vec::new();
    for (index, &line) in lines.iter().enumerate() {
        let next = lines.get(index + 1).copied().unwrap_or_default();
        let row = if let Some(candidates) = quoted(line).and_then(|text| by_text.get(text)) {
            // Each SUB numbers its lines anew, so two rows can be alike.
            last_row =
                candidates.iter().copied().min_by_key(|row| row.abs_diff(last_row)).unwrap_or(last_row);
            in_force.retain(|outer| outer.indent < indent(line));
            if has_code_below(line, next) {
                in_force.push(Quotation { indent: indent(line), row: last_row });
                continue;
            }
            Some(last_row)
        } else if line.is_empty() {
            in_force.retain(|outer| outer.indent < indent(next));
            None
        } else {
            in_force.retain(|outer| {
                outer.indent < indent(line) || (outer.indent == indent(line) && !is_scaffolding(line))
            });
            in_force.last().map(|quotation| quotation.row)
        };
        linked.push(RustLine { text: line.to_owned(), row });
    }
    linked
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

fn quoted(line: &str) -> Option<&str> {
    let comment = line.trim_start().strip_prefix("// ")?;
    Some(comment.strip_prefix(UNREACHED).unwrap_or(comment))
}

fn has_code_below(quotation: &str, next: &str) -> bool {
    let is_code = !next.is_empty() && !next.trim_start().starts_with("// ") && !is_scaffolding(next);
    is_code
        && indent(next) == indent(quotation)
        && !quotation.trim_start()["// ".len()..].starts_with(UNREACHED)
}

/// What stands for the jumps of several rows, and so for none of them.
fn is_scaffolding(line: &str) -> bool {
    let code = line.trim();
    let unlabelled = code.split_once(": ").filter(|_| code.starts_with('\'')).map_or(code, |(_, rest)| rest);
    matches!(unlabelled, "loop {" | "{" | "Ok(())")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn code_goes_with_the_quotation_above_it_in_its_own_block() {
        let rows = ["10 A=1", "20 REM", "30 IF A THEN 10", "40 NEXT", "50 STOP"].map(str::to_owned);
        let rust = "\
fn run() {
    // 10 A=1
    let a = 1;
    'again: loop {
        // 20 REM
        // 30 IF A THEN 10
        if a {
            continue;
        }
        // 40 NEXT
    }
    // never reached: 50 STOP
    Ok(())
}";
        let shown = |line: RustLine| format!("{}{}\n", line.row.unwrap_or(0), line.text);
        let expected = "\
0fn run() {
1    let a = 1;
0    'again: loop {
2        // 20 REM
3        if a {
3            continue;
3        }
4        // 40 NEXT
0    }
5    // never reached: 50 STOP
0    Ok(())
0}
";
        assert_eq!(link(rust, &rows).into_iter().map(shown).collect::<String>(), expected);
    }
}
