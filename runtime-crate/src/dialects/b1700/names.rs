//! File names: `A` and `A/B` on the system disk, and `PACK/A/` and `PACK/A/B` on a pack.

use crate::storage::catalog::{self, Catalog, Place, SEPARATOR};
use std::io;
use std::path::PathBuf;

#[derive(Debug, Clone)]
pub(super) struct Name {
    pub written: String,
    /// What tells it from every other name.
    pub full: String,
}

impl Name {
    /// `None` if it is empty or leads out of the data folder.
    pub(super) fn new(written: &str) -> Option<Self> {
        let written = written.trim();
        crate::storage::folder::locate(written)?;
        let parts: Vec<&str> = written.split('/').collect();
        Some(Self { written: written.to_owned(), full: catalog::full_name(&parts) })
    }

    pub(super) fn is_one_name_on_a_pack(&self) -> bool {
        self.written.ends_with('/')
    }

    /// The host path. The name owns it from now on if the file is there, or `will_create` it.
    pub(super) fn path(&self, will_create: bool) -> io::Result<PathBuf> {
        let plain = crate::storage::folder::locate(&self.written).ok_or(io::ErrorKind::InvalidFilename)?;
        // Only these can be mistaken for another: `A/B` for `A/B/`, and `A~B` for its full name.
        let is_ambiguous = self.written.contains(['/', SEPARATOR]);

        let choose = |catalog: &Catalog| {
            let may_share = catalog.owner(&plain).is_none_or(|owner| owner == self.full);
            let path = catalog.path_of(&self.full, &plain, may_share);
            let needs_entry = (is_ambiguous || path != plain) && (will_create || path.exists());
            Place { path, owner: needs_entry.then(|| self.full.clone()) }
        };
        catalog::with(|catalog| catalog.settle(choose))
    }
}
