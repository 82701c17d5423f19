//! The type of a name without a sign, which the last DEFINT, DEFSNG, DEFDBL or DEFSTR executed gives.
//!
//! We follow the types of the 26 initials along every path. Where paths that disagree meet, as in
//! `10 X=1: DEFINT X: GOTO 10`, the order of the text decides, and a warning says so.

use super::lower::state_mut;
use super::statement::Statement;
use crate::diagnostic::{Code, Span};
use crate::lower::interpreted::{Paths, Way};
use crate::lower::{Lowerer, Outline, PerStep, StepId};
use crate::syntax::ast::{Kind, Name};
use std::collections::{HashMap, HashSet};

const SIGNS: [char; 4] = ['!', '%', '#', '$'];

/// For each initial, the signs that it may have, as one bit for each of [`SIGNS`].
type Signs = [u8; 26];
const AT_START: Signs = [1; 26];

/// The signs before each step, one for each initial. Empty if the program has no such statement.
#[derive(Default)]
pub struct NameTypes {
    signs: PerStep<Signs>,
    /// For each DEF FN that is called, the signs at its calls, which hold for all but its own name.
    in_functions: HashMap<StepId, (Span, Signs)>,
}

impl NameTypes {
    pub fn sign(&self, step: StepId, name: &Name) -> char {
        let called = self.in_functions.get(&step).filter(|(own_name, _)| *own_name != name.span);
        let signs = called.map(|(_, signs)| signs).or(self.signs.get(step));
        let bit = signs.map_or(1, |signs| signs[initial(name)]);
        name.sign.unwrap_or(SIGNS[bit.trailing_zeros() as usize])
    }
}

fn initial(name: &Name) -> usize {
    let letter = name.base.strip_prefix("FN").unwrap_or(&name.base).bytes().next();
    letter.filter(u8::is_ascii_uppercase).map_or(0, |letter| usize::from(letter - b'A'))
}

fn after(kind: &Kind, mut signs: Signs) -> Signs {
    match kind.downcast() {
        Some(Statement::Clear) => return AT_START,
        Some(Statement::DefType { sign, initials }) => {
            let bit = 1 << SIGNS.iter().position(|known| known == sign).unwrap_or(0);
            for letter in initials.iter().cloned().flatten() {
                signs[letter as usize - usize::from(b'A')] = bit;
            }
        }
        _ => {}
    }
    signs
}

pub fn find(lowerer: &mut Lowerer) {
    let outline = lowerer.outline.clone();
    if !outline.has(|kind| matches!(kind.downcast(), Some(Statement::DefType { .. }))) {
        return;
    }
    // What a CHAIN MERGE has made starts with the types that were in force.
    let is_merged = !lowerer.file.is_public;
    let at_start =
        outline.kinds().filter(|_| is_merged).fold(AT_START, |signs, (_, kind)| after(kind, signs));
    let possible = possible_signs(&outline, &lowerer.paths(), at_start);
    let at_calls = signs_at_calls(&outline, &possible);

    let (mut types, mut reported) = (NameTypes::default(), HashSet::new());
    let mut in_text = AT_START;
    for (step, kind) in outline.kinds() {
        let mut possible = possible[step].unwrap_or(in_text);
        types.signs.push(chosen(possible, in_text));
        if let Kind::Def { name, .. } = kind
            && let Some(&signs) = at_calls.get(name.base.as_str())
        {
            types.in_functions.insert(step, (name.span.clone(), chosen(signs, in_text)));
            possible = signs;
        }

        let is_open = |name: &&Name| name.sign.is_none() && possible[initial(name)].count_ones() > 1;
        for name in names(kind).into_iter().filter(is_open).filter(|name| reported.insert(&name.base)) {
            let message = format!("{name} can have more than one type here");
            _ = lowerer.at_step(step, |lowerer| lowerer.fault(Code::UncertainType, &name.span, message));
        }
        in_text = after(kind, in_text);
    }
    state_mut(lowerer).types = types;
}

fn chosen(possible: Signs, in_text: Signs) -> Signs {
    std::array::from_fn(
        |letter| if possible[letter].count_ones() > 1 { in_text[letter] } else { possible[letter] },
    )
}

fn possible_signs(outline: &Outline, paths: &Paths, at_start: Signs) -> PerStep<Option<Signs>> {
    // Subroutines that leave the types alone are stepped over, so as not to mix up those of their callers.
    let is_inner = paths.inner_steps();
    let subroutines_matter =
        outline.kinds().any(|(step, kind)| is_inner[step] && after(kind, [0; 26]) != [0; 26]);

    let along = |step: StepId, &signs: &Signs, way: Way| match way {
        Way::Over(_) if subroutines_matter => None,
        Way::Back if !subroutines_matter => None,
        _ => Some(outline.kind(step).map_or(signs, |kind| after(kind, signs))),
    };
    paths.solve(at_start, along, join)
}

fn join(signs: &mut Signs, more: Signs) -> bool {
    let joined = std::array::from_fn(|letter| signs[letter] | more[letter]);
    std::mem::replace(signs, joined) != joined
}

/// The signs that may hold when each function is called, by a statement or by another function.
fn signs_at_calls<'a>(outline: &Outline<'a>, possible: &PerStep<Option<Signs>>) -> HashMap<&'a str, Signs> {
    let mut found: HashMap<&str, Signs> = HashMap::new();
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for (step, kind) in outline.kinds() {
            let signs = match kind {
                Kind::Def { name, .. } => found.get(name.base.as_str()).copied(),
                _ => possible[step],
            };
            let Some(signs) = signs else { continue };
            for name in kind.called() {
                has_grown |= join(found.entry(&name.base).or_default(), signs);
            }
        }
    }
    found
}

fn names(kind: &Kind) -> Vec<&Name> {
    let mut names = kind.names_given_values();
    kind.walk_exprs(&mut |expr| names.extend(expr.called().or(expr.name())));
    names
}
