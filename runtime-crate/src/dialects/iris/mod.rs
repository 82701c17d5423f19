//! IRIS Business BASIC.
//!
//! Below, `x` is a [`Decimal`]; `i`, `j`, `n` and `c` are `i64`, made with [`trunc`]; `v` is a
//! [`Variable`], `a` an [`Array`], `s` a [`Text`], and `t` any string ([`Chars`]). A `?` marks a
//! `Result`, which takes `.at(line)?`.
//!
//! # Numbers
//!
//! | BASIC | Rust |
//! | --- | --- |
//! | `.425`, `-3` | `dec!(0.425)`, `dec!(-3)`, `Decimal::from(i)`; from 1E63 up, `overflow()?` |
//! | `+ - * /`, `^`, relations | `(checked(x) * y + z).at(line)?`, `power(x, y)?`, Rust's own |
//! | ABS ATN COS FRA INT MAN RND SIN | `abs(x)` and so on |
//! | EXP LOG SQR TAN | `exp(x)?` and so on |
//! | IXR, DET | `ixr(i)?`, `det()` |
//! | CHR NOT SGN LEN, as `i64` | `chr(x)`, `not(x)`, `sgn(x)`, `len(t)` |
//! | SPC and CHF, as `i64` | `spc(i, line)?` (no `.at`), `chf(i)?`; SPC(8) `error_number()`, SPC(10) `error_line()` |
//! | a variable of 1%, 2%, 3%, 4%, unknown | [`Integer`], [`Digits6`], [`Digits10`], [`Decimal`], [`Number`] |
//! | `V`, `LET V=x` | `v.get()`, `v.set(x)?` or `v = Digits6::from(x)`, `v = Integer::new(x)?`; `v.precision()` |
//! | `DIM 3%`, `DIM V` | `use_precision(Precision::Digits10)`, `v.declare()` for a `Number` or an array |
//! | `DIM A[i,j]`, `A[i]`, `LET A[i,j]=x` | `a.dim([i, j])?`, `a.get(i)?`, `a.set([i, j], x)?` on an `Array<Digits6>` and so on |
//! | an array's bare name | `a.plain()`, `a.set_plain(x)?` |
//! | DATA, READ, RESTORE | a `Data<Decimal>` of items already cut ([`Decimal::parse`], [`Precision::cut`]); `data.read()?`, `data.restore()` |
//! | RANDOM | `random(x)?` |
//!
//! # Strings
//!
//! A literal is a `&str` in which `\ooo\` from 200 up is the ASCII character without the high bit
//! (`\215\` is `\r`), and a lower one is U+F000 plus its value.
//!
//! | BASIC | Rust |
//! | --- | --- |
//! | `DIM S$[n]` | `s.dim(n)?` |
//! | `S$`, `S$[i]`, `S$[i,j]` | `s.all()?` (or `&s` if it is surely dimensioned), `s.from(i)?`, `s.part(i, j)?` |
//! | `LET S$=t`, `S$[i]=`, `S$[i,j]=` | `s.set(t)?`, `s.set_from(i, t)?`, `s.set_part(i, j, t)?` |
//! | `t,t,...` in LET and IF | an array in place of `t`: `[text("A"), text(&s), s.from(i)?]` |
//! | LET's target among its sources | `own()`, `own_from(i)`, `own_part(i, j)`, alone or in the array |
//! | `LET V=t`, `LET S$=x` | `v.set(val(t)?)?`, `s.set(numeral(x))?` |
//! | `LET S$=list USING t` | `s.set(format_using(t).field(x)?.into_text())?`, with the items of PRINT |
//! | relations | `equal(t, t)`, `compare(t, t) < 0` |
//!
//! # The terminal and matrices
//!
//! | BASIC | Rust |
//! | --- | --- |
//! | PRINT | `print()`, the items, and `.end_line()?`, or `.end()?` after a last `,` or `;`; `print_line(t)?` |
//! | its items | `.text(t)`, `.number(x or i)`, `.zone()`, `.tab(i)?`, `.cursor(column, row)?`, `.mnemonics("CSRB")` |
//! | `USING t;` | `.using(t)`, and then `.field(x or i)?` for each number |
//! | INPUT of one variable | `input_number(prompt)?`, `s.set(input_text(prompt)?)?`; the default prompt is `"?"` |
//! | INPUT, for each prompt | `let mut reply = input(prompt, count_of_numbers)`, with `.and_text()` if a string follows and `.limit(n)` for LEN; `reply.number()?`, `reply.text()?` |
//! | INPUT's `@c,r;` | `print().cursor(c, r)?.end()?` first |
//! | `MAT A=B`, `TRN(B)`, `INV(B)`, `(x)*B` | `a.assign(m)?`, `m` being `b.matrix()?` and then `.trn()`, `.inv()?`, `.scaled(x)?` |
//! | `MAT A=B+C`, `B-C`, `B*C` | likewise `.plus(c.matrix()?)?`, `.minus(..)?`, `.times(..)?` |
//! | ZER CON IDN, MAT READ, MAT INPUT | `a.mat_dim([i, j])?` if a size is given; `a.zer()?`, `a.con()?`, `a.idn()?`, `a.mat_read(&mut data)?`, `a.mat_input()?` |
//! | MAT PRINT | `a.mat_print(Spacing::Last)?`, or `Comma` or `Semicolon` by what follows the name |
//!
//! # Control
//!
//! | BASIC | Rust |
//! | --- | --- |
//! | FOR | limit and step go through `v.precision().loop_bound(x)`; the test is `within(v.get(), limit, step)` |
//! | NEXT | `v.advance(step)?` or `a.advance(step)?`; a 1% variable is `Integer::held(x)` |
//! | loops that pair at run time | a [`ForStack`]: `push(variable, id)?`; `next(variable)?` gives the id; `pop()` when a loop is over |
//! | FN depth | `let _level = enter_function()?` |
//! | IF ERR | `trap(mode)`, `clear_trap()`; `failed(outcome)?` or `fails(closure)?` (no `.at`) |
//! | Ctrl-C | `interrupted()?` on backward jumps |
//! | errors 6, 15-17, 19, 20, 30, 36, 38 | `no_such_line()?`, `overflow`, `gosubs_too_deep`, `return_without_gosub`, `for_without_next`, `next_without_for`, `undefined_function`, `no_such_call`, `call_failed` |
//! | END, STOP, CHAIN | `Err(end())`, `stop(line)?`, `chain(t, allow_system)?` |
//! | a program | `start(entry)`, or `start_chained(entry, &[("name", entry), ..])` with every program, itself included |
//! | CALL's variables | `&mut [arg(&mut v), arg(&mut s), same_as(1), arg(&mut a)]`; a repeated one is `same_as(its first index)` |
//! | CALL 82, 88, 91, 96, 97, 99 | `call_string(list)?`, `call_logic`, `call_polyfile`, `call_findf`, `call_rdfhd`, `call_time` |
//! | CALL 98 | `call_trxco(list, allow_system)?`; a site's own uses [`Arguments`] |
//! | SIGNAL 1, SIGNAL 3 | `send_signal(port, i, j)?`, `pause(tenths)?` |
//! | SIGNAL 2 | `let signal = receive_signal(tenths or 0)?`; assign `signal.port()` (`i64`), `signal.first(old)`, `signal.second(old)` |
//!
//! An error inside a user function belongs to the line that calls it, not to its DEF.
//!
//! # Files
//!
//! `old` is the present value of the variable that is about to be assigned, which may have to stay.
//!
//! | BASIC | Rust |
//! | --- | --- |
//! | BUILD, `BUILD +` | `build(c, t)?`, `build_text(c, t)?`, for each name; one without `#` takes the next channel |
//! | OPEN, `OPEN #c=n`, CLOSE, KILL | `open(c, t)?`, `open_in_mode(c, n, t)?`, `close(c)?`, `kill(t)?` |
//! | `#c,record,item,delay;` | `channel(c).record(i).item(j).delay(n)`, as far as they are given |
//! | PRINT # | `channel(c).print()?`, and on as PRINT |
//! | WRITE # | `channel(c).write()?`, then `.number(x or i, precision)` (`Digits14` unless it is a variable or element) and `.text(t)`; `.end()?`, or `.unlock()?` after a last `;` |
//! | MAT WRITE # | the same, with `.mat(&a)`, `.mat_text(&s)?`, or `.mat_number(x, precision)` for a simple variable |
//! | `WRITE #c;;` | `unlock(c)?` |
//! | READ # | `let mut record = channel(c).read()?`; assign `record.number(precision, old)?`; `s.read(&mut record)?`, `s.read_from(i, &mut record)?`, `s.read_part(i, j, &mut record)?`; `record.end()`, or `record.unlock()` after a last `;` |
//! | MAT READ # | the same, with `record.mat(&mut a)?`, `record.mat_text(&mut s)?`, or `record.mat_number(precision, old)?` |
//! | SEARCH | `let found = search(c, mode, directory, &mut s, r, status)?`, `r` being a `Decimal`, or with `s.key_from(i)` or `s.key_part(i, j)`; assign `found.record()` and `found.status()` (`i64`) |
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
pub use crate::language::data::Data;
pub use arguments::{Argument, Arguments, arg, same_as};
pub use array::Array;
pub use calls::{call_logic, call_string, call_time};
pub use control::{ForStack, FunctionLevel, clear_trap, enter_function, failed, fails, stop, trap};
pub use decimal::{Decimal, checked};
pub use errors::{
    ERRORS, call_failed, for_without_next, gosubs_too_deep, next_without_for, no_such_call, no_such_line,
    overflow, undefined_function,
};
#[cfg(feature = "database")]
#[doc(hidden)]
pub use files::tools;
pub use files::{
    Address, Found, Key, Reading, Writing, build, build_text, call_findf, call_polyfile, call_rdfhd, channel,
    chf, close, kill, open, open_in_mode, search, unlock,
};
pub use input::{Reply, input, input_number, input_text};
pub use interrupt::interrupted;
pub use math::{chr, cos, exp, fra, ixr, log, man, not, power, random, rnd, sin, sqr, tan};
pub use matrix::{Matrix, Spacing, det};
pub use ports::{Signal, call_trxco, pause, receive_signal, send_signal};
pub use print::{Printer, format_using, is_mnemonic, print, print_line};
pub use program::{chain, run_session, run_session_chained, start, start_chained};
pub use system::{error_line, error_number, spc};
pub use text::{
    Chars, Joined, Piece, Text, compare, equal, len, literal_char, numeral, own, own_from, own_part, text,
    val,
};
pub use variable::{Digits6, Digits10, Integer, Number, Precision, Variable, trunc, use_precision};
