//! Under `bas2rs run --record`, a program works on copies of the user's files, each made when it is first named.
//!
//! A second copy goes into the scenario's `.before`, which so holds just the files that the run needs.

use super::{root, spelling};
use crate::session::run::state;
use crate::session::terminal;
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};
use std::{env, fs, io};

/// The environment variables that name the user's data folder, and the scenario's.
const ORIGINALS: &str = "BASIC_RECORD_ORIGINALS";
const BEFORE: &str = "BASIC_RECORD_BEFORE";
/// SQLite may have a file's last changes in one whose name has this added.
const LOG_ENDING: &str = "-wal";

/// A file that the program has erased must not come back.
#[derive(Default)]
struct Named(RefCell<BTreeSet<PathBuf>>);

pub(super) fn fetch(name: &str) {
    let (Some(originals), Some(before)) = (env::var_os(ORIGINALS), env::var_os(BEFORE)) else { return };
    let originals = Path::new(&originals);

    let mut file = PathBuf::new();
    for component in Path::new(name).components().filter(|component| *component != Component::CurDir) {
        let Component::Normal(part) = component else { return };
        file.push(spelling(&originals.join(&file), &part.to_string_lossy()));
    }
    if !state::<Named>().0.borrow_mut().insert(file.clone()) || root().join(&file).exists() {
        return;
    }

    let mut log = file.clone().into_os_string();
    log.push(LOG_ENDING);
    for file in [file, log.into()].iter().filter(|file| originals.join(file).is_file()) {
        let copy_into = |folder: PathBuf| copy(&originals.join(file), &folder.join(file));
        if let Err(error) = [root(), PathBuf::from(&before)].into_iter().try_for_each(copy_into) {
            terminal::write_to_stderr(&format!(
                "cannot copy {} for the recording: {error}\n",
                file.display()
            ));
        }
    }
}

/// The copy can be written, as the files of a scenario's data folder can.
fn copy(original: &Path, copy: &Path) -> io::Result<()> {
    super::make_parents(copy)?;
    io::copy(&mut fs::File::open(original)?, &mut fs::File::create(copy)?).map(drop)
}
