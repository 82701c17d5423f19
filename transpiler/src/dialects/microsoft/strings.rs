//! FIELD, the statements that change a string in place, and STRING$.

use super::lower::state_mut;
use super::rt;
use super::statement::{Field, Statement};
use crate::ir::{Expr, Type};
use crate::lower::{Key, Lowered, Lowerer, as_whole};
use crate::syntax::ast::{self, ExprKind};
use std::collections::HashSet;

/// The type of a string that may be a view of a record.
pub const FIELD: Type = rt::field::OBJECT;
const LONGEST: i64 = 255;

/// The strings that a FIELD names, and those that may be swapped with them.
pub fn find_fields(lowerer: &mut Lowerer) {
    let (mut fields, mut swaps) = (HashSet::new(), Vec::new());
    for (step, kind) in lowerer.outline.clone().kinds() {
        let mut key = |variable: &ast::Expr| {
            let rank = usize::from(matches!(variable.kind, ExprKind::Element(..)));
            let name = variable.name()?;
            Some(Key { rank, ..lowerer.at_step(step, |lowerer| lowerer.key(name)) }).filter(Key::is_text)
        };
        match kind.downcast() {
            Some(Statement::Field { fields: named, .. }) => {
                fields.extend(named.iter().filter_map(|it| key(&it.variable)))
            }
            Some(Statement::Swap(first, second)) => swaps.extend(key(first).zip(key(second))),
            _ => {}
        }
    }

    while let Some((first, second)) =
        swaps.iter().find(|(first, second)| fields.contains(first) != fields.contains(second))
    {
        fields.extend([first.clone(), second.clone()]);
    }
    state_mut(lowerer).fields = fields;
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
    let is_itself = lowerer.written(&target.span).eq_ignore_ascii_case(lowerer.written(&value.span));
    let set = if is_itself { rt::set_mid_to_itself } else { rt::set_mid };

    let (target, start) = (lent_string(lowerer, target)?, lowerer.count(start)?);
    let length = length.map_or(Ok(Expr::whole(LONGEST)), |length| lowerer.count(length))?;
    let value = lowerer.text(value)?;
    lowerer.emit(set(target, start, length, value));
    Ok(())
}

fn lent_string(lowerer: &mut Lowerer, written: &ast::Expr) -> Lowered<Expr> {
    let place = lowerer.place(written)?;
    lowerer.as_text(place, &written.span).map(Expr::mutable)
}

/// STRING$, of a character or of its code.
pub fn repeated(lowerer: &mut Lowerer, count: &ast::Expr, what: &ast::Expr) -> Lowered<Expr> {
    let (count, value) = (lowerer.count(count)?, lowerer.expr(what)?);
    let is_byte = |value: &Expr| value.constant().is_some_and(|value| (0.0..=255.0).contains(&value));
    let is_sure = is_byte(&count) && (value.ty == Type::Text || is_byte(&value));

    let (repeat, what) = match value.ty {
        Type::Text => (rt::STRING_OF, value),
        _ => (rt::STRING_OF_CODE, as_whole(lowerer.as_numeric(value, &what.span)?, lowerer.rules.count)),
    };
    Ok(if is_sure { repeat.stops() } else { repeat }.call([count, what]))
}
