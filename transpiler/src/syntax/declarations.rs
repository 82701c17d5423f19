//! DIM, DEF, DATA and MAT.

use super::ast::{Datum, DimItem, ExprKind, Fill, Kind, MatValue, Name, Numeral};
use super::grammar::{DataSyntax, DefSyntax, Production};
use super::parser::{Parse, Parser};
use super::tokens::{first_of, skip};
use crate::diagnostic::{Code, Diagnostic};
use nom::Parser as _;
use nom::branch::alt;
use nom::combinator::{cond, cut, opt};
use nom::sequence::preceded;

impl<'a> Parser<'a> {
    pub(super) fn dim(&self, input: &'a str, simple_variables: bool) -> Parse<'a, Kind> {
        let items = self.list(|input| self.dim_item(input, simple_variables));
        preceded(self.keyword("DIM"), items).map(Kind::Dim).parse(input)
    }

    pub fn dim_item(&self, input: &'a str, simple_variables: bool) -> Parse<'a, DimItem> {
        let (rest, place) = self.place(input)?;
        match place.kind {
            ExprKind::Element(name, bounds) => Ok((rest, DimItem::Variable(*name, bounds.into()))),
            ExprKind::Variable(name) if simple_variables => Ok((rest, DimItem::Variable(name, Vec::new()))),
            _ => {
                let fault = Diagnostic::new(Code::Syntax, place.span, "expected an array and its bounds");
                self.reject(fault.with_hint("an array's name is one letter"))
            }
        }
    }

    pub(super) fn option_base(&self, input: &'a str) -> Parse<'a, Kind> {
        preceded((self.keyword("OPTION"), self.keyword("BASE")), self.any_symbol(&["0", "1"]))
            .map(|base| Kind::OptionBase((base == "1").into()))
            .parse(input)
    }

    pub(super) fn def(&self, input: &'a str, syntax: DefSyntax) -> Parse<'a, Kind> {
        if syntax.multi_line
            && let Ok((rest, _)) = self.word("FNEND")(input)
        {
            return Ok((rest, Kind::FnEnd));
        }

        let (input, (name, parameters)) = self.def_head(input, syntax)?;
        let locals = opt(preceded(opt(self.symbol(",")), self.list(|input| self.name(input))));
        let (input, locals) = cond(syntax.locals, locals).parse(input)?;

        let has_body = !syntax.multi_line || !self.is_at_end(input);
        let (rest, body) = cond(has_body, preceded(self.symbol("="), self.expr())).parse(input)?;
        let (name, body) = (Box::new(name), body.map(Box::new));
        let locals = locals.flatten().unwrap_or_default().into();
        Ok((rest, Kind::Def { name, parameters: parameters.into(), locals, body }))
    }

    /// DEF, the function's name and its parameters.
    pub(super) fn def_head(&self, input: &'a str, syntax: DefSyntax) -> Parse<'a, (Name, Vec<Name>)> {
        let head = (|input| self.function_name(input), |input| self.parameters(input, syntax));
        preceded(self.keyword("DEF"), head).parse(input)
    }

    fn parameters(&self, input: &'a str, syntax: DefSyntax) -> Parse<'a, Vec<Name>> {
        let none = cond(syntax.locals, opt((self.symbol("("), self.symbol(")"))));
        let names = opt(self.parenthesized(self.list(|input| self.name(input))));
        let (rest, parameters) = preceded(none, names).map(Option::unwrap_or_default).parse(input)?;

        let most = syntax.most_parameters;
        if parameters.len() > most {
            let message =
                format!("a function has at most {most} parameter{}", if most == 1 { "" } else { "s" });
            let fault = Diagnostic::new(Code::Arguments, self.span(input, rest), message);
            return self.reject(fault.with_hint("pass the others in variables"));
        }
        Ok((rest, parameters))
    }

    pub(super) fn data(&self, input: &'a str, syntax: &DataSyntax) -> Parse<'a, Kind> {
        let (input, _) = self.keyword("DATA")(input)?;
        let (rest, items) = self.data_items(input, syntax)?;
        Ok((rest, Kind::Data { precision: None, items }))
    }

    pub fn data_items(&self, input: &'a str, syntax: &DataSyntax) -> Parse<'a, Vec<Datum>> {
        let is_empty = |datum: &Datum| datum.text.is_empty() && !datum.quoted;
        let (rest, mut items) = self.list(|input| self.datum(input, syntax)).parse(input)?;
        if syntax.may_end_in_comma && items.len() > 1 {
            items.pop_if(|last| is_empty(last));
        }

        for datum in &items {
            let fault = if is_empty(datum) && !syntax.items_may_be_empty {
                Some("an item of DATA is empty")
            } else if syntax.numbers_only && datum.number.is_none() {
                Some("DATA holds only numbers in this dialect")
            } else {
                (syntax.fault)(datum)
            };
            if let Some(fault) = fault {
                return self.reject(Diagnostic::new(Code::Data, datum.span.clone(), fault));
            }
        }
        Ok((rest, items))
    }

    fn datum(&self, input: &'a str, syntax: &DataSyntax) -> Parse<'a, Datum> {
        if let (rest, Some(text)) = opt(|input| self.string(input)).parse(input)? {
            let ends_item =
                |rest| skip(rest).starts_with(',') || skip(rest).chars().next() == self.grammar.separator;
            let end = if syntax.is_checked_when_read { self.skip_until(rest, ends_item) } else { rest };
            let is_malformed = end.len() < rest.len();
            return Ok((
                end,
                Datum { text, number: None, quoted: true, is_malformed, span: self.span(input, end) },
            ));
        }

        let comment = self.grammar.comment.filter(|_| syntax.comment_ends_item);
        let ends_item = |c| c == ',' || Some(c) == self.grammar.separator || Some(c) == comment;
        let start = skip(input);
        let (written, rest) = start.split_at(start.find(ends_item).unwrap_or(start.len()));

        let number = match self.signed_numeral(start) {
            Ok((after, number)) if skip(after).len() == rest.len() => Some(Box::new(number)),
            // Where an item cannot be a string, a faulty number is reported as one.
            Err(failure @ nom::Err::Failure(())) if syntax.numbers_only => return Err(failure),
            _ => None,
        };
        let text = (syntax.unquoted)(written);
        Ok((rest, Datum { text, number, quoted: false, is_malformed: false, span: self.span(start, rest) }))
    }

    /// Gives whether it is negative too.
    fn signed_numeral(&self, input: &'a str) -> Parse<'a, (bool, Numeral)> {
        let is_negative = opt(self.any_symbol(&["+", "-"])).map(|sign| sign == Some("-"));
        (is_negative, |input| self.numeral(input)).parse(input)
    }

    pub(super) fn restore(
        &self,
        input: &'a str,
        words: &'static [&'static str],
        to_line: bool,
    ) -> Parse<'a, Kind> {
        preceded(self.any_keyword(words), cond(to_line, opt(|input| self.target(input))))
            .map(|line| Kind::Restore(line.flatten()))
            .parse(input)
    }

    pub(super) fn mat(&self, input: &'a str, transfers: &[Production]) -> Parse<'a, Kind> {
        let transfer = (|input| first_of(transfers, |production| self.production(production, input)))
            .map(|inner| Kind::Mat(Box::new(inner)));
        let assignment = (|input| self.assignable(input), self.symbol("="), |input| self.mat_value(input))
            .map(|(target, _, value)| Kind::MatLet { target: Box::new(target), value: Box::new(value) });
        preceded(self.keyword("MAT"), alt((transfer, assignment))).parse(input)
    }

    fn mat_value(&self, input: &'a str) -> Parse<'a, MatValue> {
        let array = |input| self.name(input);
        let fill =
            |input| first_of(&Fill::ALL, |fill| self.keyword(fill.keyword()).map(|_| fill).parse(input));
        let bounds = opt(self.parenthesized(self.list(self.expr()))).map(Option::unwrap_or_default);
        let operation = |(left, rest)| match rest {
            None => MatValue::Copy(left),
            Some(("+", right)) => MatValue::Sum(left, right),
            Some(("-", right)) => MatValue::Difference(left, right),
            Some((_, right)) => MatValue::Product(left, right),
        };

        alt((
            (fill, bounds).map(|(fill, bounds)| MatValue::Fill(fill, bounds)),
            preceded(self.keyword("TRN"), self.parenthesized(array)).map(MatValue::Transpose),
            preceded(self.keyword("INV"), self.parenthesized(array)).map(MatValue::Inverse),
            (self.parenthesized(self.expr()), self.symbol("*"), array)
                .map(|(factor, _, operand)| MatValue::Scaled(factor, operand)),
            (array, opt((self.any_symbol(&["+", "-", "*"]), cut(array)))).map(operation),
        ))
        .parse(input)
    }
}
