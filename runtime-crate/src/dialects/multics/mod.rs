//! Multics BASIC in single precision, which is computed in `f64`. [`extended`] has the other.
//!
//! A string is a `String`, and the 9-bit codes 0 to 511 are the `char`s with those numbers. Other
//! characters of host text are kept, printed and compared by code point; only `change` refuses them.
//!
//! Below, `L` is the BASIC line, and `?` marks a call that returns a `Result`. Such a call needs
//! `.at(L)` unless it, or the call that made its receiver, is given `L`.
//!
//! | BASIC | Rust |
//! | --- | --- |
//! | the main program | `start(entry)` |
//! | entering a `sub` or a called main program | `subprogram("name", \|\| body(..))?` |
//! | `stop`, `end`, `subend` | `return Ok(())`, or `Err(end())` from any depth |
//! | the argument `#n`; the parameter `#c` | `&channel(n)?`; a `&Channel`, and first in the body `bind_file(c, file)` |
//! | a function argument | `let owner = current_program();`, and in its closure `owner.run(\|\| ..)?` |
//! | `call "basic": f$` | `call_basic(f)?`, or `needs_allow_system("call \"basic\"")?` |
//! | `time c` | `time_limit(c)` first in the body, with `c` an `f64`; `tick()?` on each backward jump and loop pass and on entering each recursive routine, in that program and in all that it may call |
//! | errors found in translation | `missing_line()?`, `for_without_next()?`, `missing_function()?`, `wrong_function_arguments()?`, `wrong_parameter_count(name)?`, `wrong_parameter_type(name)?`, `missing_routine(name)?`, `routine_not_supplied(name)?` |
//! | `+ - * /`; `^` | `(checked(a) * b).at(L)`, which gives a number; `power(a, b, L)` |
//! | `abs int sgn sin cos atn` | the same names |
//! | `exp log clg sqr tan cot`; `mod` | `exp(x, L)` and so on; `modulus(x, y, L)` |
//! | `max min` | `max([a, b, ..])`, `min([..])`, of numbers or of integers |
//! | `rnd det tim`; `num cnt`; `randomize` | `rnd()` and so on; the same, as `i64`; `randomize()?` |
//! | `&` | `join([a, b])?`, `assign(&mut s, [..])?`, `append`, `prepend` |
//! | comparing strings | `equal(a, b)`, `compare(a, b)` |
//! | `len pos tst` | `len(a)`, `pos(a, b, i)`, `tst(a)`, as `i64` |
//! | `seg$`; `sst$ mid$`; `left$ right$` | `seg(a, i, j)`; `sst(a, i, n)`; `left(a, n)`, `right(a, n)`, as `&str` |
//! | `chr$ arg$` | `chr(floor(x))`, `arg(i)`, as `&'static str` |
//! | `val`; `str$ usr$`; `clk$ dat$` | `val(a)?`; `str(x)`, `usr()`; `clk()?`, `dat()?` (feature `clock`), as `String` |
//! | `change a$ to v bit m`; `change v to a$ bit m` | `change_to_codes(a, &mut v, m)?`; `change_to_text(&v, m)?`; `m` is 9 without `bit` |
//! | `data`, `read`, `reset` | a `Data<f64>` and a `Data<&str>`: `pool.read()?`, `pool.restore()` |
//! | `print`; `print #n:` | `print()`; `print_to(n)?`; then `.text(a)`, `.number(x)`, `.zone()`, `.tab(i)`, `.spc(i)`; then `.end_line()?` or `.hold()?`. Short: `print_line(a)?` |
//! | `print using f$` | `print().using(f)`, then `.text(a)`, `.number(x)`, then `.end_line()?` or `.hold()?` |
//! | `input`; `input #n:` | `let mut reply = input(L);`; `input_from(n, L)?`; then `reply.number()?`, `reply.text()?`; then `reply.end()`, unless the list ends in a comma. Short: `input_number(L)?`, `input_text(L)?` |
//! | `linput`; `linput #n:` | for each variable `linput()?`; `linput_from(n)?` |
//! | `margin`; `margin #n:`; `setdigits` | `margin(i)?`; `margin_of(n, i)?`; `setdigits(i, L)` |
//! | `file scratch`; `reset #n`; `reset #n: m` | `file(n, name)?`, `scratch(n)?`; `reset(n)?`; `reset_to(n, m)?` |
//! | `if end #n`; `if more #n` | `at_end(n)?`; `!at_end(n)?` |
//! | `read #n:` | `let mut reader = read_from(n)?;`, then `reader.number()?`, `reader.text()?` |
//! | `write #n:` | `write_to(n)?`, then `.number(x)`, `.text(a)`, then `.end()?` |
//! | `hps loc lof mar`; `per typ` | `hps(n)?` and so on; `per(n, a)?`, `typ(n, a)?`, as `i64` |
//! | bounds in any `mat` statement | `redim(&mut a, i)?` or `redim(&mut a, [i, j])?`, just before that array's call |
//! | `mat a = zer`, `nul$`; `con`; `idn`; `b` | `mat_zer(&mut a)`; `mat_con(&mut a)`; `mat_idn(&mut a)?`; `mat_copy(&mut a, &b)?` |
//! | `mat a = b+c`, `b-c`, `b*c`, `inv(b)`; `(x)*b`, `trn(b)` | `Mat::sum(&b, &c)?`, `Mat::difference`, `Mat::product` (faster with the feature `matrix`), `Mat::inv(&b)?`; `Mat::scaled(x, &b)`, `Mat::trn(&b)`; then `.assign_to(&mut a, L)?` |
//! | `mat v = a*b` of vectors | `Mat::dot(&a, &b, L)?` |
//! | `mat read`; `mat read #n:`; `mat write #n:` | `mat_read(&mut a, &mut pool)?`; `reader.numbers(&mut a)?`, `reader.texts`; `.numbers(&a)`, `.texts(&a)` in a `write_to` chain |
//! | `mat input` | as `input`, with `reply.numbers(&mut a)?`, `reply.texts`; for a last vector without bounds `reply.rest_numbers(&mut v)?`, `reply.rest_texts` |
//! | `mat linput [#n:]` | `mat_linput(n, &mut a)?`, with 0 for the terminal |
//! | `mat print` | as `print`, with `.numbers(&a, Spacing::Zones)`, `.texts(&a, ..)`, then always `.hold()?`; `Spacing` is `Zones` for `,`, `Packed` for `;`, else `Plain` |
//! | `mat print using f$` | `print().using(f)`, then `.numbers(&a)`, `.texts(&a)`, then always `.end_line()?` |

