//! Nested loops that add up sums, as a matrix product does.
//!
//! In one sum, each addition waits for the last. So they are written to work on several at a time,
//! which LLVM does not do by itself. Each sum keeps its order, and so its exact value.
//!
//! ```text
//! FOR J=1 TO N: S=0                        for (j, s) in sums(1..n + 1, 1..n + 1, |j, k| a[k] * b[[k, j]]) {
//!   FOR K=1 TO N: S=S+A(K)*B(K,J): NEXT        c[j] = s;
//!   C(J)=S: NEXT                           }
//! ```

use super::compound::compound;
use super::function::Writer;
use super::types::ident;
use crate::ir::{Expr, NumberType, Op, Operator, Type, Unit, VarId};
use crate::structure::{Body, Label, LoopKind, Node};
use proc_macro2::TokenStream;
use quote::quote;

/// Shorter loops gain nothing.
const FEWEST_PASSES: f64 = 16.0;

/// `for outer { total = 0; for inner { total += term } rest }`.
struct Nest<'a> {
    outer: (VarId, &'a Expr),
    inner: (VarId, &'a Expr),
    /// A new local, or an element.
    total: &'a Expr,
    term: &'a Expr,
    rest: &'a [Node],
}

impl<'a> Nest<'a> {
    fn find(unit: &Unit, kind: &'a LoopKind, body: &'a [Node]) -> Option<Self> {
        let (LoopKind::For(outer, outer_count), [start, summing, rest @ ..]) = (kind, body) else {
            return None;
        };
        let Node::Loop { kind: LoopKind::For(inner, inner_count), body: pass, .. } = summing else {
            return None;
        };
        let [Expr { op: Op::Assign, args, .. }] = start.exprs() else { return None };
        let (total, term) = addition(unit, pass)?;

        let starts_at_zero = matches!(&args[1].op, Op::Number(numeral) if numeral.value == 0.0)
            && args[0].same_as(total)
            && args[0].is_inert();
        let is_one_place = !total.mentions(*inner)
            && total.root().is_none_or(|array| total.args.iter().all(|subscript| !subscript.mentions(array)));
        let is_new_or_element = matches!(start, Node::Let { .. }) || total.variable().is_none();

        let nest = Self { outer: (*outer, outer_count), inner: (*inner, inner_count), total, term, rest };
        (starts_at_zero && is_one_place && is_new_or_element).then_some(nest)
    }

    fn is_worthwhile(&self) -> bool {
        [self.outer, self.inner].into_iter().all(|(variable, count)| {
            let [start, limit, step] = &count.args[..] else { return false };
            start.ty == Type::Integer
                && step.constant() == Some(1.0)
                && limit.range.high - start.range.low + 1.0 >= FEWEST_PASSES
                && count.args.iter().all(Expr::is_inert)
                && self.term.mentions(variable)
        })
    }

    /// Whether the sums of later passes can be computed early.
    fn is_independent(&self, unit: &Unit) -> bool {
        let has_call = |node: &Node| {
            node.any(&mut |node| matches!(node, Node::Call { .. }))
                || node.any_expr(&mut |part| matches!(part.op, Op::Function(_)))
        };
        if self.rest.iter().any(has_call) || !self.term.is_inert() {
            return false;
        }

        let is_changed = |id: VarId| {
            self.total.root() == Some(id) || self.rest.iter().any(|node| node.count_changes(id) > 0)
        };
        let mut varies = |part: &Expr| part.root().is_some_and(|id| is_changed(id) || unit[id].shared);

        // A subscript may be in range only because an earlier pass would have stopped the program.
        let (outer, count) = self.outer;
        let (first, last) = (count.args[0].range.low, count.args[1].range.high);
        let mut is_narrowed = |part: &Expr| {
            part.variable() == Some(outer) && !(part.range.includes(first) && part.range.includes(last))
        };
        if self.term.any(&mut varies) || self.term.any(&mut is_narrowed) {
            return false;
        }

        let (_, inner_count) = self.inner;
        inner_count
            .args
            .iter()
            .all(|bound| !bound.mentions(outer) && !bound.has_element() && !bound.any(&mut varies))
    }
}

/// `for j { for k { c[i, j] += term } }` with its loops exchanged, so that it runs along a row.
pub fn exchanged(unit: &Unit, label: Label, kind: &LoopKind, body: &[Node]) -> Option<(LoopKind, Body)> {
    let (LoopKind::For(outer, outer_count), [Node::Loop { kind: inner_kind, body: pass, .. }]) = (kind, body)
    else {
        return None;
    };
    let LoopKind::For(inner, inner_count) = inner_kind else { return None };
    let (total, term) = addition(unit, pass)?;
    let nest = Nest { outer: (*outer, outer_count), inner: (*inner, inner_count), total, term, rest: &[] };

    let runs_along_row = total.args.last()?.variable() == Some(*outer)
        && !total.mentions(*inner)
        && total.args.iter().all(|subscript| subscript.variable().is_some() || subscript.is_constant());
    // The outer loop's bounds will be evaluated inside the other loop, whose variable could hide one of theirs.
    let mut is_affected = |part: &Expr| {
        part.root().is_some_and(|id| unit[id].name == unit[*inner].name || Some(id) == total.root())
    };
    let bounds_can_move = !outer_count.args.iter().any(|bound| bound.any(&mut is_affected));

    let fits = runs_along_row && bounds_can_move && nest.is_worthwhile() && nest.is_independent(unit);
    fits.then(|| (inner_kind.clone(), vec![Node::Loop { label, kind: kind.clone(), body: pass.clone() }]))
}

/// The place and the term, if all that a pass does is `place += term` in floating point.
fn addition<'a>(unit: &Unit, pass: &'a [Node]) -> Option<(&'a Expr, &'a Expr)> {
    let [Node::Do(Expr { op: Op::Assign, args, .. })] = pass else { return None };
    let (Operator::Add, term) = compound(unit, &args[0], &args[1])? else { return None };
    (args[0].is_inert() && args[0].ty.number().is_some_and(NumberType::is_native)).then_some((&args[0], term))
}

