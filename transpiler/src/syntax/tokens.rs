//! Keywords, symbols and names, under each dialect's rules for blanks.

use super::ast::Name;
use super::grammar::{Blanks, LongNames, Names};
use super::parser::{NO_MATCH, Parse, Parser};
use crate::diagnostic::{Code, Diagnostic};
use nom::Parser as _;
use nom::combinator::opt;

/// What is left of the input, a name in capitals, and its type sign.
type Spelt<'a> = (&'a str, String, Option<char>);

/// Skips blanks. A line feed inside a line is one.
pub fn skip(input: &str) -> &str {
    input.trim_start_matches([' ', '\t', '\n'])
}

fn is_name_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '.'
}

impl<'a> Parser<'a> {
    /// Skips the blanks that may stand inside a word or number.
    fn inside(&self, input: &'a str) -> &'a str {
        if self.grammar.blanks == Blanks::Ignored { skip(input) } else { input }
    }

    /// The next character, in capitals, if it passes the test.
    pub fn character(&self, input: &'a str, test: impl Fn(char) -> bool) -> Option<(&'a str, char)> {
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
            Names::Long(rules) => self.long_name(skip(input), rules),
            Names::Letter { .. } | Names::LetterAndDigit { .. } => self.short_name(skip(input)),
        };
        let Some((rest, base, sign)) = found else { return self.expect(input, "a variable") };
        Ok((rest, Name { base: self.vocabulary.shared_name(&base), sign, span: self.span(input, rest) }))
    }

    /// One of these characters, if one comes next.
    pub fn type_sign(&self, input: &'a str, signs: &str) -> (&'a str, Option<char>) {
        let (rest, sign) = self.character(input, |c| signs.contains(c)).unzip();
        (rest.unwrap_or(input), sign)
    }

    fn short_name(&self, input: &'a str) -> Option<Spelt<'a>> {
        let (mut rest, letter) = self.character(input, |c| c.is_ascii_alphabetic())?;
        let mut base = String::from(letter);
        if let Some((after, digit)) = self.character(rest, |c| c.is_ascii_digit()) {
            base.push(digit);
            rest = after;
        }

        let may_be_text = match self.grammar.names {
            Names::Letter { strings } => strings && base.len() == 1,
            Names::LetterAndDigit { .. } | Names::Long(_) => true,
        };
        let (rest, sign) = self.type_sign(rest, if may_be_text { "$" } else { "" });
        Some((rest, base, sign))
    }

    fn long_name(&self, input: &'a str, rules: &LongNames) -> Option<Spelt<'a>> {
        let is_reserved = |at: &'a str| self.reserved_word(at, &self.vocabulary.reserved).is_some();
        if !input.starts_with(|c: char| c.is_ascii_alphabetic()) || is_reserved(input) {
            return None;
        }

        let ends_name = |&(index, c): &(usize, char)| {
            !is_name_character(c) || (self.vocabulary.crunched && is_reserved(&input[index..]))
        };
        let length = input.char_indices().find(ends_name).map_or(input.len(), |(index, _)| index);
        let base = input[..length.min(rules.significant_characters)].to_ascii_uppercase();

        let (rest, sign) = self.type_sign(&input[length..], rules.type_signs);
        Some((rest, base, sign))
    }

    /// FN and a name.
    pub fn function_name(&self, input: &'a str) -> Parse<'a, Name> {
        let (after, _) = self.word("FN")(input)?;
        let found = match self.grammar.names {
            Names::Long(rules) => {
                self.long_name(skip(after), rules).or_else(|| self.any_word(skip(after), rules))
            }
            Names::LetterAndDigit { text_functions: true, .. } => self.function_letter(after, "$"),
            Names::Letter { .. } | Names::LetterAndDigit { .. } => self.function_letter(after, ""),
        };
        let Some((rest, base, sign)) = found else { return self.expect(after, "a letter") };
        Ok((
            rest,
            Name {
                base: self.vocabulary.shared_name(&format!("FN{base}")),
                sign,
                span: self.span(input, rest),
            },
        ))
    }

    fn function_letter(&self, input: &'a str, signs: &str) -> Option<Spelt<'a>> {
        let (rest, letter) = self.character(input, |c| c.is_ascii_alphabetic())?;
        let (rest, sign) = self.type_sign(rest, signs);
        Some((rest, letter.to_string(), sign))
    }

    /// After FN, even a keyword is a name.
    fn any_word(&self, input: &'a str, rules: &LongNames) -> Option<Spelt<'a>> {
        let (base, rest) = input.split_at(input.find(|c| !is_name_character(c)).unwrap_or(input.len()));
        let (rest, sign) = self.type_sign(rest, rules.type_signs);
        base.starts_with(|c: char| c.is_ascii_alphabetic()).then(|| (rest, base.to_ascii_uppercase(), sign))
    }

    pub fn letter(&self, input: &'a str) -> Parse<'a, char> {
        let letter = self.character(skip(input), |c| c.is_ascii_alphabetic());
        letter.map_or_else(|| self.expect(input, "a letter"), Ok)
    }
}

/// nom's `alt`, over a list that is only known at run time.
pub fn first_of<'a, T: Copy, O>(choices: &[T], mut parser: impl FnMut(T) -> Parse<'a, O>) -> Parse<'a, O> {
    let mut results = choices.iter().map(|&choice| parser(choice));
    results.find(|result| !matches!(result, Err(NO_MATCH))).unwrap_or(Err(NO_MATCH))
}
