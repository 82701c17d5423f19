//! VAL, which is a double or a single according to the text that it reads, and arithmetic on it.
//!
//! Such a *loose* value counts as a single. Where more digits could show, [`as_written`] takes off
//! the conversion, which leaves the runtime's `Number`.

use super::numbers::{double, double_type, is_double};
use crate::ir::{Expr, Op, Operator, RuntimeFn, Type};
use crate::lower::builder::{Lowered, Lowerer};
use crate::syntax::ast::{self, BinaryOperator as Binary, ExprKind, UnaryOperator};

const NUMBER: Type = Type::Handle("_");
const TO_SINGLE: RuntimeFn = RuntimeFn::method("single").warns_or_fails();

fn operator(binary: Binary) -> Option<(Operator, &'static str)> {
    match binary {
        Binary::Add => Some((Operator::Add, "plus")),
        Binary::Subtract => Some((Operator::Subtract, "minus")),
        Binary::Multiply => Some((Operator::Multiply, "times")),
        Binary::Divide => Some((Operator::Divide, "over")),
        _ => None,
    }
}

/// The runtime's function for one whose result has its operand's type.
fn keeping_type(name: &str) -> Option<&'static str> {
    ["abs", "fix", "int"].into_iter().find(|function| function.eq_ignore_ascii_case(name))
}

/// Whether a VAL may decide the expression's type.
fn may_be_loose(expr: &ast::Expr) -> bool {
    match &expr.kind {
        ExprKind::Builtin(form, args) => {
            form.name == "VAL" || (keeping_type(form.name).is_some() && may_be_loose(&args[0]))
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
    matches!(value.op, Op::Runtime(runtime_fn) if runtime_fn.name == "val" || runtime_fn == TO_SINGLE)
}

/// A loose value with the type that the run gives it. Any other stays as it is.
pub fn as_written(mut value: Expr) -> Expr {
    match value.op {
        Op::Runtime(TO_SINGLE) => value.args.remove(0),
        Op::Runtime(runtime_fn) if is_loose(&value) => {
            Expr::call(RuntimeFn { name: "val_as_written", ..runtime_fn }, value.args, NUMBER)
        }
        _ => value,
    }
}

/// A loose value with all the digits that it has.
pub fn as_double(lowerer: &Lowerer, value: Expr) -> Expr {
    let ty = Type::Number(double_type(lowerer));
    match value.op {
        Op::Runtime(runtime_fn) if runtime_fn != TO_SINGLE => {
            Expr::call(RuntimeFn { name: "val_double", ..runtime_fn }, value.args, ty)
        }
        _ => Expr::call(RuntimeFn::method("double"), vec![as_written(value)], ty),
    }
}

fn loose(lowerer: &Lowerer, method: RuntimeFn, args: Vec<Expr>) -> Expr {
    Expr::call(TO_SINGLE, vec![Expr::call(method, args, NUMBER)], Type::Number(lowerer.number))
}

/// Lowers an operation that may have a loose operand.
pub fn expr(lowerer: &mut Lowerer, expr: &ast::Expr) -> Lowered<Option<Expr>> {
    Ok(Some(match &expr.kind {
        ExprKind::Unary(UnaryOperator::Minus, operand) if may_be_loose(operand) => {
            match lowerer.number(operand)? {
                value if is_loose(&value) => loose(
                    lowerer,
                    RuntimeFn::method("times").warns_or_fails(),
                    vec![as_written(value), Expr::whole(-1)],
                ),
                value => value.negate(),
            }
        }
        ExprKind::Builtin(form, args)
            if let Some(function) = keeping_type(form.name)
                && may_be_loose(&args[0]) =>
        {
            match lowerer.number(&args[0])? {
                value if is_loose(&value) => {
                    loose(lowerer, RuntimeFn::method("map"), vec![as_written(value), Expr::symbol(function)])
                }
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

fn arithmetic(lowerer: &Lowerer, (operator, method): (Operator, &'static str), operands: [Expr; 2]) -> Expr {
    if operands.iter().any(|operand| is_double(&operand.ty)) {
        let [left, right] = operands.map(|operand| double(lowerer, operand));
        return Expr::arithmetic(operator, left, right);
    }
    let [left, right] = operands.map(as_written);
    let left = if left.ty == NUMBER {
        left
    } else {
        Expr::call(RuntimeFn::function("Number::from"), vec![left], NUMBER)
    };
    loose(lowerer, RuntimeFn::method(method).warns_or_fails().takes_whole(), vec![left, right])
}
