//! Ctrl-C as an error. Without the `interrupt` feature it ends the process, trap or no trap.

use crate::stop::Result;
use std::time::{Duration, Instant};

/// How long a wait may go without noticing Ctrl-C.
pub(super) const POLL: Duration = Duration::from_millis(20);

/// A signal that takes its default action unless it is being caught.
#[cfg(feature = "interrupt")]
#[derive(Debug, Default)]
pub(super) struct Catcher {
    released: std::sync::Arc<std::sync::atomic::AtomicBool>,
    arrived: std::sync::Arc<std::sync::atomic::AtomicBool>,
}

#[cfg(feature = "interrupt")]
impl Catcher {
    pub(super) fn new(signal: i32) -> Self {
        let catcher = Self::default();
        catcher.catch(false);
        // Where no handler can be set, the signal keeps its default action.
        let _ = signal_hook::flag::register_conditional_default(signal, catcher.released.clone())
            .and_then(|_| signal_hook::flag::register(signal, catcher.arrived.clone()));
        catcher
    }

    pub(super) fn catch(&self, on: bool) {
        self.released.store(!on, std::sync::atomic::Ordering::SeqCst);
    }

    /// Whether the signal has come since the last call.
    #[inline(always)]
    pub(super) fn take(&self) -> bool {
        use std::sync::atomic::Ordering::Relaxed;
        self.arrived.load(Relaxed) && self.arrived.swap(false, Relaxed)
    }
}

#[cfg(feature = "interrupt")]
static CONTROL_C: std::sync::OnceLock<Catcher> = std::sync::OnceLock::new();

#[cfg(feature = "interrupt")]
pub(super) fn catch(on: bool) {
    if on || CONTROL_C.get().is_some() {
        CONTROL_C.get_or_init(|| Catcher::new(signal_hook::consts::SIGINT)).catch(on);
    }
}

#[cfg(not(feature = "interrupt"))]
pub(super) fn catch(_: bool) {}

/// Error 99 or 199 if Ctrl-C was pressed under IF ERR. It never fails without the `interrupt` feature.
#[inline(always)]
pub fn interrupted() -> Result {
    #[cfg(feature = "interrupt")]
    if CONTROL_C.get().is_some_and(Catcher::take) {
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
        crate::terminal::flush()?;
        std::thread::sleep(pause.min(left));
        interrupted()?;
        pause = POLL.min(pause * 2);
    }
}

#[cfg(not(feature = "interrupt"))]
pub(super) use crate::terminal::next_line;

/// Reads a line of stdin on another thread, as a signal does not cut a blocking read short.
#[cfg(feature = "interrupt")]
pub(super) fn next_line() -> Result<Option<crate::terminal::Typed>> {
    use std::cell::Cell;
    use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};

    struct Reader {
        requests: Sender<()>,
        lines: Receiver<Result<Option<crate::terminal::Typed>>>,
        /// An interrupted INPUT leaves its request for the next one.
        asked: Cell<bool>,
    }

    thread_local! {
        static READER: Reader = {
            let ((requests, inbox), (outbox, lines)) = (channel(), channel());
            let serve = move || inbox.iter().try_for_each(|()| outbox.send(crate::terminal::next_line()));
            // A thread that cannot start drops its ends of the channels, which is reported below.
            let _ = std::thread::Builder::new().spawn(serve);
            Reader { requests, lines, asked: Cell::new(false) }
        };
    }

    crate::terminal::flush()?;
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
                Err(RecvTimeoutError::Timeout) => interrupted()?,
                Err(_) => return Err(crate::stop::Stop::host("cannot start a thread to read stdin".into())),
            }
        }
    })
}
