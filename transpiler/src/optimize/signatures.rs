//! What each routine's Rust signature must allow for.

use crate::digraph;
use crate::flow::call_graph;
use crate::ir::{Access, Exit, Expr, Home, Op, Region, RoutineId, RoutineKind, Unit};
use crate::table::Table;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub enum Receiver {
    #[default]
    None,
    /// `&self`
    Shared,
    /// `&mut self`
    Mutable,
}

/// What a routine needs of its signature.
#[derive(Debug, Clone, Copy, Default)]
pub struct Needs {
    pub receiver: Receiver,
    /// It returns a `Result`.
    pub can_stop: bool,
}

impl Needs {
    /// For each routine of the unit, taking in those that it calls.
    pub fn of_routines(unit: &Unit) -> Table<RoutineId, Self> {
        let calls = call_graph(unit);
        let mut needs: Table<RoutineId, Self> =
            unit.routine_ids().map(|id| Self::of_own_code(unit, id)).collect();

        for component in digraph::components(&calls) {
            let mut all = Self::default();
            for &routine in &component {
                all.add(needs[routine]);
                for &callee in &calls[routine] {
                    all.add(needs[callee]);
                }
            }
            // A trap lends the state to the statement that it runs, which may change it.
            let has_trap = component.iter().any(|&routine| unit[routine].kind == RoutineKind::Trap);
            if has_trap && all.receiver == Receiver::Shared {
                all.receiver = Receiver::Mutable;
            }
            for routine in component {
                needs[routine] = all;
            }
        }
        needs
    }

    fn of_own_code(unit: &Unit, id: RoutineId) -> Self {
        let routine = &unit[id];
        let mut can_stop = id == RoutineId::BODY
            || routine.recursive
            || routine.is_counted
            || routine.escapes
            || routine.counts_steps
            || routine.kind == RoutineKind::Trap;
        let mut receiver = Receiver::None;

        for block in Region::of_routine(unit, id) {
            let block = &unit[block];
            can_stop |= matches!(block.exit, Exit::End | Exit::Fail(_) | Exit::Escape { .. });
            can_stop |= block.exprs().any(|expr| expr.any(&mut |part| stops(unit, part)));
            block.accesses(&mut |variable, access| {
                if unit[variable].home == Home::Field {
                    let is_changed = access != Access::Read && !unit[variable].shared;
                    receiver = receiver.max(if is_changed { Receiver::Mutable } else { Receiver::Shared });
                }
            });
        }
        Self { receiver, can_stop }
    }

    fn add(&mut self, other: Self) {
        self.receiver = self.receiver.max(other.receiver);
        self.can_stop |= other.can_stop;
    }
}

/// Whether the assignment to an element can be written `a[i] = v`, which evaluates `v` first, and
/// borrows `a` while it evaluates `i`. Otherwise it is a call that can fail.
pub fn stores_by_index(unit: &Unit, element: &Expr, value: &Expr) -> bool {
    let Op::Element { array, proven: true } = element.op else { return false };
    element.args.iter().all(|index| {
        !index.mentions(array)
            && !index.has_effect()
            && (index.is_inert() || value.can_go_first())
            && !(value.may_change_variables(unit) && index.any(&mut |part| unit.is_field(part)))
    })
}

/// Whether this operation itself is written with a `?`. That of a function depends on the function.
fn stops(unit: &Unit, expr: &Expr) -> bool {
    match &expr.op {
        Op::Runtime(runtime_fn) => runtime_fn.can_fail(),
        Op::Attempt => true,
        Op::Assign => expr.assignment().is_none() && !stores_by_index(unit, &expr.args[0], &expr.args[1]),
        Op::Function(_) => false,
        _ => expr.can_raise(),
    }
}
