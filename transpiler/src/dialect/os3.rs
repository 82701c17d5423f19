//! Sperry Univac OS/3 BASIC (UP-9168 Rev. 1-B, 1982).

use super::multics::{file_state, length, part};
use super::*;
use crate::ir::Meaning;
use Production::*;

static NUMBER: NumberType = ranged(5.397_605e-79, 7.237_005_145_973_116e75, false);

/// The mnemonics that EBC takes, in the order of their codes.
const CONTROLS: &str = "NUL SOH STX ETX - HT - DEL - - - VT FF CR SO SI DLE DC1 DC2 DC3 - - BS - CAN EM - - FS GS RS US \
    DS SOS - - - LF ETB ESC - - - - - ENQ ACK BEL - - SYN - - - - EOT - - - - DC4 NAK - SUB SP";

fn ebcdic(word: &str) -> Option<u8> {
    let single = word.parse::<char>().ok().map(|c| c.to_ascii_uppercase());
    let character = single.or_else(|| letter_after("LC", word).map(|letter| letter.to_ascii_lowercase()));
    character.map_or_else(|| position_in(CONTROLS, word), basic_runtime::os3::ebcdic)
}

const ALL_RELATIONS: [(&str, Relation); RELATIONS.len() + 2] = {
    let mut all = [("#", Relation::NotEqual); RELATIONS.len() + 2];
    all.split_at_mut(RELATIONS.len()).0.copy_from_slice(RELATIONS);
    all[RELATIONS.len()].0 = "≠";
    all
};

