//! Confines an error to its statement, so that the rest of the line can be translated.
//!
//! A faulty IF, FOR, WHILE or DEF keeps its shape, since other statements depend on that. Only its
//! operand is [`ExprKind::Broken`].

use super::ast::{Expr, ExprKind, Kind, Line, Numeral, Statement};
use super::parser::{NO_MATCH, Parse, Parser};
use super::tokens::skip;
use crate::diagnostic::{Code, Diagnostic};
use nom::Parser as _;

fn broken(error: &Diagnostic, is_text: bool) -> Expr {
    Expr { kind: ExprKind::Broken { error: Box::new(error.clone()), is_text }, span: error.span.clone() }
}

/// The limit of a FOR that fails before it gets so far.
fn unreached_limit(error: &Diagnostic) -> Expr {
    Expr { kind: ExprKind::Number(Numeral { digits: "0.0".into(), sign: None }), span: error.span.clone() }
}

impl<'a> Parser<'a> {
    /// What stands for the statement that has just failed to parse.
    pub(super) fn recover(&self, input: &'a str) -> Parse<'a, Statement> {
        let error = self.failure();
        if error.code == Code::Limit {
            return self.reject(error);
        }

        let whole = || (self.statement_end(input), Kind::Broken(Box::new(error.clone())));
        let (rest, kind) = self.shape(input, &error).unwrap_or_else(|_| whole());
        Ok((rest, Statement { kind, span: self.span(input, rest) }))
    }

    /// Parts a broken statement that starts at `input` into what is carried out and what then fails.
    /// The two touch, as no other neighbours do.
    pub(super) fn split_off_begun(
        &self,
        input: &'a str,
        statement: Statement,
    ) -> (Option<Statement>, Statement) {
        if let (Kind::Broken(error), Some(refusals)) = (&statement.kind, &self.grammar.refusals)
            && error.code != Code::Hardware
            && let Ok((rest, kind)) = (refusals.begun)(self, input)
            && self.offset(rest) <= error.span.start
        {
            let begun = Statement { kind, span: self.span(input, rest) };
            let span = begun.span.end..statement.span.end.max(begun.span.end);
            return (Some(begun), Statement { span, ..statement });
        }
        (None, statement)
    }

    fn shape(&self, input: &'a str, error: &Diagnostic) -> Parse<'a, Kind> {
        let end = self.statement_end(input);
        if let Ok((_, (_, variable))) = (self.keyword("FOR"), |input| self.name(input)).parse(input) {
            let (start, limit) = (broken(error, false), unreached_limit(error));
            return Ok((
                end,
                Kind::For { variable: variable.into(), start: start.into(), limit: limit.into(), step: None },
            ));
        }
        if let Ok((rest, (name, parameters))) = self.def_head(input, self.vocabulary.def)
            && self.symbol("=")(rest).is_ok()
        {
            let body = Some(broken(error, name.is_text()).into());
            return Ok((
                end,
                Kind::Def { name: name.into(), parameters: parameters.into(), locals: Box::default(), body },
            ));
        }
        (self.grammar.refusals.as_ref().ok_or(NO_MATCH)?.around)(self, input, broken(error, false))
    }

    /// The input from the next separator, comment or ELSE on.
    pub fn statement_end(&self, input: &'a str) -> &'a str {
        self.skip_until(input, |rest| self.is_at_end(rest))
    }

    /// The input from the first place outside strings and names at which `stops` holds.
    pub fn skip_until(&self, mut input: &'a str, stops: impl Fn(&'a str) -> bool) -> &'a str {
        while let Some(first) = skip(input).chars().next().filter(|_| !stops(input)) {
            let rest = &skip(input)[first.len_utf8()..];
            input = match first {
                '"' => rest.find('"').map_or(&rest[rest.len()..], |end| &rest[end + 1..]),
                _ if first.is_ascii_alphabetic() && !self.vocabulary.crunched => {
                    rest.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '.')
                }
                _ => rest,
            };
        }
        input
    }
}

impl Line {
    /// Those that its broken statements and operands hold.
    pub(super) fn errors(&self) -> Vec<&Diagnostic> {
        let mut errors = Vec::new();
        for Statement { kind, .. } in self.all_statements() {
            if let Kind::Broken(error) = kind {
                errors.push(&**error);
            }
            for operand in kind.exprs() {
                if let ExprKind::Broken { error, .. } = &operand.kind {
                    errors.push(error);
                }
            }
        }
        errors
    }

    /// Makes the statement in which `error` lies fail with it. False if it fails already.
    pub fn break_at(&mut self, error: &Diagnostic) -> bool {
        if let Some(statement) = holder(self.statements.iter_mut(), error) {
            return statement.break_at(error);
        }

        let is_news = !matches!(self.statements[..], [Statement { kind: Kind::Broken(_), .. }]);
        let kind = Kind::Broken(Box::new(error.clone()));
        self.statements = vec![Statement { kind, span: self.number_span.end..self.span.end }];
        is_news
    }
}

fn holder<'a>(
    mut all: impl Iterator<Item = &'a mut Statement>,
    error: &Diagnostic,
) -> Option<&'a mut Statement> {
    all.find(|statement| (statement.span.start..=statement.span.end).contains(&error.span.start))
}

impl Statement {
    fn break_at(&mut self, error: &Diagnostic) -> bool {
        if let Some(inner) = holder(self.kind.inner_mut(), error) {
            return inner.break_at(error);
        }

        let is_whole = |operand: &Expr| !matches!(operand.kind, ExprKind::Broken { .. });
        match &mut self.kind {
            Kind::Broken(_) => return false,
            Kind::If { condition, .. } if is_whole(condition) => **condition = broken(error, false),
            Kind::While(condition) if is_whole(condition) => *condition = broken(error, false),
            Kind::For { start, limit, step, .. } if is_whole(start) => {
                (**start, **limit, *step) = (broken(error, false), unreached_limit(error), None)
            }
            Kind::Def { name, body: Some(body), .. } if is_whole(body) => {
                **body = broken(error, name.is_text())
            }
            kind => *kind = Kind::Broken(Box::new(error.clone())),
        }
        true
    }
}
