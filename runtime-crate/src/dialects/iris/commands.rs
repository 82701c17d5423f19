//! The lines that CHAIN and $TRXCO give to the system prompt.

use crate::session::run::{Scoped, state};
use std::cell::RefCell;

/// `\230\`, which sends a CHAIN through the system prompt.
pub(super) const TO_SYSTEM: char = '\x18';

#[derive(Default)]
pub(super) struct Commands {
    pub programs: RefCell<Vec<String>>,
    /// What followed the program's name in the command that started it.
    pub parameters: RefCell<String>,
}

pub(super) fn parameters() -> String {
    state::<Commands>().parameters.with_borrow(Clone::clone)
}

/// Whether CHAIN can name this program.
pub(super) fn is_program(name: &str) -> bool {
    state::<Commands>()
        .programs
        .with_borrow(|programs| programs.iter().any(|known| known.eq_ignore_ascii_case(name)))
}

/// What a line typed at the system prompt asks for.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Command<'a> {
    Nothing,
    LogOff,
    Program { name: &'a str, parameters: &'a str },
    Host(&'a str),
}

impl<'a> Command<'a> {
    pub(super) fn read(line: &'a str) -> Self {
        let line = without_unit(line.trim_start_matches([TO_SYSTEM, ' ']));
        let (word, rest) = line.split_once(' ').unwrap_or((line, ""));
        let after_run = word.eq_ignore_ascii_case("RUN").then(|| without_unit(rest.trim_start()));
        match Self::program(line).or_else(|| Self::program(after_run?)) {
            Some(program) => program,
            None if word.is_empty() => Self::Nothing,
            None if word.eq_ignore_ascii_case("BYE") => Self::LogOff,
            None => Self::Host(line),
        }
    }

    fn program(line: &'a str) -> Option<Self> {
        let (name, rest) = line.split_once(' ').unwrap_or((line, ""));
        is_program(name).then(|| Self::Program { name, parameters: rest.trim_start() })
    }
}

fn without_unit(line: &str) -> &str {
    let is_unit = |unit: &str| !unit.is_empty() && unit.bytes().all(|byte| byte.is_ascii_digit());
    line.split_once('/').filter(|(unit, _)| is_unit(unit)).map_or(line, |(_, rest)| rest)
}
