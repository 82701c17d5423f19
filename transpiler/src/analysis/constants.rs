//! Makes a `const` of a variable that is set once, to a constant, and would otherwise be a field
//! or be handed from section to section.

use super::sections::is_long;
use crate::ir::{Access, Expr, Home, Region, RoutineId, Scope, Type, Unit, VarId};
use std::collections::{HashMap, HashSet};

/// `set_first` are the BASIC variables that no path reads before it assigns them.
pub fn extract(unit: &mut Unit, set_first: &HashSet<VarId>) {
    let (mut changes, mut reads): (HashMap<VarId, usize>, HashSet<VarId>) = Default::default();
    for block in &unit.blocks {
        block.accesses(&mut |variable, access| match access {
            Access::Read => _ = reads.insert(variable),
            _ => *changes.entry(unit[variable].origin).or_default() += 1,
        });
    }
    let is_divided = is_long(unit, RoutineId::BODY);
    for block in Region::of_routine(unit, RoutineId::BODY) {
        for statement in std::mem::take(&mut unit[block].statements) {
            let is_fixed = |&(id, value): &(VarId, &Expr)| {
                let variable = &unit[id];
                // Clippy would object to arithmetic with a `const` that is 0 or 1.
                let is_trivial = value.constant().is_some_and(|value| value == 0.0 || value.abs() == 1.0);
                (value.is_constant() && !is_trivial && variable.scope == Scope::Unit && !variable.hidden)
                    && (set_first.contains(&variable.origin) && changes[&variable.origin] == 1)
                    && (reads.contains(&id) && (variable.home == Home::Field || is_divided))
                    && variable.ty != Type::Text
            };
            match statement.assignment().filter(is_fixed) {
                Some((id, value)) => {
                    (unit[id].home, unit[id].initial) = (Home::Constant, Some(value.clone()))
                }
                None => unit[block].statements.push(statement),
            }
        }
    }
}
