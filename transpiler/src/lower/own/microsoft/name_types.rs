//! The type of a name without a sign, which the last DEFINT, DEFSNG, DEFDBL or DEFSTR executed gives.

use crate::diagnostic::{Code, Span};
use crate::lower::builder::Lowerer;
use crate::lower::interpreted::Way;
use crate::lower::outline::Outline;
use crate::syntax::ast::{Expr, ExprKind, Kind, Name};
use std::collections::{HashMap, HashSet};

const SIGNS: [char; 4] = ['!', '%', '#', '$'];

/// For each initial, the signs that it may have, as one bit for each of [`SIGNS`].
type Signs = [u8; 26];
const AT_START: Signs = [1; 26];

/// The signs before each step, one for each initial. Empty if the program has no such statement.
#[derive(Default)]
pub struct NameTypes {
    signs: Vec<Signs>,
    /// For each DEF FN that is called, the signs at its calls, which hold for all but its own name.
    in_functions: HashMap<usize, (Span, Signs)>,
}

impl NameTypes {
    pub fn sign(&self, step: usize, name: &Name) -> char {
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
    match kind {
        Kind::List("CLEAR", _) => return AT_START,
        Kind::DefType(sign, ranges) => {
            let bit = 1 << SIGNS.iter().position(|known| known == sign).unwrap_or(0);
            for letter in ranges.iter().flat_map(|&(first, last)| first..=last) {
                signs[letter as usize - usize::from(b'A')] = bit;
            }
        }
        _ => {}
    }
    signs
}

pub fn find(lowerer: &mut Lowerer) {
    let (outline, paths) = (lowerer.outline.clone(), lowerer.interpreted.paths.clone());
    if !outline.kinds().any(|(_, kind)| matches!(kind, Kind::DefType(..))) {
        return;
    }
    let changes_types =
        |step: &usize| outline.steps.get(*step).is_some_and(|step| after(step.kind, [0; 26]) != [0; 26]);
    // A subroutine that leaves the types alone must not mix up those of its callers.
    let subroutines_matter =
        paths.inner_steps().iter().enumerate().any(|(step, &inner)| inner && changes_types(&step));
    let along = |step: usize, &signs: &Signs, way: Way| match way {
        Way::Over(_) if subroutines_matter => None,
        Way::Back if !subroutines_matter => None,
        _ => Some(outline.steps.get(step).map_or(signs, |step| after(step.kind, signs))),
    };
    let possible = paths.solve(AT_START, along, join);
    let at_calls = signs_at_calls(&outline, &possible);
    let mut in_functions = HashMap::new();

    let (mut in_text, mut chosen, mut reported) = (AT_START, Vec::new(), HashSet::new());
    for (step, kind) in outline.kinds() {
        let possible = possible[step].unwrap_or(in_text);
        let choose = |possible: Signs| -> Signs {
            std::array::from_fn(|letter| {
                if possible[letter].count_ones() > 1 { in_text[letter] } else { possible[letter] }
            })
        };
        chosen.push(choose(possible));
        let mut possible = possible;
        if let Kind::Def { name, .. } = kind
            && let Some(&signs) = at_calls.get(name.base.as_str())
        {
            in_functions.insert(step, (name.span.clone(), choose(signs)));
            possible = signs;
        }
        let is_open = |letter: usize| possible[letter].count_ones() > 1;
        lowerer.step = step;
        for name in names(kind).into_iter().filter(|name| name.sign.is_none() && is_open(initial(name))) {
            if reported.insert(&name.base) {
                _ = lowerer.fault(
                    Code::UncertainType,
                    &name.span,
                    format!("{name} can have more than one type here"),
                );
            }
        }
        in_text = after(kind, in_text);
    }
    lowerer.step = 0;
    lowerer.interpreted.microsoft.types = NameTypes { signs: chosen, in_functions };
}

fn join(signs: &mut Signs, more: Signs) -> bool {
    let joined = std::array::from_fn(|letter| signs[letter] | more[letter]);
    std::mem::replace(signs, joined) != joined
}

/// The signs that may hold when each function is called, by a statement or by another function.
fn signs_at_calls<'a>(outline: &Outline<'a>, possible: &[Option<Signs>]) -> HashMap<&'a str, Signs> {
    let mut found: HashMap<&str, Signs> = HashMap::new();
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for (step, kind) in outline.kinds() {
            let signs = match kind {
                Kind::Def { name, .. } => found.get(name.base.as_str()).copied(),
                _ => possible[step],
            };
            let Some(signs) = signs else { continue };
            kind.walk_exprs(&mut |expr| {
                if let ExprKind::Function(name, _) = &expr.kind {
                    has_grown |= join(found.entry(&name.base).or_default(), signs);
                }
            });
        }
    }
    found
}

fn names(kind: &Kind) -> Vec<&Name> {
    let mut names = kind.names_given_values();
    kind.walk_exprs(&mut |expr: &Expr| {
        names.extend(if let ExprKind::Function(name, _) = &expr.kind { Some(name) } else { expr.name() });
    });
    names
}
