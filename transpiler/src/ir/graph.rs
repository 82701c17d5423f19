//! Basic blocks and the ways out of them.

use super::{Access, BlockId, Expr, RoutineId, VarId};
use crate::digraph::Edges;
use arcstr::ArcStr;
use smallvec::smallvec;
use std::collections::HashMap;
use thin_vec::ThinVec;

#[derive(Debug, Clone)]
pub struct Block {
    pub statements: Vec<Expr>,
    pub exit: Exit,
    /// The BASIC line on which it begins.
    pub line: u32,
    /// Its statement's place in the source, which the Rust follows where it can.
    pub order: u32,
    /// The BASIC text, to be kept as a comment if the block can never run.
    pub source: Option<ArcStr>,
}

/// Most blocks of a large program end in a `Goto`, so the larger ways out are boxed.
#[derive(Debug, Clone)]
pub enum Exit {
    Goto(BlockId),
    Branch {
        condition: Box<Expr>,
        yes: BlockId,
        no: BlockId,
    },
    Switch(Box<Switch>),
    /// `flow` turns each of these into a `Call`, or into jumps.
    Gosub {
        target: BlockId,
        next: BlockId,
        line: u32,
    },
    Call(Box<Call>),
    /// RETURN, on this line.
    Return(u32),
    /// The end of a function, with its result, or of the unit's body.
    Finish(Option<Box<Expr>>),
    /// END or STOP.
    End,
    /// A call that never succeeds.
    Fail(Box<Expr>),
    /// Abandons the pending GOSUBs, on `line`, for the block of the body that `code` stands for.
    Escape {
        code: u32,
        line: u32,
    },
    /// The head of a loop that an `Op::Count` began.
    Counted {
        counter: VarId,
        body: BlockId,
        done: BlockId,
    },
}

#[derive(Debug, Clone)]
pub struct Switch {
    pub selector: Expr,
    pub cases: Vec<(i64, BlockId)>,
    pub default: BlockId,
    pub kind: SwitchKind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SwitchKind {
    /// The program asks for it, as with ON.
    Written,
    /// On a state variable, because structured code cannot express the jumps.
    Dispatch,
    /// On the way that a section left. The values are places in its `outcomes`.
    Outcome,
}

#[derive(Debug, Clone)]
pub struct Call {
    pub routine: RoutineId,
    pub args: ThinVec<Expr>,
    /// The variable that takes the routine's result.
    pub result: Option<VarId>,
    pub next: BlockId,
    /// In the body: where each [`Exit::Escape`] that the routine can reach leads.
    pub escapes: Vec<(u32, BlockId)>,
    pub line: u32,
}

impl Exit {
    pub fn branch(condition: Expr, yes: BlockId, no: BlockId) -> Self {
        match condition.op {
            super::Op::Bool(holds) => Self::Goto(if holds { yes } else { no }),
            _ => Self::Branch { condition: Box::new(condition), yes, no },
        }
    }

    pub fn switch(switch: Switch) -> Self {
        Self::Switch(Box::new(switch))
    }

    pub fn finish(result: Expr) -> Self {
        Self::Finish(Some(Box::new(result)))
    }

    pub fn fail(call: Expr) -> Self {
        Self::Fail(Box::new(call))
    }

    pub fn call(routine: RoutineId, next: BlockId, line: u32) -> Self {
        Self::Call(Box::new(Call {
            routine,
            args: ThinVec::new(),
            result: None,
            next,
            escapes: Vec::new(),
            line,
        }))
    }

    /// The blocks that can come next at the same depth of GOSUBs.
    pub fn successors(&self) -> Edges<BlockId> {
        match self {
            Self::Goto(next) | Self::Gosub { next, .. } => smallvec![*next],
            Self::Branch { yes: a, no: b, .. } | Self::Counted { body: a, done: b, .. } => smallvec![*a, *b],
            Self::Switch(switch) => switch.cases.iter().map(|case| case.1).chain([switch.default]).collect(),
            Self::Call(call) => call.escapes.iter().map(|escape| escape.1).chain([call.next]).collect(),
            Self::Return(_) | Self::Finish(_) | Self::End | Self::Fail(_) | Self::Escape { .. } => {
                Edges::new()
            }
        }
    }

