//! The fallback for GOSUBs that cannot be calls: jumps, with an explicit stack of return points.
//!
//! The third such GOSUB becomes `gosubs.push(3)` and a jump. RETURN becomes `match gosubs.pop()`,
//! whose arm for 3 leads to the statement after that GOSUB.

use crate::ir::{
    BlockId, Exit, Expr, Region, RoutineId, Scope, Switch, SwitchKind, Type, Unit, VarId, common,
};
use std::collections::HashSet;

/// What a RETURN does when the explicit stack is empty.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum WhenEmpty {
    Return,
    Fail,
}

/// A subroutine inside a multi-line DEF shares its locals, so it stays in the function.
pub fn inline_in_functions(unit: &mut Unit) {
    for routine in unit.routine_ids() {
        if unit[routine].is_function() {
            let blocks = Region::with_subroutines(unit, unit[routine].entry);
            inline(unit, routine, &blocks, WhenEmpty::Fail);
        }
    }
}

/// Turns the GOSUBs among `blocks`, and their RETURNs, into jumps within `routine`.
pub fn inline(unit: &mut Unit, routine: RoutineId, blocks: &[BlockId], when_empty: WhenEmpty) {
    let stack = unit.add_hidden("gosubs", common::gosub_stack::OBJECT, Scope::Routine(routine));
    let return_points = replace_gosubs(unit, stack, blocks);

    let mut shared_pop = None;
    for &block in blocks {
        let Exit::Return(line) = unit[block].exit else { continue };
        let if_empty = match when_empty {
            WhenEmpty::Return => Exit::Return(line),
            WhenEmpty::Fail => Exit::fail(Expr::run(common::RETURN_WITHOUT_GOSUB, Vec::new()).on_line(line)),
        };
        if return_points.is_empty() {
            unit[block].exit = if_empty;
            continue;
        }

        let pop = shared_pop.unwrap_or_else(|| {
            let default = unit.add_beside(block, Vec::new(), if_empty);
            let selector =
                Expr::call(common::gosub_stack::POP, vec![unit.read(stack).mutable()], Type::Integer);
            let switch =
                Switch { selector, cases: return_points.clone(), default, kind: SwitchKind::Dispatch };
            unit.add_beside(block, Vec::new(), Exit::switch(switch))
        });
        unit[block].exit = Exit::Goto(pop);

        // A RETURN that can fail names its own line, so it cannot share the block.
        if when_empty == WhenEmpty::Return {
            shared_pop = Some(pop);
        }
    }
}

/// Gives the number that each GOSUB pushes, and the block to which it returns.
fn replace_gosubs(unit: &mut Unit, stack: VarId, blocks: &[BlockId]) -> Vec<(i64, BlockId)> {
    let inside: HashSet<BlockId> = blocks.iter().copied().collect();
    let mut return_points = Vec::new();
    for &block in blocks {
        if let Exit::Gosub { target, next, line } = unit[block].exit
            && inside.contains(&target)
        {
            let number = return_points.len() as i64 + 1;
            return_points.push((number, next));

            let push =
                Expr::run(common::gosub_stack::PUSH, vec![unit.read(stack).mutable(), Expr::whole(number)]);
            unit[block].statements.push(push.on_line(line));
            unit[block].exit = Exit::Goto(target);
        }
    }
    return_points
}
