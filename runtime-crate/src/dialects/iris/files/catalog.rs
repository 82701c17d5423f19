//! What is known of a file without opening it on a channel: its type, $FINDF and $RDFHD.

use super::folder_lock::when_free;
use super::name::{Name, is_legal};
use super::{BLOCK_BYTES, FileType, database};
use crate::dialects::iris::commands::is_program;
use crate::dialects::iris::errors::Error;
use crate::dialects::iris::system::Moment;
use crate::dialects::iris::{Argument, Arguments, Chars};
use crate::session::stop::Result;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

const SQLITE_MARK: &[u8] = b"SQLite format 3\0";
const PAGE_BYTES: u64 = 4096;

/// A number that stays with a file when its name goes.
#[cfg(unix)]
pub(super) fn identity(path: &Path) -> io::Result<u64> {
    use std::os::unix::fs::MetadataExt;
    fs::metadata(path).map(|metadata| metadata.ino() ^ metadata.dev().rotate_right(24))
}

#[cfg(not(unix))]
pub(super) fn identity(path: &Path) -> io::Result<u64> {
    path.canonicalize().map(|path| hash(&path.to_string_lossy()))
}

fn hash(text: &str) -> u64 {
    text.bytes().fold(0, |sum: u64, byte| sum.wrapping_mul(1_000_003).wrapping_add(byte.into()))
}

/// How many names an open file has, which is none once it has been removed.
#[cfg(unix)]
pub(super) fn names_of(metadata: &fs::Metadata) -> u64 {
    std::os::unix::fs::MetadataExt::nlink(metadata)
}

#[cfg(not(unix))]
pub(super) fn names_of(_: &fs::Metadata) -> u64 {
    1
}

/// Whether the file is a database, or what is left of one. Anything else is text.
pub(super) fn is_database(path: &Path) -> Result<bool> {
    // Closing a second descriptor would drop the locks that SQLite holds through its own.
    if database::is_open(path) {
        return Ok(true);
    }
    let sniff = || {
        let (file, mut start) = (File::open(path)?, Vec::new());
        let whole_pages = file.metadata()?.len() % PAGE_BYTES == 0;
        file.take(PAGE_BYTES).read_to_end(&mut start)?;
        let utf16 = matches!(start[..], [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]);
        // Text may be padded with zero bytes, but does not go on after a run of them.
        let hollow = start.windows(9).any(|run| run[..8] == [0; 8] && run[8] != 0);
        let noise = start.contains(&0) && start.iter().any(|byte| (1..=6).contains(byte));
        let damaged = whole_pages && !utf16 && (hollow || noise || start.starts_with(&[0; 16]));
        Ok(start.starts_with(SQLITE_MARK) || damaged)
    };
    sniff().map_err(|error| Error::of_host(path.display(), &error))
}

/// A file's type and the bytes of data in it.
pub(super) fn describe(path: &Path) -> Result<(FileType, u64)> {
    when_free(path, || {
        if is_database(path)? {
            return database::describe(path);
        }
        Ok((
            FileType::Text,
            fs::metadata(path).map_err(|error| Error::of_host(path.display(), &error))?.len(),
        ))
    })
}

/// Stands for the disc address of a file's header. It fits a variable of any precision.
fn header_address(name: &Name) -> i64 {
    (hash(&name.to_string().to_ascii_uppercase()) % 7999) as i64 + 1
}

/// CALL $FINDF (96). The programs that CHAIN can name count as files, on every unit.
pub fn call_findf(arguments: &mut [Argument]) -> Result {
    let name = Name::parse(&arguments.text(0)?.piece().ascii()).ok();
    let found =
        name.filter(|name| name.is_printer() || is_program(&name.file) || name.existing_path().is_ok());
    arguments.set_number(1, found.as_ref().map_or(0, header_address))
}

/// CALL $RDFHD (97). It needs the `clock` feature, and `database` for a file that is not text.
#[cfg_attr(bas2rs, declare(needs("clock", "database")))]
pub fn call_rdfhd(arguments: &mut [Argument]) -> Result {
    let (Ok(unit), Ok(index)) = (u32::try_from(arguments.whole(0)?), usize::try_from(arguments.whole(1)?))
    else {
        return Err(Error::InCall.with("the unit and the record of $RDFHD cannot be negative"));
    };
    if arguments.text(2)?.bytes().len() < 15 {
        return Err(Error::InCall.with("the name of $RDFHD must be dimensioned to at least 15"));
    }
    (3..12).try_for_each(|at| arguments.number(at).map(drop))?;
    let folder =
        crate::storage::folder::root().join(if unit == 0 { String::new() } else { unit.to_string() });
    let entries =
        fs::read_dir(&folder).into_iter().flatten().flatten().filter(|entry| entry.path().is_file());
    let mut files: Vec<String> = entries
        .filter_map(|entry| entry.file_name().into_string().ok())
        .filter(|file| is_legal(file))
        .collect();
    files.sort_by_cached_key(|file| (file.to_ascii_uppercase(), file.clone()));
    let Some(file) = files.into_iter().nth(index) else { return arguments.set_number(1, -1) };

    let path = folder.join(&file);
    let times = fs::metadata(&path).and_then(|metadata| {
        let changed = metadata.modified()?;
        Ok([metadata.created(), metadata.accessed()].map(|time| time.unwrap_or(changed)))
    });
    let [created, accessed] = times.map_err(|error| Error::of_host(path.display(), &error))?;
    // One damaged file must not hide the rest of the unit.
    let (file_type, bytes) = describe(&path).or_else(|stop| match stop.reason() {
        crate::session::stop::Reason::Error(_) => Ok((FileType::Contiguous, 0)),
        _ => Err(stop),
    })?;
    let name = Name { size: None, unit, file, replaces: false };
    let header = [
        0,
        0o77 * 512 + file_type as i64,
        1 + bytes.div_ceil(BLOCK_BYTES) as i64,
        if file_type == FileType::Formatted { 4096 } else { 0 },
        0,
        0,
        Moment::of_host(created)?.hours(),
        Moment::of_host(accessed)?.hours(),
        header_address(&name),
    ];
    (3..).zip(header).try_for_each(|(at, value)| arguments.set_number(at, value))?;
    arguments.text_mut(2)?.set(name.file.as_str())?;
    arguments.set_number(1, index as i64 + 1)
}
