//! The B 1700's printer, cards and files.

use super::Own;
use super::dartmouth::start_print;
use super::minimal::{REPLY, single_input, take_items, targets};
use crate::diagnostic::{Code, Span};
use crate::dialect::Form;
use crate::ir::{BlockId, Expr, Failure, NumberType, RuntimeFn, Type};
use crate::lower::builder::{Lowered, Lowerer};
use crate::lower::print::{Chain, holds_line};
use crate::syntax::ast::{self, ExprKind, Input, Kind, PrintItem};

const MOST_FILES: usize = 16;
const LONGEST_STRING: usize = 255;
const OPTIONS: [&str; 6] = ["NO", "CARD", "LIST", "SINGLE", "DOUBLE", "CODE"];

pub struct B1700;

impl Own for B1700 {
    fn begin(&self, lowerer: &mut Lowerer) {
        declare_files(lowerer);
    }

    fn statement(&self, lowerer: &mut Lowerer, kind: &Kind, _: BlockId) -> Lowered<bool> {
        statement(lowerer, kind)
    }

    fn file_test(&self, at_end: bool, channel: Expr) -> Expr {
        Expr::call(
            RuntimeFn::action(if at_end { "ran_short" } else { "has_more" }),
            vec![channel],
            Type::Bool,
        )
    }

    fn constant_out_of_range(
        &self,
        lowerer: &mut Lowerer,
        is_too_small: bool,
        number: &'static NumberType,
        span: &Span,
    ) -> Lowered<Expr> {
        if is_too_small {
            Ok(Expr::number(0.0, number))
        } else {
            lowerer.refuse_constant(false, number, span)
        }
    }

    /// RND ignores its argument, which may yet fail or call a function.
    fn special_function(&self, lowerer: &mut Lowerer, form: &'static Form, values: Vec<Expr>) -> Expr {
        values.into_iter().filter(|ignored| !ignored.is_inert()).for_each(|ignored| lowerer.emit(ignored));
        lowerer.apply_usual(form, Vec::new())
    }
}

/// FILES holds wherever it stands.
fn declare_files(lowerer: &mut Lowerer) {
    let outline = lowerer.outline.clone();
    let mut all: Vec<Option<&str>> = Vec::new();
    for (index, kind) in outline.kinds() {
        let Kind::Files(entries) = kind else { continue };
        lowerer.step = index;
        for (name, span) in entries {
            let name = name.as_deref().map(|name| name.trim_end_matches('/'));
            if all.len() == MOST_FILES {
                _ = lowerer.fault(Code::FileList, span, format!("a program has at most {MOST_FILES} files"));
            } else if name.is_some() && all.contains(&name) {
                _ = lowerer.fault(Code::FileList, span, "this file is named twice");
            }
            _ = check_name(lowerer, name.unwrap_or_default(), span);
            all.push(name);
        }
        let names = entries.iter().map(|(name, _)| Expr::text(name.as_deref().unwrap_or("*")));
        lowerer.run(RuntimeFn::action("files"), vec![Expr::slice(names.collect())]);
    }
    lowerer.step = 0;
}

fn check_name(lowerer: &mut Lowerer, name: &str, span: &Span) -> Lowered {
    let parts: Vec<&str> = name.trim().trim_end_matches('/').split('/').collect();
    if parts.len() > 3 || parts.iter().any(|part| part.chars().count() > 10) {
        return lowerer.fault(Code::FileList, span, "a file's name has at most 3 parts of 10 characters");
    }
    Ok(())
}

