//! Arithmetic on what VAL gives: in doubles if either operand is one, and else in singles.

use super::math::{to_single, trapping, trapping_double};
use super::numeral::{Number, Printable};
use crate::number::checked::Operator;
use crate::session::stop::Result;

impl From<f32> for Number {
    #[cfg_attr(bas2rs, declare(pure))]
    fn from(single: f32) -> Self {
        single.into_number()
    }
}

impl Number {
    fn operate(self, operator: Operator, right: Self, line: u32) -> Result<Self> {
        if self.is_double || right.is_double {
            let outcome = trapping_double(self.value).operate(operator, trapping_double(right.value));
            return outcome.at(line).map(Self::from_double);
        }
        trapping(self.value as f32).operate(operator, trapping(right.value as f32)).at(line).map(Self::from)
    }

    /// `+` on BASIC line `line`.
    #[cfg_attr(bas2rs, declare(pure, takes_whole))]
    pub fn plus(self, right: impl Printable, line: u32) -> Result<Self> {
        self.operate(Operator::Add, right.into_number(), line)
    }

    /// `-` on BASIC line `line`.
    #[cfg_attr(bas2rs, declare(pure, takes_whole))]
    pub fn minus(self, right: impl Printable, line: u32) -> Result<Self> {
        self.operate(Operator::Subtract, right.into_number(), line)
    }

    /// `*` on BASIC line `line`.
    #[cfg_attr(bas2rs, declare(pure, takes_whole))]
    pub fn times(self, right: impl Printable, line: u32) -> Result<Self> {
        self.operate(Operator::Multiply, right.into_number(), line)
    }

    /// `/` on BASIC line `line`.
    #[cfg_attr(bas2rs, declare(pure, takes_whole))]
    pub fn over(self, right: impl Printable, line: u32) -> Result<Self> {
        self.operate(Operator::Divide, right.into_number(), line)
    }

    /// Applies `abs`, `int` or `fix`, which keep the type.
    #[cfg_attr(bas2rs, declare(pure))]
    pub fn map(self, function: fn(f64) -> f64) -> Self {
        Self { value: function(self.value), ..self }
    }

    /// The value, rounded to a single on BASIC line `line`.
    #[cfg_attr(bas2rs, declare(pure))]
    pub fn single(self, line: u32) -> Result<f32> {
        to_single(self.value, Some(line))
    }

    /// The value, with all the digits that it has.
    #[cfg_attr(bas2rs, declare(pure))]
    pub fn double(self) -> f64 {
        self.value
    }
}
