//! The statements that only Microsoft BASIC has.

use super::events::{Event, Trapped};
use crate::syntax::ast::{Contents, DialectStatement, Expr, Kind, Role, Target};
use std::ops::RangeInclusive;

#[derive(Debug)]
pub enum Statement {
    /// DEFINT and its like: a type sign, and the initials that get it.
    DefType {
        sign: char,
        initials: Vec<RangeInclusive<char>>,
    },
    Swap(Expr, Expr),
    Erase(Vec<Expr>),
    /// `MID$()=`.
    SetMid {
        target: Expr,
        start: Expr,
        length: Option<Expr>,
        value: Expr,
    },
    /// LSET or RSET.
    Justify {
        to_right: bool,
        target: Expr,
        value: Expr,
    },

    Common(Vec<Expr>),
    Clear,
    /// RUN without a program.
    Restart(Option<Target>),
    /// RUN with a program, or LOAD with R.
    Run {
        program: Expr,
        keeps_files: bool,
    },
    System,
    Error(Expr),
    Randomize(Expr),

    Open(Open),
    /// With no numbers, all files.
    Close(Vec<Expr>),
    Field {
        number: Expr,
        fields: Vec<Field>,
    },

    Files(Option<Expr>),
    Shell(Option<Expr>),
    /// SAVE, LIST or their like.
    Command(&'static str),

    /// ON KEY or ON TIMER.
    OnEvent {
        event: Event,
        handler: Option<Target>,
    },
    TrapEvent {
        event: Event,
        trapped: Trapped,
    },

    /// The mode, and the pages that are drawn on and shown.
    Screen([Option<Expr>; 3]),
    /// A terminal cannot be told the cursor's shape, which is in `ignored`.
    Locate {
        row: Option<Expr>,
        column: Option<Expr>,
        cursor: Option<Expr>,
        ignored: Vec<Expr>,
    },
    Color {
        foreground: Option<Expr>,
        background: Option<Expr>,
        border: Option<Expr>,
    },
    Width {
        columns: Expr,
        rows: Option<Expr>,
    },
    PrinterWidth(Expr),
    DeviceWidth {
        device: Expr,
        columns: Expr,
    },
}

#[derive(Debug)]
pub struct Open {
    /// A string whose initial counts.
    pub mode: Expr,
    pub number: Expr,
    pub name: Expr,
    pub length: Option<Expr>,
}

#[derive(Debug)]
pub struct Field {
    pub width: Expr,
    pub variable: Expr,
}

impl Statement {
    pub fn of(kind: &Kind) -> Option<&Self> {
        kind.downcast()
    }
}

impl DialectStatement for Statement {
    fn contents(&self) -> Contents<'_> {
        match self {
            Self::DefType { .. } | Self::Clear | Self::System | Self::Command(_) => Contents::default(),
            Self::Files(operand) | Self::Shell(operand) => Contents::reading(operand),
            Self::OnEvent { event, handler } => {
                Contents { targets: handler.as_slice(), ..Contents::reading(event.operand()) }
            }
            Self::TrapEvent { event, .. } => Contents::reading(event.operand()),
            Self::Screen(operands) => Contents::reading(operands.iter().flatten()),
            Self::DeviceWidth { device, columns } => Contents::reading([device, columns]),
            Self::Restart(line) => Contents::naming(line.as_slice()),
            Self::Run { program, .. } => Contents::reading([program]),
            Self::Error(only) | Self::Randomize(only) | Self::PrinterWidth(only) => {
                Contents::changing([only])
            }
            Self::Erase(all) | Self::Common(all) | Self::Close(all) => Contents::changing(all),
            Self::Swap(first, second) | Self::Justify { target: first, value: second, .. } => {
                Contents::changing([first, second])
            }
            Self::SetMid { target, start, length, value } => {
                Contents::changing([target, start].into_iter().chain(length).chain([value]))
            }
            Self::Open(Open { mode, number, name, length }) => {
                Contents::changing([mode, number, name].into_iter().chain(length))
            }
            Self::Field { number, fields } => {
                let fields = fields.iter().flat_map(|field| [&field.width, &field.variable]);
                Contents::changing([number].into_iter().chain(fields))
            }
            Self::Locate { row, column, cursor, ignored } => {
                Contents::changing([row, column, cursor].into_iter().flatten().chain(ignored))
            }
            Self::Color { foreground, background, border } => {
                Contents::changing([foreground, background, border].into_iter().flatten())
            }
            Self::Width { columns, rows } => Contents::changing([columns].into_iter().chain(rows)),
        }
    }

    fn role(&self) -> Role {
        match self {
            Self::DefType { .. } => Role::Setting,
            Self::Clear => Role::Clear,
            Self::Restart(_) | Self::Run { keeps_files: false, .. } => Role::Exit,
            Self::Run { keeps_files: true, .. }
            | Self::Swap(..)
            | Self::Erase(_)
            | Self::SetMid { .. }
            | Self::Justify { .. }
            | Self::Common(_)
            | Self::System
            | Self::Error(_)
            | Self::Randomize(_)
            | Self::Open(_)
            | Self::Close(_)
            | Self::Field { .. }
            | Self::Files(_)
            | Self::Shell(_)
            | Self::Command(_)
            | Self::OnEvent { .. }
            | Self::TrapEvent { .. }
            | Self::Screen(_)
            | Self::DeviceWidth { .. }
            | Self::Locate { .. }
            | Self::Color { .. }
            | Self::Width { .. }
            | Self::PrinterWidth(_) => Role::Action,
        }
    }
}
