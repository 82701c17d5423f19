//! DIM, DEF and DATA, and the statements that work on whole arrays and strings.

use super::ast::{Datum, DimItem, Expr, ExprKind, Kind, MatValue, Name, Numeral};
use super::parser::{Parse, Parser};
use super::tokens::skip;
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::DataForm;
use nom::Parser as _;
use nom::branch::alt;
use nom::combinator::{cond, cut, opt};
use nom::sequence::{preceded, terminated};

impl<'a> Parser<'a> {
    /// `1%` to `4%`, where the dialect has them.
    fn precision(&self, input: &'a str) -> Parse<'a, u8> {
        let words: &[&str] =
            if self.grammar.data == DataForm::NumbersWithPrecision { &["1%", "2%", "3%", "4%"] } else { &[] };
        self.any_symbol(words).map(|symbol| symbol.as_bytes()[0] - b'0').parse(input)
    }

    pub fn dim(&self, input: &'a str) -> Parse<'a, Kind> {
        let variable = |input| {
            let (rest, place) = self.place(input)?;
            match place.kind {
                ExprKind::Element(name, bounds) => Ok((rest, DimItem::Variable(name, bounds))),
                ExprKind::Variable(name) if self.dialect.semantics.interpreted => {
                    Ok((rest, DimItem::Variable(name, Vec::new())))
                }
                _ => self.reject(
                    Diagnostic::new(Code::Syntax, place.span, "expected an array and its bounds")
                        .with_hint("an array's name is one letter"),
                ),
            }
        };
        preceded(
            self.keyword("DIM"),
            self.list(alt(((|input| self.precision(input)).map(DimItem::Precision), variable))),
        )
        .map(Kind::Dim)
        .parse(input)
    }

    pub fn option_base(&self, input: &'a str) -> Parse<'a, Kind> {
        preceded((self.keyword("OPTION"), self.keyword("BASE")), self.any_symbol(&["0", "1"]))
            .map(|base| Kind::OptionBase((base == "1").into()))
            .parse(input)
    }

    pub fn def(
        &self,
        input: &'a str,
        most_parameters: usize,
        has_locals: bool,
        multi_line: bool,
    ) -> Parse<'a, Kind> {
        if multi_line && let Ok((rest, _)) = self.word("FNEND")(input) {
            return Ok((rest, Kind::FnEnd));
        }
        let names = || self.list(|input| self.name(input));
        let (input, name) = preceded(self.keyword("DEF"), |input| self.function_name(input)).parse(input)?;
        let no_parameters = cond(has_locals, opt((self.symbol("("), self.symbol(")"))));
        let (rest, parameters) = preceded(no_parameters, opt(self.parenthesized(names())))
            .map(Option::unwrap_or_default)
            .parse(input)?;
        if parameters.len() > most_parameters {
            let message = format!(
                "a function has at most {most_parameters} parameter{}",
                if most_parameters == 1 { "" } else { "s" }
            );
            return self.reject(
                Diagnostic::new(Code::Arguments, self.span(input, rest), message)
                    .with_hint("pass the others in variables"),
            );
        }
        let (rest, locals) = cond(has_locals, opt(preceded(opt(self.symbol(",")), names()))).parse(rest)?;
        let (rest, body) =
            cond(!multi_line || !self.is_at_end(rest), preceded(self.symbol("="), self.expr()))
                .parse(rest)?;
        Ok((rest, Kind::Def { name, parameters, locals: locals.flatten().unwrap_or_default(), body }))
    }

    pub fn def_type(&self, input: &'a str) -> Parse<'a, Kind> {
        let letters =
            (|input| self.letter(input), opt(preceded(self.symbol("-"), |input| self.letter(input))))
                .map(|(first, last)| (first, last.unwrap_or(first)));
        let sign = |word| match word {
            "DEFINT" => '%',
            "DEFSNG" => '!',
            "DEFDBL" => '#',
            _ => '$',
        };
        (self.any_keyword(&["DEFINT", "DEFSNG", "DEFDBL", "DEFSTR"]), self.list(letters))
            .map(|(word, ranges)| Kind::DefType(sign(word), ranges))
            .parse(input)
    }

    pub fn data(&self, input: &'a str) -> Parse<'a, Kind> {
        let (input, precision) =
            preceded(self.keyword("DATA"), opt(terminated(|input| self.precision(input), self.symbol(","))))
                .parse(input)?;
        let (rest, mut items) = self.list(|input| self.datum(input)).parse(input)?;
        let is_empty = |datum: &Datum| datum.text.is_empty() && !datum.quoted;
        if self.grammar.data == DataForm::Folded && items.len() > 1 {
            items.pop_if(|last| is_empty(last));
        }
        let numbers_only = matches!(self.grammar.data, DataForm::Numbers | DataForm::NumbersWithPrecision);
        for datum in &items {
            let is_plain = |c: char| c.is_ascii_alphanumeric() || " +-.".contains(c);
            let fault = match self.grammar.data {
                DataForm::MayBeEmpty => continue,
                _ if is_empty(datum) => "an item of DATA is empty",
                _ if numbers_only && datum.number.is_none() => "DATA holds only numbers in this dialect",
                DataForm::Standard if !datum.quoted && !datum.text.chars().all(is_plain) => {
                    "a string with this punctuation needs quotation marks"
                }
                DataForm::Folded
                    if !datum.quoted
                        && datum.number.is_none()
                        && datum.text.starts_with(|c: char| c.is_ascii_digit() || "+-".contains(c)) =>
                {
                    "a string that starts like a number needs quotation marks"
                }
                _ => continue,
            };
            return self.reject(Diagnostic::new(Code::Data, datum.span.clone(), fault));
        }
        Ok((rest, Kind::Data { precision, items }))
    }

    fn datum(&self, input: &'a str) -> Parse<'a, Datum> {
        if let (rest, Some(text)) = opt(|input| self.string(input)).parse(input)? {
            return Ok((rest, Datum { text, number: None, quoted: true, span: self.span(input, rest) }));
        }
        let comment = self.grammar.comment.filter(|_| self.grammar.data != DataForm::MayBeEmpty);
        let start = skip(input);
        let (written, rest) = start.split_at(
            start
                .find(|c| c == ',' || Some(c) == self.grammar.separator || Some(c) == comment)
                .unwrap_or(start.len()),
        );
        let number: Parse<(bool, Numeral)> =
            (opt(self.any_symbol(&["+", "-"])).map(|sign| sign == Some("-")), |input| self.numeral(input))
                .parse(start);
        // Where an item cannot be a string, a faulty number is reported as one.
        if matches!(number, Err(nom::Err::Failure(()))) && self.grammar.data == DataForm::Numbers {
            return Err(nom::Err::Failure(()));
        }
        let number =
            number.ok().filter(|(after, _)| skip(after).len() == rest.len()).map(|(_, number)| number);
        let text = match self.grammar.data {
            DataForm::Folded => written.replace([' ', '\t'], "").to_ascii_lowercase(),
            _ => written.trim_end_matches([' ', '\t']).to_owned(),
        };
        Ok((rest, Datum { text, number, quoted: false, span: self.span(start, rest) }))
    }

    pub fn restore(&self, input: &'a str, words: &'static [&'static str], to_line: bool) -> Parse<'a, Kind> {
        preceded(self.any_keyword(words), cond(to_line, opt(|input| self.target(input))))
            .map(|line| Kind::Restore(line.flatten()))
            .parse(input)
    }

    pub fn change(&self, input: &'a str) -> Parse<'a, Kind> {
        (
            self.keyword("CHANGE"),
            self.expr(),
            self.keyword("TO"),
            |input| self.assignable(input),
            opt(preceded(self.keyword("BIT"), cut(self.expr()))),
        )
            .map(|(_, from, _, to, bits)| Kind::Change { from, to, bits })
            .parse(input)
    }

    pub fn mat(&self, input: &'a str) -> Parse<'a, Kind> {
        let assignment = (|input| self.assignable(input), self.symbol("="), |input| self.mat_value(input))
            .map(|(target, _, value)| Kind::MatLet { target, value });
        preceded(
            self.keyword("MAT"),
            alt(((|input| self.transfer(input)).map(|inner| Kind::Mat(Box::new(inner))), assignment)),
        )
        .parse(input)
    }

    fn mat_value(&self, input: &'a str) -> Parse<'a, MatValue> {
        let array = |input| self.name(input);
        let bounds = opt(self.parenthesized(self.list(self.expr()))).map(Option::unwrap_or_default);
        let operation = |(left, rest): (Name, Option<(&str, Name)>)| match rest {
            Some((operator, right)) => MatValue::Binary(left, operator.as_bytes()[0].into(), right),
            None => MatValue::Copy(left),
        };
        alt((
            (self.any_keyword(&["ZER", "CON", "IDN", "NUL$"]), bounds)
                .map(|(word, bounds)| MatValue::Constant(word, bounds)),
            (self.any_keyword(&["TRN", "INV"]), self.parenthesized(array))
                .map(|(word, operand)| MatValue::Function(word, operand)),
            (self.parenthesized(self.expr()), self.symbol("*"), array)
                .map(|(factor, _, operand)| MatValue::Scaled(factor, operand)),
            (array, opt((self.any_symbol(&["+", "-", "*"]), cut(array)))).map(operation),
        ))
        .parse(input)
    }

    pub fn buffer_assignment(&self, input: &'a str) -> Parse<'a, Kind> {
        let (input, written) = opt(self.keyword("LET")).parse(input)?;
        let mut left = terminated(|input| self.place(input), self.symbol("="));
        let (input, target) =
            if written.is_some() { left.parse(input)? } else { self.unless_word(input, left)? };
        if target.is_text()
            && let Ok((rest, (items, _))) =
                (|input| self.screen_items(input), self.keyword("USING")).parse(input)
        {
            return self.expr()(rest).map(|(rest, format)| (rest, Kind::LetUsing { target, items, format }));
        }
        self.joined(input).map(|(rest, value)| (rest, Kind::Let { targets: vec![target], value }))
    }

    pub fn variable_statements(&self, input: &'a str) -> Parse<'a, Kind> {
        let place = |input| self.place(input);
        let name = self.spanned((|input| self.name(input)).map(|name| ExprKind::Array(name, 0)));
        let length = alt((
            preceded(self.symbol(","), self.expr()),
            self.spanned(nom::combinator::success(ExprKind::Absent)),
        ));
        let part = self.parenthesized((place, self.symbol(","), self.expr(), length));
        alt((
            (self.keyword("SWAP"), place, self.symbol(","), place)
                .map(|(_, first, _, second)| Kind::List("SWAP", vec![first, second])),
            preceded(self.keyword("ERASE"), self.list(name))
                .map(|arrays: Vec<Expr>| Kind::List("ERASE", arrays)),
            (self.word("MID$"), part, self.symbol("="), self.expr()).map(
                |(_, (target, _, start, length), _, value)| {
                    Kind::List("MID$", vec![target, start, length, value])
                },
            ),
        ))
        .parse(input)
    }
}
