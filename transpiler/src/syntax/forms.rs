//! Built-in functions, and the statements that are one word and a fixed list of operands.

use crate::ir::{RuntimeFn, Sort, common};
use std::any::Any;

/// One way to write a function or a command. A function has commas between its operands.
#[derive(Debug, Clone, Copy)]
pub struct Form {
    pub name: &'static str,
    pub parts: &'static [Part],
    pub gives: Gives,
    pub action: Action,
    /// Whether its result depends on the system's character codes.
    pub uses_codes: bool,
}

/// An operand, or something that stands between the operands of a command.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Number,
    /// One number or more.
    Numbers,
    Text,
    /// A number that is made whole: as a count is, as a subscript is, or by INT.
    Count,
    Subscript,
    Floored,
    /// `#` and a file number.
    Channel,
    /// A file number, with or without its `#`.
    FileNumber,
    /// A character or its abbreviation, not quoted.
    Character,

    Word(&'static str),
    Symbol(&'static str),
    /// Whatever the dialect lets follow a file number.
    AfterChannel,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Gives {
    Nothing,
    Number,
    Integer,
    Text,
}

#[derive(Debug, Clone, Copy)]
pub enum Action {
    Call(RuntimeFn),
    /// The dialect lowers it itself. This is a value of its own enum of such functions.
    Special(&'static (dyn Any + Send + Sync)),
}

pub(super) static COMMON_FUNCTIONS: [Form; 6] = [
    Form::call("ABS", &[Part::Number], common::ABS),
    Form::call("ATN", &[Part::Number], common::ATN),
    Form::call("COS", &[Part::Number], common::COS),
    Form::call("INT", &[Part::Number], common::INT),
    Form::call("SGN", &[Part::Number], common::SGN),
    Form::call("SIN", &[Part::Number], common::SIN),
];

impl Form {
    /// In a `static` table, operands that the function does not take are a compile error.
    pub const fn call(name: &'static str, parts: &'static [Part], runtime_fn: RuntimeFn) -> Self {
        assert!(takes(&runtime_fn, parts), "the runtime's function has other parameters");

        let gives = match runtime_fn.types.result {
            Sort::Unit => Gives::Nothing,
            Sort::Integer => Gives::Integer,
            Sort::Text => Gives::Text,
            Sort::Number(_) | Sort::Any => Gives::Number,
            _ => panic!("the runtime's function gives no BASIC value"),
        };
        Self { name, parts, gives, action: Action::Call(runtime_fn), uses_codes: false }
    }

    pub const fn special(
        name: &'static str,
        parts: &'static [Part],
        gives: Gives,
        which: &'static (dyn Any + Send + Sync),
    ) -> Self {
        Self { name, parts, gives, action: Action::Special(which), uses_codes: false }
    }

    pub const fn using_codes(self) -> Self {
        Self { uses_codes: true, ..self }
    }

    pub fn runtime_fn(&self) -> Option<RuntimeFn> {
        if let Action::Call(runtime_fn) = self.action { Some(runtime_fn) } else { None }
    }

    pub fn calls(&self, runtime_fn: RuntimeFn) -> bool {
        self.runtime_fn() == Some(runtime_fn)
    }

    /// Which of a dialect's special functions it is, if it is one.
    pub fn which<T: Any + Copy>(&self) -> Option<T> {
        if let Action::Special(which) = self.action { which.downcast_ref().copied() } else { None }
    }

    /// What each operand is, without end: [`Part::Numbers`] stands for all of its own.
    pub fn operands(&self) -> impl Iterator<Item = Part> + use<> {
        self.parts.iter().copied().filter(|part| part.is_operand()).cycle()
    }

    /// Whether the function can have so many arguments.
    pub fn takes_count(&self, count: usize) -> bool {
        self.parts.len() == count || (self.parts == [Part::Numbers] && count > 0)
    }
}

impl Part {
    const fn is_operand(self) -> bool {
        !matches!(self, Self::Word(_) | Self::Symbol(_) | Self::AfterChannel)
    }

    const fn fits(self, parameter: Sort) -> bool {
        match self {
            Self::Number => matches!(parameter, Sort::Number(_) | Sort::Any),
            Self::Numbers => matches!(parameter, Sort::Any),
            Self::Text => matches!(parameter, Sort::Text | Sort::Any),
            Self::Count | Self::Subscript | Self::Floored | Self::Channel | Self::FileNumber => {
                matches!(parameter, Sort::Integer)
            }
            Self::Character | Self::Word(_) | Self::Symbol(_) | Self::AfterChannel => false,
        }
    }
}

const fn takes(runtime_fn: &RuntimeFn, mut parts: &[Part]) -> bool {
    let mut parameters = runtime_fn.types.parameters;
    while let [part, later_parts @ ..] = parts {
        parts = later_parts;
        if part.is_operand() {
            let [parameter, later_parameters @ ..] = parameters else { return false };
            if !part.fits(parameter.sort) {
                return false;
            }
            parameters = later_parameters;
        }
    }
    parameters.is_empty()
}
