//! The statements that a program starts with, which run once and in their order.
//!
//! Under ON ERROR, a DIM that might fail leaves an array that might not exist, and each use of it
//! must then ask. Most DIMs stand in the opening, where they can be seen to succeed:
//!
//! ```text
//! 10 ON ERROR GOTO 900
//! 20 N=100: DIM A(N,N), B$(50)
//! ```

use super::statement::Statement;
use crate::lower::{Lowerer, Outline, StepId};
use crate::syntax::ast::{DimItem, Expr, ExprKind, Kind, Name, Role};
use std::collections::{HashMap, HashSet};

/// An array of no more elements is never refused.
const SURELY_FITS: f64 = 1e6;

/// For each DIM that cannot fail, the bounds of its arrays in their order.
pub type SureDims = HashMap<StepId, Vec<Vec<i64>>>;

/// Empty if the program has no trap, or may be handed arrays or entered in the middle.
pub fn sure_dims(lowerer: &Lowerer) -> SureDims {
    let outline = &*lowerer.outline;
    let hands_over = |kind: &Kind| {
        matches!(kind, Kind::Chain { .. }) || matches!(Statement::of(kind), Some(Statement::Common(..)))
    };
    let is_chained =
        outline.has(hands_over) || lowerer.catalog.peers(lowerer.index).any(|(_, peer)| peer.has(passes_all));
    let Some(handled) = Handlers::of(outline).filter(|_| !is_chained) else { return SureDims::new() };

    let targets: HashSet<u32> =
        outline.kinds().flat_map(|(_, kind)| kind.targets()).map(|target| target.line).collect();
    let mut opening = Opening::default();
    let mut sure = SureDims::new();
    for (step, kind) in outline.kinds() {
        if targets.contains(&outline[step].line.number) || !only_goes_on(kind) {
            break;
        }
        match opening.bounds(kind) {
            Some(bounds) => _ = sure.insert(step, bounds),
            None if !cannot_fail(kind) && !handled.may_have_run(&mut opening) => break,
            None => {}
        }
        opening.pass(kind);
    }
    sure
}

fn passes_all(kind: &Kind) -> bool {
    matches!(kind, Kind::Chain { passing, .. } if passing.has_all_variables())
}

fn only_goes_on(kind: &Kind) -> bool {
    match kind {
        Kind::Dialect(statement) => !matches!(statement.role(), Role::Exit),
        Kind::Remark(_) | Kind::Data { .. } | Kind::OnError(_) | Kind::OptionBase(_) | Kind::Def { .. } => {
            true
        }
        Kind::Let { .. }
        | Kind::Print { .. }
        | Kind::Input(_)
        | Kind::Read { .. }
        | Kind::Dim(_)
        | Kind::Command(..) => kind.called().is_empty(),
        _ => false,
    }
}

fn cannot_fail(kind: &Kind) -> bool {
    let is_fixed =
        |expr: &Expr| expr.literal().is_some() || expr.constant().is_some_and(|value| value.abs() < 3e4);
    match kind {
        Kind::Remark(_) | Kind::Data { .. } | Kind::OnError(_) | Kind::Def { .. } => true,
        Kind::Let { targets, value } => {
            targets.iter().all(|it| matches!(it.kind, ExprKind::Variable(_))) && is_fixed(value)
        }
        _ => kind.has_role(Role::Setting) || kind.has_role(Role::Directive),
    }
}

/// What the statements so far have done. Names go by their letters alone, as type signs may be implied.
#[derive(Default)]
struct Opening<'a> {
    arrays: HashSet<&'a str>,
    constants: HashMap<&'a str, (&'a Name, f64)>,
}

impl<'a> Opening<'a> {
    fn pass(&mut self, kind: &'a Kind) {
        self.arrays.extend(array_names(kind));
        for name in kind.names_given_values() {
            self.constants.remove(name.base.as_str());
        }
        match kind {
            Kind::Let { targets, value } => {
                if let ([Expr { kind: ExprKind::Variable(name), .. }], Some(value)) =
                    (&targets[..], value.constant())
                {
                    self.constants.insert(&name.base, (name, value));
                }
            }
            // It may be a CLEAR, a SWAP or a DEFINT.
            Kind::Dialect(_) => self.constants.clear(),
            _ => {}
        }
    }

    /// Those of a DIM that cannot fail here.
    fn bounds(&self, kind: &Kind) -> Option<Vec<Vec<i64>>> {
        let Kind::Dim(items) = kind else { return None };
        let mut seen = HashSet::new();
        let of_array = |(name, written): (&Name, &[Expr])| {
            let bounds: Vec<f64> = written.iter().map(|bound| self.value(bound)).collect::<Option<_>>()?;
            let is_new = !self.arrays.contains(name.base.as_str())
                && seen.insert(name.to_string())
                && name.sign != Some('!');
            let fits = bounds.iter().all(|bound| bound.fract() == 0.0 && (1.0..3e4).contains(bound))
                && bounds.iter().map(|bound| bound + 1.0).product::<f64>() <= SURELY_FITS;
            (is_new && fits).then(|| bounds.into_iter().map(|bound| bound as i64).collect())
        };
        items
            .iter()
            .filter_map(DimItem::variable)
            .filter(|(_, bounds)| !bounds.is_empty())
            .map(of_array)
            .collect()
    }

    fn value(&self, expr: &Expr) -> Option<f64> {
        let ExprKind::Variable(name) = &expr.kind else { return expr.constant() };
        self.constants.get(name.base.as_str()).filter(|(set, _)| set.is_same(name)).map(|&(_, value)| value)
    }
}

fn array_names(kind: &Kind) -> Vec<&str> {
    let mut names = Vec::new();
    kind.walk_exprs(&mut |expr| {
        if let ExprKind::Element(name, _) = &expr.kind {
            names.push(name.base.as_str());
        }
    });
    if let Kind::Dim(items) = kind {
        names.extend(items.iter().filter_map(DimItem::variable).map(|(name, _)| name.base.as_str()));
    }
    names
}

/// The statements from the first handler to the program's end.
struct Handlers<'a> {
    kinds: Vec<&'a Kind>,
    /// No jump or call leads out of them, but for RESUME.
    are_closed: bool,
}

impl<'a> Handlers<'a> {
    fn of(outline: &Outline<'a>) -> Option<Self> {
        let handlers = outline
            .kinds()
            .filter_map(|(_, kind)| if let Kind::OnError(target) = kind { target.as_ref() } else { None });
        let first = handlers.map(|target| target.line).min()?;

        let kinds =
            outline.kinds().filter(|&(step, _)| outline[step].line.number >= first).map(|(_, kind)| kind);
        let kinds: Vec<&Kind> = kinds.collect();
        let stays = |kind: &&Kind| {
            let leads_out =
                kind.targets().iter().any(|target| target.line < first) && !matches!(kind, Kind::Resume(_));
            !leads_out && kind.called().is_empty()
        };
        Some(Self { are_closed: kinds.iter().all(stays), kinds })
    }

    /// Allows for a handler that has run and resumed. False if there is no telling what it has done.
    fn may_have_run(&self, opening: &mut Opening<'a>) -> bool {
        for &kind in &self.kinds {
            opening.arrays.extend(array_names(kind));
            for name in kind.names_given_values() {
                opening.constants.remove(name.base.as_str());
            }
            if matches!(kind, Kind::Dialect(_)) {
                opening.constants.clear();
            }
        }
        self.are_closed
    }
}
