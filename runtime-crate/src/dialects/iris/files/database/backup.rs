//! Copying all the files of a data folder out, as they are at one moment, and back in.

use super::connection::Db;
use super::store::Store;
use crate::dialects::iris::errors::Error;
use crate::dialects::iris::files::draft::{self, Draft, companion};
use crate::dialects::iris::files::folder_lock::{Names, folder_of, real_path};
use crate::dialects::iris::files::lock_file;
use crate::dialects::iris::files::{catalog, locks, name};
use crate::dialects::iris::interrupt::wait_for;
use crate::dialects::iris::sharing;
use crate::session::stop::{Result, Stop};
use crate::storage::redo;
use file_guard::Lock;
use std::collections::btree_map::{BTreeMap, Entry};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// The bytes of a database on which every SQLite connection that uses its log holds a shared lock.
const SQLITE_SHARED_BYTES: (usize, usize) = (0x4000_0002, 510);

/// In tenths of a second. An IRIS program locks a text only for one statement.
const TEXT_PATIENCE: u64 = 100;

/// What a data folder holds, by paths such as `3/LEDGER`, in order.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Inventory {
    /// The files that an IRIS program can name.
    pub files: Vec<String>,
    /// The other entries, apart from hidden ones and SQLite's logs.
    pub others: Vec<String>,
}

impl Inventory {
    fn of(folder: &Path) -> Result<Self> {
        let mut inventory = Self::default();
        inventory.add(folder, "")?;
        inventory.files.sort();
        inventory.others.sort();
        Ok(inventory)
    }

    fn add(&mut self, folder: &Path, unit: &str) -> Result {
        for entry in fs::read_dir(folder).map_err(on(folder))? {
            let entry = entry.map_err(on(folder))?;
            let name = format!("{unit}{}", entry.file_name().display());
            let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");

            if name::is_unit(&name) && entry.path().is_dir() {
                self.add(&entry.path(), &format!("{name}/"))?;
            } else if name::is_host_name(&name) && entry.path().is_file() {
                self.files.push(name);
            } else if !(is_hidden || name.ends_with("-wal") || name.ends_with("-shm")) {
                self.others.push(name);
            }
        }
        Ok(())
    }
}

fn on(path: &Path) -> impl Fn(io::Error) -> Stop {
    move |error| Error::of_host(path.display(), &error)
}

/// A file that is being held as it was at the backup's moment.
enum Source {
    /// Its lock keeps writers away.
    Text(File),
    /// A database that no port has open, nor can open while the names are locked.
    Closed,
    /// A database in which we have begun to read, while ports go on writing its log.
    Open(Rc<Store>),
}

/// Copies the files of `folder` into the empty folder `into`, while ports go on working.
pub fn back_up(folder: &Path, into: &Path) -> Result<Inventory> {
    allow_many_open_files();
    let (inventory, names) = lock_folder(folder)?;
    let sources = hold_still(folder, &inventory.files)?;

    let (mut copies, mut open) = (Vec::new(), Vec::new());
    for (file, source) in inventory.files.iter().zip(sources) {
        let (original, copy) = (folder.join(file), into.join(file));
        make_unit_like(folder_of(&original), folder_of(&copy))?;
        copies.push((fs::metadata(&original).map_err(on(&original))?, copy.clone()));
        match source {
            Source::Text(_held) => copy_bytes(&original, &copy)?,
            Source::Closed => copy_bytes(&original, &copy)?,
            Source::Open(store) => open.push((store, copy)),
        }
    }
    drop(names);

    for (store, copy) in open {
        File::create(&copy).map_err(on(&copy))?;
        store.copy_into(&copy)?;
    }
    for (original, copy) in copies {
        sync(&copy).and_then(|()| draft::copy_access(&original, &copy)).map_err(on(&copy))?;
    }
    Ok(inventory)
}

/// Lists the files, and keeps the list true for as long as the returned lock is held.
fn lock_folder(folder: &Path) -> Result<(Inventory, Names)> {
    let homes = |inventory: &Inventory| {
        let mut homes: Vec<_> = inventory.files.iter().map(|file| real_path(&folder.join(file))).collect();
        homes.dedup_by(|one, other| one.parent() == other.parent());
        homes
    };
    let mut locked = homes(&Inventory::of(folder)?);
    loop {
        let names = Names::lock_all(locked.iter().map(PathBuf::as_path));
        let inventory = Inventory::of(folder)?;
        let mut missed = homes(&inventory);
        missed.retain(|file| locked.iter().all(|known| known.parent() != file.parent()));
        if missed.is_empty() {
            return Ok((inventory, names));
        }
        locked.extend(missed);
    }
}

/// Stops every writer between two statements, which is the backup's moment.
fn hold_still(folder: &Path, files: &[String]) -> Result<Vec<Source>> {
    let (mut sources, mut gates) = (Vec::new(), Vec::<Db>::new());
    for path in files.iter().map(|file| folder.join(file)) {
        sources.push(if !catalog::is_database(&path)? {
            Source::Text(hold_text(&path)?)
        } else if companion(&real_path(&path), "-wal").exists() {
            let is_second_name = super::is_open(&path);
            let store = Store::open_to_read(&path)?;
            gates.extend(if is_second_name { None } else { store.stop_writers()? });
            Source::Open(store)
        } else {
            Source::Closed
        });
    }
    for source in &sources {
        if let Source::Open(store) = source {
            store.begin_reading()?;
        }
    }
    Ok(sources)
}

