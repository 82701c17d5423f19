//! Statements that raise no error, judging by their text.
//!
//! A handler made of them cannot call itself, and such a FOR is never passed over, so that its
//! NEXT needs no stack.

use super::numbers::{INTEGER, Precision};
use super::rt;
use super::syntax::{ERROR_LINE, ERROR_NUMBER, Special};
use crate::ir::{RuntimeFn, common};
use crate::lower::interpreted::is_harmless_for;
use crate::lower::{Outline, StepId};
use crate::syntax::ast::{BinaryOperator, DimItem, Expr, ExprKind, Kind, PrintItem, UnaryOperator};
use std::collections::HashSet;

const NEVER_FAIL: [RuntimeFn; 6] = [common::ABS, common::INT, common::SGN, rt::FRA, rt::LEN, rt::NOT];
/// Adding less than this to the largest number leaves it as it is.
const MODEST: f64 = 1e14;

/// A first DIM of no more than this never fails.
pub const SURE_SIZE: f64 = 4000.0;

struct Judge<'a> {
    /// Whether some variable may be of 1%, so that storing can overflow.
    has_integers: bool,
    /// What the opening statements dimension, and whether each is a string.
    dimensioned: HashSet<(&'a str, bool)>,
}

pub fn steps(outline: &Outline) -> HashSet<StepId> {
    let is_integer = |item: &DimItem| match item {
        DimItem::Precision(number) => Precision::written(*number) == Precision::Integer,
        DimItem::Variable(..) => false,
    };
    let has_integers = outline.has(|kind| matches!(kind, Kind::Dim(items) if items.iter().any(is_integer)));

    let mut judge = Judge { has_integers, dimensioned: HashSet::new() };
    let targets: HashSet<u32> =
        outline.kinds_and_actions().flat_map(|(_, kind)| kind.targets()).map(|it| it.line).collect();
    let (mut found, mut is_opening, mut runs_once) = (HashSet::new(), true, true);
    for (step, kind) in outline.kinds() {
        if judge.statement(kind) || is_harmless_for(kind, has_integers) {
            found.insert(step);
        }
        is_opening = is_opening && (outline[step].is_armed || judge.opens_with(kind));

        runs_once &= !targets.contains(&outline[step].line.number);
        if is_opening && runs_once && !outline[step].is_armed && matches!(kind, Kind::Dim(_)) {
            found.insert(step);
        }
    }
    found
}

impl<'a> Judge<'a> {
    /// Whether every run gets through this statement at the program's start. Notes its DIMs.
    fn opens_with(&mut self, kind: &'a Kind) -> bool {
        let is_small = |bound: &Expr| bound.constant().is_some_and(|size| (0.0..=SURE_SIZE).contains(&size));
        match kind {
            Kind::Dim(items) => items.iter().all(|item| match item {
                DimItem::Precision(_) => true,
                DimItem::Variable(name, bounds) => {
                    bounds.iter().all(is_small) && self.dimensioned.insert((&name.base, name.is_text()))
                }
            }),
            Kind::Remark(_) | Kind::Data { .. } | Kind::Def { .. } | Kind::IfError { .. } => true,
            _ => false,
        }
    }

    fn statement(&self, kind: &Kind) -> bool {
        match kind {
            Kind::Return => true,
            Kind::ReturnSkipping(offset) => self.value(offset),
            Kind::If { condition, .. } => self.value(condition),
            Kind::For { start, limit, step, .. } => {
                self.is_storable(start) && self.value(limit) && step.iter().all(|step| self.value(step))
            }
            Kind::Let { targets, value } => {
                targets.iter().all(|target| !target.is_text() && self.value(target))
                    && self.is_storable(value)
            }
            Kind::Print { channel, items } => {
                channel.is_standard() && items.iter().all(|item| self.item(item))
            }
            _ => false,
        }
    }

    fn is_storable(&self, value: &Expr) -> bool {
        value.constant().is_some_and(|value| value.abs() <= INTEGER.largest)
            || (!self.has_integers && !value.is_text() && self.value(value))
    }

    fn item(&self, item: &PrintItem) -> bool {
        match item {
            PrintItem::Value(value) => self.value(value),
            PrintItem::Comma | PrintItem::Semicolon | PrintItem::Controls(..) => true,
            _ => false,
        }
    }

    fn value(&self, expr: &Expr) -> bool {
        let is_within = |expr: &Expr, least: f64| {
            expr.constant().is_some_and(|value| (least..MODEST).contains(&value.abs()))
        };
        match &expr.kind {
            ExprKind::Text(_) => true,
            ExprKind::Variable(name) => {
                !name.is_text() || self.dimensioned.contains(&(name.base.as_str(), true))
            }
            ExprKind::Group(inner) | ExprKind::Unary(UnaryOperator::Minus, inner) => self.value(inner),
            ExprKind::Binary(operator, left, right) => {
                self.value(left)
                    && match operator {
                        BinaryOperator::Compare(_) => self.value(right),
                        BinaryOperator::Add | BinaryOperator::Subtract => is_within(right, 0.0),
                        BinaryOperator::Divide => is_within(right, 1.0),
                        _ => false,
                    }
            }
            ExprKind::Builtin(form, args) if form.which() == Some(Special::Spc) => {
                matches!(args[0].constant(), Some(ERROR_NUMBER | ERROR_LINE))
            }
            ExprKind::Builtin(form, args) => {
                NEVER_FAIL.into_iter().any(|it| form.calls(it)) && self.value(&args[0])
            }
            _ => is_within(expr, 0.0),
        }
    }
}
