//! The numeric functions that cannot fail and are the same in every dialect.

use std::ops::{Add, Mul, Neg};

/// A dialect's number type.
pub trait Real: Copy + PartialOrd + Default + Add<Output = Self> + Neg<Output = Self> {
    /// The nearest number to `whole`.
    fn from_whole(whole: i64) -> Self;

    /// Cut toward zero, and held within the range of `i64`.
    fn to_whole(self) -> i64;

    /// The value, if it is quickly seen to be whole, as a subscript nearly always is.
    #[inline(always)]
    fn plainly_whole(self) -> Option<i64> {
        None
    }

    /// The greatest whole number that is not above this one.
    fn int(self) -> Self;

    /// Whether it equals its [`int`](Self::int).
    #[inline(always)]
    fn has_no_fraction(self) -> bool {
        self == self.int()
    }

    /// The nearest `f64`.
    fn to_f64(self) -> f64;

    /// The nearest number to `value`.
    fn from_f64(value: f64) -> Self;
}

/// A number of type `N`, or an integer that stands for one.
pub trait Printable<N = f64> {
    #[doc(hidden)]
    fn value(self) -> N;
}

/// Gives a number type `+=` and its like, from `+` and its like. Its generic parameters come first, in brackets.
#[cfg(any(feature = "dartmouth", feature = "original"))]
macro_rules! assigning_operators {
    ($generics:tt $number:ty) => {
        $crate::number::real::assigning_operators!($generics $number, AddAssign add_assign +);
        $crate::number::real::assigning_operators!($generics $number, SubAssign sub_assign -);
        $crate::number::real::assigning_operators!($generics $number, MulAssign mul_assign *);
        $crate::number::real::assigning_operators!($generics $number, DivAssign div_assign /);
    };
    ([$($generics:tt)*] $number:ty, $trait:ident $method:ident $operator:tt) => {
        impl<$($generics)*> std::ops::$trait for $number {
            #[inline]
            fn $method(&mut self, other: Self) {
                *self = *self $operator other;
            }
        }
    };
}
#[cfg(any(feature = "dartmouth", feature = "original"))]
pub(crate) use assigning_operators;

macro_rules! real_float {
    ($float:ty) => {
        impl Real for $float {
            #[inline(always)]
            fn from_whole(whole: i64) -> Self {
                whole as Self
            }

            #[inline(always)]
            fn to_whole(self) -> i64 {
                self as i64
            }

            // A cast must saturate, which is slow. Adding `SHIFT` leaves the integer in the low bits.
            #[inline(always)]
            fn plainly_whole(self) -> Option<i64> {
                const SHIFT: f64 = (3_u64 << 51) as f64;
                let low_bits = (f64::from(self) + SHIFT).to_bits() as i32;
                (f64::from(low_bits) == f64::from(self)).then_some(low_bits.into())
            }

            // `floor` is a library call on baseline x86-64. Adding `BIG` drops the fraction.
            #[inline(always)]
            fn int(self) -> Self {
                const BIG: $float = (1_u64 << (<$float>::MANTISSA_DIGITS - 1)) as $float;
                if self.abs() >= BIG {
                    return self;
                }
                let nearest = (self.abs() + BIG - BIG).copysign(self);
                nearest - if nearest > self { 1.0 } else { 0.0 }
            }

            #[inline(always)]
            fn has_no_fraction(self) -> bool {
                // By the bits, which answer sooner than rounding: the mantissa's last 1 must not follow the point.
                const PLACES: u32 = <$float>::MANTISSA_DIGITS - 1;
                const BIAS: u32 = <$float>::MAX_EXP as u32 - 1;
                let bits = self.to_bits();
                let exponent = (bits << 1 >> (PLACES + 1)) as u32;
                self == 0.0 || exponent + (bits | 1 << PLACES).trailing_zeros() >= BIAS + PLACES
            }

            #[inline(always)]
            fn to_f64(self) -> f64 {
                self.into()
            }

            #[inline(always)]
            fn from_f64(value: f64) -> Self {
                value as Self
            }
        }
    };
}

real_float!(f64);
real_float!(f32);

/// INT: the greatest whole number that is not above `x`.
#[inline(always)]
#[cfg_attr(bas2rs, declare(pure, means(Floor)))]
pub fn int<N: Real>(x: N) -> N {
    x.int()
}

/// `x = INT(x)`.
#[inline(always)]
#[cfg_attr(bas2rs, declare(pure))]
pub fn is_whole<N: Real>(x: N) -> bool {
    x.has_no_fraction()
}

/// INT, as an integer.
#[inline(always)]
#[cfg_attr(bas2rs, declare(pure, means(Floor)))]
pub fn floor<N: Real>(x: N) -> i64 {
    let cut = x.to_whole();
    cut.saturating_sub(i64::from(N::from_whole(cut) > x))
}

/// `x` cut toward zero, as an integer.
#[inline(always)]
#[cfg_attr(bas2rs, declare(pure, means(Truncate)))]
pub fn trunc<N: Real>(x: N) -> i64 {
    if let Some(whole) = x.plainly_whole() {
        return whole;
    }
    std::hint::cold_path();
    x.to_whole()
}

