//! The syntax tree of every dialect.

pub use super::visit::Contents;

use super::{Form, Gives};
use crate::diagnostic::{Diagnostic, Span};
use crate::ir::Relation;
use arcstr::ArcStr;
use std::any::Any;
use std::ops::RangeInclusive;
use std::sync::Arc;
use thin_vec::ThinVec;

#[derive(Debug, Clone)]
pub struct Line {
    pub number: u32,
    pub number_span: Span,
    /// The whole line.
    pub span: Span,
    pub statements: Vec<Statement>,
    /// What follows a comment sign, as against REM.
    pub comments: Vec<String>,
}

#[derive(Debug, Clone)]
pub struct Statement {
    pub kind: Kind,
    pub span: Span,
}

/// A line number that a statement names.
#[derive(Debug, Clone)]
pub struct Target {
    pub line: u32,
    pub span: Span,
}

impl Target {
    /// An empty place in a list of lines.
    pub fn left_out(offset: usize) -> Self {
        Self { line: u32::MAX, span: offset..offset }
    }

    pub fn is_left_out(&self) -> bool {
        self.line == u32::MAX && self.span.is_empty()
    }
}

/// The statements that several dialects have, and those that steer control, which the shared
/// analyses must understand. Any other is a [`Kind::Dialect`].
///
/// A large program has a million, so boxes keep every variant as small as `Let`.
#[derive(Debug, Clone)]
pub enum Kind {
    /// A statement that has an error.
    Broken(Box<Diagnostic>),
    Remark(String),
    Let {
        targets: ThinVec<Expr>,
        value: Expr,
    },
    Print {
        channel: Channel,
        items: Vec<PrintItem>,
    },
    Write {
        channel: Channel,
        items: Vec<PrintItem>,
    },
    Input(Input),
    Read {
        channel: Channel,
        targets: Vec<Expr>,
        ends_in_semicolon: bool,
    },
    Data {
        /// See [`DimItem::Precision`].
        precision: Option<u8>,
        items: Vec<Datum>,
    },
    Restore(Option<Target>),
    Goto(Target),
    Gosub(Target),
    Return,
    /// With a number of statements to skip.
    ReturnSkipping(Expr),
    ReturnTo(Target),
    If {
        condition: Box<Expr>,
        then: Box<[Statement]>,
        otherwise: Box<[Statement]>,
    },
    On {
        selector: Box<Expr>,
        gosub: bool,
        targets: Vec<Target>,
    },
    /// Arms a statement that runs after each error, or with no `action` disarms it.
    IfError {
        mode: Box<Expr>,
        action: Option<Box<Statement>>,
    },
    /// Names the lines that handle errors, or with no target turns that off.
    OnError(Option<Target>),
    Resume(Resume),
    For {
        variable: Box<Name>,
        start: Box<Expr>,
        limit: Box<Expr>,
        step: Option<Box<Expr>>,
    },
    /// `NEXT J,I` is two of these.
    Next(Option<Name>),
    While(Expr),
    Wend,
    Dim(Vec<DimItem>),
    OptionBase(i64),
    /// No `body` if it runs over several lines.
    Def {
        name: Box<Name>,
        parameters: Box<[Name]>,
        locals: Box<[Name]>,
        body: Option<Box<Expr>>,
    },
    FnEnd,
    Stop,
    End,
    Sub {
        name: String,
        parameters: Vec<Expr>,
    },
    SubEnd,
    SubExit,
    Call {
        routine: Box<Expr>,
        args: Vec<Expr>,
    },
    Change {
        from: Box<Expr>,
        to: Box<Expr>,
        bits: Option<Box<Expr>>,
    },
    MatLet {
        target: Box<Expr>,
        value: Box<MatValue>,
    },
    /// An input or output statement after MAT. Its variables are arrays, and subscripts new bounds.
    Mat(Box<Kind>),
    Time(Expr),
    Library,
    Chain {
        program: Box<Expr>,
        line: Option<Box<Expr>>,
        passing: Passing,
    },
    /// An entry of the dialect's table, and its operands.
    Command(&'static Form, Vec<Expr>),
    Dialect(Arc<dyn DialectStatement>),
}

/// A statement that only one dialect has, which parses and lowers it. This is what the stages need to know.
pub trait DialectStatement: Any + std::fmt::Debug + Send + Sync {
    fn contents(&self) -> Contents<'_>;

