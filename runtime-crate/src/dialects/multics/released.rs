//! What only the Rust of version 0.1 calls.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

/// [`argument`](super::argument), kept for as long as the process lives.
#[doc(hidden)]
pub fn arg(position: i64) -> &'static str {
    static KEPT: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    let (mut kept, argument) =
        (KEPT.lock().unwrap_or_else(PoisonError::into_inner), super::argument(position));

    let text = kept.get(argument.as_str()).copied().unwrap_or_else(|| argument.leak());
    kept.insert(text);
    text
}
