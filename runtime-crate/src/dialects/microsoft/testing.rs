//! What the unit tests share.

use crate::session::stop::{Reason, Result};

pub(super) use crate::session::terminal::testing::{saved, stderr, stdout, typed};

/// Selects the dialect for the calling test, and gives it an empty data folder.
pub(super) fn begin() -> tempfile::TempDir {
    crate::session::profile::select(&super::program::PROFILE);
    crate::storage::folder::for_test()
}

/// The number of the error, or 0 if there is none.
pub(super) fn number_of<T>(outcome: Result<T>) -> u16 {
    outcome.err().map_or(0, |stop| match stop.reason() {
        Reason::Error(fault) | Reason::Fatal(fault) => fault.number.unwrap(),
        other => panic!("{other:?} is no error"),
    })
}
