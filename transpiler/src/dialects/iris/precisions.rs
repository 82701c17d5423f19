//! Which precision each variable takes: the one that is current when the run first meets it.
//!
//! ```text
//! 10 DIM 1%,A
//! 20 IF X DIM 4%
//! 30 LET B=A
//! ```
//!
//! A is always of 1%, and so is X. B may be of 1% or 4%, so it has to settle that at run time. We
//! follow the current precision along every path, and give each variable those that can be current
//! wherever it has not certainly been met before.

use super::numbers::Precision;
use crate::lower::interpreted::{Done, Paths, Way};
use crate::lower::{Outline, PerStep, StepId, action};
use crate::syntax::ast::{DimItem, Expr, ExprKind, Kind, Name};
use crate::syntax::fitted;
use std::collections::{HashMap, HashSet};

#[derive(Default)]
pub struct Precisions {
    taken: HashMap<String, Set>,
    pub some_are_late: bool,
}

impl Precisions {
    /// `None` if only the run can tell.
    pub fn of(&self, variable: &str) -> Option<Precision> {
        let set = *self.taken.get(variable)?;
        // A variable that no run meets may have any.
        if set == Set::EMPTY {
            Some(Precision::USUAL)
        } else {
            Precision::ALL.into_iter().find(|&it| set == Set::of(it))
        }
    }
}

/// A set of precisions, with a bit for each.
#[derive(Clone, Copy, Default, PartialEq)]
struct Set(u8);

impl Set {
    const EMPTY: Self = Self(0);

    fn of(precision: Precision) -> Self {
        Self(1 << precision as u8)
    }

    /// Says whether that changed it.
    fn add(&mut self, other: Self) -> bool {
        let before = *self;
        self.0 |= other.0;
        *self != before
    }
}

/// What a statement does, in its order.
#[derive(Clone, Copy)]
enum Event<'a> {
    Chooses(Precision),
    Meets(&'a str),
    /// A new MAT target takes the precision of the operand.
    Copies {
        to: &'a str,
        from: &'a str,
    },
}

/// The parameters and the body of each DEF, by the function's name.
type Functions<'a> = HashMap<&'a str, Vec<(&'a [Name], &'a Expr)>>;

pub fn find(outline: &Outline, paths: &Paths) -> Precisions {
    let mut functions = Functions::new();
    for (_, kind) in outline.kinds() {
        if let Kind::Def { name, parameters, body: Some(body), .. } = kind {
            functions.entry(&name.base).or_default().push((parameters, body));
        }
    }

    let own = outline.map(|kind| {
        if matches!(kind, Kind::Def { .. }) { Vec::new() } else { fitted(events(kind, &functions)) }
    });
    let (current, met) = (current_precisions(paths, &own), certainly_met(outline, paths, &own));

    let mut taken: HashMap<&str, Set> = HashMap::new();
    let mut copies = Vec::new();
    for (step, own) in own.iter() {
        let armed = paths.armed[step].iter().filter_map(|&trap| action(outline[trap].kind));
        let mut now = current[step].unwrap_or(Set::EMPTY);
        let mut met_here = HashSet::new();
        let mut may_be_new = |name| !met.holds(step, &name) && met_here.insert(name);

        for event in own.iter().copied().chain(armed.flat_map(|kind| events(kind, &functions))) {
            match event {
                Event::Chooses(precision) if now != Set::EMPTY => now = Set::of(precision),
                Event::Meets(name) => {
                    _ = taken.entry(name).or_default().add(if may_be_new(name) { now } else { Set::EMPTY })
                }
                Event::Copies { to, from } if may_be_new(to) => copies.push((to, from)),
                Event::Chooses(_) | Event::Copies { .. } => {}
            }
        }
    }

    // A copy of a copy may stand earlier in the text.
    for &(to, from) in copies.iter().cycle().take(copies.len() * copies.len()) {
        let copied = taken.get(from).copied().unwrap_or(Set::EMPTY);
        taken.entry(to).or_default().add(copied);
    }

    let some_are_late = taken.values().any(|set| set.0.count_ones() > 1);
    Precisions { taken: taken.into_iter().map(|(name, set)| (name.to_owned(), set)).collect(), some_are_late }
}

