//! The exports that are the same for every format of numbers.

pub use super::binary::{cvi, mki};
pub use super::common::{Common, pass, pass_number, pass_on, pass_on_all, pass_text, receive};
pub use super::errors::{
    broken_line, duplicate_definition, error, for_without_next, next_without_for, type_mismatch,
    undefined_function, undefined_line, wend_without_while, while_without_wend,
};
#[cfg(feature = "files")]
pub use super::files::field::{
    Field, Fields, StringVariable, field, field_text, fields, lset, rset, set_field, set_mid,
};
#[cfg(feature = "files")]
pub use super::files::items::{input_characters, input_text_from, line_input_from};
#[cfg(feature = "files")]
pub use super::files::names::{kill, rename};
#[cfg(feature = "files")]
pub use super::files::records::{get, get_next, put, put_next};
#[cfg(feature = "files")]
pub use super::files::{
    at_eof, close, close_all, eof, file_width, loc, lof, lpos, open, open_with_length, printer_width,
};
pub use super::input::{Kind, line_input, read_text};
pub use super::keyboard::{inkey, input_keys, stay_on_line};
pub use super::math::{cint, fix, round, truth};
pub use super::numeral::{Printable, str_of};
pub use super::print::{Printer, Writer, print, print_line, write};
#[cfg(feature = "files")]
pub use super::print::{lprint, print_to, write_to};
pub use super::program::{
    chain, clear, dim, exists, run_again, run_program, run_session, run_session_chained, selector, start,
    start_chained, start_line, stop,
};
pub use super::random::{randomize_asking, randomize_integer, randomize_timer};
pub use super::screen::{cls, color, csrlin, locate, pos, width};
pub use super::text::{
    asc, chr, compare, hex, instr, instr_from, left, len, mid, mid_from, oct, right, space, string_of,
    string_of_code,
};
#[cfg(feature = "clock")]
pub use super::time::clock::{date, set_date, set_time, time};
pub use super::trap::{Attempt, clear_trap, erl, err, failed, fails, ran_off_end, resume, trap};
pub use super::using::Using;
pub use crate::dialects::prelude::*;
pub use crate::language::strings::{append, assign, join, prepend};
pub use crate::number::real::standard_loops::{steps, within};

pub use super::format::Roundable;
pub use crate::language::chars::Chars;
