//! What each routine's Rust signature must allow for.

use crate::digraph;
use crate::flow::{Region, callees};
use crate::ir::{Access, Call, Exit, Expr, Home, Op, RoutineId, Unit};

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
            own.can_stop = routine == RoutineId::BODY || unit[routine].recursive;
            for block in Region::of_routine(unit, routine).into_iter().map(|block| &unit[block]) {
                calls[routine.0].extend(callees(block).into_iter().map(|callee| callee.0));
                own.can_stop |= matches!(block.exit, Exit::End | Exit::Fail(_) | Exit::Escape { .. });
                if matches!(block.exit, Exit::Call(Call { result: Some(id), .. }) if unit[id].home == Home::Field)
                {
                    own.receiver = Receiver::Mutable;
                }
                for expr in block.exprs() {
                    own.can_stop |= expr.any(&mut can_stop);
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

fn can_stop(expr: &Expr) -> bool {
    match &expr.op {
        Op::Service(service) => service.can_fail(),
        Op::Attempt => true,
        Op::Function(_) => false,
        _ => expr.can_raise(),
    }
}
