//! The functions whose signatures name the number type. Each type's module has this file as its own.

use super::Number;
use crate::dialects::dartmouth::mat;
use crate::dialects::os3::errors::{self, warn};
use crate::dialects::os3::input::{self, Wanted};
use crate::dialects::os3::math::{self, Univac};
use crate::dialects::os3::print::{Destination, numeral, on_channel, on_terminal};
use crate::dialects::os3::{functions, records};
use crate::io::reply::Kind;
use crate::language::array::Array;
use crate::language::data::{Data, Datum};
use crate::number::checked::Checked;
use crate::number::float::{Float, Printable};
use crate::number::range::{Limits, Within};
use crate::number::real::{Real, abs};
use crate::session::stop::{At, Result};

/// The value of the right side of a MAT assignment.
pub type Mat = mat::Mat<Number, Univac>;
/// A PRINT under way.
pub type Printer = crate::io::printer::Printer<Destination<Number>>;
/// The items of an accepted reply, to be taken in order.
pub type Reply = crate::io::reply::Reply<Number>;
/// A `READ #n` under way.
pub type Reader = records::Reader<Number>;
/// A `WRITE #n` under way.
pub type Writer = records::Writer<Number>;

/// Begins a calculation that may overflow, underflow or divide by zero.
#[inline(always)]
pub fn checked(value: Number) -> Checked<Number, Within<Univac>> {
    Checked::new(value)
}

/// `base ** exponent`.
#[inline]
#[cfg_attr(bas2rs, declare(pure, means(Power)))]
pub fn power(base: Number, exponent: Number, line: u32) -> Result<Number> {
    let zero = Number::default();
    if base == zero && exponent < zero {
        return Ok((checked(Number::from_whole(1)) / zero).at(line));
    }
    if base < zero && !(exponent.int() == exponent && (1..=15).contains(&abs(exponent).to_whole())) {
        return Err(errors::POWER.into()).at(line);
    }
    Ok(Univac::limited(base.raised(exponent), line))
}

/// EXP.
#[inline]
#[cfg_attr(bas2rs, declare(pure, means(Exp)))]
pub fn exp(x: Number, line: u32) -> Result<Number> {
    let value = x.exponential();
    if value.to_f64() > Univac::LARGEST {
        Err(errors::EXP.into()).at(line)
    } else {
        Ok(Univac::limited(value, line))
    }
}

/// LOG, the natural logarithm.
#[inline]
#[cfg_attr(bas2rs, declare(pure, between(-200.0, 200.0)))]
pub fn log(x: Number) -> Result<Number> {
    if x > Number::default() { Ok(x.logarithm()) } else { Err(errors::LOG.into()) }
}

/// SQR.
#[inline]
#[cfg_attr(bas2rs, declare(pure, means(Root)))]
pub fn sqr(x: Number) -> Result<Number> {
    if x >= Number::default() { Ok(x.square_root()) } else { Err(errors::ROOT.into()) }
}

/// TAN, of radians. No number lies near enough to a pole for it to overflow.
#[inline]
#[cfg_attr(bas2rs, declare(pure, between(-1e20, 1e20)))]
pub fn tan(x: Number) -> Number {
    x.tangent()
}

/// COT, of radians.
#[inline]
#[cfg_attr(bas2rs, declare(pure))]
pub fn cot(x: Number, line: u32) -> Number {
    let value = x.cotangent();
    if Univac::holds(value) {
        return value;
    }
    warn(errors::TANGENT, line);
    Univac::infinity(x)
}

/// MOD. A `y` of 0 is reported as a division, and gives `x`.
#[inline]
#[cfg_attr(bas2rs, declare(pure, means(Modulo)))]
pub fn modulus(x: Number, y: Number, line: u32) -> Number {
    if y == Number::default() {
        warn(errors::DIVISION_BY_ZERO, line);
        return x;
    }
    Univac::modulus(x, y, line)
}

/// DET: the determinant of the matrix that was inverted last.
pub fn det() -> Number {
    Number::from_f64(math::determinant())
}

