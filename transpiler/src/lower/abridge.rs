//! Drops the expressions that only the Rust would need, where only diagnostics are wanted.
//!
//! Expressions are most of a graph's memory. What follows a step, up to the end of `flow`, asks of most
//! statements only that they are there and are no comments, so an [`Op::Omitted`] takes their place.
//! These stay, as they can change the shape of the graph:
//!
//! | what | why |
//! | --- | --- |
//! | A call of a DEF or SUB | It keeps the routine alive, and a dialect may move it into a statement of its own. |
//! | The inside of a DEF, and a mention of a SUB's parameter | What they assign decides such moves, and what `aliases` copies. |
//! | An inert condition | It goes if both its ways lead to one block. |

use super::builder::Lowerer;
use super::outline::StepId;
use crate::ir::{BlockId, Expr, Op, Type, VarId};
use crate::syntax::ast::Kind;

/// How much of each unit is wanted.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Detail {
    #[default]
    Full,
    /// Enough for the findings and for `flow`, but for no later stage.
    Abridged,
}

impl Lowerer<'_> {
    /// Abridges a block of the step that has just been lowered.
    pub(super) fn abridge(&mut self, block: BlockId) {
        let step = self.current();
        let is_in_def = step.function.is_some() || matches!(step.kind, Kind::Def { .. });
        // A NEXT can make blocks for a FOR that is yet to be guarded.
        if is_in_def || StepId::of(&self.unit[block]) > self.step {
            return;
        }

        let (block, parameters) = (&mut self.unit.blocks[block.index()], &self.unit.parameters);
        for statement in block.statements.iter_mut().filter(|statement| !statement.is_comment()) {
            omit(statement, parameters);
        }
        for operand in block.exit.operands_mut().iter_mut().filter(|operand| !operand.is_inert()) {
            omit(operand, parameters);
        }
    }
}

fn omit(expr: &mut Expr, parameters: &[VarId]) {
    let mut matters = |part: &Expr| {
        matches!(part.op, Op::Function(_) | Op::Passed(_) | Op::Sub(_))
            || part.root().is_some_and(|variable| parameters.contains(&variable))
    };
    if expr.op == Op::Attempt {
        // The copy of a handler takes the statements out again, so their number stays.
        let statements = &mut expr.args[0].args;
        statements.iter_mut().for_each(|statement| omit(statement, parameters));
        if statements.iter().all(|statement| statement.op == Op::Omitted) {
            *expr = Expr::leaf(Op::OmittedAttempt(statements.len()), Type::Bool).on_line(expr.line);
        }
    } else if !expr.any(&mut matters) {
        *expr = Expr::leaf(Op::Omitted, expr.ty.clone()).on_line(expr.line);
    }
}
