//! Variables that only ever have one value.

use super::sections::is_long;
use crate::ir::{Access, BlockId, Exit, Expr, Home, Op, Region, RoutineId, Scope, Type, Unit, VarId};
use std::collections::{HashMap, HashSet};

/// Makes a `const` of a variable that is set once, to a constant, and would otherwise be a field
/// or be handed from section to section.
///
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

/// Drops a flag that is always set where it is tested, such as that a FOR loop is running.
pub fn drop_certain_flags(unit: &mut Unit) {
    let is_flag =
        |id: &VarId| unit[*id].ty == Type::Bool && unit[*id].home == (Home::Local { preset: false });
    let mut certain: HashSet<VarId> = unit.variable_ids().filter(is_flag).collect();
    let is_setting =
        |statement: &Expr| statement.assignment().is_some_and(|(_, value)| value.op == Op::Bool(true));
    for block in &unit.blocks {
        let exit = block.exit.operands().iter().filter(|_| flag_test(unit, &block.exit).is_none());
        for expr in block.statements.iter().filter(|statement| !is_setting(statement)).chain(exit) {
            expr.accesses(&mut |variable, _| _ = certain.remove(&variable));
        }
    }
    for block in unit.block_ids() {
        if let Some((_, onward)) =
            flag_test(unit, &unit[block].exit).filter(|(flag, _)| certain.contains(flag))
        {
            unit[block].exit = Exit::Goto(onward);
        }
        unit[block]
            .statements
            .retain(|statement| statement.assignment().is_none_or(|(id, _)| !certain.contains(&id)));
    }
}

/// The flag and the way on, if the exit only fails unless that is set.
fn flag_test(unit: &Unit, exit: &Exit) -> Option<(VarId, BlockId)> {
    let Exit::Branch { condition, yes, no } = exit else { return None };
    let (flag, set, unset) =
        if condition.op == Op::Not { (&condition.args[0], no, yes) } else { (condition, yes, no) };
    let only_fails = unit[*unset].statements.is_empty() && matches!(unit[*unset].exit, Exit::Fail(_));
    flag.variable().filter(|_| only_fails).map(|flag| (flag, *set))
}
