//! Expressions, by precedence climbing.
//!
//! `above` reads an operand, and then every operator that binds tighter than a given rank. In
//! `1+2*3-4` the right side of `+` is read above the rank of sums, so it takes `2*3` and leaves `-4`.

use super::ast::{BinaryOperator as Binary, Expr, ExprKind, UnaryOperator as Unary};
use super::forms::{Form, Part};
use super::grammar::{Blanks, Infix, Names, Sign};
use super::parser::{NO_MATCH, Parse, Parser};
use super::tokens::{first_of, skip};
use crate::diagnostic::{Code, Diagnostic, alternatives};
use nom::Parser as _;
use nom::branch::alt;
use nom::combinator::{cut, opt, verify};
use nom::multi::separated_list1;
use nom::sequence::{delimited, preceded};

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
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

const ARITHMETIC: [Infix; 4] = [
    Infix("*", Binary::Multiply, Rank::Product),
    Infix("/", Binary::Divide, Rank::Product),
    Infix("+", Binary::Add, Rank::Sum),
    Infix("-", Binary::Subtract, Rank::Sum),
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
        separated_list1(self.symbol(","), item).map(fitted)
    }

    pub fn parenthesized<T>(
        &self,
        inner: impl nom::Parser<&'a str, Output = T, Error = ()>,
    ) -> impl nom::Parser<&'a str, Output = T, Error = ()> {
        preceded(self.symbol("("), cut((inner, self.symbol(")")))).map(|(inner, _)| inner)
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
        let infix = |Infix(spelling, operator, rank)| {
            let is_word = spelling.starts_with(char::is_alphabetic);
            let (rest, _) = if is_word { self.word(spelling)(input)? } else { self.symbol(spelling)(input)? };
            Ok((rest, (operator, rank)))
        };
        let relation =
            |input| if self.grammar.relations_are_values { self.relation(input) } else { Err(NO_MATCH) };

        let mut any = alt((
            self.any_symbol(self.grammar.power).map(|_| (Binary::Power, Rank::Power)),
            |_| first_of(&ARITHMETIC, infix),
            relation.map(|relation| (relation, Rank::Relation)),
            |_| first_of(self.grammar.operators, infix),
        ));
        self.named("an operator", input, |input| any.parse(input))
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
                .reserved_word(skip(input), self.grammar.not_word.as_slice())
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
        if let Some(refusals) = &self.grammar.refusals {
            (refusals.operand)(self, input)?;
        }

        let kinds = alt((
            (|input| self.numeral(input)).map(ExprKind::Number),
            (|input| self.string(input)).map(ExprKind::Text),
            self.parenthesized(self.expr()).map(|inner| ExprKind::Group(Box::new(inner))),
            |input| self.function_call(input),
            |input| self.builtin(input),
        ));
        alt((self.spanned(kinds), |input| self.place(input))).parse(input)
    }

    fn function_call(&self, input: &'a str) -> Parse<'a, ExprKind> {
        // Whoever may write `DEF FNA()` may call it so.
        let none = verify((self.symbol("("), self.symbol(")")), |_| self.vocabulary.def.locals);
        let args = alt((none.map(|_| Vec::new()), self.parenthesized(self.list(self.expr()))));
        (|input| self.function_name(input), opt(args))
            .map(|(name, args)| ExprKind::Function(name.into(), args.map(Vec::into_boxed_slice)))
            .parse(input)
    }

    /// A variable or an array element.
    pub fn place(&self, input: &'a str) -> Parse<'a, Expr> {
        let (rest, name) = self.name(input)?;
        let (may_be_array, most_subscripts) = match self.grammar.names {
            Names::Letter { .. } => (name.base.len() == 1 && !name.is_text(), 2),
            Names::LetterAndDigit { arrays, .. } => (name.base.len() == 1 || arrays, 2),
            Names::Long(_) => (true, usize::MAX),
        };
        let mut subscripts = opt(self.parenthesized(self.list(self.expr())));
        let (rest, subscripts) = if may_be_array { subscripts.parse(rest)? } else { (rest, None) };

        let span = self.span(input, rest);
        let kind = match subscripts {
            Some(subscripts) if subscripts.len() > most_subscripts => {
                let fault = Diagnostic::new(Code::ArrayRank, span, "an array has at most two subscripts");
                return self.reject(fault.with_hint("use several arrays"));
            }
            Some(subscripts) => ExprKind::Element(name.into(), subscripts.into()),
            None => ExprKind::Variable(name),
        };
        Ok((rest, Expr { kind, span }))
    }

    /// A name without subscripts.
    pub fn variable(&self, input: &'a str) -> Parse<'a, Expr> {
        self.spanned((|input| self.name(input)).map(ExprKind::Variable))(input)
    }

    /// `A()` or `A(,)`.
    pub fn whole_array(&self, input: &'a str) -> Parse<'a, Expr> {
        let array = (|input| self.name(input), self.symbol("("), self.has(","), self.symbol(")"));
        self.spanned(array.map(|(name, _, comma, _)| ExprKind::Array(name.into(), 1 + usize::from(comma))))(
            input,
        )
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
        let forms: Vec<&'static Form> = self.grammar.function(name).collect();
        // Without blanks, the SIN of `TOSIN` is no function.
        if self.grammar.blanks == Blanks::Ignored && forms.iter().all(|form| !form.parts.is_empty()) {
            self.symbol("(")(after_name)?;
        }
        if forms[0].parts == [Part::Character] {
            let (rest, character) = self.literal_character(after_name)?;
            return Ok((rest, ExprKind::Builtin(forms[0], [character].into())));
        }

        // Where the items of PRINT need no separators, a parenthesis after it may start the next.
        let stands_alone =
            forms.iter().all(|form| form.parts.is_empty()) && !self.grammar.print_needs_separators;
        let argument = alt((|input| self.channel(input), self.expr()));
        let mut args = opt(self.parenthesized(self.list(argument))).map(Option::unwrap_or_default);
        let (rest, args) = if stands_alone { (after_name, Vec::new()) } else { args.parse(after_name)? };
        if let Some(form) = forms.iter().find(|form| takes(form, &args)) {
            return Ok((rest, ExprKind::Builtin(form, args.into())));
        }

        let usages: Vec<String> = forms.iter().map(|form| usage(form)).collect();
        let message = format!("{name} does not take these arguments");
        let unfit = Diagnostic::new(Code::Arguments, self.span(input, rest), message);
        self.reject(unfit.with_hint(format!("write {}", alternatives(&usages))))
    }

    /// One character, whatever it is, or an abbreviation, in parentheses.
    fn literal_character(&self, input: &'a str) -> Parse<'a, Expr> {
        let inside = |input: &'a str| {
            let is_blank = input.strip_prefix(" )").is_some_and(|rest| !skip(rest).starts_with(')'));
            let mut characters = if is_blank { input } else { skip(input) }.chars();
            let first = characters.next();

            let length = characters.as_str().find(')').unwrap_or(characters.as_str().len());
            let (more, rest) = characters.as_str().split_at(length);
            let word = first.into_iter().chain(more.chars().filter(|c| !c.is_whitespace())).collect();
            Ok((rest, ExprKind::Word(word)))
        };
        delimited(self.symbol("("), self.spanned(inside), self.symbol(")")).parse(input)
    }
}

/// A list grows with room for more, which most never need.
pub fn fitted<T>(list: Vec<T>) -> Vec<T> {
    // The allocator keeps a block that is only shrunk by half.
    let mut fitted = Vec::with_capacity(list.len());
    fitted.extend(list);
    fitted
}

/// Whether the number of arguments fits, and each `#`. Their types are for `lower` to check.
fn takes(form: &Form, args: &[Expr]) -> bool {
    let is_marked_rightly = |(part, argument): (Part, &Expr)| {
        part == Part::FileNumber || (part == Part::Channel) == matches!(argument.kind, ExprKind::Channel(_))
    };
    form.takes_count(args.len()) && form.operands().zip(args).all(is_marked_rightly)
}

fn usage(form: &Form) -> String {
    let describe = |part: &Part| match part {
        Part::Text => "string",
        Part::Channel => "#file",
        Part::Numbers => "number, ...",
        _ => "number",
    };
    let operands: Vec<&str> = form.parts.iter().map(describe).collect();
    if operands.is_empty() { form.name.to_owned() } else { format!("{}({})", form.name, operands.join(", ")) }
}
