//! The pages of `test --coverage`: the estate at a glance, and each program's BASIC beside its Rust.
//!
//! They are built with maud, which escapes every value, so a program's text can only be text.

mod estate_page;
mod folder;
mod frame;
mod links;
mod listing;
mod program_page;

pub use folder::{INDEX, check_folder};

use crate::coverage::{Coverage, FileCoverage};
use crate::explore::FoundError;
use crate::inputs::identity;
use crate::regression::{Rejected, Tested};
use crate::translate::Checked;
use anyhow::{Context, Result};
use listing::Listing;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct Review {
    /// By the identities of their paths.
    listings: BTreeMap<PathBuf, Listing>,
}

/// What the tests have shown.
pub struct Evidence<'a> {
    pub coverage: &'a Coverage,
    pub results: &'a [Tested],
    pub errors: &'a [FoundError],
}

/// All that the pages say about one file.
struct Program<'a> {
    /// Its path as it is shown.
    name: String,
    /// The name of its page's file.
    page: String,
    listing: &'a Listing,
    coverage: &'a FileCoverage,
    results: Vec<&'a Tested>,
    /// Those that happen in this file, whichever was started.
    errors: Vec<&'a FoundError>,
}

impl Review {
    /// `checked` keeps the BASIC in its Rust. A file that is in several suites is shown as the one has it whose `own` it is.
    pub fn add(&mut self, checked: Checked, rejected: &Rejected, own: &[&Path]) -> Result<()> {
        let mut listings: BTreeMap<PathBuf, Listing> =
            checked.reports.iter().map(|report| (report.path.clone(), Listing::of(report))).collect();
        let generated = checked.generate().context("internal error")?;
        for (path, listing) in &mut listings {
            for file in generated.files_of.get(path).into_iter().flatten() {
                listing.add_rust(file, &generated.files[file]);
            }
        }
        for (path, report) in rejected {
            listings.insert(path.clone(), report.as_ref().map_or_else(Listing::of_crash, Listing::of));
        }

        for (path, listing) in listings {
            let key = identity(&path);
            if own.contains(&&*path) || !self.listings.contains_key(&key) {
                self.listings.insert(key, listing);
            }
        }
        Ok(())
    }

    pub fn write(&self, folder: &Path, evidence: &Evidence) -> Result<()> {
        let programs = self.programs(evidence);
        let pages = programs.iter().map(|program| (program.page.as_str(), program_page::page(program)));
        folder::write(folder, estate_page::page(&programs, evidence.coverage.total()), pages)
    }

    fn programs<'a>(&'a self, evidence: &Evidence<'a>) -> Vec<Program<'a>> {
        let mut results = by_file(evidence.results, |result| &result.program);
        let mut errors =
            by_file(evidence.errors, |error| error.place.as_ref().map_or(&error.program, |(path, _)| path));

        let mut pages = BTreeSet::new();
        let program = |coverage: &'a FileCoverage| {
            let (key, name) = (identity(&coverage.path), coverage.path.to_string_lossy());
            Some(Program {
                listing: self.listings.get(&key)?,
                page: folder::page_name(&name, &mut pages),
                name: crate::codegen::printable(&name),
                coverage,
                results: results.remove(&key).unwrap_or_default(),
                errors: errors.remove(&key).unwrap_or_default(),
            })
        };
        evidence.coverage.files().filter_map(program).collect()
    }
}

fn by_file<T>(items: &[T], file_of: impl Fn(&T) -> &PathBuf) -> BTreeMap<PathBuf, Vec<&T>> {
    let mut groups: BTreeMap<PathBuf, Vec<&T>> = BTreeMap::new();
    for item in items {
        groups.entry(identity(file_of(item))).or_default().push(item);
    }
    groups
}

impl Program<'_> {
    fn failures(&self) -> usize {
        self.results.iter().filter_map(|result| result.failure()).count()
    }
}
