//! Line marks. A statement that can fail in several places names its line once, around them all.

use super::expr::{Code, line_literal, result_of};
use super::function::Writer;
use crate::ir::{Expr, Failure, NumberType, Op, Sort, Type};
use proc_macro2::TokenStream;
use quote::quote;

/// Whether this operation itself has a mark that serves only its error.
fn has_mark(expr: &Expr) -> bool {
    match &expr.op {
        Op::Runtime(runtime_fn) => matches!(runtime_fn.failure, Failure::Fails | Failure::Fatal),
        Op::Arithmetic { checked, .. } => *checked && expr.ty.number().is_some_and(NumberType::only_fails),
        _ => expr.names_its_line(),
    }
}

impl Writer<'_> {
    fn count_marks(&self, expr: &Expr) -> usize {
        if let (Op::Compare(relation), [left, right]) = (&expr.op, &expr.args[..])
            && self.as_characters(*relation, left, right).is_some()
        {
            // `Chars::get` cannot fail.
            let operands = left.args.iter().chain(&right.args);
            return operands.map(|operand| self.count_marks(operand)).sum();
        }

        // A chain of checked operations has one mark, at its end.
        let is_link = |operand: &Expr| {
            [expr, operand].iter().all(|it| matches!(it.op, Op::Arithmetic { .. }) && has_mark(it))
        };
        let inner = expr.args.iter().map(|operand| self.count_marks(operand) - usize::from(is_link(operand)));
        usize::from(has_mark(expr)) + inner.sum::<usize>()
    }

    /// `result.at(line)?`, or `result?` where the line has been named.
    pub fn tried_at(&self, result: TokenStream, line: u32) -> Code {
        if self.named_line == Some(line) {
            return Code::tried(result);
        }
        let line = line_literal(line);
        Code::tried(quote!(#result.at(#line)))
    }

    /// What `write` writes inside something that gives errors this line.
    pub fn with_line_named<T>(&mut self, line: u32, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.named_line.replace(line);
        let written = write(self);
        self.named_line = outer;
        written
    }

    fn repeats_its_mark(&self, expr: &Expr) -> bool {
        // An attempt takes its error before `on_line` could see it.
        let mut needs_own = |part: &Expr| part.is_closure() || (has_mark(part) && part.line != expr.line);
        self.named_line.is_none() && self.count_marks(expr) > 1 && !expr.any(&mut needs_own)
    }

    /// `on_line(line, || value)?`, if the value would name its line several times.
    pub fn marked_once(&mut self, value: &Expr) -> Option<Code> {
        let never_returns = matches!(value.op, Op::Runtime(call) if call.types.result == Sort::Never);
        let is_plain = value.ty.is_numeric() || matches!(value.ty, Type::Bool | Type::Unit);
        let is_lent = matches!(value.op, Op::Mutable | Op::Alias);
        if !is_plain || is_lent || never_returns || !self.repeats_its_mark(value) {
            return None;
        }

        let result = self
            .with_line_named(value.line, |writer| writer.closure_body(std::slice::from_ref(value), false));
        let line = line_literal(value.line);
        Some(Code::tried(quote!(on_line(#line, || #result))))
    }

    /// An assignment. One that is a call of its own, which can fail, goes inside `on_line` whole.
    pub fn marked_assignment(&mut self, assignment: &Expr) -> TokenStream {
        let [place, value] = &assignment.args[..] else { return TokenStream::new() };
        let may_be_call = has_mark(place) || value.op == Op::Join;
        if may_be_call && self.repeats_its_mark(assignment) {
            let statement = self.with_line_named(assignment.line, |writer| writer.assignment(place, value));
            if let Some(result) = result_of(&statement) {
                let line = line_literal(assignment.line);
                return quote!(on_line(#line, || #result)?;);
            }
        }
        self.assignment(place, value)
    }
}
