//! SUB, CALL, CHANGE, TIME and LIBRARY.

use crate::syntax::ast::{BinaryOperator, Expr, ExprKind, Kind};
use crate::syntax::grammar::{Infix, ParseFn};
use crate::syntax::{NO_MATCH, Parse, Parser, Rank, skip};
use nom::Parser as _;
use nom::branch::alt;
use nom::combinator::{cut, opt};
use nom::sequence::{preceded, terminated};

pub const JOIN: Infix = Infix("&", BinaryOperator::Join, Rank::Sum);

pub fn subend<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    parser.keyword("SUBEND").map(|_| Kind::SubEnd).parse(input)
}

/// With `bare_colon` the colon may stand although no parameter follows.
pub fn sub<'a>(parser: &Parser<'a>, input: &'a str, bare_colon: bool) -> Parse<'a, Kind> {
    let (input, name) = preceded(parser.keyword("SUB"), |input| parser.string(input)).parse(input)?;
    let (rest, parameters) = match parser.symbol(":")(input) {
        Ok((rest, _)) if bare_colon && parser.is_at_end(rest) => (rest, Vec::new()),
        _ => after_colon(parser, input, parameter)?,
    };
    Ok((rest, Kind::Sub { name, parameters }))
}

/// `routine` reads the routine's name.
pub fn call<'a>(parser: &Parser<'a>, input: &'a str, routine: ParseFn<Expr>) -> Parse<'a, Kind> {
    let (input, routine) = preceded(parser.keyword("CALL"), |input| routine(parser, input)).parse(input)?;
    let (rest, args) = after_colon(parser, input, argument)?;
    Ok((rest, Kind::Call { routine: Box::new(routine), args }))
}

fn after_colon<'a>(parser: &Parser<'a>, input: &'a str, item: ParseFn<Expr>) -> Parse<'a, Vec<Expr>> {
    let items = cut(parser.list(|input| item(parser, input)));
    opt(preceded(parser.symbol(":"), items)).map(Option::unwrap_or_default).parse(input)
}

fn parameter<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Expr> {
    let function = (|input| parser.function_name(input)).map(|name| ExprKind::Function(name.into(), None));
    alt((
        |input| parser.channel(input),
        |input| parser.whole_array(input),
        parser.spanned(function),
        |input| parser.variable(input),
    ))
    .parse(input)
}

fn argument<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Expr> {
    let ends_here = |input: &'a str| {
        if parser.is_at_end(input) || skip(input).starts_with(',') { Ok((input, ())) } else { Err(NO_MATCH) }
    };
    let builtin = terminated(|input| parser.builtin_name(input), ends_here).map(ExprKind::BuiltinName);
    alt((
        |input| parser.channel(input),
        |input| parser.whole_array(input),
        parser.spanned(builtin),
        parser.expr(),
    ))
    .parse(input)
}

pub fn change<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let (input, from) = preceded(parser.keyword("CHANGE"), parser.expr()).parse(input)?;
    let (input, to) = preceded(parser.keyword("TO"), |input| parser.assignable(input)).parse(input)?;
    let (rest, bits) = opt(preceded(parser.keyword("BIT"), cut(parser.expr()))).parse(input)?;
    Ok((rest, Kind::Change { from: Box::new(from), to: Box::new(to), bits: bits.map(Box::new) }))
}

pub fn time<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let seconds = parser.spanned((|input| parser.numeral(input)).map(ExprKind::Number));
    preceded(parser.keyword("TIME"), seconds).map(Kind::Time).parse(input)
}

pub fn library<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let names = parser.list(|input| parser.string(input));
    preceded(parser.any_keyword(&["LIBRARY", "LIB"]), names).map(|_| Kind::Library).parse(input)
}
