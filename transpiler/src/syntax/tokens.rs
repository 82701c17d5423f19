//! Keywords, symbols, names and constants, under each dialect's rules for blanks.

use super::ast::{Name, Numeral, Target};
use super::parser::{Parse, Parser};
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::{Blanks, Names, Quotes};
use nom::Parser as _;
use nom::combinator::opt;

const SIGNIFICANT_CHARACTERS: usize = 40;

pub fn skip(input: &str) -> &str {
    input.trim_start_matches([' ', '\t'])
}

fn is_name_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '.'
}

impl<'a> Parser<'a> {
    /// Skips the blanks that may stand inside a word or number.
    fn inside(&self, input: &'a str) -> &'a str {
        if self.grammar.blanks == Blanks::Ignored { skip(input) } else { input }
    }

    fn character(&self, input: &'a str, test: impl Fn(char) -> bool) -> Option<(&'a str, char)> {
        let mut characters = self.inside(input).chars();
        let first = characters.next().filter(|&first| test(first))?;
        Some((characters.as_str(), first.to_ascii_uppercase()))
    }

    /// What follows `word` at the very start of `input`. A blank in `word` stands for any blanks.
    fn after(&self, input: &'a str, word: &str) -> Option<&'a str> {
        word.chars().try_fold(input, |rest, wanted| match wanted {
            ' ' => Some(skip(rest)),
            _ => Some(self.character(rest, |found| found.eq_ignore_ascii_case(&wanted))?.0),
        })
    }

    /// As [`Self::after`], but in a dialect of words the word must end there.
    fn after_word(&self, input: &'a str, word: &str) -> Option<&'a str> {
        let divides = self.grammar.blanks == Blanks::DivideWords && !self.vocabulary.crunched;
        let may_run_on = !word.ends_with(|c: char| c.is_ascii_alphabetic()) || word == "FN";
        self.after(input, word)
            .filter(|rest| !divides || may_run_on || !rest.starts_with(|c| is_name_character(c) || c == '$'))
    }

    /// A word that needs no blanks around it, such as a function's name.
    pub fn word(&self, word: &'static str) -> impl Fn(&'a str) -> Parse<'a, &'static str> {
        move |input| {
            self.after_word(skip(input), word)
                .map_or_else(|| self.expect(input, word), |rest| Ok((rest, word)))
        }
    }

    pub fn keyword(&self, word: &'static str) -> impl Fn(&'a str) -> Parse<'a, &'static str> {
        move |input| {
            let (rest, _) = self.word(word)(input)?;
            let span = self.span(input, rest);
            let is_spaced =
                self.text[..span.start].ends_with(' ') && (rest.is_empty() || rest.starts_with(' '));
            if self.grammar.blanks == Blanks::Required && !is_spaced {
                return self.reject(Diagnostic::new(
                    Code::Blanks,
                    span,
                    format!("{word} needs a blank on each side"),
                ));
            }
            Ok((rest, word))
        }
    }

    pub fn any_keyword(&self, words: &'static [&'static str]) -> impl Fn(&'a str) -> Parse<'a, &'static str> {
        move |input| first_of(words, |word| self.keyword(word)(input))
    }

    pub fn symbol(&self, symbol: &'static str) -> impl Fn(&'a str) -> Parse<'a, &'static str> {
        move |input| {
            let bracket = match symbol {
                "(" if self.grammar.brackets => '[',
                ")" if self.grammar.brackets => ']',
                _ => '\n',
            };
            let spaced = |rest| if self.grammar.blanks == Blanks::Required { rest } else { skip(rest) };
            let rest = symbol
                .chars()
                .try_fold(skip(input), |rest, wanted| spaced(rest).strip_prefix([wanted, bracket]));
            rest.map_or_else(|| self.expect(input, symbol), |rest| Ok((rest, symbol)))
        }
    }

    pub fn any_symbol(
        &self,
        symbols: &'static [&'static str],
    ) -> impl Fn(&'a str) -> Parse<'a, &'static str> {
        move |input| first_of(symbols, |symbol| self.symbol(symbol)(input))
    }

    /// Whether the symbol is there, which is then consumed.
    pub fn has(&self, symbol: &'static str) -> impl Fn(&'a str) -> Parse<'a, bool> {
        move |input| opt(self.symbol(symbol)).map(|found| found.is_some()).parse(input)
    }

