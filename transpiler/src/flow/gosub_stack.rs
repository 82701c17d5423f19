//! The fallback for GOSUBs that cannot be calls: jumps, with an explicit stack of return points.

use crate::ir::{BlockId, Exit, Expr, Region, RoutineId, Scope, Switch, SwitchKind, Type, Unit, common};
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
    let inside: HashSet<BlockId> = blocks.iter().copied().collect();
    let stack = unit.add_hidden("gosubs", Type::Object("GosubStack"), Scope::Routine(routine));
    let mut cases = Vec::new();
    for &block in blocks {
        if let Exit::Gosub { target, next, line } = unit[block].exit
            && inside.contains(&target)
        {
            let number = cases.len() as i64 + 1;
            cases.push((number, next));
            let push = Expr::run(common::PUSH_GOSUB, vec![unit.read(stack).mutable(), Expr::whole(number)]);
            unit[block].statements.push(push.on_line(line));
            unit[block].exit = Exit::Goto(target);
        }
    }
    let mut shared_return = None;
    for &block in blocks {
        let Exit::Return(line) = unit[block].exit else { continue };
        let empty = match when_empty {
            WhenEmpty::Return => Exit::Return(line),
            WhenEmpty::Fail => Exit::Fail(Expr::run(common::RETURN_WITHOUT_GOSUB, Vec::new()).on_line(line)),
        };
        if cases.is_empty() {
            unit[block].exit = empty;
            continue;
        }
        let pop = shared_return.unwrap_or_else(|| {
            let default = unit.add_beside(block, Vec::new(), empty);
            let selector = Expr::call(common::POP_GOSUB, vec![unit.read(stack).mutable()], Type::Integer);
            let switch = Switch { selector, cases: cases.clone(), default, kind: SwitchKind::Dispatch };
            unit.add_beside(block, Vec::new(), Exit::Switch(switch))
        });
        // A failing RETURN names its own line, so each has its own block.
        shared_return = (when_empty == WhenEmpty::Return).then_some(pop);
        unit[block].exit = Exit::Goto(pop);
    }
}
