//! IRIS strings: fixed buffers, and pieces of them.

use super::lower::State;
use super::rt::{self, text};
use crate::diagnostic::Code;
use crate::ir::{Expr, RuntimeFn, Type};
use crate::lower::{Lowered, Lowerer};
use crate::syntax::ast::{self, ExprKind, Kind, Name};

pub const BUFFER: Type = text::OBJECT;
/// A string that is given to a call by value.
const PIECE: Type = rt::piece::HANDLE;

/// The functions for `S$`, `S$[i]` and `S$[i,j]`.
pub type ByPositions = [RuntimeFn; 3];

/// The strings that a statement dimensions.
pub fn dimensioned_by(kind: &Kind) -> Vec<String> {
    let names = if matches!(kind, Kind::Dim(_)) { kind.names_given_values() } else { Vec::new() };
    names.into_iter().filter(|name| name.is_text()).map(|name| name.base.to_string()).collect()
}

/// A string variable, and the positions in brackets after it.
pub fn buffer(lowerer: &mut Lowerer, written: &ast::Expr) -> Lowered<(Expr, Vec<Expr>)> {
    let (name, positions) = match &written.kind {
        ExprKind::Variable(name) if name.is_text() => (name, &[][..]),
        ExprKind::Element(name, positions) if name.is_text() => (&**name, &positions[..]),
        _ => return lowerer.error(Code::TypeMismatch, &written.span, "a string variable is wanted here"),
    };

    let variable = lowerer.simple_variable(name)?;
    Ok((variable, positions.iter().map(|position| lowerer.count(position)).collect::<Lowered<_>>()?))
}

/// A string to read. `target` is the variable that the statement assigns, which cannot be lent twice.
pub fn source(lowerer: &mut Lowerer, written: &ast::Expr, target: Option<&Name>) -> Lowered<Expr> {
    if let ExprKind::Joined(parts) = &written.kind {
        let as_piece = |text: Expr| if text.ty == PIECE { text } else { rt::text(text) };
        let pieces = parts.iter().map(|part| source(lowerer, part, target).map(as_piece));
        return pieces.collect::<Lowered<_>>().map(Expr::list);
    }
    let Some(name) = written.name().filter(|name| name.is_text()) else { return lowerer.text(written) };

    let (variable, positions) = buffer(lowerer, written)?;
    if target.is_some_and(|target| target.base == name.base) {
        return Ok([rt::OWN, rt::OWN_FROM, rt::OWN_PART][positions.len()].call(positions));
    }
    if positions.is_empty()
        && lowerer.state::<State>().dimensioned_strings.holds(lowerer.step, &name.base.to_string())
    {
        return Ok(variable);
    }
    Ok([text::ALL, text::FROM, text::PART][positions.len()].call([variable].into_iter().chain(positions)))
}

/// A LET with a string on either side, or on both.
pub fn assign(lowerer: &mut Lowerer, target: &ast::Expr, value: &ast::Expr) -> Lowered {
    if target.is_text() {
        let value = if value.is_text() {
            source(lowerer, value, target.name())?
        } else {
            rt::numeral(lowerer.number(value)?, PIECE)
        };
        return store(lowerer, target, value);
    }

    if matches!(value.kind, ExprKind::Joined(_)) {
        return lowerer.error(
            Code::TypeMismatch,
            &value.span,
            "only a single string can be converted to a number",
        );
    }
    let (place, text) = (lowerer.place(target)?, lowerer.text(value)?);
    lowerer.store(place, rt::val(text, lowerer.number_type()), &value.span)
}

pub fn store(lowerer: &mut Lowerer, target: &ast::Expr, value: Expr) -> Lowered {
    fill_with(lowerer, target, [text::SET, text::SET_FROM, text::SET_PART], value)
}

/// Calls the method that suits the target, with its positions and then `last`.
pub fn fill_with(lowerer: &mut Lowerer, target: &ast::Expr, methods: ByPositions, last: Expr) -> Lowered {
    let (variable, positions) = buffer(lowerer, target)?;
    lowerer
        .emit(methods[positions.len()].call([variable.mutable()].into_iter().chain(positions).chain([last])));
    Ok(())
}
