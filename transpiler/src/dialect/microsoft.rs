//! Microsoft's BASIC-80 and GW-BASIC, in text mode.

use super::*;
use crate::ir::Meaning;
use Production::*;

static SINGLE: NumberType = NumberType {
    rust: "f32",
    form: NumberForm::F32,
    exact: 16_777_216.0,
    largest: (f32::MAX / 2.0) as f64,
    smallest: 0.0,
    checked: "checked",
    exception_fails: false,
};
static DOUBLE: NumberType =
    NumberType { checked: "checked_double", ..ranged(0.0, ((1_u128 << 127) as f64).next_down(), false) };
static TRAPPED_SINGLE: NumberType = NumberType { checked: "trapping", exception_fails: true, ..SINGLE };
static TRAPPED_DOUBLE: NumberType =
    NumberType { checked: "trapping_double", exception_fails: true, ..DOUBLE };

/// Single and double precision. With ON ERROR, an exception in arithmetic can be an error.
pub fn precisions(has_trap: bool) -> [&'static NumberType; 2] {
    if has_trap { [&TRAPPED_SINGLE, &TRAPPED_DOUBLE] } else { [&SINGLE, &DOUBLE] }
}

const fn reading(name: &'static str, low: f64, high: f64) -> RuntimeFn {
    RuntimeFn::function(name).effect().between(low, high)
}

const fn clock(name: &'static str) -> RuntimeFn {
    RuntimeFn::action(name).needs(&["clock"])
}

const fn keys(name: &'static str) -> RuntimeFn {
    RuntimeFn::action(name).needs(&["terminal"])
}

