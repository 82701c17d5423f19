//! Descriptions of the runtime's functions and methods. The build script makes them from its source.

use super::types::TypeName;
use super::{Expr, Op, Type};
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

/// A function or method of the runtime.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct RuntimeFn {
    pub name: &'static str,
    /// The first argument is the receiver.
    pub is_method: bool,
    pub failure: Failure,
    /// It changes something, or depends on something other than its arguments.
    pub has_effect: bool,
    /// Its string result is a `&str`.
    pub lends: bool,
    /// It takes an `i64` as readily as a number.
    pub takes_whole: bool,
    /// It is generic, so a bare constant would not get the right type from it.
    pub is_generic: bool,
    /// It can give any type, so the call says which.
    pub names_type: bool,
    pub meaning: Meaning,
    /// The Cargo features of the runtime that it needs.
    pub features: &'static [&'static str],
    pub types: &'static Types,
}

/// What a function takes and gives. The BASIC line and the `Result` are in its [`Failure`].
#[derive(Debug, PartialEq)]
pub struct Types {
    /// A method's receiver is the first.
    pub parameters: &'static [Parameter],
    pub result: Sort,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Parameter {
    pub sort: Sort,
    pub is_mutable: bool,
}

/// The [`Type`]s that fit a type in a signature.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Sort {
    Unit,
    Bool,
    Integer,
    /// Of this Rust type, or of whichever the module is compiled for.
    Number(Option<&'static str>),
    Text,
    Array,
    Named(TypeName),
    /// A generic type, a list or a closure.
    Any,
    /// The result of a function that always fails.
    Never,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Failure {
    Never,
    /// `f(..)?`: it can stop the program, but not for a fault of the line.
    Stops,
    /// `f(..).at(line)?`
    Fails,
    /// The same, with an error that no trap takes.
    Fatal,
    /// `f(.., line)`
    Warns,
    /// `f(.., line)?`
    WarnsOrFails,
}

/// What a runtime function computes, as far as the analysis of ranges cares.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Meaning {
    Unknown,
    Between(f64, f64),
    /// RND: 0, or from the first value up to but not including 1.
    Fraction(f64),
    Floor,
    Truncate,
    /// To the nearest whole number. Which way halves go is the dialect's affair.
    Round,
    Abs,
    Sign,
    Root,
    Exp,
    /// Its power of 2 is the same as a product.
    Power,
    /// `a - INT(a / b) * b`.
    Modulo,
    /// A conversion that leaves whole numbers up to this magnitude as they are.
    Keeps(f64),
    /// The division of integers as Rust has it, and its remainder, if the divisor is at least 1.
    CutQuotient,
    CutRemainder,
    /// Drops the digits that a result has, and a variable does not. `+=` and its kind do so too.
    Stores,
    /// LEN, which is at most this.
    Length(f64),
    /// The part of a string from a position, of so many characters. The position must be from 1 to this.
    PartByCount(f64),
    /// The part of a string from one position to another.
    PartByEnds,
    /// Whether two strings are equal once the shorter is padded with blanks.
    PaddedEquality,
    /// A new array. Its last operand holds its bounds, which must be from 0 to this.
    Zeros(f64),
    /// Rounds to a whole number, which must lie between these bounds.
    RoundsInto(f64, f64),
}

impl Sort {
    fn admits(self, ty: &Type) -> bool {
        let is_named = |wanted: &str| {
            let (Type::Object(name) | Type::Handle(name)) = ty else { return false };
            name.split('<').next() == Some(wanted)
        };
        match self {
            Self::Any | Self::Never => true,
            Self::Unit => *ty == Type::Unit,
            Self::Bool => *ty == Type::Bool,
            Self::Integer => *ty == Type::Integer,
            Self::Number(rust) => {
                ty.number().is_some_and(|number| rust.is_none_or(|rust| rust == number.rust))
            }
            Self::Text => matches!(ty, Type::Text | Type::Literal),
            Self::Array => matches!(ty, Type::Array(_)) || is_named(common::array::NAME),
            Self::Named(name) => is_named(name),
        }
    }
}

impl Parameter {
    const ANY: Self = Self { sort: Sort::Any, is_mutable: false };
    const INTEGER: Self = Self { sort: Sort::Integer, is_mutable: false };
    const MUTABLE: Self = Self { sort: Sort::Any, is_mutable: true };

    fn admits(self, argument: &Expr) -> bool {
        let has_type = argument.ty == Type::Inferred || self.sort.admits(&argument.ty);
        has_type && (!self.is_mutable || argument.op == Op::Mutable)
    }
}

impl RuntimeFn {
    /// A call, of a function whose signature says what it gives.
    pub fn call(self, args: impl IntoIterator<Item = Expr>) -> Expr {
        let ty = match self.types.result {
            Sort::Unit | Sort::Never => Type::Unit,
            Sort::Bool => Type::Bool,
            Sort::Integer => Type::Integer,
            Sort::Text => Type::Text,
            Sort::Named(name) => Type::Handle(name),
            Sort::Number(_) | Sort::Array | Sort::Any => panic!("a call of `{}` needs a type", self.name),
        };
        self.call_giving(args, ty)
    }

    pub fn call_giving(self, args: impl IntoIterator<Item = Expr>, ty: Type) -> Expr {
        Expr::call(self, args.into_iter().collect(), ty)
    }

