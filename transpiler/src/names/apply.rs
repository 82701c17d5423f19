//! Gives the names of a names file to the units of its program.

use super::file::{Entry, NamesFile};
use crate::codegen;
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{Exit, Expr, Op, RoutineId, Type, Unit, VarId};
use crate::optimize::{self, Refusal};
use std::collections::{HashMap, HashSet};

impl NamesFile {
    /// Must come before `flow`. `units` are all those of the file.
    pub fn apply(&mut self, units: &mut [Unit]) {
        let renamings = self.rename_variables(units);
        let headings = self.place_headings(units);

        for (index, unit) in units.iter().enumerate() {
            let mut owners = Owners::of_unnamed(unit);
            for (_, variable, entry) in renamings.iter().filter(|(owner, ..)| *owner == index) {
                let spelling = unit[*variable].spelling.clone().unwrap_or_default();
                owners.claim(self, entry, spelling);
            }

            // The functions of all the units in a file are in one module.
            for (_, entry) in headings.iter().filter(|(owner, _)| units[*owner].file == unit.file) {
                owners.claim(self, entry, format!("the function at line {}{}", entry.key, in_sub(entry)));
            }
        }
    }

    /// Gives the index of each renamed variable's unit, the variable and its entry.
    fn rename_variables(&mut self, units: &mut [Unit]) -> Vec<(usize, VarId, Entry<String>)> {
        let mut entries = self.variables.clone();
        // What is said of one SUB overrides what is said of all.
        entries.sort_by_key(|entry| entry.sub.is_none());

        let mut renamings: Vec<(usize, VarId, Entry<String>)> = Vec::new();
        for entry in entries {
            let mut is_known = false;
            for (index, unit) in units.iter_mut().enumerate().filter(|(_, unit)| is_for(&entry, unit)) {
                for variable in spelled(unit, &entry.key) {
                    is_known = true;
                    match renamings.iter().find(|(owner, other, _)| (*owner, *other) == (index, variable)) {
                        Some((.., earlier)) if earlier.sub.is_some() == entry.sub.is_some() => {
                            let message = format!("this variable has the name `{}` already", earlier.name);
                            self.report(Code::NameTaken, &entry.key_span, message);
                        }
                        Some(_) => {}
                        None => {
                            unit[variable].name.clone_from(&entry.name);
                            unit[variable].has_given_name = true;
                            renamings.push((index, variable, entry.clone()));
                        }
                    }
                }
            }

            if !is_known {
                self.report_unknown_variable(&entry, units);
            }
        }
        renamings
    }

    fn report_unknown_variable(&mut self, entry: &Entry<String>, units: &[Unit]) {
        let base = |spelling: &str| spelling.trim_end_matches(|c: char| !c.is_alphanumeric()).to_owned();
        let spellings =
            units.iter().flat_map(|unit| &unit.variables).filter_map(|variable| variable.spelling.as_ref());
        let mut similar =
            spellings.filter(|&spelling| *spelling != entry.key && base(spelling) == base(&entry.key));

        let mut message = format!("the program has no variable {}{}", entry.key, in_sub(entry));
        if let Some(spelling) = similar.next() {
            message += &format!(", but it has {spelling}");
        }
        self.report(Code::UnknownInNames, &entry.key_span, message);
    }

    /// Gives the index of each unit that got a heading, with its entry.
    fn place_headings(&mut self, units: &mut [Unit]) -> Vec<(usize, Entry<u32>)> {
        let mut headings = Vec::new();
        // From the last line up, as several can lead to one block and each heading goes in front.
        let mut entries = self.routines.clone();
        entries.sort_by_key(|entry| std::cmp::Reverse(entry.key));

        for entry in entries {
            // The lines of a file's SUBs may repeat, and the first counts. Each job of a batch has its own.
            let mut done_in = HashSet::new();
            for (index, unit) in units.iter_mut().enumerate().filter(|(_, unit)| is_for(&entry, unit)) {
                let Some(position) = unit.listing.iter().position(|line| line.number == entry.key) else {
                    continue;
                };
                if !done_in.insert(unit.file) {
                    continue;
                }

                let is_sub_line = !unit.is_main && unit.listing[..position].iter().all(|line| line.is_remark);
                if is_sub_line {
                    unit[RoutineId::BODY].given_name = Some(entry.name.clone());
                } else {
                    let heading =
                        Expr::leaf(Op::Heading(entry.name.as_str().into()), Type::Unit).on_line(entry.key);
                    let block = unit.listing[position].block;
                    unit[block].statements.insert(0, heading);
                }
                headings.push((index, entry.clone()));
            }

            if done_in.is_empty() {
                let message = format!("the program has no line {}{}", entry.key, in_sub(&entry));
                self.report(Code::UnknownInNames, &entry.key_span, message);
            }
        }

        headings.sort_by_key(|(_, entry)| entry.key_span.start);
        headings
    }

