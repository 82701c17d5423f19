//! Divides blocks wherever a section might begin or end.

use crate::ir::{Block, BlockId, Exit, Expr, Op, Region, RoutineId, Unit};
use crate::optimize::title;

/// So many statements in a row that only print fixed text are a paragraph.
const SHORTEST_TEXT: usize = 12;

/// Gives the blocks that must stay in the routine: its own remarks, and its returns.
pub fn prepare(unit: &mut Unit, routine: RoutineId) -> Vec<BlockId> {
    let mut pinned = vec![unit[routine].entry];
    let mut first = unit[routine].entry;
    if let (Exit::Goto(next), []) = (&unit[first].exit, &unit[first].statements[..]) {
        first = *next;
    }
    let own_remarks = unit[first].statements.iter().take_while(|statement| statement.is_comment()).count();
    if own_remarks > 0 || first == unit[routine].entry {
        divide(unit, first, own_remarks);
        pinned.push(first);
    }

    let mut plain_return = None;
    for block in Region::of_routine(unit, routine) {
        let exit = match unit[block].exit.clone() {
            Exit::End | Exit::Finish(None) if routine == RoutineId::BODY && unit.is_main => Exit::End,
            Exit::End if routine != RoutineId::BODY => Exit::End,
            Exit::End | Exit::Finish(None) => Exit::Goto(
                *plain_return.get_or_insert_with(|| unit.add_beside(block, Vec::new(), Exit::Finish(None))),
            ),
            exit @ Exit::Finish(_) => {
                let finish = unit.add_beside(block, Vec::new(), exit);
                pinned.push(finish);
                Exit::Goto(finish)
            }
            exit => exit,
        };
        unit[block].exit = exit;
        for start in starts(&unit[block].statements).into_iter().rev() {
            divide(unit, block, start);
        }
    }
    pinned.extend(plain_return);
    pinned
}

/// Moves the statements from `start` on, and the exit, to a new block.
fn divide(unit: &mut Unit, block: BlockId, start: usize) {
    let (rest, exit) = (unit[block].statements.split_off(start), unit[block].exit.clone());
    let line = rest.iter().chain(exit.operands()).map(|expr| expr.line).find(|&line| line > 0);
    let second = unit.add_beside(block, rest, exit);
    unit[second].line = line.unwrap_or(unit[block].line);
    unit[block].exit = Exit::Goto(second);
}

/// Where a paragraph begins, other than at the start: at a title, around fixed text, and at a FOR.
fn starts(statements: &[Expr]) -> Vec<usize> {
    let mut starts = Vec::new();
    let mut position = 0;
    for run in statements
        .chunk_by(|a, b| (a.is_comment(), a.prints_fixed_text()) == (b.is_comment(), b.prints_fixed_text()))
    {
        let before = statements[..position].last();
        if run.len() >= SHORTEST_TEXT && run[0].prints_fixed_text() {
            starts.extend((!before.is_some_and(Expr::is_comment)).then_some(position));
            starts.push(position + run.len());
        }
        // A remark at the end of a line is about that line.
        let own_lines = run.iter().position(|remark| before.is_none_or(|before| before.line != remark.line));
        starts.extend(
            own_lines.filter(|&skipped| has_title(&run[skipped..])).map(|skipped| position + skipped),
        );
        position += run.len();
    }
    if let [.., before, Expr { op: Op::Count(_), .. }] = statements
        && !before.is_comment()
    {
        starts.push(statements.len() - 1);
    }
    starts.dedup();
    starts.retain(|&start| start > 0);
    starts
}

pub fn has_title(statements: &[Expr]) -> bool {
    let remarks = statements.iter().take_while(|statement| statement.is_comment());
    title(remarks.filter_map(Expr::remark)).is_some()
}

/// Whether the block does nothing but print a paragraph of fixed text.
pub fn is_fixed_text(block: &Block) -> bool {
    let statements: Vec<&Expr> = block.statements.iter().skip_while(|remark| remark.is_comment()).collect();
    matches!(block.exit, Exit::Goto(_))
        && statements.len() >= SHORTEST_TEXT
        && statements.into_iter().all(Expr::prints_fixed_text)
}
