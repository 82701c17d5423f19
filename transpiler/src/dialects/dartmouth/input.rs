//! LINPUT, READ from a file, and what MAT INPUT does with its reply.

use super::Calls;
use super::mat::listed_array;
use crate::diagnostic::Code;
use crate::ir::Expr;
use crate::lower::{Lowered, Lowerer};
use crate::syntax::ast::{self, ExprKind, Input};

pub fn linput(lowerer: &mut Lowerer, input: &Input, is_mat: bool, calls: &Calls) -> Lowered {
    let targets = input.targets();
    if let Some(number) = targets.iter().find(|target| !target.is_text()) {
        return lowerer.error(Code::TypeMismatch, &number.span, "LINPUT takes strings");
    }

    let mut channel = input.channel.number().map(|file| lowerer.channel(file)).transpose()?;
    if targets.len() > 1 {
        channel = channel.map(|channel| lowerer.temporary("file", channel));
    }

    if !is_mat {
        let read = if channel.is_some() { calls.linput_from } else { calls.linput };
        return lowerer.fill(targets, |_, _| read.call(channel.clone()));
    }
    for target in targets {
        let array = listed_array(lowerer, target)?;
        lowerer.emit(calls.mat_linput.call([channel.clone().unwrap_or(Expr::whole(0)), array.mutable()]));
    }
    Ok(())
}

/// Whether this one of a MAT INPUT's arrays takes all that is left: it is the last, and a vector
/// without bounds.
pub fn takes_rest(lowerer: &Lowerer, targets: &[&ast::Expr], index: usize) -> bool {
    index + 1 == targets.len()
        && matches!(&targets[index].kind, ExprKind::Variable(name) if lowerer.arrays.rank(name) == Some(1))
}

pub fn fill_from_reply(lowerer: &mut Lowerer, reply: &Expr, array: Expr, takes_rest: bool, calls: &Calls) {
    let methods = if takes_rest { calls.reply_rest } else { calls.reply_arrays };
    lowerer.emit(methods.pick(&array.ty).call([reply.clone().mutable(), array.mutable()]));
}

pub fn read_file(
    lowerer: &mut Lowerer,
    file: &ast::Expr,
    targets: &[ast::Expr],
    is_mat: bool,
    calls: &Calls,
) -> Lowered {
    let begin = calls.read_from.call_giving([lowerer.channel(file)?], calls.reader.clone());
    let reader = lowerer.temporary("reader", begin);
    if !is_mat {
        return lowerer.take_items(&reader, targets, calls.read_values);
    }

    for target in targets {
        let array = listed_array(lowerer, target)?;
        lowerer.emit(calls.read_arrays.pick(&array.ty).call([reader.clone().mutable(), array.mutable()]));
    }
    Ok(())
}
