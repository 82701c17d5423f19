//! Turns the chosen sections into routines, and puts calls in their place.

use super::Section;
use crate::ir::{
    Block, BlockId, Call, Exit, Expr, Home, Op, Routine, RoutineId, RoutineKind, Switch, SwitchKind, Type,
    Unit, VarId, Variable,
};
use std::collections::{HashMap, HashSet};

pub fn is_bare_end(block: &Block) -> bool {
    block.statements.is_empty() && matches!(block.exit, Exit::End)
}

pub fn all(unit: &mut Unit, sections: &[Section]) {
    // All fields first: a variable that one section could be passed, another may have to share.
    let mut field_of: HashMap<VarId, Vec<VarId>> = HashMap::new();
    for field in unit.variable_ids().filter(|&id| unit[id].home == Home::Field) {
        field_of.entry(unit[field].origin).or_default().push(field);
    }
    let mut merged = HashMap::new();
    for &variable in sections.iter().flat_map(|section| &section.interface.fields) {
        unit[variable].home = Home::Field;
        // The uses of one BASIC variable never overlap, so they can have one field.
        let namesakes = field_of.entry(unit[variable].origin).or_default();
        match namesakes.iter().find(|&&field| unit[field].ty == unit[variable].ty) {
            Some(&field) => _ = merged.insert(variable, field),
            None => namesakes.push(variable),
        }
    }
    for block in &mut unit.blocks {
        block.rename(&merged);
    }
    sections.iter().for_each(|section| cut(unit, section));
}

fn cut(unit: &mut Unit, section: &Section) {
    let Section { blocks, exits, interface, .. } = section;
    let (head, line) = (blocks[0], unit[blocks[0]].line);
    let mut own = HashMap::new();
    for &local in &interface.locals {
        if unit[local].home != Home::Field {
            let is_input = interface.inputs.contains(&local);
            let home = if is_input { Home::Parameter } else { Home::Local { preset: false } };
            own.insert(local, VarId(unit.variables.len()));
            unit.variables.push(Variable { home, ..unit[local].clone() });
        }
    }
    let inputs: Vec<VarId> =
        interface.inputs.iter().copied().filter(|input| own.contains_key(input)).collect();
    let result = interface.result.filter(|result| own.contains_key(result));

    // The head keeps its number, and so the edges that lead to it. It becomes the call.
    let start = unit.add_block(unit[head].clone());
    let outcomes = outcomes(unit, section);
    let mut leads_to = HashMap::from([(head, start)]);
    for (index, &exit) in exits.iter().enumerate() {
        let outcome = outcomes.get(index).map(|&outcome| unit.outcome(outcome));
        let value = outcome.or(result.map(|result| unit.read(own[&result])));
        leads_to.insert(exit, unit.add_beside(exit, Vec::new(), Exit::Finish(value)));
    }
    // If the program ends with the section, the caller says so.
    let ending = if exits.is_empty() { Exit::Finish(None) } else { Exit::End };
    let end = unit.add_beside(head, Vec::new(), ending.clone());
    let inside: HashSet<BlockId> = blocks.iter().copied().collect();
    for &block in blocks[1..].iter().chain([&start]) {
        unit[block].rename(&own);
        if matches!(unit[block].exit, Exit::End) {
            unit[block].exit = ending.clone();
        }
        unit[block].exit.redirect(|next| {
            leads_to.get(&next).copied().unwrap_or(if inside.contains(&next) { next } else { end })
        });
    }

    let entry = unit.add_beside(head, Vec::new(), Exit::Goto(start));
    let routine = unit.add_routine(Routine {
        parameters: inputs.iter().map(|input| own[input]).collect(),
        result: match result {
            Some(result) => unit[result].ty.clone(),
            None if outcomes.is_empty() => Type::Unit,
            None => Type::OUTCOME,
        },
        ..Routine::new(RoutineKind::Section, entry)
    });
    let args = inputs.iter().map(|&input| unit.read(input).on_line(line)).collect();
    let next = exits.last().copied().unwrap_or_else(|| unit.add_beside(head, Vec::new(), Exit::End));
    unit[head].statements.clear();
    unit[head].exit = if outcomes.is_empty() {
        Exit::Call(Call { routine, args, result, next, escapes: Vec::new(), line })
    } else {
        let selector = Expr::new(Op::Function(routine), args, Type::OUTCOME).on_line(line);
        let cases = outcomes.into_iter().zip(exits.iter().copied()).filter(|case| case.1 != next).collect();
        Exit::Switch(Switch { selector, cases, default: next, kind: SwitchKind::Outcome })
    };
}

/// A different outcome for each way out, if there are several.
fn outcomes(unit: &mut Unit, section: &Section) -> Vec<i64> {
    let mut names: Vec<String> = Vec::new();
    for &exit in section.exits.iter().filter(|_| section.exits.len() > 1) {
        let plain = destination(unit, section.routine, exit);
        let numbered = (2..).map(|number| format!("{plain}Way{number}"));
        names.extend(std::iter::once(plain.clone()).chain(numbered).find(|name| !names.contains(name)));
    }
    let number = |name: String| {
        let known = unit.outcomes.iter().position(|other| *other == name);
        known.unwrap_or_else(|| {
            unit.outcomes.push(name);
            unit.outcomes.len() - 1
        }) as i64
    };
    names.into_iter().map(number).collect()
}

fn destination(unit: &Unit, routine: RoutineId, exit: BlockId) -> String {
    match unit[exit].exit {
        Exit::Finish(_) if unit[routine].kind != RoutineKind::Section => "Return".to_owned(),
        Exit::Counted { .. } => format!("Repeat{}", unit[exit].line),
        _ => format!("Line{}", unit[exit].line),
    }
}
