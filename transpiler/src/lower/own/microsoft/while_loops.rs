//! WHILE and WEND.

use super::{arrays, fail};
use crate::diagnostic::Code;
use crate::digraph;
use crate::ir::{BlockId, Exit, Expr, Type, VarId};
use crate::lower::builder::{Lowered, Lowerer};
use crate::lower::interpreted::Way;
use crate::syntax::ast::{self, Kind, Resume};
use std::collections::HashMap;

/// For each WHILE whose WEND can be reached while the loop is not running, a flag that says if it is.
pub type Flags = HashMap<usize, VarId>;

pub fn find_entered(lowerer: &mut Lowerer) {
    let (outline, paths) = (lowerer.outline.clone(), lowerer.interpreted.paths.clone());
    let mut edges = paths.filtered(|way| way != Way::Back);
    for (&head, &end) in
        paths.next_of.iter().filter(|(_, end)| matches!(outline.steps[**end].kind, Kind::Wend))
    {
        let own = std::mem::replace(&mut edges[head], vec![outline.steps[end].next]);
        if digraph::reachable(&edges, paths.roots.iter().copied())[end] {
            let flag = lowerer.hidden(&format!("loop_{}_runs", outline.steps[head].line.number), Type::Bool);
            lowerer.interpreted.microsoft.while_flags.insert(head, flag);
        }
        edges[head] = own;
    }
}

pub fn head(lowerer: &mut Lowerer, condition: &ast::Expr, body: BlockId) -> Lowered {
    let Some(&end) = lowerer.interpreted.paths.next_of.get(&lowerer.step) else {
        return lacks_partner(lowerer, "no WEND closes this loop", "while_without_wend");
    };
    let condition = lowerer.condition(condition)?;
    // The loop is running even if its first test fails.
    if let Some(&flag) = lowerer.interpreted.microsoft.while_flags.get(&lowerer.step)
        && lowerer.is_guarded()
    {
        lowerer.set(flag, Expr::bool(true));
    }
    test(lowerer, lowerer.step, condition, body, BlockId(lowerer.outline.steps[end].next));
    Ok(())
}

fn test(lowerer: &mut Lowerer, head: usize, mut condition: Expr, body: BlockId, done: BlockId) {
    if let Some(&flag) = lowerer.interpreted.microsoft.while_flags.get(&head) {
        lowerer.set(flag, condition);
        condition = lowerer.unit.read(flag);
    }
    lowerer.leave(Exit::branch(condition, body, done));
}

pub fn end(lowerer: &mut Lowerer, done: BlockId) {
    let Some((&head, _)) =
        lowerer.interpreted.paths.next_of.range(..lowerer.step).rfind(|(_, end)| **end == lowerer.step)
    else {
        _ = lacks_partner(lowerer, "no WHILE is open here", "wend_without_while");
        return;
    };
    if let Some(&flag) = lowerer.interpreted.microsoft.while_flags.get(&head) {
        lowerer.when(lowerer.unit.read(flag).inverted(), |lowerer| fail(lowerer, "wend_without_while"));
    }
    match own_test(lowerer, head) {
        Some(condition) => test(lowerer, head, condition, BlockId(lowerer.outline.steps[head].next), done),
        None => lowerer.leave(Exit::Goto(BlockId(head))),
    }
}

/// Every test but the first is made by WEND, so after an error in one RESUME NEXT leaves the loop.
/// Gives the WEND its own copy of the condition where that can show.
fn own_test(lowerer: &mut Lowerer, head: usize) -> Option<Expr> {
    let kind @ Kind::While(written) = lowerer.outline.steps[head].kind else { return None };
    let resumes_next = |(_, kind): (usize, &Kind)| matches!(kind, Kind::Resume(Resume::Next));
    if !lowerer.is_guarded() || !lowerer.outline.kinds().any(resumes_next) {
        return None;
    }
    // The names, the line and the faults are those of the WHILE, which has reported them.
    let (end, reported) = (std::mem::replace(&mut lowerer.step, head), lowerer.findings.diagnostics.len());
    let condition =
        lowerer.condition(written).unwrap_or_else(|_| lowerer.failure(Code::TypeMismatch, Type::Bool));
    let condition = Some(condition.on_line(lowerer.line())).filter(|test| test.any(&mut Expr::can_raise));
    if condition.is_some() {
        arrays::create_on_first_use(lowerer, kind);
    }
    lowerer.findings.diagnostics.truncate(reported);
    lowerer.step = end;
    lowerer.block = lowerer.next_block();
    condition
}

fn lacks_partner(lowerer: &mut Lowerer, message: &str, error: &'static str) -> Lowered {
    fail(lowerer, error);
    lowerer.fault(Code::FailsIfReached, &lowerer.current().span.clone(), message)
}
