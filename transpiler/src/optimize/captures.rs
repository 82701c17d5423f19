//! Passes a function the few numbers that it reads from the program as arguments.
//!
//! `DEF FNA(X)=X*K` becomes `fn fna(x, k)`. `K` can then be a local of the caller, whose range is
//! followed from statement to statement, instead of a field with one range for the whole run.

use crate::flow::{call_graph, callees_first};
use crate::ir::{Access, BlockId, Expr, Op, Region, RoutineId, Scope, Unit, VarId};
use std::collections::{BTreeMap, BTreeSet, HashMap};

const MOST_PARAMETERS: usize = 5;

/// The variables that each function is given, after its own arguments.
type Captured = BTreeMap<RoutineId, BTreeSet<VarId>>;

pub fn pass_as_arguments(unit: &mut Unit) {
    // A function that a SUB is given runs while that SUB changes the variables.
    if unit.exprs().any(|expr| expr.any(&mut passes_function)) {
        return;
    }

    let calls = call_graph(unit);
    let mut captured = Captured::new();
    for routine in callees_first(&calls) {
        let blocks = Region::of_routine(unit, routine);
        for &block in &blocks {
            unit.edit_exprs(block, |unit, exprs| {
                for expr in exprs {
                    expr.walk_mut(&mut |part| add_arguments(unit, &captured, part));
                }
            });
        }

        let (read, writes) = outside_uses(unit, &blocks);
        let callees_are_pure = calls[routine].iter().all(|&callee| unit[callee].changes_nothing);
        unit[routine].changes_nothing = unit[routine].is_function() && !writes && callees_are_pure;

        if unit[routine].changes_nothing && unit[routine].parameters.len() + read.len() <= MOST_PARAMETERS {
            let parameters: HashMap<VarId, VarId> =
                read.iter().map(|&variable| (variable, add_parameter(unit, routine, variable))).collect();
            for &block in &blocks {
                unit[block].rename(&parameters);
            }
            captured.insert(routine, read);
        }
    }
}

fn passes_function(call: &Expr) -> bool {
    matches!(call.op, Op::Sub(_) | Op::Foreign(_)) && call.any(&mut Expr::is_closure)
}

/// The unit's variables that the blocks mention and that can be passed, and whether they change any at all.
fn outside_uses(unit: &Unit, blocks: &[BlockId]) -> (BTreeSet<VarId>, bool) {
    let (mut passable, mut writes) = (BTreeSet::new(), false);
    for &block in blocks {
        unit[block].accesses(&mut |variable, access| {
            writes |= unit[variable].scope == Scope::Unit && access != Access::Read;
            if can_be_passed(unit, variable) {
                passable.insert(variable);
            }
        });
    }
    (passable, writes)
}

fn can_be_passed(unit: &Unit, variable: VarId) -> bool {
    let found = &unit[variable];
    found.scope == Scope::Unit
        && found.ty.is_numeric()
        && !found.shared
        && !unit.parameters.contains(&variable)
}

fn add_arguments(unit: &Unit, captured: &Captured, call: &mut Expr) {
    if let Op::Function(callee) = call.op
        && let Some(variables) = captured.get(&callee)
    {
        for &variable in variables {
            call.args.push(unit.read(variable).on_line(call.line));
        }
    }
}

fn add_parameter(unit: &mut Unit, routine: RoutineId, variable: VarId) -> VarId {
    let (mut name, ty) = (unit[variable].name.clone(), unit[variable].ty.clone());
    if unit.variables.iter().any(|own| own.scope == Scope::Routine(routine) && own.name == name) {
        name.push_str("_outside");
    }

    let parameter = unit.add_variable(&name, ty, Scope::Routine(routine));
    unit[routine].parameters.push(parameter);
    parameter
}
