//! PRINT, WRITE, INPUT and READ, with and without MAT.

use super::CALLS;
use super::lower::State;
use super::rt::{self, kind, printer, reply, wanted};
use crate::dialects::dartmouth::{input, mat, output};
use crate::ir::{Exit, Expr, Relation, Type};
use crate::lower::rules::MixedData;
use crate::lower::{ByType, Ending, Lowered, Lowerer, Printing};
use crate::syntax::ast::{self, Channel, Datum, ExprKind, Input, Kind, PrintItem};
use std::ops::Range;

const TERMINAL: i64 = 0;

const PRINTING: Printing = Printing {
    value: ByType { number: printer::NUMBER, text: printer::TEXT },
    zone: printer::ZONE,
    tab: printer::TAB,
    ending: Ending { end_line: printer::END_LINE, hold: printer::HOLD },
};

pub const DATA: MixedData = MixedData {
    read: |pool, ty| {
        ByType { number: rt::READ_NUMBER, text: rt::READ_TEXT }.pick(ty).call_giving([pool], ty.clone())
    },
    is_number,
    is_plain: |numeral| numeral.value().is_finite(),
};

/// A number that is out of range is refused even if it is only read as a string.
fn is_number(lowerer: &mut Lowerer, datum: &Datum) -> bool {
    let Some((_, numeral)) = datum.number.as_deref() else { return false };
    _ = lowerer.constant(numeral, lowerer.number, &datum.span);
    true
}

/// Lowers the statement if it is one of these, and says whether it is.
pub fn statement(lowerer: &mut Lowerer, kind: &Kind) -> Lowered<bool> {
    let (kind, is_mat) = kind.without_mat();
    match kind {
        Kind::Print { channel, items } if is_mat => mat_print(lowerer, channel, items)?,
        Kind::Print { channel, items } => print(lowerer, channel, items)?,
        Kind::Write { channel, items } if let Some(file) = channel.number() => {
            output::check_write(lowerer, items, PrintItem::is_separator)?;
            output::write(lowerer, file, items, is_mat, &CALLS)?;
        }

        Kind::Input(statement) if statement.whole_lines => input::linput(lowerer, statement, is_mat, &CALLS)?,
        Kind::Input(statement) if is_mat => mat_input(lowerer, statement)?,
        Kind::Input(statement) => ask(lowerer, statement)?,
        Kind::Read { channel, targets, .. } if let Some(file) = channel.number() => {
            input::read_file(lowerer, file, targets, is_mat, &CALLS)?
        }
        Kind::Read { targets, .. } if is_mat => {
            for target in targets {
                let array = mat::listed_array(lowerer, target)?;
                let read = ByType { number: rt::MAT_READ_NUMBERS, text: rt::MAT_READ_TEXTS }.pick(&array.ty);
                lowerer.emit(read.call([array.mutable(), lowerer.lent_pool(target.is_text())]));
            }
        }
        _ => return Ok(false),
    }
    Ok(true)
}

/// Whether some PRINT ends inside a USING clause: in this program, or in one across a CALL.
pub fn clause_may_stay_open(lowerer: &Lowerer) -> bool {
    let leaves_it_open = |kind: &Kind| {
        let Kind::Print { items, .. } = kind else { return false };
        matches!(items.last(), Some(PrintItem::Comma))
            && items.iter().any(|item| matches!(item, PrintItem::Using(_)))
    };

    let catalog = lowerer.catalog;
    if lowerer.program.sub.is_some() || !catalog.calls[lowerer.index].is_empty() {
        catalog.programs.iter().any(|program| program.has(leaves_it_open))
    } else {
        lowerer.program.has(leaves_it_open)
    }
}

/// USING is a clause among the items, which lasts up to a semicolon.
fn print(lowerer: &mut Lowerer, channel: &Channel, items: &[PrintItem]) -> Lowered {
    let mut in_clause = lowerer.state::<State>().clause_may_be_open;
    if channel.is_standard()
        && !(in_clause && items.is_empty())
        && lowerer.print_line(items, rt::PRINT_LINE)?
    {
        return Ok(());
    }
    output::check_clauses(lowerer, items)?;

    let mut chain = output::start_print(lowerer, channel, &CALLS)?;
    for item in items {
        match item {
            PrintItem::Using(format) => {
                chain.add(printer::USING, [lowerer.text(format)?]);
                in_clause = true;
            }
            PrintItem::Semicolon if in_clause => {
                chain.add(printer::SEMICOLON, []);
                in_clause = false;
            }
            _ => lowerer.print_item(&mut chain, item, &PRINTING)?,
        }
    }
    lowerer.emit(chain.end(PRINTING.ending.after(items)));
    Ok(())
}

