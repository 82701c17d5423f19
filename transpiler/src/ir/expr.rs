//! Expressions. A statement is an expression of type `Unit`.

use super::recent::Recent;
use super::{Meaning, NumberType, Range, RoutineId, RuntimeFn, Type, UnitId, VarId};
use arcstr::ArcStr;
use std::cell::RefCell;
use std::sync::Arc;
use thin_vec::ThinVec;

/// An operation and its operands, which are evaluated from left to right.
///
/// A large program has millions, so what is wider than a word lies behind a pointer.
#[derive(Debug, Clone, PartialEq)]
pub struct Expr {
    pub op: Op,
    pub args: ThinVec<Expr>,
    pub ty: Type,
    /// The BASIC line that its errors name.
    pub line: u32,
    /// Starts as all that the type allows. `optimize` narrows it.
    pub range: Arc<Range>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Op {
    Bool(bool),
    Integer(i64),
    Number(Arc<Numeral>),
    Text(ArcStr),
    /// A constant of the runtime or the unit, by its path.
    Symbol(ArcStr),
    /// One of the `outcomes` of a section.
    Outcome(RoutineId, u32),
    /// `[a, b]`, or `&[a, b]` if its type is lent.
    List,
    Variable(VarId),
    /// The operands are subscripts, `proven` if they cannot be out of range.
    Element {
        array: VarId,
        proven: bool,
    },
    /// `&mut` of a variable, an element or a temporary value.
    Mutable,
    /// An argument for a parameter that may have an alias.
    Alias,

    Negate,
    Not,
    /// From a whole number, or from another native number type.
    Convert,
    /// `checked` unless it is known that nothing can go wrong.
    Arithmetic {
        operator: Operator,
        checked: bool,
    },
    Bitwise(BitOperator),
    Compare(Relation),
    /// `&&` or `||`, or if not `lazy` `&` or `|`.
    Logic {
        and: bool,
        lazy: bool,
    },
    /// The test of a FOR loop on its variable, limit and step. `steady` if only NEXT changes them.
    Within {
        steady: bool,
    },
    /// Strings, joined.
    Join,

    Runtime(&'static RuntimeFn),
    Function(RoutineId),
    /// A call of the function that was passed in this parameter.
    Passed(VarId),
    Sub(UnitId),
    Foreign(Arc<Foreign>),
    /// A closure with these parameters. The last operand is its result, unless that is a statement.
    Closure(ThinVec<VarId>),

    /// Runs its operand, a closure, and tells whether an error that the program traps cut it short.
    Attempt,

    /// The line for which its operand, a GOSUB, left without returning, as an `Option`.
    Jumped,

    /// The operands are a place and a value.
    Assign,
    /// Gives a counted loop the start, limit and step of this counter.
    Count(VarId),
    Remark(ArcStr),
    /// The text of a line that can never run.
    Unreached(ArcStr),
    /// Here the names file wants a function of this name to start. None is left after `optimize`.
    Heading(ArcStr),
    /// Stands for something with an effect, in a unit that was lowered only for its diagnostics.
    Omitted,
    /// Stands there for an `Attempt` of so many omitted statements.
    OmittedAttempt(usize),
}

/// A constant that is not negative.
#[derive(Debug, Clone, PartialEq)]
pub struct Numeral {
    pub value: f64,
    /// In Rust's syntax.
    pub digits: Box<str>,
}

impl Numeral {
    fn shared(self) -> Arc<Self> {
        thread_local! {
            static RECENT: RefCell<Recent<Numeral>> = const { RefCell::new(Recent::new()) };
        }
        RECENT.with_borrow_mut(|recent| recent.share(self.value.to_bits(), self, Self::eq))
    }
}

/// A routine that the user supplies in Rust.
#[derive(Debug, PartialEq)]
pub struct Foreign {
    pub function: String,
    /// The runtime's function that fails in its place, and the argument of that.
    pub until_supplied: (&'static str, Option<String>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BitOperator {
    And,
    Or,
    Xor,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Relation {
    /// No BASIC value is NaN, so each relation has an exact opposite.
    pub fn opposite(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::GreaterOrEqual,
            Self::LessOrEqual => Self::Greater,
            Self::Greater => Self::LessOrEqual,
            Self::GreaterOrEqual => Self::Less,
        }
    }

    /// The relation that holds with the operands exchanged.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Equal | Self::NotEqual => self,
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
        }
    }
}

impl Expr {
    pub fn new(op: Op, args: Vec<Self>, ty: Type) -> Self {
        let line = args.iter().map(|arg| arg.line).max().unwrap_or(0);
        let mut operands = ThinVec::with_capacity(args.len());
        operands.extend(args);
        Self { op, args: operands, line, range: ty.range().shared(), ty }
    }