/// TIM: the seconds since the run started, in whole milliseconds.
#[cfg_attr(bas2rs, declare(between(0.0, 1e12)))]
pub fn tim() -> Number {
    Number::from_f64((crate::session::clock::elapsed_seconds() * 1000.0).round() / 1000.0)
}

/// RND and RND(0): the next number between 0 and 1.
#[inline]
#[cfg_attr(bas2rs, declare(means(Fraction(1.0 / (1_u64 << 32) as f64))))]
pub fn rnd() -> Number {
    Number::from_f64(math::next_random())
}

/// RND(x): a positive `x` first restarts the sequence from its value, and a negative one randomizes.
#[inline]
#[cfg_attr(bas2rs, declare(means(Fraction(1.0 / (1_u64 << 32) as f64))))]
pub fn rnd_with(x: Number) -> Result<Number> {
    if x > Number::default() {
        math::restart_random_from(x.to_f64());
    } else if x < Number::default() {
        math::randomize()?;
    }
    Ok(rnd())
}

/// VAL.
#[cfg_attr(bas2rs, declare(pure))]
pub fn val(text: &str) -> Result<Number> {
    Univac::scanned(text).ok_or_else(|| errors::BAD_VAL.into())
}

/// STR$: the printed form without its final blank.
#[cfg_attr(bas2rs, declare(pure, takes_whole))]
pub fn str(number: impl Printable<Number>) -> String {
    numeral::<Number>(number.value()).as_str().trim_end().to_owned()
}

/// `CHANGE text TO vector BIT bits`. Without BIT there are 8.
pub fn change_to_codes(text: &str, vector: &mut Array<Number>, bits: i64) -> Result {
    functions::EBCDIC.unpack(text, vector, bits)
}

/// `CHANGE vector TO … BIT bits`. Without BIT there are 8.
#[cfg_attr(bas2rs, declare(pure))]
pub fn change_to_text(vector: &Array<Number>, bits: i64) -> Result<String> {
    functions::EBCDIC.pack(vector, bits)
}

/// READ into a numeric variable.
pub fn read_number(data: &mut Data<Datum>, line: u32) -> Result<Number> {
    let number: Number = functions::present(data).and_then(Data::read_unchecked_number).at(line)?;
    Ok(Univac::limited(number, line))
}

/// MAT READ into a numeric array.
pub fn mat_read_numbers(array: &mut Array<Number>, data: &mut Data<Datum>, line: u32) -> Result {
    mat::fill(array, || read_number(data, line))
}

/// Begins a PRINT or MAT PRINT.
pub fn print() -> Printer {
    on_terminal()
}

/// Begins a `PRINT #channel` or `MAT PRINT #channel`.
pub fn print_to(channel: i64) -> Result<Printer> {
    on_channel(channel)
}

/// Prints one string and ends the line.
pub fn print_line(text: &str) -> Result {
    print().text(text).end_line()
}

/// INPUT: asks until it has an item of each of these kinds.
pub fn input<const COUNT: usize>(kinds: [Kind; COUNT], line: u32) -> Result<Reply> {
    input_from(0, kinds, line)
}

/// `INPUT #channel`. The fields of a record that it does not need wait for the next one.
pub fn input_from<const COUNT: usize>(channel: i64, kinds: [Kind; COUNT], line: u32) -> Result<Reply> {
    input::read(channel, &kinds.map(Wanted::one), false, line)
}

/// Asks for one number.
pub fn input_number(line: u32) -> Result<Number> {
    Ok(input([Kind::Number], line)?.number())
}

/// Asks for one string.
pub fn input_text(line: u32) -> Result<String> {
    Ok(input([Kind::Text], line)?.text())
}

/// `MAT INPUT #channel`, which reads one list for all its arrays. The terminal is channel 0.
pub fn mat_input<const COUNT: usize>(channel: i64, list: [Wanted; COUNT], line: u32) -> Result<Reply> {
    input::read(channel, &list, true, line)
}

/// Begins a `READ #channel` or `MAT READ #channel`.
pub fn read_from(channel: i64) -> Result<Reader> {
    records::reader(channel)
}

/// Begins a `WRITE #channel` or `MAT WRITE #channel`.
pub fn write_to(channel: i64) -> Result<Writer> {
    records::writer(channel)
}
