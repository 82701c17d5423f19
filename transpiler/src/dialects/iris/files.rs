//! IRIS's file statements.

use super::numbers::{self, LATE, Precision, precision_of};
use super::rt::{self, reading, text, writing};
use super::statement::{File, Opening, Search};
use super::strings::{self, BUFFER};
use crate::diagnostic::Code;
use crate::ir::{Expr, Operator, Type, rust};
use crate::lower::{Chain, Lowered, Lowerer};
use crate::syntax::ast::{self, Address, ExprKind, Kind, Position, PrintItem};

/// Any channel from here up is refused, so counting on from it cannot overflow.
const NO_CHANNEL: i64 = 1000;

/// Lowers the statement if it is a READ or WRITE on a file, and says whether it is.
pub fn transfer(lowerer: &mut Lowerer, kind: &Kind) -> Lowered<bool> {
    match kind.without_mat() {
        (Kind::Write { channel, items }, is_mat) if let Some(address) = channel.file() => {
            write(lowerer, address, items, is_mat)?
        }
        (Kind::Read { channel, targets, ends_in_semicolon }, is_mat)
            if let Some(address) = channel.file() =>
        {
            read(lowerer, address, targets, *ends_in_semicolon, is_mat)?
        }
        _ => return Ok(false),
    }
    Ok(true)
}

/// `channel(c).record(r).item(i).delay(d)`, as far as they are given.
pub fn address(lowerer: &mut Lowerer, address: &Address) -> Lowered<Expr> {
    let mut chain = Chain::new(rt::channel(lowerer.channel(&address.number)?));
    if let Some(Position { record, item, delay }) = &address.position {
        for (method, part) in
            [(rt::address::RECORD, record), (rt::address::ITEM, item), (rt::address::DELAY, delay)]
        {
            if let Some(part) = part {
                chain.add(method, [lowerer.count(part)?]);
            }
        }
    }
    Ok(chain.into_expr())
}

pub fn open(lowerer: &mut Lowerer, files: &[File]) -> Lowered {
    let mut channel = Expr::whole(0);
    for (index, file) in files.iter().enumerate() {
        channel = match &file.channel {
            Some(written) => lowerer.channel(written)?,
            None => channel_after(channel),
        };
        if files.get(index + 1).is_some_and(|next| next.channel.is_none()) {
            channel = lowerer.temporary("number", channel);
        }

        let (number, name) = (channel.clone(), lowerer.text(&file.name)?);
        let is_device = file.name.literal().is_some_and(|name| name.starts_with('$'));
        let features: &[&str] = if is_device { &["locks"] } else { &["database"] };
        let call = match &file.opening {
            Opening::Build => rt::build(number, name),
            Opening::BuildText => rt::build_text(number, name),
            Opening::Open => rt::OPEN.needs(features).call([number, name]),
            Opening::InMode(mode) => {
                rt::OPEN_IN_MODE.needs(features).call([number, lowerer.count(mode)?, name])
            }
        };
        lowerer.emit(call);
    }
    Ok(())
}

fn channel_after(channel: Expr) -> Expr {
    match channel.constant() {
        Some(number) => Expr::whole(number as i64 + 1),
        None => Expr::arithmetic(
            Operator::Add,
            rust::MIN.call([channel, Expr::whole(NO_CHANNEL)]),
            Expr::whole(1),
        ),
    }
}

/// A number, and the precision in which it is kept.
fn with_precision(lowerer: &mut Lowerer, value: &ast::Expr) -> Lowered<[Expr; 2]> {
    let holder = value.name().map(|name| lowerer.simple_variable(name)).transpose()?;
    let precision =
        holder.map_or(Precision::Digits14.expr(), |holder| numbers::precision_of(lowerer, &holder));
    Ok([lowerer.number(value)?, precision])
}

/// The string or array that a MAT transfer moves whole, or `None` for a simple variable.
fn whole_thing(lowerer: &mut Lowerer, written: &ast::Expr) -> Lowered<Option<Expr>> {
    let ExprKind::Variable(name) = &written.kind else {
        return lowerer.error(Code::Syntax, &written.span, "expected the name of an array or string");
    };
    let variable = lowerer.simple_variable(name)?;
    Ok(Some(variable).filter(|variable| matches!(variable.ty, Type::Object(_)) && variable.ty != LATE))
}

