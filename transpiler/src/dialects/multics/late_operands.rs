//! Multics reads a plain variable or element only when its operator runs.
//!
//! So in `t + fna(1)` it sees what `fna` has done to `t`, and in `t * 1 + fna(1)` it does not. The
//! graph evaluates from left to right. Where that would show, the call moves into a temporary
//! ahead of the statement, and with it all that must come before it.

use crate::ir::{Access, Expr, Op, Scope, Type, Unit, VarId, common};
use crate::lower::{Lowerer, StepId};
use crate::syntax::fitted;
use std::collections::HashSet;

pub fn read_after_calls(lowerer: &mut Lowerer) {
    let mut mover = Mover { changing: changed_by_functions(lowerer), unit: &mut lowerer.unit };
    for block in mover.unit.block_ids() {
        let mut statements = Vec::new();
        for mut statement in std::mem::take(&mut mover.unit[block].statements) {
            mover.move_calls(&mut statement, &mut statements);
            flatten_joins(&mut statement);
            statements.push(statement);
        }

        let mut exit = mover.unit[block].exit.clone();
        for operand in exit.operands_mut() {
            mover.move_calls(operand, &mut statements);
            flatten_joins(operand);
        }
        (mover.unit[block].statements, mover.unit[block].exit) = (fitted(statements), exit);
    }
}

fn changed_by_functions(lowerer: &Lowerer) -> HashSet<VarId> {
    let unit = &lowerer.unit;
    let is_in_function =
        |step: StepId| lowerer.outline.steps.get(step).is_some_and(|it| it.function.is_some());
    let mut changing = HashSet::new();
    for block in unit.blocks.iter().filter(|block| is_in_function(StepId::of(block))) {
        block.accesses(&mut |variable, access| {
            if access != Access::Read && unit[variable].scope == Scope::Unit {
                changing.insert(variable);
            }
        });
    }

    // A parameter may be an alias of another, or a variable of a passed function's owner.
    if !lowerer.functions.passed.is_empty() || unit.parameters.iter().any(|it| changing.contains(it)) {
        changing.extend(&unit.parameters);
    }
    changing
}

struct Mover<'a> {
    unit: &'a mut Unit,
    changing: HashSet<VarId>,
}

impl Mover<'_> {
    fn move_calls(&mut self, expr: &mut Expr, before: &mut Vec<Expr>) {
        if matches!(expr.op, Op::Closure(_)) {
            return;
        }
        let overtaking = self.overtaking_call(expr);
        let deeper =
            expr.args.iter().rposition(|operand| operand.any(&mut |it| self.overtaking_call(it).is_some()));
        let Some(last) = overtaking.max(deeper) else { return };

        let (is_operator, is_assignment) = (is_operator(expr), expr.op == Op::Assign);
        for (index, operand) in expr.args.iter_mut().enumerate().take(last + 1) {
            if index == last && overtaking != Some(last) {
                self.move_calls(operand, before);
            } else if index < last && (is_assignment || is_operator && plain(operand).is_some()) {
                self.locate(operand, before);
            } else {
                self.evaluate(operand, before);
            }
        }
    }

    /// The last operand that calls a function which may change a plain operand to its left.
    fn overtaking_call(&self, expr: &Expr) -> Option<usize> {
        if !is_operator(expr) {
            return None;
        }
        let may_change = |operand: &Expr| plain(operand).is_some_and(|it| self.changing.contains(&it));
        let first_plain = expr.args.iter().position(may_change)?;
        expr.args.iter().rposition(calls_function).filter(|&call| call > first_plain)
    }

    /// Settles which element is meant, and checks its subscripts, but leaves it to be read later.
    fn locate(&mut self, operand: &mut Expr, before: &mut Vec<Expr>) {
        if makes_whole(operand) {
            return self.locate(&mut operand.args[0], before);
        }
        if matches!(operand.op, Op::Element { .. }) {
            let calls_again = operand.args.iter().rposition(calls_function).unwrap_or(0);
            let (earlier, later) = operand.args.split_at_mut(calls_again);
            earlier.iter_mut().for_each(|subscript| match plain(subscript) {
                Some(_) => self.locate(subscript, before),
                None => self.evaluate(subscript, before),
            });
            later.iter_mut().chain(earlier).for_each(|subscript| self.evaluate(subscript, before));
            self.evaluate(&mut operand.clone(), before);
        }
    }

    fn evaluate(&mut self, operand: &mut Expr, before: &mut Vec<Expr>) {
        let is_whole_thing =
            operand.variable().is_some() && !operand.ty.is_numeric() && operand.ty != Type::Text;
        let is_settled = operand.variable().is_some_and(|it| self.unit[it].scope == Scope::Temporary);
        if operand.is_constant() || operand.op == Op::Mutable || is_whole_thing || is_settled {
            return;
        }
        if operand.op == Op::List {
            return operand.args.iter_mut().for_each(|item| self.evaluate(item, before));
        }

        self.move_calls(operand, before);
        flatten_joins(operand);
        let name = if matches!(operand.ty, Type::Handle(_) | Type::Inferred) { "printer" } else { "value" };
        let temporary = self.unit.add_hidden(name, operand.ty.clone(), Scope::Temporary);
        let read = self.unit.read(temporary).in_range(*operand.range).on_line(operand.line);
        let value = std::mem::replace(operand, read);
        before.push(self.unit.assign(temporary, value).on_line(operand.line));
    }
}

/// An operation of an expression, as opposed to a statement or an item of `print`.
fn is_operator(expr: &Expr) -> bool {
    match expr.op {
        Op::Runtime(runtime_fn) => !runtime_fn.is_method && expr.ty != Type::Unit,
        Op::Arithmetic { .. } | Op::Compare(_) | Op::Join | Op::List | Op::Element { .. } => true,
        Op::Function(_) | Op::Passed(_) => true,
        _ => false,
    }
}

/// The variable or array, if the operand is just a variable or an element. A position is cut to a
/// whole number by its operator.
fn plain(operand: &Expr) -> Option<VarId> {
    match operand.op {
        _ if makes_whole(operand) => plain(&operand.args[0]),
        _ => operand.root().filter(|_| operand.ty.is_numeric() || operand.ty == Type::Text),
    }
}

fn makes_whole(expr: &Expr) -> bool {
    matches!(expr.op, Op::Runtime(&common::TRUNC | &common::FLOOR))
}

fn calls_function(expr: &Expr) -> bool {
    expr.any(&mut |part| matches!(part.op, Op::Function(_) | Op::Passed(_)))
}

/// Makes one join of `a$ & b$ & c$`, whose grouping no longer matters.
fn flatten_joins(expr: &mut Expr) {
    expr.args.iter_mut().for_each(flatten_joins);
    if expr.op == Op::Join {
        expr.args = std::mem::take(&mut expr.args).into_iter().flat_map(Expr::joined_parts).collect();
    }
}
