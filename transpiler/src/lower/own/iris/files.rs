//! IRIS's file statements.

use super::strings::{self, BUFFER};
use super::{LATE, precision_of};
use crate::diagnostic::Code;
use crate::ir::{Expr, Failure, Operator, RuntimeFn, Type};
use crate::lower::builder::{Lowered, Lowerer};
use crate::lower::print::Chain;
use crate::syntax::ast::{self, ExprKind, Kind, PrintItem};

const DATABASE: &[&str] = &["database"];

pub fn statement(lowerer: &mut Lowerer, kind: &Kind) -> Lowered<bool> {
    let (kind, is_mat) = if let Kind::Mat(inner) = kind { (&**inner, true) } else { (kind, false) };
    match kind {
        Kind::List("CLOSE", channels) => channels.iter().try_for_each(|channel| {
            lowerer.command(RuntimeFn::action("close"), "#", std::slice::from_ref(channel))
        })?,
        Kind::List("KILL", names) => names.iter().try_for_each(|name| {
            lowerer.command(RuntimeFn::action("kill"), "s", std::slice::from_ref(name))
        })?,
        Kind::List(word, files) => open(lowerer, *word == "BUILD", files)?,
        Kind::Write { channel, items } => write(lowerer, channel, items, is_mat)?,
        Kind::Read { channel, targets, trailing } if !channel.is_empty() => {
            read(lowerer, channel, targets, *trailing, is_mat)?
        }
        Kind::Command(form, operands) if form.name == "SEARCH" => search(lowerer, operands)?,
        _ => return Ok(false),
    }
    Ok(true)
}

/// `channel(c).record(r).item(i).delay(d)`, and then the method that begins the transfer.
pub fn address(lowerer: &mut Lowerer, parts: &[ast::Expr], transfer: &'static str) -> Lowered<Chain> {
    let mut chain = Chain::new(RuntimeFn::function("channel"), vec![lowerer.channel(&parts[0])?]);
    for (method, part) in ["record", "item", "delay"]
        .into_iter()
        .zip(&parts[1..])
        .filter(|(_, part)| !matches!(part.kind, ExprKind::Absent))
    {
        chain.add(method, [lowerer.count(part)?]);
    }
    chain.add_as(RuntimeFn::method(transfer).fails(), []);
    Ok(chain)
}

/// A name without a channel of its own takes the next.
fn open(lowerer: &mut Lowerer, builds: bool, files: &[ast::Expr]) -> Lowered {
    let mut channel = Expr::whole(0);
    for (index, file) in files.chunks(3).enumerate() {
        channel = match (&file[0].kind, channel.constant()) {
            (ExprKind::Absent, Some(number)) => Expr::whole(number as i64 + 1),
            (ExprKind::Absent, None) => Expr::arithmetic(
                Operator::Add,
                Expr::call(RuntimeFn::function("i64::min"), vec![channel, Expr::whole(1000)], Type::Integer),
                Expr::whole(1),
            ),
            _ => lowerer.channel(&file[0])?,
        };
        if files.get(index * 3 + 3).is_some_and(|next| matches!(next.kind, ExprKind::Absent)) {
            channel = lowerer.temporary("number", channel);
        }
        let name = lowerer.text(&file[2])?;
        let features = if matches!(&file[2].kind, ExprKind::Text(name) if name.starts_with('$')) {
            &[]
        } else {
            DATABASE
        };
        match (&file[1].kind, builds) {
            (ExprKind::Absent, true) => {
                lowerer.run(RuntimeFn::action("build").needs(DATABASE), vec![channel.clone(), name])
            }
            (_, true) => lowerer.run(RuntimeFn::action("build_text"), vec![channel.clone(), name]),
            (ExprKind::Absent, false) => {
                lowerer.run(RuntimeFn::action("open").needs(features), vec![channel.clone(), name])
            }
            (_, false) => {
                let mode = lowerer.count(&file[1])?;
                lowerer.run(
                    RuntimeFn::action("open_in_mode").needs(features),
                    vec![channel.clone(), mode, name],
                );
            }
        }
    }
    Ok(())
}

/// A number, and the precision in which it is kept.
fn with_precision(lowerer: &mut Lowerer, value: &ast::Expr) -> Lowered<[Expr; 2]> {
    let holder = value.name().map(|name| lowerer.simple_variable(name)).transpose()?;
    Ok([lowerer.number(value)?, precision_of(lowerer, &holder.unwrap_or(Expr::whole(0)))])
}

/// The string or array that a MAT transfer moves whole, or `None` for a simple variable.
fn whole_thing(lowerer: &mut Lowerer, written: &ast::Expr) -> Lowered<Option<Expr>> {
    let ExprKind::Variable(name) = &written.kind else {
        return lowerer.error(Code::Syntax, &written.span, "expected the name of an array or string");
    };
    lowerer.simple_variable(name).map(|variable| {
        Some(variable).filter(|variable| matches!(variable.ty, Type::Object(_)) && variable.ty != LATE)
    })
}

