//! A run from its start to its outcome.

use super::fault::Cause;
use super::outcome::{Outcome, RunError, RunErrorKind};
use super::profile::Profile;
use super::registers::{forget_gosubs, wording};
use super::run::{self, Run, with_run};
use super::setup::Session;
use super::stop::{Reason, Result, Stop};
use super::{keyboard, terminal};

/// The function that runs one main program.
pub type Entry = fn() -> Result;

/// Room for deep BASIC recursion. Only the part in use takes memory.
pub(crate) const STACK_BYTES: usize = 256 << 20;

const PANICKED: &str = "the program has panicked";

/// Runs `first` in `session`, and then whichever of `programs` it chains to, and so on.
pub(crate) fn launch(
    session: &mut Session,
    profile: &'static Profile,
    first: impl FnOnce() -> Result + Send,
    programs: &[(&str, Entry)],
) -> Outcome {
    let (settings, console) = (session.settings.clone(), session.console.clone());
    let body = move || {
        #[cfg(feature = "probes")]
        let _tracing = super::probes::Tracing::begin(&settings);
        run::begin(Run::new(profile, settings, console));
        let outcome = follow_chains(first(), programs);
        if let Err(error) = keyboard::hand_back() {
            terminal::message(&format!("cannot hand back the unread input: {error}"));
        }

        let outcome = Outcome { status: conclude(outcome), error: with_run(|run| run.error.take()) };
        run::end();
        outcome
    };

    #[cfg(feature = "explore")]
    let on_own_thread = |body| match session.settings.trace {
        // A search has such a thread already, and to start one takes longer than most of its runs.
        Some(_) => {
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(body)).map_err(|_| PANICKED.to_owned())
        }
        None => on_own_thread(body),
    };
    on_own_thread(body).unwrap_or_else(|message| {
        run::locked(&session.console).report(&format!("{message}\n"));
        let error = RunError { kind: RunErrorKind::Program, number: None, line: None, message };
        Outcome { status: 1, error: Some(error) }
    })
}

/// The caller's own stack may be too small for the program's recursion.
pub(crate) fn on_own_thread<T: Send>(body: impl FnOnce() -> T + Send) -> Result<T, String> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, body);
        let thread = thread.map_err(|error| format!("cannot start the program: {error}"))?;
        thread.join().map_err(|_| PANICKED.to_owned())
    })
}

/// Goes on from a program's outcome to that of the last program which it chains to.
pub(crate) fn follow_chains(mut outcome: Result, programs: &[(&str, Entry)]) -> Result {
    while let Err(stop) = &outcome
        && let Reason::Chain(name) = stop.reason()
    {
        forget_gosubs();
        outcome = match programs.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)) {
            Some((_, entry)) => super::limits::tick().and_then(|()| entry()),
            None => {
                let missing = Stop::from((wording().describe)(Cause::NoSuchProgram).with(name));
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
    let closed = report((run::profile().finish)());
    status.max(closed).max(report(ended.and_then(|()| terminal::finish())))
}

/// Says what went wrong, if anything did, and gives the exit status.
fn report(outcome: Result) -> u8 {
    let Err(stop) = outcome else { return 0 };
    match stop.reason() {
        Reason::End => 0,
        Reason::Exit(status) => *status,
        _ => {
            terminal::report(&stop);
            1
        }
    }
}
