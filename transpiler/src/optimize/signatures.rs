//! What each routine's Rust signature must allow for.

use crate::digraph;
use crate::ir::{Access, Call, Exit, Expr, Home, Op, Region, RoutineId, Unit, callees};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub enum Receiver {
    #[default]
    None,
    Shared,
    Mutable,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Traits {
    pub receiver: Receiver,
    /// It returns a `Result`.
    pub can_stop: bool,
}

impl Traits {
    /// For each routine of the unit, taking in those that it calls.
    pub fn of_routines(unit: &Unit) -> Vec<Self> {
        let mut traits = vec![Self::default(); unit.routines.len()];
        let mut calls = vec![Vec::new(); traits.len()];
        for routine in unit.routine_ids() {
            let own = &mut traits[routine.0];
            own.can_stop = routine == RoutineId::BODY || unit[routine].recursive || unit[routine].escapes;
            for block in Region::of_routine(unit, routine).into_iter().map(|block| &unit[block]) {
                calls[routine.0].extend(callees(block).into_iter().map(|callee| callee.0));
                own.can_stop |= matches!(block.exit, Exit::End | Exit::Fail(_) | Exit::Escape { .. });
                if matches!(block.exit, Exit::Call(Call { result: Some(id), .. }) if unit[id].home == Home::Field)
                {
                    own.receiver = Receiver::Mutable;
                }
                for expr in block.exprs() {
                    own.can_stop |= expr.any(&mut |part| can_stop(unit, part));
                    own.receiver = own.receiver.max(direct_receiver(unit, expr));
                }
            }
        }
        for component in digraph::components(&calls) {
            let involved = component.iter().flat_map(|routine| calls[*routine].iter().chain([routine]));
            let all = involved.map(|&routine| traits[routine]).fold(Self::default(), |a, b| Self {
                receiver: a.receiver.max(b.receiver),
                can_stop: a.can_stop || b.can_stop,
            });
            component.iter().for_each(|&routine| traits[routine] = all);
        }
        traits
    }
}

fn direct_receiver(unit: &Unit, expr: &Expr) -> Receiver {
    let mut receiver = Receiver::None;
    expr.accesses(&mut |variable, access| {
        if unit[variable].home == Home::Field {
            let mutable = access != Access::Read && !unit[variable].shared;
            receiver = receiver.max(if mutable { Receiver::Mutable } else { Receiver::Shared });
        }
    });
    receiver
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

fn can_stop(unit: &Unit, expr: &Expr) -> bool {
    match &expr.op {
        Op::Runtime(runtime_fn) => runtime_fn.can_fail(),
        Op::Attempt => true,
        Op::Assign => expr.assignment().is_none() && !stores_by_index(unit, &expr.args[0], &expr.args[1]),
        Op::Function(_) => false,
        _ => expr.can_raise(),
    }
}
