//! The syntax tree of every dialect.

use crate::diagnostic::Span;
use crate::dialect::Form;
use crate::ir::Relation;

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

#[derive(Debug, Clone)]
pub enum Kind {
    /// A line that has an error, with the error's text.
    Broken(String),
    Remark(String),
    /// Compiler options.
    OptionCard(Vec<(String, Span)>),
    Let {
        targets: Vec<Expr>,
        value: Expr,
    },
    LetUsing {
        target: Expr,
        items: Vec<PrintItem>,
        format: Expr,
    },
    Print {
        channel: Vec<Expr>,
        items: Vec<PrintItem>,
    },
    Write {
        channel: Vec<Expr>,
        items: Vec<PrintItem>,
    },
    Input(Input),
    /// `trailing` if a semicolon ends the list.
    Read {
        channel: Vec<Expr>,
        targets: Vec<Expr>,
        trailing: bool,
    },
    Data {
        precision: Option<u8>,
        items: Vec<Datum>,
    },
    Restore(Option<Target>),
    Goto(Target),
    Gosub(Target),
    Return,
    ReturnSkipping(Expr),
    ReturnTo(Target),
    If {
        condition: Expr,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    On {
        selector: Expr,
        gosub: bool,
        targets: Vec<Target>,
    },
    /// IF ERR, with its mode and the statement that it arms.
    IfError {
        mode: Expr,
        action: Option<Box<Statement>>,
    },
    /// ON ERROR GOTO, with no target for 0.
    OnError(Option<Target>),
    Resume(Resume),
    For {
        variable: Name,
        start: Expr,
        limit: Expr,
        step: Option<Expr>,
    },
    /// `NEXT J,I` is two of these.
    Next(Option<Name>),
    While(Expr),
    Wend,
    Dim(Vec<DimItem>),
    OptionBase(i64),
    /// No `body` if it runs over several lines.
    Def {
        name: Name,
        parameters: Vec<Name>,
        locals: Vec<Name>,
        body: Option<Expr>,
    },
    FnEnd,
    /// DEFINT and its like: a type sign, and the ranges of initials that get it.
    DefType(char, Vec<(char, char)>),
    Stop,
    End,
    Sub {
        name: String,
        parameters: Vec<Expr>,
    },
    SubEnd,
    SubExit,
    Call {
        routine: Expr,
        args: Vec<Expr>,
    },
    Change {
        from: Expr,
        to: Expr,
        bits: Option<Expr>,
    },
    MatLet {
        target: Expr,
        value: MatValue,
    },
    /// An input or output statement after MAT. Its variables are arrays, and subscripts new bounds.
    Mat(Box<Kind>),
    Time(Expr),
    Library,
    Chain {
        program: Expr,
        line: Option<Expr>,
        all: bool,
        files: Vec<Expr>,
    },
    /// RUN, with a line or a program.
    Run(Option<Target>, Option<Expr>),
    /// The names in FILES, with none for `*`.
    Files(Vec<(Option<String>, Span)>),
    Delimit {
        channel: Expr,
        delimiter: char,
    },
    /// A keyword, and a list of any length whose meaning it gives.
    List(&'static str, Vec<Expr>),
    /// An entry of the dialect's table. An optional operand that is left out is `Absent`.
    Command(&'static Form, Vec<Expr>),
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
    Cursor(Expr, Expr),
    Mnemonics(String, Span),
}

#[derive(Debug, Clone, Default)]
pub struct Input {
    pub channel: Vec<Expr>,
    pub items: Vec<InputItem>,
    /// LINPUT or LINE INPUT.
    pub whole_lines: bool,
    /// A last comma, or `INPUT;`: what comes next carries on in the same line.
    pub keeps_line: bool,
}

#[derive(Debug, Clone)]
pub enum InputItem {
    Target(Expr),
    /// All that is shown, the question mark included.
    Prompt(String),
    Cursor(Expr, Expr),
    Limit(Expr),
}

#[derive(Debug, Clone)]
pub struct Datum {
    pub text: String,
    /// It is a signed constant, and `text` has it in Rust's syntax too.
    pub number: Option<(bool, Numeral)>,
    pub quoted: bool,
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
    Precision(u8),
    /// With no bounds for a simple variable.
    Variable(Name, Vec<Expr>),
}

#[derive(Debug, Clone)]
pub enum MatValue {
    Copy(Name),
    /// `+`, `-` or `*`.
    Binary(Name, char, Name),
    Scaled(Expr, Name),
    /// TRN or INV.
    Function(&'static str, Name),
    /// ZER, CON, IDN or NUL$, with any new bounds.
    Constant(&'static str, Vec<Expr>),
}

#[derive(Debug, Clone)]
pub struct Name {
    /// In capitals. A function's starts with FN.
    pub base: String,
    pub sign: Option<char>,
    pub span: Span,
}

/// An unsigned constant.
#[derive(Debug, Clone, PartialEq)]
pub struct Numeral {
    /// In Rust's syntax for a float, with every digit that was written.
    pub digits: String,
    /// `%`, `!` or `#`, if the spelling fixes a type.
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
    /// An array element, or an IRIS substring.
    Element(Name, Vec<Expr>),
    /// `A()` or `A(,)`, with the rank.
    Array(Name, usize),
    Builtin(&'static Form, Vec<Expr>),
    /// A built-in function's name, as the argument of a CALL.
    BuiltinName(&'static str),
    /// With `None` if no parentheses follow.
    Function(Name, Option<Vec<Expr>>),
    /// `#n`.
    Channel(Box<Expr>),
    /// `END #n`; MORE is the other.
    FileTest {
        at_end: bool,
        channel: Box<Expr>,
    },
    /// A bare word, such as the argument of ASC or the mode of OPEN.
    Word(String),
    Absent,
    Group(Box<Expr>),
    /// IRIS strings with commas between them.
    Joined(Vec<Expr>),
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

    /// The variable or array, if this is a place.
    pub fn name(&self) -> Option<&Name> {
        match &self.kind {
            ExprKind::Variable(name) | ExprKind::Element(name, _) | ExprKind::Array(name, _) => Some(name),
            _ => None,
        }
    }

    /// Whether it is a string, in a dialect where the sign `$` alone says so.
    pub fn is_text(&self) -> bool {
        match &self.kind {
            ExprKind::Text(_) | ExprKind::Joined(_) | ExprKind::Binary(BinaryOperator::Join, ..) => true,
            ExprKind::Builtin(form, _) => form.gives == crate::dialect::Gives::Text,
            ExprKind::Function(name, _) => name.is_text(),
            ExprKind::Group(inner) | ExprKind::Binary(BinaryOperator::Add, inner, _) => inner.is_text(),
            _ => self.name().is_some_and(Name::is_text),
        }
    }
}
