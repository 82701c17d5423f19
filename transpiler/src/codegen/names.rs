//! Rust names that clash neither with each other, nor with keywords, nor with the runtime's.

use super::compound::compound_operand;
use super::types::ident;
use crate::ir::{Access, Home, Op, Unit, VarId};
use crate::structure::{Body, Node};
use proc_macro2::Ident;
use std::collections::{BTreeMap, HashMap, HashSet};

const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else enum extern false \
    final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self static struct \
    super trait true try type typeof union unsafe unsized use virtual where while yield foo baz quux";

/// What generated code calls besides the runtime functions in the graph.
const CALLED: &str = "append assign checked copy_text end failed fails join jumped leave_to main nest nest_gosub new prepend run \
    run_in run_session run_session_chained start start_chained steps sums tick within";

/// Hands out names, each once.
#[derive(Debug, Clone)]
pub struct Namer {
    taken: HashSet<String>,
    /// The last number that each name was given, so that a thousand clashes stay cheap.
    numbers: HashMap<String, usize>,
}

impl Default for Namer {
    fn default() -> Self {
        Self { taken: KEYWORDS.split(' ').map(str::to_owned).collect(), numbers: HashMap::new() }
    }
}

impl Namer {
    pub fn reserve(&mut self, name: &str) {
        self.taken.insert(name.to_owned());
    }

    pub fn unique(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while !self.taken.insert(name.clone()) {
            let number = self.numbers.entry(wanted.to_owned()).or_insert(1);
            *number += 1;
            name = format!("{wanted}_{number}");
        }
        name
    }
}

/// The ASCII letters and digits of any text as an identifier, after `prefix` if it needs a start.
pub fn snake_case(text: &str, prefix: &str) -> String {
    let words: Vec<String> = text
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_ascii_lowercase)
        .collect();
    match words.first() {
        Some(first) if first.starts_with(|c: char| c.is_ascii_alphabetic()) => words.join("_"),
        Some(_) => format!("{prefix}_{}", words.join("_")),
        None => prefix.to_owned(),
    }
}

/// A name for the struct of a unit's variables. The ending keeps it apart from the runtime's types.
pub fn struct_name(entry: &str) -> String {
    let capitalised = |word: &str| {
        word.chars().take(1).map(|c| c.to_ascii_uppercase()).chain(word.chars().skip(1)).collect::<String>()
    };
    entry.split('_').map(capitalised).chain(["State".to_owned()]).collect()
}

/// What the units' variables must not hide.
fn reserved<'a>(units: impl Iterator<Item = &'a Unit>) -> Namer {
    let mut namer = Namer::default();
    for name in CALLED.split(' ') {
        namer.reserve(name);
    }

    for unit in units {
        if let Some(frame) = unit.frame {
            namer.reserve(frame);
        }
        unit.walk(&mut |part| match (&part.op, part.ty.number()) {
            (Op::Runtime(runtime_fn), _) if !runtime_fn.is_method => namer.reserve(runtime_fn.name),
            (Op::Arithmetic { .. }, Some(number)) => namer.reserve(number.checked),
            _ => {}
        });
    }
    namer
}

/// For the functions of a module, which must not be hidden by its variables either.
pub fn item_namer<'a>(units: impl Iterator<Item = &'a Unit> + Clone) -> Namer {
    let mut namer = reserved(units.clone());
    for variable in units.flat_map(|unit| &unit.variables) {
        namer.reserve(&variable.name);
        namer.reserve(&format!("{}_", variable.name));
    }
    namer
}

/// The Rust names of the variables that a unit's code mentions.
pub struct VariableNames {
    names: BTreeMap<VarId, Ident>,
    changed: HashSet<VarId>,
}

impl VariableNames {
    /// `prefix` keeps the constants of one unit from those of another.
    pub fn new(unit: &Unit, bodies: &[Body], prefix: &str) -> Self {
        let parameters = unit.routines.iter().flat_map(|routine| &routine.parameters).chain(&unit.parameters);
        let mut is_read: BTreeMap<VarId, bool> = parameters.map(|&parameter| (parameter, false)).collect();
        let mut changed = HashSet::new();
        for node in bodies.iter().flatten() {
            node.walk(&mut |node| note_uses(unit, node, &mut is_read, &mut changed));
        }

        let reserved = reserved(std::iter::once(unit));
        let (mut fields, mut constants) = (Namer::default(), Namer::default());
        for table in &unit.constants {
            constants.reserve(&format!("{prefix}{}", table.name).to_lowercase());
        }

        let mut name = |(&id, &is_read): (&VarId, &bool)| {
            let variable = &unit[id];
            let mut name = match variable.twin {
                _ if variable.home == Home::Field => fields.unique(&variable.name),
                _ if variable.home == Home::Constant => {
                    constants.unique(&format!("{prefix}{}", variable.name)).to_uppercase()
                }
                0 if reserved.taken.contains(&variable.name) => format!("{}_", variable.name),
                0 => variable.name.clone(),
                twin => format!("{}_{}", variable.name, twin + 1),
            };
            if !is_read {
                name.insert(0, '_');
            }
            (id, ident(&name))
        };
        Self { names: is_read.iter().map(&mut name).collect(), changed }
    }

    pub fn of(&self, variable: VarId) -> &Ident {
        &self.names[&variable]
    }

    pub fn mentioned(&self) -> impl Iterator<Item = VarId> {
        self.names.keys().copied()
    }

    pub fn is_changed(&self, variable: VarId) -> bool {
        self.changed.contains(&variable)
    }
}

fn note_uses(unit: &Unit, node: &Node, is_read: &mut BTreeMap<VarId, bool>, changed: &mut HashSet<VarId>) {
    match node {
        Node::Let { variable, .. }
        | Node::Loop { kind: crate::structure::LoopKind::For(variable, _), .. } => {
            is_read.entry(*variable).or_default();
        }
        Node::Call { call, .. } => changed.extend(call.result),
        _ => {}
    }

    for expr in node.exprs() {
        expr.accesses(&mut |variable, access| {
            if access != Access::Read {
                changed.insert(variable);
            }
        });
        note_reads(unit, expr, is_read);
    }
}

/// As rustc sees it, `n += 1` is no use of `n`, and neither is an assignment inside a closure.
fn note_reads(unit: &Unit, expr: &crate::ir::Expr, is_read: &mut BTreeMap<VarId, bool>) {
    if let Some((variable, value)) = expr.assignment() {
        *is_read.entry(variable).or_default() |= unit[variable].by_reference || unit[variable].shared;
        let is_local = unit[variable].home != Home::Field;
        let rest = compound_operand(unit, &expr.args[0], value).filter(|_| is_local).unwrap_or(value);
        return note_reads(unit, rest, is_read);
    }

    match &expr.op {
        Op::Variable(variable) | Op::Element { array: variable, .. } | Op::Passed(variable) => {
            _ = is_read.insert(*variable, true)
        }
        Op::Closure(parameters) => {
            for &parameter in parameters {
                is_read.entry(parameter).or_default();
            }
        }
        _ => {}
    }
    for operand in &expr.args {
        note_reads(unit, operand, is_read);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_gives_an_identifier() {
        assert_eq!(snake_case("3d Plot.v2", "p"), "p_3d_plot_v2");
        assert_eq!(snake_case("日本", "p"), "p");
        let mut namer = Namer::default();
        assert_eq!(["loop", "a", "a"].map(|name| namer.unique(name)), ["loop_2", "a", "a_2"]);
    }
}
