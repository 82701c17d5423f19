//! Ctrl-C as an error. Without the `interrupt` feature it ends the process, trap or no trap.

use crate::session::stop::Result;
use std::time::{Duration, Instant};

/// How long a wait may go without noticing Ctrl-C.
pub(super) const POLL: Duration = Duration::from_millis(20);

#[cfg(feature = "interrupt")]
pub(super) use crate::session::signals::catch_control_c as catch;

#[cfg(not(feature = "interrupt"))]
pub(super) fn catch(_: bool) {}

/// Error 99 or 199 if Ctrl-C was pressed under IF ERR. It never fails without the `interrupt` feature.
#[inline(always)]
pub fn interrupted() -> Result {
    #[cfg(feature = "interrupt")]
    if crate::session::signals::take_control_c() {
        return Err(super::control::control_c().into());
    }
    Ok(())
}

/// Repeats `attempt` until it gives something or `tenths` of a second have passed, for ever if `None`.
pub(super) fn wait_for<T>(
    tenths: Option<u64>,
    mut attempt: impl FnMut() -> Result<Option<T>>,
) -> Result<Option<T>> {
    let (start, mut pause) = (Instant::now(), Duration::from_micros(50));
    let patience = tenths.map_or(Duration::MAX, |tenths| Duration::from_millis(tenths.saturating_mul(100)));
    loop {
        let (outcome, left) = (attempt()?, patience.saturating_sub(start.elapsed()));
        if outcome.is_some() || left.is_zero() {
            return Ok(outcome);
        }
        crate::session::terminal::before_waiting()?;
        std::thread::sleep(pause.min(left));
        interrupted()?;
        pause = POLL.min(pause * 2);
    }
}

#[cfg(not(feature = "interrupt"))]
pub(super) use crate::session::terminal::next_line;

/// Reads a line of stdin on another thread, as a signal does not cut a blocking read short.
#[cfg(feature = "interrupt")]
pub(super) fn next_line() -> Result<Option<crate::session::terminal::Typed>> {
    use std::cell::Cell;
    use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};

    struct Reader {
        requests: Sender<()>,
        lines: Receiver<Result<Option<crate::session::terminal::Typed>>>,
        /// An interrupted INPUT leaves its request for the next one.
        asked: Cell<bool>,
    }

    thread_local! {
        static READER: Reader = {
            let ((requests, inbox), (outbox, lines)) = (channel(), channel());
            let serve = move || inbox.iter().try_for_each(|()| outbox.send(crate::session::terminal::next_line()));
            // A thread that cannot start drops its ends of the channels, which is reported below.
            let _ = std::thread::Builder::new().spawn(serve);
            Reader { requests, lines, asked: Cell::new(false) }
        };
    }

    crate::session::terminal::before_waiting()?;
    READER.with(|reader| {
        if !reader.asked.replace(true) {
            let _ = reader.requests.send(());
        }
        loop {
            match reader.lines.recv_timeout(POLL) {
                Ok(line) => {
                    reader.asked.set(false);
                    return line;
                }
                Err(RecvTimeoutError::Timeout) => {
                    crate::session::terminal::before_waiting().and_then(|()| interrupted())?
                }
                Err(_) => {
                    return Err(crate::session::stop::Stop::host(
                        "cannot start a thread to read stdin".into(),
                    ));
                }
            }
        }
    })
}
