//! GW-BASIC's arithmetic on a number that has been unpacked, with a guard byte below its significand.
//!
//! It is not quite round-to-nearest: subtraction, multiplication and division each lose a little more
//! in a way of their own, and conversion scales by ten a step at a time. That is why 1/3 prints as
//! `.3333334`. Everything is `const`, so that a program's constants cost nothing.

/// The eight bits below the significand, and the highest of them.
const GUARD: u64 = 0xFF;
const HALF: u64 = 0x80;
/// At this exponent and below, a number is 0.
const UNDERFLOW: i32 = -128;
/// A result beyond this power of two sticks there, far outside the range that a program sees.
const EXPONENT_LIMIT: i32 = 900;

/// `bits` times two to the `exponent - WIDTH`, where `WIDTH` is 32 for a single and 64 for a double.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Accumulator<const WIDTH: u32> {
    pub negative: bool,
    pub exponent: i32,
    /// 0 for zero. Otherwise its top bit is set, except between an operation and its rounding.
    pub bits: u64,
}

impl<const WIDTH: u32> Accumulator<WIDTH> {
    pub(super) const ZERO: Self = Self { negative: false, exponent: 0, bits: 0 };
    const TOP: u64 = 1 << (WIDTH - 1);
    const TEN: Self = Self::whole(false, 10);

    /// A whole number, of which what does not fit the significand is cut off.
    #[inline]
    pub(super) const fn whole(negative: bool, magnitude: u128) -> Self {
        if magnitude == 0 {
            return Self::ZERO;
        }
        let zeros = magnitude.leading_zeros();
        let bits = ((magnitude << zeros) >> (128 - WIDTH)) as u64 & !GUARD;
        Self { negative, exponent: 128 - zeros as i32, bits }
    }

    #[inline(always)]
    pub(super) const fn negated(self) -> Self {
        Self { negative: !self.negative && self.bits != 0, ..self }
    }

    #[inline(always)]
    const fn normalized(self) -> Self {
        let shift = self.bits.leading_zeros() - (64 - WIDTH);
        Self { bits: self.bits << shift, exponent: self.exponent - shift as i32, ..self }
    }

    /// Drops the guard byte, after adding one to the significand if `upward`.
    #[inline(always)]
    const fn without_guard(self, upward: bool) -> Self {
        match ((self.bits & !GUARD).wrapping_add((upward as u64) << 8)) & (u64::MAX >> (64 - WIDTH)) {
            0 => Self { bits: Self::TOP, exponent: self.exponent + 1, ..self },
            bits => Self { bits, ..self },
        }
    }

    /// Ends an operation: to the nearest, and a half to the even neighbour.
    #[inline(always)]
    pub(super) const fn rounded(self) -> Self {
        if self.bits == 0 || self.exponent <= UNDERFLOW {
            return Self::ZERO;
        }
        let normal = self.normalized();
        let is_odd = normal.bits >> 8 & 1;
        match normal.without_guard((normal.bits & GUARD) + is_odd > HALF) {
            tiny if tiny.exponent <= UNDERFLOW => Self::ZERO,
            huge if huge.exponent > EXPONENT_LIMIT => Self { exponent: EXPONENT_LIMIT, ..huge },
            rounded => rounded,
        }
    }

    #[inline(always)]
    const fn exceeds(self, other: Self) -> bool {
        self.exponent > other.exponent || (self.exponent == other.exponent && self.bits > other.bits)
    }

    #[inline(always)]
    pub(super) const fn plus(self, other: Self) -> Self {
        if self.bits == 0 || other.bits == 0 {
            return if self.bits == 0 { other } else { self };
        }
        let (large, small) = if self.exceeds(other) { (self, other) } else { (other, self) };
        let distance = (large.exponent - small.exponent) as u32;
        let aligned = small.bits.unbounded_shr(distance);
        let is_cut = small.bits.trailing_zeros() < distance;

        if large.negative != small.negative {
            return large.less(aligned, is_cut);
        }
        let sum = large.bits as u128 + aligned as u128;
        let carry = (sum >> WIDTH) as u32;
        Self { bits: (sum >> carry) as u64 | is_cut as u64, exponent: large.exponent + carry as i32, ..large }
    }

