//! The points at which the shared lowering asks the dialect.

use super::builder::{Lowered, Lowerer};
use super::loops::Parts;
use super::original::Machine;
use super::outline::StepId;
use super::variables::Key;
use crate::diagnostic::{Diagnostic, Span};
use crate::ir::{BlockId, Expr, NumberType, Operator, Type, VarId};
use crate::syntax::Form;
use crate::syntax::ast::{self, Kind, Name, Numeral};
use std::any::Any;
use std::collections::HashSet;

/// Only [`statement`](Self::statement) is required. The defaults suit a compiled dialect with
/// one number type.
pub trait DialectLowering: Sync {
    // The course of one program.

    /// What the dialect keeps while it lowers a program, and finds with [`Lowerer::state`].
    fn new_state(&self) -> Box<dyn Any> {
        Box::new(())
    }

    /// Runs before the declarations are collected, and before the unit has blocks.
    fn prepare(&self, _: &mut Lowerer) {}

    /// Adds to the prologue.
    fn begin(&self, _: &mut Lowerer) {}

    /// Runs when every statement has been lowered.
    fn finish(&self, _: &mut Lowerer) {}

    // Statements and expressions.

    /// Lowers the statement, unless the shared lowering is to, and says whether it has.
    fn statement(&self, lowerer: &mut Lowerer, kind: &Kind, next: BlockId) -> Lowered<bool>;

    /// Lowers the expression, unless the shared lowering is to.
    fn expr(&self, _: &mut Lowerer, _: &ast::Expr) -> Lowered<Option<Expr>> {
        Ok(None)
    }

    /// A [`Form::special`] function, on operands that have the types that its form says.
    fn special_function(&self, _: &mut Lowerer, form: &'static Form, _operands: Vec<Expr>) -> Expr {
        unreachable!("the dialect lowers its special function {}", form.name)
    }

    /// The call that fails in place of a statement or an operand with this error, under `--defer-errors`.
    fn deferred(&self, lowerer: &Lowerer, error: &Diagnostic, ty: Type) -> Expr {
        lowerer.failure_saying(error.code, &error.message, ty)
    }

    /// Whether a PRINT of plain values on the terminal can have an error of its own.
    fn can_print_fail(&self, _: &Lowerer) -> bool {
        false
    }

    // Variables.

    /// The name with the type sign that it has at the present step.
    fn key(&self, _: &Lowerer, name: &Name) -> Key {
        Key::simple(name)
    }

    fn type_of(&self, lowerer: &Lowerer, name: &Name) -> Type {
        if name.is_text() { Type::Text } else { lowerer.number_type() }
    }

    /// A simple variable, unless it is an ordinary one.
    fn variable(&self, _: &mut Lowerer, _: &Name) -> Option<VarId> {
        None
    }

    fn array(&self, lowerer: &mut Lowerer, name: &Name, _rank: usize) -> Lowered<VarId> {
        lowerer.declared_array(name)
    }

    /// What reading a place gives.
    fn value_of(&self, _: &Lowerer, place: Expr) -> Expr {
        place
    }

    /// Stores the value if that takes more than an assignment, and says whether it has.
    fn store(&self, _: &mut Lowerer, _place: &Expr, _value: &Expr, _: &Span) -> Lowered<bool> {
        Ok(false)
    }

    // Numbers.

    /// A numeric value as a variable of this type holds it.
    fn converted(&self, lowerer: &Lowerer, value: Expr, _: &Type) -> Expr {
        lowerer.as_number(value)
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

    /// For the warnings that its arithmetic was not the host's.
    fn original_machine(&self) -> Option<Machine> {
        None
    }

    /// A number in DATA.
    fn datum(
        &self,
        lowerer: &mut Lowerer,
        numeral: &Numeral,
        _precision: Option<u8>,
        span: &Span,
    ) -> Lowered<Expr> {
        lowerer.constant(numeral, lowerer.number, span)
    }

    /// Whether the statement hands the pool of DATA to the runtime, which fixes the type of its items.
    fn lends_data(&self, kind: &Kind) -> bool {
        matches!(kind.without_mat(), (Kind::Read { channel, .. }, true) if channel.is_standard())
    }

    // Control.

    /// The limit or step of a loop on `variable`.
    fn loop_bound(&self, lowerer: &mut Lowerer, _variable: &Expr, written: &ast::Expr) -> Lowered<Expr> {
        lowerer.number(written)
    }

    /// What NEXT does to the variable.
    fn step_loop(&self, _: &Lowerer, parts: &Parts) -> Expr {
        let sum = Expr::arithmetic(Operator::Add, parts.variable.clone(), parts.step.clone());
        Expr::assign(parts.variable.clone(), sum)
    }

    /// Runs at the head of every loop.
    fn poll(&self, _: &mut Lowerer) {}

    /// Runs first in the body of a one-line function.
    fn function_starts(&self, _: &mut Lowerer) {}

    /// The steps at which the program can be started, in their order.
    fn entry_steps(&self, _: &Lowerer) -> Vec<StepId> {
        vec![StepId::FIRST]
    }

    /// The steps that need no guard under an error trap, apart from faults of the GOSUB and FOR stacks.
    fn harmless_steps(&self, _: &Lowerer) -> HashSet<StepId> {
        HashSet::new()
    }
}
