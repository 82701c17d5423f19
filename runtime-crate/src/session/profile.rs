//! What the shared parts of the runtime need to know about the running dialect.

use super::fault::Wording;
use super::stop::Result;
use crate::text::page::{Layout, TabPast};

pub(crate) struct Profile {
    pub layout: Layout,
    /// In characters.
    pub longest_string: usize,
    pub wording: Wording,
    /// Puts all that has been written into the files, because the program may have to wait.
    ///
    /// A full pipe makes even a PRINT wait, so this runs in the middle of statements, and must
    /// pass over a file that is borrowed.
    pub save: fn() -> Result,
    /// Closes the dialect's files when the run ends, for whatever reason.
    pub finish: fn() -> Result,
}

impl Profile {
    /// In force outside a run, and the base of each dialect's profile.
    pub(crate) const PLAIN: Self = Self {
        layout: Layout { margin: 80, zone: 16, whole_zones_only: true, tab_past: TabPast::NewLine },
        longest_string: usize::MAX,
        wording: Wording::PLAIN,
        save: || Ok(()),
        finish: || Ok(()),
    };
}
