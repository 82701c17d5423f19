//! TIME, CHANGE, the tests of a file's end, and the codes of characters.

use super::{Calls, mat, rt};
use crate::diagnostic::Code;
use crate::ir::{Expr, Type};
use crate::lower::{Lowered, Lowerer};
use crate::syntax::ast::{self, ExprKind, Kind};

/// TIME holds wherever it stands, and the least of several.
pub fn limit_time<'k>(lowerer: &mut Lowerer, statements: impl Iterator<Item = &'k Kind>) {
    let limits =
        statements.filter_map(|kind| if let Kind::Time(seconds) = kind { seconds.constant() } else { None });
    if let Some(seconds) = limits.reduce(f64::min) {
        // It is an `f64` whatever the program's number type.
        lowerer.emit(rt::time_limit(Expr::symbol(format!("{:?}", seconds.min(1e15)), Type::Inferred)));
    }
}

/// Gives the seconds.
pub fn check_time(lowerer: &mut Lowerer, limit: &ast::Expr) -> Lowered<f64> {
    match limit.constant() {
        Some(seconds) if seconds > 0.0 => Ok(seconds),
        _ => lowerer.error(Code::Syntax, &limit.span, "a time limit is above 0"),
    }
}

/// A character has `usual_bits` unless the statement says otherwise.
pub fn change(
    lowerer: &mut Lowerer,
    [from, to]: [&ast::Expr; 2],
    bits: Option<&ast::Expr>,
    usual_bits: i64,
    calls: &Calls,
) -> Lowered {
    let vector = if from.is_text() { to } else { from };
    let ExprKind::Variable(name) = &vector.kind else {
        return lowerer.error(Code::Syntax, &vector.span, "expected the name of a numeric vector");
    };
    let array = mat::numeric_array(lowerer, name)?;
    let bits = bits.map_or(Ok(Expr::whole(usual_bits)), |bits| lowerer.count(bits))?;

    if from.is_text() {
        let text = lowerer.text(from)?;
        lowerer.emit(calls.change_to_codes.call([text, array.mutable(), bits]));
        return Ok(());
    }
    let place = lowerer.place(to)?;
    lowerer.store(place, calls.change_to_text.call([array, bits]), &to.span)
}

/// Lowers END and MORE, and the function that gives a character's code as `code_of` does.
pub fn expr(
    lowerer: &mut Lowerer,
    expr: &ast::Expr,
    code_of: fn(&str) -> Option<u8>,
    calls: &Calls,
) -> Lowered<Option<Expr>> {
    match &expr.kind {
        ExprKind::FileTest { at_end, channel } => {
            let is_at_end = calls.at_end.call([lowerer.channel(channel)?]);
            Ok(Some(if *at_end { is_at_end } else { is_at_end.inverted() }))
        }
        ExprKind::Builtin(form, args) if let [ast::Expr { kind: ExprKind::Word(word), span }] = &args[..] => {
            let Some(code) = code_of(word) else {
                let message =
                    format!("{} takes one character or its abbreviation, without quotation marks", form.name);
                return lowerer.error(Code::Arguments, span, message);
            };
            Ok(Some(Expr::whole(code.into())))
        }
        _ => Ok(None),
    }
}
