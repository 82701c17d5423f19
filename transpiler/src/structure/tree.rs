//! Structured code.

use crate::ir::{Access, Call, Expr, Op, VarId};
use std::collections::HashMap;

pub type Body = Vec<Node>;

/// Names a loop or a labelled block.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Label {
    pub block: usize,
    pub of_loop: bool,
    /// Where the loop begins, or where leaving the block leads.
    pub line: u32,
}

#[derive(Debug, Clone)]
pub enum Node {
    Do(Expr),
    /// A GOSUB. Each arm handles one of its escapes.
    Call {
        call: Call,
        escapes: Vec<Arm>,
    },
    If {
        condition: Expr,
        then: Body,
        otherwise: Body,
    },
    /// The last arm is the default.
    Match {
        selector: Expr,
        arms: Vec<Arm>,
    },
    Loop {
        label: Label,
        kind: LoopKind,
        body: Body,
    },
    Block {
        label: Label,
        body: Body,
    },
    Jump(Jump),
    /// Leaves a function with its result.
    Return(Expr),
    /// A call that never succeeds.
    Fail(Expr),
    /// Declares a variable. `value` is an assignment to it, or branches that end in [`Node::Value`].
    Let {
        variable: VarId,
        mutable: bool,
        value: Option<Box<Node>>,
    },
    Value(Expr),
}

#[derive(Debug, Clone)]
pub struct Arm {
    pub values: Vec<i64>,
    pub body: Body,
}

#[derive(Debug, Clone)]
pub enum LoopKind {
    Forever,
    While(Expr),
    /// The variable, and its `Op::Count`.
    For(VarId, Expr),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Jump {
    Break(Label),
    Continue(Label),
    /// Leaves a function that has no result.
    Return,
    /// END or STOP outside the body.
    End,
    Escape {
        code: u32,
        line: u32,
    },
}

impl Node {
    pub fn bodies(&self) -> Vec<&Body> {
        match self {
            Self::If { then, otherwise, .. } => vec![then, otherwise],
            Self::Match { arms, .. } | Self::Call { escapes: arms, .. } => {
                arms.iter().map(|arm| &arm.body).collect()
            }
            Self::Loop { body, .. } | Self::Block { body, .. } => vec![body],
            Self::Let { value: Some(value), .. } => value.bodies(),
            _ => Vec::new(),
        }
    }

    pub fn bodies_mut(&mut self) -> Vec<&mut Body> {
        match self {
            Self::If { then, otherwise, .. } => vec![then, otherwise],
            Self::Match { arms, .. } | Self::Call { escapes: arms, .. } => {
                arms.iter_mut().map(|arm| &mut arm.body).collect()
            }
            Self::Loop { body, .. } | Self::Block { body, .. } => vec![body],
            Self::Let { value: Some(value), .. } => value.bodies_mut(),
            _ => Vec::new(),
        }
    }

    /// The expressions of this node itself, not of those inside it.
    pub fn exprs(&self) -> &[Expr] {
        match self {
            Self::Do(expr)
            | Self::If { condition: expr, .. }
            | Self::Match { selector: expr, .. }
            | Self::Loop { kind: LoopKind::While(expr) | LoopKind::For(_, expr), .. }
            | Self::Return(expr)
            | Self::Fail(expr)
            | Self::Value(expr) => std::slice::from_ref(expr),
            Self::Call { call, .. } => &call.args,
            Self::Let { value: Some(value), .. } => value.exprs(),
            _ => &[],
        }
    }

    /// Visits each mention of a variable in this node itself, in the order of evaluation.
    pub fn accesses(&self, visit: &mut impl FnMut(VarId, Access)) {
        for expr in self.exprs() {
            expr.accesses(visit);
        }
        let valued = if let Self::Let { value: Some(value), .. } = self { value } else { self };
        if let Self::Call { call: Call { result: Some(result), .. }, .. } = valued {
            visit(*result, Access::Write);
        }
    }

