//! Comparisons and their combinations.

use super::expr::{Code, Precedence};
use super::function::Writer;
use crate::ir::{Exit, Expr, Home, Op, Region, Relation, Type, Unit};
use proc_macro2::TokenStream;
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

fn flatten<'a>(op: &Op, condition: &'a Expr, terms: &mut Vec<&'a Expr>) {
    if condition.op == *op {
        condition.args.iter().for_each(|term| flatten(op, term, terms));
    } else {
        terms.push(condition);
    }
}

impl<'a> Writer<'a> {
    pub fn comparison(&mut self, relation: Relation, left: &Expr, right: &Expr) -> Code {
        if left.ty == Type::Text {
            return self.compare_texts(relation, left, right);
        }
        if relation == Relation::NotEqual
            && let Some(other) = self.other_outcome(left, right)
        {
            return self.comparison(Relation::Equal, left, other);
        }
        let code = if super::expr::is_typed(right) { self.value(left) } else { self.pinned(left) };
        // After a type, `<` would open its arguments.
        let ends_in_type = code
            .tokens
            .clone()
            .into_iter()
            .collect::<Vec<_>>()
            .iter()
            .rev()
            .nth(1)
            .is_some_and(|token| token.to_string() == "as");
        let left = code.at_least(if ends_in_type && relation == Relation::Less {
            Precedence::Unary
        } else {
            Precedence::Sum
        });
        let (relation, right) = (relation_token(relation), self.value(right).at_least(Precedence::Sum));
        Code::new(quote!(#left #relation #right), Precedence::Comparison)
    }

    /// The one way but `outcome` in which a section can leave, if there is just one.
    fn other_outcome(&self, call: &Expr, outcome: &Expr) -> Option<&'a Expr> {
        let (Op::Function(section), true) = (&call.op, call.ty == Type::OUTCOME) else { return None };
        let unit = self.unit;
        let exits = Region::of_routine(unit, *section).into_iter().map(|block| &unit[block].exit);
        let results = exits.filter(|exit| matches!(exit, Exit::Finish(_))).flat_map(Exit::operands);
        let mut others = results.filter(|result| !result.same_as(outcome));
        others.next().filter(|first| others.all(|other| other.same_as(first)))
    }

    pub fn logic(&mut self, condition: &Expr, and: bool, lazy: bool) -> Code {
        let mut terms = Vec::new();
        flatten(&condition.op, condition, &mut terms);
        self.lints.check_terms(self.unit, &terms, and);
        let (separator, precedence, operand) = match (and, lazy) {
            (true, true) => (quote!(&&), Precedence::And, Precedence::Comparison),
            (false, true) => (quote!(||), Precedence::Or, Precedence::Comparison),
            (true, false) => (quote!(&), Precedence::Bits, Precedence::Unary),
            (false, false) => (quote!(|), Precedence::Bits, Precedence::Unary),
        };
        let mut parts = Vec::new();
        let mut rest = &terms[..];
        while let [first, others @ ..] = rest {
            let interval = others.first().and_then(|second| self.interval(first, second, and));
            rest = &others[usize::from(interval.is_some())..];
            parts.push(interval.unwrap_or_else(|| self.value(first)));
        }
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let mut parts = parts.into_iter().map(|part| part.at_least(operand));
        let first = parts.next();
        Code::new(quote!(#first #(#separator #parts)*), precedence)
    }

    /// `x >= 1 && x <= 9` as `(1..=9).contains(&x)`, and the opposite with `||`.
    fn interval(&mut self, first: &Expr, second: &Expr, and: bool) -> Option<Code> {
        let inside = |term| {
            against_constant(self.unit, term).map(|(value, relation, bound)| {
                (value, if and { relation } else { relation.opposite() }, bound)
            })
        };
        let (mut low, mut high) = (inside(first)?, inside(second)?);
        if high.1 == Relation::GreaterOrEqual {
            (low, high) = (high, low);
        }
        let dots = match (low.1, high.1) {
            (Relation::GreaterOrEqual, Relation::LessOrEqual) => quote!(..=),
            (Relation::GreaterOrEqual, Relation::Less) => quote!(..),
            _ => return None,
        };
        if !low.0.same_as(high.0)
            || !low.0.is_inert()
            || !high.0.is_inert()
            || fixed_value(self.unit, low.2) >= fixed_value(self.unit, high.2)
            || low.0.ty != high.0.ty
        {
            return None;
        }
        let (start, end) = (self.value(low.2).tokens, self.value(high.2).tokens);
        let value = match low.0.variable() {
            Some(variable) if self.unit[variable].by_reference && !self.unit[variable].shared => {
                self.path(variable)
            }
            _ => {
                let value = self.value(low.0).at_least(Precedence::Unary);
                quote!(&#value)
            }
        };
        let not = (!and).then(|| quote!(!));
        Some(Code::new(quote!(#not (#start #dots #end).contains(#value)), Precedence::Unary))
    }
}