    fn role(&self) -> Role;
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// It may fail, and goes on to the next statement.
    Action,
    /// It is executed, but cannot fail.
    Setting,
    /// It holds wherever it stands, and is never executed.
    Directive,
    /// An action that also forgets every variable, function and running loop.
    Clear,
    /// Control never reaches the next statement.
    Exit,
}

impl<T: DialectStatement> From<T> for Kind {
    fn from(statement: T) -> Self {
        Self::Dialect(Arc::new(statement))
    }
}

impl Kind {
    /// The statement, if it is one of a dialect's type `T`.
    pub fn downcast<T: DialectStatement>(&self) -> Option<&T> {
        let Self::Dialect(statement) = self else { return None };
        (&**statement as &dyn Any).downcast_ref()
    }
}

/// What a CHAIN hands to the next program.
#[derive(Debug, Clone)]
pub enum Passing {
    /// Whatever the dialect always does.
    Usual,
    AllVariables,
    /// The other file is merged into this program, which first loses the `deleted` lines.
    Merging {
        all_variables: bool,
        deleted: Option<RangeInclusive<u32>>,
    },
    Files(Vec<Expr>),
}

impl Passing {
    pub fn has_all_variables(&self) -> bool {
        matches!(self, Self::AllVariables | Self::Merging { all_variables: true, .. })
    }
}

/// Where a statement's input or output goes.
#[derive(Debug, Clone, Default)]
pub enum Channel {
    /// The terminal, or for READ the DATA.
    #[default]
    Standard,
    LinePrinter,
    File(Box<Address>),
}

#[derive(Debug, Clone)]
pub struct Address {
    /// With its `#`.
    pub number: Expr,
    pub position: Option<Position>,
}

#[derive(Debug, Clone)]
pub struct Position {
    pub record: Option<Expr>,
    pub item: Option<Expr>,
    /// How long to wait for a locked record.
    pub delay: Option<Expr>,
}

impl Channel {
    pub fn is_standard(&self) -> bool {
        matches!(self, Self::Standard)
    }

    pub fn file(&self) -> Option<&Address> {
        if let Self::File(address) = self { Some(address) } else { None }
    }

