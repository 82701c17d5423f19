//! WHILE and WEND.

use super::fail;
use crate::diagnostic::Code;
use crate::digraph;
use crate::ir::{BlockId, Exit, Type, VarId};
use crate::lower::builder::{Lowered, Lowerer};
use crate::lower::interpreted::Way;
use crate::syntax::ast::{self, Kind};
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
    let mut condition = lowerer.condition(condition)?;
    if let Some(&flag) = lowerer.interpreted.microsoft.while_flags.get(&lowerer.step) {
        lowerer.set(flag, condition);
        condition = lowerer.unit.read(flag);
    }
    lowerer.leave(Exit::branch(condition, body, BlockId(lowerer.outline.steps[end].next)));
    Ok(())
}

pub fn end(lowerer: &mut Lowerer) {
    let Some((&head, _)) =
        lowerer.interpreted.paths.next_of.range(..lowerer.step).rfind(|(_, end)| **end == lowerer.step)
    else {
        _ = lacks_partner(lowerer, "no WHILE is open here", "wend_without_while");
        return;
    };
    if let Some(&flag) = lowerer.interpreted.microsoft.while_flags.get(&head) {
        lowerer.when(lowerer.unit.read(flag).inverted(), |lowerer| fail(lowerer, "wend_without_while"));
    }
    lowerer.leave(Exit::Goto(BlockId(head)));
}

fn lacks_partner(lowerer: &mut Lowerer, message: &str, error: &'static str) -> Lowered {
    fail(lowerer, error);
    lowerer.fault(Code::FailsIfReached, &lowerer.current().span.clone(), message)
}