    /// The reserved word that starts right here, if any does.
    pub fn reserved_word(&self, input: &'a str, words: &[&'static str]) -> Option<(&'a str, &'static str)> {
        let initial = input.bytes().next()?.to_ascii_uppercase();
        let mut candidates = words.iter().filter(|word| word.as_bytes()[0] == initial);
        candidates.find_map(|word| Some((self.after_word(input, word)?, *word)))
    }

    pub fn name(&self, input: &'a str) -> Parse<'a, Name> {
        let found = match self.grammar.names {
            Names::Long => self.long_name(skip(input)),
            _ => self.short_name(skip(input)),
        };
        let Some((rest, base, sign)) = found else { return self.expect(input, "a variable") };
        Ok((rest, Name { base, sign, span: self.span(input, rest) }))
    }

    fn short_name(&self, input: &'a str) -> Option<(&'a str, String, Option<char>)> {
        let (mut rest, letter) = self.character(input, |c| c.is_ascii_alphabetic())?;
        let mut base = String::from(letter);
        if let Some((after, digit)) = self.character(rest, |c| c.is_ascii_digit()) {
            base.push(digit);
            rest = after;
        }
        let may_be_text = match self.grammar.names {
            Names::Letter { strings } => strings && base.len() == 1,
            _ => true,
        };
        let (rest, sign) = self
            .character(rest, |c| c == '$' && may_be_text)
            .map_or((rest, None), |(rest, sign)| (rest, Some(sign)));
        Some((rest, base, sign))
    }

    fn long_name(&self, input: &'a str) -> Option<(&'a str, String, Option<char>)> {
        let is_reserved = |at: &'a str| self.reserved_word(at, &self.vocabulary.reserved).is_some();
        if !input.starts_with(|c: char| c.is_ascii_alphabetic()) || is_reserved(input) {
            return None;
        }
        let ends_name = |&(index, c): &(usize, char)| {
            !is_name_character(c) || (self.vocabulary.crunched && is_reserved(&input[index..]))
        };
        let (base, rest) =
            input.split_at(input.char_indices().find(ends_name).map_or(input.len(), |(index, _)| index));
        let (rest, sign) = self
            .character(rest, |c| "$%!#".contains(c))
            .map_or((rest, None), |(rest, sign)| (rest, Some(sign)));
        Some((rest, base[..base.len().min(SIGNIFICANT_CHARACTERS)].to_ascii_uppercase(), sign))
    }

    /// FN and a name.
    pub fn function_name(&self, input: &'a str) -> Parse<'a, Name> {
        let (after, _) = self.word("FN")(input)?;
        let found = match self.grammar.names {
            Names::Long => self.long_name(skip(after)).or_else(|| self.any_word(skip(after))),
            names => self.character(after, |c| c.is_ascii_alphabetic()).map(|(rest, letter)| {
                let text =
                    self.character(rest, |c| c == '$' && names == Names::LetterAndDigit { arrays: false });
                (text.map_or(rest, |text| text.0), letter.to_string(), text.map(|text| text.1))
            }),
        };
        let Some((rest, base, sign)) = found else { return self.expect(after, "a letter") };
        Ok((rest, Name { base: format!("FN{base}"), sign, span: self.span(input, rest) }))
    }

    /// After FN, even a keyword is a name.
    fn any_word(&self, input: &'a str) -> Option<(&'a str, String, Option<char>)> {
        let (base, rest) = input.split_at(input.find(|c| !is_name_character(c)).unwrap_or(input.len()));
        let sign = rest.chars().next().filter(|&c| "$%!#".contains(c));
        base.starts_with(|c: char| c.is_ascii_alphabetic())
            .then(|| (&rest[usize::from(sign.is_some())..], base.to_ascii_uppercase(), sign))
    }

    pub fn letter(&self, input: &'a str) -> Parse<'a, char> {
        self.character(skip(input), |c| c.is_ascii_alphabetic())
            .map_or_else(|| self.expect(input, "a letter"), Ok)
    }

    fn digits(&self, mut input: &'a str, radix: u32) -> (&'a str, String) {
        let mut digits = String::new();
        while let Some((rest, digit)) = self.character(input, |c| c.is_digit(radix)) {
            digits.push(digit);
            input = rest;
        }
        (input, digits)
    }

    pub fn target(&self, input: &'a str) -> Parse<'a, Target> {
        let (rest, digits) = self.digits(skip(input), 10);
        let span = self.span(input, rest);
        match digits.parse() {
            _ if digits.is_empty() => self.expect(input, "a line number"),
            Ok(line) if self.dialect.lines.most_digits.is_none_or(|most| digits.len() <= most) => {
                Ok((rest, Target { line, span }))
            }
            _ => self.reject(
                Diagnostic::new(Code::LineNumber, span, "this is too long for a line number")
                    .with_hint("correct the number"),
            ),
        }
    }

    pub fn numeral(&self, input: &'a str) -> Parse<'a, Numeral> {
        let is_typed = self.grammar.names == Names::Long;
        if is_typed && let Some(rest) = skip(input).strip_prefix('&') {
            return self.radix_numeral(input, rest);
        }
        let (rest, whole) = self.digits(skip(input), 10);
        let (rest, fraction) = self
            .character(rest, |c| c == '.')
            .map_or((rest, String::new()), |(rest, _)| self.digits(rest, 10));
        // Microsoft BASIC reads a lone point as 0.
        if whole.is_empty() && fraction.is_empty() && !(is_typed && skip(input).starts_with('.')) {
            return self.expect(input, "a number");
        }
        let mut exponent_digits = 0;
        let exponent = self
            .character(rest, |c| c.eq_ignore_ascii_case(&'E') || (is_typed && c.eq_ignore_ascii_case(&'D')))
            .and_then(|(rest, letter)| {
                let (rest, sign) = self.character(rest, |c| "+-".contains(c)).unwrap_or((rest, '+'));
                let (rest, digits) = self.digits(rest, 10);
                exponent_digits = digits.len();
                let magnitude = digits.parse().unwrap_or(u16::MAX);
                (!digits.is_empty())
                    .then(|| (rest, letter, format!("e{}{magnitude}", if sign == '-' { "-" } else { "" })))
            });
        let (rest, letter, exponent) = exponent.unwrap_or((rest, ' ', String::new()));
        if let Some(most) = self.grammar.most_exponent_digits.filter(|&most| exponent_digits > most) {
            let message = format!("an exponent has at most {most} digits");
            return self.reject(
                Diagnostic::new(Code::Constant, self.span(input, rest), message)
                    .with_hint("shorten the exponent"),
            );
        }
        let (rest, written) = self
            .character(rest, |c| is_typed && "%!#".contains(c))
            .map_or((rest, None), |(rest, sign)| (rest, Some(sign)));
        let significant = format!("{whole}{}", fraction.trim_end_matches('0')).trim_start_matches('0').len();
        let sign = written.or((is_typed && (letter == 'D' || significant > 7)).then_some('#'));
        let or_zero = |digits: &str| if digits.is_empty() { "0".to_owned() } else { digits.to_owned() };
        Ok((
            rest,
            Numeral {
                digits: format!(
                    "{}.{}{exponent}",
                    or_zero(whole.trim_start_matches('0')),
                    or_zero(&fraction)
                ),
                sign,
            },
        ))
    }

    /// `&H1F`, `&O17` or `&17`, whose 16 bits `lower` reads as a signed integer.
    fn radix_numeral(&self, input: &'a str, after_sign: &'a str) -> Parse<'a, Numeral> {
        let letter = self.character(after_sign, |c| "HOho".contains(c));
        let radix = if matches!(letter, Some((_, 'H'))) { 16 } else { 8 };
        let (rest, digits) = self.digits(letter.map_or(after_sign, |letter| letter.0), radix);
        match u16::from_str_radix(&digits, radix) {
            Ok(bits) => Ok((rest, Numeral { digits: format!("{bits}.0"), sign: Some('&') })),
            Err(_) if digits.is_empty() => self.expect(rest, "a digit"),
            Err(_) => self.reject(Diagnostic::new(
                Code::Constant,
                self.span(input, rest),
                "this needs more than 16 bits",
            )),
        }
    }

    pub fn string(&self, input: &'a str) -> Parse<'a, String> {
        let Some(mut rest) = skip(input).strip_prefix('"') else { return self.expect(input, "a string") };
        let mut text = String::new();
        loop {
            let Some((part, after)) = rest.split_once('"') else {
                if self.grammar.quotes == Quotes::MayStayOpen {
                    return Ok((&rest[rest.len()..], rest.to_owned()));
                }
                let unclosed = Diagnostic::new(
                    Code::Syntax,
                    self.span(input, ""),
                    "the string has no closing quotation mark",
                );
                return self.reject(unclosed.with_hint("add `\"` at its end"));
            };
            text.push_str(part);
            match after.strip_prefix('"').filter(|_| self.grammar.quotes == Quotes::Doubled) {
                Some(more) => (text, rest) = (text + "\"", more),
                None if self.grammar.quotes == Quotes::Octal => return Ok((after, unescaped(&text))),
                None => return Ok((after, text)),
            }
        }
    }
}

/// Resolves `''` and `\ooo\`, to the characters by which the IRIS runtime knows those bytes.
fn unescaped(mut written: &str) -> String {
    let mut text = String::new();
    while let Some(first) = written.chars().next() {
        let octal =
            written.strip_prefix('\\').and_then(|rest| rest.split_once('\\')).and_then(|(digits, rest)| {
                let is_octal = digits.len() <= 3 && digits.bytes().all(|digit| digit.is_ascii_digit());
                Some((
                    basic_runtime::iris::literal_char(
                        u8::from_str_radix(digits, 8).ok().filter(|_| is_octal)?,
                    ),
                    rest,
                ))
            });
        let (character, rest) = octal
            .or(written.strip_prefix("''").map(|rest| ('"', rest)))
            .unwrap_or((first, &written[first.len_utf8()..]));
        text.push(character);
        written = rest;
    }
    text
}

/// nom's `alt`, over a list that is only known at run time.
pub fn first_of<'a, T: Copy, O>(choices: &[T], mut parser: impl FnMut(T) -> Parse<'a, O>) -> Parse<'a, O> {
    let mut results = choices.iter().map(|&choice| parser(choice));
    results.find(|result| !matches!(result, Err(nom::Err::Error(())))).unwrap_or(Err(nom::Err::Error(())))
}
