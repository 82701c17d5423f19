//! What a dialect tells the parser.

use super::ast::{BinaryOperator, Datum, Expr, Kind, Numeral, PrintItem};
use super::{Form, Parse, Parser, Rank};
use crate::ir::Relation;
use crate::source::LineRules;

/// A parser that a dialect supplies.
pub type ParseFn<T> = for<'a> fn(&Parser<'a>, &'a str) -> Parse<'a, T>;

pub struct Grammar {
    pub lines: LineRules,
    pub blanks: Blanks,
    /// Between the statements of a line.
    pub separator: Option<char>,
    /// Starts a comment after a statement.
    pub comment: Option<char>,
    pub separator_ends_comments: bool,
    /// A word that ends a statement as the separator does, because it starts the other branch of an IF.
    pub else_word: Option<&'static str>,

    pub names: Names,
    pub quotes: Quotes,
    pub numeral: ParseFn<Numeral>,
    /// `[ ]` is the same as `( )`.
    pub brackets: bool,

    pub power: &'static [&'static str],
    pub power_groups_right: bool,
    pub sign: Sign,
    /// Longer spellings come first.
    pub relations: &'static [(&'static str, Relation)],
    /// Whether a relation can be part of an expression, and not just the condition of an IF.
    pub relations_are_values: bool,
    /// Those beyond `+ - * /` and the power.
    pub operators: &'static [Infix],
    /// The word that inverts a condition or a number's bits.
    pub not_word: Option<&'static str>,
    /// Those beyond the six that every dialect has.
    pub functions: &'static [Form],

    pub print_needs_separators: bool,
    /// What may follow the file number of a statement.
    pub after_channel: &'static [&'static str],
    /// Whether a record, an item and a delay may follow a file number.
    pub has_file_positions: bool,
    /// In the order in which they are tried.
    pub statements: &'static [Production],
    /// The table behind [`Production::Commands`].
    pub commands: &'static [Form],
    pub refusals: Option<Refusals>,
}

impl Grammar {
    /// What most dialects have. Each states how it differs.
    pub const USUAL: Self = Self {
        lines: LineRules::USUAL,
        blanks: Blanks::Ignored,
        separator: None,
        comment: None,
        separator_ends_comments: false,
        else_word: None,
        names: Names::LetterAndDigit { arrays: false, text_functions: true },
        quotes: Quotes::Plain,
        numeral: |parser, input| parser.plain_numeral(input),
        brackets: false,
        power: &["^"],
        power_groups_right: false,
        sign: Sign::Anywhere,
        relations: STANDARD_RELATIONS,
        relations_are_values: false,
        operators: &[],
        not_word: None,
        functions: &[],
        print_needs_separators: true,
        after_channel: &[],
        has_file_positions: false,
        statements: &[],
        commands: &[],
        refusals: None,
    };

    pub fn function_forms(&self) -> impl Iterator<Item = &'static Form> + use<> {
        super::forms::COMMON_FUNCTIONS.iter().chain(self.functions)
    }

    pub fn function(&self, name: &str) -> impl Iterator<Item = &'static Form> {
        self.function_forms().filter(move |form| form.name == name)
    }

    /// What its DEF allows, if it has one.
    pub fn def(&self) -> DefSyntax {
        let of_def =
            |production: &Production| if let Production::Def(def) = production { Some(*def) } else { None };
        self.statements.iter().find_map(of_def).unwrap_or_default()
    }
}

const STANDARD_RELATIONS: &[(&str, Relation)] = RELATIONS_EITHER_WAY.split_at(3).1;

