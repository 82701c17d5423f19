//! What only one dialect or family has, and the points at which the shared lowering asks for it.

mod b1700;
mod dartmouth;
mod iris;
mod microsoft;
mod minimal;
#[cfg(test)]
mod tests;

pub use iris::Facts as IrisFacts;
pub use microsoft::Facts as MicrosoftFacts;

use super::builder::{Lowered, Lowerer};
use super::loops::Parts;
use super::variables::Key;
use crate::diagnostic::Span;
use crate::dialect::{Form, Statements};
use crate::ir::{BlockId, Expr, NumberType, Operator, RuntimeFn, Type, VarId};
use crate::syntax::ast::{self, Kind, Name, Numeral};

pub fn of(statements: Statements) -> &'static dyn Own {
    match statements {
        Statements::Minimal => &minimal::Minimal,
        Statements::Multics => &dartmouth::MULTICS,
        Statements::Os3 => &dartmouth::OS3,
        Statements::B1700 => &b1700::B1700,
        Statements::Iris => &iris::Iris,
        Statements::Microsoft => &microsoft::Microsoft,
    }
}

/// The defaults are what a compiled dialect with one number type does.
pub trait Own {
    /// Runs before the declarations are collected.
    fn prepare(&self, _: &mut Lowerer) {}

    /// Adds to the prologue.
    fn begin(&self, _: &mut Lowerer) {}

    /// Runs when every statement has been lowered.
    fn finish(&self, _: &mut Lowerer) {}

    /// The steps that need no guard under an error trap, apart from faults of the GOSUB and FOR stacks.
    fn harmless_steps(
        &self,
        _: &super::outline::Outline,
        _has_integers: bool,
    ) -> std::collections::HashSet<usize> {
        Default::default()
    }

    /// Runs at the head of every loop.
    fn poll(&self, _: &mut Lowerer) {}

    /// Lowers the statement if it is the dialect's own affair, and says whether it was.
    fn statement(&self, lowerer: &mut Lowerer, kind: &Kind, next: BlockId) -> Lowered<bool>;

    /// Lowers the expression if it is the dialect's own affair.
    fn expr(&self, _: &mut Lowerer, _: &ast::Expr) -> Lowered<Option<Expr>> {
        Ok(None)
    }

    /// The name with the type sign that it has at the present step.
    fn key(&self, _: &Lowerer, name: &Name) -> Key {
        Key::simple(name)
    }

    fn type_of(&self, lowerer: &Lowerer, name: &Name) -> Type {
        lowerer.type_of(name)
    }

    /// The place of a simple variable, unless it is an ordinary one.
    fn variable(&self, _: &mut Lowerer, _: &Name) -> Option<Expr> {
        None
    }

    fn array(&self, lowerer: &mut Lowerer, name: &Name, _rank: usize) -> Lowered<VarId> {
        lowerer.declared_array(name)
    }

    /// What reading a place gives.
    fn value_of(&self, _: &mut Lowerer, place: Expr) -> Expr {
        place
    }

    /// Stores the value if that takes more than an assignment, and says whether it did.
    fn store(&self, _: &mut Lowerer, _place: &Expr, _value: &Expr, _: &Span) -> Lowered<bool> {
        Ok(false)
    }

    /// A numeric value as a variable of this type holds it.
    fn converted(&self, lowerer: &mut Lowerer, value: Expr, _: &Type) -> Expr {
        lowerer.as_number(value)
    }

    /// The arguments of a function that computes in the dialect's usual type.
    fn narrowed(&self, _: &mut Lowerer, values: Vec<Expr>) -> Vec<Expr> {
        values
    }

    fn constant_out_of_range(
        &self,
        lowerer: &mut Lowerer,
        is_too_small: bool,
        number: &'static NumberType,
        span: &Span,
    ) -> Lowered<Expr> {
        lowerer.refuse_constant(is_too_small, number, span)
    }

    /// A function that the dialect's table has no runtime function for.
    fn special_function(&self, lowerer: &mut Lowerer, form: &'static Form, values: Vec<Expr>) -> Expr {
        lowerer.apply_usual(form, values)
    }

    fn file_test(&self, at_end: bool, channel: Expr) -> Expr {
        let test = Expr::call(RuntimeFn::action("at_end"), vec![channel], Type::Bool);
        if at_end { test } else { test.inverted() }
    }

    /// The value that ON selects by.
    fn selector(&self, lowerer: &mut Lowerer, selector: &ast::Expr) -> Lowered<Expr> {
        lowerer.whole(selector, lowerer.rules.subscript)
    }

    /// The limit or step of a loop on `variable`.
    fn loop_bound(&self, lowerer: &mut Lowerer, _variable: &Expr, written: &ast::Expr) -> Lowered<Expr> {
        lowerer.number(written)
    }

    /// What NEXT does to the variable.
    fn step_loop(&self, _: &mut Lowerer, parts: &Parts) -> Expr {
        Expr::assign(
            parts.variable.clone(),
            Expr::arithmetic(Operator::Add, parts.variable.clone(), parts.step.clone()),
        )
    }

    /// Whether a call of an undefined function fails before its arguments are evaluated.
    fn seeks_function_first(&self) -> bool {
        false
    }

    /// Runs first in the body of a one-line function.
    fn function_starts(&self, _: &mut Lowerer) {}

    /// Whether the item can be a constant of the dialect's usual type, whatever reads it.
    fn is_plain_datum(&self, numeral: &Numeral) -> bool {
        numeral.value().is_finite()
    }

    fn datum(
        &self,
        lowerer: &mut Lowerer,
        numeral: &Numeral,
        _precision: Option<u8>,
        span: &Span,
    ) -> Lowered<Expr> {
        lowerer.constant(numeral, lowerer.number, span)
    }

    /// READ from a pool that keeps its items as they were written.
    fn read_datum(&self, _: &mut Lowerer, pool: Expr, ty: &Type) -> Expr {
        let read = if *ty == Type::Text {
            RuntimeFn::action("read_text").lends()
        } else {
            RuntimeFn::action("read_number").warns_or_fails()
        };
        Expr::call(read, vec![pool], ty.clone())
    }

    /// Whether MAT refuses to work in place, to copy, and to put a product in a one-letter variable.
    fn mat_works_apart(&self) -> bool {
        false
    }

    /// Whether MAT refuses an array that has no elements.
    fn mat_refuses_empty(&self) -> bool {
        false
    }

    /// Whether `A$ & B$ & C$` must stay two joins until [`Own::finish`].
    fn groups_joins(&self) -> bool {
        false
    }

    /// Lowers the CALL if it names a command of the system, and says whether it does.
    fn calls_system(&self, _: &mut Lowerer, _name: &str, _args: &[ast::Expr]) -> Lowered<bool> {
        Ok(false)
    }
}
