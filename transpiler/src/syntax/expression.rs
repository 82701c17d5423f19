//! Expressions.

use super::ast::{BinaryOperator as Binary, Expr, ExprKind, UnaryOperator as Unary};
use super::parser::{Parse, Parser};
use super::tokens::{first_of, skip};
use crate::diagnostic::{Code, Diagnostic, alternatives};
use crate::dialect::Production;
use crate::dialect::{Blanks, Form, Names, Sign};
use nom::Parser as _;
use nom::branch::alt;
use nom::combinator::opt;
use nom::combinator::verify;
use nom::multi::separated_list1;
use nom::sequence::{delimited, preceded};

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Imp,
    Eqv,
    Xor,
    Or,
    And,
    Relation,
    Sum,
    Modulo,
    WholeDivide,
    Product,
    Power,
    Operand,
}

const LOGIC_WORDS: [(&str, Binary, Rank); 6] = [
    ("AND", Binary::And, Rank::And),
    ("OR", Binary::Or, Rank::Or),
    ("XOR", Binary::Xor, Rank::Xor),
    ("EQV", Binary::Eqv, Rank::Eqv),
    ("IMP", Binary::Imp, Rank::Imp),
    ("MOD", Binary::Modulo, Rank::Modulo),
];

pub fn binary(operator: Binary, left: Expr, right: Expr) -> Expr {
    Expr {
        span: left.span.start..right.span.end,
        kind: ExprKind::Binary(operator, Box::new(left), Box::new(right)),
    }
}

impl<'a> Parser<'a> {
    /// Makes an expression of what `parser` finds.
    pub fn spanned(
        &self,
        mut parser: impl nom::Parser<&'a str, Output = ExprKind, Error = ()>,
    ) -> impl FnMut(&'a str) -> Parse<'a, Expr> {
        move |input| {
            parser.parse(input).map(|(rest, kind)| (rest, Expr { kind, span: self.span(input, rest) }))
        }
    }

    pub fn list<T>(
        &self,
        item: impl nom::Parser<&'a str, Output = T, Error = ()>,
    ) -> impl nom::Parser<&'a str, Output = Vec<T>, Error = ()> {
        separated_list1(self.symbol(","), item)
    }

