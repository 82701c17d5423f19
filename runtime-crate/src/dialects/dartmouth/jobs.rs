//! The jobs of a card deck or batch stream, which run in turn in one process.

use crate::session::launch::{conclude, follow_chains};
use crate::session::stop::{Reason, Result, Stop};
use crate::session::{limits, terminal};

/// A job that fails is reported, and the next one runs, unless a limit of the session is reached.
/// The exit status is that of the worst.
pub(crate) fn in_turn<Job>(jobs: &[Job], run: impl Fn(&Job) -> Result) -> Result {
    let mut status = 0;
    for job in jobs {
        status = status.max(conclude(follow_chains(run(job), &[])));
        crate::session::registers::forget_gosubs();

        // With stdout closed, nobody would see what the other jobs do.
        if terminal::flush().is_err() || limits::has_ended_run() {
            break;
        }
    }
    Err(Stop::new(Reason::Exit(status)))
}
