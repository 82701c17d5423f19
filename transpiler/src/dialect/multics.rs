//! Multics BASIC (Honeywell AM82-01, 1981).

use super::*;
use crate::ir::Meaning;
use Production::*;

static SINGLE: NumberType =
    ranged(0.25 / (1_u128 << 127) as f64, ((1_u128 << 127) - (1 << 100)) as f64, false);
static EXTENDED: NumberType = NumberType {
    rust: "Extended",
    form: NumberForm::Macro("ext"),
    mantissa: crate::ir::Mantissa::new(2, 64),
    ..SINGLE
};

/// The abbreviations that `asc` takes, in the order of their codes.
const CONTROLS: &str = "nul soh stx etx eot enq ack bel bs ht lf/nl vt ff cr so si dle dc1 dc2 dc3 dc4 nak syn etb can em sub esc fs gs rs us sp";
const OTHERS: [(&str, u8); 11] = [
    ("qt", 34),
    ("quo", 34),
    ("apo", 39),
    ("und", 95),
    ("bkr", 95),
    ("gra", 96),
    ("lbr", 123),
    ("vln", 124),
    ("rbr", 125),
    ("til", 126),
    ("del", 127),
];

fn ascii(word: &str) -> Option<u8> {
    let single = word
        .parse::<char>()
        .ok()
        .or_else(|| letter_after("LC", word))
        .filter(char::is_ascii)
        .map(|c| c.to_ascii_lowercase());
    let other = || OTHERS.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|&(_, code)| code);
    single
        .or_else(|| letter_after("UC", word))
        .map(|c| c as u8)
        .or_else(|| position_in(CONTROLS, word))
        .or_else(other)
}

const fn warning(name: &'static str) -> RuntimeFn {
    RuntimeFn::function(name).warns().generic()
}

pub(super) const fn part(name: &'static str) -> RuntimeFn {
    RuntimeFn::function(name).lends()
}

pub(super) const fn length(name: &'static str) -> RuntimeFn {
    RuntimeFn::function(name).between(0.0, 1e9)
}

pub(super) const fn file_state(name: &'static str) -> RuntimeFn {
    RuntimeFn::action(name).between(-1.0, 1e15)
}

