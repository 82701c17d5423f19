//! Writes a names file to start from, which has the names as they are and what may help to find better.

use crate::codegen::{self, printable};
use crate::ir::{Access, Op, RoutineId, RoutineKind, Unit, VarId};
use crate::structure::Structured;
use std::collections::{BTreeMap, BTreeSet};

const MOST_LINES: usize = 12;
const MOST_REMARKS: usize = 4;

/// What the program does with a variable, and says of it.
#[derive(Default)]
struct Uses {
    name: String,
    set_on: BTreeSet<u32>,
    read_on: BTreeSet<u32>,
    remarks: BTreeSet<(u32, String)>,
}

/// `units` are as `flow` has left them. `structured` are the same, each with the names of its routines.
pub fn start(file_name: &str, units: &[Unit], structured: &[(Structured, Vec<String>)]) -> String {
    let mut text =
        format!("# Rust names for {}. Change what is in quotes.\n\n[variables]\n", printable(file_name));
    for (key, uses) in variables(units) {
        text += &format!("\n# {}\n", summary(&uses));
        for (line, remark) in uses.remarks.iter().take(MOST_REMARKS) {
            text += &format!("# {line}: {}\n", printable(remark.trim()));
        }
        text += &assignment(&key, &uses.name);
    }

    text += "\n[routines]\n# A name for any other line starts a function there, which goes on to the next name.\n";
    let mut listed = BTreeSet::new();
    for (Structured { unit, .. }, names) in structured {
        let mut routines: Vec<RoutineId> = unit.routine_ids().skip(1).collect();
        routines.sort_by_key(|&routine| unit[unit[routine].entry].line);
        for routine in routines {
            let (key, name) =
                (qualified(unit, &unit[unit[routine].entry].line.to_string()), &names[routine.index() - 1]);
            if listed.insert(key.clone()) {
                text += &routine_entry(unit, routine, &key, name);
            }
        }
    }
    text
}

fn qualified(unit: &Unit, key: &str) -> String {
    if unit.is_main { key.to_owned() } else { format!("{}:{key}", unit.name) }
}

fn assignment(key: &str, name: &str) -> String {
    toml::Table::from_iter([(key.to_owned(), name.into())]).to_string()
}

/// By their keys in the file.
fn variables(units: &[Unit]) -> BTreeMap<String, Uses> {
    let mut all: BTreeMap<String, Uses> = BTreeMap::new();
    for unit in units {
        let called = codegen::called_names([unit]);
        let mut key_of: BTreeMap<VarId, String> = BTreeMap::new();
        for id in unit.variable_ids() {
            let Some(spelling) = &unit[id].spelling else { continue };
            let (spelling, name) = (spelling.replace('!', ""), &unit[id].name);
            let uses = all.entry(qualified(unit, &spelling)).or_default();
            uses.name =
                if called.has(name) || codegen::is_keyword(name) { format!("{name}_") } else { name.clone() };
            key_of.insert(id, qualified(unit, &spelling));
        }

        for expr in unit.exprs() {
            expr.accesses(&mut |variable, access| {
                if let Some(uses) = key_of.get(&variable).and_then(|key| all.get_mut(key)) {
                    if access == Access::Read { &mut uses.read_on } else { &mut uses.set_on }
                        .insert(expr.line);
                }
            });
        }

        let remarks =
            unit.exprs().chain(&unit.closing_remarks).filter(|expr| matches!(expr.op, Op::Remark(_)));
        for (line, remark) in remarks.filter_map(|expr| Some((expr.line, expr.remark()?))) {
            for (&id, key) in &key_of {
                let uses = all.entry(key.clone()).or_default();
                let spelling = unit[id].spelling.as_deref().unwrap_or_default();
                if uses.set_on.contains(&line) || speaks_of(remark, spelling) {
                    uses.remarks.insert((line, remark.to_owned()));
                }
            }
        }
    }
    all
}

fn speaks_of(remark: &str, spelling: &str) -> bool {
    let remark = remark.to_uppercase();
    let word = spelling.split('(').next().unwrap_or_default().trim_end_matches(['!', '%', '#']);
    let is_in_word = |c: char| c.is_alphanumeric() || "$'".contains(c);

    remark.match_indices(word).any(|(start, _)| {
        let (before, after) =
            (&remark[..start], remark[start + word.len()..].trim_start_matches(['!', '%', '#']));
        let is_whole = !before.ends_with(is_in_word) && !after.starts_with(is_in_word);
        let is_same_kind = after.starts_with(['(', '[']) == spelling.ends_with(')');
        // "A" and "I" are English too.
        let is_defined = ["=", "-", ":", "IS "].iter().any(|sign| after.trim_start().starts_with(sign));
        let is_english = ["A", "I"].contains(&word) && after.starts_with(' ') && !is_defined;
        is_whole && is_same_kind && !is_english
    })
}

fn summary(uses: &Uses) -> String {
    let listed = |verb: &str, lines: &BTreeSet<u32>| {
        let shown: Vec<String> = lines.iter().take(MOST_LINES).map(u32::to_string).collect();
        match lines.len() {
            0 => format!("never {verb}"),
            1..=MOST_LINES => format!("{verb} on {}", shown.join(", ")),
            count => format!("{verb} on {} and {} more", shown.join(", "), count - MOST_LINES),
        }
    };
    format!("{}; {}", listed("set", &uses.set_on), listed("read", &uses.read_on))
}

/// A section of our own choice is only offered, since naming its line could move its end.
fn routine_entry(unit: &Unit, routine: RoutineId, key: &str, name: &str) -> String {
    let mut called_on = BTreeSet::new();
    for block in &unit.blocks {
        if let crate::ir::Exit::Call(call) = &block.exit
            && call.routine == routine
        {
            called_on.insert(call.line);
        }
    }
    unit.walk(&mut |part| {
        if part.op == Op::Function(routine) {
            called_on.insert(part.line);
        }
    });

    let lines: Vec<String> = called_on.iter().take(MOST_LINES).map(u32::to_string).collect();
    match unit[routine].kind {
        RoutineKind::Section if unit[routine].given_name.is_none() => {
            format!("\n# {}", assignment(key, name))
        }
        RoutineKind::Section => format!("\n{}", assignment(key, name)),
        _ => format!("\n# called on {}\n{}", lines.join(", "), assignment(key, name)),
    }
}
