//! Estimates how many lines of Rust some blocks become, and how deep they nest.

use crate::flow::Layout;
use crate::ir::{Block, Exit, Expr, Op, Position, Region, RoutineId, Unit};
use crate::table::Table;

/// A routine of more lines than this is divided. The estimate is mostly too high.
pub const LONGEST_FUNCTION: usize = 96;
/// So is one whose braces nest deeper.
pub const DEEPEST_FUNCTION: usize = 10;
/// About so many operations and operands fill a line.
const PARTS_IN_LINE: usize = 12;

pub fn is_long(unit: &Unit, routine: RoutineId) -> bool {
    if !can_be_divided(unit, routine) {
        return false;
    }
    let length: usize = Region::of_routine(unit, routine).iter().map(|&block| lines(&unit[block])).sum();
    let is_deep = |layout: Layout| nesting(unit, &layout).iter().any(|&depth| depth > DEEPEST_FUNCTION);
    length > LONGEST_FUNCTION || Layout::new(unit, routine).is_some_and(is_deep)
}

/// How many braces lie around each block: those of loops and labels, and those of the branches that it is in.
pub fn nesting(unit: &Unit, layout: &Layout) -> Table<Position, usize> {
    let mut has_join: Table<Position, bool> = Table::filled(layout.blocks.len(), false);
    for join in layout.blocks.ids().filter(|&node| layout.is_join(node)) {
        has_join[layout.dominator[join]] = true;
    }

    let mut in_branches: Table<Position, usize> = Table::filled(layout.blocks.len(), 0);
    let mut nesting = layout.nesting_of_blocks();
    for node in layout.blocks.ids().skip(1) {
        let above = layout.dominator[node];
        let is_shorter_way = layout.size[node] * 2 < layout.size[above];
        let braces = match unit[layout.blocks[above]].exit {
            _ if layout.is_join(node) => 0,
            Exit::Switch(_) => 2,
            Exit::Branch { .. } if is_shorter_way => 1,
            _ => 0,
        };

        // The label of the first join becomes the branch's own braces.
        in_branches[node] = in_branches[above] + usize::saturating_sub(braces, has_join[above].into());
        nesting[node] += in_branches[node];
    }
    nesting
}

/// A DEF has its own scope, and recursion through sections would take more of the stack.
pub fn can_be_divided(unit: &Unit, routine: RoutineId) -> bool {
    !unit[routine].is_function() && !unit[routine].recursive
}

/// Comments do not count, or a routine would be cut for its remarks.
pub fn lines(block: &Block) -> usize {
    let around_exit = match &block.exit {
        Exit::Goto(_) | Exit::Finish(_) | Exit::Fail(_) => 0,
        Exit::Branch { .. } => 3,
        Exit::Switch(switch) => 2 + 2 * switch.cases.len(),
        Exit::Counted { .. } => 3,
        Exit::Call(call) => return statement_lines(&block.statements) + 1 + 2 * call.escapes.len(),
        Exit::Gosub { .. } | Exit::Return(_) | Exit::End | Exit::Escape { .. } => 1,
    };
    statement_lines(&block.statements) + statement_lines(block.exit.operands()) + around_exit
}

fn statement_lines(statements: &[Expr]) -> usize {
    statements.iter().map(expr_lines).sum()
}

fn expr_lines(expr: &Expr) -> usize {
    match &expr.op {
        _ if expr.is_comment() => return 0,
        Op::Count(_) => return 0,
        Op::Attempt if expr.args[0].args.len() > 1 => return 3 + statement_lines(&expr.args[0].args),
        _ => {}
    }

    let (mut parts, mut links) = (0, 0);
    expr.walk(&mut |part| {
        parts += if let Op::Text(text) = &part.op { 1 + text.len() / 7 } else { 1 };
        parts += usize::from(part.names_its_line());
        links += usize::from(matches!(part.op, Op::Runtime(runtime_fn) if runtime_fn.is_method));
    });
    // rustfmt gives each link of a chain a line, once the chain is too long for one.
    if parts <= PARTS_IN_LINE { 1 } else { (parts / PARTS_IN_LINE + 2).max(links + 2) }
}
