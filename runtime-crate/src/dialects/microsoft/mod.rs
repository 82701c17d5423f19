//! Microsoft BASIC: BASIC-80 and GW-BASIC in text mode.
//!
//! A single is an `f32`, a double an `f64`, an integer an `i64` that [`cint`] holds within 16 bits.
//! A string is a `String` in which the codes 128 to 255 are the characters of code page 437. Counts,
//! channels and codes arrive through [`round`]. Below, `?` stands for `.at(line)?`, except after a
//! call that takes `line` itself.
//!
//! | BASIC | calls |
//! | --- | --- |
//! | `main` | `start(entry)`, `start_chained(entry, &[("name", entry), ..])` |
//! | `+ - * /` | `(checked(a) * b).at(line)`, `checked_double`; with ON ERROR `(trapping(a) * b).at(line)?`, `trapping_double` |
//! | `^`, EXP, CSNG | `power(a, b, line)?`, `exp(x, line)?`, `csng(double, line)?`; `in_range(double, line)?` for a double constant that is too large |
//! | `\`, MOD | `divide(a, b, line)?`, `remainder(a, b, line)?` give `f32` |
//! | relations | `truth(bool)`; strings are ordered by `compare(a, b)` |
//! | CINT, INT, FIX, ABS, SGN | `cint(x)?`, `int(x)`, `fix(x)`, `abs(x)`, `sgn(x)` |
//! | SQR, LOG, SIN, COS, TAN, ATN | `sqr(x)?`, `log(x)?`, `sin(x)`, `cos(x)`, `tan(x)`, `atn(x)`, all of `f32` |
//! | RND, `RND(x)` | `rnd()`, `rnd_of(x)` |
//! | RANDOMIZE | by its argument's BASIC type `randomize_integer(n)`, `randomize(x)`, `randomize_double(x)`; `randomize_timer()?`, `randomize_val(s)?`; bare `randomize_asking()?` |
//! | `+` of strings | `join([a, b])?`, `assign(&mut s, [..])?`, `append`, `prepend` |
//! | LEN, ASC, CHR$ | `len(s)`, `asc(s)?`, `chr(n)?` (a `&'static str`) |
//! | LEFT$, RIGHT$, MID$ | `left(s, n)?`, `right(s, n)?`, `mid(s, start, n)?`, `mid_from(s, start)?` |
//! | INSTR | `instr(s, wanted)`, `instr_from(start, s, wanted)?` |
//! | SPACE$, STRING$ | `space(n)?` (a `&'static str`), `string_of(n, s)?`, `string_of_code(n, code)?` |
//! | STR$, HEX$, OCT$ | `str_of(x)`, `str_of_double(x)`, `hex(n)?`, `oct(n)?` |
//! | VAL | `val(s)?` (`f32`), `val_double(s)?` where it meets a double, `val_as_written(s)?` (a [`Number`]) for `.number`, `str_of` and arithmetic with singles |
//! | MKI$, MKS$, MKD$, CVI, CVS, CVD | `mki(n)?`, `mks(x)`, `mkd(x)`, `cvi(s)?`, `cvs(s)?`, `cvd(s)?` |
//! | `MID$()=`, LSET, RSET | `set_mid(&mut v, start, n, s)?` (`n` is 255 if left out), `lset(&mut v, s)?`, `rset(&mut v, s)?`; `v` is a `String` or a [`Field`] |
//! | DIM, an array without DIM | `dim(base, n)?`, `dim(base, [m, n])?`; `Array::default()` is an array for which `exists(&a)` is false |
//! | READ | of `Data<Datum>`: `read_integer(&mut data)?`, `read_single`, `read_double`, `read_text`; else `data.read()?` |
//! | PRINT, PRINT#, LPRINT | `print()`, `print_to(n)`, `lprint()`, then `.text(s)`, `.number(x)`, `.double(x)`, `.zone()`, `.tab(n)`, `.spc(n)`, and last `.end_line()?` or `.hold()?`; `print_line(s)?` |
//! | USING | `.using(format)` in a PRINT, then `.text(s)`, `.number(x)`, `.double(x)`, and last `.end_line()?` or `.hold()?` |
//! | WRITE, WRITE# | `write()`, `write_to(n)`, then `.text(s)`, `.number(x)`, `.double(x)`, and last `.end_line()?` |
//! | INPUT | `input(prompt, [Kind::Integer, Kind::Single, Kind::Double, Kind::Text])?`, then the [`Reply`]'s `.integer()`, `.single()`, `.double()`, `.text()`; `input_integer(prompt)?`, `input_single`, `input_double`, `input_text`. The prompt includes its `"? "` |
//! | LINE INPUT, `INPUT;` | `line_input(prompt)?`; `stay_on_line()` first for the `;` |
//! | INKEY$, `INPUT$(n)` | `inkey()?`, `input_keys(n)?`. Feature `terminal` |
//! | CLS, LOCATE, COLOR | `cls()?`, `locate(row, column, cursor)?`, `color(foreground, background)?`, with `Option` arguments |
//! | POS, LPOS, CSRLIN | `pos()`, `lpos()`, `csrlin()` |
//! | WIDTH, WIDTH#, WIDTH LPRINT | `width(n)?`, `file_width(channel, n)?`, `printer_width(n)?` |
//! | OPEN | `open(mode, n, name)?`, `open_with_length(mode, n, name, length)?`; `mode` is `"I"`, `"O"`, `"A"` or `"R"` |
//! | CLOSE, RESET, KILL, NAME | `close(n)?`, `close_all()?`, `kill(name)?`, `rename(old, new)?` |
//! | INPUT# | for each variable `input_integer_from(n)?`, `input_single_from`, `input_double_from`, `input_text_from` |
//! | LINE INPUT#, `INPUT$(count, #n)` | `line_input_from(n)?`, `input_characters(count, n)?` |
//! | EOF, LOF, LOC | `eof(n)?` (-1 or 0), `lof(n)?`, `loc(n)?` |
//! | FIELD | `let mut fields = fields(n)?`, then for each variable `field(&mut fields, width, &mut v)?` |
//! | a [`Field`] variable | `field_text(&v)` (a `String`), `set_field(&mut v, s)` |
//! | GET, PUT | `get(n, record)?`, `put(n, record)?`, `get_next(n)?`, `put_next(n)?` |
//! | TIMER, TIME$, DATE$, `TIME$=`, `DATE$=` | `timer()?`, `time()?`, `date()?`, `set_time(s)?`, `set_date(s)?`. Feature `clock` |
//! | ON | `selector(n)?` |
//! | ON ERROR | `trap()`, `clear_trap()?`; `failed(outcome)?` or `fails(closure)?` (no `.at`) |
//! | RESUME, ERR, ERL, ERROR | `resume()?`, `err()`, `erl()`, `error(n)?`; `ran_off_end()?` after the last line |
//! | END, SYSTEM, STOP | a return from the entry, or `Err(end())`; `stop(line)?` |
//! | CHAIN | `pass_number("A%", v)`, `pass_text("A$", &s)` or `pass("V!()", &array)` for each variable, `pass_on(name)` or `pass_on_all()` for those it lacks, then `chain(name, start)?` |
//! | a program's start | `receive("A%", &mut v)` for each variable, and `start_line()` |
//! | RUN, CLEAR | `run_program(name, start, keep_files)?`, `run_again(start)?`, `clear()`. A `start` of 0 is the first line |
//! | errors found by the translator | `next_without_for()?` (1), `broken_line(message)?` (2), `return_without_gosub()?` (3), `undefined_line()?` (8), `duplicate_definition()?` (10), `type_mismatch()?` (13), `undefined_function()?` (18), `for_without_next()?` (26), `while_without_wend()?` (29), `wend_without_while()?` (30) |

