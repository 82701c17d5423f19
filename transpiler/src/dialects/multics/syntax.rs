//! The grammar of Multics BASIC.

use super::rt;
use crate::dialects::dartmouth::syntax as family;
use crate::syntax::Part::*;
use crate::syntax::ast::Datum;
use crate::syntax::grammar::{Production::*, *};
use crate::syntax::{Form, Gives, skip};

const SEPARATOR: char = '\\';

const PRINT: Production =
    Print(&PrintSyntax { using: UsingPlace::First, has_spc: true, ..PrintSyntax::PLAIN });
const WRITE: Production = Write { needs_channel: true };
const INPUT: Production = Input { trailing_comma: true };
const LINPUT: Production = Linput { trailing_comma: true };
const READ: Production = Read { from_files: true, trailing_semicolon: false };

pub static GRAMMAR: Grammar = Grammar {
    separator: Some(SEPARATOR),
    comment: Some('\''),
    separator_ends_comments: true,
    quotes: Quotes::Doubled,
    power_groups_right: true,
    sign: Sign::Tightest,
    relations: RELATIONS_EITHER_WAY,
    operators: &[family::JOIN],
    functions: &[
        Form::call("CLG", &[Number], rt::CLG),
        Form::call("COT", &[Number], rt::COT),
        Form::call("EXP", &[Number], rt::EXP),
        Form::call("LOG", &[Number], rt::LOG),
        Form::call("MAX", &[Numbers], rt::MAX),
        Form::call("MIN", &[Numbers], rt::MIN),
        Form::call("MOD", &[Number, Number], rt::MODULUS),
        Form::call("SQR", &[Number], rt::SQR),
        Form::call("TAN", &[Number], rt::TAN),
        Form::call("RND", &[], rt::RND),
        Form::call("DET", &[], rt::DET),
        Form::call("TIM", &[], rt::TIM),
        Form::call("VAL", &[Text], rt::VAL),
        Form::call("NUM", &[], rt::NUM),
        Form::call("CNT", &[], rt::CNT),
        Form::call("LEN", &[Text], rt::LEN),
        Form::call("POS", &[Text, Text, Count], rt::POS),
        Form::special("POS", &[Text, Text], Gives::Integer, &Special::PosFromStart),
        Form::call("TST", &[Text], rt::TST),
        Form::special("ASC", &[Character], Gives::Integer, &Special::Asc).using_codes(),
        Form::call("ARG$", &[Count], rt::ARGUMENT),
        Form::call("CHR$", &[Floored], rt::CHR).using_codes(),
        Form::call("SEG$", &[Text, Count, Count], rt::SEG),
        Form::call("SST$", &[Text, Count, Count], rt::SST),
        Form::call("MID$", &[Text, Count, Count], rt::SST),
        Form::call("LEFT$", &[Text, Count], rt::LEFT),
        Form::call("RIGHT$", &[Text, Count], rt::RIGHT),
        Form::call("STR$", &[Number], rt::STR),
        Form::call("CLK$", &[], rt::CLK),
        Form::call("DAT$", &[], rt::DAT),
        Form::call("USR$", &[], rt::USR),
        Form::call("HPS", &[Channel], rt::HPS),
        Form::call("LOC", &[Channel], rt::LOC),
        Form::call("LOF", &[Channel], rt::LOF),
        Form::call("MAR", &[Channel], rt::MAR),
        Form::call("PER", &[Channel, Text], rt::PER),
        Form::call("TYP", &[Channel, Text], rt::TYP),
    ],
    after_channel: &[":"],
    statements: &[
        Custom(|parser, input| parser.remark(input, end_of_rem)),
        PRINT,
        WRITE,
        INPUT,
        LINPUT,
        READ,
        Data(&DATA),
        Restore { words: &["RESET"], to_line: false },
        Goto,
        Gosub,
        Return,
        IfLine { words: &["THEN", "GO TO"], file_tests: true },
        On(&["GO TO", "THEN", "GO SUB"]),
        For { step_may_come_first: false },
        Next { lists: false },
        Dim { simple_variables: false },
        Def(DefSyntax { most_parameters: usize::MAX, locals: true, multi_line: true, name_may_count: true }),
        Stop,
        End,
        Custom(family::subend),
        Custom(|parser, input| family::sub(parser, input, false)),
        Custom(|parser, input| family::call(parser, input, |parser, input| parser.expr()(input))),
        Custom(family::change),
        Mat(&[PRINT, WRITE, INPUT, LINPUT, READ]),
        Custom(family::time),
        Custom(family::library),
        Commands,
        Let { optional: true, chained: true },
    ],
    commands: &[
        Form::call("FILE", &[Channel, AfterChannel, Text], rt::FILE),
        Form::call("MARGIN", &[Channel, AfterChannel, Count], rt::MARGIN_OF),
        Form::call("MARGIN", &[Count], rt::MARGIN),
        Form::call("RANDOMIZE", &[], rt::RANDOMIZE),
        Form::call("RESET", &[Channel, AfterChannel, Count], rt::RESET_TO),
        Form::call("RESET", &[Channel, AfterChannel], rt::RESET),
        Form::call("RESET", &[Channel], rt::RESET),
        Form::call("SCRATCH", &[Channel, AfterChannel], rt::SCRATCH),
        Form::call("SCRATCH", &[Channel], rt::SCRATCH),
        Form::call("SETDIGITS", &[Count], rt::SETDIGITS),
    ],
    ..Grammar::USUAL
};

enum Special {
    PosFromStart,
    Asc,
}

/// A string without quotation marks loses its blanks and capitals, as the rest of a line does.
const DATA: DataSyntax = DataSyntax {
    may_end_in_comma: true,
    unquoted: |written| written.replace([' ', '\t'], "").to_ascii_lowercase(),
    fault: datum_fault,
    ..DataSyntax::USUAL
};

fn datum_fault(datum: &Datum) -> Option<&'static str> {
    let starts_like_number = datum.text.starts_with(|c: char| c.is_ascii_digit() || "+-".contains(c));
    let is_misleading = !datum.quoted && datum.number.is_none() && starts_like_number;
    is_misleading.then_some("a string that starts like a number needs quotation marks")
}

/// Multics scans a `rem` as it does any statement. So a separator counts neither in a string nor
/// before `)`, where it could be the argument of `asc`, but always after the start of a comment.
fn end_of_rem(text: &str) -> Option<usize> {
    let mut is_quoted = false;
    for (offset, character) in text.char_indices() {
        let rest = &text[offset + character.len_utf8()..];
        match character {
            '"' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            '\'' => return text[offset..].find(SEPARATOR).map(|length| offset + length),
            SEPARATOR if !skip(rest).starts_with(')') => return Some(offset),
            _ => {}
        }
    }
    None
}
