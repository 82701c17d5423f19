//! The variables that a CALL hands to its routine.

use super::array::{Array, Grid};
use super::decimal::Decimal;
use super::errors::Error;
use super::text::Text;
use super::variable::Variable;
use crate::number::real::Real;
use crate::session::stop::{Result, Stop};

/// One variable of a CALL, made by [`arg`] or [`same_as`]. A routine uses them through [`Arguments`].
#[derive(Debug)]
pub struct Argument<'a>(Passed<'a>);

#[derive(Debug)]
enum Passed<'a> {
    Number(&'a mut dyn Variable),
    Array(&'a mut Grid),
    Text(&'a mut Text),
    SameAs(usize),
}

impl<'a, T: Variable> From<&'a mut T> for Argument<'a> {
    fn from(variable: &'a mut T) -> Self {
        Self(Passed::Number(variable))
    }
}

impl<'a, T> From<&'a mut Array<T>> for Argument<'a> {
    fn from(array: &'a mut Array<T>) -> Self {
        Self(Passed::Array(&mut array.grid))
    }
}

impl<'a> From<&'a mut Text> for Argument<'a> {
    fn from(text: &'a mut Text) -> Self {
        Self(Passed::Text(text))
    }
}

/// Passes a numeric variable, an array or a string: `arg(&mut self.a)`.
#[cfg_attr(bas2rs, declare(pure))]
pub fn arg<'a>(variable: impl Into<Argument<'a>>) -> Argument<'a> {
    let argument = variable.into();
    // A CALL meets its variables, whether or not the routine looks at them.
    match &argument.0 {
        Passed::Number(number) => _ = number.precision(),
        Passed::Array(grid) => _ = grid.precision.meet(),
        _ => {}
    }
    argument
}

/// Passes again the variable that stands at `index` of the same list.
#[cfg_attr(bas2rs, declare(pure))]
pub fn same_as<'a>(index: usize) -> Argument<'a> {
    Argument(Passed::SameAs(index))
}

/// What a routine can do with its `&mut [Argument]`.
///
/// Indexes count from 0. An argument that is missing or of another type is error 38.
///
/// ```
/// use basic_runtime::iris::*;
///
/// /// CALL 14,N,A$ puts the length of A$ in N.
/// fn call_14(arguments: &mut [Argument]) -> Result {
///     let length = len(arguments.text(1)?);
///     arguments.set_number(0, length)
/// }
///
/// let (mut n, mut a) = (Digits6::default(), Text::default());
/// a.dim(10)?;
/// a.set("FOUR")?;
/// call_14(&mut [arg(&mut n), arg(&mut a)])?;
/// assert_eq!(n.get(), dec!(4));
/// # Ok::<(), Stop>(())
/// ```
pub trait Arguments {
    /// A numeric variable's value. For an array that is element 0.
    fn number(&self, index: usize) -> Result<Decimal>;

    /// A numeric variable's value, without its fraction.
    fn whole(&self, index: usize) -> Result<i64> {
        self.number(index).map(Real::to_whole)
    }

    /// Assigns to a numeric variable, as LET does.
    fn set_number(&mut self, index: usize, value: impl Into<Decimal>) -> Result;

    /// A string variable.
    fn text(&self, index: usize) -> Result<&Text>;

    /// A string variable, to be changed.
    fn text_mut(&mut self, index: usize) -> Result<&mut Text>;

    /// How many elements a dimensioned array has, row 0 and column 0 included.
    fn elements(&self, index: usize) -> Result<usize>;

    /// An array's element, counting row by row from 0.
    fn element(&self, index: usize, element: usize) -> Result<Decimal>;

    /// Assigns to an array's element, as LET does.
    fn set_element(&mut self, index: usize, element: usize, value: impl Into<Decimal>) -> Result;
}

fn resolve(arguments: &[Argument], index: usize) -> usize {
    match arguments.get(index) {
        Some(Argument(Passed::SameAs(first))) => *first,
        _ => index,
    }
}

fn passed<'s, 'a>(arguments: &'s [Argument<'a>], index: usize) -> Option<&'s Passed<'a>> {
    arguments.get(resolve(arguments, index)).map(|argument| &argument.0)
}

fn passed_mut<'s, 'a>(arguments: &'s mut [Argument<'a>], index: usize) -> Option<&'s mut Passed<'a>> {
    arguments.get_mut(resolve(arguments, index)).map(|argument| &mut argument.0)
}

fn must_be(index: usize, kind: &str) -> Stop {
    Error::InCall.with(format_args!("variable {} must be {kind}", index.saturating_add(1)))
}

impl Arguments for [Argument<'_>] {
    fn number(&self, index: usize) -> Result<Decimal> {
        match passed(self, index) {
            Some(Passed::Number(number)) => Ok(number.get()),
            Some(Passed::Array(grid)) => Ok(grid.load(0)),
            _ => Err(must_be(index, "a number")),
        }
    }

    fn set_number(&mut self, index: usize, value: impl Into<Decimal>) -> Result {
        match passed_mut(self, index) {
            Some(Passed::Number(number)) => number.set(value.into()),
            Some(Passed::Array(grid)) => grid.cut_and_store(0, value.into()),
            _ => Err(must_be(index, "a number")),
        }
    }

    fn text(&self, index: usize) -> Result<&Text> {
        match passed(self, index) {
            Some(Passed::Text(text)) => text.all().map(|_| &**text),
            _ => Err(must_be(index, "a string")),
        }
    }

    fn text_mut(&mut self, index: usize) -> Result<&mut Text> {
        self.text(index)?;
        match passed_mut(self, index) {
            Some(Passed::Text(text)) => Ok(text),
            _ => Err(must_be(index, "a string")),
        }
    }

    fn elements(&self, index: usize) -> Result<usize> {
        match passed(self, index) {
            Some(Passed::Array(grid)) if grid.shape() != (0, 0) => Ok(grid.size()),
            _ => Err(must_be(index, "an array")),
        }
    }

    fn element(&self, index: usize, element: usize) -> Result<Decimal> {
        match passed(self, index) {
            Some(Passed::Array(grid)) if element < grid.size() => Ok(grid.load(element)),
            _ => Err(must_be(index, "a large enough array")),
        }
    }

    fn set_element(&mut self, index: usize, element: usize, value: impl Into<Decimal>) -> Result {
        match passed_mut(self, index) {
            Some(Passed::Array(grid)) if element < grid.size() => grid.cut_and_store(element, value.into()),
            _ => Err(must_be(index, "a large enough array")),
        }
    }
}
