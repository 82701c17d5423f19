//! The B 1700's printer, cards and files.

use super::rt::{self, printer, reader, reply};
use super::syntax::{FileEntry, Statement};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::ir::{BlockId, Expr, NumberType};
use crate::lower::{ByType, Chain, DialectLowering, Ending, Lowered, Lowerer, Printing};
use crate::syntax::Form;
use crate::syntax::ast::{self, ExprKind, Input, Kind};

const MOST_FILES: usize = 16;
const LONGEST_STRING: usize = 255;
const OPTIONS: [&str; 6] = ["NO", "CARD", "LIST", "SINGLE", "DOUBLE", "CODE"];

const PRINTING: Printing = Printing {
    value: ByType { number: printer::NUMBER, text: printer::TEXT },
    zone: printer::ZONE,
    tab: printer::TAB,
    ending: Ending { end_line: printer::END_LINE, hold: printer::HOLD },
};

pub struct B1700;

impl DialectLowering for B1700 {
    fn begin(&self, lowerer: &mut Lowerer) {
        if let Some(cards) = lowerer.built_in_input() {
            lowerer.emit(rt::cards(cards));
        }

        // FILES holds wherever it stands.
        let mut all = Vec::new();
        for (step, kind) in lowerer.outline.clone().kinds() {
            if let Some(Statement::Files(entries)) = kind.downcast() {
                lowerer.at_step(step, |lowerer| declare_files(lowerer, entries, &mut all));
            }
        }
    }

