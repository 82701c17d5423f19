//! IRIS Business BASIC.
//!
//! All arithmetic is done in [`Decimal`]. A variable of 1%, 2%, 3% or 4% is an [`Integer`], [`Digits6`],
//! [`Digits10`] or [`Decimal`], and a [`Number`] where only the run can tell. A string variable is a
//! [`Text`], and any string is [`Chars`].
//!
//! A literal is a `&str` in which `\ooo\` from 200 up is the ASCII character without the high bit
//! (`\215\` is `\r`), and a lower one is U+F000 plus its value.
//!
//! # Cargo features
//!
//! Everything compiles with `iris` alone. A run that meets what it lacks ends with an error that
//! names the feature.
//!
//! | feature | needed for |
//! | --- | --- |
//! | `clock` | SPC(2), SPC(3), $TIME, $RDFHD |
//! | `database` | `build`, CALL 91, and `open` (unless of `$LPT`) or $RDFHD on meeting a file that is not text |
//! | `interrupt` | Ctrl-C as error 99 or 199; without it Ctrl-C ends the process |
//! | `terminal` | on a terminal, LEN without the RETURN key, ESC and Ctrl-D; it includes `interrupt` |

mod arguments;
mod array;
mod calls;
mod commands;
mod control;
mod decimal;
mod errors;
mod files;
mod input;
mod interrupt;
mod keyboard;
#[cfg(feature = "terminal")]
mod keys;
mod math;
mod matrix;
mod ports;
mod print;
mod program;
mod sharing;
#[doc(hidden)]
pub mod statements;
mod system;
#[cfg(test)]
mod testing;
mod text;
mod using;
mod variable;

/// A [`Decimal`] constant, cut to 14 digits: `dec!(12)`, `dec!(-0.5)`, `dec!(4e-16)`.
#[doc(inline)]
pub use crate::__iris_dec as dec;
pub use crate::dialects::prelude::*;
pub use crate::io::host::needs_allow_system;
#[doc(inline)]
pub use crate::{input_line, print_to, print_using, read_record, search_index, write_record};
pub use arguments::{Argument, Arguments, arg, same_as};
pub use array::Array;
pub use calls::{call_logic, call_string, call_time};
pub use control::{Attempt, ForStack, FunctionLevel, clear_trap, enter_function, failed, fails, stop, trap};
pub use decimal::{Decimal, checked};
pub use errors::{
    ERRORS, call_failed, for_without_next, gosubs_too_deep, next_without_for, no_such_call, no_such_line,
    overflow, undefined_function,
};
#[cfg(feature = "database")]
#[doc(hidden)]
pub use files::tools;
pub use files::{
    Address, Found, Key, Reading, Search, Writing, build, build_text, call_findf, call_polyfile, call_rdfhd,
    channel, chf, close, kill, open, open_in_mode, search, unlock,
};
pub use input::{Reply, input, input_number, input_text};
pub use interrupt::interrupted;
pub use math::{chr, cos, exp, fra, ixr, log, man, not, power, random, rnd, sin, sqr, tan};
pub use matrix::{Matrix, Spacing, det};
pub use ports::{Signal, call_trxco, pause, receive_signal, send_signal};
pub use print::{Printer, format_using, is_mnemonic, print, print_line};
pub use program::{chain, run_session, run_session_chained, start, start_chained};
pub use statements::{Hold, Using};
pub use system::{error_line, error_number, spc};
pub use text::{
    Chars, Joined, Piece, Text, compare, equal, len, literal_char, numeral, own, own_from, own_part, text,
    val,
};
pub use variable::{Digits6, Digits10, Integer, Number, Precision, Variable, trunc, use_precision};