fn write(lowerer: &mut Lowerer, channel: &[ast::Expr], items: &[PrintItem], is_mat: bool) -> Lowered {
    if let ([number], [PrintItem::Semicolon]) = (channel, items) {
        return lowerer.command(RuntimeFn::action("unlock"), "#", std::slice::from_ref(number));
    }
    if !items.iter().all(|item| matches!(item, PrintItem::Value(_) | PrintItem::Comma | PrintItem::Semicolon))
    {
        let span = lowerer.current().span.clone();
        return lowerer.error(Code::Syntax, &span, "WRITE # takes only numbers and strings");
    }
    super::screen::check_separators(lowerer, items)?;
    let mut chain = address(lowerer, channel, "write")?;
    for value in items.iter().flat_map(PrintItem::exprs) {
        match if is_mat { whole_thing(lowerer, value)? } else { None } {
            Some(buffer) if buffer.ty == BUFFER => {
                chain.add_as(RuntimeFn::method("mat_text").fails(), [buffer])
            }
            Some(array) => chain.add("mat", [array]),
            None if value.is_text() => chain.add("text", [lowerer.text(value)?]),
            None if is_mat => chain.add("mat_number", with_precision(lowerer, value)?),
            None => chain.add_as(RuntimeFn::method("number").takes_whole(), with_precision(lowerer, value)?),
        }
    }
    lowerer.emit(chain.end(
        if matches!(items.last(), Some(PrintItem::Semicolon)) { "unlock" } else { "end" },
        Failure::Fails,
    ));
    Ok(())
}

fn read(
    lowerer: &mut Lowerer,
    channel: &[ast::Expr],
    targets: &[ast::Expr],
    unlocks: bool,
    is_mat: bool,
) -> Lowered {
    let begin = address(lowerer, channel, "read")?.into_expr();
    let record = lowerer.temporary("record", begin);
    let method = |name| RuntimeFn::method(name).effect().fails();
    for target in targets {
        match if is_mat { whole_thing(lowerer, target)? } else { None } {
            Some(thing) => lowerer.run(
                method(if thing.ty == BUFFER { "mat_text" } else { "mat" }),
                vec![record.clone().mutable(), thing.mutable()],
            ),
            None if target.is_text() => strings::fill_with(
                lowerer,
                target,
                ["read", "read_from", "read_part"],
                record.clone().mutable(),
            )?,
            None => update(lowerer, target, |lowerer, place, old| {
                let args = vec![record.clone().mutable(), precision_of(lowerer, place), old];
                Expr::call(
                    method(if is_mat { "mat_number" } else { "number" }),
                    args,
                    Type::Number(lowerer.number),
                )
            })?,
        }
    }
    lowerer.run(RuntimeFn::method(if unlocks { "unlock" } else { "end" }).effect(), vec![record]);
    Ok(())
}

/// Assigns what `value` makes of the target's place and its present value.
pub fn update(
    lowerer: &mut Lowerer,
    target: &ast::Expr,
    value: impl FnOnce(&mut Lowerer, &Expr, Expr) -> Expr,
) -> Lowered {
    let mut places = [numeric_place(lowerer, target)?];
    if places[0].args.iter().any(Expr::has_effect) {
        lowerer.fix_subscripts(&mut places);
    }
    let [place] = places;
    let old = lowerer.own.value_of(lowerer, place.clone());
    let new = value(lowerer, &place, old);
    lowerer.store(place, new, &target.span)
}

fn numeric_place(lowerer: &mut Lowerer, target: &ast::Expr) -> Lowered<Expr> {
    if target.is_text() {
        lowerer.error(Code::TypeMismatch, &target.span, "a numeric variable is wanted here")
    } else {
        lowerer.place(target)
    }
}

fn search(lowerer: &mut Lowerer, operands: &[ast::Expr]) -> Lowered {
    let [.., key, record, status] = operands else { return Ok(()) };
    let mut args = lowerer.operands("#ii", &operands[..3])?;
    let (buffer, positions) = strings::buffer(lowerer, key)?;
    let (mut r, mut s) = (lowerer.number(record)?, lowerer.count(status)?);
    // Subscripts may read the key's variable, which is lent by then.
    if !positions.is_empty() && [record, status].iter().any(|it| matches!(it.kind, ExprKind::Element(..))) {
        (r, s) = (lowerer.temporary("record", r), lowerer.temporary("status", s));
    }
    let key = match positions.len() {
        0 => buffer.mutable(),
        count => Expr::call(
            RuntimeFn::method(if count == 1 { "key_from" } else { "key_part" }),
            [buffer.mutable()].into_iter().chain(positions).collect(),
            Type::Handle("Key"),
        ),
    };
    args.extend([key, r, s]);
    let found =
        lowerer.temporary("found", Expr::call(RuntimeFn::action("search"), args, Type::Handle("Found")));
    update(lowerer, record, |lowerer, _, _| {
        Expr::call(RuntimeFn::method("record"), vec![found.clone()], Type::Number(lowerer.number))
    })?;
    update(lowerer, status, |_, _, _| {
        Expr::call(RuntimeFn::method("status").between(0.0, 99.0), vec![found], Type::Integer)
    })
}
