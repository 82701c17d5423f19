//! Comparisons and their combinations.

use super::expr::{Code, Precedence, is_typed};
use super::function::Writer;
use crate::ir::{Expr, Home, Op, Relation, Type, Unit};
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

pub fn relation_token(relation: Relation) -> TokenStream {
    match relation {
        Relation::Equal => quote!(==),
        Relation::NotEqual => quote!(!=),
        Relation::Less => quote!(<),
        Relation::LessOrEqual => quote!(<=),
        Relation::Greater => quote!(>),
        Relation::GreaterOrEqual => quote!(>=),
    }
}

/// The value of a literal or a `const`.
pub fn fixed_value(unit: &Unit, expr: &Expr) -> Option<f64> {
    match expr.variable().map(|id| &unit[id]) {
        Some(variable) if variable.home == Home::Constant => variable.initial.as_ref()?.constant(),
        _ => expr.constant(),
    }
}

/// A comparison of something with a constant, with the constant on the right.
pub fn against_constant<'a>(unit: &Unit, comparison: &'a Expr) -> Option<(&'a Expr, Relation, &'a Expr)> {
    match (&comparison.op, &comparison.args[..]) {
        (Op::Compare(relation), [left, right]) if fixed_value(unit, right).is_some() => {
            Some((left, *relation, right))
        }
        (Op::Compare(relation), [left, right]) if fixed_value(unit, left).is_some() => {
            Some((right, relation.mirrored(), left))
        }
        _ => None,
    }
}

/// Adds the terms of `a && b && c`, however they are grouped.
fn flatten<'a>(op: &Op, condition: &'a Expr, terms: &mut Vec<&'a Expr>) {
    if condition.op != *op {
        return terms.push(condition);
    }
    for term in &condition.args {
        flatten(op, term, terms);
    }
}

fn ends_in_cast(tokens: &TokenStream) -> bool {
    let tokens = Vec::from_iter(tokens.clone());
    matches!(&tokens[..], [.., TokenTree::Ident(keyword), _] if keyword == "as")
}

impl Writer<'_> {
    pub fn comparison(&mut self, relation: Relation, left: &Expr, right: &Expr) -> Code {
        if left.ty == Type::Text {
            return self.compare_texts(relation, left, right);
        }
        if relation == Relation::NotEqual
            && let Some(other) = self.other_outcome(left, right)
        {
            return self.comparison(Relation::Equal, left, other);
        }

        let left = if is_typed(right) { self.value(left) } else { self.pinned(left) };
        // After a type, `<` would open its arguments.
        let needs_parentheses = relation == Relation::Less && ends_in_cast(&left.tokens);
        let left = left.at_least(if needs_parentheses { Precedence::Unary } else { Precedence::Sum });
        let right = self.value(right).at_least(Precedence::Sum);
        let relation = relation_token(relation);
        Code::new(quote!(#left #relation #right), Precedence::Comparison)
    }

    pub fn logic(&mut self, condition: &Expr, and: bool, lazy: bool) -> Code {
        let mut terms = Vec::new();
        flatten(&condition.op, condition, &mut terms);
        self.lints.check_terms(self.unit, &terms, and);

        let mut parts = Vec::new();
        let mut rest = &terms[..];
        while let [first, others @ ..] = rest {
            if let [second, after_both @ ..] = others
                && let Some(interval) = self.interval(first, second, and)
            {
                parts.push(interval);
                rest = after_both;
            } else {
                parts.push(self.value(first));
                rest = others;
            }
        }
        if parts.len() == 1 {
            return parts.remove(0);
        }

        let (separator, precedence, of_operands) = match (and, lazy) {
            (true, true) => (quote!(&&), Precedence::And, Precedence::Comparison),
            (false, true) => (quote!(||), Precedence::Or, Precedence::Comparison),
            (true, false) => (quote!(&), Precedence::Bits, Precedence::Unary),
            (false, false) => (quote!(|), Precedence::Bits, Precedence::Unary),
        };
        let mut parts = parts.into_iter().map(|part| part.at_least(of_operands));
        let first = parts.next();
        Code::new(quote!(#first #(#separator #parts)*), precedence)
    }

    /// `x >= 1 && x <= 9` as `(1..=9).contains(&x)`, and the opposite with `||`.
    fn interval(&mut self, first: &Expr, second: &Expr, and: bool) -> Option<Code> {
        let as_inside = |term| {
            let (value, relation, bound) = against_constant(self.unit, term)?;
            Some((value, if and { relation } else { relation.opposite() }, bound))
        };
        let mut tests = [as_inside(first)?, as_inside(second)?];
        if tests[1].1 == Relation::GreaterOrEqual {
            tests.reverse();
        }
        let [(value, lower, start), (other_value, upper, end)] = tests;

        let dots = match (lower, upper) {
            (Relation::GreaterOrEqual, Relation::LessOrEqual) => quote!(..=),
            (Relation::GreaterOrEqual, Relation::Less) => quote!(..),
            _ => return None,
        };
        let is_one_value = value.same_as(other_value) && value.ty == other_value.ty;
        let can_be_read_once = value.is_inert() && other_value.is_inert();
        let is_empty = fixed_value(self.unit, start) >= fixed_value(self.unit, end);
        if !is_one_value || !can_be_read_once || is_empty {
            return None;
        }

        let (start, end) = (self.value(start).tokens, self.value(end).tokens);
        let value = match value.variable() {
            Some(variable) if self.unit[variable].by_reference && !self.unit[variable].shared => {
                self.path(variable)
            }
            _ => {
                let value = self.value(value).at_least(Precedence::Unary);
                quote!(&#value)
            }
        };
        let not = (!and).then(|| quote!(!));
        Some(Code::new(quote!(#not (#start #dots #end).contains(#value)), Precedence::Unary))
    }
}
