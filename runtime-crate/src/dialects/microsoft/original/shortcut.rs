//! Arithmetic on singles by the host, where that is sure to give what the accumulator would.
//!
//! An `f64` has 29 bits more than a single, so it shows where the true result lies between two
//! singles. GW-BASIC takes the nearer one too, except near the middle, and after some subtractions.

use crate::number::checked::Operator;
use crate::number::constant::two_to;

/// A single's last bit, among the bits of an `f64`.
const UNIT: u64 = 1 << 29;
const HALF: u64 = UNIT / 2;
/// A single's 23 bits after the first.
const FRACTION: u64 = (1 << 52) - UNIT;

#[inline(always)]
pub(super) fn operate(operator: Operator, left: f64, right: f64) -> Option<f64> {
    let result = operator.apply(left, right);
    let bits = result.to_bits();
    let (least, most) = (two_to(-120).to_bits() << 1, two_to(130).to_bits() << 1);
    if (bits << 1).wrapping_sub(least) > most - least {
        return (bits << 1 == 0).then_some(0.0);
    }

    let beyond = bits % UNIT;
    let nearest = f64::from_bits((bits + HALF - 1 + bits / UNIT % 2) & !(UNIT - 1));
    let signs_differ = left.is_sign_negative() != right.is_sign_negative();
    let is_nearest = match operator {
        // Up to an eighth above the middle counts as the middle.
        Operator::Multiply => !(HALF + 1..HALF + UNIT / 8).contains(&beyond),
        // The divisor's lost bits move the quotient by less than a quarter.
        Operator::Divide => !(UNIT / 4..UNIT / 4 * 3).contains(&beyond),
        // A carry pushes out one bit of the guard byte.
        _ if signs_differ == (operator == Operator::Subtract) => {
            !(HALF + 1..=HALF + UNIT / 256).contains(&beyond)
        }
        // An exact difference stays exact, unless it is the single just below a power of two.
        _ => beyond == 0 && bits & FRACTION != FRACTION,
    };
    is_nearest.then_some(nearest)
}
