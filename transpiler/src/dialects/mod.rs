//! A folder for each dialect, with all that only it has: its rules, its functions, the syntax and
//! lowering of its own statements, and how its files are read. No other module names a dialect.

mod b1700;
#[cfg(test)]
mod batch_tests;
mod dartmouth;
mod ecma55;
mod iris;
mod microsoft;
mod multics;
mod os3;
#[cfg(test)]
pub mod testing;

use crate::batch::{self, Library, Plan};
use crate::lower::Semantics;
use crate::source::{self, Text, Unpacked};
use crate::syntax::Grammar;
use crate::syntax::ast::{Expr, Kind, Line};

/// In the order in which detection prefers them.
pub static ALL: &[&Dialect] = &[
    &ecma55::DIALECT,
    &microsoft::DIALECT,
    &multics::DIALECT,
    &os3::DIALECT,
    &iris::DIALECT,
    &b1700::DIALECT,
];

pub fn all() -> impl Iterator<Item = &'static Dialect> + Clone {
    ALL.iter().copied()
}

pub fn named(name: &str) -> Option<&'static Dialect> {
    all().find(|dialect| dialect.name.eq_ignore_ascii_case(name))
}

/// The dialect whose binary form the file has, if any, and its lines.
pub fn unpack(file: &[u8]) -> Option<(&'static Dialect, Unpacked)> {
    all().filter(|_| source::may_be_packed(file)).find_map(|dialect| Some((dialect, (dialect.unpack)(file)?)))
}

/// The number if it has one, the original's text, and our advice.
pub type RunTimeError = (Option<u16>, &'static str, &'static str);

pub struct Dialect {
    /// As `--dialect` takes it.
    pub name: &'static str,
    pub title: &'static str,
    pub grammar: &'static Grammar,
    pub semantics: &'static Semantics,

    /// File name endings that only this dialect uses.
    pub extensions: &'static [&'static str],
    /// The lines of a file in the dialect's own binary form. `None` for any other file.
    unpack: fn(&[u8]) -> Option<Unpacked>,
    reader: batch::Reader,
    /// Adds to a parsed program the statements that its text only implies.
    pub complete: fn(&mut [Line]),

    /// For `explain`: the errors, and the letters that the original put before their numbers.
    pub errors: &'static [RunTimeError],
    pub error_prefix: &'static str,

    /// For detection: the codes of its characters, and whether a statement is surely its own,
    /// although another dialect can make something of it.
    pub characters: Characters,
    pub is_unmistakable: fn(&Kind) -> bool,

    /// For `renumber`: whether an expression gives the line of the last error.
    pub is_error_line: fn(&Expr) -> bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Characters {
    Ascii,
    Ebcdic,
}

impl Dialect {
    /// A dialect whose file is one program in ASCII.
    const fn new(name: &'static str, semantics: &'static Semantics, errors: &'static [RunTimeError]) -> Self {
        Self {
            name,
            title: semantics.title,
            grammar: semantics.grammar,
            semantics,
            extensions: &[],
            unpack: |_| None,
            reader: batch::one_program,
            complete: |_| {},
            errors,
            error_prefix: "",
            characters: Characters::Ascii,
            is_unmistakable: |_| false,
            is_error_line: |_| false,
        }
    }

    /// The programs of a file, and what is done with them.
    pub fn plan<'a>(&self, text: &'a Text, library: Library<'a>) -> Plan {
        (self.reader)(text, self.grammar, library)
    }
}

impl PartialEq for Dialect {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl std::fmt::Debug for Dialect {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name)
    }
}
