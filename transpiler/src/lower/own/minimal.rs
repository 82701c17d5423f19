//! Minimal BASIC's PRINT and INPUT, and the INPUT that checks a reply whole, which others have too.

use super::Own;
use crate::diagnostic::Span;
use crate::ir::{BlockId, Expr, Failure, NumberType, RuntimeFn, Type};
use crate::lower::builder::{Lowered, Lowerer};
use crate::lower::print::{Chain, holds_line};
use crate::syntax::ast::{self, Input, InputItem, Kind};

pub const REPLY: Type = Type::Object("Reply");

pub struct Minimal;

impl Own for Minimal {
    fn statement(&self, lowerer: &mut Lowerer, kind: &Kind, _: BlockId) -> Lowered<bool> {
        match kind {
            Kind::Print { items, .. } => {
                if !lowerer.print_line(items, Failure::Stops)? {
                    let mut chain = Chain::terminal();
                    items.iter().try_for_each(|item| lowerer.print_item(&mut chain, item, Failure::Warns))?;
                    lowerer
                        .emit(chain.end(if holds_line(items) { "hold" } else { "end_line" }, Failure::Stops));
                }
            }
            Kind::Input(input) => checked_input(lowerer, input, Failure::Fails)?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn constant_out_of_range(
        &self,
        _: &mut Lowerer,
        _: bool,
        number: &'static NumberType,
        _: &Span,
    ) -> Lowered<Expr> {
        Ok(Expr::call(RuntimeFn::function("overflowed").warns(), Vec::new(), Type::Number(number)))
    }
}

pub fn targets(input: &Input) -> Vec<&ast::Expr> {
    input
        .items
        .iter()
        .filter_map(|item| if let InputItem::Target(target) = item { Some(target) } else { None })
        .collect()
}

pub fn kind_of(is_text: bool) -> Expr {
    Expr::symbol(if is_text { "Kind::Text" } else { "Kind::Number" })
}

/// `input_number` or `input_text`, for one variable whose subscripts cannot be told from the reply.
pub fn single_input(lowerer: &mut Lowerer, input: &Input, failure: Failure) -> Lowered<bool> {
    let targets = targets(input);
    if targets.len() != 1
        || !input.channel.is_empty()
        || input.keeps_line
        || !lowerer.place(targets[0])?.args.iter().all(Expr::is_inert)
    {
        return Ok(false);
    }
    let ask = |ty: &Type| {
        RuntimeFn::action(if *ty == Type::Text { "input_text" } else { "input_number" }).failure(failure)
    };
    lowerer.fill(targets, |_, ty| Expr::call(ask(ty), Vec::new(), ty.clone())).map(|()| true)
}

/// Assigns the items of a reply or record, each from the method named after its type.
pub fn take_items(
    lowerer: &mut Lowerer,
    source: &Expr,
    targets: Vec<&ast::Expr>,
    failure: Failure,
) -> Lowered {
    lowerer.fill(targets, |_, ty| {
        let take =
            RuntimeFn::method(if *ty == Type::Text { "text" } else { "number" }).effect().failure(failure);
        Expr::call(take, vec![source.clone().mutable()], ty.clone())
    })
}

pub fn checked_input(lowerer: &mut Lowerer, input: &Input, failure: Failure) -> Lowered {
    if single_input(lowerer, input, failure)? {
        return Ok(());
    }
    let targets = targets(input);
    let mut args =
        input.channel.iter().map(|channel| lowerer.channel(channel)).collect::<Lowered<Vec<Expr>>>()?;
    let ask = RuntimeFn::action(if args.is_empty() { "input" } else { "input_from" }).failure(failure);
    args.push(Expr::list(targets.iter().map(|target| kind_of(target.is_text())).collect()));
    let reply = lowerer.temporary("reply", Expr::call(ask, args, REPLY));
    take_items(lowerer, &reply, targets, Failure::Never)
}
