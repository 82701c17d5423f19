//! What only one dialect or family has, and the points at which the shared lowering asks for it.

mod b1700;
mod dartmouth;
mod minimal;

use super::builder::{Lowered, Lowerer};
use super::loops::Parts;
use super::variables::Key;
use crate::diagnostic::{Code, Span};
use crate::dialect::{Form, Statements};
use crate::ir::{BlockId, Exit, Expr, NumberType, Service, Type, VarId};
use crate::syntax::ast::{self, Kind, Name, Numeral};

#[derive(Default)]
pub struct State {
    clause_may_stay_open: bool,
}

pub fn prepare(lowerer: &mut Lowerer) {
    lowerer.own.clause_may_stay_open =
        lowerer.rules.statements == Statements::Os3 && dartmouth::leaves_clause_open(lowerer);
}

pub fn begin(lowerer: &mut Lowerer) {
    if let Some(cards) = lowerer.file.input.filter(|_| lowerer.unit.is_main) {
        lowerer.run(
            Service::function("cards").effect(),
            vec![Expr::slice(cards.iter().map(Expr::text).collect())],
        );
    }
    b1700::declare_files(lowerer);
}

pub fn finish(_: &mut Lowerer) {}
pub fn before_statement(_: &mut Lowerer) -> Lowered {
    Ok(())
}
pub fn after_statement(_: &mut Lowerer, _: usize) {}
pub fn poll(_: &mut Lowerer) {}

/// Lowers the statement if it is the dialect's own affair, and says whether it was.
pub fn statement(lowerer: &mut Lowerer, kind: &Kind, _: BlockId) -> Lowered<bool> {
    match lowerer.rules.statements {
        Statements::Multics => dartmouth::statement(lowerer, kind, dartmouth::MULTICS),
        Statements::Os3 => dartmouth::statement(lowerer, kind, dartmouth::OS3),
        Statements::B1700 => b1700::statement(lowerer, kind),
        _ => minimal::statement(lowerer, kind),
    }
}

pub fn expr(_: &mut Lowerer, _: &ast::Expr) -> Lowered<Option<Expr>> {
    Ok(None)
}
pub fn gosub(lowerer: &mut Lowerer, step: usize, next: BlockId) -> Exit {
    Exit::Gosub { target: BlockId(step), next, line: lowerer.line() }
}
pub fn selector(lowerer: &mut Lowerer, selector: &ast::Expr) -> Lowered<Expr> {
    lowerer.whole(selector, lowerer.rules.subscript)
}
pub fn value_of(_: &mut Lowerer, place: Expr) -> Expr {
    place
}
pub fn loop_bound(lowerer: &mut Lowerer, _: &Expr, written: &ast::Expr) -> Lowered<Expr> {
    lowerer.number(written)
}
pub fn loop_over(_: &mut Lowerer, _: &mut Parts, done: BlockId) -> BlockId {
    done
}
pub fn loop_starts(_: &mut Lowerer, _: &Parts) {}
pub fn step_loop(_: &mut Lowerer, _: &Parts) -> bool {
    false
}
pub fn key(_: &Lowerer, name: &Name) -> Key {
    Key::simple(name)
}
pub fn type_of(lowerer: &Lowerer, name: &Name) -> Type {
    lowerer.type_of(name)
}
pub fn variable(_: &mut Lowerer, _: &Name) -> Option<Expr> {
    None
}
pub fn array(lowerer: &mut Lowerer, name: &Name, _: usize) -> Lowered<VarId> {
    lowerer.declared_array(name)
}
pub fn store(_: &mut Lowerer, _: &Expr, _: &Expr, _: &Span) -> Lowered<bool> {
    Ok(false)
}
pub fn converted(lowerer: &mut Lowerer, value: Expr, _: &Type) -> Expr {
    lowerer.as_number(value)
}
pub fn narrowed(_: &mut Lowerer, values: Vec<Expr>) -> Vec<Expr> {
    values
}
pub fn function_starts(_: &mut Lowerer) {}
pub fn definition_is_uncertain(_: &Lowerer, _: &Key) -> bool {
    false
}
pub fn is_plain_datum(lowerer: &Lowerer, numeral: &Numeral) -> bool {
    numeral.value() <= lowerer.number.largest
}
pub fn datum(lowerer: &mut Lowerer, numeral: &Numeral, _: Option<u8>, span: &Span) -> Lowered<Expr> {
    lowerer.constant(numeral, lowerer.number, span)
}

pub fn read_datum(_: &mut Lowerer, pool: Expr, ty: &Type) -> Expr {
    let read = if *ty == Type::Text {
        Service::action("read_text").lends()
    } else {
        Service::action("read_number").warns_or_fails()
    };
    Expr::call(read, vec![pool], ty.clone())
}

pub fn file_test(lowerer: &mut Lowerer, at_end: bool, channel: Expr) -> Expr {
    let test = |name| Expr::call(Service::action(name), vec![channel], Type::Bool);
    match (lowerer.rules.statements, at_end) {
        (Statements::B1700, true) => test("ran_short"),
        (Statements::B1700, false) => test("has_more"),
        (_, true) => test("at_end"),
        (_, false) => test("at_end").inverted(),
    }
}

pub fn constant_out_of_range(
    lowerer: &mut Lowerer,
    is_too_small: bool,
    number: &'static NumberType,
    span: &Span,
) -> Lowered<Expr> {
    match (lowerer.rules.statements, is_too_small) {
        (Statements::Minimal, _) => {
            Ok(Expr::call(Service::function("overflowed").warns(), Vec::new(), Type::Number(number)))
        }
        (Statements::B1700, true) => Ok(Expr::number(0.0, number)),
        (_, true) => lowerer.error(
            Code::Constant,
            span,
            format!("no number but 0 is smaller than {:E}", number.smallest as f32),
        ),
        (_, false) => {
            lowerer.error(Code::Constant, span, format!("no number is larger than {:.5E}", number.largest))
        }
    }
}

/// A function that the dialect's table leaves to us.
pub fn special_function(lowerer: &mut Lowerer, form: &'static Form, mut values: Vec<Expr>) -> Expr {
    let usual = lowerer.dialect.function(form.name).find(|usual| usual.service.is_some()).unwrap_or(form);
    if form.name == "POS" {
        values.push(Expr::whole(1));
    } else {
        // RND ignores its argument, which may yet fail or call a function.
        values.drain(..).filter(|ignored| !ignored.is_inert()).for_each(|ignored| lowerer.emit(ignored));
    }
    lowerer.apply(usual, values)
}

/// Whether MAT refuses to work in place, to copy, and to put a product in a one-letter variable.
pub fn works_apart(lowerer: &Lowerer) -> bool {
    lowerer.rules.statements == Statements::Os3
}

pub fn calls_system(lowerer: &mut Lowerer, name: &str, args: &[ast::Expr]) -> Lowered<bool> {
    if lowerer.rules.statements == Statements::Multics {
        dartmouth::calls_compiler(lowerer, name, args)
    } else {
        Ok(false)
    }
}
