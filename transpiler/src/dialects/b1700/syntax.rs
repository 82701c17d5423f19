//! The B 1700's grammar, and its own statements.

use super::rt;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::source::LineRules;
use crate::syntax::Part::{AfterChannel, Channel, Count, Number};
use crate::syntax::ast::{Contents, DialectStatement, Expr, Kind, Numeral, Role};
use crate::syntax::grammar::{Production::*, *};
use crate::syntax::{Form, Gives, NO_MATCH, Parse, Parser, skip};
use nom::Parser as _;
use nom::multi::{many0, separated_list1};
use nom::sequence::preceded;

const MOST_EXPONENT_DIGITS: usize = 2;

pub static GRAMMAR: Grammar = Grammar {
    lines: LineRules { most_digits: Some(5), ..LineRules::USUAL },
    comment: Some('\''),
    names: Names::Letter { strings: false },
    numeral,
    power: &["**", "^", "↑"],
    power_groups_right: true,
    functions: &[
        Form::call("COT", &[Number], rt::COT),
        Form::call("EXP", &[Number], rt::EXP),
        Form::call("LOG", &[Number], rt::LOG),
        Form::call("MOD", &[Number, Number], rt::MODULUS),
        Form::call("SQR", &[Number], rt::SQR),
        Form::call("TAN", &[Number], rt::TAN),
        Form::call("RND", &[], rt::RND),
        Form::special("RND", &[Number], Gives::Number, &RndWithArgument),
        Form::call("HPS", &[Channel], rt::HPS),
        Form::call("LIN", &[Channel], rt::LIN),
        Form::call("VPS", &[Channel], rt::VPS),
    ],
    after_channel: &[",", ":"],
    statements: &[
        Rem,
        Custom(option_card),
        Print(&PrintSyntax::PLAIN),
        Write { needs_channel: true },
        Input { trailing_comma: false },
        Read { from_files: true, trailing_semicolon: false },
        Data(&DataSyntax::NUMBERS),
        Restore { words: &["RESTORE"], to_line: false },
        Goto,
        Gosub,
        Return,
        IfLine { words: &["THEN", "GO TO"], file_tests: true },
        On(&["GO TO", "THEN"]),
        For { step_may_come_first: false },
        Next { lists: false },
        Dim { simple_variables: false },
        Def(DefSyntax { most_parameters: 7, locals: false, multi_line: true, name_may_count: false }),
        Stop,
        End,
        Commands,
        Custom(file),
        Custom(restore_file),
        Custom(files),
        Custom(delimit),
        Let { optional: true, chained: true },
    ],
    commands: &[
        Form::call("APPEND", &[Channel], rt::APPEND),
        Form::call("BACKSPACE", &[Channel], rt::BACKSPACE),
        Form::call("MARGIN", &[Channel, AfterChannel, Count], rt::MARGIN),
        Form::call("RANDOMIZE", &[], rt::RANDOMIZE),
        Form::call("RAN", &[], rt::RANDOMIZE),
        Form::call("SCRATCH", &[Channel], rt::SCRATCH),
    ],
    ..Grammar::USUAL
};

/// The only special function.
struct RndWithArgument;

#[derive(Debug)]
pub enum Statement {
    /// `$` and the compiler's options.
    OptionCard(Vec<(String, Span)>),
    Files(Vec<FileEntry>),
    File {
        channel: Expr,
        name: Expr,
    },
    RestoreFile(Expr),
    Delimit {
        channel: Expr,
        delimiter: char,
    },
}

#[derive(Debug)]
pub struct FileEntry {
    /// `None` for `*`, which leaves the name to a FILE statement.
    pub name: Option<String>,
    pub span: Span,
}

impl DialectStatement for Statement {
    fn contents(&self) -> Contents<'_> {
        match self {
            Self::OptionCard(_) | Self::Files(_) => Contents::default(),
            Self::File { channel, name } => Contents::reading([channel, name]),
            Self::RestoreFile(channel) | Self::Delimit { channel, .. } => Contents::reading([channel]),
        }
    }

    fn role(&self) -> Role {
        match self {
            Self::OptionCard(_) | Self::Files(_) => Role::Directive,
            Self::File { .. } | Self::RestoreFile(_) | Self::Delimit { .. } => Role::Action,
        }
    }
}

fn numeral<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Numeral> {
    let (rest, decimal) = parser.decimal(input, "E");
    if !decimal.has_digits() {
        return parser.expect(input, "a number");
    }

    if decimal.exponent.as_ref().is_some_and(|exponent| exponent.digits.len() > MOST_EXPONENT_DIGITS) {
        let message = format!("an exponent has at most {MOST_EXPONENT_DIGITS} digits");
        let fault = Diagnostic::new(Code::Constant, parser.span(input, rest), message);
        return parser.reject(fault.with_hint("shorten the exponent"));
    }
    Ok((rest, decimal.numeral(None)))
}

fn option_card<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    const SEPARATORS: [char; 3] = [' ', '\t', ','];
    let option = |input: &'a str| {
        let start = input.trim_start_matches(SEPARATORS);
        let (word, rest) = start.split_at(start.find(SEPARATORS).unwrap_or(start.len()));
        if word.is_empty() {
            Err(NO_MATCH)
        } else {
            Ok((rest, (word.to_uppercase(), parser.span(start, rest))))
        }
    };
    preceded(parser.symbol("$"), many0(option))
        .map(|options| Statement::OptionCard(options).into())
        .parse(input)
}

fn files<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let entry = |input: &'a str| {
        let (written, rest) = input.split_at(input.find([';', '\'']).unwrap_or(input.len()));
        let name = written.replace([' ', '\t'], "").to_uppercase();
        if name.is_empty() {
            return parser.expect(input, "a file name");
        }
        Ok((rest, FileEntry { name: Some(name).filter(|name| name != "*"), span: parser.span(input, rest) }))
    };
    let entries = separated_list1(parser.symbol(";"), entry);
    preceded(parser.keyword("FILES"), entries).map(|entries| Statement::Files(entries).into()).parse(input)
}

/// A word, a file designator and the separator after that.
fn start<'a>(parser: &Parser<'a>, input: &'a str, word: &'static str) -> Parse<'a, Expr> {
    (parser.keyword(word), |input| parser.channel(input), parser.any_symbol(parser.grammar.after_channel))
        .map(|(_, channel, _)| channel)
        .parse(input)
}

fn file<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let (input, channel) = start(parser, input, "FILE")?;
    let (rest, name) = parser.expr()(input)?;
    Ok((rest, Statement::File { channel, name }.into()))
}

fn restore_file<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    preceded(parser.keyword("RESTORE"), |input| parser.channel(input))
        .map(|channel| Statement::RestoreFile(channel).into())
        .parse(input)
}

fn delimit<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    // Nothing between the parentheses stands for a blank.
    let character = |input: &'a str| {
        let mut characters = skip(input).chars();
        match characters.next() {
            Some(first) if first != ')' || skip(characters.as_str()).starts_with(')') => {
                Ok((characters.as_str(), first))
            }
            _ => Ok((input, ' ')),
        }
    };

    let (input, channel) = start(parser, input, "DELIMIT")?;
    let (rest, delimiter) = parser.parenthesized(character).parse(input)?;
    Ok((rest, Statement::Delimit { channel, delimiter }.into()))
}
