//! Decides how each argument of a CALL is passed.
//!
//! A parameter that its SUB never changes goes by value or `&`, and one that it does by `&mut`.
//! Only where a SUB could reach one variable in two ways do the variable and the parameters
//! become `Shared`.

use crate::digraph;
use crate::ir::{Access, Expr, Op, Region, RoutineId, RoutineKind, Scope, Type, Unit, VarId};
use std::collections::{BTreeSet, HashSet};

/// A variable among all the units.
type Global = (usize, VarId);

struct Site {
    caller: usize,
    /// For each argument that is a variable or element: the variable, and the parameter that gets it.
    lent: Vec<(VarId, Global)>,
    /// What the caller's own functions among the arguments use, and what they change.
    used_by_functions: BTreeSet<VarId>,
    changed_by_functions: BTreeSet<VarId>,
    passes_function_on: bool,
}

pub fn resolve(units: &mut [Unit]) {
    note_called(units);
    let sites = sites(units);
    let changed = changed_parameters(units, &sites);
    let shared = shared_variables(units, &sites, &changed);
    for (index, unit) in units.iter_mut().enumerate() {
        for variable in unit.variable_ids() {
            unit[variable].shared = shared.contains(&(index, variable));
            unit[variable].by_reference = changed.contains(&(index, variable))
                && unit.parameters.contains(&variable)
                && !unit[variable].shared;
        }
        rebind_shared_parameters(unit);
    }
    let parameters: Vec<Vec<VarId>> = units.iter().map(|unit| unit.parameters.clone()).collect();
    for expr in units.iter_mut().flat_map(|unit| &mut unit.blocks).flat_map(|block| block.exprs_mut()) {
        expr.walk_mut(&mut |call| {
            let Op::Sub(callee) = call.op else { return };
            for (argument, &parameter) in call
                .args
                .iter_mut()
                .zip(&parameters[callee.index()])
                .filter(|(argument, _)| argument.op == Op::Mutable)
            {
                if shared.contains(&(callee.index(), parameter)) {
                    argument.op = Op::Alias;
                } else if !changed.contains(&(callee.index(), parameter)) {
                    *argument = argument.args.remove(0);
                }
            }
        });
    }
}

/// The expressions that can be reached from these, through jumps, GOSUBs and functions.
fn with_functions<'u>(unit: &'u Unit, mut pending: Vec<&'u Expr>) -> Vec<&'u Expr> {
    let (mut seen, mut reached) = (HashSet::<RoutineId>::new(), Vec::new());
    while let Some(expr) = pending.pop() {
        reached.push(expr);
        expr.walk(&mut |part| match part.op {
            Op::Function(routine) if seen.insert(routine) => pending.extend(exprs_of(unit, routine)),
            _ => {}
        });
    }
    reached
}

fn exprs_of(unit: &Unit, routine: RoutineId) -> impl Iterator<Item = &Expr> {
    Region::with_subroutines(unit, unit[routine].entry).into_iter().flat_map(|block| unit[block].exprs())
}

/// What can run. The rest will not be in the Rust, and so must not shape it.
fn live(unit: &Unit) -> Vec<&Expr> {
    let bodies = unit.routine_ids().filter(|&routine| unit[routine].kind == RoutineKind::Body);
    with_functions(unit, bodies.flat_map(|routine| exprs_of(unit, routine)).collect())
}

/// The same, but nothing if the unit has no CALL at all, which spares most programs the search.
fn live_if_calling(unit: &Unit) -> Vec<&Expr> {
    let has_call = unit.exprs().any(|expr| expr.any(&mut |part| matches!(part.op, Op::Sub(_))));
    if has_call { live(unit) } else { Vec::new() }
}

fn note_called(units: &mut [Unit]) {
    let mut calls = vec![Vec::new(); units.len()];
    for (unit, callees) in units.iter().zip(&mut calls) {
        for expr in live_if_calling(unit) {
            expr.walk(&mut |part| {
                if let Op::Sub(callee) = part.op {
                    callees.push(callee.index());
                }
            });
        }
    }
    let mains: Vec<usize> = (0..units.len()).filter(|&index| units[index].is_main).collect();
    let reached = digraph::reachable(&calls, mains);
    units.iter_mut().zip(reached).for_each(|(unit, is_called)| unit.is_called = is_called);
}

fn sites(units: &[Unit]) -> Vec<Site> {
    let mut sites = Vec::new();
    for (caller, unit) in units.iter().enumerate() {
        for expr in live_if_calling(unit) {
            expr.walk(&mut |call| {
                let Op::Sub(callee) = call.op else { return };
                let places = call
                    .args
                    .iter()
                    .zip(&units[callee.index()].parameters)
                    .filter(|(argument, _)| argument.op == Op::Mutable);
                let lent = places
                    .filter_map(|(argument, &parameter)| {
                        Some((argument.args[0].root()?, (callee.index(), parameter)))
                    })
                    .collect();
                let (mut used_by_functions, mut changed_by_functions) = (BTreeSet::new(), BTreeSet::new());
                for closure in call.args.iter().filter(|argument| matches!(argument.op, Op::Closure(_))) {
                    function_accesses(unit, closure, &mut |variable, access| {
                        used_by_functions.insert(variable);
                        changed_by_functions.extend((access != Access::Read).then_some(variable));
                    });
                }
                let is_function = |variable: &VarId| matches!(unit[*variable].ty, Type::Function(_));
                let passes_function_on = call
                    .args
                    .iter()
                    .filter_map(Expr::variable)
                    .chain(used_by_functions.iter().copied())
                    .any(|variable| is_function(&variable));
                sites.push(Site {
                    caller,
                    lent,
                    used_by_functions,
                    changed_by_functions,
                    passes_function_on,
                });
            });
        }
    }
    sites
}

