//! PRINT, WRITE, INPUT and READ.

use super::ast::{Expr, ExprKind, Input, InputItem, Kind, PrintItem};
use super::parser::{Parse, Parser};
use super::tokens::skip;
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::PrintForm;
use nom::Parser as _;
use nom::branch::alt;
use nom::combinator::{cond, opt};
use nom::multi::{many_m_n, many0};
use nom::sequence::{preceded, terminated};

impl<'a> Parser<'a> {
    /// `#n` and what follows it: a separator, and in IRIS first the record, item and delay.
    fn address(&self, input: &'a str) -> Parse<'a, Vec<Expr>> {
        let separators = self.grammar.after_channel;
        if separators.is_empty() || !skip(input).starts_with('#') {
            return Ok((input, Vec::new()));
        }
        let part = preceded(
            self.symbol(","),
            alt((self.expr(), self.spanned(nom::combinator::success(ExprKind::Absent)))),
        );
        let (rest, (channel, parts)) =
            (|input| self.channel(input), many_m_n(0, if separators == [";"] { 3 } else { 0 }, part))
                .parse(input)?;
        let (rest, _) = cond(!self.is_at_end(rest), self.any_symbol(separators)).parse(rest)?;
        Ok((rest, [channel].into_iter().chain(parts).collect()))
    }

    pub fn print(&self, input: &'a str, form: PrintForm) -> Parse<'a, Kind> {
        if form == PrintForm::Shorthand
            && let Ok((rest, printer)) =
                self.spanned(self.keyword("LPRINT").map(|word| ExprKind::Word(word.to_owned())))(input)
        {
            return self
                .items(rest, form)
                .map(|(rest, items)| (rest, Kind::Print { channel: vec![printer], items }));
        }
        let shorthand = self.any_symbol(if form == PrintForm::Shorthand { &["?"] } else { &[] });
        (
            alt((self.keyword("PRINT"), shorthand)),
            |input| self.address(input),
            |input| self.items(input, form),
        )
            .map(|(_, channel, items)| Kind::Print { channel, items })
            .parse(input)
    }

    pub fn write(&self, input: &'a str) -> Parse<'a, Kind> {
        let (input, _) = self.keyword("WRITE")(input)?;
        if !self.grammar.logic {
            nom::combinator::peek(self.symbol("#")).parse(input)?;
        }
        (|input| self.address(input), |input| self.items(input, PrintForm::Plain))
            .map(|(channel, items)| Kind::Write { channel, items })
            .parse(input)
    }

    /// The items before the USING of a LET.
    pub fn screen_items(&self, input: &'a str) -> Parse<'a, Vec<PrintItem>> {
        self.items(input, PrintForm::Screen)
    }

    fn items(&self, mut input: &'a str, form: PrintForm) -> Parse<'a, Vec<PrintItem>> {
        let mut items = Vec::new();
        while !self.is_at_end(input) {
            self.count_operand(input)?;
            let is_separated = matches!(items.last(), None | Some(PrintItem::Comma | PrintItem::Semicolon));
            let separator = self
                .any_symbol(&[",", ";"])
                .map(|symbol| if symbol == "," { PrintItem::Comma } else { PrintItem::Semicolon });
            let item = |input| match is_separated || !self.grammar.print_needs_separators {
                true => self.item(input, form, items.is_empty()),
                false => Err(nom::Err::Error(())),
            };
            let (rest, Some(item)) = opt(alt((separator, item))).parse(input)? else { break };
            items.push(item);
            input = rest;
        }
        Ok((input, items))
    }

    fn item(&self, input: &'a str, form: PrintForm, is_first: bool) -> Parse<'a, PrintItem> {
        let may_format = form != PrintForm::Plain
            && (is_first || matches!(form, PrintForm::UsingClauses | PrintForm::Shorthand));
        if let Some((rest, _)) =
            self.reserved_word(skip(input), &["USING"]).filter(|_| form != PrintForm::Plain)
        {
            return if may_format {
                self.expr().map(PrintItem::Using).parse(rest)
            } else {
                Err(nom::Err::Error(()))
            };
        }
        let spacing: &[&str] = if matches!(form, PrintForm::UsingFirst | PrintForm::Shorthand) {
            &["TAB", "SPC"]
        } else {
            &["TAB"]
        };
        if let Some((rest, word)) = self.reserved_word(skip(input), spacing) {
            return self
                .parenthesized(self.expr())
                .map(if word == "TAB" { PrintItem::Tab } else { PrintItem::Spc })
                .parse(rest);
        }
        if form == PrintForm::Screen {
            if let Ok((rest, (column, row))) = self.cursor(input) {
                return Ok((rest, PrintItem::Cursor(column, row)));
            }
            if let Some((letters, rest)) =
                skip(input).strip_prefix('\'').and_then(|quoted| quoted.split_once('\''))
            {
                return Ok((
                    rest,
                    PrintItem::Mnemonics(letters.replace(' ', "").to_uppercase(), self.span(input, rest)),
                ));
            }
        }
        self.expr().map(PrintItem::Value).parse(input)
    }

    fn cursor(&self, input: &'a str) -> Parse<'a, (Expr, Expr)> {
        (self.symbol("@"), self.expr(), self.symbol(","), self.expr())
            .map(|(_, column, _, row)| (column, row))
            .parse(input)
    }

    fn targets(&self) -> impl nom::Parser<&'a str, Output = Vec<Expr>, Error = ()> {
        self.list(|input| self.count_operand(input).and_then(|_| self.assignable(input)))
    }

    pub fn input(&self, input: &'a str, word: &'static str, trailing_comma: bool) -> Parse<'a, Kind> {
        let (rest, (_, channel, targets, comma)) = (
            self.keyword(word),
            |input| self.address(input),
            self.targets(),
            cond(trailing_comma, self.has(",")),
        )
            .parse(input)?;
        let items = targets.into_iter().map(InputItem::Target).collect();
        Ok((
            rest,
            Kind::Input(Input {
                channel,
                items,
                whole_lines: word == "LINPUT",
                keeps_line: comma == Some(true),
            }),
        ))
    }

    pub fn screen_input(&self, input: &'a str) -> Parse<'a, Kind> {
        let separator = || opt(self.any_symbol(&[";", ","]));
        let modifier = alt((
            (|input| self.cursor(input)).map(|(column, row)| InputItem::Cursor(column, row)),
            preceded(self.keyword("LEN"), self.expr()).map(InputItem::Limit),
            (|input| self.string(input)).map(InputItem::Prompt),
        ));
        let group = (many0(terminated(modifier, separator())), |input| self.place(input));
        let (rest, groups) = preceded(self.keyword("INPUT"), self.list(group)).parse(input)?;
        if let Some(pair) = groups.windows(2).find(|pair| pair[0].1.is_text()) {
            let misplaced = Diagnostic::new(
                Code::Syntax,
                pair[1].1.span.clone(),
                "a string takes the rest of the line, so nothing can follow it",
            );
            return self.reject(misplaced.with_hint("use a second INPUT"));
        }
        let items = groups
            .into_iter()
            .flat_map(|(modifiers, target)| modifiers.into_iter().chain([InputItem::Target(target)]))
            .collect();
        Ok((rest, Kind::Input(Input { items, ..Input::default() })))
    }

    pub fn prompted_input(&self, input: &'a str) -> Parse<'a, Kind> {
        let (input, line) = terminated(opt(self.keyword("LINE")), self.keyword("INPUT")).parse(input)?;
        let prompt = opt((|input| self.string(input), self.any_symbol(&[";", ","])));
        let (rest, (channel, keeps_line, prompt, targets)) =
            (|input| self.address(input), self.has(";"), prompt, self.targets()).parse(input)?;
        let whole_lines = line.is_some();
        if whole_lines && let Some(extra) = targets.get(1) {
            return self.reject(
                Diagnostic::new(Code::Syntax, extra.span.clone(), "LINE INPUT takes one variable")
                    .with_hint("use a second LINE INPUT"),
            );
        }
        let (text, separator) = prompt.unwrap_or((String::new(), ";"));
        let prompt = InputItem::Prompt(if whole_lines || separator == "," { text } else { text + "? " });
        let items = [prompt].into_iter().chain(targets.into_iter().map(InputItem::Target)).collect();
        Ok((rest, Kind::Input(Input { channel, items, whole_lines, keeps_line })))
    }

    pub fn read(&self, input: &'a str) -> Parse<'a, Kind> {
        let (input, channel) = preceded(self.keyword("READ"), |input| {
            if self.grammar.logic { Ok((input, Vec::new())) } else { self.address(input) }
        })
        .parse(input)?;
        let may_unlock = self.grammar.after_channel == [";"] && !channel.is_empty();
        let (rest, (targets, trailing)) = (self.targets(), cond(may_unlock, self.has(";"))).parse(input)?;
        Ok((rest, Kind::Read { channel, targets, trailing: trailing == Some(true) }))
    }
}