    /// Warns of each named line at which no function will start. Must come after [`name_routines`].
    pub fn check_cuts(&mut self, units: &[Unit]) {
        let (mut made, mut refusals) = (HashSet::new(), Vec::new());
        for unit in units {
            let mut unit = unit.clone();
            if unit.exprs().any(|expr| expr.heading().is_some()) {
                refusals.extend(optimize::optimize(&mut unit));
            }
            made.extend(unit.routines.into_iter().filter_map(|routine| routine.given_name));
        }

        for entry in self.routines.iter().filter(|entry| !made.contains(&entry.name)) {
            let refusal = refusals.iter().find(|refusal| refusal.name == entry.name);
            let reason = refusal.map_or("the line can never run", |Refusal { reason, .. }| reason);
            let message = format!("no function `{}` can start at line {}: {reason}", entry.name, entry.key);
            self.diagnostics
                .push(Diagnostic::new(Code::NoFunction, entry.key_span.clone(), message).on_line(entry.key));
        }
    }
}

/// Who has each name in one unit.
struct Owners<'a> {
    unit: &'a Unit,
    owner_of: HashMap<String, String>,
    called: codegen::Namer,
}

impl<'a> Owners<'a> {
    fn of_unnamed(unit: &'a Unit) -> Self {
        let unnamed = unit.variables.iter().filter(|variable| !variable.has_given_name);
        let owner_of = unnamed.filter_map(|it| Some((it.name.clone(), it.spelling.clone()?))).collect();
        Self { unit, owner_of, called: codegen::called_names([unit]) }
    }

    fn claim<K>(&mut self, file: &mut NamesFile, entry: &Entry<K>, claimant: String) {
        let name = &entry.name;
        let owner = self.owner_of.entry(name.clone()).or_insert_with(|| claimant.clone());
        let message = if *owner != claimant {
            format!("`{name}` is the name of {owner} too")
        } else if self.called.has(name) {
            format!("`{name}` is a function that the Rust of {} needs", self.unit.name)
        } else {
            return;
        };
        file.report(Code::NameTaken, &entry.name_span, message);
    }
}

fn is_for<K>(entry: &Entry<K>, unit: &Unit) -> bool {
    entry.sub.as_ref().is_none_or(|sub| !unit.is_main && sub.eq_ignore_ascii_case(&unit.name))
}

fn in_sub<K>(entry: &Entry<K>) -> String {
    entry.sub.as_ref().map_or_else(String::new, |sub| format!(" in a SUB {sub:?}"))
}

/// The variables that a key stands for. The sign of a number's type may be left out where that is clear.
fn spelled(unit: &Unit, key: &str) -> Vec<VarId> {
    let with = |matches: &dyn Fn(&str) -> bool| -> Vec<VarId> {
        unit.variable_ids().filter(|&id| unit[id].spelling.as_deref().is_some_and(matches)).collect()
    };
    let exact = with(&|spelling| spelling == key || spelling.replace('!', "") == key);
    if !exact.is_empty() {
        return exact;
    }

    let unsigned = with(&|spelling| spelling.replace(['%', '#'], "") == key);
    if unsigned.len() == 1 { unsigned } else { Vec::new() }
}

/// Gives each subroutine and DEF the name of the heading that it starts with. Must come after `flow`.
pub fn name_routines(unit: &mut Unit) {
    let mut given = HashSet::new();
    for routine in unit.routine_ids().skip(1) {
        // A routine that starts with a loop has an empty block before that.
        let entry = &unit[unit[routine].entry];
        let first = match entry.exit {
            Exit::Goto(next) if entry.statements.is_empty() => &unit[next],
            _ => entry,
        };

        let mut opening = first.statements.iter().take_while(|statement| statement.is_comment());
        let name = opening.find_map(Expr::heading).map(str::to_owned);
        given.extend(name.clone());
        unit[routine].given_name = name;
    }

    // A copy of a short subroutine has a copy of its heading.
    for block in &mut unit.blocks {
        block.statements.retain(|statement| statement.heading().is_none_or(|name| !given.contains(name)));
    }
}
