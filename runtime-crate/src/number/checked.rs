//! Arithmetic that notices overflow, underflow and division by zero after every operation.
//!
//! `(checked(a) * b + c).at(130)` computes as the original machine did: an operation that goes
//! wrong yields the dialect's substitute value, and `at` reports it for line 130.

use std::marker::PhantomData;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// One of the four operations.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
}

impl Operator {
    /// The operation as the number type itself does it.
    #[inline(always)]
    pub(crate) fn apply<N>(self, left: N, right: N) -> N
    where
        N: Add<Output = N> + Sub<Output = N> + Mul<Output = N> + Div<Output = N>,
    {
        match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide => left / right,
        }
    }
}

/// What can go wrong in one operation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Exception {
    Overflow = 1,
    Underflow = 2,
    DivisionByZero = 3,
}

/// The exceptions of one expression in their order, two bits each. Only the first 32 are kept.
#[derive(Debug, Clone, Copy, Default)]
pub struct Exceptions(u64);

impl Exceptions {
    #[inline(always)]
    pub(crate) fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Reports each one, for a machine that then goes on with `value`.
    #[inline(always)]
    pub(crate) fn going_on<N>(self, value: N, line: u32, report: fn(Exception, u32)) -> N {
        // The value passes through the call, or the caller would keep it in memory even when all is well.
        #[cold]
        #[inline(never)]
        fn report_each<N>(exceptions: Exceptions, value: N, line: u32, report: fn(Exception, u32)) -> N {
            exceptions.for_each(|exception| report(exception, line));
            std::hint::black_box(value)
        }
        if self.is_empty() { value } else { report_each(self, value, line, report) }
    }

    #[inline(always)]
    fn then(self, later: Self) -> Self {
        if later.is_empty() { self } else { self.joined(later) }
    }

    #[cold]
    #[inline(never)]
    fn and(self, exception: Exception) -> Self {
        self.joined(Self(exception as u64))
    }

    #[cold]
    #[inline(never)]
    fn joined(self, later: Self) -> Self {
        let used = (u64::BITS - self.0.leading_zeros()).next_multiple_of(2);
        Self(self.0 | later.0.checked_shl(used).unwrap_or(0))
    }
}

impl Iterator for Exceptions {
    type Item = Exception;

    fn next(&mut self) -> Option<Exception> {
        let first = self.0 & 3;
        self.0 >>= 2;
        [Exception::Overflow, Exception::Underflow, Exception::DivisionByZero]
            .into_iter()
            .find(|&exception| exception as u64 == first)
    }
}

/// A dialect's rules for the numbers of type `N`.
pub trait Arithmetic<N> {
    /// `N` where the program goes on after an exception, `Result<N>` where it can fail.
    type Outcome;

    /// The result, or the exception and the value that stands in for the result.
    fn operate(operator: Operator, left: N, right: N) -> (N, Option<Exception>);

    /// The result with no test for overflow, if an overflow would show both in it and in any such result computed from it.
    #[inline(always)]
    fn untested(_operator: Operator, _left: N, _right: N) -> Option<N> {
        None
    }

    /// What stands in for an [`untested`](Self::untested) result, if that has overflowed.
    #[inline(always)]
    fn substitute(_untested: N) -> Option<N> {
        None
    }

    /// Reports the exceptions, of which there are usually none.
    fn settle(value: N, exceptions: Exceptions, line: u32) -> Self::Outcome;
}

/// A number in the middle of a calculation under the rules `A`.
#[derive(Debug)]
#[must_use = "`at` gives the value and reports what went wrong"]
pub struct Checked<N, A> {
    value: N,
    exceptions: Exceptions,
    /// Whether the test of the last operation is left to the next, so that `s + a * b` needs only one.
    is_untested: bool,
    rules: PhantomData<A>,
}

impl<N: Copy, A: Arithmetic<N>> Checked<N, A> {
    #[inline(always)]
    pub(crate) fn new(value: N) -> Self {
        Self { value, exceptions: Exceptions(0), is_untested: false, rules: PhantomData }
    }

    /// Ends the calculation on BASIC line `line`.
    #[inline(always)]
    pub fn at(self, line: u32) -> A::Outcome {
        let Self { value, exceptions, .. } = self.tested();
        A::settle(value, exceptions, line)
    }