    /// Replaces variables, in the nodes inside too. Nothing may be declared yet.
    pub fn rename(&mut self, names: &HashMap<VarId, VarId>) {
        let mut change = |variable: &mut VarId| *variable = *names.get(variable).unwrap_or(variable);
        match self {
            Self::Do(expr)
            | Self::If { condition: expr, .. }
            | Self::Match { selector: expr, .. }
            | Self::Loop { kind: LoopKind::While(expr) | LoopKind::For(_, expr), .. }
            | Self::Return(expr)
            | Self::Fail(expr) => expr.accesses_mut(&mut change),
            Self::Call { call, .. } => {
                for argument in &mut call.args {
                    argument.accesses_mut(&mut change);
                }
                if let Some(result) = &mut call.result {
                    change(result);
                }
            }
            _ => {}
        }

        for inner in self.bodies_mut().into_iter().flatten() {
            inner.rename(names);
        }
    }

    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        for inner in self.bodies().into_iter().flatten() {
            inner.walk(visit);
        }
    }

    pub fn any(&self, test: &mut impl FnMut(&Self) -> bool) -> bool {
        test(self) || self.bodies().into_iter().flatten().any(|inner| inner.any(test))
    }

    pub fn mentions(&self, variable: VarId) -> bool {
        self.count_accesses(variable, |_| true) > 0
    }

    pub fn count_changes(&self, variable: VarId) -> usize {
        self.count_accesses(variable, |access| access != Access::Read)
    }

    /// In the nodes inside too.
    pub fn count_accesses(&self, variable: VarId, wanted: impl Fn(Access) -> bool) -> usize {
        let mut count = 0;
        self.walk(&mut |inner| {
            inner.accesses(&mut |used, access| count += usize::from(used == variable && wanted(access)))
        });
        count
    }

    /// Whether the test holds for some part of an expression, here or in a node inside.
    pub fn any_expr(&self, test: &mut impl FnMut(&Expr) -> bool) -> bool {
        self.any(&mut |node| node.exprs().iter().any(|expr| expr.any(test)))
    }

    /// Whether it, or a node inside, does more than compute: it prints, reads or the like.
    pub fn has_side_effects(&self) -> bool {
        self.any_expr(&mut |part| {
            matches!(part.op, Op::Runtime(runtime_fn) if runtime_fn.has_effect && runtime_fn.can_fail())
        })
    }

    pub fn is_jump(&self, jump: Jump) -> bool {
        matches!(self, Self::Jump(found) if *found == jump)
    }

    pub fn has_jump(&self, jump: Jump) -> bool {
        self.any(&mut |node| node.is_jump(jump))
    }

    pub fn count_jumps(&self, jump: Jump) -> usize {
        let mut count = 0;
        self.walk(&mut |node| count += usize::from(node.is_jump(jump)));
        count
    }

    pub fn is_comment(&self) -> bool {
        matches!(self, Self::Do(expr) if expr.is_comment())
    }

    /// Whether control never goes on to the next node.
    pub fn diverges(&self) -> bool {
        let ends = |body: &&Body| body.last().is_some_and(Self::diverges);
        match self {
            Self::Jump(_) | Self::Return(_) | Self::Fail(_) => true,
            Self::If { .. } | Self::Match { .. } => self.bodies().iter().all(ends),
            Self::Loop { label, kind: LoopKind::Forever, .. } => !self.has_jump(Jump::Break(*label)),
            Self::Block { label, body } => ends(&body) && !self.has_jump(Jump::Break(*label)),
            _ => false,
        }
    }

    /// The GOSUB that this node itself makes.
    pub fn gosub(&self) -> Option<&Call> {
        match self {
            Self::Call { call, .. } => Some(call),
            Self::Let { value: Some(value), .. } => value.gosub(),
            _ => None,
        }
    }

    /// The variable that this node assigns as a whole.
    pub fn assigned(&self) -> Option<VarId> {
        match self {
            Self::Do(statement) => statement.assignment().map(|(variable, _)| variable),
            Self::Call { call, .. } => call.result,
            _ => None,
        }
    }
}
