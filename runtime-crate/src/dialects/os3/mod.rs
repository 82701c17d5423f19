//! Sperry Univac OS/3 BASIC.
//!
//! A string is a `String` of host characters, and code page 037 gives the 256 of Latin-1 their EBCDIC
//! codes. Any other character is kept and printed, collates after them all, and is an error in CHANGE.
//!
//! Below, `L` is the BASIC line, and `?` marks a call that returns a `Result`. Such a call needs
//! `.at(L)` unless it is given `L`.
//!
//! | BASIC | Rust |
//! | --- | --- |
//! | the main program | `start(entry)`, or `start_chained(entry, &[("module", entry), ..])` |
//! | a batch stream that only runs one program | `cards(&["line", ..])` first in the body, even if it has no input |
//! | any other stream | a [`Batch`], with `.run(entry)` for each RUN, `.run(\|\| save(..))` and `.run(\|\| system(..))` |
//! | entering a SUB | `subprogram("NAME", \|\| body(..))?` |
//! | END, SUBEXIT, SUBEND; STOP; PAUSE | `return Ok(())`, or `Err(end())` from any depth; `stop()?`; `pause(L)?` |
//! | the argument `#n`; the parameter `#c` | `&channel(n)?`; a `&Channel`, and first in the body `bind_file(c, file)` |
//! | a function argument | `let owner = current_program();`, and in its closure `owner.run(\|\| ..)?` |
//! | `CHAIN a$ WITH #i, #j` | `chain(a, &[i, j])?` |
//! | `CHAIN #n WITH ..`; SYSTEM | `chain_file(n, &[..])?`; `system(a)?`; or `needs_allow_system("SYSTEM")?` |
//! | `TIME n` | `time_limit(n)` first in the main body, with `n` an `f64`; `tick()?` on each backward jump and loop pass and on entering each recursive GOSUB, in all its units |
//! | `+ - * /`; `**` | `(checked(a) * b).at(L)`, which gives a number; `power(a, b, L)?` |
//! | ABS INT SGN SIN COS ATN TAN | the same names |
//! | LOG SQR; EXP; COT MOD | `log(x)?`, `sqr(x)?`; `exp(x, L)?`; `cot(x, L)`, `modulus(x, y, L)` |
//! | RND, RND(0); RND(x); RANDOMIZE | `rnd()`; `rnd_with(x)?`; `randomize()?` |
//! | DET TIM; NUM | `det()`, `tim()`; `num()`, as `i64` |
//! | `&` | `join([a, b])?`, `assign(&mut s, [..])?`, `append`, `prepend` |
//! | comparing strings | `equal(a, b)`, `compare(a, b)` |
//! | LEN POS; SEG$ CHR$ | `len(a)`, `pos(a, b, i)`, as `i64`; `seg(a, i, j)`, `chr(floor(x))`, as `&str` |
//! | VAL; STR$ USR$; CLK$ DAT$ | `val(a)?`; `str(x)`, `usr()`; `clk()?`, `dat()?` (feature `clock`), as `String` |
//! | EBC | a constant; the translator gets it from `ebcdic(char)` |
//! | `CHANGE a$ TO V BIT m`; `CHANGE V TO a$ BIT m` | `change_to_codes(a, &mut v, m)?`; `change_to_text(&v, m)?`; `m` is 8 without BIT |
//! | DATA, READ, RESTORE, RESET | a `Data<Datum>`, empty if need be: `read_number(&mut data, L)?`, `read_text(&mut data)?`, `data.restore()` |
//! | PRINT; `PRINT #n:` | `print()`; `print_to(n)?`; then `.text(a)`, `.number(x)`, `.zone()`, `.tab(i)`, `.using(f)`, `.semicolon()`; then `.end_line()?` or `.hold()?`. Short: `print_line(a)?` |
//! | `;` in PRINT | `.semicolon()`, a final one too, wherever a USING clause may be open, even from an earlier statement; else nothing |
//! | INPUT; `INPUT #n:` | `let mut reply = input([Kind::Number, Kind::Text], L)?;`; `input_from(n, [..], L)?`; then `reply.number()`, `reply.text()`. Short: `input_number(L)?`, `input_text(L)?` |
//! | LINPUT; `LINPUT #n:` | for each variable `linput()?`; `linput_from(n)?` |
//! | MARGIN; `MARGIN #n:` | `margin(i)?`; `margin_of(n, i)?` |
//! | FILE RENAME SCRATCH; `RESET #n`; `RESET #n: m` | `file(n, a)?`, `rename(n, a)?`, `scratch(n)?`; `reset(n)?`; `reset_to(n, m)?` |
//! | `IF END #n`; `IF MORE #n` | `at_end(n)?`; `!at_end(n)?` |
//! | `READ #n:` | `let mut reader = read_from(n)?;`, then `reader.number()?`, `reader.text()?` |
//! | `WRITE #n:` | `write_to(n)?`, then `.number(x)`, `.text(a)`, then `.end()?` |
//! | LOC LOF MAR; PER TYP | `loc(n)?` and so on; `per(n, a)?`, `typ(n, a)?`, as `i64` |
//! | a trimmer | `redim(&mut a, i)?` or `redim(&mut a, [i, j])?`, just before that array's call; in MAT INPUT, all before `mat_input` |
//! | `MAT A = ZER`, `NUL$`; `CON`; `IDN` | `mat_zer(&mut a)`; `mat_con(&mut a)`; `mat_idn(&mut a)?` |
//! | `MAT A = B+C`, `B-C`, `B*C`, `INV(B)`; `(x)*B`, `TRN(B)` | `Mat::sum(&b, &c)?`, `Mat::difference`, `Mat::product` (faster with the feature `matrix`), `Mat::inv(&b)?`; `Mat::scaled(x, &b)`, `Mat::trn(&b)`; then `.assign_to(&mut a, L)?` |
//! | `MAT A1 = V*W` | `Mat::dot(&v, &w, L)?` |
//! | MAT READ | `mat_read_numbers(&mut a, &mut data, L)?`, `mat_read_texts(&mut a, &mut data)?` |
//! | `MAT READ #n:`; `MAT WRITE #n:` | `reader.numbers(&mut a)?`, `reader.texts`; `.numbers(&a)`, `.texts(&a)` in a `write_to` chain |
//! | `MAT INPUT [#n:]` | `let mut reply = mat_input(n, [Wanted::all(Kind::Number, &a), ..], L)?;` with 0 for the terminal, then `reply.numbers(&mut a)?`, `reply.texts`. A last vector without a trimmer is `Wanted::rest(kind, &v)` and `reply.rest_numbers(&mut v)?`, `reply.rest_texts` |
//! | `MAT LINPUT [#n:]` | `mat_linput(n, &mut a)?`, with 0 for the terminal |
//! | MAT PRINT | as PRINT, with `.numbers(&a, Spacing::Zones)`, `.texts(&a, ..)`, then always `.hold()?`; `Spacing` is `Zones` for `,`, `Packed` for `;`, else `Plain` |
//! | `MAT PRINT USING f$` | the same, with `.numbers_using(f, &a, spacing)`, `.texts_using` |

