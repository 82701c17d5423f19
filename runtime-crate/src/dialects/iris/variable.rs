//! The four precisions, and simple numeric variables.

use super::decimal::Decimal;
use super::errors::Error;
use crate::number::real::Real;
use crate::session::run::state;
use crate::session::stop::Result;
use std::cell::Cell;

const LARGEST_INTEGER: i64 = 7999;

/// How much of a number a variable keeps.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    /// 1%: whole numbers up to 7999.
    Integer = 1,
    /// 2%: six digits.
    Digits6,
    /// 3%: ten digits.
    Digits10,
    /// 4%: fourteen digits, which is also the precision of every expression.
    Digits14,
}

impl Precision {
    /// What a variable of this precision keeps of `value`.
    #[inline(always)]
    pub fn cut(self, value: Decimal) -> Result<Decimal> {
        Ok(match self {
            Self::Integer => Integer::new(value)?.get(),
            Self::Digits6 => value.cut(6),
            Self::Digits10 => value.cut(10),
            Self::Digits14 => value,
        })
    }

    /// The limit or the step of a FOR whose variable has this precision.
    #[inline(always)]
    #[cfg_attr(bas2rs, declare(pure, means(Keeps(99_999_999_999_999.0))))]
    pub fn loop_bound(self, value: Decimal) -> Decimal {
        if self == Self::Integer { value.whole_part() } else { value }
    }

    /// What NEXT makes of a variable's `value`. An integer is held at 7999.
    #[inline(always)]
    pub(super) fn stepped(self, value: Decimal, step: Decimal) -> Result<Decimal> {
        if self == Self::Integer {
            let next = value.to_whole().saturating_add(step.to_whole());
            return Ok(next.clamp(-LARGEST_INTEGER, LARGEST_INTEGER).into());
        }
        self.cut(value.plus(step).ok_or(Error::Overflow)?)
    }

    /// The room that a number takes in a file.
    pub(super) fn bytes(self) -> usize {
        self as usize * 2
    }
}

/// What the last DIM has set for new variables.
struct Declarations {
    precision: Cell<Precision>,
}

impl Default for Declarations {
    fn default() -> Self {
        Self { precision: Cell::new(Precision::Digits6) }
    }
}

/// `DIM n%`: sets the precision of the variables that are met from now on.
pub fn use_precision(precision: Precision) {
    state::<Declarations>().precision.set(precision);
}

/// A precision that is open until execution first meets its variable.
#[derive(Debug, Clone, Default)]
pub(super) struct FirstMet(pub Cell<Option<Precision>>);

impl FirstMet {
    #[inline(always)]
    pub(super) fn meet(&self) -> Precision {
        self.0.get().unwrap_or_else(|| {
            self.0.set(Some(state::<Declarations>().precision.get()));
            state::<Declarations>().precision.get()
        })
    }
}

/// A simple numeric variable: [`Integer`], [`Digits6`], [`Digits10`], [`Decimal`] or [`Number`].
pub trait Variable: std::fmt::Debug {
    /// The precision that the type stands for, if it stands for one.
    #[doc(hidden)]
    fn fixed() -> Option<Precision>
    where
        Self: Sized;

    /// The value.
    fn get(&self) -> Decimal;

    /// LET: cuts `value` to the variable's precision.
    fn set(&mut self, value: Decimal) -> Result;

    /// The variable's precision.
    fn precision(&self) -> Precision;

    /// NEXT: adds `step`.
    #[inline(always)]
    fn advance(&mut self, step: Decimal) -> Result {
        self.set(self.precision().stepped(self.get(), step)?)
    }
}

/// A number of any precision, cut toward zero, as an integer.
#[inline(always)]
pub fn trunc(number: impl Variable) -> i64 {
    crate::number::real::trunc(number.get())
}

/// A 1% variable.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(bas2rs, declare(number))]
pub struct Integer(i16);

impl Integer {
    /// `value` without its fraction, or error 15 beyond 7999.
    #[inline(always)]
    #[cfg_attr(bas2rs, declare(pure, means(Keeps(7999.0))))]
    pub fn new(value: Decimal) -> Result<Self> {
        Self::from_whole(value.to_whole())
    }

    /// `value`, or error 15 beyond 7999.
    #[inline(always)]
    pub fn from_whole(value: i64) -> Result<Self> {
        let fits = (-LARGEST_INTEGER..=LARGEST_INTEGER).contains(&value);
        if fits { Ok(Self(value as i16)) } else { Err(Error::Overflow.into()) }
    }