    /// The one copy that all its calls share. There are only a few hundred, so they are kept for good.
    pub fn interned(self) -> &'static Self {
        static BY_NAME: Mutex<BTreeMap<&str, Vec<&RuntimeFn>>> = Mutex::new(BTreeMap::new());

        let mut by_name = BY_NAME.lock().unwrap_or_else(PoisonError::into_inner);
        let namesakes = by_name.entry(self.name).or_default();
        namesakes.iter().copied().find(|known| **known == self).unwrap_or_else(|| {
            let kept = &*Box::leak(Box::new(self));
            namesakes.push(kept);
            kept
        })
    }

    /// Whether a call with these arguments, and a result of this type, agrees with the signature.
    pub fn admits(&self, args: &[Expr], result: &Type) -> bool {
        let parameters = self.types.parameters;
        parameters.len() == args.len()
            && parameters.iter().zip(args).all(|(parameter, argument)| parameter.admits(argument))
            && self.types.result.admits(result)
    }

    pub fn can_fail(&self) -> bool {
        !matches!(self.failure, Failure::Never | Failure::Warns)
    }
}

/// What one call may know beyond the declaration, which has to hold for all.
impl RuntimeFn {
    /// Whatever goes wrong in this call is no fault of its line.
    pub const fn stops(self) -> Self {
        assert!(matches!(self.failure, Failure::Fails));
        Self { failure: Failure::Stops, ..self }
    }

    pub const fn pure(self) -> Self {
        Self { has_effect: false, ..self }
    }

    pub const fn lends(self) -> Self {
        Self { lends: true, ..self }
    }

    /// For a call that always fails and stands for a value, whose type rustc may not infer.
    pub const fn naming_type(self) -> Self {
        assert!(matches!(self.types.result, Sort::Never));
        Self { names_type: true, ..self }
    }

    pub const fn means(self, meaning: Meaning) -> Self {
        Self { meaning, ..self }
    }

    pub const fn needs(self, features: &'static [&'static str]) -> Self {
        assert!(self.features.is_empty());
        Self { features, ..self }
    }
}

impl RuntimeFn {
    /// A pure function that the runtime's source does not spell out.
    const fn of_rust(name: &'static str, types: &'static Types) -> Self {
        Self {
            name,
            is_method: false,
            failure: Failure::Never,
            has_effect: false,
            lends: false,
            takes_whole: false,
            is_generic: false,
            names_type: false,
            meaning: Meaning::Unknown,
            features: &[],
            types,
        }
    }

    /// `path` is that of a derived `default`.
    pub const fn default_of(path: &'static str) -> Self {
        Self::of_rust(path, &Types { parameters: &[], result: Sort::Any })
    }

    /// A function of a test's own, which takes a whole number and has an effect.
    #[cfg(test)]
    pub const fn for_test(name: &'static str) -> Self {
        let types = &Types { parameters: &[Parameter::INTEGER], result: Sort::Any };
        Self { has_effect: true, ..Self::of_rust(name, types) }
    }
}

/// What generated code takes from Rust itself.
pub mod rust {
    use super::{Meaning, Parameter, RuntimeFn, Sort, Types};

    const ON_INTEGERS: &Types = &Types { parameters: &[Parameter::INTEGER; 2], result: Sort::Integer };
    const ON_ANY: &Types = &Types { parameters: &[Parameter::ANY], result: Sort::Any };

    const fn changing(name: &'static str, types: &'static Types) -> RuntimeFn {
        RuntimeFn { is_method: true, has_effect: true, ..RuntimeFn::of_rust(name, types) }
    }

    pub const DIVIDE: RuntimeFn =
        RuntimeFn { is_generic: true, ..RuntimeFn::of_rust("/", ON_INTEGERS) }.means(Meaning::CutQuotient);
    pub const REMAINDER: RuntimeFn = RuntimeFn { name: "%", meaning: Meaning::CutRemainder, ..DIVIDE };
    pub const MIN: RuntimeFn = RuntimeFn::of_rust("i64::min", ON_INTEGERS);
    pub const SOME: RuntimeFn = RuntimeFn::of_rust("Some", ON_ANY);
    pub const UNWRAP_OR_DEFAULT: RuntimeFn =
        RuntimeFn { is_method: true, ..RuntimeFn::of_rust("unwrap_or_default", ON_ANY) };
    pub const PUSH: RuntimeFn =
        changing("push", &Types { parameters: &[Parameter::MUTABLE, Parameter::ANY], result: Sort::Unit });
    pub const POP: RuntimeFn =
        changing("pop", &Types { parameters: &[Parameter::MUTABLE], result: Sort::Any });
}

/// The names that the build script's files use.
pub mod declared {
    pub use super::{Failure, Meaning, Parameter, RuntimeFn, Sort, Types};
    pub use crate::ir::{Expr, Type};
}

/// Imports all that the runtime's module of this name exports, as the module `rt`.
macro_rules! import_runtime {
    ($module:literal) => {
        $crate::ir::import_runtime!($module as rt);
    };
    ($module:literal as $name:ident) => {
        #[allow(dead_code, reason = "the transpiler calls only a part of what the runtime exports")]
        pub mod $name {
            use $crate::ir::declared::*;
            include!(concat!(env!("OUT_DIR"), "/", $module, ".rs"));
        }
    };
}
pub(crate) use import_runtime;

// What every dialect's module exports. One that has a function of its own under such a name must
// keep to this declaration.
import_runtime!("prelude" as common);