mod batch;
mod contents;
mod ebcdic;
mod element;
mod errors;
mod file;
mod functions;
mod handover;
mod input;
mod math;
mod names;
mod numeric;
mod paths;
pub(super) mod print;
mod program;
#[cfg(feature = "source")]
#[doc(hidden)]
pub mod record_file;
mod records;
mod statements;

/// What is the same for every number type.
mod common {
    pub use super::batch::{Batch, Job, save};
    pub use super::ebcdic::{chr, compare, ebcdic};
    #[cfg(feature = "clock")]
    pub use super::functions::dat;
    pub use super::functions::{mat_read_texts, pos, read_text, usr};
    pub use super::input::{Wanted, linput, linput_from, mat_linput, num};
    pub use super::math::randomize;
    pub use super::program::{
        Program, cards, chain, chain_file, current_program, pause, run_session, run_session_chained, start,
        start_chained, stop, subprogram, system,
    };
    pub use super::statements::{
        Channel, at_end, bind_file, channel, file, loc, lof, mar, margin, margin_of, per, rename, reset,
        reset_to, scratch, typ,
    };
    pub use crate::dialects::dartmouth::prelude::*;
    pub use crate::io::reply::Kind;
    pub use crate::number::real::standard_loops::{steps, within};
}

pub use common::*;
pub use errors::ERRORS;
pub use numeric::*;

/// The number type.
type Number = f64;

#[cfg(test)]
mod testing {
    pub(super) use crate::dialects::dartmouth::number_of;
    pub(super) use crate::session::testing::{saved, stderr, stdout, typed};

    /// Selects the dialect and an empty data folder.
    pub(super) fn begin() -> tempfile::TempDir {
        crate::session::testing::begin(&super::program::PROFILE)
    }
}
