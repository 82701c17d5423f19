//! The types of values.

use super::{NumberType, Range};
use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

/// The second reference makes it one word, and every expression holds a type.
pub type TypeName = &'static &'static str;

#[derive(Debug, Clone, PartialEq, Default)]
pub enum Type {
    #[default]
    Unit,
    Bool,
    /// `i64`.
    Integer,
    Number(&'static NumberType),
    /// `String`, or `&str` as an argument.
    Text,
    /// `&'static str`, for a variable that only holds literals. To its readers it is `Text`.
    Literal,
    Array(Arc<Type>),
    /// A type of the runtime, by its Rust name. A variable of it is lent to calls.
    Object(TypeName),
    /// Like `Object`, but given to calls by value.
    Handle(TypeName),
    /// A list, a closure or an `Option`, whose type the code never has to spell.
    Inferred,
    /// A function that is passed to a SUB.
    Function(Arc<Signature>),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Signature {
    pub parameters: Vec<Type>,
    pub result: Type,
}

impl Type {
    /// Stands for the enum, each section's own, in which a section says which way it left.
    pub const OUTCOME: Self = Self::Handle(&"Next");

    pub fn array_of(element: Self) -> Self {
        Self::Array(Arc::new(element))
    }

    /// A generic type of the runtime or of Rust, such as `Data<f64>`.
    pub fn object_of(generic: &str, argument: &Self) -> Self {
        // There are only a few such names, so they are kept for good.
        static NAMES: Mutex<BTreeSet<TypeName>> = Mutex::new(BTreeSet::new());

        let argument = match argument {
            Self::Integer => "i64",
            Self::Number(number) => number.rust,
            Self::Text | Self::Literal => "&'static str",
            Self::Object(name) | Self::Handle(name) => name,
            other => unreachable!("no generic type holds {other:?}"),
        };
        let name = format!("{generic}<{argument}>");

        let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
        let known = names.iter().copied().find(|known| **known == name);
        let kept = known.unwrap_or_else(|| Box::leak(Box::new(&*name.leak())));
        names.insert(kept);
        Self::Object(kept)
    }

    /// An array's element type, or else the type itself.
    pub fn element(&self) -> &Self {
        if let Self::Array(element) = self { element } else { self }
    }

    pub fn number(&self) -> Option<&'static NumberType> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }

    pub fn is_numeric(&self) -> bool {
        matches!(self, Self::Integer | Self::Number(_))
    }

    pub fn is_scalar(&self) -> bool {
        self.is_numeric() || matches!(self, Self::Bool | Self::Text | Self::Literal)
    }

    /// Whether an argument of this type is a reference.
    pub fn is_lent(&self) -> bool {
        matches!(self, Self::Text | Self::Array(_) | Self::Object(_))
    }

    /// All that a value of this type, or an element of it, can be.
    pub fn range(&self) -> Range {
        match self.element() {
            Self::Integer => Range::whole(i64::MIN as f64, i64::MAX as f64),
            Self::Number(number) => {
                Range { low: -number.largest, high: number.largest, least: number.smallest, whole: false }
            }
            _ => Range::ANY,
        }
    }
}
