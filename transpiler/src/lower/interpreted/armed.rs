//! Which error traps each step can meet.
//!
//! ```text
//! 10 X=1/Y                 none
//! 20 ON ERROR GOTO 90
//! 30 X=1/Y                 that of line 20
//! 40 END
//! 90 X=1/Y: RESUME NEXT    none, as an error in a handler is fatal
//! ```

use super::paths::{Paths, Way, resumes_node};
use crate::lower::builder::Lowerer;
use crate::lower::outline::{Outline, PerStep, StepId};
use crate::lower::rules::Loops;
use crate::syntax::ast::{BinaryOperator, Expr, ExprKind, Kind, Role, Target};
use std::collections::{BTreeSet, HashMap, HashSet};
use std::rc::Rc;
use thin_vec::ThinVec;

/// Every dialect's narrowest variable holds a constant of this magnitude.
const SMALL: f64 = 7000.0;

/// For each arming step, the first that arms the same thing. They count as one trap.
pub fn distinct_traps(lowerer: &Lowerer) -> HashMap<StepId, StepId> {
    let (mut trap_of, mut first_with) = (HashMap::new(), HashMap::new());
    for (step, kind) in lowerer.outline.kinds() {
        let armed = match kind {
            Kind::OnError(Some(target)) => &target.span,
            Kind::IfError { action: Some(action), .. } => &action.span,
            _ => continue,
        };
        trap_of.insert(step, *first_with.entry(lowerer.written(armed)).or_insert(step));
    }
    trap_of
}

/// Whether this is a FOR whose operands cannot overflow its variable, even if the program `has_integers`.
pub fn is_harmless_for(kind: &Kind, has_integers: bool) -> bool {
    let is_small = |expr: &Expr| expr.constant().is_some_and(|value| value.abs() < SMALL);
    let is_number = |expr: &Expr| matches!(&expr.kind, ExprKind::Variable(name) if !name.is_text());
    let is_safe = |expr: &Expr| match &expr.kind {
        _ if is_small(expr) || has_integers => is_small(expr),
        ExprKind::Binary(BinaryOperator::Add | BinaryOperator::Subtract, left, right) => {
            is_number(left) && is_small(right)
        }
        _ => is_number(expr),
    };
    matches!(kind, Kind::For { .. }) && kind.exprs().into_iter().all(is_safe)
}

/// The steps that might raise an error, judging by their text.
pub fn fallible_steps(lowerer: &Lowerer, paths: &Paths) -> PerStep<bool> {
    let outline = &lowerer.outline;
    let harmless = lowerer.dialect.harmless_steps(lowerer);
    let is_missing = |target: &Target| outline.step_of(target.line).is_none();
    let has_own_next = |head: StepId| match paths.next_of.get(&head).map(|&next| outline[next].kind) {
        Some(Kind::Next(Some(name))) => lowerer.loop_variable(head).is_some_and(|own| own.is_same(name)),
        closing => closing.is_some(),
    };

    let may_fail = |(step, kind): (StepId, &Kind)| {
        let is_loop_head = lowerer.loop_heads.contains(&step);
        match kind {
            Kind::For { .. } => !harmless.contains(&step) || !has_own_next(step),
            // These stay guarded at the head of a loop, where the user can interrupt.
            Kind::Goto(_) | Kind::Restore(_) | Kind::Remark(_) | Kind::Data { .. } => {
                kind.targets().iter().any(is_missing)
                    || (is_loop_head && lowerer.rules.control.traps_interrupts)
            }
            Kind::OnError(_) | Kind::Resume(_) => kind.targets().iter().any(is_missing),
            Kind::Def { .. } | Kind::End | Kind::Stop | Kind::IfError { .. } => false,
            // Whatever the dialect does not vouch for may fail.
            _ => !kind.has_role(Role::Setting) && (is_loop_head || !harmless.contains(&step)),
        }
    };
    outline.kinds().map(may_fail).collect()
}

/// One way in which things may stand before a step.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct State {
    trap: Option<StepId>,
    /// Errors are fatal while a handler runs.
    is_in_handler: bool,
}

/// For each step, the traps that an error there may meet.
pub fn traps_met(
    paths: &Paths,
    outline: &Outline,
    may_fail: &PerStep<bool>,
    loops: Loops,
) -> PerStep<ThinVec<StepId>> {
    if paths.trap_of.is_empty() {
        return PerStep::filled(ThinVec::new(), outline.end());
    }

    let (states, is_outer) = (states(paths, outline), paths.outer_steps());
    let may_break_stack = |step: StepId| match (outline[step].kind, loops.stack()) {
        (Kind::For { .. }, Some(stack)) => paths.running.may_overflow(outline, step, stack.size),
        (kind, _) => kind.is_return() && is_outer[step],
    };
    let traps = |step: StepId| {
        let can_fail = (may_fail[step] || may_break_stack(step)) && !outline[step].is_armed;
        let trapping =
            states[step].as_deref().into_iter().flatten().filter(|state| can_fail && !state.is_in_handler);
        trapping.filter_map(|state| state.trap).collect()
    };
    outline.steps.ids().map(traps).collect()
}

fn states(paths: &Paths, outline: &Outline) -> PerStep<Option<Rc<BTreeSet<State>>>> {
    let is_inner = paths.inner_steps();
    let armed_inside: HashSet<StepId> =
        paths.trap_of.iter().filter(|(step, _)| is_inner[**step]).map(|(_, &trap)| trap).collect();

    let after = |step: StepId, state: State, way: Way| {
        if way.completes() && matches!(outline.kind(step), Some(Kind::IfError { .. } | Kind::OnError(_))) {
            return Some(State { trap: paths.trap_of.get(&step).copied(), ..state });
        }
        if way.completes() && outline.kind(step).is_some_and(|kind| kind.has_role(Role::Clear)) {
            return Some(State { trap: None, is_in_handler: false });
        }
        match way {
            Way::Handler => state.trap.map(|_| State { is_in_handler: true, ..state }),
            Way::Resume => Some(State { is_in_handler: false, ..state }),
            // Only a trap that was armed inside comes back. The caller's own comes over the GOSUB.
            Way::Back => {
                let is_in_handler = state.is_in_handler && step != resumes_node(outline);
                state
                    .trap
                    .filter(|trap| armed_inside.contains(trap))
                    .map(|_| State { is_in_handler, ..state })
            }
            Way::Plain | Way::Pass(_) | Way::Done | Way::Trap | Way::Call | Way::Over(_) => Some(state),
        }
    };
    let along = |step, states: &BTreeSet<State>, way| {
        Some(states.iter().filter_map(|&state| after(step, state, way)).collect())
    };
    let join = |states: &mut BTreeSet<State>, arriving: BTreeSet<State>| {
        let count = states.len();
        states.extend(arriving);
        states.len() != count
    };
    paths.solve_sharing(BTreeSet::from([State { trap: None, is_in_handler: false }]), along, join)
}
