//! Which precision each variable takes: the one that is current when the run first meets it.

use crate::lower::builder::Lowerer;
use crate::lower::interpreted::{Way, action};
use crate::syntax::ast::{DimItem, Expr, ExprKind, Kind, MatValue, Name};
use std::collections::{HashMap, HashSet};

/// A set of precisions, one bit for each of 1% to 4%.
type Precisions = u8;
const AT_START: Precisions = 1 << 2;

/// What a statement does, in its order.
#[derive(Clone)]
enum Event<'a> {
    Precision(u8),
    Meets(&'a str),
    /// A new MAT target takes the precision of the operand.
    Copies {
        to: &'a str,
        from: &'a str,
    },
}

pub fn find(lowerer: &mut Lowerer) {
    let (outline, paths) = (lowerer.outline.clone(), lowerer.interpreted.paths.clone());
    let mut bodies: HashMap<&str, Vec<&Kind>> = HashMap::new();
    outline.kinds().for_each(|(_, kind)| {
        if let Kind::Def { name, .. } = kind {
            bodies.entry(&name.base).or_default().push(kind);
        }
    });
    let own: Vec<Vec<Event>> = outline
        .kinds()
        .map(|(_, kind)| if matches!(kind, Kind::Def { .. }) { Vec::new() } else { events(kind, &bodies) })
        .collect();

    let along = |step: usize, &before: &Precisions, way: Way| {
        let set = own.get(step).into_iter().flatten().filter_map(|event| {
            if let Event::Precision(precision) = event { Some(1 << precision) } else { None }
        });
        let after = if way.completes() {
            set.into_iter().next_back().unwrap_or(before)
        } else {
            set.fold(before, |all, one| all | one)
        };
        (!matches!(way, Way::Over(_))).then_some(after)
    };
    let current = paths.solve(AT_START, along, |all, more| std::mem::replace(all, *all | more) != *all);
    let surely_met = |(step, events): (usize, &Vec<Event>)| {
        let mut direct = HashSet::new();
        outline.steps[step]
            .kind
            .walk_exprs(&mut |expr| direct.extend(expr.name().map(|name| name.base.as_str())));
        direct
            .extend(outline.steps[step].kind.names_given_values().into_iter().map(|name| name.base.as_str()));
        let met = events.iter().filter_map(|event| {
            if let Event::Meets(name) | Event::Copies { to: name, .. } = event { Some(*name) } else { None }
        });
        met.filter(|name| direct.contains(name)).map(str::to_owned).collect()
    };
    let met =
        paths.certain(&own.iter().enumerate().map(surely_met).collect::<Vec<Vec<String>>>(), |_, _| false);

    let mut taken: HashMap<&str, Precisions> = HashMap::new();
    let mut copies = Vec::new();
    for step in 0..outline.end() {
        let armed = paths.armed[step].iter().filter_map(|&trap| action(outline.steps[trap].kind));
        let mut now = current[step].unwrap_or(0);
        let mut here = HashSet::new();
        for event in own[step].iter().cloned().chain(armed.flat_map(|kind| events(kind, &bodies))) {
            let mut is_new =
                |name: &'_ str| !met.holds(step, &name.to_owned()) && here.insert(name.to_owned());
            match event {
                Event::Precision(precision) => now = if now == 0 { 0 } else { 1 << precision },
                Event::Meets(name) => *taken.entry(name).or_default() |= if is_new(name) { now } else { 0 },
                Event::Copies { to, from } => copies.extend(is_new(to).then_some((to, from))),
            }
        }
    }
    for _ in 0..copies.len() {
        copies
            .iter()
            .for_each(|&(to, from)| *taken.entry(to).or_default() |= taken.get(from).copied().unwrap_or(0));
    }

    let dimensions = |(_, kind): (usize, &Kind)| {
        if matches!(kind, Kind::Dim(_)) {
            kind.names_given_values()
                .into_iter()
                .filter(|name| name.is_text())
                .map(|name| name.base.clone())
                .collect()
        } else {
            Vec::new()
        }
    };
    let facts = &mut lowerer.interpreted.iris;
    facts.dimensioned_strings =
        paths.certain(&outline.kinds().map(dimensions).collect::<Vec<_>>(), |_, _| false);
    facts.has_late_precisions = taken.values().any(|precisions| precisions.count_ones() > 1);
    let single = |(name, precisions): (&str, Precisions)| {
        (precisions.count_ones() < 2)
            .then(|| (name.to_owned(), precisions.checked_ilog2().unwrap_or(2) as usize))
    };
    facts.precisions = taken.into_iter().filter_map(single).collect();
    let all_kinds = outline.kinds().flat_map(|(_, kind)| [kind].into_iter().chain(action(kind)));
    facts.arrays = all_kinds.flat_map(array_names).map(|name| name.base.clone()).collect();
}

