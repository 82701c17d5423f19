//! Assignments that Rust writes with `+=` and its kind.

use super::function::Writer;
use super::lints::Lint;
use crate::ir::{Expr, Op, Operator, RuntimeFn, Unit};
use proc_macro2::TokenStream;
use quote::quote;

/// The operator and operand with which `place = value` can be written as `place += operand`.
pub fn compound<'a>(unit: &Unit, place: &Expr, value: &'a Expr) -> Option<(Operator, &'a Expr)> {
    let Op::Arithmetic { operator, checked: false } = value.op else { return None };
    let commutes = matches!(operator, Operator::Add | Operator::Multiply);
    Some((operator, other_operand(unit, place, value, commutes)?))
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
        if let Some((operator, operand)) = compound(self.unit, place, value) {
            return self.arithmetic_assigning(place, operator, operand);
        }
        if let (Op::Runtime(RuntimeFn { name: symbol @ ("/" | "%"), .. }), [left, right]) =
            (&value.op, &value.args[..])
            && left.same_as(place)
            && !place.has_effect()
        {
            let right = self.value(right).tokens;
            return if *symbol == "/" { quote!(/= #right) } else { quote!(%= #right) };
        }

        let looks_compound = matches!(value.op, Op::Arithmetic { checked: false, .. })
            && value.args.iter().any(|part| part.same_as(place));
        if looks_compound && value.may_change_variables(self.unit) {
            self.lints.add(Lint::AssignOpPattern);
        }
        let value = self.owned(value).tokens;
        quote!(= #value)
    }

    fn arithmetic_assigning(&mut self, place: &Expr, operator: Operator, operand: &Expr) -> TokenStream {
        let repeats_operator =
            matches!(operand.op, Op::Arithmetic { operator: inner, .. } if inner == operator);
        if repeats_operator && operand.args.iter().any(|part| part.same_as(place)) {
            self.lints.add(Lint::MisrefactoredAssignOp);
        }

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
