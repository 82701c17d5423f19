//! What the unit tests share.

use crate::session::stop::{Reason, Result};

pub(super) use crate::session::testing::{saved, stderr, stdout, typed};

/// Selects the dialect for the calling test, and gives it an empty data folder.
pub(super) fn begin() -> tempfile::TempDir {
    crate::session::testing::begin(&super::program::PROFILE)
}

/// The number of the error, or 0 if there is none.
pub(super) fn number_of<T>(outcome: Result<T>) -> u16 {
    outcome.err().map_or(0, |stop| match stop.reason() {
        Reason::Error(fault) | Reason::Fatal(fault) => fault.number.unwrap(),
        other => panic!("{other:?} is no error"),
    })
}
