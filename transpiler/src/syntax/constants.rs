//! Numbers, line numbers and strings.

use super::ast::{Numeral, Target};
use super::grammar::Quotes;
use super::parser::{Parse, Parser};
use super::tokens::skip;
use crate::diagnostic::{Code, Diagnostic};

/// A decimal number as it was written.
pub struct Decimal {
    whole: String,
    fraction: String,
    pub exponent: Option<Exponent>,
}

pub struct Exponent {
    /// In capitals.
    pub letter: char,
    is_negative: bool,
    pub digits: String,
}

impl Decimal {
    pub fn has_digits(&self) -> bool {
        !self.whole.is_empty() || !self.fraction.is_empty()
    }

    pub fn significant_digits(&self) -> usize {
        format!("{}{}", self.whole, self.fraction.trim_end_matches('0')).trim_start_matches('0').len()
    }

    pub fn numeral(&self, sign: Option<char>) -> Numeral {
        fn or_zero(digits: &str) -> &str {
            if digits.is_empty() { "0" } else { digits }
        }

        let mut digits =
            format!("{}.{}", or_zero(self.whole.trim_start_matches('0')), or_zero(&self.fraction));

        if let Some(exponent) = &self.exponent {
            let magnitude = exponent.digits.parse().unwrap_or(u16::MAX);
            digits += &format!("e{}{magnitude}", if exponent.is_negative { "-" } else { "" });
        }
        Numeral { digits: digits.as_str().into(), sign }
    }
}

impl<'a> Parser<'a> {
    pub fn digits(&self, mut input: &'a str, radix: u32) -> (&'a str, String) {
        let mut digits = String::new();
        while let Some((rest, digit)) = self.character(input, |c| c.is_digit(radix)) {
            digits.push(digit);
            input = rest;
        }
        (input, digits)
    }

    pub fn target(&self, input: &'a str) -> Parse<'a, Target> {
        let (rest, digits) = self.digits(skip(input), 10);
        if digits.is_empty() {
            return self.expect(input, "a line number");
        }

        let span = self.span(input, rest);
        let fits = self.grammar.lines.most_digits.is_none_or(|most| digits.len() <= most);
        match digits.parse() {
            Ok(line) if fits => Ok((rest, Target { line, span })),
            _ => {
                let fault = Diagnostic::new(Code::LineNumber, span, "this is too long for a line number");
                self.reject(fault.with_hint("correct the number"))
            }
        }
    }

    /// An unsigned constant, as the dialect writes them.
    pub fn numeral(&self, input: &'a str) -> Parse<'a, Numeral> {
        (self.grammar.numeral)(self, input)
    }

    pub(super) fn plain_numeral(&self, input: &'a str) -> Parse<'a, Numeral> {
        match self.decimal(input, "E") {
            (rest, decimal) if decimal.has_digits() => Ok((rest, decimal.numeral(None))),
            _ => self.expect(input, "a number"),
        }
    }

    /// Whatever there is of digits, a point, and an exponent that starts with one of `letters`.
    pub fn decimal(&self, input: &'a str, letters: &str) -> (&'a str, Decimal) {
        let (rest, whole) = self.digits(skip(input), 10);
        let (rest, fraction) = match self.character(rest, |c| c == '.') {
            Some((rest, _)) => self.digits(rest, 10),
            None => (rest, String::new()),
        };

        let (after_exponent, exponent) = self.exponent(rest, letters).unzip();
        (after_exponent.unwrap_or(rest), Decimal { whole, fraction, exponent })
    }

    fn exponent(&self, input: &'a str, letters: &str) -> Option<(&'a str, Exponent)> {
        let (rest, letter) = self.character(input, |c| letters.contains(c.to_ascii_uppercase()))?;
        let (rest, sign) = self.character(rest, |c| "+-".contains(c)).unwrap_or((rest, '+'));
        let (rest, digits) = self.digits(rest, 10);
        (!digits.is_empty()).then_some((rest, Exponent { letter, is_negative: sign == '-', digits }))
    }

    pub fn string(&self, input: &'a str) -> Parse<'a, String> {
        let Some(mut rest) = skip(input).strip_prefix('"') else { return self.expect(input, "a string") };

        let mut text = String::new();
        while let Some((part, after)) = rest.split_once('"') {
            text.push_str(part);
            match (self.grammar.quotes, after.strip_prefix('"')) {
                (Quotes::Doubled, Some(more)) => (text, rest) = (text + "\"", more),
                (Quotes::Escaped(unescape), _) => return Ok((after, unescape(&text))),
                _ => return Ok((after, text)),
            }
        }

        if matches!(self.grammar.quotes, Quotes::MayStayOpen) {
            return Ok((&rest[rest.len()..], rest.to_owned()));
        }
        let message = "the string has no closing quotation mark";
        self.reject(
            Diagnostic::new(Code::Syntax, self.span(input, ""), message).with_hint("add `\"` at its end"),
        )
    }
}
