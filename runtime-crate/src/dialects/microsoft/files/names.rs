//! The names of files, and the errors about them.

use super::paths::DosPath;
use crate::dialects::microsoft::errors::Error;
use crate::session::run::state;
use crate::session::stop::{Result, Stop};
use std::cell::RefCell;
use std::collections::HashMap;
use std::io::{self, ErrorKind};
use std::path::PathBuf;

/// A file as the program names it, and where it lies.
pub(super) struct Name {
    written: String,
    pub path: PathBuf,
    drive: Option<char>,
}

/// The drive on which the program has first named each file.
#[derive(Default)]
struct FirstDrives(RefCell<HashMap<PathBuf, char>>);

impl Name {
    pub(super) fn new(written: &str) -> Result<Self> {
        let name = Self::of_any(written)?;
        if name.path.is_dir() {
            return Err(name.refusal(Error::PathAccess));
        }
        if let Some(drive) = name.drive.filter(|_| name.path.exists()) {
            state::<FirstDrives>().0.borrow_mut().entry(name.path.clone()).or_insert(drive);
        }
        Ok(name)
    }

    /// That of a file or a folder.
    pub(super) fn of_any(written: &str) -> Result<Self> {
        let written = written.trim_matches(' ');
        if written.contains('\0') {
            return Err(Error::BadFileNumber.because(format_args!("{written:?} holds a NUL")));
        }
        let outside =
            || Error::BadFileName.because(format_args!("{written:?} names no file under the data folder"));
        let dos = DosPath::new(written).filter(|_| !written.is_empty()).ok_or_else(outside)?;
        Ok(Self { written: written.to_owned(), path: dos.on_host().ok_or_else(outside)?, drive: dos.drive })
    }

    pub(super) fn of_device(written: &str) -> Self {
        Self { written: written.to_owned(), path: PathBuf::new(), drive: None }
    }

    /// One that a wildcard of this name stands for.
    pub(super) fn matching(&self, path: PathBuf) -> Self {
        Self { written: self.written.clone(), path, drive: self.drive }
    }

    /// A copy from A: to B: must not destroy its original, where both drives are the data folder.
    pub(super) fn check_drive_before_change(&self) -> Result {
        let Some(drive) = self.drive else { return Ok(()) };
        let first = *state::<FirstDrives>().0.borrow_mut().entry(self.path.clone()).or_insert(drive);
        if first == drive || !self.path.exists() {
            return Ok(());
        }
        let written = &self.written;
        Err(Error::PathAccess.because(format_args!(
            "{written:?} is also the file of that name on {first}:; make a folder drive-{drive} in the data folder"
        )))
    }

    pub(super) fn refusal(&self, error: Error) -> Stop {
        error.because(format_args!("the file is {:?}", self.written))
    }

    /// The BASIC error for one of the host's.
    #[cold]
    pub(super) fn failure(&self, cause: &io::Error) -> Stop {
        let error = match cause.kind() {
            ErrorKind::NotFound if self.path.parent().is_some_and(|folder| folder.is_dir()) => {
                Error::FileNotFound
            }
            ErrorKind::NotFound | ErrorKind::NotADirectory => Error::PathNotFound,
            // DOS gave this error for a file that another program had, too.
            ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem | ErrorKind::ResourceBusy => {
                Error::PermissionDenied
            }
            ErrorKind::InvalidData => Error::BadFileMode,
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => Error::DiskFull,
            ErrorKind::InvalidFilename => Error::BadFileName,
            _ => Error::Device,
        };
        error.because(format_args!("{}: {cause}", self.path.display()))
    }

    /// Fails unless the file exists, this program does not have it open, and no other is writing it.
    pub(super) fn check_closed(&self) -> Result {
        self.path.symlink_metadata().map_err(|error| self.failure(&error))?;
        if super::settle(self)? {
            return Err(self.refusal(Error::AlreadyOpen));
        }
        if self.path.is_file()
            && let Err(error) = crate::storage::lock::wait_for_writer(&self.path)
            && error.kind() == ErrorKind::ResourceBusy
        {
            return Err(self.failure(&error));
        }
        self.check_drive_before_change()
    }
}
