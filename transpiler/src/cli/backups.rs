//! `iris-file backup` and `iris-file restore`.
//!
//! A backup is a data folder with a manifest, which lists its files and their checksums.

use super::console;
use anyhow::{Context, Result, anyhow, bail, ensure};
use basic_runtime::iris::{Stop, tools};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs::{self, File, TryLockError};
use std::io::{self, BufRead, BufReader, ErrorKind, Write};
use std::path::{Path, PathBuf};

const MANIFEST: &str = ".iris-backup.json";
const VERSION: u32 = 1;
const SQLITE_MARK: &[u8] = b"SQLite format 3\0";
const SQLITE_HEADER_BYTES: usize = 100;

#[derive(Serialize, Deserialize)]
struct Manifest {
    version: u32,
    /// The SHA-256 of each file.
    #[serde(default)]
    files: BTreeMap<String, String>,
}

impl Manifest {
    fn read(backup: &Path) -> Result<Self> {
        let path = backup.join(MANIFEST);
        ensure!(backup.is_dir(), "there is no such folder");
        ensure!(path.exists(), "it has no {MANIFEST}, so it is not a finished backup");
        let manifest: Self = serde_json::from_slice(&fs::read(&path).with_context(|| cannot_read(&path))?)
            .with_context(|| format!("{} is damaged", path.display()))?;
        ensure!(
            manifest.version == VERSION,
            "it is of version {}, and this program reads {VERSION}",
            manifest.version
        );
        Ok(manifest)
    }

    fn write(&self, backup: &Path) -> io::Result<()> {
        let mut file = File::create(backup.join(MANIFEST))?;
        writeln!(file, "{}", serde_json::to_string_pretty(self)?)?;
        file.sync_all()
    }
}

/// The runtime's message, without the word that ours begins with already.
pub fn cause(stop: Stop) -> anyhow::Error {
    anyhow!("{}", stop.to_string().trim_start_matches("error: "))
}

fn cannot_read(path: &Path) -> String {
    format!("cannot read {}", path.display())
}

/// A database's header is left out, since a program that only looks at the backup may change that.
fn checksum(path: &Path) -> Result<String> {
    let hash = || -> io::Result<_> {
        let (mut reader, mut hasher) = (BufReader::with_capacity(1 << 16, File::open(path)?), Sha256::new());
        if reader.fill_buf()?.starts_with(SQLITE_MARK) {
            reader.consume(SQLITE_HEADER_BYTES);
        }
        while !reader.fill_buf()?.is_empty() {
            hasher.update(reader.buffer());
            reader.consume(reader.buffer().len());
        }
        Ok(hasher.finalize())
    };
    Ok(hash().with_context(|| cannot_read(path))?.iter().map(|byte| format!("{byte:02x}")).collect())
}

/// The hidden folder in which a backup grows. One that a kill has left is taken over by the next run.
struct Workshop {
    folder: PathBuf,
    _lock: File,
}

impl Workshop {
    fn beside(backup: &Path) -> Result<Self> {
        let mut name = OsString::from(".");
        name.extend([backup.file_name().context("the backup needs a name")?, ".partial".as_ref()]);
        let folder = backup.with_file_name(name);

        let cannot_make = || format!("cannot make {}", folder.display());
        fs::create_dir_all(&folder).with_context(cannot_make)?;
        let lock = File::create(folder.join("lock")).with_context(cannot_make)?;
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            bail!("another backup to that place is under way");
        }

        let workshop = Self { folder: folder.clone(), _lock: lock };
        workshop.clear(backup).with_context(cannot_make)?;
        Ok(workshop)
    }

    fn new_backup(&self) -> PathBuf {
        self.folder.join("new")
    }

    fn old_backup(&self) -> PathBuf {
        self.folder.join("old")
    }

    fn clear(&self, backup: &Path) -> io::Result<()> {
        // A kill between the two steps of `deliver` has left the old backup here.
        if self.old_backup().exists() && self.new_backup().exists() && !backup.exists() {
            fs::rename(self.old_backup(), backup)?;
        }
        for leftover in [self.old_backup(), self.new_backup()].iter().filter(|path| path.exists()) {
            fs::remove_dir_all(leftover)?;
        }
        fs::create_dir(self.new_backup())
    }

    fn deliver(&self, backup: &Path) -> io::Result<()> {
        sync_folders(&self.new_backup())?;
        if backup.exists() {
            fs::rename(backup, self.old_backup())?;
        }
        fs::rename(self.new_backup(), backup).inspect_err(|_| _ = fs::rename(self.old_backup(), backup))?;
        backup.parent().into_iter().for_each(sync_folder);
        Ok(())
    }
}

