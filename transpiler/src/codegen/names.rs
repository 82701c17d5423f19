//! Rust names that clash neither with each other, nor with keywords, nor with the runtime's.

use super::compound::compound_operand;
use super::types::ident;
use crate::ir::{Access, Home, Op, Unit, VarId, Variable};
use crate::structure::{Body, Node};
use proc_macro2::Ident;
use std::collections::{BTreeMap, HashMap, HashSet};

const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else enum extern false \
    final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self static struct \
    super trait true try type typeof union unsafe unsized use virtual where while yield";
/// Clippy refuses these, so only the names file can give them.
const PLACEHOLDERS: [&str; 3] = ["foo", "baz", "quux"];

/// What generated code calls besides the runtime functions in the graph.
const CALLED: &str = "append assign checked copy_text end failed fails join jumped leave_to main nest nest_gosub new on_line prepend print print_each_line run \
    run_in run_session run_session_chained start start_chained steps sums tick within";

pub fn is_keyword(name: &str) -> bool {
    KEYWORDS.split(' ').any(|keyword| keyword == name)
}

/// Hands out names, each once.
#[derive(Debug, Clone)]
pub struct Namer {
    taken: HashSet<String>,
    /// The last number that each name was given, so that a thousand clashes stay cheap.
    numbers: HashMap<String, usize>,
}

impl Default for Namer {
    fn default() -> Self {
        Self {
            taken: KEYWORDS.split(' ').chain(PLACEHOLDERS).map(str::to_owned).collect(),
            numbers: HashMap::new(),
        }
    }
}

impl Namer {
    pub fn reserve(&mut self, name: &str) {
        self.taken.insert(name.to_owned());
    }

    /// Whether it has been reserved or handed out.
    pub fn has(&self, name: &str) -> bool {
        self.taken.contains(name) && !is_keyword(name) && !PLACEHOLDERS.contains(&name)
    }

    pub fn unique(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while !self.taken.insert(name.clone()) {
            let number = self.numbers.entry(wanted.to_owned()).or_insert(1);
            *number += 1;
            name = format!("{}_{number}", wanted.trim_end_matches('_'));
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

pub fn camel_case(name: &str) -> String {
    let mut camel = String::new();
    for word in name.split('_') {
        // `section_20_2` is not section 202.
        if camel.ends_with(|c: char| c.is_ascii_digit()) && word.starts_with(|c: char| c.is_ascii_digit()) {
            camel.push_str("Part");
        }
        let mut letters = word.chars();
        camel.extend(letters.next().map(|first| first.to_ascii_uppercase()));
        camel.extend(letters);
    }
    camel
}

/// The runtime's functions that the units' code calls.
pub fn called_names<'a>(units: impl IntoIterator<Item = &'a Unit>) -> Namer {
    let mut namer = Namer::default();
    for name in CALLED.split(' ') {
        namer.reserve(name);
    }

    for unit in units {
        if unit.routines.iter().any(|routine| routine.counts_depth()) {
            namer.reserve("depth");
        }
        if unit.routines.iter().any(|routine| routine.kind == crate::ir::RoutineKind::Trap) {
            ["my", "attempt", "holds"].into_iter().for_each(|name| namer.reserve(name));
        }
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

fn given_routine_names(unit: &Unit) -> impl Iterator<Item = &str> {
    unit.routines.iter().filter_map(|routine| routine.given_name.as_deref())
}

/// For the functions of a module, which must not be hidden by its variables either.
pub fn item_namer<'a>(units: impl Iterator<Item = &'a Unit> + Clone) -> Namer {
    let mut namer = called_names(units.clone());
    for name in units.clone().flat_map(given_routine_names) {
        namer.reserve(name);
    }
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
    /// `prefix` keeps the constants of one unit from those of another. `neighbours` are the module's units.
    pub fn new<'a>(
        unit: &Unit,
        bodies: &[Body],
        prefix: &str,
        neighbours: impl Iterator<Item = &'a Unit>,
    ) -> Self {
        let parameters = unit.routines.iter().flat_map(|routine| &routine.parameters).chain(&unit.parameters);
        let mut is_read: BTreeMap<VarId, bool> = parameters.map(|&parameter| (parameter, false)).collect();
        let mut changed = HashSet::new();
        for node in bodies.iter().flatten() {
            node.walk(&mut |node| note_uses(unit, node, &mut is_read, &mut changed));
        }

        let mut functions = called_names([unit]);
        for name in neighbours.flat_map(given_routine_names) {
            functions.reserve(name);
        }
        let (mut fields, mut constants) = (Namer::default(), Namer::default());
        for table in &unit.constants {
            constants.reserve(&format!("{prefix}{}", table.name).to_lowercase());
        }
        for placeholder in PLACEHOLDERS {
            if unit.variables.iter().any(|variable| variable.has_given_name && variable.name == placeholder) {
                functions.taken.remove(placeholder);
                fields.taken.remove(placeholder);
            }
        }

        // The names file has the first choice.
        let mut in_order: Vec<VarId> = is_read.keys().copied().collect();
        in_order.sort_by_key(|&id| !unit[id].has_given_name);
        let plain_names: HashSet<&str> =
            unit.variables.iter().map(|variable| variable.name.as_str()).collect();

        let mut names = BTreeMap::new();
        for id in in_order {
            let variable = &unit[id];
            let name = match variable.home {
                Home::Field => fields.unique(&variable.name),
                Home::Constant => constants.unique(&format!("{prefix}{}", variable.name)).to_uppercase(),
                Home::Parameter | Home::Local { .. } => local_name(variable, &functions, &plain_names),
            };
            names.insert(id, ident(&if is_read[&id] { name } else { format!("_{name}") }));
        }
        Self { names, changed }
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

/// It hides no function, and if it needs an ending it takes no other variable's name.
fn local_name(variable: &Variable, functions: &Namer, plain_names: &HashSet<&str>) -> String {
    let mut name = match variable.twin {
        0 => variable.name.clone(),
        twin => format!("{}_{}", variable.name.trim_end_matches('_'), twin + 1),
    };
    while functions.taken.contains(&name) || (name != variable.name && plain_names.contains(name.as_str())) {
        name.push('_');
    }
    name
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
