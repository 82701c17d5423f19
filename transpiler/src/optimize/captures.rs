//! Passes a function the few numbers that it reads from the program as arguments.
//!
//! They can then be locals of the caller, and be followed along its graph.

use crate::digraph;
use crate::flow::call_graph;
use crate::ir::{Access, Expr, Op, Region, RoutineId, Scope, Unit, VarId};
use std::collections::{BTreeMap, BTreeSet};

const MOST_PARAMETERS: usize = 5;

pub fn pass_as_arguments(unit: &mut Unit) {
    let regions: Vec<_> = unit.routine_ids().map(|routine| Region::of_routine(unit, routine)).collect();
    let calls = call_graph(unit);
    // A function that a SUB is given runs while that changes the variables.
    let mut hands_over = |part: &Expr| {
        matches!(part.op, Op::Sub(_) | Op::Foreign(_))
            && part.any(&mut |inner| matches!(inner.op, Op::Closure(_)))
    };
    if unit.blocks.iter().flat_map(|block| block.exprs()).any(|expr| expr.any(&mut hands_over)) {
        return;
    }
    let mut captured: BTreeMap<RoutineId, Vec<VarId>> = BTreeMap::new();
    // Callees come first, so each routine's calls have their arguments before it is looked at.
    for routine in digraph::components(&calls).into_iter().flatten().map(RoutineId) {
        let (mut read, mut writes) = (BTreeSet::new(), false);
        for &block in &regions[routine.0] {
            let mut exprs: Vec<Expr> = unit[block].exprs_mut().map(Expr::take).collect();
            for expr in &mut exprs {
                expr.walk_mut(&mut |part| add_arguments(unit, &captured, part));
                expr.accesses(&mut |variable, access| {
                    writes |= unit[variable].scope == Scope::Unit && access != Access::Read;
                    read.extend(can_be_passed(unit, variable).then_some(variable));
                });
            }
            unit[block].exprs_mut().zip(exprs).for_each(|(place, expr)| *place = expr);
        }
        let callees_are_pure = calls[routine.0].iter().all(|&callee| unit.routines[callee].changes_nothing);
        unit[routine].changes_nothing = unit[routine].is_function() && !writes && callees_are_pure;
        if unit[routine].changes_nothing && unit[routine].parameters.len() + read.len() <= MOST_PARAMETERS {
            let parameters: BTreeMap<VarId, VarId> =
                read.iter().map(|&variable| (variable, add_parameter(unit, routine, variable))).collect();
            for &block in &regions[routine.0] {
                unit[block].exprs_mut().for_each(|expr| {
                    expr.accesses_mut(&mut |used| *used = *parameters.get(used).unwrap_or(used))
                });
            }
            captured.insert(routine, read.into_iter().collect());
        }
    }
}

fn can_be_passed(unit: &Unit, variable: VarId) -> bool {
    let found = &unit[variable];
    found.scope == Scope::Unit
        && found.ty.is_numeric()
        && !found.shared
        && !unit.parameters.contains(&variable)
}

fn add_arguments(unit: &Unit, captured: &BTreeMap<RoutineId, Vec<VarId>>, call: &mut Expr) {
    if let Op::Function(callee) = call.op {
        let line = call.line;
        call.args.extend(
            captured.get(&callee).into_iter().flatten().map(|&variable| unit.read(variable).on_line(line)),
        );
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