/// Those that may be current before each step.
fn current_precisions(paths: &Paths, events: &PerStep<Vec<Event>>) -> PerStep<Option<Set>> {
    let along = |step: StepId, before: &Set, way: Way| {
        let mut after = *before;
        for event in events.get(step).into_iter().flatten() {
            match *event {
                Event::Chooses(precision) if way.completes() => after = Set::of(precision),
                // A DIM that fails may have got any part of the way.
                Event::Chooses(precision) => _ = after.add(Set::of(precision)),
                Event::Meets(_) | Event::Copies { .. } => {}
            }
        }
        // A subroutine may choose one too, so the state goes through it.
        (!matches!(way, Way::Over(_))).then_some(after)
    };
    paths.solve(Set::of(Precision::USUAL), along, Set::add)
}

/// What a statement meets only inside a function is not certain, as the DEF that holds may be another.
fn certainly_met<'a>(
    outline: &Outline<'a>,
    paths: &Paths,
    events: &PerStep<Vec<Event<'a>>>,
) -> Done<&'a str> {
    let met_by = |(step, events): (StepId, &Vec<Event<'a>>)| {
        let kind = outline[step].kind;
        let mut named = kind.names_given_values();
        kind.walk_exprs(&mut |expr| named.extend(expr.name()));

        let met = events.iter().filter_map(|event| match *event {
            Event::Meets(name) | Event::Copies { to: name, .. } => Some(name),
            Event::Chooses(_) => None,
        });
        met.filter(|&met| named.iter().any(|name| name.base == met)).collect()
    };
    paths.certain(events.iter().map(met_by), |_, _| false)
}

fn events<'a>(kind: &'a Kind, functions: &Functions<'a>) -> Vec<Event<'a>> {
    let meets = |name: &'a Name| (!name.is_text()).then_some(Event::Meets(&name.base));
    let mut found = Vec::new();
    match kind {
        Kind::Dim(items) => {
            for item in items {
                match item {
                    DimItem::Precision(digit) => found.push(Event::Chooses(Precision::written(*digit))),
                    DimItem::Variable(name, bounds) => {
                        bounds.iter().for_each(|bound| expression_events(bound, functions, &mut found));
                        found.extend(meets(name));
                    }
                }
            }
            return found;
        }
        Kind::For { variable, .. } => found.extend(meets(variable)),
        Kind::Next(Some(variable)) => found.extend(meets(variable)),
        Kind::MatLet { target, value } => {
            let operands = value.operands();
            found.extend(operands.iter().copied().filter_map(meets));
            if let (Some(to), Some(from)) = (target.name(), operands.first()) {
                found.push(Event::Copies { to: &to.base, from: &from.base });
            }
        }
        _ => {}
    }

    kind.exprs().into_iter().for_each(|expr| expression_events(expr, functions, &mut found));
    found
}

/// A function meets its variables when it is called.
fn expression_events<'a>(expr: &'a Expr, functions: &Functions<'a>, found: &mut Vec<Event<'a>>) {
    let mut called = HashSet::new();
    let mut pending: Vec<(&[Name], &Expr)> = vec![(&[], expr)];
    while let Some((parameters, expr)) = pending.pop() {
        expr.walk(&mut |part| match &part.kind {
            ExprKind::Variable(name) if parameters.iter().any(|parameter| parameter.base == name.base) => {}
            ExprKind::Variable(_) | ExprKind::Element(..)
                if let Some(name) = part.name()
                    && !name.is_text() =>
            {
                found.push(Event::Meets(&name.base))
            }
            ExprKind::Function(name, _) if called.insert(&name.base) => {
                pending.extend(functions.get(name.base.as_str()).into_iter().flatten())
            }
            _ => {}
        });
    }
}
