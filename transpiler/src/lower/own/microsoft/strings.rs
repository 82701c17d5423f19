//! FIELD, the statements that change a string in place, and STRING$.

use crate::ir::{Expr, RuntimeFn, Type};
use crate::lower::builder::{Lowered, Lowerer};
use crate::lower::expr::as_whole;
use crate::lower::variables::Key;
use crate::syntax::ast::{self, ExprKind, Kind};

/// The type of a string that may be a view of a record.
pub const FIELD: Type = Type::Object("Field");
const LONGEST: i64 = 255;

pub fn find_fields(lowerer: &mut Lowerer) {
    for (step, kind) in lowerer.outline.clone().kinds() {
        let Kind::List("FIELD", operands) = kind else { continue };
        lowerer.step = step;
        for place in operands.iter().skip(2).step_by(2) {
            let rank = usize::from(matches!(place.kind, ExprKind::Element(..)));
            let key = place.name().map(|name| Key { rank, ..lowerer.own.key(lowerer, name) });
            lowerer.interpreted.microsoft.fields.extend(key.filter(|key| key.sign == Some('$')));
        }
    }
    lowerer.step = 0;
}

pub fn statement(lowerer: &mut Lowerer, kind: &Kind) -> Lowered<bool> {
    match kind {
        Kind::List("FIELD", operands) => {
            let fields = Expr::call(
                RuntimeFn::action("fields"),
                vec![lowerer.channel(&operands[0])?],
                Type::Handle("_"),
            );
            let fields = lowerer.temporary("record", fields).mutable();
            for pair in operands[1..].chunks(2) {
                let args = vec![fields.clone(), lowerer.count(&pair[0])?, target(lowerer, &pair[1])?];
                lowerer.run(RuntimeFn::action("field"), args);
            }
        }
        Kind::List(word @ ("LSET" | "RSET"), operands) => {
            let args = vec![target(lowerer, &operands[0])?, lowerer.text(&operands[1])?];
            lowerer.run(RuntimeFn::action(if *word == "LSET" { "lset" } else { "rset" }), args);
        }
        Kind::List("MID$", operands) => {
            let (place, start) = (target(lowerer, &operands[0])?, lowerer.count(&operands[1])?);
            let length = match operands[2].kind {
                ExprKind::Absent => Expr::whole(LONGEST),
                _ => lowerer.count(&operands[2])?,
            };
            let text = lowerer.text(&operands[3])?;
            lowerer.run(RuntimeFn::action("set_mid"), vec![place, start, length, text]);
        }
        _ => return Ok(false),
    }
    Ok(true)
}

fn target(lowerer: &mut Lowerer, written: &ast::Expr) -> Lowered<Expr> {
    let place = lowerer.place(written)?;
    lowerer.as_text(place, &written.span).map(Expr::mutable)
}

/// STRING$, of a character or of its code.
pub fn repeated(lowerer: &mut Lowerer, count: &ast::Expr, what: &ast::Expr) -> Lowered<Expr> {
    let count = lowerer.count(count)?;
    let (name, what) = match lowerer.expr(what)? {
        text if text.ty == Type::Text => ("string_of", text),
        code => ("string_of_code", as_whole(lowerer.as_numeric(code, &what.span)?, lowerer.rules.count)),
    };
    Ok(Expr::call(RuntimeFn::function(name).fails(), vec![count, what], Type::Text))
}