    /// What NEXT stores: `value` without its fraction, held at 7999.
    #[inline(always)]
    #[cfg_attr(bas2rs, declare(pure, means(Keeps(7999.0))))]
    pub fn held(value: Decimal) -> Self {
        Self(value.to_whole().clamp(-LARGEST_INTEGER, LARGEST_INTEGER) as i16)
    }

    /// The value as an integer.
    #[inline(always)]
    pub fn whole(self) -> i64 {
        self.0.into()
    }
}

/// Holds the value at 7999.
impl From<i64> for Integer {
    #[inline(always)]
    fn from(value: i64) -> Self {
        Self::held(value.into())
    }
}

/// A 2% variable.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(bas2rs, declare(number))]
pub struct Digits6(Decimal);

/// Cuts to six digits.
impl From<Decimal> for Digits6 {
    #[inline(always)]
    #[cfg_attr(bas2rs, declare(pure, means(Keeps(999_999.0))))]
    fn from(value: Decimal) -> Self {
        Self(value.cut(6))
    }
}

impl From<i64> for Digits6 {
    #[inline(always)]
    fn from(value: i64) -> Self {
        Decimal::from(value).into()
    }
}

/// A 3% variable.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(bas2rs, declare(number))]
pub struct Digits10(Decimal);

/// Cuts to ten digits.
impl From<Decimal> for Digits10 {
    #[inline(always)]
    #[cfg_attr(bas2rs, declare(pure, means(Keeps(9_999_999_999.0))))]
    fn from(value: Decimal) -> Self {
        Self(value.cut(10))
    }
}

impl From<i64> for Digits10 {
    #[inline(always)]
    fn from(value: i64) -> Self {
        Decimal::from(value).into()
    }
}

macro_rules! fixed_precision {
    ($($type:ty: $precision:ident, $get:expr, $new:expr;)*) => {$(
        impl Variable for $type {
            #[inline(always)]
            fn fixed() -> Option<Precision> {
                Some(Precision::$precision)
            }

            #[inline(always)]
            fn get(&self) -> Decimal {
                $get(*self)
            }

            #[inline(always)]
            fn set(&mut self, value: Decimal) -> Result {
                $new(value).map(|cut| *self = cut)
            }

            #[inline(always)]
            fn precision(&self) -> Precision {
                Precision::$precision
            }
        }
    )*};
}

fixed_precision! {
    Integer: Integer, |x: Integer| x.whole().into(), Integer::new;
    Digits6: Digits6, |x: Digits6| x.0, |x| Result::Ok(Digits6::from(x));
    Digits10: Digits10, |x: Digits10| x.0, |x| Result::Ok(Digits10::from(x));
    Decimal: Digits14, |x| x, Ok;
}

/// A variable that takes the current precision when it is first read or written.
#[derive(Debug, Clone, Default)]
pub struct Number {
    value: Decimal,
    precision: FirstMet,
}

impl Number {
    /// `DIM A`: meets the variable.
    pub fn declare(&self) {
        self.precision.meet();
    }
}

impl Variable for Number {
    #[inline(always)]
    fn fixed() -> Option<Precision> {
        None
    }

    #[inline(always)]
    fn get(&self) -> Decimal {
        self.precision.meet();
        self.value
    }

    #[inline]
    fn set(&mut self, value: Decimal) -> Result {
        self.value = self.precision.meet().cut(value)?;
        Ok(())
    }

    #[inline(always)]
    fn precision(&self) -> Precision {
        self.precision.meet()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialects::iris::dec;
    use crate::dialects::iris::errors::number_of;

    #[test]
    fn a_store_cuts_and_an_overflow_leaves_the_variable() {
        assert_eq!(Digits6::from(dec!(-1234.5699)).get(), dec!(-1234.56));
        assert_eq!(Digits10::from(dec!(123456789999)).get(), dec!(123456789900));
        let mut count = Integer::new(dec!(-7999.9)).unwrap();
        assert_eq!(number_of(count.set(dec!(8000))), 15);
        assert_eq!(count.whole(), -7999);
    }

    #[test]
    fn reading_fixes_the_precision_too() {
        let (mut early, mut late) = <(Number, Number)>::default();
        early.get();
        use_precision(Precision::Integer);
        early.set(dec!(2.7182818)).unwrap();
        late.set(dec!(2.7182818)).unwrap();
        assert_eq!((early.get(), late.get()), (dec!(2.71828), dec!(2)));
    }

    #[test]
    fn next_holds_an_integer_at_7999() {
        let mut count = Integer::from_whole(7998).unwrap();
        count.advance(dec!(5)).unwrap();
        assert_eq!(count.whole(), 7999);
        assert_eq!(count.precision().loop_bound(dec!(-1.9)), dec!(-1));
    }
}
