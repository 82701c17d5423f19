//! `match` and its arms.

use super::function::Writer;
use crate::ir::{Exit, Expr, Op, Region, RoutineId, RoutineKind, Type};
use crate::structure::{Arm, Jump, Node};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

fn number_pattern(values: &[i64]) -> TokenStream {
    let mut values = values.to_vec();
    values.sort_unstable();
    let literals: Vec<Literal> = values.iter().map(|&value| Literal::i64_unsuffixed(value)).collect();
    match &literals[..] {
        [first, _, .., last] if values.windows(2).all(|pair| pair[0] + 1 == pair[1]) => {
            quote!(#first..=#last)
        }
        _ => quote!(#(#literals)|*),
    }
}

/// The condition and body of an arm that is one `if`, which can be its guard.
fn as_guard(arm: &[Node], holds_place: bool) -> Option<(&Expr, &[Node])> {
    let [Node::If { condition, then, otherwise }] = arm else { return None };
    let mut may_change = |part: &Expr| matches!(part.op, Op::Function(_) | Op::Mutable | Op::Closure(_));
    let may_change_place = holds_place && condition.any(&mut may_change);
    (otherwise.is_empty() && !then.is_empty() && !may_change_place).then_some((condition, then))
}

impl<'a> Writer<'a> {
    /// The one way but `outcome` in which a section can leave, if there is just one.
    pub fn other_outcome(&self, call: &Expr, outcome: &Expr) -> Option<&'a Expr> {
        let (Op::Function(section), true) = (&call.op, call.ty == Type::OUTCOME) else { return None };
        let unit = self.unit;
        let exits = Region::of_routine(unit, *section).into_iter().map(|block| &unit[block].exit);
        let results = exits.filter(|exit| matches!(exit, Exit::Finish(_))).flat_map(Exit::operands);
        let mut others = results.filter(|result| !result.same_as(outcome));
        others.next().filter(|first| others.all(|other| other.same_as(first)))
    }

    pub fn selection(&mut self, selector: &Expr, arms: &[Arm], is_tail: bool) -> TokenStream {
        self.lints.check_match(selector, arms);
        let value = self.value(selector).tokens;
        let arms = match selector.op {
            Op::Function(section) if selector.ty == Type::OUTCOME => {
                self.outcome_arms(section, arms, is_tail)
            }
            _ => self.arms(arms, is_tail, selector.root().is_some(), number_pattern),
        };
        quote!(match #value { #arms })
    }

    /// Every way out is spelled, so that rustc notices if one is added and not handled.
    fn outcome_arms(&mut self, section: RoutineId, arms: &[Arm], is_tail: bool) -> TokenStream {
        let arm_for = |index: usize| {
            arms.iter().position(|arm| arm.values.contains(&(index as i64))).unwrap_or(arms.len() - 1)
        };

        let mut tokens = TokenStream::new();
        for (position, arm) in arms.iter().enumerate() {
            let outcomes = (0..self.unit[section].outcomes.len()).filter(|&index| arm_for(index) == position);
            let variants: Vec<TokenStream> =
                outcomes.map(|index| self.context.outcome(section, index)).collect();
            let action = self.action(&arm.body, is_tail);
            tokens.extend(quote!(#(#variants)|* => #action,));
        }
        tokens
    }

    /// The lines for which a subroutine may leave, and what follows each.
    pub fn escapes(&mut self, invocation: TokenStream, escapes: &[Arm]) -> TokenStream {
        match escapes {
            [] => quote!(jumped(#invocation)?;),
            _ => {
                let arms = self.arms(escapes, false, false, |lines| {
                    let lines = number_pattern(lines);
                    quote!(Some(#lines))
                });
                quote!(match jumped(#invocation)? { #arms _ => {} })
            }
        }
    }

    /// A match `holds_place` if it is on a variable, which its guards may not change.
    fn arms(
        &mut self,
        arms: &[Arm],
        is_tail: bool,
        holds_place: bool,
        pattern: impl Fn(&[i64]) -> TokenStream,
    ) -> TokenStream {
        let default = arms.iter().find(|arm| arm.values.is_empty()).map_or(&[][..], |arm| &arm.body);
        let mut tokens = TokenStream::new();
        for Arm { values, body } in arms {
            let mut body = &body[..];
            let mut head = quote!(_);
            if !values.is_empty() {
                head = pattern(values);
                if let Some((condition, then)) = as_guard(body, holds_place).filter(|_| default.is_empty()) {
                    let guard = self.value(condition).tokens;
                    (head, body) = (quote!(#head if #guard), then);
                }
                self.lints.check_arm(self.unit, body, default);
            }

            let action = match body {
                [] if arms.len() == 2 => {
                    let remark = self.comments.add("straight on");
                    quote!({ #remark })
                }
                body => self.action(body, is_tail),
            };
            tokens.extend(quote!(#head => #action,));
        }
        tokens
    }

    fn action(&mut self, body: &[Node], is_tail: bool) -> TokenStream {
        match body {
            [Node::Jump(Jump::Return)] if is_tail && !self.can_stop() => quote!({}),
            [leaving @ (Node::Jump(_) | Node::Return(_) | Node::Fail(_))] => self.leaving(leaving, is_tail),
            [_] if self.context.listing.is_some() => self.braced(body, is_tail),
            [Node::Call { call, .. }]
                if call.escapes.is_empty()
                    && self.unit[call.routine].result == Type::Unit
                    && self.unit[call.routine].kind != RoutineKind::Trap =>
            {
                self.gosub_value(call)
            }
            [Node::Do(call)] if call.ty == Type::Unit && call.prints_fixed_text() => self.value(call).tokens,
            [Node::Value(value)] => self.owned(value).tokens,
            [Node::Match { selector, arms }] => self.selection(selector, arms, is_tail),
            _ => self.braced(body, is_tail),
        }
    }

    fn braced(&mut self, body: &[Node], is_tail: bool) -> TokenStream {
        let body = self.body(body, is_tail);
        quote!({ #body })
    }
}
