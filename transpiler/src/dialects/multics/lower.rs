//! Hands each of Multics's statements to its code, and has its rules for `mat`.

use super::arithmetic;
use super::{CALLS, calls, characters, late_operands, rt, transfer};
use crate::diagnostic::Code;
use crate::dialects::dartmouth::{mat, statements};
use crate::ir::{BlockId, Expr, Op, Type};
use crate::lower::original::Machine;
use crate::lower::{DialectLowering, Lowered, Lowerer};
use crate::syntax::Form;
use crate::syntax::ast::{self, BinaryOperator, ExprKind, Kind, Name};

const CHARACTER_BITS: i64 = 9;

pub struct Multics;

impl DialectLowering for Multics {
    fn begin(&self, lowerer: &mut Lowerer) {
        statements::limit_time(lowerer, lowerer.outline.clone().kinds().map(|(_, kind)| kind));
    }

    fn finish(&self, lowerer: &mut Lowerer) {
        if lowerer.file.mode.is_original {
            super::stores::insert(&mut lowerer.unit);
        }
        late_operands::read_after_calls(lowerer);
    }

    fn original_machine(&self) -> Option<Machine> {
        Some(arithmetic::MACHINE)
    }

    fn statement(&self, lowerer: &mut Lowerer, kind: &Kind, next: BlockId) -> Lowered<bool> {
        match kind {
            Kind::Call { routine, args } => return calls::call(lowerer, routine, args, next),
            Kind::MatLet { target, value } => mat::assignment(lowerer, target, value, self)?,
            Kind::Change { from, to, bits } => {
                statements::change(lowerer, [from, to], bits.as_deref(), CHARACTER_BITS, &CALLS)?
            }
            Kind::Time(limit) => _ = statements::check_time(lowerer, limit)?,
            Kind::Library => {
                let message = "LIBRARY is ignored: every file that is translated with this one is searched";
                lowerer.fault(Code::Ignored, &lowerer.span(), message)?;
            }
            _ => return transfer::statement(lowerer, kind),
        }
        Ok(true)
    }

    fn expr(&self, lowerer: &mut Lowerer, expr: &ast::Expr) -> Lowered<Option<Expr>> {
        match &expr.kind {
            // `a$ & b$ & c$` stays two joins until `late_operands` has seen which comes first.
            ExprKind::Binary(BinaryOperator::Join | BinaryOperator::Add, left, right) if expr.is_text() => {
                Ok(Some(Expr::new(Op::Join, vec![lowerer.text(left)?, lowerer.text(right)?], Type::Text)))
            }
            _ => statements::expr(lowerer, expr, characters::code, &CALLS),
        }
    }

    /// `pos` without its third argument.
    fn special_function(&self, lowerer: &mut Lowerer, form: &'static Form, mut operands: Vec<Expr>) -> Expr {
        operands.push(Expr::whole(1));
        lowerer.apply_usual(form, operands)
    }
}

impl mat::Assignments for Multics {
    fn copy(&self, lowerer: &mut Lowerer, target: &Name, source: &Name) -> Lowered {
        let (array, original) = (lowerer.whole_array(target)?, lowerer.whole_array(source)?);
        if array.ty != original.ty {
            return lowerer.error(
                Code::TypeMismatch,
                &source.span,
                format!("{source} cannot be copied to {target}"),
            );
        }
        mat::check_ranks(lowerer, lowerer.arrays.rank(target) == lowerer.arrays.rank(source), &source.span)?;

        if array != original {
            lowerer.emit(rt::mat_copy(array.mutable(), original));
        }
        Ok(())
    }

    fn before_fill(&self, lowerer: &mut Lowerer, name: &Name, array: &Expr) {
        if may_be_empty(lowerer, name, array) {
            lowerer.emit(rt::require_elements(array.clone()));
        }
    }
}

/// Only a bound of 0 or an empty reply to `mat input`, here or in a `sub`, leaves an array without elements.
fn may_be_empty(lowerer: &Lowerer, name: &Name, array: &Expr) -> bool {
    let is_it = |expr: &ast::Expr| match &expr.kind {
        ExprKind::Variable(other) => other.base == name.base,
        ExprKind::Array(other, _) => other.base == name.base,
        _ => false,
    };
    let may_empty_it = |kind: &Kind| match kind.without_mat() {
        (input @ Kind::Input(_), true) => input.exprs().into_iter().any(is_it),
        (Kind::Call { args, .. }, _) => args.iter().any(is_it),
        _ => false,
    };

    let has_zero = |bounds: &Expr| bounds.any(&mut |bound| bound.constant() == Some(0.0));
    mat::first_bounds(lowerer, array).is_none_or(has_zero) || lowerer.program.has(may_empty_it)
}
