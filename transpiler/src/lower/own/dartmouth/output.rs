//! PRINT and WRITE.

use super::{Manner, check_one_type, of_arrays};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{Expr, Failure, RuntimeFn};
use crate::lower::builder::{Lowered, Lowerer};
use crate::lower::print::{Chain, holds_line};
use crate::syntax::ast::{self, ExprKind, PrintItem};

/// In OS/3 a USING clause holds only values, up to its semicolon.
fn check_clauses(lowerer: &mut Lowerer, items: &[PrintItem]) -> Lowered {
    for run in items.split(|item| matches!(item, PrintItem::Semicolon)) {
        for item in run.iter().skip_while(|item| !matches!(item, PrintItem::Using(_))).skip(1) {
            let (operand, original) = match item {
                PrintItem::Tab(column) => (column, "BA165 \"TAB\" MAY NOT BE USED WITH \"PRINT USING\""),
                PrintItem::Using(format) => (format, "BA166 SEMICOLON IS EXPECTED HERE, THEN THE NEXT USING"),
                _ => continue,
            };
            let inside =
                Diagnostic::new(Code::Syntax, operand.span.clone(), "a USING clause is still open here")
                    .with_hint("end the clause with a semicolon first");
            lowerer.report(Diagnostic { original: Some(original), ..inside })?;
        }
    }
    Ok(())
}

pub fn start_print(lowerer: &mut Lowerer, channel: &[ast::Expr]) -> Lowered<Chain> {
    Ok(match channel {
        [] => Chain::terminal(),
        [number, ..] => Chain::new(RuntimeFn::action("print_to"), vec![lowerer.channel(number)?]),
    })
}

/// In Multics, checks that only values with commas between them follow the format.
fn is_formatted(lowerer: &mut Lowerer, items: &[PrintItem], manner: Manner) -> Lowered<bool> {
    check_clauses(lowerer, items)?;
    let [PrintItem::Using(format), rest @ ..] = items else { return Ok(false) };
    let list = if matches!(rest.last(), Some(PrintItem::Semicolon)) { &rest[..rest.len() - 1] } else { rest };
    if !manner.clauses && !list.chunks(2).all(|pair| matches!(pair, [PrintItem::Comma, PrintItem::Value(_)]))
    {
        return lowerer.error(
            Code::Syntax,
            &format.span,
            "after this format come values with commas between them, and at most a last semicolon",
        );
    }
    Ok(!manner.clauses)
}

pub fn print(lowerer: &mut Lowerer, channel: &[ast::Expr], items: &[PrintItem], manner: Manner) -> Lowered {
    let mut in_clause = manner.clauses && lowerer.catalog.clause_may_stay_open(lowerer.index);
    if channel.is_empty() && !(in_clause && items.is_empty()) && lowerer.print_line(items, Failure::Fails)? {
        return Ok(());
    }
    let formatted = is_formatted(lowerer, items, manner)?;
    let mut chain = start_print(lowerer, channel)?;
    for item in items {
        match item {
            PrintItem::Comma if formatted => {}
            PrintItem::Semicolon if std::mem::take(&mut in_clause) => chain.add("semicolon", []),
            _ => lowerer.print_item(&mut chain, item, Failure::Never)?,
        }
        in_clause |= manner.clauses && matches!(item, PrintItem::Using(_));
    }
    lowerer.emit(chain.end(if holds_line(items) { "hold" } else { "end_line" }, Failure::Fails));
    Ok(())
}

fn printed_array(lowerer: &mut Lowerer, item: &PrintItem) -> Lowered<Expr> {
    match item {
        PrintItem::Value(ast::Expr { kind: ExprKind::Variable(name), .. }) => lowerer.whole_array(name),
        _ => {
            let span = item.exprs().first().map_or(lowerer.current().span.clone(), |expr| expr.span.clone());
            lowerer.error(Code::Syntax, &span, "expected an array's name")
        }
    }
}

pub fn mat_print(
    lowerer: &mut Lowerer,
    channel: &[ast::Expr],
    items: &[PrintItem],
    manner: Manner,
) -> Lowered {
    let formatted = is_formatted(lowerer, items, manner)?;
    let is_separator = |item: &PrintItem| matches!(item, PrintItem::Comma | PrintItem::Semicolon);
    if items.iter().step_by(2).any(is_separator)
        || !items.iter().any(|item| matches!(item, PrintItem::Value(_)))
    {
        let span = lowerer.current().span.clone();
        return lowerer.error(
            Code::Syntax,
            &span,
            "MAT PRINT takes arrays, with one separator between each two",
        );
    }
    let mut chain = start_print(lowerer, channel)?;
    let mut format = None;
    for (index, item) in items.iter().enumerate() {
        match item {
            PrintItem::Using(_) if formatted => lowerer.print_item(&mut chain, item, Failure::Never)?,
            PrintItem::Using(written) => {
                format =
                    Some(lowerer.text(written).map(|text| {
                        if text.has_effect() { lowerer.temporary("format", text) } else { text }
                    })?)
            }
            PrintItem::Comma | PrintItem::Semicolon => {}
            _ => {
                let array = printed_array(lowerer, item)?;
                let spacing = Expr::symbol(match items.get(index + 1) {
                    Some(PrintItem::Comma) => "Spacing::Zones",
                    Some(_) => "Spacing::Packed",
                    None => "Spacing::Plain",
                });
                match format.clone() {
                    Some(format) => {
                        chain.add(of_arrays(&array, "numbers_using", "texts_using"), [format, array, spacing])
                    }
                    None => chain.add(
                        of_arrays(&array, "numbers", "texts"),
                        [array].into_iter().chain((!formatted).then_some(spacing)),
                    ),
                }
            }
        }
    }
    lowerer.emit(chain.end(if formatted { "end_line" } else { "hold" }, Failure::Fails));
    Ok(())
}

pub fn write(
    lowerer: &mut Lowerer,
    channel: &[ast::Expr],
    items: &[PrintItem],
    is_mat: bool,
    manner: Manner,
) -> Lowered {
    let is_separator = |item: &PrintItem| {
        matches!(item, PrintItem::Comma) || (manner.clauses && matches!(item, PrintItem::Semicolon))
    };
    let is_list = items.len() % 2 == 1
        && items.iter().enumerate().all(|(index, item)| {
            if index % 2 == 0 { matches!(item, PrintItem::Value(_)) } else { is_separator(item) }
        });
    if !is_list {
        let span = lowerer.current().span.clone();
        return lowerer.error(Code::Syntax, &span, "WRITE takes values with commas between them");
    }
    check_one_type(lowerer, items.iter().flat_map(PrintItem::exprs), manner)?;
    let mut chain = Chain::new(RuntimeFn::action("write_to"), vec![lowerer.channel(&channel[0])?]);
    for item in items.iter().step_by(2) {
        if is_mat {
            let array = printed_array(lowerer, item)?;
            chain.add(of_arrays(&array, "numbers", "texts"), [array]);
        } else {
            lowerer.print_item(&mut chain, item, Failure::Never)?;
        }
    }
    lowerer.emit(chain.end("end", Failure::Fails));
    Ok(())
}