fn mat_print(lowerer: &mut Lowerer, channel: &Channel, items: &[PrintItem]) -> Lowered {
    output::check_clauses(lowerer, items)?;
    output::check_mat_print(lowerer, items)?;

    let mut chain = output::start_print(lowerer, channel, &CALLS)?;
    let mut format = None;
    for (index, item) in items.iter().enumerate().step_by(2) {
        if let PrintItem::Using(written) = item {
            // It serves every array that follows, but is computed once.
            let text = lowerer.text(written)?;
            format = Some(if text.has_effect() { lowerer.temporary("format", text) } else { text });
            continue;
        }

        let array = output::printed_array(lowerer, item)?;
        let methods = match format {
            Some(_) => ByType { number: printer::NUMBERS_USING, text: printer::TEXTS_USING },
            None => ByType { number: printer::NUMBERS, text: printer::TEXTS },
        };
        let (method, spacing) = (methods.pick(&array.ty), output::spacing(items.get(index + 1)));
        chain.add(method, format.clone().into_iter().chain([array, spacing]));
    }
    lowerer.emit(chain.end(printer::HOLD));
    Ok(())
}

fn kind_of(target: &ast::Expr) -> Expr {
    if target.is_text() { kind::text() } else { kind::number() }
}

/// The reply is checked against the whole list before anything is assigned.
fn ask(lowerer: &mut Lowerer, statement: &Input) -> Lowered {
    if lowerer.single_input(statement, ByType { number: rt::INPUT_NUMBER, text: rt::INPUT_TEXT })? {
        return Ok(());
    }

    let targets = statement.targets();
    let kinds = Expr::list(targets.iter().copied().map(kind_of).collect());
    let begin = match statement.channel.number() {
        Some(file) => rt::INPUT_FROM.call_giving([lowerer.channel(file)?, kinds], reply::OBJECT),
        None => rt::INPUT.call_giving([kinds], reply::OBJECT),
    };
    let reply = lowerer.temporary("reply", begin);
    lowerer.take_items(&reply, targets, ByType { number: reply::NUMBER, text: reply::TEXT })
}

/// One reply from the terminal serves the whole list. A file is read an array at a time, so a
/// trimmer there may use what has just been read.
fn mat_input(lowerer: &mut Lowerer, statement: &Input) -> Lowered {
    let targets = statement.targets();
    let whole_list =
        |lowerer: &mut Lowerer, channel| read_arrays(lowerer, channel, &targets, 0..targets.len());
    let each = |lowerer: &mut Lowerer, channel: &Expr| {
        (0..targets.len())
            .try_for_each(|index| read_arrays(lowerer, channel.clone(), &targets, index..index + 1))
    };

    let channel =
        statement.channel.number().map_or(Ok(Expr::whole(TERMINAL)), |file| lowerer.channel(file))?;
    let has_later_trimmer = targets[1..].iter().any(|target| matches!(target.kind, ExprKind::Element(..)));
    if !has_later_trimmer || channel.constant() == Some(TERMINAL as f64) {
        return whole_list(lowerer, channel);
    }
    if channel.is_constant() {
        return each(lowerer, &channel);
    }

    let number = lowerer.hidden("channel", Type::Integer);
    lowerer.set(number, channel);
    let channel = lowerer.unit.read(number);

    let rest = lowerer.next_block();
    let (terminal, file) = (lowerer.new_block(Exit::Goto(rest)), lowerer.new_block(Exit::Goto(rest)));
    let is_terminal = Expr::compare(Relation::Equal, channel.clone(), Expr::whole(TERMINAL));
    lowerer.leave(Exit::branch(is_terminal, terminal, file));
    lowerer.block = rest;

    lowerer.within(terminal, |lowerer| whole_list(lowerer, Expr::whole(TERMINAL)))?;
    lowerer.within(file, |lowerer| each(lowerer, &channel))
}

/// Fills this part of a list of arrays from one reply.
fn read_arrays(lowerer: &mut Lowerer, channel: Expr, targets: &[&ast::Expr], part: Range<usize>) -> Lowered {
    let (mut arrays, mut amounts) = (Vec::new(), Vec::new());
    for index in part {
        let array = mat::listed_array(lowerer, targets[index])?;
        let takes_rest = input::takes_rest(lowerer, targets, index);
        let amount = if takes_rest { wanted::rest } else { wanted::all };
        amounts.push(amount(kind_of(targets[index]), array.clone()));
        arrays.push((array, takes_rest));
    }

    let reply =
        lowerer.temporary("reply", rt::MAT_INPUT.call_giving([channel, Expr::list(amounts)], reply::OBJECT));
    for (array, takes_rest) in arrays {
        input::fill_from_reply(lowerer, &reply, array, takes_rest, &CALLS);
    }
    Ok(())
}
