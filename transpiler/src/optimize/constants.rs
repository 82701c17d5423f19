//! Variables that only ever have one value.

use super::sections::is_long;
use crate::ir::{Access, BlockId, Exit, Expr, Home, Op, Region, RoutineId, Scope, Type, Unit, VarId};
use std::collections::HashSet;

/// Makes a `const` of a variable that is set once, to a constant, and would otherwise be a field
/// or be handed from section to section.
///
/// `set_first` are the BASIC variables that no path reads before it assigns them.
pub fn extract(unit: &mut Unit, set_first: &HashSet<VarId>) {
    let mut changes = unit.per_variable(0_usize);
    let mut is_read = unit.per_variable(false);
    for block in &unit.blocks {
        block.accesses(&mut |variable, access| match access {
            Access::Read => is_read[variable] = true,
            _ => changes[unit[variable].origin] += 1,
        });
    }

    let will_be_divided = is_long(unit, RoutineId::BODY);
    let should_be_constant = |unit: &Unit, id: VarId| {
        let variable = &unit[id];
        let is_set_once = set_first.contains(&variable.origin) && changes[variable.origin] == 1;
        let is_far_reaching = is_read[id] && (variable.home == Home::Field || will_be_divided);
        let is_users_own = variable.scope == Scope::Unit && !variable.hidden;
        is_set_once && is_far_reaching && is_users_own && variable.ty != Type::Text
    };

    for block in Region::of_routine(unit, RoutineId::BODY) {
        for statement in std::mem::take(&mut unit[block].statements) {
            match statement.assignment() {
                Some((id, value)) if is_worth_naming(value) && should_be_constant(unit, id) => {
                    unit[id].home = Home::Constant;
                    unit[id].initial = Some(value.clone());
                }
                _ => unit[block].statements.push(statement),
            }
        }
    }
}

/// Clippy would object to arithmetic with a `const` that is 0 or 1.
fn is_worth_naming(value: &Expr) -> bool {
    value.is_constant() && !value.constant().is_some_and(|value| value == 0.0 || value.abs() == 1.0)
}

/// Drops a flag that is always set where it is tested, such as that a FOR loop is running.
///
/// That is so if it is only ever set to true, and needs no preset: then some assignment comes before each test.
pub fn drop_certain_flags(unit: &mut Unit) {
    let is_flag =
        |id: &VarId| unit[*id].ty == Type::Bool && unit[*id].home == (Home::Local { preset: false });
    let mut certain: HashSet<VarId> = unit.variable_ids().filter(is_flag).collect();

    let sets_to_true =
        |statement: &Expr| statement.assignment().is_some_and(|(_, value)| value.op == Op::Bool(true));
    for block in &unit.blocks {
        let mut other_uses: Vec<&Expr> = block.statements.iter().filter(|it| !sets_to_true(it)).collect();
        if flag_test(unit, &block.exit).is_none() {
            other_uses.extend(block.exit.operands());
        }
        for expr in other_uses {
            expr.accesses(&mut |variable, _| _ = certain.remove(&variable));
        }
    }

    let sets_certain_flag =
        |statement: &Expr| statement.assignment().is_some_and(|(id, _)| certain.contains(&id));
    for block in unit.block_ids() {
        if let Some((flag, onward)) = flag_test(unit, &unit[block].exit)
            && certain.contains(&flag)
        {
            unit[block].exit = Exit::Goto(onward);
        }
        unit[block].statements.retain(|statement| !sets_certain_flag(statement));
    }
}

/// The flag and the way on, if the exit does nothing but fail unless a flag is set.
fn flag_test(unit: &Unit, exit: &Exit) -> Option<(VarId, BlockId)> {
    let Exit::Branch { condition, yes, no } = exit else { return None };
    let (flag, if_set, if_unset) =
        if condition.op == Op::Not { (&condition.args[0], *no, *yes) } else { (&**condition, *yes, *no) };

    let only_fails = unit[if_unset].statements.is_empty() && matches!(unit[if_unset].exit, Exit::Fail(_));
    only_fails.then_some((flag.variable()?, if_set))
}
