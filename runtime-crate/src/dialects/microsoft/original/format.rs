//! What ties the binary format to the rest of the dialect, and the functions that only it has.

use super::binary_format::{Double, Single};
#[cfg(feature = "chaining")]
use crate::dialects::microsoft::common::{Common, Value};
use crate::dialects::microsoft::format::{AsDouble, Floating, Format, Roundable};
use crate::dialects::microsoft::math::Trapping;
use crate::dialects::microsoft::numeral::{Printable, Printed};
use crate::number::checked::Checked;
use crate::number::digits::Digits;
use crate::number::real::{Real, abs};
use crate::session::stop::Result;

/// [`Single`] and [`Double`].
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct BinaryFormat;

impl Format for BinaryFormat {
    type Single = Single;
    type Double = Double;

    #[inline(always)]
    fn shortened(double: Double) -> Single {
        double.shortened()
    }

    #[inline(always)]
    fn of_function(value: f64) -> Single {
        Single::of_function(value)
    }

    fn to_packed(double: Double) -> u64 {
        double.to_packed()
    }

    fn of_packed(packed: u64) -> Double {
        Double::of_packed(packed)
    }
}

macro_rules! floating {
    ($number:ident) => {
        impl Floating for $number {
            const LARGEST: Self = $number::LARGEST;

            #[inline(always)]
            fn is_in_range(self) -> bool {
                abs(self) <= Self::LARGEST
            }

            fn of_decimal(text: &str) -> Self {
                Self::literal(text)
            }
        }

        impl Roundable for $number {
            #[inline(always)]
            fn rounded(self) -> i64 {
                self.plainly_whole().unwrap_or_else(|| self.nearest_whole())
            }
        }

        #[cfg(feature = "chaining")]
        impl Common for $number {
            fn pack(&self) -> Option<Value> {
                Some(Value::Packed(Double::from(*self).to_packed(), self.to_f64()))
            }

            fn unpack(value: Value) -> Option<Self> {
                match value {
                    Value::Packed(packed, _) => Some(Double::of_packed(packed).into()),
                    Value::Number(number) => Some(Self::from_f64(number)),
                    _ => None,
                }
            }
        }
    };
}
floating!(Single);
floating!(Double);

/// It is not checked for overflow, as [`csng`](super::csng) is.
impl From<Double> for Single {
    #[inline]
    fn from(double: Double) -> Self {
        double.shortened()
    }
}

fn digits_of_single(packed: u64, count: u32) -> Digits {
    Double::of_packed(packed).shortened().decimal_digits(count)
}

fn digits_of_double(packed: u64, count: u32) -> Digits {
    Double::of_packed(packed).decimal_digits(count)
}

impl Printable for Single {
    fn into_printed(self) -> Printed {
        let packed = Double::from(self).to_packed();
        Printed { value: self.to_f64(), is_double: false, packed: Some((packed, digits_of_single)) }
    }
}

impl AsDouble for Double {
    fn as_double(&self) -> Printed {
        Printed { value: self.to_f64(), is_double: true, packed: Some((self.to_packed(), digits_of_double)) }
    }
}

/// SIN, of radians.
pub fn sin(x: Single) -> Single {
    Single::of_function(x.to_f64().sin())
}

/// COS, of radians.
pub fn cos(x: Single) -> Single {
    Single::of_function(x.to_f64().cos())
}

/// ATN, in radians.
pub fn atn(x: Single) -> Single {
    Single::of_function(x.to_f64().atan())
}

/// `base ^ exponent` where the exponent is of the integer type, which squares and multiplies.
#[cfg_attr(bas2rs, declare(pure, means(Power)))]
pub fn whole_power(base: Single, exponent: i64, line: u32) -> Result<Single> {
    let product = |left: Single, right: Single| (Checked::<_, Trapping>::new(left) * right).at(line);
    let (one, count) = (Single::from(1), exponent.unsigned_abs());

    let mut power = one;
    for bit in (0..u64::BITS - count.leading_zeros()).rev() {
        power = product(power, power)?;
        if count >> bit & 1 == 1 {
            power = product(power, base)?;
        }
    }
    if exponent < 0 { (Checked::<_, Trapping>::new(one) / power).at(line) } else { Ok(power) }
}