    #[inline(always)]
    const fn less(self, aligned: u64, is_cut: bool) -> Self {
        if aligned + (is_cut && aligned == HALF) as u64 <= HALF {
            return self;
        }
        let bits = self.bits - aligned;
        // A little above a half counts as below it, if the last bit of the significand is 0.
        let loses_half = bits & 0x1C0 == HALF && bits & 0x1F != 0;
        Self { bits: if loses_half { bits - HALF } else { bits }, ..self }
    }

    #[inline(always)]
    pub(super) const fn times(self, other: Self) -> Self {
        let product = self.bits as u128 * other.bits as u128;
        let shortfall = (product >> (2 * WIDTH - 1) == 0) as u32;
        // Only four guard bits are kept, and nine sixteenths count as a half.
        let bits = match (product >> (WIDTH - shortfall)) as u64 & !0xF {
            bits if bits & GUARD == 0x90 => bits - 0x10,
            bits => bits,
        };
        Self {
            negative: self.negative != other.negative,
            exponent: self.exponent + other.exponent - shortfall as i32,
            bits,
        }
    }

    /// Long division in which the divisor moves right, and so loses its low bits. By zero it is far out of range.
    #[inline]
    pub(super) const fn over(self, other: Self) -> Self {
        if other.bits == 0 {
            return Self { exponent: EXPONENT_LIMIT, bits: Self::TOP, ..self };
        }
        let (mut rest, mut divisor, mut bits) = (self.bits, other.bits, 0);
        while divisor > 0 {
            let goes = rest > divisor;
            rest -= divisor * goes as u64;
            (bits, divisor) = (bits << 1 | goes as u64, divisor >> 1);
        }
        Self { negative: self.negative != other.negative, exponent: self.exponent - other.exponent + 1, bits }
    }

    const fn tenfold(self) -> Self {
        Self { exponent: self.exponent + 1, ..self }.plus(Self { exponent: self.exponent + 3, ..self })
    }

    const fn tenth(self) -> Self {
        self.over(Self::TEN).normalized()
    }

    /// `digits` times ten to the `power`.
    pub(super) const fn of_decimal(negative: bool, digits: u128, mut power: i32) -> Self {
        let mut number = Self::whole(negative, digits);
        while digits != 0 && power != 0 {
            number = if power < 0 { number.tenth() } else { number.tenfold() };
            power -= power.signum();
        }
        number.rounded()
    }

    /// The magnitude as `count` digits, at least one, and the power of ten that they count.
    pub(super) fn to_decimal(self, count: u32) -> (u64, i32) {
        if self.bits == 0 {
            return (0, 0);
        }
        let just_below = |power: u32| {
            let bound = Self::whole(false, 10_u128.pow(power));
            Self { bits: bound.bits - 0x100, ..bound }.rounded()
        };
        let rounded_up_from_half = |number: Self| number.without_guard(number.bits & HALF != 0);
        let (lowest, highest) = (just_below(count - 1), just_below(count));

        let (mut number, mut power) = (self, 0);
        while number.exceeds(highest) {
            (number, power) = (number.tenth(), power + 1);
        }
        number = rounded_up_from_half(number);
        while lowest.exceeds(number) {
            (number, power) = (number.tenfold(), power - 1);
        }
        (rounded_up_from_half(number).nearest_whole(), power)
    }

    /// Of the magnitude, halves upward, and held within the range of `u64`.
    pub(super) fn nearest_whole(self) -> u64 {
        match WIDTH as i32 - self.exponent {
            ..=0 => self.whole_part(),
            fraction_bits => self.bits.unbounded_shr(fraction_bits as u32 - 1).div_ceil(2),
        }
    }

    /// Of the magnitude, held within the range of `u64`.
    #[inline(always)]
    pub(super) fn whole_part(self) -> u64 {
        match self.exponent {
            65.. => u64::MAX,
            exponent => (self.bits << (64 - WIDTH)).unbounded_shr((64 - exponent) as u32),
        }
    }
}
