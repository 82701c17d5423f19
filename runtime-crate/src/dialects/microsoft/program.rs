//! A run: its start, CLEAR and STOP, and the checks of DIM and ON.

use super::errors::{self, Error, argument};
#[cfg(feature = "files")]
pub(super) use super::files;
use super::{screen, text, trap};
use crate::language::array::{Array, Subscript};
use crate::session::fault::Wording;
use crate::session::launch::{Entry, launch};
use crate::session::profile::Profile;
use crate::session::run::state;
use crate::session::stop::{Reason, Result};
use crate::session::{Outcome, Session};
use crate::text::page::{Layout, TabPast};
use std::cell::{Cell, RefCell};
use std::process::ExitCode;

/// In a project that uses no file, there is none to save or close.
#[cfg(not(feature = "files"))]
pub(super) mod files {
    #[cfg(feature = "chaining")]
    pub(crate) use save_all as close_all;
    pub(crate) use save_all as finish;

    pub(crate) fn save_all() -> super::Result {
        Ok(())
    }
}

const LARGEST_ARRAY_BYTES: usize = 256 << 20;

pub(super) const LAYOUT: Layout =
    Layout { margin: 80, zone: 14, whole_zones_only: true, tab_past: TabPast::NewLine };

pub(super) static PROFILE: Profile = Profile {
    layout: LAYOUT,
    longest_string: text::LONGEST,
    wording: Wording { describe: errors::describe, message: errors::word },
    finish: || {
        screen::restore();
        files::finish()
    },
    save: files::save_all,
};

#[derive(Default)]
pub(super) struct Chaining {
    pub programs: RefCell<Vec<(String, Entry)>>,
    /// The program that takes over once the stack has unwound. `None` is the same one again.
    pub successor: Cell<Option<Entry>>,
    pub start_line: Cell<i64>,
}

/// Runs a program as the whole process.
pub fn start(program: Entry) -> ExitCode {
    start_chained(program, &[])
}

/// Runs a program as the whole process. CHAIN and RUN find `programs` by their files' names.
pub fn start_chained(program: Entry, programs: &[(&str, Entry)]) -> ExitCode {
    run_session_chained(&mut Session::of_process(), program, programs).into()
}

/// [`start`], in `session`.
pub fn run_session(session: &mut Session, program: Entry) -> Outcome {
    run_session_chained(session, program, &[])
}

/// [`start_chained`], in `session`.
pub fn run_session_chained(session: &mut Session, program: Entry, programs: &[(&str, Entry)]) -> Outcome {
    launch(session, &PROFILE, || run_all(program, programs), &[])
}

fn run_all(mut program: Entry, programs: &[(&str, Entry)]) -> Result {
    state::<Chaining>()
        .programs
        .replace(programs.iter().map(|&(name, entry)| (name.to_lowercase(), entry)).collect());
    loop {
        match program() {
            Err(stop) if matches!(stop.reason(), Reason::Chain(_)) => start_afresh(),
            outcome => return outcome,
        }
        program = state::<Chaining>().successor.take().unwrap_or(program);
        crate::session::limits::tick()?;
    }
}

fn start_afresh() {
    crate::session::registers::forget_gosubs();
    crate::session::random::restart();
    trap::reset();
    #[cfg(feature = "pc")]
    super::pc::events::reset();
}

/// The line at which CHAIN or RUN wants this program to start, or 0 for its first.
pub fn start_line() -> i64 {
    state::<Chaining>().start_line.get()
}

/// The runtime's part of CLEAR: ON ERROR, RND and what CHAIN passed are forgotten. Files stay open.
pub fn clear() {
    start_afresh();
    #[cfg(feature = "chaining")]
    super::common::reset();
}

/// STOP: says where, and ends the program.
pub fn stop<T>(line: u32) -> Result<T> {
    crate::session::terminal::finish()?;
    crate::session::terminal::message(&format!("Break in {line}"));
    Err(crate::language::control::end())
}

/// The value after ON, which must be from 0 to 255.
#[inline]
#[cfg_attr(bas2rs, declare(pure, means(RoundsInto(0.0, 255.0))))]
pub fn selector(value: i64) -> Result<i64> {
    argument(value, 0..=255).map(|_| value)
}

/// Whether DIM or a first use has made the array.
#[cfg_attr(bas2rs, declare(pure))]
pub fn exists<T>(array: &Array<T>) -> bool {
    !array.elements().is_empty()
}

/// DIM, with subscripts from `base` to `bounds`. Beyond 256 MB it is error 7.
#[cfg_attr(bas2rs, declare(pure, means(Zeros(32767.0))))]
pub fn dim<T: Clone + Default>(base: i64, bounds: impl Subscript) -> Result<Array<T>> {
    let mut bytes = size_of::<T>();
    for &bound in bounds.each() {
        let length = argument(bound, 0..=32767)? + 1;
        if bound < base {
            return Err(Error::Subscript.into());
        }
        bytes = bytes.saturating_mul(length);
    }
    if bytes > LARGEST_ARRAY_BYTES {
        Err(Error::OutOfMemory.into())
    } else {
        Ok(Array::with_base(base, bounds))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialects::microsoft::testing::*;
    use crate::dialects::microsoft::{open, pass, print, print_to, receive, rnd};
    use crate::microsoft::{chain, run_again};

    fn menu() -> Result {
        open("O", 1, "TRAIL")?;
        print().number(rnd()).hold()?;
        pass("A%", &7);
        assert_eq!(number_of(chain::<()>("absent", 0)), 53);
        pass("B%", &8);
        chain("B:Second.BAS", 100)
    }

    fn second() -> Result {
        let (mut a, mut b) = (0, 0);
        receive("A%", &mut a);
        receive("B%", &mut b);
        print().number(rnd()).number(start_line()).number(a).number(b).hold()?;
        print_to(1).text("open").end_line()?;
        run_again(0)
    }

    #[test]
    fn chain_keeps_files_and_run_closes_them() {
        let folder = begin();
        assert_eq!(number_of(run_all(menu, &[("second", second)])), 52);
        assert_eq!(stdout(), " .1213501  .1213501  100  0  8  .1213501  0  0  0 ");
        assert_eq!(saved(&folder, "TRAIL").unwrap(), "open\n");
    }

    #[test]
    fn dim_and_on_have_limits() {
        let lists = [(0, -1), (0, 40000), (1, 0), (0, 32767)];
        assert_eq!(lists.map(|(base, bound)| number_of(dim::<f32>(base, bound))), [5, 6, 9, 0]);
        assert_eq!(number_of(dim::<String>(0, [32767; 6])), 7);
        assert_eq!([-1, 0, 255, 256].map(|value| number_of(selector(value))), [5, 0, 0, 5]);
    }
}
