//! WRITE, and the parts of PRINT that the two dialects share.

use super::{Calls, rt};
use crate::diagnostic::{Case, Code, Diagnostic};
use crate::ir::Expr;
use crate::lower::{Chain, Lowered, Lowerer};
use crate::syntax::ast::{self, Channel, ExprKind, PrintItem};

/// After USING come only values, up to a semicolon.
pub fn check_clauses(lowerer: &mut Lowerer, items: &[PrintItem]) -> Lowered {
    for run in items.split(|item| matches!(item, PrintItem::Semicolon)) {
        for item in run.iter().skip_while(|item| !matches!(item, PrintItem::Using(_))).skip(1) {
            let (operand, case) = match item {
                PrintItem::Tab(column) => (column, Case::TabInUsing),
                PrintItem::Using(format) => (format, Case::UsingInUsing),
                _ => continue,
            };
            let inside =
                Diagnostic::new(Code::Syntax, operand.span.clone(), "a USING clause is still open here");
            lowerer.report(inside.with_hint("end the clause with a semicolon first").in_case(case))?;
        }
    }
    Ok(())
}

pub fn start_print(lowerer: &mut Lowerer, channel: &Channel, calls: &Calls) -> Lowered<Chain> {
    Ok(Chain::new(match channel.number() {
        Some(file) => calls.print_to.call([lowerer.channel(file)?]),
        None => calls.print.call([]),
    }))
}

pub fn check_mat_print(lowerer: &mut Lowerer, items: &[PrintItem]) -> Lowered {
    let has_array = items.iter().any(|item| matches!(item, PrintItem::Value(_)));
    if items.iter().step_by(2).any(PrintItem::is_separator) || !has_array {
        let message = "MAT PRINT takes arrays, with one separator between each two";
        return lowerer.error(Code::Syntax, &lowerer.span(), message);
    }
    Ok(())
}

pub fn printed_array(lowerer: &mut Lowerer, item: &PrintItem) -> Lowered<Expr> {
    if let PrintItem::Value(ast::Expr { kind: ExprKind::Variable(name), .. }) = item {
        return lowerer.whole_array(name);
    }
    let span = item.exprs().first().map_or(lowerer.span(), |expr| expr.span.clone());
    lowerer.error(Code::Syntax, &span, "expected an array's name")
}

/// How MAT PRINT spaces an array that this item follows.
pub fn spacing(after: Option<&PrintItem>) -> Expr {
    match after {
        Some(PrintItem::Comma) => rt::spacing::zones(),
        Some(_) => rt::spacing::packed(),
        None => rt::spacing::plain(),
    }
}

/// Checks that values and separators take turns.
pub fn check_write(
    lowerer: &mut Lowerer,
    items: &[PrintItem],
    is_separator: fn(&PrintItem) -> bool,
) -> Lowered {
    let is_list = items.len() % 2 == 1
        && items.iter().step_by(2).all(|item| matches!(item, PrintItem::Value(_)))
        && items.iter().skip(1).step_by(2).all(is_separator);
    if !is_list {
        return lowerer.error(Code::Syntax, &lowerer.span(), "WRITE takes values with commas between them");
    }
    Ok(())
}

pub fn write(
    lowerer: &mut Lowerer,
    file: &ast::Expr,
    items: &[PrintItem],
    is_mat: bool,
    calls: &Calls,
) -> Lowered {
    let mut chain = Chain::new(calls.write_to.call([lowerer.channel(file)?]));
    for item in items {
        match item {
            PrintItem::Value(_) if is_mat => chain.value(calls.write_arrays, printed_array(lowerer, item)?),
            PrintItem::Value(value) => chain.value(calls.write_values, lowerer.expr(value)?),
            _ => {}
        }
    }
    lowerer.emit(chain.end(calls.end_write));
    Ok(())
}
