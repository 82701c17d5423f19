//! What VAL gives, and arithmetic on it: in doubles if either operand is one, and else in singles.

use super::format::{AsDouble, Format};
use super::math::{Trapping, cint, limited};
use super::numeral::{Printable, Printed};
use crate::number::checked::{Checked, Operator};
use crate::number::real::Real;
use crate::session::stop::Result;

/// A number that knows whether it is a single or a double.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Mixed<F: Format> {
    pub(super) value: F::Double,
    pub(super) is_double: bool,
}

impl<F: Format> Printable for Mixed<F> {
    fn into_printed(self) -> Printed {
        if self.is_double { self.value.as_double() } else { F::shortened(self.value).into_printed() }
    }
}

impl<F: Format> Mixed<F> {
    pub(super) fn of_single(single: F::Single) -> Self {
        Self { value: single.into(), is_double: false }
    }

    pub(super) fn of_double(value: F::Double) -> Self {
        Self { value, is_double: true }
    }

    pub(super) fn to_integer(self) -> Result<i64> {
        cint(self.value)
    }

    pub(super) fn to_single(self) -> Result<F::Single> {
        limited(F::shortened(self.value), None)
    }

    fn operate(self, operator: Operator, right: Printed, line: u32) -> Result<Self> {
        let other =
            right.packed.map_or_else(|| F::Double::from_f64(right.value), |(packed, _)| F::of_packed(packed));
        if self.is_double || right.is_double {
            let [left, right] = [self.value, other].map(Checked::<_, Trapping>::new);
            return left.operate(operator, right).at(line).map(Self::of_double);
        }
        let [left, right] = [self.value, other].map(F::shortened).map(Checked::<_, Trapping>::new);
        left.operate(operator, right).at(line).map(Self::of_single)
    }

    /// `+` on BASIC line `line`.
    #[cfg_attr(bas2rs, declare(pure, takes_whole))]
    pub fn plus(self, right: impl Printable, line: u32) -> Result<Self> {
        self.operate(Operator::Add, right.into_printed(), line)
    }

    /// `-` on BASIC line `line`.
    #[cfg_attr(bas2rs, declare(pure, takes_whole))]
    pub fn minus(self, right: impl Printable, line: u32) -> Result<Self> {
        self.operate(Operator::Subtract, right.into_printed(), line)
    }

    /// `*` on BASIC line `line`.
    #[cfg_attr(bas2rs, declare(pure, takes_whole))]
    pub fn times(self, right: impl Printable, line: u32) -> Result<Self> {
        self.operate(Operator::Multiply, right.into_printed(), line)
    }

    /// `/` on BASIC line `line`.
    #[cfg_attr(bas2rs, declare(pure, takes_whole))]
    pub fn over(self, right: impl Printable, line: u32) -> Result<Self> {
        self.operate(Operator::Divide, right.into_printed(), line)
    }

    /// Applies `abs`, `int` or `fix`, which keep the type.
    #[cfg_attr(bas2rs, declare(pure))]
    pub fn map(self, function: fn(F::Double) -> F::Double) -> Self {
        Self { value: function(self.value), ..self }
    }

    /// The value, rounded to a single on BASIC line `line`.
    #[cfg_attr(bas2rs, declare(pure))]
    pub fn single(self, line: u32) -> Result<F::Single> {
        limited(F::shortened(self.value), Some(line))
    }

    /// The value, with all the digits that it has.
    #[cfg_attr(bas2rs, declare(pure))]
    pub fn double(self) -> F::Double {
        self.value
    }
}