    pub fn leaf(op: Op, ty: Type) -> Self {
        Self::new(op, Vec::new(), ty)
    }

    pub fn bool(value: bool) -> Self {
        Self::leaf(Op::Bool(value), Type::Bool)
    }

    pub fn whole(value: i64) -> Self {
        Self::leaf(Op::Integer(value), Type::Integer).in_range(Range::exactly(value as f64))
    }

    /// A constant whose value an `f64` holds well enough.
    pub fn number(value: f64, number: &'static NumberType) -> Self {
        let constant = Self::spelled_number(value.abs(), format!("{:?}", value.abs()), number);
        if value < 0.0 { constant.negate() } else { constant }
    }

    pub fn spelled_number(value: f64, digits: String, number: &'static NumberType) -> Self {
        let mut range = Range::exactly(value);
        if !number.is_native() {
            // The type has digits that `value` lacks.
            range.whole &= value < 1e14 && digits.trim_end_matches('0').len() <= 16;
            range = number.as_stored(range);
        }
        Self::leaf(Op::Number(Numeral { value, digits: digits.into() }.shared()), Type::Number(number))
            .in_range(range)
    }

    pub fn text(text: impl AsRef<str>) -> Self {
        Self::leaf(Op::Text(text.as_ref().into()), Type::Text)
    }

    pub fn symbol(path: impl AsRef<str>, ty: Type) -> Self {
        Self::leaf(Op::Symbol(path.as_ref().into()), ty)
    }

    pub fn outcome(section: RoutineId, index: usize) -> Self {
        Self::leaf(Op::Outcome(section, index as u32), Type::OUTCOME)
    }

    pub fn list(items: Vec<Self>) -> Self {
        Self::new(Op::List, items, Type::Inferred)
    }

    pub fn slice(items: Vec<Self>) -> Self {
        Self::new(Op::List, items, Type::Object(&"[_]"))
    }

    pub fn call(runtime_fn: RuntimeFn, args: Vec<Self>, ty: Type) -> Self {
        debug_assert!(runtime_fn.admits(&args, &ty), "{runtime_fn:?} is called with {args:?} for {ty:?}");
        Self::new(Op::Runtime(runtime_fn.interned()), args, ty)
    }

    /// A call that is a statement.
    pub fn run(runtime_fn: RuntimeFn, args: Vec<Self>) -> Self {
        Self::call(runtime_fn, args, Type::Unit)
    }

    pub fn assign(place: Self, value: Self) -> Self {
        Self::new(Op::Assign, vec![place, value], Type::Unit)
    }

    pub fn compare(relation: Relation, left: Self, right: Self) -> Self {
        Self::new(Op::Compare(relation), vec![left, right], Type::Bool)
    }

    pub fn arithmetic(operator: Operator, left: Self, right: Self) -> Self {
        let ty = left.ty.clone();
        let is_sum = matches!(operator, Operator::Add | Operator::Subtract);
        let checked = ty.number().is_some_and(|number| {
            let mut constants = [&left, &right].into_iter().filter_map(Self::constant);
            !(is_sum && constants.any(|constant| number.can_add(constant)))
        });
        Self::new(Op::Arithmetic { operator, checked }, vec![left, right], ty)
    }