pub static DIALECT: Dialect = Dialect {
    name: "os3",
    title: "OS/3 BASIC",
    extensions: &[],
    lines: LineRules {
        numbers: 1..=99_999,
        most_digits: None,
        order: LineOrder::AsTyped,
        wrapping: Wrapping::BatchStream,
        strict: false,
    },
    grammar: Grammar {
        blanks: Blanks::Ignored,
        separator: None,
        comment: Some('\''),
        separator_ends_remarks: false,
        names: Names::LetterAndDigit { arrays: false },
        quotes: Quotes::Doubled,
        most_exponent_digits: None,
        brackets: false,
        power: &["**", "^", "↑"],
        power_groups_right: false,
        sign: Sign::Leading,
        relations: &ALL_RELATIONS,
        logic: false,
        join: Some("&"),
        print_needs_separators: true,
        after_channel: &[":"],
        data: DataForm::Trimmed,
        statements: &[
            Rem,
            Print(PrintForm::UsingClauses),
            Write,
            Input { trailing_comma: false },
            Linput { trailing_comma: false },
            Read,
            Data,
            Restore(&["RESTORE", "RESET"], false),
            Goto,
            Gosub,
            Return(ReturnForm::Plain),
            IfLine(&["THEN", "GO TO", "GO SUB"], true),
            On(&["GO TO", "THEN", "GO SUB"]),
            For { step_may_come_first: true },
            Next { lists: false },
            Dim,
            OptionBase,
            Def { most_parameters: usize::MAX, locals: true, multi_line: true },
            Stop,
            End,
            Subs { exits: true, computed_names: false },
            Change,
            Mat,
            Time,
            Library,
            ChainWith,
            Commands,
            Let { optional: true, chained: true },
        ],
        hardware: &[],
    },
    semantics: Semantics {
        number: &NUMBER,
        runtime: "os3",
        feature: "os3",
        extended: None,
        subscript: common::ROUND,
        count: common::TRUNC,
        power: RuntimeFn::function("power").warns_or_fails().means(Meaning::Power),
        loops: Loops::Standard,
        assignment: Assignment::ValueThenSubscripts,
        interpreted: false,
        deepest_gosub: None,
        traps_interrupts: false,
        padded_comparison: true,
        plus_joins_strings: false,
        name_reads_result: false,
        arrays: Arrays { default_rank: 2, ..ARRAYS },
        subs: Some(SubRules { longest_name: 8, need_library: true }),
        stop: Some(RuntimeFn::action("stop")),
        failures: &[],
        characters: Characters::Ebcdic,
        character_code: ebcdic,
        statements: Statements::Os3,
    },
    functions: &[
        Form::number("COT", "n", RuntimeFn::function("cot").warns()),
        Form::number("EXP", "n", RuntimeFn::function("exp").warns_or_fails().means(Meaning::Exp)),
        Form::number("LOG", "n", RuntimeFn::function("log").fails().between(-200.0, 200.0)),
        Form::number("MOD", "nn", RuntimeFn::function("modulus").warns().means(Meaning::Modulo)),
        Form::number("SQR", "n", RuntimeFn::function("sqr").fails().means(Meaning::Root)),
        Form::number("TAN", "n", RuntimeFn::function("tan").between(-1e20, 1e20)),
        Form::number("RND", "", RuntimeFn::function("rnd").effect().means(FRACTION)),
        Form::number("RND", "n", RuntimeFn::action("rnd_with").means(FRACTION)),
        Form::number("DET", "", RuntimeFn::function("det").effect()),
        Form::number("TIM", "", RuntimeFn::function("tim").effect().between(0.0, 1e12)),
        Form::number("VAL", "s", RuntimeFn::function("val").fails()),
        Form::whole("NUM", "", length("num").effect()),
        Form::whole("LEN", "s", length("len")),
        Form::whole("POS", "ssr", length("pos")),
        Form::special("EBC", "c", Gives::Whole),
        Form::text("CHR$", "f", part("chr")),
        Form::text("SEG$", "srr", part("seg")),
        Form::text("STR$", "n", RuntimeFn::function("str").takes_whole()),
        Form::text("CLK$", "", RuntimeFn::action("clk").needs(&["clock"])),
        Form::text("DAT$", "", RuntimeFn::action("dat").needs(&["clock"])),
        Form::text("USR$", "", RuntimeFn::function("usr")),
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
        Form::command("PAUSE", "", RuntimeFn::action("pause").warns_or_fails()),
        Form::command("RANDOMIZE", "", RuntimeFn::action("randomize")),
        Form::command("RENAME", "#:s", RuntimeFn::action("rename")),
        Form::command("RESET", "#:i", RuntimeFn::action("reset_to")),
        Form::command("RESET", "#", RuntimeFn::action("reset")),
        Form::command("SCRATCH", "#", RuntimeFn::action("scratch")),
        Form::special("SYSTEM", "s", Gives::Nothing),
    ],
    tolerates: &[],
    allows: &[],
    messages: &[
        (Code::Matrix, "BA013 SAME MATRIX APPEARS ON BOTH SIDES OF EQUAL SIGN"),
        (Code::MissingRoutine, "BA023 REFERENCED SUBROUTINES NOT FOUND IN LIBRARIES"),
        (Code::MissingLine, "BA024 UNDEFINED LINE"),
        (Code::MissingEnd, "BA025 END STATEMENT IS MISSING OR MISPLACED"),
        (Code::Syntax, "BA026 UNCORRECTED ERROR IN SOURCE"),
        (Code::SecondDim, "BA028 SECOND DEFINITION OF AN ARRAY NOT ALLOWED"),
        (Code::ArrayRank, "BA029 NUMBER OF SUBSCRIPTS FOR ARRAY INCORRECT"),
        (Code::JumpAcrossFunction, "BA031 GOTO INTO OR OUT OF FUNCTION DEFINITION"),
        (Code::NestedDef, "BA032 FUNCTION DEFINITION WITHIN A FUNCTION"),
        (Code::SecondDef, "BA033 SECOND DEFINITION OF THE SAME FUNCTION"),
        (Code::DefAfterUse, "BA035 DEF MUST PRECEDE REFERENCE IF LOCALS ARE USED"),
        (Code::StrayFnEnd, "BA038 \"FNEND\" FOUND WITHOUT FUNCTION DEFINITION"),
        (Code::LoopNesting, "BA039 INCORRECT NESTING OF FOR-NEXT STATEMENT"),
        (Code::ForWithoutNext, "BA039 INCORRECT NESTING OF FOR-NEXT STATEMENT"),
        (Code::ResultOutsideFunction, "BA040 FUNCTION ASSIGNMENT MUST APPEAR WITHIN FUNCTION"),
        (Code::Arguments, "BA041 PARAMETER TYPE MIS-MATCH"),
        (Code::CallArguments, "BA046 NUMBER OF ARGUMENTS INCONSISTENT"),
        (Code::SubName, "BA047 SUB NAME IS GREATER THAN 8 CHARACTERS"),
        (Code::MisplacedSub, "BA049 A SUB STATEMENT OCCURRED BEFORE AN END"),
        (Code::AfterEnd, "BA050 STATEMENT FOLLOWING END/SUBEND NOT SUB/REM"),
        (Code::StraySubEnd, "BA054 \"SUBEND\" OR \"SUBEXIT\" NOT IN A SUB"),
        (Code::MissingFnEnd, "BA056 \"FNEND\" STATEMENT MISSING"),
        (Code::UndefinedFunction, "BA057 FUNCTION HAS NOT BEEN DEFINED"),
        (Code::Recursion, "BA119 RECURSIVE FUNCTION CALLS NOT ALLOWED"),
    ],
};

const FRACTION: Meaning = Meaning::Fraction(1.0 / (1_u64 << 32) as f64);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mnemonics_have_the_manuals_codes() {
        let codes = ["ETX", "US", "DS", "LF", "BEL", "EOT", "SUB", "SP", "LCS", "b", "-"].map(ebcdic);
        assert_eq!(codes, [3, 31, 32, 37, 47, 55, 63, 64, 162, 194, 96].map(Some));
    }
}