/// `INT(x + .5)`, as an integer.
#[inline(always)]
#[cfg_attr(bas2rs, declare(pure, means(Round)))]
pub fn round<N: Real>(x: N) -> i64 {
    if let Some(whole) = x.plainly_whole() {
        return whole;
    }
    std::hint::cold_path();
    let raised = x + N::from_f64(0.5);
    if raised >= N::default() { raised.to_whole() } else { floor(raised) }
}

/// ABS.
#[inline(always)]
#[cfg_attr(bas2rs, declare(pure, means(Abs)))]
pub fn abs<N: Copy + PartialOrd + Default + Neg<Output = N>>(x: N) -> N {
    if x < N::default() { -x } else { x }
}

/// SGN.
#[inline(always)]
#[cfg_attr(bas2rs, declare(pure, means(Sign)))]
pub fn sgn<N: PartialOrd + Default>(x: N) -> i64 {
    i64::from(x > N::default()) - i64::from(x < N::default())
}

/// `x^2`, where it is known to be in range.
#[inline(always)]
#[cfg_attr(bas2rs, declare(pure))]
pub fn square<N: Copy + Mul<Output = N>>(x: N) -> N {
    x * x
}

/// SIN, of radians.
#[inline]
#[cfg_attr(bas2rs, declare(pure, between(-1.0, 1.0)))]
pub fn sin<N: Real>(x: N) -> N {
    N::from_f64(x.to_f64().sin())
}

/// COS, of radians.
#[inline]
#[cfg_attr(bas2rs, declare(pure, between(-1.0, 1.0)))]
pub fn cos<N: Real>(x: N) -> N {
    N::from_f64(x.to_f64().cos())
}

/// ATN, in radians.
#[inline]
#[cfg_attr(bas2rs, declare(pure, between(-2.0, 2.0)))]
pub fn atn<N: Real>(x: N) -> N {
    N::from_f64(x.to_f64().atan())
}

/// `INT(a / b)` for a positive `b`.
#[inline(always)]
#[cfg_attr(bas2rs, declare(pure))]
pub fn quotient(a: i64, b: i64) -> i64 {
    a.div_euclid(b)
}

/// `a - INT(a / b) * b` for a positive `b`.
#[inline(always)]
#[cfg_attr(bas2rs, declare(pure))]
pub fn modulo(a: i64, b: i64) -> i64 {
    a.rem_euclid(b)
}

/// FOR loops as the standard has them: with a step of 0 they never end.
pub(crate) mod standard_loops {
    /// Whether a FOR loop's variable has not yet passed its limit.
    #[inline(always)]
    #[cfg_attr(bas2rs, declare(pure))]
    pub fn within<N: PartialOrd + Default>(variable: N, limit: N, step: N) -> bool {
        step == N::default() || super::within(variable, limit, step)
    }

    /// The values of `FOR v = start TO limit STEP step`.
    #[inline(always)]
    pub fn steps<N>(start: N, limit: N, step: N) -> impl Iterator<Item = N>
    where
        N: Copy + PartialOrd + Default + std::ops::Add<Output = N>,
    {
        super::steps(start, if step == N::default() { start } else { limit }, step)
    }
}

/// Whether a FOR loop's variable has not yet passed its limit. A step of 0 counts as upward.
#[inline(always)]
#[cfg_attr(bas2rs, declare(pure))]
pub fn within<N: PartialOrd + Default>(variable: N, limit: N, step: N) -> bool {
    if step >= N::default() { variable <= limit } else { variable >= limit }
}

/// The values of `FOR v = start TO limit STEP step`.
#[inline(always)]
pub fn steps<N>(start: N, limit: N, step: N) -> impl Iterator<Item = N>
where
    N: Copy + PartialOrd + Default + Add<Output = N>,
{
    let mut next = start;
    std::iter::from_fn(move || {
        let value = next;
        within(value, limit, step).then(|| {
            next = value + step;
            value
        })
    })
}

/// The last whole number that a loop counting up to `limit` reaches.
///
/// It is held within 2^52, where `i64` and `f64` still agree: at a pass a nanosecond, a loop needs
/// seven weeks to get there.
#[inline(always)]
#[cfg_attr(bas2rs, declare(pure))]
pub fn counted<N: Real>(limit: N) -> i64 {
    floor(limit).clamp(-1 << 52, 1 << 52)
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    #[test]
    fn rounding_takes_halves_upward() {
        assert_eq!([-1.5, -0.6, -0.5, 0.49, 2.5].map(round), [-1, -1, 0, 0, 3]);
    }

    #[test]
    fn steps_run_both_ways_and_may_be_empty() {
        assert!(steps(1.0, 2.0, 0.5).eq([1.0, 1.5, 2.0]));
        assert!(steps(3, 0, -2).eq([3, 1]));
        assert_eq!(steps(3, 0, 1).count(), 0);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 4000, ..Default::default() })]

        #[test]
        fn int_is_floor(significand in -2.0..2.0f64, exponent in -3..70) {
            let x = significand * 2f64.powi(exponent);
            prop_assert_eq!(int(x), x.floor());
            prop_assert_eq!(floor(x), x.floor() as i64);
            prop_assert_eq!(int(x as f32), (x as f32).floor());

            for x in [x, x.floor(), x.floor() / 2.0, x * 1e-310] {
                prop_assert_eq!(is_whole(x), x == x.floor());
                prop_assert_eq!(is_whole(x as f32), x as f32 == (x as f32).floor());
            }
        }
    }
}
