//! IRIS strings: fixed buffers, and pieces of them.

use crate::diagnostic::Code;
use crate::ir::{Expr, RuntimeFn, Type};
use crate::lower::builder::{Lowered, Lowerer};
use crate::syntax::ast::{self, ExprKind, Name};

pub const BUFFER: Type = Type::Object("Text");
/// A string that is given to a call by value.
pub const PIECE: Type = Type::Handle("Piece");

/// A string variable, and the positions in brackets after it.
pub fn buffer(lowerer: &mut Lowerer, written: &ast::Expr) -> Lowered<(Expr, Vec<Expr>)> {
    let (name, positions) = match &written.kind {
        ExprKind::Variable(name) if name.is_text() => (name, &[][..]),
        ExprKind::Element(name, positions) if name.is_text() => (name, &positions[..]),
        _ => return lowerer.error(Code::TypeMismatch, &written.span, "a string variable is wanted here"),
    };
    Ok((
        lowerer.simple_variable(name)?,
        positions.iter().map(|position| lowerer.count(position)).collect::<Lowered<_>>()?,
    ))
}

/// A string to read. `target` is the variable that the statement assigns, which cannot be lent twice.
pub fn source(lowerer: &mut Lowerer, written: &ast::Expr, target: Option<&Name>) -> Lowered<Expr> {
    if let ExprKind::Joined(parts) = &written.kind {
        let mut piece = |part| {
            source(lowerer, part, target).map(|piece| {
                if piece.ty == PIECE {
                    piece
                } else {
                    Expr::call(RuntimeFn::function("text"), vec![piece], PIECE)
                }
            })
        };
        return parts.iter().map(&mut piece).collect::<Lowered<_>>().map(Expr::list);
    }
    let Some(name) = written.name().filter(|name| name.is_text()) else { return lowerer.text(written) };
    let (variable, positions) = buffer(lowerer, written)?;
    if target.is_some_and(|target| target.base == name.base) {
        return Ok(Expr::call(
            RuntimeFn::function(["own", "own_from", "own_part"][positions.len()]),
            positions,
            PIECE,
        ));
    }
    if positions.is_empty() && lowerer.interpreted.iris.dimensioned_strings.holds(lowerer.step, &name.base) {
        return Ok(variable);
    }
    let method = RuntimeFn::method(["all", "from", "part"][positions.len()]).fails();
    Ok(Expr::call(method, [variable].into_iter().chain(positions).collect(), PIECE))
}

pub fn assign(lowerer: &mut Lowerer, target: &ast::Expr, value: &ast::Expr) -> Lowered {
    if !target.is_text() {
        if matches!(value.kind, ExprKind::Joined(_)) {
            return lowerer.error(
                Code::TypeMismatch,
                &value.span,
                "only a single string can be converted to a number",
            );
        }
        let (place, text) = (lowerer.place(target)?, lowerer.text(value)?);
        return lowerer.store(
            place,
            Expr::call(RuntimeFn::function("val").fails(), vec![text], Type::Number(lowerer.number)),
            &value.span,
        );
    }
    let value = match value.is_text() {
        true => source(lowerer, value, target.name())?,
        false => Expr::call(RuntimeFn::function("numeral"), vec![lowerer.number(value)?], PIECE),
    };
    store(lowerer, target, value)
}

pub fn store(lowerer: &mut Lowerer, target: &ast::Expr, value: Expr) -> Lowered {
    fill_with(lowerer, target, ["set", "set_from", "set_part"], value)
}

/// Calls the one of three methods that suits the target's number of positions.
pub fn fill_with(
    lowerer: &mut Lowerer,
    target: &ast::Expr,
    methods: [&'static str; 3],
    last: Expr,
) -> Lowered {
    let (variable, positions) = buffer(lowerer, target)?;
    let method = RuntimeFn::method(methods[positions.len()]).effect().fails();
    lowerer.run(method, [variable.mutable()].into_iter().chain(positions).chain([last]).collect());
    Ok(())
}
