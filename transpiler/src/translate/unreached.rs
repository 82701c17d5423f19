//! Warns of a program much of which can never run, since its Rust will be mostly comments.

use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{Expr, Op, Unit};
use crate::source::Text;

/// The warning needs so many statements that can never run, and this share of all.
const FEWEST: usize = 10;
const LEAST_PERCENT: usize = 25;

/// Must come before `flow`. Declarations, remarks and plain endings do not count.
pub fn count_statements(unit: &Unit) -> usize {
    unit.blocks.iter().filter(|block| block.source.is_some()).count()
}

/// Must come after `flow`. It points to where the longest stretch of such statements starts.
pub fn warning(unit: &Unit, total: usize, text: &Text) -> Option<Diagnostic> {
    let is_unreached = |comment: &&Expr| matches!(comment.op, Op::Unreached(_));
    let rows = unit.blocks.iter().map(|block| &block.statements).chain([&unit.closing_remarks]);
    let mut stretches: Vec<Vec<u32>> = rows
        .flat_map(|statements| statements.split(|statement| !statement.is_comment()))
        .map(|comments| comments.iter().filter(is_unreached).map(|comment| comment.line).collect())
        .collect();
    // A block may have been copied with its comments.
    stretches.sort_unstable();
    stretches.dedup();

    let count: usize = stretches.iter().map(Vec::len).sum();
    if count < FEWEST || count * 100 < total * LEAST_PERCENT {
        return None;
    }

    let longest = stretches.iter().max_by_key(|lines| lines.len())?;
    let (&first, &last) = longest.first().zip(longest.last())?;
    let line = unit.listing.iter().find(|line| line.number == first)?;
    // A batch stream may have the line from another file.
    let is_here = text.as_str().get(line.span.clone()).is_some_and(|found| found.trim() == line.text);
    let span = if is_here { line.span.clone() } else { 0..0 };

    let message = format!("{count} of {total} statements can never run, among them lines {first} to {last}");
    Some(Diagnostic::new(Code::Unreachable, span, message).on_line(first))
}
