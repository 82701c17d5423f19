//! The files of the pages. Only pages that bas2rs wrote are replaced or removed.

use super::frame::GENERATOR;
use anyhow::{Context, Result, ensure};
use maud::Markup;
use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

pub const INDEX: &str = "index.html";
pub const PAGES: &str = "programs";
/// A page names its generator within so many bytes.
const HEAD_BYTES: u64 = 200;
const LONGEST_NAME: usize = 100;

/// Fails before any test is run, and not after all of them.
pub fn check_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).with_context(|| format!("cannot write {}", folder.display()))?;
    ensure_replaceable(&folder.join(INDEX))
}

fn ensure_replaceable(path: &Path) -> Result<()> {
    ensure!(
        !path.exists() || is_ours(path),
        "{} is not from bas2rs; give --coverage another folder",
        path.display()
    );
    Ok(())
}

fn is_ours(path: &Path) -> bool {
    let mut head = Vec::new();
    let read = File::open(path).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut head));
    read.is_ok() && String::from_utf8_lossy(&head).contains(GENERATOR)
}

/// One that needs no quoting in an address, and is not `taken` even where case is ignored.
pub fn page_name(path: &str, taken: &mut BTreeSet<String>) -> String {
    let words = path.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let plain = words.collect::<Vec<&str>>().join("-").to_lowercase();
    let plain = &plain[plain.len().saturating_sub(LONGEST_NAME)..];

    let numbered = (2..).map(|number| format!("{plain}-{number}.html"));
    let mut names = (!plain.is_empty()).then(|| format!("{plain}.html")).into_iter().chain(numbered);
    names.find(|name| taken.insert(name.clone())).unwrap_or_default()
}

pub fn write<'a>(folder: &Path, index: Markup, pages: impl Iterator<Item = (&'a str, Markup)>) -> Result<()> {
    let write_page = |path: &Path, page: Markup| {
        ensure_replaceable(path)?;
        // A page that is cut short would not be known as ours.
        let draft = path.with_extension("draft");
        let written = fs::write(&draft, page.into_string()).and_then(|()| fs::rename(&draft, path));
        written.with_context(|| format!("cannot write {}", path.display()))
    };
    let inner = folder.join(PAGES);
    fs::create_dir_all(&inner).with_context(|| format!("cannot write {}", inner.display()))?;

    let mut stale: BTreeSet<_> = fs::read_dir(&inner)?.flatten().map(|entry| entry.path()).collect();
    for (name, page) in pages {
        write_page(&inner.join(name), page)?;
        stale.remove(&inner.join(name));
    }
    for path in stale.iter().filter(|path| is_ours(path)) {
        fs::remove_file(path).with_context(|| format!("cannot remove {}", path.display()))?;
    }
    write_page(&folder.join(INDEX), index)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_path_gets_a_plain_name_of_its_own() {
        let mut taken = BTreeSet::new();
        let names = ["../a/B.bas", "a#b.BAS", "給料"].map(|path| page_name(path, &mut taken));
        assert_eq!(names, ["a-b-bas.html", "a-b-bas-2.html", "-2.html"]);
    }
}
