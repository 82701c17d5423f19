//! The user's folders: the programs in them, and the flags and scenarios that lie beside those.

mod flags;
mod scenarios;

pub use crate::translate::Precision;
pub use flags::{Flags, TestFlags};
pub use scenarios::scenarios_in;

use crate::translate::Source;
use crate::{dialects, names, project, source};
use anyhow::{Context, Result};
use std::collections::HashSet;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

/// The files among `paths` and the programs at any depth in the folders, each once.
pub fn programs(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for path in paths {
        if path.is_dir() {
            search(path, &mut found)?;
        } else {
            found.push(path.clone());
        }
    }
    let mut seen = HashSet::new();
    found.retain(|path| seen.insert(identity(path)));
    Ok(found)
}

/// The same for every way to spell a path. A link to a file is a program of its own name.
pub fn identity(path: &Path) -> PathBuf {
    let folder = on_disk(folder_of(path)).canonicalize().ok();
    folder.zip(path.file_name()).map_or_else(|| path.to_owned(), |(folder, name)| folder.join(name))
}

/// Empty for a bare name, so that joining adds nothing to it.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

fn on_disk(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() { Path::new(".") } else { folder }
}

fn search(folder: &Path, found: &mut Vec<PathBuf>) -> Result<()> {
    let entries = entries(folder)?;
    found.extend(entries.iter().filter(|path| is_program(path)).cloned());
    // Links to folders are not followed, since they can form a cycle.
    for inner in entries.iter().filter(|path| path.is_dir() && !path.is_symlink()) {
        let is_data = inner.extension().is_some_and(|ending| ending == "before" || ending == "after");
        let is_output = [project::RECORD, "CACHEDIR.TAG"].iter().any(|mark| inner.join(mark).exists());
        if !is_data && !is_output {
            search(inner, found)?;
        }
    }
    Ok(())
}

/// The programs of this folder alone.
pub fn programs_in(folder: &Path) -> Result<Vec<PathBuf>> {
    Ok(entries(folder)?.into_iter().filter(|path| is_program(path)).collect())
}

/// The file that a CHAIN names with an ending of its own, such as `PAY.002`, for which no search looks.
pub fn file_named(folder: &Path, name: &str) -> Option<PathBuf> {
    let is_it =
        |path: &PathBuf| path.file_name().is_some_and(|own| own.eq_ignore_ascii_case(name)) && path.is_file();
    entries(folder).ok()?.into_iter().find(is_it).filter(|_| name.contains('.'))
}

/// In the order of their names, and without hidden ones.
fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let names =
        fs::read_dir(on_disk(folder)).and_then(|all| all.map(|entry| Ok(entry?.file_name())).collect());
    let mut names: Vec<_> = names.with_context(|| format!("cannot read {}", on_disk(folder).display()))?;
    names.retain(|name| !name.as_encoded_bytes().starts_with(b"."));
    names.sort();
    Ok(names.into_iter().map(|name| folder.join(name)).collect())
}

fn is_program(path: &Path) -> bool {
    let mut endings = dialects::all().flat_map(|dialect| dialect.extensions).chain(&["bas"]);
    let is_named_so =
        endings.any(|known| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(known)));
    // A broken link counts, so that it is reported.
    is_named_so && (path.is_file() || !path.exists())
}

/// Reads a program and its names file, as `given` and its flags files say.
pub fn read(path: &Path, given: &Flags) -> Result<Source> {
    let bytes = read_text_file(path)?;
    let names_path = path.with_extension(names::ENDING);
    let names = names_path.symlink_metadata().is_ok().then(|| read_text_file(&names_path)).transpose()?;

    let flags = given.or(&TestFlags::beside(path)?.flags);
    Ok(Source {
        path: path.to_owned(),
        bytes,
        dialect: flags.dialect,
        encoding: flags.encoding,
        precision: flags.precision,
        arithmetic: flags.arithmetic,
        defer_errors: flags.defer_errors,
        is_library: flags.lib,
        keeps_basic: flags.keep_basic,
        names,
    })
}

fn read_text_file(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    // One byte beyond the limit is enough for decoding to refuse it.
    File::open(path)
        .and_then(|file| file.take(source::MOST_BYTES as u64 + 1).read_to_end(&mut bytes))
        .with_context(|| format!("cannot read {}", path.display()))?;
    Ok(bytes)
}