impl Drop for Workshop {
    fn drop(&mut self) {
        // The next backup to the same place removes what stays.
        let _ = fs::remove_dir_all(&self.folder);
    }
}

fn sync_folders(backup: &Path) -> io::Result<()> {
    let entries = fs::read_dir(backup)?.flatten().map(|entry| entry.path());
    entries.filter(|path| path.is_dir()).for_each(|unit| sync_folder(&unit));
    sync_folder(backup);
    Ok(())
}

fn sync_folder(folder: &Path) {
    // Not every host can.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
}

/// The path without links, as far as it exists.
fn resolved(path: &Path) -> io::Result<PathBuf> {
    let path = std::path::absolute(path)?;
    match (path.canonicalize(), path.parent().zip(path.file_name())) {
        (Err(error), Some((parent, name))) if error.kind() == ErrorKind::NotFound => {
            Ok(resolved(parent)?.join(name))
        }
        (outcome, _) => outcome,
    }
}

fn require_apart(folder: &Path, backup: &Path) -> Result<()> {
    let (folder, backup) = (resolved(folder)?, resolved(backup)?);
    ensure!(!folder.starts_with(&backup), "the data folder is the backup, or lies in it");
    let is_number =
        backup.file_name().is_some_and(|name| name.as_encoded_bytes().iter().all(u8::is_ascii_digit));
    ensure!(
        !is_number || backup.parent() != Some(&folder),
        "the backup is a logical unit of the data folder"
    );
    Ok(())
}

fn require_room(backup: &Path, force: bool) -> Result<()> {
    if !backup.exists() || fs::read_dir(backup).is_ok_and(|mut entries| entries.next().is_none()) {
        return Ok(());
    }
    ensure!(
        backup.join(MANIFEST).exists(),
        "{} exists and is not a backup, so it is never replaced",
        backup.display()
    );
    ensure!(force, "{} exists; replace it with --force", backup.display());
    Ok(())
}

pub fn back_up(folder: &Path, backup: &Path, force: bool) -> Result<()> {
    ensure!(folder.is_dir(), "there is no such folder");
    require_apart(folder, backup)?;
    let place = resolved(backup)?;
    let workshop = Workshop::beside(&place)?;
    require_room(backup, force)?;

    let copy = workshop.new_backup();
    keep_as_private(folder, &copy)?;
    let inventory = tools::back_up(folder, &copy).map_err(cause)?;
    ensure!(!inventory.files.is_empty(), "it holds no IRIS file");

    let files = inventory.files.iter().map(|file| Ok((file.clone(), checksum(&copy.join(file))?)));
    let manifest = Manifest { version: VERSION, files: files.collect::<Result<_>>()? };
    let delivered = manifest.write(&copy).and_then(|()| workshop.deliver(&place));
    delivered.with_context(|| format!("cannot write {}", backup.display()))?;

    for other in
        inventory.others.iter().filter(|other| resolved(&folder.join(other)).ok().as_ref() != Some(&place))
    {
        console::warning(format_args!("{other} is left out, as it is not an IRIS file"));
    }
    console::say(format_args!("{}: {}", backup.display(), console::counted(inventory.files.len(), "file")));
    Ok(())
}

/// Those who cannot look into the data folder cannot look into its copy.
#[cfg(unix)]
fn keep_as_private(folder: &Path, copy: &Path) -> io::Result<()> {
    use std::os::unix::fs::PermissionsExt;
    let allowed = fs::metadata(folder)?.permissions().mode() | 0o700;
    fs::set_permissions(copy, PermissionsExt::from_mode(fs::metadata(copy)?.permissions().mode() & allowed))
}

#[cfg(not(unix))]
fn keep_as_private(_: &Path, _: &Path) -> io::Result<()> {
    Ok(())
}

pub fn restore(backup: &Path, folder: &Path, force: bool) -> Result<()> {
    let manifest = Manifest::read(backup)?;
    require_apart(folder, backup)?;
    for (file, recorded) in &manifest.files {
        let path = backup.join(file);
        ensure!(path.is_file(), "{} is missing", path.display());
        ensure!(checksum(&path)? == *recorded, "{} has changed since the backup was made", path.display());
    }

    let files: Vec<String> = manifest.files.into_keys().collect();
    for newer in tools::restore(backup, &files, folder, force).map_err(cause)? {
        console::warning(format_args!("{newer} is not in the backup, and stays as it is"));
    }
    console::say(format_args!("{}: {}", folder.display(), console::counted(files.len(), "file")));
    Ok(())
}