pub static DIALECT: Dialect = Dialect {
    name: "microsoft",
    title: "Microsoft BASIC",
    extensions: &[],
    lines: LineRules {
        numbers: 0..=65529,
        most_digits: None,
        order: LineOrder::AsTyped,
        wrapping: Wrapping::None,
        strict: false,
    },
    grammar: Grammar {
        blanks: Blanks::DivideWords,
        separator: Some(':'),
        comment: Some('\''),
        separator_ends_remarks: false,
        names: Names::Long,
        quotes: Quotes::MayStayOpen,
        most_exponent_digits: None,
        brackets: true,
        power: &["^"],
        power_groups_right: false,
        sign: Sign::Anywhere,
        relations: RELATIONS,
        logic: true,
        join: None,
        print_needs_separators: false,
        after_channel: &[","],
        data: DataForm::MayBeEmpty,
        statements: &[
            Rem,
            Print(PrintForm::Shorthand),
            Write,
            PromptedInput,
            Read,
            Data,
            Restore(&["RESTORE"], true),
            Goto,
            Gosub,
            Return(ReturnForm::ToLine),
            IfThenElse,
            OnError,
            On(&["GO TO", "GO SUB"]),
            For { step_may_come_first: false },
            Next { lists: true },
            While,
            Dim,
            OptionBase,
            DefType,
            Def { most_parameters: 255, locals: false, multi_line: false },
            Stop,
            End,
            DiskFiles,
            Common,
            Variables,
            Commands,
            Let { optional: true, chained: false },
        ],
        hardware: &[
            "BEEP", "BLOAD", "BSAVE", "CALL", "CIRCLE", "DRAW", "INP", "IOCTL", "MOTOR", "OUT", "PAINT",
            "PALETTE", "PCOPY", "PEEK", "PEN", "PLAY", "PMAP", "POINT", "POKE", "PRESET", "PSET", "SCREEN",
            "SOUND", "STICK", "STRIG", "USR", "VARPTR", "VIEW", "WAIT", "WINDOW", "ERDEV", "ERDEV$",
            "IOCTL$", "VARPTR$", "ENVIRON$", "USR0", "USR1", "USR2", "USR3", "USR4", "USR5", "USR6", "USR7",
            "USR8", "USR9",
        ],
    },
    semantics: Semantics {
        number: &SINGLE,
        runtime: "microsoft",
        feature: "microsoft",
        extended: None,
        subscript: common::ROUND,
        count: common::ROUND,
        power: RuntimeFn::function("power").warns_or_fails().means(Meaning::Power),
        loops: Loops::Scanned,
        assignment: Assignment::SubscriptsThenValue,
        interpreted: true,
        deepest_gosub: None,
        traps_interrupts: false,
        padded_comparison: false,
        plus_joins_strings: true,
        name_reads_result: false,
        arrays: ARRAYS,
        subs: None,
        stop: Some(RuntimeFn::action("stop").warns_or_fails()),
        failures: &[
            (Code::MissingLine, "undefined_line"),
            (Code::UndefinedFunction, "undefined_function"),
            (Code::ForWithoutNext, "for_without_next"),
            (Code::LoopNesting, "next_without_for"),
            (Code::TypeMismatch, "type_mismatch"),
        ],
        characters: Characters::Ascii,
        character_code: |_| None,
        statements: Statements::Microsoft,
    },
    functions: &[
        Form::number("EXP", "n", RuntimeFn::function("exp").warns_or_fails().means(Meaning::Exp)),
        Form::number("LOG", "n", fallible("log").between(-104.0, 89.0)),
        Form::number("SQR", "n", fallible("sqr").means(Meaning::Root)),
        Form::number("TAN", "n", RuntimeFn::function("tan")),
        Form::number(
            "RND",
            "",
            RuntimeFn::function("rnd").effect().means(Meaning::Fraction(1.0 / 16_777_216.0)),
        ),
        Form::number(
            "RND",
            "n",
            RuntimeFn::function("rnd_of").effect().means(Meaning::Fraction(1.0 / 16_777_216.0)),
        ),
        Form::special("FIX", "n", Gives::Number),
        Form::special("CINT", "n", Gives::Whole),
        Form::special("CSNG", "n", Gives::Number),
        Form::special("CDBL", "n", Gives::Number),
        Form::whole("LEN", "s", RuntimeFn::function("len").between(0.0, 255.0)),
        Form::whole("ASC", "s", fallible("asc").between(0.0, 255.0)),
        Form::text("CHR$", "i", fallible("chr").lends()),
        Form::text("LEFT$", "si", fallible("left").lends()),
        Form::text("RIGHT$", "si", fallible("right").lends()),
        Form::text("MID$", "si", fallible("mid_from").lends()),
        Form::text("MID$", "sii", fallible("mid").lends()),
        Form::whole("INSTR", "ss", RuntimeFn::function("instr").between(0.0, 255.0)),
        Form::whole("INSTR", "iss", fallible("instr_from").between(0.0, 255.0)),
        Form::text("SPACE$", "i", fallible("space").lends()),
        Form::special("STRING$", "is", Gives::Text),
        Form::special("STR$", "n", Gives::Text),
        Form::number("VAL", "s", fallible("val")),
        Form::text("HEX$", "i", fallible("hex")),
        Form::text("OCT$", "i", fallible("oct")),
        Form::text("MKI$", "i", fallible("mki")),
        Form::special("MKS$", "n", Gives::Text),
        Form::special("MKD$", "n", Gives::Text),
        Form::whole("CVI", "s", fallible("cvi").between(-32768.0, 32767.0)),
        Form::number("CVS", "s", fallible("cvs")),
        Form::special("CVD", "s", Gives::Number),
        Form::special("POS", "n", Gives::Whole),
        Form::special("LPOS", "n", Gives::Whole),
        Form::special("FRE", "n", Gives::Number),
        Form::whole("CSRLIN", "", reading("csrlin", 1.0, 25.0)),
        Form::whole("EOF", "%", reading("eof", -1.0, 0.0).fails()),
        Form::whole("LOF", "%", reading("lof", 0.0, 1e15).fails()),
        Form::whole("LOC", "%", reading("loc", 0.0, 1e15).fails()),
        Form::text("INPUT$", "i", keys("input_keys")),
        Form::text("INPUT$", "i%", RuntimeFn::action("input_characters")),
        Form::text("INKEY$", "", keys("inkey")),
        Form::whole("ERR", "", reading("err", 0.0, 255.0)),
        Form::whole("ERL", "", reading("erl", 0.0, 65535.0)),
        Form::number("TIMER", "", clock("timer").between(0.0, 86400.0)),
        Form::text("TIME$", "", clock("time")),
        Form::text("DATE$", "", clock("date")),
    ],
    commands: &[
        Form::special("RANDOMIZE", "n", Gives::Nothing),
        Form::command("RANDOMIZE", "", RuntimeFn::action("randomize_asking")),
        Form::special("ERROR", "i", Gives::Nothing),
        Form::special("KEY", "OFF", Gives::Nothing),
        Form::special("KEY", "ON", Gives::Nothing),
        Form::special("SYSTEM", "", Gives::Nothing),
        Form::command("CLS", "", RuntimeFn::action("cls")),
        Form::special("LOCATE", "?,?,?,?,?", Gives::Nothing),
        Form::special("COLOR", "?,?,?", Gives::Nothing),
        Form::command("WIDTH", "#,i", RuntimeFn::action("file_width")),
        Form::command("WIDTH", "LPRINTi", RuntimeFn::action("printer_width")),
        Form::command("WIDTH", "i", RuntimeFn::action("width")),
        Form::special("WIDTH", "i,i", Gives::Nothing),
        Form::command("GET", "%,i", RuntimeFn::action("get")),
        Form::command("GET", "%", RuntimeFn::action("get_next")),
        Form::command("PUT", "%,i", RuntimeFn::action("put")),
        Form::command("PUT", "%", RuntimeFn::action("put_next")),
        Form::command("KILL", "s", RuntimeFn::action("kill")),
        Form::command("NAME", "sASs", RuntimeFn::action("rename")),
        Form::command("RESET", "", RuntimeFn::action("close_all")),
        Form::command("TIME$", "=s", clock("set_time")),
        Form::command("DATE$", "=s", clock("set_date")),
    ],
    tolerates: &[
        Code::MissingLine,
        Code::UndefinedFunction,
        Code::ForWithoutNext,
        Code::LoopNesting,
        Code::TypeMismatch,
    ],
    allows: &[Code::DefAfterUse],
    messages: &[],
};