mod binary;
mod charset;
mod common;
mod errors;
#[cfg(feature = "files")]
mod files;
mod input;
mod keyboard;
mod math;
mod mixed;
mod numeral;
mod print;
mod program;
mod random;
mod scan;
mod screen;
#[cfg(test)]
mod testing;
mod text;
mod time;
mod trap;
mod using;

pub use crate::dialects::prelude::*;
pub use crate::language::data::Data;
pub use crate::language::strings::{append, assign, join, prepend};
pub use crate::number::real::standard_loops::{steps, within};
pub use binary::{cvd, cvi, cvs, mkd, mki, mks};
pub use common::{Common, pass, pass_number, pass_on, pass_on_all, pass_text, receive};
pub use errors::{
    ERRORS, broken_line, duplicate_definition, error, for_without_next, next_without_for, type_mismatch,
    undefined_function, undefined_line, wend_without_while, while_without_wend,
};
#[cfg(feature = "files")]
pub use files::field::{
    Field, Fields, StringVariable, field, field_text, fields, lset, rset, set_field, set_mid,
};
#[cfg(feature = "files")]
pub use files::items::{
    input_characters, input_double_from, input_integer_from, input_single_from, input_text_from,
    line_input_from,
};
#[cfg(feature = "files")]
pub use files::names::{kill, rename};
#[cfg(feature = "files")]
pub use files::records::{get, get_next, put, put_next};
#[cfg(feature = "files")]
pub use files::{close, close_all, eof, file_width, loc, lof, lpos, open, open_with_length, printer_width};
pub use input::{
    Kind, Reply, input, input_double, input_integer, input_single, input_text, line_input, read_double,
    read_integer, read_single, read_text,
};
pub use keyboard::{inkey, input_keys, stay_on_line};
pub use math::{
    Roundable, checked, checked_double, cint, csng, divide, exp, fix, in_range, log, power, remainder, round,
    sqr, tan, trapping, trapping_double, truth,
};
pub use numeral::{Number, Printable, str_of, str_of_double};
pub use print::{Printer, Writer, print, print_line, write};
#[cfg(feature = "files")]
pub use print::{lprint, print_to, write_to};
pub use program::{
    chain, clear, dim, exists, run_again, run_program, run_session, run_session_chained, selector, start,
    start_chained, start_line, stop,
};
pub use random::{
    randomize, randomize_asking, randomize_double, randomize_integer, randomize_timer, randomize_val, rnd,
    rnd_of,
};
pub use scan::{val, val_as_written, val_double};
pub use screen::{cls, color, csrlin, locate, pos, width};
pub use text::{
    asc, chr, compare, hex, instr, instr_from, left, len, mid, mid_from, oct, right, space, string_of,
    string_of_code,
};
#[cfg(feature = "clock")]
pub use time::clock::{date, set_date, set_time, time, timer};
pub use trap::{clear_trap, erl, err, failed, fails, ran_off_end, resume, trap};
pub use using::Using;
