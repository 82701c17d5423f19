//! What the analysis knows of a dialect's kinds of number.
//!
//! Ranges are computed in `f64`. A type's mantissa and rounding say how far its own results can lie
//! from those, so a further machine's floating point is only a further [`NumberType`].

use super::{Range, RuntimeFn};

/// One of a dialect's kinds of number.
#[derive(Debug, PartialEq)]
pub struct NumberType {
    pub rust: &'static str,
    pub form: NumberForm,
    pub mantissa: Mantissa,
    pub rounding: Rounding,
    /// Arithmetic on whole numbers up to this magnitude is exact. It is at most 2^53, for the ranges' sake.
    pub exact: f64,
    /// A greater magnitude is an overflow.
    pub largest: f64,
    /// A smaller magnitude, other than 0, is an underflow. 0 where nothing is made of that.
    pub smallest: f64,
    /// The runtime function that begins a checked calculation.
    pub checked: &'static str,
    /// Whether such a calculation can fail, rather than warn and go on.
    pub exception_fails: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NumberForm {
    F64,
    F32,
    /// A type of the runtime, whose constants are written with this macro. It has Rust's operators,
    /// `+=` and its kind too, for where nothing can go wrong.
    Macro(&'static str),
}

/// The 24 bits of System/360 are `Mantissa::new(16, 6)`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Mantissa {
    pub radix: u8,
    /// How many a variable keeps.
    pub digits: u8,
    /// How many more a result may have until it is stored.
    pub guard_digits: u8,
}

/// What happens to the digits that do not fit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Rounding {
    Nearest,
    TowardZero,
    /// Toward minus infinity, as dropping the bits of a two's-complement number does.
    Down,
}

impl Mantissa {
    pub const F64: Self = Self::new(2, 53);

    pub const fn new(radix: u8, digits: u8) -> Self {
        Self { radix, digits, guard_digits: 0 }
    }

    /// The most that a unit in the last place can be, as a share of the number.
    pub fn epsilon(self) -> f64 {
        f64::from(self.radix).powi(1 - i32::from(self.digits))
    }

    /// The least that can be left when a number is subtracted from another, as a share of either.
    pub fn least_difference(self) -> f64 {
        f64::from(self.radix).powi(-i32::from(self.digits + self.guard_digits)) / 2.0
    }
}

impl NumberType {
    /// `f64`, with a narrower range outside which a `checked` calculation warns.
    pub const fn f64(smallest: f64, largest: f64, checked: RuntimeFn) -> Self {
        Self {
            rust: "f64",
            form: NumberForm::F64,
            mantissa: Mantissa::F64,
            rounding: Rounding::Nearest,
            exact: (1_u64 << 53) as f64,
            largest,
            smallest,
            checked: checked.name,
            exception_fails: false,
        }
    }

    /// Whether a checked calculation needs its line for nothing but its error, and so can end in `value`.
    pub fn only_fails(&self) -> bool {
        self.exception_fails && self.mantissa.radix == 10
    }

    /// Whether Rust has literals and casts for it.
    pub fn is_native(&self) -> bool {
        !matches!(self.form, NumberForm::Macro(_))
    }

    /// Widens bounds that were computed in `f64` to cover this type's own rounding.
    pub fn as_stored(&self, range: Range) -> Range {
        match self.form {
            _ if range.is_whole_up_to(self.exact) => range,
            // Rounding never reverses an order, and the host can round the bounds as it does the values.
            NumberForm::F64 => range,
            NumberForm::F32 => {
                let rounded = |bound: f64| f64::from(bound as f32);
                Range { low: rounded(range.low), high: rounded(range.high), least: 0.0, ..range }
            }
            NumberForm::Macro(_) => {
                let (low, high) = (self.moved(range.low, -1.0), self.moved(range.high, 1.0));
                let least = self.moved(range.least, -1.0).min(-self.moved(-range.least, 1.0));
                let range = Range { low, high, least, ..range };

                // Where an underflow is not reported, it still gives 0.
                let may_vanish = self.smallest == 0.0 && range.abs().low < 1.0 / self.largest;
                if may_vanish { range.join(Range::ZERO) } else { range }
            }
        }
    }

    /// As far up (1) or down (-1) as one operation can miss `value`.
    ///
    /// One unit in the last place allows for a short guard digit or a rounded operand, and for the
    /// error of the `f64` itself. The rounding of the result comes on top.
    fn moved(&self, value: f64, direction: f64) -> f64 {
        let is_outward = value.signum() == direction;
        let by_rounding = match self.rounding {
            Rounding::Nearest => 0.5,
            Rounding::TowardZero if !is_outward => 1.0,
            Rounding::Down if direction < 0.0 => 1.0,
            Rounding::TowardZero | Rounding::Down => 0.0,
        };
        let error = (1.0 + by_rounding) * self.mantissa.epsilon().max(2.0 * f64::EPSILON);
        value * if is_outward { 1.0 + error } else { 1.0 - error }
    }

