//! PRINT, WRITE and INPUT, on the screen and in files, and OPEN and CLOSE.

use super::numbers::is_double;
use super::val;
use crate::diagnostic::Code;
use crate::ir::{Expr, Failure, RuntimeFn, Type};
use crate::lower::builder::{Lowered, Lowerer};
use crate::lower::print::{Chain, holds_line};
use crate::syntax::ast::{self, ExprKind, Input, InputItem, Kind, PrintItem};

/// A name for each of integer, single, double and string.
type ByType = [&'static str; 4];

fn for_type(names: ByType, ty: &Type) -> &'static str {
    match ty {
        Type::Integer => names[0],
        Type::Number(_) => names[1 + usize::from(is_double(ty))],
        _ => names[3],
    }
}

/// A call that reads a value of type `ty`.
pub fn typed_call(names: ByType, args: Vec<Expr>, ty: &Type) -> Expr {
    let runtime_fn = RuntimeFn::action(for_type(names, ty));
    let runtime_fn = if runtime_fn.name == "read_text" { runtime_fn.lends() } else { runtime_fn };
    Expr::call(within_type(runtime_fn, ty), args, ty.clone())
}

fn within_type(runtime_fn: RuntimeFn, ty: &Type) -> RuntimeFn {
    if *ty == Type::Integer { runtime_fn.between(i16::MIN.into(), i16::MAX.into()) } else { runtime_fn }
}

pub fn statement(lowerer: &mut Lowerer, kind: &Kind) -> Lowered<bool> {
    match kind {
        Kind::Print { channel, items } => print(lowerer, channel.first(), items)?,
        Kind::Write { channel, items } => {
            let mut chain = start(lowerer, ["write", "write_to"], channel.first())?;
            for value in items.iter().flat_map(PrintItem::exprs) {
                add_value(lowerer, &mut chain, value)?;
            }
            lowerer.emit(chain.end("end_line", Failure::Fails));
        }
        Kind::Input(statement) => input(lowerer, statement)?,
        Kind::List("OPEN", operands) if matches!(operands[3].kind, ExprKind::Absent) => {
            lowerer.command(RuntimeFn::action("open"), "s%s", &operands[..3])?;
        }
        Kind::List("OPEN", operands) => {
            lowerer.command(RuntimeFn::action("open_with_length"), "s%si", operands)?
        }
        Kind::List("CLOSE", numbers) if numbers.is_empty() => {
            lowerer.run(RuntimeFn::action("close_all"), Vec::new())
        }
        Kind::List("CLOSE", numbers) => numbers
            .chunks(1)
            .try_for_each(|number| lowerer.command(RuntimeFn::action("close"), "%", number))?,
        _ => return Ok(false),
    }
    Ok(true)
}

fn start(
    lowerer: &mut Lowerer,
    [screen, file]: [&'static str; 2],
    channel: Option<&ast::Expr>,
) -> Lowered<Chain> {
    let (name, args) = match channel {
        None => (screen, Vec::new()),
        Some(ast::Expr { kind: ExprKind::Word(_), .. }) => ("lprint", Vec::new()),
        Some(channel) => (file, vec![lowerer.channel(channel)?]),
    };
    Ok(Chain::new(RuntimeFn::function(name).effect(), args))
}

fn add_value(lowerer: &mut Lowerer, chain: &mut Chain, written: &ast::Expr) -> Lowered {
    match lowerer.expr(written)? {
        text if text.ty == Type::Text => chain.add("text", [text]),
        double if is_double(&double.ty) => chain.add("double", [double]),
        number => chain.add_as(
            RuntimeFn::method("number").takes_whole(),
            [val::as_written(lowerer.as_numeric(number, &written.span)?)],
        ),
    }
    Ok(())
}

fn print(lowerer: &mut Lowerer, channel: Option<&ast::Expr>, items: &[PrintItem]) -> Lowered {
    if channel.is_none() && lowerer.print_line(items, Failure::Fails)? {
        return Ok(());
    }
    let mut chain = start(lowerer, ["print", "print_to"], channel)?;
    let mut is_formatted = false;
    for item in items {
        match item {
            PrintItem::Value(value) => add_value(lowerer, &mut chain, value)?,
            PrintItem::Comma | PrintItem::Semicolon if is_formatted => {}
            _ if is_formatted => {
                let span = item
                    .exprs()
                    .first()
                    .map_or(lowerer.current().span.clone(), |operand| operand.span.clone());
                return lowerer.error(Code::Syntax, &span, "only numbers and strings can follow USING");
            }
            _ => lowerer.print_item(&mut chain, item, Failure::Never)?,
        }
        is_formatted |= matches!(item, PrintItem::Using(_));
    }
    let holds = holds_line(items) || matches!(items.last(), Some(PrintItem::Tab(_) | PrintItem::Spc(_)));
    lowerer.emit(chain.end(if holds { "hold" } else { "end_line" }, Failure::Fails));
    Ok(())
}

fn input(lowerer: &mut Lowerer, input: &Input) -> Lowered {
    let (mut prompt, mut targets) = (Expr::text(""), Vec::new());
    for item in &input.items {
        match item {
            InputItem::Prompt(text) => prompt = Expr::text(text),
            InputItem::Target(target) => targets.push(target),
            InputItem::Cursor(..) | InputItem::Limit(_) => {}
        }
    }
    if input.keeps_line {
        lowerer.run(RuntimeFn::function("stay_on_line").effect().needs(&["terminal"]), Vec::new());
    }
    if let Some(channel) = input.channel.first() {
        let channel = lowerer.channel(channel)?;
        let channel = if targets.len() > 1 { lowerer.temporary("file", channel) } else { channel };
        return lowerer.fill(targets, |_, ty| match input.whole_lines {
            true => Expr::call(RuntimeFn::action("line_input_from"), vec![channel.clone()], Type::Text),
            false => typed_call(
                ["input_integer_from", "input_single_from", "input_double_from", "input_text_from"],
                vec![channel.clone()],
                ty,
            ),
        });
    }
    if targets.len() == 1 {
        return lowerer.fill(targets, |_, ty| match input.whole_lines {
            true => Expr::call(RuntimeFn::action("line_input"), vec![prompt.clone()], Type::Text),
            false => typed_call(
                ["input_integer", "input_single", "input_double", "input_text"],
                vec![prompt.clone()],
                ty,
            ),
        });
    }
    let kind = |name| {
        for_type(
            ["Kind::Integer", "Kind::Single", "Kind::Double", "Kind::Text"],
            &lowerer.own.type_of(lowerer, name),
        )
    };
    let kinds =
        Expr::list(targets.iter().filter_map(|target| target.name()).map(kind).map(Expr::symbol).collect());
    let reply = lowerer
        .temporary("reply", Expr::call(RuntimeFn::action("input"), vec![prompt, kinds], Type::Handle("_")))
        .mutable();
    lowerer.fill(targets, |_, ty| {
        let take = RuntimeFn::method(for_type(["integer", "single", "double", "text"], ty)).effect();
        Expr::call(within_type(take, ty), vec![reply.clone()], ty.clone())
    })
}
