//! Entering and leaving a main program or `sub`, each of which has state of its own.

use super::extended::Extended;
use super::file::{File, LAYOUT, Numbers};
use super::{errors, names, segment};
use crate::io::channels::Channels;
use crate::language::control::{end, nest};
use crate::session::fault::Wording;
use crate::session::launch::Entry;
use crate::session::launch::launch;
use crate::session::limits;
use crate::session::profile::Profile;
use crate::session::random::Generator;
use crate::session::run::{Scoped, state};
use crate::session::stop::{Reason, Result, Stop};
use crate::session::{Outcome, Session};
use std::cell::{Cell, RefCell};
use std::process::ExitCode;
use std::rc::Rc;

pub(super) const DEFAULT_DIGITS: u32 = 6;
pub(super) const RND: Generator = Generator { first: 17_392_093_310 };

pub(super) static PROFILE: Profile = Profile {
    layout: LAYOUT,
    longest_string: 4095,
    wording: Wording { describe: errors::describe, message: errors::word },
    save: segment::save_all,
    finish: || if state::<Programs>().has_failed.get() { Err(Stop::new(Reason::Exit(1))) } else { Ok(()) },
};

/// What one entry to a program has to itself.
pub(super) struct Activation {
    /// `None` in the main program.
    name: Option<&'static str>,
    files: Rc<Channels<File>>,
    /// Its `rnd` while another program is the running one.
    rnd: Cell<u64>,
    pub det: Cell<Extended>,
    pub num: Cell<i64>,
    pub digits: Cell<u32>,
}

impl Activation {
    fn new(name: Option<&'static str>) -> Rc<Self> {
        let (rnd, digits) = (Cell::new(RND.first), Cell::new(DEFAULT_DIGITS));
        Rc::new(Self { name, files: Rc::default(), rnd, det: Cell::default(), num: Cell::new(0), digits })
    }
}

struct Programs {
    running: RefCell<Rc<Activation>>,
    /// Whether some program has failed, though its caller may have gone on.
    has_failed: Cell<bool>,
}

impl Default for Programs {
    fn default() -> Self {
        Self { running: RefCell::new(Activation::new(None)), has_failed: Cell::new(false) }
    }
}

#[inline]
pub(super) fn with<T>(action: impl FnOnce(&Activation) -> T) -> T {
    state::<Programs>().running.with_borrow(|state| action(state))
}

/// Runs `body` with `program` as the running one.
fn running<T>(program: &Rc<Activation>, body: impl FnOnce() -> T) -> T {
    let (programs, numbers, name) = (state::<Programs>(), state::<Numbers>(), state::<errors::RunningSub>());
    let outer = programs.running.replace(Rc::clone(program));
    let outer_numbers = numbers.0.replace(Rc::clone(&program.files));
    outer.rnd.set(RND.get());
    RND.set(program.rnd.get());
    name.0.set(program.name);

    let outcome = body();

    program.rnd.set(RND.get());
    RND.set(outer.rnd.get());
    name.0.set(outer.name);
    numbers.0.replace(outer_numbers);
    programs.running.replace(outer);
    outcome
}

/// Runs a main program as the whole process.
pub fn start(program: Entry) -> ExitCode {
    run_session(&mut Session::of_process(), program).into()
}

/// [`start`], in `session`.
pub fn run_session(session: &mut Session, program: Entry) -> Outcome {
    launch(session, &PROFILE, || enter(None, program), &[])
}

/// Runs `body` as the sub, or the called main program, `name`.
///
/// It has its own file numbers, `rnd`, `det`, `num` and digits. `stop` only returns from it. So does
/// an error, which is reported and makes the exit status 1. What ends the whole process is passed on.
pub fn subprogram(name: &'static str, body: impl FnOnce() -> Result) -> Result {
    let _level = nest()?;
    enter(Some(name), body)?;
    // A caller whose own time ran out in the sub does not go on.
    if state::<Programs>().has_failed.get() && limits::is_time_up() { Err(end()) } else { Ok(()) }
}

fn enter(name: Option<&'static str>, body: impl FnOnce() -> Result) -> Result {
    let state = Activation::new(name);
    running(&state, || {
        let outcome = settle(limits::with_own_time_limit(body));
        let closed = settle(state.files.close(|file| file.borrow_mut().close()));
        outcome.and(closed)
    })
}