fn write(lowerer: &mut Lowerer, file: &Address, items: &[PrintItem], is_mat: bool) -> Lowered {
    if let (None, [PrintItem::Semicolon]) = (&file.position, items) {
        return lowerer.channel(&file.number).map(|channel| lowerer.emit(rt::unlock(channel)));
    }
    if !items.iter().all(|item| matches!(item, PrintItem::Value(_)) || item.is_separator()) {
        return lowerer.error(Code::Syntax, &lowerer.span(), "WRITE # takes only numbers and strings");
    }
    super::screen::check_separators(lowerer, items)?;

    let mut chain = Chain::new(rt::address::write(address(lowerer, file)?));
    for value in items.iter().flat_map(PrintItem::exprs) {
        match if is_mat { whole_thing(lowerer, value)? } else { None } {
            Some(buffer) if buffer.ty == BUFFER => chain.add(writing::MAT_TEXT, [buffer]),
            Some(array) => chain.add(writing::MAT, [array]),
            None if value.is_text() => chain.add(writing::TEXT, [lowerer.text(value)?]),
            None if is_mat => chain.add(writing::MAT_NUMBER, with_precision(lowerer, value)?),
            None => chain.add(writing::NUMBER, with_precision(lowerer, value)?),
        }
    }

    let unlocks = matches!(items.last(), Some(PrintItem::Semicolon));
    lowerer.emit(chain.end(if unlocks { writing::UNLOCK } else { writing::END }));
    Ok(())
}

fn read(
    lowerer: &mut Lowerer,
    file: &Address,
    targets: &[ast::Expr],
    unlocks: bool,
    is_mat: bool,
) -> Lowered {
    let begin = rt::address::read(address(lowerer, file)?);
    let record = lowerer.temporary("record", begin);

    for target in targets {
        let lent = record.clone().mutable();
        match if is_mat { whole_thing(lowerer, target)? } else { None } {
            Some(buffer) if buffer.ty == BUFFER => lowerer.emit(reading::mat_text(lent, buffer.mutable())),
            Some(array) => lowerer.emit(reading::mat(lent, array.mutable())),
            None if target.is_text() => {
                strings::fill_with(lowerer, target, [text::READ, text::READ_FROM, text::READ_PART], lent)?
            }
            None => update(lowerer, target, |lowerer, place, old| {
                let read = if is_mat { reading::mat_number } else { reading::number };
                read(lent, precision_of(lowerer, place), old, lowerer.number_type())
            })?,
        }
    }
    lowerer.emit(if unlocks { reading::unlock(record) } else { reading::end(record) });
    Ok(())
}

/// Assigns what `value` makes of the target's place and its present value, which may have to stay.
pub fn update(
    lowerer: &mut Lowerer,
    target: &ast::Expr,
    value: impl FnOnce(&Lowerer, &Expr, Expr) -> Expr,
) -> Lowered {
    if target.is_text() {
        return lowerer.error(Code::TypeMismatch, &target.span, "a numeric variable is wanted here");
    }

    let mut place = lowerer.place(target)?;
    if place.args.iter().any(Expr::has_effect) {
        lowerer.fix_subscripts(std::slice::from_mut(&mut place));
    }
    let new = value(lowerer, &place, lowerer.value_of(place.clone()));
    lowerer.store(place, new, &target.span)
}

fn named_mode(mode: Expr) -> Expr {
    const NAMES: [&str; 6] = ["DEFINE", "MANAGE", "FIND", "NEXT", "INSERT", "DELETE"];
    let name = mode.constant().filter(|&number| number >= 0.0).and_then(|number| NAMES.get(number as usize));
    name.map_or(mode, |name| Expr::symbol(format!("Search::{name}"), Type::Integer))
}

pub fn search(lowerer: &mut Lowerer, search: &Search) -> Lowered {
    let channel = lowerer.channel(&search.channel)?;
    let (mode, directory) = (lowerer.count(&search.mode)?, lowerer.count(&search.directory)?);
    let (buffer, positions) = strings::buffer(lowerer, &search.key)?;
    let (mut record, mut status) = (lowerer.number(&search.record)?, lowerer.count(&search.status)?);

    // Subscripts may read the key's variable, which is lent by then.
    let has_subscripts =
        [&search.record, &search.status].iter().any(|it| matches!(it.kind, ExprKind::Element(..)));
    if !positions.is_empty() && has_subscripts {
        (record, status) = (lowerer.temporary("record", record), lowerer.temporary("status", status));
    }
    let key = match &positions[..] {
        [] => buffer.mutable(),
        [first] => text::key_from(buffer.mutable(), first.clone()),
        [first, .., last] => text::key_part(buffer.mutable(), first.clone(), last.clone()),
    };

    let found =
        lowerer.temporary("found", rt::search(channel, named_mode(mode), directory, key, record, status));
    update(lowerer, &search.record, |lowerer, _, _| rt::found::record(found.clone(), lowerer.number_type()))?;
    update(lowerer, &search.status, |_, _, _| rt::found::status(found))
}