/// Visits what the functions called in `expr`, and those that they call, do to the unit's variables.
fn function_accesses(unit: &Unit, expr: &Expr, visit: &mut impl FnMut(VarId, Access)) {
    for expr in with_functions(unit, vec![expr]) {
        expr.accesses(&mut |variable, access| {
            if unit[variable].scope == Scope::Unit {
                visit(variable, access);
            }
        });
    }
}

fn changed_parameters(units: &[Unit], sites: &[Site]) -> HashSet<Global> {
    let mut changed = HashSet::new();
    for (index, unit) in units.iter().enumerate().filter(|(_, unit)| !unit.parameters.is_empty()) {
        for expr in live(unit) {
            expr.walk(&mut |part| {
                let lent = part
                    .args
                    .iter()
                    .filter(|operand| operand.op == Op::Mutable && !matches!(part.op, Op::Sub(_)))
                    .map(|operand| &operand.args[0]);
                changed.extend(
                    lent.chain(part.args.first().filter(|_| part.op == Op::Assign))
                        .filter_map(Expr::root)
                        .map(|variable| (index, variable)),
                );
            });
        }
    }
    until_stable(&mut changed, |changed| {
        let through_calls = sites.iter().flat_map(|site| {
            site.lent.iter().map(|(variable, parameter)| ((site.caller, *variable), parameter))
        });
        through_calls
            .filter(|(_, parameter)| changed.contains(parameter))
            .map(|(variable, _)| variable)
            .collect()
    });
    changed
}

/// The variables that a SUB may reach in two ways while one of them changes it.
///
/// `CALL "S": A, A` makes A and both parameters shared if S assigns to either. Sharing then spreads
/// to whatever is passed for a shared parameter, and to where two such parameters are passed on.
fn shared_variables(units: &[Unit], sites: &[Site], changed: &HashSet<Global>) -> HashSet<Global> {
    // A passed function cannot borrow its owner's variables mutably, as the SUB may get it twice.
    let mut shared: HashSet<Global> = sites
        .iter()
        .flat_map(|site| site.changed_by_functions.iter().map(|&variable| (site.caller, variable)))
        .collect();
    until_stable(&mut shared, |shared| {
        let mut found = Vec::new();
        for site in sites {
            let unit = &units[site.caller];
            let has_unknown_aliases = |variable: VarId| {
                shared.contains(&(site.caller, variable)) && unit.parameters.contains(&variable)
            };
            let may_be_same = |a: VarId, b: VarId| {
                a == b
                    || (has_unknown_aliases(a)
                        && has_unknown_aliases(b)
                        && unit[a].ty.element() == unit[b].ty.element())
            };
            for &(variable, parameter) in &site.lent {
                let is_changed = changed.contains(&parameter);
                let passed_twice = site.lent.iter().any(|&(other, taker)| {
                    taker != parameter
                        && may_be_same(variable, other)
                        && (is_changed || changed.contains(&taker))
                });
                let by_function = site
                    .changed_by_functions
                    .iter()
                    .chain(site.used_by_functions.iter().filter(|_| is_changed))
                    .any(|&other| may_be_same(variable, other));
                let is_whole_array = matches!(units[parameter.0][parameter.1].ty, Type::Array(_))
                    && shared.contains(&(site.caller, variable));
                if passed_twice
                    || by_function
                    || is_whole_array
                    || (site.passes_function_on && has_unknown_aliases(variable))
                    || shared.contains(&parameter)
                {
                    found.extend([parameter, (site.caller, variable)]);
                }
            }
        }
        found
    });
    shared
}

fn until_stable(set: &mut HashSet<Global>, more: impl Fn(&HashSet<Global>) -> Vec<Global>) {
    let mut size = usize::MAX;
    while std::mem::replace(&mut size, set.len()) != size {
        set.extend(more(set));
    }
}

/// A function's parameter arrives as a plain value, so a shared one is copied at the start.
fn rebind_shared_parameters(unit: &mut Unit) {
    for routine in unit.routine_ids() {
        for (position, parameter) in unit[routine].parameters.clone().into_iter().enumerate() {
            if unit[parameter].shared {
                let (name, ty) = (format!("{}_given", unit[parameter].name), unit[parameter].ty.clone());
                let given = unit.add_variable(&name, ty, Scope::Routine(routine));
                let (entry, copy) = (unit[routine].entry, unit.assign(parameter, unit.read(given)));
                unit[entry].statements.push(copy);
                unit[routine].parameters[position] = given;
            }
        }
    }
}
