//! Integers, singles and doubles: constants, conversions, and the operators on bits.
//!
//! An expression of type `Integer` always fits 16 bits here.

use super::arithmetic::{Floats, IEEE};
use super::grammar::Special;
use super::{rt, val};
use crate::ir::{BitOperator, Expr, Meaning, NumberType, Op, Type, common, rust};
use crate::lower::{Lowered, Lowerer};
use crate::syntax::ast::{self, BinaryOperator as Binary, ExprKind, Numeral, UnaryOperator};

crate::ir::import_runtime!("microsoft-original" as original);

const LEAST: f64 = i16::MIN as f64;
const GREATEST: f64 = i16::MAX as f64;
/// What FRE gives: the room of an empty GW-BASIC, as nothing here uses it up.
const FREE_BYTES: f64 = 60_300.0;

pub fn double_type(lowerer: &Lowerer) -> &'static NumberType {
    &Floats::of(lowerer, lowerer.number.exception_fails).double
}

pub fn is_double(ty: &Type) -> bool {
    ty.number().is_some_and(|number| number.mantissa.digits > IEEE.single.mantissa.digits)
}

/// The value of a constant, unless only the runtime can tell what its digits become.
fn known_value(value: &Expr) -> Option<f64> {
    let is_known =
        value.ty.number().is_none_or(NumberType::is_native) || value.range.is_whole_up_to(IEEE.single.exact);
    value.constant().filter(|_| is_known)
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
        ExprKind::Builtin(form, args) if form.calls(rt::EOF) => {
            rt::AT_EOF.call(lowerer.operands(form, args)?)
        }
        // These can pass 16 bits.
        ExprKind::Builtin(form, args) if [rt::ERL, rt::LOF, rt::LOC].into_iter().any(|it| form.calls(it)) => {
            let values = lowerer.operands(form, args)?;
            lowerer.apply(form, values).convert(lowerer.number)
        }
        ExprKind::Builtin(form, args) if form.which() == Some(Special::Fre) => {
            lowerer.expr(&args[0])?;
            Expr::number(FREE_BYTES, lowerer.number)
        }
        ExprKind::Builtin(form, args) if form.which() == Some(Special::Pos) && args[0].is_text() => rt::pos(),
        // The interpreter looked at the type here only to choose a routine, and had none for a string.
        ExprKind::Unary(UnaryOperator::Plus | UnaryOperator::Minus, operand) if operand.is_text() => {
            lowerer.expr(operand)?
        }
        ExprKind::Builtin(form, args)
            if (form.calls(common::ABS) || form.calls(common::INT)) && args[0].is_text() =>
        {
            lowerer.expr(&args[0])?
        }
        ExprKind::Unary(UnaryOperator::Not, operand) => {
            let value = lowerer.expr(operand)?;
            if value.ty == Type::Bool {
                value.inverted()
            } else {
                complement(integer(lowerer.as_numeric(value, &operand.span)?))
            }
        }
        ExprKind::Binary(Binary::Power, base, exponent) if lowerer.file.mode.is_original => {
            original_power(lowerer, base, exponent)?
        }
        ExprKind::Binary(Binary::Power, base, exponent) => {
            let [base, exponent] =
                [lowerer.numeric(base)?, lowerer.numeric(exponent)?].map(|operand| single(lowerer, operand));
            rt::power(base, exponent, lowerer.number_type())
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

/// GW-BASIC multiplied only for an exponent of the integer type, so `X^2` and `X^2!` can differ.
fn original_power(lowerer: &mut Lowerer, base: &ast::Expr, written: &ast::Expr) -> Lowered<Expr> {
    let base = lowerer.numeric(base).map(|base| single(lowerer, base))?;
    let exponent = lowerer.numeric(written)?;
    Ok(if is_of_integer_type(lowerer, written, &exponent) {
        original::whole_power(base, integer(exponent), lowerer.number_type())
    } else {
        rt::POWER
            .means(Meaning::Unknown)
            .call_giving([base, single(lowerer, exponent)], lowerer.number_type())
    })
}

/// We lower a constant of bare digits as a single, which mostly makes no difference.
fn is_of_integer_type(lowerer: &Lowerer, written: &ast::Expr, value: &Expr) -> bool {
    if let ExprKind::Group(inner) = &written.kind {
        return is_of_integer_type(lowerer, inner, value);
    }
    let is_bare_digits = lowerer.written(&written.span).trim().bytes().all(|byte| byte.is_ascii_digit());
    value.ty == Type::Integer || (is_bare_digits && value.range.high <= GREATEST)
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
    match (operands[1].constant().filter(|&divisor| divisor > 0.0), gives_remainder) {
        (Some(_), true) => rust::REMAINDER.call(operands),
        (Some(_), false) => rust::DIVIDE.call(operands),
        (None, true) => rt::REMAINDER.call_giving(operands, lowerer.number_type()),
        (None, false) => rt::DIVIDE.call_giving(operands, lowerer.number_type()),
    }
}

fn integer(value: Expr) -> Expr {
    match known_value(&value).map(f64::round) {
        _ if value.ty == Type::Integer => value,
        Some(whole @ LEAST..=GREATEST) => Expr::whole(whole as i64),
        _ => rt::cint(value),
    }
}

fn single(lowerer: &Lowerer, value: Expr) -> Expr {
    match known_value(&value) {
        _ if !is_double(&value.ty) => value.convert(lowerer.number),
        Some(constant) if constant.abs() < 1e38 => Expr::number((constant as f32).into(), lowerer.number),
        _ => rt::csng(value, lowerer.number_type()),
    }
}

pub fn double(lowerer: &Lowerer, value: Expr) -> Expr {
    let number = double_type(lowerer);
    match known_value(&value) {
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

pub fn function(lowerer: &Lowerer, which: Special, operand: Expr) -> Expr {
    let ty = operand.ty.clone();
    match which {
        Special::Cint => integer(operand),
        Special::Csng if val::is_loose(&operand) => single(lowerer, double(lowerer, operand)),
        Special::Csng => single(lowerer, operand),
        Special::Cdbl => double(lowerer, operand),
        Special::Fix => rt::fix(operand, ty),
        Special::Str if is_double(&ty) => rt::str_of_double(operand),
        Special::Str => rt::str_of(val::as_written(operand)),
        Special::Mks => rt::mks(single(lowerer, operand)),
        Special::Mkd => rt::mkd(double(lowerer, operand)),
        Special::Cvd => rt::cvd(operand, Type::Number(double_type(lowerer))),
        // The operand of these two is only there for the syntax.
        Special::Pos => rt::pos(),
        Special::Lpos => rt::lpos(),
        Special::String | Special::Fre | Special::Environ => {
            unreachable!("these take any type, and are lowered from their text")
        }
    }
}

/// The seed is made from the operand's bytes, so `5` and `5.0` differ.
pub fn randomize(lowerer: &mut Lowerer, written: &ast::Expr) -> Lowered<Expr> {
    match &written.kind {
        ExprKind::Group(inner) => return randomize(lowerer, inner),
        ExprKind::Builtin(form, _) if form.calls(rt::TIMER) => return Ok(rt::randomize_timer()),
        ExprKind::Builtin(form, args) if form.calls(rt::VAL) => {
            return lowerer.text(&args[0]).map(rt::randomize_val);
        }
        _ => {}
    }

    let seed = lowerer.numeric(written)?;
    Ok(if is_of_integer_type(lowerer, written, &seed) {
        rt::randomize_integer(integer(seed))
    } else if is_double(&seed.ty) {
        rt::randomize_double(seed)
    } else {
        rt::randomize(seed)
    })
}
