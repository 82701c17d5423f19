//! Divides blocks wherever a section might begin or end.

use crate::ir::{Block, BlockId, Exit, Expr, Op, Region, RoutineId, Unit};
use crate::optimize::title;
use std::collections::BTreeSet;

/// So many statements in a row that only print fixed text are a paragraph.
const SHORTEST_TEXT: usize = 12;
/// More are several, as rustc's time grows faster than a function does.
const LONGEST_TEXT: usize = 250;

/// Gives the blocks that must stay in the routine: its own remarks, and its returns.
pub fn prepare(unit: &mut Unit, routine: RoutineId) -> Vec<BlockId> {
    let mut pinned = set_opening_apart(unit, routine);
    pinned.extend(set_returns_apart(unit, routine));

    for block in Region::of_routine(unit, routine) {
        for start in starts(&unit[block]).into_iter().rev() {
            divide(unit, block, start);
        }
    }
    pinned
}

/// Gives the entry, and the block with nothing but the routine's own remarks.
fn set_opening_apart(unit: &mut Unit, routine: RoutineId) -> Vec<BlockId> {
    let entry = unit[routine].entry;
    let first = match (&unit[entry].exit, &unit[entry].statements[..]) {
        (Exit::Goto(next), []) => *next,
        _ => entry,
    };

    let is_own = |statement: &&Expr| statement.is_comment() && statement.heading().is_none();
    let own_remarks = unit[first].statements.iter().take_while(is_own).count();
    if own_remarks == 0 && first != entry {
        return vec![entry];
    }
    divide(unit, first, own_remarks);
    vec![entry, first]
}

/// Puts each way to leave the routine in a block of its own, and gives those. An END can go with a section.
fn set_returns_apart(unit: &mut Unit, routine: RoutineId) -> Vec<BlockId> {
    let is_body = routine == RoutineId::BODY;
    let (mut returns, mut plain_return) = (Vec::new(), None);
    for block in Region::of_routine(unit, routine) {
        unit[block].exit = match unit[block].exit.clone() {
            Exit::End | Exit::Finish(None) if is_body && unit.is_main => Exit::End,
            Exit::End if !is_body => Exit::End,
            Exit::End | Exit::Finish(None) => Exit::Goto(
                *plain_return.get_or_insert_with(|| unit.add_beside(block, Vec::new(), Exit::Finish(None))),
            ),
            exit @ Exit::Finish(_) => {
                let finish = unit.add_beside(block, Vec::new(), exit);
                returns.push(finish);
                Exit::Goto(finish)
            }
            exit => exit,
        };
    }
    returns.extend(plain_return);
    returns
}

/// Moves the statements from `start` on, and the exit, to a new block.
fn divide(unit: &mut Unit, block: BlockId, start: usize) {
    let (rest, exit) = (unit[block].statements.split_off(start), unit[block].exit.clone());
    let call_line = if let Exit::Call(call) = &exit { Some(call.line) } else { None };
    let line =
        rest.iter().chain(exit.operands()).map(|expr| expr.line).chain(call_line).find(|&line| line > 0);

    let second = unit.add_beside(block, rest, exit);
    unit[second].line = line.unwrap_or(unit[block].line);
    unit[block].exit = Exit::Goto(second);
}

/// The statements before which the block is divided: each heading, the first of each BASIC line with
/// the remarks above it, and the start of a count. The end of the statements stands for the exit.
fn starts(block: &Block) -> BTreeSet<usize> {
    let statements = &block.statements;
    let exit_line = match &block.exit {
        Exit::Call(call) => Some(call.line),
        exit => exit.operands().first().map(|operand| operand.line),
    };

    let mut starts = BTreeSet::new();
    for index in 1..=statements.len() {
        let (before, statement) = (&statements[index - 1], statements.get(index));
        let line = statement.map(|statement| statement.line).or(exit_line);
        let starts_line = line.is_some_and(|line| line != before.line);
        let starts_count = statement.is_some_and(|statement| matches!(statement.op, Op::Count(_)));
        if !before.is_comment() && (starts_line || starts_count) {
            starts.insert(index);
        }
    }

    // Fixed text stays in one piece, or in a few of equal length.
    let mut position = 0;
    for run in statements.chunk_by(|a, b| a.prints_fixed_text() == b.prints_fixed_text()) {
        if run.len() >= SHORTEST_TEXT && run[0].prints_fixed_text() {
            starts.retain(|&start| start <= position || start >= position + run.len());
            let pieces = run.len().div_ceil(LONGEST_TEXT);
            starts.extend((1..=pieces).map(|piece| position + run.len() * piece / pieces));
        }
        position += run.len();
    }

    starts.extend((1..statements.len()).filter(|&index| statements[index].heading().is_some()));
    starts
}

/// A remark at the end of a line is about that line, and no title.
pub fn has_title(block: &Block) -> bool {
    let code_line = block.exprs().find(|expr| !expr.is_comment()).map(|expr| expr.line);
    let remarks = block.statements.iter().take_while(|statement| statement.is_comment());
    title(remarks.filter(|remark| Some(remark.line) != code_line).filter_map(Expr::remark)).is_some()
}

/// Whether the block does nothing but print a paragraph of fixed text.
pub fn is_fixed_text(block: &Block) -> bool {
    let statements: Vec<&Expr> = block.statements.iter().skip_while(|remark| remark.is_comment()).collect();
    matches!(block.exit, Exit::Goto(_))
        && statements.len() >= SHORTEST_TEXT
        && statements.into_iter().all(Expr::prints_fixed_text)
}
