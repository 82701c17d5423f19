//! A translated program as a process: its start, CHAIN, and its exit status.

use crate::session::profile::{self, Cause, Profile};
use crate::session::stop::{Reason, Result, Stop};
use crate::session::terminal;
use std::process::ExitCode;

/// The function that runs one main program.
pub type Entry = fn() -> Result;

/// Room for deep BASIC recursion. Only the part in use takes memory.
pub(crate) const STACK_BYTES: usize = 256 << 20;

/// Runs `first`, and then whichever of `programs` it chains to, and so on.
pub(crate) fn start(
    profile: &'static Profile,
    first: impl FnOnce() -> Result + Send,
    programs: &[(&str, Entry)],
) -> ExitCode {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        match thread.spawn_scoped(scope, || run(profile, first, programs)) {
            Ok(running) => running.join().map_or(ExitCode::FAILURE, ExitCode::from),
            Err(error) => {
                terminal::write_to_stderr(&format!("cannot start the program: {error}"));
                ExitCode::FAILURE
            }
        }
    })
}

fn run(profile: &'static Profile, first: impl FnOnce() -> Result, programs: &[(&str, Entry)]) -> u8 {
    profile::select(profile);
    crate::session::clock::start();
    let outcome = follow_chains(first(), programs);
    crate::session::keyboard::hand_back();
    conclude(outcome)
}

/// Goes on from a program's outcome to that of the last program which it chains to.
pub(crate) fn follow_chains(mut outcome: Result, programs: &[(&str, Entry)]) -> Result {
    while let Err(stop) = &outcome
        && let Reason::Chain(name) = stop.reason()
    {
        crate::language::control::forget_gosubs();
        outcome = match programs.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)) {
            Some((_, entry)) => entry(),
            None => {
                let missing = Stop::from(profile::describe(Cause::NoSuchProgram).with(name));
                Err(stop.line().into_iter().fold(missing, Stop::on_line))
            }
        };
    }
    outcome
}

/// Ends the last line, reports any error, closes the files, and gives the exit status.
pub(crate) fn conclude(outcome: Result) -> u8 {
    let ended = terminal::finish();
    let status = report(outcome);
    let closed = report((profile::current().finish)());
    status.max(closed).max(report(ended.and_then(|()| terminal::finish())))
}

/// Says what went wrong, if anything did, and gives the exit status.
fn report(outcome: Result) -> u8 {
    let Err(stop) = outcome else { return 0 };
    match stop.reason() {
        Reason::End => 0,
        Reason::Exit(status) => *status,
        _ => {
            terminal::message(&stop.to_string());
            1
        }
    }
}
