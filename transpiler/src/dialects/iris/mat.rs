//! IRIS's MAT statements, other than those on files.

use super::rt::{array, matrix, spacing};
use crate::diagnostic::Code;
use crate::ir::Expr;
use crate::lower::{Lowered, Lowerer, subscripts};
use crate::syntax::ast::{self, ExprKind, Fill, InputItem, Kind, MatValue, Name, PrintItem};

/// The array, lent mutably, after it has been given the size that follows its name.
fn sized(lowerer: &mut Lowerer, written: &ast::Expr, size: &[ast::Expr]) -> Lowered<Expr> {
    let (name, size) = match &written.kind {
        ExprKind::Variable(name) => (name, size),
        ExprKind::Element(name, own) if size.is_empty() => (&**name, &own[..]),
        _ => return lowerer.error(Code::Syntax, &written.span, "expected an array's name"),
    };
    let lent = lowerer.numeric_place(name)?.mutable();
    if size.len() > 2 {
        return lowerer.error(Code::ArrayRank, &written.span, "an array has at most two dimensions");
    }

    if !size.is_empty() {
        let bounds = size.iter().map(|bound| lowerer.count(bound)).collect::<Lowered<_>>()?;
        lowerer.emit(array::mat_dim(lent.clone(), subscripts(bounds)));
    }
    Ok(lent)
}

fn operand(lowerer: &mut Lowerer, name: &Name) -> Lowered<Expr> {
    lowerer.numeric_place(name).map(array::matrix)
}

pub fn assign(lowerer: &mut Lowerer, target: &ast::Expr, value: &MatValue) -> Lowered {
    let computed = match value {
        MatValue::Fill(fill, size) => return fill_array(lowerer, target, *fill, size),
        MatValue::Copy(source) => operand(lowerer, source)?,
        MatValue::Transpose(source) => matrix::trn(operand(lowerer, source)?),
        MatValue::Inverse(source) => matrix::inv(operand(lowerer, source)?),
        MatValue::Scaled(factor, source) => {
            matrix::scaled(operand(lowerer, source)?, lowerer.number(factor)?)
        }
        MatValue::Sum(left, right) => matrix::plus(operand(lowerer, left)?, operand(lowerer, right)?),
        MatValue::Difference(left, right) => matrix::minus(operand(lowerer, left)?, operand(lowerer, right)?),
        MatValue::Product(left, right) => matrix::times(operand(lowerer, left)?, operand(lowerer, right)?),
    };

    let ExprKind::Variable(name) = &target.kind else {
        return lowerer.error(Code::Syntax, &target.span, "expected an array's name");
    };
    let lent = lowerer.numeric_place(name)?.mutable();
    lowerer.emit(array::assign(lent, computed));
    Ok(())
}

fn fill_array(lowerer: &mut Lowerer, target: &ast::Expr, fill: Fill, size: &[ast::Expr]) -> Lowered {
    let method = match fill {
        Fill::Zeros => array::zer,
        Fill::Ones => array::con,
        Fill::Identity => array::idn,
        Fill::EmptyStrings => {
            return lowerer.error(Code::NotInDialect, &target.span, "IRIS has no arrays of strings");
        }
    };
    let lent = sized(lowerer, target, size)?;
    lowerer.emit(method(lent));
    Ok(())
}

/// Lowers the statement if it is a form of MAT READ, INPUT or PRINT that IRIS has, and says whether it is.
pub fn transfer(lowerer: &mut Lowerer, kind: &Kind) -> Lowered<bool> {
    let Kind::Mat(inner) = kind else { return Ok(false) };
    match &**inner {
        Kind::Read { targets, .. } => {
            for target in targets {
                let lent = sized(lowerer, target, &[])?;
                lowerer.emit(array::mat_read(lent, lowerer.lent_pool(false)));
            }
        }
        Kind::Input(input) if input.items.iter().all(|item| matches!(item, InputItem::Target(_))) => {
            for target in input.targets() {
                let lent = sized(lowerer, target, &[])?;
                lowerer.emit(array::mat_input(lent));
            }
        }
        Kind::Print { channel, items } if channel.is_standard() => return print(lowerer, items),
        _ => return Ok(false),
    }
    Ok(true)
}

fn print(lowerer: &mut Lowerer, items: &[PrintItem]) -> Lowered<bool> {
    for (index, item) in items.iter().enumerate().filter(|(_, item)| !item.is_separator()) {
        let PrintItem::Value(ast::Expr { kind: ExprKind::Variable(name), .. }) = item else {
            return Ok(false);
        };
        let spacing = match items.get(index + 1) {
            Some(PrintItem::Semicolon) => spacing::semicolon(),
            Some(_) => spacing::comma(),
            None => spacing::last(),
        };
        let printed = lowerer.numeric_place(name)?;
        lowerer.emit(array::mat_print(printed, spacing));
    }
    Ok(true)
}
