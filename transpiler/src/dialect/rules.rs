//! The ways in which dialects differ.

use crate::diagnostic::Code;
use crate::ir::{NumberType, Relation, RuntimeFn};
use std::ops::RangeInclusive;

#[derive(Debug)]
pub struct LineRules {
    pub numbers: RangeInclusive<u32>,
    pub most_digits: Option<usize>,
    pub order: LineOrder,
    pub wrapping: Wrapping,
    /// The standard's character set and line length, and no blank before the number.
    pub strict: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LineOrder {
    /// Anything else is an error.
    Ascending,
    /// Sorted by number. The last of a number wins, and a bare number deletes.
    AsTyped,
}

/// What may stand around the program in its file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Wrapping {
    None,
    CardDeck,
    BatchStream,
}

#[derive(Debug)]
pub struct Grammar {
    pub blanks: Blanks,
    /// Between the statements of a line.
    pub separator: Option<char>,
    /// Starts a comment after a statement.
    pub comment: Option<char>,
    pub separator_ends_remarks: bool,
    pub names: Names,
    pub quotes: Quotes,
    pub most_exponent_digits: Option<usize>,
    /// `[ ]` is the same as `( )`.
    pub brackets: bool,
    pub power: &'static [&'static str],
    pub power_groups_right: bool,
    pub sign: Sign,
    pub relations: &'static [(&'static str, Relation)],
    /// Relations are values, and there are AND, OR, MOD, `\` and their like.
    pub logic: bool,
    /// The operator that joins strings, if `+` is not the only one.
    pub join: Option<&'static str>,
    pub print_needs_separators: bool,
    /// What may follow the file number of a statement.
    pub after_channel: &'static [&'static str],
    pub data: DataForm,
    /// The productions that make up a statement, in the order in which they are tried.
    pub statements: &'static [Production],
    /// Words that are keywords although the dialect as we translate it lacks them.
    pub hardware: &'static [&'static str],
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Blanks {
    /// Around each keyword, and never inside a word or number.
    Required,
    /// Everywhere outside strings.
    Ignored,
    /// They divide words. A program that cannot be read so is read again with keywords found anywhere.
    DivideWords,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Names {
    /// A letter, with a digit only for a numeric variable. The flag allows strings.
    Letter { strings: bool },
    /// A letter, with a digit for any variable, and for an array if the flag says so.
    LetterAndDigit { arrays: bool },
    /// Up to 40 significant characters, and a type sign.
    Long,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Quotes {
    /// A string cannot hold a quotation mark.
    Plain,
    /// `""` stands for one.
    Doubled,
    /// `''` stands for one, and `\ooo\` for a byte.
    Octal,
    /// As `Plain`, but the line's end closes a string.
    MayStayOpen,
}

/// Where a unary `+` or `-` may stand, and how tightly it binds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sign {
    /// Only at the start of an expression.
    Leading,
    /// After an operator too; `-2^2` is -4.
    Anywhere,
    /// `-2^2` is 4.
    Tightest,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DataForm {
    /// Unquoted strings hold only letters, digits, blanks and `+-.`.
    Standard,
    /// Unquoted strings hold anything, and lose the blanks around them.
    Trimmed,
    /// As `Trimmed`, and an item may be empty.
    MayBeEmpty,
    /// Unquoted strings lose their blanks and capitals. Numbers and strings form two pools.
    Folded,
    Numbers,
    /// Numbers, after an optional `n%`.
    NumbersWithPrecision,
}

/// One form of statement. `syntax` has a parser for each.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Production {
    Rem,
    /// `$` and compiler options.
    OptionCard,
    /// `optional`: the word LET may be left out. `chained`: `A=B=0` assigns twice.
    Let {
        optional: bool,
        chained: bool,
    },
    /// With substrings, comma lists and USING.
    BufferLet,
    Print(PrintForm),
    /// WRITE with the items of PRINT.
    Write,
    /// `trailing_comma` keeps the rest of the line for the next INPUT.
    Input {
        trailing_comma: bool,
    },
    /// With prompts, `@` and LEN among the variables.
    ScreenInput,
    /// With one prompt, and LINE INPUT.
    PromptedInput,
    Linput {
        trailing_comma: bool,
    },
    Read,
    Data,
    /// These words rewind DATA. The flag allows a line number.
    Restore(&'static [&'static str], bool),
    Goto,
    Gosub,
    Return(ReturnForm),
    /// IF with these words before a line number, and with END and MORE if the flag says so.
    IfLine(&'static [&'static str], bool),
    /// IF without THEN, which guards the rest of the line, and IF ERR.
    IfGuard,
    IfThenElse,
    /// ON with these words before the line numbers.
    On(&'static [&'static str]),
    /// ON ERROR GOTO and RESUME.
    OnError,
    For {
        step_may_come_first: bool,
    },
    /// `lists`: any number of variables, none too.
    Next {
        lists: bool,
    },
    While,
    Dim,
    OptionBase,
    /// With at most this many parameters, with local variables, and over several lines.
    Def {
        most_parameters: usize,
        locals: bool,
        multi_line: bool,
    },
    DefType,
    Stop,
    End,
    /// SUB, SUBEND and CALL by name; `exits` adds SUBEXIT.
    Subs {
        exits: bool,
        computed_names: bool,
    },
    /// CALL by number or `$` name.
    NumberedCall,
    Change,
    Mat,
    Time,
    Library,
    /// CHAIN with files passed by WITH.
    ChainWith,
    /// FILES and DELIMIT.
    FileList,
    /// BUILD, OPEN, CLOSE and KILL with their lists.
    ChannelLists,
    /// OPEN in both forms, CLOSE, FIELD, LSET and RSET.
    DiskFiles,
    /// COMMON, CHAIN, RUN and CLEAR.
    Common,
    /// SWAP, ERASE and `MID$()=`.
    Variables,
    /// The dialect's table of commands.
    Commands,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PrintForm {
    Plain,
    /// SPC, and USING at the start with a comma after the format.
    UsingFirst,
    /// USING anywhere among the items.
    UsingClauses,
    /// `@`, mnemonics, and USING at the start with a semicolon after the format.
    Screen,
    /// `?`, SPC, and USING anywhere with a semicolon after the format.
    Shorthand,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ReturnForm {
    Plain,
    /// With a number of statements to skip.
    Skipping,
    ToLine,
}

/// A built-in function, or a statement that is one word and a fixed list of operands.
#[derive(Debug, Clone, Copy)]
pub struct Form {
    pub name: &'static str,
    /// One character for each operand:
    ///
    /// | | |
    /// | --- | --- |
    /// | `n`, `s` | a number, a string |
    /// | `i`, `r`, `f` | a number made whole: as a count, as a subscript, or by INT |
    /// | `#` | a file number after `#`; `%` is one whose `#` is optional |
    /// | `v` | a variable, to be assigned |
    /// | `c` | a character or its abbreviation, not quoted |
    /// | `*` | one or more numbers |
    /// | `?` | an optional whole number |
    ///
    /// A function has commas between them. In a statement, any other character stands for itself,
    /// and `:` for whatever may follow a file number.
    pub operands: &'static str,
    pub gives: Gives,
    /// What it becomes. Without one, the dialect's part of `lower` knows the name.
    pub runtime_fn: Option<RuntimeFn>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Gives {
    Nothing,
    Number,
    Whole,
    Text,
}

impl Form {
    pub const fn number(name: &'static str, operands: &'static str, runtime_fn: RuntimeFn) -> Self {
        Self { name, operands, gives: Gives::Number, runtime_fn: Some(runtime_fn) }
    }

    pub const fn whole(name: &'static str, operands: &'static str, runtime_fn: RuntimeFn) -> Self {
        Self { gives: Gives::Whole, ..Self::number(name, operands, runtime_fn) }
    }

    pub const fn text(name: &'static str, operands: &'static str, runtime_fn: RuntimeFn) -> Self {
        Self { gives: Gives::Text, ..Self::number(name, operands, runtime_fn) }
    }

    pub const fn command(name: &'static str, operands: &'static str, runtime_fn: RuntimeFn) -> Self {
        Self { gives: Gives::Nothing, ..Self::number(name, operands, runtime_fn) }
    }

    pub const fn special(name: &'static str, operands: &'static str, gives: Gives) -> Self {
        Self { name, operands, gives, runtime_fn: None }
    }
}

#[derive(Debug)]
pub struct Semantics {
    pub number: &'static NumberType,
    /// The path of the runtime's module, and the Cargo feature that it needs.
    pub runtime: &'static str,
    pub feature: &'static str,
    /// The number type and module under `--precision extended`.
    pub extended: Option<(&'static NumberType, &'static str)>,
    /// Makes subscripts, ON and TAB whole.
    pub subscript: RuntimeFn,
    /// Makes every other count whole.
    pub count: RuntimeFn,
    pub power: RuntimeFn,
    pub loops: Loops,
    pub assignment: Assignment,
    /// DIM and DEF act when they are executed, and ON out of range falls through.
    pub interpreted: bool,
    /// How many GOSUBs may be pending, where programs relied on that.
    pub deepest_gosub: Option<usize>,
    /// The user's interrupt is an error that the program can trap.
    pub traps_interrupts: bool,
    /// Strings compare as if the shorter were padded with blanks.
    pub padded_comparison: bool,
    pub plus_joins_strings: bool,
    /// Inside a multi-line function, its bare name reads the result so far.
    pub name_reads_result: bool,
    pub arrays: Arrays,
    pub subs: Option<SubRules>,
    /// What STOP calls, where it does more than END.
    pub stop: Option<RuntimeFn>,
    /// The run-time error that stands in for each fault that the dialect tolerates.
    pub failures: &'static [(Code, &'static str)],
    pub characters: Characters,
    /// The code of a character, or of its abbreviation, as ASC or EBC gives it.
    pub character_code: fn(&str) -> Option<u8>,
    /// The part of `lower` that knows the dialect's input, output and other statements of its own.
    pub statements: Statements,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Characters {
    Ascii,
    /// With the high bit set.
    HighAscii,
    Ebcdic,
}

#[derive(Debug, Clone, Copy)]
pub struct Arrays {
    pub least_bound: i64,
    pub most_elements: u64,
    /// The rank of an array that only MAT statements mention.
    pub default_rank: usize,
}

#[derive(Debug, Clone, Copy)]
pub struct SubRules {
    pub longest_name: usize,
    /// Other files are searched only after LIBRARY, and by their own name.
    pub need_library: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Loops {
    /// Paired in the text. The limit and step are evaluated before the start, and are 0 until then.
    Standard,
    /// Paired in the text. The start is evaluated first, and a constant limit or step always holds.
    Dartmouth,
    /// Paired in the text, and counted in a hidden variable that is copied before each pass.
    HiddenCounter,
    /// A FOR finds its NEXT by scanning, and a NEXT fails unless its loop is running.
    Scanned,
    /// NEXT looks for its variable on a stack of running loops.
    Stacked,
}

/// The order of things in `A(I)=B(J)=X`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Assignment {
    SubscriptsThenValue,
    ValueThenSubscripts,
    /// The value, and then each target in turn with its subscripts.
    LeftToRight,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Statements {
    Minimal,
    Multics,
    Os3,
    B1700,
    Iris,
    Microsoft,
}
