//! The statements for the PC and for DOS that no row of the table of commands can stand for.

use super::rt;
use super::statement::Statement;
use super::syntax::optional_operands;
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::Expr;
use crate::lower::{Lowered, Lowerer};
use crate::syntax::Part::{Count, Symbol, Text, Word};
use crate::syntax::ast::{self, Kind};
use crate::syntax::{Form, NO_MATCH, Parse, Parser};
use nom::Parser as _;
use nom::branch::alt;
use nom::combinator::opt;
use nom::sequence::preceded;

static SEGMENTS: [Form; 2] = [
    Form::call("DEF", &[Word("SEG"), Symbol("="), Count], rt::DEF_SEG),
    Form::call("DEF", &[Word("SEG")], rt::DATA_SEGMENT),
];

/// These words are names in BASIC-80, so they are tried only after an assignment.
static DOS_COMMANDS: [Form; 4] = [
    Form::call("CHDIR", &[Text], rt::CHANGE_FOLDER),
    Form::call("MKDIR", &[Text], rt::MAKE_FOLDER),
    Form::call("RMDIR", &[Text], rt::REMOVE_FOLDER),
    Form::call("ENVIRON", &[Text], rt::SET_ENVIRON),
];

fn one_of<'a>(parser: &Parser<'a>, input: &'a str, forms: &'static [Form]) -> Parse<'a, Kind> {
    let mut readings = forms.iter().map(|form| parser.complete(parser.command(input, form)));
    readings.find(|reading| !matches!(reading, Err(NO_MATCH))).unwrap_or(Err(NO_MATCH))
}

/// DEF SEG and SCREEN.
pub fn statement<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    alt((|input| one_of(parser, input, &SEGMENTS), |input| screen(parser, input))).parse(input)
}

/// It is refused where it surely asks for graphics or for a second page.
fn screen<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let (rest, [mode, _color_burst, drawn_page, shown_page]) =
        preceded(parser.keyword("SCREEN"), |input| optional_operands(parser, input)).parse(input)?;

    let is_other = |operand: &Option<ast::Expr>| {
        operand.as_ref().and_then(ast::Expr::constant).is_some_and(|it| it != 0.0)
    };
    let what = match is_other(&mode) {
        true => "SCREEN with a graphics mode",
        false if is_other(&drawn_page) || is_other(&shown_page) => "SCREEN with a second page",
        false => return Ok((rest, Statement::Screen([mode, drawn_page, shown_page]).into())),
    };
    parser.reject(Diagnostic::new(
        Code::Hardware,
        parser.span(input, rest),
        format!("{what} needs the original machine"),
    ))
}

pub fn lower_screen(lowerer: &mut Lowerer, operands: &[Option<ast::Expr>; 3]) -> Lowered {
    // With constants alone, it asks for the one screen that there is.
    if operands.iter().flatten().all(|operand| operand.constant().is_some()) {
        return Ok(());
    }
    let [mode, drawn, shown] =
        operands.each_ref().map(|it| it.as_ref().map_or(Ok(Expr::whole(0)), |it| lowerer.count(it)));
    lowerer.emit(rt::screen_mode(mode?, drawn?, shown?));
    Ok(())
}

pub fn dos_command<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    // Another dialect has FILES with bare names.
    let operand = || opt(nom::combinator::verify(parser.expr(), ast::Expr::is_text));
    alt((
        preceded(parser.keyword("FILES"), operand()).map(|pattern| Statement::Files(pattern).into()),
        preceded(parser.keyword("SHELL"), opt(parser.expr())).map(|command| Statement::Shell(command).into()),
        |input| one_of(parser, input, &DOS_COMMANDS),
    ))
    .parse(input)
}

fn text_or_empty(lowerer: &mut Lowerer, written: Option<&ast::Expr>) -> Lowered<Expr> {
    written.map_or(Ok(Expr::text("")), |written| lowerer.text(written))
}

pub fn list_files(lowerer: &mut Lowerer, pattern: Option<&ast::Expr>) -> Lowered {
    text_or_empty(lowerer, pattern).map(|pattern| lowerer.emit(rt::list_files(pattern)))
}

pub fn shell(lowerer: &mut Lowerer, command: Option<&ast::Expr>) -> Lowered {
    let command = text_or_empty(lowerer, command)?;
    if lowerer.may_start_process("SHELL", rt::NEEDS_ALLOW_SYSTEM) {
        lowerer.emit(rt::shell(command));
    }
    Ok(())
}

/// ENVIRON$, of a name or of a number.
pub fn environ(lowerer: &mut Lowerer, written: &ast::Expr) -> Lowered<Expr> {
    if written.is_text() || written.name().is_some_and(|name| lowerer.key(name).is_text()) {
        lowerer.text(written).map(rt::environ)
    } else {
        lowerer.count(written).map(rt::environ_entry)
    }
}