    pub fn parenthesized<T>(
        &self,
        inner: impl nom::Parser<&'a str, Output = T, Error = ()>,
    ) -> impl nom::Parser<&'a str, Output = T, Error = ()> {
        preceded(self.symbol("("), nom::combinator::cut((inner, self.symbol(")")))).map(|(inner, _)| inner)
    }

    pub fn expr(&self) -> impl Fn(&'a str) -> Parse<'a, Expr> + Copy {
        move |input| self.nested(input, |input| self.above(None, input, true))
    }

    pub fn relation(&self, input: &'a str) -> Parse<'a, Binary> {
        let relation =
            |(symbol, relation)| self.symbol(symbol).map(|_| Binary::Compare(relation)).parse(input);
        self.named("a relation", input, |_| first_of(self.grammar.relations, relation))
    }

    fn operator(&self, input: &'a str) -> Parse<'a, (Binary, Rank)> {
        let symbols = [
            ("*", Binary::Multiply, Rank::Product),
            ("/", Binary::Divide, Rank::Product),
            ("+", Binary::Add, Rank::Sum),
            ("-", Binary::Subtract, Rank::Sum),
        ];
        let logic = |input| match self.grammar.logic {
            true => alt((
                (|input| self.relation(input)).map(|relation| (relation, Rank::Relation)),
                self.symbol("\\").map(|_| (Binary::WholeDivide, Rank::WholeDivide)),
                |input| {
                    first_of(&LOGIC_WORDS, |(word, operator, rank)| {
                        self.word(word).map(|_| (operator, rank)).parse(input)
                    })
                },
            ))
            .parse(input),
            false => Err(nom::Err::Error(())),
        };
        self.named("an operator", input, |input| {
            alt((
                self.any_symbol(self.grammar.power).map(|_| (Binary::Power, Rank::Power)),
                |input| {
                    first_of(&symbols, |(symbol, operator, rank)| {
                        self.symbol(symbol).map(|_| (operator, rank)).parse(input)
                    })
                },
                self.any_symbol(self.grammar.join.as_slice()).map(|_| (Binary::Join, Rank::Sum)),
                logic,
            ))
            .parse(input)
        })
    }

    /// An operand and the operators after it that bind tighter than `floor`.
    fn above(&self, floor: Option<Rank>, input: &'a str, is_first: bool) -> Parse<'a, Expr> {
        let (mut input, mut left) =
            self.named("an expression", input, |input| self.signed(floor, input, is_first))?;
        while let (rest, Some((operator, rank))) = opt(|input| self.operator(input)).parse(input)?
            && Some(rank) > floor
        {
            let groups_right = operator == Binary::Power && self.grammar.power_groups_right;
            let (rest, right) = self.nested(rest, |rest| {
                self.above(Some(if groups_right { Rank::Product } else { rank }), rest, false)
            })?;
            (input, left) = (rest, binary(operator, left, right));
        }
        Ok((input, left))
    }

    fn signed(&self, floor: Option<Rank>, input: &'a str, is_first: bool) -> Parse<'a, Expr> {
        let sign = match skip(input).chars().next() {
            Some('+') => Some((&skip(input)[1..], Unary::Plus)),
            Some('-') => Some((&skip(input)[1..], Unary::Minus)),
            _ => self
                .reserved_word(skip(input), &["NOT"])
                .filter(|_| self.grammar.logic)
                .map(|(rest, _)| (rest, Unary::Not)),
        };
        let Some((rest, operator)) = sign else { return self.operand(input) };
        if self.grammar.sign == Sign::Leading && !is_first {
            let adjacent =
                Diagnostic::new(Code::Syntax, self.span(input, rest), "two operators stand side by side");
            return self.reject(adjacent.with_hint("put the signed operand in parentheses"));
        }
        let binds = match (operator, self.grammar.sign) {
            (Unary::Not, _) => Rank::And,
            (_, Sign::Tightest) => Rank::Operand,
            _ if floor == Some(Rank::Power) => Rank::Power,
            _ => Rank::Product,
        };
        let (rest, operand) = self.nested(rest, |rest| self.above(Some(binds), rest, false))?;
        Ok((rest, Expr { kind: ExprKind::Unary(operator, Box::new(operand)), span: self.span(input, rest) }))
    }

    fn operand(&self, input: &'a str) -> Parse<'a, Expr> {
        self.count_operand(input)?;
        self.refuse_hardware(input)?;
        let kinds = alt((
            (|input| self.numeral(input)).map(ExprKind::Number),
            (|input| self.string(input)).map(ExprKind::Text),
            self.parenthesized(self.expr()).map(|inner| ExprKind::Group(Box::new(inner))),
            |input| self.function_call(input),
            |input| self.builtin(input),
        ));
        alt((self.spanned(kinds), |input| self.place(input))).parse(input)
    }

    pub fn function_call(&self, input: &'a str) -> Parse<'a, ExprKind> {
        // Whoever may write `DEF FNA()` may call it so.
        let takes_none = |production: &Production| matches!(production, Production::Def { locals: true, .. });
        let none =
            verify((self.symbol("("), self.symbol(")")), |_| self.grammar.statements.iter().any(takes_none));
        let args = alt((none.map(|_| Vec::new()), self.parenthesized(self.list(self.expr()))));
        (|input| self.function_name(input), opt(args))
            .map(|(name, args)| ExprKind::Function(name, args))
            .parse(input)
    }

    /// A variable or an array element.
    pub fn place(&self, input: &'a str) -> Parse<'a, Expr> {
        let (rest, name) = self.name(input)?;
        let may_be_array = name.base.len() == 1
            || matches!(self.grammar.names, Names::Long | Names::LetterAndDigit { arrays: true });
        let may_be_array =
            may_be_array && !(name.is_text() && matches!(self.grammar.names, Names::Letter { .. }));
        let (rest, subscripts) = if may_be_array {
            opt(self.parenthesized(self.list(self.expr()))).parse(rest)?
        } else {
            (rest, None)
        };
        let span = self.span(input, rest);
        let kind = match subscripts {
            Some(subscripts) if subscripts.len() > 2 && self.grammar.names != Names::Long => {
                return self.reject(
                    Diagnostic::new(Code::ArrayRank, span, "an array has at most two subscripts")
                        .with_hint("use several arrays"),
                );
            }
            Some(subscripts) => ExprKind::Element(name, subscripts),
            None => ExprKind::Variable(name),
        };
        Ok((rest, Expr { kind, span }))
    }

    /// `#` and a file number.
    pub fn channel(&self, input: &'a str) -> Parse<'a, Expr> {
        self.spanned(
            preceded(self.symbol("#"), self.expr()).map(|number| ExprKind::Channel(Box::new(number))),
        )(input)
    }

    pub fn builtin_name(&self, input: &'a str) -> Parse<'a, &'static str> {
        self.reserved_word(skip(input), &self.vocabulary.functions)
            .map_or_else(|| self.expect(input, "a function"), Ok)
    }

    fn builtin(&self, input: &'a str) -> Parse<'a, ExprKind> {
        let (after_name, name) = self.builtin_name(input)?;
        let forms: Vec<&'static Form> = self.dialect.function(name).collect();
        // Without blanks, the TST of `TOTSTEP` is no function.
        if self.grammar.blanks == Blanks::Ignored && forms.iter().all(|form| !form.operands.is_empty()) {
            self.symbol("(")(after_name)?;
        }
        if forms[0].operands == "c" {
            return self
                .literal_character(after_name)
                .map(|(rest, character)| (rest, ExprKind::Builtin(forms[0], vec![character])));
        }
        let argument = alt((|input| self.channel(input), self.expr()));
        let (rest, args) =
            match forms.iter().all(|form| form.operands.is_empty()) && !self.grammar.print_needs_separators {
                true => (after_name, None),
                false => opt(self.parenthesized(self.list(argument))).parse(after_name)?,
            };
        let args = args.unwrap_or_default();
        let fits = |form: &&&Form| {
            let is_marked = |(operand, argument): (char, &Expr)| {
                operand == '%' || (operand == '#') == matches!(argument.kind, ExprKind::Channel(_))
            };
            let count_fits = form.operands.len() == args.len() || (form.operands == "*" && !args.is_empty());
            count_fits && form.operands.chars().cycle().zip(&args).all(is_marked)
        };
        if let Some(form) = forms.iter().find(fits) {
            return Ok((rest, ExprKind::Builtin(form, args)));
        }
        let usage: Vec<String> = forms.iter().map(|form| usage(form)).collect();
        let unfit = Diagnostic::new(
            Code::Arguments,
            self.span(input, rest),
            format!("{name} does not take these arguments"),
        );
        self.reject(unfit.with_hint(format!("write {}", alternatives(&usage))))
    }

    /// One character, whatever it is, or an abbreviation, in parentheses.
    fn literal_character(&self, input: &'a str) -> Parse<'a, Expr> {
        let inside = |input: &'a str| {
            let is_blank = input.strip_prefix(" )").is_some_and(|rest| !skip(rest).starts_with(')'));
            let mut characters = if is_blank { input } else { skip(input) }.chars();
            let first = characters.next();
            let length = characters.as_str().find(')').unwrap_or(characters.as_str().len());
            let (more, rest) = characters.as_str().split_at(length);
            Ok((
                rest,
                ExprKind::Word(
                    first.into_iter().chain(more.chars().filter(|c| !c.is_whitespace())).collect(),
                ),
            ))
        };
        delimited(self.symbol("("), self.spanned(inside), self.symbol(")")).parse(input)
    }
}

fn usage(form: &Form) -> String {
    let operand = |operand| match operand {
        's' => "string",
        '#' => "#file",
        '*' => "number, ...",
        _ => "number",
    };
    let operands: Vec<&str> = form.operands.chars().map(operand).collect();
    if operands.is_empty() { form.name.to_owned() } else { format!("{}({})", form.name, operands.join(", ")) }
}
