//! Microsoft BASIC: BASIC-80 and GW-BASIC in text mode.
//!
//! A single is an `f32`, a double an `f64`, an integer an `i64` that [`cint`] holds within 16 bits.
//! A string is a `String` in which the codes 128 to 255 are the characters of code page 437. Counts,
//! channels and codes arrive through [`round`].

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
#[cfg(feature = "original")]
pub mod original;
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

pub use crate::language::chars::Chars;
