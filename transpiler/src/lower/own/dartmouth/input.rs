//! INPUT, LINPUT and READ.

use super::{Manner, check_one_type, of_arrays};
use crate::diagnostic::Code;
use crate::ir::{Exit, Expr, Failure, Relation, RuntimeFn, Type};
use crate::lower::builder::{Lowered, Lowerer};
use crate::lower::own::minimal::{self, REPLY, kind_of, take_items, targets};
use crate::syntax::ast::{self, ExprKind, Input};
use std::ops::Range;

pub fn linput(lowerer: &mut Lowerer, input: &Input, is_mat: bool) -> Lowered {
    let targets = targets(input);
    if let Some(number) = targets.iter().find(|target| !target.is_text()) {
        return lowerer.error(Code::TypeMismatch, &number.span, "LINPUT takes strings");
    }
    let mut channel = input.channel.first().map(|channel| lowerer.channel(channel)).transpose()?;
    if targets.len() > 1 {
        channel = channel.map(|channel| lowerer.temporary("file", channel));
    }
    if !is_mat {
        let read = RuntimeFn::action(if channel.is_some() { "linput_from" } else { "linput" });
        return lowerer.fill(targets, |_, _| Expr::call(read, channel.iter().cloned().collect(), Type::Text));
    }
    for target in targets {
        let array = lowerer.listed_array(target)?;
        lowerer.run(
            RuntimeFn::action("mat_linput"),
            vec![channel.clone().unwrap_or(Expr::whole(0)), array.mutable()],
        );
    }
    Ok(())
}

/// Begins a Multics INPUT, which asks for more as it needs it.
fn running_reply(lowerer: &mut Lowerer, input: &Input) -> Lowered<Expr> {
    let begin = match input.channel.first() {
        Some(channel) => Expr::call(
            RuntimeFn::action("input_from").warns_or_fails(),
            vec![lowerer.channel(channel)?],
            REPLY,
        ),
        None => Expr::call(RuntimeFn::function("input").effect().warns(), Vec::new(), REPLY),
    };
    Ok(lowerer.temporary("reply", begin))
}

fn end_reply(lowerer: &mut Lowerer, input: &Input, reply: Expr) {
    if !input.keeps_line {
        lowerer.run(RuntimeFn::method("end").effect(), vec![reply]);
    }
}

pub fn running_input(lowerer: &mut Lowerer, input: &Input) -> Lowered {
    if !minimal::single_input(lowerer, input, Failure::WarnsOrFails)? {
        let reply = running_reply(lowerer, input)?;
        take_items(lowerer, &reply, targets(input), Failure::Stops)?;
        end_reply(lowerer, input, reply);
    }
    Ok(())
}

pub fn mat_input(lowerer: &mut Lowerer, input: &Input, manner: Manner) -> Lowered {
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
            RuntimeFn::method(method).effect().failure(failure),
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
    let read = |lowerer: &mut Lowerer, channel: Expr, indices: Range<usize>| {
        let listed = targets[indices.clone()].iter().map(|target| lowerer.listed_array(target));
        let arrays: Vec<(usize, Expr)> = indices.zip(listed.collect::<Lowered<Vec<Expr>>>()?).collect();
        let wanted = arrays.iter().map(|(index, array)| {
            let amount =
                RuntimeFn::function(if takes_rest(lowerer, *index) { "Wanted::rest" } else { "Wanted::all" });
            let kind = kind_of(*array.ty.element() == Type::Text);
            Expr::call(amount, vec![kind, array.clone()], Type::Handle("_"))
        });
        let ask = RuntimeFn::action("mat_input").warns_or_fails();
        let ask = Expr::call(ask, vec![channel, Expr::list(wanted.collect())], REPLY);

        let reply = lowerer.temporary("reply", ask);
        arrays.into_iter().for_each(|(index, array)| fill(lowerer, &reply, array, index));
        Ok(())
    };
    whole_list_or_each(lowerer, input, targets.len(), read)
}

/// In OS/3 one reply from the terminal serves a whole list. A file is read an array at a time, so
/// a trimmer there may use what has just been read.
fn whole_list_or_each(
    lowerer: &mut Lowerer,
    input: &Input,
    count: usize,
    read: impl Fn(&mut Lowerer, Expr, Range<usize>) -> Lowered,
) -> Lowered {
    let channel = input.channel.first().map_or(Ok(Expr::whole(0)), |channel| lowerer.channel(channel))?;
    let has_trimmer = |target: &&ast::Expr| matches!(target.kind, ExprKind::Element(..));
    let each = |lowerer: &mut Lowerer, channel: &Expr| {
        (0..count).try_for_each(|index| read(lowerer, channel.clone(), index..index + 1))
    };
    if !targets(input)[1..].iter().any(has_trimmer) || channel.constant() == Some(0.0) {
        return read(lowerer, channel, 0..count);
    }
    if channel.is_constant() {
        return each(lowerer, &channel);
    }

    let number = lowerer.hidden("channel", Type::Integer);
    lowerer.set(number, channel);
    let channel = lowerer.unit.read(number);
    let rest = lowerer.next_block();
    let (terminal, file) = (lowerer.new_block(Exit::Goto(rest)), lowerer.new_block(Exit::Goto(rest)));
    let is_terminal = Expr::compare(Relation::Equal, channel.clone(), Expr::whole(0));
    lowerer.leave(Exit::branch(is_terminal, terminal, file));
    lowerer.block = rest;

    lowerer.within(terminal, |lowerer| read(lowerer, Expr::whole(0), 0..count))?;
    lowerer.within(file, |lowerer| each(lowerer, &channel))
}

pub fn read_file(
    lowerer: &mut Lowerer,
    channel: &ast::Expr,
    targets: &[ast::Expr],
    is_mat: bool,
    manner: Manner,
) -> Lowered {
    check_one_type(lowerer, targets.iter(), manner)?;
    let begin =
        Expr::call(RuntimeFn::action("read_from"), vec![lowerer.channel(channel)?], Type::Object("Reader"));
    let reader = lowerer.temporary("reader", begin);
    if !is_mat {
        return take_items(lowerer, &reader, targets.iter().collect(), Failure::Fails);
    }
    for target in targets {
        let array = lowerer.listed_array(target)?;
        lowerer.run(
            RuntimeFn::method(of_arrays(&array, "numbers", "texts")).effect().fails(),
            vec![reader.clone().mutable(), array.mutable()],
        );
    }
    Ok(())
}

pub fn mat_read(lowerer: &mut Lowerer, targets: &[ast::Expr], manner: Manner) -> Lowered {
    for target in targets {
        let array = lowerer.listed_array(target)?;
        let read = match target.is_text() {
            _ if !manner.checks_replies => RuntimeFn::action("mat_read"),
            true => RuntimeFn::action("mat_read_texts"),
            false => RuntimeFn::action("mat_read_numbers").warns_or_fails(),
        };
        lowerer.run(read, vec![array.mutable(), lowerer.lent_pool(target.is_text())]);
    }
    Ok(())
}
