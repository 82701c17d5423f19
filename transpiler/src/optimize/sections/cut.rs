//! Turns the chosen sections into routines, and puts calls in their place.

use super::Section;
use crate::ir::{
    Block, BlockId, Call, Exit, Expr, Home, Op, Routine, RoutineId, RoutineKind, Switch, SwitchKind, Type,
    Unit, VarId,
};
use std::collections::{HashMap, HashSet};

pub fn is_bare_end(block: &Block) -> bool {
    block.statements.is_empty() && matches!(block.exit, Exit::End)
}

pub fn all(unit: &mut Unit, sections: &[Section]) {
    // All fields first: a variable that one section could be passed, another may have to share.
    make_fields(unit, sections);
    for section in sections {
        cut(unit, section);
    }
}

fn make_fields(unit: &mut Unit, sections: &[Section]) {
    let mut fields_of: HashMap<VarId, Vec<VarId>> = HashMap::new();
    for field in unit.variable_ids().filter(|&id| unit[id].home == Home::Field) {
        fields_of.entry(unit[field].origin).or_default().push(field);
    }

    let mut merged = HashMap::new();
    for section in sections {
        for &variable in &section.interface.fields {
            store_parameter(unit, section.routine, variable);
            unit[variable].home = Home::Field;

            // The uses of one BASIC variable never overlap, so they can have one field.
            let namesakes = fields_of.entry(unit[variable].origin).or_default();
            match namesakes.iter().find(|&&field| unit[field].ty == unit[variable].ty) {
                Some(&field) => _ = merged.insert(variable, field),
                None => namesakes.push(variable),
            }
        }
    }

    for block in &mut unit.blocks {
        block.rename(&merged);
    }
}

/// If the variable is a parameter, the routine gets another in its place, and starts by storing that.
fn store_parameter(unit: &mut Unit, routine: RoutineId, variable: VarId) {
    let Some(index) = unit[routine].parameters.iter().position(|&parameter| parameter == variable) else {
        return;
    };
    let parameter = unit.add_copy(variable, Home::Parameter);
    unit[routine].parameters[index] = parameter;

    let (entry, store) = (unit[routine].entry, unit.assign(variable, unit.read(parameter)));
    unit[entry].statements.push(store);
}

fn cut(unit: &mut Unit, section: &Section) {
    let Section { blocks, exits, interface, .. } = section;
    let head = blocks[0];
    // The head may be a mere step on the way from another line, with nothing of its own.
    let first = blocks.iter().map(|&block| &unit[block]).find(|block| block.exprs().next().is_some());
    let line = first.unwrap_or(&unit[head]).line;
    unit[head].line = line;
    if section.given_name.is_some() {
        unit[head].statements.remove(0);
    }

    // The section's own copies of the caller's locals. Another section may have made some of those fields.
    let mut own = HashMap::new();
    for &local in &interface.locals {
        if unit[local].home != Home::Field {
            let is_input = interface.inputs.contains(&local);
            own.insert(
                local,
                unit.add_copy(local, if is_input { Home::Parameter } else { Home::Local { preset: false } }),
            );
        }
    }
    let inputs: Vec<VarId> =
        interface.inputs.iter().copied().filter(|input| own.contains_key(input)).collect();
    let result = interface.result.filter(|result| own.contains_key(result));

    let routine = unit.add_routine(Routine {
        parameters: inputs.iter().map(|input| own[input]).collect(),
        result: match result {
            Some(result) => unit[result].ty.clone(),
            None if exits.len() > 1 => Type::OUTCOME,
            None => Type::Unit,
        },
        outcomes: outcomes(unit, section),
        given_name: section.given_name.clone(),
        ..Routine::new(RoutineKind::Section, head)
    });
    unit[routine].entry = move_blocks(unit, section, routine, &own);

    // The head keeps its number, and so the edges that lead to it. It becomes the call.
    let args = inputs.iter().map(|&input| unit.read(input).on_line(line)).collect();
    unit[head].statements.clear();
    unit[head].exit = match exits[..] {
        [ref others @ .., default] if !others.is_empty() => {
            let selector = Expr::new(Op::Function(routine), args, Type::OUTCOME).on_line(line);
            let cases = (0..).zip(others.iter().copied()).collect();
            Exit::switch(Switch { selector, cases, default, kind: SwitchKind::Outcome })
        }
        _ => {
            let next = exits.first().copied().unwrap_or_else(|| unit.add_beside(head, Vec::new(), Exit::End));
            Exit::Call(Box::new(Call { routine, args: args.into(), result, next, escapes: Vec::new(), line }))
        }
    };
}

/// Makes the blocks those of `routine`, with returns for their ways out. Gives its entry.
fn move_blocks(
    unit: &mut Unit,
    section: &Section,
    routine: RoutineId,
    own: &HashMap<VarId, VarId>,
) -> BlockId {
    let Section { blocks, exits, interface, .. } = section;
    let head = blocks[0];
    let start = unit.add_block(unit[head].clone());

    let mut leads_to = HashMap::from([(head, start)]);
    for (index, &exit) in exits.iter().enumerate() {
        let value = match interface.result.and_then(|result| own.get(&result)) {
            Some(&result) => Some(unit.read(result)),
            None => (exits.len() > 1).then(|| Expr::outcome(routine, index)),
        };
        leads_to.insert(exit, unit.add_beside(exit, Vec::new(), Exit::Finish(value.map(Box::new))));
    }

    // If the program ends with the section, the caller says so.
    let ending = if exits.is_empty() { Exit::Finish(None) } else { Exit::End };
    let end = unit.add_beside(head, Vec::new(), ending.clone());
    let inside: HashSet<BlockId> = blocks.iter().copied().collect();
    for &block in blocks[1..].iter().chain([&start]) {
        unit[block].rename(own);
        if matches!(unit[block].exit, Exit::End) {
            unit[block].exit = ending.clone();
        }
        unit[block].exit.redirect(|next| match leads_to.get(&next) {
            Some(&replacement) => replacement,
            None if inside.contains(&next) => next,
            None => end,
        });
    }
    unit.add_beside(head, Vec::new(), Exit::Goto(start))
}

/// A different name for each way out, if there are several.
fn outcomes(unit: &Unit, section: &Section) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for &exit in section.exits.iter().filter(|_| section.exits.len() > 1) {
        let plain = destination(unit, section.routine, exit);
        let numbered = (2..).map(|number| format!("{plain}Way{number}"));
        names.extend(std::iter::once(plain.clone()).chain(numbered).find(|name| !names.contains(name)));
    }
    names
}

fn destination(unit: &Unit, routine: RoutineId, exit: BlockId) -> String {
    match unit[exit].exit {
        Exit::Finish(_) if unit[routine].kind != RoutineKind::Section => "Return".to_owned(),
        Exit::Counted { .. } => format!("Repeat{}", unit[exit].line),
        _ => format!("Line{}", unit[exit].line),
    }
}