fn hold_text(path: &Path) -> Result<File> {
    let file = redo::repair(path).and_then(|()| File::open(path)).map_err(on(path))?;
    let is_busy = || matches!(file.try_lock_shared(), Err(fs::TryLockError::WouldBlock));
    let held = wait_for(Some(TEXT_PATIENCE), || Ok((!is_busy()).then_some(())))?;
    held.map(|()| file)
        .ok_or_else(|| Error::Locked.with(format_args!("another program is writing {}", path.display())))
}

fn make_unit_like(model: &Path, unit: &Path) -> Result {
    if !unit.is_dir() {
        fs::create_dir(unit).map_err(on(unit))?;
        sharing::admit_like(unit, &fs::metadata(model).map_err(on(model))?);
    }
    Ok(())
}

fn copy_bytes(original: &Path, copy: &Path) -> Result {
    let mut source = File::open(original).map_err(on(original))?;
    let copied = File::create(copy).and_then(|mut target| io::copy(&mut source, &mut target));
    copied.map(drop).map_err(on(copy))
}

fn sync(path: &Path) -> io::Result<()> {
    File::options().write(true).open(path)?.sync_all()
}

/// Every text file of the folder is open at once.
fn allow_many_open_files() {
    #[cfg(unix)]
    {
        use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
        let limit = getrlimit(Resource::Nofile);
        // The present limit may well do.
        let _ = setrlimit(Resource::Nofile, Rlimit { current: limit.maximum, ..limit });
    }
}

/// Copies `files` from `backup` into `folder`, and lists that folder's files that the backup lacks.
///
/// Nothing is replaced before all the copies are ready, nor at all if a port has one of the files open.
pub fn restore(backup: &Path, files: &[String], folder: &Path, replace: bool) -> Result<Vec<String>> {
    if let Some(file) = files.iter().find(|file| !name::is_host_name(file)) {
        return Err(Stop::error(format!("{file:?} is not the name of an IRIS file")));
    }
    fs::create_dir_all(folder).map_err(on(folder))?;
    let mut left = Inventory::of(folder)?.files;
    left.retain(|file| !files.contains(file));

    // Programs find a name in any case, so the file to replace may be spelled otherwise.
    let mut spelled = |file: &String| {
        let other =
            left.iter().position(|other| other.eq_ignore_ascii_case(file) && !folder.join(file).exists());
        other.map_or_else(|| file.clone(), |at| left.remove(at))
    };
    let targets: Vec<PathBuf> = files.iter().map(|file| real_path(&folder.join(spelled(file)))).collect();
    let check = || targets.iter().try_for_each(|target| check_target(folder, target, replace));
    check()?;

    let (mut drafts, mut copies) = (BTreeMap::new(), Vec::new());
    for (file, target) in files.iter().zip(&targets) {
        let draft = match drafts.entry(folder_of(target)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => place.insert(Draft::beside(target)?),
        };
        let (saved, copy) = (backup.join(file), draft.path().with_extension(copies.len().to_string()));
        copy_bytes(&saved, &copy)?;
        sync(&copy).and_then(|()| draft::copy_access(&fs::metadata(&saved)?, &copy)).map_err(on(target))?;
        copies.push(copy);
    }

    let _names = Names::lock_all(targets.iter().map(PathBuf::as_path));
    check()?;
    for (copy, target) in copies.iter().zip(&targets) {
        draft::install(copy, target).map_err(on(target))?;
    }
    Ok(left)
}

fn check_target(folder: &Path, target: &Path, replace: bool) -> Result {
    let objection = if target.is_dir() {
        "is a folder"
    } else if target.exists() && !replace {
        "exists; replace it with --force"
    } else if is_in_use(folder, target) {
        "is open in a running program, whose later writes would be lost; end that program first"
    } else {
        return Ok(());
    };
    Err(Stop::error(format!("{} {objection}", target.display())))
}

fn is_in_use(folder: &Path, file: &Path) -> bool {
    let is_locked = |path: &Path, (first, count)| {
        let attempt = |file| file_guard::try_lock(Box::new(file), Lock::Exclusive, first, count);
        let opened = File::options().read(true).write(true).open(path);
        opened.is_ok_and(|file| attempt(file).is_err_and(|error| lock_file::is_held_elsewhere(&error)))
    };
    let lock_files = [catalog::identity(file).map(locks::name_for_database), locks::name_for_text(file)];
    let is_on_a_channel =
        |name: &String| is_locked(&folder.join(sharing::FOLDER).join(name), (lock_file::IN_USE, 1));
    lock_files.iter().flatten().any(is_on_a_channel) || is_locked(file, SQLITE_SHARED_BYTES)
}