    #[cfg(feature = "iris")]
    #[inline(always)]
    pub(crate) fn without_exceptions(self) -> Option<N> {
        let Self { value, exceptions, .. } = self.tested();
        exceptions.is_empty().then_some(value)
    }

    #[inline(always)]
    pub(crate) fn operate(self, operator: Operator, right: Self) -> Self {
        if let Some(value) = A::untested(operator, self.value, right.value) {
            let is_untested = !self.is_untested && !right.is_untested;
            if is_untested || A::substitute(value).is_none() {
                let exceptions = self.exceptions.then(right.exceptions);
                return Self { value, exceptions, is_untested, rules: PhantomData };
            }
            std::hint::cold_path();
        }

        let (left, right) = (self.tested(), right.tested());
        let (value, exception) = A::operate(operator, left.value, right.value);
        let earlier = left.exceptions.then(right.exceptions);
        let exceptions = match exception {
            None => earlier,
            Some(exception) => earlier.and(exception),
        };
        Self { exceptions, ..Self::new(value) }
    }

    #[inline(always)]
    fn tested(self) -> Self {
        if self.is_untested
            && let Some(substitute) = A::substitute(self.value)
        {
            return Self { exceptions: self.exceptions.and(Exception::Overflow), ..Self::new(substitute) };
        }
        Self { is_untested: false, ..self }
    }
}

impl<N: Neg<Output = N>, A> Neg for Checked<N, A> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { value: -self.value, ..self }
    }
}

macro_rules! checked_on_the_left {
    ($($trait:ident $method:ident $operator:ident),*) => {$(
        impl<N: Copy, A: Arithmetic<N>> $trait for Checked<N, A> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, right: Self) -> Self {
                self.operate(Operator::$operator, right)
            }
        }

        impl<N: Copy, A: Arithmetic<N>> $trait<N> for Checked<N, A> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, right: N) -> Self {
                self.operate(Operator::$operator, Self::new(right))
            }
        }
    )*};
}

checked_on_the_left!(Add add Add, Sub sub Subtract, Mul mul Multiply, Div div Divide);

/// Lets a plain `$number` stand on the left of a [`Checked`] one.
macro_rules! checked_on_the_right {
    ($number:ty) => {
        $crate::number::checked::checked_on_the_right!($number: Add add Add, Sub sub Subtract, Mul mul Multiply, Div div Divide);
    };
    ($number:ty: $($trait:ident $method:ident $operator:ident),*) => {$(
        impl<A: $crate::number::checked::Arithmetic<$number>> std::ops::$trait<$crate::number::checked::Checked<$number, A>> for $number {
            type Output = $crate::number::checked::Checked<$number, A>;

            #[inline(always)]
            fn $method(self, right: Self::Output) -> Self::Output {
                $crate::number::checked::Checked::new(self).operate($crate::number::checked::Operator::$operator, right)
            }
        }
    )*};
}
pub(crate) use checked_on_the_right;

checked_on_the_right!(f64);
checked_on_the_right!(f32);

#[cfg(test)]
mod tests {
    use super::*;

    struct UpToTen;

    impl Arithmetic<f64> for UpToTen {
        type Outcome = (f64, Vec<Exception>);

        fn operate(operator: Operator, left: f64, right: f64) -> (f64, Option<Exception>) {
            match operator.apply(left, right) {
                f64::INFINITY => (10.0, Some(Exception::DivisionByZero)),
                value if value > 10.0 => (10.0, Some(Exception::Overflow)),
                value => (value, None),
            }
        }

        fn settle(value: f64, exceptions: Exceptions, _: u32) -> Self::Outcome {
            (value, exceptions.collect())
        }
    }

    #[test]
    fn the_substitute_takes_part_in_the_rest_and_mishaps_keep_their_order() {
        let checked = Checked::<f64, UpToTen>::new;
        let outcome = (checked(4.0) * 5.0 / 2.0 - checked(1.0) / 0.0).at(10);
        assert_eq!(outcome, (-5.0, vec![Exception::Overflow, Exception::DivisionByZero]));
    }
}
