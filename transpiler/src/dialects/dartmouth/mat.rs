//! MAT assignments, and the arrays in the lists of other MAT statements.

use super::rt::{self, mat};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::ir::Expr;
use crate::lower::{Lowered, Lowerer, subscripts};
use crate::syntax::ast::{self, ExprKind, Fill, MatValue, Name};

/// From so many elements on, a tuned multiplication pays for the crate that it needs.
const TUNED_FROM: f64 = 24.0 * 24.0;

pub fn numeric_array(lowerer: &mut Lowerer, name: &Name) -> Lowered<Expr> {
    if name.is_text() {
        return lowerer.error(
            Code::TypeMismatch,
            &name.span,
            format!("{name} holds strings, and numbers are wanted"),
        );
    }
    lowerer.whole_array(name)
}

/// An array in a MAT list, after it has been given any new bounds that follow its name.
pub fn listed_array(lowerer: &mut Lowerer, item: &ast::Expr) -> Lowered<Expr> {
    match &item.kind {
        ExprKind::Variable(name) => lowerer.whole_array(name),
        ExprKind::Element(name, bounds) => redimensioned(lowerer, name, bounds),
        _ => lowerer.error(Code::Syntax, &item.span, "expected an array"),
    }
}

fn redimensioned(lowerer: &mut Lowerer, name: &Name, bounds: &[ast::Expr]) -> Lowered<Expr> {
    let array = lowerer.whole_array(name)?;
    check_ranks(lowerer, bounds.len() <= 2, &name.span)?;

    if !bounds.is_empty() {
        let bounds = bounds.iter().map(|bound| lowerer.subscript(bound)).collect::<Lowered<_>>()?;
        lowerer.emit(rt::redim(array.clone().mutable(), subscripts(bounds)));
    }
    Ok(array)
}

/// The bounds that an array has at the start, unless it is a parameter.
pub fn first_bounds<'a>(lowerer: &'a Lowerer, array: &Expr) -> Option<&'a Expr> {
    lowerer.unit[array.variable()?].initial.as_ref()?.args.last()
}

pub fn check_ranks(lowerer: &mut Lowerer, fit: bool, span: &Span) -> Lowered {
    if fit {
        return Ok(());
    }
    let message = "the arrays of this statement do not have fitting numbers of dimensions";
    lowerer
        .report(Diagnostic::new(Code::ArrayRank, span.clone(), message).with_hint("give each of them a DIM"))
}

/// Where the two dialects' assignments differ.
pub trait Assignments {
    fn copy(&self, lowerer: &mut Lowerer, target: &Name, source: &Name) -> Lowered;

    /// Runs before an array is filled that keeps its bounds.
    fn before_fill(&self, _: &mut Lowerer, _name: &Name, _array: &Expr) {}

    /// Runs when the target of a product, an inverse or a transpose is one of its operands.
    fn in_place(&self, _: &mut Lowerer, _target: &Name) -> Lowered {
        Ok(())
    }

    /// Runs on the target of the product of two vectors.
    fn check_scalar(&self, _: &mut Lowerer, _target: &ast::Expr) -> Lowered {
        Ok(())
    }
}

pub fn assignment(
    lowerer: &mut Lowerer,
    target: &ast::Expr,
    value: &MatValue,
    dialect: &dyn Assignments,
) -> Lowered {
    if let MatValue::Product(left, right) = value
        && [left, right].map(|name| lowerer.arrays.rank(name)) == [Some(1); 2]
    {
        dialect.check_scalar(lowerer, target)?;
        let place = lowerer.place(target)?;
        let product =
            mat::dot(numeric_array(lowerer, left)?, numeric_array(lowerer, right)?, lowerer.number_type());
        return lowerer.store(place, product, &target.span);
    }

    let ExprKind::Variable(name) = &target.kind else {
        return lowerer.error(Code::Syntax, &target.span, "expected an array's name");
    };
    let (mut function, factor) = match value {
        MatValue::Fill(fill, bounds) => return fill_array(lowerer, name, *fill, bounds, dialect),
        MatValue::Copy(source) => return dialect.copy(lowerer, name, source),
        MatValue::Sum(..) => (mat::SUM, None),
        MatValue::Difference(..) => (mat::DIFFERENCE, None),
        MatValue::Product(..) => (mat::PRODUCT, None),
        MatValue::Scaled(factor, _) => (mat::SCALED, Some(lowerer.number(factor)?)),
        MatValue::Inverse(_) => (mat::INV, None),
        MatValue::Transpose(_) => (mat::TRN, None),
    };

    let array = numeric_array(lowerer, name)?;
    let operands = value.operands().into_iter().map(|operand| numeric_array(lowerer, operand));
    let operands: Vec<Expr> = operands.collect::<Lowered<_>>()?;
    check_ranks(lowerer, ranks_fit(lowerer, name, value), &target.span)?;

    let moves_elements =
        matches!(value, MatValue::Product(..) | MatValue::Inverse(_) | MatValue::Transpose(_));
    if moves_elements && operands.contains(&array) {
        dialect.in_place(lowerer, name)?;
    }
    if function == mat::PRODUCT && operands.iter().all(|operand| may_be_large(lowerer, operand)) {
        function = function.needs(&["matrix"]);
    }
    lowerer.emit(mat::assign_to(function.call(factor.into_iter().chain(operands)), array.mutable()));
    Ok(())
}

fn ranks_fit(lowerer: &Lowerer, target: &Name, value: &MatValue) -> bool {
    let wanted = lowerer.arrays.rank(target);
    let mut ranks = value.operands().into_iter().map(|operand| lowerer.arrays.rank(operand));
    match value {
        MatValue::Product(..) => ranks.min() == Some(wanted),
        MatValue::Inverse(_) if wanted != Some(2) => false,
        _ => ranks.all(|rank| rank == wanted),
    }
}

fn may_be_large(lowerer: &Lowerer, array: &Expr) -> bool {
    let size = |bounds: &Expr| bounds.args.iter().filter_map(Expr::constant).product::<f64>();
    first_bounds(lowerer, array).is_none_or(|bounds| size(bounds) >= TUNED_FROM)
}

fn fill_array(
    lowerer: &mut Lowerer,
    name: &Name,
    fill: Fill,
    bounds: &[ast::Expr],
    dialect: &dyn Assignments,
) -> Lowered {
    if name.is_text() != (fill == Fill::EmptyStrings) {
        return lowerer.error(
            Code::TypeMismatch,
            &name.span,
            format!("{} does not suit {name}", fill.keyword()),
        );
    }

    let array = redimensioned(lowerer, name, bounds)?;
    check_ranks(lowerer, fill != Fill::Identity || lowerer.arrays.rank(name) == Some(2), &name.span)?;
    if bounds.is_empty() {
        dialect.before_fill(lowerer, name, &array);
    }

    lowerer.emit(match fill {
        Fill::Zeros | Fill::EmptyStrings => rt::mat_zer(array.mutable()),
        Fill::Ones => rt::mat_con(array.mutable()),
        Fill::Identity => rt::mat_idn(array.mutable()),
    });
    Ok(())
}
