//! A decimal constant as it is written, from which each number type rounds in its own way.

/// Far beyond the range of any number type.
const FURTHEST_POWER: i64 = 400;

/// `digits` times ten to the `power`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Constant {
    pub negative: bool,
    /// About 36 of them are kept.
    pub digits: u128,
    pub power: i32,
}

impl Constant {
    /// `text` must be well formed. This is `const` so that a program's constants cost nothing.
    pub(crate) const fn read(text: &str) -> Self {
        let (mut rest, mut digits, mut power) = (text.as_bytes(), 0_u128, 0_i64);
        let (mut negative, mut after_point) = (false, false);
        while let [byte, after @ ..] = rest {
            rest = after;
            match *byte {
                b'-' => negative = true,
                b'.' => after_point = true,
                b'e' | b'E' => break,
                b'0'..=b'9' if digits < u128::MAX >> 8 => {
                    digits = digits * 10 + (*byte - b'0') as u128;
                    power -= after_point as i64;
                }
                b'0'..=b'9' => power += !after_point as i64,
                _ => {}
            }
        }

        let power = match power + written_exponent(rest) {
            power if power > FURTHEST_POWER => FURTHEST_POWER,
            power if power < -FURTHEST_POWER => -FURTHEST_POWER,
            power => power,
        };
        Self { negative, digits, power: power as i32 }
    }
}

const fn written_exponent(mut text: &[u8]) -> i64 {
    let (mut sign, mut size) = (1, 0);
    while let [byte, rest @ ..] = text {
        match *byte {
            b'-' => sign = -1,
            b'0'..=b'9' if size < 1 << 40 => size = size * 10 + (*byte - b'0') as i64,
            _ => {}
        }
        text = rest;
    }
    sign * size
}

/// Two to a `power` that an `f64` can hold.
#[inline(always)]
pub(crate) const fn two_to(power: i32) -> f64 {
    f64::from_bits(((power + 1023) as u64) << 52)
}
