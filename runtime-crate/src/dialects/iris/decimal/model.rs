//! Checks the decimal against schoolbook arithmetic on rows of digits, which shares no code with it.

use super::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const WIDTH: usize = 320;
/// The place of the units digit.
const POINT: usize = 160;

/// A fixed-point number, its least significant digit first.
#[derive(Clone)]
struct Exact {
    negative: bool,
    digits: Vec<i32>,
}

fn order(left: &[i32], right: &[i32]) -> Ordering {
    left.iter().rev().cmp(right.iter().rev())
}

/// `left + factor * right`, with `right` moved up by `shift` places. `None` if that is negative.
fn combine(left: &[i32], factor: i32, right: &[i32], shift: isize) -> Option<Vec<i32>> {
    let mut carry = 0;
    let digit = |place: usize| {
        let other = place.checked_add_signed(-shift).and_then(|place| right.get(place)).unwrap_or(&0);
        let sum = left[place] + factor * other + carry;
        carry = sum.div_euclid(10);
        sum.rem_euclid(10)
    };
    let digits = (0..WIDTH).map(digit).collect();
    (carry == 0).then_some(digits)
}

impl Exact {
    fn new((coefficient, exponent): (i64, i32)) -> Self {
        let mut digits = vec![0; WIDTH];
        for (place, digit) in coefficient.unsigned_abs().to_string().bytes().rev().enumerate() {
            digits[(POINT as i32 + exponent) as usize + place] = i32::from(digit - b'0');
        }
        Self { negative: coefficient < 0, digits }
    }

    fn top(&self) -> Option<usize> {
        self.digits.iter().rposition(|&digit| digit != 0)
    }

    fn sum(&self, other: &Self) -> Self {
        let (large, small) =
            if order(&self.digits, &other.digits).is_ge() { (self, other) } else { (other, self) };
        let factor = if self.negative == other.negative { 1 } else { -1 };
        Self { negative: large.negative, digits: combine(&large.digits, factor, &small.digits, 0).unwrap() }
    }

    fn product(&self, other: &Self) -> Self {
        let rows = self.digits.iter().zip(-(POINT as isize)..).filter(|(digit, _)| **digit != 0);
        let digits =
            rows.fold(vec![0; WIDTH], |sum, (&digit, at)| combine(&sum, digit, &other.digits, at).unwrap());
        Self { negative: self.negative != other.negative, digits }
    }

    fn quotient(&self, other: &Self) -> Option<Self> {
        let first = self.top().unwrap_or(POINT) as isize - other.top()? as isize;
        let (mut rest, mut digits) = (self.digits.clone(), vec![0; WIDTH]);
        for shift in (first - 16..=first).rev() {
            while let Some(less) = combine(&rest, -1, &other.digits, shift) {
                rest = less;
                digits[(POINT as isize + shift) as usize] += 1;
            }
        }
        Some(Self { negative: self.negative != other.negative, digits })
    }

    fn floor(&self) -> Self {
        let mut whole = self.clone();
        whole.digits[..POINT].fill(0);
        if self.negative && whole.digits != self.digits { whole.sum(&Self::new((-1, 0))) } else { whole }
    }

    /// The first `count` digits as text, or `None` for an overflow.
    fn cut(&self, count: usize) -> Option<String> {
        let Some(top) = self.top().filter(|&top| top + 64 >= POINT) else { return Some("0".into()) };
        let digits: String = self.digits[top + 1 - count..=top].iter().rev().map(i32::to_string).collect();
        let (sign, digits) = (if self.negative { "-" } else { "" }, digits.trim_end_matches('0'));
        (top < POINT + 63).then(|| format!("{sign}{digits} at {top}"))
    }
}

fn shown(result: Option<Decimal>) -> Option<String> {
    result.map(|number| {
        assert!(number.coefficient.unsigned_abs() < LIMIT);
        Exact::new(number.parts()).cut(20).expect("a result is in range")
    })
}

fn operand() -> impl Strategy<Value = Decimal> {
    let power = || (0..14_u32).prop_map(|digits| 10_i64.pow(digits));
    let coefficient = prop_oneof![
        power().prop_flat_map(|power| 0..power * 10),
        power(),
        power().prop_map(|power| power * 10 - 1),
        0..200_i64,
        0..12_000_i64
    ];
    let exponent = prop_oneof![-4..3, -20..20, -77..63];
    (coefficient, any::<bool>(), exponent).prop_filter_map("in range", |(magnitude, negative, exponent)| {
        let number = Decimal { coefficient: if negative { -magnitude } else { magnitude }, exponent };
        (-63..=63).contains(&number.order()).then_some(number)
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 3000, ..Default::default() })]

    #[test]
    fn the_four_operations_are_exact_and_then_cut(a in operand(), b in operand()) {
        let (x, y) = (Exact::new(a.parts()), Exact::new(b.parts()));
        let difference = x.sum(&Exact { negative: !y.negative, ..y.clone() });
        prop_assert_eq!(shown((checked(a) + b).at(1).ok()), x.sum(&y).cut(14));
        prop_assert_eq!(shown((checked(a) - b).at(1).ok()), difference.cut(14));
        prop_assert_eq!(shown((checked(a) * b).at(1).ok()), x.product(&y).cut(14));
        prop_assert_eq!(shown((checked(a) / b).at(1).ok()), x.quotient(&y).and_then(|exact| exact.cut(14)));
        let sign = difference.top().map_or(0, |_| if difference.negative { -1 } else { 1 });
        prop_assert_eq!(a.cmp(&b), sign.cmp(&0));
    }

    #[test]
    fn cutting_flooring_and_spelling_are_exact(a in operand()) {
        let x = Exact::new(a.parts());
        prop_assert_eq!(shown(Some(a.cut(6))), x.cut(6));
        prop_assert_eq!(shown(Some(a.cut(10))), x.cut(10));
        prop_assert_eq!(shown(Some(a.int())), x.floor().cut(14));
        prop_assert_eq!(shown(Decimal::parse(&a.to_string())), x.cut(14));
        prop_assert_eq!(shown(Decimal::of_float(a.to_f64())), x.cut(14));
    }
}

#[test]
fn reciprocals_divide_exactly_at_every_edge() {
    for (count, &power) in TENS.iter().enumerate() {
        let last = (LIMIT - 1) / power * power;
        for magnitude in [0, power - 1, power, last.saturating_sub(1), last, LIMIT - 1] {
            assert!(magnitude >= LIMIT || drop_digits(magnitude, count as u32) == magnitude / power);
        }
    }
}
