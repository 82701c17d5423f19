//! Signals that a program can hold off for a while.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

/// A signal that takes its default action unless it is being caught.
#[derive(Debug, Default)]
pub(crate) struct Catcher {
    released: Arc<AtomicBool>,
    arrived: Arc<AtomicBool>,
}

impl Catcher {
    pub(crate) fn new(signal: i32) -> Self {
        let catcher = Self::default();
        catcher.catch(false);
        // Where no handler can be set, the signal keeps its default action.
        let _ = signal_hook::flag::register_conditional_default(signal, catcher.released.clone())
            .and_then(|_| signal_hook::flag::register(signal, catcher.arrived.clone()));
        catcher
    }

    pub(crate) fn catch(&self, on: bool) {
        self.released.store(!on, Ordering::SeqCst);
    }

    /// Whether the signal has come since the last call.
    #[inline(always)]
    pub(crate) fn take(&self) -> bool {
        self.is_pending() && self.arrived.swap(false, Ordering::Relaxed)
    }

    #[inline(always)]
    fn is_pending(&self) -> bool {
        self.arrived.load(Ordering::Relaxed)
    }
}

static CONTROL_C: OnceLock<Catcher> = OnceLock::new();

pub(crate) fn catch_control_c(on: bool) {
    if super::run::owns_process() && (on || CONTROL_C.get().is_some()) {
        CONTROL_C.get_or_init(|| Catcher::new(signal_hook::consts::SIGINT)).catch(on);
    }
}

/// Whether SIGINT has been caught since the last call.
#[inline(always)]
pub(crate) fn take_control_c() -> bool {
    CONTROL_C.get().is_some_and(|signal| signal.is_pending() && super::run::owns_process() && signal.take())
}