pub static DIALECT: Dialect = Dialect {
    name: "multics",
    title: "Multics BASIC",
    extensions: &["basic"],
    lines: LineRules {
        numbers: 0..=99_999,
        most_digits: None,
        order: LineOrder::Ascending,
        wrapping: Wrapping::None,
        strict: false,
    },
    grammar: Grammar {
        blanks: Blanks::Ignored,
        separator: Some('\\'),
        comment: Some('\''),
        separator_ends_remarks: true,
        names: Names::LetterAndDigit { arrays: false },
        quotes: Quotes::Doubled,
        most_exponent_digits: None,
        brackets: false,
        power: &["^"],
        power_groups_right: true,
        sign: Sign::Tightest,
        relations: RELATIONS,
        logic: false,
        join: Some("&"),
        print_needs_separators: true,
        after_channel: &[":"],
        data: DataForm::Folded,
        statements: &[
            Rem,
            Print(PrintForm::UsingFirst),
            Write,
            Input { trailing_comma: true },
            Linput { trailing_comma: true },
            Read,
            Data,
            Restore(&["RESET"], false),
            Goto,
            Gosub,
            Return(ReturnForm::Plain),
            IfLine(&["THEN", "GO TO"], true),
            On(&["GO TO", "THEN", "GO SUB"]),
            For { step_may_come_first: false },
            Next { lists: false },
            Dim,
            Def { most_parameters: usize::MAX, locals: true, multi_line: true },
            Stop,
            End,
            Subs { exits: false, computed_names: true },
            Change,
            Mat,
            Time,
            Library,
            Commands,
            Let { optional: true, chained: true },
        ],
        hardware: &[],
    },
    semantics: Semantics {
        number: &SINGLE,
        runtime: "multics",
        feature: "multics",
        extended: Some((&EXTENDED, "multics::extended")),
        subscript: common::TRUNC,
        count: common::TRUNC,
        power: warning("power").means(Meaning::Power),
        loops: Loops::Dartmouth,
        assignment: Assignment::SubscriptsThenValue,
        interpreted: false,
        deepest_gosub: None,
        traps_interrupts: false,
        padded_comparison: true,
        plus_joins_strings: true,
        name_reads_result: true,
        arrays: ARRAYS,
        subs: Some(SubRules { longest_name: 32, need_library: false }),
        stop: None,
        failures: &[
            (Code::MissingLine, "missing_line"),
            (Code::JumpAcrossFunction, "missing_line"),
            (Code::UndefinedFunction, "missing_function"),
            (Code::ForWithoutNext, "for_without_next"),
        ],
        characters: Characters::Ascii,
        character_code: ascii,
        statements: Statements::Multics,
    },
    functions: &[
        Form::number("CLG", "n", warning("clg")),
        Form::number("COT", "n", warning("cot")),
        Form::number("EXP", "n", warning("exp").means(Meaning::Exp)),
        Form::number("LOG", "n", warning("log")),
        Form::number("MAX", "*", RuntimeFn::function("max").generic()),
        Form::number("MIN", "*", RuntimeFn::function("min").generic()),
        Form::number("MOD", "nn", warning("modulus").means(Meaning::Modulo)),
        Form::number("SQR", "n", warning("sqr").means(Meaning::Root)),
        Form::number("TAN", "n", warning("tan")),
        Form::number(
            "RND",
            "",
            RuntimeFn::function("rnd").effect().means(Meaning::Fraction(1.0 / (1_u64 << 35) as f64)),
        ),
        Form::number("DET", "", RuntimeFn::function("det").effect()),
        Form::number("TIM", "", RuntimeFn::function("tim").effect().between(0.0, 1e12)),
        Form::number("VAL", "s", RuntimeFn::function("val").fails()),
        Form::whole("NUM", "", length("num").effect()),
        Form::whole("CNT", "", length("cnt")),
        Form::whole("LEN", "s", length("len")),
        Form::whole("POS", "ssi", length("pos")),
        Form::special("POS", "ss", Gives::Whole),
        Form::whole("TST", "s", length("tst")),
        Form::special("ASC", "c", Gives::Whole),
        Form::text("ARG$", "i", RuntimeFn::function("argument")),
        Form::text("CHR$", "f", part("chr")),
        Form::text("SEG$", "sii", part("seg")),
        Form::text("SST$", "sii", part("sst")),
        Form::text("MID$", "sii", part("sst")),
        Form::text("LEFT$", "si", part("left")),
        Form::text("RIGHT$", "si", part("right")),
        Form::text("STR$", "n", RuntimeFn::function("str").effect().takes_whole()),
        Form::text("CLK$", "", RuntimeFn::action("clk").needs(&["clock"])),
        Form::text("DAT$", "", RuntimeFn::action("dat").needs(&["clock"])),
        Form::text("USR$", "", RuntimeFn::function("usr")),
        Form::whole("HPS", "#", file_state("hps")),
        Form::whole("LOC", "#", file_state("loc")),
        Form::whole("LOF", "#", file_state("lof")),
        Form::whole("MAR", "#", file_state("mar")),
        Form::whole("PER", "#s", file_state("per")),
        Form::whole("TYP", "#s", file_state("typ")),
    ],
    commands: &[
        Form::command("FILE", "#:s", RuntimeFn::action("file")),
        Form::command("MARGIN", "#:i", RuntimeFn::action("margin_of")),
        Form::command("MARGIN", "i", RuntimeFn::action("margin")),
        Form::command("RANDOMIZE", "", RuntimeFn::action("randomize")),
        Form::command("RESET", "#:i", RuntimeFn::action("reset_to")),
        Form::command("RESET", "#:", RuntimeFn::action("reset")),
        Form::command("RESET", "#", RuntimeFn::action("reset")),
        Form::command("SCRATCH", "#:", RuntimeFn::action("scratch")),
        Form::command("SCRATCH", "#", RuntimeFn::action("scratch")),
        Form::command("SETDIGITS", "i", RuntimeFn::function("setdigits").effect().warns()),
    ],
    tolerates: &[
        Code::MissingEnd,
        Code::MissingLine,
        Code::JumpAcrossFunction,
        Code::UndefinedFunction,
        Code::ForWithoutNext,
        Code::MissingRoutine,
        Code::CallArguments,
    ],
    allows: &[Code::Recursion, Code::DefAfterUse],
    messages: &[],
};