    /// Whether a sum with an operand of at most this magnitude can never overflow, since beside the
    /// largest number that operand is lost. Flooring never loses a negative one.
    pub fn absorbs(&self, magnitude: f64) -> bool {
        self.rounding != Rounding::Down && magnitude < self.largest * self.mantissa.least_difference()
    }

    /// Whether adding this constant to any number can neither overflow nor underflow.
    pub fn can_add(&self, constant: f64) -> bool {
        let least_sum = constant.abs() * self.mantissa.least_difference();
        constant != 0.0 && self.absorbs(constant.abs()) && least_sum >= self.smallest
    }

    /// Up to this magnitude, a quotient of whole numbers is never rounded to a whole number that it is not.
    pub fn exact_quotients(&self) -> f64 {
        self.exact / f64::from(self.mantissa.radix)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ir::Operator;
    use proptest::prelude::*;

    const fn machine(mantissa: Mantissa, rounding: Rounding) -> NumberType {
        NumberType {
            rust: "Machine",
            form: NumberForm::Macro("machine"),
            mantissa,
            rounding,
            exact: 16_777_216.0,
            largest: 1.7e38,
            smallest: 1.5e-39,
            checked: "checked",
            exception_fails: false,
        }
    }

    const HEXADECIMAL: NumberType = machine(Mantissa::new(16, 6), Rounding::TowardZero);
    const FLOORING: NumberType = machine(Mantissa::new(2, 27), Rounding::Down);
    const ROUNDING: NumberType = machine(Mantissa::new(2, 24), Rounding::Nearest);

    /// `value` in the digits of a type whose radix is a power of 2.
    fn stored(number: &NumberType, value: f64) -> f64 {
        if value == 0.0 {
            return value;
        }
        let (radix, mut unit) = (f64::from(number.mantissa.radix), 1.0);
        let limit = radix.powi(number.mantissa.digits.into());
        while value.abs() / unit >= limit {
            unit *= radix;
        }
        while value.abs() / unit < limit / radix {
            unit /= radix;
        }

        unit * match number.rounding {
            Rounding::Nearest => (value / unit).round(),
            Rounding::TowardZero => (value / unit).trunc(),
            Rounding::Down => (value / unit).floor(),
        }
    }

    #[test]
    fn a_small_constant_can_be_added_unchecked_unless_the_type_floors() {
        assert!(HEXADECIMAL.can_add(-1.0) && ROUNDING.can_add(1e9));
        assert!(!FLOORING.can_add(-1.0));
        assert!(!ROUNDING.can_add(1e33) && !ROUNDING.can_add(1e-35));
    }

    #[test]
    fn a_silent_underflow_may_be_zero() {
        let silent = NumberType { smallest: 0.0, ..ROUNDING };
        assert!(silent.as_stored(Range::exactly(1e-40)).includes(0.0));
        assert!(!silent.as_stored(Range::exactly(1e-30)).includes(0.0));
    }

    #[test]
    fn cutting_hides_no_remainder_below_the_limit_of_quotients() {
        let floor_of_quotient = |dividend: f64| stored(&HEXADECIMAL, dividend / 2.0).floor();
        let inside = 1.0 - HEXADECIMAL.exact_quotients();
        assert_eq!(floor_of_quotient(inside), (inside / 2.0).floor());

        let outside = 1.0 - HEXADECIMAL.exact / 2.0;
        assert_ne!(floor_of_quotient(outside), (outside / 2.0).floor());
    }

    proptest! {
        #![proptest_config(crate::seeded(3000))]

        #[test]
        fn a_machines_result_lies_in_the_computed_range(
            constants in [-9.0..9.0f64, -9.0..9.0f64], scale in -12..12, kind in 0..3usize, choice in 0..4usize
        ) {
            let number = [&HEXADECIMAL, &FLOORING, &ROUNDING][kind];
            let operator = [Operator::Add, Operator::Subtract, Operator::Multiply, Operator::Divide][choice];
            let constants = [constants[0], constants[1] * 2f64.powi(scale)];

            let [left, right] = constants.map(|constant| number.as_stored(Range::exactly(constant)));
            let range = number.as_stored(left.operate(operator, right, number.mantissa));
            let [a, b] = constants.map(|constant| stored(number, constant));
            let result = stored(number, [a + b, a - b, a * b, a / b][choice]);

            prop_assert!(range.includes(result));
            prop_assert!(result == 0.0 || result.abs() >= range.least);
        }
    }
}