    pub fn logic(and: bool, left: Self, right: Self) -> Self {
        Self::new(Op::Logic { and, lazy: true }, vec![left, right], Type::Bool)
    }

    /// The strings that it joins, or else itself.
    pub fn joined_parts(self) -> Vec<Self> {
        if self.op == Op::Join { self.args.into() } else { vec![self] }
    }

    /// For a call that always fails and stands for a value, whose type rustc may not infer.
    pub fn naming_type(mut self) -> Self {
        if let Op::Runtime(runtime_fn) = &mut self.op {
            *runtime_fn = runtime_fn.naming_type().interned();
        }
        self
    }

    pub fn mutable(self) -> Self {
        let ty = self.ty.clone();
        Self::new(Op::Mutable, vec![self], ty)
    }

    pub fn convert(self, number: &'static NumberType) -> Self {
        match self.op {
            _ if self.ty == Type::Number(number) => self,
            Op::Integer(value) if (value as f64).abs() <= number.exact => Self::number(value as f64, number),
            _ => {
                let range = *self.range;
                let converted = Self::new(Op::Convert, vec![self], Type::Number(number));
                if range.is_whole_up_to(number.exact) { converted.in_range(range) } else { converted }
            }
        }
    }

    pub fn negate(mut self) -> Self {
        match self.op {
            Op::Integer(value) => Self::whole(value.saturating_neg()),
            Op::Negate => self.args.remove(0),
            _ => {
                let (ty, range) = (self.ty.clone(), self.range.negated());
                Self::new(Op::Negate, vec![self], ty).in_range(range)
            }
        }
    }

    /// The opposite condition.
    pub fn inverted(mut self) -> Self {
        match self.op {
            Op::Bool(value) => self.op = Op::Bool(!value),
            Op::Not => return self.args.remove(0),
            Op::Compare(relation) => self.op = Op::Compare(relation.opposite()),
            Op::Logic { and, lazy } => {
                self.op = Op::Logic { and: !and, lazy };
                self.args = self.args.into_iter().map(Self::inverted).collect();
            }
            _ => return Self::new(Op::Not, vec![self], Type::Bool),
        }
        self
    }

    pub fn in_range(self, range: Range) -> Self {
        Self { range: range.shared(), ..self }
    }

    /// Gives `line` to each part that has none yet.
    pub fn on_line(mut self, line: u32) -> Self {
        self.walk_mut(&mut |part| {
            if part.line == 0 {
                part.line = line;
            }
        });
        self
    }

    /// Moves the expression out, leaving a harmless one in its place.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::bool(false))
    }

    /// The value of a numeric constant, with its sign.
    pub fn constant(&self) -> Option<f64> {
        match &self.op {
            Op::Integer(value) => Some(*value as f64),
            Op::Number(numeral) => Some(numeral.value),
            Op::Negate => self.args[0].constant().map(|value| -value),
            _ => None,
        }
    }

    /// `x`, if this is `store(x)`.
    pub fn stored(&self) -> Option<&Self> {
        matches!(self.op, Op::Runtime(&RuntimeFn { meaning: Meaning::Stores, .. })).then(|| &self.args[0])
    }

    pub fn is_constant(&self) -> bool {
        matches!(self.op, Op::Bool(_) | Op::Text(_) | Op::Symbol(_) | Op::Outcome(..))
            || self.constant().is_some()
    }

    pub fn variable(&self) -> Option<VarId> {
        if let Op::Variable(variable) = self.op { Some(variable) } else { None }
    }

    /// The variable or array, if this is a place.
    pub fn root(&self) -> Option<VarId> {
        match self.op {
            Op::Variable(variable) | Op::Element { array: variable, .. } => Some(variable),
            _ => None,
        }
    }