impl Writer<'_> {
    pub fn summing_loop(&mut self, label: Label, kind: &LoopKind, body: &[Node]) -> Option<TokenStream> {
        let nest = Nest::find(self.unit, kind, body)
            .filter(|nest| nest.is_worthwhile() && nest.is_independent(self.unit))?;
        let ranges = [self.half_open(nest.outer.1)?, self.half_open(nest.inner.1)?];
        let names = &self.context.variables;
        let (outer, inner, term) =
            (names.of(nest.outer.0), names.of(nest.inner.0), self.value(nest.term).tokens);

        let is_used = |variable| nest.rest.iter().any(|node| node.mentions(variable));
        let (total, store) = match (nest.total.variable(), nest.total.root()?) {
            (Some(local), _) if is_used(local) => {
                let mutable = nest.rest.iter().any(|node| node.count_changes(local) > 0).then(|| quote!(mut));
                let name = names.of(local);
                (quote!(#mutable #name), None)
            }
            (Some(_), _) => return None,
            (None, array) => {
                let is_free = |name: &&str| self.unit.variables.iter().all(|variable| variable.name != *name);
                let name = ident(["sum", "total"].into_iter().find(is_free)?);
                let element = self.indexed(array, nest.total).tokens;
                (quote!(#name), Some(quote!(#element = #name;)))
            }
        };

        let pass = if is_used(nest.outer.0) || nest.total.mentions(nest.outer.0) {
            quote!(#outer)
        } else {
            quote!(_)
        };
        let (label, rest) = self.labelled(label, nest.rest);
        Some(
            quote!(#label for (#pass, #total) in sums(#(#ranges),*, |#outer, #inner| #term) { #store #rest }),
        )
    }
}
