//! Minimal BASIC's grammar, and the standard's rules of layout.

use super::rt;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::LineRules;
use crate::syntax::ast::Datum;
use crate::syntax::grammar::{Production::*, *};
use crate::syntax::{Form, Part::Number};

const LONGEST_LINE: usize = 72;

pub static GRAMMAR: Grammar = Grammar {
    lines: LineRules {
        numbers: 1..=9999,
        most_digits: Some(4),
        layout_fault: Some(layout_fault),
        ..LineRules::USUAL
    },
    blanks: Blanks::Required,
    names: Names::Letter { strings: true },
    sign: Sign::Leading,
    functions: &[
        Form::call("EXP", &[Number], rt::EXP),
        Form::call("LOG", &[Number], rt::LOG),
        Form::call("RND", &[], rt::RND),
        Form::call("SQR", &[Number], rt::SQR),
        Form::call("TAN", &[Number], rt::TAN),
    ],
    statements: &[
        Rem,
        Print(&PrintSyntax::PLAIN),
        Input { trailing_comma: false },
        Read { from_files: false, trailing_semicolon: false },
        Data(&DataSyntax { fault: datum_fault, ..DataSyntax::USUAL }),
        Restore { words: &["RESTORE"], to_line: false },
        Goto,
        Gosub,
        Return,
        IfLine { words: &["THEN"], file_tests: false },
        On(&["GO TO"]),
        For { step_may_come_first: false },
        Next { lists: false },
        Dim { simple_variables: false },
        OptionBase,
        Def(DefSyntax { most_parameters: 1, locals: false, multi_line: false, name_may_count: false }),
        Stop,
        End,
        Commands,
        Let { optional: false, chained: false },
    ],
    commands: &[Form::call("RANDOMIZE", &[], rt::RANDOMIZE)],
    ..Grammar::USUAL
};

fn datum_fault(datum: &Datum) -> Option<&'static str> {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || " +-.".contains(c);
    let is_allowed = datum.quoted || datum.text.chars().all(is_plain);
    (!is_allowed).then_some("a string with this punctuation needs quotation marks")
}

fn layout_fault(row: &str, start: usize) -> Option<Diagnostic> {
    let indent = row.len() - row.trim_start_matches([' ', '\t']).len();
    if indent > 0 {
        return Some(Diagnostic::new(
            Code::Blanks,
            start..start + indent,
            "a line may not begin with a blank",
        ));
    }

    let is_standard =
        |c: char| c.is_ascii_uppercase() || c.is_ascii_digit() || " !\"#$%&'()*+,-./:;<=>?^_".contains(c);
    if let Some((offset, character)) = row.char_indices().find(|&(_, c)| !is_standard(c)) {
        let span = start + offset..start + offset + character.len_utf8();
        let message = format!("{character:?} is not a character of Minimal BASIC");
        return Some(Diagnostic::new(Code::Character, span, message));
    }

    (row.len() > LONGEST_LINE).then(|| {
        let message = format!("the line has {} characters, and {LONGEST_LINE} are allowed", row.len());
        Diagnostic::new(Code::LineTooLong, start + LONGEST_LINE..start + row.len(), message)
    })
}
