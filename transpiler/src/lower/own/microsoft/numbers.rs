//! Integers, singles and doubles: constants, conversions, and the operators on bits.
//!
//! An expression of type `Whole` always fits 16 bits here.

use super::val;
use crate::dialect::precisions;
use crate::ir::{BitOperator, Expr, Meaning, NumberType, Op, RuntimeFn, Type};
use crate::lower::builder::{Lowered, Lowerer};
use crate::syntax::ast::{self, BinaryOperator as Binary, ExprKind, Numeral, UnaryOperator};

const LEAST: f64 = i16::MIN as f64;
const GREATEST: f64 = i16::MAX as f64;
/// What FRE gives: the room of an empty GW-BASIC, as nothing here uses it up.
const FREE_BYTES: f64 = 60_300.0;

pub fn double_type(lowerer: &Lowerer) -> &'static NumberType {
    precisions(lowerer.number.exception_fails)[1]
}

pub fn is_double(ty: &Type) -> bool {
    ty.number().is_some_and(|number| number.rust == "f64")
}

pub fn expr(lowerer: &mut Lowerer, expr: &ast::Expr) -> Lowered<Option<Expr>> {
    Ok(Some(match &expr.kind {
        ExprKind::Number(numeral @ Numeral { sign: Some('&'), .. }) => {
            Expr::whole((numeral.value() as u16).cast_signed().into())
        }
        ExprKind::Number(numeral @ Numeral { sign: Some('%'), .. }) => {
            integer(lowerer.constant(numeral, lowerer.number, &expr.span)?)
        }
        ExprKind::Number(numeral @ Numeral { sign: Some('#'), .. }) => {
            lowerer.constant(numeral, double_type(lowerer), &expr.span)?
        }
        ExprKind::Builtin(form, args) if matches!(form.name, "ERL" | "LOF" | "LOC") => {
            let values = lowerer.operands(form.operands, args)?;
            lowerer.apply(form, values).convert(lowerer.number)
        }
        ExprKind::Builtin(form, args) if form.name == "FRE" => {
            lowerer.expr(&args[0])?;
            Expr::number(FREE_BYTES, lowerer.number)
        }
        ExprKind::Unary(UnaryOperator::Not, operand) => {
            let value = lowerer.expr(operand)?;
            if value.ty == Type::Bool {
                value.inverted()
            } else {
                complement(integer(lowerer.as_numeric(value, &operand.span)?))
            }
        }
        ExprKind::Binary(Binary::Power, base, exponent) => {
            let operands =
                [lowerer.numeric(base)?, lowerer.numeric(exponent)?].map(|operand| single(lowerer, operand));
            Expr::call(lowerer.rules.power, operands.into(), Type::Number(lowerer.number))
        }
        ExprKind::Binary(operator @ (Binary::WholeDivide | Binary::Modulo), left, right) => {
            let operands = [lowerer.numeric(left)?, lowerer.numeric(right)?].map(integer);
            division(lowerer, *operator == Binary::Modulo, operands)
        }
        ExprKind::Binary(
            operator @ (Binary::And | Binary::Or | Binary::Xor | Binary::Eqv | Binary::Imp),
            left,
            right,
        ) => logic(lowerer, *operator, left, right)?,
        _ => return val::expr(lowerer, expr),
    }))
}

fn complement(value: Expr) -> Expr {
    Expr::new(Op::Not, vec![value], Type::Integer)
}

/// Relations stay `bool`s as long as they meet nothing else.
fn logic(lowerer: &mut Lowerer, operator: Binary, left: &ast::Expr, right: &ast::Expr) -> Lowered<Expr> {
    let (first, second) = (lowerer.expr(left)?, lowerer.expr(right)?);
    if first.ty == Type::Bool && second.ty == Type::Bool && !matches!(operator, Binary::Xor | Binary::Eqv) {
        let first = if operator == Binary::Imp { first.inverted() } else { first };
        return Ok(Expr::new(
            Op::Logic { and: operator == Binary::And, lazy: false },
            vec![first, second],
            Type::Bool,
        ));
    }
    let first = integer(lowerer.as_numeric(first, &left.span)?);
    let second = integer(lowerer.as_numeric(second, &right.span)?);
    let bits = |operator, first| Expr::new(Op::Bitwise(operator), vec![first, second], Type::Integer);
    Ok(match operator {
        Binary::And => bits(BitOperator::And, first),
        Binary::Or => bits(BitOperator::Or, first),
        Binary::Xor => bits(BitOperator::Xor, first),
        Binary::Eqv => complement(bits(BitOperator::Xor, first)),
        _ => bits(BitOperator::Or, complement(first)),
    })
}