mod errors;
pub mod extended;
mod file;
mod functions;
mod input;
mod math;
mod names;
mod numeric;
mod precision;
pub(super) mod print;
mod program;
mod random_file;
mod range;
mod released;
mod segment;
mod statements;

/// What is the same in both precisions.
mod common {
    pub use super::errors::{
        for_without_next, missing_function, missing_line, missing_routine, routine_not_supplied,
        wrong_function_arguments, wrong_parameter_count, wrong_parameter_type,
    };
    #[cfg(feature = "clock")]
    pub use super::functions::dat;
    pub use super::functions::{
        argument, change_to_codes, change_to_text, chr, cnt, compare, left, mat_copy, mat_read, num, pos,
        require_elements, right, routine_name, sst, usr,
    };
    pub use super::input::{Reply, linput, linput_from, mat_linput};
    pub use super::math::{clg, cot, exp, log, max, min, modulus, power, randomize, sqr, tan};
    pub use super::print::{Printer, Using};
    pub use super::program::{Program, current_program, run_session, start, subprogram};
    pub use super::random_file::{Reader, Writer};
    pub use super::released::*;
    pub use super::statements::{
        Channel, at_end, bind_file, channel, hps, loc, lof, mar, margin, margin_of, per, reset, reset_to,
        scratch, typ,
    };
    pub use crate::dialects::dartmouth::prelude::*;
}

pub use common::*;
pub use errors::ERRORS;
pub use numeric::*;
pub use segment::convert_numeric_file;

/// The number type.
type Number = f64;

/// What `call "basic"` gives bas2rs.
const TRANSLATOR_OPTIONS: &[&str] = &["--dialect", "multics"];

#[cfg(test)]
mod testing {
    pub(super) use crate::dialects::dartmouth::number_of;
    pub(super) use crate::session::testing::{stderr, stdout, typed};

    /// Selects the dialect and an empty data folder.
    pub(super) fn begin() -> tempfile::TempDir {
        crate::session::testing::begin(&super::program::PROFILE)
    }
}
