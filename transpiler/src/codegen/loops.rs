//! Loops and their heads.

use super::expr::{Precedence, is_typed};
use super::function::Writer;
use crate::ir::{Expr, Op, Operator, RoutineId, Type, common};
use crate::structure::{Body, Label, LoopKind, Node};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// LLVM unrolls a loop with at most this fixed count, whatever its range looks like.
const SHORT_COUNT: f64 = 32.0;

/// `limit + 1`, if that cannot overflow. `n - 1` gives `n`, and `n + 1` gives `n + 2`.
fn successor(limit: &Expr) -> Option<Expr> {
    let offset =
        |operand: &Expr| operand.constant().filter(|_| operand.ty == Type::Integer).map(|value| value as i64);
    let (base, offset) = match (&limit.op, &limit.args[..]) {
        (Op::Integer(value), _) => return Some(Expr::whole(value.checked_add(1)?)),
        (Op::Arithmetic { operator: Operator::Add, .. }, [base, more]) if let Some(more) = offset(more) => {
            (base, more + 1)
        }
        (Op::Arithmetic { operator: Operator::Subtract, .. }, [base, less])
            if let Some(less) = offset(less) =>
        {
            (base, 1 - less)
        }
        (Op::Runtime(counted), _) if **counted == common::COUNTED => (limit, 1),
        _ if limit.range.magnitude() < 1e18 => (limit, 1),
        _ => return None,
    };

    let operator = if offset < 0 { Operator::Subtract } else { Operator::Add };
    let end = Expr::arithmetic(operator, base.clone(), Expr::whole(offset.abs())).in_range(*limit.range);
    Some(if offset == 0 { base.clone() } else { end })
}

impl Writer<'_> {
    pub fn looping(&mut self, label: Label, kind: &LoopKind, body: &Body) -> TokenStream {
        self.lints.check_loop(self.unit, kind, body);
        if let Some(summing) = self.summing_loop(label, kind, body) {
            return summing;
        }

        let exchanged = super::sums::exchanged(self.unit, label, kind, body);
        let (kind, body) = exchanged.as_ref().map_or((kind, body), |(kind, body)| (kind, body));

        let outer_chars = self.chars.len();
        let chars = self.declare_chars(kind, body);
        let head = self.loop_head(kind, self.is_hot(kind, body));
        let (label, body) = self.labelled(label, body);
        self.chars.truncate(outer_chars);
        quote!(#chars #label #head { #body })
    }

    /// Whether the loop only computes, and may do so for long enough for its speed to matter.
    fn is_hot(&self, kind: &LoopKind, body: &Body) -> bool {
        let has_fixed_count =
            matches!(kind, LoopKind::For(_, count) if count.args.iter().all(Expr::is_constant));
        let has_inner_loop =
            body.iter().any(|node| node.any(&mut |inner| matches!(inner, Node::Loop { .. })));
        let runs_once = self.routine == RoutineId::BODY && !self.is_in_loop();
        let is_brief = runs_once && has_fixed_count && !has_inner_loop;
        !is_brief && !body.iter().any(Node::has_side_effects)
    }

    fn loop_head(&mut self, kind: &LoopKind, is_hot: bool) -> TokenStream {
        match kind {
            LoopKind::Forever => quote!(loop),
            LoopKind::While(condition) => {
                let condition = self.value(condition).tokens;
                quote!(while #condition)
            }
            LoopKind::For(variable, count) => {
                let (name, values) =
                    (self.context.variables.of(*variable), self.counted_values(count, is_hot));
                quote!(for #name in #values)
            }
        }
    }

    /// The values of a count in steps of 1, as a `Range`.
    pub fn half_open(&mut self, count: &Expr) -> Option<TokenStream> {
        let end = successor(&count.args[1])?;
        let [start, end] = [&count.args[0], &end].map(|bound| self.bound(bound, false));
        Some(quote!(#start..#end))
    }

    fn counted_values(&mut self, count: &Expr, is_hot: bool) -> TokenStream {
        let [start, limit, step] = &count.args[..] else { return quote!() };
        let is_integer = start.ty == Type::Integer;
        let wants_suffix = match is_integer {
            true => self.needs_wide_integers && start.constant().is_some(),
            false => !count.args.iter().any(is_typed),
        };

        // Clippy refuses a range that it can see to be empty.
        let only_value = |bound: &Expr| (bound.range.low == bound.range.high).then_some(bound.range.low);
        let distance = only_value(limit).zip(only_value(start)).map(|(limit, start)| limit - start);
        let fits_range =
            |&step: &f64| is_integer && step != 0.0 && distance.is_none_or(|distance| distance * step >= 0.0);

        match step.constant().filter(fits_range) {
            Some(stride) => self.range([start, limit], stride, is_hot, wants_suffix),
            None => {
                let first = self.bound(start, wants_suffix);
                let (last, step) = (self.value(limit).tokens, self.value(step).tokens);
                quote!(steps(#first, #last, #step))
            }
        }
    }

    fn range(
        &mut self,
        [start, limit]: [&Expr; 2],
        stride: f64,
        is_hot: bool,
        wants_suffix: bool,
    ) -> TokenStream {
        // LLVM makes much better code of a half-open range, and `..n` is also plainer than `..=n - 1`.
        let distance = start.constant().zip(limit.constant()).map(|(start, limit)| (limit - start).abs());
        let is_short = distance.is_some_and(|distance| distance < SHORT_COUNT);
        let highest = if stride > 0.0 { limit } else { start };
        let end =
            successor(highest).filter(|end| (is_hot && !is_short) || end.args.len() < highest.args.len());
        let (dots, highest) = end.as_ref().map_or((quote!(..=), highest), |end| (quote!(..), end));

        let range = if stride > 0.0 {
            let (low, high) = (self.bound(start, wants_suffix), self.bound(highest, false));
            quote!(#low #dots #high)
        } else {
            let (high, low) = (self.bound(highest, wants_suffix), self.bound(limit, false));
            quote!((#low #dots #high).rev())
        };

        let length = Literal::usize_unsuffixed(stride.abs() as usize);
        match stride {
            1.0 | -1.0 => range,
            ..0.0 => quote!(#range.step_by(#length)),
            _ => quote!((#range).step_by(#length)),
        }
    }

    fn bound(&mut self, bound: &Expr, wants_suffix: bool) -> TokenStream {
        self.suffix_wanted = wants_suffix;
        let tokens = self.value(bound).at_least(Precedence::Sum);
        self.suffix_wanted = false;
        tokens
    }
}