    fn statement(&self, lowerer: &mut Lowerer, kind: &Kind, _: BlockId) -> Lowered<bool> {
        check_strings(lowerer, kind)?;
        match kind {
            Kind::Print { channel, items } | Kind::Write { channel, items } => {
                let start = match channel.number() {
                    Some(file) if matches!(kind, Kind::Write { .. }) => rt::write_to(lowerer.channel(file)?),
                    Some(file) => rt::print_to(lowerer.channel(file)?),
                    None if lowerer.print_line(items, rt::PRINT_LINE)? => return Ok(true),
                    None => rt::print(),
                };
                lowerer.print_items(Chain::new(start), items, &PRINTING)?;
            }
            Kind::Input(input) => read_cards(lowerer, input)?,
            Kind::Read { channel, targets, .. } => match channel.number() {
                Some(file) => read_file(lowerer, file, targets)?,
                None => read_data(lowerer, targets)?,
            },
            _ if let Some(statement) = kind.downcast() => own_statement(lowerer, statement)?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn expr(&self, lowerer: &mut Lowerer, expr: &ast::Expr) -> Lowered<Option<Expr>> {
        let ExprKind::FileTest { at_end, channel } = &expr.kind else { return Ok(None) };
        let channel = lowerer.channel(channel)?;
        Ok(Some(if *at_end { rt::ran_short(channel) } else { rt::has_more(channel) }))
    }

    /// RND ignores its argument, which may yet fail or call a function.
    fn special_function(&self, lowerer: &mut Lowerer, form: &'static Form, operands: Vec<Expr>) -> Expr {
        operands.into_iter().filter(|ignored| !ignored.is_inert()).for_each(|ignored| lowerer.emit(ignored));
        lowerer.apply_usual(form, Vec::new())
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

    /// Designator 0 stands for DATA.
    fn lends_data(&self, kind: &Kind) -> bool {
        matches!(kind, Kind::Read { channel, .. } if !channel.is_standard())
            || matches!(kind.downcast(), Some(Statement::RestoreFile(_)))
    }
}

fn own_statement(lowerer: &mut Lowerer, statement: &Statement) -> Lowered {
    match statement {
        Statement::OptionCard(options) => {
            let is_known = |word: &str| {
                OPTIONS.contains(&word) || word.strip_prefix("NO").is_some_and(|rest| OPTIONS.contains(&rest))
            };
            for (word, span) in options.iter().filter(|(word, _)| !is_known(word)) {
                lowerer.fault(Code::Ignored, span, format!("the compiler had no option {word}"))?;
            }
        }
        // `begin` has declared them.
        Statement::Files(_) => {}
        Statement::File { channel, name } => {
            let call = rt::file(lowerer.channel(channel)?, lowerer.text(name)?);
            check_name(lowerer, name.literal().unwrap_or_default(), &name.span)?;
            lowerer.emit(call);
        }
        Statement::RestoreFile(channel) => {
            let channel = lowerer.channel(channel)?;
            lowerer.emit(match data_behind(lowerer, &channel) {
                Some(pool) => rt::restore_or(channel, pool),
                None => rt::restore(channel),
            });
        }
        Statement::Delimit { channel, delimiter } => {
            let channel = lowerer.channel(channel)?;
            lowerer.emit(rt::delimit(channel, Expr::text(delimiter.to_string())));
        }
    }
    Ok(())
}

/// `all` has the names of the earlier FILES statements.
fn declare_files<'a>(lowerer: &mut Lowerer, entries: &'a [FileEntry], all: &mut Vec<Option<&'a str>>) {
    for FileEntry { name, span } in entries {
        let name = name.as_deref().map(|name| name.trim_end_matches('/'));
        if all.len() == MOST_FILES {
            _ = lowerer.fault(Code::FileList, span, format!("a program has at most {MOST_FILES} files"));
        } else if name.is_some() && all.contains(&name) {
            _ = lowerer.fault(Code::FileList, span, "this file is named twice");
        }
        _ = check_name(lowerer, name.unwrap_or_default(), span);
        all.push(name);
    }

    let names = entries.iter().map(|entry| Expr::text(entry.name.as_deref().unwrap_or("*")));
    lowerer.emit(rt::files(Expr::slice(names.collect())));
}

fn check_name(lowerer: &mut Lowerer, name: &str, span: &Span) -> Lowered {
    let parts: Vec<&str> = name.trim().trim_end_matches('/').split('/').collect();
    if parts.len() > 3 || parts.iter().any(|part| part.chars().count() > 10) {
        return lowerer.fault(Code::FileList, span, "a file's name has at most 3 parts of 10 characters");
    }
    Ok(())
}

/// A string stands only as an item of output, or as the name in FILE.
fn check_strings(lowerer: &mut Lowerer, kind: &Kind) -> Lowered {
    let may_hold_one =
        matches!(kind, Kind::Print { .. } | Kind::Write { .. } | Kind::Command(..) | Kind::Dialect(_));
    let mut fault = None;
    for operand in kind.exprs() {
        operand.walk(&mut |part| {
            let Some(text) = part.literal() else { return };
            if !may_hold_one || !std::ptr::eq(part, operand) {
                let message = "B 1700 BASIC has no string expressions";
                fault = Some(Diagnostic::new(Code::NotInDialect, part.span.clone(), message));
            } else if text.chars().count() > LONGEST_STRING {
                let message = format!("a string has at most {LONGEST_STRING} characters");
                fault = Some(Diagnostic::new(Code::Constant, part.span.clone(), message));
            }
        });
    }
    fault.map_or(Ok(()), |fault| lowerer.report(fault))
}

fn read_cards(lowerer: &mut Lowerer, input: &Input) -> Lowered {
    if lowerer.single_input(input, ByType::numbers(rt::INPUT_NUMBER))? {
        return Ok(());
    }

    let begin = match input.channel.number() {
        Some(file) => rt::INPUT_FROM.call_giving([lowerer.channel(file)?], reply::OBJECT),
        None => rt::INPUT.call_giving([], reply::OBJECT),
    };
    let reply = lowerer.temporary("reply", begin);
    lowerer.take_items(&reply, input.targets(), ByType::numbers(reply::NUMBER))?;
    if !input.channel.is_standard() {
        lowerer.emit(reply::end(reply));
    }
    Ok(())
}

fn read_data(lowerer: &mut Lowerer, targets: &[ast::Expr]) -> Lowered {
    if lowerer.pools.is_empty() && !lowerer.has_broken("DATA") {
        let fault = Diagnostic::new(Code::Data, lowerer.span(), "the program has no DATA to read");
        lowerer.report(fault.with_hint("add DATA, or use INPUT"))?;
    }
    lowerer.read_data(targets)
}

/// The pool of DATA, if there is any and the designator may be 0.
fn data_behind(lowerer: &Lowerer, designator: &Expr) -> Option<Expr> {
    let may_be_data = !lowerer.pools.is_empty() && designator.constant().is_none_or(|number| number == 0.0);
    may_be_data.then(|| lowerer.lent_pool(false))
}

fn read_file(lowerer: &mut Lowerer, file: &ast::Expr, targets: &[ast::Expr]) -> Lowered {
    let channel = lowerer.channel(file)?;
    let pool = data_behind(lowerer, &channel);
    let reader = lowerer.temporary("reader", rt::READ_FROM.call_giving([channel], reader::OBJECT)).mutable();

    lowerer.fill(targets, |_, ty| match pool.clone() {
        Some(pool) => reader::number_or(reader.clone(), pool, ty.clone()),
        None => reader::number(reader.clone(), ty.clone()),
    })
}
