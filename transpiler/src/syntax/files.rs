//! The statements that name, open and close files, where they are more than a fixed list of operands.

use super::ast::{Expr, ExprKind, Kind};
use super::parser::{Parse, Parser};
use super::tokens::skip;
use nom::Parser as _;
use nom::branch::alt;
use nom::combinator::{opt, success};
use nom::multi::{many0, many1, separated_list1};
use nom::sequence::preceded;

impl<'a> Parser<'a> {
    fn absent(&self) -> impl FnMut(&'a str) -> Parse<'a, Expr> {
        self.spanned(success(ExprKind::Absent))
    }

    pub fn file_list(&self, input: &'a str) -> Parse<'a, Kind> {
        let entry = |input: &'a str| {
            let (written, rest) = input.split_at(input.find([';', '\'']).unwrap_or(input.len()));
            match written.replace([' ', '\t'], "").to_uppercase() {
                name if name.is_empty() => self.expect(input, "a file name"),
                name => Ok((rest, (Some(name).filter(|name| name != "*"), self.span(input, rest)))),
            }
        };
        let delimiter = |input: &'a str| {
            let mut characters = skip(input).chars();
            match characters.next() {
                Some(first) if first != ')' || skip(characters.as_str()).starts_with(')') => {
                    Ok((characters.as_str(), first))
                }
                _ => Ok((input, ' ')),
            }
        };
        alt((
            preceded(self.keyword("FILES"), separated_list1(self.symbol(";"), entry)).map(Kind::Files),
            (
                self.keyword("DELIMIT"),
                |input| self.channel(input),
                self.any_symbol(self.grammar.after_channel),
                self.parenthesized(delimiter),
            )
                .map(|(_, channel, _, delimiter)| Kind::Delimit { channel, delimiter }),
        ))
        .parse(input)
    }

    /// The lists hold, for each file: its channel or `Absent`, its mode or `+` or `Absent`, and its name.
    pub fn channel_lists(&self, input: &'a str) -> Parse<'a, Kind> {
        let channel = |input| self.channel(input);
        let file = |word: &'static str| {
            move |input| {
                let mode = |input| {
                    if word == "OPEN" {
                        opt(preceded(self.symbol("="), self.expr())).parse(input)
                    } else {
                        Ok((input, None))
                    }
                };
                let (input, numbered) = opt((channel, mode, self.symbol(","))).parse(input)?;
                let (input, plus) = opt(self.spanned(
                    self.any_symbol(if word == "BUILD" { &["+"] } else { &[] })
                        .map(|_| ExprKind::Word("+".into())),
                ))
                .parse(input)?;
                let (rest, (absent, name)) = (self.absent(), self.expr()).parse(input)?;
                let (channel, mode) =
                    numbered.map_or((None, None), |(channel, mode, _)| (Some(channel), mode));
                Ok((rest, [channel.unwrap_or_else(|| absent.clone()), mode.or(plus).unwrap_or(absent), name]))
            }
        };
        let files = |word| {
            preceded((self.keyword(word), nom::combinator::peek(self.symbol("#"))), self.list(file(word)))
                .map(move |files| Kind::List(word, files.concat()))
        };
        alt((
            files("BUILD"),
            files("OPEN"),
            preceded(self.keyword("CLOSE"), self.list(channel)).map(|channels| Kind::List("CLOSE", channels)),
            preceded(self.keyword("KILL"), self.list(self.expr())).map(|names| Kind::List("KILL", names)),
            preceded(self.keyword("CHAIN"), |input| self.joined(input)).map(|program| Kind::Chain {
                program,
                line: None,
                all: false,
                files: Vec::new(),
            }),
        ))
        .parse(input)
    }

    /// OPEN's list is the mode, the file number, the name and the record length or `Absent`.
    pub fn disk_files(&self, input: &'a str) -> Parse<'a, Kind> {
        let number = || preceded(opt(self.symbol("#")), self.expr());
        let place = |input| self.place(input);
        let short_open = (
            self.expr(),
            self.symbol(","),
            number(),
            self.symbol(","),
            self.expr(),
            alt((preceded(self.symbol(","), self.expr()), self.absent())),
        )
            .map(|(mode, _, number, _, name, length)| vec![mode, number, name, length]);
        let mode =
            opt(preceded(self.keyword("FOR"), self.any_keyword(&["INPUT", "OUTPUT", "APPEND", "RANDOM"])));
        let mode = self.spanned(mode.map(|word| ExprKind::Text(word.unwrap_or("R")[..1].to_owned())));
        let length = alt((preceded((self.word("LEN"), self.symbol("=")), self.expr()), self.absent()));
        // Files are not locked, so what other processes may do with one is ignored.
        let sharing = many0(self.any_keyword(&["ACCESS", "SHARED", "LOCK", "READ", "WRITE"]));
        let long_open = (self.expr(), mode, sharing, self.word("AS"), number(), length)
            .map(|(name, mode, _, _, number, length)| vec![mode, number, name, length]);
        let mut either_open = alt((short_open, long_open));
        let open = move |input| {
            let (rest, operands) = either_open.parse(input)?;
            self.refuse_device(&operands[2]).map(|_| (rest, Kind::List("OPEN", operands)))
        };
        let field = (self.symbol(","), self.expr(), self.word("AS"), place)
            .map(|(_, width, _, variable)| [width, variable]);
        alt((
            preceded(self.keyword("OPEN"), open),
            preceded(self.keyword("CLOSE"), opt(self.list(number())))
                .map(|numbers| Kind::List("CLOSE", numbers.unwrap_or_default())),
            (self.keyword("FIELD"), number(), many1(field))
                .map(|(_, number, fields)| Kind::List("FIELD", [vec![number], fields.concat()].concat())),
            (self.any_keyword(&["LSET", "RSET"]), place, self.symbol("="), self.expr())
                .map(|(word, target, _, value)| Kind::List(word, vec![target, value])),
        ))
        .parse(input)
    }
}
