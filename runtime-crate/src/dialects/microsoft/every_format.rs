//! The exports that are the same for every format of numbers.

pub use super::binary::{cvi, mki};
#[cfg(feature = "chaining")]
pub use super::chain::{chain, run_again, run_program};
#[cfg(feature = "chaining")]
pub use super::common::{Common, pass, pass_number, pass_on, pass_on_all, pass_text, receive};
pub use super::errors::{
    broken_line, broken_statement, duplicate_definition, error, for_without_next, next_without_for,
    type_mismatch, undefined_function, undefined_line, wend_without_while, while_without_wend,
};
#[cfg(feature = "files")]
pub use super::files::devices::{device_width, lpos, printer_width};
#[cfg(feature = "files")]
pub use super::files::field::{
    Field, Fields, StringVariable, copy_of_field, field, field_text, fields, lset, rset, set_field, set_mid,
    set_mid_to_itself,
};
#[cfg(feature = "files")]
pub use super::files::folders::{change_folder, kill, list_files, make_folder, remove_folder, rename};
#[cfg(feature = "files")]
pub use super::files::items::{input_characters, input_text_from, line_input_from};
#[cfg(feature = "files")]
pub use super::files::records::{get, get_next, put, put_next};
#[cfg(feature = "files")]
pub use super::files::{at_eof, close, close_all, eof, file_width, loc, lof, open, open_with_length};
pub use super::input::{Kind, line_input, read_text};
pub use super::keyboard::stay_on_line;
#[cfg(feature = "screen")]
pub use super::keys::{inkey, input_keys};
pub use super::math::{cint, fix, round, truth};
pub use super::numeral::{Printable, str_of};
#[cfg(feature = "pc")]
pub use super::pc::environment::{environ, environ_entry, set_environ};
#[cfg(feature = "pc")]
#[cfg(feature = "files")]
pub use super::pc::environment::{needs_allow_system, shell};
#[cfg(feature = "pc")]
pub use super::pc::events::{Trapped, end_event, next_event, on_key, on_timer, trap_key, trap_timer};
#[cfg(feature = "cells")]
pub use super::pc::memory::{data_segment, def_seg, peek, poke};
#[cfg(feature = "pc")]
pub use super::pc::soft_keys::{define_key, key_list, key_off, key_on};
#[cfg(feature = "pc")]
pub use super::pc::sound::{beep, play, sound};
pub use super::print::{Printer, Writer, print, print_line, write};
#[cfg(feature = "files")]
pub use super::print::{lprint, print_to, write_to};
pub use super::program::{
    clear, dim, exists, run_session, run_session_chained, selector, start, start_chained, start_line, stop,
};
pub use super::random::{randomize_asking, randomize_integer, randomize_timer};
#[cfg(feature = "cells")]
pub use super::screen::cells::{screen_cell, screen_character};
#[cfg(feature = "screen")]
pub use super::screen::statements::{
    cls, cls_part, color, csrlin, locate, pos, screen_mode, view_print, view_whole, width,
};
pub use super::text::{
    asc, byte, chr, compare, hex, instr, instr_from, left, len, mid, mid_from, oct, right, space, string_of,
    string_of_code,
};
#[cfg(feature = "clock")]
pub use super::time::clock::{date, set_date, set_time, time};
#[cfg(feature = "traps")]
pub use super::trap::Attempt;
pub use super::trap::{clear_trap, erl, err, failed, fails, ran_off_end, resume, trap};
#[cfg(feature = "using")]
pub use super::using::Using;
pub use crate::dialects::prelude::*;
pub use crate::language::strings::{append, assign, join, prepend};
pub use crate::number::real::standard_loops::{steps, within};

pub use super::format::Roundable;
pub use crate::language::chars::Chars;
