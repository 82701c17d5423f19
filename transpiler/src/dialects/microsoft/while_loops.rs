//! WHILE and WEND.

use super::lower::{state, state_mut};
use super::{arrays, rt};
use crate::diagnostic::Code;
use crate::digraph;
use crate::ir::{BlockId, Exit, Expr, Type, VarId};
use crate::lower::interpreted::Way;
use crate::lower::{Lowered, Lowerer, StepId};
use crate::syntax::ast::{self, Kind, Resume};
use smallvec::smallvec;
use std::collections::HashMap;

/// For each WHILE whose WEND can be reached while the loop is not running, a flag that says if it is.
pub type Flags = HashMap<StepId, VarId>;

pub fn find_entered(lowerer: &mut Lowerer) {
    let (outline, paths) = (lowerer.outline.clone(), lowerer.paths());
    let mut edges = paths.graph(|way| way != Way::Back);

    for (&head, &end) in paths.next_of.iter().filter(|(_, end)| matches!(outline[**end].kind, Kind::Wend)) {
        // If the WEND is still reached when the WHILE always skips its loop, a jump leads into the loop.
        let own = std::mem::replace(&mut edges[head.index()], smallvec![outline[end].next.index()]);
        let is_entered = digraph::reachable(&edges, paths.roots.iter().map(|root| root.index()))[end.index()];
        edges[head.index()] = own;

        if is_entered {
            let flag = lowerer.hidden(&format!("loop_{}_runs", outline[head].line.number), Type::Bool);
            state_mut(lowerer).while_flags.insert(head, flag);
        }
    }
}

pub fn head(lowerer: &mut Lowerer, condition: &ast::Expr, body: BlockId) -> Lowered {
    let Some(&end) = lowerer.paths().next_of.get(&lowerer.step) else {
        return lacks_partner(lowerer, "no WEND closes this loop", rt::while_without_wend());
    };
    let condition = lowerer.condition(condition)?;

    // The loop is running even if its first test fails.
    if let Some(&flag) = state(lowerer).while_flags.get(&lowerer.step)
        && lowerer.is_guarded()
    {
        lowerer.set(flag, Expr::bool(true));
    }
    test(lowerer, lowerer.step, condition, body, lowerer.outline[end].next.block());
    Ok(())
}

fn test(lowerer: &mut Lowerer, head: StepId, mut condition: Expr, body: BlockId, done: BlockId) {
    if let Some(&flag) = state(lowerer).while_flags.get(&head) {
        lowerer.set(flag, condition);
        condition = lowerer.unit.read(flag);
    }
    lowerer.leave(Exit::branch(condition, body, done));
}

pub fn end(lowerer: &mut Lowerer, done: BlockId) {
    let Some(head) = lowerer.paths().head_of(lowerer.step) else {
        _ = lacks_partner(lowerer, "no WHILE is open here", rt::wend_without_while());
        return;
    };
    if let Some(&flag) = state(lowerer).while_flags.get(&head) {
        lowerer
            .when(lowerer.unit.read(flag).inverted(), |lowerer| lowerer.leave_by(rt::wend_without_while()));
    }

    match own_test(lowerer, head) {
        Some(condition) => test(lowerer, head, condition, lowerer.outline[head].next.block(), done),
        None => lowerer.leave(Exit::Goto(head.block())),
    }
}

/// Every test but the first is made by WEND, so after an error in one RESUME NEXT leaves the loop.
/// Gives the WEND its own copy of the condition where that can show.
fn own_test(lowerer: &mut Lowerer, head: StepId) -> Option<Expr> {
    let kind @ Kind::While(written) = lowerer.outline[head].kind else { return None };
    if !lowerer.is_guarded() || !lowerer.outline.has(|kind| matches!(kind, Kind::Resume(Resume::Next))) {
        return None;
    }

    // The names, the line and the faults are those of the WHILE, which has reported them.
    let fallible_condition = |lowerer: &mut Lowerer| {
        let condition =
            lowerer.condition(written).unwrap_or_else(|_| lowerer.failure(Code::TypeMismatch, Type::Bool));
        if !condition.any(&mut Expr::can_raise) {
            return None;
        }
        arrays::create_on_first_use(lowerer, kind);
        Some(condition.on_line(lowerer.line()))
    };
    let condition = lowerer.at_step(head, |lowerer| lowerer.silently(fallible_condition));
    lowerer.block = lowerer.next_block();
    condition
}

fn lacks_partner(lowerer: &mut Lowerer, message: &str, error: Expr) -> Lowered {
    lowerer.leave_by(error);
    lowerer.fault(Code::FailsIfReached, &lowerer.span(), message)
}
