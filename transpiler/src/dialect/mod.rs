//! A dialect is a value: its statements, functions and rules, in a file of its own.

mod b1700;
mod ecma55;
mod iris;
mod microsoft;
mod multics;
mod os3;
mod rules;

pub use iris::{DIGITS_6, DIGITS_10, INTEGER};
pub use microsoft::precisions;
pub use rules::*;

use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::ir::{NumberForm, NumberType, Relation, RuntimeFn, common};

#[derive(Debug)]
pub struct Dialect {
    /// As `--dialect` takes it.
    pub name: &'static str,
    pub title: &'static str,
    /// File name endings that only this dialect uses.
    pub extensions: &'static [&'static str],
    pub lines: LineRules,
    pub grammar: Grammar,
    pub semantics: Semantics,
    pub functions: &'static [Form],
    pub commands: &'static [Form],
    /// Faults that the original system let a program run with, and what is no fault here at all.
    pub tolerates: &'static [Code],
    pub allows: &'static [Code],
    /// The original's messages for what we reject.
    pub messages: &'static [(Code, &'static str)],
}

/// In the order in which detection prefers them.
pub static ALL: [&Dialect; 6] = [
    &ecma55::DIALECT,
    &microsoft::DIALECT,
    &multics::DIALECT,
    &os3::DIALECT,
    &iris::DIALECT,
    &b1700::DIALECT,
];

impl PartialEq for Dialect {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Dialect {
    /// The diagnostic as this dialect sees the matter, if it sees a fault at all.
    pub fn judge(&self, mut diagnostic: Diagnostic) -> Option<Diagnostic> {
        if self.tolerates.contains(&diagnostic.code) {
            diagnostic.severity = Severity::Warning;
        }
        let usual =
            self.messages.iter().find(|(code, _)| *code == diagnostic.code).map(|(_, message)| *message);
        diagnostic.original = diagnostic.original.filter(|_| !self.messages.is_empty()).or(usual);
        let is_fault = self.lines.strict || !STANDARD_ONLY.contains(&diagnostic.code);
        (is_fault && !self.allows.contains(&diagnostic.code)).then_some(diagnostic)
    }

    pub fn function(&self, name: &str) -> impl Iterator<Item = &'static Form> {
        COMMON_FUNCTIONS.iter().chain(self.functions).filter(move |form| form.name == name)
    }

    pub fn function_forms(&self) -> impl Iterator<Item = &'static Form> + use<> {
        COMMON_FUNCTIONS.iter().chain(self.functions)
    }

    pub fn has(&self, wanted: impl Fn(&Production) -> bool) -> bool {
        self.grammar.statements.iter().any(wanted)
    }
}

static COMMON_FUNCTIONS: [Form; 6] = [
    Form::number("ABS", "n", common::ABS),
    Form::number("ATN", "n", common::ATN),
    Form::number("COS", "n", common::COS),
    Form::number("INT", "n", common::INT),
    Form::whole("SGN", "n", common::SGN),
    Form::number("SIN", "n", common::SIN),
];

/// Longer spellings come first.
const STANDARD_RELATIONS: &[(&str, Relation)] = RELATIONS.split_at(3).1;
const RELATIONS: &[(&str, Relation)] = &[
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

/// What only the standard forbids.
const STANDARD_ONLY: [Code; 4] =
    [Code::JumpIntoLoop, Code::DeclarationOrder, Code::NameClash, Code::StringOrder];

/// The number of elements is our own limit.
const ARRAYS: Arrays = Arrays { least_bound: 0, most_elements: 50_000_000, default_rank: 1 };

const fn fallible(name: &'static str) -> RuntimeFn {
    RuntimeFn::function(name).fails()
}

/// `f64`, with a narrower range in which an exception is noticed.
const fn ranged(smallest: f64, largest: f64, exception_fails: bool) -> NumberType {
    NumberType {
        rust: "f64",
        form: NumberForm::F64,
        mantissa: crate::ir::Mantissa::F64,
        rounding: crate::ir::Rounding::Nearest,
        exact: (1_u64 << 53) as f64,
        largest,
        smallest,
        checked: "checked",
        exception_fails,
    }
}

/// The place of an abbreviation in a table of them, which has `-` for a code without one.
fn position_in(table: &str, word: &str) -> Option<u8> {
    let position =
        table.split(' ').position(|names| names.split('/').any(|name| name.eq_ignore_ascii_case(word)));
    position.and_then(|position| position.try_into().ok())
}

/// The letter of an abbreviation such as `LCA`.
fn letter_after(prefix: &str, word: &str) -> Option<char> {
    let letter = word.to_ascii_uppercase().strip_prefix(prefix)?.parse::<char>().ok();
    letter.filter(char::is_ascii_alphabetic)
}