fn statement(lowerer: &mut Lowerer, kind: &Kind) -> Lowered<bool> {
    check_strings(lowerer, kind)?;
    match kind {
        Kind::Print { channel, items } => {
            if !channel.is_empty() || !lowerer.print_line(items, Failure::Fails)? {
                start_print(lowerer, channel).and_then(|chain| print(lowerer, chain, items))?;
            }
        }
        Kind::Write { channel, items } => {
            let chain = Chain::new(RuntimeFn::action("write_to"), vec![lowerer.channel(&channel[0])?]);
            print(lowerer, chain, items)?;
        }
        Kind::Input(input) => read_cards(lowerer, input)?,
        Kind::Read { channel, targets, .. } if !channel.is_empty() => {
            read_file(lowerer, &channel[0], targets)?
        }
        Kind::Command(form, operands) if form.runtime_fn.is_none() => {
            let mut values = lowerer.operands(form.operands, operands)?;
            if let [_, ast::Expr { kind: ExprKind::Text(name), span }] = &operands[..] {
                check_name(lowerer, name, span)?;
                lowerer.run(RuntimeFn::action("file"), values);
            } else if may_be_data(lowerer, &values[0]) {
                values.push(lowerer.lent_pool(false));
                lowerer.run(RuntimeFn::action("restore_or"), values);
            } else {
                lowerer.run(RuntimeFn::action("restore"), values);
            }
        }
        Kind::Delimit { channel, delimiter } => {
            let channel = lowerer.channel(channel)?;
            lowerer.run(RuntimeFn::action("delimit"), vec![channel, Expr::text(*delimiter)]);
        }
        Kind::OptionCard(options) => {
            let is_known = |word: &str| {
                OPTIONS.contains(&word) || word.strip_prefix("NO").is_some_and(|rest| OPTIONS.contains(&rest))
            };
            for (word, span) in options.iter().filter(|(word, _)| !is_known(word)) {
                lowerer.fault(Code::Ignored, span, format!("the compiler had no option {word}"))?;
            }
        }
        Kind::Files(_) => {}
        _ => return Ok(false),
    }
    Ok(true)
}

/// A string stands only as an item of output, or as the name in FILE.
fn check_strings(lowerer: &mut Lowerer, kind: &Kind) -> Lowered {
    let may_hold_one = matches!(kind, Kind::Print { .. } | Kind::Write { .. } | Kind::Command(..));
    let mut fault = None;
    for expr in kind.exprs() {
        expr.walk(&mut |part| match &part.kind {
            ExprKind::Text(_) if !may_hold_one || !std::ptr::eq(part, expr) => {
                fault = Some((
                    Code::NotInDialect,
                    part.span.clone(),
                    "B 1700 BASIC has no string expressions".to_owned(),
                ));
            }
            ExprKind::Text(text) if text.chars().count() > LONGEST_STRING => {
                fault = Some((
                    Code::Constant,
                    part.span.clone(),
                    format!("a string has at most {LONGEST_STRING} characters"),
                ));
            }
            _ => {}
        });
    }
    fault.map_or(Ok(()), |(code, span, message)| lowerer.fault(code, &span, message))
}

fn print(lowerer: &mut Lowerer, mut chain: Chain, items: &[PrintItem]) -> Lowered {
    items.iter().try_for_each(|item| lowerer.print_item(&mut chain, item, Failure::Never))?;
    lowerer.emit(chain.end(if holds_line(items) { "hold" } else { "end_line" }, Failure::Fails));
    Ok(())
}

fn read_cards(lowerer: &mut Lowerer, input: &Input) -> Lowered {
    if single_input(lowerer, input, Failure::Fails)? {
        return Ok(());
    }
    let begin = match input.channel.first() {
        Some(channel) => Expr::call(RuntimeFn::action("input_from"), vec![lowerer.channel(channel)?], REPLY),
        None => Expr::call(RuntimeFn::function("input").effect(), Vec::new(), REPLY),
    };
    let reply = lowerer.temporary("reply", begin);
    take_items(lowerer, &reply, targets(input), Failure::Fails)?;
    if !input.channel.is_empty() {
        lowerer.run(RuntimeFn::method("end").effect().fails(), vec![reply]);
    }
    Ok(())
}

/// Designator 0 stands for DATA.
fn may_be_data(lowerer: &Lowerer, designator: &Expr) -> bool {
    !lowerer.pools.is_empty() && designator.constant().is_none_or(|number| number == 0.0)
}

fn read_file(lowerer: &mut Lowerer, channel: &ast::Expr, targets: &[ast::Expr]) -> Lowered {
    let channel = lowerer.channel(channel)?;
    let pool = may_be_data(lowerer, &channel).then(|| lowerer.lent_pool(false));
    let reader = lowerer.temporary(
        "reader",
        Expr::call(RuntimeFn::action("read_from"), vec![channel], Type::Object("Reader")),
    );
    let read = RuntimeFn::method(if pool.is_some() { "number_or" } else { "number" }).effect().fails();
    lowerer.fill(targets, |_, ty| {
        Expr::call(read, [reader.clone().mutable()].into_iter().chain(pool.clone()).collect(), ty.clone())
    })
}
