//! Descriptions of the runtime's functions and methods.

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
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Failure {
    Never,
    /// `f(..)?`: it can stop the program, but not for a fault of the line.
    Stops,
    /// `f(..).at(line)?`
    Fails,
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
    /// A new array. Its last operand holds its bounds, which must be from 0 to this.
    Zeros(f64),
    /// Rounds to a whole number, which must lie between these bounds.
    RoundsInto(f64, f64),
}

impl RuntimeFn {
    pub const fn function(name: &'static str) -> Self {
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
        }
    }

    pub const fn method(name: &'static str) -> Self {
        Self { is_method: true, ..Self::function(name) }
    }

    /// Rust's `/` or `%` on integers.
    pub const fn operator(symbol: &'static str) -> Self {
        Self::function(symbol).generic()
    }

    /// A function that does something and can fail, as most statements do.
    pub const fn action(name: &'static str) -> Self {
        Self::function(name).effect().fails()
    }

    pub const fn failure(self, failure: Failure) -> Self {
        Self { failure, ..self }
    }

    pub const fn fails(self) -> Self {
        self.failure(Failure::Fails)
    }

    pub const fn warns(self) -> Self {
        self.failure(Failure::Warns)
    }

    pub const fn warns_or_fails(self) -> Self {
        self.failure(Failure::WarnsOrFails)
    }

    pub const fn stops(self) -> Self {
        self.failure(Failure::Stops)
    }

    pub const fn effect(self) -> Self {
        Self { has_effect: true, ..self }
    }

    pub const fn lends(self) -> Self {
        Self { lends: true, ..self }
    }

    pub const fn takes_whole(self) -> Self {
        Self { takes_whole: true, is_generic: true, ..self }
    }

    pub const fn generic(self) -> Self {
        Self { is_generic: true, ..self }
    }

    pub const fn means(self, meaning: Meaning) -> Self {
        Self { meaning, ..self }
    }

    pub const fn between(self, low: f64, high: f64) -> Self {
        self.means(Meaning::Between(low, high))
    }

    pub const fn needs(self, features: &'static [&'static str]) -> Self {
        Self { features, ..self }
    }

    pub fn can_fail(&self) -> bool {
        !matches!(self.failure, Failure::Never | Failure::Warns)
    }
}

/// What every dialect's module of the runtime exports.
pub mod common {
    use super::{Meaning, RuntimeFn};

    const fn generic(name: &'static str, meaning: Meaning) -> RuntimeFn {
        RuntimeFn::function(name).generic().means(meaning)
    }

    pub const INT: RuntimeFn = generic("int", Meaning::Floor);
    pub const FLOOR: RuntimeFn = generic("floor", Meaning::Floor);
    pub const TRUNC: RuntimeFn = generic("trunc", Meaning::Truncate);
    pub const ROUND: RuntimeFn = generic("round", Meaning::Round);
    pub const ABS: RuntimeFn = generic("abs", Meaning::Abs);
    pub const SGN: RuntimeFn = generic("sgn", Meaning::Sign);
    pub const SIN: RuntimeFn = generic("sin", Meaning::Between(-1.0, 1.0));
    pub const COS: RuntimeFn = generic("cos", Meaning::Between(-1.0, 1.0));
    pub const ATN: RuntimeFn = generic("atn", Meaning::Between(-2.0, 2.0));
    pub const SQUARE: RuntimeFn = generic("square", Meaning::Unknown);
    pub const COUNTED: RuntimeFn = generic("counted", Meaning::Unknown);
    pub const QUOTIENT: RuntimeFn = RuntimeFn::function("quotient");
    pub const MODULO: RuntimeFn = RuntimeFn::function("modulo");

    pub const TICK: RuntimeFn = RuntimeFn::action("tick");
    pub const BROKEN_LINE: RuntimeFn = RuntimeFn::action("broken_line");
    pub const ON_OUT_OF_RANGE: RuntimeFn = RuntimeFn::action("on_out_of_range");
    pub const RETURN_WITHOUT_GOSUB: RuntimeFn = RuntimeFn::action("return_without_gosub");
    pub const STRAY_RETURN: RuntimeFn = RuntimeFn::action("stray_return").stops();
    pub const ABANDON_GOSUB: RuntimeFn = RuntimeFn::action("abandon_gosub");
    pub const PUSH_GOSUB: RuntimeFn = RuntimeFn::method("push").effect().fails();
    pub const POP_GOSUB: RuntimeFn = RuntimeFn::method("pop").effect();
}
