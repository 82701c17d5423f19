//! The functions whose signatures name a number type. Each format's module has this file as its own.

use super::{Double, Numbers, Single};
use crate::dialects::microsoft::binary::{bytes_of, text_of};
use crate::dialects::microsoft::errors::Error;
use crate::dialects::microsoft::format::{AsDouble, Format};
use crate::dialects::microsoft::input::{self, Kind};
use crate::dialects::microsoft::math::{Trapping, Warning, limited, raise_or_warn, whole_division};
use crate::dialects::microsoft::mixed::Mixed;
use crate::dialects::microsoft::numeral::str_of;
use crate::dialects::microsoft::{random, scan};
use crate::language::data::{Data, Datum};
use crate::number::checked::Checked;
use crate::number::real::Real;
use crate::session::stop::{At, Result};

/// A number that knows whether it is a single or a double.
pub type Number = Mixed<Numbers>;
/// The items of an accepted reply, to be taken in order.
pub type Reply = input::Reply<Numbers>;

const LARGEST: Single = <Single as crate::dialects::microsoft::format::Floating>::LARGEST;

impl From<Single> for Number {
    #[cfg_attr(bas2rs, declare(pure))]
    fn from(single: Single) -> Self {
        Self::of_single(single)
    }
}

/// Begins a calculation in singles, in a program without ON ERROR.
#[inline(always)]
pub fn checked(value: Single) -> Checked<Single, Warning> {
    Checked::new(value)
}

/// Begins a calculation in doubles, in a program without ON ERROR.
#[inline(always)]
pub fn checked_double(value: Double) -> Checked<Double, Warning> {
    Checked::new(value)
}

/// Begins a calculation in singles, in a program with ON ERROR.
#[inline(always)]
pub fn trapping(value: Single) -> Checked<Single, Trapping> {
    Checked::new(value)
}

/// Begins a calculation in doubles, in a program with ON ERROR.
#[inline(always)]
pub fn trapping_double(value: Double) -> Checked<Double, Trapping> {
    Checked::new(value)
}

/// CSNG, and every conversion of a double to a single.
#[inline]
#[cfg_attr(bas2rs, declare(pure))]
pub fn csng(x: Double, line: u32) -> Result<Single> {
    limited(Numbers::shortened(x), Some(line))
}

/// `x`, which overflows if it is too large for a double.
#[cfg_attr(bas2rs, declare(pure))]
pub fn in_range(x: Double, line: u32) -> Result<Double> {
    limited(x, Some(line))
}

/// What a constant stands for that is too large for a single.
#[cfg_attr(bas2rs, declare(pure))]
pub fn largest_single() -> Single {
    LARGEST
}

/// The same for a double.
#[cfg_attr(bas2rs, declare(pure))]
pub fn largest_double() -> Double {
    <Double as crate::dialects::microsoft::format::Floating>::LARGEST
}

/// `base ^ exponent`.
#[inline]
#[cfg_attr(bas2rs, declare(pure, means(Power)))]
pub fn power(base: Single, exponent: Single, line: u32) -> Result<Single> {
    let (base, exponent) = (base.to_f64(), exponent.to_f64());
    if base == 0.0 && exponent < 0.0 {
        return raise_or_warn(Error::DivisionByZero, Some(line)).map(|()| LARGEST);
    }
    let value = if exponent == 2.0 { base * base } else { base.powf(exponent) };
    if value.is_nan() {
        Err(Error::IllegalCall.into()).at(line)
    } else {
        limited(Numbers::of_function(value), Some(line))
    }
}

fn or_largest(result: Option<i64>, dividend: i64) -> Single {
    result.map_or(if dividend < 0 { -LARGEST } else { LARGEST }, Single::from_whole)
}

/// `a \ b` as a single. Division by zero goes on with the largest one.
#[inline]
#[cfg_attr(bas2rs, declare(pure, means(CutQuotient)))]
pub fn divide(a: i64, b: i64, line: u32) -> Result<Single> {
    Ok(or_largest(whole_division(a, b, line, |a, b| a / b)?, a))
}

/// `a MOD b` as a single. Division by zero goes on with the largest one.
#[inline]
#[cfg_attr(bas2rs, declare(pure, means(CutRemainder)))]
pub fn remainder(a: i64, b: i64, line: u32) -> Result<Single> {
    Ok(or_largest(whole_division(a, b, line, |a, b| a % b)?, a))
}

/// EXP.
#[inline]
#[cfg_attr(bas2rs, declare(pure, means(Exp)))]
pub fn exp(x: Single, line: u32) -> Result<Single> {
    limited(Numbers::of_function(x.to_f64().exp()), Some(line))
}

/// LOG, the natural logarithm.
#[inline]
#[cfg_attr(bas2rs, declare(pure, between(-104.0, 89.0)))]
pub fn log(x: Single) -> Result<Single> {
    if x > Single::default() {
        Ok(Numbers::of_function(x.to_f64().ln()))
    } else {
        Err(Error::IllegalCall.into())
    }
}

/// SQR.
#[inline]
#[cfg_attr(bas2rs, declare(pure, means(Root)))]
pub fn sqr(x: Single) -> Result<Single> {
    if x >= Single::default() {
        Ok(Numbers::of_function(x.to_f64().sqrt()))
    } else {
        Err(Error::IllegalCall.into())
    }
}

/// TAN, of radians. No single lies near enough to a pole for it to overflow.
#[inline]
#[cfg_attr(bas2rs, declare(pure))]
pub fn tan(x: Single) -> Single {
    Numbers::of_function(x.to_f64().tan())
}

/// MKS$.
#[cfg_attr(bas2rs, declare(pure))]
pub fn mks(x: Single) -> String {
    text_of(&Numbers::to_packed(x.into()).to_le_bytes()[4..])
}

