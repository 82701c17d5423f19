//! INPUT, LINPUT and READ.

use super::{Manner, check_one_type, of_arrays};
use crate::diagnostic::Code;
use crate::ir::{Expr, Failure, Service, Type};
use crate::lower::builder::{Lowered, Lowerer};
use crate::lower::own::minimal::{self, REPLY, kind_of, take_items, targets};
use crate::syntax::ast::{self, ExprKind, Input};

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

pub fn read_file(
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

pub fn mat_read(lowerer: &mut Lowerer, targets: &[ast::Expr], manner: Manner) -> Lowered {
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
