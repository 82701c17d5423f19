//! Assignments that Rust writes with `+=` and its kind.

use super::function::Writer;
use super::lints::Lint;
use crate::ir::{BitOperator, Expr, Op, Operator, RuntimeFn, Unit};
use proc_macro2::TokenStream;
use quote::quote;

/// The operator and operand with which `place = value` can be written as `place += operand`.
pub fn compound<'a>(unit: &Unit, place: &Expr, value: &'a Expr) -> Option<(Operator, &'a Expr)> {
    let value = value.stored().unwrap_or(value);
    let Op::Arithmetic { operator, checked: false } = value.op else { return None };
    let commutes = matches!(operator, Operator::Add | Operator::Multiply);
    Some((operator, other_operand(unit, place, value, commutes)?))
}

/// As [`compound`], for the operators that only integers have: `/`, `%`, `&`, `|` and `^`.
fn integer_compound<'a>(unit: &Unit, place: &Expr, value: &'a Expr) -> Option<(TokenStream, &'a Expr)> {
    let (token, commutes) = match value.op {
        Op::Runtime(&RuntimeFn { name: "/", .. }) => (quote!(/=), false),
        Op::Runtime(&RuntimeFn { name: "%", .. }) => (quote!(%=), false),
        Op::Bitwise(BitOperator::And) => (quote!(&=), true),
        Op::Bitwise(BitOperator::Or) => (quote!(|=), true),
        Op::Bitwise(BitOperator::Xor) => (quote!(^=), true),
        _ => return None,
    };
    Some((token, other_operand(unit, place, value, commutes)?))
}

/// What is left to read in an assignment, if it is written with any such operator.
pub fn compound_operand<'a>(unit: &Unit, place: &Expr, value: &'a Expr) -> Option<&'a Expr> {
    match compound(unit, place, value) {
        Some((_, operand)) => Some(operand),
        None => integer_compound(unit, place, value).map(|(_, operand)| operand),
    }
}

/// The operand of `value` that is not `place`, if `place` can be read after it and only once.
fn other_operand<'a>(unit: &Unit, place: &Expr, value: &'a Expr, commutes: bool) -> Option<&'a Expr> {
    let operand = match &value.args[..] {
        [left, right] if left.same_as(place) => right,
        [left, right] if commutes && right.same_as(place) => left,
        _ => return None,
    };
    (!place.has_effect() && !operand.may_change_variables(unit)).then_some(operand)
}

impl Writer<'_> {
    /// What follows the place in an assignment: `= value`, or `+= operand` or the like.
    pub fn assigning(&mut self, place: &Expr, value: &Expr) -> TokenStream {
        if let Some(operand) = compound_operand(self.unit, place, value) {
            let repeats_place = operand.op == value.op && operand.args.iter().any(|part| part.same_as(place));
            if repeats_place {
                self.lints.add(Lint::MisrefactoredAssignOp);
            }
        }

        if let Some((operator, operand)) = compound(self.unit, place, value) {
            return self.arithmetic_assigning(operator, operand);
        }
        if let Some((token, operand)) = integer_compound(self.unit, place, value) {
            let operand = self.value(operand).tokens;
            return quote!(#token #operand);
        }

        let is_operator = matches!(
            value.op,
            Op::Arithmetic { checked: false, .. }
                | Op::Bitwise(_)
                | Op::Runtime(&RuntimeFn { name: "/" | "%", .. })
        );
        if is_operator
            && value.args.iter().any(|part| part.same_as(place))
            && value.may_change_variables(self.unit)
        {
            self.lints.add(Lint::AssignOpPattern);
        }
        let value = self.owned(value).tokens;
        quote!(= #value)
    }

    fn arithmetic_assigning(&mut self, operator: Operator, operand: &Expr) -> TokenStream {
        let (token, operand) = match operator {
            Operator::Add if operand.constant().is_some_and(|step| step < 0.0) => {
                (quote!(-=), &operand.clone().negate())
            }
            Operator::Add => (quote!(+=), operand),
            Operator::Subtract => (quote!(-=), operand),
            Operator::Multiply => (quote!(*=), operand),
            Operator::Divide => (quote!(/=), operand),
        };
        let operand = self.value(operand).tokens;
        quote!(#token #operand)
    }
}
