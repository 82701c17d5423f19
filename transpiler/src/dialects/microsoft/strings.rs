//! FIELD, the statements that change a string in place, and STRING$.

use super::lower::state_mut;
use super::rt;
use super::statement::{Field, Statement};
use crate::ir::{Expr, Type};
use crate::lower::{Key, Lowered, Lowerer, as_whole};
use crate::syntax::ast::{self, ExprKind};

/// The type of a string that may be a view of a record.
pub const FIELD: Type = rt::field::OBJECT;
const LONGEST: i64 = 255;

pub fn find_fields(lowerer: &mut Lowerer) {
    for (step, kind) in lowerer.outline.clone().kinds() {
        let Some(Statement::Field { fields, .. }) = kind.downcast() else { continue };
        for Field { variable, .. } in fields {
            let rank = usize::from(matches!(variable.kind, ExprKind::Element(..)));
            let key = variable
                .name()
                .map(|name| Key { rank, ..lowerer.at_step(step, |lowerer| lowerer.key(name)) });
            state_mut(lowerer).fields.extend(key.filter(Key::is_text));
        }
    }
}

pub fn field(lowerer: &mut Lowerer, number: &ast::Expr, fields: &[Field]) -> Lowered {
    let record = rt::fields(lowerer.channel(number)?);
    let record = lowerer.temporary("record", record).mutable();

    for Field { width, variable } in fields {
        let bind = rt::field(record.clone(), lowerer.count(width)?, lent_string(lowerer, variable)?);
        lowerer.emit(bind);
    }
    Ok(())
}

pub fn justify(lowerer: &mut Lowerer, to_right: bool, target: &ast::Expr, value: &ast::Expr) -> Lowered {
    let (target, value) = (lent_string(lowerer, target)?, lowerer.text(value)?);
    lowerer.emit(if to_right { rt::rset(target, value) } else { rt::lset(target, value) });
    Ok(())
}

pub fn set_mid(
    lowerer: &mut Lowerer,
    target: &ast::Expr,
    start: &ast::Expr,
    length: Option<&ast::Expr>,
    value: &ast::Expr,
) -> Lowered {
    let (target, start) = (lent_string(lowerer, target)?, lowerer.count(start)?);
    let length = length.map_or(Ok(Expr::whole(LONGEST)), |length| lowerer.count(length))?;
    let value = lowerer.text(value)?;
    lowerer.emit(rt::set_mid(target, start, length, value));
    Ok(())
}

fn lent_string(lowerer: &mut Lowerer, written: &ast::Expr) -> Lowered<Expr> {
    let place = lowerer.place(written)?;
    lowerer.as_text(place, &written.span).map(Expr::mutable)
}

/// STRING$, of a character or of its code.
pub fn repeated(lowerer: &mut Lowerer, count: &ast::Expr, what: &ast::Expr) -> Lowered<Expr> {
    let (count, value) = (lowerer.count(count)?, lowerer.expr(what)?);
    if value.ty == Type::Text {
        return Ok(rt::string_of(count, value));
    }
    let code = as_whole(lowerer.as_numeric(value, &what.span)?, lowerer.rules.count);
    Ok(rt::string_of_code(count, code))
}
