//! KILL, NAME and FILES, and the statements for folders.

use super::names::Name;
use super::paths::DosPath;
use crate::dialects::microsoft::dos_name::shortened;
use crate::dialects::microsoft::errors::Error;
use crate::dialects::microsoft::print::print_line;
use crate::session::stop::Result;
use crate::session::terminal::with_page;
use std::path::{Path, PathBuf};

/// What FILES says of the disk, which is the same in every run.
const BYTES_FREE: u32 = 33_554_432;
const ENTRY_WIDTH: usize = 18;

/// The eight and the three characters of a short name, in capitals.
fn fields(name: &str) -> (String, String) {
    let short = shortened(name).to_uppercase();
    let (stem, ending) = short.split_once('.').unwrap_or((&short, ""));
    (stem.to_owned(), ending.to_owned())
}

/// `*` stands for the rest of its field, and `?` for one character or none.
fn fits(pattern: &str, name: &str) -> bool {
    let field_fits = |pattern: &str, field: &str| {
        let mut characters = field.chars();
        for wanted in pattern.chars() {
            if wanted == '*' {
                return true;
            } else if characters.next() != Some(wanted) && wanted != '?' {
                return false;
            }
        }
        characters.next().is_none()
    };
    let (pattern, name) = (fields(pattern), fields(name));
    field_fits(&pattern.0, &name.0) && field_fits(&pattern.1, &name.1)
}

fn last_part(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// The entries of a folder that fit a pattern, in order. Hidden ones are the host's, and never do.
fn entries(folder: &Path, pattern: &str) -> Vec<PathBuf> {
    let all = std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let mut found: Vec<PathBuf> =
        all.filter(|path| !last_part(path).starts_with('.') && fits(pattern, &last_part(path))).collect();
    found.sort_by_key(|path| (!path.is_dir(), fields(&last_part(path))));
    found
}

/// KILL, of one file or of all that fit a name with wildcards.
pub fn kill(name: &str) -> Result {
    let name = Name::new(name)?;
    let mut files = vec![name.path.clone()];
    if let (Some(folder), false) = (name.path.parent(), name.path.exists()) {
        let pattern = last_part(&name.path);
        files = entries(folder, &pattern);
        files.retain(|path| pattern.contains(['*', '?']) && !path.is_dir());
    }
    if files.is_empty() {
        return name.check_closed();
    }

    let files: Vec<Name> = files.into_iter().map(|path| name.matching(path)).collect();
    files.iter().try_for_each(Name::check_closed)?;
    files.iter().try_for_each(|file| std::fs::remove_file(&file.path).map_err(|error| file.failure(&error)))
}

/// NAME.
pub fn rename(old: &str, new: &str) -> Result {
    let old = Name::new(old)?;
    old.check_closed()?;

    let new = Name::new(new)?;
    if new.path.symlink_metadata().is_ok() {
        return Err(new.refusal(Error::AlreadyExists));
    }
    std::fs::rename(&old.path, &new.path).map_err(|error| new.failure(&error))
}

/// FILES, of a folder or of a name that may have wildcards. An empty one is the current folder.
pub fn list_files(pattern: &str) -> Result {
    let name = Name::of_any(if pattern.trim().is_empty() { "." } else { pattern })?;
    let found = match name.path.parent() {
        Some(folder) if !name.path.is_dir() => entries(folder, &last_part(&name.path)),
        _ => entries(&name.path, "*.*"),
    };

    let current = DosPath::new("").map(|path| path.parts.join("\\")).unwrap_or_default();
    print_line(&format!("C:\\{}", current.to_uppercase()))?;
    if found.is_empty() && !name.path.is_dir() {
        return Err(name.refusal(Error::FileNotFound));
    }

    let entry = |path: &PathBuf| {
        let (stem, ending) = fields(&last_part(path));
        let point = if ending.is_empty() { ' ' } else { '.' };
        format!("{stem:8.8}{point}{ending:3.3}{:5}", if path.is_dir() { "<DIR>" } else { "" })
    };
    for row in found.chunks((with_page(|page| page.layout.margin) / ENTRY_WIDTH).clamp(1, 4)) {
        print_line(&row.iter().map(entry).collect::<Vec<_>>().join(" "))?;
    }
    print_line(&format!(" {BYTES_FREE} Bytes free"))?;
    print_line("")
}

/// CHDIR.
pub fn change_folder(folder: &str) -> Result {
    let name = Name::of_any(folder)?;
    let path = DosPath::new(folder.trim_matches(' ')).filter(|_| name.path.is_dir());
    path.map(DosPath::make_current).ok_or_else(|| name.refusal(Error::PathNotFound))
}

/// MKDIR.
pub fn make_folder(folder: &str) -> Result {
    let name = Name::of_any(folder)?;
    if name.path.exists() {
        return Err(name.refusal(Error::PathAccess));
    }
    std::fs::create_dir(&name.path).map_err(|error| name.failure(&error))
}

/// RMDIR, of an empty folder that is not the current one.
pub fn remove_folder(folder: &str) -> Result {
    let name = Name::of_any(folder)?;
    if !name.path.is_dir() {
        return Err(name.refusal(Error::PathNotFound));
    }

    let is_kept = ["", "\\"]
        .into_iter()
        .filter_map(DosPath::new)
        .any(|kept| kept.on_host().as_ref() == Some(&name.path));
    if is_kept || std::fs::remove_dir(&name.path).is_err() {
        Err(name.refusal(Error::PathAccess))
    } else {
        Ok(())
    }
}
