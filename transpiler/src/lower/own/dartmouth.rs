//! The input, output and CHANGE of Multics and OS/3, which differ in details.

use super::Own;
use super::minimal::{self, REPLY, kind_of, take_items, targets};
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::Form;
use crate::ir::{BlockId, Exit, Expr, Failure, Service, Type};
use crate::lower::builder::{Lowered, Lowerer};
use crate::lower::print::{Chain, holds_line};
use crate::syntax::ast::{self, ExprKind, Input, Kind, PrintItem};

/// How the two differ.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Manner {
    /// USING is a clause among the items, which may stay open for the next statement.
    clauses: bool,
    /// A reply is checked against the whole list before anything is assigned.
    checks_replies: bool,
    /// The width of a character for CHANGE.
    bits: i64,
}

pub const MULTICS: Manner = Manner { clauses: false, checks_replies: false, bits: 9 };
pub const OS3: Manner = Manner { clauses: true, checks_replies: true, bits: 8 };

impl Own for Manner {
    /// In OS/3 the TIME of a SUB limits the whole run, whether or not it is called.
    fn begin(&self, lowerer: &mut Lowerer) {
        if *self == OS3 && lowerer.program.sub.is_none() {
            let file = lowerer.program.file;
            let subs = lowerer.catalog.programs.iter().filter(|sub| sub.file == file && sub.sub.is_some());
            lowerer.limit_time(subs.flat_map(|sub| sub.statements()).map(|(_, statement)| &statement.kind));
        }
    }

    fn statement(&self, lowerer: &mut Lowerer, kind: &Kind, _: BlockId) -> Lowered<bool> {
        statement(lowerer, kind, *self)
    }

    /// `pos` without its third argument.
    fn special_function(&self, lowerer: &mut Lowerer, form: &'static Form, mut values: Vec<Expr>) -> Expr {
        values.push(Expr::whole(1));
        lowerer.apply_usual(form, values)
    }

    fn mat_works_apart(&self) -> bool {
        *self == OS3
    }

    /// `call "basic": f$` runs the text in a file.
    fn calls_system(&self, lowerer: &mut Lowerer, name: &str, args: &[ast::Expr]) -> Lowered<bool> {
        let (MULTICS, "basic", [file]) = (*self, name, args) else { return Ok(false) };
        let file = lowerer.text(file)?;
        if lowerer.may_start_process("call \"basic\"") {
            lowerer.run(Service::action("call_basic"), vec![file]);
        }
        Ok(true)
    }
}

fn statement(lowerer: &mut Lowerer, kind: &Kind, manner: Manner) -> Lowered<bool> {
    let (kind, is_mat) = if let Kind::Mat(inner) = kind { (&**inner, true) } else { (kind, false) };
    match kind {
        Kind::Print { channel, items } if is_mat => mat_print(lowerer, channel, items, manner)?,
        Kind::Print { channel, items } => print(lowerer, channel, items, manner)?,
        Kind::Write { channel, items } => write(lowerer, channel, items, is_mat, manner)?,
        Kind::Input(input) if input.whole_lines => linput(lowerer, input, is_mat)?,
        Kind::Input(input) if is_mat => mat_input(lowerer, input, manner)?,
        Kind::Input(input) if manner.checks_replies => {
            minimal::checked_input(lowerer, input, Failure::WarnsOrFails)?
        }
        Kind::Input(input) => running_input(lowerer, input)?,
        Kind::Read { channel, targets, .. } if !channel.is_empty() => {
            read_file(lowerer, &channel[0], targets, is_mat, manner)?
        }
        Kind::Read { targets, .. } if is_mat => mat_read(lowerer, targets, manner)?,
        Kind::Change { from, to, bits } => change(lowerer, from, to, bits.as_ref(), manner)?,
        Kind::Command(form, operands) if form.name == "SYSTEM" => {
            let command = lowerer.operands(form.operands, operands)?;
            if lowerer.may_start_process("SYSTEM") {
                lowerer.run(Service::action("system"), command);
            }
        }
        Kind::Time(limit) => check_time(lowerer, limit, manner)?,
        Kind::Chain { program, files, .. } => chain(lowerer, program, files)?,
        _ => return Ok(false),
    }
    Ok(true)
}

