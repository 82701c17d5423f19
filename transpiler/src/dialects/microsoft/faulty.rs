//! What is left of a statement that cannot be read.
//!
//! The interpreter carried a statement out as it read it, so `PRINT "A";B(` printed `A` before it
//! said Missing operand, and `X=1 Y=2` assigned X.

use super::statement::Statement;
use super::syntax::{self, ITEMS};
use crate::syntax::ast::{Channel, Expr, Kind, PrintItem};
use crate::syntax::grammar::Production;
use crate::syntax::{NO_MATCH, Parse, Parser};
use nom::Parser as _;
use nom::branch::alt;
use nom::combinator::{peek, verify};
use nom::sequence::preceded;

/// An IF or a WHILE whose condition cannot be read, with `broken` in its place.
pub fn around_broken<'a>(parser: &Parser<'a>, input: &'a str, broken: Expr) -> Parse<'a, Kind> {
    if parser.keyword("WHILE")(input).is_ok() {
        return Ok((parser.statement_end(input), Kind::While(broken)));
    }

    let (condition, _) = parser.keyword("IF")(input)?;
    let ends_it = |rest| parser.is_at_end(rest) || parser.any_keyword(&["THEN", "GO TO"])(rest).is_ok();
    parser.nested(input, |_| syntax::branches(parser, parser.skip_until(condition, ends_it), broken))
}

/// The part before the fault, of the statements that have an effect before they look for their end.
pub fn begun<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let production = |production| move |input| parser.production(production, input);
    let is_at_once =
        |kind: &Kind| matches!(kind.downcast(), Some(Statement::Close(_) | Statement::Justify { .. }));

    alt((
        |input| printed(parser, input),
        production(Production::Dim { simple_variables: true }),
        production(Production::OptionBase),
        verify(|input| syntax::files(parser, input), is_at_once),
        |input| syntax::variables(parser, input),
        |input| restore(parser, input),
        |input| {
            parser.grammar.commands.iter().find_map(|form| parser.command(input, form).ok()).ok_or(NO_MATCH)
        },
        production(Production::Let { optional: true, chained: false }),
    ))
    .parse(input)
}

/// The items of a PRINT up to the faulty one. The line is not ended.
fn printed<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let word = alt((parser.keyword("PRINT"), parser.symbol("?")));
    let (mut input, channel) = alt((
        parser.keyword("LPRINT").map(|_| Channel::LinePrinter),
        preceded(word, |input| parser.address(input)),
    ))
    .parse(input)?;

    let mut items = Vec::new();
    let mut item = alt((
        parser.symbol(",").map(|_| PrintItem::Comma),
        parser.symbol(";").map(|_| PrintItem::Semicolon),
        |input| parser.print_item(input, &ITEMS, false),
    ));
    while let Ok((rest, item)) = item.parse(input) {
        items.push(item);
        input = rest;
    }

    // How much of a picture is shown depends on values that never come.
    if items.is_empty() || items.iter().any(|item| matches!(item, PrintItem::Using(_))) {
        return Err(NO_MATCH);
    }
    items.push(PrintItem::Semicolon);
    Ok((input, Kind::Print { channel, items }))
}

/// Only with a line's number, as anything else after the word names a line that is not there.
fn restore<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    peek((parser.keyword("RESTORE"), |input| parser.target(input))).parse(input)?;
    parser.production(Production::Restore { words: &["RESTORE"], to_line: true }, input)
}
