//! PRINT, WRITE, INPUT and READ.

use super::ast::{Address, Channel, Expr, Input, InputItem, Kind, Position, PrintItem};
use super::grammar::{PrintSyntax, UsingPlace};
use super::parser::{NO_MATCH, Parse, Parser};
use super::tokens::skip;
use nom::Parser as _;
use nom::branch::alt;
use nom::combinator::{cond, opt, peek};
use nom::multi::many_m_n;
use nom::sequence::preceded;

impl<'a> Parser<'a> {
    /// `#n` with any position and the separator after it, if that is what comes next.
    pub fn address(&self, input: &'a str) -> Parse<'a, Channel> {
        let separators = self.grammar.after_channel;
        if separators.is_empty() || !skip(input).starts_with('#') {
            return Ok((input, Channel::Standard));
        }

        let (rest, number) = self.channel(input)?;
        let (rest, position) =
            if self.grammar.has_file_positions { self.position(rest)? } else { (rest, None) };
        let (rest, _) = cond(!self.is_at_end(rest), self.any_symbol(separators)).parse(rest)?;
        Ok((rest, Channel::File(Box::new(Address { number, position }))))
    }

    fn position(&self, input: &'a str) -> Parse<'a, Option<Position>> {
        let (rest, parts) = many_m_n(0, 3, preceded(self.symbol(","), opt(self.expr()))).parse(input)?;
        if parts.is_empty() {
            return Ok((rest, None));
        }

        let mut parts = parts.into_iter();
        let mut next = || parts.next().flatten();
        Ok((rest, Some(Position { record: next(), item: next(), delay: next() })))
    }

    /// What follows the word PRINT.
    pub fn print_operands(&self, input: &'a str, syntax: &PrintSyntax) -> Parse<'a, Kind> {
        let (input, channel) = self.address(input)?;
        let (rest, items) = self.print_items(input, syntax)?;
        Ok((rest, Kind::Print { channel, items }))
    }

    pub(super) fn write(&self, input: &'a str, needs_channel: bool) -> Parse<'a, Kind> {
        let (input, _) = (self.keyword("WRITE"), cond(needs_channel, peek(self.symbol("#")))).parse(input)?;
        let (input, channel) = self.address(input)?;
        let (rest, items) = self.print_items(input, &PrintSyntax::PLAIN)?;
        Ok((rest, Kind::Write { channel, items }))
    }

    pub fn print_items(&self, mut input: &'a str, syntax: &PrintSyntax) -> Parse<'a, Vec<PrintItem>> {
        let mut items: Vec<PrintItem> = Vec::new();
        while !self.is_at_end(input) {
            self.count_operand(input)?;

            let may_follow =
                !self.grammar.print_needs_separators || items.last().is_none_or(PrintItem::is_separator);
            let comma = self.symbol(",").map(|_| PrintItem::Comma);
            let semicolon = self.symbol(";").map(|_| PrintItem::Semicolon);
            let other = |input| {
                if may_follow { self.print_item(input, syntax, items.is_empty()) } else { Err(NO_MATCH) }
            };

            let (rest, Some(item)) = opt(alt((comma, semicolon, other))).parse(input)? else { break };
            items.push(item);
            input = rest;
        }
        Ok((input, super::fitted(items)))
    }

    pub fn print_item(&self, input: &'a str, syntax: &PrintSyntax, is_first: bool) -> Parse<'a, PrintItem> {
        let after = |word| self.reserved_word(skip(input), &[word]).map(|(rest, _)| rest);

        if let Some(rest) = after("USING").filter(|_| syntax.using != UsingPlace::Nowhere) {
            let may_stand_here = is_first || syntax.using == UsingPlace::Anywhere;
            return if may_stand_here {
                self.expr().map(PrintItem::Using).parse(rest)
            } else {
                Err(NO_MATCH)
            };
        }
        if let Some(rest) = after("TAB") {
            return self.parenthesized(self.expr()).map(PrintItem::Tab).parse(rest);
        }
        if let Some(rest) = after("SPC").filter(|_| syntax.has_spc) {
            return self.parenthesized(self.expr()).map(PrintItem::Spc).parse(rest);
        }
        (syntax.more_items)(self, input).map_or_else(|| self.expr().map(PrintItem::Value).parse(input), Ok)
    }

    /// The variables of an INPUT or a READ.
    pub fn targets(&self, input: &'a str) -> Parse<'a, Vec<Expr>> {
        self.list(|input| self.count_operand(input).and_then(|_| self.assignable(input))).parse(input)
    }

    pub(super) fn input(&self, input: &'a str, whole_lines: bool, trailing_comma: bool) -> Parse<'a, Kind> {
        let (input, _) = self.keyword(if whole_lines { "LINPUT" } else { "INPUT" })(input)?;
        let (input, channel) = self.address(input)?;
        let (input, targets) = self.targets(input)?;
        let (rest, comma) = cond(trailing_comma, self.has(",")).parse(input)?;

        let items = targets.into_iter().map(InputItem::Target).collect();
        Ok((rest, Kind::Input(Input { channel, items, whole_lines, keeps_line: comma == Some(true) })))
    }

    pub(super) fn read(&self, input: &'a str, from_files: bool, trailing_semicolon: bool) -> Parse<'a, Kind> {
        let (input, _) = self.keyword("READ")(input)?;
        let (input, channel) = if from_files { self.address(input)? } else { (input, Channel::Standard) };
        let (input, targets) = self.targets(input)?;
        let (rest, semicolon) =
            cond(trailing_semicolon && !channel.is_standard(), self.has(";")).parse(input)?;
        Ok((rest, Kind::Read { channel, targets, ends_in_semicolon: semicolon == Some(true) }))
    }
}