fn check_time(lowerer: &mut Lowerer, limit: &ast::Expr, manner: Manner) -> Lowered {
    match limit.constant().unwrap_or_default() {
        ..=0.0 => lowerer.error(Code::Syntax, &limit.span, "a time limit is above 0"),
        seconds if manner == OS3 && seconds.fract() != 0.0 => {
            lowerer.error(Code::Syntax, &limit.span, "a time limit is a whole number of seconds")
        }
        _ => Ok(()),
    }
}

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
        [number, ..] => Chain::new(Service::action("print_to"), vec![lowerer.channel(number)?]),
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

fn print(lowerer: &mut Lowerer, channel: &[ast::Expr], items: &[PrintItem], manner: Manner) -> Lowered {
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

fn of_arrays(array: &Expr, numbers: &'static str, texts: &'static str) -> &'static str {
    if *array.ty.element() == Type::Text { texts } else { numbers }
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

fn mat_print(lowerer: &mut Lowerer, channel: &[ast::Expr], items: &[PrintItem], manner: Manner) -> Lowered {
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

/// A random file of Multics holds numbers or strings, and so does a list for it.
fn check_one_type<'e>(
    lowerer: &mut Lowerer,
    mut list: impl Iterator<Item = &'e ast::Expr>,
    manner: Manner,
) -> Lowered {
    let first = list.next().map(ast::Expr::is_text);
    match list.find(|other| !manner.checks_replies && Some(other.is_text()) != first) {
        Some(other) => lowerer.error(
            Code::TypeMismatch,
            &other.span,
            "a list for a random file holds either numbers or strings",
        ),
        None => Ok(()),
    }
}

fn write(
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
    let mut chain = Chain::new(Service::action("write_to"), vec![lowerer.channel(&channel[0])?]);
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

fn linput(lowerer: &mut Lowerer, input: &Input, is_mat: bool) -> Lowered {
    let targets = targets(input);
    if let Some(number) = targets.iter().find(|target| !target.is_text()) {
        return lowerer.error(Code::TypeMismatch, &number.span, "LINPUT takes strings");
    }
    let mut channel = input.channel.first().map(|channel| lowerer.channel(channel)).transpose()?;
    if targets.len() > 1 {
        channel = channel.map(|channel| lowerer.temporary("file", channel));
    }
    if !is_mat {
        let read = Service::action(if channel.is_some() { "linput_from" } else { "linput" });
        return lowerer.fill(targets, |_, _| Expr::call(read, channel.iter().cloned().collect(), Type::Text));
    }
    for target in targets {
        let array = lowerer.listed_array(target)?;
        lowerer.run(
            Service::action("mat_linput"),
            vec![channel.clone().unwrap_or(Expr::whole(0)), array.mutable()],
        );
    }
    Ok(())
}

/// Begins a Multics INPUT, which asks for more as it needs it.
fn running_reply(lowerer: &mut Lowerer, input: &Input) -> Lowered<Expr> {
    let begin = match input.channel.first() {
        Some(channel) => {
            Expr::call(Service::action("input_from").warns_or_fails(), vec![lowerer.channel(channel)?], REPLY)
        }
        None => Expr::call(Service::function("input").effect().warns(), Vec::new(), REPLY),
    };
    Ok(lowerer.temporary("reply", begin))
}

fn end_reply(lowerer: &mut Lowerer, input: &Input, reply: Expr) {
    if !input.keeps_line {
        lowerer.run(Service::method("end").effect(), vec![reply]);
    }
}

fn running_input(lowerer: &mut Lowerer, input: &Input) -> Lowered {
    if !minimal::single_input(lowerer, input, Failure::WarnsOrFails)? {
        let reply = running_reply(lowerer, input)?;
        take_items(lowerer, &reply, targets(input), Failure::Stops)?;
        end_reply(lowerer, input, reply);
    }
    Ok(())
}

fn mat_input(lowerer: &mut Lowerer, input: &Input, manner: Manner) -> Lowered {
    let targets = targets(input);
    let takes_rest = |lowerer: &Lowerer, index: usize| {
        index + 1 == targets.len()
            && matches!(&targets[index].kind, ExprKind::Variable(name) if lowerer.arrays.rank(name) == Some(1))
    };
    let fill = |lowerer: &mut Lowerer, reply: &Expr, array: Expr, index: usize| {
        let method = if takes_rest(lowerer, index) {
            of_arrays(&array, "rest_numbers", "rest_texts")
        } else {
            of_arrays(&array, "numbers", "texts")
        };
        let failure = if manner.checks_replies { Failure::Fails } else { Failure::Stops };
        lowerer.run(
            Service::method(method).effect().failure(failure),
            vec![reply.clone().mutable(), array.mutable()],
        );
    };
    if !manner.checks_replies {
        let reply = running_reply(lowerer, input)?;
        for (index, target) in targets.iter().enumerate() {
            lowerer.listed_array(target).map(|array| fill(lowerer, &reply, array, index))?;
        }
        end_reply(lowerer, input, reply);
        return Ok(());
    }
    let channel = input.channel.first().map_or(Ok(Expr::whole(0)), |channel| lowerer.channel(channel))?;
    let arrays = targets.iter().map(|target| lowerer.listed_array(target)).collect::<Lowered<Vec<Expr>>>()?;
    let wanted = arrays.iter().enumerate().map(|(index, array)| {
        let amount =
            Service::function(if takes_rest(lowerer, index) { "Wanted::rest" } else { "Wanted::all" });
        Expr::call(amount, vec![kind_of(*array.ty.element() == Type::Text), array.clone()], Type::Handle("_"))
    });
    let ask = Expr::call(
        Service::action("mat_input").warns_or_fails(),
        vec![channel, Expr::list(wanted.collect())],
        REPLY,
    );
    let reply = lowerer.temporary("reply", ask);
    arrays.into_iter().enumerate().for_each(|(index, array)| fill(lowerer, &reply, array, index));
    Ok(())
}

fn read_file(
    lowerer: &mut Lowerer,
    channel: &ast::Expr,
    targets: &[ast::Expr],
    is_mat: bool,
    manner: Manner,
) -> Lowered {
    check_one_type(lowerer, targets.iter(), manner)?;
    let begin =
        Expr::call(Service::action("read_from"), vec![lowerer.channel(channel)?], Type::Object("Reader"));
    let reader = lowerer.temporary("reader", begin);
    if !is_mat {
        return take_items(lowerer, &reader, targets.iter().collect(), Failure::Fails);
    }
    for target in targets {
        let array = lowerer.listed_array(target)?;
        lowerer.run(
            Service::method(of_arrays(&array, "numbers", "texts")).effect().fails(),
            vec![reader.clone().mutable(), array.mutable()],
        );
    }
    Ok(())
}

fn mat_read(lowerer: &mut Lowerer, targets: &[ast::Expr], manner: Manner) -> Lowered {
    for target in targets {
        let array = lowerer.listed_array(target)?;
        let read = match target.is_text() {
            _ if !manner.checks_replies => Service::action("mat_read"),
            true => Service::action("mat_read_texts"),
            false => Service::action("mat_read_numbers").warns_or_fails(),
        };
        lowerer.run(read, vec![array.mutable(), lowerer.lent_pool(target.is_text())]);
    }
    Ok(())
}

fn change(
    lowerer: &mut Lowerer,
    from: &ast::Expr,
    to: &ast::Expr,
    bits: Option<&ast::Expr>,
    manner: Manner,
) -> Lowered {
    let vector = if from.is_text() { to } else { from };
    let ExprKind::Variable(name) = &vector.kind else {
        return lowerer.error(Code::Syntax, &vector.span, "expected the name of a numeric vector");
    };
    let (array, bits) = (
        lowerer.numeric_array(name)?,
        bits.map_or(Ok(Expr::whole(manner.bits)), |bits| lowerer.count(bits))?,
    );
    if from.is_text() {
        let text = lowerer.text(from)?;
        lowerer.run(Service::action("change_to_codes"), vec![text, array.mutable(), bits]);
        return Ok(());
    }
    let place = lowerer.place(to)?;
    lowerer.store(
        place,
        Expr::call(Service::function("change_to_text").fails(), vec![array, bits], Type::Text),
        &to.span,
    )
}

fn chain(lowerer: &mut Lowerer, program: &ast::Expr, files: &[ast::Expr]) -> Lowered {
    let is_file = matches!(program.kind, ExprKind::Channel(_));
    let first = if is_file { lowerer.channel(program)? } else { lowerer.text(program)? };
    let files = Expr::slice(files.iter().map(|file| lowerer.channel(file)).collect::<Lowered<_>>()?);
    if !is_file {
        let is_positional = |name: &&String| !name.contains('=');
        let name =
            if let ExprKind::Text(name) = &program.kind { Some(name).filter(is_positional) } else { None };
        lowerer.note_chain(name.and_then(|name| name.split(',').next()).map(str::trim), &program.span);
    }
    if !is_file || lowerer.may_start_process("CHAIN #n") {
        lowerer.leave(Exit::Fail(Expr::run(
            Service::action(if is_file { "chain_file" } else { "chain" }),
            vec![first, files],
        )));
    }
    Ok(())
}

#[cfg(test)]
pub mod tests;