    pub fn number(&self) -> Option<&Expr> {
        self.file().map(|address| &address.number)
    }
}

#[derive(Debug, Clone)]
pub enum PrintItem {
    Value(Expr),
    Comma,
    Semicolon,
    Tab(Expr),
    Spc(Expr),
    Using(Expr),
    /// Column and row.
    Cursor(Box<Expr>, Box<Expr>),
    /// Commands for the terminal, by their names.
    Controls(String, Span),
}

impl PrintItem {
    pub fn is_separator(&self) -> bool {
        matches!(self, Self::Comma | Self::Semicolon)
    }
}

#[derive(Debug, Clone, Default)]
pub struct Input {
    pub channel: Channel,
    pub items: Vec<InputItem>,
    /// LINPUT or LINE INPUT.
    pub whole_lines: bool,
    /// What comes next carries on in the same line.
    pub keeps_line: bool,
}

#[derive(Debug, Clone)]
pub enum InputItem {
    Target(Expr),
    /// All that is shown, the question mark included.
    Prompt(String),
    Cursor(Box<Expr>, Box<Expr>),
    Limit(Expr),
}

#[derive(Debug, Clone)]
pub struct Datum {
    pub text: String,
    /// It is a signed constant, and `text` has it in Rust's syntax too.
    pub number: Option<Box<(bool, Numeral)>>,
    pub quoted: bool,
    /// Text follows its closing quotation mark, so that no READ accepts it.
    pub is_malformed: bool,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub enum Resume {
    Again,
    Next,
    Line(Target),
}

#[derive(Debug, Clone)]
pub enum DimItem {
    /// Chooses among the dialect's precisions, by number, for the names that follow.
    Precision(u8),
    /// With no bounds for a simple variable.
    Variable(Name, Vec<Expr>),
}

#[derive(Debug, Clone)]
pub enum MatValue {
    Copy(Name),
    Sum(Name, Name),
    Difference(Name, Name),
    Product(Name, Name),
    Scaled(Expr, Name),
    Transpose(Name),
    Inverse(Name),
    /// With any new bounds.
    Fill(Fill, Vec<Expr>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fill {
    Zeros,
    Ones,
    Identity,
    EmptyStrings,
}

impl Fill {
    pub const ALL: [Self; 4] = [Self::Zeros, Self::Ones, Self::Identity, Self::EmptyStrings];

    pub fn keyword(self) -> &'static str {
        match self {
            Self::Zeros => "ZER",
            Self::Ones => "CON",
            Self::Identity => "IDN",
            Self::EmptyStrings => "NUL$",
        }
    }
}

#[derive(Debug, Clone)]
pub struct Name {
    /// In capitals. A function's starts with FN. All the mentions of a name share one copy.
    pub base: ArcStr,
    pub sign: Option<char>,
    pub span: Span,
}

/// An unsigned constant.
#[derive(Debug, Clone, PartialEq)]
pub struct Numeral {
    /// In Rust's syntax for a float, with every digit that was written.
    pub digits: Box<str>,
    /// The type sign, if the spelling fixes a type.
    pub sign: Option<char>,
}

#[derive(Debug, Clone)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub enum ExprKind {
    Number(Numeral),
    Text(String),
    Variable(Name),
    /// An array element, or a substring.
    Element(Box<Name>, Box<[Expr]>),
    /// `A()` or `A(,)`, with the rank.
    Array(Box<Name>, usize),
    Builtin(&'static Form, Box<[Expr]>),
    /// A built-in function's name, as the argument of a CALL.
    BuiltinName(&'static str),
    /// With `None` if no parentheses follow.
    Function(Box<Name>, Option<Box<[Expr]>>),
    /// `#n`.
    Channel(Box<Expr>),
    /// `END #n`; MORE is the other.
    FileTest {
        at_end: bool,
        channel: Box<Expr>,
    },
    /// An operand that has an error, in a statement that others depend on.
    Broken {
        error: Box<Diagnostic>,
        is_text: bool,
    },
    /// A bare word, such as the name of a character.
    Word(String),
    Group(Box<Expr>),
    /// Strings with commas between them.
    Joined(Box<[Expr]>),
    Unary(UnaryOperator, Box<Expr>),
    Binary(BinaryOperator, Box<Expr>, Box<Expr>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum UnaryOperator {
    Plus,
    Minus,
    Not,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BinaryOperator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Join,
    Compare(Relation),
    WholeDivide,
    Modulo,
    And,
    Or,
    Xor,
    Eqv,
    Imp,
}

impl Numeral {
    pub fn value(&self) -> f64 {
        self.digits.parse().unwrap_or(f64::INFINITY)
    }

    pub fn is_zero(&self) -> bool {
        self.digits
            .split('e')
            .next()
            .is_some_and(|digits| digits.bytes().all(|byte| matches!(byte, b'0' | b'.')))
    }
}

impl Name {
    pub fn is_text(&self) -> bool {
        self.sign == Some('$')
    }

    /// Whether the two are spelt alike, wherever they stand.
    pub fn is_same(&self, other: &Self) -> bool {
        self.base == other.base && self.sign == other.sign
    }
}

impl std::fmt::Display for Name {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{}", self.base, self.sign.map(String::from).unwrap_or_default())
    }
}

impl Expr {
    /// The value of a signed numeric constant.
    pub fn constant(&self) -> Option<f64> {
        match &self.kind {
            ExprKind::Number(numeral) => Some(numeral.value()),
            ExprKind::Unary(UnaryOperator::Minus, operand) => operand.constant().map(|value| -value),
            ExprKind::Unary(UnaryOperator::Plus, operand) | ExprKind::Group(operand) => operand.constant(),
            _ => None,
        }
    }

    /// The string, if this is a constant one.
    pub fn literal(&self) -> Option<&str> {
        if let ExprKind::Text(text) = &self.kind { Some(text) } else { None }
    }

    /// The variable or array, if this is a place.
    pub fn name(&self) -> Option<&Name> {
        match &self.kind {
            ExprKind::Variable(name) => Some(name),
            ExprKind::Element(name, _) | ExprKind::Array(name, _) => Some(name),
            _ => None,
        }
    }

    /// Whether it is a string, in a dialect where the sign `$` alone says so.
    pub fn is_text(&self) -> bool {
        match &self.kind {
            ExprKind::Text(_) | ExprKind::Joined(_) | ExprKind::Binary(BinaryOperator::Join, ..) => true,
            ExprKind::Broken { is_text, .. } => *is_text,
            ExprKind::Builtin(form, _) => form.gives == Gives::Text,
            ExprKind::Function(name, _) => name.is_text(),
            ExprKind::Group(inner) | ExprKind::Binary(BinaryOperator::Add, inner, _) => inner.is_text(),
            _ => self.name().is_some_and(Name::is_text),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_a_large_program_has_millions_of_is_small() {
        let sizes = [size_of::<Expr>(), size_of::<PrintItem>(), size_of::<Statement>()];
        assert!(sizes[0] <= 48 && sizes[1] <= 56 && sizes[2] <= 72, "{sizes:?}");
    }
}