/// MKD$.
#[cfg_attr(bas2rs, declare(pure))]
pub fn mkd(x: Double) -> String {
    text_of(&Numbers::to_packed(x).to_le_bytes())
}

/// CVS.
#[cfg_attr(bas2rs, declare(pure))]
pub fn cvs(text: &str) -> Result<Single> {
    let packed = u64::from(u32::from_le_bytes(bytes_of(text)?)) << 32;
    Ok(Numbers::shortened(Numbers::of_packed(packed)))
}

/// CVD.
#[cfg_attr(bas2rs, declare(pure))]
pub fn cvd(text: &str) -> Result<Double> {
    Ok(Numbers::of_packed(u64::from_le_bytes(bytes_of(text)?)))
}

/// STR$ of a double.
#[cfg_attr(bas2rs, declare(pure))]
pub fn str_of_double(number: Double) -> String {
    str_of(number.as_double())
}

/// VAL, which is a double if the text has eight digits, a `D` or a `#`, and else a single.
#[cfg_attr(bas2rs, declare(pure))]
pub fn val_as_written(text: &str) -> Result<Number> {
    scan::leading_number(text)
}

/// VAL, as a single.
#[cfg_attr(bas2rs, declare(pure))]
pub fn val(text: &str) -> Result<Single> {
    val_as_written(text)?.to_single()
}

/// VAL, as a double. What is written as a single has only a single's precision.
#[cfg_attr(bas2rs, declare(pure))]
pub fn val_double(text: &str) -> Result<Double> {
    Ok(val_as_written(text)?.value)
}

/// INPUT: asks until a reply has one item of each of these kinds. The prompt includes any `"? "`.
pub fn input<const COUNT: usize>(prompt: &str, kinds: [Kind; COUNT]) -> Result<Reply> {
    input::ask_for(prompt, &kinds)
}

/// Asks for one integer.
#[cfg_attr(bas2rs, declare(between(-32768.0, 32767.0)))]
pub fn input_integer(prompt: &str) -> Result<i64> {
    Ok(input(prompt, [Kind::Integer])?.integer())
}

/// Asks for one single.
pub fn input_single(prompt: &str) -> Result<Single> {
    Ok(input(prompt, [Kind::Single])?.single())
}

/// Asks for one double.
pub fn input_double(prompt: &str) -> Result<Double> {
    Ok(input(prompt, [Kind::Double])?.double())
}

/// Asks for one string.
pub fn input_text(prompt: &str) -> Result<String> {
    Ok(input(prompt, [Kind::Text])?.text())
}

/// READ into an integer.
#[cfg_attr(bas2rs, declare(between(-32768.0, 32767.0)))]
pub fn read_integer(data: &mut Data<Datum>) -> Result<i64> {
    input::read_number(data, Number::to_integer)
}

/// READ into a single.
pub fn read_single(data: &mut Data<Datum>) -> Result<Single> {
    input::read_number(data, Number::to_single)
}

/// READ into a double.
pub fn read_double(data: &mut Data<Datum>) -> Result<Double> {
    input::read_number(data, |number: Number| Ok(number.value))
}

/// RND: the next number from 0 up to 1.
#[inline]
#[cfg_attr(bas2rs, declare(means(Fraction(1.0 / 16_777_216.0))))]
pub fn rnd() -> Single {
    fraction(random::next())
}

/// RND with an argument: 0 repeats the last number, and a negative one picks the sequence.
#[inline]
#[cfg_attr(bas2rs, declare(means(Fraction(1.0 / 16_777_216.0))))]
pub fn rnd_of(x: Single) -> Single {
    if x < Single::default() {
        random::pick_sequence(Numbers::to_packed(x.into()));
    }
    fraction(if x == Single::default() { random::last() } else { random::next() })
}

#[inline(always)]
fn fraction(state: u32) -> Single {
    Single::from_f64(f64::from(state) / f64::from(random::MODULUS))
}

/// RANDOMIZE with a single.
pub fn randomize(seed: Single) {
    randomize_double(seed.into());
}

/// RANDOMIZE with a double.
pub fn randomize_double(seed: Double) {
    random::seed_with(Numbers::to_packed(seed));
}

/// `RANDOMIZE VAL(text)`, where bare digits make an integer.
pub fn randomize_val(text: &str) -> Result {
    let seed = val_double(text)?;
    if seed <= Double::from_whole(i16::MAX.into()) && text.trim().bytes().all(|byte| byte.is_ascii_digit()) {
        random::randomize_integer(seed.to_whole());
    } else {
        randomize_double(seed);
    }
    Ok(())
}

/// TIMER: the seconds since midnight. Needs the `clock` feature.
#[cfg_attr(bas2rs, declare(between(0.0, 86400.0)))]
#[cfg(feature = "clock")]
pub fn timer() -> Result<Single> {
    Ok(Single::from_f64(crate::dialects::microsoft::time::clock::seconds()?))
}

/// INPUT# of an integer.
#[cfg_attr(bas2rs, declare(between(-32768.0, 32767.0)))]
#[cfg(feature = "files")]
pub fn input_integer_from(channel: i64) -> Result<i64> {
    crate::dialects::microsoft::files::items::number::<Numbers>(channel)?.to_integer()
}

/// INPUT# of a single.
#[cfg(feature = "files")]
pub fn input_single_from(channel: i64) -> Result<Single> {
    crate::dialects::microsoft::files::items::number::<Numbers>(channel)?.to_single()
}

/// INPUT# of a double.
#[cfg(feature = "files")]
pub fn input_double_from(channel: i64) -> Result<Double> {
    Ok(crate::dialects::microsoft::files::items::number::<Numbers>(channel)?.value)
}
