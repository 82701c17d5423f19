//! The statements that only IRIS has.

use crate::syntax::ast::{Contents, DialectStatement, Expr, PrintItem, Role};

#[derive(Debug)]
pub enum Statement {
    LetUsing(LetUsing),
    /// OPEN or BUILD.
    Open(Vec<File>),
    Close(Vec<Expr>),
    Kill(Vec<Expr>),
    Search(Box<Search>),
    Signal {
        mode: Expr,
        operands: Signal,
    },
}

#[derive(Debug)]
pub struct LetUsing {
    pub target: Expr,
    pub items: Vec<PrintItem>,
    pub format: Expr,
}

#[derive(Debug)]
pub struct File {
    /// Without one, it takes the channel after that of the file before it.
    pub channel: Option<Expr>,
    pub opening: Opening,
    pub name: Expr,
}

#[derive(Debug)]
pub enum Opening {
    Open,
    /// `OPEN #c=n`.
    InMode(Expr),
    Build,
    /// `BUILD +`.
    BuildText,
}

#[derive(Debug)]
pub struct Search {
    pub channel: Expr,
    pub mode: Expr,
    pub directory: Expr,
    pub key: Expr,
    pub record: Expr,
    pub status: Expr,
}

/// What follows the mode of a SIGNAL.
#[derive(Debug)]
pub enum Signal {
    Time(Expr),
    /// A port and two values, or the variables for them. Only receiving has a `delay`.
    Message {
        port: Expr,
        values: Box<[Expr; 2]>,
        delay: Option<Expr>,
    },
}

impl DialectStatement for Statement {
    fn contents(&self) -> Contents<'_> {
        match self {
            Self::LetUsing(LetUsing { target, items, format }) => {
                Contents::reading(items.iter().flat_map(PrintItem::exprs).chain([target, format]))
                    .assigning([target])
            }
            Self::Open(files) => Contents::changing(files.iter().flat_map(File::exprs)),
            Self::Close(operands) | Self::Kill(operands) => Contents::changing(operands),
            Self::Search(search) => {
                let Search { channel, mode, directory, key, record, status } = &**search;
                Contents::changing([channel, mode, directory, key, record, status])
            }
            Self::Signal { mode, operands: Signal::Time(time) } => Contents::changing([mode, time]),
            Self::Signal { mode, operands: Signal::Message { port, values, delay } } => {
                Contents::changing([mode, port].into_iter().chain(values.iter()).chain(delay))
            }
        }
    }

    fn role(&self) -> Role {
        Role::Action
    }
}

impl File {
    fn exprs(&self) -> impl Iterator<Item = &Expr> {
        let mode = if let Opening::InMode(mode) = &self.opening { Some(mode) } else { None };
        self.channel.iter().chain(mode).chain([&self.name])
    }
}