fn report(stop: &Stop) {
    state::<Programs>().has_failed.set(true);
    crate::session::terminal::report(stop);
}

/// Reports a failure while its program's name is still the current one.
fn settle(outcome: Result) -> Result {
    let Err(stop) = outcome else { return Ok(()) };
    match stop.reason() {
        Reason::End => {}
        Reason::Error(_) => report(&stop),
        Reason::Fatal(_) => {
            report(&stop);
            return Err(Stop::new(Reason::Exit(1)));
        }
        _ => return Err(stop),
    }
    Ok(())
}

/// The program that passes one of its functions to a sub.
#[derive(Clone)]
pub struct Program(Rc<Activation>);

/// The running program.
pub fn current_program() -> Program {
    Program(state::<Programs>().running.with_borrow(Rc::clone))
}

impl Program {
    /// Runs a function of this program, with its files, `rnd` and name, for the sub that calls it.
    #[cfg_attr(bas2rs, declare(stops))]
    pub fn run<T>(&self, function: impl FnOnce() -> Result<T>) -> Result<T> {
        running(&self.0, || match function() {
            // An error that has no line yet is the call's, and so the sub's.
            Err(stop) if stop.line().is_some() => settle(Err(stop)).and(Err(end())),
            outcome => outcome,
        })
    }
}

/// `call "basic"`. Like any routine's, the other program's failure shows only in the exit status.
pub(super) fn run_basic(name: &str, options: &[&str]) -> Result {
    let suffixed = names::path(&format!("{}.basic", name.trim_end())).ok().filter(|path| path.is_file());
    let source = suffixed.map_or_else(|| names::path(name), Ok)?;
    if !source.is_file() {
        return Err(errors::CANNOT_OPEN.because(format_args!("{name}: there is no such file")).into());
    }
    if !segment::lend_all(|| crate::io::host::run_basic(options, &source, &[]))?.success() {
        state::<Programs>().has_failed.set(true);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::super::*;

    #[test]
    fn a_failed_sub_is_reported_and_its_caller_goes_on() {
        let _folder = begin();
        subprogram("stops", || Err(end())).unwrap();
        assert!((super::PROFILE.finish)().is_ok());
        subprogram("fails", || missing_routine("plot").at(40)).unwrap();
        assert_eq!(
            stderr(),
            "Subroutine \"plot\" cannot be called in 40 of subprogram \"fails\" (error 152)\n"
        );
        assert!((super::PROFILE.finish)().is_err());
    }

    #[test]
    fn the_end_of_stdin_ends_every_program_and_is_reported_once() {
        let _folder = begin();
        assert!(subprogram("outer", || subprogram("inner", || linput().at(7).map(drop))).is_err());
        assert_eq!(stderr(), "End-of-file in 7 of subprogram \"inner\" (error 133)\n");
    }

    #[test]
    fn a_passed_function_runs_as_its_owner() {
        let _folder = begin();
        let (first, owner) = (rnd(), current_program());
        let body = || {
            assert_eq!(rnd(), first);
            assert_ne!(owner.run(|| Ok(rnd()))?, first);
            owner.run(|| missing_line().at(30))
        };
        subprogram("user", body).unwrap();
        assert_eq!(stderr(), "Attempt to transfer to missing line in 30 (error 112)\n");
    }

    #[test]
    fn a_sub_closes_its_own_files_and_not_its_arguments() {
        let folder = begin();
        file(1, "outer").unwrap();
        let passed = channel(1).unwrap();
        let body = || {
            bind_file(5, &passed);
            file(1, "inner")?;
            print_to(1)?.text("own").hold()?;
            print_to(5)?.text("lent").hold()
        };
        subprogram("writer", body).unwrap();
        assert_eq!(std::fs::read_to_string(folder.path().join("inner")).unwrap(), "own\n");
        assert_eq!(hps(1).unwrap(), 4);
    }

    #[test]
    fn the_text_to_run_must_exist() {
        let _folder = begin();
        assert_eq!(number_of(call_basic("absent")), 147);
    }
}
