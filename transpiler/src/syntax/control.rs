//! Jumps, conditions and loops.

use super::ast::{Expr, ExprKind, Kind, Name, Statement};
use super::expression::binary;
use super::parser::{Parse, Parser};
use nom::Parser as _;
use nom::combinator::{cond, cut, opt};
use nom::multi::many0;
use nom::sequence::preceded;

const GOSUB: &str = "GO SUB";

impl<'a> Parser<'a> {
    /// Makes a statement of what `parser` finds.
    pub fn as_statement(
        &self,
        mut parser: impl nom::Parser<&'a str, Output = Kind, Error = ()>,
    ) -> impl FnMut(&'a str) -> Parse<'a, Statement> {
        move |input| {
            let (rest, kind) = parser.parse(input)?;
            Ok((rest, Statement { kind, span: self.span(input, rest) }))
        }
    }

    /// One of `words` and a line number.
    pub fn jump(&self, input: &'a str, words: &'static [&'static str]) -> Parse<'a, Kind> {
        let (input, word) = self.any_keyword(words)(input)?;
        let (rest, target) = self.target(input)?;
        Ok((rest, if word == GOSUB { Kind::Gosub(target) } else { Kind::Goto(target) }))
    }

    pub(super) fn if_line(
        &self,
        input: &'a str,
        words: &'static [&'static str],
        file_tests: bool,
    ) -> Parse<'a, Kind> {
        let (input, _) = self.keyword("IF")(input)?;
        let (input, test) =
            cond(file_tests, opt(self.spanned(|input| self.file_test(input)))).parse(input)?;
        let (input, condition) = match test.flatten() {
            Some(test) => (input, test),
            None => self.comparison(input)?,
        };

        let (rest, jump) = self.as_statement(|input| self.jump(input, words))(input)?;
        Ok((
            rest,
            Kind::If { condition: Box::new(condition), then: [jump].into(), otherwise: Box::default() },
        ))
    }

    fn file_test(&self, input: &'a str) -> Parse<'a, ExprKind> {
        let (input, word) = self.any_keyword(&["END", "MORE"])(input)?;
        let (input, channel) = self.channel(input)?;

        // Where there is a choice of separators, one may stand before THEN too.
        let separators = self.grammar.after_channel;
        let (rest, _) = cond(separators.len() > 1, opt(self.any_symbol(separators))).parse(input)?;
        Ok((rest, ExprKind::FileTest { at_end: word == "END", channel: Box::new(channel) }))
    }

    fn comparison(&self, input: &'a str) -> Parse<'a, Expr> {
        (self.expr(), |input| self.relation(input), self.expr())
            .map(|(left, relation, right)| binary(relation, left, right))
            .parse(input)
    }

    pub(super) fn on(&self, input: &'a str, words: &'static [&'static str]) -> Parse<'a, Kind> {
        (self.keyword("ON"), self.expr(), self.any_keyword(words), self.list(|input| self.target(input)))
            .map(|(_, selector, word, targets)| Kind::On {
                selector: Box::new(selector),
                gosub: word == GOSUB,
                targets,
            })
            .parse(input)
    }

    pub(super) fn for_loop(&self, input: &'a str, step_may_come_first: bool) -> Parse<'a, Kind> {
        let (input, variable) =
            preceded(self.keyword("FOR"), |input| self.loop_variable(input)).parse(input)?;
        let (input, start) = preceded(self.symbol("="), self.expr()).parse(input)?;

        let step = || opt(preceded(self.keyword("STEP"), cut(self.expr())));
        let (input, early) = if step_may_come_first { step().parse(input)? } else { (input, None) };
        let (input, limit) = preceded(self.keyword("TO"), self.expr()).parse(input)?;
        let (rest, step) = if early.is_some() { (input, early) } else { step().parse(input)? };
        let (start, limit, step) = (Box::new(start), Box::new(limit), step.map(Box::new));
        Ok((rest, Kind::For { variable: Box::new(variable), start, limit, step }))
    }

    pub(super) fn next(&self, input: &'a str, lists: bool) -> Parse<'a, Kind> {
        let (rest, _) = self.keyword("NEXT")(input)?;
        cond(!lists || !self.is_at_end(rest), |input| self.loop_variable(input)).map(Kind::Next).parse(rest)
    }

    fn loop_variable(&self, input: &'a str) -> Parse<'a, Name> {
        if self.vocabulary.def.name_may_count
            && let Ok(found) = self.function_name(input)
        {
            return Ok(found);
        }
        self.name(input)
    }

    /// Whether more variables may follow this statement, as they do in `NEXT J,I`.
    pub(super) fn starts_next_list(&self, kind: &Kind) -> bool {
        self.vocabulary.has_next_lists && matches!(kind, Kind::Next(Some(_)))
    }

    /// The rest of such a list, as a NEXT for each variable.
    pub(super) fn further_nexts(&self, input: &'a str) -> Parse<'a, Vec<Statement>> {
        let next = (|input| self.name(input)).map(|name| Kind::Next(Some(name)));
        many0(preceded(self.symbol(","), self.as_statement(next))).parse(input)
    }
}
