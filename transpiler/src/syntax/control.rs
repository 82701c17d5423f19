//! Jumps, conditions, loops and calls.

use super::ast::{Expr, ExprKind, Kind, Name, Resume, Statement};
use super::expression::binary;
use super::parser::{Parse, Parser};
use super::tokens::skip;
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::{Production, ReturnForm};
use nom::Parser as _;
use nom::branch::alt;
use nom::combinator::{cond, opt};
use nom::multi::many0;
use nom::sequence::{preceded, terminated};

impl<'a> Parser<'a> {
    fn as_statement(
        &self,
        mut parser: impl nom::Parser<&'a str, Output = Kind, Error = ()>,
    ) -> impl FnMut(&'a str) -> Parse<'a, Statement> {
        move |input| {
            parser.parse(input).map(|(rest, kind)| (rest, Statement { kind, span: self.span(input, rest) }))
        }
    }

    /// One of `words` and a line number.
    pub fn jump(&self, input: &'a str, words: &'static [&'static str]) -> Parse<'a, Kind> {
        let jump = |(word, target)| if word == "GO SUB" { Kind::Gosub(target) } else { Kind::Goto(target) };
        (self.any_keyword(words), |input| self.target(input)).map(jump).parse(input)
    }

    pub fn returning(&self, input: &'a str, form: ReturnForm) -> Parse<'a, Kind> {
        let (rest, _) = self.keyword("RETURN")(input)?;
        match form {
            ReturnForm::Skipping if !self.is_at_end(rest) => {
                self.expr().map(Kind::ReturnSkipping).parse(rest)
            }
            ReturnForm::ToLine if !self.is_at_end(rest) => {
                (|input| self.target(input)).map(Kind::ReturnTo).parse(rest)
            }
            _ => Ok((rest, Kind::Return)),
        }
    }

    pub fn if_line(
        &self,
        input: &'a str,
        words: &'static [&'static str],
        file_tests: bool,
    ) -> Parse<'a, Kind> {
        let (input, _) = self.keyword("IF")(input)?;
        let file_test = (
            self.any_keyword(&["END", "MORE"]),
            |input| self.channel(input),
            cond(self.grammar.after_channel.len() > 1, opt(self.any_symbol(self.grammar.after_channel))),
        )
            .map(|(word, channel, _)| ExprKind::FileTest {
                at_end: word == "END",
                channel: Box::new(channel),
            });
        let (input, test) =
            if file_tests { opt(self.spanned(file_test)).parse(input)? } else { (input, None) };
        let (input, condition) = match test {
            Some(test) => (input, test),
            None => (self.expr(), |input| self.relation(input), self.expr())
                .map(|(left, relation, right)| binary(relation, left, right))
                .parse(input)?,
        };
        let (rest, jump) = self.as_statement(|input| self.jump(input, words))(input)?;
        Ok((rest, Kind::If { condition, then: vec![jump], otherwise: Vec::new() }))
    }

    /// An expression, or strings with commas between them.
    pub fn joined(&self, input: &'a str) -> Parse<'a, Expr> {
        let (rest, first) = self.expr()(input)?;
        let (rest, more) = if first.is_text() {
            many0(preceded(self.symbol(","), self.expr())).parse(rest)?
        } else {
            (rest, Vec::new())
        };
        if more.is_empty() {
            return Ok((rest, first));
        }
        Ok((
            rest,
            Expr {
                kind: ExprKind::Joined([first].into_iter().chain(more).collect()),
                span: self.span(input, rest),
            },
        ))
    }

    pub fn if_guard(&self, input: &'a str) -> Parse<'a, Kind> {
        let (input, _) = self.keyword("IF")(input)?;
        if let (input, Some(mode)) = opt(preceded(self.keyword("ERR"), self.expr())).parse(input)? {
            let (rest, action) =
                cond(!self.is_at_end(input), |input| self.guarded(input, true)).parse(input)?;
            return Ok((rest, Kind::IfError { mode, action: action.map(Box::new) }));
        }
        let (input, condition) = self.guard_condition(input)?;
        let (rest, first) = self.guarded(input, false)?;
        let (rest, more) = self.statements(rest)?;
        Ok((
            rest,
            Kind::If { condition, then: [first].into_iter().chain(more).collect(), otherwise: Vec::new() },
        ))
    }

    fn guard_condition(&self, input: &'a str) -> Parse<'a, Expr> {
        let (input, left) = self.joined(input)?;
        let (rest, comparison) =
            opt((|input| self.relation(input), |input| self.joined(input))).parse(input)?;
        Ok((rest, comparison.into_iter().fold(left, |left, (relation, right)| binary(relation, left, right))))
    }

    /// The statement straight after IF or IF ERR.
    fn guarded(&self, input: &'a str, is_armed: bool) -> Parse<'a, Statement> {
        let (rest, statement) =
            alt((self.as_statement(|input| self.jump(input, &["THEN"])), |input| self.statement(input)))
                .parse(input)?;
        let fault = match statement.kind {
            Kind::Let { .. } | Kind::LetUsing { .. } if self.word("LET")(input).is_err() => {
                ("an assignment needs LET here", "write LET before it")
            }
            _ if is_armed && !can_be_armed(&statement) => (
                "bas2rs cannot arm this statement with IF ERR",
                "arm a GOTO or GOSUB to a line that holds it",
            ),
            _ => return Ok((rest, statement)),
        };
        self.reject(Diagnostic::new(Code::Syntax, statement.span, fault.0).with_hint(fault.1))
    }

    pub fn if_then_else(&self, input: &'a str) -> Parse<'a, Kind> {
        let (input, condition) = (self.keyword("IF"), self.expr(), opt(self.symbol(",")))
            .map(|(_, condition, _)| condition)
            .parse(input)?;
        let (input, _) =
            alt((self.keyword("THEN"), nom::combinator::peek(self.keyword("GO TO")))).parse(input)?;
        let branch = |input| {
            let (rest, jump) =
                opt(self.as_statement((|input| self.target(input)).map(Kind::Goto))).parse(input)?;
            if jump.is_some() && !self.is_at_end(rest) {
                return self.expect(rest, "the end of the statement");
            }
            self.statements(rest)
                .map(|(rest, more)| (rest, jump.into_iter().chain(more).collect::<Vec<Statement>>()))
        };
        let (input, then) = branch(input)?;
        let (rest, otherwise) =
            opt(preceded(self.keyword("ELSE"), nom::combinator::cut(branch))).parse(input)?;
        Ok((rest, Kind::If { condition, then, otherwise: otherwise.unwrap_or_default() }))
    }

    pub fn on(&self, input: &'a str, words: &'static [&'static str]) -> Parse<'a, Kind> {
        (self.keyword("ON"), self.expr(), self.any_keyword(words), self.list(|input| self.target(input)))
            .map(|(_, selector, word, targets)| Kind::On { selector, gosub: word == "GO SUB", targets })
            .parse(input)
    }

    pub fn on_error(&self, input: &'a str) -> Parse<'a, Kind> {
        let line =
            || (|input| self.target(input)).map(|target| Some(target).filter(|target| target.line != 0));
        let resume = alt((
            self.keyword("NEXT").map(|_| Resume::Next),
            opt(line()).map(|target| target.flatten().map_or(Resume::Again, Resume::Line)),
        ));
        alt((
            preceded((self.keyword("ON"), self.keyword("ERROR"), self.keyword("GO TO")), line())
                .map(Kind::OnError),
            preceded(self.keyword("RESUME"), resume).map(Kind::Resume),
        ))
        .parse(input)
    }

    pub fn for_loop(&self, input: &'a str, step_may_come_first: bool) -> Parse<'a, Kind> {
        let (input, (_, variable, _, start)) =
            (self.keyword("FOR"), |input| self.loop_variable(input), self.symbol("="), self.expr())
                .parse(input)?;
        let step = || opt(preceded(self.keyword("STEP"), nom::combinator::cut(self.expr())));
        let (input, early) = if step_may_come_first { step().parse(input)? } else { (input, None) };
        let (input, limit) = preceded(self.keyword("TO"), self.expr()).parse(input)?;
        let (rest, step) = if early.is_some() { (input, early) } else { step().parse(input)? };
        Ok((rest, Kind::For { variable, start, limit, step }))
    }

    pub fn next(&self, input: &'a str, lists: bool) -> Parse<'a, Kind> {
        let (rest, _) = self.keyword("NEXT")(input)?;
        cond(!lists || !self.is_at_end(rest), |input| self.loop_variable(input)).map(Kind::Next).parse(rest)
    }

    /// A function's name will do where it is one of the function's local variables.
    fn loop_variable(&self, input: &'a str) -> Parse<'a, Name> {
        let has_locals =
            self.dialect.has(|production| matches!(production, Production::Def { locals: true, .. }));
        if has_locals
            && self.dialect.semantics.name_reads_result
            && let Ok(found) = self.function_name(input)
        {
            return Ok(found);
        }
        self.name(input)
    }

    /// The other variables of `NEXT J,I`, if the last statement is its first.
    pub fn further_nexts(&self, input: &'a str, so_far: &[Statement]) -> Parse<'a, Vec<Statement>> {
        if !self.grammar.logic || !matches!(so_far.last(), Some(Statement { kind: Kind::Next(Some(_)), .. }))
        {
            return Ok((input, Vec::new()));
        }
        many0(preceded(
            self.symbol(","),
            self.as_statement((|input| self.name(input)).map(|name| Kind::Next(Some(name)))),
        ))
        .parse(input)
    }

    /// `A()` or `A(,)`.
    pub fn whole_array(&self, input: &'a str) -> Parse<'a, Expr> {
        let array = (|input| self.name(input), self.symbol("("), self.has(","), self.symbol(")"));
        self.spanned(array.map(|(name, _, comma, _)| ExprKind::Array(name, 1 + usize::from(comma))))(input)
    }

    pub fn subs(&self, input: &'a str, exits: bool, computed_names: bool) -> Parse<'a, Kind> {
        let after_colon = |item: fn(&Self, &'a str) -> Parse<'a, Expr>| {
            opt(preceded(self.symbol(":"), nom::combinator::cut(self.list(move |input| item(self, input)))))
                .map(Option::unwrap_or_default)
        };
        let constant_name = |input| self.spanned((|input| self.string(input)).map(ExprKind::Text))(input);
        let routine = |input| if computed_names { self.expr()(input) } else { constant_name(input) };
        // Only OS/3, which also has SUBEXIT, lets the colon of a SUB stand alone.
        let parameters = |input| match self.symbol(":")(input) {
            Ok((rest, _)) if exits && self.is_at_end(rest) => Ok((rest, Vec::new())),
            _ => after_colon(Self::parameter).parse(input),
        };
        alt((
            self.keyword("SUBEND").map(|_| Kind::SubEnd),
            self.any_keyword(if exits { &["SUBEXIT"] } else { &[] }).map(|_| Kind::SubExit),
            (self.keyword("SUB"), |input| self.string(input), parameters)
                .map(|(_, name, parameters)| Kind::Sub { name, parameters }),
            (self.keyword("CALL"), routine, after_colon(Self::argument))
                .map(|(_, routine, args)| Kind::Call { routine, args }),
        ))
        .parse(input)
    }

    fn parameter(&self, input: &'a str) -> Parse<'a, Expr> {
        let simple = alt((
            (|input| self.function_name(input)).map(|name| ExprKind::Function(name, None)),
            (|input| self.name(input)).map(ExprKind::Variable),
        ));
        alt((|input| self.channel(input), |input| self.whole_array(input), self.spanned(simple))).parse(input)
    }

    fn argument(&self, input: &'a str) -> Parse<'a, Expr> {
        let ends_here = |input: &'a str| {
            if self.is_at_end(input) || skip(input).starts_with(',') {
                Ok((input, ()))
            } else {
                Err(nom::Err::Error(()))
            }
        };
        let builtin = terminated(|input| self.builtin_name(input), ends_here).map(ExprKind::BuiltinName);
        alt((
            |input| self.channel(input),
            |input| self.whole_array(input),
            self.spanned(builtin),
            self.expr(),
        ))
        .parse(input)
    }

    pub fn numbered_call(&self, input: &'a str) -> Parse<'a, Kind> {
        let named = preceded(self.symbol("$"), nom::multi::many1(|input| self.letter(input)))
            .map(|letters| ExprKind::Word(letters.into_iter().collect()));
        let variable = self.spanned((|input| self.name(input)).map(ExprKind::Variable));
        (
            self.keyword("CALL"),
            alt((self.spanned(named), self.expr())),
            many0(preceded(self.symbol(","), variable)),
        )
            .map(|(_, routine, args)| Kind::Call { routine, args })
            .parse(input)
    }

    pub fn chain_with(&self, input: &'a str) -> Parse<'a, Kind> {
        let files = opt(preceded(self.keyword("WITH"), self.list(|input| self.channel(input))))
            .map(Option::unwrap_or_default);
        (self.keyword("CHAIN"), alt((|input| self.channel(input), self.expr())), files)
            .map(|(_, program, files)| Kind::Chain { program, line: None, all: false, files })
            .parse(input)
    }

    pub fn common(&self, input: &'a str) -> Parse<'a, Kind> {
        let variable = alt((
            |input| self.whole_array(input),
            // Microsoft's compiler wanted the number of dimensions here.
            self.spanned(
                (|input| self.name(input), self.symbol("("), |input| self.numeral(input), self.symbol(")"))
                    .map(|(name, ..)| ExprKind::Array(name, 1)),
            ),
            self.spanned((|input| self.name(input)).map(ExprKind::Variable)),
        ));
        let all = opt((self.symbol(","), self.word("ALL"))).map(|all| all.is_some());
        let options = opt((self.symbol(","), opt(self.expr()), all))
            .map(|options| options.map_or((None, false), |(_, line, all)| (line, all)));
        let sizes = many0(alt((self.symbol(",").map(|_| ()), self.expr().map(|_| ()))));
        let program = (self.expr(), opt((self.symbol(","), self.word("R"))));
        alt((
            preceded(self.keyword("COMMON"), self.list(variable)).map(|names| Kind::List("COMMON", names)),
            (self.keyword("CHAIN"), self.expr(), options).map(|(_, program, (line, all))| Kind::Chain {
                program,
                line,
                all,
                files: Vec::new(),
            }),
            (self.keyword("LOAD"), self.expr(), self.symbol(","), self.word("R"))
                .map(|(_, program, ..)| Kind::List("RUN R", vec![program])),
            preceded(self.keyword("CLEAR"), sizes).map(|_| Kind::List("CLEAR", Vec::new())),
            preceded(self.keyword("RUN"), |input| self.target(input)).map(|line| Kind::Run(Some(line), None)),
            preceded(self.keyword("RUN"), opt(program)).map(|program| match program {
                Some((program, Some(_))) => Kind::List("RUN R", vec![program]),
                program => Kind::Run(None, program.map(|program| program.0)),
            }),
        ))
        .parse(input)
    }
}

/// A FOR's body would depend on where the error was. A statement that exists once remembers only
/// the last error, so it cannot call a subroutine, which may fail too.
fn can_be_armed(statement: &Statement) -> bool {
    let (mut starts_loop, mut calls) = (false, false);
    statement.walk(&mut |part| {
        starts_loop |= matches!(part.kind, Kind::For { .. });
        calls |= matches!(part.kind, Kind::Gosub(_) | Kind::On { gosub: true, .. });
    });
    let is_one_trap = matches!(statement.kind, Kind::IfError { .. });
    !starts_loop && (is_one_trap || !calls || !statement.kind.exists_once())
}
