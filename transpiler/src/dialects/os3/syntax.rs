//! The grammar of OS/3 BASIC, and its own statements.

use super::rt;
use crate::dialects::dartmouth::syntax as family;
use crate::ir::Relation;
use crate::source::{LineOrder, LineRules};
use crate::syntax::Part::*;
use crate::syntax::ast::{Contents, DialectStatement, Expr, ExprKind, Kind, Passing, Role};
use crate::syntax::grammar::{Production::*, *};
use crate::syntax::{Form, Gives, Parse, Parser};
use nom::Parser as _;
use nom::branch::alt;
use nom::combinator::opt;
use nom::sequence::preceded;

const PRINT: Production = Print(&PrintSyntax { using: UsingPlace::Anywhere, ..PrintSyntax::PLAIN });
const WRITE: Production = Write { needs_channel: true };
const INPUT: Production = Input { trailing_comma: false };
const LINPUT: Production = Linput { trailing_comma: false };
const READ: Production = Read { from_files: true, trailing_semicolon: false };

/// The usual ones, and two more signs for "not equal".
const RELATIONS: [(&str, Relation); RELATIONS_EITHER_WAY.len() + 2] = {
    let mut all = [("#", Relation::NotEqual); RELATIONS_EITHER_WAY.len() + 2];
    let (usual, more) = all.split_at_mut(RELATIONS_EITHER_WAY.len());
    usual.copy_from_slice(RELATIONS_EITHER_WAY);
    more[0].0 = "≠";
    all
};

pub static GRAMMAR: Grammar = Grammar {
    lines: LineRules { numbers: 1..=99_999, order: LineOrder::AsTyped, ..LineRules::USUAL },
    comment: Some('\''),
    quotes: Quotes::Doubled,
    power: &["**", "^", "↑"],
    sign: Sign::Leading,
    relations: &RELATIONS,
    operators: &[family::JOIN],
    functions: &[
        Form::call("COT", &[Number], rt::COT),
        Form::call("EXP", &[Number], rt::EXP),
        Form::call("LOG", &[Number], rt::LOG),
        Form::call("MOD", &[Number, Number], rt::MODULUS),
        Form::call("SQR", &[Number], rt::SQR),
        Form::call("TAN", &[Number], rt::TAN),
        Form::call("RND", &[], rt::RND),
        Form::call("RND", &[Number], rt::RND_WITH),
        Form::call("DET", &[], rt::DET),
        Form::call("TIM", &[], rt::TIM),
        Form::call("VAL", &[Text], rt::VAL),
        Form::call("NUM", &[], rt::NUM),
        Form::call("LEN", &[Text], rt::LEN),
        Form::call("POS", &[Text, Text, Subscript], rt::POS),
        Form::special("EBC", &[Character], Gives::Integer, &Ebc),
        Form::call("CHR$", &[Floored], rt::CHR).using_codes(),
        Form::call("SEG$", &[Text, Subscript, Subscript], rt::SEG),
        Form::call("STR$", &[Number], rt::STR),
        Form::call("CLK$", &[], rt::CLK),
        Form::call("DAT$", &[], rt::DAT),
        Form::call("USR$", &[], rt::USR),
        Form::call("LOC", &[Channel], rt::LOC),
        Form::call("LOF", &[Channel], rt::LOF),
        Form::call("MAR", &[Channel], rt::MAR),
        Form::call("PER", &[Channel, Text], rt::PER),
        Form::call("TYP", &[Channel, Text], rt::TYP),
    ],
    after_channel: &[":"],
    statements: &[
        Rem,
        PRINT,
        WRITE,
        INPUT,
        LINPUT,
        READ,
        Data(&DataSyntax::USUAL),
        Restore { words: &["RESTORE", "RESET"], to_line: false },
        Goto,
        Gosub,
        Return,
        IfLine { words: &["THEN", "GO TO", "GO SUB"], file_tests: true },
        On(&["GO TO", "THEN", "GO SUB"]),
        For { step_may_come_first: true },
        Next { lists: false },
        Dim { simple_variables: false },
        OptionBase,
        Def(DefSyntax { most_parameters: usize::MAX, locals: true, multi_line: true, name_may_count: false }),
        Stop,
        End,
        Custom(family::subend),
        Custom(|parser, input| parser.keyword("SUBEXIT").map(|_| Kind::SubExit).parse(input)),
        Custom(|parser, input| family::sub(parser, input, true)),
        Custom(|parser, input| family::call(parser, input, sub_name)),
        Custom(family::change),
        Mat(&[PRINT, WRITE, INPUT, LINPUT, READ]),
        Custom(family::time),
        Custom(family::library),
        Custom(chain),
        Commands,
        Custom(system),
        Let { optional: true, chained: true },
    ],
    commands: &[
        Form::call("FILE", &[Channel, AfterChannel, Text], rt::FILE),
        Form::call("MARGIN", &[Channel, AfterChannel, Count], rt::MARGIN_OF),
        Form::call("MARGIN", &[Count], rt::MARGIN),
        Form::call("PAUSE", &[], rt::PAUSE),
        Form::call("RANDOMIZE", &[], rt::RANDOMIZE),
        Form::call("RENAME", &[Channel, AfterChannel, Text], rt::RENAME),
        Form::call("RESET", &[Channel, AfterChannel, Count], rt::RESET_TO),
        Form::call("RESET", &[Channel], rt::RESET),
        Form::call("SCRATCH", &[Channel], rt::SCRATCH),
    ],
    ..Grammar::USUAL
};

/// The only special function.
struct Ebc;

/// SYSTEM and its command.
#[derive(Debug)]
pub struct System(pub Expr);

impl DialectStatement for System {
    fn contents(&self) -> Contents<'_> {
        Contents::reading([&self.0])
    }

    fn role(&self) -> Role {
        Role::Action
    }
}

fn system<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    preceded(parser.keyword("SYSTEM"), parser.expr()).map(|command| System(command).into()).parse(input)
}

fn sub_name<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Expr> {
    parser.spanned((|input| parser.string(input)).map(ExprKind::Text))(input)
}

fn chain<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let channel = |input| parser.channel(input);
    let (input, program) = preceded(parser.keyword("CHAIN"), alt((channel, parser.expr()))).parse(input)?;
    let (rest, files) = opt(preceded(parser.keyword("WITH"), parser.list(channel))).parse(input)?;
    Ok((
        rest,
        Kind::Chain {
            program: Box::new(program),
            line: None,
            passing: Passing::Files(files.unwrap_or_default()),
        },
    ))
}