fn events<'a>(kind: &'a Kind, bodies: &HashMap<&str, Vec<&'a Kind>>) -> Vec<Event<'a>> {
    let mut found = Vec::new();
    let meets = |name: &'a Name| (!name.is_text()).then_some(Event::Meets(&name.base));
    match kind {
        Kind::Dim(items) => {
            for item in items {
                match item {
                    DimItem::Precision(precision) => found.push(Event::Precision(*precision)),
                    DimItem::Variable(name, bounds) => {
                        bounds.iter().for_each(|bound| expression_events(bound, bodies, &mut found));
                        found.extend(meets(name));
                    }
                }
            }
            return found;
        }
        Kind::For { variable, .. } | Kind::Next(Some(variable)) => found.extend(meets(variable)),
        Kind::MatLet { target, value } => {
            let operands = mat_operands(value);
            found.extend(operands.iter().copied().filter_map(meets));
            found.extend(
                target
                    .name()
                    .zip(operands.first())
                    .map(|(to, from)| Event::Copies { to: &to.base, from: &from.base }),
            );
        }
        _ => {}
    }
    kind.exprs().into_iter().for_each(|expr| expression_events(expr, bodies, &mut found));
    found
}

/// A function meets its variables when it is called.
fn expression_events<'a>(expr: &'a Expr, bodies: &HashMap<&str, Vec<&'a Kind>>, found: &mut Vec<Event<'a>>) {
    let mut called = HashSet::new();
    let mut pending: Vec<(&Expr, &[Name])> = vec![(expr, &[])];
    while let Some((expr, parameters)) = pending.pop() {
        expr.walk(&mut |part| match &part.kind {
            ExprKind::Variable(name) if parameters.iter().any(|parameter| parameter.base == name.base) => {}
            ExprKind::Variable(name) | ExprKind::Element(name, _) if !name.is_text() => {
                found.push(Event::Meets(&name.base))
            }
            ExprKind::Function(name, _) if called.insert(&name.base) => {
                for def in bodies.get(name.base.as_str()).into_iter().flatten() {
                    pending.extend(if let Kind::Def { parameters, body: Some(body), .. } = def {
                        Some((body, &parameters[..]))
                    } else {
                        None
                    });
                }
            }
            _ => {}
        });
    }
}

fn mat_operands(value: &MatValue) -> Vec<&Name> {
    match value {
        MatValue::Copy(only) | MatValue::Scaled(_, only) | MatValue::Function(_, only) => vec![only],
        MatValue::Binary(left, _, right) => vec![left, right],
        MatValue::Constant(..) => Vec::new(),
    }
}

fn array_names(kind: &Kind) -> Vec<&Name> {
    let mut names = match kind {
        Kind::Dim(items) => items
            .iter()
            .filter_map(|item| {
                if let DimItem::Variable(name, bounds) = item {
                    (!bounds.is_empty()).then_some(name)
                } else {
                    None
                }
            })
            .collect(),
        Kind::MatLet { target, value } => mat_operands(value).into_iter().chain(target.name()).collect(),
        Kind::Mat(inner)
            if !matches!(&**inner, Kind::Write { .. })
                && !matches!(&**inner, Kind::Read { channel, .. } if !channel.is_empty()) =>
        {
            inner.exprs().into_iter().filter_map(Expr::name).collect()
        }
        _ => Vec::new(),
    };
    kind.walk_exprs(&mut |expr| {
        names.extend(if let ExprKind::Element(name, _) = &expr.kind { Some(name) } else { None })
    });
    names.retain(|name| !name.is_text());
    names
}
