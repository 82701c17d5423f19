//! POINT 4 IRIS Business BASIC, R8.

use super::*;
use crate::ir::Service;
use Production::*;

/// 4%, in which all arithmetic is done.
static DECIMAL: NumberType = NumberType {
    rust: "Decimal",
    form: NumberForm::Macro("dec"),
    exact: 99_999_999_999_999.0,
    largest: 9.999_999_999_999_9e62,
    smallest: 0.0,
    checked: "checked",
    mishap_fails: true,
};
/// 1%, 2% and 3%, in which values are only stored.
pub static INTEGER: NumberType = NumberType { rust: "Integer", exact: 7999.0, largest: 7999.0, ..DECIMAL };
pub static DIGITS_6: NumberType = NumberType { rust: "Digits6", exact: 999_999.0, ..DECIMAL };
pub static DIGITS_10: NumberType = NumberType { rust: "Digits10", exact: 9_999_999_999.0, ..DECIMAL };

const fn fallible(name: &'static str) -> Service {
    Service::function(name).fails()
}

pub static DIALECT: Dialect = Dialect {
    name: "iris",
    title: "IRIS Business BASIC",
    extensions: &[],
    lines: LineRules {
        numbers: 1..=9999,
        most_digits: None,
        order: LineOrder::AsTyped,
        wrapping: Wrapping::None,
        strict: false,
    },
    grammar: Grammar {
        blanks: Blanks::Ignored,
        separator: Some('\\'),
        comment: Some('!'),
        separator_ends_remarks: false,
        names: Names::LetterAndDigit { arrays: true },
        quotes: Quotes::Octal,
        brackets: true,
        power: &["^", "↑"],
        power_groups_right: false,
        sign: Sign::Anywhere,
        relations: STANDARD_RELATIONS,
        logic: false,
        join: None,
        print_needs_separators: false,
        after_channel: &[";"],
        data: DataForm::NumbersWithPrecision,
        statements: &[
            Rem,
            Print(PrintForm::Screen),
            Write,
            ScreenInput,
            Read,
            Data,
            Restore(&["RESTORE", "RESTOR"], false),
            Goto,
            Gosub,
            Return(ReturnForm::Skipping),
            IfGuard,
            On(&["GO TO", "GO SUB"]),
            For { step_may_come_first: false },
            Next { lists: false },
            Dim,
            Def { most_parameters: 1, locals: false, multi_line: false },
            Stop,
            End,
            NumberedCall,
            Mat,
            ChannelLists,
            Commands,
            BufferLet,
        ],
        hardware: &[],
    },
    semantics: Semantics {
        number: &DECIMAL,
        runtime: "iris",
        feature: "iris",
        extended: None,
        subscript: common::TRUNC,
        count: common::TRUNC,
        power: fallible("power"),
        loops: Loops::Stacked,
        assignment: Assignment::SubscriptsThenValue,
        interpreted: true,
        deepest_gosub: Some(8),
        traps_interrupts: true,
        padded_comparison: false,
        plus_joins_strings: false,
        name_reads_result: false,
        arrays: ARRAYS,
        subs: None,
        stop: Some(Service::action("stop").warns_or_fails()),
        failures: &[
            (Code::MissingLine, "no_such_line"),
            (Code::UndefinedFunction, "undefined_function"),
            (Code::ForWithoutNext, "for_without_next"),
            (Code::LoopNesting, "next_without_for"),
        ],
        characters: Characters::HighAscii,
        character_code: |_| None,
        statements: Statements::Iris,
    },
    functions: &[
        Form::number("EXP", "n", fallible("exp")),
        Form::number("LOG", "n", fallible("log")),
        Form::number("SQR", "n", fallible("sqr")),
        Form::number("TAN", "n", fallible("tan")),
        Form::number("IXR", "i", fallible("ixr")),
        Form::number("FRA", "n", Service::function("fra").between(-1.0, 1.0)),
        Form::number("MAN", "n", Service::function("man").between(-1.0, 1.0)),
        Form::number("RND", "n", Service::function("rnd").effect()),
        Form::special("DET", "n", Gives::Number),
        Form::whole("CHR", "n", Service::function("chr").between(-64.0, 64.0)),
        Form::whole("NOT", "n", Service::function("not").between(0.0, 1.0)),
        Form::whole("LEN", "s", Service::function("len").between(0.0, 65_535.0)),
        Form::whole("CHF", "i", Service::action("chf").between(-1.0, 1e12)),
        Form::special("SPC", "i", Gives::Whole),
    ],
    commands: &[
        Form::command("RANDOM", "n", Service::action("random")),
        Form::special("SEARCH", "#,i,i;v,v,v", Gives::Nothing),
        Form::special("SIGNAL", "i,i,i,i", Gives::Nothing),
        Form::special("SIGNAL", "i,v,v,v,i", Gives::Nothing),
        Form::special("SIGNAL", "i,i", Gives::Nothing),
    ],
    tolerates: &[
        Code::MissingLine,
        Code::UndefinedFunction,
        Code::ForWithoutNext,
        Code::LoopNesting,
        Code::MissingRoutine,
    ],
    allows: &[Code::Recursion, Code::DefAfterUse],
    messages: &[],
};
