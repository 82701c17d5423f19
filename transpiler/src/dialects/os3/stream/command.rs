//! The commands of an OS/3 session.

use crate::batch::Selection;
use crate::diagnostic::Span;
use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take_while1};
use nom::character::complete::{char, one_of, space0, u32};
use nom::combinator::{all_consuming, consumed, opt, verify};
use nom::multi::{fold_many1, separated_list0};
use nom::sequence::{delimited, preceded};
use nom::{Offset, Parser};

type Parse<'a, T> = nom::IResult<&'a str, T, ()>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verb {
    Logon,
    Basic,
    New,
    Old,
    Merge,
    Delete,
    List,
    Help,
    Run,
    RunOld,
    Save,
    Resequence,
    System,
    Resume,
    Bye,
    Logoff,
}

const VERBS: [(&str, Verb); 19] = [
    ("LOGON", Verb::Logon),
    ("BASIC", Verb::Basic),
    ("NEW", Verb::New),
    ("OLD", Verb::Old),
    ("MERGE", Verb::Merge),
    ("DELETE", Verb::Delete),
    ("LIST", Verb::List),
    ("PRINT", Verb::List),
    ("HELP", Verb::Help),
    ("RUN", Verb::Run),
    ("RU", Verb::Run),
    ("RUNOLD", Verb::RunOld),
    ("SAVE", Verb::Save),
    ("RESEQUENCE", Verb::Resequence),
    ("RESEQ", Verb::Resequence),
    ("SYSTEM", Verb::System),
    ("RESUME", Verb::Resume),
    ("BYE", Verb::Bye),
    ("LOGOFF", Verb::Logoff),
];

pub struct Command {
    pub verb: Verb,
    /// `None` if they do not suit the verb.
    pub operands: Option<Operands>,
}

#[derive(Clone)]
pub enum Operands {
    None,
    Lines(Selection),
    Element(Element),
    Numbers { start: u32, step: u32, element: Option<Element> },
    Text(String),
}

/// `PROGRAM,LIBRARY(PASSWORD),VOLUME`, in capitals.
#[derive(Debug, Clone)]
pub struct Element {
    pub module: String,
    pub library: String,
    volume: Option<String>,
    pub as_written: String,
}

impl Element {
    /// A volume that is left out is the catalog's, which may be any.
    pub fn is_same(&self, other: &Self) -> bool {
        let volumes = self.volume.as_ref().zip(other.volume.as_ref());
        (&self.module, &self.library) == (&other.module, &other.library)
            && volumes.is_none_or(|(one, other)| one == other)
    }
}

impl Command {
    /// `None` unless the row starts with a verb.
    pub fn parse(text: &str, row: Span) -> Option<Self> {
        let written = text[row].trim_start().trim_start_matches('/').trim_start();
        let (word, rest) =
            written.split_at(written.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(written.len()));
        let &(_, verb) = VERBS.iter().find(|(name, _)| name.eq_ignore_ascii_case(word))?;

        let is_apart = rest.is_empty() || rest.starts_with([' ', '\t']);
        let operands = match verb {
            Verb::Logon | Verb::System if is_apart => Some(Operands::Text(rest.trim().to_owned())),
            Verb::Help => whole(rest, opt((space0, opt(tag("BA")), u32))).map(|_| Operands::None),
            Verb::Delete | Verb::List => whole(rest, |input| selection(text, input)).map(Operands::Lines),
            Verb::Old | Verb::Merge | Verb::RunOld | Verb::Save if is_apart => {
                whole(rest, element).map(Operands::Element)
            }
            Verb::Resequence => whole(rest, numbers),
            _ => rest.is_empty().then_some(Operands::None),
        };
        Some(Self { verb, operands })
    }
}

impl Verb {
    /// What may follow it.
    pub fn usage(self) -> &'static str {
        match self {
            Self::Old | Self::Merge | Self::RunOld | Self::Save => {
                "a program and a library, as in PAY,PAYLIB"
            }
            Self::Delete | Self::List => "line numbers and a string to look for, as in 10,50-90 \"REM\"",
            Self::Resequence => "a start, an increment, a program and a library, as in 100:10:PAY,PAYLIB",
            Self::Help => "a message's number",
            Self::Logon | Self::System => "a blank before its operands",
            _ => "no operands",
        }
    }
}

fn whole<'a, T>(input: &'a str, parser: impl Parser<&'a str, Output = T, Error = ()>) -> Option<T> {
    all_consuming(parser).parse(input).ok().map(|(_, parsed)| parsed)
}

fn symbol<'a>(symbol: char) -> impl Parser<&'a str, Output = char, Error = ()> {
    preceded(space0, char(symbol))
}

/// `input` is a part of `text`.
fn selection<'a>(text: &'a str, input: &'a str) -> Parse<'a, Selection> {
    let span = |part: &str| text.offset(part)..text.offset(part) + part.len();
    let number = || preceded(space0, consumed(u32)).map(|(digits, number)| (number, span(digits)));
    let range = (number(), opt(preceded(symbol('-'), number())))
        .map(|(first, last)| [first.clone(), last.unwrap_or(first)]);
    let ranges =
        separated_list0(symbol(','), verify(range, |[first, last]: &[(u32, Span); 2]| first.0 <= last.0));

    let characters =
        fold_many1(alt((is_not("\""), tag("\"\"").map(|_| "\""))), String::new, |all, part| all + part);
    let search = preceded(space0, consumed(delimited(char('"'), characters, char('"'))));
    let search = search.map(|(written, search)| (search, span(written)));
    (ranges, opt(search)).map(|(ranges, search)| Selection { ranges, search }).parse(input)
}

fn element(input: &str) -> Parse<'_, Element> {
    let name = || {
        let plain = take_while1(|c: char| c.is_ascii_alphanumeric() || "$?#@%-._".contains(c));
        let quoted = delimited(one_of("'\""), is_not("'\""), one_of("'\""));
        preceded(space0, alt((plain, quoted))).map(str::to_ascii_uppercase)
    };
    let password = opt((symbol('('), is_not(")"), char(')')));
    let parts = (name(), symbol(','), name(), password, opt(preceded(symbol(','), name())));
    let (rest, (written, (module, _, library, _, volume))) = consumed(parts).parse(input)?;
    Ok((rest, Element { module, library, volume, as_written: written.trim().to_owned() }))
}

fn numbers(input: &str) -> Parse<'_, Operands> {
    const USUAL: u32 = 100;
    let number = || preceded(space0, verify(u32, |&number| number > 0));
    let step = opt(preceded(symbol(':'), number()));
    let element = opt(preceded((opt(symbol(':')), opt(symbol(':'))), element));
    let (rest, (start, step, element)) = (opt(number()), step, element).parse(input)?;
    Ok((rest, Operands::Numbers { start: start.unwrap_or(USUAL), step: step.unwrap_or(USUAL), element }))
}