    /// The variable and value, if this assigns to a whole variable.
    pub fn assignment(&self) -> Option<(VarId, &Self)> {
        match (&self.op, &self.args[..]) {
            (Op::Assign, [place, value]) => Some((place.variable()?, value)),
            _ => None,
        }
    }

    /// Whether it is a string that exists already, so that taking it as a `String` copies it.
    pub fn is_lent_text(&self) -> bool {
        let lends = matches!(self.op, Op::Runtime(runtime_fn) if runtime_fn.lends);
        self.ty == Type::Text && (lends || self.root().is_some() || matches!(self.op, Op::Text(_)))
    }

    pub fn remark(&self) -> Option<&str> {
        if let Op::Remark(text) = &self.op { Some(text) } else { None }
    }

    pub fn heading(&self) -> Option<&str> {
        if let Op::Heading(name) = &self.op { Some(name) } else { None }
    }

    pub fn is_comment(&self) -> bool {
        matches!(self.op, Op::Remark(_) | Op::Unreached(_) | Op::Heading(_))
    }

    pub fn prints_fixed_text(&self) -> bool {
        let prints = self.any(
            &mut |part| matches!(part.op, Op::Runtime(runtime_fn) if runtime_fn.name.starts_with("print")),
        );
        prints && !self.any(&mut |part| part.root().is_some())
    }

    /// Whether the two compute the same thing in the same way, wherever they stand.
    pub fn same_as(&self, other: &Self) -> bool {
        let same_op = match (&self.op, &other.op) {
            (Op::Element { array, .. }, Op::Element { array: other, .. }) => array == other,
            // Another machine may convert two spellings of one value differently.
            (Op::Number(numeral), Op::Number(other_numeral))
                if self.range.whole || self.ty.number().is_some_and(NumberType::is_native) =>
            {
                numeral.value == other_numeral.value && self.range.whole == other.range.whole
            }
            (op, other) => op == other,
        };
        same_op
            && self.args.len() == other.args.len()
            && self.args.iter().zip(&other.args).all(|(a, b)| a.same_as(b))
    }

    pub fn any(&self, test: &mut impl FnMut(&Self) -> bool) -> bool {
        test(self) || self.args.iter().any(|arg| arg.any(test))
    }

    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        for arg in &self.args {
            arg.walk(visit);
        }
        visit(self);
    }

    /// Visits every part, operands first.
    pub fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Self)) {
        for arg in &mut self.args {
            arg.walk_mut(visit);
        }
        visit(self);
    }

    /// Whether this operation itself is a closure.
    pub fn is_closure(&self) -> bool {
        matches!(self.op, Op::Closure(_))
    }

    pub fn is_attempt(&self) -> bool {
        matches!(self.op, Op::Attempt | Op::OmittedAttempt(_))
    }

    /// The statements that an attempt runs.
    pub fn into_attempted(mut self) -> Vec<Self> {
        match self.op {
            Op::OmittedAttempt(count) => vec![Self::leaf(Op::Omitted, Type::Unit).on_line(self.line); count],
            _ => self.args.remove(0).args.into(),
        }
    }

    pub fn mentions(&self, variable: VarId) -> bool {
        self.any(&mut |part| part.root() == Some(variable))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ir::{Block, common};

    #[test]
    fn what_a_large_program_has_millions_of_is_small() {
        assert!(size_of::<Expr>() <= 56, "{}", size_of::<Expr>());
        assert!(size_of::<Block>() <= 64, "{}", size_of::<Block>());
    }

    #[test]
    fn equal_ranges_and_functions_are_stored_once() {
        assert!(Arc::ptr_eq(&Expr::whole(7).range, &Expr::whole(7).range));
        assert!(std::ptr::eq(common::FLOOR.interned(), common::FLOOR.interned()));
        assert!(Range::exactly(1.0).negated().shared().is_within(-1.0, -1.0));
    }
}
