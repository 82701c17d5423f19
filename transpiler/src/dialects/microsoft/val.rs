//! VAL, which is a double or a single according to the text that it reads, and arithmetic on it.
//!
//! Such a *loose* value counts as a single. Where more digits could show, [`as_written`] takes off
//! the conversion, which leaves the runtime's `Number`.

use super::grammar::Special;
use super::numbers::{double, double_type, is_double};
use super::rt::{self, number};
use crate::ir::{Expr, Op, Operator, RuntimeFn, Type, common};
use crate::lower::{Lowered, Lowerer};
use crate::syntax::Form;
use crate::syntax::ast::{self, BinaryOperator as Binary, ExprKind, UnaryOperator};

/// The operator on two plain numbers, and the method of a loose one.
fn operator(binary: Binary) -> Option<(Operator, RuntimeFn)> {
    match binary {
        Binary::Add => Some((Operator::Add, number::PLUS)),
        Binary::Subtract => Some((Operator::Subtract, number::MINUS)),
        Binary::Multiply => Some((Operator::Multiply, number::TIMES)),
        Binary::Divide => Some((Operator::Divide, number::OVER)),
        _ => None,
    }
}

/// The runtime's function for one whose result has its operand's type.
fn keeping_type(form: &Form) -> Option<RuntimeFn> {
    let usual = form.runtime_fn().filter(|function| [common::ABS, common::INT].contains(function));
    usual.or((form.which() == Some(Special::Fix)).then_some(rt::FIX))
}

/// Whether a VAL may decide the expression's type.
fn may_be_loose(expr: &ast::Expr) -> bool {
    match &expr.kind {
        ExprKind::Builtin(form, args) => {
            form.calls(rt::VAL) || (keeping_type(form).is_some() && may_be_loose(&args[0]))
        }
        ExprKind::Group(inner) | ExprKind::Unary(UnaryOperator::Plus | UnaryOperator::Minus, inner) => {
            may_be_loose(inner)
        }
        ExprKind::Binary(binary, left, right) => {
            operator(*binary).is_some() && (may_be_loose(left) || may_be_loose(right))
        }
        _ => false,
    }
}

pub fn is_loose(value: &Expr) -> bool {
    matches!(value.op, Op::Runtime(&rt::VAL | &number::SINGLE))
}

/// A loose value with the type that the run gives it. Any other stays as it is.
pub fn as_written(mut value: Expr) -> Expr {
    match value.op {
        Op::Runtime(&number::SINGLE) => value.args.remove(0),
        Op::Runtime(&rt::VAL) => rt::VAL_AS_WRITTEN.call(value.args),
        _ => value,
    }
}

/// A loose value with all the digits that it has.
pub fn as_double(lowerer: &Lowerer, value: Expr) -> Expr {
    let ty = Type::Number(double_type(lowerer));
    match value.op {
        Op::Runtime(&rt::VAL) => rt::VAL_DOUBLE.call_giving(value.args, ty),
        _ => number::double(as_written(value), ty),
    }
}

/// Makes a loose value of the runtime's `Number`.
fn loose(lowerer: &Lowerer, value: Expr) -> Expr {
    number::single(value, lowerer.number_type())
}

/// Lowers an operation that may have a loose operand.
pub fn expr(lowerer: &mut Lowerer, expr: &ast::Expr) -> Lowered<Option<Expr>> {
    Ok(Some(match &expr.kind {
        ExprKind::Unary(UnaryOperator::Minus, operand) if may_be_loose(operand) => {
            match lowerer.number(operand)? {
                value if is_loose(&value) => {
                    loose(lowerer, number::times(as_written(value), Expr::whole(-1)))
                }
                value => value.negate(),
            }
        }
        ExprKind::Builtin(form, args)
            if let Some(function) = keeping_type(form)
                && may_be_loose(&args[0]) =>
        {
            match lowerer.number(&args[0])? {
                value if is_loose(&value) => loose(
                    lowerer,
                    number::map(as_written(value), Expr::symbol(function.name, Type::Inferred)),
                ),
                value => lowerer.apply(form, vec![value]),
            }
        }
        // A single loses nothing as a double, so both types compare rightly as doubles.
        ExprKind::Binary(Binary::Compare(relation), left, right)
            if may_be_loose(left) || may_be_loose(right) =>
        {
            let [left, right] =
                [lowerer.number(left)?, lowerer.number(right)?].map(|side| double(lowerer, side));
            Expr::compare(*relation, left, right)
        }
        ExprKind::Binary(binary, left, right)
            if let Some(operator) = operator(*binary)
                && may_be_loose(expr) =>
        {
            let operands = [lowerer.number(left)?, lowerer.number(right)?];
            arithmetic(lowerer, operator, operands)
        }
        _ => return Ok(None),
    }))
}

fn arithmetic(lowerer: &Lowerer, (operator, method): (Operator, RuntimeFn), operands: [Expr; 2]) -> Expr {
    if operands.iter().any(|operand| is_double(&operand.ty)) {
        let [left, right] = operands.map(|operand| double(lowerer, operand));
        return Expr::arithmetic(operator, left, right);
    }

    let [left, right] = operands.map(as_written);
    let left = if left.ty == number::HANDLE { left } else { number::from(left) };
    loose(lowerer, method.call([left, right]))
}