    /// The successors, and a GOSUB's target.
    pub fn targets(&self) -> Edges<BlockId> {
        let called = if let Self::Gosub { target, .. } = self { Some(*target) } else { None };
        self.successors().into_iter().chain(called).collect()
    }

    /// Replaces each of [`Exit::successors`].
    pub fn redirect(&mut self, mut to: impl FnMut(BlockId) -> BlockId) {
        let mut change = |block: &mut BlockId| *block = to(*block);
        match self {
            Self::Goto(next) | Self::Gosub { next, .. } => change(next),
            Self::Branch { yes: a, no: b, .. } | Self::Counted { body: a, done: b, .. } => {
                change(a);
                change(b);
            }
            Self::Switch(switch) => {
                for (_, target) in &mut switch.cases {
                    change(target);
                }
                change(&mut switch.default);
            }
            Self::Call(call) => {
                for (_, target) in &mut call.escapes {
                    change(target);
                }
                change(&mut call.next);
            }
            Self::Return(_) | Self::Finish(_) | Self::End | Self::Fail(_) | Self::Escape { .. } => {}
        }
    }

    pub fn operands(&self) -> &[Expr] {
        match self {
            Self::Branch { condition: operand, .. } | Self::Finish(Some(operand)) | Self::Fail(operand) => {
                std::slice::from_ref(operand)
            }
            Self::Switch(switch) => std::slice::from_ref(&switch.selector),
            Self::Call(call) => &call.args,
            _ => &[],
        }
    }

    pub fn operands_mut(&mut self) -> &mut [Expr] {
        match self {
            Self::Branch { condition: operand, .. } | Self::Finish(Some(operand)) | Self::Fail(operand) => {
                std::slice::from_mut(operand)
            }
            Self::Switch(switch) => std::slice::from_mut(&mut switch.selector),
            Self::Call(call) => &mut call.args,
            _ => &mut [],
        }
    }
}

impl Block {
    /// The statements, and then the operands of the exit.
    pub fn exprs(&self) -> impl Iterator<Item = &Expr> {
        self.statements.iter().chain(self.exit.operands())
    }

    pub fn exprs_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        self.statements.iter_mut().chain(self.exit.operands_mut())
    }

    /// Visits each mention of a variable, in the order of evaluation.
    pub fn accesses(&self, visit: &mut impl FnMut(VarId, Access)) {
        for expr in self.exprs() {
            expr.accesses(visit);
        }
        match &self.exit {
            Exit::Counted { counter, .. } => visit(*counter, Access::Read),
            Exit::Call(call) if let Some(result) = call.result => visit(result, Access::Write),
            _ => {}
        }
    }

    /// Replaces the variables that `new_names` has.
    pub fn rename(&mut self, new_names: &HashMap<VarId, VarId>) {
        let mut change = |variable: &mut VarId| *variable = *new_names.get(variable).unwrap_or(variable);
        for expr in self.exprs_mut() {
            expr.accesses_mut(&mut change);
        }
        if let Exit::Call(call) = &mut self.exit
            && let Some(result) = &mut call.result
        {
            change(result);
        }
    }

    /// How many statements a copy of it would add.
    pub fn weight(&self) -> usize {
        let statements = self.statements.iter().filter(|statement| !statement.is_comment()).count();
        statements + usize::from(!matches!(self.exit, Exit::Goto(_)))
    }

    /// Empties a block that nothing leads to any more.
    pub fn discard(&mut self) {
        self.statements = Vec::new();
        self.source = None;
        self.exit = Exit::End;
    }
}
