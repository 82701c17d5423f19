//! Drops the parameters that callers need not pass.
//!
//! `self.report(self.total)` becomes `self.report()`. And where a caller would make a variable only
//! to pass its first value, as in `let sum = 0.0; add_up(sum)`, the callee makes it.

use super::dead_stores;
use super::liveness::Liveness;
use super::usage::Usage;
use crate::flow::{Layout, call_graph, callees_first};
use crate::ir::{Access, BlockId, Exit, Expr, Home, Op, Region, RoutineId, SwitchKind, Unit, VarId};
use std::collections::HashMap;
use thin_vec::ThinVec;

/// A block that ends in a call, and the routine that it is in.
type Site = (RoutineId, BlockId);

pub fn drop_needless(unit: &mut Unit) {
    let mut sites = unit.per_routine(Vec::new());
    for caller in unit.routine_ids() {
        for block in Region::of_routine(unit, caller) {
            if let Some((callee, _)) = call_in(&mut unit[block].exit) {
                sites[callee].push((caller, block));
            }
        }
    }

    // Callers come first, since a parameter that they lose may be one that they pass on.
    let mut no_longer_passed = Vec::new();
    for routine in callees_first(&call_graph(unit)).into_iter().rev() {
        let sites = &sites[routine];
        for index in (0..unit[routine].parameters.len()).rev() {
            let Some(passed) = passed_variables(unit, sites, index) else { continue };
            let parameter = unit[routine].parameters[index];

            if passed.iter().all(|&variable| variable == passed[0] && is_own_field(unit, variable, parameter))
            {
                let new_names = HashMap::from([(parameter, passed[0])]);
                for block in Region::of_routine(unit, routine) {
                    unit[block].rename(&new_names);
                }
            } else if sites
                .iter()
                .zip(&passed)
                .all(|(&site, &variable)| is_still_preset(unit, site, variable))
            {
                unit[parameter].home = Home::Local { preset: true };
                no_longer_passed.extend(sites.iter().map(|&(caller, _)| caller).zip(passed));
            } else {
                continue;
            }
            remove_parameter(unit, routine, sites, index);
        }
    }

    dead_stores::remove_self_assignments(unit);
    drop_presets(unit, &no_longer_passed);

    for function in unit.routine_ids() {
        if unit[function].changes_nothing {
            read_fields_directly(unit, function);
        }
    }
}

/// Lets a DEF that needs `self` anyway read a field itself, if every call would pass it that field.
fn read_fields_directly(unit: &mut Unit, function: RoutineId) {
    let blocks = Region::of_routine(unit, function);
    let (mut is_method, mut changed) = (false, Vec::new());
    for &block in &blocks {
        unit[block].accesses(&mut |variable, access| {
            is_method |= unit[variable].home == Home::Field;
            if access != Access::Read {
                changed.push(variable);
            }
        });
    }
    if !is_method {
        return;
    }

    for index in (0..unit[function].parameters.len()).rev() {
        let parameter = unit[function].parameters[index];
        let Some(field) = field_always_passed(unit, function, index) else { continue };
        // Under another name, the DEF would no longer read as it does in the BASIC.
        if unit[field].name != unit[parameter].name
            || unit[field].ty != unit[parameter].ty
            || changed.contains(&parameter)
        {
            continue;
        }

        unit[function].parameters.remove(index);
        for &block in &blocks {
            unit[block].rename(&HashMap::from([(parameter, field)]));
        }
        for expr in unit.blocks.iter_mut().flat_map(|block| block.exprs_mut()) {
            expr.walk_mut(&mut |part| {
                if part.op == Op::Function(function) {
                    part.args.remove(index);
                }
            });
        }
    }
}

/// `None` too if a later argument could change it before the function runs.
fn field_always_passed(unit: &Unit, function: RoutineId, index: usize) -> Option<VarId> {
    let mut passed = Vec::new();
    unit.walk(&mut |part| {
        if part.op == Op::Function(function) {
            let may_change = part.args[index..].iter().any(|argument| argument.may_change_variables(unit));
            passed.push(part.args[index].variable().filter(|_| !may_change));
        }
    });

    let first = (*passed.first()?)?;
    let is_plain_field = unit[first].home == Home::Field && !unit[first].shared;
    (is_plain_field && passed.iter().all(|&other| other == Some(first))).then_some(first)
}

/// The subroutine or section that an exit calls, and its arguments.
fn call_in(exit: &mut Exit) -> Option<(RoutineId, &mut ThinVec<Expr>)> {
    match exit {
        Exit::Call(call) => Some((call.routine, &mut call.args)),
        Exit::Switch(switch) if switch.kind == SwitchKind::Outcome => match switch.selector.op {
            Op::Function(section) => Some((section, &mut switch.selector.args)),
            _ => None,
        },
        _ => None,
    }
}

/// What each site passes, if there are any and they all pass a variable.
fn passed_variables(unit: &mut Unit, sites: &[Site], index: usize) -> Option<Vec<VarId>> {
    sites.first()?;
    sites.iter().map(|&(_, block)| call_in(&mut unit[block].exit)?.1[index].variable()).collect()
}

/// In the BASIC the two are one variable, so the callee may as well work on the field.
fn is_own_field(unit: &Unit, field: VarId, parameter: VarId) -> bool {
    let (field, parameter) = (&unit[field], &unit[parameter]);
    field.home == Home::Field && field.origin == parameter.origin && field.ty == parameter.ty
}

/// Whether nothing can have been assigned to the local when the call is made.
fn is_still_preset(unit: &Unit, (caller, site): Site, variable: VarId) -> bool {
    if unit[variable].home != (Home::Local { preset: true }) || unit[variable].initial.is_some() {
        return false;
    }
    let Some(layout) = Layout::new(unit, caller) else { return false };
    let call = layout.position_of[&site];
    let is_in_loop = layout.loop_of[call].is_some();

    let mut is_assigned = false;
    for (position, &block) in layout.blocks.entries() {
        let mut note = |accessed, access| is_assigned |= accessed == variable && access != Access::Read;
        if is_in_loop || position < call {
            unit[block].accesses(&mut note);
        } else if position == call {
            // The call's own result comes too late to matter.
            for expr in unit[block].exprs() {
                expr.accesses(&mut note);
            }
        }
    }
    !is_assigned
}

fn remove_parameter(unit: &mut Unit, routine: RoutineId, sites: &[Site], index: usize) {
    unit[routine].parameters.remove(index);
    for &(_, block) in sites {
        if let Some((_, args)) = call_in(&mut unit[block].exit) {
            args.remove(index);
        }
    }
}

/// rustc would warn of a first value that nothing reads any more.
fn drop_presets(unit: &mut Unit, locals: &[(RoutineId, VarId)]) {
    if locals.is_empty() {
        return;
    }
    let live = Liveness::new(unit, &Usage::new(unit));
    for &(routine, variable) in locals {
        let preset = live.at(Liveness::start(unit[routine].entry)).contains(&variable);
        unit[variable].home = Home::Local { preset };
    }
}
