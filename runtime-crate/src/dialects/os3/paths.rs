//! Which host file a name stands for.
//!
//! Names that differ in volume or module type are different files. A name without a volume means
//! the one that OS/3's catalog listed, which we take to be the first that is named.

use super::names::Name;
use crate::storage::catalog::{self, Catalog, Place, SEPARATOR};
use std::io;
use std::path::{Path, PathBuf};

/// What a statement is about to do with the file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Open,
    /// RENAME, which will put another text in the element's place.
    Replace,
}

impl Name<'_> {
    /// `FILE` or `FILE/MODULE`. `None` for a temporary file, and for one outside the data folder.
    pub(super) fn plain_path(&self) -> Option<PathBuf> {
        crate::storage::folder::locate(&format!("{}/{}", self.file?, self.module.unwrap_or_default()))
    }

    fn full_name(&self, volume: &str) -> String {
        let file = self.file.unwrap_or_default();
        match self.module {
            Some(module) => catalog::full_name(&[file, module, self.module_type.unwrap_or("S"), volume]),
            None => catalog::full_name(&[file, volume]),
        }
    }

    /// The volume in `full_name`, if that names this file on any.
    fn volume_in<'a>(&self, full_name: &'a str) -> Option<&'a str> {
        full_name.strip_prefix(&self.full_name("")).filter(|volume| !volume.contains(SEPARATOR))
    }

    /// The host path, given the [plain](Name::plain_path) one.
    ///
    /// `is_in_use` says that a channel has the plain path under a name without a volume. A program
    /// that then names a volume is copying the file, and means another.
    pub(super) fn path(&self, plain: &Path, purpose: Purpose, is_in_use: bool) -> io::Result<PathBuf> {
        catalog::with(|catalog| catalog.settle(|catalog| self.place(catalog, plain, purpose, is_in_use)))
    }

    fn place(&self, catalog: &Catalog, plain: &Path, purpose: Purpose, is_in_use: bool) -> Place {
        let name = self.full_name(self.volume.unwrap_or_default());
        let may_share = match catalog.owner(plain).map(|owner| (owner, self.volume_in(owner))) {
            Some((owner, _)) if owner == name => true,
            Some((_, None)) => false,
            Some((_, Some(volume))) => self.volume.is_none() || (volume.is_empty() && !is_in_use),
            // An element that no name owns yet is most likely source.
            None if purpose == Purpose::Replace && self.module_type.is_some() => !plain.exists(),
            None => self.volume.is_none() || !is_in_use,
        };
        let path = catalog.path_of(&name, plain, may_share);
        if !path.exists()
            && let Some(path) = self.on_the_only_volume(catalog)
        {
            return Place { path, owner: None };
        }

        let is_simple = self.module.is_none() && !self.file.unwrap_or_default().contains(['/', SEPARATOR]);
        let says_no_more =
            self.volume.is_none() && path == plain && (is_simple || catalog.owner(plain).is_some());
        let is_absent = self.module.is_some() && purpose == Purpose::Open && !path.exists();
        Place { path, owner: (!says_no_more && !is_absent).then_some(name) }
    }

    /// Where the file lies under a full name, if that or this one leaves the volume open.
    fn on_the_only_volume(&self, catalog: &Catalog) -> Option<PathBuf> {
        let start = self.full_name("");
        let fits = |other: &&str| match self.volume_in(other) {
            Some(volume) => self.volume.is_none() || volume.is_empty(),
            None => false,
        };
        catalog
            .spelled_out(&start)
            .filter(fits)
            .filter_map(crate::storage::folder::locate)
            .find(|path| path.is_file())
    }
}
