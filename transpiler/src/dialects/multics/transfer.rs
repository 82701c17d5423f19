//! `print`, `write`, `input` and `read`, with and without `mat`.

use super::CALLS;
use super::rt::{self, printer, reply, using};
use crate::diagnostic::Code;
use crate::dialects::dartmouth::{input, mat, output};
use crate::ir::Expr;
use crate::lower::{ByType, Chain, Ending, Lowered, Lowerer, Printing};
use crate::syntax::ast::{self, Channel, Input, Kind, PrintItem};

const PRINTING: Printing = Printing {
    value: ByType { number: printer::NUMBER, text: printer::TEXT },
    zone: printer::ZONE,
    tab: printer::TAB,
    ending: Ending { end_line: printer::END_LINE, hold: printer::HOLD },
};

/// Lowers the statement if it is one of these, and says whether it is.
pub fn statement(lowerer: &mut Lowerer, kind: &Kind) -> Lowered<bool> {
    let (kind, is_mat) = kind.without_mat();
    match kind {
        Kind::Print { channel, items } if is_mat => mat_print(lowerer, channel, items)?,
        Kind::Print { channel, items } => print(lowerer, channel, items)?,
        Kind::Write { channel, items } if let Some(file) = channel.number() => {
            output::check_write(lowerer, items, |item| matches!(item, PrintItem::Comma))?;
            check_one_type(lowerer, items.iter().flat_map(PrintItem::exprs))?;
            output::write(lowerer, file, items, is_mat, &CALLS)?;
        }

        Kind::Input(statement) if statement.whole_lines => input::linput(lowerer, statement, is_mat, &CALLS)?,
        Kind::Input(statement) => ask(lowerer, statement, is_mat)?,
        Kind::Read { channel, targets, .. } if let Some(file) = channel.number() => {
            check_one_type(lowerer, targets.iter())?;
            input::read_file(lowerer, file, targets, is_mat, &CALLS)?;
        }
        Kind::Read { targets, .. } if is_mat => {
            for target in targets {
                let array = mat::listed_array(lowerer, target)?;
                lowerer.emit(rt::mat_read(array.mutable(), lowerer.lent_pool(target.is_text())));
            }
        }
        _ => return Ok(false),
    }
    Ok(true)
}

/// A random file holds numbers or strings, and so does a list for it.
fn check_one_type<'e>(lowerer: &mut Lowerer, mut list: impl Iterator<Item = &'e ast::Expr>) -> Lowered {
    let first = list.next().map(ast::Expr::is_text);
    let Some(other) = list.find(|other| Some(other.is_text()) != first) else { return Ok(()) };
    lowerer.error(Code::TypeMismatch, &other.span, "a list for a random file holds either numbers or strings")
}

/// The format, if the items start with one. Only values with commas between them may follow it.
fn format_of<'i>(lowerer: &mut Lowerer, items: &'i [PrintItem]) -> Lowered<Option<&'i ast::Expr>> {
    output::check_clauses(lowerer, items)?;
    let [PrintItem::Using(format), rest @ ..] = items else { return Ok(None) };

    let list = if let [list @ .., PrintItem::Semicolon] = rest { list } else { rest };
    if !list.chunks(2).all(|pair| matches!(pair, [PrintItem::Comma, PrintItem::Value(_)])) {
        let message = "after this format come values with commas between them, and at most a last semicolon";
        return lowerer.error(Code::Syntax, &format.span, message);
    }
    Ok(Some(format))
}

fn print(lowerer: &mut Lowerer, channel: &Channel, items: &[PrintItem]) -> Lowered {
    if channel.is_standard() && lowerer.print_line(items, rt::PRINT_LINE)? {
        return Ok(());
    }

    let format = format_of(lowerer, items)?;
    let mut chain = output::start_print(lowerer, channel, &CALLS)?;
    if let Some(format) = format {
        return print_using(lowerer, chain, format, items);
    }

    for item in items {
        match item {
            PrintItem::Spc(count) => chain.add(printer::SPC, [lowerer.count(count)?]),
            _ => lowerer.print_item(&mut chain, item, &PRINTING)?,
        }
    }
    lowerer.emit(chain.end(PRINTING.ending.after(items)));
    Ok(())
}

fn print_using(lowerer: &mut Lowerer, mut chain: Chain, format: &ast::Expr, items: &[PrintItem]) -> Lowered {
    chain.add(printer::USING, [lowerer.text(format)?]);
    for value in items[1..].iter().flat_map(PrintItem::exprs) {
        chain.value(ByType { number: using::NUMBER, text: using::TEXT }, lowerer.expr(value)?);
    }
    lowerer.emit(chain.end(Ending { end_line: using::END_LINE, hold: using::HOLD }.after(items)));
    Ok(())
}

fn mat_print(lowerer: &mut Lowerer, channel: &Channel, items: &[PrintItem]) -> Lowered {
    let is_formatted = format_of(lowerer, items)?.is_some();
    output::check_mat_print(lowerer, items)?;

    let mut chain = output::start_print(lowerer, channel, &CALLS)?;
    for (index, item) in items.iter().enumerate().step_by(2) {
        if let PrintItem::Using(format) = item {
            chain.add(printer::USING, [lowerer.text(format)?]);
            continue;
        }

        let array = output::printed_array(lowerer, item)?;
        if is_formatted {
            chain.value(ByType { number: using::NUMBERS, text: using::TEXTS }, array);
        } else {
            let method = ByType { number: printer::NUMBERS, text: printer::TEXTS }.pick(&array.ty);
            chain.add(method, [array, output::spacing(items.get(index + 1))]);
        }
    }
    lowerer.emit(chain.end(if is_formatted { using::END_LINE } else { printer::HOLD }));
    Ok(())
}

/// An `input` asks for more as it needs it, so each variable is assigned before the next is read.
fn ask(lowerer: &mut Lowerer, statement: &Input, is_mat: bool) -> Lowered {
    if !is_mat
        && lowerer.single_input(statement, ByType { number: rt::INPUT_NUMBER, text: rt::INPUT_TEXT })?
    {
        return Ok(());
    }

    let begin: Expr = match statement.channel.number() {
        Some(file) => rt::INPUT_FROM.call_giving([lowerer.channel(file)?], reply::OBJECT),
        None => rt::INPUT.call_giving([], reply::OBJECT),
    };
    let (reply, targets) = (lowerer.temporary("reply", begin), statement.targets());

    if is_mat {
        for (index, target) in targets.iter().enumerate() {
            let array = mat::listed_array(lowerer, target)?;
            input::fill_from_reply(
                lowerer,
                &reply,
                array,
                input::takes_rest(lowerer, &targets, index),
                &CALLS,
            );
        }
    } else {
        lowerer.take_items(&reply, targets, ByType { number: reply::NUMBER, text: reply::TEXT })?;
    }

    if !statement.keeps_line {
        lowerer.emit(reply::end(reply));
    }
    Ok(())
}
