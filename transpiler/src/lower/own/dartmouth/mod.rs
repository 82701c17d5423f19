//! The statements that Multics and OS/3 share, which differ in details.

mod input;
mod late_operands;
mod output;

pub use output::start_print;

use super::Own;
use super::minimal::{self};
use crate::diagnostic::Code;
use crate::dialect::Form;
use crate::ir::{BlockId, Exit, Expr, Failure, RuntimeFn, Type};
use crate::lower::builder::{Lowered, Lowerer};
use crate::syntax::ast::{self, ExprKind, Kind};
use input::{linput, mat_input, mat_read, read_file, running_input};
use output::{mat_print, print, write};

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

    fn finish(&self, lowerer: &mut Lowerer) {
        if *self == MULTICS {
            late_operands::read_after_calls(lowerer);
        }
    }

    fn groups_joins(&self) -> bool {
        *self == MULTICS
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

    fn mat_refuses_empty(&self) -> bool {
        *self == MULTICS
    }

    /// `call "basic": f$` runs the text in a file.
    fn calls_system(&self, lowerer: &mut Lowerer, name: &str, args: &[ast::Expr]) -> Lowered<bool> {
        let (MULTICS, "basic", [file]) = (*self, name, args) else { return Ok(false) };
        let file = lowerer.text(file)?;
        if lowerer.may_start_process("call \"basic\"") {
            lowerer.run(RuntimeFn::action("call_basic"), vec![file]);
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
                lowerer.run(RuntimeFn::action("system"), command);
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

fn of_arrays(array: &Expr, numbers: &'static str, texts: &'static str) -> &'static str {
    if *array.ty.element() == Type::Text { texts } else { numbers }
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
        lowerer.run(RuntimeFn::action("change_to_codes"), vec![text, array.mutable(), bits]);
        return Ok(());
    }
    let place = lowerer.place(to)?;
    lowerer.store(
        place,
        Expr::call(RuntimeFn::function("change_to_text").fails(), vec![array, bits], Type::Text),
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
            RuntimeFn::action(if is_file { "chain_file" } else { "chain" }),
            vec![first, files],
        )));
    }
    Ok(())
}

#[cfg(test)]
pub mod tests;
