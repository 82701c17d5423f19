//! Run-time errors, before and after a dialect has put them in its own words.

use std::borrow::Cow;

/// The errors that shared code can raise. Each dialect has its own words for them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cause {
    /// With the subscript that lies furthest out, a negative one before any other.
    Subscript(i64),
    OnOutOfRange,
    ReturnWithoutGosub,
    NestedTooDeep,
    OutOfData,
    /// A string in DATA was read as a number.
    DataType,
    EndOfInput,
    StringTooLong,
    /// CHAIN names no program that was translated with this one.
    NoSuchProgram,
    /// The operands of a MAT statement do not fit each other.
    MatShape,
    /// The result of a MAT statement needs more storage than its target has.
    MatTooLarge,
    /// The new bounds that a MAT statement names are below 1 or need too much storage.
    MatBounds,
    Change,
    TimeUp,
}

impl Cause {
    /// Our own wording, for dialects that have none.
    pub(crate) fn plain(self) -> Fault {
        Fault::unnumbered(match self {
            Self::Subscript(_) => "subscript out of range",
            Self::OnOutOfRange => "ON index out of range",
            Self::ReturnWithoutGosub => "RETURN without GOSUB",
            Self::NestedTooDeep => "too many nested GOSUBs or calls",
            Self::OutOfData => "out of DATA",
            Self::DataType => "a string in DATA was read as a number",
            Self::EndOfInput => "end of input",
            Self::StringTooLong => "string too long",
            Self::NoSuchProgram => "no such program was translated with this one",
            Self::MatShape => "the arrays' shapes do not fit",
            Self::MatTooLarge => "the result does not fit the array",
            Self::MatBounds => "the new bounds do not fit the array",
            Self::Change => "CHANGE cannot convert this",
            Self::TimeUp => "time is up",
        })
    }
}

/// A run-time error or warning in a dialect's own words.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Fault {
    pub number: Option<u16>,
    pub text: Cow<'static, str>,
}

impl Fault {
    pub(crate) const fn numbered(number: u16, text: &'static str) -> Self {
        Self { number: Some(number), text: Cow::Borrowed(text) }
    }

    pub(crate) fn unnumbered(text: impl Into<Cow<'static, str>>) -> Self {
        Self { number: None, text: text.into() }
    }

    /// Adds what the original's text leaves out, such as the name of the file.
    pub(crate) fn with(self, detail: impl std::fmt::Display) -> Self {
        Self { text: format!("{} ({detail})", self.text).into(), ..self }
    }

    /// Adds an explanation, for a dialect whose message must keep its text and line together.
    pub(crate) fn because(self, reason: impl std::fmt::Display) -> Self {
        Self { text: format!("{}\n  {reason}", self.text).into(), ..self }
    }

    /// The original's text, and what [`Fault::because`] has added on a line of its own.
    pub(crate) fn parts(&self) -> (&str, &str) {
        self.text.split_at(self.text.find('\n').unwrap_or(self.text.len()))
    }
}

/// How a dialect words its errors.
#[derive(Clone, Copy)]
pub(crate) struct Wording {
    pub describe: fn(Cause) -> Fault,
    /// What stderr gets for an error that ends the program on a line.
    pub message: fn(&Fault, Option<u32>) -> String,
}

impl Wording {
    pub(crate) const PLAIN: Self = Self {
        describe: Cause::plain,
        message: |fault, line| match line {
            Some(line) => format!("error in line {line}: {}", fault.text),
            None => format!("error: {}", fault.text),
        },
    };
}