/// The standard's relations, and those of two characters the other way round.
pub const RELATIONS_EITHER_WAY: &[(&str, Relation)] = &[
    ("=<", Relation::LessOrEqual),
    ("=>", Relation::GreaterOrEqual),
    ("><", Relation::NotEqual),
    ("<=", Relation::LessOrEqual),
    (">=", Relation::GreaterOrEqual),
    ("<>", Relation::NotEqual),
    ("=", Relation::Equal),
    ("<", Relation::Less),
    (">", Relation::Greater),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Blanks {
    /// Around each keyword, and never inside a word or number.
    Required,
    /// Everywhere outside strings.
    Ignored,
    /// They divide words. A program that cannot be read so is read again with keywords found anywhere.
    DivideWords,
}

#[derive(Clone, Copy)]
pub enum Names {
    /// A letter, with a digit only for a numeric variable. No array holds strings.
    Letter {
        strings: bool,
    },
    /// A letter, with a digit for any variable, and with `arrays` for an array too.
    LetterAndDigit {
        arrays: bool,
        text_functions: bool,
    },
    Long(&'static LongNames),
}

pub struct LongNames {
    pub significant_characters: usize,
    /// The characters that may follow a name to say its type.
    pub type_signs: &'static str,
    /// What a name may not be, beside the names of functions and commands.
    pub keywords: &'static [&'static [&'static str]],
}

#[derive(Clone, Copy)]
pub enum Quotes {
    /// A string cannot hold a quotation mark.
    Plain,
    /// `""` stands for one.
    Doubled,
    /// As `Plain`, and this resolves the escapes between the marks.
    Escaped(fn(&str) -> String),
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

/// A binary operator: its word or symbol, what it does, and how tightly it binds.
#[derive(Clone, Copy)]
pub struct Infix(pub &'static str, pub BinaryOperator, pub Rank);

/// How a dialect names what its original had and bas2rs does not translate.
pub struct Refusals {
    /// Runs before each operand.
    pub operand: ParseFn<()>,
    /// Runs on a statement that could not be read.
    pub unreadable: ParseFn<()>,
    /// Reads such a statement with this broken operand for its condition, if it has one.
    pub around: for<'a> fn(&Parser<'a>, &'a str, Expr) -> Parse<'a, Kind>,
    /// Reads what the interpreter had carried out of such a statement when it met the fault.
    pub begun: ParseFn<Kind>,
}

/// One form of statement.
#[derive(Clone, Copy)]
pub enum Production {
    Rem,
    /// `optional`: the word LET may be left out. `chained`: `A=B=0` assigns twice.
    Let {
        optional: bool,
        chained: bool,
    },
    Print(&'static PrintSyntax),
    /// WRITE with the items of PRINT.
    Write {
        needs_channel: bool,
    },
    /// `trailing_comma` keeps the rest of the line for the next INPUT.
    Input {
        trailing_comma: bool,
    },
    Linput {
        trailing_comma: bool,
    },
    /// A `trailing_semicolon` may end the list of a READ from a file.
    Read {
        from_files: bool,
        trailing_semicolon: bool,
    },
    Data(&'static DataSyntax),
    /// These words rewind DATA, with `to_line` to a line number too.
    Restore {
        words: &'static [&'static str],
        to_line: bool,
    },
    Goto,
    Gosub,
    Return,
    /// IF with these words before a line number. `file_tests` are IF END and IF MORE.
    IfLine {
        words: &'static [&'static str],
        file_tests: bool,
    },
    /// ON with these words before the line numbers.
    On(&'static [&'static str]),
    For {
        step_may_come_first: bool,
    },
    /// `lists`: any number of variables, none too.
    Next {
        lists: bool,
    },
    /// `simple_variables` may stand among the arrays.
    Dim {
        simple_variables: bool,
    },
    OptionBase,
    Def(DefSyntax),
    Stop,
    End,
    /// MAT assignments, and MAT before any of these statements.
    Mat(&'static [Production]),
    /// The dialect's table of commands.
    Commands,
    /// What only this dialect or its family has.
    Custom(ParseFn<Kind>),
}

#[derive(Clone, Copy, Default)]
pub struct DefSyntax {
    pub most_parameters: usize,
    /// Local variables may follow the parameters, and `()` stands for no parameters.
    pub locals: bool,
    pub multi_line: bool,
    /// Inside its function, the function's name may be the variable of a FOR.
    pub name_may_count: bool,
}

pub struct PrintSyntax {
    pub using: UsingPlace,
    pub has_spc: bool,
    /// Reads an item that only this dialect has, if one comes next.
    pub more_items: for<'a> fn(&Parser<'a>, &'a str) -> Option<(&'a str, PrintItem)>,
}

impl PrintSyntax {
    /// Values, separators and TAB.
    pub const PLAIN: Self = Self { using: UsingPlace::Nowhere, has_spc: false, more_items: |_, _| None };
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum UsingPlace {
    Nowhere,
    First,
    Anywhere,
}

pub struct DataSyntax {
    pub numbers_only: bool,
    pub items_may_be_empty: bool,
    pub may_end_in_comma: bool,
    /// Whether a malformed item is an error only when it is read.
    pub is_checked_when_read: bool,
    pub comment_ends_item: bool,
    /// The string that an item without quotation marks stands for.
    pub unquoted: fn(&str) -> String,
    /// What else is wrong with an item, if anything.
    pub fault: fn(&Datum) -> Option<&'static str>,
}

impl DataSyntax {
    /// Strings need no quotation marks, and lose the blanks around them.
    pub const USUAL: Self = Self {
        numbers_only: false,
        items_may_be_empty: false,
        may_end_in_comma: false,
        is_checked_when_read: false,
        comment_ends_item: true,
        unquoted: |written| written.trim_end_matches([' ', '\t']).to_owned(),
        fault: |_| None,
    };

    pub const NUMBERS: Self = Self { numbers_only: true, ..Self::USUAL };
}