/// Dividing by zero goes on with the largest single, so only then can the result be no integer.
fn division(lowerer: &Lowerer, gives_remainder: bool, operands: [Expr; 2]) -> Expr {
    let (runtime_fn, ty) = match (operands[1].constant().filter(|&divisor| divisor > 0.0), gives_remainder) {
        (Some(divisor), true) => {
            (RuntimeFn::operator("%").between(1.0 - divisor, divisor - 1.0), Type::Integer)
        }
        (Some(divisor), false) => (
            RuntimeFn::operator("/").between((LEAST / divisor).floor(), (GREATEST / divisor).ceil()),
            Type::Integer,
        ),
        (None, true) => (RuntimeFn::function("remainder").warns_or_fails(), Type::Number(lowerer.number)),
        (None, false) => (RuntimeFn::function("divide").warns_or_fails(), Type::Number(lowerer.number)),
    };
    Expr::call(runtime_fn, operands.into(), ty)
}

fn integer(value: Expr) -> Expr {
    match value.constant().map(f64::round) {
        _ if value.ty == Type::Integer => value,
        Some(whole @ LEAST..=GREATEST) => Expr::whole(whole as i64),
        _ => {
            let round =
                RuntimeFn::function("cint").fails().takes_whole().means(Meaning::RoundsInto(LEAST, GREATEST));
            Expr::call(round, vec![value], Type::Integer)
        }
    }
}

pub fn single(lowerer: &Lowerer, value: Expr) -> Expr {
    match value.constant() {
        _ if !is_double(&value.ty) => value.convert(lowerer.number),
        Some(constant) if constant.abs() < 1e38 => Expr::number((constant as f32).into(), lowerer.number),
        _ => Expr::call(
            RuntimeFn::function("csng").warns_or_fails(),
            vec![value],
            Type::Number(lowerer.number),
        ),
    }
}

pub fn double(lowerer: &Lowerer, value: Expr) -> Expr {
    let number = double_type(lowerer);
    match value.constant() {
        Some(constant) if !is_double(&value.ty) => Expr::number(constant, number),
        _ if val::is_loose(&value) => val::as_double(lowerer, value),
        _ => value.convert(number),
    }
}

pub fn converted(lowerer: &Lowerer, value: Expr, ty: &Type) -> Expr {
    match ty {
        Type::Integer => integer(value),
        _ if is_double(ty) => double(lowerer, value),
        _ => single(lowerer, value),
    }
}

/// The functions whose work depends on their operand's type.
pub fn function(lowerer: &Lowerer, name: &str, operand: Expr) -> Expr {
    let call = |runtime_fn, operand, ty| Expr::call(runtime_fn, vec![operand], ty);
    match name {
        "CINT" => integer(operand),
        "CSNG" if val::is_loose(&operand) => single(lowerer, double(lowerer, operand)),
        "CSNG" => single(lowerer, operand),
        "CDBL" => double(lowerer, operand),
        "FIX" => {
            call(RuntimeFn::function("fix").generic().means(Meaning::Truncate), operand.clone(), operand.ty)
        }
        "STR$" if is_double(&operand.ty) => call(RuntimeFn::function("str_of_double"), operand, Type::Text),
        "STR$" => call(RuntimeFn::function("str_of").takes_whole(), val::as_written(operand), Type::Text),
        "MKS$" => call(RuntimeFn::function("mks"), single(lowerer, operand), Type::Text),
        "MKD$" => call(RuntimeFn::function("mkd"), double(lowerer, operand), Type::Text),
        "CVD" => call(RuntimeFn::function("cvd").fails(), operand, Type::Number(double_type(lowerer))),
        // The operand of these two is only there for the syntax.
        _ => {
            let column = RuntimeFn::function(if name == "POS" { "pos" } else { "lpos" });
            Expr::call(column.effect().between(0.0, 256.0), Vec::new(), Type::Integer)
        }
    }
}

/// The seed is made from the operand's bytes, so `5` and `5.0` differ.
pub fn randomize(lowerer: &mut Lowerer, seed: &ast::Expr) -> Lowered {
    if let ExprKind::Group(inner) = &seed.kind {
        return randomize(lowerer, inner);
    }
    if matches!(&seed.kind, ExprKind::Builtin(form, _) if form.name == "TIMER") {
        lowerer.run(RuntimeFn::action("randomize_timer").needs(&["clock"]), Vec::new());
        return Ok(());
    }
    if let ExprKind::Builtin(form, args) = &seed.kind
        && form.name == "VAL"
    {
        return lowerer.command(RuntimeFn::action("randomize_val"), "s", args);
    }
    let is_bare_digits =
        lowerer.file.text.as_str()[seed.span.clone()].trim().bytes().all(|byte| byte.is_ascii_digit());
    let (runtime_fn, seed) = match lowerer.numeric(seed)? {
        seed if seed.ty == Type::Integer || (is_bare_digits && seed.range.high <= GREATEST) => {
            ("randomize_integer", integer(seed))
        }
        seed if is_double(&seed.ty) => ("randomize_double", seed),
        seed => ("randomize", seed),
    };
    lowerer.run(RuntimeFn::function(runtime_fn).effect(), vec![seed]);
    Ok(())
}
