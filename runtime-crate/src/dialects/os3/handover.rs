//! `CHAIN #n`: the next program is another process, and its files reach it through a folder.
//!
//! The folder has a copy of each working file, named by its new channel, and a manifest: a version
//! line, then `margin pointer changed name` for each file. The next program deletes the manifest
//! when it takes over. Until then the files are still the first program's to close.

use super::errors::{CHAIN, WRITE_FAILED};
use super::file::{self, File, Home};
use crate::io::channels::Handle;
use crate::session::stop::{Reason, Result, Stop};
use crate::storage::folder::Scratch;
use crate::text::page::Page;
use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// The environment variable that names the manifest.
const MANIFEST: &str = "BASIC_CHAIN_FILES";
const VERSION: &str = "chained files 1";
const SOURCE: &str = "chained.bas";

pub(super) fn save_source(file: &File) -> Result<Scratch> {
    let folder = Scratch::new().map_err(|error| WRITE_FAILED.because(error))?;
    file.writing(|contents| contents.save_as(folder.path(SOURCE)).map(drop))?;
    Ok(folder)
}

fn offer(manifest: &Path, files: &[Handle<File>]) -> Result {
    let mut lines = format!("{VERSION}\n");
    for (channel, file) in (1..).zip(files) {
        let mut file = file.borrow_mut();
        file.hand_over(manifest.with_file_name(channel.to_string()))?;
        lines += &format!("{} {} {} {}\n", file.margin(), file.location, file.changed, file.name);
    }
    Ok(std::fs::write(manifest, lines).map_err(|error| WRITE_FAILED.because(error))?)
}

/// Runs the saved text, and ends this process with it.
pub(super) fn run(folder: &Scratch, files: &[Handle<File>]) -> Result {
    let manifest = folder.path("manifest");
    offer(&manifest, files)?;
    files.iter().for_each(file::unregister);
    crate::session::terminal::with_page(Page::end_open_line);
    let status =
        crate::io::host::run_basic(&["--dialect", "os3"], &folder.path(SOURCE), &[(MANIFEST, &manifest)])?;
    if !manifest.exists() {
        files.iter().for_each(|file| file.borrow_mut().home = Home::Closed);
    }
    Err(Stop::new(Reason::Exit((!status.success()).into())))
}

/// The files that another process has passed to this one, if one has.
pub(super) fn adopt() -> Result<Vec<Handle<File>>> {
    let manifest = std::env::var_os(MANIFEST).map(PathBuf::from);
    let Some(manifest) = manifest.filter(|path| path.is_file() && crate::session::run::owns_process()) else {
        return Ok(Vec::new());
    };
    Ok(take_over(&manifest)
        .map_err(|error| CHAIN.because(format_args!("{}: {error}", manifest.display())))?)
}

fn take_over(manifest: &Path) -> io::Result<Vec<Handle<File>>> {
    let text = std::fs::read_to_string(manifest)?;
    let unknown = || io::Error::other("this is not a list of files that this version understands");
    let entries = text.strip_prefix(VERSION).and_then(|rest| rest.strip_prefix('\n')).ok_or_else(unknown)?;
    let mut files = Vec::new();
    for (channel, entry) in (1..).zip(entries.lines()) {
        let Entry { margin, location, changed, name } = Entry::parse(entry).ok_or_else(unknown)?;
        let mut file = File::adopt(name, margin, &manifest.with_file_name(channel.to_string()))?;
        file.location = location;
        if changed {
            file.change().map_err(|stop| io::Error::other(stop.to_string()))?;
        }

        let file = Rc::new(RefCell::new(file));
        file::register(&file);
        files.push(file);
    }
    std::fs::remove_file(manifest).map(|()| files)
}

/// A line of the manifest.
struct Entry<'a> {
    margin: usize,
    location: u64,
    changed: bool,
    name: &'a str,
}

impl<'a> Entry<'a> {
    fn parse(line: &'a str) -> Option<Self> {
        let [margin, location, changed, name] = line.splitn(4, ' ').collect::<Vec<_>>()[..] else {
            return None;
        };
        Some(Self {
            margin: margin.parse().ok()?,
            location: location.parse().ok()?,
            changed: changed.parse().ok()?,
            name,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::super::{file, margin_of, rename, write_to};
    use super::*;

    #[test]
    fn files_keep_their_names_contents_and_pointers() -> Result {
        let folder = begin();
        file(1, "*").and(margin_of(1, 9)).and(rename(1, "M, LIB")).and(file(2, ",F,INIT=YES"))?;
        write_to(1)?.text("ONE").end().and(write_to(2)?.text("A").text("B").end())?;
        let scratch = Scratch::new().unwrap();
        let manifest = scratch.path("manifest");
        offer(&manifest, &[super::super::file::handle(2)?, super::super::file::handle(1)?])?;
        let files = take_over(&manifest).unwrap();
        assert_eq!(
            files.iter().map(|file| (file.borrow().location, file.borrow().margin())).collect::<Vec<_>>(),
            [(2, 256), (1, 9)]
        );
        files[1].borrow_mut().close()?;
        assert_eq!(["F", "LIB/M"].map(|name| saved(&folder, name).unwrap()), ["A\nB\n", "ONE\n"]);
        assert!(!manifest.exists());
        Ok(())
    }
}
