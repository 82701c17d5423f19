//! Which routines call which.

use super::cleanup::discard_dead;
use crate::digraph::{self, Digraph};
use crate::ir::{Exit, Op, Region, RoutineId, Scope, Unit, callees};
use crate::table::Table;

/// The routines that each routine calls.
pub fn call_graph(unit: &Unit) -> Digraph<RoutineId> {
    let called_by = |routine| {
        let blocks = Region::of_routine(unit, routine);
        blocks.iter().flat_map(|&block| callees(&unit[block])).collect()
    };
    unit.routine_ids().map(called_by).collect()
}

/// Each routine after those that it calls, as far as recursion allows.
pub fn callees_first(calls: &Digraph<RoutineId>) -> Vec<RoutineId> {
    digraph::components(calls).concat()
}

/// Renumbers the routines without those that nothing calls.
pub fn drop_uncalled(unit: &mut Unit) {
    let is_called = call_graph(unit).reachable_from([RoutineId::BODY]);
    discard_dead(unit);

    let mut new_id: Table<RoutineId, RoutineId> = Table::default();
    for (routine, &is_called) in std::mem::take(&mut unit.routines).into_iter().zip(is_called.iter()) {
        if is_called {
            unit.routines.push(routine);
        }
        new_id.push(RoutineId::new(unit.routines.len() - 1));
    }

    for block in &mut unit.blocks {
        if let Exit::Call(call) = &mut block.exit {
            call.routine = new_id[call.routine];
        }
        for expr in block.exprs_mut() {
            expr.walk_mut(&mut |part| {
                if let Op::Function(routine) = &mut part.op {
                    *routine = new_id[*routine];
                }
            });
        }
    }
    for variable in &mut unit.variables {
        if let Scope::Routine(routine) = &mut variable.scope {
            *routine = new_id[*routine];
        }
    }
}

pub fn mark_recursion(unit: &mut Unit) {
    for routine in call_graph(unit).nodes_in_cycles() {
        unit[routine].recursive = true;
    }
}
