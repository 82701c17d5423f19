//! The functions whose signatures name the number type. Each type's module has this file as its own.

use super::Number;
use crate::dialects::multics::input::{self, Reply};
use crate::dialects::multics::precision::Precision;
use crate::dialects::multics::print::{self, Printer};
use crate::dialects::multics::random_file::{self, Reader, Writer};
use crate::dialects::multics::{math, program, range, statements};
use crate::number::checked::Checked;
use crate::number::float::Printable;
use crate::number::range::Within;
use crate::number::real::Real;
use crate::session::stop::Result;

/// The value of the right side of a `mat` assignment.
pub type Mat = crate::dialects::dartmouth::mat::Mat<Number, range::Honeywell>;

/// Begins a calculation that may overflow, underflow or divide by zero.
#[inline(always)]
pub fn checked(value: Number) -> Checked<Number, Within<range::Honeywell>> {
    Checked::new(value)
}

/// `rnd`: the running program's next number from 0 up to 1.
#[inline]
#[cfg_attr(bas2rs, declare(means(Fraction(1.0 / (1_u64 << 35) as f64))))]
pub fn rnd() -> Number {
    Number::of_random(math::next_random())
}

/// `det`: the determinant of the matrix that the running program inverted last.
pub fn det() -> Number {
    math::determinant()
}

/// `tim`: the seconds since the run started.
#[cfg_attr(bas2rs, declare(between(0.0, 1e12)))]
pub fn tim() -> Number {
    Real::from_f64(crate::session::clock::elapsed_seconds())
}

/// `val`.
#[cfg_attr(bas2rs, declare(pure))]
pub fn val(text: &str) -> Result<Number> {
    math::value_of(text)
}

/// `tst`: 1 if `val` accepts the text, else 0.
#[cfg_attr(bas2rs, declare(pure, between(0.0, 1e9)))]
pub fn tst(text: &str) -> i64 {
    val(text).is_ok().into()
}

/// `str$`: the printed form without its final blank.
#[cfg_attr(bas2rs, declare(takes_whole))]
pub fn str(number: impl Printable<Number>) -> String {
    print::numeral::<Number>(number.value()).as_str().trim_end().to_owned()
}

/// `setdigits`, which has an effect only in extended precision.
pub fn setdigits(digits: i64, line: u32) {
    print::set_digits::<Number>(digits, line);
}

/// Begins a `print`.
#[inline]
pub fn print() -> Printer<Number> {
    print::on_terminal()
}

/// Begins a `print #n`.
pub fn print_to(file: i64) -> Result<Printer<Number>> {
    print::on_file(file)
}

/// Prints one string and ends the line.
pub fn print_line(text: &str) -> Result {
    print().text(text).end_line()
}

/// Begins an `input` or `mat input`.
pub fn input(line: u32) -> Reply<Number> {
    input::from_terminal(line)
}

/// Begins an `input #n` or `mat input #n`.
pub fn input_from(file: i64, line: u32) -> Result<Reply<Number>> {
    input::from_file(file, line)
}

/// Asks for one number.
pub fn input_number(line: u32) -> Result<Number> {
    input(line).only(Reply::number)
}

/// Asks for one string.
pub fn input_text(line: u32) -> Result<String> {
    input(line).only(Reply::text)
}

/// Begins a `read #n` or `mat read #n`.
pub fn read_from(file: i64) -> Result<Reader<Number>> {
    random_file::reader(file)
}

/// Begins a `write #n` or `mat write #n`.
pub fn write_to(file: i64) -> Result<Writer<Number>> {
    random_file::writer(file)
}

/// `file #n: name`.
pub fn file(number: i64, name: &str) -> Result {
    statements::open::<Number>(number, name)
}

/// `call "basic": name`, which runs the text in that file through `bas2rs run`.
pub fn call_basic(name: &str) -> Result {
    program::run_basic(name, super::TRANSLATOR_OPTIONS)
}
